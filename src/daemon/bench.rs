//! What the control thread is wired to: real pins, or the simulated railway.

mod pins;
mod simulated;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;

use super::Options;
use crate::action::Action;
use crate::backend::clock::{Clock, timespec};
use crate::backend::interface::WireError;
use crate::engine::{Engine, Event, Report};
use crate::remote::Remote;
use crate::rig::Rig;
use crate::signal::InputId;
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

    fn is_real(&self) -> bool {
        false
    }

    /// Sleeps until `due`, an edge, or the remote's bell. Returns a time up to which every event is known.
    fn wait(&mut self, remote: &Remote, due: Option<Time>) -> Result<Time, WireError> {
        let timeout = due.map(|due| timespec(self.clock().time_until(due)));
        match poll(&mut [PollFd::new(remote, PollFlags::IN)], timeout.as_ref()) {
            Ok(0) | Err(Errno::INTR) => {}
            Ok(_) => remote.hush(),
            Err(error) => return Err(error.into()),
        }
        Ok(self.clock().now())
    }

    fn next_event(&self) -> Option<Time>;
    /// The events of the instant `at`, which is no later than `next_event`.
    fn take(&mut self, at: Time, events: &mut Vec<Event>) -> Result<(), WireError>;

    /// Called after each instant, with what the engine has reported in it.
    fn follow(&mut self, _engine: &Engine, _reports: &[(Time, Report)]) {}

    /// Called when the engine has caught up, so that a stale state never reaches a relay.
    fn drive(&mut self, _engine: &Engine) -> Result<(), WireError> {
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
    fn stage(&mut self, _case: Option<&Case>, _now: Time) -> Result<(), WireError> {
        Ok(())
    }
}

/// `found` is called when every real line has been found free, and none is driven yet.
pub fn open(
    rig: &Arc<Rig>,
    options: &Options,
    remote: &Remote,
    found: impl FnOnce(),
) -> Result<Box<dyn Bench>, WireError> {
    Ok(if options.simulated {
        Box::new(simulated::Simulated::new(rig, options))
    } else {
        Box::new(pins::Pins::claim(rig, remote, found)?)
    })
}
