//! The world as a running block sees it.

use serde::{Deserialize, Serialize};

use super::gates::{Bit, Gates, Running};
use super::reason::{self, Reason};
use super::sighting::Sighting;
use crate::condition::Condition;
use crate::signal::{InputId, SignalId};
use crate::units::{Span, Time};

/// One of a block's own timers.
#[derive(Clone, Copy, Debug)]
pub struct Timer(pub usize);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Phase {
    #[default]
    Idle,
    Running,
    Elapsed,
}

/// What a group of contacts did at one timestamp. Each field has one bit for each contact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Moment {
    pub timestamp: Time,
    pub pressed: u8,
    pub released: u8,
    pub glitched: u8,
    /// The contacts whose order is not certain: one began to change while another still bounced.
    pub overlapping: u8,
    /// From the burst's first edge to its last, in nanoseconds. A burst lasts a second at most.
    pub lasted: u32,
}

impl Moment {
    pub fn length(self) -> Span {
        Span(self.lasted.into())
    }
}

/// What is known of a group of contacts ahead of their moments, one bit for each.
#[derive(Clone, Copy, Debug, Default)]
pub struct ContactStatus {
    /// An edge has come, and its moment has not.
    pub changing: u8,
    pub unsettled: u8,
    /// The kernel dropped edges. Told once.
    pub lost: u8,
}

/// What a block's note says beside its words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    None,
    Time(Span),
    Cause(Reason),
}

impl ContactStatus {
    /// A contact that can no longer be believed, and why. `contacts` are in the order of their bits.
    #[inline]
    pub fn fault(self, contacts: impl Fn() -> [Option<InputId>; 3]) -> Option<Reason> {
        if self.lost | self.unsettled == 0 {
            return None;
        }
        let contact = |bits: u8| contacts().get(bits.trailing_zeros() as usize).copied().flatten();
        let lost = contact(self.lost).map(|input| reason::LOST_EDGES.about(input));
        lost.or(contact(self.unsettled).map(|input| reason::UNSETTLED.about(input)))
    }
}

pub trait Context {
    fn now(&self) -> Time;
    /// The block's index among its kind.
    fn index(&self) -> usize;
    fn is_starting(&self) -> bool;
    /// False in a loop that has not come to rest. The block is then evaluated again when it has.
    fn is_settled(&mut self) -> bool;
    /// While it dozes, only its conditions and its timers wake the block.
    fn doze(&mut self, dozes: bool);
    /// Its coils have been forced down, which may look like a hand on a key or a lever.
    fn has_a_failed_loop(&self) -> bool;
    fn holds(&self, condition: &Condition) -> bool;
    fn value(&self, signal: SignalId) -> i64;
    /// Only to pass it on. No decision may depend on it.
    fn reason(&self, signal: SignalId) -> Reason;
    /// An input that this block's conditions name cannot settle, or has lost edges.
    fn input_in_doubt(&self) -> Option<Reason>;

    /// The next debounced moment of one of the block's groups of contacts, in order of timestamp.
    fn next_moment(&mut self, group: usize) -> Option<Moment>;
    fn contact_status(&mut self, group: usize) -> ContactStatus;
    /// Whether the block is to be evaluated at a burst's first edge. At the start it is.
    fn wake_at_first_edge(&mut self, group: usize, wakes: bool);

    fn show(&mut self, signal: SignalId, value: impl Into<i64>, reason: Reason);
    fn show_number(&mut self, signal: SignalId, value: i64);
    fn is_showing(&self, signal: SignalId, value: i64, reason: Reason) -> bool;
    /// Tells the log and the metrics of something that is no change of a signal.
    fn note(&mut self, note: Reason, detail: Detail);
    /// From a head to its sections.
    fn tell(&mut self, sighting: Sighting);

    /// Why every output is held off, if they are.
    fn safe_state(&self) -> Option<Reason>;
    /// Puts the rig in the safe state.
    fn trip(&mut self, reason: Reason);
    /// Shows an output, which is energised only if the safe state allows that.
    fn energise(&mut self, output: SignalId, when: &Condition);

    /// The block is evaluated again when the timer elapses. One already due is elapsed at once.
    fn start(&mut self, timer: Timer, due: Time);
    fn stop(&mut self, timer: Timer);
    fn phase(&self, timer: Timer) -> Phase;

    /// False while a change is nobody's doing.
    fn accepts_keys(&self) -> bool {
        !self.is_starting() && !self.has_a_failed_loop()
    }

    fn flag(&self, signal: SignalId) -> bool {
        self.value(signal) != 0
    }

    /// Shows a signal that is true for a reason, or else false.
    fn show_if(&mut self, signal: SignalId, reason: Option<Reason>) {
        self.show(signal, reason.is_some(), reason.unwrap_or_default());
    }

    /// Shows a signal that is false for a reason, or else true.
    fn show_unless(&mut self, signal: SignalId, reason: Option<Reason>) {
        self.show(signal, reason.is_none(), reason.unwrap_or_default());
    }

    /// For a condition that the rig may leave out.
    fn holds_or(&self, condition: Option<&Condition>, otherwise: bool) -> bool {
        condition.map_or(otherwise, |condition| self.holds(condition))
    }

    /// A slow-to-pick relay: true once `condition` has held for `span` without a break.
    #[inline(always)]
    fn held_for(&mut self, timer: Timer, condition: bool, span: Span) -> bool {
        if !condition {
            self.stop(timer);
        } else if self.phase(timer) == Phase::Idle {
            self.start(timer, self.now() + span);
        }
        self.phase(timer) == Phase::Elapsed
    }
}

/// A key that acts once for each press. One that is down at the start has not been pressed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Key<B = bool> {
    pub seen_up: B,
}

impl<B: Bit> Key<B> {
    pub fn new() -> Self {
        Self { seen_up: false.into() }
    }

    pub fn follow(&mut self, key: Option<&Condition>, cx: &impl Gates<B>) -> B {
        let down = cx.holds_if_given(key);
        std::mem::replace(&mut self.seen_up, !down) & down & cx.accepts_keys()
    }
}

impl Key {
    pub fn pressed(&mut self, key: Option<&Condition>, cx: &mut impl Context) -> bool {
        self.follow(key, &Running(cx))
    }
}
