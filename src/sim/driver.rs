//! The driver, who follows the journey and obeys signals, brake orders and buffers.

use std::collections::{HashSet, VecDeque};

use super::motion::{Driving, Motion};
use super::path::Leg;
use super::train::{Crew, Train};
use super::view::View;
use crate::action::{Journey, Leaves, Stop};
use crate::layout::Stretch;
use crate::layout::graph::Course;
use crate::units::{Span, Time};

/// A stop this near has been reached.
const ARRIVED: f64 = 1e-4;
const COUPLING_TIME: Span = Span::secs(2);
/// How far short of a signal a driver stops.
const SIGHTING: f64 = 2.0;
/// How far short of a buffer a driver stops, unless a stop is booked nearer to it.
const BUFFER_GAP: f64 = 1.0;
/// What both come to for a model train, which is shorter than `SIGHTING`.
const MODEL_SCALE: f64 = 0.05;

#[derive(Clone, Debug)]
pub struct Driver {
    driving: Driving,
    stops: VecDeque<Stop>,
    leaves: Leaves,
    /// The direction on the axis in which the first axle leads.
    forward: f64,
    aim: Aim,
    /// Where on the axis it will meet its parted portion. That comes before the aim.
    meeting: Option<f64>,
    departure: Time,
    /// Where on the axis it made its last stop.
    stopped_at: Option<f64>,
}

/// What the driver makes for. Places and directions are on the train's axis.
#[derive(Clone, Copy, Debug)]
enum Aim {
    /// The next stop, whose place is known.
    Place(f64),
    /// The next stop, which lies in this direction if the points lead there.
    Seek(f64),
    Leave(f64),
    Stay,
}

/// The first thing that a train must stop for, and how far it is from the leading axle.
enum Obstacle {
    Signal(f64),
    Buffer(f64),
}

impl Driver {
    pub fn new(journey: &Journey, now: Time) -> Self {
        Self {
            driving: Driving {
                top_speed: journey.speed.0,
                acceleration: journey.acceleration.0,
                deceleration: journey.deceleration.0,
            },
            stops: journey.stops.iter().copied().collect(),
            leaves: journey.leaves,
            forward: journey.heading.sign(),
            aim: Aim::Stay,
            meeting: None,
            departure: now,
            stopped_at: None,
        }
    }

    /// Whether the first axle leads in this direction.
    pub fn is_forward(&self, sign: f64) -> bool {
        sign == self.forward
    }

    /// From its full speed.
    pub fn braking_distance(&self) -> f64 {
        self.driving.top_speed.powi(2) / (2.0 * self.driving.deceleration)
    }
}

impl Train {
    /// Decides how to go on from now. It must be asked again when an end wheel comes to a new leg.
    pub fn drive(&mut self, view: View) {
        let now = view.now;
        self.motion = self.motion.at(now);
        if self.crew == Crew::Wrecked {
            self.motion.speed = 0.0;
        }
        let mut to_go = self.way_to_go(view);
        while self.motion.speed == 0.0
            && now >= self.driver.departure
            && self.has_arrived(to_go, view)
        {
            self.arrive(view);
            to_go = self.way_to_go(view);
        }
        if now < self.driver.departure || !matches!(self.crew, Crew::Driving | Crew::Coupling) {
            to_go = 0.0;
        }
        if self.motion.speed == 0.0 && to_go != 0.0 {
            self.motion.sign = to_go.signum();
        }
        let ahead = to_go * self.motion.sign;
        let scale = self.scale(view);
        let room = match self.obstacle(self.motion.sign, 0.0, view) {
            _ if self.is_braked(view) => 0.0,
            Some(Obstacle::Signal(distance)) => ahead.min(distance - scale * SIGHTING),
            Some(Obstacle::Buffer(distance)) if ahead > distance - ARRIVED => {
                distance - scale * BUFFER_GAP
            }
            _ => ahead,
        };
        self.motion.drive(self.driver.driving, room);
        if now < self.driver.departure {
            self.motion.until = Some(self.driver.departure);
        }
        self.look_for_crossing();
    }

