//! Whether a restart would find the emergency stop as it is now.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::time::Duration;

use tokio::sync::watch;
use tokio::time::Instant;

/// A disk that takes longer counts as stalled.
const PATIENCE: Duration = Duration::from_secs(1);

/// The control thread touches only the atomics, so it never waits here.
pub struct StopStorage {
    start: Instant,
    /// The number of changes that were ordered, times two, plus 1 if the last was a stop.
    ordered: AtomicU64,
    finished: AtomicU64,
    /// Since when the disk has had work to do, in milliseconds from `start`.
    busy_since: AtomicU64,
    /// Why the last write failed.
    failure: watch::Sender<Option<String>>,
}

impl Default for StopStorage {
    fn default() -> Self {
        let (ordered, finished, busy_since, failure) = Default::default();
        Self { start: Instant::now(), ordered, finished, busy_since, failure }
    }
}

impl StopStorage {
    /// For one thread only. Each call is followed by one of `finish`.
    pub fn begin(&self, is_on: bool) {
        if !self.is_busy() {
            self.busy_since.store(self.start.elapsed().as_millis() as u64, SeqCst);
        }
        self.ordered.store((self.ordered.load(SeqCst) / 2 + 1) * 2 + u64::from(is_on), SeqCst);
    }

    pub fn finish(&self, failure: Option<String>) {
        self.failure.send_modify(|last| {
            *last = failure;
            self.finished.fetch_add(1, SeqCst);
        });
    }

    fn is_busy(&self) -> bool {
        self.finished.load(SeqCst) < self.ordered.load(SeqCst) / 2
    }

    fn deadline(&self) -> Instant {
        self.start + Duration::from_millis(self.busy_since.load(SeqCst)) + PATIENCE
    }

    pub fn warning(&self) -> Option<String> {
        let why = if self.is_busy() && Instant::now() >= self.deadline() {
            "the disk does not answer".into()
        } else {
            self.failure.borrow().clone()?
        };
        Some(if self.ordered.load(SeqCst) % 2 == 1 {
            format!(
                "The emergency stop is on, but it is not stored: {why}. If the daemon restarts, \
                 the outputs may come on again. Correct this, then send the stop again."
            )
        } else {
            format!(
                "The release of the emergency stop is not stored: {why}. If the daemon restarts, \
                 the stop may be on again. Correct this, then release the stop again."
            )
        })
    }

    /// The warning, once the disk has answered or has stalled.
    pub async fn outcome(&self) -> Option<String> {
        let mut writes = self.failure.subscribe();
        while self.is_busy() && Instant::now() < self.deadline() {
            let _ = tokio::time::timeout_at(self.deadline(), writes.changed()).await;
        }
        self.warning()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_stalled_disk_counts_as_not_stored_until_it_has_caught_up() {
        let storage = StopStorage::default();
        assert_eq!(storage.outcome().await, None);
        storage.begin(true);
        assert!(storage.outcome().await.unwrap().contains("not stored: the disk does not answer"));

        // A second press must not hide the warning, nor may the first write answer for it.
        storage.begin(true);
        storage.finish(None);
        assert!(storage.warning().is_some());
        storage.finish(None);
        assert_eq!(storage.warning(), None);
    }
}
