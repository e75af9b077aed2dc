//! Proofs by induction: what holds at the start, and is kept by every step, holds for ever.
//!
//! A run ends at its first bad step, so a step that keeps something may be taken not to be bad.

use super::circuit::Wire;
use super::simulation::Simulation;
use super::solver::Solver;
use super::{Invariant, Limit, Problem};

fn assuming<'a>(problem: &Problem<'a>, invariant: &Invariant, limit: Limit<'a>) -> Solver<'a> {
    let mut solver = Solver::new(problem.circuit, false, limit);
    invariant.lemmas.iter().for_each(|&lemma| solver.require(0, lemma));
    for clause in &invariant.clauses {
        let clause = solver.literals(0, clause);
        solver.add(clause);
    }
    solver
}

/// Drops lemmas until those that are left prove each other.
pub fn inductive_subset(
    problem: &Problem,
    lemmas: Vec<Wire>,
    limit: Limit,
) -> Result<Vec<Wire>, String> {
    let mut start = Simulation::new(problem.circuit, lemmas.iter().copied());
    start.evaluate();
    let mut kept = Invariant { lemmas, clauses: Vec::new() };
    kept.lemmas.retain(|&lemma| start.holds(lemma));
    loop {
        let mut solver = assuming(problem, &kept, limit);
        solver.require(0, !problem.bad);
        let next = solver.literals(1, &kept.lemmas);
        let mut is_kept = vec![true; next.len()];
        for (index, &lemma) in next.iter().enumerate() {
            if !is_kept[index] {
                continue;
            }
            if solver.allows(&[!lemma])? {
                is_kept
                    .iter_mut()
                    .zip(&kept.lemmas)
                    .for_each(|(is, &it)| *is &= solver.holds(1, it));
                is_kept[index] = false;
            } else {
                solver.add([lemma]);
            }
        }
        if !is_kept.contains(&false) {
            return Ok(kept.lemmas);
        }
        let mut is_kept = is_kept.into_iter();
        kept.lemmas.retain(|_| is_kept.next() == Some(true));
    }
}

pub fn excludes_bad(
    problem: &Problem,
    invariant: &Invariant,
    limit: Limit,
) -> Result<bool, String> {
    let mut solver = assuming(problem, invariant, limit);
    let bad = solver.literal(0, problem.bad);
    Ok(!solver.allows(&[bad])?)
}

/// Whether the clauses, together with lemmas that are proved already, make a proof.
pub fn confirms(problem: &Problem, invariant: &Invariant, limit: Limit) -> Result<bool, String> {
    let mut solver = assuming(problem, invariant, limit);
    solver.require(0, !problem.bad);
    for clause in &invariant.clauses {
        let broken: Vec<_> = solver.literals(1, clause).into_iter().map(|it| !it).collect();
        let holds_at_the_start = clause.iter().any(|latch| latch.is_inverted());
        if !holds_at_the_start || solver.allows(&broken)? {
            return Ok(false);
        }
    }
    excludes_bad(problem, invariant, limit)
}
