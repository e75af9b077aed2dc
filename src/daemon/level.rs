//! Lines on standard error, with the level that systemd's journal files them under.

use std::io::{self, Write};
use std::sync::LazyLock;

/// The numbers are syslog's.
#[derive(Clone, Copy)]
pub enum Level {
    Error = 3,
    Warning = 4,
    Info = 6,
}

/// A child inherits `JOURNAL_STREAM` even when its standard error goes elsewhere, so the device
/// and the inode must match too.
pub fn is_stderr_the_journal() -> bool {
    static ANSWER: LazyLock<bool> = LazyLock::new(|| {
        let own = rustix::fs::fstat(io::stderr()).ok();
        own.zip(std::env::var("JOURNAL_STREAM").ok())
            .is_some_and(|(own, named)| named == format!("{}:{}", own.st_dev, own.st_ino))
    });
    *ANSWER
}

impl Level {
    /// Unlike `eprintln!`, it does not panic when standard error is closed.
    pub fn write(self, text: &str) {
        // `Info` gets a prefix too, or a rig's name that begins with `<0>` would set the level.
        let prefix =
            if is_stderr_the_journal() { format!("<{}>", self as u8) } else { String::new() };
        let lines: String = text.split('\n').map(|line| format!("{prefix}{line}\n")).collect();
        let _ = io::stderr().write_all(lines.as_bytes());
    }
}
