//! Shows on standard error that a long run is getting on.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use crate::text::source::printable;

const ERASE_LINE: &str = "\r\x1b[K";

pub struct Progress {
    last: Instant,
    /// A terminal gets one line that changes; a log gets a new one now and then.
    on_terminal: bool,
    is_shown: bool,
}

impl Progress {
    pub fn new() -> Self {
        Self { last: Instant::now(), on_terminal: io::stderr().is_terminal(), is_shown: false }
    }

    pub fn show(&mut self, text: impl FnOnce() -> String) {
        if self.last.elapsed() < Duration::from_millis(if self.on_terminal { 200 } else { 3000 }) {
            return;
        }
        let text = printable(&text());
        let _ = if self.on_terminal {
            write!(io::stderr(), "{ERASE_LINE}{text:.79}")
        } else {
            writeln!(io::stderr(), "{text}")
        };
        (self.last, self.is_shown) = (Instant::now(), self.on_terminal);
    }

    pub fn clear(&mut self) {
        if std::mem::take(&mut self.is_shown) {
            let _ = write!(io::stderr(), "{ERASE_LINE}");
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.clear();
    }
}
