//! The pure engine: timed events in, changes of signals and the next deadline out.
//!
//! It has no clock, I/O or thread, so pins, the simulator and a recording all drive the same code.

mod awake;
mod blocks;
mod board;
mod bus;
mod checkpoint;
mod command;
mod debounce;
mod explore;
mod group;
mod loops;
pub mod narrator;
mod plan;
mod scope;
mod settling;
mod signals;
#[cfg(test)]
pub mod tests;
pub mod timers;
mod unknown;

use std::sync::Arc;

pub use board::{BoardReport, Count, Orders};
use bus::Bus;
use debounce::Debouncer;
pub use loops::most_rounds;
use plan::Plan;
use settling::Spare;

use crate::logic::States;
use crate::logic::context::Detail;
use crate::logic::section::DECLARE_EMPTY;
use crate::logic::section::notes::{DOWN_AT_START, PEDAL_DOWN};
use crate::logic::{Block, Reason};
use crate::rig::Rig;
pub use crate::scheme::command::Command;
use crate::signal::{InputId, SignalId};
use crate::units::{Span, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// A wire has gone to this level.
    Edge(InputId, bool),
    /// Some of an input's edges never arrived.
    Lost(InputId),
    /// A recording does not know this wire's level, from now until its next edge.
    Unknown(InputId),
    Board(BoardReport),
    Command(Command),
    /// The logic starts afresh from the levels on the wires.
    Restart {
        assume_empty: bool,
    },
}

/// Something worth counting or logging that is no change of a signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Note {
    Glitch(InputId),
    /// A change was accepted, after bouncing for this long.
    Bounced(InputId, Span),
    Unsettled(InputId),
    /// A note that a block's kind declares.
    Block(Reason, Detail),
    SafeState(Reason),
    SafeStateEnded,
    Restarted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Report {
    Change {
        signal: SignalId,
        value: i64,
        reason: Reason,
    },
    NewReason {
        signal: SignalId,
        value: i64,
        reason: Reason,
    },
    Note(Note),
    /// Whether a command was carried out, and if not, why.
    Answer(Command, Result<(), Reason>),
}

#[derive(Clone, Debug)]
pub struct Engine {
    rig: Arc<Rig>,
    plan: Arc<Plan>,
    bus: Bus,
    blocks: States,
    spare: Spare,
}

impl Engine {
    /// Starts at time zero from these wire levels. The starting values are read, not reported.
    pub fn new(rig: Arc<Rig>, levels: &[bool], assume_empty: bool) -> Self {
        Self::start_at(Time::ZERO, rig, levels, &[], assume_empty)
    }

    /// `outside` has a value for each of the rig's outside signals.
    pub fn start_at(
        now: Time,
        rig: Arc<Rig>,
        levels: &[bool],
        outside: &[i64],
        assume_empty: bool,
    ) -> Self {
        Self::assemble(now, rig, levels, outside, assume_empty).started(assume_empty)
    }

    fn assemble(
        now: Time,
        rig: Arc<Rig>,
        levels: &[bool],
        outside: &[i64],
        assume_empty: bool,
    ) -> Self {
        let (plan, groups) = Plan::new(&rig);
        let mut is_pedal = vec![false; rig.inputs.len()];
        rig.pedals().for_each(|pedal| is_pedal[pedal.index()] = true);
        let inputs =
            rig.inputs.iter().zip(levels).zip(is_pedal).map(|((input, &level), is_pedal)| {
                // A floating wire could read either way. For a pedal, a wheel is the way that restricts.
                Debouncer::new(
                    input.debounce,
                    input.level(level),
                    input.active_when_broken().unwrap_or(is_pedal),
                )
            });
        let mut bus = Bus::new(&rig, &plan, inputs.collect(), groups);
        bus.now = now;
        rig.outside
            .iter()
            .zip(outside)
            .for_each(|(signal, &value)| bus.signals.values[signal.index()] = value);
        let blocks = blocks::start(&rig, &plan, &bus, assume_empty);
        // Made afresh, since a clone would lack the spare room.
        let spare = plan.places.iter().any(|place| place.is_a_remembered_output).then(|| {
            let bus = Bus::new(&rig, &plan, bus.inputs.clone(), Plan::new(&rig).1);
            let blocks = blocks::start(&rig, &plan, &bus, assume_empty);
            Box::new((bus, blocks))
        });
        Self { rig, plan: Arc::new(plan), bus, blocks, spare: Spare(spare) }
    }

