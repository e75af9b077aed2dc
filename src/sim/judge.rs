//! Compares what the controller shows with what is so.
//!
//! It starts from the trains and the faults, so a look costs the same in a rig of any size.

use std::sync::Arc;

use super::braking::{self, Unbraked};
use super::collision::{Collision, Lookout};
use super::hazard::{self, Hazard, HazardKind};
use super::lineside::Lineside;
use super::train::Crew;
use super::world::World;
use super::wrong_side::{self, Uses};
use crate::action::fault::Fault;
use crate::logic::section::End;
use crate::rig::Rig;
use crate::units::{Span, Time};

/// A contact's bounce and debounce make a warning that is due at once this much late.
const WARNING_TOLERANCE: Span = Span::millis(5);

/// Time for a rig to notice a faulty relay, and to open a second contact.
const TIME_TO_NOTICE_A_RELAY: Span = Span::secs(1);

/// Beyond the debounce. An input that does not settle has this long before it counts as broken.
const TIME_TO_BRAKE: Span = Span::secs(1);

/// A danger that is there now, with the index of what it concerns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Finding {
    ClearSection(usize),
    ClearCircuit(usize),
    Points(usize),
    Road(usize),
    Intact(usize),
    Weld(usize),
    Permit(usize),
    Unbraked(usize),
}

#[derive(Clone)]
pub struct Judge {
    /// How long a finding may stand before it is a hazard.
    pub grace: Span,
    /// Each with the time to tell of it, until that is done.
    standing: Vec<(Finding, Option<Time>)>,
    found: Vec<Finding>,
    /// By road: when it will have been closed for long enough. `None` while it is open.
    protected_from: Vec<Option<Time>>,
    wrongly_intact_since: Option<Time>,
    next_look: Option<Time>,
    /// By output.
    uses: Arc<[Uses]>,
    /// By input: the sections that it is the track circuit of.
    circuits: Arc<[Vec<usize>]>,
    lookout: Lookout,
    longest_debounce: Span,
}

impl Judge {
    pub fn new(rig: &Rig) -> Self {
        let protected_from = vec![Some(Time::ZERO); rig.layout.roads.len()];
        let mut circuits = vec![Vec::new(); rig.inputs.len()];
        for (index, circuit) in rig.circuits.iter().enumerate() {
            circuits[circuit.input.index()].push(index);
        }
        Self {
            grace: Span::ZERO,
            standing: Vec::new(),
            found: Vec::new(),
            protected_from,
            wrongly_intact_since: None,
            next_look: None,
            uses: Uses::of_outputs(rig).into(),
            circuits: circuits.into(),
            lookout: Lookout::default(),
            longest_debounce: rig
                .inputs
                .iter()
                .map(|input| input.debounce)
                .max()
                .unwrap_or(Span::ZERO),
        }
    }

    pub fn next_event(&self) -> Option<Time> {
        self.next_look
    }

    /// `shown` is the value of each signal.
    pub fn look(
        &mut self,
        rig: &Rig,
        world: &mut World,
        shown: &[i64],
        is_safe: bool,
        mut tell: impl FnMut(Hazard),
    ) {
        self.next_look = None;
        self.found.clear();
        self.sections(rig, world, shown);
        self.points(rig, world);
        self.roads(rig, world);
        // These are found in the order of the trains' legs, which means nothing to the reader.
        self.found.sort_unstable();
        self.integrity(rig, world, shown);
        self.relays(rig, &world.lineside, is_safe);
        let trains = &world.traffic.trains;
        for train in trains {
            match braking::unbraked(world.view(&rig.layout), trains, train) {
                Some(Unbraked::TooLate(cable)) => self.found.push(Finding::Unbraked(cable)),
                Some(Unbraked::Until(then)) => self.look_again(then),
                None => {}
            }
        }
        self.tell_what_stands(rig, world.wires.now, is_safe, &mut tell);
        self.collisions(rig, world, tell);
    }

