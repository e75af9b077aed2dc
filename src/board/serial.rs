//! Runs the link over a serial port, and opens the port again whenever it is lost.

use std::io;
use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::sync::mpsc;
use tokio::time::{Instant, sleep_until, timeout, timeout_at};
use tokio_serial::{ClearBuffer, ErrorKind, SerialPort, SerialPortBuilderExt, SerialStream};

use super::{Link, Notice};
use crate::engine::Orders;
use crate::units::{Span, Time};
use crate::wiring::board::Board;

const REOPEN_AFTER: Duration = Duration::from_millis(500);
const WRITE_LIMIT: Duration = Duration::from_millis(500);

/// The error ends with its cure.
pub fn open(board: &Board) -> Result<SerialStream, String> {
    let port = tokio_serial::new(&board.port, board.baud).open_native_async().map_err(|error| {
        let cure = match error.kind() {
            ErrorKind::Io(io::ErrorKind::PermissionDenied) => {
                "join its group (`sudo usermod -aG dialout $USER`)"
            }
            ErrorKind::Io(io::ErrorKind::NotFound) => {
                "plug it in, or correct `board.port` or --board"
            }
            _ => "see that it is a serial port, and that no other program has it",
        };
        format!("cannot open {}: {error}; {cure}", board.port)
    })?;
    // Opening keeps stale input. The link would ignore it too, so a failure here is no matter.
    let _ = port.clear(ClearBuffer::Input);
    Ok(port)
}

pub struct Driver {
    board: Board,
    link: Link,
    epoch: Instant,
    orders: mpsc::Receiver<Orders>,
    notices: mpsc::Sender<Notice>,
}

impl Driver {
    pub fn new(
        board: &Board,
        has_gear: bool,
        orders: mpsc::Receiver<Orders>,
        notices: mpsc::Sender<Notice>,
    ) -> Self {
        Self {
            board: board.clone(),
            link: Link::new(board, has_gear, Time::ZERO),
            epoch: Instant::now(),
            orders,
            notices,
        }
    }

    fn now(&self) -> Time {
        Time::ZERO + Span(self.epoch.elapsed().as_nanos() as u64)
    }

    /// Runs until its notices are no longer wanted.
    pub async fn run(mut self) {
        while !self.notices.is_closed() {
            let why = match open(&self.board) {
                // The port is closed before the wait, or the device would come back under a new name.
                Ok(port) => {
                    let error = self.talk(port).await;
                    format!("{} failed: {error}", self.board.port)
                }
                Err(why) => why,
            };
            self.link.drop_link(&why);
            self.pass_on().await;
            // Orders that queued up meanwhile would be stale when the board came back.
            let reopening = Instant::now() + REOPEN_AFTER;
            while let Ok(Some(orders)) = timeout_at(reopening, self.orders.recv()).await {
                self.link.order(orders, self.now());
            }
            sleep_until(reopening).await;
        }
    }

    async fn pass_on(&mut self) {
        for notice in self.link.notices() {
            let _ = self.notices.send(notice).await;
        }
    }

    /// Returns what went wrong. It never flushes, which would block the thread.
    async fn talk(&mut self, mut port: SerialStream) -> io::Error {
        let (mut incoming, mut outgoing) = ([0; 256], Vec::new());
        loop {
            outgoing.clear();
            while let Ok(orders) = self.orders.try_recv() {
                self.link.order(orders, self.now());
            }
            self.link.send(self.now(), &mut outgoing);
            if let Err(error) = timeout(WRITE_LIMIT, port.write_all(&outgoing))
                .await
                .unwrap_or_else(|late| Err(late.into()))
            {
                return error;
            }
            self.pass_on().await;
            tokio::select! {
                biased;
                read = port.read(&mut incoming) => match read {
                    // An unplugged port reads as empty for ever.
                    Ok(0) => return io::Error::other("it has been unplugged"),
                    Ok(count) => self.link.receive(self.now(), &incoming[..count]),
                    Err(error) => return error,
                },
                Some(orders) = self.orders.recv() => self.link.order(orders, self.now()),
                () = sleep_until(self.epoch + Duration::from_nanos(self.link.deadline().0)) => {}
            }
            // A board that floods the line must not keep the other tasks from running.
            tokio::task::yield_now().await;
        }
    }
}
