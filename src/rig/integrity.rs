//! `tails` and `receivers`: train integrity.

use crate::condition::Condition;
use crate::signal::{Family, Sense, SignalId, Signals};
use crate::text::field::{Field, Origin, Read};
use crate::units::{Frequency, Share, Span};

pub const TAIL: Family = Family {
    noun: "tail",
    signals: &[("holding", Sense::Neutral), ("sending", Sense::Permissive)],
};

pub const RECEIVER: Family = Family {
    noun: "receiver",
    signals: &[("intact", Sense::Permissive), ("alarm", Sense::Restrictive)],
};

#[derive(Debug)]
pub struct Tail {
    pub name: String,
    pub key: Condition,
    /// The current relays A and B.
    pub sense: [Condition; 2],
    pub holding: SignalId,
    pub sending: SignalId,
}

#[derive(Debug)]
pub struct Receiver {
    pub name: String,
    pub origin: Origin,
    pub measured: SignalId,
    pub tone: Frequency,
    pub tolerance: Share,
    pub timeout: Span,
    pub acknowledge: Option<Condition>,
    pub intact: SignalId,
    pub alarm: SignalId,
}

impl Tail {
    pub fn read(field: &Field, signals: &Signals) -> Read<Self> {
        let table = field.table(&["key", "sense"])?;
        let [a, b] = table.need("sense")?.pair("a, b")?;
        let sense = [signals.condition(&a)?, signals.condition(&b)?];
        if sense[0] == sense[1] {
            return Err(b
                .mistake("A and B are the same")
                .cure("give each side its own current relay"));
        }
        let [holding, sending] = signals.of(field.key, &TAIL);
        Ok(Self {
            name: field.key.into(),
            key: signals.condition(table.need("key")?)?,
            sense,
            holding,
            sending,
        })
    }
}

impl Receiver {
    pub fn read(field: &Field, signals: &Signals) -> Read<Self> {
        let table = field.table(&["measured", "tone", "tolerance", "timeout", "acknowledge"])?;
        let [intact, alarm] = signals.of(field.key, &RECEIVER);
        Ok(Self {
            name: field.key.into(),
            origin: field.origin.clone(),
            measured: signals.number(table.need("measured")?)?,
            tone: table.need("tone")?.between(Frequency(1.0), Frequency(1e6))?,
            // At 100% silence would pass for the tone.
            tolerance: table
                .or("tolerance", Share(0.05), |share| share.between(Share(0.0), Share(0.5)))?,
            timeout: table.or("timeout", Span::millis(300), Field::positive)?,
            acknowledge: signals.optional(&table, "acknowledge")?,
            intact,
            alarm,
        })
    }

    /// The lowest and the highest tone that it accepts.
    pub fn band(&self) -> [Frequency; 2] {
        [-1.0, 1.0].map(|side| Frequency(self.tone.0 * (1.0 + side * self.tolerance.0)))
    }

    pub fn accepts(&self, hertz: i64) -> bool {
        (hertz as f64 - self.tone.0).abs() <= self.tone.0 * self.tolerance.0 + 1e-9
    }
}
