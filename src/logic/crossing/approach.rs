//! One approach to a crossing: times each train, and follows its wheels to the exit.

use std::collections::VecDeque;

use educe::Educe;

use super::notes::*;
use super::spec::{Approach as Spec, Crossing};
use super::{arrival, timers};
use crate::logic::kit::*;
use crate::logic::sighting::GLITCH_HOLD_TIME;

// Each is a contact's place in the group, and the timer of its quiet.
const FIRST: usize = 0;
const SECOND: usize = 1;
const EXIT: usize = 2;
const OVERDUE: usize = 3;
const DUE: usize = 4;
const IGNORING: [usize; 2] = [5, 6];
const LEAVING: usize = 7;
const GLITCH_HOLD: usize = 8;

/// Far more than can be on one approach: beyond these, something else is working the contacts.
const MOST_TRAINS: usize = 16;
const MOST_BETWEEN: usize = 1024;

/// A wheel that `second` loses pairs each later one with its neighbour, and makes the warning late.
fn may_hide_a_wheel_at_second(crossing: &Crossing, spec: &Spec, moment: Moment) -> bool {
    /// Less than any train has between two axles, in metres.
    const NARROWEST_AXLE_GAP: f64 = 1.0;
    let reaches_the_next_wheel =
        || moment.length().as_secs() * crossing.max_speed.0 >= NARROWEST_AXLE_GAP;
    moment.length() > spec.longest_bounce
        && (moment.glitched & 1 << SECOND != 0
            || (moment.pressed | moment.released) & 1 << SECOND != 0 && reaches_the_next_wheel())
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Train {
    /// Wheels seen at `first`, and not yet at `second`.
    between: u32,
    reached_second: bool,
    /// `first` and `second` have each gone quiet behind it.
    over: [bool; 2],
    due: bool,
    /// The key has ended its warning. It is kept so that its wheels are not taken for a follower's.
    released: bool,
}

/// Trains that met a contact while `when` was false.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Ignored {
    at: [bool; 2],
    /// Wheels that are leaving: seen at `second`, and not yet at `first`.
    leaving: u32,
}

#[derive(Educe, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[educe(Clone)]
struct State {
    down: u8,
    /// Oldest first.
    trains: Vec<Train>,
    /// Wheels seen at `second`, and not yet at `exit`.
    owed: u32,
    exit_busy: bool,
    ignored: Ignored,
    /// The wheels can no longer be followed, so the warning stays until it is released.
    given_up: bool,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Timestamps {
    at_first: Time,
    at_second: Time,
    shortest: Span,
    warning: Time,
}

#[derive(Educe, Debug, Serialize, Deserialize)]
#[educe(Clone, Hash)]
pub struct Approach {
    index: usize,
    state: State,
    /// By train.
    #[educe(Hash(ignore))]
    timestamps: Vec<Timestamps>,
    /// When each wheel that is between the contacts touched `first`.
    #[educe(Hash(ignore))]
    wheels: VecDeque<Time>,
    #[educe(Hash(ignore))]
    news: News,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct News {
    pub fault: Option<Reason>,
    pub trains_due: usize,
    pub reached_the_road: bool,
}

impl Approach {
    pub fn new(index: usize, down: u8) -> Self {
        Self {
            index,
            state: State { down, trains: Vec::with_capacity(MOST_TRAINS), ..State::default() },
            timestamps: Vec::with_capacity(MOST_TRAINS),
            wheels: VecDeque::with_capacity(MOST_BETWEEN),
            news: News::default(),
        }
    }

    pub fn is_timing(&self) -> bool {
        self.state.trains.iter().any(|train| !train.due)
    }

    pub fn is_due(&self) -> bool {
        self.state.trains.iter().any(|train| train.due && !train.released)
    }

    pub fn is_idle(&self) -> bool {
        self.state.trains.is_empty()
    }

