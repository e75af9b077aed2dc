//! Holds the routes of a rig against its layout.

mod around;

use foldhash::{HashMap, HashSet};

use super::diamonds::{Diamonds, Run};
use super::print::{lies, list};
use super::survey::Survey;
use super::walk::{End, Walk};
use super::{in_words, search};
use crate::logic::points::Lie;
use crate::logic::route::Row;

use crate::text::field::Origin;
use crate::text::source::Mistake;

const SEE_ROUTES: &str = "`treadle routes` prints the routes that the layout has";

pub fn warnings(survey: &Survey) -> Vec<Mistake> {
    let rig = survey.rig;
    if rig.layout.tracks.is_empty() {
        return Vec::new();
    }

    let (mut warnings, mut paths) = (misplaced_points(survey), Vec::new());
    for route in &rig.routes {
        let mut written =
            Written { survey, row: &route.row, origin: &route.origin, warnings: &mut warnings };
        let Some(mut walk) = written.walk() else { continue };
        written.sections(&walk);
        written.points(&walk);
        written.approach(&walk);
        written.flank(&walk);
        paths.push((route, walk.path.clone()));
        written.overlap(&mut walk);
    }
    let runs =
        paths.iter().map(|(route, path)| Run { row: &route.row, path, origin: &route.origin });
    unguarded_diamonds(survey, &runs.collect::<Vec<_>>(), &mut warnings);
    warnings
}

/// Points that can move under a train, because they wait for another section to be clear.
pub(super) fn misplaced_points(survey: &Survey) -> Vec<Mistake> {
    let warning = |points: usize| {
        let block = &survey.rig.points[survey.blocks[points]?];
        let (named, laid) = (block.section.as_ref()?, &survey.rig.layout.points[points].name);
        let found = survey.section_names(&survey.at_points(points));
        let (lie_in, cure) = match found.first() {
            _ if found.contains(named) => return None,
            Some(section) => {
                (format!("section `{section}`"), format!("write `section: {section}`"))
            }
            None => ("no section".into(), format!("extend `{named}` over the points")),
        };
        let wrong = format!(
            "in the layout, points `{laid}` lie in {lie_in}, not in `{named}`, so they can move \
             under a train"
        );
        Some(block.origin.mistake(wrong).cure(cure))
    };
    (0..survey.blocks.len()).filter_map(warning).collect()
}

fn unguarded_diamonds(survey: &Survey, runs: &[Run], warnings: &mut Vec<Mistake>) {
    let diamonds = Diamonds::new(survey, runs);
    for (diamond, run, rivals) in diamonds.unguarded() {
        let names: Vec<_> = rivals.iter().map(|&rival| &runs[rival].row.name).collect();
        let (diamond, names) = (&survey.rig.layout.diamonds[diamond].name, in_words(&names));
        let open = format!(
            "diamond `{diamond}` is unguarded: nothing keeps the trains of this route and of \
             {names} apart on it"
        );
        warnings.push(runs[run].origin.mistake(open).cure(format!(
            "add {names} to `excludes`, or list a section that covers both lines of the diamond in \
             each of these routes"
        )));
    }
    warnings.extend(diamonds.open_to_standing_trains());
}

/// One route of the rig, while it is checked.
struct Written<'a, 'w> {
    survey: &'a Survey<'a>,
    row: &'a Row,
    origin: &'a Origin,
    warnings: &'w mut Vec<Mistake>,
}

fn by_name(lies: &[(String, Lie)]) -> HashMap<&str, Lie> {
    lies.iter().map(|(name, lie)| (name.as_str(), *lie)).collect()
}

/// The names of `all` that are not among `listed`.
fn lacking<'a>(all: &'a [String], listed: &[String]) -> Vec<&'a String> {
    let listed: HashSet<_> = listed.iter().collect();
    all.iter().filter(|name| !listed.contains(name)).collect()
}

