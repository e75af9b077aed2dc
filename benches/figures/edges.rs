//! The engine alone, on a line of sections that share their heads.

use std::hint::black_box;
use std::sync::Arc;

use crate::engine::{Engine, Event};
use crate::rig::Rig;
use crate::signal::InputId;
use crate::text::source::Source;
use crate::units::{Span, Time};
use crate::{median, seconds};

const EDGES: usize = 2_000_000;
const TURNS: usize = 9;

/// A train of four axles runs the whole line, again and again. With `bounce`, each change is three edges.
fn subject(sections: usize, bounce: bool) -> impl FnMut() -> f64 {
    let each =
        |count, line: &dyn Fn(usize) -> String| (0..count).map(line).collect::<Vec<_>>().join(", ");
    let text = format!(
        "version: 1\nname: line\ninputs: {{{}}}\nheads: {{{}}}\nsections: {{{}}}\noutputs: {{{}}}",
        each(sections + 1, &|n| format!("x{n}: {{}}, y{n}: {{}}")),
        each(sections + 1, &|n| format!("h{n}: {{pedals: [x{n}, y{n}]}}")),
        each(sections, &|n| format!("s{n}: {{in: h{n}, out: h{}}}", n + 1)),
        each(sections, &|n| format!("o{n}: {{when: s{n}.clear}}")),
    );
    let rig = Arc::new(Rig::parse(&Source::new("line", &text)).unwrap());
    // The edges are made as they are needed: a list of them all would crowd the engine out of the cache.
    let pedal = |name: String| InputId(rig.signals.id(&name).unwrap().0);
    let heads: Vec<_> =
        (0..=sections).map(|head| ["x", "y"].map(|side| pedal(format!("{side}{head}")))).collect();
    let mut train = Vec::new();
    for (side, level) in [(0, true), (1, true), (0, false), (1, false)].repeat(4) {
        train.push((Span::millis(10), side, level));
        if bounce {
            train.extend([!level, level].map(|level| (Span::micros(100), side, level)));
        }
    }
    let (mut engine, mut now) =
        (Engine::new(Arc::clone(&rig), &rig.resting_levels(), true), Time::ZERO);
    move || {
        let edges_each_round = heads.len() * train.len();
        let rounds = EDGES / edges_each_round;
        let taken = seconds(|| {
            for head in (0..rounds).flat_map(|_| &heads) {
                for &(gap, side, level) in &train {
                    now = now + gap;
                    let edge = black_box([Event::Edge(head[side], level)]);
                    engine.step(now, &edge, &mut |at, report| _ = black_box((at, report)));
                }
            }
        });
        assert!(rig.sections.iter().all(|section| engine.values()[section.disturbed.index()] == 0));
        taken / (rounds * edges_each_round) as f64
    }
}

pub fn run() {
    for bounce in [false, true] {
        let (mut small, mut large) = (subject(10, bounce), subject(1000, bounce));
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
