//! What the control thread is wired to: real pins, or the simulated railway.

use std::os::fd::{AsFd, BorrowedFd};
use std::sync::Arc;

use super::Options;
use super::soft_keys::SoftKeys;
use crate::engine::{Engine, Event};
use crate::gpio::{self, Clock, GpioError, Inputs, Outputs};
use crate::rig::action::Action;
use crate::rig::{InputId, Rig};
use crate::sim::{Happening, Railway, Scene};
use crate::units::Time;

/// What a bench has to say for the log and the metrics.
pub enum News {
    Lost(InputId, u32),
    Simulated(Time, Happening),
}

pub trait Bench: Send {
    fn clock(&self) -> Clock;
    fn levels(&self) -> Vec<bool>;

    /// Readable when `gather` would find something.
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
    fn take(&mut self, at: Time, events: &mut Vec<Event>);

    /// Called after each instant.
    fn follow(&mut self, _engine: &Engine) {}

    /// Called when the engine has caught up, so that a stale state never reaches a relay.
    fn drive(&mut self, _engine: &Engine) -> Result<(), GpioError> {
        Ok(())
    }

    fn news(&mut self, tell: &mut dyn FnMut(News));

    /// Acts at `now`, which is the last instant. The error says why it cannot be done.
    fn act(&mut self, action: &Action, now: Time) -> Result<(), String>;

    fn scene(&self) -> Option<Scene> {
        None
    }
}

pub fn open(rig: &Arc<Rig>, options: &Options) -> Result<Box<dyn Bench>, GpioError> {
    if options.simulated {
        let mut railway = Railway::new(Arc::clone(rig), 0);
        railway.serial.take_if(|_| options.board.is_some());
        railway.start_timetable();
        return Ok(Box::new(Simulated { railway, clock: Clock::paced(options.pace) }));
    }
    let (inputs, outputs, clock) = gpio::claim(rig)?;
    Ok(Box::new(Pins {
        rig: Arc::clone(rig),
        outputs,
        inputs,
        clock,
        soft_keys: SoftKeys::new(rig),
    }))
}

struct Pins {
    rig: Arc<Rig>,
    /// Before the inputs, so as to be made safe first: releasing an input takes a while.
    outputs: Outputs,
    inputs: Inputs,
    soft_keys: SoftKeys,
    clock: Clock,
}

impl Bench for Pins {
    fn clock(&self) -> Clock {
        self.clock
    }

    fn levels(&self) -> Vec<bool> {
        let mut levels = self.rig.resting_levels();
        self.inputs.levels(&mut levels);
        levels
    }

    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        Some(self.inputs.as_fd())
    }

    fn next_wake(&self) -> Option<Time> {
        self.next_event().into_iter().chain(self.inputs.next_reread()).min()
    }

    fn gather(&mut self, now: Time) -> Result<(), GpioError> {
        self.inputs.gather(now)
    }

    fn next_event(&self) -> Option<Time> {
        self.inputs.next_event().into_iter().chain(self.soft_keys.next_event()).min()
    }

    fn take(&mut self, at: Time, events: &mut Vec<Event>) {
        self.inputs.take(at, events);
        self.soft_keys.take(&self.rig, at, events);
    }

    fn act(&mut self, action: &Action, now: Time) -> Result<(), String> {
        self.soft_keys.act(&self.rig, action, now)
    }

    fn drive(&mut self, engine: &Engine) -> Result<(), GpioError> {
        self.outputs.drive(|index| engine.values()[self.rig.outputs[index].signal.index()] != 0)
    }

    fn news(&mut self, tell: &mut dyn FnMut(News)) {
        self.inputs.losses().for_each(|(input, edges)| tell(News::Lost(input, edges)));
    }
}

struct Simulated {
    railway: Railway,
    clock: Clock,
}

impl Bench for Simulated {
    fn clock(&self) -> Clock {
        self.clock
    }

    fn levels(&self) -> Vec<bool> {
        self.railway.levels()
    }

    fn next_event(&self) -> Option<Time> {
        self.railway.next_event()
    }

    fn take(&mut self, at: Time, events: &mut Vec<Event>) {
        self.railway.advance(at, events);
    }

    fn act(&mut self, action: &Action, _: Time) -> Result<(), String> {
        self.railway.act(action)
    }

    fn scene(&self) -> Option<Scene> {
        Some(self.railway.scene())
    }

    fn follow(&mut self, engine: &Engine) {
        self.railway.follow(engine.values(), engine.orders());
    }

    fn news(&mut self, tell: &mut dyn FnMut(News)) {
        self.railway.happenings().for_each(|(at, happening)| tell(News::Simulated(at, happening)));
    }
}
