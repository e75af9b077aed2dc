//! A fixed set of timers in a binary heap that knows where each one is, so that starting,
//! restarting and stopping allocate nothing and leave nothing stale behind.

use educe::Educe;
use serde::{Deserialize, Serialize};

use crate::logic::context::Phase;
use crate::units::Time;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum Slot {
    Idle,
    /// With its position in the heap.
    Running(u32),
    Elapsed,
}

#[derive(Educe, Debug, Serialize, Deserialize)]
#[educe(Clone)]
pub struct Timers {
    slots: Vec<Slot>,
    heap: Vec<(Time, u32)>,
}

impl Timers {
    pub fn new(count: usize) -> Self {
        Self { slots: vec![Slot::Idle; count], heap: Vec::with_capacity(count) }
    }

    pub fn phase(&self, timer: usize) -> Phase {
        match self.slots[timer] {
            Slot::Idle => Phase::Idle,
            Slot::Running(_) => Phase::Running,
            Slot::Elapsed => Phase::Elapsed,
        }
    }

    pub fn next_due(&self) -> Option<Time> {
        self.heap.first().map(|first| first.0)
    }

    pub fn due(&self, timer: usize) -> Option<Time> {
        if let Slot::Running(position) = self.slots[timer] {
            Some(self.heap[position as usize].0)
        } else {
            None
        }
    }

    #[inline(always)]
    pub fn start(&mut self, timer: usize, due: Time) {
        if self.heap.is_empty() {
            self.heap.push((due, timer as u32));
            self.slots[timer] = Slot::Running(0);
            return;
        }
        let position = match self.slots[timer] {
            Slot::Running(position) => position as usize,
            _ => {
                self.heap.push((due, 0));
                self.heap.len() - 1
            }
        };
        self.place((due, timer as u32), position);
    }

    #[inline]
    pub fn stop(&mut self, timer: usize) {
        self.take_out(timer, Slot::Idle);
    }

    pub fn elapse(&mut self, timer: usize) {
        self.take_out(timer, Slot::Elapsed);
    }

    /// Elapses the earliest timer, if it is due by `now`.
    #[inline(always)]
    pub fn pop_due(&mut self, now: Time) -> Option<usize> {
        let timer = self.heap.first().filter(|first| first.0 <= now)?.1 as usize;
        self.elapse(timer);
        Some(timer)
    }

    fn take_out(&mut self, timer: usize, leaving: Slot) {
        if let Slot::Running(position) = std::mem::replace(&mut self.slots[timer], leaving)
            && let Some(last) = self.heap.pop()
            && (position as usize) < self.heap.len()
        {
            self.place(last, position as usize);
        }
    }

    /// Sifts `entry` up or down from the hole at `position`.
    #[inline(never)]
    fn place(&mut self, entry: (Time, u32), mut position: usize) {
        while position > 0 && entry < self.heap[(position - 1) / 2] {
            self.put(self.heap[(position - 1) / 2], position);
            position = (position - 1) / 2;
        }
        loop {
            let children = 2 * position + 1..(2 * position + 3).min(self.heap.len());
            match children.min_by_key(|&child| self.heap[child]) {
                Some(child) if self.heap[child] < entry => {
                    self.put(self.heap[child], position);
                    position = child;
                }
                _ => return self.put(entry, position),
            }
        }
    }

    fn put(&mut self, entry: (Time, u32), position: usize) {
        self.heap[position] = entry;
        self.slots[entry.1 as usize] = Slot::Running(position as u32);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_plain_list() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut timers, mut list) = (Timers::new(20), [None; 20]);
        for _ in 0..20_000 {
            let (timer, time) = (random.usize(..20), Time(random.u64(..50)));
            match random.u8(..4) {
                0 => {
                    timers.stop(timer);
                    list[timer] = None;
                }
                1 => {
                    let due = (0..20)
                        .filter_map(|n| Some((list[n]?, n)))
                        .filter(|due| due.0 <= time)
                        .min();
                    assert_eq!(timers.pop_due(time), due.map(|due| due.1));
                    due.into_iter().for_each(|due| list[due.1] = None);
                }
                _ => {
                    timers.start(timer, time);
                    list[timer] = Some(time);
                }
            }
            assert_eq!(timers.next_due(), list.iter().flatten().min().copied());
        }
    }
}
