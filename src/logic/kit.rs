//! What nearly every kind of block needs, for `use super::kit::*`.

pub use serde::{Deserialize, Serialize};
pub use serde_json::{Value, json};

pub use super::context::{Context, Detail, Key, Moment, Phase, Timer};
pub use super::gates::{Bit, Gates, Needs, Running};
pub use super::kind::{
    About, Answer, Card, Kind, Measure, Metric, Nature, Promise, Reading, Start, Tone, Verb, Wrong,
};
pub use super::ports::{Ports, Role, port};
pub(super) use super::reason::reasons;
pub use super::reason::{self, Reason};
pub use crate::condition::Condition;
pub use crate::signal::{Family, InputId, Sense, SignalId, Signals};
pub use crate::text::field::{Field, Origin, Read, Table};
pub use crate::text::source::Mistake;
pub use crate::units::{Span, Time};
