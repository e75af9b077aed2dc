//! One row of the control table, as it is written, and which rows conflict.

use std::collections::{BTreeMap, BTreeSet};

use super::ROUTE;
use crate::logic::kit::*;
use crate::logic::occupancy::section_named;
use crate::logic::points::{Lie, POINTS};
use crate::logic::signal::SIGNAL;
use crate::text::field::read_all;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Row {
    pub name: String,
    pub from: String,
    /// A signal, or a track's end such as `bay.west`.
    pub to: String,
    pub sections: Vec<String>,
    pub points: Vec<(String, Lie)>,
    pub approach: Vec<String>,
    pub overlap: Vec<String>,
    pub overlap_points: Vec<(String, Lie)>,
    pub flank: Vec<(String, Lie)>,
    pub excludes: Vec<String>,
}

impl Row {
    pub const KEYS: &[&str] =
        &["from", "to", "sections", "points", "approach", "overlap", "flank", "excludes"];

    pub(super) fn read(table: &Table, signals: &Signals) -> Read<Self> {
        let named = |field: &Field, family| {
            signals.reference(field, family).and_then(|_| Ok(field.text()?.to_owned()))
        };
        let sections =
            |table: &Table, key| read_all(&table.items(key)?, |item| section_named(item, signals));
        let mut lies = BTreeMap::new();
        let mut points = |table: &Table, key| {
            read_all(&table.entries(key)?, |entry| read_points(entry, signals, &mut lies))
        };
        let mut row = Self {
            name: table.field().key.into(),
            from: table.need("from")?.attempt(|from| named(from, &SIGNAL))?.unwrap_or_default(),
            to: table.need("to")?.attempt(|to| read_end(to, signals))?.unwrap_or_default(),
            sections: sections(table, "sections")?,
            points: points(table, "points")?,
            approach: sections(table, "approach")?,
            flank: points(table, "flank")?,
            excludes: read_all(&table.items("excludes")?, |item| named(item, &ROUTE))?,
            ..Self::default()
        };
        if let Some(overlap) = table.maybe("overlap", |it| it.table(&["sections", "points"]))? {
            row.overlap = sections(&overlap, "sections")?;
            row.overlap_points = points(&overlap, "points")?;
        }
        row.check(table)?;
        Ok(row)
    }

    fn check(&self, table: &Table) -> Read<()> {
        if self.sections.is_empty() {
            let none = table.mistake("this route has no section");
            let cure = "list them under `sections`, in the order that a train meets them";
            table.refuse(&["sections"], none.cure(cure))?;
        }
        if let Some(pair) = self.sections.windows(2).find(|pair| pair[0] == pair[1]) {
            let twice = table.need("sections")?.mistake(format!("`{}` follows itself", pair[0]));
            table.refuse(&["sections"], twice.cure("name it once"))?;
        }
        if self.excludes.contains(&self.name) {
            let itself = table.need("excludes")?.mistake("a route cannot exclude itself");
            table.refuse(&["excludes"], itself.cure("remove its own name"))?;
        }
        Ok(())
    }

    pub fn all_points(&self) -> impl Iterator<Item = &(String, Lie)> {
        self.points.iter().chain(&self.flank).chain(&self.overlap_points)
    }

    /// Its sections, and then those of its overlap. Each has its stage of release: the overlap goes last.
    pub(super) fn stages(&self) -> impl Iterator<Item = (usize, &str)> {
        let all = self.sections.iter().chain(&self.overlap).enumerate();
        all.map(|(place, section)| (place.min(self.sections.len()), section.as_str()))
    }

    pub(super) fn describe(&self) -> Value {
        let lies = |points: &[(String, Lie)]| -> Value {
            points.iter().map(|(name, lie)| (name.as_str(), lie.word())).collect()
        };
        json!({
            "from": self.from,
            "to": self.to,
            "sections": self.sections,
            "points": lies(&self.points),
            "approach": self.approach,
            "overlap": {"sections": self.overlap, "points": lies(&self.overlap_points)},
            "flank": lies(&self.flank),
        })
    }
}

