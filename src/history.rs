//! The last lines of the log, for a panel that has just been opened.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use serde_json::{Value, json};

use crate::units::Time;

const KEPT: usize = 200;

#[derive(Default)]
pub struct History(Mutex<Lines>);

#[derive(Default)]
struct Lines {
    added: u64,
    kept: VecDeque<(Option<Time>, String)>,
}

impl History {
    pub fn add(&self, at: Option<Time>, text: &str) {
        let mut lines = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if lines.kept.len() == KEPT {
            lines.kept.pop_front();
        }
        lines.kept.push_back((at, text.into()));
        lines.added += 1;
    }

    pub fn added(&self) -> u64 {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).added
    }

    /// Those of the lines with these numbers that are still kept.
    pub fn lines(&self, numbers: std::ops::Range<u64>) -> Vec<Value> {
        let lines = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let numbered = (lines.added - lines.kept.len() as u64..).zip(&lines.kept);
        let wanted = numbered.filter(|(number, _)| numbers.contains(number));
        wanted.map(|(_, (at, text))| json!({"time": at.map(Time::as_secs), "text": text})).collect()
    }
}
