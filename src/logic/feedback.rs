//! Holds a relay's own contact against what its output orders.

use serde::{Deserialize, Serialize};

use super::{Context, Note, Reason, Timer};
use crate::units::Time;
use crate::wiring::Output;

pub const TIMERS: usize = 1;
const TRAVEL: Timer = Timer(0);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct State {
    ordered: bool,
    travelling: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Feedback {
    pub state: State,
    ordered_at: Time,
}

impl Feedback {
    /// Returns why the rig must go safe, if it must.
    pub fn evaluate(
        &mut self,
        index: usize,
        output: &Output,
        cx: &mut impl Context,
    ) -> Option<Reason> {
        let (feedback, ordered) = (output.feedback?, cx.flag(output.signal));
        let up = cx.flag(feedback.input.signal());
        while let Some(moment) = cx.next_moment(0) {
            let has_arrived =
                if self.state.ordered { moment.pressed } else { moment.released } != 0;
            if has_arrived && std::mem::take(&mut self.state.travelling) {
                cx.note(Note::RelayMoved(index, self.state.ordered, moment.date - self.ordered_at));
            }
        }
        if self.state.ordered != ordered {
            (self.state, self.ordered_at) =
                (State { ordered, travelling: up != ordered }, cx.now());
        }
        let fault =
            if up { Reason::Welded(output.signal) } else { Reason::DeadRelay(output.signal) };
        cx.held_for(TRAVEL, up != ordered, feedback.within).then_some(fault)
    }
}
