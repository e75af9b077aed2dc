//! `layout`: the railway that the simulator puts in place of the pins.
//!
//! All tracks lie along one axis, and positions grow from west to east.

pub mod circuit;
pub mod lineside;
pub mod rake;
mod standard_trains;
pub mod train;

use circuit::{Circuit, Load};
use lineside::{Cable, Post, Road, Signal, Turnout};
use rake::Rake;

use crate::action::Entry;
use crate::condition::Condition;
use crate::layout::train::Fleet;
use crate::logic::head::Head;
use crate::scheme::Scheme;
use crate::signal::InputId;
use crate::text::field::{Field, Read, Table, read_all};
use crate::units::{Length, Span};

pub const PEDAL_LENGTH: Length = Length(0.2);

#[derive(Debug, Default)]
pub struct Layout {
    pub tracks: Vec<Track>,
    pub pedals: Vec<Pedal>,
    pub points: Vec<Turnout>,
    pub signals: Vec<Signal>,
    pub cables: Vec<Cable>,
    pub roads: Vec<Road>,
    pub posts: Vec<Post>,
    pub circuits: Vec<Circuit>,
    pub loads: Vec<Load>,
    pub rake: Option<Rake>,
    pub fleet: Fleet,
    pub timetable: Vec<Entry>,
}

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PedalWiring {
    /// A contact to ground. A short across the cable looks like a closed contact.
    Plain,
    /// Fed from the pedal's end (claims 2 and 3), so that a short reads as a break does.
    Fed,
}

#[derive(Debug)]
pub struct Pedal {
    pub input: InputId,
    pub stretch: Stretch,
    pub bounce: Span,
    pub wiring: PedalWiring,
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

impl Layout {
    pub fn read(field: &Field, rig: &Scheme) -> Read<Self> {
        let table = field.table(&[
            "tracks",
            "pedals",
            "points",
            "signals",
            "cables",
            "roads",
            "posts",
            "circuits",
            "loads",
            "rake",
            "trains",
            "timetable",
        ])?;
        let mut layout = Self::default();
        layout.tracks = read_all(&table.entries("tracks")?, Track::read)?;
        if layout.tracks.is_empty() && !table.are_sound(&["tracks"]) {
            field.excuse("tracks");
        }
        layout.pedals = read_all(&table.named("pedals")?, |pedal| layout.pedal(pedal, rig))?;
        layout.points =
            read_all(&table.named("points")?, |field| Turnout::read(field, rig, &layout))?;
        layout.signals =
            read_all(&table.named("signals")?, |field| Signal::read(field, rig, &layout))?;
        layout.cables =
            read_all(&table.named("cables")?, |field| Cable::read(field, rig, &layout))?;
        layout.circuits = read_all(&table.named("circuits")?, |field| Circuit::read(field, rig))?;
        layout.loads = read_all(&table.named("loads")?, |field| Load::read(field, rig))?;
        read_all(&table.named("roads")?, |field| Road::add(field, rig, &mut layout))?;
        read_all(&table.named("posts")?, |field| Post::add(field, rig, &mut layout))?;
        read_all(&table.named("trains")?, |train| layout.fleet.define(train))?;
        layout.rake = table.maybe("rake", |field| Rake::read(field, rig, &layout))?;
        if let (Some(rake), None) = (table.get("rake"), &layout.rake) {
            rake.pass_over();
        }
        layout.timetable =
            read_all(&table.items("timetable")?, |entry| Entry::read(entry, rig, &layout))?;
        Ok(layout)
    }

    /// Every condition that something in the layout obeys, but for those of the circuits.
    pub fn obeyed(&self) -> impl Iterator<Item = &Condition> {
        let vehicles = self.rake.iter().flat_map(|rake| &rake.vehicles);
        (self.signals.iter().map(|signal| &signal.proceed))
            .chain(self.roads.iter().map(|road| &road.open))
            .chain(self.cables.iter().map(|cable| &cable.run))
            .chain(self.loads.iter().map(|load| &load.permissive))
            .chain(self.points.iter().flat_map(|points| &points.drives))
            .chain(vehicles.flat_map(|vehicle| [&vehicle.holding, &vehicle.oscillator]))
    }

    /// The table's `track`, or else the first.
    pub fn track(&self, table: &Table) -> Read<usize> {
        match table.get("track") {
            Some(field) => self.track_named(field),
            None if self.tracks.is_empty() => {
                let none = table
                    .mistake("there is no track for this")
                    .cure("add `tracks: {main: {from: 0m, to: 1km}}` to the layout");
                Err(table.lacking("tracks", none))
            }
            None => Ok(0),
        }
    }

    pub fn track_named(&self, field: &Field) -> Read<usize> {
        field.among("track", self.tracks.iter().map(|track| track.name.as_str()))
    }

    pub fn points_named(&self, field: &Field) -> Read<usize> {
        field.among("points in the layout", self.points.iter().map(|points| points.name.as_str()))
    }

    /// A position that must lie on the table's track, with `length` of track still to the east.
    pub fn position(&self, table: &Table, field: &Field, length: f64) -> Read<f64> {
        let (Length(at), Track { name, from, to }) =
            (field.quantity()?, &self.tracks[self.track(table)?]);
        if (at >= *from && at + length <= *to) || !table.are_sound(&["track"]) {
            return Ok(at);
        }
        let extent = format!("`{name}` runs from {} to {}", Length(*from), Length(*to));
        field.stand_in(field.mistake("this lies off its track").cure(extent), at)
    }

    /// The table's `track`, `from` and `to`. Without the last two, the whole track.
    fn stretch(&self, table: &Table) -> Read<Stretch> {
        let track = self.track(table)?;
        let end = |key, whole| table.or(key, whole, |field| self.position(table, field, 0.0));
        let (from, to) = (end("from", self.tracks[track].from)?, end("to", self.tracks[track].to)?);
        if from >= to {
            let reversed =
                table.mistake("`to` is not beyond `from`").cure("give the west end first");
            table.refuse(&["track", "from", "to"], reversed)?;
        }
        Ok(Stretch { track, from, to })
    }

    fn pedal(&self, field: &Field, rig: &Scheme) -> Read<Pedal> {
        let table = field.table(&["at", "track", "length", "bounce", "wiring"])?;
        let track = self.track(&table)?;
        let Length(length) = table.or("length", PEDAL_LENGTH, Field::positive)?;
        let from = self.position(&table, table.need("at")?, length)?;
        let wirings = [("plain", PedalWiring::Plain), ("fed", PedalWiring::Fed)];
        Ok(Pedal {
            input: rig.signals.input_named_by_key(field)?,
            stretch: Stretch { track, from, to: from + length },
            bounce: table.or("bounce", Span::ZERO, Field::quantity)?,
            wiring: table.or("wiring", PedalWiring::Plain, |wiring| wiring.keyword(&wirings))?,
        })
    }

    /// From the first of a head's pedals to the last, if all are laid.
    pub fn stretch_of(&self, head: &Head) -> Option<Stretch> {
        head.pedals().try_fold(self.pedal_of(head.first)?.stretch, |all, pedal| {
            let own = self.pedal_of(pedal)?.stretch;
            Some(Stretch { from: all.from.min(own.from), to: all.to.max(own.to), ..all })
        })
    }

    pub fn pedal_of(&self, input: InputId) -> Option<&Pedal> {
        // Pedals and inputs are both sorted by name.
        let index = self.pedals.binary_search_by_key(&input, |pedal| pedal.input);
        index.ok().map(|index| &self.pedals[index])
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
