//! Recordings of a bench, and running them through the engine again.

mod channels;
mod csv_reader;
mod csv_writer;
pub mod journal;
mod replay;
mod vcd;

pub use channels::Channels;
pub use csv_reader::CsvReader;
pub use csv_writer::CsvWriter;
pub use replay::Replay;
pub use vcd::{VcdReader, write_vcd};

use crate::rig::{BadInput, InputId};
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
    pub value: u32,
}

pub trait Recording {
    /// Samples come in order of time. Those at zero are the levels at the start.
    fn next_sample(&mut self) -> Result<Option<Sample>, BadInput>;
}
