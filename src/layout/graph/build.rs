//! Cuts the tracks into cells, and links the cells.
//!
//! A layout with mistakes comes here too, so nothing may panic on a place that is off its track.

use super::{Cell, Course, Exit, Graph, Next};
use crate::layout::{Heading, Layout, Stretch, TrackEnd};
use crate::logic::points::Lie;
use crate::scheme::Scheme;

/// Why a track is cut. Cuts at one position come in this order, from west to east. That puts two
/// points toe to toe, and a train meets points that face it in the order of their names.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cut {
    WestEnd,
    /// A signal that a train meets as it enters the track.
    Entry,
    FacingWest(std::cmp::Reverse<usize>),
    FacingEast(usize),
    EastEnd,
    /// It makes no cell of its own where there is another cut.
    Mark,
}

impl Graph {
    pub fn new(layout: &Layout, rig: &Scheme) -> Self {
        let nowhere = Course { cell: 0, heading: Heading::East };
        let mut graph = Self { toes: vec![nowhere; layout.points.len()], ..Self::default() };
        for (track, cuts) in cuts(layout, rig).into_iter().enumerate() {
            graph.lay(track, &cuts);
        }
        graph.link(layout);
        graph.place(layout);
        graph.lay_track_circuits(layout);
        graph.enclose_sections(layout, rig);
        graph
    }

    fn lay(&mut self, track: usize, cuts: &[(f64, Cut)]) {
        let first = self.cells.len();
        for pair in cuts.windows(2) {
            let (cell, [(from, west), (to, east)]) = (self.cells.len(), [pair[0], pair[1]]);
            let exit = |side: Heading, is_end: bool| {
                let next = match is_end {
                    true => Next::Open(TrackEnd { track, side }),
                    false if side == Heading::East => {
                        Next::Plain(Course { cell: cell + 1, heading: side })
                    }
                    false => Next::Plain(Course { cell: cell - 1, heading: side }),
                };
                Exit { next, signals: Vec::new(), diamonds: Vec::new() }
            };
            self.cells.push(Cell {
                stretch: Stretch { track, from, to },
                track_circuits: Vec::new(),
                inside: Vec::new(),
                bounds: Vec::new(),
                exits: [
                    exit(Heading::East, east == Cut::EastEnd),
                    exit(Heading::West, west == Cut::WestEnd),
                ],
            });
            if let Cut::FacingWest(points) = west {
                self.toes[points.0] = Course { cell, heading: Heading::West };
            }
            if let Cut::FacingEast(points) = east {
                self.toes[points] = Course { cell, heading: Heading::East };
            }
        }
        self.tracks.push(first..self.cells.len());
    }

    fn link(&mut self, layout: &Layout) {
        for &end in &layout.buffers {
            self.exit_mut(self.before_end(end)).next = Next::Buffer(end);
        }
        for ends in &layout.joins {
            let [one, other] = ends.map(|end| self.before_end(end));
            self.exit_mut(one).next = Next::Plain(other.reversed());
            self.exit_mut(other).next = Next::Plain(one.reversed());
        }
        for (points, turnout) in layout.points.iter().enumerate() {
            let toe = self.toes[points];
            let Next::Plain(normal) = self.next(toe) else { continue };
            let ways = [normal, self.before_end(turnout.branch_end()).reversed()];
            self.exit_mut(toe).next = Next::Facing { points, ways };
            for lie in [Lie::Normal, Lie::Reverse] {
                self.exit_mut(ways[lie as usize].reversed()).next =
                    Next::Trailing { points, lie, then: toe.reversed() };
            }
        }
    }

    fn place(&mut self, layout: &Layout) {
        for (index, signal) in layout.signals.iter().enumerate() {
            let course = self.before(signal.track, signal.at, signal.heading);
            self.exit_mut(course).signals.push(index);
            self.signals.push(course);
        }
        for (index, diamond) in layout.diamonds.iter().enumerate() {
            for (line, (track, at)) in diamond.lines.into_iter().enumerate() {
                for heading in [Heading::East, Heading::West] {
                    self.exit_mut(self.before(track, at, heading)).diamonds.push((index, line));
                }
            }
            let courses = diamond.lines.map(|(track, at)| self.before(track, at, Heading::East));
            self.diamonds.push(courses);
        }
    }
}

/// By track, from west to east.
fn cuts(layout: &Layout, rig: &Scheme) -> Vec<Vec<(f64, Cut)>> {
    let tracks = &layout.tracks;
    let mut cuts: Vec<_> =
        tracks.iter().map(|it| vec![(it.from, Cut::WestEnd), (it.to, Cut::EastEnd)]).collect();
    let mut cut = |track: usize, at: f64, why| {
        cuts[track].push((at.clamp(tracks[track].from, tracks[track].to), why));
    };
    let stretches = (layout.pedals.iter().map(|pedal| pedal.stretch))
        .chain(rig.heads.iter().filter_map(|head| layout.stretch_of(head)))
        .chain(layout.cables.iter().map(|cable| cable.stretch))
        .chain(layout.track_circuits.iter().flat_map(|it| it.stretches.iter().copied()))
        .chain(layout.roads.iter().flat_map(|road| road.stretches(tracks)))
        .chain(layout.posts.iter().flat_map(|post| post.stretches(tracks)));
    for Stretch { track, from, to } in stretches {
        cut(track, from, Cut::Mark);
        cut(track, to, Cut::Mark);
    }
    for (track, at) in layout.diamonds.iter().flat_map(|diamond| diamond.lines) {
        cut(track, at, Cut::Mark);
    }
    for signal in &layout.signals {
        let entry = TrackEnd { track: signal.track, side: signal.heading.opposite() };
        let why = if signal.at == entry.position(tracks) { Cut::Entry } else { Cut::Mark };
        cut(signal.track, signal.at, why);
    }
    for (index, points) in layout.points.iter().enumerate() {
        let why = match points.facing {
            Heading::East => Cut::FacingEast(index),
            Heading::West => Cut::FacingWest(std::cmp::Reverse(index)),
        };
        cut(points.track, points.at, why);
    }
    for cuts in &mut cuts {
        cuts.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        cuts.dedup_by(|later, kept| later == kept || *later == (kept.0, Cut::Mark));
    }
    cuts
}
