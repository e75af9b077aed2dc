//! One train: its wheels, and a driver who follows the journey.

use std::collections::VecDeque;
use std::sync::Arc;

use super::geometry::{Geometry, Spot};
use super::motion::{Driving, Motion};
use crate::action::{Journey, Stop};
use crate::layout::train::TrainType;
use crate::layout::{Heading, Layout};
use crate::units::{Span, Time};

/// A stop this near has been reached.
const ARRIVED: f64 = 1e-4;
const COUPLING_TIME: Span = Span::secs(2);

#[derive(Clone, Copy, Debug)]
pub struct Wheel {
    /// East of the axle that entered first.
    pub offset: f64,
    pub spot: Spot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Crew {
    Driving,
    /// Setting back to the portion that it left.
    Coupling,
    /// A parted portion, whose brakes have gone on.
    None,
    Wrecked,
}

#[derive(Clone, Debug)]
pub struct Train {
    pub kind: Arc<TrainType>,
    /// Shared with any portion that has parted from it.
    pub number: u64,
    pub crew: Crew,
    /// In the order they entered; never empty.
    pub wheels: Vec<Wheel>,
    /// Of the axle that entered first.
    pub motion: Motion,
    driving: Driving,
    stops: VecDeque<Stop>,
    leaves: Option<Heading>,
    departure: Time,
    /// When the next wheel crosses a mark, and which.
    crossing: Option<(Time, usize)>,
}

impl Train {
    /// With its first axle about to come onto the track.
    pub fn enter(
        journey: &Journey,
        layout: &Layout,
        geometry: &Geometry,
        now: Time,
        number: u64,
    ) -> Self {
        let (track, sign) = (&layout.tracks[journey.track], journey.heading.sign());
        let position = journey.from.unwrap_or(if sign > 0.0 { track.from } else { track.to });
        let wheel = |behind: &f64| {
            let offset = -sign * behind;
            // A wheel that is exactly at a mark has not crossed it yet.
            let cell = geometry.marks.partition_point(|&mark| {
                mark < position + offset || (mark == position + offset && sign < 0.0)
            });
            Wheel { offset, spot: Spot { track: journey.track, cell } }
        };
        Self {
            kind: Arc::clone(&journey.train),
            number,
            crew: Crew::Driving,
            wheels: journey.train.axles.iter().map(wheel).collect(),
            motion: Motion {
                since: now,
                position,
                sign,
                speed: journey.entry_speed.0,
                acceleration: 0.0,
                until: None,
            },
            driving: Driving {
                top_speed: journey.speed.0,
                acceleration: journey.acceleration.0,
                deceleration: journey.deceleration.0,
            },
            stops: journey.stops.iter().copied().collect(),
            leaves: journey.leaves,
            departure: now,
            crossing: None,
        }
    }

    pub fn next_event(&self) -> Option<Time> {
        self.crossing.map(|crossing| crossing.0).or(self.motion.until)
    }

    /// The wheel that is at a mark by `now`.
    pub fn crossing_wheel(&self, now: Time) -> Option<usize> {
        self.crossing.filter(|crossing| crossing.0 <= now).map(|crossing| crossing.1)
    }

    pub fn heading(&self) -> Heading {
        Heading::of(self.motion.sign)
    }

    /// The wheel at its west end, and the one at its east end.
    pub fn ends(&self) -> [Wheel; 2] {
        let (first, last) = (self.wheels[0], self.wheels[self.wheels.len() - 1]);
        if first.offset > last.offset { [last, first] } else { [first, last] }
    }

    pub fn span(&self, now: Time) -> [f64; 2] {
        let position = self.motion.at(now).position;
        self.ends().map(|end| position + end.offset)
    }

    /// How far ahead of its front a position is.
    pub fn distance_to(&self, position: f64, now: Time) -> f64 {
        let front = self.ends()[usize::from(self.heading() == Heading::East)];
        (position - self.motion.at(now).position - front.offset) * self.motion.sign
    }

