//! The loop that `benches/run engine` measures: a line of sections that share their heads.

mod routes;
mod station;

use std::hint::black_box;
use std::sync::Arc;
use std::time::Instant;

pub use routes::route_loop;
pub use station::{Shape, station};

use crate::engine::{Engine, Event};
use crate::rig::Rig;
use crate::signal::InputId;
use crate::text::source::Source;
use crate::units::{Span, Time};

const EDGES: usize = 2_000_000;

/// A train of four axles runs the whole line, again and again. With `bounce`, each change is three
/// edges. Each call of the result plays a batch of edges, and returns the seconds for one edge.
///
/// The result is boxed so that the loop is compiled beside the engine, as the daemon's loop is.
pub fn edge_loop(sections: usize, bounce: bool) -> Box<dyn FnMut() -> f64> {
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
    Box::new(move || {
        let edges_each_round = heads.len() * train.len();
        let rounds = EDGES / edges_each_round;
        let began = Instant::now();
        for head in (0..rounds).flat_map(|_| &heads) {
            for &(gap, side, level) in &train {
                now = now + gap;
                let edge = black_box([Event::Edge(head[side], level)]);
                engine.step(now, &edge, &mut |at, report| _ = black_box((at, report)));
            }
        }
        let taken = began.elapsed().as_secs_f64();
        let disturbed = |n| rig.signals.id(&format!("s{n}.disturbed")).unwrap();
        assert!((0..sections).all(|n| engine.values()[disturbed(n).index()] == 0));
        taken / (rounds * edges_each_round) as f64
    })
}
