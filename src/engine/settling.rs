//! Evaluates the blocks that are awake, each after all that it reads.

use super::blocks::evaluate;
use super::bus::Bus;
use super::{Engine, loops};
use crate::logic::States;

/// Room for a copy of the state. Its parts get `Clone` from educe, whose `clone_from` reuses that room.
#[derive(Debug, Default)]
pub struct Spare(pub Option<Box<(Bus, States)>>);

/// The verifier's many engines do without.
impl Clone for Spare {
    fn clone(&self) -> Self {
        Self(None)
    }
}

impl Engine {
    #[inline(always)]
    pub(super) fn settle(&mut self) {
        if self.bus.awake.first().is_some() {
            self.evaluate_the_awake(false);
        }
    }

    #[inline(never)]
    fn evaluate_the_awake(&mut self, is_tentative: bool) {
        let Self { rig, plan, bus, blocks, .. } = self;
        let (rig, plan) = (&**rig, &**plan);
        while let Some(first) = bus.awake.first() {
            let place = &plan.places[first];
            if place.is_a_remembered_output && !is_tentative && bus.safe_state().is_none() {
                return self.evaluate_tentatively();
            }
            if place.is_in_a_loop {
                loops::settle(rig, plan, bus, blocks, place.stage);
            } else {
                bus.awake.remove_first();
                evaluate(rig, plan, bus, blocks, first);
            }
        }
    }

    /// An output that rises in the instant of a trip is never energised, so nothing may act on it.
    /// The rest of such an instant is done again, with no output rising.
    #[cold]
    fn evaluate_tentatively(&mut self) {
        if let Some((bus, blocks)) = self.spare.0.as_deref_mut() {
            bus.clone_from(&self.bus);
            blocks.clone_from(&self.blocks);
        } else {
            self.spare.0 = Some(Box::new((self.bus.clone(), self.blocks.clone())));
        }
        self.evaluate_the_awake(true);
        let (Some(reason), Some((bus, blocks))) = (self.bus.tripped, self.spare.0.as_deref_mut())
        else {
            return;
        };
        bus.has_a_failed_loop = self.bus.has_a_failed_loop;
        std::mem::swap(&mut self.bus, bus);
        std::mem::swap(&mut self.blocks, blocks);
        self.bus.withholds_rises = true;
        self.evaluate_the_awake(true);
        (self.bus.withholds_rises, self.bus.tripped) = (false, Some(reason));
        self.bus.awake.add_all();
        self.evaluate_the_awake(true);
    }
}
