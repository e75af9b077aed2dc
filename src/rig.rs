//! A rig file, read and checked: after this, nothing about it can be wrong.

pub mod command;
pub mod counter;
pub mod crossing;
pub mod direction;
pub mod integrity;
mod loops;
pub mod order;
pub mod points;
pub mod relay;
pub mod station;
#[cfg(test)]
pub mod tests;

use std::path::Path;

use crate::layout::circuit::Circuit;
use crate::text::yaml;

use crate::backend::Endpoint;
use crate::backend::interface::Wire;
use crate::layout::Layout;
use crate::signal::{Family, INPUT, InputId, Signal, SignalId, Signals};
use crate::text::field::{Field, Read, Table};
use crate::text::source::{BadInput, Source};
use crate::wiring::board::{BOARD, Board, BoardSignals};
use crate::wiring::{Heartbeat, Input, OUTPUT, Output, Trials, WiringReader};
use counter::{HEAD, Head, SECTION, Section};
use crossing::{CROSSING, Crossing};
use direction::{DIRECTION, Direction};
use integrity::{RECEIVER, Receiver, TAIL, Tail};
pub use order::Block;
use order::Stage;
use points::{POINTS, Points};
use relay::{NEVER, Never, RELAY, Relay};
use station::{STATION, Station};

const VERSION: u32 = 1;

/// Within each kind, blocks are sorted by name.
#[derive(Debug)]
pub struct Rig {
    pub source: Source,
    pub name: String,
    pub heartbeat: Option<Heartbeat>,
    pub trials: Trials,
    pub signals: Signals,
    pub inputs: Vec<Input>,
    pub outputs: Vec<Output>,
    pub relays: Vec<Relay>,
    pub never: Vec<Never>,
    pub heads: Vec<Head>,
    pub sections: Vec<Section>,
    pub points: Vec<Points>,
    pub directions: Vec<Direction>,
    pub crossings: Vec<Crossing>,
    pub tails: Vec<Tail>,
    pub receivers: Vec<Receiver>,
    pub stations: Vec<Station>,
    pub board: Option<Board>,
    pub board_signals: Option<BoardSignals>,
    /// Empty, except in a part that the verifier has cut out.
    pub outside: Vec<SignalId>,
    pub stages: Vec<Stage>,
    pub layout: Layout,
}

/// The blocks that hold names, in the order that their signals are listed: causes first.
const NAMED: [(&str, &Family); 12] = [
    ("inputs", &INPUT),
    ("heads", &HEAD),
    ("sections", &SECTION),
    ("points", &POINTS),
    ("directions", &DIRECTION),
    ("crossings", &CROSSING),
    ("tails", &TAIL),
    ("receivers", &RECEIVER),
    ("stations", &STATION),
    ("relays", &RELAY),
    ("outputs", &OUTPUT),
    ("never", &NEVER),
];

/// Every name in the file, and the one-pedal heads that sections imply.
fn declare(file: &Table) -> Read<(Signals, Vec<Head>)> {
    let (mut signals, mut implied_heads) = (Signals::default(), Vec::new());
    for (key, kind) in NAMED {
        for field in &file.named(key)? {
            signals.declare(field, kind)?;
            match key {
                "crossings" => crossing::declare_approaches(field, &mut signals)?,
                "stations" => station::declare_cables(field, &mut signals)?,
                _ => {}
            }
        }
        if key == "inputs" {
            file.each("outputs", |output| crate::wiring::declare_feedback(output, &mut signals))?;
        }
        if key == "heads" {
            implied_heads = counter::implied_heads(&file.named("sections")?, &mut signals)?;
        }
    }
    if let Some(user) = file.get("board").or(file.get("receivers")) {
        signals.declare_as("board", &user.origin, &BOARD)?;
    }
    Ok((signals, implied_heads))
}

impl Rig {
    pub fn load(path: &Path) -> Result<Self, BadInput> {
        Self::parse(&Source::read(path)?)
    }

    pub fn parse(source: &Source) -> Result<Self, BadInput> {
        let rig =
            yaml::parse(&source.text).and_then(|tree| Self::read(&Field::root(&tree), source, &[]));
        rig.map_err(|mistake| source.error(&mistake))
    }

