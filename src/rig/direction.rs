//! `directions`: the direction of travel.

use super::field::{Field, Read};
use super::signal::{InputId, Kind, Sense, SignalId, Signals};
use crate::units::Span;

pub const DIRECTION: Kind = Kind {
    noun: "direction",
    signals: &[
        ("normal", Sense::Neutral),
        ("reverse", Sense::Neutral),
        ("conflict", Sense::Restrictive),
    ],
};

#[derive(Debug)]
pub struct Direction {
    pub name: String,
    /// A and B.
    pub sides: [InputId; 2],
    pub settle: Span,
    pub normal: SignalId,
    pub reverse: SignalId,
    pub conflict: SignalId,
}

impl Direction {
    pub fn read(field: &Field, signals: &Signals) -> Read<Self> {
        let table = field.table(&["a", "b", "settle"])?;
        let [normal, reverse, conflict] = signals.of(field.key, &DIRECTION);
        Ok(Self {
            name: field.key.into(),
            sides: signals.distinct_inputs(&table, ["a", "b"])?,
            settle: table.or("settle", Span::millis(200), Field::quantity)?,
            normal,
            reverse,
            conflict,
        })
    }
}
