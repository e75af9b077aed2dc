//! The order in which blocks are evaluated: each after all that it reads, loops together.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Scheme, Stage};
use crate::logic::Block;
use crate::logic::kind::Nature;
use crate::logic::ports::Outline;

impl Scheme {
    /// Fills in the outlines of its blocks, and what follows from them.
    pub(super) fn ordered(mut self) -> Self {
        for block in self.specs.all() {
            let outline = self.specs.spec_mut(block).ports().outline();
            self.outlines.entry(block.about().family.noun).or_default().push(outline);
        }
        let (watchers, others): (Vec<_>, Vec<_>) =
            self.all().into_iter().partition(|block| block.about().nature == Nature::Watcher);
        self.stages = in_order(&self, &others);
        // These come last, because they judge only logic that has settled.
        self.stages.extend(
            watchers.into_iter().map(|block| Stage { blocks: vec![block], is_loop: false }),
        );
        self.pedals = self.outlines().flat_map(Outline::pedals).collect();
        self
    }
}

/// Only what these blocks read of each other counts.
pub fn in_order(rig: &Scheme, blocks: &[Block]) -> Vec<Stage> {
    let mut graph = DiGraph::<Block, ()>::new();
    let mut shown_by = vec![None; rig.signals.len()];
    for &block in blocks {
        let node = graph.add_node(block);
        rig.outline(block).shows.iter().for_each(|signal| shown_by[signal.index()] = Some(node));
    }
    for (reader, &block) in blocks.iter().enumerate() {
        for source in
            rig.outline(block).reads().iter().filter_map(|signal| shown_by[signal.index()])
        {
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
