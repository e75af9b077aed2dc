//! What is in a section, and what its track circuit or its counter makes of that.

use super::plan::Plan;
use super::world::Choice;
use crate::logic::gates::Bit;
use crate::logic::section;
use crate::units::Span;
use crate::verify::sat::circuit::Wire;
use crate::verify::symbolic::controller::{Controller, Turn};

#[derive(Clone, Copy)]
pub enum Detection {
    /// By their index among their kind.
    Counter(usize),
    Circuit(usize),
}

pub struct Section {
    pub detection: Detection,
    /// A latch: some part of a train is in it.
    pub is_occupied: Wire,
    /// A latch: its track circuit has not felt that train since the controller started.
    pub is_unseen: Wire,
    /// Its `clear` and its `held`, at the end of the instant.
    pub is_clear: Wire,
    pub is_held: Wire,
    /// It has an open end or a signal, and whether a trial can put a train there.
    has_room: bool,
    is_within_reach: bool,
    pub may_appear: Wire,
    pub appears: Choice,
    pub empties: Choice,
    /// Its detection catches up: it shows free if it is empty, and feels a train that it had lost.
    pub catches_up: Choice,
    /// A track circuit loses its train, or a counter is disturbed.
    pub fails: Choice,
    /// A counter that becomes free goes to caution, and not to clear.
    pub owes_a_sweep: Wire,
}

impl Section {
    pub fn all(plan: &Plan, controller: &Controller) -> Vec<Self> {
        let rig = plan.survey.rig;
        let counted = (0..rig.sections.len()).map(Detection::Counter);
        let detections = counted.chain((0..rig.circuits.len()).map(Detection::Circuit));
        let none = Choice { input: Wire::FALSE, happens: Wire::FALSE };
        let sections =
            detections.zip(rig.section_states()).map(|(detection, (name, states))| Self {
                detection,
                is_occupied: Wire::latch(),
                is_unseen: Wire::latch(),
                is_clear: controller.values[states[0].1.index()],
                is_held: rig
                    .signals
                    .id(&format!("{name}.held"))
                    .map_or(Wire::FALSE, |it| controller.values[it.index()]),
                has_room: false,
                is_within_reach: matches!(detection, Detection::Circuit(_)),
                may_appear: Wire::FALSE,
                appears: none,
                empties: none,
                catches_up: none,
                fails: none,
                owes_a_sweep: Wire::FALSE,
            });
        let mut sections: Vec<_> = sections.collect();
        plan.signals().filter_map(|it| plan.berths[it]).for_each(|it| sections[it].has_room = true);
        for entry in &plan.entries {
            (sections[entry.section].has_room, sections[entry.section].is_within_reach) =
                (true, true);
        }
        sections
    }

    /// Returns whether it is occupied after this step. `is_still` is about the points in it.
    pub fn follow(
        &mut self,
        controller: &Controller,
        turn: Turn,
        is_entered: Wire,
        has_a_front: Wire,
        is_still: Wire,
    ) -> Wire {
        let is_unused = self.is_clear & !self.is_held & !self.is_occupied;
        self.may_appear = controller.ends_the_instant & is_unused & is_still & self.has_room.into();
        self.appears =
            Choice::new(self.is_within_reach.then_some(4), turn.changes & self.may_appear);
        self.empties = Choice::new(2, turn.changes & self.is_occupied & !has_a_front);
        let comes = is_entered | self.appears.happens;
        let is_occupied = self.is_occupied & !self.empties.happens | comes;
        self.is_occupied.becomes(is_occupied);
        match self.detection {
            Detection::Circuit(index) => {
                let is_worked = controller.wiring.worked[index];
                let may_lose =
                    Wire::from(controller.rig.circuits[index].release_delay > Span::ZERO);
                self.catches_up = Choice::new(1, turn.changes & (is_worked ^ is_occupied) & !comes);
                self.fails =
                    Choice::new(5, turn.changes & is_worked & is_occupied & may_lose & !comes);
                let next = comes | is_worked ^ (self.catches_up.happens | self.fails.happens);
                is_worked.becomes(next);
                self.is_unseen.becomes((turn.starts | self.is_unseen) & is_occupied & !next);
            }
            Detection::Counter(index) => {
                self.count(&controller.rig.sections[index], controller, turn, is_occupied)
            }
        }
        is_occupied
    }

    /// A counted section stands in by what is proved of it: it never shows free with a wheel inside.
    fn count(
        &mut self,
        spec: &section::Section,
        controller: &Controller,
        turn: Turn,
        is_occupied: Wire,
    ) {
        let [clear, occupied, caution, disturbed] = spec.states().map(|it| controller.before(it.1));
        let vacant = spec.vacant.map(|it| controller.before(it));
        self.fails = Choice::new(None, turn.changes & !disturbed);
        self.catches_up =
            Choice::new(1, turn.changes & !is_occupied & !clear & !self.fails.happens);
        self.owes_a_sweep = Wire::input(2);
        let (is_freed, is_doubtful) = (self.catches_up.happens, Wire::input(None));
        // After a reset, a commutator keeps the section occupied until it has come to rest.
        let is_homing = turn.changes & Wire::input(None) & spec.commutator.into();

        let next_disturbed = turn
            .starts
            .choose(!turn.assumes_empty, self.fails.happens | disturbed & !is_freed & !is_homing);
        let stays = !is_occupied & !next_disturbed & !is_freed & !is_homing;
        let next_clear = turn.assumes_empty | stays & clear | is_freed & !self.owes_a_sweep;
        let next_caution = stays & caution | is_freed & self.owes_a_sweep;
        disturbed.becomes(next_disturbed);
        clear.becomes(next_clear);
        caution.becomes(next_caution);
        occupied.becomes(!Wire::any([next_disturbed, next_clear, next_caution]));
        if let Some(vacant) = vacant {
            vacant.becomes(next_clear | next_caution & is_freed.choose(!is_doubtful, vacant));
        }
    }
}
