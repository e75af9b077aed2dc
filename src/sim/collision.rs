//! Whether two trains have met, and how soon they could.

use super::geometry::Geometry;
use super::train::{Train, Wheel};
use crate::units::{Span, Time};

/// How late a collision may be noticed.
const FINEST: Span = Span::millis(2);

/// An end wheel of one is within the length of the other, on its track.
pub fn have_collided(a: &Train, b: &Train, geometry: &Geometry, now: Time) -> bool {
    let runs_into = |one: &Train, other: &Train| {
        let ([west, east], position) = (other.span(now), other.motion.at(now).position);
        one.ends().into_iter().zip(one.span(now)).any(|(end, at)| {
            let is_around = |pair: &[Wheel]| {
                (position + pair[0].offset - at) * (position + pair[1].offset - at) <= 0.0
            };
            let on_its_track =
                |pair: &[Wheel]| pair.iter().any(|wheel| wheel.spot.track == end.spot.track);
            (west..=east).contains(&at)
                && geometry.is_laid(end.spot)
                && other.wheels.windows(2).any(|pair| is_around(pair) && on_its_track(pair))
        })
    };
    runs_into(a, b) || runs_into(b, a)
}

/// Trains that are side by side can meet only at points, where a wheel's crossing is an event anyway.
pub fn earliest_meeting(a: &Train, b: &Train, now: Time) -> Option<Time> {
    let ([a_west, a_east], [b_west, b_east]) = (a.span(now), b.span(now));
    let (gap, closing) = ((b_west - a_east).max(a_west - b_east), a.top_speed() + b.top_speed());
    (gap > 0.0 && closing > 0.0).then(|| now + Span::from_secs(gap / closing).max(FINEST))
}