    /// `outside` are signals that no block of the file shows: in a part of a rig, those of the rest.
    pub fn read(root: &Field, source: &Source, outside: &[&Signal]) -> Read<Self> {
        root.version(VERSION)?;
        let keys = [
            &["version", "name", "gpio", "board", "heartbeat", "trials", "layout"],
            &NAMED.map(|named| named.0)[..],
        ]
        .concat();
        if let Some(steps) = root.entries()?.iter().find(|field| field.key == "steps") {
            return Err(steps
                .origin
                .mistake("this is a trial, not a rig")
                .cure("run it with `treadle trial`"));
        }
        let file = root.table(&keys)?;
        let name = file.need("name")?.text()?.into();

        let (mut signals, implied_heads) = declare(&file)?;
        let outside = outside
            .iter()
            .map(|signal| signals.add_one(signal.name.clone(), signal.sense))
            .collect();
        let mut wiring = WiringReader::new(file.get("gpio"))?;
        let mut inputs = file.each("inputs", |field| wiring.input(field))?;
        inputs.extend(file.each("outputs", |field| wiring.feedback(field))?.into_iter().flatten());
        let mut heads = file.each("heads", |field| Head::read(field, &signals))?;
        heads.extend(implied_heads);
        for head in &mut heads {
            let limits = head.pedals().map(|pedal| inputs[pedal.index()].longest_bounce());
            head.longest_bounce = limits.max().unwrap_or_default();
        }
        let mut rig = Self {
            source: source.clone(),
            name,
            heartbeat: file.maybe("heartbeat", |field| wiring.heartbeat(field))?,
            trials: Trials::read(file.get("trials"))?,
            sections: file.each("sections", |field| Section::read(field, &signals, &heads))?,
            heads,
            points: file.each("points", |field| Points::read(field, &signals))?,
            directions: file
                .each("directions", |field| Direction::read(field, &signals, &inputs))?,
            crossings: file.each("crossings", |field| Crossing::read(field, &signals, &inputs))?,
            tails: file.each("tails", |field| Tail::read(field, &signals))?,
            receivers: file.each("receivers", |field| Receiver::read(field, &signals))?,
            stations: file.each("stations", |field| Station::read(field, &signals))?,
            board_signals: signals.is("board", &BOARD).then(|| {
                let [online, tone, sending] = signals.of("board", &BOARD);
                BoardSignals { online, tone, sending }
            }),
            board: file.maybe("board", |field| Board::read(field, &signals))?,
            relays: file.each("relays", |field| Relay::read(field, &signals))?,
            outputs: file.each("outputs", |field| wiring.output(field, &signals))?,
            never: file.each("never", |field| Never::read(field, &signals))?,
            outside,
            stages: Vec::new(),
            layout: Layout::default(),
            inputs,
            signals,
        };
        counter::check_commutator(&rig)?;
        rig.stages = order::stages(&rig);
        loops::check(&rig)?;
        if let Some(layout) = file.get("layout") {
            rig.layout = Layout::read(layout, &rig)?;
        }
        rig.layout.circuits.extend(rig.outputs.iter().filter_map(Circuit::of_feedback));
        Ok(rig)
    }

    /// The section that is tied to the commutator.
    pub fn commutator(&self) -> Option<usize> {
        self.sections.iter().position(|section| section.commutator)
    }

    pub fn input(&self, id: InputId) -> &Input {
        &self.inputs[id.index()]
    }

    pub fn wires(&self) -> Vec<Wire<'_, Endpoint>> {
        crate::wiring::wires(&self.inputs, &self.outputs, self.heartbeat.as_ref())
    }

    pub fn input_ids(&self) -> impl Iterator<Item = InputId> + use<> {
        (0..self.inputs.len() as u32).map(InputId)
    }

    pub fn as_input(&self, signal: SignalId) -> Option<InputId> {
        (signal.index() < self.inputs.len()).then_some(InputId(signal.0))
    }

    /// The inputs that wheels work, some perhaps more than once.
    pub fn pedals(&self) -> impl Iterator<Item = InputId> {
        let approaches = self.crossings.iter().flat_map(|crossing| &crossing.approaches);
        self.heads
            .iter()
            .flat_map(Head::pedals)
            .chain(approaches.flat_map(crossing::Approach::contacts))
    }

    /// The wire levels of a bench on which nothing is active.
    pub fn resting_levels(&self) -> Vec<bool> {
        self.inputs.iter().map(|input| input.level(false)).collect()
    }
}
