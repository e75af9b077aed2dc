//! What the engine works out once from a rig: who reads what, and who owns which timer.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::awake::BITS;
use super::group::Group;
use crate::condition::Condition;
use crate::logic::Block;
use crate::logic::context::Timer;
use crate::logic::kind::Nature;
use crate::rig::Rig;
use crate::signal::{InputId, SignalId};

/// A block, at its position in the order of evaluation.
#[derive(Debug)]
pub struct Place {
    pub block: Block,
    pub is_in_a_loop: bool,
    /// It is an output, or in a loop with one, that something with a memory depends on.
    pub is_a_remembered_output: bool,
    pub stage: u32,
    /// The signal that its notes are about.
    pub subject: SignalId,
    first_timer: u32,
    first_group: u32,
    /// The inputs that its conditions name.
    pub inputs: Box<[InputId]>,
}

impl Place {
    /// One of the block's own, by its index among all timers.
    pub fn timer(&self, own: Timer) -> usize {
        self.first_timer as usize + own.0
    }

    /// Likewise.
    pub fn group(&self, own: usize) -> usize {
        self.first_group as usize + own
    }
}

/// The positions of a stage's blocks. Its coils come first.
#[derive(Debug)]
pub struct Stage {
    pub positions: Range<usize>,
    pub coils_end: usize,
    /// The points whose conditions read the loop itself, each as its position and its index.
    pub looped_points: Vec<(usize, usize)>,
}

/// Those of 64 neighbouring blocks that read a signal, one bit for each. Hundreds of routes may read
/// one section, and this lets the engine pass over all that doze at once.
#[derive(Clone, Copy, Debug, Default)]
pub struct Readers {
    pub word: usize,
    pub all: u64,
    pub by_a_condition: u64,
}

impl Readers {
    /// The positions of those among `bits`.
    #[inline(always)]
    pub fn positions(self, mut bits: u64) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let bit = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
            bits &= bits - 1;
            Some(self.word * BITS + bit)
        })
    }

    /// Positions must come in their order.
    fn add(list: &mut Vec<Self>, position: usize, by_a_condition: bool) {
        let (word, bit) = (position / BITS, position % BITS);
        let mut last =
            list.pop_if(|last| last.word == word).unwrap_or(Self { word, ..Self::default() });
        last.all |= 1 << bit;
        last.by_a_condition |= u64::from(by_a_condition) << bit;
        list.push(last);
    }
}

/// A section that a head counts for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Watcher {
    pub section: usize,
    pub end: usize,
    pub position: usize,
}

/// Many short lists, end to end, so that those of a large rig stay in the cache.
#[derive(Debug, Default)]
pub struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Lists<T> {
    fn new(lists: Vec<Vec<T>>) -> Self {
        let (mut starts, mut items) = (vec![0], Vec::new());
        for list in lists {
            items.extend(list);
            starts.push(items.len() as u32);
        }
        Self { starts, items }
    }

    #[inline]
    pub fn of(&self, index: usize) -> &[T] {
        &self.items[self.starts[index] as usize..self.starts[index + 1] as usize]
    }
}

#[derive(Debug, Default)]
pub struct Plan {
    pub places: Vec<Place>,
    pub stages: Vec<Stage>,
    positions: BTreeMap<Block, usize>,
    /// For each signal, the blocks to evaluate when it changes.
    pub readers: Lists<Readers>,
    /// For each input, the groups it is in, with its bit there.
    pub memberships: Lists<(usize, u8)>,
    /// For each input. The rig has it too, but a cache line apart for each.
    pub active_high: Vec<bool>,
    /// For each head.
    pub watchers: Lists<Watcher>,
    /// The position of each timer's block. The first timers are the inputs', and are not listed.
    pub timer_owners: Vec<usize>,
}

/// Feedback has one too, but forgets an order that is taken back at once.
fn has_a_memory(rig: &Rig, block: Block) -> bool {
    match block.about().nature {
        Nature::Logic => true,
        Nature::Relay => rig.outline(block).timers > 0,
        Nature::Output | Nature::Watcher => false,
    }
}

