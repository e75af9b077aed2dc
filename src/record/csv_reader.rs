//! A CSV recording, read a row at a time: `time_s,signal,value`, or one column for each channel.

use std::io::{BufRead, BufReader, Cursor, Read};

use csv::ByteRecord;
use encoding_rs_io::DecodeReaderBytesBuilder;
use foldhash::HashMap;

use super::{Channel, Channels, Recording, Sample};
use crate::rig::BadInput;
use crate::rig::source::{marked_encoding, unmarked_encoding};
use crate::units::{Quantity, Span, Time};

/// A title or a logic analyser's remarks may stand above the header.
const MOST_BEFORE_HEADER: u64 = 1 << 16;
const MOST_CHANNELS: usize = 100_000;
/// Room for Unix time, and far from overflow.
const LATEST_SECS: u64 = 10_000_000_000;

enum Columns {
    Long { signal: usize, value: usize },
    Wide(Vec<(usize, Channel)>),
}

pub struct CsvReader<'a, 'r> {
    path: &'a str,
    channels: &'a mut Channels<'r>,
    rows: csv::Reader<Box<dyn Read + 'a>>,
    row: ByteRecord,
    lines_above: u64,
    width: usize,
    time_column: usize,
    /// Nanoseconds in one unit of the time column.
    time_unit: u64,
    /// Known from the delimiter, or from a time that could not be read otherwise.
    has_decimal_commas: bool,
    columns: Columns,
    known: HashMap<Vec<u8>, Option<Channel>>,
    time: Option<Time>,
    /// How long before its trigger a capture begins.
    lead: Span,
    /// What is left of the current row, last first.
    samples: Vec<Sample>,
}

fn text(cell: &[u8]) -> String {
    unmarked_encoding(cell).decode_without_bom_handling(cell).0.trim().chars().take(200).collect()
}

/// The nanoseconds in a unit of a column headed like `time_s`, `Time [ms]` or `time`.
fn time_unit(heading: &str) -> Option<u64> {
    let unit =
        heading.to_lowercase().strip_prefix("time")?.replace(|c: char| !c.is_alphabetic(), "");
    let unit = unit.replace("seconds", "s").replace("sec", "s");
    let unit = unit.replace("milli", "m").replace("micro", "u").replace("nano", "n");
    Span::parse(&format!("1{}", if unit.is_empty() { "s" } else { &unit })).ok().map(|span| span.0)
}

fn rows<R: Read>(from: R, delimiter: u8) -> csv::Reader<R> {
    let mut builder = csv::ReaderBuilder::new();
    builder
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .buffer_capacity(1 << 16)
        .from_reader(from)
}

/// The delimiter and the headings, if the line is a header.
fn as_header(line: &[u8]) -> Option<(u8, Vec<String>)> {
    [b',', b';', b'\t', b'|'].into_iter().find_map(|delimiter| {
        let headings: Vec<String> =
            rows(line, delimiter).byte_records().next()?.ok()?.iter().map(text).collect();
        let filled = headings.iter().filter(|heading| !heading.is_empty()).count();
        (filled > 1 && headings.iter().any(|heading| time_unit(heading).is_some()))
            .then_some((delimiter, headings))
    })
}

