//! The direction of travel: the first post's voltage to arrive locks out the other.

use serde::{Deserialize, Serialize};

use super::{Context, Phase, Reason, Timer};
use crate::rig::direction::Direction as Spec;
use crate::signal::InputId;

pub const TIMERS: usize = 1;
const SETTLE: Timer = Timer(0);

const A: u8 = 1;
const B: u8 = 2;

pub fn contacts(spec: &Spec) -> [Option<InputId>; 3] {
    [Some(spec.sides[0]), Some(spec.sides[1]), None]
}

/// A `u8` is the side that the voltage came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Mode {
    Free,
    Set(u8),
    /// The device's own feed may still be on the far side.
    Settling(u8),
    Conflict(Reason),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Direction {
    live: u8,
    mode: Mode,
}

impl Direction {
    /// A voltage that is there from the start may be the device's own, through a welded feed relay.
    pub fn new(live: u8, assume_empty: bool) -> Self {
        let mode = if assume_empty { Mode::Free } else { Mode::Conflict(Reason::LiveAtStart) };
        Self { live, mode }
    }

    pub fn evaluate(&mut self, spec: &Spec, cx: &mut impl Context) {
        self.advance(spec, cx);
        while let Some(moment) = cx.next_moment(0) {
            self.live = (self.live | moment.pressed) & !moment.released;
            if self.mode == Mode::Free
                && moment.pressed != 0
                && moment.overlapping != 0
                && moment.length() > spec.longest_bounce
            {
                self.mode = Mode::Conflict(Reason::NoisySide);
            }
            self.advance(spec, cx);
        }
        // Its end need not wait for its turn behind a burst on the other side.
        if let Mode::Set(side) = self.mode
            && !cx.flag(spec.sides[usize::from(side == B)].signal())
        {
            self.live &= !side;
            self.advance(spec, cx);
        }
        if let Some(reason) = cx.unrest(0).fault(|| contacts(spec)) {
            self.mode = Mode::Conflict(reason);
            cx.stop(SETTLE);
        }
        let (conflict, unset) = match self.mode {
            Mode::Conflict(reason) => (Some(reason), reason),
            Mode::Settling(_) => (None, Reason::Settling),
            Mode::Free | Mode::Set(_) => (None, Reason::None),
        };
        cx.show(spec.normal, self.mode == Mode::Set(A), unset);
        cx.show(spec.reverse, self.mode == Mode::Set(B), unset);
        cx.show_if(spec.conflict, conflict);
    }

    fn advance(&mut self, spec: &Spec, cx: &mut impl Context) {
        if let Mode::Set(side) = self.mode
            && self.live & side == 0
        {
            self.mode = Mode::Settling(side);
            cx.start(SETTLE, cx.now() + spec.settle);
        }
        if let Mode::Settling(side) = self.mode
            && cx.phase(SETTLE) == Phase::Elapsed
        {
            cx.stop(SETTLE);
            self.mode = if self.live & !side == 0 {
                Mode::Free
            } else {
                Mode::Conflict(Reason::FarSideLive)
            };
        }
        self.mode = match (self.mode, self.live) {
            (Mode::Conflict(_) | Mode::Free, 0) => Mode::Free,
            (Mode::Free, A | B) => Mode::Set(self.live),
            (Mode::Free, _) => Mode::Conflict(Reason::BothSidesAtOnce),
            (mode, _) => mode,
        };
    }
}
