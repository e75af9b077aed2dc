//! Refuses the relay loops that can be seen, without running them, not to settle.

use super::{Scheme, Stage};
use crate::condition::Condition;
use crate::logic::Block;
use crate::signal::SignalId;
use crate::text::field::{Field, Origin, Read};
use crate::units::Span;

/// Relays and inputs together. The search doubles with each; the engine catches what it leaves.
const MOST_SEARCHED: usize = 12;

/// No relay is faster, and a buzzer made of faster ones would take all the control thread's time.
const QUICKEST_IN_LOOP: Span = Span::millis(1);

struct Coil<'a> {
    origin: &'a Origin,
    signal: SignalId,
    when: &'a Condition,
    pick: Span,
    drop: Span,
}

pub fn check(rig: &Scheme, file: &Field) -> Read<()> {
    for stage in rig.stages.iter().filter(|stage| stage.is_loop) {
        let coils: Vec<Coil> = stage.blocks.iter().filter_map(|&block| coil(rig, block)).collect();
        if coils.iter().all(|coil| file.is_sound_at(coil.origin)) {
            check_loop(rig, stage, &coils).or_else(|mistake| file.report(mistake))?;
        }
    }
    Ok(())
}

fn coil(rig: &Scheme, block: Block) -> Option<Coil<'_>> {
    let (origin, signal, when, pick, drop) = match block {
        Block::Relay(index) => {
            let relay = &rig.relays[index];
            (&relay.origin, relay.signal, &relay.when, relay.pick, relay.drop)
        }
        Block::Output(index) => {
            let output = &rig.outputs[index];
            (&output.origin, output.signal, &output.when, Span::ZERO, Span::ZERO)
        }
        _ => return None,
    };
    Some(Coil { origin, signal, when, pick, drop })
}

fn check_loop(rig: &Scheme, stage: &Stage, coils: &[Coil]) -> Read<()> {
    let names = rig.stage_names(stage);
    let too_quick = |delay: Span| delay > Span::ZERO && delay < QUICKEST_IN_LOOP;
    if let Some(coil) = coils.iter().find(|coil| too_quick(coil.pick) || too_quick(coil.drop)) {
        let quick =
            coil.origin.mistake(format!("this delay is too short for the loop through {names}"));
        return Err(quick.cure(format!("make it 0s, or at least {QUICKEST_IN_LOOP}")));
    }

    let mut inputs: Vec<SignalId> = coils.iter().flat_map(|coil| coil.when.signals()).collect();
    inputs.retain(|signal| signal.index() < rig.inputs.len());
    inputs.sort_unstable();
    inputs.dedup();
    if coils.is_empty() || coils.len() + inputs.len() > MOST_SEARCHED {
        return Ok(());
    }

    let circuit = Circuit { coils, inputs: &inputs };
    let restless = |levels: &u32| !(0..1 << coils.len()).any(|up| circuit.may_rest(up, *levels));
    if (0..1 << inputs.len()).any(|levels| restless(&levels)) || circuit.races_from_the_start() {
        let unsettled = coils[0].origin.mistake(format!("the loop through {names} cannot settle"));
        return Err(
            unsettled.cure("break the loop, or give one of its relays a `pick` or `drop` time")
        );
    }
    Ok(())
}

/// States are bit sets: which coils are up, and which inputs are active.
struct Circuit<'a> {
    coils: &'a [Coil<'a>],
    inputs: &'a [SignalId],
}

impl Circuit<'_> {
    /// Whether coil `n` moves at once, or `None` if that depends on something outside.
    fn moves(&self, n: usize, up: u32, levels: Option<u32>) -> Option<bool> {
        let (coil, is_up) = (&self.coils[n], up >> n & 1 == 1);
        if (if is_up { coil.drop } else { coil.pick }) > Span::ZERO {
            return Some(false);
        }
        let known = |signal| match self.coils.iter().position(|coil| coil.signal == signal) {
            Some(bit) => Some(i64::from(up >> bit & 1)),
            None => Some(i64::from(levels? >> self.inputs.binary_search(&signal).ok()? & 1)),
        };
        coil.when.decide(&known).map(|wanted| wanted != is_up)
    }

    fn may_rest(&self, up: u32, levels: u32) -> bool {
        (0..self.coils.len()).all(|n| self.moves(n, up, Some(levels)) != Some(true))
    }

    /// Whatever the inputs are, the coils go round and round from all dropped.
    fn races_from_the_start(&self) -> bool {
        let mut up = 0;
        for _ in 0..=1 << self.coils.len() {
            let moves =
                (0..self.coils.len()).map(|n| Some(u32::from(self.moves(n, up, None)?) << n));
            match moves.sum::<Option<u32>>() {
                None | Some(0) => return false,
                Some(moved) => up ^= moved,
            }
        }
        true
    }
}
