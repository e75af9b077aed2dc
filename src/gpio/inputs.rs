//! The watched lines: their edges, merged in the order of the kernel's timestamps.

use std::collections::VecDeque;
use std::mem::MaybeUninit;
use std::os::fd::{BorrowedFd, OwnedFd};

use rustix::event::{Timespec, epoll};
use rustix::io::Errno;
use rustix::time::{
    Itimerspec, TimerfdClockId, TimerfdFlags, TimerfdTimerFlags, timerfd_create, timerfd_settime,
};

use super::{Clock, GpioError, InputLine, Located};
use crate::engine::Event;
use crate::rig::Rig;
use crate::signal::InputId;
use crate::units::{Span, Time};

/// For a pull-up to charge the wire before its level is believed.
const BIAS_SETTLING: std::time::Duration = std::time::Duration::from_millis(2);

const BATCH: usize = 64;
// In the epoll set, beside the lines' indices.
const ALARM: u64 = u64::MAX;
const BELL: u64 = u64::MAX - 1;

pub struct Inputs {
    clock: Clock,
    lines: Vec<Watched>,
    epoll: OwnedFd,
    /// In the epoll set, whose own timeout counts only milliseconds; and when it is set for.
    alarm: (OwnedFd, Option<Time>),
    /// Sorted by time.
    pending: VecDeque<(Time, Event)>,
    /// By input: the time of the last edge that was taken.
    taken: Vec<Time>,
    losses: Vec<(InputId, u32)>,
    /// Lines whose last edge may not tell their level, and when to read it.
    rereads: Vec<(usize, Time)>,
}

struct Watched {
    input: InputId,
    title: String,
    line: Box<dyn InputLine>,
    level: bool,
    last_edge: Time,
    debounce: Span,
    /// The inputs whose edges must stay in order with its own.
    neighbours: Vec<InputId>,
}

impl Inputs {
    pub fn claim(rig: &Rig, located: &[Option<Located>], clock: Clock) -> Result<Self, GpioError> {
        let epoll = epoll::create(epoll::CreateFlags::CLOEXEC)?;
        let alarm = timerfd_create(TimerfdClockId::Monotonic, TimerfdFlags::CLOEXEC)?;
        epoll::add(&epoll, &alarm, epoll::EventData::new_u64(ALARM), epoll::EventFlags::IN)?;
        let (mut lines, ordered) = (Vec::new(), contacts_in_order(rig));
        for (input, at) in rig.input_ids().zip(located) {
            let (Some(at), spec) = (at, rig.input(input)) else { continue };
            let line = at.chip.input(at.offset, spec.bias).map_err(GpioError::on(&at.title))?;
            epoll::add(
                &epoll,
                &*line,
                epoll::EventData::new_u64(lines.len() as u64),
                epoll::EventFlags::IN,
            )?;
            let own = ordered.iter().filter(|contacts| contacts.contains(&input));
            let neighbours = own.flatten().copied().filter(|&other| other != input).collect();
            lines.push(Watched {
                input,
                title: at.title.clone(),
                line,
                level: false,
                last_edge: Time::ZERO,
                debounce: spec.debounce,
                neighbours,
            });
        }
        let mut inputs = Self {
            clock,
            pending: VecDeque::with_capacity(1024),
            taken: vec![Time::ZERO; rig.inputs.len()],
            losses: Vec::with_capacity(lines.len()),
            rereads: Vec::with_capacity(lines.len()),
            lines,
            epoll,
            alarm: (alarm, None),
        };
        std::thread::sleep(BIAS_SETTLING);
        inputs.gather(clock.now())?;
        inputs.pending.clear();
        inputs.losses.clear();
        for watched in &mut inputs.lines {
            watched.level = watched.line.level().map_err(GpioError::on(&watched.title))?;
        }
        Ok(inputs)
    }

    /// Puts each line's last known level in its input's place.
    pub fn levels(&self, levels: &mut [bool]) {
        self.lines.iter().for_each(|watched| levels[watched.input.index()] = watched.level);
    }

    /// When `gather` is wanted even if no edge comes.
    pub fn next_reread(&self) -> Option<Time> {
        self.rereads.iter().map(|reread| reread.1).min()
    }

    /// `wait` ends when this is readable.
    pub fn wake_on(&self, bell: BorrowedFd) -> Result<(), GpioError> {
        Ok(epoll::add(&self.epoll, bell, epoll::EventData::new_u64(BELL), epoll::EventFlags::IN)?)
    }

    /// Sleeps until an edge, the bell or `due`. Returns a time up to which every edge is now known,
    /// and whether the bell rang.
    ///
    /// Between an edge and the caller there are only this wait and one read. It needs no look at the
    /// clock: whatever came before a ready line's first edge, or before the alarm, was ready too.
    pub fn wait(&mut self, due: Option<Time>) -> Result<(Time, bool), GpioError> {
        let mut known = self.clock.now();
        let is_due = due.is_some_and(|due| due <= known);
        if !is_due && std::mem::replace(&mut self.alarm.1, due) != due {
            let setting = Itimerspec {
                it_interval: Timespec::default(),
                it_value: due.map(|due| self.clock.timespec(due)).unwrap_or_default(),
            };
            timerfd_settime(&self.alarm.0, TimerfdTimerFlags::ABSTIME, &setting)?;
        }
        let (mut batch, at_once) = ([MaybeUninit::uninit(); BATCH], Timespec::default());
        let ready = match epoll::wait(&self.epoll, &mut batch, is_due.then_some(&at_once)) {
            Ok((ready, _)) => ready,
            Err(Errno::INTR) => &mut [],
            Err(error) => return Err(error.into()),
        };
        let has_rung = ready.iter().any(|event| event.data.u64() == BELL);
        if !has_rung && (1..BATCH).contains(&ready.len()) {
            for event in ready {
                known = known.max(match event.data.u64() {
                    ALARM => self.alarm.1.unwrap_or(known),
                    line => self.read(line as usize, known)?,
                });
            }
            // With later edges in hand, stopping here would put a state that is past on the relays.
            if self.pending.back().is_none_or(|last| last.0 <= known) {
                return self.reread(known).map(|()| (known, false));
            }
        }
        let now = self.clock.now();
        self.gather(now).map(|()| (now, has_rung))
    }

