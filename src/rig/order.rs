//! The order in which blocks are evaluated: each after all that it reads, loops together.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::station::Cable;
use super::{Condition, Rig, SignalId};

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

/// What a block is wired to.
pub struct Ports {
    /// What its conditions name. Contacts that it hears by date are not among them.
    pub reads: Vec<SignalId>,
    pub shows: Vec<SignalId>,
}

fn read_by<'a>(conditions: impl IntoIterator<Item = &'a Condition>) -> Vec<SignalId> {
    conditions.into_iter().flat_map(Condition::signals).collect()
}

impl Rig {
    pub fn ports(&self, block: Block) -> Ports {
        let (reads, shows) = match block {
            Block::Head(index) => {
                let head = &self.heads[index];
                (Vec::new(), vec![head.forward, head.backward])
            }
            Block::Section(index) => {
                let s = &self.sections[index];
                let mut reads = read_by(&s.key);
                reads.extend(s.ends.iter().map(|end| self.heads[end.head].forward));
                (reads, vec![s.clear, s.occupied, s.caution, s.disturbed, s.axles])
            }
            Block::Points(index) => {
                let p = &self.points[index];
                let own = [&p.request_reverse].into_iter().chain(&p.detected);
                (
                    read_by(own.chain(&p.lock).chain(&p.acknowledge)),
                    [&p.lies[..], &p.drives, &[p.fault]].concat(),
                )
            }
            Block::Direction(index) => {
                let direction = &self.directions[index];
                (Vec::new(), vec![direction.normal, direction.reverse, direction.conflict])
            }
            Block::Crossing(index) => {
                let c = &self.crossings[index];
                let mut shows = vec![c.warning, c.timing, c.bell, c.contact_fault, c.drive_fault];
                shows.extend(
                    c.approaches.iter().flat_map(|a| [a.announced, a.line_proved, a.pending]),
                );
                (read_by(c.conditions()), shows)
            }
            Block::Tail(index) => {
                let tail = &self.tails[index];
                (read_by(tail.sense.iter().chain([&tail.key])), vec![tail.holding, tail.sending])
            }
            Block::Receiver(index) => {
                let receiver = &self.receivers[index];
                let mut reads = read_by(&receiver.acknowledge);
                reads.push(receiver.measured);
                reads.extend(self.board_signals.map(|board| board.online));
                (reads, vec![receiver.intact, receiver.alarm])
            }
            Block::Station(index) => {
                let cables = &self.stations[index].cables;
                (
                    read_by(cables.iter().flat_map(Cable::conditions)),
                    cables.iter().map(|cable| cable.brake).collect(),
                )
            }
            Block::Relay(index) => {
                (self.relays[index].when.signals(), vec![self.relays[index].signal])
            }
            Block::Output(index) => {
                (self.outputs[index].when.signals(), vec![self.outputs[index].signal])
            }
            Block::Oscillator => {
                let reads = read_by(self.board.as_ref().map(|board| &board.sends_when));
                (reads, self.board_signals.iter().map(|board| board.sending).collect())
            }
            Block::Feedback(index) => (vec![self.outputs[index].signal], Vec::new()),
            Block::Never(index) => (self.never[index].when.signals(), Vec::new()),
        };
        Ports { reads, shows }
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
    let ports: Vec<Ports> = blocks.iter().map(|&block| rig.ports(block)).collect();

    let mut graph = DiGraph::<Block, ()>::new();
    let mut shown_by = vec![None; rig.signals.len()];
    for (&block, ports) in blocks.iter().zip(&ports) {
        let node = graph.add_node(block);
        ports.shows.iter().for_each(|signal| shown_by[signal.index()] = Some(node));
    }
    for (reader, ports) in ports.iter().enumerate() {
        for source in ports.reads.iter().filter_map(|signal| shown_by[signal.index()]) {
            graph.add_edge(NodeIndex::new(reader), source, ());
        }
    }

    // Kosaraju's, not Tarjan's: petgraph's recurses, and a long chain of relays would overflow it.
    let stages = kosaraju_scc(&graph).into_iter().map(|mut nodes| {
        nodes.sort_unstable_by_key(|&node| (!graph[node].is_coil(), node));
        let is_loop = nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]);
        Stage { blocks: nodes.into_iter().map(|node| graph[node]).collect(), is_loop }
    });
    // These come last, because they judge only logic that has settled.
    let watched = (0..rig.outputs.len()).filter(|&output| rig.outputs[output].feedback.is_some());
    let judges = watched.map(Block::Feedback).chain((0..rig.never.len()).map(Block::Never));
    stages.chain(judges.map(|block| Stage { blocks: vec![block], is_loop: false })).collect()
}
