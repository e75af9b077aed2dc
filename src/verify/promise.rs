//! What is to be proved.

use crate::engine;
use crate::logic::Block;
use crate::rig::Rig;
use crate::scheme::Stage;
use crate::scheme::order::in_order;

/// A `usize` is an index among the whole rig's blocks of that kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Promise {
    Section(usize),
    Points(usize),

    /// A crossing, and one of its approaches.
    Approach(usize, usize),
    /// One that the block's kind declares, together with its judge.
    Block(Block),
    /// A stage.
    Settles(usize),
    Never(usize),
    /// These two are about a whole station.
    Trains,
    Routes,
}

/// How a promise has been broken.
#[derive(Clone, Debug)]
pub struct Breach {
    pub words: String,
    /// What a trial would expect. If there is nothing, the rig goes to the safe state, which fails it too.
    pub expected: Option<String>,
}

impl Promise {
    pub fn all(rig: &Rig) -> Vec<Self> {
        let of_block = |block| match block {
            Block::Section(index) => vec![Self::Section(index)],
            Block::Points(index) => vec![Self::Points(index)],
            Block::Crossing(index) => (0..rig.crossings[index].approaches.len())
                .map(|own| Self::Approach(index, own))
                .collect(),
            _ => rig.spec(block).promise().map(|_| Self::Block(block)).into_iter().collect(),
        };
        let loops =
            (0..rig.stages.len()).filter(|&stage| has_a_loop_of_its_own(rig, &rig.stages[stage]));
        let station = [Self::Trains, Self::Routes].into_iter().filter(|_| !rig.routes.is_empty());
        (rig.all().into_iter().flat_map(of_block))
            .chain(loops.map(Self::Settles))
            .chain((0..rig.never.len()).map(Self::Never))
            .chain(station)
            .collect()
    }

    pub fn blocks(self, rig: &Rig) -> Vec<Block> {
        match self {
            Self::Section(index) => vec![Block::Section(index)],
            Self::Points(index) => vec![Block::Points(index)],

            Self::Approach(crossing, _) => vec![Block::Crossing(crossing)],
            Self::Block(block) => vec![block],
            Self::Settles(stage) => rig.stages[stage].blocks.clone(),
            Self::Never(index) => vec![Block::Never(index)],
            Self::Trains | Self::Routes => (0..rig.routes.len()).map(Block::Route).collect(),
        }
    }

    pub fn subject(self, rig: &Rig) -> String {
        match self {
            Self::Approach(crossing, own) => rig.crossings[crossing].approaches[own].name.clone(),
            Self::Settles(stage) => {
                format!("the loop through {}", rig.stage_names(&rig.stages[stage]))
            }
            Self::Trains => "trains".into(),
            Self::Routes => "routes".into(),
            _ => rig.block_name(self.blocks(rig)[0]).into(),
        }
    }

    pub fn words(self, rig: &Rig) -> &'static str {
        match self {
            Self::Section(_) if !rig.routes.is_empty() => {
                "never clear with a wheel inside, nor after a reset without its sweeps; with \
                 --faults 0, never at caution with a wheel inside"
            }
            Self::Section(_) => {
                "never clear with a wheel inside, nor after a reset without its sweeps"
            }
            Self::Points(_) => {
                "no new throw under lock, never both drives, and no position that is not detected"
            }

            Self::Approach(..) => {
                "a timed train is warned of until it has passed, unless the release key is used"
            }
            Self::Block(block) => rig.spec(block).promise().unwrap_or_default(),
            Self::Settles(_) => "always settles",
            Self::Never(_) => "never holds",
            Self::Trains => {
                "no two meet, no points move under or ahead of one, none runs through points set \
                 against it, and no signal shows proceed for a path that is not clear and held"
            }
            Self::Routes => "each can be set, cleared and released",
        }
    }

    /// A relay with a delay moves at most twice in an instant, so a loop that only such relays close must settle.
    pub fn holds_by_its_shape(self, rig: &Rig) -> bool {
        let Self::Settles(stage) = self else { return false };
        let is_slow = |block: &Block| matches!(*block, Block::Relay(index) if rig.relays[index].has_a_delay());
        let blocks = &rig.stages[stage].blocks;
        let (slow, quick): (Vec<Block>, Vec<Block>) =
            blocks.iter().partition(|block| is_slow(block));
        (2 * slow.len() + 1) * blocks.len() <= engine::most_rounds(blocks.len())
            && in_order(rig, &quick).iter().all(|stage| !stage.is_loop)
    }
}

/// Routes, signals and points always read each other. That loop is the same in every station, so it is
/// the rig's own only if a condition or another block is part of it.
fn has_a_loop_of_its_own(rig: &Rig, Stage { blocks, is_loop }: &Stage) -> bool {
    let shown: std::collections::BTreeSet<_> =
        blocks.iter().flat_map(|&block| &rig.outline(block).shows).collect();
    let is_built_in = |&block: &Block| {
        matches!(block, Block::Route(_) | Block::Hold(_) | Block::Signal(_) | Block::Points(_))
            && rig.conditions(block).flat_map(|it| it.signals()).all(|it| !shown.contains(&it))
    };
    *is_loop && !blocks.iter().all(is_built_in)
}