    /// No brake order holds it, and no signal at stop is within `distance` or just beyond that.
    pub fn is_free_to_go(&self, distance: f64, view: View) -> bool {
        let is_held = match self.obstacle(self.motion.sign, distance, view) {
            Some(Obstacle::Signal(to_signal)) => {
                to_signal - self.scale(view) * SIGHTING <= distance.max(0.0)
            }
            _ => false,
        };
        !is_held && !self.is_braked(view)
    }

    pub fn set_back_to(&mut self, portion: &Self, now: Time) {
        let Motion { position, sign, speed, .. } = portion.motion.at(now);
        let braking = speed.powi(2) / (2.0 * portion.driver.driving.deceleration);
        (self.driver.meeting, self.driver.departure) = (Some(position + sign * braking), now);
        self.crew = Crew::Coupling;
    }

    pub fn forget_stops(&mut self, view: View) {
        self.driver.stops.clear();
        self.aim(view);
    }

    /// Every wheel has run off an open end, and the driver is not coming back.
    pub fn has_left(&self) -> bool {
        let (Aim::Leave(sign) | Aim::Seek(sign)) = self.driver.aim else { return false };
        self.driver.meeting.is_none() && self.path.last(-sign).end(sign).is_infinite()
    }

    /// Takes up the next stop, or what the journey says after the last.
    pub fn aim(&mut self, view: View) {
        let (here, going) = (self.pickup(), self.motion.sign);
        self.driver.aim = match (self.driver.stops.front(), self.driver.leaves) {
            (Some(&Stop { at, track: None, .. }), _) => Aim::Place(here.on_axis(at)),
            (Some(stop), _) if stop.reverse => Aim::Seek(-going),
            (Some(stop), _) => {
                let way = [going, -going].into_iter().find(|&way| self.can_reach(stop, way, view));
                let position = self.motion.position;
                let place = place_of(stop, here, view).filter(|it| (it - position).abs() < ARRIVED);
                way.map(Aim::Seek).or(place.map(Aim::Place)).unwrap_or(Aim::Seek(going))
            }
            (None, Leaves::Forward) => Aim::Leave(self.driver.forward),
            (None, Leaves::Heading(heading)) => Aim::Leave(here.sign_of(heading)),
            (None, Leaves::Never) => Aim::Stay,
        };
    }

    /// How far the first axle has to go on the axis. It is endless while the goal is out of sight.
    fn way_to_go(&mut self, view: View) -> f64 {
        let goal = match (self.driver.meeting, self.driver.aim) {
            (Some(place), _) | (None, Aim::Place(place)) => place,
            (None, Aim::Seek(sign)) => self.seek(sign, view).unwrap_or(sign * f64::INFINITY),
            (None, Aim::Leave(sign)) => sign * f64::INFINITY,
            (None, Aim::Stay) => return 0.0,
        };
        goal - self.motion.position
    }

    /// A buffer ends the way to a stop that lies beyond it.
    fn has_arrived(&self, to_go: f64, view: View) -> bool {
        let is_at_a_buffer = || match self.obstacle(to_go.signum(), 0.0, view) {
            Some(Obstacle::Buffer(distance)) => {
                distance < BUFFER_GAP + ARRIVED && to_go.abs() > distance - ARRIVED
            }
            _ => false,
        };
        (self.driver.meeting.is_some() || !self.driver.stops.is_empty())
            && (to_go.abs() < ARRIVED || is_at_a_buffer())
    }

    fn arrive(&mut self, view: View) {
        if self.driver.meeting.take().is_some() {
            self.driver.departure = view.now + COUPLING_TIME;
        } else if let Some(stop) = self.driver.stops.pop_front() {
            self.driver.departure = view.now + stop.wait;
            self.driver.stopped_at = Some(self.motion.position);
            self.aim(view);
        }
    }

