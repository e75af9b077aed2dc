//! Points that are locked too little, or for ever.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::coils::{Coils, Sources, has_any};
use crate::action::Action;
use crate::condition::Condition;
use crate::layout::graph::CellId;
use crate::logic::points::Points;
use crate::logic::section::{SECTION, Section};
use crate::logic::track_circuit::TRACK_CIRCUIT;
use crate::rig::Rig;
use crate::signal::{Family, SignalId};
use crate::table::search::nearest_first;
use crate::table::survey::Survey;
use crate::text::source::Mistake;
use crate::units::{Length, Span, Speed};

/// For a rig that names no speed.
const USUAL_SPEED: Speed = Speed(80.0 / 3.6);

pub fn weaknesses(survey: &Survey, coils: &Coils) -> Vec<Mistake> {
    let rig = survey.rig;
    let signals = Signals::new(rig, coils);
    let mut driven = BTreeMap::new();
    for (index, turnout) in rig.layout.points.iter().enumerate().rev() {
        let sources = turnout.drives.iter().flat_map(|drive| coils.sources(drive));
        driven.extend(sources.map(|source| (source, index)));
    }
    let in_routes = rig.routes.iter().flat_map(|route| &route.row.points);
    let in_routes: HashSet<_> = in_routes.map(|(name, _)| name).collect();
    let mut warnings = Vec::new();
    for points in &rig.points {
        let Some(&turnout) = points.drives.iter().filter_map(|it| driven.get(it)).min() else {
            continue;
        };
        let mut sources = points.lock.as_ref().map(|when| coils.sources(when)).unwrap_or_default();
        sources
            .extend(points.section.iter().filter_map(|it| rig.signals.id(&format!("{it}.clear"))));
        let lock = Lock { survey, rig, points, turnout, sources };
        // A route locks its points before its signal clears, and without a lever only a route moves them.
        let has_a_lever = points.requests.iter().any(|it| *it != Condition::Always(false));
        if !lock.sources.is_empty() && has_a_lever && !in_routes.contains(&points.name) {
            warnings.extend(lock.too_late(&signals));
        }
        warnings.extend(lock.never_lifted(coils, &signals));
    }
    warnings
}

/// The highest that the layout, its timetable or a crossing names.
fn line_speed(rig: &Rig) -> Speed {
    let booked = rig.timetable.iter().filter_map(|entry| match &entry.action {
        Action::Run(journey) => Some(journey.speed),
        _ => None,
    });
    let named = booked.chain(rig.crossings.iter().map(|crossing| crossing.max_speed));
    named.chain(rig.layout.speed).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or(USUAL_SPEED)
}

/// What each signal of the layout depends on, and the other way round.
struct Signals {
    sources: Vec<Sources>,
    readers: BTreeMap<SignalId, Vec<usize>>,
}

impl Signals {
    fn new(rig: &Rig, coils: &Coils) -> Self {
        let sources: Vec<_> =
            rig.layout.signals.iter().map(|it| coils.sources(&it.proceed)).collect();
        let mut readers = BTreeMap::<_, Vec<_>>::new();
        for (signal, own) in sources.iter().enumerate() {
            own.iter().for_each(|&source| readers.entry(source).or_default().push(signal));
        }
        Self { sources, readers }
    }

    fn that_read(&self, any: [SignalId; 4]) -> BTreeSet<usize> {
        any.iter().filter_map(|source| self.readers.get(source)).flatten().copied().collect()
    }
}

struct Lock<'a> {
    survey: &'a Survey<'a>,
    rig: &'a Rig,
    points: &'a Points,
    /// Its index in the layout.
    turnout: usize,
    sources: Sources,
}

