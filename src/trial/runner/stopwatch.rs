//! Times one `measure` step. It watches from the start of the trial, since `from` may come true before its step.

use std::collections::BTreeMap;

use crate::engine::Engine;
use crate::rig::Condition;
use crate::trial::step::{Kind, Step};
use crate::units::{Span, Time};

struct Watched {
    condition: Condition,
    /// Since when it has held.
    since: Option<Time>,
}

pub struct Stopwatch {
    /// Without it, the time runs from the start of the step.
    from: Option<Watched>,
    to: Watched,
    /// When the last measurement began. Each needs `from` to come true anew.
    last_began: Option<Time>,
}

impl Stopwatch {
    pub fn for_steps(steps: &[Step]) -> BTreeMap<usize, Self> {
        let watch = |condition: &Condition| Watched { condition: condition.clone(), since: None };
        let of_step = |(index, step): (usize, &Step)| {
            let Kind::Measure(measure) = &step.kind else { return None };
            let from = measure.from.as_ref().map(|from| watch(&from.condition));
            Some((index, Self { from, to: watch(&measure.to.condition), last_began: None }))
        };
        steps.iter().enumerate().filter_map(of_step).collect()
    }

    pub fn look(&mut self, engine: &Engine) {
        for Watched { condition, since } in self.from.iter_mut().chain([&mut self.to]) {
            *since = condition.holds(engine.values()).then(|| since.unwrap_or(engine.now()));
        }
    }

    /// Begins a measurement, if there is one to begin.
    pub fn begin(&mut self, now: Time) -> bool {
        let began = self.from.as_ref().map_or(Some(now), |from| from.since);
        began.is_some() && std::mem::replace(&mut self.last_began, began) != began
    }

    /// The time, once `to` holds.
    pub fn read(&self) -> Option<Span> {
        Some(self.to.since? - self.last_began?)
    }
}
