//! Proves a rig's promises, each on the part of the rig that it depends on: by listing every state that
//! the real engine can reach, or by handing the same logic to a SAT solver.
//! `docs/verify.md` says what that does and does not cover.

mod budget;
mod extent;
mod judge;
mod likeness;
mod model;
mod part;
mod promise;
mod sat;
mod search;
mod station;
mod symbolic;
#[cfg(test)]
mod tests;
mod turns;
mod wheels;
mod witness;

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

pub use budget::{Budget, Limits};
pub use extent::MOST_AXLES;
use extent::{Extent, Failure};
use model::Pace;
use part::Cutter;
pub use promise::Promise;
use symbolic::{Decision, Prover, Solved};
pub use turns::News;
pub use witness::Witness;

use crate::logic::Block;
use crate::rig::Rig;

const NOT_IN_REAL_TIME: &str = "this order of events breaks it, but a trial with the real times does \
                                not; the timers' lengths may rule it out";
const NOT_TOGETHER: &str = "these events break it if they coincide like this, but a trial with the real \
                            times could not make them coincide";
const NO_STORY: &str = "it breaks if a comparison, or a block of the same loop, may change at any \
                        moment; no trial could be made of that";

#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub axles: u8,
    pub faults: u8,
    /// A fault may also be a pedal that misses one wheel, and then works again.
    pub missed: bool,
}

pub enum Verdict {
    Proved,
    Broken(Witness),
    /// With why not.
    NotProved(String, Option<Witness>),
}

pub struct Finding {
    pub verdict: Verdict,
    pub states: u64,
    /// The bound of the proof. It is above `--axles` where the promise needed that.
    pub axles: u8,
    /// The blocks that were explored.
    pub part: Vec<String>,
    /// If the verdict is from the SAT solver.
    pub solved: Option<Solved>,
}

/// Which engine takes a part that both can take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Quicker,
    Symbolic,
    #[cfg(test)]
    Explicit,
}

pub struct Verifier {
    rig: Arc<Rig>,
    cutter: Cutter,
    bounds: Bounds,
    pub method: Method,
}

impl Verifier {
    pub fn new(rig: Arc<Rig>, bounds: Bounds) -> Self {
        Self { cutter: Cutter::new(&rig), rig, bounds, method: Method::Quicker }
    }

    pub fn assumptions(&self) -> Vec<String> {
        let (rig, has_faults) = (&self.rig, self.bounds.faults > 0);
        let assumptions = [
            (
                true,
                "each level stands for its debounce: no train is too fast, and there are no spikes",
            ),
            (true, "a start with --assume-empty has every input at rest"),
            (
                rig.pedals().next().is_some(),
                "where a promise depends on one section or one approach alone, each edge of a pedal \
                 and each report of the board has an instant to itself, and an edge is accepted \
                 before anything else happens",
            ),
            (
                !rig.crossings.is_empty(),
                "where it depends on one approach alone, inputs and timers also change one at a time",
            ),
            (
                has_unequal_debounces(rig),
                "except on a head, two contacts of one block that have different debounces do not \
                 change within the longer debounce of each other",
            ),
            (
                !rig.sections.is_empty(),
                "a section is reset by key or command, or declared empty, only while it is empty",
            ),
            (
                rig.heads.iter().any(|head| head.second.is_none()),
                "wheels pass a one-pedal head only forwards, and none turns back on it",
            ),
            (
                !rig.crossings.is_empty(),
                "wheels run only forwards along a crossing's approach, and `when` does not come \
                 true under them, nor within train_gap or measure / min_speed of them",
            ),
            (
                !rig.never.is_empty(),
                "for a `never`, the rig has not been in the safe state since it started",
            ),
            (
                model::reads_a_bounded_tally(rig),
                "stored announcements, and totals compared with each other, go at most --axles \
                 beyond the numbers that conditions name",
            ),
            (has_faults, "a pedal's fault begins while its head is at rest"),
            (
                has_faults && !self.bounds.missed,
                "a fault lasts; --missed adds a pedal that misses one wheel",
            ),
        ];
        let own = assumptions.into_iter().filter(|it| it.0).map(|it| it.1.into());
        own.chain(station::assumptions(rig)).collect()
    }

    /// Tells each verdict as it comes, by its place in `promises`. `limits.bytes` is for each
    /// promise, and also for the whole process.
    pub fn verify_all<E>(
        &self,
        promises: &[Promise],
        limits: Limits,
        tell: impl FnMut(News<Finding>) -> Result<(), E>,
    ) -> Result<(), E> {
        let groups = likeness::groups(&self.cutter, promises);
        let mut proofs = vec![Arc::default(); promises.len()];
        for group in &groups {
            let shared = Arc::new(OnceLock::new());
            group.iter().for_each(|&number| proofs[number] = Arc::clone(&shared));
        }
        // An eighth is for what no promise counts: stacks, code, and room that the allocator keeps.
        let bytes = limits.bytes.saturating_sub(resident_bytes().unwrap_or(0)) / 8 * 7;
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let prove = |number: usize, budget: &Budget| {
            self.verify_once(promises[number], &proofs[number], budget)
        };
        turns::take_turns(&groups, Limits { bytes, ..limits }, cores, &prove, tell)
    }

