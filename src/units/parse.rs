//! A number and its unit, from text.

use super::{Acceleration, Frequency, Length, Share, Span, Speed};

/// Keeps every sum and product that the logic forms far from overflow: 115 days, or 10,000 km.
const LARGEST: f64 = 1e7;

pub trait Quantity: Sized {
    const KIND: &str;
    /// Each unit, and its worth in SI units. The first is the one to suggest.
    const UNITS: &[(&str, f64)];

    fn from_si(value: f64) -> Self;

    /// The error says what is wrong and how to write it.
    fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let digits = text.find(|c: char| !c.is_ascii_digit() && !"+-.,".contains(c));
        let (number, unit) = text.split_at(digits.unwrap_or(text.len()));
        let (kind, usual) = (Self::KIND, Self::UNITS[0].0);
        let known = || Self::UNITS.iter().map(|unit| unit.0).collect::<Vec<_>>().join(", ");

        if text.starts_with('$') {
            return Err(format!("`{text}` is not a {kind}, and no name in a trial's `for_each`"));
        }
        if let Some((whole, rest)) = number.split_once(',')
            && rest.len() == 3
            && whole != "0"
        {
            return Err(format!(
                "`{text}` is ambiguous: write {whole}{rest}{unit} or {whole}.{rest}{unit}"
            ));
        }
        let Ok(value) = number.replace(',', ".").parse::<f64>() else {
            return Err(format!("`{text}` is not a {kind}: write one like 5{usual}"));
        };
        let unit = unit.trim().to_lowercase().replace(['µ', 'μ'], "u").replace('²', "2");
        let unit = unit.replace('^', "");
        if unit.is_empty() {
            return Err(format!(
                "`{text}` has no unit: did you mean `{text}{usual}`? A {kind} takes {}",
                known()
            ));
        }
        let Some((_, worth)) = Self::UNITS.iter().find(|known| known.0.eq_ignore_ascii_case(&unit))
        else {
            return Err(format!("`{unit}` is not a unit of {kind}: use one of {}", known()));
        };
        match value * worth {
            si if si < 0.0 => Err(format!("`{text}` is negative: a {kind} here is zero or more")),
            si if si > LARGEST => {
                Err(format!("`{text}` is too large for a {kind}: check the unit"))
            }
            si => Ok(Self::from_si(si.abs())),
        }
    }
}

impl Quantity for Span {
    const KIND: &str = "time";
    const UNITS: &[(&str, f64)] =
        &[("ms", 1e-3), ("ns", 1e-9), ("us", 1e-6), ("s", 1.0), ("min", 60.0), ("h", 3600.0)];
    fn from_si(value: f64) -> Self {
        Self::from_secs(value)
    }
}

impl Quantity for Length {
    const KIND: &str = "length";
    const UNITS: &[(&str, f64)] = &[
        ("m", 1.0),
        ("mm", 1e-3),
        ("cm", 1e-2),
        ("km", 1e3),
        ("in", 0.0254),
        ("ft", 0.3048),
        ("yd", 0.9144),
        ("mi", 1609.344),
    ];
    fn from_si(value: f64) -> Self {
        Self(value)
    }
}

impl Quantity for Speed {
    const KIND: &str = "speed";
    const UNITS: &[(&str, f64)] = &[("km/h", 1.0 / 3.6), ("m/s", 1.0), ("mph", 0.44704)];
    fn from_si(value: f64) -> Self {
        Self(value)
    }
}

impl Quantity for Acceleration {
    const KIND: &str = "rate of acceleration";
    const UNITS: &[(&str, f64)] = &[("m/s2", 1.0)];
    fn from_si(value: f64) -> Self {
        Self(value)
    }
}

impl Quantity for Frequency {
    const KIND: &str = "frequency";
    const UNITS: &[(&str, f64)] = &[("Hz", 1.0), ("kHz", 1e3)];
    fn from_si(value: f64) -> Self {
        Self(value)
    }
}

impl Quantity for Share {
    const KIND: &str = "percentage";
    const UNITS: &[(&str, f64)] = &[("%", 0.01)];
    fn from_si(value: f64) -> Self {
        Self(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_quantities_as_people_write_them() {
        assert_eq!(Span::parse("10200us"), Ok(Span(10_200_000)));
        assert_eq!(Span::parse("300 µs"), Ok(Span(300_000)));
        assert_eq!(Span::parse("1.5 MIN"), Ok(Span::secs(90)));
        assert_eq!(Length::parse("1,5 km"), Ok(Length(1500.0)));
        assert_eq!(Acceleration::parse("0.6m/s²"), Ok(Acceleration(0.6)));
        assert_eq!(Speed::parse("75mph").unwrap().to_string(), "120.7 km/h");
    }

    #[test]
    fn refusals_give_the_cure() {
        for (text, cure) in [
            ("5", "did you mean `5ms`"),
            ("5m", "use one of ms"),
            ("1,500s", "write 1500s or 1.500s"),
            ("-1s", "negative"),
            ("99999999999999999999h", "too large"),
            ("soon", "like 5ms"),
            ("", "like 5ms"),
        ] {
            let error = Span::parse(text).unwrap_err();
            assert!(error.contains(cure), "{text}: {error}");
        }
    }
}
