//! The engine alone, on a line of sections that share their heads, and in stations with routes.

use treadle::{Shape, edge_loop, route_loop, station};

use crate::median;

const TURNS: usize = 9;

pub fn run() {
    sections();
    routes();
}

fn sections() {
    for bounce in [false, true] {
        let (mut small, mut large) = (edge_loop(10, bounce), edge_loop(1000, bounce));
        let (small, large): (Vec<_>, Vec<_>) = (0..TURNS).map(|_| (small(), large())).unzip();
        let ratio = median(large.iter().zip(&small).map(|(large, small)| large / small).collect());
        let best = small.iter().copied().fold(f64::MAX, f64::min);
        println!(
            "{} edges: {:.1} million a second with 10 sections ({:.1} at best); {ratio:.2} times the cost with 1,000",
            if bounce { "bouncing" } else { "clean" },
            1e-6 / median(small),
            1e-6 / best,
        );
    }
}

fn routes() {
    let mut small = route_loop(include_str!("../../rigs/loop.yaml"));
    for (words, shape) in [
        ("63 passing loops", Shape::Loops(63)),
        ("one station with 27 platforms", Shape::Ladders { lines: 3, fan: 9 }),
    ] {
        let mut large = route_loop(&station(shape));
        let (small, large): (Vec<_>, Vec<_>) = (0..TURNS).map(|_| (small(), large())).unzip();
        let ratio = median(large.iter().zip(&small).map(|(large, small)| large / small).collect());
        println!(
            "routes: {:.2} µs an edge on the loop; {ratio:.2} times the cost with 504 routes in {words}",
            1e6 * median(small),
        );
    }
}
