//! The layout as a graph: the one model of where a train can go. It is `rig.layout.graph`.
//!
//! Each track is cut into cells wherever something on that track begins, ends or stands. So a cell
//! lies wholly inside or wholly outside each section, pedal, cable, road and post, and points,
//! signals and diamonds stand between two cells.
//!
//! A `Course` is a cell and a heading in it. To follow a train, ask `Graph::next` again and again.
//! To look behind a train, follow `Course::reversed`. A walk may never end, as on an oval.
//!
//! A cell may have no length. There is such a cell between two points at one place, and before a
//! signal that stands at the very beginning of its track.
//!
//! Tracks, points, signals and diamonds are given by their index in the `Layout`. That is not the
//! index of the block with the same name.

mod build;
mod sections;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Heading, Stretch, TrackEnd};
use crate::logic::points::Lie;
use crate::signal::InputId;

/// An index into `Graph::cells`. The cells of one track follow each other, from west to east.
pub type CellId = usize;

/// Where a train is, and which way it runs along the track of that cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Course {
    pub cell: CellId,
    pub heading: Heading,
}

/// What a train comes to at the end of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    /// More of the same track, or a join. The heading turns where like ends join.
    Plain(Course),
    /// Points that give a choice. `ways` is by `Lie`.
    Facing {
        points: usize,
        ways: [Course; 2],
    },
    /// Points that must lie as `lie` says.
    Trailing {
        points: usize,
        lie: Lie,
        then: Course,
    },
    Buffer(TrackEnd),
    /// Trains leave and enter here.
    Open(TrackEnd),
}

#[derive(Clone, Debug)]
pub struct Cell {
    /// Its track, `from` and `to`.
    pub stretch: Stretch,
    /// The track circuits that a train here works.
    pub track_circuits: Vec<InputId>,
    /// The counted sections that it is inside, by index in `rig.sections`. The cells under a
    /// section's own heads are not inside it.
    pub inside: Vec<usize>,
    /// The counted sections that have a head on it. Two sections that share a head are both here.
    pub bounds: Vec<usize>,
    /// By `Heading`.
    exits: [Exit; 2],
}

/// The end of a cell, as a train that leaves by it sees it.
#[derive(Clone, Debug)]
struct Exit {
    next: Next,
    signals: Vec<usize>,
    diamonds: Vec<(usize, usize)>,
}

/// The cells of a counted section, sorted. Both lists are empty if one of its heads is not laid.
#[derive(Clone, Debug, Default)]
pub struct Counted {
    pub inside: Vec<CellId>,
    /// The cells under its heads.
    pub heads: Vec<CellId>,
}

#[derive(Debug, Default)]
pub struct Graph {
    pub cells: Vec<Cell>,
    /// By track.
    tracks: Vec<Range<CellId>>,
    signals: Vec<Course>,
    toes: Vec<Course>,
    diamonds: Vec<[Course; 2]>,
    track_circuits: BTreeMap<InputId, Vec<CellId>>,
    counted: Vec<Counted>,
}

impl Course {
    pub fn reversed(self) -> Self {
        Self { heading: self.heading.opposite(), ..self }
    }
}

impl Next {
    /// Each course that a train can go on to, with the points that it passes and their lie.
    pub fn ways(self) -> impl Iterator<Item = (Course, Option<(usize, Lie)>)> {
        let ways = match self {
            Self::Plain(then) => [Some((then, None)), None],
            Self::Facing { points, ways } => [Lie::Normal, Lie::Reverse]
                .map(|lie| Some((ways[lie as usize], Some((points, lie))))),
            Self::Trailing { points, lie, then } => [Some((then, Some((points, lie)))), None],
            Self::Buffer(_) | Self::Open(_) => [None, None],
        };
        ways.into_iter().flatten()
    }
}

impl Cell {
    pub fn length(&self) -> f64 {
        self.stretch.to - self.stretch.from
    }
}

