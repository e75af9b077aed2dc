//! Runs a circuit, 64 times side by side: one run for each bit of a word.

use fastrand::Rng;

use super::circuit::{Circuit, Cone, Wire};
use super::{Problem, Trace};

pub const LANES: usize = u64::BITS as usize;
/// Steps of one random run. A longer one would only be harder to shorten.
const WANDER: usize = 400;
/// The first rounds do without the inputs that are at least this rare, and so give the plainer story.
const PLAIN_ROUNDS: u64 = 2;
const RARE: u8 = 5;
/// A run that takes no event for so many steps is given up.
const MOST_IDLE_STEPS: usize = 200;

pub struct Simulation {
    pub cone: Cone,
    /// By node.
    values: Vec<u64>,
    next: Vec<u64>,
}

impl Simulation {
    pub fn new(circuit: &Circuit, wires: impl IntoIterator<Item = Wire>) -> Self {
        Self { cone: circuit.cone(wires), values: vec![0; circuit.nodes.len()], next: Vec::new() }
    }

    pub(super) fn of(problem: &Problem) -> Self {
        let own = [problem.bad, problem.takes_an_event];
        Self::new(problem.circuit, problem.lemmas.iter().copied().chain(own))
    }

    pub fn lanes(&self, wire: Wire) -> u64 {
        self.values[wire.node()] ^ u64::from(wire.is_inverted()).wrapping_neg()
    }

    /// In the first lane.
    pub fn holds(&self, wire: Wire) -> bool {
        self.lanes(wire) & 1 == 1
    }

    pub fn reset(&mut self) {
        self.values.fill(0);
    }

    /// For an input or a latch.
    pub fn set(&mut self, wire: Wire, lanes: u64) {
        self.values[wire.node()] = lanes;
    }

    pub fn evaluate(&mut self) {
        for &[gate, a, b] in &self.cone.gates {
            self.values[gate.node()] = self.lanes(a) & self.lanes(b);
        }
    }

    pub fn advance(&mut self) {
        let mut next = std::mem::take(&mut self.next);
        next.clear();
        next.extend(self.cone.latches.iter().map(|latch| self.lanes(latch.1)));
        for (latch, &lanes) in self.cone.latches.iter().zip(&next) {
            self.values[latch.0.node()] = lanes;
        }
        self.next = next;
    }

    /// Plays up to 64 traces. `look` is called in each step, with the lanes that are still running and
    /// the events that each has taken. It returns the lanes that are to go on.
    pub fn play(
        &mut self,
        takes_an_event: Wire,
        traces: &[Trace],
        mut look: impl FnMut(&Self, u64, &[usize]) -> u64,
    ) {
        self.reset();
        let (mut taken, mut idle) = (vec![0; traces.len()], vec![0; traces.len()]);
        let mut running = (0..traces.len()).fold(0u64, |lanes, lane| lanes | 1 << lane);
        let flip = |values: &mut [u64], lane: usize, event: usize| {
            let inputs = traces[lane].events.get(event).into_iter().flatten();
            inputs.for_each(|input| values[input.node()] ^= 1 << lane);
        };
        (0..traces.len()).for_each(|lane| flip(&mut self.values, lane, 0));
        while running != 0 {
            self.evaluate();
            running &= look(self, running, &taken);
            let takes = self.lanes(takes_an_event);
            self.advance();
            for lane in (0..traces.len()).filter(move |lane| running >> lane & 1 == 1) {
                idle[lane] += 1;
                if takes >> lane & 1 == 1 {
                    flip(&mut self.values, lane, taken[lane]);
                    (taken[lane], idle[lane]) = (taken[lane] + 1, 0);
                    flip(&mut self.values, lane, taken[lane]);
                }
                if taken[lane] > traces[lane].events.len() || idle[lane] > MOST_IDLE_STEPS {
                    running &= !(1 << lane);
                }
            }
        }
    }

    /// Makes random runs until one is bad. It removes the lemmas that it sees to be false.
    pub(super) fn wander(
        &mut self,
        problem: &Problem,
        seed: u64,
        lemmas: &mut Vec<Wire>,
    ) -> Option<Trace> {
        self.reset();
        let (random, mut history) = (&mut Rng::with_seed(seed), Vec::<(u64, Vec<u64>)>::new());
        let mut takes = u64::MAX;
        for _ in 0..WANDER {
            let mut inputs = Vec::with_capacity(self.cone.inputs.len());
            for &(wire, input) in &self.cone.inputs {
                // Half of the runs are calmer, since some sequences need a quiet railway.
                let calm = random.u64(..) | u64::from(u32::MAX);
                let draw = |rarity| (0..rarity).fold(u64::MAX, |lanes, _| lanes & random.u64(..));
                let fresh =
                    input.rarity.filter(|&it| seed >= PLAIN_ROUNDS || it < RARE).map_or(0, draw)
                        & if input.rarity > Some(1) { calm } else { !0 };
                self.values[wire.node()] = takes & fresh | !takes & self.values[wire.node()];
                inputs.push(self.values[wire.node()]);
            }
            self.evaluate();
            lemmas.retain(|&lemma| self.lanes(lemma) == u64::MAX);
            let bad = self.lanes(problem.bad);
            takes = self.lanes(problem.takes_an_event);
            history.push((takes | bad, inputs));
            if bad != 0 {
                let has = |lanes: u64| lanes >> bad.trailing_zeros() & 1 == 1;
                let events = history.iter().filter(|step| has(step.0)).map(|(_, inputs)| {
                    let all = self.cone.inputs.iter().zip(inputs);
                    all.filter(|(_, lanes)| has(**lanes)).map(|(input, _)| input.0).collect()
                });
                return Some(Trace { events: events.collect() });
            }
            self.advance();
        }
        None
    }
}
