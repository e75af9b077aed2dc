//! Recordings of a bench, and running them through the engine again.

mod channels;
mod csv;
pub mod journal;
mod recording;
mod replay;
mod text;
mod threshold;
mod vcd;

pub use channels::Channels;
pub use csv::CsvWriter;
pub use recording::Recording;
pub use replay::Replay;
pub use text::Text;
pub use threshold::Threshold;
pub use vcd::write_vcd;

use crate::text::source::BadInput;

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
