//! The order in which blocks are evaluated: each after all that it reads, loops together.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::Rig;
use super::station::Cable;
use crate::condition::Condition;
use crate::signal::SignalId;

/// A block of logic, by its index among its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Block {
    Head(usize),
    Section(usize),
    Points(usize),
    Direction(usize),
    Crossing(usize),
    Tail(usize),
    Receiver(usize),
    Station(usize),
    Relay(usize),
    Output(usize),
    Oscillator,
    /// By the index of its output.
    Feedback(usize),
    Never(usize),
}

impl Block {
    /// It only follows its condition, where other blocks remember what they have seen.
    pub fn is_coil(self) -> bool {
        matches!(self, Self::Relay(_) | Self::Output(_) | Self::Oscillator)
    }
}

/// Blocks that are evaluated together: a loop, or a single block.
#[derive(Debug)]
pub struct Stage {
    /// The coils come first.
    pub blocks: Vec<Block>,
    pub is_loop: bool,
}

impl Rig {
    pub fn conditions(&self, block: Block) -> Vec<&Condition> {
        match block {
            Block::Head(_) | Block::Direction(_) | Block::Feedback(_) => Vec::new(),
            Block::Section(index) => self.sections[index].key.iter().collect(),
            Block::Points(index) => {
                let p = &self.points[index];
                p.requests.iter().chain(&p.detected).chain(&p.lock).chain(&p.acknowledge).collect()
            }
            Block::Crossing(index) => self.crossings[index].conditions().collect(),
            Block::Tail(index) => {
                self.tails[index].sense.iter().chain([&self.tails[index].key]).collect()
            }
            Block::Receiver(index) => self.receivers[index].acknowledge.iter().collect(),
            Block::Station(index) => {
                self.stations[index].cables.iter().flat_map(Cable::conditions).collect()
            }
            Block::Relay(index) => vec![&self.relays[index].when],
            Block::Output(index) => vec![&self.outputs[index].when],
            Block::Oscillator => self.board.iter().map(|board| &board.sends_when).collect(),
            Block::Never(index) => vec![&self.never[index].when],
        }
    }

    /// What wakes a block when it changes. Contacts that it hears by date are not among them.
    pub fn reads(&self, block: Block) -> Vec<SignalId> {
        let mut reads: Vec<_> =
            self.conditions(block).into_iter().flat_map(Condition::signals).collect();
        match block {
            Block::Section(index) => reads
                .extend(self.sections[index].ends.iter().map(|end| self.heads[end.head].forward)),
            Block::Receiver(index) => reads.extend(
                self.board_signals
                    .iter()
                    .map(|board| board.online)
                    .chain([self.receivers[index].measured]),
            ),
            Block::Feedback(index) => reads.push(self.outputs[index].signal),
            _ => {}
        }
        reads
    }

    pub fn shows(&self, block: Block) -> Vec<SignalId> {
        match block {
            Block::Head(index) => vec![self.heads[index].forward, self.heads[index].backward],
            Block::Section(index) => self.sections[index]
                .states()
                .map(|state| state.1)
                .into_iter()
                .chain([self.sections[index].axles])
                .collect(),
            Block::Points(index) => {
                let points = &self.points[index];
                [&points.lies[..], &points.drives, &[points.fault]].concat()
            }
            Block::Direction(index) => {
                let direction = &self.directions[index];
                vec![direction.normal, direction.reverse, direction.conflict]
            }
            Block::Crossing(index) => {
                let c = &self.crossings[index];
                let approaches =
                    c.approaches.iter().flat_map(|a| [a.announced, a.line_proved, a.pending]);
                [c.warning, c.timing, c.bell, c.contact_fault, c.drive_fault]
                    .into_iter()
                    .chain(approaches)
                    .collect()
            }
            Block::Tail(index) => vec![self.tails[index].holding, self.tails[index].sending],
            Block::Receiver(index) => {
                vec![self.receivers[index].intact, self.receivers[index].alarm]
            }
            Block::Station(index) => {
                self.stations[index].cables.iter().map(|cable| cable.brake).collect()
            }
            Block::Relay(index) => vec![self.relays[index].signal],
            Block::Output(index) => vec![self.outputs[index].signal],
            Block::Oscillator => self.board_signals.iter().map(|board| board.sending).collect(),
            Block::Feedback(_) | Block::Never(_) => Vec::new(),
        }
    }

