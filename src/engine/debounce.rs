//! One input's edges, gathered into bursts.

use serde::{Deserialize, Serialize};

use crate::units::{Span, Time};
use crate::wiring::SETTLING_LIMIT;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Debouncer {
    debounce: Span,
    when_broken: bool,
    raw: bool,
    accepted: bool,
    burst: Option<Burst>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Burst {
    first: Time,
    last: Time,
    unsettled: bool,
}

/// How a burst ended, or that it will not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Changed {
        bounce: Span,
    },
    Glitch {
        length: Span,
    },
    /// `expire` is wanted again at `quiet_at`.
    Unsettled {
        changed: bool,
        quiet_at: Time,
    },
    /// After `Unsettled`, the level has stood still at last.
    Recovered {
        changed: bool,
    },
}

impl Debouncer {
    pub fn new(debounce: Span, active: bool, when_broken: bool) -> Self {
        Self { debounce, when_broken, raw: active, accepted: active, burst: None }
    }

    pub fn is_active(&self) -> bool {
        self.accepted
    }

    /// As if it had always been so.
    pub fn force(&mut self, active: bool) {
        *self = Self::new(self.debounce, active, self.when_broken);
    }

    pub fn raw(&self) -> bool {
        self.raw
    }

    pub fn is_in_a_burst(&self) -> bool {
        self.burst.is_some()
    }

    /// It keeps its value, and is unsettled until an edge has come and its level has stood.
    pub fn suspend(&mut self, at: Time) {
        self.burst = Some(Burst { first: at, last: at, unsettled: true });
    }

    /// The timestamp that the burst under way will bear.
    pub fn pending_timestamp(&self) -> Option<Time> {
        self.burst.filter(|burst| !burst.unsettled).map(|burst| burst.first)
    }

    /// Returns whether the edge begins a burst, and when `expire` is now wanted. An edge to the
    /// level that the input already has counts too: the kernel missed the one between.
    pub fn edge(&mut self, at: Time, active: bool) -> (bool, Time) {
        let (begins, quiet_at) = (self.burst.is_none(), at + self.debounce);
        self.raw = active;
        let burst = self.burst.get_or_insert(Burst { first: at, last: at, unsettled: false });
        burst.last = at;
        (
            begins,
            if burst.unsettled { quiet_at } else { quiet_at.min(burst.first + SETTLING_LIMIT) },
        )
    }

    /// The outcome, and its timestamp.
    #[inline(always)]
    pub fn expire(&mut self, now: Time) -> Option<(Time, Outcome)> {
        let burst = self.burst?;
        let quiet_at = burst.last + self.debounce;
        let settled = now >= quiet_at;
        let reads = if settled { self.raw } else { self.when_broken };
        let changed = std::mem::replace(&mut self.accepted, reads) != reads;
        self.burst = (!settled).then_some(Burst { unsettled: true, ..burst });
        Some(match (settled, burst.unsettled, changed) {
            (false, ..) => (burst.first, Outcome::Unsettled { changed, quiet_at }),
            (true, true, _) => (now, Outcome::Recovered { changed }),
            (true, false, true) => {
                (burst.first, Outcome::Changed { bounce: burst.last - burst.first })
            }
            (true, false, false) => {
                (burst.first, Outcome::Glitch { length: burst.last - burst.first })
            }
        })
    }
}
