//! The control thread. It owns the engine and the lines, and waits for nothing but edges and deadlines.

mod requests;
#[cfg(test)]
mod tests;
mod trials;

use std::io;
use std::sync::Arc;

use thread_priority::{RealtimeThreadSchedulePolicy, ThreadPriority, ThreadSchedulePolicy};
use tokio::sync::{mpsc, oneshot};

use super::bench::{Bench, News};
use super::level::Level;
use super::services::Services;
use super::stop_note::StopNote;
use crate::backend::clock::Clock;
use crate::backend::interface::WireError;
use crate::engine::{Command, Engine, Event, Note, Orders, Report};
use crate::record::journal::Recorder;
use crate::remote::{Change, Request};
use crate::sim::Happening;
use crate::units::{Span, Time};
use trials::Hosted;

/// Below the kernel's interrupt threads (50), which deliver the edges.
const PRIORITY: u8 = 40;
/// A simulation that has fallen far behind must still notice a stop.
const MOST_INSTANTS_AT_ONCE: usize = 4096;
const MOST_CHANGES: usize = 1024;

/// The control thread's ways in and out, beside the bench.
pub struct Ports {
    pub services: Services,
    pub inbox: mpsc::Receiver<Request>,
    pub board: Option<mpsc::Sender<Orders>>,
    pub journal: Option<Recorder>,
    pub stop_note: Option<StopNote>,
}

pub struct Control {
    /// First, so that the outputs are made safe before anything else is dropped.
    bench: Box<dyn Bench>,
    clock: Clock,
    engine: Engine,
    ports: Ports,
    /// What the board was last told.
    orders: Orders,
    trial: Option<Hosted>,
    is_output: Vec<bool>,
    events: Vec<Event>,
    /// Held until the outputs are driven, which matters more than telling of them.
    reports: Vec<(Time, Report)>,
    /// For the stream. `None` once they have been too many, or if nobody has asked.
    changes: Option<Vec<Change>>,
}

impl Control {
    pub fn new(bench: Box<dyn Bench>, engine: Engine, ports: Ports) -> Self {
        let rig = Arc::clone(engine.rig());
        let mut is_output = vec![false; rig.signals.len()];
        rig.outputs.iter().for_each(|output| is_output[output.signal.index()] = true);
        let changes = rig.signals.iter().filter_map(|(signal, _)| {
            let (value, reason) = (engine.values()[signal.index()], engine.reason(signal));
            (value != 0).then_some(Report::Change { signal, value, reason })
        });
        let start =
            changes.chain(engine.safe_state().map(|reason| Report::Note(Note::SafeState(reason))));
        let reports = start.map(|report| (Time::ZERO, report)).collect();
        let (clock, events, orders) = (bench.clock(), Vec::with_capacity(64), Orders::default());
        let mut control = Self {
            bench,
            clock,
            engine,
            ports,
            orders,
            trial: None,
            is_output,
            events,
            reports,
            changes: None,
        };
        control.publish();
        control.reports.reserve(1024);
        control
    }

    /// The answer comes when the outputs are safe again. After a panic, none comes.
    pub fn spawn(self) -> io::Result<oneshot::Receiver<Result<(), WireError>>> {
        let (done, finished) = oneshot::channel();
        std::thread::Builder::new().name("control".into()).spawn(move || {
            let outcome = self.run();
            let _ = done.send(outcome);
        })?;
        Ok(finished)
    }

    fn run(mut self) -> Result<(), WireError> {
        if self.is_real() && !take_real_time_priority() {
            self.ports.services.log.warn(
                "real-time priority is not allowed here (see `ulimit -r`), so load may delay the \
                 outputs"
                    .into(),
            );
        }
        self.bench.follow(&self.engine, &[]);
        // Before any output is driven.
        let opening = self.ports.stop_note.as_ref().map(|note| note.opening.clone());
        for event in opening.into_iter().flatten() {
            self.instant(Time::ZERO, Some(event))?;
        }
        self.catch_up(Some(Time::ZERO))?;
        self.bench.drive(&self.engine)?;
        while !self.ports.services.remote.is_stopping() {
            self.catch_up(self.next_due())?;
        }
        let now = self.clock.now();
        let quiet_until = self.next_due().map_or(now, |due| now.min(Time(due.0.saturating_sub(1))));
        self.ports
            .journal
            .take()
            .into_iter()
            .for_each(|journal| journal.end(quiet_until.max(self.engine.now())));
        Ok(())
    }

    fn is_real(&self) -> bool {
        self.bench.is_real()
    }

    fn next_due(&self) -> Option<Time> {
        let trial = self.trial.as_ref().and_then(Hosted::deadline);
        [self.engine.next_deadline(), self.bench.next_event(), trial].into_iter().flatten().min()
    }

