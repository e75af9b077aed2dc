//! The emergency stop outlasts the daemon, as an empty file that is there while the stop is on.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc;

use super::log::Log;
use crate::engine::{Command, Event};

pub struct StopNote {
    /// What puts the stop back on, if it was on.
    pub opening: Vec<Event>,
    changes: mpsc::Sender<bool>,
}

impl StopNote {
    /// A thread of its own does the writing, so that no stop waits for a disk.
    pub fn open(path: PathBuf, assume_empty: bool, log: Log) -> io::Result<Self> {
        // The restart forgets outputs that the logic took to be energised before the stop.
        let events = [Event::Command(Command::Stop), Event::Restart { assume_empty }];
        let opening = if path.exists() { events.into() } else { Vec::new() };
        let (changes, changed) = mpsc::channel();
        std::thread::Builder::new().name("stop note".into()).spawn(move || {
            for error in changed.iter().filter_map(|is_on| write(&path, is_on).err()) {
                log.say(format!(
                    "cannot change {}: {error}. A restart may not find the emergency stop as it is",
                    path.display()
                ));
            }
        })?;
        Ok(Self { opening, changes })
    }

    pub fn set(&self, is_on: bool) {
        let _ = self.changes.send(is_on);
    }
}

fn write(path: &Path, is_on: bool) -> io::Result<()> {
    if is_on {
        File::create(path)?;
    } else if path.exists() {
        fs::remove_file(path)?;
    }
    path.parent().map_or(Ok(()), |folder| File::open(folder)?.sync_all())
}
