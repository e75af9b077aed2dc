//! The trains on the layout: where their wheels go, what they work, and what their drivers obey.

use std::sync::Arc;

use super::geometry::{Geometry, Spot, Zone};
use super::lineside::Lineside;
use super::train::{Crew, Train};
use super::wires::Wires;
use crate::action::Journey;

use crate::layout::train::TrainType;
use crate::layout::{Heading, Layout};
use crate::rig::Rig;
use crate::signal::InputId;
use crate::units::Time;

/// How far short of a signal a driver stops.
const SIGHTING: f64 = 2.0;

#[derive(Clone)]
pub struct Traffic {
    pub geometry: Geometry,
    pub trains: Vec<Train>,
    entered: u64,
    /// Wheels, by input: on that pedal, and on its head.
    on_pedal: Vec<u32>,
    on_head: Vec<u32>,
    /// Wheels, by section.
    between: Vec<u32>,
}

/// Where a wheel goes next, as the points lie.
fn next_spot(
    geometry: &Geometry,
    layout: &Layout,
    lineside: &Lineside,
    from: Spot,
    heading: Heading,
) -> Spot {
    let turn = geometry.turn(from, heading).filter(|&(points, _)| {
        layout.points[points].facing != heading || lineside.blades[points].leads_to_branch()
    });
    turn.map_or(from.next(heading), |turn| turn.1)
}

fn touches(geometry: &Geometry, train: &Train, cable: usize) -> bool {
    train.crew != Crew::None && geometry.is_on_cable(cable, train.pickup())
}

/// How far a train may go before a brake order or a signal at danger.
fn room(
    geometry: &Geometry,
    layout: &Layout,
    lineside: &Lineside,
    train: &Train,
    now: Time,
) -> f64 {
    if layout
        .cables
        .iter()
        .enumerate()
        .any(|(index, cable)| touches(geometry, train, index) && !cable.run.holds(&lineside.felt))
    {
        return 0.0;
    }
    let heading = train.heading();
    let front = train.ends()[usize::from(heading == Heading::East)];
    let at_danger = layout
        .signals
        .iter()
        .filter(|signal| signal.heading == heading && !signal.proceed.holds(&lineside.felt));
    let ahead = at_danger.filter(|signal| {
        let (goal, mut spot) = (geometry.before(signal.track, signal.at, heading), front.spot);
        while (goal.cell as f64 - spot.cell as f64) * heading.sign() > 0.0 {
            spot = next_spot(geometry, layout, lineside, spot, heading);
        }
        spot == goal
    });
    let distances = ahead.map(|signal| train.distance_to(signal.at, now));
    distances.fold(f64::INFINITY, f64::min) - SIGHTING
}

impl Traffic {
    pub fn new(rig: &Rig) -> Self {
        let (inputs, sections) = (rig.inputs.len(), rig.sections.len());
        Self {
            geometry: Geometry::new(rig),
            trains: Vec::new(),
            entered: 0,
            on_pedal: vec![0; inputs],
            on_head: vec![0; inputs],
            between: vec![0; sections],
        }
    }

    pub fn is_on_pedal(&self, input: InputId) -> bool {
        self.on_pedal[input.index()] > 0
    }

    pub fn is_between_heads(&self, section: usize) -> bool {
        self.between[section] > 0
    }

    pub fn next_spot(
        &self,
        layout: &Layout,
        lineside: &Lineside,
        from: Spot,
        heading: Heading,
    ) -> Spot {
        next_spot(&self.geometry, layout, lineside, from, heading)
    }

    pub fn room(&self, layout: &Layout, lineside: &Lineside, train: &Train, now: Time) -> f64 {
        room(&self.geometry, layout, lineside, train, now)
    }

    pub fn next_event(&self) -> Option<Time> {
        self.trains.iter().filter_map(Train::next_event).min()
    }

    /// Sends the first `axles` of a train, and returns its number. It moves off at the next `drive_all`.
    pub fn enter(
        &mut self,
        journey: &Journey,
        axles: usize,
        layout: &Layout,
        wires: &mut Wires,
    ) -> u64 {
        self.entered += 1;
        let mut train = Train::enter(journey, layout, &self.geometry, wires.now, self.entered);
        train.wheels.truncate(axles);
        train.wheels.iter().for_each(|wheel| self.count_wheel(wheel.spot, 1, wires));
        self.trains.push(train);
        self.entered
    }

    pub fn drive_all(&mut self, layout: &Layout, lineside: &Lineside, now: Time) {
        let Self { geometry, trains, .. } = self;
        trains.iter_mut().for_each(|train| {
            train.drive(now, geometry, |train| room(geometry, layout, lineside, train, now))
        });
    }

