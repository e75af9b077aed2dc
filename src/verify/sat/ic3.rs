//! IC3: it finds the clauses that an inductive proof still lacks, or a way to a bad state.
//!
//! Frame `k` holds in every state that is reached within `k` steps. Frame 0 is the start.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::circuit::{Node, Wire};
use super::simulation::Simulation;
use super::solver::{Lit, Solver};
use super::{Limit, Problem};

/// Latches, each as it is or inverted, that are all true together. It is sorted.
type Cube = Vec<Wire>;
/// The true inputs of each step.
type Steps = Vec<Vec<Wire>>;

/// Each question leaves a dead variable behind, so the solver is made anew after this many.
const QUESTIONS_FOR_ONE_SOLVER: usize = 2000;

/// States that lead to a bad one: with these inputs, into the states of `then`.
struct Threat {
    cube: Cube,
    inputs: Vec<Wire>,
    then: Option<usize>,
}

struct Ic3<'a> {
    problem: &'a Problem<'a>,
    lemmas: &'a [Wire],
    limit: Limit<'a>,
    solver: Solver<'a>,
    questions: usize,
    simulation: Simulation,
    /// By frame: the cubes that are excluded up to it and no further, and what switches them on.
    excluded: Vec<Vec<Cube>>,
    switches: Vec<Lit>,
    /// By node: how often a latch has stayed in a cube.
    uses: Vec<u32>,
}

/// `lemmas` are proved already.
pub fn strengthen(
    problem: &Problem,
    lemmas: &[Wire],
    limit: Limit,
) -> Result<Result<Vec<Vec<Wire>>, Steps>, String> {
    let mut ic3 = Ic3 {
        problem,
        lemmas,
        limit,
        solver: Solver::new(problem.circuit, false, limit),
        questions: 0,
        simulation: Simulation::new(problem.circuit, [problem.bad]),
        excluded: vec![Vec::new()],
        switches: Vec::new(),
        uses: vec![0; problem.circuit.nodes.len()],
    };
    ic3.renew_solver();
    loop {
        let top = ic3.excluded.len() - 1;
        while let Some(threat) = ic3.bad_states(top)? {
            if let Some(steps) = ic3.exclude(threat, top)? {
                return Ok(Err(steps));
            }
        }
        ic3.excluded.push(Vec::new());
        ic3.switches.push(ic3.solver.fresh());
        if let Some(frame) = ic3.push_forward()? {
            let cubes = ic3.excluded[frame..].iter().flatten();
            return Ok(Ok(cubes.map(|cube| cube.iter().map(|&latch| !latch).collect()).collect()));
        }
    }
}

fn has_the_start(cube: &[Wire]) -> bool {
    cube.iter().all(|latch| latch.is_inverted())
}

fn covers(wide: &[Wire], narrow: &[Wire]) -> bool {
    wide.len() <= narrow.len() && wide.iter().all(|latch| narrow.binary_search(latch).is_ok())
}