impl<'a, 'r> CsvReader<'a, 'r> {
    pub fn new(
        path: &'a str,
        from: impl Read + 'a,
        channels: &'a mut Channels<'r>,
    ) -> Result<Self, BadInput> {
        let unreadable = |error| BadInput::unreadable(path.as_ref(), &error);
        let mut from = BufReader::new(from);
        let encoding = marked_encoding(from.fill_buf().map_err(unreadable)?);
        let mut from =
            DecodeReaderBytesBuilder::new().encoding(encoding).strip_bom(true).build(from);
        let mut start = Vec::new();
        from.by_ref().take(MOST_BEFORE_HEADER).read_to_end(&mut start).map_err(unreadable)?;

        let newline = if start.contains(&b'\n') { b'\n' } else { b'\r' };
        let (mut lines_above, mut header_end) = (0, 0);
        let header = start.split_inclusive(|&byte| byte == newline).find_map(|line| {
            (lines_above, header_end) = (lines_above + 1, header_end + line.len());
            as_header(line)
        });
        let Some((delimiter, headings)) = header else {
            return Err(BadInput::new(format!(
                "{path}:1: there is no header with a time column, such as `time_s,signal,value` or \
                 `Time [ms],D0,D1`; add one, or export the recording as VCD"
            )));
        };
        start.drain(..header_end);

        let wrong = |message| BadInput::new(format!("{path}:{lines_above}: {message}"));
        let column =
            |name: &str| headings.iter().position(|heading| heading.eq_ignore_ascii_case(name));
        let timed =
            headings.iter().enumerate().find_map(|(at, heading)| Some((at, time_unit(heading)?)));
        let (time_column, time_unit) = timed.unwrap_or_default();
        let columns = if let (Some(signal), Some(value)) = (column("signal"), column("value")) {
            Columns::Long { signal, value }
        } else {
            let mut inputs = Vec::new();
            for (at, heading) in headings
                .iter()
                .enumerate()
                .filter(|(at, name)| *at != time_column && !name.is_empty())
            {
                inputs
                    .extend(channels.input(heading, true).map_err(wrong)?.map(|input| (at, input)));
            }
            channels.finish().map_err(wrong)?;
            Columns::Wide(inputs)
        };
        Ok(Self {
            path,
            channels,
            rows: rows(Box::new(Cursor::new(start).chain(from)), delimiter),
            row: ByteRecord::new(),
            lines_above,
            width: headings.len(),
            time_column,
            time_unit,
            has_decimal_commas: delimiter == b';',
            columns,
            known: HashMap::default(),
            time: None,
            lead: Span::ZERO,
            samples: Vec::new(),
        })
    }

    fn parse_row(&mut self) -> Result<(), String> {
        let row = &self.row;
        let cell = |column: usize| row.get(column).unwrap_or_default().trim_ascii();
        if row.iter().all(|cell| cell.trim_ascii().is_empty()) || is_remark(row) {
            return Ok(());
        }
        if row.len() > self.width && (self.width..row.len()).any(|column| !cell(column).is_empty())
        {
            let (cells, width) = (row.len(), self.width);
            return Err(format!(
                "{cells} cells under {width} headings; write times with a decimal point, or part cells with `;`"
            ));
        }
        let signed = cell(self.time_column);
        let time = signed.strip_prefix(b"-").unwrap_or(signed);
        let (is_negative, span) = (time.len() < signed.len(), parse_time(time, self.time_unit)?);
        if is_negative && self.time.is_none() && matches!(self.columns, Columns::Wide(_)) {
            self.lead = span;
        }
        let at = match self.lead.0.checked_sub(span.0) {
            _ if !is_negative => Time::ZERO + self.lead + span,
            Some(left) => Time(left),
            None if self.lead > Span::ZERO => {
                return Err("time goes back; sort the rows by time".into());
            }
            None => return Err("the time is negative; shift the recording to begin at 0".into()),
        };
        if !self.has_decimal_commas && time.contains(&b',') {
            if could_be_thousands(time) {
                let time = text(time);
                return Err(format!(
                    "`{time}` is ambiguous; write times with a decimal point, and with no mark for thousands"
                ));
            }
            self.has_decimal_commas = true;
        }
        let before = self.time.replace(at);
        if let Some(before) = before.filter(|&before| at < before) {
            return Err(format!("time goes back from {before} s to {at} s; sort the rows by time"));
        }
        match &self.columns {
            Columns::Long { signal, value } => {
                let input = match self.known.get(cell(*signal)) {
                    Some(input) => *input,
                    None if self.known.len() >= MOST_CHANNELS => {
                        return Err(format!(
                            "over {MOST_CHANNELS} different signals; is this the right column?"
                        ));
                    }
                    None => {
                        let input = self.channels.input(&text(cell(*signal)), false)?;
                        *self.known.entry(cell(*signal).into()).or_insert(input)
                    }
                };
                if let Some(input) = input {
                    self.samples.push(sample(at, input, cell(*value))?);
                }
            }
            Columns::Wide(inputs) => {
                // The first row holds the levels that the analyser found, not edges.
                let at = if before.is_some() { at } else { Time::ZERO };
                for &(column, input) in inputs.iter().rev() {
                    self.samples.push(sample(at, input, cell(column))?);
                }
            }
        }
        Ok(())
    }
}

