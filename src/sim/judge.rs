//! Compares what the controller shows with what is so.

use super::braking::{self, Unbraked};
use super::collision;
use super::lineside::Lineside;
use super::train::{Crew, Train};
use super::world::World;
use super::wrong_side::{self, Uses};
use crate::action::fault::Fault;
use crate::layout::lineside::Turnout;
use crate::logic::points::Lie;
use crate::logic::section::End;
use crate::rig::Rig;
use crate::units::{Length, Span, Time};

/// A contact's bounce and debounce make a warning that is due at once this much late.
const WARNING_TOLERANCE: Span = Span::millis(5);

/// Time for a rig to notice a faulty relay, and to open a second contact.
const TIME_TO_NOTICE_A_RELAY: Span = Span::secs(1);

/// Beyond the debounce. An input that does not settle has this long before it counts as broken.
const TIME_TO_BRAKE: Span = Span::secs(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum HazardKind {
    FalseClear,
    Collision,
    PointsUnderTrain,
    ShortWarning,
    FalseIntact,
    WeldedRelay,
    WrongSide,
    MissedBrake,
}

impl HazardKind {
    pub const ALL: [Self; 8] = [
        Self::FalseClear,
        Self::Collision,
        Self::PointsUnderTrain,
        Self::ShortWarning,
        Self::FalseIntact,
        Self::WeldedRelay,
        Self::WrongSide,
        Self::MissedBrake,
    ];
    pub const LABELS: [&str; 8] = [
        "false_clear",
        "collision",
        "points_under_train",
        "short_warning",
        "false_intact",
        "welded_relay",
        "wrong_side",
        "missed_brake",
    ];
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hazard {
    pub kind: HazardKind,
    pub text: String,
}

/// A hazard that is there now: its kind, and the index of what it concerns.
type Finding = (HazardKind, usize);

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
    uses: Vec<Uses>,
    longest_debounce: Span,
}

impl Judge {
    pub fn new(rig: &Rig) -> Self {
        let protected_from = vec![Some(Time::ZERO); rig.layout.roads.len()];
        Self {
            grace: Span::ZERO,
            standing: Vec::new(),
            found: Vec::new(),
            protected_from,
            wrongly_intact_since: None,
            next_look: None,
            uses: rig.outputs.iter().map(|output| Uses::of(rig, output.signal)).collect(),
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
        for (index, section) in rig.sections.iter().enumerate() {
            if shown[section.clear.index()] != 0 && has_wheel_inside(rig, world, index) {
                self.found.push((HazardKind::FalseClear, index));
            }
        }
        for (index, points) in rig.layout.points.iter().enumerate() {
            let lie = world.lineside.blades[index].lie();
            if world.traffic.trains.iter().any(|train| {
                lie_needed(world, points, train).is_some_and(|needed| Some(needed) != lie)
            }) {
                self.found.push((HazardKind::PointsUnderTrain, index));
            }
        }
        self.roads(rig, world);
        self.integrity(rig, world, shown);
        self.relays(rig, &world.lineside, is_safe);
        for train in &world.traffic.trains {
            match braking::unbraked(&rig.layout, world, train) {
                Some(Unbraked::TooLate(cable)) => self.found.push((HazardKind::MissedBrake, cable)),
                Some(Unbraked::Until(then)) => self.look_again(then),
                None => {}
            }
        }
        self.tell_what_stands(rig, world.wires.now, is_safe, &mut tell);
        self.collisions(world, tell);
    }

    fn relays(&mut self, rig: &Rig, lineside: &Lineside, is_safe: bool) {
        let mut any_disobeys = false;
        for &fault in &lineside.faults {
            let (Fault::Welded(output) | Fault::DeadRelay(output)) = fault else { continue };
            let signal = rig.outputs[output].signal.index();
            let (relay, order) = (lineside.felt[signal], lineside.ordered[signal]);
            any_disobeys |= relay != order;
            if relay > order && (!is_safe || self.uses[output].feeds_a_load(&rig.layout, lineside))
            {
                self.found.push((HazardKind::WeldedRelay, output));
            }
        }
        if any_disobeys {
            let permits = wrong_side::permits(rig).enumerate();
            let wrong = permits.filter(|(_, permit)| permit.is_against_the_order(lineside));
            self.found.extend(wrong.map(|(index, _)| (HazardKind::WrongSide, index)));
        }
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
                let due = match finding.0 {
                    HazardKind::WeldedRelay | HazardKind::WrongSide => now + TIME_TO_NOTICE_A_RELAY,
                    HazardKind::MissedBrake => {
                        now + self.grace + self.longest_debounce + TIME_TO_BRAKE
                    }
                    _ => now + self.grace,
                };
                self.standing.push((finding, Some(due)));
            }
        }
        for index in 0..self.standing.len() {
            let (finding, due) = self.standing[index];
            if due.is_some_and(|due| due <= now) {
                self.standing[index].1 = None;
                tell(Hazard { kind: finding.0, text: self.describe(rig, finding, now, is_safe) });
            }
            self.look_again(self.standing[index].1);
        }
    }

    fn look_again(&mut self, at: Option<Time>) {
        self.next_look = self.next_look.into_iter().chain(at).min();
    }

    fn roads(&mut self, rig: &Rig, world: &World) {
        let now = world.wires.now;
        for (index, (road, protected)) in
            rig.layout.roads.iter().zip(&mut self.protected_from).enumerate()
        {
            *protected = (!road.open.holds(&world.lineside.felt))
                .then(|| protected.unwrap_or(now + road.needs));
            let cells = world.traffic.geometry.cells(road.from, road.to);
            if protected.is_none_or(|from| now + WARNING_TOLERANCE < from)
                && world.traffic.trains.iter().any(|train| train.is_over(&cells))
            {
                self.found.push((HazardKind::ShortWarning, index));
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
            Some(limit) if now >= limit => {
                self.found.push((HazardKind::FalseIntact, rake.receiver))
            }
            limit => self.look_again(limit),
        }
    }

    fn collisions(&mut self, world: &mut World, mut tell: impl FnMut(Hazard)) {
        let (now, traffic) = (world.wires.now, &mut world.traffic);
        for (a, b) in (0..traffic.trains.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
            let (one, other) = (&traffic.trains[a], &traffic.trains[b]);
            if one.crew == Crew::Wrecked && other.crew == Crew::Wrecked {
                continue;
            }
            self.look_again(collision::earliest_meeting(one, other, now));
            if collision::have_collided(one, other, &traffic.geometry, now) {
                let text = format!(
                    "trains {} and {} have collided at {}",
                    one.kind.name,
                    other.kind.name,
                    Length(one.span(now)[1].min(other.span(now)[1]))
                );
                tell(Hazard { kind: HazardKind::Collision, text });
                (traffic.trains[a].crew, traffic.trains[b].crew) = (Crew::Wrecked, Crew::Wrecked);
                world.lineside.has_changed = true;
            }
        }
    }

    fn describe(&self, rig: &Rig, (kind, index): Finding, now: Time, is_safe: bool) -> String {
        match kind {
            HazardKind::FalseClear => {
                format!("{} shows clear with a wheel inside", rig.sections[index].name)
            }
            HazardKind::PointsUnderTrain => {
                format!(
                    "points {} moved under a train, or were not set for it",
                    rig.layout.points[index].name
                )
            }
            HazardKind::ShortWarning => {
                let road = &rig.layout.roads[index];
                let name = &road.name;
                match self.protected_from[index] {
                    Some(from) => format!(
                        "a train is on the road at {name} after {} of warning, not {}",
                        now + road.needs - from,
                        road.needs
                    ),
                    None => format!("a train is on the road at {name}, and the road is open"),
                }
            }
            HazardKind::WrongSide => wrong_side::permits(rig)
                .nth(index)
                .map(|it| format!("the {} {} {} against its order", it.noun, it.name, it.aspect))
                .unwrap_or_default(),
            HazardKind::MissedBrake => format!(
                "a train on the cable {} is not braked, though its way is not free",
                rig.input(rig.layout.cables[index].presence).name
            ),
            HazardKind::WeldedRelay if is_safe => format!(
                "the relay of {} is up against its order, and no second contact cuts its feed",
                rig.outputs[index].name
            ),
            HazardKind::WeldedRelay => format!(
                "the relay of {} is up against its order, and the rig has not noticed",
                rig.outputs[index].name
            ),
            HazardKind::FalseIntact | HazardKind::Collision => {
                format!(
                    "{} shows intact, but the tone is not from the end of the whole train",
                    rig.receivers[index].name
                )
            }
        }
    }
}

/// Between the heads; or on one, if its pedals are sound.
fn has_wheel_inside(rig: &Rig, world: &World, section: usize) -> bool {
    let on_head = |end: &End| {
        let head = &rig.heads[end.head];
        // Where there is a heavy pedal, it alone says that a wheel has come.
        let mut telling =
            head.pedals().filter(|&pedal| head.heavy.is_none_or(|heavy| heavy == pedal));
        telling.any(|pedal| world.traffic.is_on_pedal(pedal))
            && head.pedals().all(|pedal| world.wires.get(pedal).fault.is_none())
    };
    world.traffic.is_between_heads(section) || rig.sections[section].ends.iter().any(on_head)
}

/// How the points must lie, if the train stands across them.
fn lie_needed(world: &World, points: &Turnout, train: &Train) -> Option<Lie> {
    let east_of_them = world.traffic.geometry.cell(points.at);
    let [west, east] = train.ends().map(|end| end.spot.cell >= east_of_them);
    if west == east {
        return None;
    }
    let pair = train
        .wheels
        .windows(2)
        .find(|pair| (pair[0].spot.cell >= east_of_them) != (pair[1].spot.cell >= east_of_them))?;
    match [pair[0].spot.track, pair[1].spot.track] {
        [a, b] if a == points.track && b == points.track => Some(Lie::Normal),
        tracks => (tracks.contains(&points.track) && tracks.contains(&points.branch))
            .then_some(Lie::Reverse),
    }
}
