//! The trains on the layout: where their wheels go, and what they work.

use std::sync::Arc;

use super::occupancy::Occupancy;
use super::path::Leg;
use super::train::{Crew, Train};
use super::view::View;
use super::wires::Wires;
use crate::action::Journey;
use crate::layout::TrackEnd;
use crate::layout::train::TrainType;
use crate::signal::InputId;
use crate::units::{Speed, Time};

/// A buffer takes a train at up to 5 km/h.
const BUFFER_SPEED: f64 = 5.0 / 3.6;

/// What a train does at one instant, and the judge could not see afterwards.
#[derive(Clone, Copy, Debug)]
pub enum Incident {
    Left,
    PassedAtStop(usize),
    /// A lone axle has run over these points, which did not lie for it.
    RanThrough(usize),
    TouchedBuffer(TrackEnd),
    HitBuffer(TrackEnd, Speed),
}

#[derive(Clone, Default)]
pub struct Traffic {
    pub trains: Vec<Train>,
    pub occupancy: Occupancy,
    entered: u64,
    /// The inputs of the cables and posts that feel a train.
    sensed: Vec<InputId>,
}

impl Traffic {
    pub fn next_event(&self) -> Option<Time> {
        self.trains.iter().filter_map(Train::next_event).min()
    }

    /// Sends the first `axles` of a train, and returns its number. It moves off at the next `drive_all`.
    pub fn enter(
        &mut self,
        journey: &Journey,
        axles: usize,
        view: View,
        wires: &mut Wires,
    ) -> Result<u64, String> {
        let train = Train::enter(journey, axles, self.entered + 1, view)?;
        self.entered += 1;
        self.occupancy.count_train(&train, 1, view, wires);
        self.trains.push(train);
        Ok(self.entered)
    }

    pub fn drive_all(&mut self, view: View) {
        self.trains.iter_mut().for_each(|train| train.drive(view));
    }

    /// Moves the wheels that are due at the end of a leg.
    pub fn advance(
        &mut self,
        view: View,
        wires: &mut Wires,
        mut tell: impl FnMut(&Train, Incident),
    ) {
        let now = view.now;
        for index in (0..self.trains.len()).rev() {
            let train = &mut self.trains[index];
            if train.next_event().is_none_or(|due| due > now) {
                continue;
            }
            let mut decide = train.motion.until.is_some_and(|until| until <= now);
            while let Some(wheel) = train.crossing_wheel(now) {
                decide |= wheel == 0 || wheel + 1 == train.wheels.len();
                let (sign, from) = (train.motion.sign, train.wheels[wheel].leg);
                if from == train.path.last_number(sign) {
                    decide = true;
                    let Some(leg) = lead_on(train, view, &mut tell) else { break };
                    train.path.push(sign, leg);
                    self.occupancy.count_leg(&leg, 1, view, wires);
                }
                let to = from + sign as isize;
                train.wheels[wheel].leg = to;
                self.occupancy.count_wheel(&train.path[to], 1, view, wires);
                self.occupancy.count_wheel(&train.path[from], -1, view, wires);
                if from == train.path.last_number(-sign)
                    && let Some(leg) = train.trim()
                {
                    self.occupancy.count_leg(&leg, -1, view, wires);
                }
                train.look_for_crossing();
            }
            if decide {
                train.drive(view);
            }
            if train.has_left() {
                tell(&self.trains.remove(index), Incident::Left);
            }
        }
    }

    /// Works the cables and the posts.
    pub fn sense(&mut self, view: View, wires: &mut Wires) {
        let layout = view.layout;
        if layout.cables.is_empty() && layout.posts.is_empty() {
            return;
        }
        let before = self.sensed.len();
        for train in self.trains.iter().filter(|train| train.crew != Crew::None) {
            for cable in view.cables(train.pickup()).iter().map(|&cable| &layout.cables[cable]) {
                let is_second = self.sensed[before..].contains(&cable.presence);
                self.sensed.extend(if is_second { cable.crowded } else { Some(cable.presence) });
            }
        }
        for train in &self.trains {
            for leg in &train.path.legs {
                for &post in leg.cell().iter().flat_map(|&cell| &view.zones[cell].posts) {
                    let post = &layout.posts[post];
                    let side =
                        post.sides[usize::from(leg.heading(train.motion.sign) != post.normal)];
                    if !self.sensed[before..].contains(&side) {
                        self.sensed.push(side);
                    }
                }
            }
        }
        for &input in &self.sensed {
            wires.sense(input, self.sensed[before..].contains(&input));
        }
        self.sensed.drain(..before);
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
    pub fn part(&mut self, kind: &TrainType, axles: usize, view: View, wires: &mut Wires) -> bool {
        let Some(index) =
            self.driven(kind).filter(|&index| axles < self.trains[index].wheels.len())
        else {
            return false;
        };
        let whole = self.trains[index].clone();
        let portion = self.trains[index].part(axles, view);
        for (train, change) in [(&self.trains[index], 1), (&portion, 1), (&whole, -1)] {
            self.occupancy.count_train(train, change, view, wires);
        }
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
    pub fn join(&mut self, view: View, wires: &mut Wires) -> Option<(Arc<TrainType>, usize)> {
        let mut coupling =
            (0..self.trains.len()).filter(|&train| self.trains[train].crew == Crew::Coupling);
        let (train, portion, whole) = coupling.find_map(|train| {
            let portion = self.portion_of(train)?;
            Some((train, portion, self.trains[train].coupled_to(&self.trains[portion], view)?))
        })?;
        self.occupancy.count_train(&whole, 1, view, wires);
        let front = std::mem::replace(&mut self.trains[train], whole);
        for part in [&front, &self.trains.remove(portion)] {
            self.occupancy.count_train(part, -1, view, wires);
        }
        Some((front.kind, front.wheels.len()))
    }

    pub fn remove(&mut self, kind: &TrainType, view: View, wires: &mut Wires) {
        for train in self.trains.extract_if(.., |train| train.kind.name == kind.name) {
            self.occupancy.count_train(&train, -1, view, wires);
        }
    }
}

/// The leg that the leading axle goes on to. A buffer stops the train instead.
fn lead_on(train: &mut Train, view: View, tell: &mut impl FnMut(&Train, Incident)) -> Option<Leg> {
    let (sign, speed) = (train.motion.sign, train.motion.at(view.now).speed);
    let from = train.path.last(sign);
    view.signals_at_stop(&from, sign)
        .for_each(|signal| tell(train, Incident::PassedAtStop(signal)));
    let Some(to) = view.beyond(&from, sign) else {
        let end = TrackEnd { track: from.track, side: from.heading(sign) };
        train.halt(view.now);
        if speed > BUFFER_SPEED {
            train.crew = Crew::Wrecked;
            tell(train, Incident::HitBuffer(end, Speed(speed)));
        } else {
            tell(train, Incident::TouchedBuffer(end));
        }
        return None;
    };
    if train.wheels.len() == 1
        && let Some((points, lie)) = from.points_to(&to, sign, &view.layout.graph)
        && view.lineside.blades[points].lie() != Some(lie)
    {
        tell(train, Incident::RanThrough(points));
    }
    Some(to)
}
