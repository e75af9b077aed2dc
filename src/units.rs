//! Time, length and speed, and how they are written in files.

mod parse;

use std::fmt;
use std::ops::{Add, Sub};

use serde::{Deserialize, Serialize};

pub use parse::Quantity;

/// A moment, in nanoseconds on a monotonic clock.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Time(pub u64);

/// A stretch of time, in nanoseconds.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Span(pub u64);

/// Metres.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Length(pub f64);

/// Metres a second.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Speed(pub f64);

/// Metres a second, each second.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Acceleration(pub f64);

/// Hertz.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Frequency(pub f64);

/// A part of a whole: 5% is 0.05.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Share(pub f64);

impl Time {
    pub const ZERO: Self = Self(0);

    pub fn as_secs(self) -> f64 {
        Span(self.0).as_secs()
    }
}

impl Span {
    pub const ZERO: Self = Self(0);

    pub const fn micros(micros: u64) -> Self {
        Self(micros * 1_000)
    }

    pub const fn millis(millis: u64) -> Self {
        Self(millis * 1_000_000)
    }

    pub const fn secs(secs: u64) -> Self {
        Self(secs * 1_000_000_000)
    }

    /// Saturates: what is negative or not a number becomes zero.
    pub fn from_secs(secs: f64) -> Self {
        Self((secs * 1e9).round() as u64)
    }

    pub fn as_secs(self) -> f64 {
        self.0 as f64 / 1e9
    }
}

impl Add<Span> for Time {
    type Output = Self;
    fn add(self, span: Span) -> Self {
        Self(self.0.saturating_add(span.0))
    }
}

/// Zero if `earlier` is not earlier.
impl Sub for Time {
    type Output = Span;
    fn sub(self, earlier: Self) -> Span {
        Span(self.0.saturating_sub(earlier.0))
    }
}

impl Add for Span {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl Time {
    /// Seconds, to the microsecond, or to the nanosecond where that says more.
    /// It goes a piece at a time, since `write!` would slow a replay.
    pub fn spell<E>(self, mut write: impl FnMut(&str) -> Result<(), E>) -> Result<(), E> {
        let (mut digits, nanos) = (itoa::Buffer::new(), self.0 % 1_000_000_000);
        write(digits.format(self.0 / 1_000_000_000))?;
        if self == Self::ZERO {
            return Ok(());
        }
        write(".")?;
        // The leading 1 keeps the zeros.
        let fraction = &digits.format(1_000_000_000 + nanos)[1..];
        write(if nanos % 1_000 == 0 { &fraction[..6] } else { fraction })
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.spell(|piece| f.write_str(piece))
    }
}

fn write_rounded(f: &mut fmt::Formatter, value: f64, places: usize, unit: &str) -> fmt::Result {
    let digits = format!("{value:.places$}");
    f.pad(&format!("{} {unit}", digits.trim_end_matches('0').trim_end_matches('.')))
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.0 {
            1..1_000_000 => write_rounded(f, self.as_secs() * 1e6, 3, "us"),
            1_000_000..1_000_000_000 => write_rounded(f, self.as_secs() * 1e3, 3, "ms"),
            _ => write_rounded(f, self.as_secs(), 3, "s"),
        }
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write_rounded(f, self.0, 3, "m")
    }
}

impl fmt::Display for Speed {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write_rounded(f, self.0 * 3.6, if self.0 < 0.1 { 4 } else { 1 }, "km/h")
    }
}

impl fmt::Display for Acceleration {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write_rounded(f, self.0, 3, "m/s2")
    }
}

impl fmt::Display for Frequency {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write_rounded(f, self.0, 1, "Hz")
    }
}

impl fmt::Display for Share {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write_rounded(f, self.0 * 100.0, 2, "%")
    }
}
