//! Shortest ways through the layout. Their cost does not grow with the number of paths.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::{HashMap, HashSet};

use super::survey::{SectionId, Survey};
use crate::layout::graph::{Course, Graph, Next};
use crate::logic::points::Lie;
use crate::logic::route::Row;

/// Points of the layout, and the lie in which a step passes them.
type Passed = Option<(usize, Lie)>;

pub struct Reached {
    pub course: Course,
    pub cost: f64,
    /// The place among the starts of the one that it was reached from.
    pub start: usize,
    /// The course before it, and what the step between the two passed.
    by: Option<(Course, Passed)>,
}

/// Dijkstra's search. `price` gives the cost of a step, or `None` for a step that is barred.
pub fn cheapest_first(
    graph: &Graph,
    starts: Vec<Course>,
    price: impl Fn(Course, Course, Passed) -> Option<f64>,
) -> impl Iterator<Item = Reached> {
    let mut seen = HashSet::default();
    let mut found: Vec<_> =
        starts.into_iter().zip(0..).map(|(at, start)| (at, start, None)).collect();
    // The bits of a float that is not negative sort as the float does.
    let mut open: BinaryHeap<_> = (0..found.len()).map(|index| Reverse((0u64, index))).collect();
    std::iter::from_fn(move || {
        let Reverse((bits, index)) = std::iter::from_fn(|| open.pop())
            .find(|Reverse((_, index))| seen.insert(found[*index].0))?;
        let ((course, start, by), cost) = (found[index], f64::from_bits(bits));
        for (then, passed) in graph.next(course).ways() {
            if let Some(more) = price(course, then, passed) {
                open.push(Reverse(((cost + more).to_bits(), found.len())));
                found.push((then, start, Some((course, passed))));
            }
        }
        Some(Reached { course, cost, start, by })
    })
}

/// The cost is the distance in metres, from the beginning of a start to the beginning of the course.
pub fn nearest_first(graph: &Graph, starts: Vec<Course>) -> impl Iterator<Item = Reached> {
    cheapest_first(graph, starts, |from, _, _| Some(graph.cells[from.cell].length()))
}

/// The section in which a signal stands, and then all within braking distance, the nearest first.
pub fn approach(survey: &Survey, signal: usize) -> Vec<SectionId> {
    let (layout, graph) = (&survey.rig.layout, survey.graph);
    let braking = (layout.speed.zip(layout.deceleration))
        .map_or(0.0, |(speed, deceleration)| speed.0 * speed.0 / (2.0 * deceleration.0));
    let behind = nearest_first(graph, vec![graph.before_signal(signal).reversed()]);
    let near = behind.take_while(|reached| reached.cost < braking * (1.0 - 1e-9));
    let near = near.filter_map(|reached| survey.covering(reached.course.cell)).flatten();
    let mut seen = HashSet::default();
    survey.at_signal(signal).iter().chain(near).copied().filter(|&it| seen.insert(it)).collect()
}

/// The lies of the path from `signal` to the row's `to` that differs least from the row.
pub fn nearest_path(survey: &Survey, signal: usize, row: &Row) -> Option<HashMap<usize, Lie>> {
    let start = survey.graph.before_signal(signal);
    let is_a_stop = |course| course != start && survey.signals_ahead(course).next().is_some();
    let is_the_end = |course| match survey.graph.next(course) {
        _ if is_a_stop(course) => {
            survey.signals_ahead(course).any(|signal| survey.signal_name(signal) == row.to)
        }
        Next::Buffer(end) | Next::Open(end) => end.name(&survey.rig.layout.tracks) == row.to,
        _ => false,
    };
    let sections: HashSet<_> = row.sections.iter().map(String::as_str).collect();
    let lies: HashMap<_, _> = row.points.iter().map(|(name, lie)| (name.as_str(), *lie)).collect();
    let differences = |from: Course, then: Course, passed: Passed| {
        let [before, after] = [from, then].map(|it| survey.covering(it.cell).unwrap_or_default());
        let entered = after.iter().filter(|section| !before.contains(section));
        let unlisted = entered.filter(|&&it| !sections.contains(survey.sections[it])).count();
        let wrong =
            passed.filter(|(points, lie)| lies.get(survey.points_name(*points)) != Some(lie));
        (!is_a_stop(from)).then_some((unlisted + wrong.iter().len()) as f64)
    };
    let mut steps = HashMap::default();
    let end = cheapest_first(survey.graph, vec![start], differences).find(|reached| {
        steps.insert(reached.course, reached.by);
        is_the_end(reached.course)
    })?;
    let backwards = std::iter::successors(end.by, |(before, _)| steps[before]);
    Some(backwards.filter_map(|(_, passed)| passed).collect())
}
