//! A CSV's column of times.

use crate::record::text::{LATEST_NANOS, femtos_in, words};
use crate::units::Time;

const FEMTOS_IN_NANO: u64 = 1_000_000;
const SECOND: u64 = 1_000_000_000 * FEMTOS_IN_NANO;

/// What a heading says of the numbers under it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Femtos(u64),
    /// Only `time`, which is seconds unless something speaks against it.
    Implied,
    /// Each cell must have its own unit, or be an ISO 8601 timestamp.
    Unknown,
}

impl Unit {
    /// Of a column that is headed like `time_s`, `Time [ms]` or `Timestamp`.
    pub fn of_heading(heading: &str) -> Option<Self> {
        let heading = heading.to_lowercase();
        let letters = |text: &str| text.replace(|c: char| !c.is_alphabetic(), "");
        let bracketed = heading.split_once(['[', '(']).filter(|parts| letters(parts.0) == "time");
        if let Some((_, rest)) = bracketed {
            // `Time [10 ms]` and `Time [ticks]` are times too, but in no unit that is known.
            let unit = rest.split([']', ')']).next().unwrap_or(rest);
            return Some(femtos_in(unit).map_or(Self::Unknown, Self::Femtos));
        }
        match letters(&heading).as_str() {
            _ if heading.trim_end_matches(char::is_numeric).contains(char::is_numeric) => None,
            _ if heading == "times" => Some(Self::Implied),
            "time" => Some(Self::Implied),
            "timestamp" | "datetime" => Some(Self::Unknown),
            all => {
                let named = ["timestamp", "timein", "times", "time"].iter();
                let short = heading.strip_prefix('t').filter(|unit| unit.ends_with([')', ']']));
                let mut units = named.filter_map(|name| all.strip_prefix(name)).chain(short);
                units.find_map(femtos_in).map(Self::Femtos)
            }
        }
    }
}

#[derive(Clone, Debug)]
pub struct Clock {
    pub column: usize,
    unit: Unit,
    /// Known from the delimiter, or from a time that could not be read otherwise.
    has_decimal_commas: bool,
    /// Known from the first row.
    has_timestamps: Option<bool>,
    has_taken_seconds: bool,
    last: Option<i128>,
}

impl Clock {
    pub fn new(column: usize, unit: Unit, delimiter: u8) -> Self {
        let has_decimal_commas = delimiter == b';';
        Self {
            column,
            unit,
            has_decimal_commas,
            has_timestamps: None,
            has_taken_seconds: false,
            last: None,
        }
    }

    pub fn has_timestamps(&self) -> bool {
        self.has_timestamps == Some(true)
    }

    pub fn note(&self) -> Option<String> {
        self.has_taken_seconds.then(|| {
            "the time column names no unit, so it is read as seconds; a heading like `Time [ms]` sets one".into()
        })
    }

    /// The next row's time in nanoseconds, on the file's own scale.
    #[inline]
    pub fn read(&mut self, cell: &[u8]) -> Result<i128, String> {
        let is_timestamp = cell.len() > 10 && cell[4] == b'-' && cell[7] == b'-';
        let nanos = if is_timestamp { timestamp(cell)? } else { self.number(cell)? };
        if *self.has_timestamps.get_or_insert(is_timestamp) != is_timestamp {
            return Err("this column mixes dates and numbers; write all times in one way".into());
        }
        if let Some(before) = self.last.replace(nanos).filter(|&before| nanos < before) {
            let [before, now] = [before, nanos].map(|nanos| {
                let sign = if nanos < 0 { "-" } else { "" };
                format!("{sign}{}", Time(nanos.unsigned_abs() as u64))
            });
            return Err(format!(
                "time goes back from {before} s to {now} s; sort the rows by time"
            ));
        }
        Ok(nanos)
    }

    #[inline]
    fn number(&mut self, cell: &[u8]) -> Result<i128, String> {
        if cell.last().is_some_and(u8::is_ascii_alphabetic) {
            return self.with_its_own_unit(cell);
        }
        let (femtos, is_implied) = match self.unit {
            Unit::Femtos(femtos) => (femtos, false),
            Unit::Implied | Unit::Unknown => (SECOND, true),
        };
        let nanos = self.scaled(cell, femtos)?;
        if is_implied && nanos != 0 {
            if self.unit == Unit::Unknown {
                return Err(unknown_unit(&words(cell)));
            }
            self.has_taken_seconds = true;
        }
        Ok(nanos)
    }