    fn started(mut self, assume_empty: bool) -> Self {
        self.start_board();
        if assume_empty {
            self.assume_empty();
        }
        self.bus.awake.add_all();
        self.settle();
        self.bus.starting = false;
        self.bus.publish(&mut |_, _| {});
        self
    }

    /// Comes before anything else is evaluated, so that no stick relay sees the disturbed start.
    fn assume_empty(&mut self) {
        for head in 0..self.rig.heads.len() {
            let position = self.plan.position(Block::Head(head));
            blocks::evaluate(&self.rig, &self.plan, &mut self.bus, &mut self.blocks, position);
        }
        for section in 0..self.rig.sections.len() {
            if let Err(refusal) = self.tell(Block::Section(section), &DECLARE_EMPTY)
                && refusal.is(PEDAL_DOWN)
            {
                self.blocks.sections[section].disturb(DOWN_AT_START.about(refusal.subject()));
            }
        }
    }

    pub fn rig(&self) -> &Arc<Rig> {
        &self.rig
    }

    pub fn now(&self) -> Time {
        self.bus.now
    }

    pub fn next_deadline(&self) -> Option<Time> {
        self.bus.timers.next_due()
    }

    /// By signal, with true and false as 1 and 0.
    pub fn values(&self) -> &[i64] {
        &self.bus.signals.values
    }

    pub fn reason(&self, signal: SignalId) -> Reason {
        self.bus.signals.reason(signal)
    }

    /// When a crossing's next warning starts, once a train has been timed.
    pub fn next_warning(&self, crossing: usize) -> Option<Time> {
        self.blocks.crossings[crossing]
            .approaches
            .iter()
            .filter_map(|approach| approach.next_warning())
            .min()
    }

    /// The levels that the last edges left on the wires.
    pub fn levels(&self) -> Vec<bool> {
        self.rig
            .inputs
            .iter()
            .zip(&self.bus.inputs)
            .map(|(input, debouncer)| input.level(debouncer.raw()))
            .collect()
    }

    pub fn safe_state(&self) -> Option<Reason> {
        self.bus.safe_state()
    }

    /// Runs the timers that are due before `at`, and then the instant of these simultaneous events.
    pub fn step(&mut self, at: Time, events: &[Event], report: &mut impl FnMut(Time, Report)) {
        while let Some(due) = self.next_deadline().filter(|&due| due < at) {
            self.instant(due, &[], report);
        }
        self.instant(at.max(self.bus.now), events, report);
    }

    #[inline(always)]
    fn instant(&mut self, at: Time, events: &[Event], report: &mut impl FnMut(Time, Report)) {
        let was_safe = self.bus.safe_state();
        self.bus.now = at;
        // A level that has stood for exactly the debounce is accepted before the next edge counts.
        self.bus.fire_timers(&self.plan);
        for event in events {
            match *event {
                Event::Edge(input, level) => {
                    self.bus.edge(&self.plan, input, level == self.plan.active_high[input.index()])
                }
                Event::Lost(input) => self.bus.lose(&self.plan, input),
                Event::Unknown(input) => self.doubt(input),
                Event::Board(report) => self.hear(report),
                Event::Command(_) | Event::Restart { .. } => {}
            }
        }
        if !events.is_empty() {
            self.bus.fire_timers(&self.plan);
        }
        if !self.bus.unknown.is_empty() {
            self.end_doubts();
        }
        self.settle();

        // Commands come last, so that a pedal touched at the same instant refuses a reset.
        for event in events {
            match *event {
                Event::Command(command) => report(at, Report::Answer(command, self.obey(command))),
                Event::Restart { assume_empty } => self.restart(assume_empty, report),
                _ => {}
            }
        }
        if (was_safe.is_some() || self.bus.is_in_the_safe_state())
            && self.bus.safe_state() != was_safe
        {
            self.bus
                .notes
                .push(self.bus.safe_state().map_or(Note::SafeStateEnded, Note::SafeState));
        }
        self.bus.publish(report);
    }
}