    /// `proof` has the states and the axles, once a like promise has been proved on its least part.
    /// A breach is not shared, since it is told in names and tried on the whole rig.
    fn verify_once(
        &self,
        promise: Promise,
        proof: &OnceLock<(u64, u8)>,
        budget: &Budget,
    ) -> Finding {
        let least = || self.cutter.least(promise);
        if let Some(&(states, axles)) = proof.get() {
            let part = least().iter().map(|&block| self.rig.block_name(block).to_owned()).collect();
            return Finding { verdict: Verdict::Proved, states, axles, part, solved: None };
        }
        let finding = self.verify(promise, budget);
        if matches!(finding.verdict, Verdict::Proved)
            && finding.states > 0
            && finding.part.len() == least().len()
        {
            proof.get_or_init(|| (finding.states, finding.axles));
        }
        finding
    }

    pub fn verify(&self, promise: Promise, budget: &Budget) -> Finding {
        let mut prover = Prover { rig: &self.rig, budget, solved: None };
        let (mut blocks, mut states, mut axles) = (BTreeSet::new(), 0, self.bounds.axles);
        let verdict = match promise {
            _ if promise.holds_by_its_shape(&self.rig) => Verdict::Proved,
            Promise::Trains => prover.prove_trains_safe(self.cutter.on_an_empty_bench()).into(),
            Promise::Routes => prover.prove_routes_usable(self.cutter.on_an_empty_bench()),
            _ => self.prove_by_parts(promise, &mut prover, &mut blocks, &mut states, &mut axles),
        };
        let part = blocks.iter().map(|&block| self.rig.block_name(block).to_owned()).collect();
        Finding { verdict, states, axles, part, solved: prover.solved }
    }

    /// It begins with the least part of the rig, with all that comes from the rest left free. If that
    /// breaks the promise in a way that the whole rig does not, more blocks are taken in.
    fn prove_by_parts(
        &self,
        promise: Promise,
        prover: &mut Prover,
        blocks: &mut BTreeSet<Block>,
        states: &mut u64,
        axles: &mut u8,
    ) -> Verdict {
        *blocks = self.cutter.least(promise);
        loop {
            let cut = self.cutter.cut(blocks, promise);
            let is_wanted = self.method == Method::Symbolic
                || self.method == Method::Quicker && symbolic::is_large(&cut);
            if is_wanted && symbolic::takes(&cut) {
                match prover.prove_part(&cut, self.bounds) {
                    Decision::Unconfirmed(_)
                        if self.cutter.widen_within(blocks, promise, symbolic::knows) =>
                    {
                        continue;
                    }
                    Decision::Unconfirmed(Some(_)) if self.cutter.widen(blocks, promise) => {
                        continue;
                    }
                    // The circuit allows more than the engine does, so only the engine can tell.
                    Decision::Unconfirmed(None) => {}
                    decision => return decision.into(),
                }
            }
            prover.solved = None;
            let mut extent =
                Extent { part: cut, bounds: self.bounds, budget: prover.budget, states };
            let (model, path) = match extent.prove() {
                Ok(needed) => {
                    *axles = needed;
                    return Verdict::Proved;
                }
                Err(Failure::NotProved(why)) => return Verdict::NotProved(why, None),
                Err(Failure::Breach(model, path)) => (model, path),
            };
            let witness = Witness::new(&self.rig, &model, &path);
            if witness.is_borne_out(&self.rig) {
                return Verdict::Broken(witness);
            }
            if !self.cutter.widen(blocks, promise) {
                let why = if model.pace == Pace::Singly { NOT_IN_REAL_TIME } else { NOT_TOGETHER };
                return Verdict::NotProved(why.into(), Some(witness));
            }
        }
    }
}

impl From<Decision> for Verdict {
    fn from(decision: Decision) -> Self {
        match decision {
            Decision::Proved => Self::Proved,
            Decision::Broken(witness) => Self::Broken(witness),
            Decision::Unconfirmed(None) => Self::NotProved(NO_STORY.into(), None),
            Decision::Unconfirmed(story) => Self::NotProved(NOT_IN_REAL_TIME.into(), story),
            Decision::Stopped(why) => Self::NotProved(why, None),
        }
    }
}

fn resident_bytes() -> Option<u64> {
    let pages: u64 =
        std::fs::read_to_string("/proc/self/statm").ok()?.split(' ').nth(1)?.parse().ok()?;
    Some(pages * rustix::param::page_size() as u64)
}

/// The engine holds back the quicker contact of such a group, which the model does not.
fn has_unequal_debounces(rig: &Rig) -> bool {
    let groups = rig
        .blocks()
        .filter(|block| !matches!(block, Block::Head(_)))
        .flat_map(|block| &rig.outline(block).groups);
    let mut debounces =
        groups.map(|group| group.iter().flatten().map(|&contact| rig.input(contact).debounce));
    debounces.any(|debounces| debounces.clone().min() != debounces.max())
}
