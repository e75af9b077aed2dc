//! `layout.tracks`, and places on them.

use std::ops::Deref;

use crate::text::field::{Field, Read, Table, read_all};
use crate::units::Length;

/// In the order of the file.
#[derive(Debug, Default)]
pub struct Tracks(Vec<Track>);

#[derive(Debug)]
pub struct Track {
    pub name: String,
    pub from: f64,
    pub to: f64,
}

/// A piece of one track.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub track: usize,
    pub from: f64,
    pub to: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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

    pub fn word(self) -> &'static str {
        Self::WORDS[self as usize].0
    }
}

impl Deref for Tracks {
    type Target = [Track];

    fn deref(&self) -> &[Track] {
        &self.0
    }
}

impl Tracks {
    pub fn read(layout: &Table) -> Read<Self> {
        let tracks = read_all(&layout.entries("tracks")?, Track::read)?;
        if tracks.is_empty() && !layout.are_sound(&["tracks"]) {
            layout.field().excuse("tracks");
        }
        Ok(Self(tracks))
    }

    /// The table's `track`, or else the first.
    pub fn of(&self, table: &Table) -> Read<usize> {
        match table.get("track") {
            Some(field) => self.named(field),
            None if self.0.is_empty() => {
                let none = table
                    .mistake("there is no track for this")
                    .cure("add `tracks: {main: {from: 0m, to: 1km}}` to the layout");
                Err(table.field().lacking("tracks", none))
            }
            None => Ok(0),
        }
    }

    pub fn named(&self, field: &Field) -> Read<usize> {
        field.among("track", self.0.iter().map(|track| track.name.as_str()))
    }

    /// A position that must lie on the table's track, with `length` of track still to the east.
    pub fn position(&self, table: &Table, field: &Field, length: f64) -> Read<f64> {
        let (Length(at), Track { name, from, to }) = (field.quantity()?, &self.0[self.of(table)?]);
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
        let (from, to) = (end("from", self.0[track].from)?, end("to", self.0[track].to)?);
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
