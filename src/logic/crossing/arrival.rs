//! When a timed train can be at the road.

use super::spec::{Approach, Crossing};
use crate::units::Span;

/// From a train's first touch of `second` until its warning must start, if it took `timed` to get there.
pub fn delay(crossing: &Crossing, approach: &Approach, timed: Span) -> Span {
    let (t, a, distance) = (timed.as_secs(), crossing.max_acceleration.0, approach.distance.0);
    let mean = approach.measure.0 / t;
    // A train that is already over the limit is taken at the speed it has shown.
    let top = crossing.max_speed.0.max(mean);
    let speed = (mean + a * t / 2.0).min(top);
    let arrival = if a > 0.0 && speed < top {
        let reached = (speed.powi(2) + 2.0 * a * distance).sqrt().min(top);
        let gaining = (reached - speed) / a;
        gaining + (distance - (speed + reached) / 2.0 * gaining) / reached
    } else {
        distance / speed
    };
    Span::from_secs(arrival - crossing.warning_time.as_secs())
}
