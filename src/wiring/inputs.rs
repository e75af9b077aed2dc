//! The claimed inputs of all back ends, and the one wait for any of them.

use std::mem::MaybeUninit;
use std::os::fd::{BorrowedFd, OwnedFd};

use rustix::event::{Timespec, epoll};
use rustix::io::Errno;
use rustix::time::{
    Itimerspec, TimerfdClockId, TimerfdFlags, TimerfdTimerFlags, timerfd_create, timerfd_settime,
};

use crate::backend::edges::Edges;
use crate::backend::interface::{Reader, Stroke, WireError};
use crate::units::Time;

const BATCH: usize = 64;
// In the epoll set, beside the readers' indices.
const ALARM: u64 = u64::MAX;
const BELL: u64 = u64::MAX - 1;

pub struct Inputs {
    pub edges: Edges,
    readers: Vec<Box<dyn Reader>>,
    epoll: OwnedFd,
    /// In the epoll set, whose own timeout counts only milliseconds; and when it is set for.
    alarm: (OwnedFd, Option<Time>),
}

impl Inputs {
    /// Afterwards `edges` has the level of each input.
    pub fn new(readers: Vec<Box<dyn Reader>>, edges: Edges) -> Result<Self, WireError> {
        let epoll = epoll::create(epoll::CreateFlags::CLOEXEC)?;
        let alarm = timerfd_create(TimerfdClockId::Monotonic, TimerfdFlags::CLOEXEC)?;
        epoll::add(&epoll, &alarm, epoll::EventData::new_u64(ALARM), epoll::EventFlags::IN)?;
        for (index, reader) in (0..).zip(&readers) {
            if let Some(descriptor) = reader.descriptor() {
                epoll::add(
                    &epoll,
                    descriptor,
                    epoll::EventData::new_u64(index),
                    epoll::EventFlags::IN,
                )?;
            }
        }
        let now = edges.clock.now();
        let mut inputs = Self { edges, readers, epoll, alarm: (alarm, None) };
        inputs.gather(now)?;
        for (index, reader) in inputs.readers.iter_mut().enumerate() {
            reader.poll(now, inputs.edges.lend_to(index))?;
        }
        inputs.edges.clear();
        Ok(inputs)
    }

    /// Only an input that is not wired takes this.
    pub fn work(&mut self, stroke: Stroke) {
        for (index, reader) in self.readers.iter_mut().enumerate() {
            reader.work(stroke, self.edges.lend_to(index));
        }
    }

    /// `wait` ends when this is readable.
    pub fn wake_on(&self, bell: BorrowedFd) -> Result<(), WireError> {
        Ok(epoll::add(&self.epoll, bell, epoll::EventData::new_u64(BELL), epoll::EventFlags::IN)?)
    }

    /// Sleeps until an edge, a poll, the bell or `due`. Returns a time up to which every edge is now known,
    /// and whether the bell rang.
    ///
    /// Between an edge and the caller there are only this wait and one read. It needs no look at the
    /// clock: whatever came before a ready line's first edge, or before the alarm, was ready too.
    pub fn wait(&mut self, due: Option<Time>) -> Result<(Time, bool), WireError> {
        let due = due.into_iter().chain(self.edges.next_poll()).min();
        let mut known = self.edges.clock.now();
        let is_due = due.is_some_and(|due| due <= known);
        if !is_due && std::mem::replace(&mut self.alarm.1, due) != due {
            let setting = Itimerspec {
                it_interval: Timespec::default(),
                it_value: due.map(|due| self.edges.clock.timespec(due)).unwrap_or_default(),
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
            if self.edges.latest().is_none_or(|last| last <= known) {
                return self.poll(known).map(|()| (known, false));
            }
        }
        let now = self.edges.clock.now();
        self.gather(now).map(|()| (now, has_rung))
    }

    /// Reads what is waiting. Afterwards every edge up to `now`, a time already past, is known.
    pub fn gather(&mut self, now: Time) -> Result<(), WireError> {
        // epoll takes the ready lines in turn, so this many batches reach every one.
        for _ in 0..(self.readers.len() + 2).div_ceil(BATCH) {
            let mut batch = [MaybeUninit::uninit(); BATCH];
            let (ready, _) = epoll::wait(&self.epoll, &mut batch, Some(&Timespec::default()))?;
            for line in ready.iter().map(|event| event.data.u64()).filter(|&line| line < BELL) {
                self.read(line as usize, now)?;
            }
            if ready.len() < BATCH {
                break;
            }
        }
        self.poll(now)
    }

    fn poll(&mut self, now: Time) -> Result<(), WireError> {
        while let Some(index) = self.edges.take_poll(now) {
            self.readers[index].poll(now, self.edges.lend_to(index))?;
        }
        Ok(())
    }

    /// Returns the time of the first edge that it read.
    fn read(&mut self, index: usize, now: Time) -> Result<Time, WireError> {
        self.readers[index].read(now, self.edges.lend_to(index))?;
        Ok(self.edges.first_reported().unwrap_or(now))
    }
}