impl Recording for CsvReader<'_, '_> {
    fn next_sample(&mut self) -> Result<Option<Sample>, BadInput> {
        while self.samples.is_empty() {
            let read = self.rows.read_byte_record(&mut self.row);
            if !read.map_err(|error| BadInput::unreadable(self.path.as_ref(), &error.into()))? {
                return Ok(None);
            }
            self.parse_row().map_err(|message| {
                let line = self.lines_above + self.row.position().map_or(0, csv::Position::line);
                BadInput::new(format!("{}:{line}: {message}", self.path))
            })?;
        }
        Ok(self.samples.pop())
    }
}

/// Not a row that begins `#N/A` or `####`: a spreadsheet has spoilt that one, and it may hold an edge.
fn is_remark(row: &ByteRecord) -> bool {
    let Some(words) = row.get(0).and_then(|first| first.trim_ascii().strip_prefix(b"#")) else {
        return false;
    };
    let is_spoilt = !words.first().is_none_or(u8::is_ascii_digit)
        && !words.iter().any(|byte| byte.is_ascii_lowercase() || byte.is_ascii_whitespace());
    !is_spoilt || row.iter().skip(1).all(|cell| cell.trim_ascii().is_empty())
}

fn sample(at: Time, channel: Channel, cell: &[u8]) -> Result<Sample, String> {
    let value = match channel {
        Channel::Wire(_) => parse_level(cell)?.into(),
        Channel::Tone => match text(cell).replace(',', ".").parse::<f64>() {
            Ok(hertz) if (0.0..1e9).contains(&hertz) => hertz.round() as u32,
            _ => {
                return Err(format!(
                    "`{}` is no frequency; write it in hertz, or 0 for none",
                    text(cell)
                ));
            }
        },
    };
    Ok(Sample { at, channel, value })
}

fn parse_level(cell: &[u8]) -> Result<bool, String> {
    match cell {
        b"0" => Ok(false),
        b"1" => Ok(true),
        _ => match text(cell).to_lowercase().as_str() {
            "false" | "low" | "0.0" | "0,0" => Ok(false),
            "true" | "high" | "1.0" | "1,0" => Ok(true),
            other => Err(format!("`{other}` is no wire level; write 0 or 1")),
        },
    }
}

fn could_be_thousands(time: &[u8]) -> bool {
    matches!(time, [b'1'..=b'9', more @ .., b',', _, _, _] if more.len() < 3)
}

/// In integers, since a float cannot hold Unix time to the microsecond.
fn parse_time(cell: &[u8], unit: u64) -> Result<Span, String> {
    let point = cell.iter().position(|byte| matches!(byte, b'.' | b','));
    let (whole, fraction) =
        point.map_or((cell, &[][..]), |point| (&cell[..point], &cell[point + 1..]));
    let digits = |digits: &[u8]| {
        let fits = digits.len() <= u64::MAX.ilog10() as usize;
        let add =
            |sum, digit: &u8| digit.is_ascii_digit().then(|| sum * 10 + u64::from(digit - b'0'));
        fits.then(|| digits.iter().try_fold(0u64, add))?
    };
    let exact = || {
        let scale = 10u64
            .checked_pow(fraction.len() as u32)
            .filter(|_| whole.len() + fraction.len() > 0)?;
        let part = (digits(fraction)?.checked_mul(unit)?).checked_add(scale / 2)? / scale;
        digits(whole)?.checked_mul(unit)?.checked_add(part)
    };
    let nanos = match exact() {
        Some(nanos) => nanos,
        None => match text(cell).replace(',', ".").parse::<f64>() {
            Ok(number) if number >= 0.0 => (number * unit as f64).round() as u64,
            _ => return Err(format!("`{}` is no time; write a number, like 1.25", text(cell))),
        },
    };
    if nanos > Span::secs(LATEST_SECS).0 {
        return Err("the time is centuries away; check the unit in the header".into());
    }
    Ok(Span(nanos))
}
