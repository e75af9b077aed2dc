//! Shares the cores and the memory among the promises of one run.
//!
//! Each promise has a thread, and they take turns. The one that has had the least time goes next, so
//! a cheap verdict never waits for a costly one, and no work is done twice. If they do not fit into
//! the memory together, the largest gives up. It starts again at the end, with all the memory.

use std::collections::{BTreeMap, VecDeque};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Sender, channel};
use std::thread::{self, Scope};
use std::time::{Duration, Instant};

use super::budget::{Budget, Limits};

const TURN: Duration = Duration::from_millis(100);

/// Each `usize` is the number of a promise.
pub enum News<'a, T> {
    /// With the time that it took.
    Verdict(usize, T, Duration),
    /// The promises that have a core, each with what it has reported.
    Working(&'a [(usize, (u64, &'static str))]),
}

enum Message<T> {
    Paused,
    Done(thread::Result<T>),
}

/// A promise that has been started.
struct Task {
    budget: Arc<Budget>,
    resume: Sender<()>,
    /// `None` while it waits.
    turn_began: Option<Instant>,
}

impl Task {
    fn resume(&mut self) {
        if self.turn_began.is_none() {
            self.turn_began = Some(Instant::now());
            self.budget.must_pause.store(false, Relaxed);
            let _ = self.resume.send(());
        }
    }

    fn is_withdrawn(&self) -> bool {
        self.budget.is_withdrawn.load(Relaxed)
    }
}

/// If the run ends early, so must its threads.
impl Drop for Task {
    fn drop(&mut self) {
        self.budget.is_withdrawn.store(true, Relaxed);
    }
}

struct Turns<'scope, 'env, T> {
    scope: &'scope Scope<'scope, 'env>,
    prove: &'scope (dyn Fn(usize, &Budget) -> T + Sync),
    limits: Limits,
    cores: usize,
    held_by_all: Arc<AtomicU64>,
    messages: Sender<(usize, Message<T>)>,
    untried: VecDeque<usize>,
    tasks: BTreeMap<usize, Task>,
    crowded_out: VecDeque<usize>,
}

/// Calls `prove` for each promise. The first of a group ends before the others of that group begin,
/// so that they can use its result. An error from `tell` ends the run.
pub fn take_turns<T: Send + 'static, E>(
    groups: &[Vec<usize>],
    limits: Limits,
    cores: usize,
    prove: &(dyn Fn(usize, &Budget) -> T + Sync),
    mut tell: impl FnMut(News<T>) -> Result<(), E>,
) -> Result<(), E> {
    let followers: BTreeMap<_, _> = groups.iter().filter_map(|all| all.split_first()).collect();
    thread::scope(|scope| {
        let (messages, inbox) = channel();
        let mut turns = Turns {
            scope,
            prove,
            limits,
            cores,
            held_by_all: Arc::default(),
            messages,
            untried: followers.keys().map(|&&first| first).collect(),
            tasks: BTreeMap::new(),
            crowded_out: VecDeque::new(),
        };
        loop {
            turns.deal();
            if turns.tasks.is_empty() {
                return Ok(());
            }
            let working = turns.running().map(|(number, task)| (number, task.budget.progress()));
            tell(News::Working(&working.collect::<Vec<_>>()))?;
            let Ok((number, message)) = inbox.recv_timeout(TURN / 4) else { continue };
            let Some(mut task) = turns.tasks.remove(&number) else { continue };
            match message {
                Message::Paused => {
                    task.turn_began = None;
                    turns.tasks.insert(number, task);
                }
                Message::Done(Err(panic)) => resume_unwind(panic),
                Message::Done(Ok(verdict)) => {
                    task.budget.hold(0);
                    if task.is_withdrawn() {
                        turns.crowded_out.push_back(number);
                    } else {
                        turns.untried.extend(followers.get(&number).copied().unwrap_or_default());
                        tell(News::Verdict(number, verdict, task.budget.time_used()))?;
                    }
                }
            }
        }
    })
}

impl<T: Send + 'static> Turns<'_, '_, T> {
    fn running(&self) -> impl Iterator<Item = (usize, &Task)> {
        let tasks = self.tasks.iter().map(|(&number, task)| (number, task));
        tasks.filter(|(_, task)| task.turn_began.is_some())
    }

    /// The waiting promise that has had the least time.
    fn next_in_line(&self) -> Option<(Duration, usize)> {
        let waiting = self.tasks.iter().filter(|(_, task)| task.turn_began.is_none());
        waiting.map(|(&number, task)| (task.budget.time_used(), number)).min()
    }

    /// Decides which promises run now.
    fn deal(&mut self) {
        if self.held_by_all.load(Relaxed) > self.limits.bytes || self.is_making_room() {
            return self.make_room();
        }
        if self.tasks.is_empty() && self.untried.is_empty() {
            self.untried.extend(self.crowded_out.pop_front());
        }
        for _ in self.running().count()..self.cores {
            if let Some(number) = self.untried.pop_front() {
                self.start(number);
            } else if let Some((_, number)) = self.next_in_line() {
                self.tasks.entry(number).and_modify(Task::resume);
            }
        }
        let untried = self.untried.front().map(|_| Duration::ZERO);
        let least = untried.or_else(|| Some(self.next_in_line()?.0));
        let share = self.cores / self.running().count().max(1);
        for (_, Task { budget, turn_began, .. }) in self.running() {
            budget.cores.store(share.max(1), Relaxed);
            if turn_began.is_some_and(|began| began.elapsed() > TURN)
                && least.is_some_and(|least| least < budget.time_used())
            {
                budget.must_pause.store(true, Relaxed);
            }
        }
    }

    fn is_making_room(&self) -> bool {
        self.tasks.values().any(Task::is_withdrawn)
    }

    /// One promise alone always fits, since its budget refuses more than the limit.
    fn make_room(&mut self) {
        let largest =
            self.tasks.values_mut().max_by_key(|task| (task.is_withdrawn(), task.budget.held()));
        if let Some(task) = largest {
            task.budget.is_withdrawn.store(true, Relaxed);
            task.resume();
        }
    }

    fn start(&mut self, number: usize) {
        let ((resume, resumed), messages) = (channel(), self.messages.clone());
        let wait = move || {
            let _ = messages.send((number, Message::Paused));
            let _ = resumed.recv();
        };
        let budget = Budget::new(self.limits, Arc::clone(&self.held_by_all), Box::new(wait));
        let task = Task { budget: Arc::new(budget), resume, turn_began: Some(Instant::now()) };
        let (budget, messages, prove) =
            (Arc::clone(&task.budget), self.messages.clone(), self.prove);
        self.tasks.insert(number, task);
        self.scope.spawn(move || {
            let verdict = catch_unwind(AssertUnwindSafe(|| prove(number, &budget)));
            let _ = messages.send((number, Message::Done(verdict)));
        });
    }
}
