//! Recordings of a bench, and running them through the engine again.

mod channels;
mod csv;
pub mod journal;
mod replay;
mod text;
mod threshold;
mod vcd;

pub use channels::Channels;
pub use csv::CsvWriter;
pub use replay::Replay;
pub use text::Text;
pub use threshold::Threshold;
pub use vcd::write_vcd;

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

/// Reads a CSV or a VCD. `again` opens the same text once more, for a CSV with several clocks.
pub fn read<'a>(
    text: Text<'a>,
    again: &dyn Fn() -> Result<Text<'a>, BadInput>,
    channels: &'a mut Channels,
    threshold: Option<Threshold>,
) -> Result<Box<dyn Recording + 'a>, BadInput> {
    if vcd::is_vcd(&text.start) {
        Ok(Box::new(vcd::VcdReader::new(text, channels, threshold)?))
    } else {
        csv::read(text, again, channels, threshold)
    }
}