    fn catch_up(&mut self, due: Option<Time>) -> Result<(), WireError> {
        // No timer may fire ahead of an edge that is older than it, so this is not the clock's now.
        let now = self.bench.wait(&self.ports.services.remote, due)?;
        for _ in 0..MOST_INSTANTS_AT_ONCE {
            let Some(due) = self.next_due().filter(|&due| due <= now) else { break };
            self.instant(due, None)?;
            self.attend_to_trial()?;
        }
        if self.is_real() && self.next_due().is_some_and(|due| due <= now) {
            self.abort_trial(trials::TOO_FAST)?;
        }
        self.answer_the_logic()?;
        // One at a time, so that edges never wait behind a queue of requests.
        if let Ok(request) = self.ports.inbox.try_recv() {
            let now = self.next_due().map_or(now, |due| due.min(now));
            self.serve(request, now.max(self.engine.now()))?;
            if !self.ports.inbox.is_empty() {
                self.ports.services.remote.ring();
            }
        }
        Ok(())
    }

    fn instant(&mut self, due: Time, requested: Option<Event>) -> Result<(), WireError> {
        self.events.clear();
        self.bench.take(due, &mut self.events)?;
        self.events.extend(requested);
        // An edge can be delivered after a later one has been acted on. It keeps its turn.
        let (at, first) = (due.max(self.engine.now() + Span(1)), self.reports.len());
        self.engine.step(at, &self.events, &mut |at, report| self.reports.push((at, report)));
        self.bench.follow(&self.engine, &self.reports[first..]);
        if let Some(journal) = &mut self.ports.journal {
            journal.instant(at, &self.events, &self.reports[first..]);
        }
        if let Some(runner) = self.trial.as_mut().and_then(Hosted::runner) {
            self.reports[first..].iter().for_each(|&(at, report)| runner.report(at, report));
        }
        Ok(())
    }

    /// Drives the outputs and the board, and only then tells of what has happened.
    fn answer_the_logic(&mut self) -> Result<(), WireError> {
        let cause = self.reports.iter().find_map(|&(at, report)| match report {
            Report::Change { signal, .. } if self.is_output[signal.index()] => Some(at),
            _ => None,
        });
        if let Some(cause) = cause {
            self.bench.drive(&self.engine)?;
            self.ports
                .services
                .metrics
                .edge_to_output
                .observe(self.clock.time_since(cause).as_secs());
        }
        let orders = self.engine.orders();
        // If the queue is full the driver has stalled, and the board stops by itself.
        if self.orders != orders
            && self.ports.board.as_ref().is_some_and(|board| board.try_send(orders).is_ok())
        {
            self.orders = orders;
        }
        self.publish();
        Ok(())
    }

    fn pass_on_news(&mut self) {
        let (services, now) = (&self.ports.services, self.engine.now());
        let mut runner = self.trial.as_mut().and_then(Hosted::runner);
        self.bench.news(&mut |news| match news {
            News::Lost(input, edges) => {
                services.metrics.lost(input, edges);
                services.log.lost(now, input);
            }
            News::Played(at, input, late) => {
                runner.iter_mut().for_each(|runner| runner.played(at, input, late))
            }
            News::Simulated(at, happening) => {
                runner.iter_mut().for_each(|runner| runner.happening(at, &happening));
                match happening {
                    Happening::Link(notice) => services.notice(notice),
                    Happening::Told(text) => services.log.write(Level::Info, Some(at), text),
                    Happening::Hazard(hazard) => {
                        services.metrics.hazard(hazard.kind);
                        services.log.write(
                            Level::Warning,
                            Some(at),
                            format!("HAZARD: {}", hazard.text),
                        );
                    }
                }
            }
        });
    }

    fn publish(&mut self) {
        self.pass_on_news();
        let Services { metrics, log, .. } = &self.ports.services;
        if let Some(dropped @ 1..) =
            self.ports.journal.as_mut().map(|journal| journal.commit(&self.engine))
        {
            metrics.journal.dropped.inc_by(dropped as u64);
        }
        for (at, report) in self.reports.drain(..) {
            metrics.record(report);
            log.report(at, report);
            if let Report::Answer(command @ (Command::Stop | Command::Resume), _) = report {
                self.ports.stop_note.iter().for_each(|note| note.set(command == Command::Stop));
            }
            if let Report::Change { signal, value, reason }
            | Report::NewReason { signal, value, reason } = report
            {
                self.changes.take_if(|changes| changes.len() == MOST_CHANGES);
                self.changes
                    .iter_mut()
                    .for_each(|changes| changes.push(Change { at, signal, value, reason }));
            }
        }
    }
}

/// For the calling thread.
pub fn take_real_time_priority() -> bool {
    let fifo = ThreadSchedulePolicy::Realtime(RealtimeThreadSchedulePolicy::Fifo);
    PRIORITY.try_into().is_ok_and(|priority| {
        let thread = thread_priority::thread_native_id();
        thread_priority::set_thread_priority_and_policy(
            thread,
            ThreadPriority::Crossplatform(priority),
            fifo,
        )
        .is_ok()
    })
}
