//! Trains that run through the routes of a station, as edges of keys, detection and track circuits.

use std::hint::black_box;
use std::sync::Arc;
use std::time::Instant;

use crate::condition::Condition;
use crate::engine::{Engine, Event, Report};
use crate::logic::points::Lie;
use crate::logic::route::Route;
use crate::rig::Rig;
use crate::signal::InputId;
use crate::text::source::Source;
use crate::units::{Span, Time};

const EDGES: usize = 100_000;

/// `text` is a station with track circuits. Each call of the result plays a batch of edges, and
/// returns the seconds for one edge, with the timers that it starts.
pub fn route_loop(text: &str) -> Box<dyn FnMut() -> f64> {
    let mut day = Day::new(text);
    Box::new(move || {
        let rounds = EDGES.div_ceil(day.edges.len());
        let began = Instant::now();
        (0..rounds).for_each(|_| day.play());
        began.elapsed().as_secs_f64() / (rounds * day.edges.len()) as f64
    })
}

/// One train over each route in turn. The day ends as it began, so it can be played again.
struct Day {
    engine: Engine,
    /// Each with the time since the edge before.
    edges: Vec<(Span, Event)>,
    /// By signal: it is the `proceed` of a signal.
    is_a_proceed: Vec<bool>,
}

impl Day {
    fn new(text: &str) -> Self {
        let rig = Arc::new(parse(&with_keys(text)));
        // The points lie as the last route over them has left them.
        let mut lies = vec![Lie::Normal; rig.points.len()];
        let mut day = || rig.routes.iter().flat_map(|it| journey(&rig, it, &mut lies)).collect();
        let (_, edges): (Vec<_>, Vec<_>) = (day(), day());
        let mut levels = rig.resting_levels();
        for (points, lie) in lies.into_iter().enumerate() {
            let input = detection(&rig, points, lie);
            levels[input.index()] = rig.input(input).level(true);
        }
        let engine = Engine::new(Arc::clone(&rig), &levels, true);
        let mut is_a_proceed = vec![false; engine.values().len()];
        rig.signal_blocks.iter().for_each(|signal| is_a_proceed[signal.proceed.index()] = true);
        Self { engine, edges, is_a_proceed }
    }

    fn play(&mut self) {
        let (mut now, mut proceeds) = (self.engine.now(), 0);
        for &(gap, edge) in &self.edges {
            now = now + gap;
            self.engine.step(now, &black_box([edge]), &mut |at: Time, report| {
                if let (_, Report::Change { signal, value: 1, .. }) = black_box((at, report)) {
                    proceeds += usize::from(self.is_a_proceed[signal.index()]);
                }
            });
        }
        assert_eq!(proceeds, self.engine.rig().routes.len(), "each route should clear once");
    }
}

fn parse(text: &str) -> Rig {
    Rig::parse(&Source::new("station", text)).unwrap_or_else(|error| panic!("{error}"))
}

/// Gives each route a request key, if it has none.
fn with_keys(text: &str) -> String {
    let (mut text, rig) = (text.to_owned(), parse(text));
    let mut inputs = String::from("\ninputs:\n");
    for (key, route) in rig.routes.iter().enumerate().filter(|it| it.1.request.is_none()) {
        let start = format!("\n  {}: {{", route.row.name);
        text = text.replacen(&start, &format!("{start}request: key{key}, "), 1);
        inputs += &format!("  key{key}: {{active: low}}\n");
    }
    text.replacen("\ninputs:\n", &inputs, 1)
}

fn only_input(rig: &Rig, condition: &Condition) -> InputId {
    condition.signals().into_iter().find_map(|signal| rig.as_input(signal)).unwrap()
}

fn detection(rig: &Rig, points: usize, lie: Lie) -> InputId {
    only_input(rig, &rig.points[points].detected[lie as usize])
}

/// The key is pressed, the points are thrown, and a train runs from the approach to the last section.
fn journey(rig: &Rig, route: &Route, lies: &mut [Lie]) -> Vec<(Span, Event)> {
    let mut edges = Vec::new();
    let mut edge = |millis, input, is_active| {
        edges.push((Span::millis(millis), Event::Edge(input, rig.input(input).level(is_active))));
    };
    let key = only_input(rig, route.request.as_ref().unwrap());
    edge(5000, key, true);
    edge(200, key, false);
    for (name, lie) in route.row.all_points() {
        let points = rig.points.iter().position(|points| points.name == *name).unwrap();
        if lies[points] != *lie {
            edge(50, detection(rig, points, lies[points]), false);
            edge(50, detection(rig, points, *lie), true);
            lies[points] = *lie;
        }
    }
    let circuit = |name: &String| rig.circuits.iter().find(|it| it.name == *name).unwrap().input;
    let way: Vec<_> = route.row.approach.iter().chain(&route.row.sections).map(circuit).collect();
    edge(1000, way[0], true);
    for pair in way.windows(2) {
        edge(4000, pair[1], true);
        edge(1000, pair[0], false);
    }
    edge(10_000, way[way.len() - 1], false);
    edges
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::benchmark::{Shape, station};
    use crate::rig::tests::shipped_text;

    #[test]
    fn a_station_allocates_nothing_on_the_edge_path() {
        let shapes = [Shape::Loops(3), Shape::Ladders { lines: 3, fan: 3 }];
        for text in shapes.map(station).into_iter().chain([shipped_text("loop", &[])]) {
            let mut day = Day::new(&text);
            assert_eq!(allocation_counter::measure(|| day.play()).count_total, 0);
        }
    }
}
