//! The engine alone, on a line of sections that share their heads.

use treadle::edge_loop;

use crate::median;

const TURNS: usize = 9;

pub fn run() {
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
