//! How other threads reach the control thread without ever making it wait.

use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::atomic::{AtomicBool, Ordering};

use rustix::event::{EventfdFlags, eventfd};
use tokio::sync::mpsc;

use crate::engine::Event;

const QUEUE: usize = 256;

/// What the control thread is asked to do.
pub enum Request {
    Event(Event),
}

pub struct Remote {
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

    fn ring(&self) {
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
