//! Logic that is written once, and both run and proved.
//!
//! The engine gives such logic plain `bool`s. The prover gives it the wires of a circuit, and so gets
//! the formula of the very code that runs. The logic must therefore not branch on a bit.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Not};

use super::context::{Context, Detail, Timer};
use super::reason::Reason;
use crate::condition::Condition;
use crate::signal::SignalId;
use crate::units::{Span, Time};

pub trait Bit:
    Copy
    + From<bool>
    + Not<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitAndAssign
    + BitOrAssign
{
    /// Whether it is known to have this value. That may choose words, or skip work that would change nothing.
    fn is(self, value: bool) -> bool;

    fn set_if(&mut self, when: Self, value: Self) {
        *self = when & value | !when & *self;
    }

    fn any(bits: impl IntoIterator<Item = Self>) -> Self {
        bits.into_iter().fold(false.into(), BitOr::bitor)
    }

    fn all(bits: impl IntoIterator<Item = Self>) -> Self {
        bits.into_iter().fold(true.into(), BitAnd::bitand)
    }
}

impl Bit for bool {
    fn is(self, value: bool) -> bool {
        self == value
    }
}

/// The part of a `Context` that can be put into a circuit.
pub trait Gates<B: Bit> {
    fn flag(&self, signal: SignalId) -> B;
    fn holds(&self, condition: &Condition) -> B;
    fn accepts_keys(&self) -> B;
    fn is_in_the_safe_state(&self) -> B;
    /// True if `wants` is, and nothing that the block reads can still change in this instant.
    fn when_settled(&mut self, wants: B) -> B;
    /// True once `condition` has held for `span` without a break.
    fn held_for(&mut self, timer: Timer, condition: B, span: Span) -> B;
    /// A timer that is running begins again.
    fn start_if(&mut self, timer: Timer, when: B, span: Span);
    fn stop_if(&mut self, timer: Timer, when: B);
    fn show(&mut self, signal: SignalId, value: B, reason: Reason);

    // The rest only serves words and speed, so a circuit does without it.
    fn now(&self) -> Time {
        Time::ZERO
    }

    fn reason(&self, _signal: SignalId) -> Reason {
        Reason::NONE
    }

    fn note_if(&mut self, _when: B, _note: Reason, _detail: Detail) {}

    fn doze_if(&mut self, _is_idle: B) {}

    /// False for a condition or a signal that the rig leaves out.
    fn holds_if_given(&self, condition: Option<&Condition>) -> B {
        condition.map_or(false.into(), |condition| self.holds(condition))
    }

    fn flag_if_given(&self, signal: Option<SignalId>) -> B {
        signal.map_or(false.into(), |signal| self.flag(signal))
    }

    /// Shows a signal that is true for a reason.
    fn show_if(&mut self, signal: SignalId, value: B, reason: Reason) {
        self.show(signal, value, if value.is(true) { reason } else { Reason::NONE });
    }
}

/// The gates of a running block.
pub struct Running<'a, C>(pub &'a mut C);

impl<C: Context> Gates<bool> for Running<'_, C> {
    fn flag(&self, signal: SignalId) -> bool {
        self.0.flag(signal)
    }

    fn holds(&self, condition: &Condition) -> bool {
        self.0.holds(condition)
    }

    fn accepts_keys(&self) -> bool {
        self.0.accepts_keys()
    }

    fn is_in_the_safe_state(&self) -> bool {
        self.0.safe_state().is_some()
    }

    fn when_settled(&mut self, wants: bool) -> bool {
        wants && self.0.is_settled()
    }

    fn held_for(&mut self, timer: Timer, condition: bool, span: Span) -> bool {
        self.0.held_for(timer, condition, span)
    }

    fn start_if(&mut self, timer: Timer, when: bool, span: Span) {
        if when {
            self.0.start(timer, self.0.now() + span);
        }
    }

    fn stop_if(&mut self, timer: Timer, when: bool) {
        if when {
            self.0.stop(timer);
        }
    }

    fn show(&mut self, signal: SignalId, value: bool, reason: Reason) {
        self.0.show(signal, value, reason);
    }

    fn now(&self) -> Time {
        self.0.now()
    }

    fn reason(&self, signal: SignalId) -> Reason {
        self.0.reason(signal)
    }

    fn note_if(&mut self, when: bool, note: Reason, detail: Detail) {
        if when {
            self.0.note(note, detail);
        }
    }

    fn doze_if(&mut self, is_idle: bool) {
        self.0.doze(is_idle);
    }
}

/// Conditions that must all be met, with the reason of the first that is not.
#[derive(Clone, Copy)]
pub struct Needs<B> {
    pub met: B,
    pub reason: Reason,
}

impl<B: Bit> Needs<B> {
    pub fn none() -> Self {
        Self { met: true.into(), reason: Reason::NONE }
    }

    pub fn add(&mut self, need: B, otherwise: Reason) {
        if self.met.is(true) && need.is(false) {
            self.reason = otherwise;
        }
        self.met &= need;
    }

    pub fn and(mut self, need: B, otherwise: Reason) -> Self {
        self.add(need, otherwise);
        self
    }
}

impl Needs<bool> {
    pub fn answer(self) -> Result<(), Reason> {
        if self.met { Ok(()) } else { Err(self.reason) }
    }
}
