//! What the control thread tells the rest of the daemon through. None of it can make it wait.

use std::io;
use std::sync::Arc;

use tokio::sync::mpsc;

use super::log::Log;
use crate::board::Notice;
use crate::board::serial::Driver;
use crate::engine::{Engine, Event, Orders};
use crate::metrics::Metrics;
use crate::record::journal::{Health, Recorder, Settings, Writer};
use crate::remote::{Remote, Request};
use crate::wiring::board::Board;

const BOARD_QUEUE: usize = 64;

#[derive(Clone)]
pub struct Services {
    pub metrics: Arc<Metrics>,
    pub log: Log,
    pub remote: Arc<Remote>,
}

impl Services {
    pub fn notice(&self, notice: Notice) {
        match notice {
            Notice::Say(text) => self.log.warn(text),
            notice => self.metrics.notice(&notice),
        }
    }

    pub fn start_journal(
        &self,
        settings: &Settings,
        engine: &Engine,
        assume_empty: bool,
    ) -> io::Result<(Recorder, Writer)> {
        let (Self { metrics, log, .. }, folder) =
            (self.clone(), settings.folder.display().to_string());
        Recorder::start(settings.clone(), engine, assume_empty, move |health| {
            let series = &metrics.journal;
            match health {
                Health::Wrote(bytes) => {
                    if series.failing.get() == 1 || series.bytes.get() == 0 {
                        log.say(format!("writing the journal in {folder}"));
                    }
                    series.bytes.inc_by(bytes as u64);
                    series.failing.set(0);
                }
                Health::Failed(error) => {
                    if series.failing.get() == 0 {
                        log.warn(format!(
                            "cannot write the journal in {folder}: {error}. Control goes on; make \
                             room, or give another --state-dir"
                        ));
                    }
                    series.errors.inc();
                    series.failing.set(1);
                }
                Health::Dropped(entries) => series.dropped.inc_by(entries as u64),
            }
        })
    }

    /// Starts the board's driver, and returns the way to give it orders.
    pub fn start_board(&self, board: &Board, has_gear: bool) -> mpsc::Sender<Orders> {
        let ((orders, ordered), (noticed, mut notices)) =
            (mpsc::channel(BOARD_QUEUE), mpsc::channel(BOARD_QUEUE));
        tokio::spawn(Driver::new(board, has_gear, ordered, noticed).run());
        let services = self.clone();
        tokio::spawn(async move {
            while let Some(notice) = notices.recv().await {
                match notice {
                    Notice::Report(report) => {
                        services.remote.send(Request::Event(Event::Board(report))).await
                    }
                    notice => services.notice(notice),
                }
            }
        });
        orders
    }
}