impl Graph {
    pub fn next(&self, course: Course) -> Next {
        self.exit(course).next
    }

    /// The signals that stand at the end of this course and face it. They come before `next`.
    pub fn signals_ahead(&self, course: Course) -> &[usize] {
        &self.exit(course).signals
    }

    /// The diamonds at the end of this course, each with the line (0 or 1) that the course is on.
    pub fn diamonds_ahead(&self, course: Course) -> &[(usize, usize)] {
        &self.exit(course).diamonds
    }

    /// The course of a train that stands at this signal. The signal is at the end of it.
    pub fn before_signal(&self, signal: usize) -> Course {
        self.signals[signal]
    }

    /// The course whose `next` is these points, facing.
    pub fn before_points(&self, points: usize) -> Course {
        self.toes[points]
    }

    /// For each line of a diamond, the eastward course that ends at it.
    pub fn before_diamond(&self, diamond: usize) -> [Course; 2] {
        self.diamonds[diamond]
    }

    /// The course that leaves a track by this end. Its reverse enters the track there.
    pub fn before_end(&self, end: TrackEnd) -> Course {
        let cells = &self.tracks[end.track];
        let cell = if end.side == Heading::West { cells.start } else { cells.end - 1 };
        Course { cell, heading: end.side }
    }

    /// The course of a wheel that has come to `at` and has not passed it yet. At the very
    /// beginning of the track, it is the course that enters the track.
    pub fn before(&self, track: usize, at: f64, heading: Heading) -> Course {
        let range = self.cells_of_track(track);
        let cells = &self.cells[range.clone()];
        let place = match heading {
            Heading::East => cells.partition_point(|cell| cell.stretch.to < at),
            Heading::West => cells.partition_point(|it| it.stretch.from <= at).saturating_sub(1),
        };
        Course { cell: range.start + place.min(cells.len() - 1), heading }
    }

    pub fn cells_of_track(&self, track: usize) -> Range<CellId> {
        self.tracks[track].clone()
    }

    /// The cells of something that the layout has laid, such as a pedal or a cable.
    pub fn cells_of(&self, stretch: Stretch) -> Range<CellId> {
        let range = self.cells_of_track(stretch.track);
        let cells = &self.cells[range.clone()];
        let first = cells.partition_point(|cell| cell.stretch.from < stretch.from);
        // The cell before a signal at the track's beginning belongs to what comes before the track.
        let first = first.max(usize::from(cells[0].length() == 0.0));
        let end = cells.partition_point(|cell| cell.stretch.from < stretch.to);
        range.start + first..range.start + end.max(first)
    }

    /// The cells of the track circuit that works this input, sorted. There are none if it is not laid.
    pub fn track_circuit(&self, input: InputId) -> &[CellId] {
        self.track_circuits.get(&input).map_or(&[], Vec::as_slice)
    }

    /// `section` is an index into `rig.sections`.
    pub fn counted(&self, section: usize) -> &Counted {
        &self.counted[section]
    }

    /// Sorted cells as the fewest stretches, for drawing.
    pub fn stretches(&self, cells: &[CellId]) -> Vec<Stretch> {
        let mut stretches: Vec<Stretch> = Vec::new();
        let cells = cells.iter().map(|&cell| &self.cells[cell]).filter(|cell| cell.length() > 0.0);
        for &Cell { stretch, .. } in cells {
            match stretches.last_mut() {
                Some(last) if (last.track, last.to) == (stretch.track, stretch.from) => {
                    last.to = stretch.to;
                }
                _ => stretches.push(stretch),
            }
        }
        stretches
    }

    fn exit(&self, course: Course) -> &Exit {
        &self.cells[course.cell].exits[course.heading as usize]
    }

    fn exit_mut(&mut self, course: Course) -> &mut Exit {
        &mut self.cells[course.cell].exits[course.heading as usize]
    }
}
