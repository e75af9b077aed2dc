//! What the readers of all back ends have seen, merged in the order of its timestamps.

use std::collections::VecDeque;

use super::clock::Clock;
use crate::signal::InputId;
use crate::units::Time;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Seen {
    Edge(InputId, bool),
    /// Some of the input's edges never arrived.
    Lost(InputId),
}

pub struct Edges {
    pub clock: Clock,
    /// Sorted by time.
    pending: VecDeque<(Time, Seen)>,
    /// By input: the last level that was reported.
    levels: Vec<bool>,
    /// By input: the time of the last edge that was taken.
    taken: Vec<Time>,
    /// By input: the inputs whose edges must stay in order with its own.
    neighbours: Vec<Vec<InputId>>,
    losses: Vec<(InputId, u32)>,
    /// The readers that have asked to be polled, and when.
    polls: Vec<(usize, Time)>,
    /// The reader that is being called, and the time of the first edge that it has reported.
    caller: (usize, Option<Time>),
}

/// For readers.
impl Edges {
    pub fn edge(&mut self, input: InputId, level: bool, at: Time) {
        self.levels[input.index()] = level;
        self.caller.1.get_or_insert(at);
        self.insert(at, Seen::Edge(input, level));
    }

    /// Reports an edge if the level has changed.
    pub fn level(&mut self, input: InputId, level: bool, at: Time) {
        if self.levels[input.index()] != level {
            self.edge(input, level, at);
        }
    }

    pub fn levels(&self) -> &[bool] {
        &self.levels
    }

    /// Reports that edges were lost between two times.
    pub fn lost(&mut self, input: InputId, count: u32, [from, until]: [Time; 2]) {
        // Told before the stale edges, so that they clear nothing, and again after them, so
        // that a reset among them does not hide the gap.
        self.insert(from, Seen::Lost(input));
        self.insert(until, Seen::Lost(input));
        self.losses.push((input, count));
    }

    /// Takes back the input's edges that have not been acted on. Each must have come from `level`.
    pub fn withdraw(&mut self, input: InputId) {
        self.pending.retain(|&(_, seen)| {
            let is_own = matches!(seen, Seen::Edge(of, _) if of == input);
            self.levels[input.index()] ^= is_own;
            !is_own
        });
    }

    /// Whether a neighbour's edge from after `time` has already been acted on.
    pub fn is_overtaken(&self, input: InputId, time: Time) -> bool {
        self.neighbours[input.index()].iter().any(|other| self.taken[other.index()] > time)
    }

    /// Asks for one call of the reader's `poll`, in place of any that it asked for before.
    pub fn poll_at(&mut self, due: Time) {
        match self.polls.iter_mut().find(|poll| poll.0 == self.caller.0) {
            Some(poll) => poll.1 = due,
            None => self.polls.push((self.caller.0, due)),
        }
    }

    fn insert(&mut self, at: Time, seen: Seen) {
        self.pending.insert(self.pending.partition_point(|earlier| earlier.0 <= at), (at, seen));
    }
}

/// For the owner of the readers.
impl Edges {
    /// The edges within each of the `groups` must stay in order.
    pub fn new(clock: Clock, levels: Vec<bool>, groups: &[Vec<InputId>]) -> Self {
        let mut neighbours = vec![Vec::new(); levels.len()];
        for group in groups {
            for input in group {
                neighbours[input.index()].extend(group.iter().filter(|&other| other != input));
            }
        }
        Self {
            clock,
            pending: VecDeque::with_capacity(1024),
            taken: vec![Time::ZERO; levels.len()],
            losses: Vec::with_capacity(levels.len()),
            polls: Vec::with_capacity(levels.len()),
            caller: (0, None),
            neighbours,
            levels,
        }
    }

    /// Comes before each call of a reader.
    pub fn lend_to(&mut self, reader: usize) -> &mut Self {
        self.caller = (reader, None);
        self
    }

    /// The time of the first edge since `lend_to`.
    pub fn first_reported(&self) -> Option<Time> {
        self.caller.1
    }

    /// Forgets everything but the levels.
    pub fn clear(&mut self) {
        self.pending.clear();
        self.losses.clear();
    }

    pub fn next_poll(&self) -> Option<Time> {
        self.polls.iter().map(|poll| poll.1).min()
    }

    /// A reader whose poll is due.
    pub fn take_poll(&mut self, now: Time) -> Option<usize> {
        let due = self.polls.iter().position(|poll| poll.1 <= now)?;
        Some(self.polls.swap_remove(due).0)
    }

    pub fn earliest(&self) -> Option<Time> {
        self.pending.front().map(|first| first.0)
    }

    pub fn latest(&self) -> Option<Time> {
        self.pending.back().map(|last| last.0)
    }

    /// Moves out the earliest events, which share one timestamp, if they are due by `at`.
    pub fn take(&mut self, at: Time, mut each: impl FnMut(Seen)) {
        let Some(first) = self.earliest().filter(|&first| first <= at) else { return };
        let count = self.pending.partition_point(|pending| pending.0 == first);
        for (at, seen) in self.pending.drain(..count) {
            if let Seen::Edge(input, _) = seen {
                self.taken[input.index()] = at;
            }
            each(seen);
        }
    }

    /// Each loss since the last call, with the number of edges, or 1 where that is not known.
    pub fn losses(&mut self) -> impl Iterator<Item = (InputId, u32)> {
        self.losses.drain(..)
    }
}
