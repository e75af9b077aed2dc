//! Times one `measure` step. It watches from the start of the trial, since `from` and `to` may
//! both come true before their step.

use std::collections::BTreeMap;

use crate::condition::Condition;
use crate::engine::Engine;
use crate::trial::step::{Kind, Step};
use crate::units::{Span, Time};

#[derive(Clone, Copy)]
struct Lap {
    began: Time,
    /// When `to` first held.
    ended: Option<Time>,
}

#[derive(Clone)]
pub struct Stopwatch {
    /// Without it, the time runs from the start of the step.
    from: Option<Condition>,
    to: Condition,
    /// What `begin` would take up.
    offered: Option<Lap>,
    /// The last measurement. Each needs `from` to come true anew.
    taken: Option<Lap>,
}

impl Stopwatch {
    pub fn for_steps(steps: &[Step]) -> BTreeMap<usize, Self> {
        let of_step = |(index, step): (usize, &Step)| {
            let Kind::Measure(measure) = &step.kind else { return None };
            let from = measure.from.as_ref().map(|from| from.condition.clone());
            Some((
                index,
                Self { from, to: measure.to.condition.clone(), offered: None, taken: None },
            ))
        };
        steps.iter().enumerate().filter_map(of_step).collect()
    }

    pub fn look(&mut self, engine: &Engine) {
        let fresh = Lap { began: engine.now(), ended: None };
        self.offered = match &self.from {
            Some(from) => from.holds(engine.values()).then(|| self.offered.unwrap_or(fresh)),
            None => Some(fresh),
        };
        if self.to.holds(engine.values()) {
            for lap in self.offered.iter_mut().chain(&mut self.taken) {
                lap.ended.get_or_insert(engine.now());
            }
        }
    }

    /// Begins a measurement, if there is one to begin.
    pub fn begin(&mut self) -> bool {
        let last_began = self.taken.map(|lap| lap.began);
        let new = self.offered.filter(|lap| Some(lap.began) != last_began);
        self.taken = new.or(self.taken);
        new.is_some()
    }

    /// The time, once `to` has held.
    pub fn read(&self) -> Option<Span> {
        self.taken.and_then(|lap| Some(lap.ended? - lap.began))
    }
}
