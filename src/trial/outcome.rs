//! What a case came to, and the evidence. Times are seconds from its start.

use serde::{Deserialize, Serialize};

use crate::units::{Span, Time};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Outcome {
    pub trial: String,
    pub case: String,
    pub rig: String,
    /// `virtual`, `simulated` or `real`.
    pub bench: String,
    pub seed: u64,
    pub seconds: f64,
    pub failures: Vec<Failure>,
    /// When each step began.
    pub steps: Vec<Line>,
    pub measurements: Vec<Measurement>,
    pub differences: Vec<Difference>,
    pub hazards: Vec<Line>,
    /// On real pins: each edge of a stimulus.
    pub edges: Vec<PlayedEdge>,
    /// What the trial left unfinished.
    pub notes: Vec<String>,
    pub log: Vec<Line>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace: Option<Trace>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Line {
    pub time: f64,
    pub text: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Failure {
    pub time: f64,
    /// From 1.
    pub step: usize,
    pub expected: String,
    pub seen: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Measurement {
    pub name: String,
    pub seconds: f64,
    pub at_least: Option<f64>,
    pub at_most: Option<f64>,
    pub passed: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Difference {
    pub input: String,
    pub follows: String,
    pub time: f64,
    pub seconds: f64,
    /// The outside device let trains move, and treadle did not.
    pub is_unsafe: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PlayedEdge {
    pub time: f64,
    pub input: String,
    pub late: f64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Trace {
    /// Each one's name, whether it is a number, and its value at the start.
    pub signals: Vec<(String, bool, i64)>,
    /// Each one's time, signal and value.
    pub changes: Vec<(Time, u32, i64)>,
    /// There were more changes than are kept.
    pub is_cut: bool,
}

pub fn span(seconds: f64) -> Span {
    Span::from_secs(seconds)
}

impl Outcome {
    pub fn has_passed(&self) -> bool {
        self.failures.is_empty()
    }

    pub fn title(&self) -> String {
        if self.case.is_empty() {
            self.trial.clone()
        } else {
            format!("{} [{}]", self.trial, self.case)
        }
    }

    pub fn describe_failure(&self, failure: &Failure) -> String {
        let step = self.steps.get(failure.step.wrapping_sub(1)).map_or("", |step| &step.text);
        let Failure { time, step: number, expected, seen } = failure;
        format!(
            "at {time:.6} s, in step {number} ({step})\n  expected: {expected}\n  seen:     {seen}"
        )
    }

    /// What was measured and noted, a line for each.
    pub fn findings(&self) -> Vec<String> {
        let played = (!self.edges.is_empty()).then(|| {
            format!(
                "{} edges were played; late by {}",
                self.edges.len(),
                spread(self.edges.iter().map(|edge| edge.late))
            )
        });
        let measured =
            self.measurements.chunk_by(|a, b| a.name == b.name).map(|alike| match alike {
                [one] => format!("{}: {} ({})", one.name, span(one.seconds), one.limits()),
                _ => format!(
                    "{}, {} times: {} ({})",
                    alike[0].name,
                    alike.len(),
                    spread(alike.iter().map(|one| one.seconds)),
                    alike[0].limits()
                ),
            });
        measured
            .chain(self.differences.iter().map(Difference::describe))
            .chain(played)
            .chain(self.notes.iter().map(|note| format!("note: {note}")))
            .collect()
    }
}

/// There is at least one.
fn spread(seconds: impl Iterator<Item = f64>) -> String {
    let mut sorted: Vec<_> = seconds.map(span).collect();
    sorted.sort();
    let [median, high, worst] = [50, 99, 100].map(|share| sorted[(sorted.len() - 1) * share / 100]);
    format!("{median} at the median, {high} at the 99th percentile, {worst} at worst")
}

impl Measurement {
    pub fn limits(&self) -> String {
        match (self.at_least.map(span), self.at_most.map(span)) {
            (Some(least), Some(most)) => format!("{least} to {most}"),
            (Some(least), None) => format!("at least {least}"),
            (None, Some(most)) => format!("at most {most}"),
            (None, None) => "no limits".into(),
        }
    }
}

impl Difference {
    pub fn describe(&self) -> String {
        let Self { input, follows, time, seconds, is_unsafe } = self;
        let side = if *is_unsafe { "UNSAFE" } else { "safe" };
        format!(
            "{input} differed from {follows} at {time:.3} s for {}, on the {side} side",
            span(*seconds)
        )
    }
}
