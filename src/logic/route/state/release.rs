//! What frees a route: its train, a cancel, and time. Also what it holds after a start.

use super::{APPROACH_LOCKING, OVERLAP_RELEASE, Spec, State};
use crate::logic::kit::*;

impl<B: Bit> State<B> {
    /// A section that is not clear after a start holds what lies beyond it. The hold then moves on
    /// with the train. Returns whether such a train may still come to the last section.
    pub(super) fn follow_old_trains(&mut self, spec: &Spec, cx: &mut impl Gates<B>) -> B {
        let is_starting = cx.flag(spec.wires.starting);
        if is_starting.is(false) && self.legs.iter().all(|leg| leg.has_an_old_train.is(false)) {
            return false.into();
        }
        let [mut was_beyond_one, mut is_beyond_one, mut arrives, mut awaits] = [B::from(false); 4];
        for (leg, section) in self.legs.iter_mut().zip(&spec.wires.sections) {
            let may_have_come = was_beyond_one | is_beyond_one;
            arrives = may_have_come & cx.flag(section.occupied) & !leg.has_an_old_train;
            awaits = is_beyond_one;
            was_beyond_one |= leg.has_an_old_train;
            leg.has_an_old_train &= !section.is_steady(cx);
            leg.has_an_old_train |= (is_starting | may_have_come) & !section.is_free(cx);
            is_beyond_one |= leg.has_an_old_train;
        }
        arrives &= B::from(spec.wires.holds.len() > self.legs.len()) & !self.is_set;
        self.holds_overlap |= arrives;
        self.has_arrived |= arrives;
        cx.stop_if(OVERLAP_RELEASE, arrives);
        awaits
    }

    pub(super) fn notice_the_train(&mut self, spec: &Spec, cx: &impl Gates<B>) {
        for (leg, first) in self.legs.iter().zip(&spec.wires.sections).take(1) {
            self.is_entered |= leg.is_held & cx.flag(first.occupied);
        }
        self.is_set &= !self.is_entered;
    }

    pub(super) fn follow_the_train(&mut self, spec: &Spec, cx: &impl Gates<B>) {
        let sections = &spec.wires.sections;
        let Some((last, earlier)) = sections.split_last() else { return };
        if self.is_entered.is(false) {
            return;
        }
        // Of the section before the one in hand.
        let (mut is_freed, mut is_reached) = (B::from(true), B::from(true));
        for ((leg, section), next) in self.legs.iter_mut().zip(earlier).zip(&sections[1..]) {
            // Most sections lie well behind the train, or well ahead of it.
            if leg.is_held.is(false)
                || (leg.is_in_use | leg.is_passed | !section.is_free(cx)).is(false)
            {
                (is_freed, is_reached) = (!leg.is_held, !leg.is_held);
                continue;
            }
            let is_free = section.is_free(cx);
            leg.is_passed = is_free & (leg.is_passed | leg.is_in_use & cx.flag(next.occupied));
            leg.is_in_use = self.is_entered & leg.is_held & !is_free;
            is_reached = leg.is_in_use | leg.is_passed | !leg.is_held;
            leg.is_held &= !(is_freed & leg.is_passed & section.is_steady(cx));
            leg.is_passed &= leg.is_held;
            is_freed = !leg.is_held;
        }
        let (leg, is_occupied) = (&mut self.legs[earlier.len()], cx.flag(last.occupied));
        let is_in_the_last = self.is_entered & leg.is_held & is_reached & is_occupied;
        self.has_arrived |= is_in_the_last & self.holds_overlap;
        leg.is_in_use = leg.is_held & (leg.is_in_use | is_in_the_last);
        let is_done = if earlier.is_empty() {
            is_in_the_last & B::all(spec.wires.approach.iter().map(|it| it.0.is_free(cx)))
        } else {
            // A fast train may have left it again before the one behind has had its release_delay.
            is_freed & (is_in_the_last | leg.is_in_use & last.is_steady(cx))
        };
        leg.is_held &= !is_done;
        leg.is_in_use &= !is_done;
    }

    pub fn cancel(&mut self, spec: &Spec, is_given: B, cx: &impl Gates<B>) {
        if is_given.is(false) {
            return;
        }
        let approach = &spec.wires.approach;
        let is_unused = approach.iter().map(|(it, held)| cx.flag(it.vacant) & !cx.flag(*held));
        // While keys are not accepted, `held` may have been forced down with a failed loop.
        let nothing_approaches =
            B::all(is_unused) & (!approach.is_empty()).into() & cx.accepts_keys();
        let is_at_once = !self.is_entered & (!self.has_permitted | nothing_approaches);
        self.free_what_is_clear(spec, is_given & is_at_once, cx);
        self.is_approach_locked |= is_given & !is_at_once;
        self.is_set &= !is_given;
        self.is_suspended |= is_given & spec.is_automatic.into();
    }

    /// It stops at the first section that is not clear, since a train there may need all the rest.
    fn free_what_is_clear(&mut self, spec: &Spec, mut frees: B, cx: &impl Gates<B>) {
        if frees.is(false) {
            return;
        }
        for (leg, section) in self.legs.iter_mut().zip(&spec.wires.sections) {
            frees &= section.is_steady(cx);
            for bit in [&mut leg.is_held, &mut leg.is_in_use, &mut leg.is_passed] {
                *bit &= !frees;
            }
        }
        frees &= B::all(spec.wires.overlap.iter().map(|section| section.is_steady(cx)));
        self.holds_overlap &= !frees;
    }

    pub(super) fn end_approach_locking(&mut self, spec: &Spec, cx: &mut impl Gates<B>) {
        let is_due = cx.held_for(APPROACH_LOCKING, self.is_approach_locked, spec.approach_time);
        self.free_what_is_clear(spec, is_due, cx);
        self.is_approach_locked &= !is_due;
    }

    /// Returns whether its time is over. The time runs also while an old train is awaited. Otherwise a
    /// long train that stood at its signal would, after a start, keep its own way out held for good.
    pub(super) fn release_the_overlap(
        &mut self,
        spec: &Spec,
        awaits: B,
        cx: &mut impl Gates<B>,
    ) -> B {
        let has_overlap = B::from(spec.wires.holds.len() > self.legs.len());
        let runs = has_overlap
            & (self.has_arrived | awaits)
            & !self.is_set
            & !cx.flag(spec.wires.starting);
        let is_due = cx.held_for(OVERLAP_RELEASE, runs, spec.approach_time);
        self.holds_overlap &= !is_due;
        self.has_arrived &= self.holds_overlap;
        cx.stop_if(OVERLAP_RELEASE, !self.has_arrived & !awaits);
        is_due
    }

    pub(super) fn forget_what_is_over(&mut self, cx: &mut impl Gates<B>) {
        let is_holding = self.holds_a_grant();
        self.is_approach_locked &= is_holding;
        self.is_entered &= is_holding;
        self.has_permitted &= is_holding;
        cx.stop_if(APPROACH_LOCKING, !self.is_approach_locked);
    }
}
