//! Distances along the track, whatever joins and points lie on the way.

use crate::layout::graph::{Course, Graph};
use crate::layout::{Heading, Stretch};
use crate::table::search::{Reached, nearest_first};

/// Where a train that starts with one of `starts` first meets one of `targets`.
pub fn reach(graph: &Graph, starts: Vec<Course>, targets: &[Stretch]) -> Option<Reached> {
    let cells: Vec<_> = targets.iter().map(|&target| graph.cells_of(target)).collect();
    nearest_first(graph, starts).find(|it| cells.iter().any(|own| own.contains(&it.course.cell)))
}

/// The shorter way from the beginning of `from` to the beginning of `to`, with its heading on `from`.
pub fn way(graph: &Graph, from: Stretch, to: Stretch) -> Option<(Heading, Reached)> {
    let mut cells = graph.cells_of(from);
    let eastwards = Course { cell: cells.clone().next()?, heading: Heading::East };
    let starts = [eastwards, Course { cell: cells.next_back()?, heading: Heading::West }];
    reach(graph, starts.into(), &[to]).map(|reached| (starts[reached.start].heading, reached))
}
