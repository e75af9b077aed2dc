//! Cuts a part out of a rig, as a rig of its own. What it reads of the rest becomes its outside signals.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::promise::Promise;
use crate::condition::Condition;
use crate::engine::Engine;
use crate::rig::{Block, Rig};
use crate::signal::{InputId, SignalId};
use crate::sim::Railway;
use crate::text::field::Field;
use crate::text::source::{BadInput, Source};
use crate::text::yaml;
use crate::text::yaml::{Entry, Node, Value};

/// Of a crossing, these work only its lamps and its bell, or give more warnings.
const BESIDE_THE_WARNING: [&str; 6] =
    ["barrier", "also_closed_by", "starting_signal", "line_ok", "announce", "cancel"];

/// A crossing, and the one approach that is kept of it.
type Focus = Option<(usize, usize)>;

#[derive(Clone)]
pub struct Part {
    pub rig: Arc<Rig>,
    pub promise: Promise,
    /// The index of the promise's block in this rig.
    pub index: usize,
    /// As on the simulated bench at its start, so that a trial can follow.
    pub levels: Vec<bool>,
    /// Without and with the word that the bench is empty.
    pub outside: [Vec<i64>; 2],
}

pub struct Cutter {
    rig: Arc<Rig>,
    tree: Node,
    /// By signal.
    shown_by: Vec<Option<Block>>,
    starts: [Engine; 2],
}

impl Cutter {
    pub fn new(rig: &Arc<Rig>) -> Result<Self, BadInput> {
        let mut shown_by = vec![None; rig.signals.len()];
        rig.blocks().for_each(|block| {
            rig.shows(block).iter().for_each(|signal| shown_by[signal.index()] = Some(block))
        });
        let levels = Railway::new(Arc::clone(rig), 0).levels();
        let starts =
            [false, true].map(|assume_empty| Engine::new(Arc::clone(rig), &levels, assume_empty));
        let tree = yaml::parse(&rig.source.text).map_err(|mistake| rig.source.error(&mistake))?;
        Ok(Self { rig: Arc::clone(rig), tree, shown_by, starts })
    }

    /// A crossing stays whole if the part reads what it shows, since all its approaches decide that.
    fn focus(&self, blocks: &BTreeSet<Block>, promise: Promise) -> Focus {
        let Promise::Approach(crossing, own) = promise else { return None };
        let mut reads = blocks.iter().flat_map(|&block| self.reads(block, Some((crossing, own))));
        let is_read =
            reads.any(|signal| self.shown_by[signal.index()] == Some(Block::Crossing(crossing)));
        (!is_read).then_some((crossing, own))
    }

    fn reads(&self, block: Block, focus: Focus) -> Vec<SignalId> {
        match focus {
            Some((crossing, own)) if block == Block::Crossing(crossing) => {
                let spec = &self.rig.crossings[crossing];
                [&spec.drive_ok, &spec.clutch_ok, &spec.release, &spec.approaches[own].when]
                    .into_iter()
                    .flatten()
                    .flat_map(|read| read.signals())
                    .collect()
            }
            _ => self.rig.reads(block),
        }
    }

    fn contacts(&self, block: Block, focus: Focus) -> Vec<InputId> {
        match (block, focus) {
            (Block::Head(index), _) => self.rig.heads[index].pedals().collect(),
            (Block::Direction(index), _) => self.rig.directions[index].sides.into(),
            (Block::Crossing(index), Some((crossing, own))) if index == crossing => {
                self.rig.crossings[index].approaches[own].contacts().into()
            }
            (Block::Crossing(index), _) => self.rig.crossings[index]
                .approaches
                .iter()
                .flat_map(|approach| approach.contacts())
                .collect(),
            _ => Vec::new(),
        }
    }

    fn sources(&self, blocks: &BTreeSet<Block>, promise: Promise) -> BTreeSet<Block> {
        let focus = self.focus(blocks, promise);
        let reads = blocks.iter().flat_map(|&block| self.reads(block, focus));
        reads
            .filter_map(|signal| self.shown_by[signal.index()])
            .filter(|source| !blocks.contains(source))
            .collect()
    }

    /// A section comes with its heads, and a head with a section, which says how wheels move over it.
    fn add(&self, blocks: &mut BTreeSet<Block>, block: Block) {
        let sections = &self.rig.sections;
        let section = match block {
            Block::Head(head) => {
                sections.iter().position(|section| section.ends.iter().any(|end| end.head == head))
            }
            Block::Section(section) => Some(section),
            _ => None,
        };
        blocks.insert(block);
        blocks.extend(section.map(Block::Section));
        blocks.extend(
            section
                .iter()
                .flat_map(|&section| &sections[section].ends)
                .map(|end| Block::Head(end.head)),
        );
    }