    fn sections(&mut self, rig: &Rig, world: &World, shown: &[i64]) {
        let occupancy = &world.traffic.occupancy;
        for index in occupancy.at_section.keys() {
            if shown[rig.sections[index].clear.index()] != 0 && has_wheel_inside(rig, world, index)
            {
                self.found.push(Finding::ClearSection(index));
            }
        }
        for &index in occupancy.on_circuit.keys().flat_map(|input| &self.circuits[input.index()]) {
            if shown[rig.circuits[index].clear.index()] != 0 {
                self.found.push(Finding::ClearCircuit(index));
            }
        }
    }

    fn points(&mut self, rig: &Rig, world: &World) {
        if rig.layout.points.is_empty() {
            return;
        }
        let joints = world.traffic.trains.iter().flat_map(|train| train.path.joints());
        for (points, lie) in
            joints.filter_map(|(lower, upper)| lower.points_to(upper, 1.0, &rig.layout.graph))
        {
            if world.lineside.blades[points].lie() != Some(lie) {
                self.found.push(Finding::Points(points));
            }
        }
    }

    fn relays(&mut self, rig: &Rig, lineside: &Lineside, is_safe: bool) {
        let first = self.found.len();
        for &fault in &lineside.faults {
            let (Fault::Welded(output) | Fault::DeadRelay(output)) = fault else { continue };
            let (signal, uses) = (rig.outputs[output].signal.index(), &self.uses[output]);
            let (relay, order) = (lineside.felt[signal], lineside.ordered[signal]);
            if relay > order && (!is_safe || uses.feeds_a_load(&rig.layout, lineside)) {
                self.found.push(Finding::Weld(output));
            }
            let is_wrong = |&number: &usize| {
                wrong_side::permit(rig, number).is_some_and(|it| it.is_against_the_order(lineside))
            };
            self.found.extend(uses.permits.iter().copied().filter(is_wrong).map(Finding::Permit));
        }
        self.found[first..].sort_unstable();
    }

    fn tell_what_stands(
        &mut self,
        rig: &Rig,
        now: Time,
        is_safe: bool,
        tell: &mut impl FnMut(Hazard),
    ) {
        self.standing.retain(|standing| self.found.contains(&standing.0));
        for &finding in &self.found {
            if !self.standing.iter().any(|standing| standing.0 == finding) {
                let allowed = match finding {
                    Finding::Weld(_) | Finding::Permit(_) => TIME_TO_NOTICE_A_RELAY,
                    Finding::Unbraked(_) => self.grace + self.longest_debounce + TIME_TO_BRAKE,
                    Finding::ClearCircuit(index) => self.grace + rig.circuits[index].release_delay,
                    _ => self.grace,
                };
                self.standing.push((finding, Some(now + allowed)));
            }
        }
        for index in 0..self.standing.len() {
            let (finding, due) = self.standing[index];
            if due.is_some_and(|due| due <= now) {
                self.standing[index].1 = None;
                tell(self.describe(rig, finding, now, is_safe));
            }
            self.look_again(self.standing[index].1);
        }
    }

    fn look_again(&mut self, at: Option<Time>) {
        self.next_look = self.next_look.into_iter().chain(at).min();
    }

    fn roads(&mut self, rig: &Rig, world: &mut World) {
        let now = world.wires.now;
        while let Some(index) = world.lineside.stirred_roads.pop_first() {
            let (road, protected) = (&rig.layout.roads[index], &mut self.protected_from[index]);
            *protected = (!road.open.holds(&world.lineside.felt))
                .then(|| protected.unwrap_or(now + road.needs));
        }
        for road in world.traffic.occupancy.on_road.keys() {
            if self.protected_from[road].is_none_or(|from| now + WARNING_TOLERANCE < from) {
                self.found.push(Finding::Road(road));
            }
        }
    }

    fn integrity(&mut self, rig: &Rig, world: &mut World, shown: &[i64]) {
        let (Some(rake), now) = (&rig.layout.rake, world.wires.now) else { return };
        let intact = shown[rig.receivers[rake.receiver].intact.index()] != 0;
        world.line.parted &= intact;
        let last_sounds = world
            .line
            .sounding(rake, &world.lineside.felt)
            .is_some_and(|last| last + 1 == world.line.fed());
        let wrong = intact && (world.line.parted || !last_sounds);
        self.wrongly_intact_since = wrong.then(|| self.wrongly_intact_since.unwrap_or(now));
        match self.wrongly_intact_since.map(|since| since + rake.within) {
            Some(limit) if now >= limit => self.found.push(Finding::Intact(rake.receiver)),
            limit => self.look_again(limit),
        }
    }