    /// The largest of its counts.
    pub fn tally(&self) -> usize {
        self.wheels
            .len()
            .max(self.timestamps.len())
            .max(self.state.owed.max(self.state.ignored.leaving) as usize)
    }

    /// When the next warning starts, once that is known.
    pub fn next_warning(&self) -> Option<Time> {
        let timed = self
            .state
            .trains
            .iter()
            .zip(&self.timestamps)
            .filter(|(train, _)| train.reached_second && !train.due);
        timed.map(|(_, timestamps)| timestamps.warning).min()
    }

    fn timer(&self, own: usize) -> Timer {
        timers::of_approach(self.index, own)
    }

    /// Whether a timer has elapsed. It tells so once.
    fn lapsed(&self, own: usize, cx: &mut impl Context) -> bool {
        let lapsed = cx.phase(self.timer(own)) == Phase::Elapsed;
        if lapsed {
            cx.stop(self.timer(own));
        }
        lapsed
    }

    pub fn evaluate(
        &mut self,
        crossing: &Crossing,
        warning_on: bool,
        announced: bool,
        cx: &mut impl Context,
    ) -> News {
        let spec = &crossing.approaches[self.index];
        self.lapsed(GLITCH_HOLD, cx);
        for contact in [FIRST, SECOND] {
            self.state.ignored.at[contact] &= !self.lapsed(IGNORING[contact], cx);
        }
        if self.lapsed(LEAVING, cx) {
            self.state.ignored.leaving = 0;
        }
        while let Some(moment) = cx.next_moment(self.index) {
            self.state.down = (self.state.down | moment.pressed) & !moment.released;
            if !self.state.given_up {
                self.follow(crossing, moment, warning_on, cx);
            }
        }
        let status = cx.contact_status(self.index);
        self.news.fault = self
            .news
            .fault
            .or(status.fault(|| spec.contacts().map(Some)))
            .or(self.found_down(spec, announced));
        self.attend_to_timers(crossing, status.changing, cx);
        if self.news.fault.is_some() {
            self.give_up(cx);
        }
        std::mem::take(&mut self.news)
    }

    /// Either timing contact stands in for the other, so only both together cannot wait for an announcement.
    fn found_down(&self, spec: &Spec, announced: bool) -> Option<Reason> {
        let State { down, ignored, given_up, .. } = self.state;
        if !self.is_idle() || ignored != Ignored::default() {
            return None;
        }
        let timing_contacts = 1 << FIRST | 1 << SECOND;
        if down & timing_contacts == timing_contacts && !given_up {
            return Some(BOTH_DOWN.about(spec.announced));
        }
        let contact = spec.contacts().get(down.trailing_zeros() as usize).copied();
        contact.filter(|_| announced).map(|contact| FOUND_DOWN.about(contact))
    }

    fn fail(&mut self, reason: Reason) {
        self.news.fault.get_or_insert(reason);
    }

    fn follow(
        &mut self,
        crossing: &Crossing,
        moment: Moment,
        warning_on: bool,
        cx: &mut impl Context,
    ) {
        let spec = &crossing.approaches[self.index];
        let watching = cx.holds_or(spec.when.as_ref(), true);
        if !self.wheels.is_empty() && may_hide_a_wheel_at_second(crossing, spec, moment) {
            self.fail(NOISY_CONTACT.about(spec.second));
        }
        for contact in [FIRST, SECOND, EXIT] {
            let bit = 1 << contact;
            if moment.released & bit != 0 {
                cx.start(self.timer(contact), moment.timestamp + spec.train_gap);
            } else if moment.pressed & bit != 0 {
                cx.stop(self.timer(contact));
                match contact {
                    FIRST => self.wheel_at_first(crossing, moment.timestamp, watching, cx),
                    SECOND => self.wheel_at_second(crossing, moment.timestamp, watching, cx),
                    _ => self.wheel_at_exit(spec, warning_on, watching),
                }
            } else if moment.glitched & !self.state.down & bit != 0 && contact != EXIT && watching {
                // One is noise; more may be a train too fast for the debounce.
                if cx.phase(self.timer(GLITCH_HOLD)) == Phase::Running {
                    self.fail(CONTACT_GLITCHES.about(spec.contacts()[contact]));
                }
                cx.start(self.timer(GLITCH_HOLD), cx.now() + GLITCH_HOLD_TIME);
            }
        }
    }

