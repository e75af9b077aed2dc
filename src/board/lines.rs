//! Numbered lines of text with a CRC, out of a stream of bytes that may hold anything.

use std::fmt::Display;
use std::io::Write;

const CRC: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_IBM_3740);
const LONGEST: usize = 96;

pub fn write(to: &mut Vec<u8>, number: u8, words: impl Display) {
    let start = to.len();
    // Writing to memory cannot fail.
    let _ = write!(to, "{number} {words}");
    let crc = CRC.checksum(&to[start..]);
    let _ = writeln!(to, "*{crc:04X}");
}

/// Digits alone: `str::parse` would take a sign too.
pub fn number<N: std::str::FromStr>(word: &str) -> Option<N> {
    word.bytes().all(|byte| byte.is_ascii_digit()).then(|| word.parse().ok())?
}

#[derive(Clone, Debug, Default)]
pub struct Reader {
    line: Vec<u8>,
}

impl Reader {
    /// Hands over each line as its number and its words, or as `None` if it is damaged.
    pub fn feed(&mut self, bytes: &[u8], mut line: impl FnMut(Option<(u8, &str)>)) {
        for &byte in bytes {
            if byte == b'\n' {
                line(sound(&self.line));
                self.line.clear();
            } else if self.line.len() < LONGEST + 2 {
                self.line.push(byte);
            }
        }
    }
}

fn sound(line: &[u8]) -> Option<(u8, &str)> {
    let line = line.strip_suffix(b"\r").unwrap_or(line);
    let (body, crc) =
        str::from_utf8(line).ok().filter(|line| line.len() <= LONGEST)?.rsplit_once('*')?;
    let is_written_right =
        crc.len() == 4 && crc.bytes().all(|digit| matches!(digit, b'0'..=b'9' | b'A'..=b'F'));
    let (first, words) = body.split_once(' ')?;
    (is_written_right && u16::from_str_radix(crc, 16) == Ok(CRC.checksum(body.as_bytes())))
        .then_some((number(first)?, words))
}
