//! Everything that blocks share: signals, timers, contacts, and the list of who must look again.

use educe::Educe;
use serde::{Deserialize, Serialize};

use super::Note;
use super::awake::{Awake, BITS};
use super::debounce::{Debouncer, Outcome};
use super::group::Group;
use super::plan::Plan;
use super::signals::Signals;
use super::timers::Timers;
use super::{Count, Report};
use crate::logic::context::Moment;
use crate::logic::sighting::Sighting;
use crate::logic::{Reason, reason};
use crate::rig::Rig;
use crate::signal::{InputId, SignalId};
use crate::units::{Span, Time};

#[derive(Educe, Debug, Serialize, Deserialize)]
#[educe(Clone)]
pub struct Bus {
    pub now: Time,
    pub starting: bool,
    /// Until it is acknowledged.
    pub has_a_failed_loop: bool,
    pub signals: Signals,
    pub inputs: Vec<Debouncer>,
    pub groups: Vec<Group>,
    pub timers: Timers,
    /// These two are empty between instants.
    #[serde(skip)]
    pub notes: Vec<Note>,
    #[serde(skip)]
    pub sightings: Vec<Sighting>,
    /// For the verifier: a head has told its sections something.
    #[serde(skip)]
    pub has_sighted: bool,
    /// What has tripped the safe state, until it is acknowledged.
    pub tripped: Option<Reason>,
    pub stopped: bool,
    /// The inputs whose level is not known. Only a replay has any, and it saves no checkpoint.
    #[serde(skip)]
    pub unknown: Vec<InputId>,
    /// An output may stay up or drop, but not rise.
    pub withholds_rises: bool,

    /// The section that is tied to the commutator, and what it has counted.
    pub commutator: Option<usize>,
    pub count: Count,
    /// What the blocks of a loop show waits for `commit`, so that they all see the same values.
    pub held_back: Vec<(SignalId, i64, Reason)>,
    pub awake: Awake,
    /// The blocks of a loop that will act once it has come to rest, and whether this is their round.
    pub waiting: Awake,
    pub is_settled: bool,
    /// One bit for each position.
    pub dozing: Vec<u64>,
}

impl Bus {
    pub fn new(rig: &Rig, plan: &Plan, inputs: Vec<Debouncer>, groups: Vec<Group>) -> Self {
        let signals = rig.signals.len();
        let mut values: Vec<i64> = inputs.iter().map(|input| input.is_active().into()).collect();
        values.resize(signals, 0);
        Self {
            now: Time::ZERO,
            starting: true,
            has_a_failed_loop: false,
            signals: Signals::new(values, rig.signals.first_internal()),
            timers: Timers::new(inputs.len() + plan.timer_owners.len()),
            inputs,
            groups,
            notes: Vec::with_capacity(64),
            sightings: Vec::with_capacity(16),
            has_sighted: false,
            tripped: None,
            stopped: false,
            unknown: Vec::new(),
            withholds_rises: false,
            commutator: rig.commutator(),
            count: Count::default(),
            held_back: Vec::with_capacity(signals),
            awake: Awake::new(plan.places.len()),
            waiting: Awake::new(plan.places.len()),
            is_settled: false,
            dozing: vec![0; plan.places.len().div_ceil(BITS)],
        }
    }

    /// Why every output is held off, if they are.
    #[inline(always)]
    pub fn safe_state(&self) -> Option<Reason> {
        if self.is_in_the_safe_state() { self.cause_of_the_safe_state() } else { None }
    }

    #[inline(always)]
    pub fn is_in_the_safe_state(&self) -> bool {
        self.stopped | self.tripped.is_some() | !self.unknown.is_empty()
    }

    #[cold]
    fn cause_of_the_safe_state(&self) -> Option<Reason> {
        let unknown = || self.unknown.first().map(|&input| reason::LEVEL_UNKNOWN.about(input));
        self.stopped.then_some(reason::EMERGENCY_STOP).or(self.tripped).or_else(unknown)
    }

    pub fn trip(&mut self, reason: Reason) {
        if self.tripped.is_none() {
            self.tripped = Some(reason);
            self.awake.add_all();
        }
    }

    #[inline(always)]
    pub fn write(&mut self, plan: &Plan, signal: SignalId, value: i64, reason: Reason) {
        if self.signals.set(signal, value, reason) {
            self.wake_readers(plan, signal);
        }
    }

    /// An input's reason says whether it is in doubt, which its readers care about.
    #[inline(always)]
    pub fn write_input(&mut self, plan: &Plan, input: InputId, active: bool, reason: Reason) {
        if !self.signals.is(input.signal(), active.into(), reason) {
            self.signals.set(input.signal(), active.into(), reason);
            self.wake_readers(plan, input.signal());
        }
    }

