//! How other threads reach the control thread without ever making it wait.

mod snapshot;
mod stop_storage;

use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustix::event::{EventfdFlags, eventfd};
use tokio::sync::{mpsc, oneshot};

use crate::action::Action;
use crate::engine::{Command, Event};
use crate::logic::Reason;
use crate::trial::{Case, Outcome, Progress};
pub use snapshot::{Change, Snapshot};
use stop_storage::StopStorage;

const QUEUE: usize = 256;
const PATIENCE: std::time::Duration = std::time::Duration::from_secs(5);

/// What the control thread is asked to do.
pub enum Request {
    Nudge,
    Event(Event),
    Command(Command, oneshot::Sender<Result<(), Reason>>),
    Act(Action, oneshot::Sender<Result<(), String>>),
    /// With `true`, it takes the changes since the last such request too.
    Snapshot(bool, oneshot::Sender<Snapshot>),
    Trial(TrialOrder, oneshot::Sender<Result<(), String>>),
}

pub enum TrialOrder {
    /// The trial is aborted when nobody listens to `client` any more.
    Begin {
        case: Arc<Case>,
        with_trace: bool,
        client: mpsc::Sender<TrialNews>,
    },
    Continue,
    Abort,
}

#[derive(serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum TrialNews {
    Progress(Progress),
    Outcome(Box<Outcome>),
}

pub struct Remote {
    pub stop_storage: StopStorage,
    requests: mpsc::Sender<Request>,
    bell: OwnedFd,
    stopping: AtomicBool,
    failed: AtomicBool,
}

impl Remote {
    pub fn new() -> io::Result<(Self, mpsc::Receiver<Request>)> {
        let (requests, inbox) = mpsc::channel(QUEUE);
        let bell = eventfd(0, EventfdFlags::CLOEXEC | EventfdFlags::NONBLOCK)?;
        Ok((
            Self {
                stop_storage: StopStorage::default(),
                requests,
                bell,
                stopping: AtomicBool::new(false),
                failed: AtomicBool::new(false),
            },
            inbox,
        ))
    }

    pub async fn send(&self, request: Request) {
        // If the control thread has ended, so is the daemon about to.
        let _ = self.requests.send(request).await;
        self.ring();
    }

    /// `None` if the control thread does not answer in good time.
    pub async fn ask<T>(&self, request: impl FnOnce(oneshot::Sender<T>) -> Request) -> Option<T> {
        let (reply, answer) = oneshot::channel();
        let asking = async {
            self.send(request(reply)).await;
            answer.await.ok()
        };
        tokio::time::timeout(PATIENCE, asking).await.ok()?
    }

    pub async fn snapshot(&self, with_changes: bool) -> Option<Snapshot> {
        let snapshot = self.ask(|reply| Request::Snapshot(with_changes, reply)).await?;
        Some(Snapshot { stop_warning: self.stop_storage.warning(), ..snapshot })
    }

    /// Has the control thread look about, for a caller that cannot wait. If the queue is full, it is about to.
    pub fn nudge(&self) {
        let _ = self.requests.try_send(Request::Nudge);
        self.ring();
    }

    pub fn hush(&self) {
        let _ = rustix::io::read(&self.bell, &mut [0; 8]);
    }

    pub fn stop(&self) {
        self.stopping.store(true, Ordering::SeqCst);
        self.ring();
    }

    pub fn fail(&self) {
        self.failed.store(true, Ordering::SeqCst);
        self.stop();
    }

    pub fn is_stopping(&self) -> bool {
        self.stopping.load(Ordering::SeqCst)
    }

    pub fn has_failed(&self) -> bool {
        self.failed.load(Ordering::SeqCst)
    }

    pub fn ring(&self) {
        // It fails only when it has been rung 2⁶⁴ times unheard.
        let _ = rustix::io::write(&self.bell, &1u64.to_ne_bytes());
    }
}

/// Readable when there is something to attend to.
impl AsFd for Remote {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.bell.as_fd()
    }
}
