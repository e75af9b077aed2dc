//! Inputs whose level a recording does not know.
//!
//! Neither level is the safe one in every condition, so the outputs are held off meanwhile.

use super::Engine;
use crate::signal::InputId;

impl Engine {
    #[cold]
    pub(super) fn doubt(&mut self, input: InputId) {
        self.bus.suspend(&self.plan, input);
        if !self.bus.unknown.contains(&input) {
            self.bus.unknown.push(input);
            self.bus.awake.add_all();
        }
    }

    /// A doubt ends when the input has had a level for its debounce.
    #[cold]
    pub(super) fn end_doubts(&mut self) {
        let before = self.bus.unknown.len();
        self.bus.unknown.retain(|input| self.bus.inputs[input.index()].is_in_a_burst());
        if self.bus.unknown.len() < before {
            self.bus.awake.add_all();
        }
    }
}
