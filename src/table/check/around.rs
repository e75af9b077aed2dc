//! What a route names beside its own path: its approach, its overlap and its flank.

use super::{Written, by_name, lacking};
use crate::logic::points::Lie;
use crate::table::print::{lies, list};
use crate::table::walk::Walk;
use crate::table::{in_words, protect, search};

impl Written<'_, '_> {
    /// Without an approach a cancel always waits, which is safe.
    pub(super) fn approach(&mut self, walk: &Walk) {
        let (survey, row) = (self.survey, self.row);
        if row.approach.is_empty() {
            return;
        }
        let mut needed = survey.section_names(&search::approach(survey, walk.signal));
        needed.retain(|name| !row.sections.contains(name) && !row.overlap.contains(name));
        let stands = survey.section_names(survey.at_signal(walk.signal));
        let missing = lacking(&needed, &row.approach);
        let what = match missing.first() {
            None => return,
            Some(name) if stands.contains(name) => format!("`{name}`, where its signal stands"),
            Some(_) => format!("{}, within braking distance of its signal", in_words(&missing)),
        };
        self.warn(
            format!("`approach` lacks {what}, so a cancel can free the route in front of a train"),
            format!("write `approach: {}`", list(&needed)),
        );
    }

    pub(super) fn flank(&mut self, walk: &Walk) {
        if self.row.flank.is_empty() {
            return;
        }
        let written = by_name(&self.row.flank);
        for (name, safe) in self.survey.named_lies(&protect::flank(walk, &walk.path)) {
            if written.get(name.as_str()).is_some_and(|&lie| lie != safe) {
                self.warn(
                    format!("flank points `{name}` are wrong: they lead towards this route"),
                    format!("write `{name}: {}`", safe.word()),
                );
            }
        }
    }

    /// `walk` is at the end of the route. The overlap may end anywhere in its last section.
    pub(super) fn overlap(&mut self, walk: &mut Walk) {
        let (survey, row) = (self.survey, self.row);
        if row.overlap.is_empty() && row.overlap_points.is_empty() {
            return;
        }
        let (written, first) = (by_name(&row.overlap_points), walk.path.sections.len());
        let (last, own_points) = (first + row.overlap.len(), survey.named_lies(&walk.path.points));
        let mut before_last = walk.path.points.len();
        let choose =
            |points| written.get(survey.points_name(points)).copied().unwrap_or(Lie::Normal);
        while walk.path.sections.len() <= last {
            let is_short = walk.path.sections.len() < last;
            if walk.step(choose).is_err() {
                break;
            }
            if is_short {
                before_last = walk.path.points.len();
            }
        }
        let entered = &walk.path.sections;
        let sections = survey.section_names(&entered[first..last.min(entered.len())]);
        let mut points = survey.named_lies(&walk.path.points).split_off(own_points.len());
        let mut needed =
            survey.named_lies(&walk.path.points[..before_last]).len() - own_points.len();
        if let Some(listed) = points.iter().rposition(|(name, _)| written.contains_key(&**name)) {
            needed = needed.max(listed + 1);
        }
        points.truncate(needed);

        let astray = lacking(&row.overlap, &sections);
        let why = if !astray.is_empty() {
            format!("a train that overruns `{}` does not enter {} next", row.to, in_words(&astray))
        } else if by_name(&points) != written {
            format!("a train that overruns `{}` needs other points", row.to)
        } else {
            return;
        };
        let cure = match sections.is_empty() && points.is_empty() {
            true => "remove `overlap`, since no section follows the end of the route".into(),
            false => {
                format!(
                    "write `overlap: {{sections: {}, points: {}}}`",
                    list(&sections),
                    lies(&points)
                )
            }
        };
        self.warn(format!("the overlap does not follow the end of the route: {why}"), cure);
    }
}