    /// Ignoring lasts from press to press, so that a contact stuck down cannot prolong it.
    fn ignore(&mut self, spec: &Spec, contact: usize, cx: &mut impl Context) {
        self.state.ignored.at[contact] = true;
        cx.start(self.timer(IGNORING[contact]), cx.now() + spec.train_gap);
    }

    fn wheel_at_first(
        &mut self,
        crossing: &Crossing,
        timestamp: Time,
        watching: bool,
        cx: &mut impl Context,
    ) {
        let spec = &crossing.approaches[self.index];
        let State { trains, ignored, .. } = &mut self.state;
        if trains.len() == MOST_TRAINS || self.wheels.len() == MOST_BETWEEN {
            return self.fail(COUNTS_DIFFER.about(spec.first));
        }
        if let Some(train) = trains.last_mut().filter(|train| !train.over[FIRST]) {
            train.between += 1;
            // The key answered only for the wheels that were there.
            train.released = false;
        } else if ignored.leaving > 0 {
            ignored.leaving -= 1;
            return;
        } else if ignored.at[FIRST] || !watching {
            return self.ignore(spec, FIRST, cx);
        } else {
            trains.push(Train { between: 1, ..Train::default() });
            self.timestamps.push(Timestamps {
                at_first: timestamp,
                at_second: timestamp,
                shortest: Span(u64::MAX),
                warning: Time(u64::MAX),
            });
            self.time_overdue(crossing, cx);
        }
        self.wheels.push_back(timestamp);
    }

    fn wheel_at_second(
        &mut self,
        crossing: &Crossing,
        timestamp: Time,
        watching: bool,
        cx: &mut impl Context,
    ) {
        let spec = &crossing.approaches[self.index];
        let Some(place) =
            self.state.trains.iter().position(|train| !train.over[SECOND] || train.between > 0)
        else {
            if self.state.ignored.at[SECOND] || !watching {
                self.state.ignored.leaving = self.state.ignored.leaving.saturating_add(1);
                cx.start(self.timer(LEAVING), cx.now() + crossing.longest_timing(spec));
                return self.ignore(spec, SECOND, cx);
            }
            return self.fail(NOT_SEEN_AT_FIRST.about(spec.first));
        };
        // A follower can close up on a slow train, so that `second` is never quiet between them.
        let trains = &mut self.state.trains;
        let closed_up =
            trains[place].between == 0 && trains[place].over[FIRST] && place + 1 < trains.len();
        trains[place].over[SECOND] = closed_up;
        let place = place + usize::from(closed_up);
        let (train, timestamps) = (&mut trains[place], &mut self.timestamps[place]);
        let Some(at_first) = self.wheels.pop_front().filter(|_| train.between > 0) else {
            return self.fail(COUNTS_DIFFER.about(spec.first));
        };
        train.between -= 1;
        self.state.owed = self.state.owed.saturating_add(1);
        if !std::mem::replace(&mut train.reached_second, true) {
            timestamps.at_second = timestamp;
        }
        if timestamp - at_first < timestamps.shortest {
            timestamps.shortest = timestamp - at_first;
            timestamps.warning = timestamps
                .warning
                .min(timestamps.at_second + arrival::delay(crossing, spec, timestamps.shortest));
        }
        self.time_overdue(crossing, cx);
        self.time_warning(cx);
    }