    /// From its full speed.
    pub fn braking_distance(&self) -> f64 {
        self.driving.top_speed.powi(2) / (2.0 * self.driving.deceleration)
    }

    /// A cable's pickup is over the first axle.
    pub fn pickup(&self) -> Spot {
        self.wheels[0].spot
    }

    /// Some of the train is over these cells, if only the space between two wheels.
    pub fn is_over(&self, cells: &std::ops::Range<usize>) -> bool {
        let [west, east] = self.ends();
        west.spot.cell < cells.end && east.spot.cell >= cells.start
    }

    pub fn top_speed(&self) -> f64 {
        if self.motion.is_moving() { self.driving.top_speed } else { 0.0 }
    }

    /// Splits off all but the first `axles`. Both portions keep the same point of reference.
    pub fn part(&mut self, axles: usize) -> Self {
        let wheels = self.wheels.split_off(axles);
        Self { wheels, crew: Crew::None, stops: VecDeque::new(), ..self.clone() }
    }

    pub fn set_back_to(&mut self, portion: &Self, now: Time) {
        let Motion { position, sign, speed, .. } = portion.motion.at(now);
        let at = position + sign * speed.powi(2) / (2.0 * portion.driving.deceleration);
        self.stops.push_front(Stop { at, track: None, wait: COUPLING_TIME });
        (self.crew, self.departure) = (Crew::Coupling, now);
    }

    pub fn has_met(&self, portion: &Self) -> bool {
        let (own, other) = (self.motion, portion.motion);
        own.speed == 0.0
            && !other.is_moving()
            && (own.position - other.position).abs() < 10.0 * ARRIVED
    }

    /// Decides how to go on from `now`. `room` is how far the lineside lets it go.
    pub fn drive(&mut self, now: Time, geometry: &Geometry, room: impl Fn(&Self) -> f64) {
        self.motion = self.motion.at(now);
        if self.crew == Crew::Wrecked {
            self.motion.speed = 0.0;
        }
        let Motion { position, speed, .. } = self.motion;
        while speed == 0.0
            && now >= self.departure
            && let Some(stop) = self.stops.pop_front_if(|stop| (stop.at - position).abs() < ARRIVED)
        {
            self.departure = now + stop.wait;
        }
        let far = self.leaves.map(|heading| heading.sign() * f64::INFINITY);
        let goal = self.stops.front().map(|stop| stop.at).or(far);
        let goal = goal.filter(|_| {
            now >= self.departure && matches!(self.crew, Crew::Driving | Crew::Coupling)
        });
        let to_go = goal.map_or(0.0, |goal| goal - position);
        if speed == 0.0 && to_go != 0.0 {
            self.motion.sign = to_go.signum();
        }
        self.motion.drive(self.driving, room(self).min(to_go * self.motion.sign));
        if now < self.departure {
            self.motion.until = Some(self.departure);
        }
        self.look_for_crossing(geometry);
    }

    pub fn look_for_crossing(&mut self, geometry: &Geometry) {
        let Motion { position, sign, .. } = self.motion;
        let distances = self.wheels.iter().enumerate().filter_map(|(index, wheel)| {
            let ahead =
                if sign > 0.0 { Some(wheel.spot.cell) } else { wheel.spot.cell.checked_sub(1) };
            Some(((geometry.marks.get(ahead?)? - wheel.offset - position) * sign, index))
        });
        let nearest = distances.min_by(|a, b| a.0.total_cmp(&b.0));
        self.crossing =
            nearest.and_then(|(distance, wheel)| Some((self.motion.time_to_go(distance)?, wheel)));
    }

    /// Every wheel has run off the end of its track, and the driver is not coming back.
    pub fn has_left(&self, geometry: &Geometry) -> bool {
        let beyond = |wheel: &Wheel| {
            let extent = &geometry.extents[wheel.spot.track];
            match self.leaves {
                Some(Heading::East) => wheel.spot.cell >= extent.end,
                Some(Heading::West) => wheel.spot.cell < extent.start,
                None => false,
            }
        };
        self.stops.is_empty() && self.wheels.iter().all(beyond)
    }
}
