//! Why a right table should keep its trains safe. The prover uses only what it can prove of this.

use super::hazards::any_other;
use super::plan::Way;
use super::sections::{Detection, Section};
use super::world::{Train, World};
use crate::logic::Block;
use crate::logic::gates::Bit;
use crate::logic::route::state::APPROACH_LOCKING;
use crate::logic::track_circuit::{CLEAR_DELAY, RELEASE_DELAY};
use crate::verify::sat::circuit::Wire;
use crate::verify::symbolic::scope::holds;

impl World<'_> {
    /// By way: the routes that seem to be meant for it.
    pub fn routes_of_ways(&self) -> Vec<Vec<usize>> {
        let survey = &self.plan.survey;
        let of_way = |way: &Way| {
            let lie_of = |name: &str| {
                way.points.iter().find(|it| survey.points_name(it.0) == name).map(|it| it.1)
            };
            let rows = survey.rig.routes.iter().map(|route| &route.row).enumerate();
            let rows = rows.filter(|(_, row)| row.from == survey.signal_name(way.from));
            let fits = rows.filter(|(_, row)| {
                let has = |step: &super::plan::Step| {
                    row.sections.iter().any(|it| it == survey.sections[step.section])
                };
                way.steps.iter().all(has)
                    && row
                        .points
                        .iter()
                        .all(|(name, lie)| lie_of(name).is_none_or(|own| own == *lie))
            });
            fits.map(|(index, _)| index).collect()
        };
        self.plan.ways.iter().map(of_way).collect()
    }

    pub fn lemmas(&self) -> Vec<Wire> {
        let (mut lemmas, routes) = (self.controller.lemmas(), self.routes_of_ways());
        self.sections.iter().for_each(|section| lemmas.extend(self.of_a_section(section)));
        (0..self.blades.len()).for_each(|points| lemmas.extend(self.of_points(points)));
        lemmas.extend(self.of_the_timers());
        let occupied: Vec<_> = self.sections.iter().map(|section| section.is_occupied).collect();
        let ahead: Vec<_> = self.trains.iter().map(|train| train.ahead.clone()).collect();
        lemmas.push(
            self.turn
                .is_first
                .implies(!Wire::any(ahead.iter().flatten().chain(&occupied).copied())),
        );
        let near = self.near(&occupied, &ahead);
        for ((way, train), routes) in self.plan.ways.iter().zip(&self.trains).zip(&routes) {
            lemmas.extend(train.ahead.first().map(|first| first.implies(near[way.from])));
            lemmas.extend(self.of_a_train(way, train));
            let of_each: Vec<_> =
                routes.iter().map(|&it| self.of_a_train_on(way, train, it)).collect();
            // Where several routes have the way, one of them must protect the train.
            match &of_each[..] {
                [] => lemmas.extend(train.ahead.last().map(|&last| !last)),
                [only] => lemmas.extend(only),
                _ => lemmas.push(Wire::any(of_each.into_iter().map(Wire::all))),
            }
        }
        lemmas.extend(self.of_shared_track(&routes));
        lemmas.retain(|lemma| !lemma.is(true));
        lemmas
    }

    /// Its detection shows a train, or will when the blocks are next evaluated.
    fn is_felt(&self, section: &Section) -> Wire {
        match section.detection {
            Detection::Circuit(index) => self.controller.wiring.worked[index],
            Detection::Counter(_) => section.is_occupied,
        }
    }

    fn shows_no_train(&self, section: &Section) -> Wire {
        match section.detection {
            Detection::Circuit(index) => {
                let memory = &self.controller.memories[&Block::TrackCircuit(index)][0];
                !self.is_felt(section) & (memory.bits[0] | memory.timers[CLEAR_DELAY.0].has_elapsed)
            }
            Detection::Counter(index) => {
                !self.controller.before(self.controller.rig.sections[index].occupied)
            }
        }
    }

    fn of_a_section(&self, section: &Section) -> Vec<Wire> {
        match section.detection {
            Detection::Circuit(index) => {
                let memory = &self.controller.memories[&Block::TrackCircuit(index)][0];
                let is_lost = section.is_occupied & !self.is_felt(section);
                let is_steady = memory.bits[0] | memory.timers[RELEASE_DELAY.0].has_elapsed;
                let may_lose = self.controller.rig.circuits[index].release_delay.0 > 0;
                vec![
                    is_lost.implies(!is_steady & may_lose.into()),
                    section.is_unseen.implies(is_lost),
                ]
            }
            Detection::Counter(index) => {
                let spec = &self.controller.rig.sections[index];
                let [clear, occupied, caution, disturbed] =
                    spec.states().map(|it| self.controller.before(it.1));
                let is_free = clear | caution;
                let mut lemmas = vec![
                    is_free.implies(!section.is_occupied & !occupied & !disturbed),
                    !section.is_unseen,
                ];
                lemmas.extend(
                    spec.vacant.map(|vacant| self.controller.before(vacant).implies(is_free)),
                );
                lemmas.push(self.turn.is_first | is_free | occupied | disturbed);
                lemmas
            }
        }
    }

    /// The points lie so, and their block is about to drive them away.
    fn are_to_leave(&self, points: usize, lie: usize) -> Wire {
        let block = self.plan.survey.blocks[points].map(Block::Points);
        let state =
            block.and_then(|block| self.controller.memories.get(&block)).map(|it| it[0].points());
        state.map_or(Wire::FALSE, |it| {
            self.blades[points].lie[lie] & it.ordered[1 - lie] & !it.has_a_fault
        })
    }

    fn of_points(&self, points: usize) -> Vec<Wire> {
        let is_under = self.sections[self.plan.points[points]].is_occupied;
        let stays = [0, 1].map(|lie| is_under.implies(!self.are_to_leave(points, lie)));
        [!Wire::all(self.blades[points].lie)].into_iter().chain(stays).collect()
    }

    fn of_the_timers(&self) -> Vec<Wire> {
        let routes = (0..self.controller.rig.routes.len()).zip(&self.renewed);
        let of_routes = routes.map(|(index, renewed)| {
            let state = self.controller.route(index);
            renewed.implies(state.is_approach_locked & !state.legs[0].is_held)
        });
        of_routes.chain(self.renewed.last().map(|&of_the_start| !of_the_start)).collect()
    }

    fn of_a_train(&self, way: &Way, train: &Train) -> Vec<Wire> {
        let mut lemmas = Vec::new();
        for (place, (step, &is_ahead)) in way.steps.iter().zip(&train.ahead).enumerate() {
            let is_occupied = self.sections[step.section].is_occupied;
            lemmas.push(is_ahead.implies(!is_occupied));
            if let Some(&next) = train.ahead.get(place + 1) {
                lemmas.extend([is_ahead.implies(next), (next & !is_ahead).implies(is_occupied)]);
            }
        }
        for &(points, lie, step) in way.points.iter().filter(|_| !way.steps.is_empty()) {
            let (is_ahead, lie) = (train.ahead[step], lie as usize);
            lemmas.push(
                is_ahead.implies(self.blades[points].lie[lie] & !self.are_to_leave(points, lie)),
            );
            let Some(block) = self.plan.survey.blocks[points] else { continue };
            let Some([memory, _]) = self.controller.memories.get(&Block::Points(block)) else {
                continue;
            };
            let detected = &self.controller.rig.points[block].detected[lie];
            lemmas.push(is_ahead.implies(!memory.points().is_to_retry));
            if detected.comparisons().is_empty() {
                lemmas.push(is_ahead.implies(holds(detected, &self.controller.wiring.signals)));
            }
        }
        lemmas
    }

    /// The route holds what is ahead of the train: by its grant, or as it does after a start.
    fn of_a_train_on(&self, way: &Way, train: &Train, index: usize) -> Vec<Wire> {
        let Some(&is_committed) = train.ahead.first() else { return Vec::new() };
        let (route, state) = (&self.controller.rig.routes[index], self.controller.route(index));
        let mut names = route.row.sections.iter().enumerate();
        let sections = &self.plan.survey.sections;
        let legs = way
            .steps
            .iter()
            .map_while(|step| Some(names.find(|it| it.1 == sections[step.section])?.0));
        let legs: Vec<_> = legs.collect();
        let locking = self.controller.memories[&Block::Route(index)][0].timers[APPROACH_LOCKING.0];
        let (is_waiting, is_granted) =
            (self.controller.is_waiting(), is_committed & state.legs[0].is_held);
        let mut lemmas = vec![
            is_committed.implies(state.legs[0].is_held | is_waiting),
            is_granted.implies(state.has_permitted & !locking.has_elapsed),
            is_granted.implies(!state.is_entered),
            is_granted.implies(self.shows_no_train(&self.sections[way.steps[0].section])),
        ];
        for (place, &leg) in legs.iter().enumerate() {
            let is_held = self.controller.before(route.wires.holds[leg]);
            lemmas.push(train.ahead[place].implies(is_held | is_waiting));
            let Some(&next) = train.ahead.get(place + 1) else { continue };
            let section = &self.sections[way.steps[place].section];
            let is_expected =
                is_waiting | Wire::any(state.legs[..leg].iter().map(|it| it.has_an_old_train));
            let is_noticed = is_expected & self.is_felt(section) | is_waiting & section.is_unseen;
            let is_known = state.legs[leg].is_held | state.legs[leg].has_an_old_train | is_noticed;
            lemmas.push((next & !train.ahead[place]).implies(is_known));
        }
        lemmas
    }

    fn of_shared_track(&self, routes: &[Vec<usize>]) -> Vec<Wire> {
        let (users, mut lemmas) = (self.users(), Vec::new());
        let ahead = |users: &[(usize, usize)]| -> Vec<_> {
            users.iter().map(|&(way, step)| self.trains[way].ahead[step]).collect()
        };
        let is_set: Vec<_> = routes
            .iter()
            .map(|own| Wire::any(own.iter().map(|&it| self.controller.route(it).is_set)))
            .collect();
        for users in &users.sections {
            let ahead = ahead(users);
            for ((&(way, _), &own), other) in users.iter().zip(&ahead).zip(any_other(&ahead)) {
                lemmas.extend([own.implies(!other), is_set[way].implies(!other)]);
            }
        }
        for (sections, users) in self.plan.diamonds.iter().zip(&users.diamonds) {
            for (own, other) in [(0, 1), (1, 0)] {
                let (comes, is_there) =
                    (Wire::any(ahead(&users[other])), self.sections[sections[other]].is_occupied);
                let is_claimed = Wire::any(users[own].iter().map(|it| is_set[it.0]));
                lemmas.extend([comes, is_there].map(|other| is_claimed.implies(!other)));
                let routes = users[other].iter().flat_map(|it| &routes[it.0]);
                let holding = routes
                    .map(|&it| self.controller.before(self.controller.rig.routes[it].holding));
                lemmas.push(is_there.implies(Wire::any(holding) | self.controller.is_waiting()));
            }
        }
        lemmas
    }
}
