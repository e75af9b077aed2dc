//! Every route of a layout.

use std::collections::{BTreeSet, HashSet};

use super::diamonds::{Diamonds, Run};
use super::names::Names;
use super::survey::Survey;
use super::walk::{End, Path, Walk};
use super::{Protection, check, in_words, protect, search};
use crate::logic::points::Lie;
use crate::logic::route::Row;
use crate::logic::signal::SIGNAL;
use crate::rig::Rig;
use crate::text::field::Origin;
use crate::text::source::Mistake;

/// Of the whole layout. The paths that are left out count too, so the work is bounded.
const MOST_PATHS: usize = 5000;

pub struct Derived {
    /// By the name of their signal, and then with normal before reverse at each facing points.
    pub rows: Vec<Row>,
    pub warnings: Vec<Mistake>,
}

struct Route<'a> {
    row: Row,
    path: Path,
    /// Its signal in the layout.
    origin: &'a Origin,
}

pub fn derive(rig: &Rig, protection: Protection) -> Result<Derived, Mistake> {
    let survey = &Survey::new(rig);
    check_parts(survey)?;
    let mut warnings = unmatched_signals(survey);
    warnings.extend(check::misplaced_points(survey));
    let (mut names, mut routes) = (Names::new(rig), Vec::new());
    for (signal, choices) in every_path(survey)? {
        let (mut walk, mut choices) = (Walk::from(survey, signal), choices.into_iter());
        let end = walk.finish(|_| choices.next().unwrap_or(Lie::Normal));
        match end_of_route(&walk, end) {
            Ok(to) => {
                let name = names.next(survey.signal_name(signal), &to);
                let protection = Protection {
                    overlap: protection.overlap.filter(|_| matches!(end, End::Signal(_))),
                    ..protection
                };
                routes.push(Route::new(walk, name, to, protection, &mut warnings));
            }
            Err(left_out) => warnings.extend(left_out),
        }
    }
    guard_diamonds(survey, &mut routes, &mut warnings);
    let mut seen = HashSet::new();
    warnings.retain(|warning| seen.insert(warning.identity()));
    Ok(Derived { rows: routes.into_iter().map(|route| route.row).collect(), warnings })
}

/// The error for a layout whose paths have all been left out.
pub fn no_route() -> Mistake {
    Mistake::new(None, "layout", "this layout has no route")
        .cure("the warnings above say why each path is left out")
}

fn check_parts(survey: &Survey) -> Result<(), Mistake> {
    let layout = &survey.rig.layout;
    let laid: Vec<_> = layout.signals.iter().map(|signal| &signal.name).collect();
    let (message, cure) = if layout.tracks.is_empty() {
        (
            "routes are derived from the layout, and this rig has none",
            "add `layout`, with its `tracks`, `points` and `signals`".into(),
        )
    } else if laid.is_empty() {
        (
            "every route begins at a signal, and the layout has none",
            "add `signals` to the layout".into(),
        )
    } else if survey.signals.is_empty() {
        let cure = format!(
            "add `signals` to the rig, with an entry like `{}: {{}}` for {}",
            laid[0],
            in_words(&laid)
        );
        ("no signal of the layout is a block of the rig, so none can begin a route", cure)
    } else {
        return Ok(());
    };
    let first = layout.signals.first().map(|signal| signal.origin.clone());
    Err(first.unwrap_or_default().mistake(message).cure(cure))
}

fn unmatched_signals(survey: &Survey) -> Vec<Mistake> {
    let rig = survey.rig;
    let laid = rig.layout.signals.iter().filter(|it| !rig.signals.is(&it.name, &SIGNAL));
    let no_blocks = laid.map(|signal| {
        let passed = "this signal is no block of the rig, so no route begins or ends at it";
        let cure = format!("if one should, add `{}: {{}}` to the rig's `signals`", signal.name);
        signal.origin.mistake(passed).cure(cure)
    });
    let blocks = rig.signal_blocks.iter().filter(|it| !survey.signals.contains_key(&*it.name));
    let not_laid = blocks.map(|signal| {
        let lost = "this signal is not in the layout, so no route begins or ends at it";
        signal.origin.mistake(lost).cure("add it to `layout.signals`, with the same name")
    });
    no_blocks.chain(not_laid).collect()
}

/// Each path as its signal and the lies of its facing points.
fn every_path(survey: &Survey) -> Result<Vec<(usize, Vec<Lie>)>, Mistake> {
    let mut paths = Vec::new();
    for signal in BTreeSet::from_iter(survey.signals.values().copied()) {
        let mut choices = Vec::new();
        loop {
            if paths.len() == MOST_PATHS {
                return Err(too_many(survey, &paths));
            }
            let mut met = 0;
            Walk::from(survey, signal).finish(|_| {
                met += 1;
                choices.resize(choices.len().max(met), Lie::Normal);
                choices[met - 1]
            });
            paths.push((signal, choices.clone()));
            let Some(last) = choices.iter().rposition(|&lie| lie == Lie::Normal) else { break };
            choices.truncate(last);
            choices.push(Lie::Reverse);
        }
    }
    Ok(paths)
}

