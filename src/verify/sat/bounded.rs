//! Questions about a fixed number of steps.

use super::circuit::{Circuit, Wire};
use super::solver::Solver;
use super::{Limit, Problem};

/// The true inputs of each step of a shortest way to a bad state, if there is one within `depth`.
pub fn search(
    problem: &Problem,
    depth: usize,
    limit: Limit,
) -> Result<Option<Vec<Vec<Wire>>>, String> {
    let mut solver = Solver::new(problem.circuit, true, limit);
    let inputs = problem.circuit.cone([problem.bad]).inputs;
    for last in 0..depth {
        let bad = solver.literal(last, problem.bad);
        if solver.allows(&[bad])? {
            // A way on which nothing happens between the events is the one that can be told.
            let between = inputs.iter().filter(|it| it.1.acts_between_events);
            let steps = between.flat_map(|it| (0..=last).map(|step| (step, !it.0)));
            let calm: Vec<_> =
                steps.map(|(step, low)| solver.literal(step, low)).chain([bad]).collect();
            if !solver.allows(&calm)? {
                solver.allows(&[bad])?;
            }
            let of_step =
                |step| inputs.iter().map(|it| it.0).filter(|&it| solver.holds(step, it)).collect();
            return Ok(Some((0..=last).map(of_step).collect()));
        }
        solver.add([!bad]);
    }
    Ok(None)
}

/// Whether no state at all, be it reachable or not, keeps `wire` true for so many steps in a row.
pub fn cannot_stay(
    circuit: &Circuit,
    wire: Wire,
    steps: usize,
    limit: Limit,
) -> Result<bool, String> {
    let mut solver = Solver::new(circuit, false, limit);
    for step in 0..steps {
        solver.require(step, wire);
        if !solver.allows(&[])? {
            return Ok(true);
        }
    }
    Ok(false)
}
