//! Decides the warning: the same time ahead of every train, and at once if in doubt.

use educe::Educe;

use super::announcer::Announcer;
use super::approach::Approach;
use super::notes::*;
use super::spec::Crossing as Spec;
use super::timers::{BARRIER, DRIVE};
use crate::logic::kit::*;

const DRIVE_GRACE: Span = Span::secs(1);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Latches {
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
#[educe(Clone, Hash)]
pub struct State {
    latches: Latches,
    pub announcer: Announcer,
    pub approaches: Vec<Approach>,
    #[educe(Hash(ignore))]
    warning_began: Time,
}

impl State {
    /// `down` is each approach's contacts.
    pub fn new(down: &[u8], assume_empty: bool) -> Self {
        let approaches: Vec<_> =
            down.iter().enumerate().map(|(index, &down)| Approach::new(index, down)).collect();
        let latches = Latches { since_start: !assume_empty, ..Latches::default() };
        Self {
            latches,
            announcer: Announcer::new(approaches.len()),
            approaches,
            warning_began: Time::ZERO,
        }
    }

    pub fn evaluate(&mut self, spec: &Spec, cx: &mut impl Context) {
        if self.latches.release.pressed(spec.release.as_ref(), cx) {
            // With no warning on there is nothing to release, and nothing to tell.
            let _ = self.release(cx);
        }
        let announcing = self.announcer.evaluate(spec, cx);
        for (index, approach) in self.approaches.iter_mut().enumerate() {
            let news = approach.evaluate(
                spec,
                self.latches.warning.is_some(),
                announcing == Some(index),
                cx,
            );
            self.latches.contact_fault = self.latches.contact_fault.or(news.fault);
            if self.latches.contact_fault.is_none() && self.latches.drive_fault.is_none() {
                (0..news.trains_due).for_each(|_| self.announcer.take_off(index));
            }
            if news.reached_the_road {
                let lead =
                    self.latches.warning.map_or(Span::ZERO, |_| cx.now() - self.warning_began);
                cx.note(LEAD, Detail::Time(lead));
            }
        }
        self.latches.contact_fault =
            self.latches.contact_fault.or_else(|| self.contested_exit(spec));
        let failed = [(&spec.clutch_ok, CLUTCH_FAILED), (&spec.drive_ok, DRIVE_STALLED)]
            .into_iter()
            .find(|(is_ok, _)| self.is_timing() && !cx.holds_or(is_ok.as_ref(), true));
        if cx.held_for(DRIVE, failed.is_some(), DRIVE_GRACE) {
            cx.stop(DRIVE);
            self.latches.drive_fault = self.latches.drive_fault.or(failed.map(|failed| failed.1));
            self.approaches
                .iter_mut()
                .filter(|approach| approach.is_timing())
                .for_each(|approach| approach.give_up(cx));
        }
        self.decide(spec, cx.now());
        self.watch_barrier(spec, cx);
        self.show(spec, cx);
    }

    /// A contact that is stuck down would silence the bell over an open road.
    fn watch_barrier(&mut self, spec: &Spec, cx: &mut impl Context) {
        let is_down = cx.holds_or(spec.barrier.as_ref(), false);
        let should_rise = is_down
            && self.latches.warning.is_none()
            && cx.safe_state().is_none()
            && !cx.holds_or(spec.also_closed_by.as_ref(), false);
        self.latches.barrier_doubted = should_rise || is_down && self.latches.barrier_doubted;
        if cx.held_for(BARRIER, should_rise, spec.barrier_rise_time) {
            cx.stop(BARRIER);
            self.latches.contact_fault = Some(BARRIER_STUCK);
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
                return Some(CONTESTED_EXIT.about(exit));
            }
        }
        None
    }

    fn decide(&mut self, spec: &Spec, now: Time) {
        let latches = &self.latches;
        let due = self.approaches.iter().position(Approach::is_due);
        // Once on, it stays on for a train that is still being timed: the road must not reopen for seconds.
        let held = latches.warning.filter(|_| !self.approaches.iter().all(Approach::is_idle));
        let warning = (latches.contact_fault)
            .or(latches.drive_fault)
            .or(latches.since_start.then_some(reason::STARTED))
            .or(due.map(|index| TRAIN_DUE.about(spec.approaches[index].announced)))
            .or(held);
        if latches.warning.is_none() {
            self.warning_began = now;
        }
        self.latches.warning = warning;
    }

    fn show(&self, spec: &Spec, cx: &mut impl Context) {
        let latches = &self.latches;
        let is_down = cx.holds_or(spec.barrier.as_ref(), false) && !latches.barrier_doubted;
        let road_open = latches.warning.is_some() && !is_down;
        cx.show_if(spec.warning, latches.warning);
        cx.show(spec.timing, self.is_timing(), Reason::NONE);
        cx.show(spec.bell, road_open || self.announcer.is_ringing(), Reason::NONE);
        cx.show_if(spec.contact_fault, latches.contact_fault);
        cx.show_if(spec.drive_fault, latches.drive_fault);
        self.announcer.show(spec, cx);
    }

    /// The sealed key. A train whose warning has not come yet stays timed.
    pub fn release(&mut self, cx: &mut impl Context) -> Answer {
        if self.latches.warning.is_none() {
            return Err(NO_WARNING);
        }
        let Latches { release, barrier_doubted, .. } = self.latches;
        self.latches = Latches { release, barrier_doubted, ..Latches::default() };
        self.approaches.iter_mut().for_each(|approach| approach.release(cx));
        cx.note(RELEASED, Detail::None);
        Ok(())
    }
}
