//! What a recording gives, whatever its format.

use crate::signal::InputId;
use crate::text::source::BadInput;
use crate::units::Time;

/// What a recording's channel feeds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Channel {
    Wire(InputId),
    Tone,
}

/// A channel's value from some time on: a level, or hertz. It may be the value that it had already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sample {
    pub at: Time,
    pub channel: Channel,
    /// `None` while the recording does not know it.
    pub value: Option<u32>,
}

pub trait Recording {
    /// Samples come in order of time. Those at zero are the levels at the start.
    fn next_sample(&mut self) -> Result<Option<Sample>, BadInput>;

    /// What the user should know of how it was read.
    fn notes(&self) -> Vec<String>;
}
