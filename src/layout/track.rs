//! `layout.tracks`, and places on them.

use std::collections::HashMap;
use std::ops::Deref;

use crate::text::field::{Field, Read, Table, read_all};
use crate::units::Length;

/// In the order of the file.
#[derive(Debug, Default)]
pub struct Tracks {
    list: Vec<Track>,
    by_name: HashMap<String, usize>,
}

#[derive(Debug)]
pub struct Track {
    pub name: String,
    pub from: f64,
    pub to: f64,
}

/// A piece of one track.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stretch {
    pub track: usize,
    pub from: f64,
    pub to: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Heading {
    East,
    West,
}

impl Heading {
    pub const WORDS: [(&str, Self); 2] = [("east", Self::East), ("west", Self::West)];

    pub fn of(sign: f64) -> Self {
        if sign > 0.0 { Self::East } else { Self::West }
    }

    pub fn sign(self) -> f64 {
        if self == Self::East { 1.0 } else { -1.0 }
    }

    pub fn opposite(self) -> Self {
        Self::of(-self.sign())
    }

    pub fn word(self) -> &'static str {
        Self::WORDS[self as usize].0
    }
}

impl Deref for Tracks {
    type Target = [Track];

    fn deref(&self) -> &[Track] {
        &self.list
    }
}

impl Tracks {
    pub fn read(layout: &Table) -> Read<Self> {
        let tracks = read_all(&layout.entries("tracks")?, Track::read)?;
        if tracks.is_empty() && !layout.are_sound(&["tracks"]) {
            layout.field().excuse("tracks");
        }
        let by_name = tracks.iter().map(|track| track.name.clone()).zip(0..).collect();
        Ok(Self { list: tracks, by_name })
    }

    /// The table's `track`, or else the first.
    pub fn of(&self, table: &Table) -> Read<usize> {
        match table.get("track") {
            Some(field) => self.named(field),
            None if self.list.is_empty() => {
                let none = table
                    .mistake("there is no track for this")
                    .cure("add `tracks: {main: {from: 0m, to: 1km}}` to the layout");
                Err(table.field().lacking("tracks", none))
            }
            None => Ok(0),
        }
    }

    pub fn named(&self, field: &Field) -> Read<usize> {
        self.called(field, field.text()?)
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    /// The track `name`, which is all or part of the text of `field`.
    pub fn called(&self, field: &Field, name: &str) -> Read<usize> {
        self.find(name).map(Ok).unwrap_or_else(|| {
            let unknown = field.unknown("track", name, || {
                let names = self.iter().map(|track| track.name.as_str());
                field.mistake(format!("unknown track `{name}`")).suggest(name, names)
            });
            field.stand_in_if_any(unknown, (!self.is_empty()).then_some(0))
        })
    }

    /// What lies between two positions of one track, or of every track that has such positions.
    pub fn across(
        &self,
        track: Option<usize>,
        from: f64,
        to: f64,
    ) -> impl Iterator<Item = Stretch> {
        let tracks = track.map_or(0..self.len(), |track| track..track + 1);
        let within = move |track: usize| Stretch {
            track,
            from: from.max(self[track].from),
            to: to.min(self[track].to),
        };
        tracks.map(within).filter(|stretch| stretch.from < stretch.to)
    }

    /// A position that must lie on the table's track, with `length` of track still to the east.
    pub fn position(&self, table: &Table, field: &Field, length: f64) -> Read<f64> {
        let (Length(at), Track { name, from, to }) =
            (field.quantity()?, &self.list[self.of(table)?]);
        if (at >= *from && at + length <= *to) || !table.are_sound(&["track"]) {
            return Ok(at);
        }
        let extent = format!("`{name}` runs from {} to {}", Length(*from), Length(*to));
        field.stand_in(field.mistake("this lies off its track").cure(extent), at)
    }

    /// The table's `track`, `from` and `to`. Without the last two, the whole track.
    pub fn stretch(&self, table: &Table) -> Read<Stretch> {
        let track = self.of(table)?;
        let end = |key, whole| table.or(key, whole, |field| self.position(table, field, 0.0));
        let (from, to) = (end("from", self.list[track].from)?, end("to", self.list[track].to)?);
        if from >= to {
            let reversed =
                table.mistake("`to` is not beyond `from`").cure("give the west end first");
            table.refuse(&["track", "from", "to"], reversed)?;
        }
        Ok(Stretch { track, from, to })
    }
}

impl Track {
    fn read(field: &Field) -> Read<Self> {
        let table = field.table(&["from", "to"])?;
        let (Length(from), Length(to)) =
            (table.need("from")?.quantity()?, table.need("to")?.quantity()?);
        if from >= to {
            let reversed =
                field.mistake("`to` is not beyond `from`").cure("give the west end first");
            table.refuse(&["from", "to"], reversed)?;
        }
        // A track with a mistake is endless, so that nothing is reported as lying off it.
        let is_sound = from < to && table.are_sound(&["from", "to"]);
        let (from, to) = if is_sound { (from, to) } else { (f64::NEG_INFINITY, f64::INFINITY) };
        Ok(Self { name: field.key.into(), from, to })
    }
}
