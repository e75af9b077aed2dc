//! One train: its wheels, and the track that they stand on.

use std::sync::Arc;

use super::driver::Driver;
use super::motion::Motion;
use super::path::{Leg, Path};
use super::view::View;
use crate::action::Journey;
use crate::layout::graph::Next;
use crate::layout::train::TrainType;
use crate::layout::{Heading, TrackEnd};
use crate::logic::points::Lie;
use crate::units::Time;

/// Two portions this near to their old places can be coupled.
const MET: f64 = 1e-3;

#[derive(Clone, Copy, Debug)]
pub struct Wheel {
    /// On the train's axis, from the axle that entered first.
    pub offset: f64,
    /// Its number in the train's path.
    pub leg: isize,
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
    pub path: Path,
    /// Of the axle that entered first, on the train's axis.
    pub motion: Motion,
    pub driver: Driver,
    /// When the next wheel comes to the end of its leg, and which.
    crossing: Option<(Time, usize)>,
}

impl Train {
    /// Puts the first `axles` of a train on the layout. The error says why they do not fit.
    pub fn enter(journey: &Journey, axles: usize, number: u64, view: View) -> Result<Self, String> {
        let (sign, axles) = (journey.heading.sign(), &journey.train.axles[..axles]);
        let unfit = |why| format!("train {} does not fit there: {why}", journey.train.name);
        let (position, first) = first_axle(journey, axles[axles.len() - 1], view)
            .ok_or_else(|| unfit("it is longer than the line"))?;
        let (mut path, mut wheels) = (first, Vec::with_capacity(axles.len()));
        let mut leg = path.last_number(sign);
        for behind in axles {
            let offset = -sign * behind;
            let depth_in = |leg: &Leg| (position + offset - leg.end(-sign)) * sign;
            // A wheel that is exactly at the end of a cell has not passed it yet.
            while depth_in(&path[leg]) <= 0.0 {
                if leg == path.last_number(-sign) {
                    match laid_behind(&path[leg], sign, view) {
                        // On another track, the first axle might not come to the one it was given.
                        Some(back) if wheels.is_empty() && back.cell().is_some() => break,
                        Some(back) => path.push(-sign, back),
                        None if depth_in(&path[leg]) > -MET => break,
                        None => return Err(unfit("its last axle would be beyond a buffer")),
                    }
                }
                if path.legs.len() > view.most_legs() {
                    return Err(unfit("it is longer than the line"));
                }
                leg -= sign as isize;
            }
            wheels.push(Wheel { offset, leg });
        }
        let speed = journey.entry_speed.0;
        let mut train = Self {
            kind: Arc::clone(&journey.train),
            number,
            crew: Crew::Driving,
            wheels,
            path,
            motion: Motion {
                since: view.now,
                position,
                sign,
                speed,
                acceleration: 0.0,
                until: None,
            },
            driver: Driver::new(journey, view.now),
            crossing: None,
        };
        while train.trim().is_some() {}
        train.aim(view);
        Ok(train)
    }

    pub fn next_event(&self) -> Option<Time> {
        self.crossing.map(|crossing| crossing.0).or(self.motion.until)
    }

    /// The wheel that is at the end of its leg by `now`.
    pub fn crossing_wheel(&self, now: Time) -> Option<usize> {
        self.crossing.filter(|crossing| crossing.0 <= now).map(|crossing| crossing.1)
    }

    /// Along the track of its first axle.
    pub fn heading(&self) -> Heading {
        self.pickup().heading(self.motion.sign)
    }

    /// The offsets of its two end wheels, the lower first.
    fn ends(&self) -> [f64; 2] {
        let (first, last) = (self.wheels[0].offset, self.wheels[self.wheels.len() - 1].offset);
        [first.min(last), first.max(last)]
    }

    /// On its axis, the lower end first.
    pub fn span(&self, now: Time) -> [f64; 2] {
        let position = self.motion.at(now).position;
        self.ends().map(|offset| position + offset)
    }

    /// How far a place on its axis is ahead of it, if it runs in the direction `sign`.
    pub fn distance_to(&self, place: f64, sign: f64, now: Time) -> f64 {
        (place - self.motion.at(now).position - self.ends()[usize::from(sign > 0.0)]) * sign
    }

    /// The leg of the first axle, over which a cable's pickup is.
    pub fn pickup(&self) -> &Leg {
        &self.path[self.wheels[0].leg]
    }

    /// Takes off the path one leg that all wheels have left, if there is one.
    pub fn trim(&mut self) -> Option<Leg> {
        let legs = self.wheels.iter().map(|wheel| wheel.leg);
        self.path.trim([legs.clone().min()?, legs.max()?])
    }

