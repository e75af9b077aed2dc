//! The blades of one set of points.

use crate::layout::lineside::Turnout;
use crate::logic::points::Lie;
use crate::units::{Span, Time};

#[derive(Clone, Copy, Debug)]
pub struct Blades {
    /// Nanoseconds of travel from normal, as it was at `since`.
    travel: u64,
    full: u64,
    since: Time,
    moving_to: Option<Lie>,
}

impl Blades {
    pub fn new(points: &Turnout) -> Self {
        let Span(full) = points.throw_time;
        Self { travel: full * points.lies as u64, full, since: Time::ZERO, moving_to: None }
    }

    pub fn lie(&self) -> Option<Lie> {
        match self.travel {
            _ if self.moving_to.is_some() => None,
            0 => Some(Lie::Normal),
            travel => (travel == self.full).then_some(Lie::Reverse),
        }
    }

    /// Where a wheel goes, even if the blades are not home.
    pub fn lead(&self, now: Time) -> Lie {
        if 2 * self.travel_at(now) > self.full { Lie::Reverse } else { Lie::Normal }
    }

    pub fn home_at(&self) -> Option<Time> {
        Some(self.since + self.left_to_go(self.moving_to?))
    }

    pub fn drive(&mut self, now: Time, to: Option<Lie>) {
        self.travel = self.travel_at(now);
        (self.since, self.moving_to) = (now, to.filter(|&to| self.left_to_go(to) > Span::ZERO));
    }

    pub fn force_half_way(&mut self, now: Time) {
        *self = Self { travel: self.full / 2, since: now, moving_to: None, ..*self };
    }

    fn left_to_go(&self, to: Lie) -> Span {
        Span(if to == Lie::Normal { self.travel } else { self.full - self.travel })
    }

    fn travel_at(&self, now: Time) -> u64 {
        let Some(to) = self.moving_to else { return self.travel };
        let Span(gone) = (now - self.since).min(self.left_to_go(to));
        if to == Lie::Normal { self.travel - gone } else { self.travel + gone }
    }
}
