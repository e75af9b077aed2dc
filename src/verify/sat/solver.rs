//! Steps of a circuit as clauses, on the SAT solver. A gate is added when it is first asked for.

use std::cell::Cell;

use batsat::{Callbacks, SolverInterface, lbool};

pub use batsat::Lit;

use super::Limit;
use super::circuit::{Circuit, Node, Wire};

/// What the solver keeps for each variable and each clause, rounded up.
const BYTES_EACH: u64 = 120;

struct Watch<'a> {
    limit: Limit<'a>,
    bytes: u64,
    calls: Cell<u32>,
    is_over: Cell<bool>,
}

impl Callbacks for Watch<'_> {
    fn on_new_clause(&mut self, clause: &[Lit], _: batsat::ClauseKind) {
        self.bytes += 16 + clause.len() as u64;
    }

    /// It is asked at each decision, and a look at the clock costs more than one.
    fn stop(&self) -> bool {
        self.calls.set(self.calls.get().wrapping_add(1));
        if self.calls.get().is_multiple_of(1 << 12) {
            self.is_over.set((self.limit)(self.bytes).is_err());
        }
        self.is_over.get()
    }
}

pub struct Solver<'a> {
    circuit: &'a Circuit,
    sat: batsat::Solver<Watch<'a>>,
    /// By step and node.
    literals: Vec<Vec<Option<Lit>>>,
    falsehood: Lit,
    /// Whether the first step is the start, or any state.
    is_from_the_start: bool,
}

impl<'a> Solver<'a> {
    pub fn new(circuit: &'a Circuit, is_from_the_start: bool, limit: Limit<'a>) -> Self {
        let watch = Watch { limit, bytes: 0, calls: Cell::new(0), is_over: Cell::new(false) };
        let mut sat = batsat::Solver::new(batsat::SolverOpts::default(), watch);
        let falsehood = Lit::new(sat.new_var_default(), true);
        sat.add_clause_reuse(&mut vec![!falsehood]);
        Self { circuit, sat, literals: Vec::new(), falsehood, is_from_the_start }
    }

    pub fn fresh(&mut self) -> Lit {
        Lit::new(self.sat.new_var_default(), true)
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.sat.add_clause_reuse(&mut clause.into_iter().collect());
    }

    pub fn require(&mut self, step: usize, wire: Wire) {
        let literal = self.literal(step, wire);
        self.add([literal]);
    }

    pub fn literals(&mut self, step: usize, wires: &[Wire]) -> Vec<Lit> {
        wires.iter().map(|&wire| self.literal(step, wire)).collect()
    }

    pub fn literal(&mut self, step: usize, wire: Wire) -> Lit {
        let nodes = self.circuit.nodes.len();
        self.literals.resize_with(self.literals.len().max(step + 1), || vec![None; nodes]);
        // A stack of its own, since a chain of gates may be very long.
        let mut open = vec![(step, wire)];
        while let Some(&(step, wire)) = open.last() {
            if self.known(step, wire).is_some() {
                open.pop();
                continue;
            }
            let reads = self.reads(step, wire.node());
            let before = open.len();
            open.extend(reads.iter().filter(|read| self.known(read.0, read.1).is_none()));
            if open.len() == before {
                let reads: Vec<_> =
                    reads.iter().filter_map(|read| self.known(read.0, read.1)).collect();
                self.literals[step][wire.node()] = Some(self.define(wire.node(), &reads));
            }
        }
        self.known(step, wire).unwrap_or(self.falsehood)
    }

    fn known(&self, step: usize, wire: Wire) -> Option<Lit> {
        let literal = (*self.literals.get(step)?)[wire.node()]?;
        Some(if wire.is_inverted() { !literal } else { literal })
    }

    /// A tree of gates that nothing else reads becomes one wide gate.
    fn reads(&self, step: usize, node: usize) -> Vec<(usize, Wire)> {
        let Circuit { nodes, readers } = self.circuit;
        let (mut reads, mut open) = (Vec::new(), Vec::new());
        match nodes[node] {
            Node::Latch(next) if step > 0 => reads.push((step - 1, next)),
            Node::And(a, b) => open.extend([a, b]),
            _ => {}
        }
        while let Some(wire) = open.pop() {
            match nodes[wire.node()] {
                Node::And(a, b) if !wire.is_inverted() && readers[wire.node()] == 1 => {
                    open.extend([a, b])
                }
                _ => reads.push((step, wire)),
            }
        }
        reads
    }

    fn define(&mut self, node: usize, reads: &[Lit]) -> Lit {
        let open: Vec<_> = reads.iter().copied().filter(|&read| read != !self.falsehood).collect();
        match (self.circuit.nodes[node], reads) {
            (Node::False, _) => self.falsehood,
            (Node::Latch(_), []) if self.is_from_the_start => self.falsehood,
            (_, []) => self.fresh(),
            _ if open.contains(&self.falsehood) => self.falsehood,
            _ if open.len() < 2 => open.first().copied().unwrap_or(!self.falsehood),
            _ => {
                let gate = self.fresh();
                open.iter().for_each(|&read| self.add([!gate, read]));
                self.add(open.iter().map(|&read| !read).chain([gate]));
                gate
            }
        }
    }

    /// Whether the clauses and these assumptions can all hold.
    pub fn allows(&mut self, assumptions: &[Lit]) -> Result<bool, String> {
        let size = u64::from(self.sat.num_vars()) + self.sat.num_clauses();
        let tables = 8 * (self.literals.len() * self.circuit.nodes.len()) as u64;
        self.sat.cb_mut().bytes = self.circuit.bytes() + tables + BYTES_EACH * size;
        let check = |watch: &Watch| (watch.limit)(watch.bytes);
        check(self.sat.cb())?;
        match self.sat.solve_limited(assumptions) {
            answer if answer == lbool::UNDEF => {
                check(self.sat.cb()).and(Err("the solver was stopped".into()))
            }
            answer => Ok(answer == lbool::TRUE),
        }
    }

    /// In the last answer that allowed its assumptions. A wire that was never asked for is taken as low.
    pub fn holds(&self, step: usize, wire: Wire) -> bool {
        let value = |literal| self.sat.value_lit(literal) == lbool::TRUE;
        self.known(step, wire).map_or(wire.is_inverted(), value)
    }

    /// Whether the last refusal depended on this assumption.
    pub fn needed(&self, assumption: Lit) -> bool {
        self.sat.unsat_core_contains_var(assumption.var())
    }
}