impl Lock<'_> {
    fn detection(&self) -> [SignalId; 4] {
        let ([normal, reverse], [one, other]) =
            (self.points.lies, self.rig.layout.points[self.turnout].detectors);
        [normal, reverse, one.signal(), other.signal()]
    }

    /// The blocks of one kind that it reads, by index.
    fn blocks(&self, family: &Family) -> BTreeSet<usize> {
        let signals = &self.rig.signals;
        let shown = self.sources.iter().filter(|&&source| signals.suffix(source) != "held");
        shown.filter_map(|&source| signals.find_index(signals.owner(source), family)).collect()
    }

    fn sections(&self) -> impl Iterator<Item = &Section> {
        self.blocks(&SECTION).into_iter().map(|index| &self.rig.sections[index])
    }

    /// The cells of the heads, pedals, cables and track circuits by which it knows of a train.
    fn detectors(&self) -> Vec<CellId> {
        let layout = &self.rig.layout;
        let ends = self.sections().flat_map(|section| &section.ends);
        let heads = ends.filter_map(|end| layout.stretch_of(&self.rig.heads[end.head]));
        let inputs = || self.sources.iter().filter_map(|&source| self.rig.as_input(source));
        let pedals = inputs().filter_map(|input| Some(layout.pedal_of(input)?.stretch));
        let cables = layout.cables.iter().filter(|it| self.sources.contains(&it.presence.signal()));
        let stretches = heads.chain(pedals).chain(cables.map(|cable| cable.stretch));
        let sections = self.blocks(&TRACK_CIRCUIT).into_iter();
        let circuits = sections.map(|index| self.rig.circuits[index].input).chain(inputs());
        let circuits = circuits.flat_map(|input| layout.graph.track_circuit(input)).copied();
        stretches.flat_map(|stretch| layout.graph.cells_of(stretch)).chain(circuits).collect()
    }

    /// The lock goes by the signal's own relay, or outlasts what clears the signal.
    fn follows(&self, proceed: &Condition, signal_sources: &Sources) -> bool {
        let is_output = |signal: &SignalId| self.rig.as_input(*signal).is_none();
        has_any(&self.sources, proceed.signals().into_iter().filter(is_output))
            || self.rig.relays.iter().any(|relay| {
                let mut causes = relay.when.signals();
                causes.retain(|cause| !self.detection().contains(cause));
                relay.drop > Span::ZERO
                    && self.sources.contains(&relay.signal)
                    && !causes.is_empty()
                    && causes.iter().all(|cause| signal_sources.contains(cause))
            })
    }

    /// A throw can begin until a train is detected, and only a signal still ahead of it can stop it.
    fn too_late(&self, signals: &Signals) -> Option<Mistake> {
        let graph = self.survey.graph;
        let toe = graph.before_points(self.turnout).reversed();
        let starts = [toe].into_iter().chain(self.survey.legs(self.turnout)).collect();
        let (detectors, waiting) = (self.detectors(), signals.that_read(self.detection()));
        let at_signals = waiting.iter().map(|&signal| graph.before_signal(signal).cell);
        let mut sought: HashSet<_> = detectors.iter().copied().chain(at_signals).collect();
        // On an oval, each place counts for the side of the points that is nearer to it.
        let (mut search, mut around) = (nearest_first(graph, starts), HashMap::new());
        while !sought.is_empty()
            && let Some(reached) = search.next()
        {
            if sought.remove(&reached.course.cell) {
                around.insert(reached.course.cell, reached);
            }
        }
        let detected = |is_facing: bool| {
            let cells = detectors.iter().filter_map(|cell| around.get(cell));
            let on_that_side = cells.filter(|it| (it.start == 0) == is_facing);
            on_that_side.map(|it| it.cost + graph.cells[it.course.cell].length()).reduce(f64::max)
        };
        let guard = |&signal: &usize| {
            let behind = graph.before_signal(signal).reversed();
            let place =
                around.get(&behind.cell).filter(|it| it.course == behind && it.cost > 0.0)?;
            Some((signal, place))
        };
        let guards: Vec<_> = waiting.iter().filter_map(guard).collect();
        let is_followed =
            |it: usize| self.follows(&self.rig.layout.signals[it].proceed, &signals.sources[it]);
        let room = if guards.is_empty() {
            detected(true)
        } else {
            (guards.iter().filter(|(signal, _)| !is_followed(*signal)))
                .filter_map(|(_, place)| Some(detected(place.start == 0)?.max(place.cost)))
                .reduce(f64::min)
        }?;
        let (speed, time) = (line_speed(self.rig), self.points.throw_time);
        let needed = speed.0 * time.as_secs();
        (room < needed).then(|| {
            let reached = format!(
                "a train at {speed} can reach these points within their throw of {time}, because \
                 they are still free when it is {} away",
                Length(room)
            );
            self.points.origin.mistake(reached).cure(format!(
                "add a section or a cable to `lock` that begins at least {} before them",
                Length(needed.ceil())
            ))
        })
    }

    /// The points wait for a sweep, and the sweep waits for the points.
    fn never_lifted(&self, coils: &Coils, signals: &Signals) -> Option<Mistake> {
        let (when, lost) = (self.points.lock.as_ref()?, self.detection().map(|it| (it, false)));
        let (undetected, detected) = (coils.suppose(lost), coils.suppose([]));
        let touched = signals.that_read(self.detection()).into_iter();
        let signal = touched.map(|index| &self.rig.layout.signals[index]).find(|signal| {
            undetected.likelihood(&signal.proceed) == 0 && detected.likelihood(&signal.proceed) > 0
        })?;
        let section = self.sections().find(|section| {
            coils.suppose(lost.into_iter().chain([(section.clear, false)])).likelihood(when) == 2
        })?;
        let (signal, section) = (&signal.name, &section.name);
        let stuck = format!(
            "a restart during a throw leaves these points locked until a train sweeps \
             `{section}`, and signal `{signal}` holds that train until they are detected"
        );
        Some(self.points.origin.mistake(stuck).cure(format!(
            "lift `lock` while `{section}.caution` holds and the `acknowledge` key is pressed"
        )))
    }
}

#[cfg(test)]
mod tests {
    use crate::rig::tests::{assert_warned, shipped_body, warnings};

    #[test]
    fn points_that_a_train_can_reach_within_their_throw_are_warned_of() {
        // The timetable's 50 km/h covers 83.3 m in 6 s. The signal stands 60 m before the points.
        let unseen = ("throat.clear and not approaching", "throat.clear");
        assert_warned(&shipped_body("points", &[unseen]), "when it is 60 m away");
        assert_warned(&shipped_body("points", &[unseen]), "at least 84 m before");
        let cable = |from| shipped_body("points", &[("{from: 0m, to: 210m}", from)]);
        assert_warned(&cable("{from: 167m, to: 210m}"), "within their throw of 6 s");
        assert_eq!(warnings(&cable("{from: 166m, to: 210m}")), [""; 0]);
        let quick = ("throw_time: 6s", "throw_time: 4s");
        assert_eq!(warnings(&shipped_body("points", &[unseen, quick])), [""; 0]);
    }

    #[test]
    fn points_with_no_signal_are_judged_from_their_facing_side() {
        let edits = [
            ("throat.clear and not approaching", "throat.clear"),
            ("  signals:\n    home: {at: 190m, heading: east, proceed: home}\n", ""),
        ];
        assert_warned(&shipped_body("points", &edits), "when it is 50 m away");
    }

    #[test]
    fn a_lock_that_only_a_sweep_can_lift_is_warned_of() {
        let body = shipped_body("points", &[("not (free or retry)", "not free")]);
        assert_warned(&body, "until a train sweeps `throat`, and signal `home` holds that train");
    }
}
