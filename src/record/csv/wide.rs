//! A CSV with one column for each channel, as logic analysers and oscilloscopes write it.
//!
//! Saleae Logic 1 gives each channel a time column of its own. The file is then read once for each
//! such clock, and the rows are merged by time, so that nothing has to be kept in memory.

use super::cells;
use super::clock::{Clock, Unit, since};
use super::header::Header;
use super::rows::Rows;
use crate::record::channels::Channels;
use crate::record::recording::{Channel, Recording, Sample};
use crate::record::text::{Text, femtos_in};
use crate::record::threshold::{Comparator, Threshold, volts_in};
use crate::text::source::BadInput;
use crate::units::Time;

enum Reading {
    Plain,
    Volts { in_unit: f64, comparator: Comparator },
    Bit { radix: u32, place: u32 },
}

struct Column {
    index: usize,
    channel: Channel,
    reading: Reading,
}

/// The columns that share a clock.
struct Lane<'a> {
    rows: Rows<'a>,
    clock: Clock,
    columns: Vec<Column>,
    /// The time of the current row. `None` at the end.
    nanos: Option<i128>,
    has_begun: bool,
}

pub struct Wide<'a> {
    lanes: Vec<Lane<'a>>,
    origin: i128,
    /// The lane whose current row has been taken.
    taken: Option<usize>,
    /// What is left of that row, last first.
    samples: Vec<Sample>,
}

impl<'a> Wide<'a> {
    pub fn new(
        text: Text<'a>,
        again: &dyn Fn() -> Result<Text<'a>, BadInput>,
        header: &Header,
        channels: &mut Channels,
        threshold: Option<Threshold>,
    ) -> Result<Self, BadInput> {
        let by_clock = columns(header, channels, threshold).map_err(|why| header.wrong(why))?;
        let (mut text, mut lanes) = (Some(text), Vec::new());
        for (clock, columns) in by_clock.into_iter().enumerate().filter(|lane| !lane.1.is_empty()) {
            let rows = Rows::new(text.take().map_or_else(again, Ok)?, header);
            let clock = header.clock(clock);
            let mut lane = Lane { rows, clock, columns, nanos: None, has_begun: false };
            lane.advance()?;
            lanes.push(lane);
        }
        let begun = || lanes.iter().filter(|lane| lane.nanos.is_some());
        let has_timestamps = begun().any(|lane| lane.clock.has_timestamps());
        if begun().any(|lane| lane.clock.has_timestamps() != has_timestamps) {
            return Err(header.wrong("only some time columns have dates; write all in one way"));
        }
        let earliest = begun().filter_map(|lane| lane.nanos).min().unwrap_or(0);
        let origin = if has_timestamps { earliest } else { earliest.min(0) };

        // A first row holds the levels that the instrument found, not edges.
        let mut samples = Vec::new();
        for lane in lanes.iter_mut().filter(|lane| lane.nanos.is_some()) {
            lane.read(Time::ZERO, &mut samples)?;
            lane.advance()?;
        }
        Ok(Self { lanes, origin, taken: None, samples })
    }
}

/// The columns that feed the rig, for each of the header's clocks.
fn columns(
    header: &Header,
    channels: &mut Channels,
    threshold: Option<Threshold>,
) -> Result<Vec<Vec<Column>>, String> {
    let clocks: Vec<_> = header.clocks.iter().map(|clock| clock.0).collect();
    let is_channel = |index: &usize| !clocks.contains(index) && !header.names[*index].is_empty();
    let named: Vec<_> = (0..header.names.len()).filter(is_channel).collect();
    let (Some(first), Some(last)) = (named.first(), named.last()) else {
        return Err("no column but the time has a heading; give each channel its name".into());
    };
    let is_between = |clock: &usize| (first..last).contains(&clock);
    if clocks.len() > 1 && *first < clocks[0] && clocks.iter().any(is_between) {
        return Err("it is not certain which time column belongs to which channel; \
                    put each time column to the left of its channels"
            .into());
    }
    let mut by_clock: Vec<Vec<Column>> = clocks.iter().map(|_| Vec::new()).collect();
    for &index in &named {
        let mut clock = clocks.partition_point(|&clock| clock < index).saturating_sub(1);
        // Time columns side by side tell one time in several ways.
        while clock > 0 && clocks[clock - 1] + 1 == clocks[clock] {
            clock -= 1;
        }
        let fed = feeds(header, index, channels, threshold)?;
        let mut between = header.names.iter().take(index).skip(clocks[clock] + 1);
        if let Some(other) = between.find(|name| !fed.is_empty() && may_be_a_clock(name)) {
            return Err(format!(
                "it is not certain whether `{other}` is the time of `{}`; name that column like \
                 `Time [s]` if it is, or else remove it",
                header.names[index]
            ));
        }
        by_clock[clock].extend(fed);
    }
    let has_volts = header.units.iter().any(|unit| volts_in(unit).is_some());
    match channels.finish() {
        Err(why) if has_volts && threshold.is_none() => {
            Err(format!("{why}. The file holds voltages, so also {}", Threshold::WANTED))
        }
        finished => finished.map(|()| by_clock),
    }
}

/// Like `CH2 time (s)`.
fn may_be_a_clock(heading: &str) -> bool {
    let lower = heading.to_lowercase();
    let has_a_unit = lower.rsplit_once("time").is_some_and(|(_, unit)| femtos_in(unit).is_some());
    has_a_unit && lower.ends_with([')', ']']) && Unit::of_heading(heading).is_none()
}

