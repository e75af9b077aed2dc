//! The time and the memory that one promise may use.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

pub const OUT_OF_TIME: &str = "the time ran out; raise --time-limit, or lower --axles";
pub const OUT_OF_MEMORY: &str = "the memory ran out; raise --memory-limit, or lower --axles";

/// The same for each promise.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub time: Duration,
    pub bytes: u64,
    /// For each search that goes beyond `--axles` by itself.
    pub states_beyond: u64,
}

/// Blocks until the promise has its next turn.
type Wait = Box<dyn FnMut() + Send>;

/// A prover must ask `is_out_of_time` often, since that is also where it gives way to other promises.
pub struct Budget {
    pub limits: Limits,
    clock: Mutex<Clock>,
    wait: Mutex<Wait>,
    progress: Mutex<(u64, &'static str)>,
    held: AtomicU64,
    /// What all the promises of the run hold.
    held_by_all: Arc<AtomicU64>,
    pub(super) cores: AtomicUsize,
    pub(super) must_pause: AtomicBool,
    /// The run has taken the budget back, and will not use the verdict.
    pub(super) is_withdrawn: AtomicBool,
}

/// It stands still while the promise waits.
struct Clock {
    earlier: Duration,
    running_since: Option<Instant>,
}

pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Budget {
    /// For a promise that shares the computer with no other.
    #[cfg(test)]
    pub fn alone(limits: Limits) -> Self {
        Self::new(limits, Arc::default(), Box::new(|| {}))
    }

    pub(super) fn new(limits: Limits, held_by_all: Arc<AtomicU64>, wait: Wait) -> Self {
        let clock = Clock { earlier: Duration::ZERO, running_since: Some(Instant::now()) };
        Self {
            limits,
            clock: Mutex::new(clock),
            wait: Mutex::new(wait),
            progress: Mutex::new((0, "states")),
            held: AtomicU64::new(0),
            held_by_all,
            cores: AtomicUsize::new(1),
            must_pause: AtomicBool::new(false),
            is_withdrawn: AtomicBool::new(false),
        }
    }

    /// It may block while other promises have their turn. That time is not counted.
    pub fn is_out_of_time(&self) -> bool {
        if self.must_pause.load(Relaxed) {
            self.pause();
        }
        self.is_withdrawn.load(Relaxed) || self.time_used() >= self.limits.time
    }

    /// `bytes` is all that the promise holds, or is about to hold. It replaces the last such number.
    /// It may block until another promise has given up its memory.
    pub fn fits(&self, bytes: u64) -> bool {
        if bytes > self.limits.bytes {
            return false;
        }
        if self.hold(bytes) > self.limits.bytes {
            self.pause();
        }
        !self.is_withdrawn.load(Relaxed)
    }

    /// Both questions at once. The error says what ran out.
    pub fn check(&self, bytes: u64) -> Result<(), &'static str> {
        if self.is_out_of_time() {
            return Err(OUT_OF_TIME);
        }
        self.fits(bytes).then_some(()).ok_or(OUT_OF_MEMORY)
    }

    /// Says how far the work has come, such as 1200 "states".
    pub fn report(&self, count: u64, unit: &'static str) {
        *locked(&self.progress) = (count, unit);
    }

    /// The threads that the promise may use just now.
    pub fn cores(&self) -> usize {
        self.cores.load(Relaxed)
    }

    pub(super) fn progress(&self) -> (u64, &'static str) {
        *locked(&self.progress)
    }

    pub fn time_used(&self) -> Duration {
        let clock = locked(&self.clock);
        clock.earlier + clock.running_since.map_or(Duration::ZERO, |since| since.elapsed())
    }

    pub(super) fn held(&self) -> u64 {
        self.held.load(Relaxed)
    }

    /// Returns what all promises then hold.
    pub(super) fn hold(&self, bytes: u64) -> u64 {
        let growth = bytes.wrapping_sub(self.held.swap(bytes, Relaxed));
        self.held_by_all.fetch_add(growth, Relaxed).wrapping_add(growth)
    }

    fn pause(&self) {
        let mut wait = locked(&self.wait);
        let earlier = self.time_used();
        *locked(&self.clock) = Clock { earlier, running_since: None };
        wait();
        locked(&self.clock).running_since = Some(Instant::now());
    }
}
