//! One input's contact and cable: bounce, and what each fault does to the level.

use fastrand::Rng;

use crate::action::fault::{Spikes, WireFault};
use crate::backend::interface::Bias;
use crate::layout::{Pedal, PedalWiring};
use crate::units::{Span, Time};
use crate::wiring::Input;

/// After the first edge of a change. Even, so that the level ends where it should.
const MOST_BOUNCES: u64 = 6;

#[derive(Clone, Debug)]
pub struct Wire {
    /// What the railway does to the contact.
    pub by_railway: bool,
    pub by_circuit: bool,
    /// What a person does to it.
    pub by_hand: bool,
    pub wheel_on_head: bool,
    pub fault: Option<WireFault>,
    /// The contact is worked now, and is missing it.
    missing: bool,
    active_level: bool,
    open_level: bool,
    shorted_level: bool,
    pub bounce: Span,
    pub worn_bounce: Option<Span>,
    pub spikes: Option<Spikes>,
    /// A spike is on the wire now.
    pub spiked: bool,
    /// A loss of shunt that is to come, or is there now.
    pub shunt_loss: Option<Span>,
    pub has_lost_shunt: bool,
    target: bool,
    level: bool,
    edges_left: u64,
}

impl Wire {
    pub fn new(input: &Input, pedal: Option<&Pedal>) -> Self {
        let open_level = input.bias != Bias::PullDown;
        let fed = pedal.is_some_and(|pedal| pedal.wiring == PedalWiring::Fed);
        Self {
            by_railway: false,
            by_circuit: false,
            by_hand: false,
            wheel_on_head: false,
            fault: None,
            missing: false,
            active_level: input.active_high,
            open_level,
            shorted_level: open_level == fed,
            bounce: pedal.map_or(Span::ZERO, |pedal| pedal.bounce),
            worn_bounce: None,
            spikes: None,
            spiked: false,
            shunt_loss: None,
            has_lost_shunt: false,
            target: !input.active_high,
            level: !input.active_high,
            edges_left: 0,
        }
    }

    pub fn level(&self) -> bool {
        self.level != self.spiked
    }

    /// Call after changing a field. Returns whether edges are to follow.
    pub fn update(&mut self, random: &mut Rng) -> bool {
        let worked = (self.by_railway && !self.has_lost_shunt) || self.by_circuit || self.by_hand;
        if self.fault == Some(WireFault::Missed) {
            // It misses a whole wheel: not one that is on it already, and for as long as that
            // wheel is on the head. A pedal that revived under a wheel that then turned back
            // would give exactly the edges of a pass, which no logic can tell.
            self.missing |= worked && self.target != self.active_level;
            self.fault.take_if(|_| self.missing && !worked && !self.wheel_on_head);
        }
        self.missing &= self.fault == Some(WireFault::Missed);
        let target = match self.fault {
            Some(WireFault::Broken) => self.open_level,
            Some(WireFault::Short) => self.shorted_level,
            Some(WireFault::Dead) => !self.active_level,
            Some(WireFault::Stuck) => self.active_level,
            Some(WireFault::Missed) if self.missing => !self.active_level,
            _ => worked == self.active_level,
        };
        if std::mem::replace(&mut self.target, target) == target {
            return false;
        }
        let bounces = if self.worn_bounce.unwrap_or(self.bounce) > Span::ZERO {
            2 * random.u64(..=MOST_BOUNCES / 2)
        } else {
            0
        };
        self.edges_left = u64::from(self.level != target) + bounces;
        true
    }

    pub fn settle(&mut self) {
        (self.level, self.edges_left) = (self.target, 0);
    }

    /// Makes the next edge, if one is left, and says when the one after it comes.
    pub fn edge(&mut self, now: Time, random: &mut Rng) -> Option<(bool, Option<Time>)> {
        self.edges_left = self.edges_left.checked_sub(1)?;
        self.level = !self.level;
        let gap = |random: &mut Rng| {
            Span(random.u64(1..=(self.worn_bounce.unwrap_or(self.bounce).0 / MOST_BOUNCES).max(1)))
        };
        Some((self.level(), (self.edges_left > 0).then(|| now + gap(random))))
    }
}
