//! Recordings of a bench, and running them through the engine again.

mod channels;
mod csv_reader;
mod csv_writer;
mod replay;

pub use channels::Channels;
pub use csv_reader::CsvReader;
pub use csv_writer::CsvWriter;
pub use replay::Replay;

use crate::rig::{BadInput, InputId};
use crate::units::Time;

/// A wire's level from some time on. It may be the level that the wire had already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sample {
    pub at: Time,
    pub input: InputId,
    pub level: bool,
}

pub trait Recording {
    /// Samples come in order of time. Those at zero are the levels at the start.
    fn next_sample(&mut self) -> Result<Option<Sample>, BadInput>;
}
