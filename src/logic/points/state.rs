//! Throws points only while they are free, and puts them back if they are tampered with.

use educe::Educe;

use super::spec::{Lie, Points as Spec};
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
}

pub const TIMERS: usize = 1;
const THROW: Timer = Timer(0);

#[derive(Clone, Debug, Default, Educe, Serialize, Deserialize)]
#[educe(Hash)]
pub struct State {
    /// `None` until a position has been detected.
    ordered: Option<Lie>,
    /// By lie.
    requests: [Key; 2],
    /// A throw that was asked for while the points were free, and has not begun.
    requested: Option<Request>,
    /// Why the drive is on.
    driving: Option<Drive>,
    fault: Option<Reason>,
    key: Key,
    #[educe(Hash(ignore))]
    drive_began: Time,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Drive {
    Throw,
    Retry,
    Back,
}

impl Drive {
    fn reason(self) -> Reason {
        match self {
            Self::Throw => THROWING,
            Self::Retry => RETRYING,
            Self::Back => DETECTION_LOST,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Request {
    To(Lie),
    /// A fault was acknowledged while neither position was detected.
    Retry,
}

/// The error is that both are.
fn detection(spec: &Spec, cx: &impl Context) -> Result<Option<Lie>, Reason> {
    match spec.detected.each_ref().map(|when| cx.holds(when)) {
        [true, true] => Err(BOTH_DETECTED),
        [true, false] => Ok(Some(Lie::Normal)),
        [false, true] => Ok(Some(Lie::Reverse)),
        [false, false] => Ok(None),
    }
}

impl State {
    pub fn evaluate(&mut self, spec: &Spec, cx: &mut impl Context) {
        let is_held_off = cx.safe_state().is_some();
        let is_locked = cx.holds_or(spec.lock.as_ref(), false);
        self.read_requests(spec, is_locked, is_held_off, cx);
        if self.key.pressed(spec.acknowledge.as_ref(), cx) {
            // A refusal leaves the fault showing, with its reason.
            let _ = self.acknowledge(spec, cx);
        }
        match detection(spec, cx) {
            _ if self.fault.is_some() => {}
            Ok(detected) => self.follow(spec, detected, is_locked, cx),
            Err(reason) => self.fault = Some(reason),
        }
        if !cx.is_in_a_loop() && self.is_ready_to_throw() {
            self.begin_throw(spec, cx);
        }

        // Otherwise the motor would start when the safe state ends, whatever has come meanwhile.
        if is_held_off && self.driving.is_some() {
            self.fault.get_or_insert(HELD_OFF);
        }
        if self.fault.is_some() {
            self.driving = None;
            self.requested.take_if(|request| *request != Request::Retry || is_held_off);
            cx.stop(THROW);
        }
        for lie in [Lie::Normal, Lie::Reverse] {
            let doubt = self
                .fault
                .or(self.driving.map(Drive::reason))
                .or(self.ordered.is_none().then_some(NOT_DETECTED));
            let ordered = self.ordered == Some(lie);
            cx.show(spec.lies[lie as usize], ordered && doubt.is_none(), doubt.unwrap_or_default());
            cx.show_if(
                spec.drives[lie as usize],
                self.driving.map(Drive::reason).filter(|_| ordered),
            );
        }
        cx.show_if(spec.fault, self.fault);
    }

    fn read_requests(
        &mut self,
        spec: &Spec,
        is_locked: bool,
        is_held_off: bool,
        cx: &mut impl Context,
    ) {
        let pressed = [0, 1].map(|lie| self.requests[lie].pressed(Some(&spec.requests[lie]), cx));
        let held = spec.requests.each_ref().map(|request| cx.holds(request));
        let asked = match (pressed, held) {
            ([true, _], [_, false]) => Some(Lie::Normal),
            ([_, true], [false, _]) => Some(Lie::Reverse),
            _ => None,
        };
        let blocked = is_locked.then_some(LOCKED).or(is_held_off.then_some(HELD_OFF));
        self.requested = self.requested.filter(|_| blocked.is_none());
        match (asked, self.fault.or(blocked)) {
            (Some(lie), None) => self.requested = Some(Request::To(lie)),
            (Some(lie), Some(reason)) if self.ordered != Some(lie) => {
                cx.note(LEVER_IGNORED, Detail::Cause(reason))
            }
            _ => {}
        }
    }

    fn follow(
        &mut self,
        spec: &Spec,
        detected: Option<Lie>,
        is_locked: bool,
        cx: &mut impl Context,
    ) {
        self.ordered = self.ordered.or(detected);
        let is_home = detected.is_some() && detected == self.ordered;
        if is_home {
            if self.driving.take().is_some() {
                cx.note(THROWN, Detail::Time(cx.now() - self.drive_began));
            }
        } else if self.driving.is_none() && self.ordered.is_some() {
            self.drive(Drive::Back, spec, cx);
        }
        if spec.cuts_under_lock && is_locked && self.driving == Some(Drive::Back) {
            self.fault = Some(DETECTION_LOST_UNDER_LOCK);
            return;
        }
        self.requested.take_if(|request| is_home && detected.map(Request::To) == Some(*request));
        if cx.held_for(THROW, !is_home, spec.throw_time) {
            self.fault = Some(NOT_DETECTED_IN_TIME);
        }
    }

    /// In a loop the engine begins the throw, once the lock can no longer change in this instant.
    pub fn is_ready_to_throw(&self) -> bool {
        let Self { requested, driving, fault, .. } = *self;
        driving.is_none()
            && requested.is_some_and(|request| fault.is_none() || request == Request::Retry)
    }

    pub fn begin_throw(&mut self, spec: &Spec, cx: &mut impl Context) {
        let lever = if cx.holds(&spec.requests[Lie::Reverse as usize]) {
            Lie::Reverse
        } else {
            Lie::Normal
        };
        let (lie, drive) = match self.requested.take() {
            Some(Request::To(lie)) => (lie, Drive::Throw),
            Some(Request::Retry) => (self.ordered.unwrap_or(lever), Drive::Retry),
            None => return,
        };
        (self.ordered, self.fault) = (Some(lie), None);
        self.drive(drive, spec, cx);
    }

    /// Other points, asked at the same instant, would lock these.
    pub fn refuse_throw(&mut self, cx: &mut impl Context) {
        self.requested = None;
        cx.note(LEVER_IGNORED, Detail::Cause(LOCKED));
    }

    fn drive(&mut self, drive: Drive, spec: &Spec, cx: &mut impl Context) {
        (self.driving, self.drive_began) = (Some(drive), cx.now());
        cx.start(THROW, cx.now() + spec.throw_time);
    }

    /// Adopts what is detected. With nothing detected it tries again, which is a new throw.
    pub fn acknowledge(&mut self, spec: &Spec, cx: &mut impl Context) -> Answer {
        if self.fault.is_none() {
            // The fault is not yet known to be gone.
            return if self.driving == Some(Drive::Retry) { Err(RETRYING) } else { Ok(()) };
        }
        match detection(spec, cx)? {
            None if cx.holds_or(spec.lock.as_ref(), false) => return Err(LOCKED),
            None => self.requested = Some(Request::Retry),
            detected => (self.ordered, self.fault) = (detected, None),
        }
        Ok(())
    }
}
