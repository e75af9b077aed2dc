//! The signals that come from the board.

use super::signal::{Kind, Sense, SignalId};

pub const BOARD: Kind =
    Kind { noun: "board", signals: &[("online", Sense::Permissive), ("tone", Sense::Number)] };

/// A rig with a receiver has these even without a board: a recording or the simulator sets the tone.
#[derive(Clone, Copy, Debug)]
pub struct BoardSignals {
    pub online: SignalId,
    pub tone: SignalId,
}
