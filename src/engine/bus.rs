//! Everything that blocks share: signals, timers, contacts, and the list of who must look again.

use serde::{Deserialize, Serialize};

use super::awake::Awake;
use super::debounce::{Debouncer, Outcome};
use super::group::Group;
use super::plan::{Place, Plan};
use super::timers::Timers;
use super::{Count, Report};
use crate::logic::{Context, Moment, Note, Phase, Reason, Timer, Unrest};
use crate::rig::{Condition, InputId, Rig, SignalId};
use crate::units::Time;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Bus {
    pub now: Time,
    pub starting: bool,
    pub values: Vec<i64>,
    pub reasons: Vec<Reason>,
    pub inputs: Vec<Debouncer>,
    pub groups: Vec<Group>,
    pub timers: Timers,
    pub notes: Vec<Note>,
    /// The section that is tied to the commutator, and what it has counted.
    pub commutator: Option<usize>,
    pub count: Count,
    /// Held back until `commit`, so that the blocks of a loop all see the same values.
    writes: Vec<(SignalId, i64, Reason)>,
    /// The signals written in this instant, with what they were before it.
    touched: Vec<(SignalId, i64, Reason)>,
    is_touched: Vec<bool>,
    pub awake: Awake,
}

impl Bus {
    pub fn new(rig: &Rig, plan: &Plan, inputs: Vec<Debouncer>, groups: Vec<Group>) -> Self {
        let signals = rig.signals.len();
        let mut values: Vec<i64> = inputs.iter().map(|input| input.is_active().into()).collect();
        values.resize(signals, 0);
        Self {
            now: Time::ZERO,
            starting: true,
            values,
            reasons: vec![Reason::None; signals],
            timers: Timers::new(inputs.len() + plan.timer_owners.len()),
            inputs,
            groups,
            notes: Vec::with_capacity(64),
            commutator: rig.commutator(),
            count: Count::default(),
            writes: Vec::with_capacity(signals),
            touched: Vec::with_capacity(signals),
            is_touched: vec![false; signals],
            awake: Awake::new(plan.places.len()),
        }
    }

    #[inline(always)]
    pub fn write(&mut self, plan: &Plan, signal: SignalId, value: i64, reason: Reason) {
        let index = signal.index();
        let before = (self.values[index], self.reasons[index]);
        if before.0 == value && before.1 == reason {
            return;
        }
        if !std::mem::replace(&mut self.is_touched[index], true) {
            self.touched.push((signal, before.0, before.1));
        }
        (self.values[index], self.reasons[index]) = (value, reason);
        // An input's reason says whether it is unsettled, which its readers care about.
        if before.0 != value || index < self.inputs.len() {
            plan.readers.of(index).iter().for_each(|&reader| self.awake.add(reader));
        }
    }

    /// Has the next `publish` report whatever differs from `old`.
    pub fn tell_changes_from(&mut self, old: &Self) {
        self.touched = (0..)
            .map(SignalId)
            .zip(old.values.iter().zip(&old.reasons))
            .map(|(signal, (&value, &reason))| (signal, value, reason))
            .collect();
        self.is_touched.fill(true);
    }

    #[inline(always)]
    pub fn commit(&mut self, plan: &Plan) {
        for index in 0..self.writes.len() {
            let (signal, value, reason) = self.writes[index];
            self.write(plan, signal, value, reason);
        }
        self.writes.clear();
    }

    /// Reports what this instant has changed. What changed and changed back is no change.
    #[inline(always)]
    pub fn publish(&mut self, report: &mut impl FnMut(Time, Report)) {
        if self.notes.is_empty() && self.touched.is_empty() {
            return;
        }
        self.notes.iter().for_each(|&note| report(self.now, Report::Note(note)));
        self.touched.sort_unstable_by_key(|touched| touched.0);
        for &(signal, old_value, old_reason) in &self.touched {
            self.is_touched[signal.index()] = false;
            let (value, reason) = (self.values[signal.index()], self.reasons[signal.index()]);
            if value != old_value {
                report(self.now, Report::Change { signal, value, reason });
            } else if reason != old_reason {
                report(self.now, Report::NewReason { signal, reason });
            }
        }
        self.notes.clear();
        self.touched.clear();
    }

    pub fn edge(&mut self, plan: &Plan, input: InputId, active: bool) {
        if self.inputs[input.index()].edge(self.now, active) {
            self.tell_groups(plan, input, |group, _| group.heeds_stirring);
        }
        self.time_burst(input);
    }

    pub fn lose(&mut self, plan: &Plan, input: InputId) {
        self.tell_groups(plan, input, |group, bit| {
            group.lose(bit);
            true
        });
    }

