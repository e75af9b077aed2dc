//! Shows that each route can be set, cleared and released, by sending a train through it.

use super::plan::Way;
use super::world::World;
use crate::logic::Block;
use crate::logic::route::{CANCEL, REQUEST};
use crate::scheme::command::Command;
use crate::verify::sat::Trace;
use crate::verify::sat::circuit::{Circuit, Wire};
use crate::verify::sat::simulation::{LANES, Simulation};

/// Enough for a track circuit to come to rest, and for both its delays, a throw and a relay's delay.
const PAUSES: usize = 5;

/// What is seen of one route at the end of an instant.
pub struct Signs {
    /// The way that it is meant for, if the layout has one.
    pub way: Option<usize>,
    /// Its signal shows for it, and a train stands there.
    pub clears_for_a_train: Wire,
    pub is_free: Wire,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Outcome {
    #[default]
    DoesNotClear,
    StaysHeld,
    Released,
}

impl World<'_> {
    pub fn signs(&self) -> Vec<Signs> {
        let (controller, rig) = (&self.controller, self.plan.survey.rig);
        let mut ways = vec![None; rig.routes.len()];
        for (way, routes) in self
            .routes_of_ways()
            .into_iter()
            .enumerate()
            .filter(|it| !self.plan.ways[it.0].steps.is_empty())
        {
            routes.into_iter().for_each(|route| _ = ways[route].get_or_insert(way));
        }
        let signs = rig.routes.iter().zip(ways).map(|(route, way)| {
            let signal = self.plan.survey.signals.get(route.row.from.as_str());
            let clears = signal.map_or(Wire::FALSE, |&it| self.shows[it])
                & controller.values[route.set.index()];
            let is_committed = way.map_or(Wire::FALSE, |way: usize| self.trains[way].authority[0]);
            let is_in_the_berth = signal
                .and_then(|&it| self.plan.berths[it])
                .map_or(Wire::TRUE, |it| self.sections[it].is_occupied);
            // An automatic route is set again as soon as it is free.
            let is_set_again = controller.values[route.set.index()] & route.is_automatic.into();
            let is_free = controller.ends_the_instant
                & (!controller.values[route.holding.index()] | is_set_again);
            Signs { way, clears_for_a_train: clears & is_committed & is_in_the_berth, is_free }
        });
        signs.collect()
    }

    /// Time passes: timers run out, blades arrive, and detection catches up.
    fn pauses(&self) -> Vec<Vec<Wire>> {
        let timers =
            self.controller.timer_inputs.iter().filter(|it| !matches!(it.0, Block::Points(_)));
        let blades = self.blades.iter().map(|blades| blades.arrive.input);
        let sections = self.sections.iter().map(|section| section.catches_up.input);
        vec![timers.map(|it| it.1).chain(blades).chain(sections).collect(); PAUSES]
    }

    /// From the start until the signal should show for a train that stands at it.
    pub fn setting(&self, route: usize) -> Trace {
        let (rig, mut events) = (self.plan.survey.rig, vec![Vec::new()]);
        let order =
            |route, verb| self.controller.inputs_for(Command::Block(Block::Route(route), verb));
        let automatic: Vec<_> =
            (0..rig.routes.len()).filter(|&it| rig.routes[it].is_automatic).collect();
        if !automatic.is_empty() {
            events.extend(self.pauses());
            events.extend(automatic.into_iter().map(|other| order(other, &CANCEL)));
            events.push(self.trains.iter().map(|train| train.stops.input).collect());
            events.extend(self.pauses());
        }
        let signal = self.plan.survey.signals.get(rig.routes[route].row.from.as_str());
        let berth = signal.and_then(|&signal| self.plan.berths[signal]);
        let points = rig.routes[route]
            .row
            .all_points()
            .filter_map(|it| rig.points.iter().find(|own| own.name == it.0));
        let lie_in_the_berth = points
            .filter_map(|it| it.section.as_deref())
            .any(|it| berth.is_some_and(|own| self.plan.survey.sections[own] == it));
        // Points under a train cannot move, so such a route is set before its train comes.
        let train = berth.map(|berth| vec![self.sections[berth].appears.input]);
        events.extend(train.clone().filter(|_| !lie_in_the_berth));
        events.push(order(route, &REQUEST));
        events.extend(self.pauses());
        events.extend(train.filter(|_| lie_in_the_berth));
        Trace { events }
    }

    /// The train runs through, and its rear leaves each section once its front is in the next.
    pub fn passage(&self, index: usize) -> Vec<Vec<Wire>> {
        let Way { from, steps, .. } = &self.plan.ways[index];
        let behind =
            [self.plan.berths[*from]].into_iter().chain(steps.iter().map(|it| Some(it.section)));
        let mut events = Vec::new();
        for (place, behind) in behind.enumerate() {
            events.extend((place < steps.len()).then(|| vec![self.trains[index].advance]));
            events.extend(behind.map(|behind| vec![self.sections[behind].empties.input]));
            events.extend(self.pauses());
        }
        events
    }
}

/// Plays each trace for its route. A trace must have no cancel after its route has cleared.
pub fn try_routes(world: &World, circuit: &Circuit, tries: &[(&Signs, Trace)]) -> Vec<Outcome> {
    let signs = tries.iter().flat_map(|(signs, _)| [signs.clears_for_a_train, signs.is_free]);
    let mut simulation = Simulation::new(circuit, signs.chain([world.takes_an_event]));
    let mut all = Vec::new();
    for tries in tries.chunks(LANES) {
        let traces: Vec<_> = tries.iter().map(|it| it.1.clone()).collect();
        let mut outcomes = vec![Outcome::default(); tries.len()];
        simulation.play(world.takes_an_event, &traces, |seen, running, taken| {
            for (lane, (signs, trace)) in tries.iter().enumerate() {
                let is = |wire| (seen.lanes(wire) & running) >> lane & 1 == 1;
                if is(signs.clears_for_a_train) && outcomes[lane] == Outcome::DoesNotClear {
                    outcomes[lane] = Outcome::StaysHeld;
                } else if is(signs.is_free)
                    && outcomes[lane] == Outcome::StaysHeld
                    && taken[lane] == trace.events.len()
                {
                    outcomes[lane] = Outcome::Released;
                }
            }
            running
        });
        all.extend(outcomes);
    }
    all
}
