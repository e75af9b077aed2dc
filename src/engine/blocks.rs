//! The state of every block, and the call that evaluates one.

use super::bus::Bus;
use super::debounce::Debouncer;
use super::plan::Plan;
use crate::logic::head::{Head, Sighting};
use crate::logic::section::Section;
use crate::logic::{Context, Reason, relay};
use crate::rig::{Block, Rig};

#[derive(Clone, Debug)]
pub struct Blocks {
    pub heads: Vec<Head>,
    pub sections: Vec<Section>,
    /// Why every output is held off, if they are.
    pub safe_state: Option<Reason>,
    sightings: Vec<Sighting>,
}

impl Blocks {
    pub fn new(rig: &Rig, plan: &Plan, bus: &Bus) -> Self {
        let active = |block| {
            bus.groups[plan.places[plan.position(block)].first_group]
                .bits(&bus.inputs, Debouncer::is_active)
        };
        let heads = rig.heads.iter().enumerate();
        Self {
            heads: heads
                .map(|(index, spec)| Head::new(index, spec, active(Block::Head(index))))
                .collect(),
            sections: rig
                .sections
                .iter()
                .enumerate()
                .map(|(index, spec)| Section::new(index, spec))
                .collect(),
            safe_state: None,
            sightings: Vec::with_capacity(16),
        }
    }

    pub fn evaluate(&mut self, rig: &Rig, plan: &Plan, bus: &mut Bus, position: usize) {
        let place = &plan.places[position];
        let cx = &mut bus.scope(place);
        match place.block {
            Block::Head(index) => {
                self.heads[index].evaluate(&rig.heads[index], cx, &mut self.sightings);
                self.pass_on_sightings(rig, plan, bus, index);
            }
            Block::Section(index) => self.sections[index].evaluate(&rig.sections[index], cx),
            Block::Relay(index) => relay::evaluate(&rig.relays[index], cx),
            Block::Output(index) => {
                let output = &rig.outputs[index];
                let energised = self.safe_state.is_none() && cx.holds(&output.when);
                cx.show(output.signal, energised, self.safe_state.unwrap_or_default());
            }
            Block::Never(index) => {
                if cx.holds(&rig.never[index].when) {
                    self.go_safe(Reason::Never(index as u32), bus);
                }
            }
        }
    }

    pub fn go_safe(&mut self, reason: Reason, bus: &mut Bus) {
        if self.safe_state.is_none() {
            self.safe_state = Some(reason);
            bus.wake_all();
        }
    }

    fn pass_on_sightings(&mut self, rig: &Rig, plan: &Plan, bus: &mut Bus, head: usize) {
        for sighting in self.sightings.drain(..) {
            for watcher in &plan.watchers[head] {
                let (spec, cx) = (
                    &rig.sections[watcher.section],
                    &mut bus.scope(&plan.places[watcher.position]),
                );
                self.sections[watcher.section].observe(spec, watcher.end, sighting, cx);
                bus.wake(watcher.position);
            }
        }
    }
}
