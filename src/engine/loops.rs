//! Blocks that read each other, and what becomes of them when they do not settle.

use super::blocks::Blocks;
use super::bus::Bus;
use super::plan::{Plan, Stage};
use crate::logic::Reason;
use crate::rig::Rig;

/// The blocks of a loop move together, a round at a time, so their order cannot matter.
/// Its coils settle first, so that no other block acts on a passing value.
#[inline(never)]
pub fn settle(rig: &Rig, plan: &Plan, bus: &mut Bus, blocks: &mut Blocks, stage: u32) {
    let Stage { ref positions, coils_end } = plan.stages[stage as usize];
    let mut rounds = 0;
    while let Some(first) = bus.awake.first().filter(|first| positions.contains(first)) {
        if rounds > most_rounds(positions.len()) {
            blocks.go_safe(Reason::UnsettledLoop(stage), bus);
            return abandon(rig, plan, bus, blocks, &plan.stages[stage as usize]);
        }
        let round_end = if first < coils_end { coils_end } else { positions.end };
        while let Some(position) = bus.awake.first().filter(|&position| position < round_end) {
            bus.awake.remove_first();
            blocks.evaluate(rig, plan, bus, position);
        }
        bus.commit(plan);
        rounds += 1;
    }
}

/// A loop of this many blocks that is still moving after so many rounds does not settle.
pub fn most_rounds(blocks: usize) -> usize {
    64 + 4 * blocks
}

/// Drops the loop's coils, and leaves them until it is next woken.
fn abandon(rig: &Rig, plan: &Plan, bus: &mut Bus, blocks: &mut Blocks, stage: &Stage) {
    bus.has_a_failed_loop = true;
    for coil in &plan.places[stage.positions.start..stage.coils_end] {
        for signal in rig.shows(coil.block) {
            bus.write(plan, signal, 0, blocks.safe_state().unwrap_or_default());
        }
    }
    // Its other blocks must still tell the truth, each after the news has come through the rest.
    let others = stage.coils_end..stage.positions.end;
    for _ in others.clone() {
        others.clone().for_each(|position| blocks.evaluate(rig, plan, bus, position));
        bus.commit(plan);
    }
    bus.awake.remove_all(stage.positions.clone());
}
