//! Throws points only while they are free, and puts them back if they are tampered with.

use educe::Educe;

use super::spec::Points as Spec;
use crate::logic::kit::*;

reasons! {
    THROWING = "the points are being thrown";
    RETRYING = "the throw is being tried again";
    DETECTION_LOST = "detection was lost, so the points are being put back";
    DETECTION_LOST_UNDER_LOCK = "detection was lost while the points were locked, so the drive is cut";
    NOT_DETECTED = "neither position is detected";
    NOT_DETECTED_IN_TIME = "the points were not detected within throw_time";
    BOTH_DETECTED = "both positions were detected at once";
    LOCKED = "the points are locked";
    HELD_OFF = "the safe state held the drive off";
    THROWN = "{block} took {detail} to throw";
    LEVER_IGNORED = "the lever of {block} did nothing: {detail}";
    HAVE_A_FAULT = "the points {block} have a fault";
    HAVE_A_LOCK = "the points {block} are locked";
}

pub const TIMERS: usize = 1;
const THROW: Timer = Timer(0);

/// Each pair is by lie, and at most one of a pair is true.
#[derive(Clone, Debug, Educe, Serialize, Deserialize)]
#[educe(Hash)]
pub struct State<B = bool> {
    /// Neither is true until a position has been detected.
    pub ordered: [B; 2],
    pub buttons: [Key<B>; 2],
    pub key: Key<B>,
    /// A throw that the lever asked for while the points were free, and that has not begun.
    pub requested: [B; 2],
    /// A throw that a route is waiting for, and that may begin.
    pub called: [B; 2],
    /// Other points would lock these, so a route's throw waits until they have done so.
    pub yields: B,
    /// A fault was acknowledged while neither position was detected.
    pub is_to_retry: B,
    pub is_driving: B,
    /// Why the drive is on, if it is no plain throw.
    pub is_retrying: B,
    pub is_going_back: B,
    pub has_a_fault: B,
    fault: Reason,
    #[educe(Hash(ignore))]
    drive_began: Time,
}

/// Whether a throw may begin, as far as the lock, the section and a start are concerned.
fn freedom<B: Bit>(spec: &Spec, cx: &impl Gates<B>) -> Needs<B> {
    let mut free = Needs::none().and(!cx.holds_if_given(spec.lock.as_ref()), LOCKED);
    if let Some(starting) = spec.wires.starting {
        free.add(!cx.flag(starting), cx.reason(starting));
    }
    spec.wires.section.iter().for_each(|section| section.need_vacant(&mut free, cx));
    free
}

fn held<B: Bit>(spec: &Spec, cx: &impl Gates<B>) -> [B; 2] {
    spec.wires.held.map(|held| cx.flag_if_given(held))
}

fn detection<B: Bit>(spec: &Spec, cx: &impl Gates<B>) -> [B; 2] {
    spec.detected.each_ref().map(|when| cx.holds(when))
}

impl<B: Bit> State<B> {
    pub fn new() -> Self {
        let no = B::from(false);
        Self {
            ordered: [no; 2],
            buttons: [Key::new(); 2],
            key: Key::new(),
            requested: [no; 2],
            called: [no; 2],
            yields: no,
            is_to_retry: no,
            is_driving: no,
            is_retrying: no,
            is_going_back: no,
            has_a_fault: no,
            fault: Reason::NONE,
            drive_began: Time::ZERO,
        }
    }

    /// All that it remembers, but for words and times.
    pub fn bits(&mut self) -> Vec<&mut B> {
        let Self {
            ordered,
            buttons,
            key,
            requested,
            called,
            yields,
            is_to_retry,
            is_driving,
            is_retrying,
            is_going_back,
            has_a_fault,
            fault: _,
            drive_began: _,
        } = self;
        let mut bits =
            vec![yields, is_to_retry, is_driving, is_retrying, is_going_back, has_a_fault];
        bits.extend([ordered, requested, called].into_iter().flatten());
        bits.extend(buttons.iter_mut().chain([key]).map(|key| &mut key.seen_up));
        bits
    }

