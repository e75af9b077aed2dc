//! The promises of relays and points, on a part that has been cut out of a rig.

#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use super::controller::{Controller, Move, Turn, Wiring};
use super::scope::{bits_of, holds};
use super::{Decision, Prover};
use crate::logic::Block;
use crate::logic::gates::Bit;
use crate::logic::points::Points;
use crate::rig::Rig;
use crate::signal::SignalId;
use crate::verify::Bounds;
use crate::verify::model::{self, Model, Pace, Step};
use crate::verify::part::Part;
use crate::verify::promise::Promise;
use crate::verify::sat::circuit::{Circuit, Wire};
use crate::verify::sat::simulation::Simulation;
use crate::verify::sat::{self, Invariant, Problem, Trace};
use crate::verify::search::Path;
use crate::verify::witness::Witness;

/// A step is at most two rounds, so the engine lets any loop take this many.
const MOST_STEPS_TO_SETTLE: usize = 30;
/// With more things that can change at one instant, listing the states is the slower way.
const FEW: usize = 8;

struct Wires {
    bad: Wire,
    takes_an_event: Wire,
    assumes_empty: Wire,
    moves: Vec<(Wire, Move)>,
    lemmas: Vec<Wire>,
    #[cfg(test)]
    values: Vec<Wire>,
}

/// Whether the block can be put into a circuit with nothing lost.
pub fn knows(rig: &Rig, block: Block) -> bool {
    (bits_of(rig, block).is_some() || matches!(block, Block::Never(_)))
        && rig.conditions(block).all(|condition| condition.comparisons().is_empty())
}

pub fn takes(Part { rig, promise, .. }: &Part) -> bool {
    matches!(promise, Promise::Points(_) | Promise::Settles(_) | Promise::Never(_))
        && rig.blocks().all(|block| knows(rig, block))
}

pub fn is_large(Part { rig, .. }: &Part) -> bool {
    let timers: usize = rig.outlines().map(|outline| outline.timers).sum();
    rig.inputs.len() + rig.outside.len() + timers > FEW || !rig.routes.is_empty()
}

impl Prover<'_> {
    pub fn prove_part(&mut self, part: &Part, bounds: Bounds) -> Decision {
        let (circuit, wires) = Circuit::build(|| wire_up(part));
        let Wires { bad, takes_an_event, ref lemmas, .. } = wires;
        let problem = Problem { circuit: &circuit, bad, takes_an_event, lemmas };
        if let Promise::Settles(_) = part.promise {
            let settles =
                sat::cannot_stay(&circuit, !takes_an_event, MOST_STEPS_TO_SETTLE, &self.limit());
            match settles {
                Err(why) => return Decision::Stopped(why),
                Ok(false) => {}
                Ok(true) => {
                    self.keep(&problem, &Invariant::default());
                    return Decision::Proved;
                }
            }
        }
        let whole = self.rig;
        self.decide(&problem, |trace| {
            let (assume_empty, moves) = wires.explicit_moves(&circuit, trace, &part.rig);
            let tell = |pace| {
                let model = Model::new(part.clone(), bounds, pace);
                Some(Witness::new(whole, &model, &follow(&model, assume_empty, &moves)?))
            };
            [Pace::Singly, Pace::Together].into_iter().filter_map(tell).collect()
        })
    }
}

/// Makes the moves on the real engine, under the judge of the explicit search, until the promise breaks.
fn follow(model: &Model, assume_empty: bool, moves: &[model::Move]) -> Option<Path> {
    let mut step = model.start(assume_empty);
    for made in 0.. {
        step = match step {
            Step::To(state) => model.step(&state, moves.get(made)?),
            Step::Breaks(breach) => {
                return Some(Path { assume_empty, moves: moves[..made].into(), breach });
            }
            Step::LeftOut => break,
        };
    }
    None
}

