//! A relay, with its pick and drop times. Its signal is all its state.

use super::{Context, Reason, Timer};
use crate::rig::relay::Relay;

pub const TIMERS: usize = 1;
const TRAVEL: Timer = Timer(0);

pub fn evaluate(relay: &Relay, cx: &mut impl Context) {
    let wanted = cx.holds(&relay.when);
    let delay = if wanted { relay.pick } else { relay.drop };
    if cx.held_for(TRAVEL, wanted != cx.flag(relay.signal), delay) {
        cx.stop(TRAVEL);
        cx.show(relay.signal, wanted, Reason::None);
    }
}
