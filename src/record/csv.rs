//! CSV recordings, read a row at a time: `time_s,signal,value`, or one column for each channel.

mod cells;
mod clock;
mod header;
mod long;
mod rows;
mod wide;
mod writer;

pub use writer::CsvWriter;

use super::channels::Channels;
use super::recording::Recording;
use super::text::Text;
use super::threshold::Threshold;
use crate::text::source::BadInput;
use header::Header;

pub fn read<'a>(
    text: Text<'a>,
    again: &dyn Fn() -> Result<Text<'a>, BadInput>,
    channels: &'a mut Channels,
    threshold: Option<Threshold>,
) -> Result<Box<dyn Recording + 'a>, BadInput> {
    let header = Header::find(&text)?;
    let column = |name| header.names.iter().position(|heading| heading.eq_ignore_ascii_case(name));
    match (column("signal").zip(column("value")), threshold) {
        (Some(_), Some(_)) => Err(header.wrong(
            "--threshold needs one column for each channel, and this file has one row for each \
             level; leave it out",
        )),
        (Some(columns), None) => Ok(Box::new(long::Long::new(text, &header, columns, channels))),
        (None, _) => Ok(Box::new(wide::Wide::new(text, again, &header, channels, threshold)?)),
    }
}
