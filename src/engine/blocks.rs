//! The state of every block, and the call that evaluates one.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::bus::Bus;
use super::debounce::Debouncer;
use super::plan::Plan;
use super::scope::Scope;
use crate::logic::crossing::Crossing;
use crate::logic::direction::Direction;
use crate::logic::feedback::Feedback;
use crate::logic::head::{Head, Sighting};
use crate::logic::integrity::{Receiver, Tail};
use crate::logic::points::Points;
use crate::logic::section::Section;
use crate::logic::station::Station;
use crate::logic::{Context, Reason, relay};
use crate::rig::{Block, Rig};
use crate::units::Span;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Blocks {
    pub heads: Vec<Head>,
    pub sections: Vec<Section>,
    pub points: Vec<Points>,
    pub directions: Vec<Direction>,
    pub crossings: Vec<Crossing>,
    pub tails: Vec<Tail>,
    pub receivers: Vec<Receiver>,
    pub stations: Vec<Station>,
    /// By output.
    pub feedback: Vec<Feedback>,
    /// What has tripped the safe state, until it is acknowledged.
    pub tripped: Option<Reason>,
    pub stopped: bool,
    sightings: Vec<Sighting>,
}

impl Blocks {
    pub fn new(rig: &Rig, plan: &Plan, bus: &Bus, assume_empty: bool) -> Self {
        let active = |block, group: usize| {
            bus.groups[plan.places[plan.position(block)].group(group)]
                .bits(&bus.inputs, Debouncer::is_active)
        };
        let head = |(index, spec)| Head::new(index, spec, active(Block::Head(index), 0));
        let direction = |index| Direction::new(active(Block::Direction(index), 0), assume_empty);
        let crossing = |index: usize| {
            let groups = 0..rig.crossings[index].approaches.len();
            Crossing::new(
                index,
                groups.map(|group| active(Block::Crossing(index), group)),
                assume_empty,
            )
        };
        Self {
            heads: rig.heads.iter().enumerate().map(head).collect(),
            sections: rig
                .sections
                .iter()
                .enumerate()
                .map(|(index, spec)| Section::new(index, spec))
                .collect(),
            points: (0..rig.points.len()).map(Points::new).collect(),
            directions: (0..rig.directions.len()).map(direction).collect(),
            crossings: (0..rig.crossings.len()).map(crossing).collect(),
            tails: vec![Tail::AT_START; rig.tails.len()],
            receivers: vec![Receiver::new(assume_empty); rig.receivers.len()],
            stations: rig.stations.iter().map(Station::new).collect(),
            feedback: vec![Feedback::default(); rig.outputs.len()],
            tripped: None,
            stopped: false,
            sightings: Vec::with_capacity(16),
        }
    }

    #[inline(always)]
    pub fn evaluate(&mut self, rig: &Rig, plan: &Plan, bus: &mut Bus, position: usize) {
        let cx = &mut Scope::new(bus, plan, position);
        match plan.places[position].block {
            Block::Head(index) => {
                self.heads[index].evaluate(&rig.heads[index], cx, &mut self.sightings);
                if !self.sightings.is_empty() {
                    self.pass_on_sightings(rig, plan, bus, index);
                }
            }
            Block::Section(index) => self.sections[index].evaluate(&rig.sections[index], cx),
            Block::Points(index) => {
                let is_held_off = self.safe_state().is_some();
                self.points[index].evaluate(&rig.points[index], is_held_off, cx);
            }
            Block::Direction(index) => self.directions[index].evaluate(&rig.directions[index], cx),
            Block::Crossing(index) => self.crossings[index].evaluate(&rig.crossings[index], cx),
            Block::Tail(index) => self.tails[index].evaluate(&rig.tails[index], cx),
            Block::Station(index) => self.stations[index].evaluate(&rig.stations[index], cx),
            Block::Receiver(index) => {
                let online = rig.board_signals.map(|board| board.online);
                self.receivers[index].evaluate(&rig.receivers[index], online, cx);
            }
            Block::Relay(index) => relay::evaluate(&rig.relays[index], cx),
            Block::Output(index) => {
                let output = &rig.outputs[index];
                let energised = self.safe_state().is_none() && cx.holds(&output.when);
                cx.show(output.signal, energised, self.safe_state().unwrap_or_default());
            }
            Block::Oscillator => {
                let (Some(board), Some(signals)) = (&rig.board, rig.board_signals) else { return };
                let sending = self.safe_state().is_none() && cx.holds(&board.sends_when);
                cx.show(signals.sending, sending, self.safe_state().unwrap_or_default());
            }
            Block::Feedback(index) => {
                if let Some(reason) = self.feedback[index].evaluate(index, &rig.outputs[index], cx)
                {
                    self.go_safe(reason, rig, plan, bus);
                }
            }
            Block::Never(index) => {
                if cx.holds(&rig.never[index].when) {
                    self.go_safe(Reason::Never(index as u32), rig, plan, bus);
                }
            }
        }
    }

    /// Why every output is held off, if they are.
    pub fn safe_state(&self) -> Option<Reason> {
        self.stopped.then_some(Reason::EmergencyStop).or(self.tripped)
    }

    #[cold]
    pub fn go_safe(&mut self, reason: Reason, rig: &Rig, plan: &Plan, bus: &mut Bus) {
        if self.tripped.is_none() {
            self.tripped = Some(reason);
            take_back_what_rose(rig, plan, bus);
            bus.awake.add_all();
        }
    }

    #[inline(never)]
    fn pass_on_sightings(&mut self, rig: &Rig, plan: &Plan, bus: &mut Bus, head: usize) {
        for watcher in plan.watchers.of(head) {
            let (section, spec) =
                (&mut self.sections[watcher.section], &rig.sections[watcher.section]);
            let (cx, mut matters) = (&mut Scope::new(bus, plan, watcher.position), false);
            for &sighting in &self.sightings {
                matters |= section.observe(spec, watcher.end, sighting, cx);
            }
            if matters {
                bus.awake.add(watcher.position);
            }
        }
        self.sightings.clear();
    }
}

/// An output that rose in the instant of a trip was never energised, so no relay may stick to it.
/// The relays that have another cause pick again.
fn take_back_what_rose(rig: &Rig, plan: &Plan, bus: &mut Bus) {
    let risen: BTreeSet<_> = bus.signals.risen().collect();
    let sending = rig.board_signals.map(|board| board.sending);
    let outputs = rig.outputs.iter().map(|output| output.signal).chain(sending);
    if outputs.clone().any(|signal| risen.contains(&signal)) {
        let quick = rig.relays.iter().filter(|relay| relay.pick == Span::ZERO);
        for signal in outputs.chain(quick.map(|relay| relay.signal)) {
            if risen.contains(&signal) {
                bus.write(plan, signal, 0, Reason::None);
            }
        }
    }
}
