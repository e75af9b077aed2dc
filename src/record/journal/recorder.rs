//! The control thread's end of the journal: it fills a ring, which the scribe empties.

use std::io;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::thread::{self, Thread};
use std::time::Duration;

use rtrb::{Producer, RingBuffer};

use super::scribe::{Entry, Health, Scribe, Settings};
use crate::engine::{Engine, Event, Report};

use crate::units::Time;

const RING: usize = 16_384;
const LAST_WORDS: Duration = Duration::from_secs(2);

pub struct Recorder {
    ring: Producer<Entry>,
    batch: Vec<Entry>,
    wants_checkpoint: Arc<AtomicBool>,
    has_dropped: bool,
    writer: Thread,
}

pub struct Writer {
    ended: mpsc::Receiver<()>,
    thread: Thread,
}

impl Recorder {
    pub fn start(
        settings: Settings,
        engine: &Engine,
        assume_empty: bool,
        tell: impl Fn(Health) + Send + 'static,
    ) -> io::Result<(Self, Writer)> {
        let ((mut ring, entries), (end, ended)) = (RingBuffer::new(RING), mpsc::channel());
        let wants_checkpoint = Arc::new(AtomicBool::new(false));
        let _ = ring.push(Entry::Checkpoint(Box::new(engine.clone()), false));
        let scribe = Scribe::new(
            settings,
            Arc::clone(engine.rig()),
            assume_empty,
            Arc::clone(&wants_checkpoint),
            Box::new(tell),
        );
        let thread = thread::Builder::new().name("journal".into()).spawn(move || {
            scribe.run(entries);
            drop(end);
        })?;
        let writer = thread.thread().clone();
        Ok((
            Self {
                ring,
                batch: Vec::with_capacity(1024),
                wants_checkpoint,
                has_dropped: false,
                writer: writer.clone(),
            },
            Writer { ended, thread: writer },
        ))
    }

    /// `reports` may begin with those of timers that were due before `at`.
    pub fn instant(&mut self, at: Time, events: &[Event], reports: &[(Time, Report)]) {
        let change = |&(at, report): &(Time, Report)| match report {
            Report::Change { signal, value, .. } => Some(Entry::Change(at, signal, value)),
            _ => None,
        };
        let (before, after) = reports.split_at(reports.partition_point(|report| report.0 < at));
        self.batch.extend(before.iter().filter_map(change));
        self.batch.extend(events.iter().map(|&event| Entry::Event(at, event)));
        self.batch.extend(after.iter().filter_map(change));
    }

    /// Says how long the run lasted, so that a replay can tell what should not have happened by then.
    pub fn end(mut self, at: Time) {
        if !self.has_dropped {
            let _ = self.ring.push(Entry::End(at));
        }
    }

    /// Hands over whole instants or nothing, and returns how many entries it dropped.
    pub fn commit(&mut self, engine: &Engine) -> usize {
        if self.batch.is_empty() {
            return 0;
        }
        let was_roomy = self.ring.slots() > RING / 2;
        if let (false, Ok(chunk)) =
            (self.has_dropped, self.ring.write_chunk_uninit(self.batch.len()))
        {
            chunk.fill_from_iter(self.batch.drain(..));
        }
        let dropped = self.batch.drain(..).count();
        self.has_dropped |= dropped > 0;
        if self.ring.slots() <= RING / 2 {
            if was_roomy {
                self.writer.unpark();
            }
        } else if self.wants_checkpoint.swap(false, Ordering::Relaxed) || self.has_dropped {
            let _ = self.ring.push(Entry::Checkpoint(
                Box::new(engine.clone()),
                std::mem::take(&mut self.has_dropped),
            ));
        }
        dropped
    }
}

impl Writer {
    /// Call when the recorder has been dropped. A stalled disk is not waited for.
    pub fn finish(self) {
        self.thread.unpark();
        let _ = self.ended.recv_timeout(LAST_WORDS);
    }
}
