//! The simulated railway, in real time.

use std::sync::Arc;

use super::{Bench, News};
use crate::action::Action;
use crate::backend::clock::Clock;
use crate::backend::interface::WireError;
use crate::daemon::Options;
use crate::engine::{Engine, Event, Report};
use crate::rig::Rig;
use crate::sim::Railway;
use crate::trial::Case;
use crate::units::Time;

pub struct Simulated {
    railway: Railway,
    clock: Clock,
}

impl Simulated {
    pub fn new(rig: &Arc<Rig>, options: &Options) -> Self {
        let mut railway = Railway::new(Arc::clone(rig), 0);
        railway.serial.take_if(|_| options.board.is_some());
        railway.start_timetable();
        Self { railway, clock: Clock::paced(options.pace) }
    }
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

    fn take(&mut self, at: Time, events: &mut Vec<Event>) -> Result<(), WireError> {
        self.railway.advance(at, events);
        Ok(())
    }

    fn follow(&mut self, engine: &Engine, reports: &[(Time, Report)]) {
        self.railway.follow(engine, reports);
    }

    fn news(&mut self, tell: &mut dyn FnMut(News)) {
        self.railway.happenings().for_each(|(at, happening)| tell(News::Simulated(at, happening)));
    }

    fn act(&mut self, action: &Action, _: Time) -> Result<(), String> {
        self.railway.act(action)
    }

    fn railway(&self) -> Option<&Railway> {
        Some(&self.railway)
    }

    /// After a trial the railway stays as the trial left it, to be looked at.
    fn stage(&mut self, case: Option<&Case>, _: Time) -> Result<(), WireError> {
        if let Some(case) = case {
            self.railway.start_afresh(case.seed);
            if case.timetable {
                self.railway.start_timetable();
            }
        }
        Ok(())
    }
}
