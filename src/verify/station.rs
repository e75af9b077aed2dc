//! The promises of a station: its trains are safe, and each of its routes can be used.

mod checks;
mod hazards;
mod lemmas;
mod plan;
mod sections;
mod service;
mod story;
mod world;

use std::cell::Cell;
use std::time::Duration;

use plan::Plan;
use service::{Outcome, Signs, try_routes};
use world::World;

use super::Verdict;
use super::promise::Breach;
use super::sat::circuit::{Circuit, Wire};
use super::sat::{Answer, Problem, Trace};
use super::symbolic::{Decision, Prover};
use crate::engine::Engine;
use crate::logic::gates::Bit;
use crate::rig::Rig;
use crate::table::survey::Survey;
use crate::units::Length;

/// For the search after a way to clear one signal, where a plain request does not do it.
const SEARCH_TIME: Duration = Duration::from_secs(20);

pub fn assumptions(rig: &Rig) -> Vec<String> {
    let Ok(plan) = plan(rig) else { return Vec::new() };
    let berths: Vec<_> = plan.signals().map(|signal| plan.berths[signal]).collect();
    let exits: Vec<_> = plan.exits.iter().map(|end| end.name(&rig.layout.tracks)).collect();
    let no_entry =
        format!("no train comes in at {}, where no signal would face it", exits.join(" or "));
    let shortest = checks::shortest_counted(&plan.survey).map(|it| Length(it.0));
    let axles = shortest.map(|it| {
        format!(
            "two neighbouring axles are less than {it} apart, which is the shortest counted section"
        )
    });
    let has_conditions = rig.signal_blocks.iter().any(|signal| signal.when.is_some());
    let assumptions = [
        (true, "trains obey their signals, and none can stand unseen between two sections"),
        (
            true,
            "a train appears, at an open end or standing at a signal, only in a section that is clear \
             and that no route holds, and not on points that are moving",
        ),
        (
            plan.entries.iter().any(|entry| !berths.contains(&Some(entry.section))),
            "between an open end and the first signal, a train enters each section on those terms",
        ),
        (!exits.is_empty(), &no_entry),
        (
            plan.has_a_bare_exit || berths.contains(&None),
            "track that no section covers, next to an open end, is outside the station: no train stays \
             there, and none meets another there",
        ),
        (axles.is_some(), axles.as_deref().unwrap_or_default()),
        (
            true,
            "a train reverses only behind a signal that faces the new way, in the section of that signal",
        ),
        (
            true,
            "a driver can stop at a signal that drops, unless the train is in the section of that signal \
             or in a route that ends there; such a train has stopped before the signal, or entered \
             the route's first section, within approach_time",
        ),
        (
            true,
            "a section shows occupied only after a train has come into it, and points are detected truly and at once",
        ),
        (
            !rig.circuits.is_empty(),
            "a track circuit feels each train that comes in, and loses it for less than release_delay",
        ),
        (
            !rig.sections.is_empty(),
            "for trains and routes, each counted section keeps its own promise, its pedals are sound, \
             and every train in it came in over a head",
        ),
        (
            has_conditions,
            "for using a route, each system that a signal's `when` names can give its permission",
        ),
    ];
    assumptions.into_iter().filter(|it| it.0).map(|it| it.1.into()).collect()
}

fn plan(rig: &Rig) -> Result<Plan<'_>, String> {
    world::check(rig)?;
    Plan::new(Survey::new(rig))
}

