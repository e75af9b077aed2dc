//! The thread that puts the journal's entries into words, and onto the disk.

use std::fmt::Write as _;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use rtrb::Consumer;

use super::files;
use super::format::{self, Heading, MARK, VERSION};
use crate::engine::{Engine, Event};
use crate::rig::Rig;
use crate::signal::SignalId;
use crate::units::Time;

/// It looks for itself, so that the control thread makes no system call to wake it.
const WRITE_PERIOD: Duration = Duration::from_millis(100);
const SYNC_PERIOD: Duration = Duration::from_millis(500);
const RETRY_PERIOD: Duration = Duration::from_secs(2);
const FILES_IN_LIMIT: u64 = 8;

#[derive(Clone)]
pub struct Settings {
    pub folder: PathBuf,
    pub limit: u64,
}

pub enum Health {
    Wrote(usize),
    Failed(io::Error),
    Dropped(usize),
}

pub(super) enum Entry {
    Event(Time, Event),
    Change(Time, SignalId, i64),
    /// Nothing more happened up to this time.
    End(Time),
    /// Begins a file. With `true`, entries were dropped before it.
    Checkpoint(Box<Engine>, bool),
}

pub struct Scribe {
    settings: Settings,
    rig: Arc<Rig>,
    run: String,
    assume_empty: bool,
    part: u64,
    file: Option<File>,
    /// Since the heading.
    written: u64,
    text: String,
    /// Its time, and where it begins in `text`.
    open_line: Option<(Time, usize)>,
    /// When the oldest bytes that are not yet synced were written.
    unsynced_since: Option<Instant>,
    failed: Option<Instant>,
    wants_checkpoint: Arc<AtomicBool>,
    tell: Box<dyn Fn(Health) + Send>,
}

impl Scribe {
    pub fn new(
        settings: Settings,
        rig: Arc<Rig>,
        assume_empty: bool,
        wants_checkpoint: Arc<AtomicBool>,
        tell: Box<dyn Fn(Health) + Send>,
    ) -> Self {
        Self {
            settings,
            rig,
            run: jiff::Timestamp::now().to_string(),
            assume_empty,
            part: 0,
            file: None,
            written: 0,
            text: String::new(),
            open_line: None,
            unsynced_since: None,
            failed: None,
            wants_checkpoint,
            tell,
        }
    }

    pub(super) fn run(mut self, mut entries: Consumer<Entry>) {
        loop {
            let is_last = entries.is_abandoned();
            // Counted first, so that it never stops in the middle of a batch.
            for _ in 0..entries.slots() {
                entries.pop().into_iter().for_each(|entry| self.take(entry));
            }
            let flushed = self.flush(is_last);
            self.check(flushed);
            if is_last {
                return;
            }
            if self.failed.take_if(|at| at.elapsed() >= RETRY_PERIOD).is_some() {
                self.wants_checkpoint.store(true, Ordering::Relaxed);
            }
            thread::park_timeout(WRITE_PERIOD);
        }
    }

    fn check(&mut self, outcome: io::Result<()>) {
        if let Err(error) = outcome {
            (self.file, self.failed) = (None, Some(Instant::now()));
            (self.tell)(Health::Failed(error));
        }
    }

    fn take(&mut self, entry: Entry) {
        match entry {
            Entry::Checkpoint(engine, after_a_gap) => {
                let begun = self.begin_file(&engine, after_a_gap);
                self.check(begun);
            }
            _ if self.file.is_none() => (self.tell)(Health::Dropped(1)),
            Entry::End(at) => self.open(at),
            Entry::Event(at, event) => {
                self.open(at);
                format::write_event(&mut self.text, &self.rig, event);
            }
            Entry::Change(at, signal, value) => {
                self.open(at);
                let _ = write!(self.text, " {}={value}", self.rig.signals[signal].name);
            }
        }
    }

    fn open(&mut self, at: Time) {
        if self.open_line.is_none_or(|line| line.0 != at) {
            self.close_line();
            self.open_line = Some((at, self.text.len()));
            let _ = write!(self.text, "{at}");
        }
    }

    fn close_line(&mut self) {
        self.open_line
            .take()
            .into_iter()
            .for_each(|(_, start)| format::seal(&mut self.text, start));
    }

    fn file_size(&self) -> u64 {
        self.settings.limit / FILES_IN_LIMIT
    }

    fn flush(&mut self, sync_now: bool) -> io::Result<()> {
        self.close_line();
        let file_size = self.file_size();
        let Some(file) = &mut self.file else { return Ok(()) };
        if !self.text.is_empty() {
            let (bytes, written) = (self.text.len(), file.write_all(self.text.as_bytes()));
            self.text.clear();
            written?;
            (self.tell)(Health::Wrote(bytes));
            self.unsynced_since.get_or_insert_with(Instant::now);
            self.written += bytes as u64;
            self.wants_checkpoint.fetch_or(self.written >= file_size, Ordering::Relaxed);
        }
        if self.unsynced_since.take_if(|at| sync_now || at.elapsed() >= SYNC_PERIOD).is_some() {
            file.sync_data()?;
        }
        Ok(())
    }

    fn begin_file(&mut self, engine: &Engine, after_a_gap: bool) -> io::Result<()> {
        let gap = after_a_gap || (self.part > 0 && self.file.is_none());
        self.flush(true)?;
        let mut beginning = format!("{MARK}{VERSION}\n");
        let start = beginning.len();
        beginning += &serde_json::to_string(&Heading::new(
            engine,
            &self.run,
            self.part,
            self.assume_empty,
            gap,
        ))?;
        format::seal(&mut beginning, start);
        self.part += 1;

        let folder = &self.settings.folder;
        fs::create_dir_all(folder)?;
        // A file runs over its size until the next checkpoint comes, so it is given room for two.
        files::prune(
            folder,
            self.settings.limit.saturating_sub(2 * self.file_size() + beginning.len() as u64),
        )?;
        (self.file, self.written, self.failed) =
            (Some(files::create(folder, &beginning)?), 0, None);
        self.wants_checkpoint.store(false, Ordering::Relaxed);
        (self.tell)(Health::Wrote(beginning.len()));
        Ok(())
    }
}
