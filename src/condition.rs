//! Signals joined by `and`, `or`, `not` and comparisons.

mod parse;

use std::cmp::Ordering;

#[cfg(test)]
pub use parse::parse;

use crate::signal::{SignalId, Signals};
use crate::text::field::{Field, Read, Table};

#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    Always(bool),
    Flag(SignalId),
    Compare(Term, Comparison, Term),
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Term {
    Signal(SignalId),
    Number(f64),
}

/// The orderings that satisfy a comparison.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Comparison(&'static [Ordering]);

/// Stands in for a condition that has a mistake. It equals no condition, not even itself, and
/// `decide` has no answer for it, so no later check can find fault with it.
const UNREAD: Condition =
    Condition::Compare(Term::Number(f64::NAN), Comparison(&[]), Term::Number(f64::NAN));

impl Signals {
    pub fn condition(&self, field: &Field) -> Read<Condition> {
        let text = field.text()?;
        let (parsed, unknown) = parse::with_unknown_names(text, self);
        for name in unknown.iter().filter(|name| !field.is_excused(name)) {
            field.report(self.unknown(field, name))?;
        }
        let is_malformed_name = |word: &str| {
            let owner = word.split('.').next().unwrap_or(word);
            field.is_excused(owner) && self.is_declared(owner)
        };
        match (parsed, unknown.first()) {
            (Ok(condition), None) => Ok(condition),
            (Err(message), None) if !text.split([' ', '(', ')']).any(is_malformed_name) => {
                field.stand_in(field.mistake(message), UNREAD)
            }
            // After an unknown name, what is out of place may be the rest of that name.
            _ => Ok(field.quiet_stand_in(UNREAD)),
        }
    }

    pub fn optional(&self, table: &Table, key: &str) -> Read<Option<Condition>> {
        table.maybe(key, |field| self.condition(field))
    }
}

impl Term {
    fn value(self, of: &impl Fn(SignalId) -> Option<i64>) -> Option<f64> {
        match self {
            Self::Signal(signal) => of(signal).map(|value| value as f64),
            Self::Number(number) => Some(number),
        }
    }
}

impl Condition {
    pub fn holds(&self, values: &[i64]) -> bool {
        match self {
            Self::Flag(signal) => values[signal.index()] != 0,
            Self::Not(inner) => !inner.holds(values),
            Self::All(parts) => parts.iter().all(|part| part.holds(values)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(values)),
            Self::Always(value) => *value,
            Self::Compare(..) => self.decide(&|signal| Some(values[signal.index()])) == Some(true),
        }
    }

    /// The answer where only some signals are known, or `None` if it depends on the others.
    pub fn decide(&self, known: &impl Fn(SignalId) -> Option<i64>) -> Option<bool> {
        let combine = |parts: &[Self], decisive: bool| {
            let mut answer = Some(!decisive);
            for part in parts {
                match part.decide(known) {
                    Some(value) if value == decisive => return Some(decisive),
                    Some(_) => {}
                    None => answer = None,
                }
            }
            answer
        };
        match self {
            Self::Always(value) => Some(*value),
            Self::Flag(signal) => known(*signal).map(|value| value != 0),
            Self::Compare(left, comparison, right) => {
                let ordering = left.value(known)?.partial_cmp(&right.value(known)?)?;
                Some(comparison.0.contains(&ordering))
            }
            Self::Not(inner) => inner.decide(known).map(|value| !value),
            Self::All(parts) => combine(parts, false),
            Self::Any(parts) => combine(parts, true),
        }
    }

    /// As a rig file could write it.
    pub fn words(&self, signals: &Signals) -> String {
        let term = |term: Term| match term {
            Term::Signal(signal) => signals[signal].name.clone(),
            Term::Number(number) => number.to_string(),
        };
        let joined = |parts: &[Self], word| {
            parts
                .iter()
                .map(|part| format!("({})", part.words(signals)))
                .collect::<Vec<_>>()
                .join(word)
        };
        match self {
            Self::Always(value) => value.to_string(),
            Self::Flag(signal) => signals[*signal].name.clone(),
            Self::Compare(left, how, right) => {
                format!("{} {} {}", term(*left), how.symbol(), term(*right))
            }
            Self::Not(inner) => format!("not ({})", inner.words(signals)),
            Self::All(parts) => joined(parts, " and "),
            Self::Any(parts) => joined(parts, " or "),
        }
    }

    /// The comparisons in it.
    pub fn comparisons(&self) -> Vec<&Self> {
        match self {
            Self::Always(_) | Self::Flag(_) => Vec::new(),
            Self::Compare(..) => vec![self],
            Self::Not(inner) => inner.comparisons(),
            Self::All(parts) | Self::Any(parts) => {
                parts.iter().flat_map(Self::comparisons).collect()
            }
        }
    }

    /// If it compares a signal with a number: the two.
    pub fn against_a_number(&self) -> Option<(SignalId, f64)> {
        match *self {
            Self::Compare(Term::Signal(signal), _, Term::Number(number))
            | Self::Compare(Term::Number(number), _, Term::Signal(signal)) => {
                Some((signal, number))
            }
            _ => None,
        }
    }

    pub fn renumber(&mut self, new: &impl Fn(SignalId) -> SignalId) {
        match self {
            Self::Always(_) => {}
            Self::Flag(signal) => *signal = new(*signal),
            Self::Compare(left, _, right) => {
                for term in [left, right] {
                    if let Term::Signal(signal) = term {
                        *signal = new(*signal);
                    }
                }
            }
            Self::Not(inner) => inner.renumber(new),
            Self::All(parts) | Self::Any(parts) => {
                parts.iter_mut().for_each(|part| part.renumber(new))
            }
        }
    }

    /// Each signal that is read, once.
    pub fn signals(&self) -> Vec<SignalId> {
        let mut signals = match self {
            Self::Always(_) => Vec::new(),
            Self::Flag(signal) => vec![*signal],
            Self::Compare(left, _, right) => [left, right]
                .into_iter()
                .filter_map(
                    |term| if let Term::Signal(signal) = term { Some(*signal) } else { None },
                )
                .collect(),
            Self::Not(inner) => inner.signals(),
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::signals).collect(),
        };
        signals.sort_unstable();
        signals.dedup();
        signals
    }
}