    /// Splits off all but the first `axles`. Both portions keep the same axis and point of reference.
    pub fn part(&mut self, axles: usize, view: View) -> Self {
        let wheels = self.wheels.split_off(axles);
        let mut portion = Self { wheels, crew: Crew::None, ..self.clone() };
        for train in [&mut *self, &mut portion] {
            while train.trim().is_some() {}
            train.look_for_crossing();
        }
        portion.forget_stops(view);
        portion
    }

    /// The whole train, if this part has come back to the other, and on the same track.
    pub fn coupled_to(&self, portion: &Self, view: View) -> Option<Self> {
        let (own, other) = (self.motion, portion.motion);
        if own.speed != 0.0 || other.is_moving() || (own.position - other.position).abs() >= MET {
            return None;
        }
        let back = (portion.wheels[0].offset - self.wheels[0].offset).signum();
        let (mut whole, goal) = (self.clone(), portion.pickup());
        let is_goal = |leg: &Leg| {
            let is_near = |end: usize| {
                leg.ends[end] == goal.ends[end] || (leg.ends[end] - goal.ends[end]).abs() < MET
            };
            (leg.track, leg.cell()) == (goal.track, goal.cell()) && is_near(0) && is_near(1)
        };
        let gap = view.onward(self.path.last(back), back).position(|leg| is_goal(&leg))?;
        let between = view.onward(self.path.last(back), back).skip(1).take(gap);
        between.for_each(|leg| whole.path.push(back, leg));
        let (joint, step) = (portion.wheels[0].leg, back as isize);
        let renumbered = whole.path.last_number(back) - joint;
        let rest = (1..).map_while(|legs| portion.path.leg(joint + step * legs));
        rest.for_each(|&leg| whole.path.push(back, leg));
        let wheels = portion.wheels.iter();
        whole.wheels.extend(wheels.map(|&wheel| Wheel { leg: wheel.leg + renumbered, ..wheel }));
        whole.crew = Crew::Driving;
        Some(whole)
    }

    /// Stops it where it is, as a buffer does.
    pub fn halt(&mut self, now: Time) {
        self.motion = Motion { speed: 0.0, acceleration: 0.0, until: None, ..self.motion.at(now) };
        self.crossing = None;
    }

    pub fn look_for_crossing(&mut self) {
        let Motion { position, sign, .. } = self.motion;
        let (leads, mut first) = (self.driver.is_forward(sign), 0);
        // Of the wheels on one leg, only the foremost can be next.
        let distances = self.wheels.chunk_by(|a, b| a.leg == b.leg).map(|on_leg| {
            let index = if leads { first } else { first + on_leg.len() - 1 };
            let wheel = self.wheels[index];
            first += on_leg.len();
            ((self.path[wheel.leg].end(sign) - wheel.offset - position) * sign, index)
        });
        let nearest = distances.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|it| it.0.is_finite());
        self.crossing =
            nearest.and_then(|(distance, wheel)| Some((self.motion.time_to_go(distance)?, wheel)));
    }
}

/// Where the first axle is put, and a path that ends with its leg.
fn first_axle(journey: &Journey, length: f64, view: View) -> Option<(f64, Path)> {
    let (graph, sign) = (&view.layout.graph, journey.heading.sign());
    let end = TrackEnd { track: journey.track, side: journey.heading.opposite() };
    let position = journey.from.unwrap_or(end.position(&view.layout.tracks));
    let leg = Leg::first(graph, graph.before(journey.track, position, journey.heading).cell);
    let mut path = Path::of(leg);
    if journey.from.is_some() || !matches!(graph.next(graph.before_end(end)), Next::Buffer(_)) {
        return Some((position, path));
    }
    // No train comes through a buffer, so it stands with its last axle there.
    let (position, mut onward) = (position + sign * length, view.onward(leg, sign).skip(1));
    while (position - path.last(sign).end(sign)) * sign > 0.0 {
        path.push(sign, onward.next()?);
    }
    Some((position, path))
}

/// Where the rest of a train is put. In a plain layout it is all on one track, or off its end.
fn laid_behind(leg: &Leg, sign: f64, view: View) -> Option<Leg> {
    if !view.layout.is_plain() {
        return view.beyond(leg, -sign);
    }
    let on_its_track = leg.beyond(-sign, &view.layout.graph, |_| Lie::Normal);
    on_its_track.filter(|back| back.track == leg.track).or(Some(leg.off_the_layout(-sign)))
}