    pub fn evaluate(&mut self, spec: &Spec, cx: &mut impl Gates<B>) {
        let (free, is_held_off) = (freedom(spec, cx), cx.is_in_the_safe_state());
        self.read_lever(spec, free.and(!is_held_off, HELD_OFF), cx);
        let is_pressed = self.key.follow(spec.acknowledge.as_ref(), cx);
        // A refusal leaves the fault showing, with its reason.
        self.acknowledge(spec, is_pressed, cx);
        self.follow_detection(spec, !free.met, cx);
        self.read_routes(spec, free.met, cx);
        let begins = cx.when_settled(self.is_ready_to_throw());
        self.begin_throw(spec, begins, cx);

        // Otherwise the motor would start when the safe state ends, whatever has come meanwhile.
        self.fail_if(is_held_off & self.is_driving, HELD_OFF);
        self.stop_driving_if(self.has_a_fault);
        self.requested.iter_mut().for_each(|requested| *requested &= !self.has_a_fault);
        self.is_to_retry &= !is_held_off;
        cx.stop_if(THROW, self.has_a_fault);
        self.show(spec, free, cx);
    }

    fn show(&self, spec: &Spec, mut free: Needs<B>, cx: &mut impl Gates<B>) {
        let drive = match (self.is_retrying.is(true), self.is_going_back.is(true)) {
            (true, _) => RETRYING,
            (_, true) => DETECTION_LOST,
            _ => THROWING,
        };
        let at_home = Needs::none()
            .and(!self.has_a_fault, self.fault)
            .and(!self.is_driving, drive)
            .and(B::any(self.ordered), NOT_DETECTED);
        for (lie, ordered) in self.ordered.into_iter().enumerate() {
            cx.show(spec.lies[lie], ordered & at_home.met, at_home.reason);
            cx.show_if(spec.drives[lie], ordered & self.is_driving, drive);
        }
        cx.show_if(spec.fault, self.has_a_fault, self.fault);
        if let Some(movable) = spec.wires.movable {
            if free.reason == LOCKED {
                free.reason = HAVE_A_LOCK.about(spec.fault);
            }
            let free = free.and(!self.has_a_fault, HAVE_A_FAULT.about(spec.fault));
            cx.show(movable, free.met, free.reason);
        }
    }

    fn read_lever(&mut self, spec: &Spec, mut free: Needs<B>, cx: &mut impl Gates<B>) {
        self.is_to_retry &= free.met & !B::all(held(spec, cx));
        if spec.requests.iter().all(|request| matches!(request, Condition::Always(false))) {
            // This is so already, but a proof by induction would need a lemma to know it.
            self.requested = [false.into(); 2];
            return;
        }
        let pressed = [0, 1].map(|lie| self.buttons[lie].follow(Some(&spec.requests[lie]), cx));
        let asked = [0, 1].map(|lie| pressed[lie] & !cx.holds(&spec.requests[1 - lie]));
        for held in spec.wires.held.into_iter().flatten() {
            free.add(!cx.flag(held), cx.reason(held));
        }
        let obeyed = Needs::none().and(!self.has_a_fault, self.fault).and(free.met, free.reason);
        for lie in [0, 1] {
            self.requested[lie] &= free.met;
            self.requested[lie].set_if(B::any(asked) & obeyed.met, asked[lie]);
            let is_ignored = asked[lie] & !obeyed.met & !self.ordered[lie];
            cx.note_if(is_ignored, LEVER_IGNORED, Detail::Cause(obeyed.reason));
        }
    }

    fn read_routes(&mut self, spec: &Spec, is_free: B, cx: &impl Gates<B>) {
        let (held, wanted) = (held(spec, cx), spec.wires.wanted.map(|it| cx.flag_if_given(it)));
        self.yields &= is_free & B::any(wanted);
        let may = is_free & !cx.is_in_the_safe_state() & !self.yields & !self.has_a_fault;
        self.called = [0, 1].map(|lie| may & wanted[lie] & !held[1 - lie] & !self.ordered[lie]);
    }

