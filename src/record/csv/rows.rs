//! The rows under a CSV's header, within the limit on a line.

use std::fmt::Display;
use std::io::{Read, Take};

use csv::ByteRecord;

use super::header::Header;
use crate::record::text::{self, LONGEST_LINE, Text, too_long};
use crate::text::source::BadInput;

const BUFFER: usize = 1 << 16;
/// A remark that is put after the text. It lands in a cell only if a quote was never closed.
const LAST_ROW: &[u8] = b"\n#\n";

fn reader<R: Read>(from: R, delimiter: u8) -> csv::Reader<R> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter);
    builder.buffer_capacity(BUFFER).from_reader(from)
}

pub struct Rows<'a> {
    path: &'a str,
    reader: csv::Reader<Take<Box<dyn Read + 'a>>>,
    row: ByteRecord,
    lines_above: u64,
    width: usize,
}

impl<'a> Rows<'a> {
    pub fn new(text: Text<'a>, header: &Header) -> Self {
        let (path, skipped) = (text.path, header.bytes.min(text.start.len()));
        let from: Box<dyn Read> = Box::new(text.after(skipped).chain(LAST_ROW));
        Self {
            path,
            reader: reader(from.take(0), header.delimiter),
            row: ByteRecord::new(),
            lines_above: header.lines,
            width: header.names.len(),
        }
    }

    pub fn wrong(&self, why: impl Display) -> BadInput {
        let line = self.lines_above + self.row.position().map_or(0, csv::Position::line);
        text::wrong(self.path, line, why)
    }

    #[inline]
    pub fn cell(&self, column: usize) -> &[u8] {
        self.row.get(column).unwrap_or_default().trim_ascii()
    }

    /// Goes to the next row that is neither empty nor a remark. Returns false at the end.
    pub fn advance(&mut self) -> Result<bool, BadInput> {
        loop {
            self.reader.get_mut().set_limit((LONGEST_LINE + 2 * BUFFER) as u64);
            let before = self.reader.position().byte();
            let read = self.reader.read_byte_record(&mut self.row);
            let has_read =
                read.map_err(|error| BadInput::unreadable(self.path.as_ref(), &error.into()))?;
            // Two bytes may belong to line ends.
            if self.reader.position().byte() - before > LONGEST_LINE as u64 + 2 {
                return Err(self.wrong(too_long("row") + "; shorten it, or close its quote"));
            }
            if !has_read {
                return Ok(false);
            }
            if self.row.as_slice().ends_with(LAST_ROW) {
                return Err(self.wrong("a quote in this row is never closed; close or remove it"));
            }
            if self.row.iter().all(|cell| cell.trim_ascii().is_empty()) || is_remark(&self.row) {
                continue;
            }
            let (cells, width) = (self.row.len(), self.width);
            if (width..cells).any(|column| !self.cell(column).is_empty()) {
                return Err(self.wrong(format!(
                    "{cells} cells under {width} headings; write times with a decimal point, or part cells with `;`"
                )));
            }
            return Ok(true);
        }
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
