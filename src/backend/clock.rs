//! The clock that the kernel stamps edges with.

use rustix::time::{ClockId, Timespec, clock_gettime};

use crate::units::{Span, Time};

/// Monotonic, counted from the start of the run. Wall time jumps, so nothing is timed by it.
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    epoch: u64,
    /// A simulation may run this many times as fast.
    pace: u64,
}

fn monotonic() -> u64 {
    let now = clock_gettime(ClockId::Monotonic);
    now.tv_sec as u64 * 1_000_000_000 + now.tv_nsec as u64
}

pub fn timespec(Span(nanos): Span) -> Timespec {
    Timespec { tv_sec: (nanos / 1_000_000_000) as _, tv_nsec: (nanos % 1_000_000_000) as _ }
}

impl Clock {
    pub fn start() -> Self {
        Self::paced(1)
    }

    pub fn paced(pace: u32) -> Self {
        Self { epoch: monotonic(), pace: pace.into() }
    }

    /// In real time.
    pub fn time_until(self, due: Time) -> Span {
        Span((due - self.now()).0.div_ceil(self.pace))
    }

    /// In real time.
    pub fn time_since(self, then: Time) -> Span {
        Span((self.now() - then).0 / self.pace)
    }

    pub fn now(self) -> Time {
        self.time_of(monotonic())
    }

    /// For a clock that is not paced.
    pub fn timespec(self, time: Time) -> Timespec {
        timespec(Span(self.epoch.saturating_add(time.0)))
    }

    pub fn time_of(self, timestamp: u64) -> Time {
        Time(timestamp.saturating_sub(self.epoch).saturating_mul(self.pace))
    }
}
