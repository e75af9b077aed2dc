//! What the control thread is wired to: real pins, or the simulated railway.

mod pins;
mod simulated;
mod soft_keys;

use std::os::fd::BorrowedFd;
use std::sync::Arc;

use super::Options;
use crate::engine::{Engine, Event};
use crate::gpio::{Clock, GpioError};
use crate::rig::action::Action;
use crate::rig::{InputId, Rig};
use crate::sim::{Happening, Railway};
use crate::trial::Case;
use crate::units::{Span, Time};

/// What a bench has to say for the log, the metrics and a trial.
pub enum News {
    Lost(InputId, u32),
    Simulated(Time, Happening),
    /// A stimulus was due then, and was played this much later.
    Played(Time, InputId, Span),
}

pub trait Bench: Send {
    fn clock(&self) -> Clock;
    fn levels(&self) -> Vec<bool>;

    /// Readable when `gather` would find something. Only real pins have one.
    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        None
    }

    /// When to wake, even if the descriptor stays quiet.
    fn next_wake(&self) -> Option<Time> {
        self.next_event()
    }

    /// Afterwards every event up to `now` is known.
    fn gather(&mut self, _now: Time) -> Result<(), GpioError> {
        Ok(())
    }

    fn next_event(&self) -> Option<Time>;
    /// The events of the instant `at`, which is no later than `next_event`.
    fn take(&mut self, at: Time, events: &mut Vec<Event>) -> Result<(), GpioError>;

    /// Called after each instant.
    fn follow(&mut self, _engine: &Engine) {}

    /// Called when the engine has caught up, so that a stale state never reaches a relay.
    fn drive(&mut self, _engine: &Engine) -> Result<(), GpioError> {
        Ok(())
    }

    fn news(&mut self, _tell: &mut dyn FnMut(News)) {}

    /// Acts at `now`, which is the last instant. The error says why it cannot be done.
    fn act(&mut self, action: &Action, now: Time) -> Result<(), String>;

    /// The simulated one, or the one that a trial is playing onto the pins.
    fn railway(&self) -> Option<&Railway> {
        None
    }

    /// Clears the bench for a trial, or with `None` gives it back to its users.
    fn stage(&mut self, _case: Option<&Case>, _now: Time) -> Result<(), GpioError> {
        Ok(())
    }
}

/// `found` is called when every real line has been found free, and none is driven yet.
pub fn open(
    rig: &Arc<Rig>,
    options: &Options,
    found: impl FnOnce(),
) -> Result<Box<dyn Bench>, GpioError> {
    Ok(if options.simulated {
        Box::new(simulated::Simulated::new(rig, options))
    } else {
        Box::new(pins::Pins::claim(rig, found)?)
    })
}
