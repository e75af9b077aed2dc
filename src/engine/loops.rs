//! Blocks that read each other, and what becomes of them when they do not settle.

use super::blocks::evaluate;
use super::bus::Bus;
use super::plan::{Plan, Stage};
use super::scope::Scope;
use crate::logic::gates::Running;

use crate::logic::States;
use crate::logic::reason;
use crate::rig::Rig;

/// The blocks of a loop move together, a round at a time, so their order cannot matter.
/// Its coils settle first, so that no other block acts on a passing value. For the same
/// reason, points begin a throw and a signal clears only when all the rest has settled.
#[inline(never)]
pub fn settle(rig: &Rig, plan: &Plan, bus: &mut Bus, blocks: &mut States, stage: u32) {
    let mut rounds = 0;
    while run_rounds(rig, plan, bus, blocks, stage, &mut rounds) && bus.waiting.first().is_some() {
        if bus.waiting.has_several() {
            refuse_rival_throws(rig, plan, bus, blocks, stage);
        }
        let_the_waiting_act(rig, plan, bus, blocks, None);
    }
}

/// Returns whether the loop has come to rest.
fn run_rounds(
    rig: &Rig,
    plan: &Plan,
    bus: &mut Bus,
    blocks: &mut States,
    stage: u32,
    rounds: &mut usize,
) -> bool {
    let Stage { ref positions, coils_end, .. } = plan.stages[stage as usize];
    while let Some(first) = bus.awake.first().filter(|first| positions.contains(first)) {
        if *rounds > most_rounds(positions.len()) {
            bus.trip(reason::UNSETTLED_LOOP.numbered(stage));
            abandon(rig, plan, bus, blocks, &plan.stages[stage as usize]);
            return false;
        }
        let round_end = if first < coils_end { coils_end } else { positions.end };
        while let Some(position) = bus.awake.first().filter(|&position| position < round_end) {
            bus.awake.remove_first();
            evaluate(rig, plan, bus, blocks, position);
        }
        bus.commit(plan);
        *rounds += 1;
    }
    true
}

fn let_the_waiting_act(
    rig: &Rig,
    plan: &Plan,
    bus: &mut Bus,
    blocks: &mut States,
    except: Option<usize>,
) {
    bus.is_settled = true;
    while let Some(position) = bus.waiting.first() {
        bus.waiting.remove_first();
        if Some(position) != except {
            evaluate(rig, plan, bus, blocks, position);
        }
    }
    bus.is_settled = false;
    bus.commit(plan);
}

/// Of points that are asked at one instant, none begins that the throws of the others would lock.
/// That is tried on a copy, so that no relay remembers a throw that never began.
#[cold]
fn refuse_rival_throws(rig: &Rig, plan: &Plan, bus: &mut Bus, blocks: &mut States, stage: u32) {
    loop {
        let would_be_locked = |&&(position, index): &&(usize, usize)| {
            blocks.points[index].is_ready_to_throw() && {
                let (bus, blocks) = (&mut bus.clone(), &mut blocks.clone());
                let_the_waiting_act(rig, plan, bus, blocks, Some(position));
                run_rounds(rig, plan, bus, blocks, stage, &mut 0);
                !blocks.points[index].is_ready_to_throw()
            }
        };
        let looped = plan.stages[stage as usize].looped_points.iter();
        let mut refused: Vec<_> = looped.filter(would_be_locked).collect();
        if refused.is_empty() {
            return;
        }
        // Routes keep their orders, so their points take turns. If all gave way, none would ever move.
        let is_called = |it: &&(usize, usize)| blocks.points[it.1].called.contains(&true);
        if let Some(spared) = refused.iter().position(is_called).filter(|_| refused.len() > 1) {
            refused.remove(spared);
        }
        for &(position, index) in refused {
            let cx = &mut Scope::new(bus, plan, position);
            blocks.points[index].refuse_throw(true, &mut Running(cx));
        }
    }
}

/// A loop of this many blocks that is still moving after so many rounds does not settle.
pub fn most_rounds(blocks: usize) -> usize {
    64 + 4 * blocks
}

/// Drops the loop's coils, and leaves them until it is next woken.
fn abandon(rig: &Rig, plan: &Plan, bus: &mut Bus, blocks: &mut States, stage: &Stage) {
    bus.has_a_failed_loop = true;
    for coil in &plan.places[stage.positions.start..stage.coils_end] {
        for &signal in &rig.outline(coil.block).shows {
            bus.write(plan, signal, 0, bus.safe_state().unwrap_or_default());
        }
    }
    // Its other blocks must still tell the truth, each after the news has come through the rest.
    let others = stage.coils_end..stage.positions.end;
    for _ in others.clone() {
        others.clone().for_each(|position| evaluate(rig, plan, bus, blocks, position));
        bus.commit(plan);
    }
    bus.awake.remove_all(stage.positions.clone());
    bus.waiting.remove_all(stage.positions.clone());
}