fn looped_points(rig: &Rig, blocks: &[Block], first_position: usize) -> Vec<(usize, usize)> {
    let shown: BTreeSet<_> = blocks.iter().flat_map(|&block| &rig.outline(block).shows).collect();
    let is_looped = |block| {
        rig.conditions(block).flat_map(Condition::signals).any(|signal| shown.contains(&signal))
    };
    let points = (first_position..).zip(blocks).filter_map(|(position, &block)| match block {
        Block::Points(index) if is_looped(block) => Some((position, index)),
        _ => None,
    });
    points.collect()
}

impl Plan {
    pub fn new(rig: &Rig) -> (Self, Vec<Group>) {
        let active_high = rig.inputs.iter().map(|input| input.active_high).collect();
        let mut plan = Self { active_high, ..Self::default() };
        let mut readers = vec![Vec::new(); rig.signals.len()];
        let mut memberships = vec![Vec::new(); rig.inputs.len()];
        let mut watchers = vec![Vec::new(); rig.heads.len()];
        let mut groups = Vec::new();
        for (number, stage) in rig.stages.iter().enumerate() {
            let positions = plan.places.len()..plan.places.len() + stage.blocks.len();
            let coils_end =
                positions.start + stage.blocks.iter().filter(|block| block.is_coil()).count();
            for (position, &block) in positions.clone().zip(&stage.blocks) {
                let outline = rig.outline(block);
                let reads = outline.reads();
                plan.positions.insert(block, position);
                plan.places.push(Place {
                    block,
                    is_in_a_loop: stage.is_loop,
                    is_a_remembered_output: false,
                    stage: number as u32,
                    subject: outline.subject(),
                    first_timer: (rig.inputs.len() + plan.timer_owners.len()) as u32,
                    first_group: groups.len() as u32,
                    inputs: reads.iter().filter_map(|&signal| rig.as_input(signal)).collect(),
                });
                plan.timer_owners.extend(std::iter::repeat_n(position, outline.timers));
                let named = reads.len() - outline.values.len();
                let looked_up = BTreeSet::from_iter(rig.spec(block).only_looks_up());
                for (place, signal) in
                    reads.iter().enumerate().filter(|it| it.0 < named || !looked_up.contains(it.1))
                {
                    Readers::add(&mut readers[signal.index()], position, place < named);
                }
                groups
                    .extend(outline.groups.iter().map(|&contacts| Group::new(position, contacts)));
            }
            let looped_points = looped_points(rig, &stage.blocks, positions.start);
            plan.stages.push(Stage { positions, coils_end, looped_points });
        }
        for (index, group) in groups.iter().enumerate() {
            group.contacts().for_each(|(bit, input)| memberships[input.index()].push((index, bit)));
        }
        for (section, spec) in rig.sections.iter().enumerate() {
            let position = plan.position(Block::Section(section));
            for (end, at) in spec.ends.iter().enumerate() {
                watchers[at.head].push(Watcher { section, end, position });
            }
        }
        (plan.readers, plan.memberships, plan.watchers) =
            (Lists::new(readers), Lists::new(memberships), Lists::new(watchers));
        plan.mark_remembered_outputs(rig);
        (plan, groups)
    }

    fn mark_remembered_outputs(&mut self, rig: &Rig) {
        let is_output = |place: &Place| place.block.about().nature == Nature::Output;
        let mut leaves_a_trace = vec![false; self.places.len()];
        for Stage { positions, .. } in self.stages.iter().rev() {
            let places = &mut self.places[positions.clone()];
            let shown = &rig.outline(places[0].block).shows;
            let mut readers = shown.iter().flat_map(|signal| self.readers.of(signal.index()));
            let is_remembered = places[0].is_in_a_loop
                || has_a_memory(rig, places[0].block)
                || readers.any(|it| it.positions(it.all).any(|reader| leaves_a_trace[reader]));
            leaves_a_trace[positions.clone()].fill(is_remembered);
            let is_marked = is_remembered && places.iter().any(is_output);
            places.iter_mut().for_each(|place| place.is_a_remembered_output = is_marked);
        }
    }

    pub fn position(&self, block: Block) -> usize {
        self.positions[&block]
    }
}
