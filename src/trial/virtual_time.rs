//! Runs a case on the simulated railway, as fast as it will go.

use std::sync::Arc;

use super::{Case, Next, Outcome, Runner, Stage};
use crate::action::Action;
use crate::rig::Rig;
use crate::sim::{Railway, VirtualRun};
use crate::units::Time;

const INSTANTS_BETWEEN_LOOKS: u32 = 1 << 14;

impl Stage for Railway {
    fn act(&mut self, action: &Action) -> Result<(), String> {
        Self::act(self, action)
    }

    fn has_trains_running(&self) -> bool {
        Self::has_trains_running(self)
    }
}

/// A case part way through. A copy goes on just as the original would.
#[derive(Clone)]
pub struct VirtualCase {
    run: VirtualRun,
    pub runner: Runner,
    /// What the runner has asked for, until that is done.
    next: Option<Next>,
}

impl VirtualCase {
    pub fn new(rig: &Arc<Rig>, case: Case, with_trace: bool) -> Self {
        let mut run = VirtualRun::new(Arc::clone(rig), case.seed, case.assume_empty);
        if case.timetable {
            run.railway.start_timetable();
        }
        let runner = Runner::new(Arc::new(case), &run.engine, "virtual", with_trace);
        Self { run, runner, next: None }
    }

    fn next(&mut self) -> Next {
        let Self { run, runner, next } = self;
        *next.get_or_insert_with(|| {
            run.railway.happenings().for_each(|(at, happening)| runner.happening(at, &happening));
            runner.poll(&run.engine, &mut run.railway)
        })
    }

    /// Runs one instant. Returns false, and runs none, once the case is over.
    pub fn step(&mut self) -> bool {
        let (next, now) = (self.next(), self.run.engine.now());
        let Self { run, runner, .. } = self;
        match next {
            Next::Done => return false,
            Next::Instant(event) => {
                run.instant(now, event, &mut |at, report| runner.report(at, report))
            }
            Next::Wait => {
                _ = run.step(runner.deadline().unwrap_or(now), &mut |at, report| {
                    runner.report(at, report)
                })
            }
        }
        self.next = None;
        true
    }

    /// Runs every instant that comes before `limit`.
    pub fn run_up_to(&mut self, limit: Time) {
        while self.run.engine.now() < limit {
            let is_waiting = matches!(self.next(), Next::Wait);
            let mut due = self.run.next_event().into_iter().chain(self.runner.deadline());
            if (is_waiting && due.all(|due| due >= limit)) || !self.step() {
                return;
            }
        }
    }

    pub fn finish(self) -> Outcome {
        self.runner.finish(&self.run.engine)
    }
}

/// `look` is called now and then in a long run, with the step and the time.
pub fn run_virtually(
    rig: &Arc<Rig>,
    case: Case,
    with_trace: bool,
    look: &mut dyn FnMut(usize, Time),
) -> Outcome {
    let mut case = VirtualCase::new(rig, case, with_trace);
    for instants in (1..=INSTANTS_BETWEEN_LOOKS).cycle() {
        if !case.step() {
            break;
        }
        if instants == INSTANTS_BETWEEN_LOOKS {
            look(case.runner.position().0, case.run.engine.now());
        }
    }
    case.finish()
}
