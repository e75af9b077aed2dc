//! The metrics of trials. Their names come from clients, so only so many become labels.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use prometheus::{Gauge, GaugeVec, IntCounter, IntCounterVec, IntGauge, IntGaugeVec};

use super::families::Families;
use crate::trial::{Measurement, Outcome};

const MOST_TRIALS: usize = 50;
const MOST_MEASUREMENTS: usize = 100;
const LONGEST_LABEL: usize = 80;
const OTHER: &str = "(other)";
const RESULTS: [&str; 2] = ["failed", "passed"];

pub struct TrialSeries {
    running: IntGauge,
    pub step: IntGauge,
    started: Gauge,
    all_results: [IntCounter; 2],
    results: IntCounterVec,
    active: IntGaugeVec,
    last_passed: IntGaugeVec,
    durations: GaugeVec,
    measured: GaugeVec,
    limits: GaugeVec,
    /// Only the control thread locks these.
    trials: Mutex<BTreeSet<String>>,
    measurements: Mutex<BTreeSet<String>>,
}

/// Whether `key` is known, or there is still room for it.
fn admit(known: &Mutex<BTreeSet<String>>, key: &str, most: usize) -> bool {
    let mut known = known.lock().unwrap_or_else(PoisonError::into_inner);
    known.contains(key) || (known.len() < most && known.insert(key.into()))
}

fn short(name: &str) -> String {
    name.chars().take(LONGEST_LABEL).collect()
}

impl TrialSeries {
    pub fn new(new: &Families) -> Self {
        let all_results =
            new.counters("trials_total", "Cases of trials that have ended.", &["result"]);
        Self {
            running: new.gauge("trial_running", "1 while a trial runs."),
            step: new
                .gauge("trial_step", "The step that the trial is at, from 1; 0 with no trial."),
            started: new
                .real_gauges(
                    "trial_start_time_seconds",
                    "When the last trial began, as Unix time.",
                    &[],
                )
                .with_label_values::<&str>(&[]),
            all_results: RESULTS.map(|result| all_results.with_label_values(&[result])),
            results: new.counters(
                "trial_results_total",
                "Cases of one trial that have ended.",
                &["trial", "result"],
            ),
            active: new.gauges("trial_active", "1 while this trial runs.", &["trial"]),
            last_passed: new.gauges(
                "trial_last_passed",
                "1 if this trial's last case passed.",
                &["trial"],
            ),
            durations: new.real_gauges(
                "trial_duration_seconds",
                "How long this trial's last case took.",
                &["trial"],
            ),
            measured: new.real_gauges(
                "trial_measured_seconds",
                "The last value of a measurement.",
                &["trial", "measurement"],
            ),
            limits: new.real_gauges(
                "trial_required_seconds",
                "The limits of a measurement.",
                &["trial", "measurement", "bound"],
            ),
            trials: Mutex::default(),
            measurements: Mutex::default(),
        }
    }

    fn label(&self, trial: &str) -> String {
        Some(short(trial))
            .filter(|name| admit(&self.trials, name, MOST_TRIALS))
            .unwrap_or(OTHER.into())
    }

    pub fn begin(&self, trial: &str) {
        let trial = self.label(trial);
        self.running.set(1);
        self.started.set(jiff::Timestamp::now().as_millisecond() as f64 / 1e3);
        self.active.with_label_values(&[&trial]).set(1);
        RESULTS.iter().for_each(|result| _ = self.results.with_label_values(&[&trial, *result]));
    }

    pub fn end(&self, outcome: &Outcome) {
        let (trial, passed) = (self.label(&outcome.trial), outcome.has_passed());
        self.running.set(0);
        self.step.set(0);
        self.all_results[usize::from(passed)].inc();
        self.results.with_label_values(&[&trial, RESULTS[usize::from(passed)]]).inc();
        self.active.with_label_values(&[&trial]).set(0);
        self.last_passed.with_label_values(&[&trial]).set(passed.into());
        self.durations.with_label_values(&[&trial]).set(outcome.seconds);
        for Measurement { name, seconds, at_least, at_most, .. } in &outcome.measurements {
            let name = short(name);
            if admit(&self.measurements, &format!("{trial}\n{name}"), MOST_MEASUREMENTS) {
                self.measured.with_label_values(&[&trial, &name]).set(*seconds);
                for (bound, limit) in [("at_least", at_least), ("at_most", at_most)] {
                    let labels = [&*trial, &name, bound];
                    match *limit {
                        Some(limit) => self.limits.with_label_values(&labels).set(limit),
                        // An earlier version of the trial may have had one.
                        None => drop(self.limits.remove_label_values(&labels)),
                    }
                }
            }
        }
    }
}
