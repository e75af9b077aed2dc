//! Cuts some blocks out of a scheme, as a scheme of their own.

use std::collections::{BTreeMap, BTreeSet};

use super::Scheme;
use crate::logic::Specs;
use crate::signal::SignalId;
use crate::wiring::board::BoardSignals;

impl Scheme {
    /// `specs` are copies of some of this scheme's blocks, with the heads of their sections. What they
    /// read of the rest becomes the part's outside signals. With `has_board`, the board comes too.
    /// Also returns, for each signal of the part, its number in this scheme.
    pub fn part(&self, mut specs: Specs, has_board: bool) -> (Self, Vec<SignalId>) {
        let (mut shown, mut used, mut contacts) =
            (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        for block in specs.all() {
            let outline = specs.spec_mut(block).ports().outline();
            used.extend(outline.reads());
            contacts.extend(outline.contacts.iter().map(|contact| contact.of));
            shown.extend(outline.shows);
        }
        let board = self.board_signals.filter(|_| has_board);
        shown.extend(board.iter().flat_map(|board| [board.online, board.tone, board.sending]));
        used.extend(contacts.iter().map(|contact| contact.signal()));
        // A relay's feedback is left behind, so that input comes from outside, unless a block needs its edges.
        let feedback = self.outputs.iter().filter_map(|output| Some(output.feedback?.input));
        let left_behind: Vec<_> = feedback.filter(|input| !contacts.contains(input)).collect();
        let (inputs, outside): (Vec<SignalId>, Vec<_>) =
            used.difference(&shown).partition(|&&signal| {
                self.as_input(signal).is_some_and(|input| !left_behind.contains(&input))
            });
        let kept: Vec<_> = inputs.iter().chain(&shown).chain(&outside).copied().collect();
        let numbers: BTreeMap<_, _> = kept.iter().copied().zip((0..).map(SignalId)).collect();

        for block in specs.all() {
            specs.spec_mut(block).ports().renumber(&|old| numbers[&old]);
        }
        specs.outputs.iter_mut().for_each(|output| output.feedback = None);
        for end in specs.sections.iter_mut().flat_map(|section| &mut section.ends) {
            end.head = specs.heads.partition_point(|head| head.forward < end.signal);
        }
        let signals = self.signals.subset(&kept);
        let part = Self {
            heartbeat: None,
            trials: self.trials,
            inputs: inputs.iter().map(|input| self.inputs[input.index()].clone()).collect(),
            board: self.board.clone().filter(|_| has_board),
            board_signals: BoardSignals::find(&signals).filter(|_| has_board),
            outside: outside.iter().map(|old| numbers[old]).collect(),
            signals,
            specs,
            outlines: BTreeMap::new(),
            stages: Vec::new(),
            pedals: Vec::new(),
        };
        (part.ordered(), kept)
    }
}