    fn collisions(&mut self, rig: &Rig, world: &mut World, mut tell: impl FnMut(Hazard)) {
        let (now, trains) = (world.wires.now, &mut world.traffic.trains);
        let (collisions, next) = self.lookout.look(&rig.layout, trains, now);
        self.look_again(next);
        for Collision { trains: [a, b], place } in collisions {
            let (one, other) = (&trains[a].kind.name, &trains[b].kind.name);
            let text = match a == b {
                true => format!("train {one} has collided with its own tail {place}"),
                false => format!("trains {one} and {other} have collided {place}"),
            };
            tell(Hazard { kind: HazardKind::Collision, text });
            (trains[a].crew, trains[b].crew) = (Crew::Wrecked, Crew::Wrecked);
            world.lineside.has_changed = true;
            // They stop, so the next train comes to them sooner.
            self.look_again(Some(now));
        }
    }

    fn describe(&self, rig: &Rig, finding: Finding, now: Time, is_safe: bool) -> Hazard {
        let (kind, text) = match finding {
            Finding::ClearSection(index) => (
                HazardKind::FalseClear,
                format!("{} shows clear with a wheel inside", rig.sections[index].name),
            ),
            Finding::ClearCircuit(index) => (
                HazardKind::FalseClear,
                format!("{} shows clear with a train on it", rig.circuits[index].name),
            ),
            Finding::Points(index) => {
                (HazardKind::PointsUnderTrain, hazard::of_points(&rig.layout.points[index]))
            }
            Finding::Road(index) => {
                let road = &rig.layout.roads[index];
                let how = match self.protected_from[index] {
                    Some(from) => {
                        format!(" after {} of warning, not {}", now + road.needs - from, road.needs)
                    }
                    None => ", and the road is open".into(),
                };
                (HazardKind::ShortWarning, format!("a train is on the road at {}{how}", road.name))
            }
            Finding::Permit(number) => {
                let permit = wrong_side::permit(rig, number);
                let text = permit.map(|it| {
                    format!("the {} {} {} against its order", it.noun, it.name, it.aspect)
                });
                (HazardKind::WrongSide, text.unwrap_or_default())
            }
            Finding::Unbraked(cable) => {
                let name = &rig.input(rig.layout.cables[cable].presence).name;
                let text = format!(
                    "a train on the cable {name} is not braked, though its way is not free"
                );
                (HazardKind::MissedBrake, text)
            }
            Finding::Weld(output) => {
                let name = &rig.outputs[output].name;
                let why = if is_safe {
                    "no second contact cuts its feed"
                } else {
                    "the rig has not noticed"
                };
                (
                    HazardKind::WeldedRelay,
                    format!("the relay of {name} is up against its order, and {why}"),
                )
            }
            Finding::Intact(receiver) => {
                let name = &rig.receivers[receiver].name;
                let text = format!(
                    "{name} shows intact, but the tone is not from the end of the whole train"
                );
                (HazardKind::FalseIntact, text)
            }
        };
        Hazard { kind, text }
    }
}

/// Between the heads; or on one, if its pedals are sound.
fn has_wheel_inside(rig: &Rig, world: &World, section: usize) -> bool {
    let on_head = |end: &End| {
        let head = &rig.heads[end.head];
        // Where there is a heavy pedal, it alone says that a wheel has come.
        let mut telling =
            head.pedals().filter(|&pedal| head.heavy.is_none_or(|heavy| heavy == pedal));
        telling.any(|pedal| world.traffic.occupancy.on_pedal.has(pedal))
            && head.pedals().all(|pedal| world.wires.get(pedal).fault.is_none())
    };
    world.traffic.occupancy.inside.has(section) || rig.sections[section].ends.iter().any(on_head)
}