    /// Looks for the next stop, as far as the train could need to brake for it.
    fn seek(&mut self, sign: f64, view: View) -> Option<f64> {
        let (stop, own) = (*self.driver.stops.front()?, self.wheels[0].leg);
        let horizon = self.pickup().end(sign) * sign + self.driver.braking_distance();
        let under_it = (0..).map_while(|legs| self.path.leg(own + sign as isize * legs).copied());
        let legs = under_it.chain(view.onward(self.path.last(sign), sign).skip(1));
        let mut in_sight = legs.take_while(|leg| leg.end(-sign) * sign <= horizon).enumerate();
        let (legs, place) = in_sight
            .find_map(|(legs, leg)| Some((legs, self.ahead_on(&leg, &stop, sign, view)?)))?;
        // No points lie between them now, so a train that overruns this place comes back to it.
        if legs == 0 {
            self.driver.aim = Aim::Place(place);
        }
        Some(place)
    }

    /// The stop's place on this leg, unless the train has passed it, or has just stopped there.
    fn ahead_on(&self, leg: &Leg, stop: &Stop, sign: f64, view: View) -> Option<f64> {
        place_of(stop, leg, view).filter(|place| {
            (place - self.motion.position) * sign > -ARRIVED
                && self.driver.stopped_at.is_none_or(|last| (place - last).abs() > 2.0 * ARRIVED)
        })
    }

    /// Whether some lie of the points leads the first axle to the stop, without reversing.
    fn can_reach(&self, stop: &Stop, sign: f64, view: View) -> bool {
        let (graph, here) = (&view.layout.graph, self.pickup());
        if self.ahead_on(here, stop, sign, view).is_some() {
            return true;
        }
        let after = |course| graph.next(course).ways().map(|way| way.0);
        let mut frontier: VecDeque<Course> = match here.course(sign) {
            Some(course) => after(course).collect(),
            None => view.beyond(here, sign).and_then(|leg| leg.course(sign)).into_iter().collect(),
        };
        let mut seen = HashSet::new();
        while let Some(course) = frontier.pop_front() {
            if lies_in(stop, graph.cells[course.cell].stretch) {
                return true;
            }
            frontier.extend(after(course).filter(|&next| seen.insert(next)));
        }
        false
    }

    /// In a rig without routes, released trials rely on the full distances.
    fn scale(&self, view: View) -> f64 {
        let is_a_model = self.kind.axles.last().is_some_and(|&length| length < SIGHTING);
        if is_a_model && view.layout.has_routes { MODEL_SCALE } else { 1.0 }
    }

    fn is_braked(&self, view: View) -> bool {
        let brakes = |&cable: &usize| !view.layout.cables[cable].run.holds(&view.lineside.felt);
        self.crew != Crew::None && view.cables(self.pickup()).iter().any(brakes)
    }

    /// Looks as far as `reach`, and at least as far as could make it brake on its present leg.
    fn obstacle(&self, sign: f64, reach: f64, view: View) -> Option<Obstacle> {
        let front = self.path.last(sign);
        let distance_to = |leg: &Leg| self.distance_to(leg.end(sign), sign, view.now);
        let horizon = reach.max(distance_to(&front) + self.driver.braking_distance()) + SIGHTING;
        for leg in view.onward(front, sign) {
            let distance = distance_to(&leg);
            if distance > horizon {
                break;
            } else if view.signals_at_stop(&leg, sign).next().is_some() {
                return Some(Obstacle::Signal(distance));
            } else if leg.ends_at_a_buffer(sign, &view.layout.graph) {
                return Some(Obstacle::Buffer(distance));
            }
        }
        None
    }
}

fn lies_in(stop: &Stop, stretch: Stretch) -> bool {
    stop.track == Some(stretch.track) && (stretch.from..=stretch.to).contains(&stop.at)
}

fn place_of(stop: &Stop, leg: &Leg, view: View) -> Option<f64> {
    lies_in(stop, leg.in_graph(&view.layout.graph)?.stretch).then(|| leg.on_axis(stop.at))
}
