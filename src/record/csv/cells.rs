//! The values in a CSV's cells. Each is `None` where the recording does not know it.

use crate::record::recording::Channel;
use crate::record::text::{logic_level, words};
use crate::record::threshold::Threshold;

#[inline]
pub fn value(channel: Channel, cell: &[u8]) -> Result<Option<u32>, String> {
    match (channel, cell) {
        (_, b"0") => Ok(Some(0)),
        (_, b"1") => Ok(Some(1)),
        (Channel::Wire(_), _) => level(cell),
        (Channel::Tone, _) => match number(cell) {
            Some(hertz) if (0.0..1e9).contains(&hertz) => Ok(Some(hertz.round() as u32)),
            _ if is_unknown(cell) => Ok(None),
            _ => {
                Err(format!("`{}` is no frequency; write it in hertz, or 0 for none", words(cell)))
            }
        },
    }
}

fn is_unknown(cell: &[u8]) -> bool {
    matches!(cell, [letter] if logic_level(*letter) == Some(None))
}

pub fn level(cell: &[u8]) -> Result<Option<u32>, String> {
    let text = words(cell);
    match (text.to_lowercase().as_str(), number(cell)) {
        ("false" | "low" | "l", _) | (_, Some(0.0)) => Ok(Some(0)),
        ("true" | "high" | "h", _) | (_, Some(1.0)) => Ok(Some(1)),
        _ if is_unknown(cell) => Ok(None),
        (_, Some(_)) => Err(format!(
            "`{text}` is no wire level; write 0 or 1, or for a column of volts {}",
            Threshold::WANTED
        )),
        _ => Err(format!("`{text}` is no wire level; write 0 or 1")),
    }
}

fn number(cell: &[u8]) -> Option<f64> {
    let plain = str::from_utf8(cell).ok().and_then(|text| text.parse().ok());
    plain.or_else(|| words(cell).replace(',', ".").replace('∞', "inf").parse().ok())
}

/// Not a number, where the instrument had no sample.
pub fn voltage(cell: &[u8]) -> Result<f64, String> {
    let missing = (cell.is_empty() || is_unknown(cell)).then_some(f64::NAN);
    missing.or_else(|| number(cell)).ok_or_else(|| {
        format!("`{}` is no voltage; write a number, and put its unit in the heading", words(cell))
    })
}

/// One bit of a number that holds many channels.
pub fn bit(cell: &[u8], radix: u32, place: u32) -> Result<Option<u32>, String> {
    let text = words(cell).replace(' ', "");
    let prefix = if radix == 2 { "0b" } else { "0x" };
    let digits = text.strip_prefix(prefix).filter(|_| radix != 10).unwrap_or(&text);
    match u64::from_str_radix(digits, radix) {
        Ok(number) => Ok(Some((number >> place & 1) as u32)),
        Err(_) if is_unknown(cell) => Ok(None),
        Err(_) => Err(format!("`{text}` is no number in base {radix}; correct this row")),
    }
}