    fn wheel_at_exit(&mut self, spec: &Spec, warning_on: bool, watching: bool) {
        if !warning_on && (watching || !self.is_idle()) {
            self.fail(UNWARNED.about(spec.exit));
        }
        // A wheel that comes before the foremost train is due belongs to one that was never counted.
        if self.state.trains.first().is_some_and(|train| train.due || !warning_on) {
            self.news.reached_the_road |= !std::mem::replace(&mut self.state.exit_busy, true);
            match self.state.owed.checked_sub(1) {
                Some(owed) => self.state.owed = owed,
                None => self.fail(COUNTS_DIFFER.about(spec.second)),
            }
        }
    }

    fn time_overdue(&self, crossing: &Crossing, cx: &mut impl Context) {
        let longest = crossing.longest_timing(&crossing.approaches[self.index]);
        match self.state.trains.iter().position(|train| !train.reached_second) {
            Some(place) => cx.start(self.timer(OVERDUE), self.timestamps[place].at_first + longest),
            None => cx.stop(self.timer(OVERDUE)),
        }
    }

    fn time_warning(&self, cx: &mut impl Context) {
        match self.next_warning() {
            Some(due) => cx.start(self.timer(DUE), due),
            None => cx.stop(self.timer(DUE)),
        }
    }

    /// A contact that is changing may bring a wheel stamped before its timer ran out, so that waits.
    fn attend_to_timers(&mut self, crossing: &Crossing, changing: u8, cx: &mut impl Context) {
        let spec = &crossing.approaches[self.index];
        let is_still = |contact: usize| changing & (1 << contact) == 0;
        while self.lapsed(DUE, cx) {
            let due = self.next_warning();
            for (train, _) in self
                .state
                .trains
                .iter_mut()
                .zip(&self.timestamps)
                .filter(|(_, timestamps)| Some(timestamps.warning) == due)
            {
                self.news.trains_due += usize::from(!std::mem::replace(&mut train.due, true));
            }
            self.time_warning(cx);
        }
        if is_still(SECOND) && self.lapsed(OVERDUE, cx) {
            self.fail(NOT_SEEN_AT_SECOND.about(spec.second));
        }
        for contact in [FIRST, SECOND] {
            if is_still(contact) && self.lapsed(contact, cx) {
                let passed = self
                    .state
                    .trains
                    .iter_mut()
                    .filter(|train| contact == FIRST || train.reached_second);
                passed.for_each(|train| train.over[contact] = true);
            }
        }
        self.state.exit_busy &= !(is_still(EXIT) && self.lapsed(EXIT, cx));

        let State { trains, owed, exit_busy, down, .. } = &self.state;
        let is_over = |train: &Train| train.over == [true; 2];
        if trains.iter().any(|train| is_over(train) && train.between > 0) {
            self.fail(COUNTS_DIFFER.about(spec.first));
        } else if *owed == 0 && !exit_busy && (down | changing) & (1 << EXIT) == 0 {
            // Their wheels have all been at the exit.
            let gone = trains.iter().take_while(|train| is_over(train)).count();
            self.news.trains_due +=
                self.state.trains.drain(..gone).filter(|train| !train.due).count();
            self.timestamps.drain(..gone);
            if gone > 0 {
                self.time_warning(cx);
            }
        }
    }

    pub fn give_up(&mut self, cx: &mut impl Context) {
        (0..timers::OF_AN_APPROACH).for_each(|own| cx.stop(self.timer(own)));
        let mut trains = std::mem::take(&mut self.state.trains);
        trains.clear();
        self.timestamps.clear();
        self.wheels.clear();
        self.state = State { down: self.state.down, trains, given_up: true, ..State::default() };
    }

    pub fn release(&mut self, cx: &mut impl Context) {
        if self.is_timing() {
            self.state.trains.iter_mut().for_each(|train| train.released = train.due);
        } else if !self.is_idle() {
            self.give_up(cx);
        }
        self.state.given_up = false;
    }
}
