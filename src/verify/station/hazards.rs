//! What must never happen, judged from the trains and the layout.

use super::world::World;
use crate::logic::gates::Bit;
use crate::table::survey::SectionId;
use crate::verify::sat::circuit::Wire;

/// Signals and points are given by their index in the layout.
#[derive(Clone, Copy, Debug)]
pub enum Hazard {
    /// These four are about a signal that shows proceed.
    NoWay(usize),
    Occupied(usize, SectionId),
    NotHeld(usize, SectionId),
    AnotherTrainComes(usize, SectionId),
    /// With the lie that the points are driven to.
    PointsUnderTrain(usize, usize),
    PointsAheadOfTrain(usize, usize),
    /// A train may be put into a section while another is on its way there.
    TrainsMayMeet(SectionId),
    /// The others come first in any run, so these two only guard the model itself.
    TrainsMeet(SectionId),
    PointsAgainstTrain(usize),
}

/// For each section, and for each line of a diamond: the ways over it, each with its last step there.
pub struct Users {
    pub sections: Vec<Vec<(usize, usize)>>,
    pub diamonds: Vec<[Vec<(usize, usize)>; 2]>,
}

/// For each wire, whether any of the others is true.
pub fn any_other(wires: &[Wire]) -> Vec<Wire> {
    let mut others = vec![Wire::FALSE; wires.len()];
    let [mut before, mut after] = [Wire::FALSE; 2];
    for (front, back) in (0..wires.len()).zip((0..wires.len()).rev()) {
        others[front] |= before;
        others[back] |= after;
        (before, after) = (before | wires[front], after | wires[back]);
    }
    others
}

impl World<'_> {
    pub fn users(&self) -> Users {
        let mut sections = vec![Vec::<(usize, usize)>::new(); self.sections.len()];
        let mut diamonds = vec![[Vec::new(), Vec::new()]; self.plan.diamonds.len()];
        for (index, way) in self.plan.ways.iter().enumerate().filter(|it| !it.1.steps.is_empty()) {
            for (place, step) in way.steps.iter().enumerate() {
                sections[step.section].pop_if(|user| user.0 == index);
                sections[step.section].push((index, place));
            }
            way.diamonds
                .iter()
                .for_each(|&(it, line, step)| diamonds[it][line].push((index, step)));
        }
        Users { sections, diamonds }
    }

    /// A person is told the first that is true.
    pub fn hazards(&self) -> Vec<(Wire, Hazard)> {
        let (mut hazards, users) = (Vec::new(), self.users());
        let mut is_set = vec![Wire::FALSE; self.shows.len()];
        self.plan.ways.iter().zip(&self.trains).for_each(|(way, it)| is_set[way.from] |= it.is_set);
        hazards.extend(
            self.plan.signals().map(|it| (self.shows[it] & !is_set[it], Hazard::NoWay(it))),
        );
        self.in_sections(&users, &mut hazards);
        self.on_diamonds(&users, &mut hazards);
        self.at_points(&mut hazards);
        let ends = self.controller.ends_the_instant;
        for (way, train) in self.plan.ways.iter().zip(&self.trains) {
            for (place, (step, &is_ahead)) in way.steps.iter().zip(&train.ahead).enumerate() {
                let is_new = way.steps[..place].iter().all(|it| it.section != step.section);
                let meets =
                    ends & is_ahead & self.sections[step.section].is_occupied & is_new.into();
                hazards.push((meets, Hazard::TrainsMeet(step.section)));
            }
            for &(points, lie, step) in way.points.iter().filter(|_| !way.steps.is_empty()) {
                let is_against = ends & train.ahead[step] & !self.blades[points].lie[lie as usize];
                hazards.push((is_against, Hazard::PointsAgainstTrain(points)));
            }
        }
        hazards
    }

    /// The signal of a way, and whether it shows proceed for that way.
    fn proceeds(&self, way: usize) -> (usize, Wire) {
        let signal = self.plan.ways[way].from;
        (signal, self.shows[signal] & self.trains[way].is_set)
    }

    fn authorities(&self, users: &[(usize, usize)]) -> Vec<Wire> {
        users.iter().map(|&(way, step)| self.trains[way].authority[step]).collect()
    }

    fn in_sections(&self, users: &Users, hazards: &mut Vec<(Wire, Hazard)>) {
        for (index, (section, users)) in self.sections.iter().zip(&users.sections).enumerate() {
            let authorities = self.authorities(users);
            for (&(way, _), another_comes) in users.iter().zip(any_other(&authorities)) {
                let (signal, proceeds) = self.proceeds(way);
                hazards.extend([
                    (proceeds & section.is_occupied, Hazard::Occupied(signal, index)),
                    (proceeds & !section.is_held, Hazard::NotHeld(signal, index)),
                    (proceeds & another_comes, Hazard::AnotherTrainComes(signal, index)),
                ]);
            }
            hazards
                .push((section.may_appear & Wire::any(authorities), Hazard::TrainsMayMeet(index)));
        }
    }

    /// A train anywhere in the section of the other line is taken to be on the diamond.
    fn on_diamonds(&self, users: &Users, hazards: &mut Vec<(Wire, Hazard)>) {
        for (sections, users) in self.plan.diamonds.iter().zip(&users.diamonds) {
            for (own, other) in [(0, 1), (1, 0)] {
                let (index, section) = (sections[other], &self.sections[sections[other]]);
                for &(way, _) in &users[own] {
                    let rivals: Vec<_> =
                        users[other].iter().copied().filter(|it| it.0 != way).collect();
                    let ((signal, proceeds), comes) =
                        (self.proceeds(way), Wire::any(self.authorities(&rivals)));
                    hazards.push((proceeds & section.is_occupied, Hazard::Occupied(signal, index)));
                    hazards.push((proceeds & comes, Hazard::AnotherTrainComes(signal, index)));
                }
                let comes = Wire::any(self.authorities(&users[own]));
                hazards.push((section.may_appear & comes, Hazard::TrainsMayMeet(index)));
            }
        }
    }

    fn at_points(&self, hazards: &mut Vec<(Wire, Hazard)>) {
        let mut is_approached = vec![Wire::FALSE; self.blades.len()];
        for (way, train) in self.plan.ways.iter().zip(&self.trains) {
            for &(points, _, step) in &way.points {
                is_approached[points] |= train.authority.get(step).copied().unwrap_or(Wire::FALSE);
            }
        }
        for (points, blades) in self.blades.iter().enumerate() {
            let is_under = self.sections[self.plan.points[points]].is_occupied;
            for (lie, is_driven) in blades.are_driven.into_iter().enumerate() {
                let moves = blades.start_to_move & is_driven;
                hazards.push((moves & is_under, Hazard::PointsUnderTrain(points, lie)));
                hazards
                    .push((moves & is_approached[points], Hazard::PointsAheadOfTrain(points, lie)));
            }
        }
    }
}
