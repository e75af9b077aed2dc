//! A rig file, read and checked: after this, nothing about it can be wrong.

pub mod action;
pub mod advice;
pub mod condition;
pub mod counter;
pub mod field;
pub mod layout;
mod loops;
pub mod order;
pub mod pin;
pub mod relay;
pub mod signal;
pub mod source;
mod standard_trains;
#[cfg(test)]
pub mod tests;
pub mod train;
pub mod wiring;
pub mod yaml;

use std::path::Path;

pub use condition::Condition;
use counter::{HEAD, Head, SECTION, Section};
use field::{Field, Read};
use layout::Layout;
pub use order::Block;
use order::Stage;
use pin::Uapi;
use relay::{NEVER, Never, RELAY, Relay};
pub use signal::{InputId, SignalId};
use signal::{Kind, Signals};
pub use source::{BadInput, Source};
use wiring::{INPUT, Input, OUTPUT, Output, WiringReader};

const VERSION: u32 = 1;

/// Within each kind, blocks are sorted by name.
#[derive(Debug)]
pub struct Rig {
    pub source: Source,
    pub name: String,
    pub uapi: Uapi,
    pub signals: Signals,
    pub inputs: Vec<Input>,
    pub outputs: Vec<Output>,
    pub relays: Vec<Relay>,
    pub never: Vec<Never>,
    pub heads: Vec<Head>,
    pub sections: Vec<Section>,
    pub stages: Vec<Stage>,
    pub layout: Layout,
}

/// The blocks that hold names, in the order that their signals are listed: causes first.
const NAMED: [(&str, &Kind); 6] = [
    ("inputs", &INPUT),
    ("heads", &HEAD),
    ("sections", &SECTION),
    ("relays", &RELAY),
    ("outputs", &OUTPUT),
    ("never", &NEVER),
];

impl Rig {
    pub fn load(path: &Path) -> Result<Self, BadInput> {
        Self::parse(&Source::read(path)?)
    }

    pub fn parse(source: &Source) -> Result<Self, BadInput> {
        let rig =
            yaml::parse(&source.text).and_then(|tree| Self::read(&Field::root(&tree), source));
        rig.map_err(|mistake| source.error(&mistake))
    }

    fn read(root: &Field, source: &Source) -> Read<Self> {
        root.version(VERSION)?;
        let keys =
            [&["version", "name", "gpio", "layout"], &NAMED.map(|named| named.0)[..]].concat();
        let file = root.table(&keys)?;
        let name = file.need("name")?.text()?.into();

        let mut signals = Signals::default();
        let mut implied_heads = Vec::new();
        for (key, kind) in NAMED {
            file.named(key)?.iter().try_for_each(|field| signals.declare(field, kind))?;
            if key == "heads" {
                implied_heads = counter::implied_heads(&file.named("sections")?, &mut signals)?;
            }
        }

        let mut wiring = WiringReader::new(file.get("gpio"))?;
        let inputs = file.each("inputs", |field| wiring.input(field))?;
        let mut heads = file.each("heads", |field| Head::read(field, &signals))?;
        heads.extend(implied_heads);
        let mut rig = Self {
            source: source.clone(),
            name,
            uapi: wiring.uapi,
            inputs,
            sections: file.each("sections", |field| Section::read(field, &signals, &heads))?,
            heads,
            relays: file.each("relays", |field| Relay::read(field, &signals))?,
            outputs: file.each("outputs", |field| wiring.output(field, &signals))?,
            never: file.each("never", |field| Never::read(field, &signals))?,
            stages: Vec::new(),
            layout: Layout::default(),
            signals,
        };
        rig.stages = order::stages(&rig);
        loops::check(&rig)?;
        if let Some(layout) = file.get("layout") {
            rig.layout = Layout::read(layout, &rig)?;
        }
        Ok(rig)
    }

    pub fn input(&self, id: InputId) -> &Input {
        &self.inputs[id.index()]
    }

    pub fn input_ids(&self) -> impl Iterator<Item = InputId> + use<> {
        (0..self.inputs.len() as u32).map(InputId)
    }

    pub fn as_input(&self, signal: SignalId) -> Option<InputId> {
        (signal.index() < self.inputs.len()).then_some(InputId(signal.0))
    }

    /// The inputs that wheels work, some perhaps more than once.
    pub fn pedals(&self) -> impl Iterator<Item = InputId> {
        self.heads.iter().flat_map(Head::pedals)
    }

    /// The wire levels of a bench on which nothing is active.
    pub fn resting_levels(&self) -> Vec<bool> {
        self.inputs.iter().map(|input| input.level(false)).collect()
    }
}
