//! The contacts of one head or the like, whose changes must reach it in order of timestamp.
//!
//! A change waits while another contact of the group is in a burst that began no later. The
//! order is kept within a group, not across the rig, so that one chattering input holds up no other.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use educe::Educe;
use serde::{Deserialize, Serialize};

use super::debounce::Debouncer;
use crate::logic::context::{ContactStatus, Moment};
use crate::signal::InputId;
use crate::units::Time;

#[derive(Educe, Debug, Serialize, Deserialize)]
#[educe(Clone)]
pub struct Group {
    /// The position of the block that listens.
    pub listener: usize,
    contacts: [Option<InputId>; 3],
    /// The earliest moment that waits. There is seldom another.
    first: Option<Moment>,
    later: VecDeque<Moment>,
    /// The contacts that are in a burst, and those of them that will not settle.
    bursting: u8,
    unsettled: u8,
    lost: u8,
    /// The listener wants to know as soon as a burst begins.
    pub wakes_at_first_edge: bool,
}

fn touched(moment: &Moment) -> u8 {
    moment.pressed | moment.released | moment.glitched
}

impl Group {
    pub fn new(listener: usize, contacts: [Option<InputId>; 3]) -> Self {
        Self {
            listener,
            contacts,
            first: None,
            later: VecDeque::with_capacity(8),
            bursting: 0,
            unsettled: 0,
            lost: 0,
            wakes_at_first_edge: true,
        }
    }

    /// Each contact with its bit.
    pub fn contacts(&self) -> impl Iterator<Item = (u8, InputId)> + use<> {
        (0..).zip(self.contacts).filter_map(|(place, input)| Some((1 << place, input?)))
    }

    pub fn bits(&self, inputs: &[Debouncer], test: impl Fn(&Debouncer) -> bool) -> u8 {
        self.contacts().filter(|(_, input)| test(&inputs[input.index()])).map(|(bit, _)| bit).sum()
    }

    pub fn begin_burst(&mut self, bit: u8) {
        self.bursting |= bit;
    }

    /// One that is unsettled goes on, though its moment has come.
    pub fn end_burst(&mut self, bit: u8, is_unsettled: bool) {
        if is_unsettled {
            self.unsettled |= bit;
        } else {
            self.bursting &= !bit;
            self.unsettled &= !bit;
        }
    }

    /// The contact `bit`, and the others that began a burst during its own; 0 if there are none.
    /// Their moments are still here, since they wait for this one.
    #[inline]
    pub fn overlapping(&self, bit: u8, burst: RangeInclusive<Time>, inputs: &[Debouncer]) -> u8 {
        if self.bursting == 0 && self.first.is_none() {
            return 0;
        }
        let waiting =
            self.first.iter().chain(&self.later).filter(|other| burst.contains(&other.timestamp));
        let began = |input: &Debouncer| {
            input.pending_timestamp().is_some_and(|timestamp| burst.contains(&timestamp))
        };
        let others =
            waiting.fold(self.bits(inputs, began), |others, other| others | touched(other));
        if others & !bit == 0 { 0 } else { others | bit }
    }

    #[inline(always)]
    pub fn push(&mut self, moment: Moment) {
        if let Some(first) = self.first {
            self.later.push_front(first);
        }
        self.first = Some(moment);
        if !self.later.is_empty() {
            self.sort_in_first();
        }
    }

    #[cold]
    fn sort_in_first(&mut self) {
        let (Some(moment), waiting) = (self.first, &mut self.later) else { return };
        let place = waiting.partition_point(|waiting| waiting.timestamp <= moment.timestamp);
        match place.checked_sub(1).map(|before| &mut waiting[before]) {
            Some(same)
                if same.timestamp == moment.timestamp && touched(same) & touched(&moment) == 0 =>
            {
                same.pressed |= moment.pressed;
                same.released |= moment.released;
                same.glitched |= moment.glitched;
                same.overlapping |= moment.overlapping;
                same.lasted = same.lasted.max(moment.lasted);
            }
            _ => waiting.insert(place, moment),
        }
        self.first = waiting.pop_front();
    }

    /// For the verifier: the contact has changed at the same timestamp as all that wait, or changed back.
    pub fn poke(&mut self, bit: u8, active: bool) {
        let Moment { pressed, released, .. } = self.first.get_or_insert_default();
        let (done, undone) = if active { (pressed, released) } else { (released, pressed) };
        *done |= bit & !*undone;
        *undone &= !bit;
    }

    pub fn lose(&mut self, bit: u8) {
        self.lost |= bit;
    }

    #[inline]
    pub fn next(&mut self, inputs: &[Debouncer]) -> Option<Moment> {
        let timestamp = self.first?.timestamp;
        let is_earlier = |input: &Debouncer| {
            input.pending_timestamp().is_some_and(|pending| pending <= timestamp)
        };
        if self.bursting == 0 || self.bits(inputs, is_earlier) == 0 {
            std::mem::replace(&mut self.first, self.later.pop_front())
        } else {
            None
        }
    }

    #[inline]
    pub fn status(&mut self) -> ContactStatus {
        let mut changing = self.bursting;
        if let Some(first) = &self.first {
            self.later.iter().chain([first]).for_each(|moment| changing |= touched(moment));
        }
        ContactStatus { changing, unsettled: self.unsettled, lost: std::mem::take(&mut self.lost) }
    }
}
