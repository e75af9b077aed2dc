//! The symbolic engine. It puts the running logic into a circuit, and hands that to the SAT solver.

pub mod controller;
mod lemmas;
mod parts;
pub mod scope;

use std::sync::Arc;

pub use parts::{is_large, knows, takes};

use super::budget::Budget;
use super::sat::{Answer, Invariant, Problem, Trace, aiger};
use super::witness::Witness;
use crate::rig::Rig;

/// The problem that gave a verdict.
pub struct Solved {
    pub gates: usize,
    /// A file for another model checker.
    pub aiger: Vec<u8>,
    /// What IC3 had to add to the lemmas. A large station needs a proof without any.
    #[cfg(test)]
    pub clauses: usize,
}

pub enum Decision {
    Proved,
    /// Its trial has been seen to fail.
    Broken(Witness),
    /// The circuit can break the promise, but no trial did. The story may be missing too.
    Unconfirmed(Option<Witness>),
    /// With the limit that was reached.
    Stopped(String),
}

pub struct Prover<'a> {
    pub rig: &'a Arc<Rig>,
    pub budget: &'a Budget,
    pub solved: Option<Solved>,
}

impl Prover<'_> {
    pub fn limit(&self) -> impl Fn(u64) -> Result<(), String> + use<'_> {
        let questions = std::cell::Cell::new(0);
        move |bytes| {
            self.budget.report(questions.replace(questions.get() + 1), "questions to the solver");
            // The usual cure, fewer axles, does not help here.
            let cut = |why: &str| why.split(", or ").next().unwrap_or(why).to_owned();
            self.budget.check(bytes).map_err(cut)
        }
    }

    /// `tell` gives the stories that a trace may stand for.
    pub fn decide(&mut self, problem: &Problem, tell: impl Fn(&Trace) -> Vec<Witness>) -> Decision {
        let mut unconfirmed = None;
        let answer = problem.solve(&self.limit(), &mut |trace| {
            tell(trace).into_iter().find_map(|witness| {
                if witness.is_borne_out(self.rig) {
                    return Some(witness);
                }
                unconfirmed.get_or_insert(witness);
                None
            })
        });
        let (decision, invariant) = match answer {
            Ok(Answer::Proved(invariant)) => (Decision::Proved, invariant),
            Ok(Answer::Accepted(witness)) => (Decision::Broken(witness), Invariant::default()),
            Ok(Answer::Reached) => (Decision::Unconfirmed(unconfirmed), Invariant::default()),
            Err(why) => (Decision::Stopped(why), Invariant::default()),
        };
        self.keep(problem, &invariant);
        decision
    }

    fn keep(&mut self, problem: &Problem, invariant: &Invariant) {
        let gates = problem.circuit.cone([problem.bad]).gates.len();
        self.solved = Some(Solved {
            gates,
            aiger: aiger::write(problem, invariant),
            #[cfg(test)]
            clauses: invariant.clauses.len(),
        });
    }
}
