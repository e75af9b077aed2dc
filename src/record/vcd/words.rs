//! The words of a VCD, within the limit on a line.

use std::fmt::Display;
use std::io::{BufRead, BufReader, Read};
use std::ops::Range;

use crate::record::text::{self, LONGEST_LINE, Text, too_long};
use crate::text::source::BadInput;

pub struct Words<'a> {
    path: &'a str,
    from: BufReader<Box<dyn Read + 'a>>,
    line: Vec<u8>,
    line_number: u64,
    /// What ended the last line.
    ending: u8,
    word: Range<usize>,
}

impl<'a> Words<'a> {
    pub fn new(text: Text<'a>) -> Self {
        let path = text.path;
        let from = BufReader::with_capacity(1 << 16, Box::new(text.after(0)) as Box<dyn Read>);
        Self { path, from, line: Vec::new(), line_number: 0, ending: b'\n', word: 0..0 }
    }

    pub fn wrong(&self, why: impl Display) -> BadInput {
        text::wrong(self.path, self.line_number, why)
    }

    pub fn word(&self) -> &[u8] {
        &self.line[self.word.clone()]
    }

    /// The next `advance` comes to this word again.
    pub fn step_back(&mut self) {
        self.word.end = self.word.start;
    }

    /// Goes to the next word. Returns false at the end of the file.
    pub fn advance(&mut self) -> Result<bool, BadInput> {
        loop {
            let rest = self.line[self.word.end..].trim_ascii_start();
            if !rest.is_empty() {
                let start = self.line.len() - rest.len();
                let length = rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len());
                self.word = start..start + length;
                return Ok(true);
            }
            if !self.read_line()? {
                return Ok(false);
            }
            if is_from_sigrok_cli(&self.line) {
                self.line.clear();
            }
        }
    }

    fn read_line(&mut self) -> Result<bool, BadInput> {
        self.line.clear();
        self.word = 0..0;
        loop {
            let bytes = self.from.fill_buf();
            let bytes = bytes.map_err(|error| BadInput::unreadable(self.path.as_ref(), &error))?;
            let end = bytes.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let (length, ending) = (end.unwrap_or(bytes.len()), end.map(|end| bytes[end]));
            self.line.extend_from_slice(&bytes[..length]);
            self.from.consume(length + usize::from(end.is_some()));
            if self.line.len() > LONGEST_LINE {
                self.line_number += 1;
                return Err(self.wrong(too_long("line") + "; break it into shorter lines"));
            }
            if ending.is_some() || length == 0 {
                let is_a_line = !self.line.is_empty()
                    || ending.is_some_and(|ending| [self.ending, ending] != *b"\r\n");
                self.line_number += u64::from(is_a_line);
                self.ending = ending.unwrap_or(b'\n');
                return Ok(is_a_line || ending.is_some());
            }
        }
    }

    /// Gives `each` the words up to `$end`, or until it returns false. Returns whether `$end` came.
    pub fn until_end(&mut self, mut each: impl FnMut(&[u8]) -> bool) -> Result<bool, BadInput> {
        let (first_line, mut length) = (self.line_number, 0);
        while self.advance()? {
            if self.word() == b"$end" {
                return Ok(true);
            }
            length += self.word.len() + 1;
            if length + (self.line_number - first_line) as usize > LONGEST_LINE {
                let why = too_long("command") + "; shorten it, or add its missing `$end`";
                return Err(text::wrong(self.path, first_line, why));
            }
            if !each(self.word()) {
                self.step_back();
                break;
            }
        }
        Ok(false)
    }
}

/// sigrok-cli mixes lines like `META samplerate: 1000` and `A0: -0.47 V DC` into its VCD.
fn is_from_sigrok_cli(line: &[u8]) -> bool {
    if matches!(line, [b'#' | b'$', ..]) {
        return false;
    }
    let is_analog = |colon: usize| {
        let Ok(rest) = str::from_utf8(&line[colon + 2..]) else { return false };
        let mut words = rest.split(' ');
        let (number, unit) = (words.next().unwrap_or_default(), words.next().unwrap_or_default());
        // `1: 01` is two changes, of the signals `:` and `1`.
        let has_decimals = number.contains('.') && !number.ends_with('.');
        number.parse::<f64>().is_ok()
            && (has_decimals || ["V", "mV", "A", "mA"].contains(&unit))
            && !rest.contains("$end")
    };
    line.starts_with(b"META ")
        || line.starts_with(b"FRAME-")
        || line.windows(2).position(|pair| pair == b": ").is_some_and(is_analog)
}