impl Prover<'_> {
    /// `start` is the engine on the empty simulated bench.
    pub fn prove_trains_safe(&mut self, start: &Engine) -> Decision {
        let plan = match plan(self.rig) {
            Ok(plan) => plan,
            Err(why) => return Decision::Stopped(why),
        };
        let (circuit, (world, hazards, bad, lemmas)) = Circuit::build(|| {
            let world = World::new(&plan, start, Wire::input_in_each_step(None));
            let (hazards, lemmas) = (world.hazards(), world.lemmas());
            let bad = Wire::any(hazards.iter().map(|hazard| hazard.0));
            (world, hazards, bad, lemmas)
        });
        let problem = Problem {
            circuit: &circuit,
            bad,
            takes_an_event: world.takes_an_event,
            lemmas: &lemmas,
        };
        self.decide(&problem, |trace| {
            let witness = story::tell(&world, &circuit, trace, |seen| {
                hazards.iter().find(|hazard| seen.holds(hazard.0)).map(|it| it.1.breach(&world))
            });
            witness.into_iter().collect()
        })
    }

    pub fn prove_routes_usable(&self, start: &Engine) -> Verdict {
        let plan = match plan(self.rig) {
            Ok(plan) => plan,
            Err(why) => return Verdict::NotProved(why, None),
        };
        let (circuit, (world, signs)) = Circuit::build(|| {
            let world = World::new(&plan, start, Wire::FALSE);
            let signs = world.signs();
            (world, signs)
        });
        let mut tries = Vec::new();
        for (route, signs) in signs.iter().enumerate() {
            let Some(way) = signs.way else {
                let name = &self.rig.routes[route].row.name;
                let why = format!(
                    "the route {name} fits no way through the layout; `treadle check` says where they differ"
                );
                return Verdict::NotProved(why, None);
            };
            tries.push((
                signs,
                Trace { events: [world.setting(route).events, world.passage(way)].concat() },
            ));
        }
        let outcomes = try_routes(&world, &circuit, &tries);
        let failed = outcomes.into_iter().enumerate().filter(|it| it.1 != Outcome::Released);
        let mut verdicts = failed.map(|(route, outcome)| {
            self.try_again(&world, &circuit, route, &tries[route], outcome)
        });
        verdicts.find(|verdict| !matches!(verdict, Verdict::Proved)).unwrap_or(Verdict::Proved)
    }

    /// A plain request was not enough. The signal may wait for a key, or for another system.
    fn try_again(
        &self,
        world: &World,
        circuit: &Circuit,
        route: usize,
        (signs, plain): &(&Signs, Trace),
        mut outcome: Outcome,
    ) -> Verdict {
        let (row, mut trace) = (&self.rig.routes[route].row, plain.clone());
        if outcome == Outcome::DoesNotClear {
            let problem = Problem {
                circuit,
                bad: signs.clears_for_a_train,
                takes_an_event: world.takes_an_event,
                lemmas: &[],
            };
            let (limit, until) = (self.limit(), self.budget.time_used() + SEARCH_TIME);
            let not_found =
                || format!("no way was found to clear {} for the route {}", row.from, row.name);
            let soon = |bytes| {
                limit(bytes)
                    .and((self.budget.time_used() < until).then_some(()).ok_or_else(not_found))
            };
            let passage = signs.way.map(|way| world.passage(way)).unwrap_or_default();
            match problem.solve(&soon, &mut |found| Some(found.events.clone())) {
                Ok(Answer::Accepted(setting)) => trace.events = [setting, passage].concat(),
                Ok(Answer::Proved(_)) => trace = world.setting(route),
                Ok(Answer::Reached) => return Verdict::NotProved(not_found(), None),
                Err(why) => return Verdict::NotProved(why, None),
            }
            outcome = try_routes(world, circuit, &[(signs, trace.clone())])[0];
        }
        let (name, signal) = (&row.name, &row.from);
        let (words, expected) = match outcome {
            Outcome::Released => return Verdict::Proved,
            Outcome::StaysHeld => (
                format!("the route {name} is still held, though its train has gone through"),
                format!("not {name}.holding"),
            ),
            Outcome::DoesNotClear => {
                let laid = world
                    .plan
                    .survey
                    .signals
                    .get(signal.as_str())
                    .map(|&it| &self.rig.layout.signals[it]);
                let expected = laid.map_or_else(String::new, |it| {
                    format!("({})", it.proceed.words(&self.rig.signals))
                });
                (
                    format!("{signal} is at stop, and nothing can clear it for the route {name}"),
                    expected,
                )
            }
        };
        let events = Cell::new(0);
        let witness = story::tell(world, circuit, &trace, |_| {
            let is_over = events.replace(events.get() + 1) == trace.events.len();
            is_over.then(|| Breach { words: words.clone(), expected: Some(expected.clone()) })
        });
        match witness {
            Some(witness) if witness.is_borne_out(self.rig) => Verdict::Broken(witness),
            witness => Verdict::NotProved(format!("the route {name} could not be used"), witness),
        }
    }
}
