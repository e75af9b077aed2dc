//! Starts the blocks, and evaluates one.

use super::bus::Bus;
use super::debounce::Debouncer;
use super::plan::Plan;
use super::scope::Scope;
use crate::logic::States;
use crate::logic::kind::Start;
use crate::rig::Rig;

pub fn start(rig: &Rig, plan: &Plan, bus: &Bus, assume_empty: bool) -> States {
    let (mut blocks, mut contacts) = (States::default(), Vec::new());
    for block in rig.all() {
        let place = &plan.places[plan.position(block)];
        let groups = (0..rig.outline(block).groups.len()).map(|own| &bus.groups[place.group(own)]);
        contacts.clear();
        contacts.extend(groups.map(|group| group.bits(&bus.inputs, Debouncer::is_active)));
        blocks.start(rig, block, Start { assume_empty, contacts: &contacts });
    }
    blocks
}

#[inline(always)]
pub fn evaluate(rig: &Rig, plan: &Plan, bus: &mut Bus, blocks: &mut States, position: usize) {
    let block = plan.places[position].block;
    blocks.evaluate(rig, block, &mut Scope::new(bus, plan, position));
    if !bus.sightings.is_empty() {
        pass_on_sightings(rig, plan, bus, blocks, block.index());
    }
}

#[inline(never)]
fn pass_on_sightings(rig: &Rig, plan: &Plan, bus: &mut Bus, blocks: &mut States, head: usize) {
    for watcher in plan.watchers.of(head) {
        let (section, spec) =
            (&mut blocks.sections[watcher.section], &rig.sections[watcher.section]);
        let mut matters = false;
        for index in 0..bus.sightings.len() {
            let sighting = bus.sightings[index];
            matters |= section.observe(
                spec,
                watcher.end,
                sighting,
                &mut Scope::new(bus, plan, watcher.position),
            );
        }
        if matters {
            bus.awake.add(watcher.position);
        }
    }
    bus.sightings.clear();
    bus.has_sighted = true;
}
