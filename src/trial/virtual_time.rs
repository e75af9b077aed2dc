//! Runs a case on the simulated railway, as fast as it will go.

use std::sync::Arc;

use super::{Case, Next, Outcome, Runner, Stage};
use crate::rig::Rig;
use crate::rig::action::Action;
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

/// `look` is called now and then in a long run, with the step and the time.
pub fn run_virtually(
    rig: &Arc<Rig>,
    case: Case,
    with_trace: bool,
    look: &mut dyn FnMut(usize, Time),
) -> Outcome {
    let mut run = VirtualRun::new(Arc::clone(rig), case.seed, case.assume_empty);
    if case.timetable {
        run.railway.start_timetable();
    }
    let mut runner = Runner::new(Arc::new(case), &run.engine, "virtual", with_trace);
    for instants in (1..=INSTANTS_BETWEEN_LOOKS).cycle() {
        run.railway.happenings().for_each(|(at, happening)| runner.happening(at, &happening));
        let now = run.engine.now();
        match runner.poll(&run.engine, &mut run.railway) {
            Next::Done => break,
            Next::Instant(event) => {
                run.instant(now, event, &mut |at, report| runner.report(at, report))
            }
            Next::Wait => {
                _ = run.step(runner.deadline().unwrap_or(now), &mut |at, report| {
                    runner.report(at, report)
                })
            }
        }
        if instants == INSTANTS_BETWEEN_LOOKS {
            look(runner.position().0, now);
        }
    }
    runner.finish(&run.engine)
}
