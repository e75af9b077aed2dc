//! The level-crossing warning: the same time ahead of every train, and at once if in doubt.

mod announcer;
pub mod approach;
mod arrival;

use educe::Educe;
use serde::{Deserialize, Serialize};

use announcer::Announcer;
use approach::Approach;

use super::{Context, Key, Note, Reason, Timer};
use crate::rig::crossing::Crossing as Spec;
use crate::units::{Span, Time};

const RING: Timer = Timer(0);
const DRIVE: Timer = Timer(1);
const BARRIER: Timer = Timer(2);
const OWN_TIMERS: usize = 3;

const DRIVE_GRACE: Span = Span::secs(1);

pub fn timers(spec: &Spec) -> usize {
    OWN_TIMERS + approach::TIMERS * spec.approaches.len()
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct State {
    warning: Option<Reason>,
    /// Nothing is known of what came before the start, so only the key can end that warning.
    since_start: bool,
    contact_fault: Option<Reason>,
    drive_fault: Option<Reason>,
    /// The barrier has shown down with no warning on, and has not risen since.
    barrier_doubted: bool,
    release: Key,
}

#[derive(Educe, Debug, Serialize, Deserialize)]
#[educe(Clone)]
pub struct Crossing {
    index: usize,
    pub state: State,
    pub announcer: Announcer,
    pub approaches: Vec<Approach>,
    warning_began: Time,
}

impl Crossing {
    /// `down` is each approach's contacts.
    pub fn new(index: usize, down: impl Iterator<Item = u8>, assume_empty: bool) -> Self {
        let approaches: Vec<_> =
            down.enumerate().map(|(index, down)| Approach::new(index, down)).collect();
        let state = State { since_start: !assume_empty, ..State::default() };
        Self {
            index,
            state,
            announcer: Announcer::new(approaches.len()),
            approaches,
            warning_began: Time::ZERO,
        }
    }

    /// With `is_held_off`, the safe state keeps the road closed.
    pub fn evaluate(&mut self, spec: &Spec, is_held_off: bool, cx: &mut impl Context) {
        if self.state.release.pressed(spec.release.as_ref(), cx) {
            // With no warning on there is nothing to release, and nothing to tell.
            let _ = self.release(cx);
        }
        let announcing = self.announcer.evaluate(spec, cx);
        for (index, approach) in self.approaches.iter_mut().enumerate() {
            let news = approach.evaluate(
                spec,
                self.state.warning.is_some(),
                announcing == Some(index),
                cx,
            );
            self.state.contact_fault = self.state.contact_fault.or(news.fault);
            if self.state.contact_fault.is_none() && self.state.drive_fault.is_none() {
                (0..news.trains_due).for_each(|_| self.announcer.take_off(index));
            }
            if news.reached_the_road {
                let lead = self.state.warning.map_or(Span::ZERO, |_| cx.now() - self.warning_began);
                cx.note(Note::Lead(self.index, lead));
            }
        }
        self.state.contact_fault = self.state.contact_fault.or_else(|| self.contested_exit(spec));
        let failed =
            [(&spec.clutch_ok, Reason::ClutchFailed), (&spec.drive_ok, Reason::DriveStalled)]
                .into_iter()
                .find(|(is_ok, _)| self.is_timing() && !cx.holds_or(is_ok.as_ref(), true));
        if cx.held_for(DRIVE, failed.is_some(), DRIVE_GRACE) {
            cx.stop(DRIVE);
            self.state.drive_fault = self.state.drive_fault.or(failed.map(|failed| failed.1));
            self.approaches
                .iter_mut()
                .filter(|approach| approach.is_timing())
                .for_each(|approach| approach.give_up(cx));
        }
        self.decide(spec, cx.now());
        self.watch_barrier(spec, is_held_off, cx);
        self.show(spec, cx);
    }

    /// A contact that is stuck down would silence the bell over an open road.
    fn watch_barrier(&mut self, spec: &Spec, is_held_off: bool, cx: &mut impl Context) {
        let is_down = cx.holds_or(spec.barrier.as_ref(), false);
        let should_rise = is_down
            && self.state.warning.is_none()
            && !is_held_off
            && !cx.holds_or(spec.also_closed_by.as_ref(), false);
        self.state.barrier_doubted = should_rise || is_down && self.state.barrier_doubted;
        if cx.held_for(BARRIER, should_rise, spec.barrier_rise_time) {
            cx.stop(BARRIER);
            self.state.contact_fault = Some(Reason::BarrierStuck);
            self.decide(spec, cx.now());
        }
    }

    fn is_timing(&self) -> bool {
        self.approaches.iter().any(Approach::is_timing)
    }

    /// An exit that two approaches share cannot tell whose wheels it feels.
    fn contested_exit(&self, spec: &Spec) -> Option<Reason> {
        let approaches = spec.approaches.iter().zip(&self.approaches);
        let mut exits = approaches.filter(|(_, own)| !own.is_idle()).map(|(spec, _)| spec.exit);
        while let Some(exit) = exits.next() {
            if exits.clone().any(|other| other == exit) {
                return Some(Reason::ContestedExit(exit));
            }
        }
        None
    }

    fn decide(&mut self, spec: &Spec, now: Time) {
        let state = &self.state;
        let due = self.approaches.iter().position(Approach::is_due);
        // Once on, it stays on for a train that is still being timed: the road must not reopen for seconds.
        let held = state.warning.filter(|_| !self.approaches.iter().all(Approach::is_idle));
        let warning = (state.contact_fault)
            .or(state.drive_fault)
            .or(state.since_start.then_some(Reason::Started))
            .or(due.map(|index| Reason::TrainDue(spec.approaches[index].announced)))
            .or(held);
        if state.warning.is_none() {
            self.warning_began = now;
        }
        self.state.warning = warning;
    }

    fn show(&self, spec: &Spec, cx: &mut impl Context) {
        let state = &self.state;
        let is_down = cx.holds_or(spec.barrier.as_ref(), false) && !state.barrier_doubted;
        let road_open = state.warning.is_some() && !is_down;
        cx.show_if(spec.warning, state.warning);
        cx.show(spec.timing, self.is_timing(), Reason::None);
        cx.show(spec.bell, road_open || self.announcer.is_ringing(), Reason::None);
        cx.show_if(spec.contact_fault, state.contact_fault);
        cx.show_if(spec.drive_fault, state.drive_fault);
        self.announcer.show(spec, cx);
    }

    /// The sealed key. A train whose warning has not come yet stays timed.
    pub fn release(&mut self, cx: &mut impl Context) -> Result<(), Reason> {
        if self.state.warning.is_none() {
            return Err(Reason::NoWarning);
        }
        let State { release, barrier_doubted, .. } = self.state;
        self.state = State { release, barrier_doubted, ..State::default() };
        self.approaches.iter_mut().for_each(|approach| approach.release(cx));
        cx.note(Note::Released(self.index));
        Ok(())
    }
}
