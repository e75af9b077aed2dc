//! Train integrity: only the last vehicle sends a tone, and the cab listens for it.

use serde::{Deserialize, Serialize};

use super::{Context, Key, Reason, Timer};
use crate::rig::integrity::{Receiver as ReceiverSpec, Tail as TailSpec};
use crate::signal::SignalId;

pub const RECEIVER_TIMERS: usize = 1;
const TIMEOUT: Timer = Timer(0);

/// Relay C.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Tail {
    Dropped(Reason),
    Keyed,
    /// With the currents in A and B that hold it.
    Held([bool; 2]),
}

impl Tail {
    pub const AT_START: Self = Self::Dropped(Reason::NotKeyed);

    pub fn evaluate(&mut self, spec: &TailSpec, cx: &mut impl Context) {
        let currents = spec.sense.each_ref().map(|sense| cx.holds(sense));
        *self = match (*self, currents) {
            _ if let Some(reason) = cx.input_in_doubt() => Self::Dropped(reason),
            _ if cx.has_a_failed_loop() && cx.holds(&spec.key) => Self::AT_START,
            _ if cx.holds(&spec.key) => Self::Keyed,
            (Self::Dropped(reason), _) => Self::Dropped(reason),
            (_, [true, true]) => Self::Dropped(Reason::VehicleBehind),
            (_, [false, false]) => Self::Dropped(Reason::Uncoupled),
            // To be fed from the other side, it must have been uncoupled.
            (Self::Held(before), _) if before != currents => Self::Dropped(Reason::Uncoupled),
            _ => Self::Held(currents),
        };
        let dropped = if let Self::Dropped(reason) = *self { Some(reason) } else { None };
        cx.show_unless(spec.holding, dropped);
        cx.show_unless(spec.sending, dropped.or((*self == Self::Keyed).then_some(Reason::KeyDown)));
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Receiver {
    intact: bool,
    alarm: Option<Reason>,
    key: Key,
}

impl Receiver {
    pub fn new(assume_empty: bool) -> Self {
        Self {
            intact: false,
            alarm: (!assume_empty).then_some(Reason::Started),
            key: Key::default(),
        }
    }

    /// `online` is the board's signal, if the tone comes through a board.
    pub fn evaluate(
        &mut self,
        spec: &ReceiverSpec,
        online: Option<SignalId>,
        cx: &mut impl Context,
    ) {
        let offline = online.is_some_and(|online| !cx.flag(online));
        let wrong = match cx.value(spec.measured) {
            _ if offline => Some(Reason::BoardOffline),
            0 => Some(Reason::NoTone),
            hertz => (!spec.accepts(hertz)).then_some(Reason::WrongTone),
        };
        // A lost link has been waited for already.
        if cx.held_for(TIMEOUT, wrong.is_none() != self.intact, spec.timeout)
            || (offline && self.intact)
        {
            cx.stop(TIMEOUT);
            self.intact = wrong.is_none();
            self.alarm = wrong.or(self.alarm);
        }
        let doubt = (!self.intact).then_some(wrong.unwrap_or(Reason::ToneTooNew));
        if self.key.pressed(spec.acknowledge.as_ref(), cx) {
            // A refusal leaves the alarm showing.
            let _ = self.acknowledge();
        }
        cx.show_unless(spec.intact, doubt);
        cx.show_if(spec.alarm, self.alarm);
    }

    pub fn acknowledge(&mut self) -> Result<(), Reason> {
        self.alarm = self.alarm.filter(|_| !self.intact);
        self.alarm.map_or(Ok(()), |_| Err(Reason::NotIntact))
    }
}
