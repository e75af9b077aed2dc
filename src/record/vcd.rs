//! Value change dumps, from logic analysers and HDL simulators.
//!
//! They are read a word at a time, so that a dump of any length takes the same memory.

mod changes;
mod declarations;
mod words;
mod writer;

pub use changes::VcdReader;
pub use writer::write_vcd;

/// sigrok-cli and some simulators print other lines ahead of the first command.
pub fn is_vcd(start: &[u8]) -> bool {
    let mut lines = start.split(|byte| matches!(byte, b'\n' | b'\r')).map(<[u8]>::trim_ascii);
    let commands = ["$timescale", "$scope ", "$var ", "$enddefinitions"];
    start.trim_ascii_start().starts_with(b"$")
        || lines.any(|line| commands.iter().any(|command| line.starts_with(command.as_bytes())))
}
