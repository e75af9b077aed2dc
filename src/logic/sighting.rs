//! What a head tells its sections.

use serde::{Deserialize, Serialize};

use super::reason::Reason;
use crate::units::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sighting {
    /// A wheel is on the head; for a pair, with the way it is going.
    Arrival {
        forward: Option<bool>,
    },
    Pass {
        forward: bool,
    },
    /// A slow rock that did not reach every pedal.
    DoubtfulRock,
    /// A slow rock that reached every pedal. `forward` is the way that the wheel came.
    TurnedBack {
        forward: bool,
    },
    Glitch,
    /// No glitch for some time.
    Calm,
    Fault(Reason),
    Activity(Activity),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Activity {
    /// A wheel may be on the head.
    pub wheel: bool,
    /// Something is on a pedal, if only a boot.
    pub pedal: bool,
}

/// How long a glitch is remembered.
pub const GLITCH_HOLD_TIME: Span = Span::secs(5);