    /// Reads what is waiting. Afterwards every edge up to `now`, a time already past, is known.
    pub fn gather(&mut self, now: Time) -> Result<(), GpioError> {
        // epoll takes the ready lines in turn, so this many batches reach every one.
        for _ in 0..(self.lines.len() + 2).div_ceil(BATCH) {
            let mut batch = [MaybeUninit::uninit(); BATCH];
            let (ready, _) = epoll::wait(&self.epoll, &mut batch, Some(&Timespec::default()))?;
            for line in ready.iter().map(|event| event.data.u64()).filter(|&line| line < BELL) {
                self.read(line as usize, now)?;
            }
            if ready.len() < BATCH {
                break;
            }
        }
        self.reread(now)
    }

    fn reread(&mut self, now: Time) -> Result<(), GpioError> {
        while let Some(due) = self.rereads.iter().position(|reread| reread.1 <= now) {
            let watched = &mut self.lines[self.rereads.swap_remove(due).0];
            let level = watched.line.level().map_err(GpioError::on(&watched.title))?;
            if std::mem::replace(&mut watched.level, level) != level {
                insert(&mut self.pending, now, Event::Edge(watched.input, level));
            }
        }
        Ok(())
    }

    /// Returns the time of the first edge that it read.
    fn read(&mut self, index: usize, now: Time) -> Result<Time, GpioError> {
        let Watched { input, title, line, level, last_edge, debounce, neighbours } =
            &mut self.lines[index];
        let (known_until, mut doubtful, mut first) = (*last_edge, false, None);
        let lost = line.read(&mut |timestamp, rose| {
            // The kernel reads an edge's direction late, so a short pulse gives two equal edges.
            doubtful |= std::mem::replace(level, rose) == rose;
            *last_edge = self.clock.time_of(timestamp);
            first.get_or_insert(*last_edge);
            insert(&mut self.pending, *last_edge, Event::Edge(*input, rose));
        });
        // A stalled core can hold an edge back until its neighbour's later one has been acted on.
        // In that order a wheel would seem to come from the other side, so it is as good as lost.
        let is_overtaken = first.is_some_and(|first| {
            neighbours.iter().any(|other| self.taken[other.index()] > first + *debounce)
        });
        let lost = lost.map_err(GpioError::on(title))?.max(is_overtaken.into());
        if *last_edge - now > Span::secs(86_400 * 365 * 30) {
            return Err(GpioError::OldKernel);
        }
        if lost > 0 {
            // Told before the stale edges, so that they clear nothing, and again after them, so
            // that a reset among them does not hide the gap.
            insert(&mut self.pending, known_until, Event::Lost(*input));
            insert(&mut self.pending, now.max(*last_edge), Event::Lost(*input));
            self.losses.push((*input, lost));
        }
        // Inside the debounce, so that a wrong level is put right before it is accepted.
        let due = now.max(*last_edge) + Span(debounce.0 / 2).max(Span::micros(100));
        match self.rereads.iter_mut().find(|reread| reread.0 == index) {
            Some(reread) => reread.1 = due,
            None if doubtful || lost > 0 => self.rereads.push((index, due)),
            None => {}
        }
        Ok(first.unwrap_or(now))
    }

    pub fn next_event(&self) -> Option<Time> {
        self.pending.front().map(|first| first.0)
    }

    /// Moves out the earliest events, which share one timestamp, if they are due by `at`.
    pub fn take(&mut self, at: Time, events: &mut Vec<Event>) {
        let Some(first) = self.next_event().filter(|&first| first <= at) else { return };
        let count = self.pending.partition_point(|pending| pending.0 == first);
        for (at, event) in self.pending.drain(..count) {
            if let Event::Edge(input, _) = event {
                self.taken[input.index()] = at;
            }
            events.push(event);
        }
    }

    /// Each loss since the last call, with the number of edges, or 1 where the kernel does not say.
    pub fn losses(&mut self) -> impl Iterator<Item = (InputId, u32)> {
        self.losses.drain(..)
    }
}

fn contacts_in_order(rig: &Rig) -> Vec<Vec<InputId>> {
    let approaches = rig.crossings.iter().flat_map(|crossing| &crossing.approaches);
    (rig.heads.iter().map(|head| head.pedals().collect()))
        .chain(approaches.map(|approach| approach.contacts().into()))
        .chain(rig.directions.iter().map(|direction| direction.sides.into()))
        .collect()
}

fn insert(pending: &mut VecDeque<(Time, Event)>, at: Time, event: Event) {
    pending.insert(pending.partition_point(|earlier| earlier.0 <= at), (at, event));
}
