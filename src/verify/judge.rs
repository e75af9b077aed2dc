//! Judges a promise from the signals and the wheels, and never from its block's own state.

use super::part::Part;
use super::promise::{Breach, Promise};
use super::wheels::World;
use crate::engine::{self, Engine};
use crate::logic::kind::Wrong;
use crate::logic::never::NEVER;
use crate::logic::points::Lie;
use crate::logic::reason::UNSETTLED_LOOP;
use crate::logic::section::Section;
use crate::logic::{Block, Reason};
use crate::rig::Rig;
use crate::signal::SignalId;
use crate::units::Span;

/// The end of one instant.
pub struct Seen<'a> {
    pub engine: &'a Engine,
    pub values: &'a [i64],
    /// The values before the instant. Only points need them.
    pub earlier: &'a [i64],
    /// Routes let a train into a section at caution, and no pedal may fail.
    pub relies_on_caution: bool,
}

impl Seen<'_> {
    pub fn judge(&self, part: &Part, world: &mut World) -> Option<Breach> {
        let (rig, index) = (&*part.rig, part.block.index());
        let Wrong(signal, how) = match part.promise {
            Promise::Section(_) => self.section(rig, index, world),
            Promise::Points(_) => self.points(rig, index, world),
            Promise::Approach(..) => self.approach(rig, index, world),
            Promise::Block(_) => rig.spec(part.block).judge(self.values),
            Promise::Settles(_) => return self.tripped_by(rig, UNSETTLED_LOOP),
            Promise::Never(_) => return self.tripped_by(rig, NEVER),
            Promise::Trains | Promise::Routes => {
                unreachable!("no part is cut out for a whole station")
            }
        }?;
        let (name, is_on) = (&rig.signals[signal].name, self.on(signal));
        let expected = format!("{}{name}", if is_on { "not " } else { "" });
        Some(Breach { words: format!("{name} is {is_on}{how}"), expected: Some(expected) })
    }

    fn on(&self, signal: SignalId) -> bool {
        self.values[signal.index()] != 0
    }

    fn tripped_by(&self, rig: &Rig, cause: Reason) -> Option<Breach> {
        let reason = self.engine.safe_state().filter(|reason| reason.is(cause))?;
        Some(Breach { words: reason.describe(rig), expected: None })
    }

    fn section(&self, rig: &Rig, index: usize, world: &World) -> Option<Wrong> {
        let Section { clear, caution, vacant, .. } = rig.sections[index];
        let relied_on = [caution].into_iter().chain(vacant).filter(|_| self.relies_on_caution);
        let free = [clear].into_iter().chain(relied_on).find(|&signal| self.on(signal))?;
        if world.has_wheel_inside(rig, index) {
            return Some(Wrong(free, " with a wheel inside"));
        }
        (self.on(clear) && world.owes_sweeps(index))
            .then_some(Wrong(clear, " without a reset and its sweeps"))
    }

    fn points(&self, rig: &Rig, index: usize, world: &mut World) -> Option<Wrong> {
        let (points, before, values) = (&rig.points[index], world.last_lie, self.values);
        let is_locked = || {
            points.lock.as_ref().is_some_and(|lock| {
                lock.holds(values)
                    && lock.holds(&without_the_throw(rig, index, self.earlier, values))
            })
        };
        [Lie::Normal, Lie::Reverse].into_iter().find_map(|lie| {
            let [own, other] = [lie as usize, 1 - lie as usize];
            let (shown, drive) = (points.lies[own], points.drives[own]);
            if self.on(shown) || self.on(drive) {
                world.last_lie = Some(lie);
            }
            let is_detected =
                points.detected[own].holds(values) && !points.detected[other].holds(values);
            if self.on(drive) && self.on(points.drives[other]) {
                Some(Wrong(drive, " together with the other drive"))
            } else if self.on(drive) && before != Some(lie) && is_locked() {
                Some(Wrong(drive, " for a new throw under lock"))
            } else {
                (self.on(shown) && !is_detected)
                    .then_some(Wrong(shown, " without that position alone being detected"))
            }
        })
    }

    fn approach(&self, rig: &Rig, index: usize, world: &World) -> Option<Wrong> {
        let crossing = &rig.crossings[index];
        let is_still_to_come = self.on(crossing.timing)
            && (self.engine.running_timers().next().is_some()
                || world.has_a_changing_pedal(rig, self.values));
        let how = " and is not still to come, though a timed train is before the road";
        (world.has_timed_wheel() && !self.on(crossing.warning) && !is_still_to_come)
            .then_some(Wrong(crossing.warning, how))
    }
}

/// The values as they would be if these points had stayed still in this instant. A throw may lock
/// its own points through relays and outputs, and that is no throw under lock.
fn without_the_throw(rig: &Rig, points: usize, earlier: &[i64], values: &[i64]) -> Vec<i64> {
    let relays =
        rig.relays.iter().map(|relay| (relay.signal, &relay.when, [relay.drop, relay.pick]));
    let outputs = rig.outputs.iter().map(|output| (output.signal, &output.when, [Span::ZERO; 2]));
    let coils: Vec<_> = relays.chain(outputs).collect();
    let moves_at_once = |delays: [Span; 2], up: bool| delays[usize::from(up)] == Span::ZERO;

    let mut still = values.to_vec();
    let quick = coils.iter().filter(|coil| moves_at_once(coil.2, values[coil.0.index()] != 0));
    for signal in
        quick.map(|coil| coil.0).chain(rig.outline(Block::Points(points)).shows.iter().copied())
    {
        still[signal.index()] = earlier[signal.index()];
    }
    for _ in 0..engine::most_rounds(coils.len()) {
        let round = still.clone();
        for &(signal, when, delays) in &coils {
            if moves_at_once(delays, when.holds(&round)) {
                still[signal.index()] = when.holds(&round).into();
            }
        }
        if still == round {
            return still;
        }
    }
    values.to_vec()
}