/// It points at the signal that has the most.
fn too_many(survey: &Survey, paths: &[(usize, Vec<Lie>)]) -> Mistake {
    let by_signal = paths.chunk_by(|one, other| one.0 == other.0);
    let (own, signal) = by_signal.map(|own| (own.len(), own[0].0)).max().unwrap_or_default();
    let many = format!(
        "this layout has more than {MOST_PATHS} routes, counting the paths that are left out; at \
         least {own} of them begin at this signal"
    );
    survey.rig.layout.signals[signal].origin.mistake(many).cure(
        "add signals between the points, since each choice of two ways doubles the routes, or \
         write only the routes that you need by hand",
    )
}

/// The `to` of the route, or the reasons to leave this path out.
fn end_of_route(walk: &Walk, end: End) -> Result<String, Vec<Mistake>> {
    let (survey, path) = (walk.survey, &walk.path);
    let origin = &survey.rig.layout.signals[walk.signal].origin;
    let to = end.name(survey).map_err(|why| {
        let cure = "add a signal on the way, in a section of its own, where such a route can end";
        vec![
            origin
                .mistake(format!("a path from this signal is left out, because it {why}"))
                .cure(cure),
        ]
    })?;
    if path.sections.is_empty() {
        let none = format!(
            "the path from this signal to `{to}` is left out, because it enters no section"
        );
        let cure = "if trains need a route there, begin a section between the signal and that end";
        return Err(vec![origin.mistake(none).cure(cure)]);
    }
    let loose = path.points.iter().filter(|(points, _)| survey.routable(*points).is_none());
    let loose: Vec<_> = loose.map(|&(points, _)| not_routable(survey, points)).collect();
    if loose.is_empty() { Ok(to) } else { Err(loose) }
}

fn not_routable(survey: &Survey, points: usize) -> Mistake {
    const RESULT: &str = "so the routes over them are left out, and overlaps end before them";
    let lies_in = survey.at_points(points).first().map_or("NAME", |&it| survey.sections[it]);
    let laid = &survey.rig.layout.points[points];
    match survey.blocks[points] {
        Some(block) => (survey.rig.points[block].origin)
            .mistake(format!("these points have no `section`, {RESULT}"))
            .cure(format!("add `section: {lies_in}`")),
        None => laid
            .origin
            .mistake(format!("these points are no block of the rig, {RESULT}"))
            .cure(format!("add `{}` to the rig's `points`, with `section: {lies_in}`", laid.name)),
    }
}

impl<'a> Route<'a> {
    fn new(
        mut walk: Walk<'a>,
        name: String,
        to: String,
        protection: Protection,
        warnings: &mut Vec<Mistake>,
    ) -> Self {
        let (survey, own) = (walk.survey, walk.path.clone());
        let origin = &survey.rig.layout.signals[walk.signal].origin;
        warnings.extend(own.blind_spot(survey, origin));
        if let Some(Err(points)) = protection.overlap.map(|it| protect::overlap(&mut walk, it)) {
            warnings.push(not_routable(survey, points));
        }
        let flank = if protection.flank { protect::flank(&walk, &own) } else { Vec::new() };
        let mut approach = search::approach(survey, walk.signal);
        // On an oval, the braking distance can reach round into the route itself.
        approach.retain(|section| !walk.path.sections.contains(section));
        let points = survey.named_lies(&own.points);
        let row = Row {
            name,
            from: survey.signal_name(walk.signal).into(),
            to,
            sections: survey.section_names(&own.sections),
            approach: survey.section_names(&approach),
            overlap: survey.section_names(&walk.path.sections[own.sections.len()..]),
            overlap_points: survey.named_lies(&walk.path.points).split_off(points.len()),
            points,
            flank: survey.named_lies(&flank),
            excludes: Vec::new(),
        };
        Self { row, path: own, origin }
    }
}

fn guard_diamonds(survey: &Survey, routes: &mut [Route], warnings: &mut Vec<Mistake>) {
    let runs: Vec<_> =
        routes.iter().map(|Route { row, path, origin }| Run { row, path, origin }).collect();
    let diamonds = Diamonds::new(survey, &runs);
    warnings.extend(diamonds.open_to_standing_trains());
    let mut excluded = vec![BTreeSet::new(); routes.len()];
    for (_, run, rivals) in diamonds.unguarded() {
        rivals.iter().for_each(|&rival| _ = excluded[rival].insert(run));
        excluded[run].extend(rivals);
    }
    for (index, rivals) in excluded.into_iter().enumerate() {
        let names = rivals.into_iter().map(|rival| routes[rival].row.name.clone()).collect();
        routes[index].row.excludes = names;
    }
}
