//! One train: its wheels, and a driver who follows the journey.

use std::collections::VecDeque;

use super::geometry::{Geometry, Spot};
use super::motion::{Driving, Motion};
use crate::rig::action::{Journey, Stop};
use crate::rig::layout::{Heading, Layout};
use crate::units::Time;

/// A stop this near has been reached.
const ARRIVED: f64 = 1e-4;

#[derive(Clone, Copy, Debug)]
pub struct Wheel {
    /// East of the axle that entered first.
    pub offset: f64,
    pub spot: Spot,
}

#[derive(Debug)]
pub struct Train {
    pub name: String,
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
    pub fn enter(journey: &Journey, layout: &Layout, geometry: &Geometry, now: Time) -> Self {
        let (track, sign) = (&layout.tracks[journey.track], journey.heading.sign());
        let position = if sign > 0.0 { track.from } else { track.to };
        let wheel = |behind: &f64| {
            let offset = -sign * behind;
            let cell = geometry.cell(position + offset) - usize::from(sign > 0.0 && *behind == 0.0);
            Wheel { offset, spot: Spot { track: journey.track, cell } }
        };
        Self {
            name: journey.train.name.clone(),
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

    /// Decides how to go on from `now`.
    pub fn drive(&mut self, now: Time, geometry: &Geometry) {
        self.motion = self.motion.at(now);
        let Motion { position, speed, .. } = self.motion;
        while speed == 0.0
            && now >= self.departure
            && let Some(stop) = self.stops.pop_front_if(|stop| (stop.at - position).abs() < ARRIVED)
        {
            self.departure = now + stop.wait;
        }
        let far = self.leaves.map(|heading| heading.sign() * f64::INFINITY);
        let goal = self.stops.front().map(|stop| stop.at).or(far).filter(|_| now >= self.departure);
        let to_go = goal.map_or(0.0, |goal| goal - position);
        if speed == 0.0 && to_go != 0.0 {
            self.motion.sign = to_go.signum();
        }
        self.motion.drive(self.driving, to_go * self.motion.sign);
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
