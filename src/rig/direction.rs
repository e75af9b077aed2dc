//! `directions`: the direction of travel.

use crate::signal::{Family, InputId, Sense, SignalId, Signals};
use crate::text::field::{Field, Read};
use crate::units::Span;
use crate::wiring::Input;

pub const DIRECTION: Family = Family {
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
    /// A longer burst on either side is noise.
    pub longest_bounce: Span,
    pub normal: SignalId,
    pub reverse: SignalId,
    pub conflict: SignalId,
}

impl Direction {
    pub fn read(field: &Field, signals: &Signals, inputs: &[Input]) -> Read<Self> {
        let table = field.table(&["a", "b", "settle"])?;
        let [normal, reverse, conflict] = signals.of(field.key, &DIRECTION);
        let sides = signals.distinct_inputs(&table, ["a", "b"])?;
        let [a, b] = sides.map(|side| inputs[side.index()].longest_bounce());
        Ok(Self {
            name: field.key.into(),
            sides,
            longest_bounce: a.max(b),
            settle: table.or("settle", Span::millis(200), Field::quantity)?,
            normal,
            reverse,
            conflict,
        })
    }
}
