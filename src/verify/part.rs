//! Cuts a part out of a rig, as a rig of its own. What it reads of the rest becomes its outside signals.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::promise::Promise;
use crate::condition::Condition;
use crate::engine::Engine;
use crate::layout::Layout;
use crate::logic::kind::Kind;
use crate::logic::{Block, Specs};
use crate::rig::Rig;
use crate::signal::SignalId;
use crate::sim::Railway;
use crate::text::source::Source;

/// A crossing, and the one approach that is kept of it.
type Focus = Option<(usize, usize)>;

#[derive(Clone)]
pub struct Part {
    pub rig: Arc<Rig>,
    pub promise: Promise,
    /// The promise's block, as it is known in this rig.
    pub block: Block,
    /// As on the simulated bench at its start, so that a trial can follow.
    pub levels: Vec<bool>,
    /// Without and with the word that the bench is empty.
    pub outside: [Vec<i64>; 2],
    /// The whole rig has.
    pub has_routes: bool,
}

pub struct Cutter {
    rig: Arc<Rig>,

    /// By signal.
    shown_by: Vec<Option<Block>>,
    starts: [Engine; 2],
}

impl Cutter {
    pub fn new(rig: &Arc<Rig>) -> Self {
        let mut shown_by = vec![None; rig.signals.len()];
        rig.blocks().for_each(|block| {
            rig.outline(block)
                .shows
                .iter()
                .for_each(|signal| shown_by[signal.index()] = Some(block))
        });
        let levels = Railway::new(Arc::clone(rig), 0).levels();
        let starts =
            [false, true].map(|assume_empty| Engine::new(Arc::clone(rig), &levels, assume_empty));
        Self { rig: Arc::clone(rig), shown_by, starts }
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
                let mut spec = self.rig.crossings[crossing].clone();
                spec.keep_only_approach(own);
                spec.ports().outline().reads()
            }
            _ => self.rig.outline(block).reads(),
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

    /// A section comes with its heads, and a head with one section, which says how wheels move over it.
    /// A neighbour that shares the head stays out. It could only forbid some moves of the wheels, and a
    /// head does not hear from its sections, so the part does all that it would do beside the neighbour.
    fn add(&self, blocks: &mut BTreeSet<Block>, block: Block) {
        let sections = &self.rig.sections;
        let section = match block {
            Block::Head(head) => (0..sections.len())
                .filter(|&section| sections[section].ends.iter().any(|end| end.head == head))
                .min_by_key(|&section| !blocks.contains(&Block::Section(section))),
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

    pub fn on_an_empty_bench(&self) -> &Engine {
        &self.starts[1]
    }

    /// Takes in all the blocks that these read, if they and their loops are of the wanted kind.
    pub fn widen_within(
        &self,
        blocks: &mut BTreeSet<Block>,
        promise: Promise,
        is_wanted: fn(&Rig, Block) -> bool,
    ) -> bool {
        let (sources, before) = (self.sources(blocks, promise), blocks.len());
        for stage in &self.rig.stages {
            if stage.blocks.iter().any(|block| sources.contains(block))
                && stage.blocks.iter().all(|&block| is_wanted(&self.rig, block))
            {
                blocks.extend(&stage.blocks);
            }
        }
        self.close_loops(blocks);
        blocks.len() > before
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

    pub fn cut(&self, blocks: &BTreeSet<Block>, promise: Promise) -> Part {
        let (whole, focus) = (&*self.rig, self.focus(blocks, promise));
        let has_board = blocks.iter().any(|&block| {
            matches!(block, Block::Oscillator(_) | Block::Receiver(_))
                || matches!(block, Block::Section(index) if whole.sections[index].commutator)
        });
        let mut sources = self.sources(blocks, promise).into_iter();
        if let Some(oscillator) =
            sources.find(|source| has_board && matches!(source, Block::Oscillator(_)))
        {
            return self.cut(&blocks.iter().copied().chain([oscillator]).collect(), promise);
        }
        let (mut specs, mut own) = (Specs::default(), promise.blocks(whole)[0]);
        for &block in blocks {
            let copy = specs.copy(whole, block);
            if block == promise.blocks(whole)[0] {
                own = copy;
            }
        }
        if let Some((_, approach)) = focus {
            let crossing = &mut specs.crossings[own.index()];
            crossing.keep_only_approach(approach);
            // It has no announcement left to ring for, and so is like the other approaches.
            crossing.approaches[0].rings = 1;
        }
        let (scheme, in_the_whole) = whole.part(specs, has_board);
        let value =
            |start: &Engine, signal: SignalId| start.values()[in_the_whole[signal.index()].index()];
        let outside = |start| scheme.outside.iter().map(|&signal| value(start, signal)).collect();
        Part {
            promise,
            block: own,
            levels: scheme
                .input_ids()
                .map(|id| scheme.input(id).level(value(&self.starts[0], id.signal()) != 0))
                .collect(),
            has_routes: !whole.routes.is_empty(),
            outside: self.starts.each_ref().map(outside),
            rig: Arc::new(Rig {
                source: Source::new(&whole.source.path, ""),
                name: whole.name.clone(),
                scheme,
                layout: Layout::default(),
                timetable: Vec::new(),
            }),
        }
    }
}