/// Whether the layout has such a track is checked when the layout has been read.
fn read_end(field: &Field, signals: &Signals) -> Read<String> {
    let end = field.text()?;
    match end.rsplit_once('.') {
        None => _ = signals.reference(field, &SIGNAL)?,
        Some((_, "west" | "east")) => {}
        Some(_) => {
            let neither = field.mistake("this is neither a signal nor the end of a track");
            return Err(neither.cure("name a signal, or write an end like `bay.west`"));
        }
    }
    Ok(end.into())
}

/// `lies` has the points that the route has named so far.
fn read_points(
    entry: &Field,
    signals: &Signals,
    lies: &mut BTreeMap<String, Lie>,
) -> Read<(String, Lie)> {
    signals.named_by_key(entry, &POINTS)?;
    let lie = entry.keyword(&Lie::WORDS)?;
    if entry.is_sound() && *lies.entry(entry.key.into()).or_insert(lie) != lie {
        let both = entry.mistake(format!("this route needs `{}` in both positions", entry.key));
        entry.report(both.cure("give one position in `points`, `flank` and `overlap`"))?;
    }
    Ok((entry.key.into(), lie))
}

/// What stands between a route and one rival.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rivalry {
    /// The last of the rival's own sections that the route needs.
    pub section: Option<usize>,
    pub overlap: bool,
    pub same_signal: bool,
    pub excluded: bool,
}

/// For each row, its rivals. An entry with nothing set is a rival for points alone.
pub(super) fn rivalries(rows: &[&Row]) -> Vec<BTreeMap<usize, Rivalry>> {
    let (mut in_section, mut at_points) =
        (BTreeMap::<_, Vec<_>>::new(), BTreeMap::<_, Vec<_>>::new());
    let mut at_signal = BTreeMap::<_, Vec<_>>::new();
    for (index, row) in rows.iter().enumerate() {
        for (stage, section) in row.stages() {
            in_section.entry(section).or_default().push((index, stage));
        }
        for (points, lie) in row.all_points() {
            at_points.entry(points).or_default().push((index, *lie));
        }
        at_signal.entry(&row.from).or_default().push(index);
    }
    let by_name: BTreeMap<_, _> = rows.iter().zip(0..).map(|(row, at)| (&row.name, at)).collect();
    let exclusions = rows.iter().zip(0..).flat_map(|(row, own)| {
        let others = row.excludes.iter().filter_map(|name| by_name.get(name));
        others.flat_map(move |&other| [(own, other), (other, own)])
    });
    let exclusions: BTreeSet<(usize, usize)> = exclusions.collect();

    let of_row = |(own, row): (usize, &&Row)| {
        let mut found = BTreeMap::<usize, Rivalry>::new();
        for (stage, section) in row.stages() {
            for &(other, its_stage) in &in_section[section] {
                let is_its_overlap = its_stage == rows[other].sections.len();
                let is_shared = stage == row.sections.len() && rows[other].from == row.to
                    || is_its_overlap && row.from == rows[other].to;
                if !is_shared {
                    let rivalry = found.entry(other).or_default();
                    rivalry.overlap |= is_its_overlap;
                    rivalry.section = rivalry.section.max((!is_its_overlap).then_some(its_stage));
                }
            }
        }
        for (points, lie) in row.all_points() {
            for (other, _) in at_points[points].iter().filter(|other| other.1 != *lie) {
                found.entry(*other).or_default();
            }
        }
        for &other in &at_signal[&row.from] {
            found.entry(other).or_default().same_signal = true;
        }
        for &(_, other) in exclusions.range((own, 0)..(own + 1, 0)) {
            found.entry(other).or_default().excluded = true;
        }
        found.remove(&own);
        found
    };
    rows.iter().enumerate().map(of_row).collect()
}

/// For each row, the rows that cannot be set together with it.
pub fn conflicts(rows: &[&Row]) -> Vec<Vec<usize>> {
    rivalries(rows).into_iter().map(|rivals| rivals.into_keys().collect()).collect()
}