fn feeds(
    header: &Header,
    index: usize,
    channels: &mut Channels,
    threshold: Option<Threshold>,
) -> Result<Vec<Column>, String> {
    let heading = &header.names[index];
    let bracketed = heading.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    let (bare, unit) = bracketed.unwrap_or((heading, ""));
    let bare = bare.trim().to_string();

    // Saleae Logic 1 and WaveForms can pack all channels into one number.
    let radix = [("Hex", 16), ("Bin", 2), ("Dec", 10), ("", 10)].into_iter().find(|r| r.0 == unit);
    let mut bits = Vec::new();
    if let Some((_, radix)) = radix.filter(|_| bare == "Data") {
        for place in channels.mapped_bits(&[&bare]).into_iter().filter(|bit| (0..64).contains(bit))
        {
            let fed =
                channels.variable(&[&format!("{bare}[{place}]")], &format!("{index} {place}"))?;
            let reading = Reading::Bit { radix, place: place as u32 };
            bits.extend(fed.map(|channel| Column { index, channel, reading }));
        }
    }
    if !bits.is_empty() {
        return Ok(bits);
    }

    let below = header.units.get(index).map_or("", String::as_str);
    let in_unit = volts_in(unit).or(volts_in(below));
    let names = if volts_in(unit).is_some() { &[heading, &bare][..] } else { &[heading] };
    let Some(channel) = channels.variable(names, &index.to_string())? else { return Ok(bits) };
    // A mixed-signal export has columns of 0 and 1 too, and 1 is not one volt.
    let mut cells = header.first_rows.iter().filter_map(|row| row.get(index));
    let is_level = |cell: &String| cell.len() < 2 || cell.chars().all(char::is_alphabetic);
    let is_analog = in_unit.is_some()
        || cells.any(|cell| {
            !is_level(cell) || !cell.is_empty() && cells::level(cell.as_bytes()).is_err()
        });
    let reading = match threshold {
        _ if channel == Channel::Tone || !is_analog => Reading::Plain,
        Some(_)
            if in_unit.is_none()
                && ![unit, below].iter().all(|unit| ["", "Value", heading].contains(unit)) =>
        {
            return Err(format!(
                "the unit of `{heading}` is not V or mV, so --threshold cannot judge it"
            ));
        }
        Some(threshold) => Reading::Volts {
            in_unit: in_unit.unwrap_or(1.0),
            comparator: Comparator::new(heading, threshold),
        },
        None if in_unit.is_some() => {
            return Err(format!("`{heading}` holds voltages; {}", Threshold::WANTED));
        }
        None => Reading::Plain,
    };
    Ok(vec![Column { index, channel, reading }])
}

impl Lane<'_> {
    fn advance(&mut self) -> Result<(), BadInput> {
        self.nanos = None;
        while self.nanos.is_none() && self.rows.advance()? {
            let time = self.rows.cell(self.clock.column);
            // One clock's rows may end before another's, and a scope may begin with no samples.
            let may_be_blank = time.is_empty() || !self.has_begun && self.is_analog();
            if !may_be_blank
                || self.columns.iter().any(|column| !self.rows.cell(column.index).is_empty())
            {
                self.nanos = Some(self.clock.read(time).map_err(|why| self.rows.wrong(why))?);
                self.has_begun = true;
            }
        }
        Ok(())
    }

    fn is_analog(&self) -> bool {
        self.columns.iter().all(|column| matches!(column.reading, Reading::Volts { .. }))
    }

    fn read(&mut self, at: Time, samples: &mut Vec<Sample>) -> Result<(), BadInput> {
        for Column { index, channel, reading } in self.columns.iter_mut().rev() {
            let cell = self.rows.cell(*index);
            let value = match reading {
                Reading::Plain => cells::value(*channel, cell),
                Reading::Volts { in_unit, comparator } => {
                    cells::voltage(cell).map(|number| comparator.level(number * *in_unit))
                }
                Reading::Bit { radix, place } => cells::bit(cell, *radix, *place),
            };
            let value = value.map_err(|why| self.rows.wrong(why))?;
            samples.push(Sample { at, channel: *channel, value });
        }
        Ok(())
    }
}

impl Recording for Wide<'_> {
    fn next_sample(&mut self) -> Result<Option<Sample>, BadInput> {
        if self.samples.is_empty() {
            if let Some(taken) = self.taken.take() {
                self.lanes[taken].advance()?;
            }
            let waiting = self.lanes.iter().enumerate();
            if let Some((nanos, next)) =
                waiting.filter_map(|(at, lane)| Some((lane.nanos?, at))).min()
            {
                let lane = &mut self.lanes[next];
                let at = since(self.origin, nanos).map_err(|why| lane.rows.wrong(why))?;
                lane.read(at, &mut self.samples)?;
                self.taken = Some(next);
            }
        }
        Ok(self.samples.pop())
    }

    fn notes(&self) -> Vec<String> {
        let columns = self.lanes.iter().flat_map(|lane| &lane.columns);
        let quiet = columns.filter_map(|column| match &column.reading {
            Reading::Volts { comparator, .. } => comparator.note(),
            _ => None,
        });
        let is_empty = self.lanes.iter().any(|lane| !lane.has_begun);
        let empty =
            is_empty.then(|| "a time column has no rows, so its inputs are never active".into());
        let unit = self.lanes.iter().find_map(|lane| lane.clock.note());
        unit.into_iter().chain(empty).chain(quiet).collect()
    }
}