impl Ic3<'_> {
    fn renew_solver(&mut self) {
        let mut solver = Solver::new(self.problem.circuit, false, self.limit);
        self.lemmas.iter().for_each(|&lemma| solver.require(0, lemma));
        self.switches = self.excluded.iter().map(|_| solver.fresh()).collect();
        for &(latch, _) in &self.simulation.cone.latches {
            let low = solver.literal(0, !latch);
            solver.add([!self.switches[0], low]);
        }
        for (cubes, &switch) in self.excluded.iter().zip(&self.switches) {
            cubes.iter().for_each(|cube| forbid(&mut solver, cube, switch));
        }
        (self.solver, self.questions) = (solver, 0);
    }

    fn frame(&self, frame: usize) -> Vec<Lit> {
        self.switches
            .iter()
            .enumerate()
            .map(|(own, &it)| if own < frame { !it } else { it })
            .collect()
    }

    fn bad_states(&mut self, frame: usize) -> Result<Option<Threat>, String> {
        let mut assumptions = self.frame(frame);
        assumptions.push(self.solver.literal(0, self.problem.bad));
        Ok(self.solver.allows(&assumptions)?.then(|| self.widen(vec![self.problem.bad], None)))
    }

    /// Whether a state of the frame before `frame`, and outside `cube`, leads into it. If none does,
    /// the result is the part of the cube for which that is so too.
    fn unreachable_part(&mut self, cube: &[Wire], frame: usize) -> Result<Option<Cube>, String> {
        self.questions += 1;
        if self.questions > QUESTIONS_FOR_ONE_SOLVER {
            self.renew_solver();
        }
        let (outside, next) = (self.solver.fresh(), self.solver.literals(1, cube));
        forbid(&mut self.solver, cube, outside);
        let assumptions = [self.frame(frame - 1), vec![outside], next.clone()].concat();
        let part = (!self.solver.allows(&assumptions)?).then(|| {
            let needed = cube.iter().zip(next).filter(|(_, next)| self.solver.needed(*next));
            let mut part: Cube = needed.map(|(&latch, _)| latch).collect();
            if has_the_start(&part) {
                part.extend(cube.iter().find(|latch| !latch.is_inverted()));
                part.sort_unstable();
            }
            part
        });
        self.solver.add([!outside]);
        Ok(part)
    }

    /// From the solver's last answer, the few latches that make `goals` true with the same inputs.
    fn widen(&mut self, mut goals: Vec<Wire>, then: Option<usize>) -> Threat {
        let cone = &self.simulation.cone;
        let free = cone.inputs.iter().map(|it| it.0).chain(cone.latches.iter().map(|it| it.0));
        let free: Vec<_> = free.map(|wire| (wire, self.solver.holds(0, wire))).collect();
        free.iter().for_each(|&(wire, value)| self.simulation.set(wire, value.into()));
        self.simulation.evaluate();
        let (nodes, holds) = (&self.problem.circuit.nodes, |wire| self.simulation.holds(wire));
        let (mut cube, mut is_seen) = (Cube::new(), vec![false; nodes.len()]);
        while let Some(goal) = goals.pop() {
            if std::mem::replace(&mut is_seen[goal.node()], true) {
                continue;
            }
            let is_free =
                |wire: Wire| is_seen[wire.node()] || matches!(nodes[wire.node()], Node::Input(_));
            match nodes[goal.node()] {
                Node::Latch(_) => cube.push(goal),
                Node::And(a, b) if !goal.is_inverted() => goals.extend([a, b]),
                Node::And(a, b) => {
                    goals.push(if holds(a) || !holds(b) && is_free(b) { !b } else { !a })
                }
                Node::False | Node::Input(_) => {}
            }
        }
        cube.sort_unstable();
        let inputs = self.simulation.cone.inputs.iter().map(|it| it.0).filter(|&it| holds(it));
        Threat { cube, inputs: inputs.collect(), then }
    }

    /// Excludes these states from the frame, or finds a way to them.
    fn exclude(&mut self, bad: Threat, top: usize) -> Result<Option<Steps>, String> {
        let (mut threats, mut open) = (vec![bad], BinaryHeap::from([(Reverse(top), 0)]));
        while let Some((Reverse(frame), index)) = open.pop() {
            let cube = threats[index].cube.clone();
            if has_the_start(&cube) {
                let chain = std::iter::successors(Some(index), |&index| threats[index].then);
                return Ok(Some(chain.map(|index| threats[index].inputs.clone()).collect()));
            }
            if self.excluded[frame..].iter().flatten().any(|known| covers(known, &cube)) {
                open.extend((frame < top).then_some((Reverse(frame + 1), index)));
            } else if let Some(part) = self.unreachable_part(&cube, frame)? {
                let reached = self.learn(part, frame, top)?;
                open.extend((reached < top).then_some((Reverse(reached + 1), index)));
            } else {
                let next = |latch: &Wire| match self.problem.circuit.nodes[latch.node()] {
                    Node::Latch(next) => next.being(!latch.is_inverted()),
                    _ => *latch,
                };
                let goals = cube.iter().map(next).collect();
                threats.push(self.widen(goals, Some(index)));
                open.extend([(Reverse(frame), index), (Reverse(frame - 1), threats.len() - 1)]);
            }
        }
        Ok(None)
    }

    /// Excludes as much around the cube, and in as late a frame, as it can. Returns that frame.
    fn learn(&mut self, mut cube: Cube, mut frame: usize, top: usize) -> Result<usize, String> {
        let mut order = cube.clone();
        order.sort_by_key(|latch| self.uses[latch.node()]);
        for latch in order {
            let wider: Cube = cube.iter().copied().filter(|&own| own != latch).collect();
            if wider.len() < cube.len() && !has_the_start(&wider) {
                cube = self.unreachable_part(&wider, frame)?.unwrap_or(cube);
            }
        }
        while frame < top
            && let Some(part) = self.unreachable_part(&cube, frame + 1)?
        {
            (cube, frame) = (part, frame + 1);
        }
        cube.iter().for_each(|latch| self.uses[latch.node()] += 1);
        self.store(cube, frame);
        Ok(frame)
    }

    fn store(&mut self, cube: Cube, frame: usize) {
        self.excluded[..=frame].iter_mut().for_each(|cubes| cubes.retain(|it| !covers(&cube, it)));
        forbid(&mut self.solver, &cube, self.switches[frame]);
        self.excluded[frame].push(cube);
    }

    /// Returns a frame that is equal to the one before it, and so holds for ever.
    fn push_forward(&mut self) -> Result<Option<usize>, String> {
        for frame in 1..self.excluded.len() - 1 {
            for cube in self.excluded[frame].clone() {
                if self.excluded[frame].contains(&cube)
                    && let Some(part) = self.unreachable_part(&cube, frame + 1)?
                {
                    self.store(part, frame + 1);
                }
            }
            if self.excluded[frame].is_empty() {
                return Ok(Some(frame + 1));
            }
        }
        Ok(None)
    }
}

fn forbid(solver: &mut Solver, cube: &[Wire], switch: Lit) {
    let clause = solver.literals(0, cube).into_iter().map(|latch| !latch);
    solver.add(clause.chain([!switch]));
}
