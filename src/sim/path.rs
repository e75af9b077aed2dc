//! The track under a train, laid out along an axis of the train's own.
//!
//! On that axis a train moves as on one straight line, whatever joins and points it passes. The
//! axis begins as the positions of the track where the train was put.
//!
//! A wheel changes its leg only by an event, so rounding can never make it count twice.

use std::collections::VecDeque;

use crate::layout::graph::{Cell, CellId, Course, Graph, Next};
use crate::layout::{Heading, Stretch};
use crate::logic::points::Lie;

/// One cell on a train's axis, or the endless line beyond an open end.
#[derive(Clone, Copy, Debug)]
pub struct Leg {
    /// Its heading is the one in which the axis rises. Beyond an open end, the cell is the last one.
    course: Course,
    is_laid: bool,
    pub track: usize,
    /// The position on the track at which the axis is zero.
    origin: f64,
    /// On the axis, the lower first.
    pub ends: [f64; 2],
}

/// From the wheel that is lowest on the axis to the highest. It is never empty.
#[derive(Clone, Debug)]
pub struct Path {
    pub legs: VecDeque<Leg>,
    /// The number of the first leg. A leg keeps its number while the path grows and shrinks.
    first: isize,
}

impl Leg {
    /// The leg whose axis is the positions of its track.
    pub fn first(graph: &Graph, cell: CellId) -> Self {
        let Stretch { track, from, to } = graph.cells[cell].stretch;
        let course = Course { cell, heading: Heading::East };
        Self { course, is_laid: true, track, origin: 0.0, ends: [from, to] }
    }

    pub fn cell(&self) -> Option<CellId> {
        self.is_laid.then_some(self.course.cell)
    }

    pub fn in_graph<'a>(&self, graph: &'a Graph) -> Option<&'a Cell> {
        self.cell().map(|cell| &graph.cells[cell])
    }

    /// `sign` is the direction on the axis, here and below.
    pub fn course(&self, sign: f64) -> Option<Course> {
        self.cell().map(|cell| Course { cell, heading: self.heading(sign) })
    }

    pub fn heading(&self, sign: f64) -> Heading {
        Heading::of(sign * self.course.heading.sign())
    }

    /// The direction on the axis of a train that has this heading here.
    pub fn sign_of(&self, heading: Heading) -> f64 {
        heading.sign() * self.course.heading.sign()
    }

    pub fn end(&self, sign: f64) -> f64 {
        self.ends[usize::from(sign > 0.0)]
    }

    pub fn on_track(&self, on_axis: f64) -> f64 {
        self.origin + self.course.heading.sign() * on_axis
    }

    pub fn on_axis(&self, on_track: f64) -> f64 {
        (on_track - self.origin) * self.course.heading.sign()
    }

    /// The next leg, with facing points as `lie` says. There is none at a buffer, or off the layout.
    pub fn beyond(&self, sign: f64, graph: &Graph, lie: impl Fn(usize) -> Lie) -> Option<Self> {
        let course = Course { heading: self.heading(sign), ..self.course };
        let then = match graph.next(course) {
            _ if self.end(sign).is_infinite() => return None,
            _ if !self.is_laid => course,
            Next::Plain(then) | Next::Trailing { then, .. } => then,
            Next::Facing { points, ways } => ways[lie(points) as usize],
            Next::Open(_) => return Some(self.off_the_layout(sign)),
            Next::Buffer(_) => return None,
        };
        let Stretch { track, from, to } = graph.cells[then.cell].stretch;
        let (entry, exit) = if then.heading == Heading::East { (from, to) } else { (to, from) };
        let course = if sign > 0.0 { then } else { then.reversed() };
        let near = self.end(sign);
        let origin = entry - course.heading.sign() * near;
        let leg = Self { course, is_laid: true, track, origin, ends: [near; 2] };
        Some(leg.reaching(sign, near, leg.on_axis(exit)))
    }

    pub fn ends_at_a_buffer(&self, sign: f64, graph: &Graph) -> bool {
        self.course(sign).is_some_and(|course| matches!(graph.next(course), Next::Buffer(_)))
    }

    /// The line beyond this leg, as if it had an open end.
    pub fn off_the_layout(&self, sign: f64) -> Self {
        Self { is_laid: false, ..*self }.reaching(sign, self.end(sign), sign * f64::INFINITY)
    }

    fn reaching(self, sign: f64, near: f64, far: f64) -> Self {
        Self { ends: if sign > 0.0 { [near, far] } else { [far, near] }, ..self }
    }

    /// The points between this leg and the next, with the lie that leads from one to the other.
    pub fn points_to(&self, next: &Self, sign: f64, graph: &Graph) -> Option<(usize, Lie)> {
        match graph.next(self.course(sign)?) {
            Next::Plain(_) => None,
            ahead => ahead.ways().find(|way| Some(way.0) == next.course(sign))?.1,
        }
    }
}

impl Path {
    /// That leg has the number 0.
    pub fn of(leg: Leg) -> Self {
        Self { legs: VecDeque::from([leg]), first: 0 }
    }

    pub fn leg(&self, number: isize) -> Option<&Leg> {
        self.legs.get(usize::try_from(number - self.first).ok()?)
    }

    /// The number of the last leg in that direction.
    pub fn last_number(&self, sign: f64) -> isize {
        self.first + if sign > 0.0 { self.legs.len() as isize - 1 } else { 0 }
    }

    pub fn last(&self, sign: f64) -> Leg {
        self[self.last_number(sign)]
    }

    pub fn push(&mut self, sign: f64, leg: Leg) {
        if sign > 0.0 {
            self.legs.push_back(leg);
        } else {
            self.legs.push_front(leg);
            self.first -= 1;
        }
    }

    /// Takes off one leg whose number is not between these two, if there is one.
    pub fn trim(&mut self, [lowest, highest]: [isize; 2]) -> Option<Leg> {
        if self.first < lowest {
            self.first += 1;
            return self.legs.pop_front();
        }
        (self.last_number(1.0) > highest).then(|| self.legs.pop_back())?
    }

    /// Each place where two legs meet, the lower leg first.
    pub fn joints(&self) -> impl Iterator<Item = (&Leg, &Leg)> {
        self.legs.iter().zip(self.legs.iter().skip(1))
    }
}

impl std::ops::Index<isize> for Path {
    type Output = Leg;

    fn index(&self, number: isize) -> &Leg {
        &self.legs[(number - self.first) as usize]
    }
}
