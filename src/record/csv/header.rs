//! Finds a CSV's header among titles and an instrument's settings, and learns its units.

use std::fmt::Display;

use super::clock::{Clock, Unit, unknown_unit};
use crate::record::text::{self, PREVIEW, Text, femtos_in, words};
use crate::text::source::BadInput;

const DELIMITERS: [u8; 4] = *b",;\t|";
/// Under a heading with no unit, whole numbers of this size are more often ticks than seconds.
const MANY_TICKS: u64 = 1000;
const UNIX_SECONDS: std::ops::Range<u64> = 1_000_000_000..10_000_000_000;

pub struct Header<'a> {
    path: &'a str,
    pub delimiter: u8,
    pub names: Vec<String>,
    /// From a row of units, if there is one.
    pub units: Vec<String>,
    /// The time columns, from left to right. There is at least one.
    pub clocks: Vec<(usize, Unit)>,
    /// How many lines and bytes stand above the first row.
    pub lines: u64,
    pub bytes: usize,
    /// The rows in the text's preview.
    pub first_rows: Vec<Vec<String>>,
}

fn cells(line: &[u8], delimiter: u8) -> Vec<String> {
    if !line.contains(&b'"') {
        return line.split(|&byte| byte == delimiter).map(words).collect();
    }
    let reader =
        csv::ReaderBuilder::new().has_headers(false).delimiter(delimiter).from_reader(line);
    let row = reader.into_byte_records().next().and_then(Result::ok);
    row.iter().flatten().map(words).collect()
}

fn is_number(cell: &str) -> bool {
    let digits = cell.trim_start_matches(['+', '-', '.', ',']);
    digits.starts_with(|c: char| c.is_ascii_digit())
}

impl<'a> Header<'a> {
    pub fn find(text: &Text<'a>) -> Result<Self, BadInput> {
        let newline = if text.start.contains(&b'\n') { b'\n' } else { b'\r' };
        let mut lines: Vec<_> = text.start.split_inclusive(|&byte| byte == newline).collect();
        if text.start.len() == PREVIEW {
            lines.pop_if(|last| !last.ends_with(&[newline]));
        }
        // A setting such as `Time,12:30` can look like a header, so the last one above the rows counts.
        let mut found = Self::beside_settings(text.path, &lines);
        for (at, line) in lines.iter().enumerate() {
            if let Some(header) = &found {
                let time = cells(line, header.delimiter).into_iter().nth(header.clocks[0].0);
                if (at as u64) < header.lines {
                    continue;
                } else if time.is_some_and(|time| is_number(&time)) {
                    break;
                }
            }
            let mut headers = DELIMITERS.iter().map(|&by| Self::at(text.path, &lines, at, by));
            found = headers.find_map(|header| header).or(found);
        }
        if is_from_sigrok(&lines, found.as_ref()) {
            return Err(text::wrong(
                text.path,
                found.map_or(1, |header| header.lines),
                "the times in a CSV from sigrok are not certain: their unit follows the sample rate, \
                 and sigrok rounds the period down; save the capture as VCD, with `sigrok-cli -O vcd`",
            ));
        }
        let mut header = found.ok_or_else(|| {
            let why = format!(
                "there is no header with a time column in the first {} KiB; add one that names the \
                 unit, such as `time_s,signal,value` or `Time [ms],D0,D1`. Numbers of samples are \
                 no times; for those, have the instrument write times or a VCD",
                PREVIEW >> 10
            );
            text::wrong(text.path, 1, why)
        })?;
        let (above, below) = lines.split_at(header.lines as usize);
        header.bytes = above.iter().map(|line| line.len()).sum();
        let rows = below.iter().map(|line| cells(line, header.delimiter));
        header.first_rows = rows.filter(|row| row.iter().any(|cell| is_number(cell))).collect();
        header.first_rows.retain(|row| !row[0].starts_with('#'));
        header.refuse_ticks()?;
        Ok(header)
    }

    fn new(path: &'a str, delimiter: u8, names: Vec<String>, lines: usize) -> Self {
        let (units, clocks, first_rows) = Default::default();
        Self { path, delimiter, names, units, clocks, lines: lines as u64, bytes: 0, first_rows }
    }

    /// The header that begins on the line `at`, if one does.
    fn at(path: &'a str, lines: &[&[u8]], at: usize, delimiter: u8) -> Option<Self> {
        let names = cells(lines[at], delimiter);
        if names.iter().filter(|name| !name.is_empty()).count() < 2 && names.len() < 3 {
            return None;
        }
        let mut header = Self::new(path, delimiter, names, at + 1);
        let timed = header.names.iter().enumerate();
        header.clocks =
            timed.filter_map(|(at, name)| Some((at, Unit::of_heading(name)?))).collect();
        // A label like `timestamp` may stand beside the column that has the unit.
        let timed = header.clocks.clone();
        let is_long = header.names.iter().any(|name| name.eq_ignore_ascii_case("signal"));
        header.clocks.retain(|&(at, unit)| {
            let mut known = timed.iter().filter(|other| other.1 != Unit::Unknown);
            unit != Unit::Unknown || !known.any(|other| is_long || other.0.abs_diff(at) == 1)
        });
        let first = header.names[0].to_lowercase();
        let is_an_axis =
            header.clocks.is_empty() && ["x", "x-axis", "source", "t", ""].contains(&&*first);
        if header.clocks.is_empty() && !is_an_axis {
            return header.with_only_units(&lines[..at]);
        }
        if is_an_axis {
            header.clocks.push((0, Unit::Unknown));
        }
        let below = lines.get(at + 1).map(|line| cells(line, delimiter)).unwrap_or_default();
        let has_units = header.take_units(below);
        let is_filled = header.names.iter().filter(|name| !name.is_empty()).count() > 1;
        (has_units || is_filled && !is_an_axis).then_some(header)
    }

