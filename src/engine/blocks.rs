//! The state of every block, and the call that evaluates one.

use educe::Educe;
use serde::{Deserialize, Serialize};

use super::bus::Bus;
use super::debounce::Debouncer;
use super::plan::Plan;
use super::scope::Scope;
use crate::condition::Condition;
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
use crate::signal::{InputId, SignalId};

#[derive(Educe, Debug, Serialize, Deserialize)]
#[educe(Clone)]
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
    /// The inputs whose level is not known. Only a replay has any, and it saves no checkpoint.
    #[serde(skip)]
    pub unknown: Vec<InputId>,
    /// An output may stay up or drop, but not rise.
    pub withholds_rises: bool,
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
            unknown: Vec::new(),
            withholds_rises: false,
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
            Block::Crossing(index) => {
                let is_held_off = self.safe_state().is_some();
                self.crossings[index].evaluate(&rig.crossings[index], is_held_off, cx);
            }
            Block::Tail(index) => self.tails[index].evaluate(&rig.tails[index], cx),
            Block::Station(index) => self.stations[index].evaluate(&rig.stations[index], cx),
            Block::Receiver(index) => {
                let online = rig.board_signals.map(|board| board.online);
                self.receivers[index].evaluate(&rig.receivers[index], online, cx);
            }
            Block::Relay(index) => relay::evaluate(&rig.relays[index], cx),
            Block::Output(index) => {
                self.energise(rig.outputs[index].signal, &rig.outputs[index].when, cx)
            }
            Block::Oscillator => {
                let (Some(board), Some(signals)) = (&rig.board, rig.board_signals) else { return };
                self.energise(signals.sending, &board.sends_when, cx);
            }
            Block::Feedback(index) => {
                if let Some(reason) = self.feedback[index].evaluate(index, &rig.outputs[index], cx)
                {
                    self.go_safe(reason, bus);
                }
            }
            Block::Never(index) => {
                if cx.holds(&rig.never[index].when) {
                    self.go_safe(Reason::Never(index as u32), bus);
                }
            }
        }
    }

    fn energise(&self, output: SignalId, when: &Condition, cx: &mut Scope) {
        let may = self.safe_state().is_none() && (!self.withholds_rises || cx.flag(output));
        cx.show(output, may && cx.holds(when), self.safe_state().unwrap_or_default());
    }

    /// Why every output is held off, if they are.
    pub fn safe_state(&self) -> Option<Reason> {
        let unknown = || self.unknown.first().copied().map(Reason::LevelUnknown);
        self.stopped.then_some(Reason::EmergencyStop).or(self.tripped).or_else(unknown)
    }

    pub fn go_safe(&mut self, reason: Reason, bus: &mut Bus) {
        if self.tripped.is_none() {
            self.tripped = Some(reason);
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
