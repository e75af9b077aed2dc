//! The control thread. It owns the engine and the lines, and waits for nothing but edges and deadlines.

use std::io;
use std::os::fd::AsFd;
use std::sync::Arc;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use thread_priority::{RealtimeThreadSchedulePolicy, ThreadPriority, ThreadSchedulePolicy};
use tokio::sync::{mpsc, oneshot};

use super::bench::{Bench, News};
use super::services::Services;
use crate::engine::{Engine, Event, Orders, Report};
use crate::gpio::{Clock, GpioError};
use crate::logic::Note;
use crate::remote::{Change, Request, Snapshot};
use crate::rig::Rig;
use crate::sim::Happening;
use crate::units::{Span, Time};

/// Below the kernel's interrupt threads (50), which deliver the edges.
const PRIORITY: u8 = 40;

/// A simulation that has fallen far behind must still notice a stop.
const MOST_INSTANTS_AT_ONCE: usize = 100_000;

const MOST_CHANGES: usize = 1024;

pub struct Control {
    /// First, so that the outputs are made safe before anything else is dropped.
    bench: Box<dyn Bench>,
    clock: Clock,
    engine: Engine,
    services: Services,
    inbox: mpsc::Receiver<Request>,
    /// The way to a real board, and what it was last told.
    board: Option<(mpsc::Sender<Orders>, Orders)>,
    is_output: Vec<bool>,
    events: Vec<Event>,
    /// Held until the outputs are driven, which matters more than telling of them.
    reports: Vec<(Time, Report)>,
    /// For the stream. `None` once they have been too many, or if nobody has asked.
    changes: Option<Vec<Change>>,
}

impl Control {
    pub fn new(
        rig: Arc<Rig>,
        bench: Box<dyn Bench>,
        assume_empty: bool,
        services: Services,
        inbox: mpsc::Receiver<Request>,
        board: Option<mpsc::Sender<Orders>>,
    ) -> Self {
        let mut is_output = vec![false; rig.signals.len()];
        rig.outputs.iter().for_each(|output| is_output[output.signal.index()] = true);
        let engine = Engine::new(rig, &bench.levels(), assume_empty);
        let changes = engine.rig().signals.iter().filter_map(|(signal, _)| {
            let (value, reason) = (engine.values()[signal.index()], engine.reason(signal));
            (value != 0).then_some(Report::Change { signal, value, reason })
        });
        let start =
            changes.chain(engine.safe_state().map(|reason| Report::Note(Note::SafeState(reason))));
        let reports = start.map(|report| (Time::ZERO, report)).collect();
        let (clock, events) = (bench.clock(), Vec::with_capacity(64));
        let mut control = Self {
            bench,
            clock,
            engine,
            services,
            inbox,
            board: board.map(|board| (board, Orders::default())),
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
    pub fn spawn(self) -> io::Result<oneshot::Receiver<Result<(), GpioError>>> {
        let (done, finished) = oneshot::channel();
        std::thread::Builder::new().name("control".into()).spawn(move || {
            let outcome = self.run();
            let _ = done.send(outcome);
        })?;
        Ok(finished)
    }

    fn run(mut self) -> Result<(), GpioError> {
        if self.bench.descriptor().is_some() && !take_real_time_priority() {
            self.services.log.say("real-time priority is not allowed here (see `ulimit -r`), so load may delay the outputs".into());
        }
        self.bench.follow(&self.engine);
        self.catch_up()?;
        self.bench.drive(&self.engine)?;
        while !self.services.remote.is_stopping() {
            self.wait()?;
            self.catch_up()?;
        }
        Ok(())
    }

    fn wait(&self) -> Result<(), GpioError> {
        let due = self.engine.next_deadline().into_iter().chain(self.bench.next_wake()).min();
        let timeout = due.map(|due| {
            let Span(nanos) = self.clock.time_until(due);
            Timespec { tv_sec: (nanos / 1_000_000_000) as _, tv_nsec: (nanos % 1_000_000_000) as _ }
        });
        let bell = self.services.remote.as_fd();
        let mut watched = [bell, self.bench.descriptor().unwrap_or(bell)]
            .map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::IN));
        match poll(&mut watched, timeout.as_ref()) {
            Ok(_) | Err(Errno::INTR) => {}
            Err(error) => return Err(error.into()),
        }
        if !watched[0].revents().is_empty() {
            self.services.remote.hush();
        }
        Ok(())
    }

    fn catch_up(&mut self) -> Result<(), GpioError> {
        // Read first: no timer may fire ahead of an edge that is older than it.
        let now = self.clock.now();
        self.bench.gather(now)?;
        for _ in 0..MOST_INSTANTS_AT_ONCE {
            let Some(due) = self.next_due().filter(|&due| due <= now) else { break };
            self.instant(due, None);
        }
        self.answer_the_logic()?;
        // One at a time, so that edges never wait behind a queue of requests.
        if let Ok(request) = self.inbox.try_recv() {
            self.serve(request, self.next_due().map_or(now, |due| due.min(now)))?;
        }
        Ok(())
    }