    fn follow_detection(&mut self, spec: &Spec, is_locked: B, cx: &mut impl Gates<B>) {
        let detected = detection(spec, cx);
        self.fail_if(B::all(detected), BOTH_DETECTED);
        let is_sound = !self.has_a_fault;
        let adopts = is_sound & !B::any(self.ordered);
        (0..2).for_each(|lie| self.ordered[lie] |= adopts & detected[lie]);
        let is_home = is_sound & B::any([0, 1].map(|lie| detected[lie] & self.ordered[lie]));
        if (is_home & self.is_driving).is(true) {
            cx.note_if(is_home, THROWN, Detail::Time(cx.now() - self.drive_began));
        }
        self.stop_driving_if(is_home);
        (0..2).for_each(|lie| self.requested[lie] &= !(is_home & detected[lie]));

        let goes_back = is_sound & !is_home & !self.is_driving & B::any(self.ordered);
        self.is_going_back |= goes_back;
        self.drive_if(goes_back, spec, cx);
        let is_cut = B::from(spec.cuts_under_lock) & is_locked & self.is_going_back;
        self.fail_if(is_cut, DETECTION_LOST_UNDER_LOCK);
        let is_late = cx.held_for(THROW, !self.has_a_fault & !is_home, spec.throw_time);
        self.fail_if(is_late, NOT_DETECTED_IN_TIME);
    }

    pub fn is_ready_to_throw(&self) -> B {
        let is_asked = (B::any(self.requested) | B::any(self.called)) & !self.has_a_fault;
        !self.is_driving & (is_asked | self.is_to_retry)
    }

    fn begin_throw(&mut self, spec: &Spec, begins: B, cx: &mut impl Gates<B>) {
        if begins.is(false) {
            return;
        }
        // A retry goes where a route holds the points, or where they were going, or with the lever.
        let held = held(spec, cx);
        let mut to_reverse = cx.holds(&spec.requests[1]);
        to_reverse.set_if(B::any(self.ordered), self.ordered[1]);
        to_reverse.set_if(B::any(held), held[1]);
        to_reverse.set_if(!self.is_to_retry, self.requested[1] | self.called[1]);
        for (lie, is_the_goal) in [!to_reverse, to_reverse].into_iter().enumerate() {
            self.ordered[lie].set_if(begins, is_the_goal);
            self.requested[lie] &= !begins;
            self.called[lie] &= !begins;
        }
        self.is_retrying |= begins & self.is_to_retry;
        self.is_to_retry &= !begins;
        self.has_a_fault &= !begins;
        self.drive_if(begins, spec, cx);
    }

    /// Other points, asked at the same instant, would lock these.
    pub fn refuse_throw(&mut self, refuses: B, cx: &mut impl Gates<B>) {
        cx.note_if(refuses & !B::any(self.called), LEVER_IGNORED, Detail::Cause(LOCKED));
        self.yields |= refuses & B::any(self.called);
        let asked = self.requested.iter_mut().chain(&mut self.called);
        asked.chain([&mut self.is_to_retry]).for_each(|asked| *asked &= !refuses);
    }

    fn drive_if(&mut self, begins: B, spec: &Spec, cx: &mut impl Gates<B>) {
        if begins.is(false) {
            return;
        }
        self.is_driving |= begins;
        self.drive_began = cx.now();
        cx.start_if(THROW, begins, spec.throw_time);
    }

    fn stop_driving_if(&mut self, stops: B) {
        for drive in [&mut self.is_driving, &mut self.is_retrying, &mut self.is_going_back] {
            *drive &= !stops;
        }
    }

    /// The first cause is the one kept.
    fn fail_if(&mut self, fails: B, cause: Reason) {
        if (fails & !self.has_a_fault).is(true) {
            self.fault = cause;
        }
        self.has_a_fault |= fails;
    }

    /// Adopts what is detected. With nothing detected it tries again, which is a new throw.
    pub fn acknowledge(&mut self, spec: &Spec, is_given: B, cx: &impl Gates<B>) -> Needs<B> {
        if is_given.is(false) {
            return Needs::none();
        }
        let (detected, held) = (detection(spec, cx), held(spec, cx));
        let mut free = freedom(spec, cx);
        free.add(!B::all(held), spec.wires.held[0].map_or(LOCKED, |held| cx.reason(held)));
        let answer = Needs::none()
            // During a retry, the fault is not yet known to be gone.
            .and(!self.is_retrying, RETRYING)
            .and(!self.has_a_fault | !B::all(detected), BOTH_DETECTED)
            .and(!self.has_a_fault | B::any(detected) | free.met, free.reason);
        let acts = is_given & self.has_a_fault & answer.met;
        let adopts = acts & B::any(detected);
        (0..2).for_each(|lie| self.ordered[lie].set_if(adopts, detected[lie]));
        self.has_a_fault &= !adopts;
        self.is_to_retry.set_if(acts, !adopts);
        answer
    }
}
