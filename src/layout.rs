//! `layout`: the railway that the simulator puts in place of the pins.
//!
//! Each track has its own positions, which grow from west to east. `graph` says how tracks connect.

pub mod circuit;
pub mod graph;
pub mod joins;
pub mod lineside;
pub mod rake;
mod standard_trains;
mod track;
pub mod train;

use std::collections::BTreeMap;

use circuit::{Circuit, Load};
use graph::Graph;
pub use joins::TrackEnd;
use joins::{Diamond, UsedEnds};
use lineside::{Cable, Post, Road, Signal, TrackCircuit, Turnout};
use rake::Rake;
pub use track::{Heading, Stretch, Tracks};

use crate::condition::Condition;
use crate::layout::train::Fleet;
use crate::logic::head::Head;
use crate::scheme::Scheme;
use crate::signal::InputId;
use crate::text::field::{Field, Read, Table, read_all};
use crate::units::{Acceleration, Length, Span, Speed};

pub const PEDAL_LENGTH: Length = Length(0.2);

#[derive(Debug, Default)]
pub struct Layout {
    pub tracks: Tracks,
    pub joins: Vec<[TrackEnd; 2]>,
    pub buffers: Vec<TrackEnd>,
    pub diamonds: Vec<Diamond>,
    pub track_circuits: Vec<TrackCircuit>,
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
    pub has_routes: bool,
    /// The highest speed and the weakest brake on the line, which give the braking distance.
    pub speed: Option<Speed>,
    pub deceleration: Option<Acceleration>,
    pub graph: Graph,
    is_plain: bool,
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

impl Layout {
    pub const KEYS: &[&str] = &[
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
        "joins",
        "buffers",
        "diamonds",
        "track_circuits",
        "speed",
        "deceleration",
    ];

    pub fn read(table: &Table, rig: &Scheme) -> Read<Self> {
        let mut layout = Self {
            tracks: Tracks::read(table)?,
            has_routes: !rig.routes.is_empty(),
            ..Self::default()
        };
        layout.pedals = read_all(&table.named("pedals")?, |pedal| layout.pedal(pedal, rig))?;
        let (tracks, mut ends) = (&layout.tracks, UsedEnds::default());
        layout.points = read_all(&table.named("points")?, |field| {
            Turnout::read(field, rig, tracks, &mut ends)
        })?;
        layout.joins = read_all(&table.items("joins")?, |field| ends.join(field, tracks))?;
        layout.buffers = read_all(&table.items("buffers")?, |field| ends.buffer(field, tracks))?;
        layout.diamonds = read_all(&table.named("diamonds")?, |field| {
            Diamond::read(field, tracks, &layout.points)
        })?;
        layout.signals =
            read_all(&table.named("signals")?, |field| Signal::read(field, rig, &layout.tracks))?;
        layout.cables =
            read_all(&table.named("cables")?, |field| Cable::read(field, rig, &layout.tracks))?;
        layout.track_circuits = layout.read_track_circuits(table, rig)?;
        layout.circuits = read_all(&table.named("circuits")?, |field| Circuit::read(field, rig))?;
        layout.loads = read_all(&table.named("loads")?, |field| Load::read(field, rig))?;
        let (tracks, circuits) = (&layout.tracks, &mut layout.circuits);
        layout.roads =
            read_all(&table.named("roads")?, |field| Road::read(field, rig, tracks, circuits))?;
        layout.posts =
            read_all(&table.named("posts")?, |field| Post::read(field, rig, tracks, circuits))?;
        read_all(&table.named("trains")?, |train| layout.fleet.define(train))?;
        layout.rake = table.maybe("rake", |field| Rake::read(field, rig, &layout.fleet))?;
        if let (Some(rake), None) = (table.get("rake"), &layout.rake) {
            rake.pass_over();
        }
        layout.speed = table.maybe("speed", Field::positive)?;
        layout.deceleration = table.maybe("deceleration", Field::positive)?;
        layout.graph = Graph::new(&layout, rig);
        let is_in_line = |points: &Turnout| {
            points.branch_end().position(&layout.tracks) == points.at
                && points.branch_side != points.facing
        };
        layout.is_plain = layout.points.iter().all(is_in_line)
            && layout.joins.is_empty()
            && layout.buffers.is_empty()
            && layout.diamonds.is_empty()
            && layout.track_circuits.is_empty();
        Ok(layout)
    }

    /// All its tracks lie along one axis, and it has no joins, buffers, diamonds or track circuits.
    pub fn is_plain(&self) -> bool {
        self.is_plain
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

    pub fn points_named(&self, field: &Field) -> Read<usize> {
        field.among("points in the layout", self.points.iter().map(|points| points.name.as_str()))
    }

    fn read_track_circuits(&self, table: &Table, rig: &Scheme) -> Read<Vec<TrackCircuit>> {
        let pedals = self.pedals.iter().map(|pedal| (pedal.input, "a pedal"));
        let cables = self.cables.iter().map(|cable| (cable.presence, "a cable"));
        let detectors =
            self.points.iter().flat_map(|it| it.detectors).map(|it| (it, "a set of points"));
        let taken: BTreeMap<_, _> = pedals.chain(cables).chain(detectors).collect();
        let are_sound = table.are_sound(&["pedals", "cables", "points"]);
        read_all(&table.named("track_circuits")?, |field| {
            let circuit = TrackCircuit::read(field, rig, &self.tracks)?;
            if let Some(other) = taken.get(&circuit.input).filter(|_| are_sound && field.is_sound())
            {
                let twice = field.origin.mistake(format!("{other} already works this input"));
                field.report(twice.cure("give the track circuit an input of its own"))?;
            }
            Ok(circuit)
        })
    }

    fn pedal(&self, field: &Field, rig: &Scheme) -> Read<Pedal> {
        let table = field.table(&["at", "track", "length", "bounce", "wiring"])?;
        let track = self.tracks.of(&table)?;
        let Length(length) = table.or("length", PEDAL_LENGTH, Field::positive)?;
        let from = self.tracks.position(&table, table.need("at")?, length)?;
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
