//! Where the blocks of a rig are in its layout.

use std::collections::HashMap;

use crate::layout::graph::{CellId, Course, Graph, Next};
use crate::layout::lineside::Turnout;
use crate::logic::points::{Lie, POINTS};
use crate::logic::signal::SIGNAL;
use crate::rig::Rig;
use crate::wiring::OUTPUT;

/// A section of either kind. The counted ones come first.
pub type SectionId = usize;

pub struct Survey<'a> {
    pub rig: &'a Rig,
    pub graph: &'a Graph,
    pub sections: Vec<&'a str>,
    /// By cell.
    covers: Vec<Vec<SectionId>>,
    /// By the points of the layout: the index in `rig.points` of the block that works them.
    pub blocks: Vec<Option<usize>>,
    /// The signals of the layout that are blocks too.
    pub signals: HashMap<&'a str, usize>,
}

impl<'a> Survey<'a> {
    pub fn new(rig: &'a Rig) -> Self {
        let graph = &rig.layout.graph;
        let mut sections: Vec<_> = rig.sections.iter().map(|it| it.name.as_str()).collect();
        let mut covers: Vec<_> = graph.cells.iter().map(|cell| cell.inside.clone()).collect();
        for circuit in &rig.circuits {
            let cells = graph.track_circuit(circuit.input);
            cells.iter().for_each(|&cell| covers[cell].push(sections.len()));
            sections.push(&circuit.name);
        }
        let names = rig.layout.signals.iter().map(|signal| signal.name.as_str());
        let signals = names.zip(0..).filter(|(name, _)| rig.signals.is(name, &SIGNAL)).collect();
        let blocks = rig.layout.points.iter().map(|turnout| block_of(rig, turnout)).collect();
        Self { rig, graph, sections, covers, blocks, signals }
    }

    /// `None` for a cell that tells nothing: it has no length, or it lies under a head.
    pub fn covering(&self, cell: CellId) -> Option<&[SectionId]> {
        let own = &self.graph.cells[cell];
        (own.length() > 0.0 && own.bounds.is_empty()).then_some(&self.covers[cell])
    }

    /// The sections of the first cell that tells any, from this course onwards.
    fn sections_from(&self, course: Course) -> &[SectionId] {
        let ahead = |course: &Course| Some(self.graph.next(*course).ways().next()?.0);
        let mut courses = std::iter::successors(Some(course), ahead).take(self.covers.len());
        courses.find_map(|course| self.covering(course.cell)).unwrap_or_default()
    }

    /// The sections in which a signal of the layout stands.
    pub fn at_signal(&self, signal: usize) -> &[SectionId] {
        self.sections_from(self.graph.before_signal(signal).reversed())
    }

    /// The sections that any train on these points of the layout occupies.
    pub fn at_points(&self, points: usize) -> Vec<SectionId> {
        let toe = self.sections_from(self.graph.before_points(points).reversed());
        let [normal, reverse] = self.legs(points).map(|leg| self.sections_from(leg));
        let on_both_legs = normal.iter().filter(|it| reverse.contains(it) && !toe.contains(it));
        toe.iter().chain(on_both_legs).copied().collect()
    }

    /// The sections that a train on one line of a diamond occupies.
    pub fn at_diamond(&self, diamond: usize, line: usize) -> Vec<SectionId> {
        let mut sections: Vec<_> =
            self.arms(diamond, line).flat_map(|arm| self.sections_from(arm)).copied().collect();
        sections.dedup();
        sections
    }

    /// The courses that lead away from the heel of these points, by `Lie`.
    pub fn legs(&self, points: usize) -> [Course; 2] {
        let toe = self.graph.before_points(points);
        if let Next::Facing { ways, .. } = self.graph.next(toe) { ways } else { [toe; 2] }
    }

    /// The two courses that lead away from a diamond along one of its lines.
    pub fn arms(&self, diamond: usize, line: usize) -> impl Iterator<Item = Course> {
        let before = self.graph.before_diamond(diamond)[line];
        [before.reversed()].into_iter().chain(self.graph.next(before).ways().map(|way| way.0))
    }

    /// The signals at the end of this course that can end a route.
    pub fn signals_ahead(&self, course: Course) -> impl Iterator<Item = usize> {
        let is_block = |&signal: &usize| self.signals.contains_key(self.signal_name(signal));
        self.graph.signals_ahead(course).iter().copied().filter(is_block)
    }

    /// The block of these points of the layout, if a route can hold it.
    pub fn routable(&self, points: usize) -> Option<usize> {
        self.blocks[points].filter(|&block| self.rig.points[block].section.is_some())
    }

    pub fn signal_name(&self, signal: usize) -> &'a str {
        &self.rig.layout.signals[signal].name
    }

    /// The name that a route uses for these points of the layout.
    pub fn points_name(&self, points: usize) -> &'a str {
        let laid = &self.rig.layout.points[points].name;
        self.blocks[points].map_or(laid, |block| &self.rig.points[block].name)
    }

    pub fn section_names(&self, sections: &[SectionId]) -> Vec<String> {
        sections.iter().map(|&section| self.sections[section].into()).collect()
    }

    /// A block that works both ends of a crossover is named once.
    pub fn named_lies(&self, lies: &[(usize, Lie)]) -> Vec<(String, Lie)> {
        let mut seen = foldhash::HashSet::default();
        let named = lies.iter().map(|&(points, lie)| (self.points_name(points), lie));
        named.filter(|(name, _)| seen.insert(*name)).map(|(name, lie)| (name.into(), lie)).collect()
    }
}

/// The block with the same name, or else the one whose drive feeds these points.
fn block_of(rig: &Rig, turnout: &Turnout) -> Option<usize> {
    let feeder = || {
        let outputs = turnout.drives[0]
            .signals()
            .into_iter()
            .filter_map(|wire| rig.signals.find_index(&rig.signals[wire].name, &OUTPUT));
        outputs.flat_map(|output| rig.outputs[output].when.signals()).find_map(|signal| {
            let block = rig.signals.find_index(rig.signals.owner(signal), &POINTS)?;
            (rig.points[block].drives[0] == signal).then_some(block)
        })
    };
    rig.signals.find_index(&turnout.name, &POINTS).or_else(feeder)
}

pub fn other(lie: Lie) -> Lie {
    if lie == Lie::Normal { Lie::Reverse } else { Lie::Normal }
}