    pub fn blocks(&self) -> impl Iterator<Item = Block> {
        self.stages.iter().flat_map(|stage| stage.blocks.iter().copied())
    }

    pub fn block_name(&self, block: Block) -> &str {
        match block {
            Block::Head(index) => &self.heads[index].name,
            Block::Section(index) => &self.sections[index].name,
            Block::Points(index) => &self.points[index].name,
            Block::Direction(index) => &self.directions[index].name,
            Block::Crossing(index) => &self.crossings[index].name,
            Block::Tail(index) => &self.tails[index].name,
            Block::Receiver(index) => &self.receivers[index].name,
            Block::Station(index) => &self.stations[index].name,
            Block::Relay(index) => &self.relays[index].name,

            Block::Output(index) | Block::Feedback(index) => &self.outputs[index].name,
            Block::Oscillator => "board",
            Block::Never(index) => &self.never[index].name,
        }
    }

    pub fn stage_names(&self, stage: &Stage) -> String {
        stage.blocks.iter().map(|&block| self.block_name(block)).collect::<Vec<_>>().join(", ")
    }
}

pub fn stages(rig: &Rig) -> Vec<Stage> {
    let blocks: Vec<Block> = (0..rig.heads.len())
        .map(Block::Head)
        .chain((0..rig.sections.len()).map(Block::Section))
        .chain((0..rig.points.len()).map(Block::Points))
        .chain((0..rig.directions.len()).map(Block::Direction))
        .chain((0..rig.crossings.len()).map(Block::Crossing))
        .chain((0..rig.tails.len()).map(Block::Tail))
        .chain((0..rig.receivers.len()).map(Block::Receiver))
        .chain((0..rig.stations.len()).map(Block::Station))
        .chain((0..rig.relays.len()).map(Block::Relay))
        .chain((0..rig.outputs.len()).map(Block::Output))
        .chain(rig.board.as_ref().map(|_| Block::Oscillator))
        .collect();
    let stages = in_order(rig, &blocks).into_iter();
    // These come last, because they judge only logic that has settled.
    let watched = (0..rig.outputs.len()).filter(|&output| rig.outputs[output].feedback.is_some());
    let judges = watched.map(Block::Feedback).chain((0..rig.never.len()).map(Block::Never));
    stages.chain(judges.map(|block| Stage { blocks: vec![block], is_loop: false })).collect()
}

/// Only what these blocks read of each other counts.
pub fn in_order(rig: &Rig, blocks: &[Block]) -> Vec<Stage> {
    let mut graph = DiGraph::<Block, ()>::new();
    let mut shown_by = vec![None; rig.signals.len()];
    for &block in blocks {
        let node = graph.add_node(block);
        rig.shows(block).iter().for_each(|signal| shown_by[signal.index()] = Some(node));
    }
    for (reader, &block) in blocks.iter().enumerate() {
        for source in rig.reads(block).iter().filter_map(|signal| shown_by[signal.index()]) {
            graph.add_edge(NodeIndex::new(reader), source, ());
        }
    }
    // Kosaraju's, not Tarjan's: petgraph's recurses, and a long chain of relays would overflow it.
    let stages = kosaraju_scc(&graph).into_iter().map(|mut nodes| {
        nodes.sort_unstable_by_key(|&node| (!graph[node].is_coil(), node));
        let is_loop = nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]);
        Stage { blocks: nodes.into_iter().map(|node| graph[node]).collect(), is_loop }
    });
    stages.collect()
}
