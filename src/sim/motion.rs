//! Movement at a constant acceleration, solved exactly: there is no time step to be too coarse.

use crate::units::{Span, Time};

#[derive(Clone, Copy, Debug)]
pub struct Motion {
    pub since: Time,
    pub position: f64,
    /// 1 for east, -1 for west.
    pub sign: f64,
    /// Never negative.
    pub speed: f64,
    pub acceleration: f64,
    /// When the driver must decide again.
    pub until: Option<Time>,
}

/// What a driver may do.
#[derive(Clone, Copy, Debug)]
pub struct Driving {
    pub top_speed: f64,
    pub acceleration: f64,
    pub deceleration: f64,
}

/// Lengths and speeds below this are rounding.
const TINY: f64 = 1e-6;

/// Rounded up, so that what was waited for has happened.
fn after(start: Time, secs: f64) -> Option<Time> {
    secs.is_finite().then(|| start + Span((secs * 1e9).ceil() as u64))
}

impl Motion {
    /// The same movement, told from `now`.
    pub fn at(self, now: Time) -> Self {
        let elapsed = (now - self.since).as_secs();
        let speed = (self.speed + self.acceleration * elapsed).max(0.0);
        let position = self.position + self.sign * (self.speed + speed) / 2.0 * elapsed;
        Self {
            since: now,
            position,
            speed: if speed < TINY && self.acceleration < 0.0 { 0.0 } else { speed },
            ..self
        }
    }

    pub fn is_moving(&self) -> bool {
        self.speed > 0.0 || self.acceleration > 0.0
    }

    /// When it will have gone `distance`, if it gets that far like this.
    pub fn time_to_go(&self, distance: f64) -> Option<Time> {
        let arrival_speed = (self.speed.powi(2) + 2.0 * self.acceleration * distance).sqrt();
        let secs = if distance > 0.0 { 2.0 * distance / (self.speed + arrival_speed) } else { 0.0 };
        after(self.since, secs)
            .filter(|&at| self.is_moving() && self.until.is_none_or(|until| at <= until))
    }

    /// Goes as fast as still lets it stop within `room`, or else brakes as hard as it can.
    pub fn drive(&mut self, driving: Driving, room: f64) {
        let Driving { top_speed, acceleration: a, deceleration: b } = driving;
        let (speed, room) = (self.speed, room.max(0.0));
        let spare = room - speed.powi(2) / (2.0 * b);
        let (acceleration, secs) = if spare < TINY && speed == 0.0 {
            (0.0, f64::INFINITY)
        } else if spare < TINY {
            (-b, speed / b)
        } else if speed < top_speed - TINY {
            let peak = ((2.0 * a * b * room + b * speed.powi(2)) / (a + b)).sqrt();
            (a, (peak.min(top_speed) - speed) / a)
        } else {
            (0.0, spare / speed)
        };
        self.acceleration = acceleration;
        self.until = after(self.since, secs.max(1e-9));
    }
}
