//! What keeps two trains apart on a diamond.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::in_words;
use super::survey::{SectionId, Survey};
use super::walk::{Crossed, Path};
use crate::logic::points::{Lie, POINTS};
use crate::logic::route::Row;
use crate::text::field::Origin;
use crate::text::source::Mistake;

/// A row of the table, and the path that its train takes in the layout.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub row: &'a Row,
    pub path: &'a Path,
    pub origin: &'a Origin,
}

/// What must be free, or lie right, before a route is granted.
struct Needs<'a> {
    sections: HashSet<&'a str>,
    lies: HashMap<&'a str, Lie>,
    excludes: HashSet<&'a str>,
}

/// A run over one line of a diamond.
struct Passage<'a> {
    run: usize,
    /// What its route still holds when its train comes to the diamond.
    sections: Vec<&'a str>,
    lies: Vec<(&'a str, Lie)>,
    /// The route can be wholly freed while its train is on the diamond.
    ends_on_it: bool,
}

pub struct Diamonds<'a> {
    survey: &'a Survey<'a>,
    runs: &'a [Run<'a>],
    needs: Vec<Needs<'a>>,
    /// By diamond and line. It leaves out the diamonds that one section guards for every route.
    passages: BTreeMap<usize, [Vec<Passage<'a>>; 2]>,
}

impl<'a> Needs<'a> {
    fn of(row: &'a Row) -> Self {
        Self {
            sections: row.sections.iter().chain(&row.overlap).map(String::as_str).collect(),
            lies: row.all_points().map(|(name, lie)| (name.as_str(), *lie)).collect(),
            excludes: row.excludes.iter().map(String::as_str).collect(),
        }
    }

    fn are_denied_by(&self, passage: &Passage) -> bool {
        passage.sections.iter().any(|section| self.sections.contains(section))
            || (passage.lies.iter())
                .any(|(name, lie)| self.lies.get(name).is_some_and(|it| it != lie))
    }
}

impl<'a> Passage<'a> {
    fn new(survey: &Survey<'a>, index: usize, run: Run<'a>, needs: &Needs, at: Crossed) -> Self {
        let here = survey.at_diamond(at.diamond, at.line);
        let later = &run.path.sections[at.entered..];
        let names = here.iter().chain(later).map(|&section| survey.sections[section]);
        let sections: Vec<_> = names.filter(|name| needs.sections.contains(name)).collect();
        let is_held = |name: &str| {
            let block = survey.rig.signals.find_index(name, &POINTS);
            let section = block.and_then(|block| survey.rig.points[block].section.as_deref());
            section.is_some_and(|section| sections.contains(&section))
        };
        let points = run.row.points.iter().filter(|(name, _)| is_held(name));
        let lies = points.chain(&run.row.flank).map(|(name, lie)| (name.as_str(), *lie)).collect();
        let ends_on_it = later.iter().all(|section| here.contains(section));
        Self { run: index, sections, lies, ends_on_it }
    }
}

impl<'a> Diamonds<'a> {
    pub fn new(survey: &'a Survey<'a>, runs: &'a [Run<'a>]) -> Self {
        let needs: Vec<_> = runs.iter().map(|run| Needs::of(run.row)).collect();
        let mut crossings = BTreeMap::<_, Vec<_>>::new();
        for (index, run) in runs.iter().enumerate() {
            for &crossed in &run.path.diamonds {
                crossings.entry(crossed.diamond).or_default().push((index, crossed));
            }
        }
        crossings.retain(|&diamond, crossings| {
            let [one, other] = [0, 1].map(|line| survey.at_diamond(diamond, line));
            let mut common =
                one.iter().filter(|it| other.contains(it)).map(|&it| survey.sections[it]);
            !common.any(|name| crossings.iter().all(|(run, _)| needs[*run].sections.contains(name)))
        });
        let mut passages = BTreeMap::<_, [Vec<_>; 2]>::new();
        for (run, crossed) in crossings.into_values().flatten() {
            let passage = Passage::new(survey, run, runs[run], &needs[run], crossed);
            passages.entry(crossed.diamond).or_default()[crossed.line].push(passage);
        }
        Self { survey, runs, needs, passages }
    }

    /// Each diamond with a run over its first line, and the runs that can cross in front of it.
    ///
    /// A section that two routes share before the diamond is no guard, since it is freed too soon.
    pub fn unguarded(&self) -> impl Iterator<Item = (usize, usize, Vec<usize>)> {
        let are_apart = |one: &Passage, other: &Passage| {
            let [(a, a_name), (b, b_name)] =
                [one, other].map(|it| (&self.needs[it.run], self.runs[it.run].row.name.as_str()));
            one.run == other.run
                || a.excludes.contains(b_name)
                || b.excludes.contains(a_name)
                || (a.are_denied_by(other) && b.are_denied_by(one))
        };
        self.passages.iter().flat_map(move |(&diamond, [first, second])| {
            first.iter().filter_map(move |one| {
                let rivals = second.iter().filter(|other| !are_apart(one, other));
                let rivals: Vec<_> = rivals.map(|other| other.run).collect();
                (!rivals.is_empty()).then_some((diamond, one.run, rivals))
            })
        })
    }

    /// The diamonds on which a train can stand while no route holds it, so `excludes` is no guard.
    pub fn open_to_standing_trains(&self) -> Vec<Mistake> {
        let survey = self.survey;
        let mut signals = BTreeMap::<SectionId, &str>::new();
        for signal in (0..survey.rig.layout.signals.len()).rev() {
            let name = survey.signal_name(signal);
            if survey.signals.contains_key(name) {
                signals.extend(survey.at_signal(signal).iter().map(|&section| (section, name)));
            }
        }
        let warning = |diamond: usize, lines: &[Vec<Passage>; 2], line: usize| {
            let here = survey.at_diamond(diamond, line);
            let at_signal = here.iter().find_map(|section| signals.get(section));
            let at_signal = at_signal.map(|signal| format!("it waits at signal `{signal}`"));
            let why = at_signal.or_else(|| {
                let ended = self.runs[lines[line].iter().find(|it| it.ends_on_it)?.run].row;
                Some(format!("it has reached the last section of route `{}`", ended.name))
            })?;
            let sees = |run: usize| {
                here.iter().any(|&it| self.needs[run].sections.contains(survey.sections[it]))
            };
            let blind = lines[1 - line].iter().filter(|it| !sees(it.run));
            let blind: Vec<_> = blind.map(|it| self.runs[it.run]).collect();
            let names: Vec<_> = blind.iter().map(|run| &run.row.name).collect();
            let open = format!(
                "diamond `{}` is unguarded: a train can stand on it when {why}, and then not even \
                 `excludes` stops {}",
                survey.rig.layout.diamonds[diamond].name,
                in_words(&names)
            );
            let cure = "give the diamond a section of its own, which covers both of its lines";
            Some(blind.first()?.origin.mistake(open).cure(cure))
        };
        let each = self.passages.iter();
        each.filter_map(|(&diamond, lines)| (0..2).find_map(|line| warning(diamond, lines, line)))
            .collect()
    }
}