    /// Takes a row like `ms,V,V`. Rigol writes `Sequence,Volt,-0.6,0.001` under `X,CH1,Start,Increment`.
    fn take_units(&mut self, row: Vec<String>) -> bool {
        let increment = self.names.iter().position(|name| name == "Increment");
        let unit_of = |column: usize| match row.get(column)?.as_str() {
            "Sequence" => {
                let femtos = row.get(increment?)?.parse::<f64>().ok()? * 1e15;
                (1.0..1e19).contains(&femtos).then(|| femtos.round() as u64)
            }
            _ if increment.is_some() => None,
            unit => femtos_in(unit),
        };
        if unit_of(self.clocks[0].0).is_none() {
            return false;
        }
        for (column, unit) in &mut self.clocks {
            *unit = match (*unit, unit_of(*column).map(Unit::Femtos)) {
                (Unit::Femtos(_), Some(below)) if below != *unit => Unit::Unknown,
                (Unit::Implied, None) => Unit::Unknown,
                (above, below) => below.unwrap_or(above),
            };
        }
        if increment.is_some() {
            let settings = self
                .names
                .iter_mut()
                .filter(|name| ["Start", "Increment"].contains(&name.as_str()));
            settings.for_each(String::clear);
        }
        (self.units, self.lines) = (row, self.lines + 1);
        true
    }

    /// Siglent writes `Second,Volt,Volt`, and names the channels further up, in `Source,CH1,CH2`.
    fn with_only_units(mut self, above: &[&[u8]]) -> Option<Self> {
        let femtos = femtos_in(&self.names[0])
            .filter(|_| self.names[0].to_lowercase().contains("second"))?;
        self.clocks.push((0, Unit::Femtos(femtos)));
        let mut settings = above.iter().rev().take(50).map(|line| cells(line, self.delimiter));
        let source = settings.find(|row| row.len() == self.names.len() && row[0] == "Source");
        self.units = self.names.clone();
        self.names = source.unwrap_or(self.names);
        Some(self)
    }

    /// Older Tektronix models have no header. Each channel has six columns: a setting's name, value
    /// and unit, then a time, a voltage and an empty one.
    fn beside_settings(path: &'a str, lines: &[&[u8]]) -> Option<Self> {
        let rows: Vec<_> = lines.iter().take(20).map(|line| cells(line, b',')).collect();
        let mut header = Self::new(path, b',', vec![String::new(); rows.first()?.len()], 0);
        header.units = header.names.clone();
        for first in (0..header.names.len().saturating_sub(4)).step_by(6) {
            let setting = |name: &str, place: usize| {
                let row =
                    rows.iter().find(|row| row.get(first).is_some_and(|cell| cell == name))?;
                row.get(first + place).cloned()
            };
            setting("Record Length", 3).filter(|time| is_number(time))?;
            let unit = setting("Horizontal Units", 1).or_else(|| setting("Sample Interval", 2))?;
            header.clocks.push((first + 3, Unit::Femtos(femtos_in(&unit)?)));
            let number = header.clocks.len().to_string();
            header.names[first + 4] = setting("Source", 1).unwrap_or(number);
            header.units[first + 4] = setting("Vertical Units", 1).unwrap_or_default();
        }
        (!header.clocks.is_empty()).then_some(header)
    }

    /// A microcontroller's log and a bare sigrok CSV both have whole numbers under `time`.
    fn refuse_ticks(&self) -> Result<(), BadInput> {
        for &(column, _) in self.clocks.iter().filter(|clock| clock.1 == Unit::Implied) {
            let times = self.first_rows.iter().filter_map(|row| row.get(column));
            let whole: Option<Vec<u64>> =
                times.filter(|time| !time.is_empty()).map(|time| time.parse().ok()).collect();
            if let Some([first, .., last]) = whole.as_deref()
                && *last >= MANY_TICKS
                && !UNIX_SECONDS.contains(first)
            {
                let why = unknown_unit(&last.to_string());
                return Err(
                    self.wrong(why + ". If sigrok wrote this file, save the capture as VCD")
                );
            }
        }
        Ok(())
    }

    pub fn clock(&self, index: usize) -> Clock {
        let (column, unit) = self.clocks[index];
        Clock::new(column, unit, self.delimiter)
    }

    pub fn wrong(&self, why: impl Display) -> BadInput {
        text::wrong(self.path, self.lines.max(1), why)
    }
}

/// Not one in whose time heading a person has written the unit.
fn is_from_sigrok(lines: &[&[u8]], header: Option<&Header>) -> bool {
    let heading = header.map(|header| header.names[header.clocks[0].0].as_str());
    if let Some(Unit::Femtos(_)) = heading.and_then(Unit::of_heading) {
        return false;
    }
    let marks = ["generated by libsigrok", "; Samplerate:", "META samplerate", "(sample_rate)"];
    let above = header.map_or(20, |header| header.lines as usize);
    lines.iter().take(above).map(|line| words(line)).any(|line| {
        marks.iter().any(|mark| line.contains(mark))
            || line.split([',', ';', '\t']).any(|cell| cell == "logic")
                && heading.is_none_or(|name| femtos_in(name).is_some())
    })
}
