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
    lever: Option<Lie>,
    /// The lever was moved while free, and the throw under way must finish first.
    requested: bool,
    /// Why the drive is on.
    driving: Option<Reason>,
    fault: Option<Reason>,
    key: Key,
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
        self.read_lever(spec, is_held_off, cx);
        if self.state.key.pressed(spec.acknowledge.as_ref(), cx) {
            // A refusal leaves the fault showing, with its reason.
            let _ = self.acknowledge(spec, cx);
        }
        match detection(spec, cx) {
            _ if self.state.fault.is_some() => {}
            Ok(detected) => self.follow(spec, detected, cx),
            Err(reason) => self.state.fault = Some(reason),
        }
        let state = &mut self.state;
        // Otherwise the motor would start when the safe state ends, whatever has come meanwhile.
        if is_held_off && state.driving.is_some() {
            state.fault.get_or_insert(Reason::HeldOff);
        }
        if state.fault.is_some() {
            (state.driving, state.requested) = (None, false);
            cx.stop(THROW);
        }
        for lie in [Lie::Normal, Lie::Reverse] {
            let doubt = state
                .fault
                .or(state.driving)
                .or(state.ordered.is_none().then_some(Reason::NotDetected));
            let ordered = state.ordered == Some(lie);
            cx.show(spec.lies[lie as usize], ordered && doubt.is_none(), doubt.unwrap_or_default());
            cx.show_if(spec.drives[lie as usize], state.driving.filter(|_| ordered));
        }
        cx.show_if(spec.fault, state.fault);
    }

    fn read_lever(&mut self, spec: &Spec, is_held_off: bool, cx: &mut impl Context) {
        let lever = if cx.holds(&spec.request_reverse) { Lie::Reverse } else { Lie::Normal };
        let moved = self.state.lever.replace(lever).is_some_and(|before| before != lever)
            && cx.heeds_keys();
        let locked = cx.holds_or(spec.lock.as_ref(), false).then_some(Reason::Locked);
        let refusal = self.state.fault.or(locked).or(is_held_off.then_some(Reason::HeldOff));
        self.state.requested = (self.state.requested || moved) && refusal.is_none();
        if let Some(reason) = refusal.filter(|_| moved && self.state.ordered != Some(lever)) {
            cx.note(Note::LeverIgnored(self.index, reason));
        }
    }

    fn follow(&mut self, spec: &Spec, detected: Option<Lie>, cx: &mut impl Context) {
        self.state.ordered = self.state.ordered.or(detected);
        if detected.is_some() && detected == self.state.ordered {
            cx.stop(THROW);
            if self.state.driving.take().is_some() {
                cx.note(Note::Thrown(self.index, cx.now() - self.drive_began));
            }
        } else if self.state.driving.is_none() && self.state.ordered.is_some() {
            self.drive(Reason::DetectionLost, cx);
        }
        if self.state.driving.is_none()
            && std::mem::take(&mut self.state.requested)
            && self.state.lever != detected
        {
            self.state.ordered = self.state.lever;
            self.drive(Reason::Throwing, cx);
        }
        let astray = detected.is_none() || detected != self.state.ordered;
        if cx.held_for(THROW, astray, spec.throw_time) {
            self.state.fault = Some(Reason::NotDetectedInTime);
        }
    }

    fn drive(&mut self, reason: Reason, cx: &mut impl Context) {
        (self.state.driving, self.drive_began) = (Some(reason), cx.now());
        cx.stop(THROW);
    }

    /// Adopts what is detected. With nothing detected it tries again, which is a new throw.
    pub fn acknowledge(&mut self, spec: &Spec, cx: &mut impl Context) -> Result<(), Reason> {
        if self.state.fault.is_none() {
            return Ok(());
        }
        let detected = detection(spec, cx)?;
        if detected.is_none() {
            if cx.holds_or(spec.lock.as_ref(), false) {
                return Err(Reason::Locked);
            }
            self.drive(Reason::Throwing, cx);
        }
        (self.state.ordered, self.state.fault) =
            (detected.or(self.state.ordered).or(self.state.lever), None);
        Ok(())
    }
}
