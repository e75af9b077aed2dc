//! `relays` and `never`.

use crate::condition::Condition;
use crate::signal::{Family, Sense, SignalId, Signals};
use crate::text::field::{Field, Origin, Read};
use crate::units::Span;

pub const RELAY: Family = Family { noun: "relay", signals: &[("", Sense::Neutral)] };
pub const NEVER: Family = Family { noun: "never condition", signals: &[] };

#[derive(Debug)]
pub struct Relay {
    pub name: String,
    pub origin: Origin,
    pub signal: SignalId,
    pub when: Condition,
    pub pick: Span,
    pub drop: Span,
}

#[derive(Debug)]
pub struct Never {
    pub name: String,
    pub when: Condition,
}

impl Relay {
    pub fn read(field: &Field, signals: &Signals) -> Read<Self> {
        let table = field.table(&["when", "pick", "drop"])?;
        let [signal] = signals.of(field.key, &RELAY);
        Ok(Self {
            name: field.key.into(),
            origin: field.origin.clone(),
            signal,
            when: signals.condition(table.need("when")?)?,
            pick: table.or("pick", Span::ZERO, Field::quantity)?,
            drop: table.or("drop", Span::ZERO, Field::quantity)?,
        })
    }
}

impl Never {
    pub fn read(field: &Field, signals: &Signals) -> Read<Self> {
        Ok(Self { name: field.key.into(), when: signals.condition(field)? })
    }
}