    /// Moves the wheels that are due at a mark. `left` is told of each train that runs off the layout.
    pub fn advance(
        &mut self,
        layout: &Layout,
        lineside: &Lineside,
        wires: &mut Wires,
        mut left: impl FnMut(&Train),
    ) {
        let now = wires.now;
        for index in (0..self.trains.len()).rev() {
            if self.trains[index].next_event().is_none_or(|due| due > now) {
                continue;
            }
            let mut decide = self.trains[index].motion.until.is_some_and(|until| until <= now);
            while let Some(wheel) = self.trains[index].crossing_wheel(now) {
                let train = &mut self.trains[index];
                let from = train.wheels[wheel].spot;
                let to = next_spot(&self.geometry, layout, lineside, from, train.heading());
                train.wheels[wheel].spot = to;
                train.look_for_crossing(&self.geometry);
                decide |= wheel == 0 || wheel + 1 == train.wheels.len();
                // Arrivals first, so that a zone that holds both spots never seems empty.
                self.count_wheel(to, 1, wires);
                self.count_wheel(from, -1, wires);
            }
            let (train, geometry) = (&mut self.trains[index], &self.geometry);
            if decide {
                train.drive(now, geometry, |train| room(geometry, layout, lineside, train, now));
            }
            if train.has_left(geometry) {
                left(&self.trains.remove(index));
            }
        }
    }

    fn count_wheel(&mut self, spot: Spot, change: i32, wires: &mut Wires) {
        for &zone in self.geometry.zones(spot) {
            let count = match zone {
                Zone::Pedal(input) => &mut self.on_pedal[input.index()],
                Zone::Head(input) => &mut self.on_head[input.index()],
                Zone::Section(section) => &mut self.between[section],
            };
            *count = count.saturating_add_signed(change);
            let any = *count > 0;
            match zone {
                Zone::Pedal(input) => wires.sense(input, any),
                Zone::Head(input) => wires.work(input, |wire| wire.wheel_on_head = any),
                Zone::Section(_) => {}
            }
        }
    }

    /// Works the cables and the posts.
    pub fn sense(&self, rig: &Rig, wires: &mut Wires) {
        for (index, cable) in rig.layout.cables.iter().enumerate() {
            let trains =
                self.trains.iter().filter(|train| touches(&self.geometry, train, index)).count();
            wires.sense(cable.presence, trains > 0);
            cable.crowded.into_iter().for_each(|crowded| wires.sense(crowded, trains > 1));
        }
        for post in &rig.layout.posts {
            let cells = self.geometry.cells(post.from, post.to);
            for (side, normal) in post.sides.into_iter().zip([true, false]) {
                let sent = |train: &Train| {
                    (train.heading() == post.normal) == normal && train.is_over(&cells)
                };
                wires.sense(side, self.trains.iter().any(sent));
            }
        }
    }

    fn driven(&self, kind: &TrainType) -> Option<usize> {
        self.trains
            .iter()
            .position(|train| train.kind.name == kind.name && train.crew == Crew::Driving)
    }

    /// The nearest portion that has parted from a train.
    fn portion_of(&self, train: usize) -> Option<usize> {
        let number = self.trains[train].number;
        self.trains
            .iter()
            .rposition(|portion| portion.number == number && portion.crew == Crew::None)
    }

    /// Returns whether there was such a train to part.
    pub fn part(&mut self, kind: &TrainType, axles: usize) -> bool {
        let Some(index) =
            self.driven(kind).filter(|&index| axles < self.trains[index].wheels.len())
        else {
            return false;
        };
        let portion = self.trains[index].part(axles);
        self.trains.push(portion);
        true
    }

    /// Returns whether there is a portion to set back to.
    pub fn set_back(&mut self, kind: &TrainType, now: Time) -> bool {
        let Some((train, portion)) =
            self.driven(kind).and_then(|train| Some((train, self.portion_of(train)?)))
        else {
            return false;
        };
        let portion = self.trains[portion].clone();
        self.trains[train].set_back_to(&portion, now);
        true
    }

    /// Joins a train that has set back to its portion. Returns its kind, and the axles ahead of the joint.
    pub fn join(&mut self) -> Option<(Arc<TrainType>, usize)> {
        let mut coupling =
            (0..self.trains.len()).filter(|&train| self.trains[train].crew == Crew::Coupling);
        let (train, portion) = coupling.find_map(|train| {
            Some((
                train,
                self.portion_of(train)
                    .filter(|&portion| self.trains[train].has_met(&self.trains[portion]))?,
            ))
        })?;
        let wheels = std::mem::take(&mut self.trains[portion].wheels);
        let train = &mut self.trains[train];
        let joint = (Arc::clone(&train.kind), train.wheels.len());
        train.wheels.extend(wheels);
        train.crew = Crew::Driving;
        self.trains.remove(portion);
        Some(joint)
    }

    pub fn remove(&mut self, kind: &TrainType, wires: &mut Wires) {
        let lifted: Vec<Train> =
            self.trains.extract_if(.., |train| train.kind.name == kind.name).collect();
        lifted
            .iter()
            .flat_map(|train| &train.wheels)
            .for_each(|wheel| self.count_wheel(wheel.spot, -1, wires));
    }
}