    #[inline(always)]
    fn wake_readers(&mut self, plan: &Plan, signal: SignalId) {
        for readers in plan.readers.of(signal.index()) {
            let woken = readers.all & (readers.by_a_condition | !self.dozing[readers.word]);
            readers.positions(woken).for_each(|reader| self.awake.add(reader));
        }
    }

    pub fn doze(&mut self, position: usize, dozes: bool) {
        let (word, bit) = (&mut self.dozing[position / BITS], position % BITS);
        *word = *word & !(1 << bit) | u64::from(dozes) << bit;
    }

    pub fn commit(&mut self, plan: &Plan) {
        for index in 0..self.held_back.len() {
            let (signal, value, reason) = self.held_back[index];
            self.write(plan, signal, value, reason);
        }
        self.held_back.clear();
    }

    /// Reports what this instant has done.
    #[inline(always)]
    pub fn publish(&mut self, report: &mut impl FnMut(Time, Report)) {
        let now = self.now;
        self.notes.iter().for_each(|&note| report(now, Report::Note(note)));
        self.notes.clear();
        self.signals.publish(|change| report(now, change));
    }

    #[inline(always)]
    pub fn edge(&mut self, plan: &Plan, input: InputId, active: bool) {
        let (begins, due) = self.inputs[input.index()].edge(self.now, active);
        self.timers.start(input.index(), due);
        if begins {
            self.tell_groups(plan, input, |group, bit| {
                group.begin_burst(bit);
                group.wakes_at_first_edge
            });
        }
    }

    /// A block that hears the input by timestamp judges the loss itself. For the others it keeps its
    /// value, since a change would work a key or a lever, and is in doubt until its level has stood.
    pub fn lose(&mut self, plan: &Plan, input: InputId) {
        if plan.memberships.of(input.index()).is_empty() {
            let debouncer = &mut self.inputs[input.index()];
            // Even with no debounce, the logic must get to see the doubt.
            let (_, due) = debouncer.edge(self.now + Span::millis(1), debouncer.raw());
            self.timers.start(input.index(), due);
            let active = debouncer.is_active();
            self.write_input(plan, input, active, reason::LOST_EDGES.about(input));
        }
        self.tell_groups(plan, input, |group, bit| {
            group.lose(bit);
            true
        });
    }

    /// Like `lose`, but the doubt lasts until the input's next edge.
    pub fn suspend(&mut self, plan: &Plan, input: InputId) {
        self.inputs[input.index()].suspend(self.now);
        self.timers.stop(input.index());
        let active = self.inputs[input.index()].is_active();
        self.write_input(plan, input, active, reason::LOST_EDGES.about(input));
        self.tell_groups(plan, input, |group, bit| {
            group.begin_burst(bit);
            group.end_burst(bit, true);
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

    #[inline(always)]
    fn end_burst(&mut self, plan: &Plan, input: InputId) {
        let debouncer = &mut self.inputs[input.index()];
        let Some((timestamp, outcome)) = debouncer.expire(self.now) else { return };
        let active = debouncer.is_active();
        let (changed, length, unsettled_until) = match outcome {
            Outcome::Changed { bounce } => {
                self.notes.push(Note::Bounced(input, bounce));
                (true, bounce, None)
            }
            Outcome::Glitch { length } => {
                self.notes.push(Note::Glitch(input));
                (false, length, None)
            }
            Outcome::Unsettled { changed, quiet_at } => {
                self.notes.push(Note::Unsettled(input));
                (changed, Span::ZERO, Some(quiet_at))
            }
            Outcome::Recovered { changed } => (changed, Span::ZERO, None),
        };
        let reason = unsettled_until.map_or(Reason::NONE, |due| {
            self.timers.start(input.index(), due);
            reason::UNSETTLED.about(input)
        });
        self.write_input(plan, input, active, reason);
        let is_glitch = matches!(outcome, Outcome::Glitch { .. });
        for &(group, bit) in plan.memberships.of(input.index()) {
            let (group, only_if) =
                (&mut self.groups[group], |happened| if happened { bit } else { 0 });
            group.end_burst(bit, unsettled_until.is_some());
            let mut moment = Moment {
                timestamp,
                pressed: only_if(changed && active),
                released: only_if(changed && !active),
                glitched: only_if(is_glitch),
                overlapping: 0,
                lasted: length.0 as u32,
            };
            if length > Span::ZERO {
                moment.overlapping =
                    group.overlapping(bit, timestamp..=timestamp + length, &self.inputs);
            }
            group.push(moment);
            self.awake.add(group.listener);
        }
    }

    /// `tell` says whether to wake the group's listener.
    #[inline(always)]
    fn tell_groups(&mut self, plan: &Plan, input: InputId, tell: impl Fn(&mut Group, u8) -> bool) {
        for &(group, bit) in plan.memberships.of(input.index()) {
            let group = &mut self.groups[group];
            if tell(group, bit) {
                self.awake.add(group.listener);
            }
        }
    }
}
