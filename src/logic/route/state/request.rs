//! Requests: by command, by key, and those that an automatic route makes by itself.

use super::{APPROACH_LOCKING, OVERLAP_RELEASE, Spec, State};
use crate::logic::kit::*;
use crate::logic::route::notes::*;

impl<B: Bit> State<B> {
    /// A command is taken in turn, so it has no rival at the same instant.
    pub fn request(&mut self, spec: &Spec, is_given: B, cx: &mut impl Gates<B>) -> Needs<B> {
        let needs = self.needs(spec, cx);
        self.grant_if(spec, is_given & needs.met, cx);
        cx.note_if(is_given & !needs.met, COMMAND_REFUSED, Detail::None);
        needs
    }

    /// A request shows for one round, and is answered in the next.
    pub(super) fn answer_the_request(
        &mut self,
        spec: &Spec,
        is_cancelled: B,
        cx: &mut impl Gates<B>,
    ) {
        let wires = &spec.wires;
        let is_answered = self.asks & cx.flag(wires.has_asked) & !is_cancelled;
        if !is_answered.is(false) {
            let mut needs = self.needs(spec, cx);
            let could_be_granted = needs.met;
            for &rival in &wires.rivals_ask {
                needs.add(!cx.flag(rival), SAME_INSTANT.about(rival));
            }
            self.grant_if(spec, is_answered & needs.met, cx);
            self.waits |= is_answered & could_be_granted & !needs.met;
            cx.note_if(is_answered & !needs.met, REFUSED, Detail::Cause(needs.reason));
        }
    }

    /// Returns why an automatic route does not ask.
    pub(super) fn ask(&mut self, spec: &Spec, is_cancelled: B, cx: &impl Gates<B>) -> Reason {
        let is_pressed = self.request_key.follow(spec.request.as_ref(), cx);
        let has_asked = cx.flag(spec.wires.has_asked);
        let by_itself = self.asks_by_itself(spec, cx);
        self.asks = (self.asks | is_pressed | by_itself.met) & !has_asked & !is_cancelled;
        by_itself.reason
    }

    fn asks_by_itself(&mut self, spec: &Spec, cx: &impl Gates<B>) -> Needs<B> {
        let wants =
            B::from(spec.is_automatic) & !self.is_suspended & (!self.is_set | self.is_spent);
        let mut may = Needs::none().and(wants, Reason::NONE);
        if !wants.is(false) {
            let needs = self.needs(spec, cx);
            may.add(needs.met, needs.reason);
            // Or it would take the route from under a train whose track circuit has lost it.
            let sections = spec.wires.sections.iter().chain(&spec.wires.overlap);
            sections.for_each(|section| section.need_steady(&mut may, cx));
        }
        self.waits &= may.met;
        for &rival in &spec.wires.rivals_wait {
            may.add(!(self.waits & cx.flag(rival)), SAME_INSTANT.about(rival));
        }
        may
    }

    fn needs(&self, spec: &Spec, cx: &impl Gates<B>) -> Needs<B> {
        let wires = &spec.wires;
        let mut needs = Needs::none()
            .and(!cx.is_in_the_safe_state(), SAFE_STATE)
            .and(!cx.flag(wires.starting), STARTING);
        for section in wires.sections.iter().chain(&wires.overlap) {
            section.need_free(&mut needs, cx);
        }
        for &(held, why) in &wires.obstacles {
            needs.add(!cx.flag(held), why.about(held));
        }
        for points in &wires.points {
            let is_held_otherwise = cx.flag_if_given(points.held_otherwise);
            needs.add(!is_held_otherwise, POINTS_HELD.about(points.movable));
            needs.add(
                cx.flag(points.lie_right) | cx.flag(points.movable),
                cx.reason(points.movable),
            );
        }
        // A new grant makes the route forget its last train, so that train must surely have gone.
        for (leg, section) in self.legs.iter().zip(&wires.sections) {
            let mut gone = Needs::none();
            section.need_steady(&mut gone, cx);
            needs.add(gone.met | !(self.is_entered & leg.is_held), gone.reason);
        }
        needs
    }

    fn grant_if(&mut self, spec: &Spec, is_granted: B, cx: &mut impl Gates<B>) {
        for leg in &mut self.legs {
            leg.is_held |= is_granted;
            leg.is_in_use &= !is_granted;
            leg.is_passed &= !is_granted;
        }
        self.holds_overlap |= is_granted & (spec.wires.holds.len() > self.legs.len()).into();
        self.is_set |= is_granted;
        let Self { is_entered, has_arrived, is_approach_locked, is_spent, is_suspended, .. } = self;
        for past in [is_entered, has_arrived, is_approach_locked, is_spent, is_suspended] {
            *past &= !is_granted;
        }
        [APPROACH_LOCKING, OVERLAP_RELEASE].into_iter().for_each(|it| cx.stop_if(it, is_granted));
        cx.note_if(is_granted, GRANTED, Detail::None);
    }
}
