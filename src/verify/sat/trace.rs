//! A way to a bad state, and how to make it short enough to tell.

use std::ops::Range;

use fastrand::Rng;

use super::circuit::{Circuit, Node, Wire};
use super::simulation::{LANES, Simulation};
use super::{Limit, Problem};

/// Rounds of random cuts in a row that may all fail.
const PATIENCE: usize = 2;

/// Each event lists the inputs that are true. They stay so until a step takes the event.
#[derive(Clone, Debug, Default)]
pub struct Trace {
    pub events: Vec<Vec<Wire>>,
}

impl Trace {
    /// From the true inputs of each step.
    pub(super) fn of_steps(problem: &Problem, steps: &[Vec<Wire>]) -> Self {
        let acts_between = |input: &&Wire| matches!(problem.circuit.nodes[input.node()], Node::Input(it) if it.acts_between_events);
        let (mut simulation, mut events) = (Simulation::of(problem), vec![Vec::new()]);
        for inputs in steps {
            inputs.iter().for_each(|&input| simulation.set(input, 1));
            simulation.evaluate();
            let (takes, last) = (simulation.holds(problem.takes_an_event), events.len() - 1);
            events[last].extend(inputs.iter().filter(|input| takes || acts_between(input)));
            events[last].sort_unstable();
            events[last].dedup();
            events.extend(takes.then(Vec::new));
            simulation.advance();
            inputs.iter().for_each(|&input| simulation.set(input, 0));
        }
        Self { events }
    }

    /// `look` sees the whole circuit in each step that takes an event, and in the step after the last.
    pub fn replay(&self, circuit: &Circuit, takes: Wire, mut look: impl FnMut(&Simulation)) {
        let mut simulation = Simulation::new(circuit, circuit.wires());
        simulation.play(takes, std::slice::from_ref(self), |simulation, running, _| {
            if simulation.holds(takes) {
                look(simulation);
            }
            running
        });
    }

    fn size(&self) -> usize {
        self.events.iter().map(|event| 1 + event.len()).sum()
    }

    /// `cuts` is given the number of an event, the place of an input among all, and that input.
    fn without(&self, cuts: impl Fn(usize, usize, Wire) -> bool) -> Self {
        let mut places = 0..;
        let events = self.events.iter().enumerate().map(|(number, inputs)| {
            let kept = inputs
                .iter()
                .filter(|&&input| !places.next().is_some_and(|at| cuts(number, at, input)));
            (number, kept.copied().collect::<Vec<_>>())
        });
        // The first event is the start, which is always there.
        let events = events.filter(|(number, inputs)| *number == 0 || !inputs.is_empty());
        Self { events: events.map(|(_, inputs)| inputs).collect() }
    }

    /// One of three kinds of cut: some events, a run of inputs, or the inputs of one region of the circuit.
    fn cut_at_random(&self, lane: usize, random: &mut Rng) -> Self {
        let mut all: Vec<Wire> = self.events.concat();
        let mut piece = |of: usize| -> Range<usize> {
            let length = (of >> (1 + lane / 3 % 6)).max(1);
            let start = random.usize(..=of.saturating_sub(length));
            start..start + length
        };
        let (events, places) = (piece(self.events.len()), piece(all.len()));
        all.sort_unstable();
        let region = all.get(places.clone()).unwrap_or_default();
        self.without(|event, place, input| match lane % 3 {
            0 => events.contains(&event),
            1 => places.contains(&place),
            _ => region.binary_search(&input).is_ok(),
        })
    }

    /// Leaves out all that is not needed. `None` if the trace does not come to a bad state.
    pub(super) fn shortened(
        self,
        problem: &Problem,
        seed: u64,
        limit: Limit,
    ) -> Result<Option<Self>, String> {
        let mut simulation =
            Simulation::new(problem.circuit, [problem.bad, problem.takes_an_event]);
        let mut best_of = |mut traces: Vec<Self>| -> Result<Option<Self>, String> {
            limit(problem.circuit.bytes())?;
            let mut bad_after = Vec::new();
            simulation.play(problem.takes_an_event, &traces, |simulation, running, taken| {
                let bad = simulation.lanes(problem.bad) & running;
                bad_after.extend(
                    taken.iter().copied().enumerate().filter(|(lane, _)| bad >> lane & 1 == 1),
                );
                !bad
            });
            // The event that is waiting counts too, since some inputs act before it is taken.
            bad_after.iter().for_each(|&(lane, taken)| traces[lane].events.truncate(taken + 1));
            let best = bad_after.into_iter().map(|it| it.0).min_by_key(|&lane| traces[lane].size());
            Ok(best.map(|lane| traces.swap_remove(lane)))
        };
        let Some(mut best) = best_of(vec![self])? else { return Ok(None) };
        let (random, mut failures) = (&mut Rng::with_seed(seed), 0);
        while failures < PATIENCE {
            let cuts = (0..LANES).map(|lane| best.cut_at_random(lane, random)).collect();
            match best_of(cuts)?.filter(|cut| cut.size() < best.size()) {
                Some(cut) => (best, failures) = (cut, 0),
                None => failures += 1,
            }
        }
        let mut from = 0;
        while from < best.size() {
            let single = |cut| best.without(|_, place, _| place == cut);
            let event = |cut| best.without(|event, _, _| event == cut);
            let cuts = (from..from + LANES / 2).flat_map(|cut| [single(cut), event(cut)]).collect();
            match best_of(cuts)?.filter(|cut| cut.size() < best.size()) {
                Some(cut) => (best, from) = (cut, 0),
                None => from += LANES / 2,
            }
        }
        Ok(Some(best))
    }
}
