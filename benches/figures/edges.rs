//! The engine alone, on a line of sections that share their heads.

use std::hint::black_box;
use std::sync::Arc;

use crate::engine::{Engine, Event};
use crate::rig::{InputId, Rig, Source};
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
    let mut run = Vec::new();
    for head in 0..=sections {
        let [x, y] =
            ["x", "y"].map(|pedal| InputId(rig.signals.id(&format!("{pedal}{head}")).unwrap().0));
        for (pedal, level) in [(x, true), (y, true), (x, false), (y, false)].repeat(4) {
            run.push((Span::millis(10), Event::Edge(pedal, level)));
            run.extend(
                [!level, level]
                    .map(|level| (Span::micros(100), Event::Edge(pedal, level)))
                    .into_iter()
                    .filter(|_| bounce),
            );
        }
    }
    let (mut engine, mut now) =
        (Engine::new(Arc::clone(&rig), &rig.resting_levels(), true), Time::ZERO);
    move || {
        let rounds = EDGES / run.len();
        let taken = seconds(|| {
            for &(gap, edge) in (0..rounds).flat_map(|_| &run) {
                now = now + gap;
                engine.step(now, &[edge], &mut |at, report| _ = black_box((at, report)));
            }
        });
        assert!(rig.sections.iter().all(|section| engine.values()[section.disturbed.index()] == 0));
        taken / (rounds * run.len()) as f64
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
