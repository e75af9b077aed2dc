//! Watches an outside device, through an input, against one of the rig's own signals.

use super::outcome::Difference;
use super::step::Compare;
use crate::engine::Engine;
use crate::units::Time;

#[derive(Clone)]
pub struct Comparison {
    pub spec: Compare,
    /// The step that began it.
    pub step: usize,
    /// Since when they differ, and what the device says.
    apart: Option<(Time, bool)>,
}

impl Comparison {
    pub fn new(spec: Compare, step: usize) -> Self {
        Self { spec, step, apart: None }
    }

    /// Returns a difference that has just ended, if it outlasted the tolerance.
    pub fn look(&mut self, engine: &Engine, start: Time, is_last: bool) -> Option<Difference> {
        let (theirs, now) = (engine.values()[self.spec.input.index()] != 0, engine.now());
        let differs = theirs != self.spec.follows.condition.holds(engine.values()) && !is_last;
        let ended = self.apart.take_if(|apart| !differs || apart.1 != theirs);
        if differs {
            self.apart.get_or_insert((now, theirs));
        }
        let (since, said) = ended.filter(|apart| now - apart.0 > self.spec.tolerance)?;
        Some(Difference {
            input: engine.rig().input(self.spec.input).name.clone(),
            follows: self.spec.follows.text.clone(),
            time: (since - start).as_secs(),
            seconds: (now - since).as_secs(),
            is_unsafe: said == self.spec.permissive,
        })
    }
}
