//! Where the wheels are, and what the promises must remember: the truth that the engine is held against.

mod words;

use std::hash::{Hash, Hasher};

use educe::Educe;

use super::Bounds;
use crate::action::fault::WireFault;
use crate::logic::head::Head;
use crate::logic::points::Lie;
use crate::rig::Rig;
use crate::signal::InputId;

/// The pedals that a wheel holds down at each place on a head, going forward: first 1, second 2, heavy 4.
fn path(head: &Head) -> &'static [u8] {
    match (head.second, head.heavy) {
        (None, None) => &[1],
        (None, Some(_)) => &[4, 5, 4],
        (Some(_), None) => &[1, 3, 2],
        (Some(_), Some(_)) => &[4, 5, 7, 6, 4],
    }
}

/// The places on an approach are its three contacts, and the two stretches between them.
const AT_EXIT: u8 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Roll {
    /// The wheel on this head moves one place, or a wheel comes onto it.
    Head { head: usize, forward: bool },
    /// A wheel comes onto this approach, or the one at this place in the queue moves on.
    Approach { approach: usize, wheel: Option<usize> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct OnHead {
    place: u8,
    came_forward: bool,
}

#[derive(Clone, Debug, Default, Hash)]
struct InSection {
    between: u8,
    /// It has been disturbed, and not reset since.
    latched: bool,
    sweeps_owed: u8,
    /// A wheel has been between its heads since the last sweep, where `in_and_out` makes that one.
    is_visited: bool,
}

#[derive(Educe, Debug, Default, Hash)]
#[educe(Clone)]
struct OnApproach {
    /// Each wheel's place, and whether it has been timed. The foremost is first.
    wheels: Vec<(u8, bool)>,
    /// The release key was used under these wheels, so nothing is promised until they have gone.
    released: bool,
    /// The wheels of this movement, those that have gone included.
    entered: u8,
}

#[derive(Educe, Debug)]
#[educe(Clone)]
pub struct World {
    heads: Vec<Option<OnHead>>,
    sections: Vec<InSection>,
    /// By section and head: wheels forward less wheels backward, while a sweep is owed and since the section was empty.
    passed: Vec<i8>,
    approaches: Vec<OnApproach>,
    faults: Vec<(InputId, WireFault)>,
    faults_used: u8,
    /// Where the points of the promise were last shown, or driven to.
    pub last_lie: Option<Lie>,
}

fn approaches(rig: &Rig) -> impl Iterator<Item = &crate::logic::crossing::Approach> {
    rig.crossings.iter().flat_map(|crossing| &crossing.approaches)
}

fn contacts(head: &Head) -> [(u8, Option<InputId>); 3] {
    [(1, Some(head.first)), (2, head.second), (4, head.heavy)]
}

/// Each section that has this head, and whether forward leads into it.
fn sections_of(rig: &Rig, head: usize) -> impl Iterator<Item = (usize, bool)> {
    rig.sections.iter().enumerate().filter_map(move |(index, section)| {
        Some((index, section.ends.iter().find(|end| end.head == head)?.forward_is_in))
    })
}

impl World {
    pub fn new(rig: &Rig) -> Self {
        Self {
            heads: vec![None; rig.heads.len()],
            sections: vec![InSection::default(); rig.sections.len()],
            passed: vec![0; rig.sections.len() * rig.heads.len()],
            approaches: vec![OnApproach::default(); approaches(rig).count()],
            faults: Vec::new(),
            faults_used: 0,
            last_lie: None,
        }
    }

    /// Whether a wheel is on it.
    pub fn is_worked(&self, rig: &Rig, input: InputId) -> bool {
        let on_head = |(head, wheel): (&Head, &Option<OnHead>)| {
            wheel.is_some_and(|wheel| {
                contacts(head).iter().any(|&(bit, own)| {
                    own == Some(input) && path(head)[usize::from(wheel.place)] & bit != 0
                })
            })
        };
        rig.heads.iter().zip(&self.heads).any(on_head)
            || approaches(rig).zip(&self.approaches).any(|(spec, approach)| {
                approach.wheels.iter().any(|wheel| {
                    wheel.0 % 2 == 0 && spec.contacts()[usize::from(wheel.0 / 2)] == input
                })
            })
    }

    pub fn has_wheel_on(&self, head: usize) -> bool {
        self.heads[head].is_some()
    }

    pub fn fault(&self, input: InputId) -> Option<WireFault> {
        self.faults.iter().find(|fault| fault.0 == input).map(|fault| fault.1)
    }

    pub fn reads_active(&self, rig: &Rig, input: InputId) -> bool {
        self.fault(input)
            .map_or_else(|| self.is_worked(rig, input), |fault| fault == WireFault::Stuck)
    }

    /// Its wire has changed, and the engine has not accepted that yet.
    pub fn is_changing(&self, rig: &Rig, pedal: InputId, values: &[i64]) -> bool {
        self.reads_active(rig, pedal) != (values[pedal.index()] != 0)
    }

    pub fn has_a_changing_pedal(&self, rig: &Rig, values: &[i64]) -> bool {
        rig.pedals().any(|pedal| self.is_changing(rig, pedal, values))
    }

    /// The contact that a wheel meets or leaves; for a head, its first pedal.
    pub fn pedal_of(&self, rig: &Rig, roll: Roll) -> InputId {
        match roll {
            Roll::Head { head, .. } => rig.heads[head].first,
            Roll::Approach { approach, wheel } => {
                let place = wheel.map_or(0, |wheel| self.approaches[approach].wheels[wheel].0 + 1);
                let spec = approaches(rig).nth(approach).expect("an approach of this rig");
                spec.contacts()[usize::from(place / 2)]
            }
        }
    }

    fn is_at_rest(&self, rig: &Rig, input: InputId) -> bool {
        let mut heads = rig.heads.iter().zip(&self.heads);
        !self.is_worked(rig, input)
            && heads
                .all(|(head, wheel)| wheel.is_none() || head.pedals().all(|pedal| pedal != input))
    }

    /// Whatever is wrong with a contact or its cable, it reads as at rest or as worked.
    pub fn possible_faults(
        &self,
        rig: &Rig,
        bounds: Bounds,
        mut offer: impl FnMut(InputId, WireFault),
    ) {
        let kinds = &[WireFault::Dead, WireFault::Stuck, WireFault::Missed]
            [..2 + usize::from(bounds.missed)];
        for pedal in rig.pedals().filter(|&pedal| {
            self.faults_used < bounds.faults
                && self.fault(pedal).is_none()
                && self.is_at_rest(rig, pedal)
        }) {
            kinds.iter().for_each(|&kind| offer(pedal, kind));
        }
    }

    pub fn fail(&mut self, input: InputId, fault: WireFault) {
        self.faults.push((input, fault));
        self.faults_used += 1;
    }

    /// The wheels that could move next.
    pub fn rolls(&self, rig: &Rig, axles: u8, mut offer: impl FnMut(Roll)) {
        for (head, spec) in rig.heads.iter().enumerate() {
            for forward in
                [true, false].into_iter().filter(|&forward| forward || spec.second.is_some())
            {
                let may_come = |(section, forward_is_in): (usize, bool)| {
                    if forward == forward_is_in {
                        self.wheels_in(rig, section) < axles
                    } else {
                        self.sections[section].between > 0
                    }
                };
                if self.heads[head].is_some() || sections_of(rig, head).all(may_come) {
                    offer(Roll::Head { head, forward });
                }
            }
        }
        for (approach, OnApproach { wheels, entered, .. }) in self.approaches.iter().enumerate() {
            if *entered < axles && wheels.last().is_none_or(|last| last.0 > 0) {
                offer(Roll::Approach { approach, wheel: None });
            }
            // A wheel cannot overtake, nor share a contact.
            let has_room = |&wheel: &usize| {
                wheel == 0 || wheels[wheel - 1].0 > wheels[wheel].0 + wheels[wheel].0 % 2
            };
            (0..wheels.len())
                .filter(has_room)
                .for_each(|wheel| offer(Roll::Approach { approach, wheel: Some(wheel) }));
        }
    }

    pub fn roll(&mut self, rig: &Rig, roll: Roll) {
        let missing = self
            .faults
            .iter()
            .position(|&(input, fault)| fault == WireFault::Missed && !self.is_at_rest(rig, input));
        match roll {
            Roll::Head { head, forward } => self.roll_on_head(rig, head, forward),
            Roll::Approach { approach, wheel } => self.roll_on_approach(approach, wheel),
        }
        self.credit_sweeps(rig);
        if let Some(missing) =
            missing.filter(|&missing| self.is_at_rest(rig, self.faults[missing].0))
        {
            self.faults.remove(missing);
        }
    }

    fn roll_on_head(&mut self, rig: &Rig, head: usize, forward: bool) {
        let last = path(&rig.heads[head]).len() as u8 - 1;
        let Some(wheel) = self.heads[head] else {
            self.heads[head] =
                Some(OnHead { place: if forward { 0 } else { last }, came_forward: forward });
            return sections_of(rig, head)
                .filter(|end| end.1 != forward)
                .for_each(|(section, _)| self.sections[section].between -= 1);
        };
        let place = if forward {
            Some(wheel.place + 1).filter(|&place| place <= last)
        } else {
            wheel.place.checked_sub(1)
        };
        self.heads[head] = place.map(|place| OnHead { place, ..wheel });
        if place.is_some() {
            return;
        }
        sections_of(rig, head)
            .filter(|end| end.1 == forward)
            .for_each(|(section, _)| self.sections[section].between += 1);
        for (section, _) in sections_of(rig, head) {
            if wheel.came_forward == forward && self.sections[section].sweeps_owed > 0 {
                self.passed_for(section)[head] += if forward { 1 } else { -1 };
            }
        }
    }

    fn passed_for(&mut self, section: usize) -> &mut [i8] {
        &mut self.passed[section * self.heads.len()..][..self.heads.len()]
    }

    fn credit_sweeps(&mut self, rig: &Rig) {
        for (index, section) in rig.sections.iter().enumerate() {
            let own = &mut self.sections[index];
            own.is_visited |= section.in_and_out && own.sweeps_owed > 0 && own.between > 0;
            if own.sweeps_owed > 0 && !self.has_wheel_inside(rig, index) {
                let went_through = self.passed_for(index).iter().any(|&passed| passed != 0);
                self.passed_for(index).fill(0);
                let own = &mut self.sections[index];
                own.sweeps_owed -= u8::from(std::mem::take(&mut own.is_visited) || went_through);
            }
        }
    }

    fn roll_on_approach(&mut self, index: usize, wheel: Option<usize>) {
        let OnApproach { wheels, released, entered } = &mut self.approaches[index];
        *entered += u8::from(wheel.is_none());
        match wheel {
            None => wheels.push((0, false)),
            Some(wheel) => wheels[wheel].0 += 1,
        }
        wheels.retain(|wheel| wheel.0 <= AT_EXIT);
        *released &= !wheels.is_empty();
    }

    /// A wheel is timed once a sound timing contact under it has been accepted, on a watched approach.
    pub fn time_wheels(&mut self, rig: &Rig, values: &[i64]) {
        for (index, spec) in approaches(rig).enumerate() {
            let is_felt = spec
                .contacts()
                .map(|contact| self.fault(contact).is_none() && values[contact.index()] != 0);
            let OnApproach { wheels, released, .. } = &mut self.approaches[index];
            if !*released && spec.when.as_ref().is_none_or(|when| when.holds(values)) {
                for (place, timed) in wheels {
                    *timed |= matches!(*place, 0 | 2) && is_felt[usize::from(*place / 2)];
                }
            }
        }
    }

    /// Between its heads, or on one.
    pub fn wheels_in(&self, rig: &Rig, section: usize) -> u8 {
        self.sections[section].between
            + rig.sections[section].ends.iter().filter(|end| self.heads[end.head].is_some()).count()
                as u8
    }

    /// Between its heads; or on one, if its pedals are sound.
    pub fn has_wheel_inside(&self, rig: &Rig, section: usize) -> bool {
        let is_sound =
            |head: usize| rig.heads[head].pedals().all(|pedal| self.fault(pedal).is_none());
        self.sections[section].between > 0
            || rig.sections[section]
                .ends
                .iter()
                .any(|end| self.heads[end.head].is_some() && is_sound(end.head))
    }

    pub fn owes_sweeps(&self, section: usize) -> bool {
        self.sections[section].latched || self.sections[section].sweeps_owed > 0
    }

    /// With `None` the section is disturbed; otherwise it has been reset, and owes so many sweeps.
    pub fn restart_section(&mut self, section: usize, sweeps: Option<u32>) {
        (self.sections[section].latched, self.sections[section].sweeps_owed) =
            (sweeps.is_none(), sweeps.unwrap_or(0) as u8);
        self.sections[section].is_visited = false;
        self.passed_for(section).fill(0);
    }

    /// Whether more than `axles` different wheels have been in a section in one movement, by the engine's `nets` or in truth.
    pub fn is_beyond(
        &self,
        rig: &Rig,
        section: usize,
        nets: impl Iterator<Item = i64>,
        axles: u8,
    ) -> bool {
        let (mut counted, mut really) = (0, 0);
        for (end, net) in rig.sections[section].ends.iter().zip(nets) {
            let is_coming =
                self.heads[end.head].is_some_and(|wheel| wheel.came_forward == end.forward_is_in);
            counted += (net + i64::from(is_coming)).max(0);
            really += (i64::from(self.passed[section * self.heads.len() + end.head])
                * if end.forward_is_in { 1 } else { -1 })
            .max(0);
        }
        counted.max(really) > axles.into()
    }

    pub fn has_timed_wheel(&self) -> bool {
        self.approaches
            .iter()
            .flat_map(|approach| &approach.wheels)
            .any(|&(place, timed)| timed && place < AT_EXIT)
    }

    pub fn has_wheel_on_an_approach(&self) -> bool {
        self.approaches.iter().any(|approach| !approach.wheels.is_empty())
    }

    /// Call when the crossings follow no train.
    pub fn end_empty_movements(&mut self) {
        self.approaches
            .iter_mut()
            .filter(|approach| approach.wheels.is_empty())
            .for_each(|approach| approach.entered = 0);
    }

    pub fn release(&mut self) {
        for OnApproach { wheels, released, .. } in &mut self.approaches {
            wheels.iter_mut().for_each(|wheel| wheel.1 = false);
            *released = !wheels.is_empty();
        }
    }

    /// All that concerns one head; with `mirrored`, as if its pair were listed the other way round.
    pub fn hash_head(&self, rig: &Rig, head: usize, mirrored: bool, to: &mut impl Hasher) {
        let (spec, mut wheel) = (&rig.heads[head], self.heads[head]);
        let mut faults = contacts(spec).map(|(_, pedal)| self.fault(pedal?));
        if mirrored {
            wheel = wheel.map(|wheel| OnHead {
                place: path(spec).len() as u8 - 1 - wheel.place,
                came_forward: !wheel.came_forward,
            });

            faults.swap(0, 1);
        }
        (wheel, faults).hash(to);
        for &passed in self.passed.iter().skip(head).step_by(self.heads.len()) {
            to.write_i8(if mirrored { -passed } else { passed });
        }
    }

    pub fn hash_the_rest(&self, rig: &Rig, to: &mut impl Hasher) {
        (&self.sections, &self.approaches, self.faults_used, self.last_lie).hash(to);
        approaches(rig)
            .for_each(|spec| spec.contacts().map(|contact| self.fault(contact)).hash(to));
    }
}
