//! How a crossing's timers are shared out: its own come first, and then those of each approach.

use crate::logic::context::Timer;

pub const RING: Timer = Timer(0);
pub const DRIVE: Timer = Timer(1);
pub const BARRIER: Timer = Timer(2);
const OWN: usize = 3;
pub const OF_AN_APPROACH: usize = 9;

pub fn of_approach(approach: usize, own: usize) -> Timer {
    Timer(OWN + approach * OF_AN_APPROACH + own)
}

pub fn count(approaches: usize) -> usize {
    OWN + approaches * OF_AN_APPROACH
}
