//! The emergency stop outlasts the daemon, as an empty file that is there while the stop is on.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};

use super::log::Log;
use crate::engine::{Command, Event};
use crate::remote::Remote;

pub struct StopNote {
    /// What puts the stop back on, if it was on.
    pub opening: Vec<Event>,
    changes: mpsc::Sender<bool>,
    remote: Arc<Remote>,
}

impl StopNote {
    /// A thread of its own does the writing, so that no stop waits for a disk.
    pub fn open(
        path: Option<PathBuf>,
        assume_empty: bool,
        remote: Arc<Remote>,
        log: Log,
    ) -> io::Result<Self> {
        // The restart forgets outputs that the logic took to be energised before the stop.
        let events = [Event::Command(Command::Stop), Event::Restart { assume_empty }];
        let was_on = path.as_deref().is_some_and(Path::exists);
        let opening = if was_on { events.into() } else { Vec::new() };
        let ((changes, changed), told) = (mpsc::channel(), Arc::clone(&remote));
        std::thread::Builder::new().name("stop note".into()).spawn(move || {
            for is_on in changed {
                let failure = match &path {
                    Some(path) => write(path, is_on)
                        .err()
                        .map(|error| format!("cannot change {}: {error}", path.display())),
                    None => is_on.then(|| "the daemon was started with no --state-dir".into()),
                };
                if let Some(why) = &failure {
                    log.warn(format!("{why}. A restart may not find the emergency stop as it is"));
                }
                told.stop_storage.finish(failure);
            }
        })?;
        Ok(Self { opening, changes, remote })
    }

    pub fn set(&self, is_on: bool) {
        self.remote.stop_storage.begin(is_on);
        let _ = self.changes.send(is_on);
    }
}

fn write(path: &Path, is_on: bool) -> io::Result<()> {
    match (is_on, path.exists()) {
        (true, false) => File::create(path)?.sync_all()?,
        (false, true) => fs::remove_file(path)?,
        _ => {}
    }
    match path.parent().map(File::open) {
        // Without its folder there is no note, which is right for a release.
        Some(Err(_)) if !is_on => Ok(()),
        folder => folder.map_or(Ok(()), |folder| folder?.sync_all()),
    }
}
