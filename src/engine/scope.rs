//! The bus as one block sees it.

use super::Note;
use super::bus::Bus;
use super::group::Group;
use super::plan::{Place, Plan};
use crate::condition::Condition;
use crate::logic::Block;
use crate::logic::Reason;
use crate::logic::context::Detail;
use crate::logic::context::{ContactStatus, Context, Moment, Phase, Timer};
use crate::logic::sighting::Sighting;
use crate::signal::SignalId;
use crate::units::Time;

pub struct Scope<'a> {
    bus: &'a mut Bus,
    plan: &'a Plan,
    place: &'a Place,
    position: usize,
}

impl<'a> Scope<'a> {
    pub fn new(bus: &'a mut Bus, plan: &'a Plan, position: usize) -> Self {
        Self { bus, plan, place: &plan.places[position], position }
    }

    fn group(&mut self, group: usize) -> &mut Group {
        &mut self.bus.groups[self.place.group(group)]
    }

    fn write(&mut self, signal: SignalId, value: i64, reason: Reason) {
        if self.place.is_in_a_loop {
            self.bus.held_back.push((signal, value, reason));
        } else {
            self.bus.write(self.plan, signal, value, reason);
        }
    }
}

impl Context for Scope<'_> {
    fn now(&self) -> Time {
        self.bus.now
    }

    fn index(&self) -> usize {
        self.place.block.index()
    }

    fn is_starting(&self) -> bool {
        self.bus.starting
    }

    fn is_settled(&mut self) -> bool {
        let must_wait = self.place.is_in_a_loop && !self.bus.is_settled;
        if must_wait {
            self.bus.waiting.add(self.position);
        }
        !must_wait
    }

    fn doze(&mut self, dozes: bool) {
        self.bus.doze(self.position, dozes);
    }

    fn reason(&self, signal: SignalId) -> Reason {
        self.bus.signals.reason(signal)
    }

    fn has_a_failed_loop(&self) -> bool {
        self.bus.has_a_failed_loop
    }

    fn holds(&self, condition: &Condition) -> bool {
        condition.holds(&self.bus.signals.values)
    }

    fn value(&self, signal: SignalId) -> i64 {
        self.bus.signals.values[signal.index()]
    }

    fn input_in_doubt(&self) -> Option<Reason> {
        let mut reasons =
            self.place.inputs.iter().map(|input| self.bus.signals.reason(input.signal()));
        reasons.find(|reason| *reason != Reason::NONE)
    }

    #[inline]
    fn next_moment(&mut self, group: usize) -> Option<Moment> {
        self.bus.groups[self.place.group(group)].next(&self.bus.inputs)
    }

    #[inline]
    fn contact_status(&mut self, group: usize) -> ContactStatus {
        self.group(group).status()
    }

    fn wake_at_first_edge(&mut self, group: usize, wakes: bool) {
        self.group(group).wakes_at_first_edge = wakes;
    }

    fn is_showing(&self, signal: SignalId, value: i64, reason: Reason) -> bool {
        self.bus.signals.is(signal, value, reason)
    }

    #[inline(always)]
    fn show_number(&mut self, signal: SignalId, value: i64) {
        if self.value(signal) != value {
            self.write(signal, value, Reason::NONE);
        }
    }

    #[inline(always)]
    fn show(&mut self, signal: SignalId, value: impl Into<i64>, reason: Reason) {
        let value = value.into();
        if !self.is_showing(signal, value, reason) {
            self.write(signal, value, reason);
        }
    }

    fn note(&mut self, note: Reason, detail: Detail) {
        if self.bus.commutator.map(Block::Section) == Some(self.place.block) {
            self.bus.count.follow(note);
        }
        self.bus.notes.push(Note::Block(note.about(self.place.subject), detail));
    }

    #[inline]
    fn tell(&mut self, sighting: Sighting) {
        self.bus.sightings.push(sighting);
    }

    fn safe_state(&self) -> Option<Reason> {
        self.bus.safe_state()
    }

    fn trip(&mut self, reason: Reason) {
        self.bus.trip(reason);
    }

    fn energise(&mut self, output: SignalId, when: &Condition) {
        let held_off = self.safe_state();
        let may = held_off.is_none() && (!self.bus.withholds_rises || self.flag(output));
        self.show(output, may && self.holds(when), held_off.unwrap_or_default());
    }

    fn start(&mut self, timer: Timer, due: Time) {
        let timer = self.place.timer(timer);
        if due <= self.bus.now {
            self.bus.timers.elapse(timer)
        } else {
            self.bus.timers.start(timer, due)
        }
    }

    fn stop(&mut self, timer: Timer) {
        self.bus.timers.stop(self.place.timer(timer));
    }

    fn phase(&self, timer: Timer) -> Phase {
        self.bus.timers.phase(self.place.timer(timer))
    }
}
