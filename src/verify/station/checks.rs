//! What a layout must be like, so that sections are all that a proof needs to know of its trains.
//!
//! Each error says what is wrong, and what would help.

use crate::layout::Heading;
use crate::layout::graph::{Course, Next};
use crate::layout::lineside::Turnout;
use crate::layout::train::Fleet;
use crate::table::search::{cheapest_first, nearest_first};
use crate::table::survey::{SectionId, Survey};
use crate::units::Length;

/// Points at a joint lie in two sections. Either will do, so the one that their block names is taken.
pub fn section_of_points(survey: &Survey, points: usize) -> Result<SectionId, String> {
    let (rig, sections) = (survey.rig, survey.at_points(points));
    let own = &rig.layout.points[points];
    let shares = |other: &Turnout| other.detectors.iter().any(|it| own.detectors.contains(it));
    if rig.layout.points.iter().filter(|other| shares(other)).count() > 1 {
        return Err(format!(
            "the points `{}` share a detection input with others; give each its own",
            own.name
        ));
    }
    let named = survey.blocks[points].and_then(|block| rig.points[block].section.as_deref());
    let chosen =
        sections.iter().find(|&&it| Some(survey.sections[it]) == named).or(sections.first());
    chosen
        .copied()
        .ok_or_else(|| format!("the points `{}` lie in no section; extend one over them", own.name))
}

pub fn sections_of_diamond(survey: &Survey, diamond: usize) -> Result<[SectionId; 2], String> {
    let [one, other] = [0, 1].map(|line| survey.at_diamond(diamond, line));
    let shared = one.iter().find(|section| other.contains(section)).map(|&section| [section; 2]);
    shared.or_else(|| Some([*one.first()?, *other.first()?])).ok_or_else(|| {
        let name = &survey.rig.layout.diamonds[diamond].name;
        format!("a line of the diamond `{name}` lies in no section; extend one over it")
    })
}

/// A train that is put at a signal may reverse. It must not then meet points that it never passed.
pub fn check_reversal(survey: &Survey, signal: usize) -> Result<(), String> {
    let (graph, own) = (survey.graph, survey.at_signal(signal));
    let trailing = |from: Course, then: Course, _| {
        let is_inside =
            survey.covering(then.cell).is_none_or(|all| all.iter().any(|it| own.contains(it)));
        is_inside.then(|| f64::from(matches!(graph.next(from), Next::Trailing { .. })))
    };
    let behind = cheapest_first(graph, vec![graph.before_signal(signal).reversed()], trailing);
    let other =
        behind.filter(|it| it.cost > 0.0).find_map(|it| survey.signals_ahead(it.course).next());
    other.map_or(Ok(()), |other| {
        Err(format!(
            "points lie between the signals `{}` and `{}` in one section, so no signal protects a train \
             that reverses there; give the points a section of their own",
            survey.signal_name(signal),
            survey.signal_name(other)
        ))
    })
}

/// The metres of track in no section between a signal and the section behind it. Track that leads
/// only to an end does not count.
pub fn bare_behind(survey: &Survey, signal: usize) -> f64 {
    let behind = vec![survey.graph.before_signal(signal).reversed()];
    let is_covered =
        |course: Course| survey.covering(course.cell).is_some_and(|all| !all.is_empty());
    let section = nearest_first(survey.graph, behind).find(|reached| is_covered(reached.course));
    section.filter(|_| survey.at_signal(signal).is_empty()).map_or(0.0, |reached| reached.cost)
}

/// The shortest way through any counted section, with that section.
pub fn shortest_counted(survey: &Survey) -> Option<(f64, SectionId)> {
    let graph = survey.graph;
    let through = |section: usize| {
        let is_inside = |course: Course| graph.cells[course.cell].inside.contains(&section);
        let heads = graph.counted(section).heads.iter();
        let courses = heads.flat_map(|&cell| {
            [Heading::East, Heading::West].map(|heading| Course { cell, heading })
        });
        let entries = courses.flat_map(|course| graph.next(course).ways()).map(|way| way.0);
        let length = |from: Course, _, _| is_inside(from).then(|| graph.cells[from.cell].length());
        let mut reached =
            cheapest_first(graph, entries.filter(|&it| is_inside(it)).collect(), length);
        Some((reached.find(|it| !is_inside(it.course))?.cost, section))
    };
    (0..survey.rig.sections.len()).filter_map(through).min_by(|a, b| a.0.total_cmp(&b.0))
}

/// A counter shows clear between two axles. The layout's own trains count, or else the standard ones.
pub fn check_counted_lengths(survey: &Survey) -> Result<(), String> {
    let Some((length, section)) = shortest_counted(survey) else { return Ok(()) };
    let (fleet, standard) = (&survey.rig.layout.fleet, Fleet::standard_names());
    let has_its_own = fleet.iter().any(|train| !standard.contains(&train.name));
    let mut trains = fleet.iter().filter(|train| standard.contains(&train.name) != has_its_own);
    let spanning =
        trains.find(|train| train.axles.windows(2).any(|pair| pair[1] - pair[0] >= length));
    spanning.map_or(Ok(()), |train| {
        Err(format!(
            "the counted section `{}` is only {} long, so it can show clear between two axles of the train \
             `{}`; move its heads further apart",
            survey.sections[section],
            Length(length),
            train.name
        ))
    })
}