    /// A loop's passing values are seen only inside it, and depend on its rounds. One of its blocks
    /// can be cut out alone; with a fellow, or anything later, the loop must come whole.
    fn close_loops(&self, blocks: &mut BTreeSet<Block>) {
        let mut from_here_on = 0;
        for stage in self.rig.stages.iter().rev() {
            let taken = stage.blocks.iter().filter(|block| blocks.contains(block)).count();
            from_here_on += taken;
            if taken > 0 && from_here_on > 1 {
                stage.blocks.iter().for_each(|&block| self.add(blocks, block));
            }
        }
    }

    /// Points are judged on what their lock and their detection come to at the end of an instant.
    /// If those move in the same loop, the points may have acted on a passing value.
    fn loop_of_the_lock(&self, promise: Promise) -> Option<&[Block]> {
        let Promise::Points(index) = promise else { return None };
        let points = &self.rig.points[index];
        let stage =
            self.rig.stages.iter().find(|stage| stage.blocks.contains(&Block::Points(index)))?;
        let judged = points.lock.iter().chain(&points.detected).flat_map(Condition::signals);
        let mut sources = judged.filter_map(|signal| self.shown_by[signal.index()]);
        sources.any(|source| stage.blocks.contains(&source)).then_some(&stage.blocks[..])
    }

    pub fn least(&self, promise: Promise) -> BTreeSet<Block> {
        let mut blocks = BTreeSet::new();
        promise.blocks(&self.rig).into_iter().for_each(|block| self.add(&mut blocks, block));
        self.loop_of_the_lock(promise)
            .into_iter()
            .flatten()
            .for_each(|&block| self.add(&mut blocks, block));
        self.close_loops(&mut blocks);
        blocks
    }

    /// Takes in the cheapest of the blocks that these read. Returns false if there is none.
    pub fn widen(&self, blocks: &mut BTreeSet<Block>, promise: Promise) -> bool {
        let sources = self.sources(blocks, promise);
        let coils: Vec<_> = sources.iter().filter(|source| source.is_coil()).collect();
        let cost = |block: &&Block| match block {
            Block::Crossing(_) => 3,
            Block::Head(_) | Block::Section(_) => 2,
            Block::Station(_) | Block::Receiver(_) => 1,
            _ => 0,
        };
        let added = if coils.is_empty() {
            sources.iter().min_by_key(cost).into_iter().collect()
        } else {
            coils
        };
        added.iter().for_each(|&&block| self.add(blocks, block));
        self.close_loops(blocks);
        !added.is_empty()
    }

    pub fn cut(&self, blocks: &BTreeSet<Block>, promise: Promise) -> Result<Part, BadInput> {
        let (whole, focus) = (&*self.rig, self.focus(blocks, promise));
        let contacts =
            blocks.iter().flat_map(|&block| self.contacts(block, focus)).map(InputId::signal);
        let used: BTreeSet<SignalId> =
            blocks.iter().flat_map(|&block| self.reads(block, focus)).chain(contacts).collect();
        // An output's feedback is left behind, so that input is an outside signal.
        let is_input = |signal: SignalId| {
            whole.as_input(signal).is_some() && !whole.signals[signal].name.contains('.')
        };
        let inputs: BTreeSet<&str> = used
            .iter()
            .filter(|&&signal| is_input(signal))
            .map(|&signal| &*whole.signals[signal].name)
            .collect();
        let has_board = blocks.iter().any(|&block| {
            matches!(block, Block::Oscillator | Block::Receiver(_))
                || matches!(block, Block::Section(index) if whole.sections[index].commutator)
        });
        let is_inside = |signal: SignalId| match self.shown_by[signal.index()] {
            _ if has_board && whole.signals.owner(signal) == "board" => true,
            Some(block) => blocks.contains(&block),
            None => is_input(signal),
        };
        let outside: Vec<SignalId> =
            used.iter().copied().filter(|&signal| !is_inside(signal)).collect();

        let names = blocks.iter().map(|&block| whole.block_name(block)).collect();
        let keeps_oscillator = blocks.contains(&Block::Oscillator)
            || whole.board_signals.is_some_and(|board| used.contains(&board.sending));
        if has_board
            && keeps_oscillator
            && whole.board.is_some()
            && !blocks.contains(&Block::Oscillator)
        {
            return self.cut(&blocks.iter().copied().chain([Block::Oscillator]).collect(), promise);
        }
        let tree = self.tree_of(&inputs, &names, has_board.then_some(keeps_oscillator), focus);
        let signals: Vec<_> = outside.iter().map(|&signal| &whole.signals[signal]).collect();
        let rig = Rig::read(&Field::root(&tree), &Source::new(&whole.source.path, ""), &signals)
            .map_err(|mistake| whole.source.error(&mistake))?;

        let own_name = whole.block_name(promise.blocks(whole)[0]);
        let index =
            rig.blocks().filter(|&block| rig.block_name(block) == own_name).find_map(|block| {
                match block {
                    Block::Section(index) | Block::Points(index) | Block::Direction(index) => {
                        Some(index)
                    }
                    Block::Crossing(index) | Block::Tail(index) | Block::Station(index) => {
                        Some(index)
                    }
                    _ => None,
                }
            });
        let is_active = |name: &str| {
            whole.signals.id(name).is_some_and(|input| self.starts[0].values()[input.index()] != 0)
        };
        Ok(Part {
            promise,
            index: index.unwrap_or(0),
            levels: rig.inputs.iter().map(|input| input.level(is_active(&input.name))).collect(),
            outside: self
                .starts
                .each_ref()
                .map(|start| outside.iter().map(|signal| start.values()[signal.index()]).collect()),
            rig: Arc::new(rig),
        })
    }

