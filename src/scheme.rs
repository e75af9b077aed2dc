//! The signalling scheme of a rig: its signals, its wiring, its blocks and their order.

pub mod command;
mod cut;
mod loops;
pub mod order;
mod read;
mod words;

use std::collections::BTreeMap;
use std::ops::Deref;

use crate::backend::Endpoint;
use crate::backend::interface::Wire;
use crate::condition::Condition;
use crate::logic::ports::Outline;
use crate::logic::{Block, Specs};
use crate::signal::{InputId, SignalId, Signals};
use crate::wiring::board::{Board, BoardSignals};
use crate::wiring::{Heartbeat, Input, Trials};

/// It lends out the fields of its `Specs`, such as `sections`.
#[derive(Debug)]
pub struct Scheme {
    pub heartbeat: Option<Heartbeat>,
    pub trials: Trials,
    pub signals: Signals,
    pub inputs: Vec<Input>,
    pub board: Option<Board>,
    pub board_signals: Option<BoardSignals>,
    /// Empty, except in a part that the verifier has cut out.
    pub outside: Vec<SignalId>,
    pub stages: Vec<Stage>,
    specs: Specs,
    /// By the noun of their kind.
    outlines: BTreeMap<&'static str, Vec<Outline>>,
    pedals: Vec<InputId>,
}

/// Blocks that are evaluated together: a loop, or a single block.
#[derive(Debug)]
pub struct Stage {
    /// The coils come first.
    pub blocks: Vec<Block>,
    pub is_loop: bool,
}

impl Deref for Scheme {
    type Target = Specs;

    fn deref(&self) -> &Specs {
        &self.specs
    }
}

impl Scheme {
    /// For a test that plants a bug. It may take away what a block reads, but add nothing.
    #[cfg(test)]
    pub fn specs_mut(&mut self) -> &mut Specs {
        &mut self.specs
    }

    pub fn outline(&self, block: Block) -> &Outline {
        &self.outlines[block.about().family.noun][block.index()]
    }

    /// In the order of the list of kinds.
    pub fn outlines(&self) -> impl Iterator<Item = &Outline> {
        self.all().into_iter().map(|block| self.outline(block))
    }

    /// In the order of evaluation.
    pub fn blocks(&self) -> impl Iterator<Item = Block> {
        self.stages.iter().flat_map(|stage| stage.blocks.iter().copied())
    }

    pub fn conditions(&self, block: Block) -> impl Iterator<Item = &Condition> {
        self.outline(block).conditions.iter().map(|port| &port.of)
    }

    pub fn block_name(&self, block: Block) -> &str {
        &self.outline(block).name
    }

    pub fn stage_names(&self, stage: &Stage) -> String {
        if let Some(&route) = stage.blocks.iter().find(|block| matches!(block, Block::Route(_))) {
            return format!("the route {} and all that it is locked with", self.block_name(route));
        }
        stage.blocks.iter().map(|&block| self.block_name(block)).collect::<Vec<_>>().join(", ")
    }

    /// The sets of inputs whose edges must stay in order with each other.
    pub fn contact_groups(&self) -> Vec<Vec<InputId>> {
        let groups = self.outlines().flat_map(|outline| &outline.groups);
        groups.map(|group| group.iter().flatten().copied().collect()).collect()
    }

    /// The inputs that wheels work, some perhaps more than once.
    pub fn pedals(&self) -> impl Iterator<Item = InputId> {
        self.pedals.iter().copied()
    }

    /// The sections of both kinds, each with its name.
    pub fn section_states(&self) -> impl Iterator<Item = (&str, [(&'static str, SignalId); 4])> {
        let counted = self.sections.iter().map(|section| (section.name.as_str(), section.states()));
        counted.chain(self.circuits.iter().map(|section| (section.name.as_str(), section.states())))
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

    /// The wire levels of a bench on which nothing is active.
    pub fn resting_levels(&self) -> Vec<bool> {
        self.inputs.iter().map(|input| input.level(false)).collect()
    }
}