    /// Like `4.500 000 ms`.
    #[cold]
    fn with_its_own_unit(&mut self, cell: &[u8]) -> Result<i128, String> {
        let text = words(cell).replace(char::is_whitespace, "");
        let number = text.trim_end_matches(char::is_alphabetic);
        let femtos = femtos_in(&text[number.len()..]).filter(|_| !number.is_empty());
        let femtos = femtos.ok_or_else(|| no_time(cell))?;
        if self.unit == Unit::Implied {
            self.unit = Unit::Unknown;
        }
        self.scaled(number.as_bytes(), femtos)
    }

    #[inline]
    fn scaled(&mut self, cell: &[u8], femtos: u64) -> Result<i128, String> {
        let digits = cell.strip_prefix(b"-").unwrap_or(cell);
        if !self.has_decimal_commas && digits.contains(&b',') {
            if matches!(digits, [b'1'..=b'9', more @ .., b',', _, _, _] if more.len() < 3) {
                return Err(format!(
                    "`{}` is ambiguous; write times with a decimal point, and with no mark for thousands",
                    words(cell)
                ));
            }
            self.has_decimal_commas = true;
        }
        let nanos = match exactly(digits, femtos) {
            Some(nanos) => nanos,
            None => match words(digits).replace(',', ".").parse::<f64>() {
                Ok(number) if number >= 0.0 => (number * (femtos as f64 / 1e6)).round() as u64,
                _ => return Err(no_time(cell)),
            },
        };
        if nanos > LATEST_NANOS {
            return Err("the time is centuries away; check the unit in the header".into());
        }
        Ok(if digits.len() < cell.len() { -i128::from(nanos) } else { nanos.into() })
    }
}

pub fn unknown_unit(time: &str) -> String {
    format!(
        "the unit of the time `{time}` is not certain; name it in the heading, like `Time [ms]` or `time_s`"
    )
}

fn no_time(cell: &[u8]) -> String {
    format!("`{}` is no time; write a number, like 1.25", words(cell))
}

fn timestamp(cell: &[u8]) -> Result<i128, String> {
    let text = words(cell);
    text.parse::<jiff::Timestamp>().map(|timestamp| timestamp.as_nanosecond()).map_err(|_| {
        format!(
            "`{text}` is no date with an offset from UTC, and a local clock can jump by an hour; \
             write it like 2026-03-01T10:00:00.5+01:00, or in seconds"
        )
    })
}

/// In integers, since a float cannot hold Unix time to the microsecond.
#[inline]
fn exactly(cell: &[u8], femtos: u64) -> Option<u64> {
    let unit = femtos.is_multiple_of(FEMTOS_IN_NANO).then_some(femtos / FEMTOS_IN_NANO)?;
    let point = cell.iter().position(|byte| matches!(byte, b'.' | b','));
    let (whole, mut fraction) =
        point.map_or((cell, &[][..]), |point| (&cell[..point], &cell[point + 1..]));
    // Saleae Logic 1 writes fifteen decimals, which would overflow.
    while let (true, [kept @ .., b'0']) = (fraction.len() > 9, fraction) {
        fraction = kept;
    }
    let digits = |digits: &[u8]| {
        let fits = digits.len() <= u64::MAX.ilog10() as usize;
        let add =
            |sum, digit: &u8| digit.is_ascii_digit().then(|| sum * 10 + u64::from(digit - b'0'));
        fits.then(|| digits.iter().try_fold(0u64, add))?
    };
    let scale =
        10u64.checked_pow(fraction.len() as u32).filter(|_| whole.len() + fraction.len() > 0)?;
    let part = (digits(fraction)?.checked_mul(unit)?).checked_add(scale / 2)? / scale;
    digits(whole)?.checked_mul(unit)?.checked_add(part)
}

/// A time on the file's scale, as the time since `origin`.
#[inline]
pub fn since(origin: i128, nanos: i128) -> Result<Time, &'static str> {
    match u64::try_from(nanos - origin) {
        Ok(nanos @ ..=LATEST_NANOS) => Ok(Time(nanos)),
        _ if nanos < origin => Err("the time is negative; shift the recording to begin at 0"),
        _ => Err("the time is centuries away; check the unit in the header"),
    }
}