    /// `board` says whether to keep the board, and then whether with its oscillator.
    fn tree_of(
        &self,
        inputs: &BTreeSet<&str>,
        blocks: &BTreeSet<&str>,
        board: Option<bool>,
        focus: Focus,
    ) -> Node {
        let Value::Map(top) = &self.tree.value else { return self.tree.clone() };
        let entry = |entry: &Entry| {
            let node = match &*entry.key {
                "version" | "name" => entry.node.clone(),
                "board" => board.map(|oscillator| {
                    kept(&entry.node, &|key| key != "oscillator" || oscillator, &Node::clone)
                })?,
                "gpio" | "heartbeat" | "trials" | "layout" => return None,
                "inputs" => kept(&entry.node, &|name| inputs.contains(name), &Node::clone),
                "outputs" => kept(&entry.node, &|name| blocks.contains(name), &|output| {
                    kept(output, &|key| key != "feedback", &Node::clone)
                }),
                "crossings" => {
                    let mut crossings =
                        kept(&entry.node, &|name| blocks.contains(name), &Node::clone);
                    if let (Some((index, own)), Value::Map(entries)) = (focus, &mut crossings.value)
                    {
                        let spec = &self.rig.crossings[index];
                        let crossing = entries.iter_mut().filter(|entry| entry.key == spec.name);
                        crossing.for_each(|entry| {
                            entry.node = one_approach(&entry.node, &spec.approaches[own].name)
                        });
                    }
                    crossings
                }
                "receivers" if board.is_none() => return None,
                _ => kept(&entry.node, &|name| blocks.contains(name), &Node::clone),
            };
            Some(Entry { key: entry.key.clone(), place: entry.place.clone(), node })
        };
        Node { value: Value::Map(top.iter().filter_map(entry).collect()), place: None }
    }
}

/// The map with only the wanted keys, and each value put through `edit`.
fn kept(node: &Node, is_wanted: &dyn Fn(&str) -> bool, edit: &dyn Fn(&Node) -> Node) -> Node {
    let Value::Map(entries) = &node.value else { return node.clone() };
    let entries = entries.iter().filter(|entry| is_wanted(&entry.key));
    let entries = entries.map(|entry| Entry {
        key: entry.key.clone(),
        place: entry.place.clone(),
        node: edit(&entry.node),
    });
    Node { value: Value::Map(entries.collect()), place: node.place.clone() }
}

fn one_approach(crossing: &Node, name: &str) -> Node {
    let needed = |node: &Node| kept(node, &|key| !BESIDE_THE_WARNING.contains(&key), &Node::clone);
    let mut crossing = needed(crossing);
    if let Value::Map(entries) = &mut crossing.value {
        for Entry { key, node, .. } in entries {
            *node = if key == "approaches" {
                kept(node, &|other| other == name, &needed)
            } else {
                needed(node)
            };
        }
    }
    crossing
}