    /// Each reply comes after the outputs have been driven.
    fn serve(&mut self, request: Request, now: Time) -> Result<(), GpioError> {
        let event = match request {
            Request::Event(event) => Some(event),
            // Its sender has been told that it failed, so it must not happen after all.
            Request::Command(_, ref reply) if reply.is_closed() => None,
            Request::Command(command, _) => Some(Event::Command(command)),
            Request::Act(..) | Request::Snapshot(..) => None,
        };
        self.instant(now, event);
        let answer = self.reports.iter().find_map(|report| {
            if let Report::Answer(_, answer) = report.1 { Some(answer) } else { None }
        });
        self.answer_the_logic()?;
        match (request, answer) {
            (Request::Command(_, reply), Some(answer)) => _ = reply.send(answer),
            (Request::Act(action, reply), _) if !reply.is_closed() => {
                _ = reply.send(self.bench.act(&action, self.engine.now()));
                self.publish();
            }
            (Request::Snapshot(with_changes, reply), _) => {
                let changes = with_changes
                    .then(|| self.changes.replace(Vec::with_capacity(MOST_CHANGES)))
                    .flatten();
                _ = reply.send(Snapshot::of(&self.engine, self.bench.scene(), changes));
            }
            _ => {}
        }
        if !self.inbox.is_empty() {
            self.services.remote.ring();
        }
        Ok(())
    }

    /// Drives the outputs and the board, and only then tells of what has happened.
    fn answer_the_logic(&mut self) -> Result<(), GpioError> {
        let cause = self.reports.iter().find_map(|&(at, report)| match report {
            Report::Change { signal, .. } if self.is_output[signal.index()] => Some(at),
            _ => None,
        });
        if let Some(cause) = cause {
            self.bench.drive(&self.engine)?;
            self.services.metrics.edge_to_output.observe(self.clock.time_since(cause).as_secs());
        }
        let orders = self.engine.orders();
        // If the queue is full the driver has stalled, and the board stops by itself.
        if let Some((board, told)) = &mut self.board
            && *told != orders
            && board.try_send(orders).is_ok()
        {
            *told = orders;
        }
        self.publish();
        Ok(())
    }

    fn next_due(&self) -> Option<Time> {
        self.engine.next_deadline().into_iter().chain(self.bench.next_event()).min()
    }

    fn instant(&mut self, due: Time, requested: Option<Event>) {
        self.events.clear();
        self.bench.take(due, &mut self.events);
        self.events.extend(requested);
        // An edge can be delivered after a later one has been acted on. It keeps its turn.
        let at = due.max(self.engine.now() + Span(1));
        self.engine.step(at, &self.events, &mut |at, report| self.reports.push((at, report)));
        self.bench.follow(&self.engine);
    }

    fn publish(&mut self) {
        let Self { bench, engine, services, .. } = self;
        let Services { metrics, log, .. } = &*services;
        bench.news(&mut |news| match news {
            News::Lost(input, edges) => {
                metrics.lost(input, edges);
                log.lost(engine.now(), input);
            }
            News::Simulated(_, Happening::Link(notice)) => services.notice(notice),
            News::Simulated(at, Happening::Told(text)) => log.say_at(at, text),
            News::Simulated(at, Happening::Hazard(hazard)) => {
                metrics.hazard(hazard.kind);
                log.say_at(at, format!("HAZARD: {}", hazard.text));
            }
        });
        for (at, report) in self.reports.drain(..) {
            metrics.record(report);
            log.report(at, report);
            if let Report::Change { signal, reason, .. } | Report::NewReason { signal, reason } =
                report
            {
                let value = if let Report::Change { value, .. } = report {
                    value
                } else {
                    engine.values()[signal.index()]
                };
                self.changes.take_if(|changes| changes.len() == MOST_CHANGES);
                self.changes
                    .iter_mut()
                    .for_each(|changes| changes.push(Change { at, signal, value, reason }));
            }
        }
    }
}

fn take_real_time_priority() -> bool {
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

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;
    use crate::daemon::{Log, Metrics, Remote};
    use crate::gpio::{OutputLine, Outputs};
    use crate::rig::tests::rig;

    struct Probe(Arc<Mutex<Vec<bool>>>);

    impl OutputLine for Probe {
        fn set(&self, level: bool) -> io::Result<()> {
            self.0.lock().unwrap().push(level);
            Ok(())
        }
    }

    /// Panics once its output is energised.
    struct Buggy(Outputs, bool);

    impl Bench for Buggy {
        fn clock(&self) -> Clock {
            Clock::start()
        }
        fn levels(&self) -> Vec<bool> {
            Vec::new()
        }
        fn next_event(&self) -> Option<Time> {
            assert!(!self.1, "the planted bug");
            None
        }
        fn take(&mut self, _: Time, _: &mut Vec<Event>) {}
        fn drive(&mut self, engine: &Engine) -> Result<(), GpioError> {
            self.1 = true;
            self.0.drive(|_| engine.values()[0] != 0)
        }
        fn news(&mut self, _: &mut dyn FnMut(News)) {}
        fn act(&mut self, _: &crate::rig::action::Action, _: Time) -> Result<(), String> {
            Ok(())
        }
    }

    #[test]
    fn a_panic_on_the_control_thread_drives_the_safe_level() {
        let rig = rig("outputs: {lamp: {active: low, when: true}}");
        let levels = Arc::new(Mutex::new(Vec::new()));
        let bench = Buggy(Outputs::of(Box::new(Probe(levels.clone())), true), false);
        let metrics = Arc::new(Metrics::new(&rig, false));
        let (log, _writer) =
            Log::start(rig.clone(), metrics.log_dropped.clone(), Arc::default()).unwrap();
        let (remote, inbox) = Remote::new().unwrap();
        let services = Services { metrics, log, remote: Arc::new(remote) };
        let control = Control::new(rig, Box::new(bench), false, services, inbox, None);

        assert!(control.spawn().unwrap().blocking_recv().is_err());
        assert_eq!(*levels.lock().unwrap(), [false, true]);
    }
}
