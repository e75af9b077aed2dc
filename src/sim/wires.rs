//! Every input's wire, and the edges that are on their way.

use fastrand::Rng;

use super::wire::Wire;
use crate::action::fault::Spikes;
use crate::engine::Event;
use crate::engine::timers::Timers;
use crate::rig::Rig;
use crate::signal::InputId;
use crate::units::{Span, Time};

/// A loss of shunt that waits for a train begins this long after the train has come.
const SHUNT_HOLDS: Span = Span::millis(100);

#[derive(Clone)]
pub struct Wires {
    pub now: Time,
    wires: Vec<Wire>,
    random: Rng,
    /// By input.
    edges: Timers,
    releases: Timers,
    spikes: Timers,
    shunts: Timers,
}

impl Wires {
    pub fn new(rig: &Rig, seed: u64) -> Self {
        let wire = |input| Wire::new(rig.input(input), rig.layout.pedal_of(input));
        let timers = Timers::new(rig.inputs.len());
        let (wires, random) = (rig.input_ids().map(wire).collect(), Rng::with_seed(seed));
        Self {
            now: Time::ZERO,
            wires,
            random,
            edges: timers.clone(),
            spikes: timers.clone(),
            shunts: timers.clone(),
            releases: timers,
        }
    }

    pub fn get(&self, input: InputId) -> &Wire {
        &self.wires[input.index()]
    }

    pub fn work(&mut self, input: InputId, change: impl FnOnce(&mut Wire)) {
        let wire = &mut self.wires[input.index()];
        change(wire);
        if wire.update(&mut self.random) {
            self.edges.start(input.index(), self.now);
        }
    }

    pub fn sense(&mut self, input: InputId, worked: bool) {
        if self.get(input).by_railway != worked {
            self.work(input, |wire| wire.by_railway = worked);
        }
    }

    /// A train is on a track circuit, or the last one has left it.
    pub fn shunt(&mut self, input: InputId, worked: bool) {
        let wire = self.get(input);
        if wire.by_railway != worked && wire.shunt_loss.is_some() && !wire.has_lost_shunt {
            match worked {
                true => self.shunts.start(input.index(), self.now + SHUNT_HOLDS),
                false => self.shunts.stop(input.index()),
            }
        }
        self.sense(input, worked);
    }

    pub fn set_shunt_loss(&mut self, input: InputId, length: Option<Span>) {
        let from_now = length.filter(|_| self.get(input).by_railway);
        self.work(input, |wire| {
            (wire.shunt_loss, wire.has_lost_shunt) = (length, from_now.is_some())
        });
        match from_now {
            Some(length) => self.shunts.start(input.index(), self.now + length),
            None => self.shunts.stop(input.index()),
        }
    }

    /// A person works a contact, until the next call or for `held`.
    pub fn handle(&mut self, input: InputId, worked: bool, held: Option<Span>) {
        self.work(input, |wire| wire.by_hand = worked);
        match held {
            Some(held) => self.releases.start(input.index(), self.now + held),
            None => self.releases.stop(input.index()),
        }
    }

    pub fn next_event(&self) -> Option<Time> {
        [&self.edges, &self.releases, &self.spikes, &self.shunts]
            .into_iter()
            .filter_map(Timers::next_due)
            .min()
    }

    /// Makes the edges that are due.
    pub fn edges(&mut self, events: &mut Vec<Event>) {
        while let Some(input) = self.releases.pop_due(self.now) {
            self.work(InputId(input as u32), |wire| wire.by_hand = false);
        }
        while let Some(input) = self.shunts.pop_due(self.now) {
            let wire = &self.wires[input];
            self.set_shunt_loss(
                InputId(input as u32),
                wire.shunt_loss.filter(|_| !wire.has_lost_shunt),
            );
        }
        while let Some(input) = self.spikes.pop_due(self.now) {
            let wire = &mut self.wires[input];
            if wire.spiked || wire.spikes.is_some() {
                wire.spiked = !wire.spiked;
                events.push(Event::Edge(InputId(input as u32), wire.level()));
                self.time_spike(input);
            }
        }
        while let Some(input) = self.edges.pop_due(self.now) {
            let Some((level, next)) = self.wires[input].edge(self.now, &mut self.random) else {
                continue;
            };
            events.push(Event::Edge(InputId(input as u32), level));
            next.into_iter().for_each(|next| self.edges.start(input, next));
        }
    }

    pub fn set_spikes(&mut self, input: InputId, spikes: Option<Spikes>) {
        self.wires[input.index()].spikes = spikes;
        self.time_spike(input.index());
    }

    fn time_spike(&mut self, input: usize) {
        let wire = &self.wires[input];
        let Some(Spikes { width, mean_gap }) = wire.spikes else {
            return if wire.spiked {
                self.spikes.start(input, self.now + Span(1))
            } else {
                self.spikes.stop(input)
            };
        };
        self.spikes.start(
            input,
            self.now + if wire.spiked { width } else { Span(self.random.u64(1..=2 * mean_gap.0)) },
        );
    }

    /// Real contacts bounce by themselves.
    pub fn stop_bouncing(&mut self) {
        self.wires.iter_mut().for_each(|wire| wire.bounce = Span::ZERO);
    }

    /// Puts every wire at its level at once, for the start.
    pub fn settle(&mut self) {
        self.wires.iter_mut().for_each(Wire::settle);
    }
}
