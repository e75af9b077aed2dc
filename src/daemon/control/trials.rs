//! A trial on the daemon's own bench. It runs on the control thread, so its timing crosses no network.

use std::sync::Arc;

use tokio::sync::mpsc;

use super::{Control, MOST_INSTANTS_AT_ONCE};
use crate::action::Action;
use crate::backend::interface::WireError;
use crate::daemon::bench::Bench;
use crate::daemon::level::Level;
use crate::engine::Event;
use crate::logic::{Reason, reason};
use crate::remote::{TrialNews, TrialOrder};
use crate::sim::Railway;
use crate::trial::{Case, Next, Progress, Runner, Stage};
use crate::units::{Span, Time};

/// Such a trial would keep the control thread from the pins, and from the emergency stop.
pub const TOO_FAST: &str =
    "the bench cannot keep up with it; lengthen its times, or run it without --bench";

pub struct Hosted {
    case: Arc<Case>,
    client: mpsc::Sender<TrialNews>,
    with_trace: bool,
    /// When the stimuli will have settled, and the trial can begin.
    begins: Time,
    runner: Option<Runner>,
    told: Option<(usize, u32, bool)>,
}

impl Hosted {
    pub fn deadline(&self) -> Option<Time> {
        self.runner.as_ref().map_or(Some(self.begins), Runner::deadline)
    }

    pub fn runner(&mut self) -> Option<&mut Runner> {
        self.runner.as_mut()
    }

    pub fn progress(&self) -> Option<Progress> {
        self.runner.as_ref().map(Runner::progress)
    }
}

struct OnBench<'a>(&'a mut dyn Bench, Time);

impl Stage for OnBench<'_> {
    fn act(&mut self, action: &Action) -> Result<(), String> {
        self.0.act(action, self.1)
    }

    fn has_trains_running(&self) -> bool {
        self.0.railway().is_some_and(Railway::has_trains_running)
    }
}

impl Control {
    /// The inner error says why it is refused.
    pub(super) fn order_trial(
        &mut self,
        order: TrialOrder,
    ) -> Result<Result<(), String>, WireError> {
        let rig = Arc::clone(self.engine.rig());
        match order {
            TrialOrder::Begin { .. } if self.trial.is_some() => {
                return Ok(Err("another trial is running".into()));
            }
            TrialOrder::Begin { .. } if self.is_real() && !rig.trials.on_hardware => {
                return Ok(Err(
                    "trials on hardware are off; add `trials: {on_hardware: true}` to the rig"
                        .into(),
                ));
            }
            TrialOrder::Begin { .. } if let Some(reason) = self.fault_that_no_trial_lifts() => {
                return Ok(Err(format!("the rig is in the safe state: {}", reason.describe(&rig))));
            }
            TrialOrder::Begin { case, with_trace, client } => {
                let debounce =
                    rig.inputs.iter().map(|input| input.debounce).max().unwrap_or_default();
                let settling =
                    if self.is_real() { rig.trials.stimulus_delay + debounce } else { Span::ZERO };
                self.bench.stage(Some(&case), self.engine.now())?;
                self.ports.services.log.write(
                    Level::Info,
                    Some(self.engine.now()),
                    format!("trial begins: {} {}", case.trial, case.label),
                );
                self.trial = Some(Hosted {
                    case,
                    client,
                    with_trace,
                    begins: self.engine.now() + settling,
                    runner: None,
                    told: None,
                });
            }
            TrialOrder::Continue
                if self.trial.as_mut().and_then(Hosted::runner).is_some_and(Runner::confirm) => {}
            TrialOrder::Continue => return Ok(Err("no trial is waiting for a person".into())),
            TrialOrder::Abort if self.trial.is_none() => {
                return Ok(Err("no trial is running".into()));
            }
            TrialOrder::Abort => self.abort_trial("it was aborted")?,
        }
        self.attend_to_trial().map(Ok)
    }

    /// A trial restarts the logic, which must not acknowledge a real bench's fault unseen.
    fn fault_that_no_trial_lifts(&self) -> Option<Reason> {
        self.engine
            .safe_state()
            .filter(|&reason| self.is_real() || reason == reason::EMERGENCY_STOP)
    }

    pub(super) fn abort_trial(&mut self, why: &str) -> Result<(), WireError> {
        let Some(trial) = self.trial.take() else { return Ok(()) };
        let bench = self.bench_word();
        let mut runner =
            trial.runner.unwrap_or_else(|| Runner::new(trial.case, &self.engine, bench, false));
        runner.abort(self.engine.now(), why);
        self.end_trial(runner, &trial.client)
    }

    fn bench_word(&self) -> &'static str {
        if self.is_real() { "real" } else { "simulated" }
    }

    fn end_trial(
        &mut self,
        runner: Runner,
        client: &mpsc::Sender<TrialNews>,
    ) -> Result<(), WireError> {
        self.bench.stage(None, self.engine.now())?;
        let (outcome, services) = (runner.finish(&self.engine), &self.ports.services);
        let verdict = outcome
            .failures
            .first()
            .map_or("passed".into(), |failure| format!("failed ({})", failure.seen));
        let level = if outcome.failures.is_empty() { Level::Info } else { Level::Warning };
        services.log.write(
            level,
            Some(self.engine.now()),
            format!("trial {verdict}: {}", outcome.title()),
        );
        services.metrics.trials.end(&outcome);
        let _ = client.try_send(TrialNews::Outcome(Box::new(outcome)));
        Ok(())
    }

    /// Called after every instant.
    pub(super) fn attend_to_trial(&mut self) -> Result<(), WireError> {
        let Some(trial) = &self.trial else { return Ok(()) };
        if trial.client.is_closed() {
            return self.abort_trial("its client went away");
        }
        let steps = trial.case.steps.len();
        if trial.runner.is_none() && self.engine.now() >= trial.begins {
            if self.fault_that_no_trial_lifts().is_some() {
                return self.abort_trial("the rig went to the safe state as it began");
            }
            let (case, with_trace) = (Arc::clone(&trial.case), trial.with_trace);
            self.instant(
                self.engine.now(),
                Some(Event::Restart { assume_empty: case.assume_empty }),
            )?;
            self.pass_on_news();
            self.ports.services.metrics.trials.begin(&case.trial);
            let runner = Some(Runner::new(case, &self.engine, self.bench_word(), with_trace));
            self.trial = self.trial.take().map(|trial| Hosted { runner, ..trial });
        }
        for _ in 0..MOST_INSTANTS_AT_ONCE + steps {
            self.pass_on_news();
            let Some(Hosted { runner: Some(runner), client, told, .. }) = &mut self.trial else {
                return Ok(());
            };
            match runner.poll(&self.engine, &mut OnBench(&mut *self.bench, self.engine.now())) {
                Next::Instant(event) => self.instant(self.engine.now(), event)?,
                Next::Wait => {
                    // One place is kept for the outcome.
                    if *told != Some(runner.position()) && client.capacity() > 1 {
                        self.ports
                            .services
                            .metrics
                            .trials
                            .step
                            .set(told.insert(runner.position()).0 as i64);
                        let _ = client.try_send(TrialNews::Progress(runner.progress()));
                    }
                    return Ok(());
                }
                Next::Done => {
                    let Some(Hosted { runner: Some(runner), client, .. }) = self.trial.take()
                    else {
                        return Ok(());
                    };
                    return self.end_trial(runner, &client);
                }
            }
        }
        self.abort_trial(TOO_FAST)
    }
}
