//! The clock that the kernel stamps edges with.

use rustix::time::{ClockId, clock_gettime};

use crate::units::Time;

/// Monotonic, counted from the start of the run. Wall time jumps, so nothing is timed by it.
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    epoch: u64,
}

fn monotonic() -> u64 {
    let now = clock_gettime(ClockId::Monotonic);
    now.tv_sec as u64 * 1_000_000_000 + now.tv_nsec as u64
}

impl Clock {
    pub fn start() -> Self {
        Self { epoch: monotonic() }
    }

    pub fn now(self) -> Time {
        self.time_of(monotonic())
    }

    pub fn time_of(self, timestamp: u64) -> Time {
        Time(timestamp.saturating_sub(self.epoch))
    }
}
