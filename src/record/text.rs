//! A recording as a stream of text, whose beginning can be looked at first.

use std::fmt::Display;
use std::io::{BufRead, BufReader, Cursor, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::text::source::{BadInput, marked_encoding, printable, unmarked_encoding};

/// In bytes. It also bounds a CSV row or a VCD command that spans many lines.
pub const LONGEST_LINE: usize = 1 << 20;
/// Room for a title or an instrument's settings above the header.
pub const PREVIEW: usize = 1 << 16;
/// Room for Unix time, and far from overflow.
pub const LATEST_NANOS: u64 = 10_000_000_000_000_000_000;

pub struct Text<'a> {
    pub path: &'a str,
    /// The first `PREVIEW` bytes.
    pub start: Vec<u8>,
    rest: Box<dyn Read + 'a>,
}

impl<'a> Text<'a> {
    pub fn new(path: &'a str, from: impl Read + 'a) -> Result<Self, BadInput> {
        let unreadable = |error| BadInput::unreadable(path.as_ref(), &error);
        let mut from = BufReader::new(from);
        let encoding = marked_encoding(from.fill_buf().map_err(unreadable)?);
        let mut rest =
            DecodeReaderBytesBuilder::new().encoding(encoding).strip_bom(true).build(from);
        let mut start = Vec::new();
        rest.by_ref().take(PREVIEW as u64).read_to_end(&mut start).map_err(unreadable)?;
        Ok(Self { path, start, rest: Box::new(rest) })
    }

    /// All of it but the first `skipped` bytes of `start`.
    pub fn after(mut self, skipped: usize) -> impl Read + 'a {
        self.start.drain(..skipped);
        Cursor::new(self.start).chain(self.rest)
    }
}

pub fn wrong(path: &str, line: u64, why: impl Display) -> BadInput {
    BadInput::new(format!("{path}:{line}: {}", printable(&why.to_string())))
}

pub fn too_long(what: &str) -> String {
    format!("this {what} is over {} MiB long, which is the limit", LONGEST_LINE >> 20)
}

/// A cell or a word, cut to a length that a message can quote.
pub fn words(bytes: &[u8]) -> String {
    unmarked_encoding(bytes).decode_without_bom_handling(bytes).0.trim().chars().take(200).collect()
}

/// The femtoseconds in a unit that is written like `ms`, `[µs]` or `milliseconds`.
pub fn femtos_in(unit: &str) -> Option<u64> {
    let unit = unit.trim_matches(|c: char| c.is_whitespace() || "[]()_/-:,.".contains(c));
    let unit = unit.to_lowercase().replace(['µ', 'μ'], "u");
    let second = ["seconds", "second", "secs", "sec", "s"];
    let prefix = second.iter().find_map(|second| unit.strip_suffix(second));
    let power = match (prefix, unit.as_str()) {
        (_, "min") => return Some(60 * 10u64.pow(15)),
        (_, "h") => return Some(3600 * 10u64.pow(15)),
        (Some(""), _) => 15,
        (Some("m" | "milli"), _) => 12,
        (Some("u" | "micro"), _) => 9,
        (Some("n" | "nano"), _) => 6,
        (Some("p" | "pico"), _) => 3,
        (Some("f" | "femto"), _) => 0,
        _ => return None,
    };
    Some(10u64.pow(power))
}

/// A level as HDL simulators write it. The inner `None` is one that is not known.
pub fn logic_level(letter: u8) -> Option<Option<u32>> {
    match letter.to_ascii_lowercase() {
        b'0' | b'l' => Some(Some(0)),
        b'1' | b'h' => Some(Some(1)),
        b'x' | b'z' | b'u' | b'w' | b'-' => Some(None),
        _ => None,
    }
}