fn wire_up(part: &Part) -> Wires {
    let rig = &*part.rig;
    let signals: Vec<_> = (0..rig.signals.len()).map(|_| Wire::latch()).collect();
    // A track circuit is worked from its first raw edge, before its input has the new value.
    let is_changing: Vec<_> = rig.circuits.iter().map(|_| Wire::latch()).collect();
    let worked =
        rig.circuits.iter().zip(&is_changing).map(|(it, &own)| signals[it.input.index()] | own);
    let wiring = Wiring { worked: worked.collect(), signals, is_safe: Wire::FALSE };
    let mut controller = Controller::new(rig, &rig.blocks().collect::<BTreeSet<_>>(), wiring);
    let turn = controller.turn(Wire::TRUE);
    is_changing.iter().for_each(|&latch| latch.becomes(latch ^ turn.changes & Wire::input(None)));
    for (input, &level) in rig.input_ids().zip(&part.levels) {
        controller.leave_free(
            input.signal(),
            rig.input(input).level(level).into(),
            turn.changes & Wire::input(2),
            turn,
        );
    }
    for (place, &signal) in rig.outside.iter().enumerate() {
        let [unknown, empty] = part.outside.each_ref().map(|values| Wire::from(values[place] != 0));
        // No trial can set such a signal, so random runs leave it alone.
        let changes = turn.changes & Wire::input(None);
        controller.leave_free(signal, turn.assumes_empty.choose(empty, unknown), changes, turn);
    }
    controller.close(turn, |_, _| Wire::TRUE);
    let (ends, index) = (controller.ends_the_instant, part.block.index());
    let bad = match part.promise {
        Promise::Points(_) => points_misbehave(&rig.points[index], &controller, turn),
        Promise::Never(_) => ends & holds(&rig.never[index].when, &controller.values),
        _ => (1..MOST_STEPS_TO_SETTLE).fold(!controller.takes_an_event(), |so_far, _| {
            let earlier = Wire::latch();
            earlier.becomes(so_far);
            earlier & !controller.takes_an_event()
        }),
    };
    let (takes_an_event, lemmas) = (controller.takes_an_event(), controller.lemmas());
    Wires {
        bad,
        takes_an_event,
        assumes_empty: turn.assumes_empty,
        moves: controller.moves,
        #[cfg(test)]
        values: controller.values,
        lemmas,
    }
}

/// It is stricter than the judge of the explicit search, which lets a throw lock its own points.
fn points_misbehave(points: &Points, controller: &Controller, turn: Turn) -> Wire {
    let (ends, values) = (controller.ends_the_instant, &controller.values);
    let on = |signal: SignalId| values[signal.index()];
    let is_locked = points.lock.as_ref().map_or(Wire::FALSE, |lock| holds(lock, values));
    let detected = points.detected.each_ref().map(|detected| holds(detected, values));
    let is_at = [0, 1].map(|lie| ends & (on(points.lies[lie]) | on(points.drives[lie])));
    let of_lie = |lie: usize| {
        let was_last = Wire::latch();
        was_last.becomes(!turn.starts & (is_at[lie] | was_last & !is_at[1 - lie]));
        let is_a_bad_drive = on(points.drives[1 - lie]) | !was_last & is_locked;
        on(points.drives[lie]) & is_a_bad_drive
            | on(points.lies[lie]) & (!detected[lie] | detected[1 - lie])
    };
    ends & Wire::any([0, 1].map(of_lie))
}

impl Wires {
    /// What the world does in this step.
    fn moves_in(&self, seen: &Simulation, rig: &Rig) -> Vec<model::Move> {
        let timers_before = |block| -> usize {
            rig.blocks().take_while(|&it| it != block).map(|it| rig.outline(it).timers).sum()
        };
        let moves = self.moves.iter().filter(|it| seen.holds(it.0)).map(|it| match it.1 {
            Move::Restart => model::Move::Restart,
            Move::Command(command) => model::Move::Command(command),
            Move::RunOut(block, own, _) => {
                model::Move::RunOut(rig.inputs.len() + timers_before(block) + own.0)
            }
            Move::Change(signal, to) => model::Move::Poke(signal, to.into()),
        });
        moves.collect()
    }

    /// Whether the start is on an empty bench, and the moves after it.
    fn explicit_moves(
        &self,
        circuit: &Circuit,
        trace: &Trace,
        rig: &Rig,
    ) -> (bool, Vec<model::Move>) {
        let (mut assume_empty, mut moves) = (false, Vec::new());
        trace.replay(circuit, self.takes_an_event, |seen| {
            assume_empty |= seen.holds(self.assumes_empty);
            moves.extend(self.moves_in(seen, rig));
            if let Some(model::Move::Poke(..) | model::Move::RunOut(_)) = moves.last() {
                moves.push(model::Move::Settle);
            }
        });
        (assume_empty, moves)
    }
}
