//! A problem in the binary AIGER format, so that another model checker can decide it too.

use super::circuit::{Circuit, Wire};
use super::{Invariant, Problem};

struct Writer {
    /// By node of the circuit.
    numbers: Vec<u32>,
    gates: Vec<[u32; 2]>,
    /// The inputs and the latches, which come before the gates.
    sources: usize,
}

/// Its one output is true in a bad state. It is also true where the invariant is not, so another
/// checker proves the invariant with it, and need not find one of its own.
pub fn write(problem: &Problem, invariant: &Invariant) -> Vec<u8> {
    let Invariant { lemmas, clauses } = invariant;
    let wires = lemmas.iter().chain(clauses.iter().flatten()).copied();
    let cone = problem.circuit.cone(wires.chain([problem.bad]));
    let sources = cone.inputs.iter().map(|it| it.0).chain(cone.latches.iter().map(|it| it.0));
    let mut writer = Writer::new(problem.circuit, sources);
    for &[gate, a, b] in &cone.gates {
        writer.numbers[gate.node()] = writer.and(writer.literal(a), writer.literal(b));
    }
    let mut is_good = writer.literal(!problem.bad);
    for clause in lemmas.iter().map(std::slice::from_ref).chain(clauses.iter().map(Vec::as_slice)) {
        let is_broken = clause.iter().fold(1, |all, &wire| writer.and(all, writer.literal(!wire)));
        is_good = writer.and(is_good, is_broken ^ 1);
    }

    let (inputs, latches, gates) = (cone.inputs.len(), cone.latches.len(), writer.gates.len());
    let mut text = format!("aig {} {inputs} {latches} 1 {gates}\n", inputs + latches + gates);
    text.extend(cone.latches.iter().map(|latch| format!("{}\n", writer.literal(latch.1))));
    let mut bytes = format!("{text}{}\n", is_good ^ 1).into_bytes();
    for (&[larger, smaller], gate) in writer.gates.iter().zip(writer.sources as u32 + 1..) {
        for mut delta in [2 * gate - larger, larger - smaller] {
            while delta >= 0x80 {
                bytes.push(delta as u8 | 0x80);
                delta >>= 7;
            }
            bytes.push(delta as u8);
        }
    }

    bytes
}

impl Writer {
    fn new(circuit: &Circuit, sources: impl Iterator<Item = Wire>) -> Self {
        let mut writer =
            Self { numbers: vec![0; circuit.nodes.len()], gates: Vec::new(), sources: 0 };
        for source in sources {
            writer.sources += 1;
            writer.numbers[source.node()] = 2 * writer.sources as u32;
        }
        writer
    }

    fn literal(&self, wire: Wire) -> u32 {
        self.numbers[wire.node()] ^ u32::from(wire.is_inverted())
    }

    fn and(&mut self, a: u32, b: u32) -> u32 {
        if a == 1 {
            return b;
        }
        self.gates.push([a.max(b), a.min(b)]);
        2 * (self.sources + self.gates.len()) as u32
    }
}
