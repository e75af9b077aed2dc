//! Points: thrown only while free, and put back if they are tampered with.

use serde::{Deserialize, Serialize};

use super::{Context, Key, Note, Reason, Timer};
use crate::rig::points::{Lie, Points as Spec};
use crate::units::Time;

pub const TIMERS: usize = 1;
const THROW: Timer = Timer(0);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct State {
    /// `None` until a position has been detected.
    pub ordered: Option<Lie>,
    /// By lie.
    requests: [Key; 2],
    /// A throw that was asked for while the points were free, and has not begun.
    requested: Option<Request>,
    /// Why the drive is on.
    driving: Option<Drive>,
    fault: Option<Reason>,
    key: Key,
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
            Self::Throw => Reason::Throwing,
            Self::Retry => Reason::Retrying,
            Self::Back => Reason::DetectionLost,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Request {
    To(Lie),
    /// A fault was acknowledged while neither position was detected.
    Retry,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Points {
    index: usize,
    pub state: State,
    drive_began: Time,
}

/// The error is that both are.
fn detection(spec: &Spec, cx: &impl Context) -> Result<Option<Lie>, Reason> {
    match spec.detected.each_ref().map(|when| cx.holds(when)) {
        [true, true] => Err(Reason::BothDetected),
        [true, false] => Ok(Some(Lie::Normal)),
        [false, true] => Ok(Some(Lie::Reverse)),
        [false, false] => Ok(None),
    }
}

impl Points {
    pub fn new(index: usize) -> Self {
        Self { index, state: State::default(), drive_began: Time::ZERO }
    }

    /// With `is_held_off`, the safe state keeps every drive from its motor.
    pub fn evaluate(&mut self, spec: &Spec, is_held_off: bool, cx: &mut impl Context) {
        let is_locked = cx.holds_or(spec.lock.as_ref(), false);
        self.read_requests(spec, is_locked, is_held_off, cx);
        if self.state.key.pressed(spec.acknowledge.as_ref(), cx) {
            // A refusal leaves the fault showing, with its reason.
            let _ = self.acknowledge(spec, cx);
        }
        match detection(spec, cx) {
            _ if self.state.fault.is_some() => {}
            Ok(detected) => self.follow(spec, detected, is_locked, cx),
            Err(reason) => self.state.fault = Some(reason),
        }
        if !cx.is_in_a_loop() && self.is_ready_to_throw() {
            self.begin_throw(spec, cx);
        }
        let state = &mut self.state;
        // Otherwise the motor would start when the safe state ends, whatever has come meanwhile.
        if is_held_off && state.driving.is_some() {
            state.fault.get_or_insert(Reason::HeldOff);
        }
        if state.fault.is_some() {
            state.driving = None;
            state.requested.take_if(|request| *request != Request::Retry || is_held_off);
            cx.stop(THROW);
        }
        for lie in [Lie::Normal, Lie::Reverse] {
            let doubt = state
                .fault
                .or(state.driving.map(Drive::reason))
                .or(state.ordered.is_none().then_some(Reason::NotDetected));
            let ordered = state.ordered == Some(lie);
            cx.show(spec.lies[lie as usize], ordered && doubt.is_none(), doubt.unwrap_or_default());
            cx.show_if(
                spec.drives[lie as usize],
                state.driving.map(Drive::reason).filter(|_| ordered),
            );
        }
        cx.show_if(spec.fault, state.fault);
    }

    fn read_requests(
        &mut self,
        spec: &Spec,
        is_locked: bool,
        is_held_off: bool,
        cx: &mut impl Context,
    ) {
        let pressed =
            [0, 1].map(|lie| self.state.requests[lie].pressed(Some(&spec.requests[lie]), cx));
        let held = spec.requests.each_ref().map(|request| cx.holds(request));
        let asked = match (pressed, held) {
            ([true, _], [_, false]) => Some(Lie::Normal),
            ([_, true], [false, _]) => Some(Lie::Reverse),
            _ => None,
        };
        let blocked =
            is_locked.then_some(Reason::Locked).or(is_held_off.then_some(Reason::HeldOff));
        self.state.requested = self.state.requested.filter(|_| blocked.is_none());
        match (asked, self.state.fault.or(blocked)) {
            (Some(lie), None) => self.state.requested = Some(Request::To(lie)),
            (Some(lie), Some(reason)) if self.state.ordered != Some(lie) => {
                cx.note(Note::LeverIgnored(self.index, reason))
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
        self.state.ordered = self.state.ordered.or(detected);
        let is_home = detected.is_some() && detected == self.state.ordered;
        if is_home {
            if self.state.driving.take().is_some() {
                cx.note(Note::Thrown(self.index, cx.now() - self.drive_began));
            }
        } else if self.state.driving.is_none() && self.state.ordered.is_some() {
            self.drive(Drive::Back, spec, cx);
        }
        if spec.cuts_under_lock && is_locked && self.state.driving == Some(Drive::Back) {
            self.state.fault = Some(Reason::DetectionLostUnderLock);
            return;
        }
        self.state
            .requested
            .take_if(|request| is_home && detected.map(Request::To) == Some(*request));
        if cx.held_for(THROW, !is_home, spec.throw_time) {
            self.state.fault = Some(Reason::NotDetectedInTime);
        }
    }

    /// In a loop the engine begins the throw, once the lock can no longer change in this instant.
    pub fn is_ready_to_throw(&self) -> bool {
        let State { requested, driving, fault, .. } = self.state;
        driving.is_none()
            && requested.is_some_and(|request| fault.is_none() || request == Request::Retry)
    }

    pub fn begin_throw(&mut self, spec: &Spec, cx: &mut impl Context) {
        let lever = if cx.holds(&spec.requests[Lie::Reverse as usize]) {
            Lie::Reverse
        } else {
            Lie::Normal
        };
        let (lie, drive) = match self.state.requested.take() {
            Some(Request::To(lie)) => (lie, Drive::Throw),
            Some(Request::Retry) => (self.state.ordered.unwrap_or(lever), Drive::Retry),
            None => return,
        };
        (self.state.ordered, self.state.fault) = (Some(lie), None);
        self.drive(drive, spec, cx);
    }

    /// Other points, asked at the same instant, would lock these.
    pub fn refuse_throw(&mut self, cx: &mut impl Context) {
        self.state.requested = None;
        cx.note(Note::LeverIgnored(self.index, Reason::Locked));
    }

    fn drive(&mut self, drive: Drive, spec: &Spec, cx: &mut impl Context) {
        (self.state.driving, self.drive_began) = (Some(drive), cx.now());
        cx.start(THROW, cx.now() + spec.throw_time);
    }

    /// Adopts what is detected. With nothing detected it tries again, which is a new throw.
    pub fn acknowledge(&mut self, spec: &Spec, cx: &mut impl Context) -> Result<(), Reason> {
        if self.state.fault.is_none() {
            // The fault is not yet known to be gone.
            return if self.state.driving == Some(Drive::Retry) {
                Err(Reason::Retrying)
            } else {
                Ok(())
            };
        }
        match detection(spec, cx)? {
            None if cx.holds_or(spec.lock.as_ref(), false) => return Err(Reason::Locked),
            None => self.state.requested = Some(Request::Retry),
            detected => (self.state.ordered, self.state.fault) = (detected, None),
        }
        Ok(())
    }
}
