//! Every signal's value and reason, and what an instant has changed of them.

use educe::Educe;
use serde::{Deserialize, Serialize};

use super::Report;
use crate::logic::Reason;
use crate::signal::SignalId;

#[derive(Educe, Debug, Serialize, Deserialize)]
#[educe(Clone)]
pub struct Signals {
    pub values: Vec<i64>,
    /// Each with whether its signal is in `touched`.
    reasons: Vec<(Reason, bool)>,
    /// The signals set in this instant, with what they were before it.
    touched: Vec<(SignalId, i64, Reason)>,
    first_internal: SignalId,
}

impl Signals {
    pub fn new(values: Vec<i64>, first_internal: SignalId) -> Self {
        let count = values.len();
        Self {
            values,
            reasons: vec![(Reason::NONE, false); count],
            touched: Vec::with_capacity(count),
            first_internal,
        }
    }

    pub fn reason(&self, signal: SignalId) -> Reason {
        self.reasons[signal.index()].0
    }

    #[inline(always)]
    pub fn is(&self, signal: SignalId, value: i64, reason: Reason) -> bool {
        self.values[signal.index()] == value && self.reason(signal) == reason
    }

    /// Returns whether its readers must look again. An internal signal also carries its reason to them.
    #[inline(always)]
    pub fn set(&mut self, signal: SignalId, value: i64, reason: Reason) -> bool {
        let old_value = std::mem::replace(&mut self.values[signal.index()], value);
        let (old_reason, was_touched) =
            std::mem::replace(&mut self.reasons[signal.index()], (reason, true));
        if signal >= self.first_internal {
            return (old_value, old_reason) != (value, reason);
        }
        if !was_touched {
            self.touched.push((signal, old_value, old_reason));
        }
        old_value != value
    }

    /// Has the next `publish` report whatever differs from `old`.
    pub fn tell_changes_from(&mut self, old: &Self) {
        self.touched = (0..self.first_internal.0)
            .map(SignalId)
            .map(|signal| (signal, old.values[signal.index()], old.reason(signal)))
            .collect();
        self.reasons.iter_mut().for_each(|(_, is_touched)| *is_touched = true);
    }

    /// What changed and changed back is no change.
    #[inline(always)]
    pub fn publish(&mut self, mut report: impl FnMut(Report)) {
        if self.touched.is_empty() {
            return;
        }
        self.touched.sort_unstable_by_key(|touched| touched.0);
        for &(signal, old_value, old_reason) in &self.touched {
            let (reason, is_touched) = &mut self.reasons[signal.index()];
            *is_touched = false;
            let (value, reason) = (self.values[signal.index()], *reason);
            if value != old_value {
                report(Report::Change { signal, value, reason });
            } else if reason != old_reason {
                report(Report::NewReason { signal, value, reason });
            }
        }
        self.touched.clear();
    }
}
