//! The daemon's record of all that the engine was told, and all that it answered.
//! `docs/recordings.md` has the format.

mod files;
mod format;
mod reader;
mod recorder;
mod scribe;

pub use files::newest_run;
pub use format::MARK;
#[cfg(test)]
pub use format::seal;
pub use reader::JournalReplay;
pub use recorder::{Recorder, Writer};
pub use scribe::{Health, Settings};