    #[inline(always)]
    pub fn fire_timers(&mut self, plan: &Plan) {
        while let Some(timer) = self.timers.pop_due(self.now) {
            match timer.checked_sub(self.inputs.len()) {
                Some(own) => self.awake.add(plan.timer_owners[own]),
                None => self.end_burst(plan, InputId(timer as u32)),
            }
        }
    }

    fn time_burst(&mut self, input: InputId) {
        match self.inputs[input.index()].deadline() {
            Some(due) => self.timers.start(input.index(), due),
            None => self.timers.stop(input.index()),
        }
    }

    #[inline(never)]
    fn end_burst(&mut self, plan: &Plan, input: InputId) {
        let Some((date, outcome)) = self.inputs[input.index()].expire(self.now) else { return };
        self.time_burst(input);
        let (changed, note, reason) = match outcome {
            Outcome::Changed { bounce } => (true, Some(Note::Bounced(input, bounce)), Reason::None),
            Outcome::Glitch => (false, Some(Note::Glitch(input)), Reason::None),
            Outcome::Unsettled { changed } => {
                (changed, Some(Note::Unsettled(input)), Reason::Unsettled(input))
            }
            Outcome::Recovered { changed } => (changed, None, Reason::None),
        };
        let active = self.inputs[input.index()].is_active();
        self.notes.extend(note);
        self.write(plan, input.signal(), active.into(), reason);
        self.tell_groups(plan, input, |group, bit| {
            let only_if = |happened| if happened { bit } else { 0 };
            let (pressed, released) = (only_if(changed && active), only_if(changed && !active));
            group.push(Moment {
                date,
                pressed,
                released,
                glitched: only_if(outcome == Outcome::Glitch),
            });
            true
        });
    }

    /// `tell` says whether to wake the group's listener.
    fn tell_groups(&mut self, plan: &Plan, input: InputId, tell: impl Fn(&mut Group, u8) -> bool) {
        for &(group, bit) in plan.memberships.of(input.index()) {
            let group = &mut self.groups[group];
            group.follow(bit, &self.inputs[input.index()]);
            if tell(group, bit) {
                self.awake.add(group.listener);
            }
        }
    }

    pub fn scope<'a>(&'a mut self, place: &'a Place) -> Scope<'a> {
        Scope { bus: self, place }
    }
}

/// The bus as one block sees it.
pub struct Scope<'a> {
    bus: &'a mut Bus,
    place: &'a Place,
}

impl Context for Scope<'_> {
    fn now(&self) -> Time {
        self.bus.now
    }

    fn is_starting(&self) -> bool {
        self.bus.starting
    }

    fn holds(&self, condition: &Condition) -> bool {
        condition.holds(&self.bus.values)
    }

    fn value(&self, signal: SignalId) -> i64 {
        self.bus.values[signal.index()]
    }

    fn unsettled_input(&self) -> Option<InputId> {
        self.place
            .inputs
            .iter()
            .copied()
            .find(|input| self.bus.inputs[input.index()].is_unsettled())
    }

    #[inline]
    fn next_moment(&mut self, group: usize) -> Option<Moment> {
        self.bus.groups[self.place.first_group + group].next(&self.bus.inputs)
    }

    #[inline]
    fn unrest(&mut self, group: usize) -> Unrest {
        self.bus.groups[self.place.first_group + group].unrest()
    }

    fn heed_stirring(&mut self, group: usize, heeds: bool) {
        self.bus.groups[self.place.first_group + group].heeds_stirring = heeds;
    }

    fn is_showing(&self, signal: SignalId, value: i64, reason: Reason) -> bool {
        self.bus.values[signal.index()] == value && self.bus.reasons[signal.index()] == reason
    }

    fn show_number(&mut self, signal: SignalId, value: i64) {
        if self.value(signal) != value {
            self.bus.writes.push((signal, value, Reason::None));
        }
    }

    #[inline(always)]
    fn show(&mut self, signal: SignalId, value: impl Into<i64>, reason: Reason) {
        let value = value.into();
        if !self.is_showing(signal, value, reason) {
            self.bus.writes.push((signal, value, reason));
        }
    }

    fn note(&mut self, note: Note) {
        self.bus.commutator.into_iter().for_each(|section| self.bus.count.follow(section, note));
        self.bus.notes.push(note);
    }

    fn start(&mut self, timer: Timer, due: Time) {
        let timer = self.place.first_timer + timer.0;
        if due <= self.bus.now {
            self.bus.timers.elapse(timer)
        } else {
            self.bus.timers.start(timer, due)
        }
    }

    fn stop(&mut self, timer: Timer) {
        self.bus.timers.stop(self.place.first_timer + timer.0);
    }

    fn phase(&self, timer: Timer) -> Phase {
        self.bus.timers.phase(self.place.first_timer + timer.0)
    }
}
