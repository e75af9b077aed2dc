//! A CSV with one row for each level: `time_s,signal,value`.

use foldhash::HashMap;

use super::cells;
use super::clock::{Clock, since};
use super::header::Header;
use super::rows::Rows;
use crate::record::channels::Channels;
use crate::record::recording::{Channel, Recording, Sample};
use crate::record::text::{Text, words};
use crate::text::source::BadInput;

const MOST_CHANNELS: usize = 100_000;
const LONGEST_NAME: usize = 1000;

pub struct Long<'a, 'r> {
    rows: Rows<'a>,
    clock: Clock,
    origin: Option<i128>,
    /// Of the signal and of the value.
    columns: (usize, usize),
    channels: &'a mut Channels<'r>,
    known: HashMap<Vec<u8>, Option<Channel>>,
}

impl<'a, 'r> Long<'a, 'r> {
    pub fn new(
        text: Text<'a>,
        header: &Header,
        columns: (usize, usize),
        channels: &'a mut Channels<'r>,
    ) -> Self {
        let (rows, clock) = (Rows::new(text, header), header.clock(0));
        Self { rows, clock, origin: None, columns, channels, known: HashMap::default() }
    }

    fn sample(&mut self) -> Result<Option<Sample>, String> {
        let nanos = self.clock.read(self.rows.cell(self.clock.column))?;
        let origin =
            *self.origin.get_or_insert(if self.clock.has_timestamps() { nanos } else { 0 });
        let (at, name) = (since(origin, nanos)?, self.rows.cell(self.columns.0));
        let channel = match self.known.get(name) {
            Some(channel) => *channel,
            None if self.known.len() >= MOST_CHANNELS || name.len() > LONGEST_NAME => {
                return Err(format!(
                    "over {MOST_CHANNELS} different signals, or a name over {LONGEST_NAME} bytes; \
                     is this the right column?"
                ));
            }
            None => {
                let channel = self.channels.signal(&words(name))?;
                *self.known.entry(name.into()).or_insert(channel)
            }
        };
        let Some(channel) = channel else { return Ok(None) };
        let value = cells::value(channel, self.rows.cell(self.columns.1))?;
        Ok(Some(Sample { at, channel, value }))
    }
}

impl Recording for Long<'_, '_> {
    fn next_sample(&mut self) -> Result<Option<Sample>, BadInput> {
        while self.rows.advance()? {
            if let Some(sample) = self.sample().map_err(|why| self.rows.wrong(why))? {
                return Ok(Some(sample));
            }
        }
        Ok(None)
    }

    fn notes(&self) -> Vec<String> {
        self.clock.note().into_iter().collect()
    }
}
