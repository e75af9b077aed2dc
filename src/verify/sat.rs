//! Decides whether a circuit can reach a bad state. Nothing here knows of railways.

pub mod aiger;
mod bounded;
pub mod circuit;
mod ic3;
mod induction;
pub mod simulation;
mod solver;
#[cfg(test)]
mod tests;
mod trace;

use std::ops::ControlFlow;

pub use bounded::cannot_stay;
use circuit::{Circuit, Wire};
use simulation::Simulation;
pub use trace::Trace;

/// Rounds of 64 random runs, before any proof is tried.
const RANDOM_ROUNDS: u64 = 6;
/// In steps. Beyond this, IC3 finds a bad state sooner.
const BOUNDED_DEPTH: usize = 12;
/// The shortened traces that are offered before the search gives up.
const MOST_OFFERS: u64 = 8;

/// It is asked often, with the bytes that are in use. The error says which limit has been reached.
pub type Limit<'a> = &'a dyn Fn(u64) -> Result<(), String>;

#[derive(Clone)]
pub struct Problem<'a> {
    pub circuit: &'a Circuit,
    pub bad: Wire,
    /// True in the steps that take the inputs of an event.
    pub takes_an_event: Wire,
    /// Guesses at what is always true of the latches. Only those that are proved are used.
    pub lemmas: &'a [Wire],
}

/// It holds at the start, each step that is not bad keeps it, and no bad step is possible under it.
#[derive(Default)]
pub struct Invariant {
    pub lemmas: Vec<Wire>,
    pub clauses: Vec<Vec<Wire>>,
}

pub enum Answer<T> {
    Proved(Invariant),
    /// What the caller made of a trace.
    Accepted(T),
    /// A bad state can be reached, but the caller accepted no trace.
    Reached,
}

impl Problem<'_> {
    /// Each trace to a bad state is shortened, and offered to `accept`.
    pub fn solve<T>(
        &self,
        limit: Limit,
        accept: &mut dyn FnMut(&Trace) -> Option<T>,
    ) -> Result<Answer<T>, String> {
        let (mut simulation, mut offers) = (Simulation::of(self), 0);
        let mut lemmas = self.lemmas.to_vec();
        let mut offer = |trace: Trace, seed| -> Result<_, String> {
            let short = trace.shortened(self, seed, limit)?;
            Ok(short
                .and_then(|trace| accept(&trace))
                .map_or(ControlFlow::Continue(()), ControlFlow::Break))
        };
        for seed in 0..RANDOM_ROUNDS + MOST_OFFERS {
            limit(self.circuit.bytes())?;
            if seed >= RANDOM_ROUNDS + offers || offers == MOST_OFFERS {
                break;
            }
            if let Some(trace) = simulation.wander(self, seed, &mut lemmas) {
                offers += 1;
                if let ControlFlow::Break(accepted) = offer(trace, seed)? {
                    return Ok(Answer::Accepted(accepted));
                }
            }
        }
        if offers > 0 {
            return Ok(Answer::Reached);
        }
        let steps = match self.prove(lemmas, limit)? {
            Ok(invariant) => return Ok(Answer::Proved(invariant)),
            Err(steps) => steps,
        };
        for seed in 0..MOST_OFFERS / 2 {
            if let ControlFlow::Break(accepted) = offer(Trace::of_steps(self, &steps), seed)? {
                return Ok(Answer::Accepted(accepted));
            }
        }
        Ok(Answer::Reached)
    }

    /// The inner error has the true inputs of each step to a bad state.
    fn prove(
        &self,
        lemmas: Vec<Wire>,
        limit: Limit,
    ) -> Result<Result<Invariant, Vec<Vec<Wire>>>, String> {
        let lemmas = induction::inductive_subset(self, lemmas, limit)?;
        let mut invariant = Invariant { lemmas, clauses: Vec::new() };
        if induction::excludes_bad(self, &invariant, limit)? {
            return Ok(Ok(invariant));
        }
        if let Some(steps) = bounded::search(self, BOUNDED_DEPTH, limit)? {
            return Ok(Err(steps));
        }
        invariant.clauses = match ic3::strengthen(self, &invariant.lemmas, limit)? {
            Ok(clauses) => clauses,
            Err(steps) => return Ok(Err(steps)),
        };
        // A few plain questions, so that a proof does not rest on the bookkeeping of IC3.
        if !induction::confirms(self, &invariant, limit)? {
            return Err("the proof did not pass its own check, which is a fault in treadle".into());
        }
        Ok(Ok(invariant))
    }
}
