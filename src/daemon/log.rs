//! The log on standard error. It has its own thread, so a blocked terminal holds up nothing.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::Duration;

use prometheus::IntCounter;

use super::level::Level;
use crate::engine::Report;
use crate::engine::narrator::Narrator;
use crate::history::History;
use crate::logic::reason;
use crate::rig::Rig;
use crate::signal::InputId;
use crate::units::Time;

const QUEUE: usize = 2048;
const LAST_WORDS: Duration = Duration::from_secs(1);

enum Entry {
    Report(Time, Report),
    Lost(Time, InputId),
    Text(Level, Option<Time>, String),
    End,
}

#[derive(Clone)]
pub struct Log {
    queue: SyncSender<Entry>,
    narrator: Arc<Narrator>,
    dropped: IntCounter,
}

pub struct Writer {
    ended: Receiver<()>,
}

impl Log {
    pub fn start(
        rig: Arc<Rig>,
        dropped: IntCounter,
        history: Arc<History>,
    ) -> io::Result<(Self, Writer)> {
        let (queue, entries) = mpsc::sync_channel(QUEUE);
        let (end, ended) = mpsc::channel();
        let log = Self { queue, narrator: Arc::new(Narrator::new(rig)), dropped };
        let (narrator, dropped) = (Arc::clone(&log.narrator), log.dropped.clone());
        std::thread::Builder::new().name("log".into()).spawn(move || {
            write_entries(&entries, &narrator, &dropped, &history);
            drop(end);
        })?;
        Ok((log, Writer { ended }))
    }

    pub fn report(&self, at: Time, report: Report) {
        if self.narrator.is_worth_telling(report) {
            self.send(Entry::Report(at, report));
        }
    }

    pub fn lost(&self, at: Time, input: InputId) {
        self.send(Entry::Lost(at, input));
    }

    pub fn say(&self, text: String) {
        self.write(Level::Info, None, text);
    }

    pub fn warn(&self, text: String) {
        self.write(Level::Warning, None, text);
    }

    pub fn write(&self, level: Level, at: Option<Time>, text: String) {
        self.send(Entry::Text(level, at, text));
    }

    fn send(&self, entry: Entry) {
        if self.queue.try_send(entry).is_err() {
            self.dropped.inc();
        }
    }
}

impl Writer {
    /// Gives what is queued a moment to get out.
    pub fn finish(self, log: &Log) {
        log.send(Entry::End);
        let _ = self.ended.recv_timeout(LAST_WORDS);
    }
}

fn write_entries(
    entries: &Receiver<Entry>,
    narrator: &Narrator,
    dropped: &IntCounter,
    history: &History,
) {
    let mut drops_reported = 0;
    for entry in entries {
        let (level, at, text) = match entry {
            Entry::Report(at, report) => {
                let level = if narrator.is_alarming(report) { Level::Warning } else { Level::Info };
                (level, Some(at), narrator.tell(report))
            }
            Entry::Lost(at, input) => {
                (Level::Warning, Some(at), reason::LOST_EDGES.about(input).describe(narrator.rig()))
            }
            Entry::Text(level, at, text) => (level, at, text),
            Entry::End => return,
        };
        history.add(at, &text);
        write_line(level, at, &text);
        let missing = dropped.get() - drops_reported;
        if missing > 0 {
            let text = format!(
                "{missing} lines of this log were dropped, because it was not read in time"
            );
            write_line(Level::Warning, None, &text);
            drops_reported += missing;
        }
    }
}

fn write_line(level: Level, at: Option<Time>, text: &str) {
    let stamp = at.map_or(String::new(), |at| format!("{:>10.3}  ", (at - Time::ZERO).as_secs()));
    level.write(&format!("{stamp}{}", crate::text::source::printable(text)));
}
