//! The layout as a proof sees it: the sections that a train passes, by each way from each signal.
//!
//! It is made from the graph alone. The control table is what is to be judged, so it has no say here.

use std::collections::{BTreeMap, BTreeSet};

use super::checks::{
    bare_behind, check_counted_lengths, check_reversal, section_of_points, sections_of_diamond,
};
use crate::layout::graph::{CellId, Course, Next};
use crate::layout::{Heading, TrackEnd};
use crate::logic::points::Lie;
use crate::signal::InputId;
use crate::table::survey::{SectionId, Survey};
use crate::units::Length;

/// Cells that may be visited on all ways together.
const MOST_CELLS: usize = 2_000_000;
const MOST_WAYS: usize = 5_000;

/// A section, as a train comes into it.
#[derive(Clone, Debug)]
pub struct Step {
    pub section: SectionId,
    /// The pedals before it, in the order that a wheel meets them.
    pub pedals: Vec<InputId>,
}

/// From a signal, by one lie of the points, to the next signal that faces the train or to an end.
#[derive(Clone, Debug, Default)]
pub struct Way {
    /// Signals, points and diamonds are given by their index in the layout.
    pub from: usize,
    pub to: Vec<usize>,
    pub steps: Vec<Step>,
    /// Each with the step in whose section they lie. Points in the signal's own section have step 0.
    pub points: Vec<(usize, Lie, usize)>,
    /// A diamond, the line of it that the way takes, and the step. Both lines lie in different sections.
    pub diamonds: Vec<(usize, usize, usize)>,
}

pub struct Plan<'a> {
    pub survey: Survey<'a>,
    pub ways: Vec<Way>,
    /// By signal: the section in which it stands.
    pub berths: Vec<Option<SectionId>>,
    /// By points, and by the lines of each diamond: a section that any train there occupies.
    pub points: Vec<SectionId>,
    pub diamonds: Vec<[SectionId; 2]>,
    /// The sections between an open end and the first signal.
    pub entries: Vec<Step>,
    /// The open ends at which no signal faces a train that comes in.
    pub exits: Vec<TrackEnd>,
    /// Some way runs on beyond its last section to an open end.
    pub has_a_bare_exit: bool,
    pedals: BTreeMap<CellId, Vec<InputId>>,
}

/// A way as far as it has been followed.
#[derive(Clone)]
struct Progress {
    way: Way,
    at: Course,
    section: Option<SectionId>,
    pedals: Vec<InputId>,
    /// It began at an open end, and has not come to a section yet.
    is_outside: bool,
    /// Metres since the last cell that was in a section.
    unseen: f64,
    cells: BTreeSet<CellId>,
    diamonds: BTreeSet<usize>,
}

impl<'a> Plan<'a> {
    /// The error says why nothing can be proved of this layout, and what would help.
    pub fn new(survey: Survey<'a>) -> Result<Self, String> {
        let (layout, graph) = (&survey.rig.layout, survey.graph);
        if survey.signals.is_empty() {
            return Err(
                "the hazards come from the layout, and it has none of the rig's signals; add \
                        `layout`, with the tracks, the points, the sections and the signals"
                    .into(),
            );
        }
        let mut pedals = BTreeMap::<_, Vec<_>>::new();
        for pedal in &layout.pedals {
            graph
                .cells_of(pedal.stretch)
                .for_each(|cell| pedals.entry(cell).or_default().push(pedal.input));
        }
        let mut plan = Self {
            berths: (0..layout.signals.len())
                .map(|it| survey.at_signal(it).first().copied())
                .collect(),
            points: (0..layout.points.len())
                .map(|it| section_of_points(&survey, it))
                .collect::<Result<_, _>>()?,
            diamonds: (0..layout.diamonds.len())
                .map(|it| sections_of_diamond(&survey, it))
                .collect::<Result<_, _>>()?,
            survey,
            ways: Vec::new(),
            entries: Vec::new(),
            exits: Vec::new(),
            has_a_bare_exit: false,
            pedals,
        };
        check_counted_lengths(&plan.survey)?;
        let mut cells = 0;
        for signal in plan.signals().collect::<Vec<_>>() {
            plan.follow_ways(signal, &mut cells)?;
            check_reversal(&plan.survey, signal)?;
        }
        let ends = (0..layout.tracks.len())
            .flat_map(|track| [Heading::West, Heading::East].map(|side| TrackEnd { track, side }));
        for end in ends.filter(|&end| matches!(graph.next(graph.before_end(end)), Next::Open(_))) {
            plan.follow_entry(end)?;
        }
        Ok(plan)
    }

