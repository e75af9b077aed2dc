//! What a route remembers, and what it shows.

mod release;
mod request;

use educe::Educe;

use super::Route as Spec;
use super::notes::*;
use crate::logic::kit::*;
use crate::logic::signal::ON_SIGHT;

pub const TIMERS: usize = 2;
pub const APPROACH_LOCKING: Timer = Timer(0);
pub const OVERLAP_RELEASE: Timer = Timer(1);

/// What the route knows of one of its sections.
#[derive(Clone, Copy, Debug, Hash, Serialize, Deserialize)]
pub struct Leg<B> {
    /// Since the grant.
    pub is_held: B,
    /// The route's train has entered, and this section was not free when it was last seen.
    pub is_in_use: B,
    /// It became free while the next section was occupied, and has been free since.
    pub is_passed: B,
    /// A train from before the start may be in it, and may be going this way.
    pub has_an_old_train: B,
}

#[derive(Educe, Debug, Serialize, Deserialize)]
#[educe(Clone, Hash)]
pub struct State<B = bool> {
    pub legs: Vec<Leg<B>>,
    pub holds_overlap: B,
    pub is_set: B,
    pub is_entered: B,
    /// The train has entered the last section, so the overlap's time is running.
    pub has_arrived: B,
    /// It has been cancelled, and its time is running.
    pub is_approach_locked: B,
    /// Its signal shows proceed or on sight for it.
    pub permits: B,
    /// It has done so since the route was last wholly free.
    pub has_permitted: B,
    /// The signal has gone back to stop, and needs a new request.
    pub is_spent: B,
    pub asks: B,
    pub waits: B,
    /// An automatic route has been cancelled.
    pub is_suspended: B,
    pub request_key: Key<B>,
    pub cancel_key: Key<B>,
}

impl<B: Bit> State<B> {
    pub fn new(spec: &Spec) -> Self {
        let no = B::from(false);
        let leg = Leg { is_held: no, is_in_use: no, is_passed: no, has_an_old_train: no };
        Self {
            legs: vec![leg; spec.wires.sections.len()],
            holds_overlap: no,
            is_set: no,
            is_entered: no,
            has_arrived: no,
            is_approach_locked: no,
            permits: no,
            has_permitted: no,
            is_spent: no,
            asks: no,
            waits: no,
            is_suspended: no,
            request_key: Key::new(),
            cancel_key: Key::new(),
        }
    }

    pub fn evaluate(&mut self, spec: &Spec, cx: &mut impl Gates<B>) {
        // In this order, nothing that one step does is news to an earlier one.
        self.notice_the_train(spec, cx);
        let is_cancelled = self.cancel_key.follow(spec.cancel.as_ref(), cx);
        self.cancel(spec, is_cancelled, cx);
        self.end_approach_locking(spec, cx);
        self.follow_the_train(spec, cx);
        let awaits_an_old_train = self.follow_old_trains(spec, cx);
        let is_overlap_over = self.release_the_overlap(spec, awaits_an_old_train, cx);
        self.forget_what_is_over(cx);
        self.answer_the_request(spec, is_cancelled, cx);
        let (reason, has_caution) = self.control_the_signal(spec, cx);
        // This comes after the signal, since an automatic route asks again when that has dropped.
        let obstacle = self.ask(spec, is_cancelled, cx);
        let reason = if self.is_set.is(false) { self.why_not_set(spec, obstacle) } else { reason };
        cx.show(spec.wires.proceed, self.permits & !has_caution, reason);
        cx.show(spec.wires.on_sight, self.permits & has_caution, Reason::NONE);
        self.show(spec, is_overlap_over & !self.is_set, cx);
    }

    /// All that it remembers.
    pub fn bits(&mut self) -> Vec<&mut B> {
        let Self {
            legs,
            holds_overlap,
            is_set,
            is_entered,
            has_arrived,
            is_approach_locked,
            permits,
            has_permitted,
            is_spent,
            asks,
            waits,
            is_suspended,
            request_key,
            cancel_key,
        } = self;
        let mut bits = vec![holds_overlap, is_set, is_entered, has_arrived, is_approach_locked];
        bits.extend([permits, has_permitted, is_spent, asks, waits, is_suspended]);
        bits.extend([&mut request_key.seen_up, &mut cancel_key.seen_up]);
        for Leg { is_held, is_in_use, is_passed, has_an_old_train } in legs {
            bits.extend([is_held, is_in_use, is_passed, has_an_old_train]);
        }
        bits
    }