impl<'a> Written<'a, '_> {
    fn warn(&mut self, message: impl Into<String>, cure: impl Into<String>) {
        self.warnings.push(self.origin.mistake(message).cure(cure));
    }

    /// The path that the route was meant to describe. If there is none, that is warned of.
    fn walk(&mut self) -> Option<Walk<'a>> {
        let (survey, row) = (self.survey, self.row);
        let Row { from, to, .. } = row;
        let Some(&signal) = survey.signals.get(from.as_str()) else {
            let lost =
                format!("this route has no path, because signal `{from}` is not in the layout");
            self.warn(lost, "add the signal to `layout.signals`, with the same name");
            return None;
        };
        let (written, mut is_guessed) = (by_name(&row.points), false);
        let mut walk = Walk::from(survey, signal);
        let end = walk.finish(|points| {
            let lie = written.get(survey.points_name(points));
            is_guessed |= lie.is_none();
            lie.copied().unwrap_or(Lie::Normal)
        });
        let has_its_sections = survey.section_names(&walk.path.sections) == row.sections;
        if self.is_at_its_end(&walk, end) && (!is_guessed || has_its_sections) {
            return Some(walk);
        }
        // Where the sections agree with the points, it is `to` that is wrong.
        if !has_its_sections && let Some(meant) = self.nearest_walk(signal) {
            return Some(meant);
        }
        match end.name(survey) {
            Ok(_) if self.is_at_its_end(&walk, end) => return Some(walk),
            Ok(name) if has_its_sections => {
                let wrong = format!("in the layout this route ends at `{name}`, not at `{to}`");
                self.warn(wrong, format!("write `to: {name}`; {SEE_ROUTES}"));
                return Some(walk);
            }
            Err(why) if !is_guessed => self.warn(
                format!("this route has no path to `{to}`: with its points, it {why}"),
                format!("correct the route or remove it; {SEE_ROUTES}"),
            ),
            _ => self.warn(
                format!("this route has no path: the layout has no route from `{from}` to `{to}`"),
                format!("correct `from` or `to`; {SEE_ROUTES}"),
            ),
        }
        None
    }

    fn nearest_walk(&self, signal: usize) -> Option<Walk<'a>> {
        let lies = search::nearest_path(self.survey, signal, self.row)?;
        let mut walk = Walk::from(self.survey, signal);
        let end = walk.finish(|points| lies.get(&points).copied().unwrap_or(Lie::Normal));
        self.is_at_its_end(&walk, end).then_some(walk)
    }

    fn is_at_its_end(&self, walk: &Walk, end: End) -> bool {
        let (survey, to) = (self.survey, &self.row.to);
        match end {
            End::Signal(_) => survey.signals_ahead(walk.at).any(|it| survey.signal_name(it) == to),
            _ => end.name(survey).as_ref() == Ok(to),
        }
    }

    fn sections(&mut self, walk: &Walk) {
        let (written, laid) = (&self.row.sections, self.survey.section_names(&walk.path.sections));
        self.warnings.extend(walk.path.blind_spot(self.survey, self.origin));
        let cure = match laid.is_empty() {
            true => "begin a section between its signal and its end, or remove the route".into(),
            false => format!("write `sections: {}`", list(&laid)),
        };
        let (missing, extra) = (lacking(&laid, written), lacking(written, &laid));
        if !missing.is_empty() {
            let names = in_words(&missing);
            self.warn(format!("a section is missing: a train on this route enters {names}"), &cure);
        }
        if !extra.is_empty() {
            let names = in_words(&extra);
            self.warn(
                format!("a train on this route does not enter {names} after its signal"),
                &cure,
            );
        }
        if missing.is_empty() && extra.is_empty() && *written != laid {
            self.warn("these sections are not in the order that a train meets them", cure);
        }
    }

    fn points(&mut self, walk: &Walk) {
        let laid = self.survey.named_lies(&walk.path.points);
        let cure = format!("write `points: {}`", lies(&laid));
        let (written, on_path) = (by_name(&self.row.points), by_name(&laid));
        let loose = walk.path.points.iter().filter(|it| self.survey.routable(it.0).is_none());
        let loose: HashSet<_> = loose.map(|it| self.survey.points_name(it.0)).collect();
        for (name, lie) in &laid {
            let needed = lie.word();
            let wrong = match written.get(name.as_str()) {
                Some(listed) if listed == lie => continue,
                Some(listed) => format!(
                    "points `{name}` are wrong: the path needs them {needed}, not {}",
                    listed.word()
                ),
                None => format!("points `{name}` are missing: the path needs them {needed}"),
            };
            match loose.contains(name.as_str()) {
                true => self.warn(wrong, format!("make them a block with a `section`, and {cure}")),
                false => self.warn(wrong, &cure),
            }
        }
        let names = self.row.points.iter().map(|(name, _)| name.as_str());
        let extra: Vec<_> = names.filter(|name| !on_path.contains_key(name)).collect();
        if !extra.is_empty() {
            let off = format!("the path of this route does not pass points {}", in_words(&extra));
            self.warn(off, format!("{cure}; points that only protect the route belong in `flank`"));
        }
    }
}
