//! What the verifier needs to drive the engine with the clock taken out, and to tell its states apart.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use super::{BoardReport, Engine, Event, Report};
use crate::logic::context::Phase;
use crate::logic::section;
use crate::logic::{Block, Reason, head};
use crate::signal::{InputId, SignalId};
use crate::units::Time;

const NEVER: Time = Time(u64::MAX);

impl Engine {
    fn block_timers(&self) -> Range<usize> {
        self.rig.inputs.len()..self.rig.inputs.len() + self.plan.timer_owners.len()
    }

    pub fn running_timers(&self) -> impl Iterator<Item = usize> {
        self.block_timers().filter(|&timer| self.bus.timers.phase(timer) == Phase::Running)
    }

    pub fn timer_due(&self, timer: usize) -> Option<Time> {
        self.bus.timers.due(timer)
    }

    pub fn timer_owner(&self, timer: usize) -> Block {
        self.plan.places[self.plan.timer_owners[timer - self.rig.inputs.len()]].block
    }

    /// The blocks see it in the next instant, so that several things can happen at once.
    pub fn run_out(&mut self, timer: usize) {
        self.bus.timers.elapse(timer);
        self.bus.awake.add(self.plan.timer_owners[timer - self.rig.inputs.len()]);
    }

    /// Likewise. It is for an outside signal, or an input whose timestamps do not matter.
    pub fn poke(&mut self, signal: SignalId, value: i64) {
        if let Some(input) = self.rig.as_input(signal) {
            self.bus.inputs[input.index()].force(value != 0);
            self.bus.write_input(&self.plan, input, value != 0, Reason::NONE);
            for &(group, bit) in self.plan.memberships.of(input.index()) {
                self.bus.groups[group].end_burst(bit, false);
                self.bus.groups[group].poke(bit, value != 0);
            }
        } else {
            self.bus.write(&self.plan, signal, value, Reason::NONE);
        }
    }

    /// Likewise.
    pub fn poke_board(&mut self, report: BoardReport) {
        self.hear(report);
    }

    /// Likewise. A contact has had a raw edge, which stays unaccepted until `accept` or `poke` is called.
    pub fn begin_change(&mut self, input: InputId) {
        for &(group, bit) in self.plan.memberships.of(input.index()) {
            let group = &mut self.bus.groups[group];
            group.begin_burst(bit);
            if group.wakes_at_first_edge {
                self.bus.awake.add(group.listener);
            }
        }
    }

    /// Likewise. The contact's other level has stood for its debounce, since `timestamp`.
    pub fn accept(&mut self, input: InputId, timestamp: Time) {
        self.hold_timers();
        self.bus.now = timestamp;
        self.bus.edge(&self.plan, input, !self.bus.inputs[input.index()].is_active());
        self.bus.now = timestamp + self.rig.input(input).debounce;
        self.bus.fire_timers(&self.plan);
    }

    /// Takes the state of another engine of the same rig, into the room that this one has.
    pub fn copy_state(&mut self, other: &Self) {
        self.bus.clone_from(&other.bus);
        self.blocks.clone_from(&other.blocks);
        self.bus.has_sighted = false;
    }

    /// Whether a head has told its sections anything since `copy_state`.
    pub fn has_sighted(&self) -> bool {
        self.bus.has_sighted
    }

    pub fn wake_all(&mut self) {
        self.bus.awake.add_all();
    }

    fn hold_timers(&mut self) {
        for timer in self.block_timers() {
            if self.bus.timers.due(timer).is_some_and(|due| due < NEVER) {
                self.bus.timers.start(timer, NEVER);
            }
        }
    }

    /// An instant at any time, even an earlier one, in which no block's timer runs out by itself.
    pub fn untimed(&mut self, at: Time, events: &[Event], report: &mut impl FnMut(Time, Report)) {
        self.hold_timers();
        self.instant(at, events, report);
    }

    /// A remembered reversal comes to nothing, or to the doubt that a rock on one pedal gives. The
    /// search tries that rock too, so it need not tell such states apart.
    pub fn forget_reversals(&mut self) {
        self.blocks.sections.iter_mut().for_each(section::State::forget_reversals);
    }

    /// A generous estimate of what a clone allocates.
    pub fn heap_bytes(&self) -> usize {
        let approaches: usize = self.rig.crossings.iter().map(|own| own.approaches.len()).sum();
        let one = 512
            + 40 * self.values().len()
            + 24 * self.block_timers().end
            + size_of_val(&self.bus.inputs[..])
            + size_of_val(&self.bus.groups[..])
            + 128 * self.plan.places.len()
            + 768 * approaches;
        let has_a_spare = self.plan.places.iter().any(|place| place.is_a_remembered_output);
        if has_a_spare { 2 * one + size_of::<Self>() } else { one }
    }

    pub fn head_state(&self, head: usize) -> &head::State {
        &self.blocks.heads[head]
    }

    pub fn section_state(&self, section: usize) -> &section::State {
        &self.blocks.sections[section]
    }

    /// The largest count that a crossing holds.
    pub fn crossing_tally(&self) -> usize {
        self.blocks
            .crossings
            .iter()
            .flat_map(|crossing| &crossing.approaches)
            .map(|approach| approach.tally())
            .max()
            .unwrap_or(0)
    }

    /// Everything but the heads, the sections and the signals, which the verifier hashes in its own way.
    pub fn hash_blocks(&self, to: &mut impl Hasher) {
        let blocks = self.plan.places.iter().map(|place| place.block);
        blocks
            .filter(|block| !matches!(block, Block::Head(_) | Block::Section(_)))
            .for_each(|block| self.blocks.hash(block, to));
        (self.bus.tripped, self.bus.stopped).hash(to);
        self.block_timers().for_each(|timer| to.write_u8(self.bus.timers.phase(timer) as u8));
    }
}