    /// Whether it holds anything of what it was granted.
    fn holds_a_grant(&self) -> B {
        self.holds_a_section() | self.holds_overlap
    }

    /// Sections are freed in their order, so the last one tells.
    fn holds_a_section(&self) -> B {
        self.legs.last().map_or(false.into(), |last| last.is_held)
    }

    /// Returns why a route that is set gives no proceed, and whether one of its sections is at caution.
    fn control_the_signal(&mut self, spec: &Spec, cx: &mut impl Gates<B>) -> (Reason, B) {
        let (wires, is_safe) = (&spec.wires, cx.is_in_the_safe_state());
        let mut way = Needs::none().and(self.is_set, Reason::NONE);
        let mut has_caution = B::from(false);
        if !self.is_set.is(false) {
            way.add(!is_safe, SAFE_STATE);
            for section in wires.sections.iter().chain(&wires.overlap) {
                section.need_steady(&mut way, cx);
                has_caution |= cx.flag(section.caution);
            }
            for points in &wires.points {
                way.add(cx.flag(points.lie_right), POINTS_NOT_HOME.about(points.lie_right));
            }
            wires.allowed.into_iter().for_each(|it| way.add(cx.flag(it), cx.reason(it)));
            way.add(!self.is_spent, NEEDS_A_NEW_REQUEST.about(spec.set));
        }
        // It drops on any value, but rises only on values that stay.
        let permits = way.met & self.permits | cx.when_settled(way.met & !self.permits);
        self.is_spent = self.is_set & (self.is_spent | self.permits & !permits | is_safe);
        self.permits = permits;
        self.has_permitted |= permits;
        (way.and(!has_caution, ON_SIGHT.about(spec.set)).reason, has_caution)
    }

    /// `obstacle` says why an automatic route does not ask.
    fn why_not_set(&self, spec: &Spec, obstacle: Reason) -> Reason {
        let is_in_the_first = self.legs.first().is_some_and(|first| first.is_in_use.is(true));
        let states = Needs::none()
            .and(!self.is_approach_locked, APPROACH_LOCKED.about(spec.set))
            .and(!self.is_suspended, SUSPENDED.about(spec.set))
            .and((!is_in_the_first).into(), ENTERED.about(spec.set));
        if states.met.is(true) { obstacle } else { states.reason }
    }

    fn show(&self, spec: &Spec, is_overlap_over: B, cx: &mut impl Gates<B>) {
        let (wires, mut is_beyond_an_old_train) = (&spec.wires, B::from(false));
        let mut is_inherited = is_beyond_an_old_train;
        for (leg, &signal) in self.legs.iter().zip(&wires.holds) {
            is_inherited = is_beyond_an_old_train;
            let holds = leg.is_held | is_inherited;
            // In a long route, most of them stay as they are.
            if !(holds & cx.flag(signal) | !holds & !cx.flag(signal)).is(true) {
                cx.show(signal, holds, Reason::NONE);
            }
            is_beyond_an_old_train |= leg.has_an_old_train;
        }
        if let Some(&overlap) = wires.holds.get(self.legs.len()) {
            cx.show(overlap, self.holds_overlap | is_inherited & !is_overlap_over, Reason::NONE);
        }
        let is_holding = self.holds_a_grant() | is_inherited;
        let is_left_over = self.holds_a_grant() & !self.is_set;

        let why = Needs::none()
            .and(!is_inherited, INHERITED)
            .and(!self.is_approach_locked, APPROACH_LOCKED.about(spec.set))
            .and(self.holds_a_section() | !self.has_arrived, OVERLAP_HELD)
            .and(!self.is_entered, ENTERED.about(spec.set))
            .and(!is_left_over, LEFT_HELD);
        cx.show(spec.set, self.is_set, Reason::NONE);
        cx.show_if(spec.holding, is_holding, why.reason);
        cx.show(wires.asks, self.asks, Reason::NONE);
        wires.waits.into_iter().for_each(|waits| cx.show(waits, self.waits, Reason::NONE));

        let asks_by_itself = B::from(spec.is_automatic) & !self.is_suspended;
        let is_busy = is_holding | is_beyond_an_old_train | self.asks | asks_by_itself;
        cx.doze_if(!is_busy & !cx.flag(wires.starting));
    }
}
