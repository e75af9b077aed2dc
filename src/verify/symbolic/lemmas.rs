//! What should always be true of routes and points. The prover uses only what it can prove of this.

use std::collections::BTreeMap;

use super::controller::Controller;
use crate::logic::Block;
use crate::logic::gates::Bit;
use crate::logic::route::start_lock;
use crate::logic::route::state::{APPROACH_LOCKING, State};
use crate::signal::SignalId;
use crate::verify::sat::circuit::Wire;

fn equal(a: Wire, b: Wire) -> Wire {
    !(a ^ b)
}

impl Controller<'_> {
    /// The latch of a signal.
    pub fn before(&self, signal: SignalId) -> Wire {
        self.wiring.signals[signal.index()]
    }

    pub fn route(&self, index: usize) -> State<Wire> {
        self.memories[&Block::Route(index)][0].route(&self.rig.routes[index])
    }

    /// The wait after a start will still be on when the blocks are next evaluated.
    pub fn is_waiting(&self) -> Wire {
        let lock = self.memories.get(&Block::StartLock(0)).map(|memory| &memory[0]);
        lock.map_or(Wire::FALSE, |it| it.bits[0] & !it.timers[start_lock::WAIT.0].has_elapsed)
    }

    pub fn lemmas(&self) -> Vec<Wire> {
        let states: Vec<_> = (0..self.rig.routes.len()).map(|index| self.route(index)).collect();
        let by_asks =
            self.rig.routes.iter().zip(0..).map(|(route, index)| (route.wires.asks, index));
        let by_asks: BTreeMap<_, usize> = by_asks.collect();
        let mut lemmas = Vec::new();
        for (index, state) in states.iter().enumerate() {
            lemmas.extend(self.what_a_route_shows(index, state));
            lemmas.extend(self.of_a_route(index, state));
        }
        for (route, state) in self.rig.routes.iter().zip(&states) {
            let rivals =
                || route.wires.rivals_ask.iter().filter_map(|asks| by_asks.get(asks).copied());
            let beside = rivals().filter(|&it| self.rig.routes[it].row.from == route.row.from);
            lemmas.push(state.is_set.implies(!Wire::any(rivals().map(|it| states[it].is_set))));
            lemmas.push(
                state.legs[0].is_held.implies(!Wire::any(beside.map(|it| states[it].is_set))),
            );
        }
        for (block, [memory, _]) in &self.memories {
            if let Block::Points(_) = block {
                let points = memory.points();
                lemmas.extend([
                    !Wire::all(points.ordered),
                    points.has_a_fault.implies(!points.is_driving),
                    points.is_to_retry.implies(points.has_a_fault),
                ]);
            }
        }
        lemmas
    }

    fn what_a_route_shows(&self, index: usize, state: &State<Wire>) -> Vec<Wire> {
        let (route, wires) = (&self.rig.routes[index], &self.rig.routes[index].wires);
        let mut lemmas = vec![
            equal(self.before(route.set), state.is_set),
            equal(self.before(wires.asks), state.asks),
            equal(self.before(wires.proceed) | self.before(wires.on_sight), state.permits),
            equal(
                self.before(route.holding),
                Wire::any(wires.holds.iter().map(|&it| self.before(it))),
            ),
        ];
        let granted = state.legs.iter().map(|leg| leg.is_held).chain([state.holds_overlap]);
        for (stage, (&signal, is_granted)) in wires.holds.iter().zip(granted).enumerate() {
            let behind = &state.legs[..stage.min(state.legs.len() - 1)];
            let is_inherited = Wire::any(behind.iter().map(|leg| leg.has_an_old_train));
            let is_shown = self.before(signal);
            lemmas.push(match stage < state.legs.len() {
                true => equal(is_shown, is_granted | is_inherited),
                // An overlap that is only inherited has a time limit.
                false => is_granted.implies(is_shown) & is_shown.implies(is_granted | is_inherited),
            });
        }
        lemmas
    }

    fn of_a_route(&self, index: usize, state: &State<Wire>) -> Vec<Wire> {
        let locking = self.memories[&Block::Route(index)][0].timers[APPROACH_LOCKING.0];
        let has_an_overlap = self.rig.routes[index].wires.holds.len() > state.legs.len();
        let (first, last) = (state.legs[0], state.legs[state.legs.len() - 1]);
        let mut lemmas = vec![
            state.is_set.implies(first.is_held & !state.is_entered & !state.is_approach_locked),
            state.is_set.implies(!state.has_arrived),
            equal(state.is_set & has_an_overlap.into(), state.is_set & state.holds_overlap),
            state.holds_overlap.implies(has_an_overlap.into()),
            state.permits.implies(state.is_set & state.has_permitted),
            (locking.is_running | locking.has_elapsed).implies(state.is_approach_locked),
            self.command_latches[0].implies(!state.asks),
            self.is_waiting().implies(!last.is_held),
            !last.is_passed,
        ];
        lemmas.extend(state.legs.windows(2).map(|pair| pair[0].is_held.implies(pair[1].is_held)));
        for leg in &state.legs {
            lemmas.push((leg.is_in_use | leg.is_passed).implies(state.is_entered & leg.is_held));
        }
        lemmas
    }
}
