//! Small random circuits, whose states can all be listed.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::*;

const LATCHES: usize = 7;
const INPUTS: usize = 2;

struct Random {
    latches: Vec<Wire>,
    inputs: Vec<Wire>,
    bad: Wire,
    guesses: Vec<Wire>,
}

fn random_circuit(random: &mut Rng) -> (Circuit, Random) {
    Circuit::build(|| {
        let latches: Vec<_> = (0..LATCHES).map(|_| Wire::latch()).collect();
        // No random run sets them, so the solver has all the work.
        let inputs: Vec<_> = (0..INPUTS).map(|_| Wire::input(None)).collect();
        let mut pick = |from: &[Wire]| from[random.usize(..from.len())].being(random.bool());
        let mut wires = [latches.clone(), inputs.clone()].concat();
        (0..14).for_each(|_| wires.push(pick(&wires) & pick(&wires)));
        latches.iter().for_each(|latch| latch.becomes(pick(&wires)));
        let guesses = (0..10).map(|_| pick(&latches) | pick(&latches)).collect();
        let bad = pick(&latches) & pick(&latches) & pick(&latches);
        Random { latches, inputs, bad, guesses }
    })
}

fn can_be_bad(circuit: &Circuit, wires: &Random) -> bool {
    let mut simulation = Simulation::new(circuit, circuit.wires());
    let (mut seen, mut open) = (BTreeSet::from([0]), vec![0u64]);
    while let Some(state) = open.pop() {
        for choice in 0..1 << INPUTS {
            let sources = wires.latches.iter().chain(&wires.inputs).zip(0..);
            sources.for_each(|(&wire, bit)| {
                simulation.set(wire, (state | choice << LATCHES) >> bit & 1)
            });
            simulation.evaluate();
            if simulation.holds(wires.bad) {
                return true;
            }
            simulation.advance();
            let next = wires
                .latches
                .iter()
                .zip(0..)
                .map(|(&it, bit)| u64::from(simulation.holds(it)) << bit);
            open.extend(Some(next.sum()).filter(|&next| seen.insert(next)));
        }
    }
    false
}

#[test]
fn every_method_agrees_with_a_list_of_all_states() {
    let (mut proofs, no_limit) = (0, &|_| Ok(()));
    for seed in 0..400 {
        let (circuit, wires) = random_circuit(&mut Rng::with_seed(seed));
        let problem = Problem {
            circuit: &circuit,
            bad: wires.bad,
            takes_an_event: Wire::TRUE,
            lemmas: &wires.guesses,
        };
        let is_bad = can_be_bad(&circuit, &wires);
        let found = [
            problem.prove(wires.guesses.clone(), no_limit).unwrap().err(),
            ic3::strengthen(&problem, &[], no_limit).unwrap().err(),
        ];
        for steps in found {
            assert_eq!(steps.is_some(), is_bad, "seed {seed}");
            let trace = steps.map(|steps| Trace::of_steps(&problem, &steps));
            let replays = |trace: Trace| trace.shortened(&problem, 0, no_limit).unwrap().is_some();
            assert!(trace.is_none_or(replays), "seed {seed}");
        }
        proofs += usize::from(!is_bad);
    }
    assert!((100..300).contains(&proofs), "{proofs} of 400 are safe");
}

#[test]
fn clauses_that_prove_nothing_fail_the_check() {
    let (circuit, [first, second]) = Circuit::build(|| {
        let [first, second] = [Wire::latch(), Wire::latch()];
        first.becomes(Wire::input(1));
        second.becomes(first);
        [first, second]
    });
    let problem =
        Problem { circuit: &circuit, bad: second, takes_an_event: Wire::TRUE, lemmas: &[] };
    for clauses in [
        vec![],
        vec![vec![!second]],
        vec![vec![!second], vec![!first]],
        vec![vec![second], vec![!second]],
    ] {
        let invariant = Invariant { lemmas: Vec::new(), clauses };
        assert!(!induction::confirms(&problem, &invariant, &|_| Ok(())).unwrap());
    }
}