    /// The signals of the layout that are blocks of the rig. A train may pass any other.
    pub fn signals(&self) -> impl Iterator<Item = usize> {
        (0..self.berths.len())
            .filter(|&it| self.survey.signals.contains_key(self.survey.signal_name(it)))
    }

    fn begin(&self, from: usize, at: Course, section: Option<SectionId>) -> Progress {
        let way = Way { from, ..Way::default() };
        Progress {
            way,
            at,
            section,
            pedals: Vec::new(),
            is_outside: false,
            unseen: 0.0,
            cells: BTreeSet::new(),
            diamonds: BTreeSet::new(),
        }
    }

    fn follow_ways(&mut self, signal: usize, cells: &mut usize) -> Result<(), String> {
        let graph = self.survey.graph;
        let first = self.begin(signal, graph.before_signal(signal), self.berths[signal]);
        let mut open = vec![Progress { unseen: bare_behind(&self.survey, signal), ..first }];
        while let Some(mut progress) = open.pop() {
            *cells += 1;
            if *cells > MOST_CELLS || self.ways.len() > MOST_WAYS {
                return Err(format!(
                    "the signals lead more than {MOST_WAYS} ways; add signals between the points"
                ));
            }
            let next = graph.next(progress.at);
            if !progress.cells.is_empty() {
                progress.way.to = self.survey.signals_ahead(progress.at).collect();
            }
            if !progress.way.to.is_empty() || next.ways().next().is_none() {
                // Beyond the last section, an open end leads out of the station.
                if !progress.way.to.is_empty() || matches!(next, Next::Buffer(_)) {
                    self.check_gap(&progress)?;
                } else {
                    self.has_a_bare_exit |= progress.unseen > 0.0;
                }
                self.ways.push(progress.finish());
                continue;
            }
            for &(diamond, line) in graph.diamonds_ahead(progress.at) {
                let sections = self.diamonds[diamond];
                let is_in_the_berth =
                    progress.way.steps.is_empty() && progress.section == Some(sections[1 - line]);
                if !progress.diamonds.insert(diamond) || is_in_the_berth {
                    let name = &self.survey.rig.layout.diamonds[diamond].name;
                    return Err(format!(
                        "a long train could meet its own rear on the diamond `{name}`; put a signal \
                         before each line of it, outside the diamond's section"
                    ));
                }
                let crossed = (diamond, line, progress.step_of(sections[line]));
                progress.way.diamonds.extend((sections[0] != sections[1]).then_some(crossed));
            }
            // A way that comes round to its own track is left out. No signal may then clear for it.
            let ways: Vec<_> =
                next.ways().filter(|way| !progress.cells.contains(&way.0.cell)).collect();
            for (mut progress, (then, points)) in
                std::iter::repeat_n(progress, ways.len()).zip(ways)
            {
                let passed = points
                    .map(|(points, lie)| (points, lie, progress.step_of(self.points[points])));
                progress.way.points.extend(passed);
                self.run_through(&mut progress, then)?;
                open.push(progress);
            }
        }
        Ok(())
    }

