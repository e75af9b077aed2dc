//! Breadth first, so that the first breach it meets has a shortest path.
//!
//! It is not stateright's search, which can neither stop at a limit of memory nor skip a move by
//! what it has seen.

use std::collections::VecDeque;
use std::thread;

use foldhash::HashSet;

use super::Budget;
use super::model::{Identity, Model, Move, Scratch, State, Step};
use super::promise::Breach;

/// The most states that one thread takes at a time.
const SHARE: usize = 256;

pub struct Path {
    pub assume_empty: bool,
    pub moves: Vec<Move>,
    pub breach: Breach,
}

pub enum Found {
    /// With the number of different views that the conditions had.
    Nothing(usize),
    Breach(Path),
    Limit(String),
    TooManyStates,
}

/// How a state was first reached.
#[derive(Clone)]
enum Origin {
    Start { assume_empty: bool },
    After(usize, Move),
}

enum Next {
    State(u128, Box<State>),
    Restarted(u128),
    Breach(Breach),
}

type Identities = HashSet<u128>;

/// What one thread needs for its share of the states.
#[derive(Default)]
struct Share {
    seen: Identities,
    scratch: Scratch,
    spare: Option<Box<State>>,
}

struct Search<'a> {
    model: &'a Model,
    seen: Identities,
    views: HashSet<Vec<i64>>,
    origins: Vec<Origin>,
    frontier: VecDeque<(usize, Box<State>)>,
    /// The allocator keeps the room of states that have gone.
    longest_frontier: usize,
}

impl Search<'_> {
    fn take(&mut self, (origin, next): (Origin, Next)) -> Result<(), Path> {
        match next {
            // Its pokes have undone each other, and the settled state has all the same moves.
            Next::State(identity, state)
                if state.is_gathering && self.seen.contains(&Identity::as_settled(identity)) => {}
            Next::State(identity, state) if self.seen.insert(identity) => {
                if !state.is_gathering {
                    self.views.insert(self.model.counts.view(state.engine.values()));
                }
                self.frontier.push_back((self.origins.len(), state));
                self.longest_frontier = self.longest_frontier.max(self.frontier.len());
                self.origins.push(origin);
            }
            Next::Restarted(identity) => _ = self.seen.insert(identity),
            Next::Breach(breach) => return Err(self.path(origin, breach)),
            Next::State(..) => {}
        }
        Ok(())
    }

    /// What a step comes to, unless that has been seen, here or before.
    fn sift(&self, step: Step, share: &mut Share) -> Option<Next> {
        match step {
            Step::To(state) => {
                let identity = self.model.identity.of(&state, true, &mut share.scratch);
                if !self.seen.contains(&identity) && share.seen.insert(identity) {
                    return Some(Next::State(identity, state));
                }
                share.spare = Some(state);
                None
            }
            Step::Breaks(breach) => Some(Next::Breach(breach)),
            Step::LeftOut => None,
        }
    }

    fn successors(&self, states: Vec<(usize, Box<State>)>) -> Vec<(Origin, Next)> {
        let (mut found, mut moves, share) = (Vec::new(), Vec::new(), &mut Share::default());
        for (number, state) in states {
            self.model.moves(&state, &mut moves);
            for chosen in moves.drain(..) {
                // A restart is slow, and comes to the same from all states that differ only in what it forgets.
                if chosen == Move::Restart {
                    let kept = self.model.identity.of(&state, false, &mut share.scratch);
                    if self.seen.contains(&kept) || !share.seen.insert(kept) {
                        continue;
                    }
                    found.push((Origin::After(number, Move::Restart), Next::Restarted(kept)));
                }
                let step = self.model.step_in(&state, &chosen, &mut share.spare);
                found.extend(
                    self.sift(step, share).map(|next| (Origin::After(number, chosen), next)),
                );
            }
        }
        found
    }

    fn path(&self, mut origin: Origin, breach: Breach) -> Path {
        let mut moves = VecDeque::new();
        loop {
            match origin {
                Origin::Start { assume_empty } => {
                    return Path { assume_empty, moves: moves.into(), breach };
                }
                Origin::After(parent, made) => {
                    moves.push_front(made);
                    origin = self.origins[parent].clone();
                }
            }
        }
    }

    /// A table that grows has its old and its new room at once, which is three times the old.
    fn bytes(&self) -> u64 {
        let state = self.frontier.front().map_or(0, |(_, state)| state.bytes());
        let is_nearly_full = self.seen.len() > self.seen.capacity() / 8 * 7;
        let table = self.seen.capacity() / 7 * 8 * (size_of::<u128>() + 1);
        let view = self.views.iter().next().map_or(0, |view| 80 + size_of_val(&view[..]));
        (self.longest_frontier * state
            + table * if is_nearly_full { 3 } else { 1 }
            + self.origins.len() * (size_of::<Origin>() + 16)
            + self.views.len() * view) as u64
    }

    /// The states that each thread may take, and the bytes of what they can lead to. With large states
    /// or a small limit, one batch could otherwise pass the limit before anyone looks.
    fn batch(&self, cores: usize, limit: u64) -> (usize, u64) {
        let Some((_, state)) = self.frontier.front() else { return (1, 0) };
        let mut moves = Vec::new();
        self.model.moves(state, &mut moves);
        let each = (cores * moves.len().max(1) * state.bytes()) as u64;
        let states = (limit / 16 / each).clamp(1, SHARE as u64).min(self.frontier.len() as u64);
        (states as usize, states * each)
    }

    /// Threads share each batch, and their findings are taken in order, so the result does not depend on them.
    fn run(&mut self, budget: &Budget, states_before: u64, most: u64) -> Result<Found, Path> {
        for assume_empty in [true, false] {
            let next = self.sift(self.model.start(assume_empty), &mut Share::default());
            next.into_iter()
                .try_for_each(|next| self.take((Origin::Start { assume_empty }, next)))?;
        }

        while !self.frontier.is_empty() {
            budget.report(states_before + self.origins.len() as u64, "states");
            if self.origins.len() as u64 > most {
                return Ok(Found::TooManyStates);
            }
            let cores = budget.cores();
            let (most_each, batch_bytes) = self.batch(cores, budget.limits.bytes);
            if let Err(why) = budget.check(self.bytes() + batch_bytes) {
                return Ok(Found::Limit(why.into()));
            }
            let share =
                |_| self.frontier.drain(..self.frontier.len().min(most_each)).collect::<Vec<_>>();
            let mut shares: Vec<_> =
                (0..cores).map(share).filter(|share| !share.is_empty()).collect();
            let (own, search) = (shares.remove(0), &*self);
            let found = thread::scope(|scope| {
                let others: Vec<_> = shares
                    .into_iter()
                    .map(|share| scope.spawn(move || search.successors(share)))
                    .collect();
                let joined = others.into_iter().map(|other| {
                    other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                });
                [search.successors(own)].into_iter().chain(joined).collect::<Vec<_>>()
            });
            found.into_iter().flatten().try_for_each(|next| self.take(next))?;
        }
        Ok(Found::Nothing(self.views.len()))
    }
}

/// Adds the states that it sees to `states`, and gives up after `most` of them.
pub fn search(model: &Model, budget: &Budget, most: u64, states: &mut u64) -> Found {
    let mut search = Search {
        model,
        seen: Identities::default(),
        views: HashSet::default(),
        origins: Vec::new(),
        frontier: VecDeque::new(),
        longest_frontier: 0,
    };
    let found = search.run(budget, *states, most).unwrap_or_else(Found::Breach);
    *states += search.origins.len() as u64;
    found
}
