//! One snapshot for all clients. Its text is made once, however many listen.

use std::ops::Range;
use std::sync::OnceLock;

use axum::body::Bytes;
use serde_json::Value;
use tokio::time::Instant;

use super::state;
use crate::history::History;
use crate::remote::Snapshot;
use crate::rig::Rig;

pub struct Frame {
    /// The snapshot is no older than this.
    pub asked: Instant,
    pub snapshot: Snapshot,
    /// The numbers of the log's new lines.
    pub log: Range<u64>,
    whole: OnceLock<Bytes>,
    update: OnceLock<Bytes>,
}

fn event(name: &str, mut data: Value, log: Vec<Value>) -> Bytes {
    data["log"] = log.into();
    format!("event: {name}\ndata: {data}\n\n").into()
}

impl Frame {
    pub fn new(asked: Instant, snapshot: Snapshot, log: Range<u64>) -> Self {
        Self { asked, snapshot, log, whole: OnceLock::new(), update: OnceLock::new() }
    }

    /// A client that has missed something is told the whole state again.
    pub fn for_client(&self, rig: &Rig, history: &History, is_in_step: bool) -> Bytes {
        match self.snapshot.changes.as_ref().filter(|_| is_in_step) {
            Some(changes) => self.update.get_or_init(|| {
                let mut update = state::surroundings(rig, &self.snapshot);
                update["changes"] =
                    changes.iter().map(|change| state::change(rig, change)).collect();
                event("update", update, history.lines(self.log.clone()))
            }),
            None => self.whole.get_or_init(|| {
                event("state", state::whole(rig, &self.snapshot), history.lines(0..self.log.end))
            }),
        }
        .clone()
    }
}