    fn run_through(&self, progress: &mut Progress, then: Course) -> Result<(), String> {
        let before = self.survey.covering(progress.at.cell).filter(|_| progress.section.is_some());
        progress.cells.insert(then.cell);
        let pedals = self.pedals.get(&then.cell).into_iter().flatten();
        let new: Vec<_> =
            pedals.filter(|pedal| !progress.pedals.contains(pedal)).copied().collect();
        progress.pedals.extend(new);
        match self.survey.covering(then.cell) {
            None => {}
            Some([]) => progress.unseen += self.survey.graph.cells[then.cell].length(),
            Some(sections) => {
                self.check_gap(progress)?;
                let is_old = |it: &SectionId| {
                    Some(*it) == progress.section || before.unwrap_or_default().contains(it)
                };
                let new: Vec<_> = sections.iter().filter(|it| !is_old(it)).copied().collect();
                match new[..] {
                    [section] => {
                        progress
                            .way
                            .steps
                            .push(Step { section, pedals: std::mem::take(&mut progress.pedals) });
                        progress.section = Some(section);
                    }
                    [] if progress.section.is_some_and(|own| sections.contains(&own)) => {}
                    _ => {
                        let name = self.survey.sections[sections[0]];
                        return Err(format!(
                            "the section `{name}` covers all of another where a train passes; \
                             let each section end where the next begins"
                        ));
                    }
                }
                (progress.unseen, progress.is_outside) = (0.0, false);
            }
        }
        progress.at = then;
        Ok(())
    }

    fn check_gap(&self, progress: &Progress) -> Result<(), String> {
        let layout = &self.survey.rig.layout;
        let is_seen = |axles: &[f64]| axles.last().is_some_and(|&length| length > progress.unseen);
        if progress.unseen == 0.0
            || progress.is_outside
            || layout.fleet.iter().all(|it| is_seen(&it.axles))
        {
            return Ok(());
        }
        let track = &layout.tracks[self.survey.graph.cells[progress.at.cell].stretch.track].name;
        Err(format!(
            "no section covers {} of the track `{track}`, so a train can stand there unseen; extend a section over it",
            Length(progress.unseen)
        ))
    }

    fn follow_entry(&mut self, end: TrackEnd) -> Result<(), String> {
        let (graph, layout) = (self.survey.graph, &self.survey.rig.layout);
        let first = graph.before_end(end).reversed();
        let has_a_signal = |course| self.survey.signals_ahead(course).next().is_some();
        let mut reachable = crate::table::search::nearest_first(graph, vec![first]);
        if !reachable.any(|reached| has_a_signal(reached.course)) {
            self.exits.push(end);
            return Ok(());
        }
        if let Some(&section) = graph.cells[first.cell].inside.first() {
            return Err(format!(
                "a train that comes in at {} is not counted into `{}`; add a head there, or a buffer",
                end.name(&layout.tracks),
                self.survey.sections[section]
            ));
        }
        let mut progress = Progress { is_outside: true, ..self.begin(0, first, None) };
        self.run_through(&mut progress, first)?;
        while !has_a_signal(progress.at) {
            let danger = match (graph.next(progress.at), graph.diamonds_ahead(progress.at)) {
                (_, [(diamond, _), ..]) => {
                    format!("the diamond `{}`", layout.diamonds[*diamond].name)
                }
                (Next::Facing { points, .. } | Next::Trailing { points, .. }, _) => {
                    format!("the points `{}`", layout.points[points].name)
                }
                (Next::Plain(then), _) => {
                    self.run_through(&mut progress, then)?;
                    continue;
                }
                _ => break,
            };
            return Err(format!(
                "a train that comes in at {} reaches {danger} with no signal to stop it; add a signal that faces it",
                end.name(&layout.tracks)
            ));
        }
        self.check_gap(&progress)?;
        self.entries.extend(progress.way.steps);
        Ok(())
    }
}

impl Progress {
    /// The step that covers something in `section`, which the train comes to now.
    fn step_of(&self, section: SectionId) -> usize {
        let steps = self.way.steps.len();
        if self.section == Some(section) { steps.saturating_sub(1) } else { steps }
    }

    fn finish(mut self) -> Way {
        let last = self.way.steps.len().saturating_sub(1);
        let steps = self.way.points.iter_mut().map(|it| &mut it.2);
        steps
            .chain(self.way.diamonds.iter_mut().map(|it| &mut it.2))
            .for_each(|it| *it = last.min(*it));
        self.way
    }
}
