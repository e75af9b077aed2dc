//! Where the trains really are, and where one may appear or reverse. It never reads the routes.

use crate::layout::graph::{CellId, Course, Next};
use crate::layout::{Heading, TrackEnd};
use crate::rig::Rig;
use crate::sim::scene::TrainSeen;

/// Where a train's first axle is, and which way the train faces.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub track: usize,
    pub at: f64,
    pub heading: Heading,
}

impl Place {
    pub fn of(train: &TrainSeen) -> Self {
        let (track, at) = train.wheels[0];
        Self { track, at, heading: train.heading }
    }

    pub fn course(self, rig: &Rig) -> Course {
        rig.layout.graph.before(self.track, self.at, self.heading)
    }
}

/// The cells from `course` up to the next signal that faces it, and that signal. There is none if
/// points or an end come first.
pub fn up_to_a_signal(rig: &Rig, mut course: Course) -> Option<(Vec<CellId>, usize)> {
    let (graph, mut cells) = (&rig.layout.graph, Vec::new());
    while !cells.contains(&course.cell) {
        cells.push(course.cell);
        if let Some(&signal) = graph.signals_ahead(course).first() {
            return Some((cells, signal));
        }
        let Next::Plain(next) = graph.next(course) else { return None };
        course = next;
    }
    None
}

pub fn cells_under(rig: &Rig, train: &TrainSeen) -> Vec<CellId> {
    let cell = |&(track, at): &(usize, f64)| rig.layout.graph.before(track, at, Heading::East).cell;
    train.wheels.iter().map(cell).collect()
}

/// The sections that a wheel in this cell is in, or is entering.
pub fn sections_at(rig: &Rig, cell: CellId) -> Vec<&str> {
    let cell = &rig.layout.graph.cells[cell];
    let circuits = rig.circuits.iter().filter(|it| cell.track_circuits.contains(&it.input));
    let counted = cell.inside.iter().chain(&cell.bounds).map(|&it| &*rig.sections[it].name);
    circuits.map(|it| &*it.name).chain(counted).collect()
}

/// Each open end that leads to a signal, and the place before each signal in a track circuit.
pub fn entrances(rig: &Rig, train_length: f64, gap: f64) -> Vec<Place> {
    let (layout, graph) = (&rig.layout, &rig.layout.graph);
    let ends = layout.tracks.iter().enumerate().flat_map(|(track, it)| {
        [(Heading::West, it.from), (Heading::East, it.to)].map(|(side, at)| (track, side, at))
    });
    let open = ends.filter_map(|(track, side, at)| {
        matches!(graph.next(graph.before_end(TrackEnd { track, side })), Next::Open(_))
            .then_some(Place { track, at, heading: side.opposite() })
    });
    let at_signals = layout.signals.iter().filter_map(|signal| {
        let (track, heading) = (signal.track, signal.heading);
        let [front, tail] = [gap, gap + train_length].map(|back| Place {
            track,
            at: signal.at - heading.sign() * back,
            heading,
        });
        let circuits = |place: Place| &graph.cells[place.course(rig).cell].track_circuits;
        (!circuits(front).is_empty() && circuits(front) == circuits(tail)).then_some(front)
    });
    open.chain(at_signals)
        .filter(|place| up_to_a_signal(rig, place.course(rig)).is_some())
        .collect()
}

/// The place of a standing train once it faces the other way, if it is wholly behind a signal then.
pub fn reversed(rig: &Rig, train: &TrainSeen) -> Option<Place> {
    let &(track, at) = train.wheels.last()?;
    let place = Place { track, at, heading: train.heading.opposite() };
    let (mut cells, _) = up_to_a_signal(rig, place.course(rig))?;
    cells.extend(cells_under(rig, train));
    let is_in_one_section =
        cells.iter().all(|&it| sections_at(rig, it) == sections_at(rig, cells[0]));
    (is_in_one_section && train.wheels.iter().all(|wheel| wheel.0 == track)).then_some(place)
}
