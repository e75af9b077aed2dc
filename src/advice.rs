//! The weak points of a rig that is valid.

mod coils;
mod geometry;
pub mod limits;
mod locking;
mod movements;
mod pins;
mod roles;

use std::collections::BTreeSet;

use crate::condition::Condition;
use crate::logic::Block;
use crate::rig::Rig;
use crate::signal::{Sense, SignalId};
use crate::text::source::Mistake;

const NORMALLY_CLOSED: &str =
    "use a normally closed contact to ground, with `active: high` and `bias: pull-up`";

pub fn warnings(rig: &Rig) -> Vec<Mistake> {
    warnings_on_a_machine(rig, false)
}

/// If `may_look` is true, the back ends may look at the hardware of this machine.
pub fn warnings_on_a_machine(rig: &Rig, may_look: bool) -> Vec<Mistake> {
    let mut warnings = pins::risks(rig, may_look);
    energised_at_danger(rig, &mut warnings);
    permissive_in_doubt(rig, &mut warnings);
    broken_wires(rig, &mut warnings);
    warnings.extend(rig.all().into_iter().flat_map(|block| rig.spec(block).warnings()));
    crossings(rig, &mut warnings);
    let coils = coils::Coils::new(rig);
    warnings.extend(locking::weaknesses(rig, &coils));
    warnings.extend(movements::weaknesses(rig, &coils));
    receivers(rig, &mut warnings);
    warnings.extend(roles::clashes(rig).chain(geometry::mismatches(rig)));
    warnings
}

/// Signal values with some assumed, the relays and outputs that follow from them, and the rest unknown.
fn suppose(rig: &Rig, assumed: impl Fn(SignalId) -> Option<bool>) -> Vec<Option<i64>> {
    let mut values: Vec<_> = rig.signals.iter().map(|(id, _)| assumed(id).map(i64::from)).collect();
    for block in rig.blocks() {
        let (signal, when) = match block {
            Block::Relay(index) => (rig.relays[index].signal, &rig.relays[index].when),
            Block::Output(index) => (rig.outputs[index].signal, &rig.outputs[index].when),
            _ => continue,
        };
        let value = assumed(signal).or_else(|| when.decide(&|read| values[read.index()]));
        values[signal.index()] = value.map(i64::from);
    }
    values
}

/// False, then undecided, then true.
fn likelihood(when: &Condition, values: &[Option<i64>]) -> u8 {
    when.decide(&|signal| values[signal.index()]).map_or(1, |holds| 2 * u8::from(holds))
}

fn energised_at_danger(rig: &Rig, warnings: &mut Vec<Mistake>) {
    let road_relays: BTreeSet<_> =
        rig.layout.roads.iter().flat_map(|road| road.open.signals()).collect();
    let signal_relays: BTreeSet<_> =
        rig.layout.signals.iter().flat_map(|signal| signal.proceed.signals()).collect();
    let worlds = |roads_closed: bool| {
        [true, false].map(|danger| {
            suppose(rig, |signal| match rig.signals[signal].sense {
                _ if roads_closed && road_relays.contains(&signal) => Some(false),
                Sense::Permissive => Some(!danger),
                Sense::Restrictive => Some(danger),
                Sense::Number | Sense::Neutral => None,
            })
        })
    };
    // To a train, a closed road is no danger: its signal may rightly wait for one.
    let (for_signals, for_others) = (worlds(true), worlds(false));
    for output in &rig.outputs {
        let [at_danger, at_ease] =
            if signal_relays.contains(&output.signal) { &for_signals } else { &for_others };
        if likelihood(&output.when, at_danger) > likelihood(&output.when, at_ease) {
            let message = "this output is energised at danger, so a power cut or the safe state \
                           hides the danger";
            warnings.push(output.origin.mistake(message).cure(
                "energised must mean permissive: negate the condition and use the relay's \
                 normally closed contact",
            ));
        }
    }
}

/// Not occupied, or no axles counted, is not the same as clear.
fn permissive_in_doubt(rig: &Rig, warnings: &mut Vec<Mistake>) {
    let read: BTreeSet<_> =
        rig.blocks().flat_map(|block| rig.conditions(block)).flat_map(Condition::signals).collect();
    let outputs = rig.outputs.iter().map(|output| (&output.origin, output.when.clone()));
    let unlocked = rig.points.iter().filter_map(|points| {
        Some((&points.origin, Condition::Not(Box::new(points.lock.clone()?))))
    });
    let permissions: Vec<_> = outputs.chain(unlocked).collect();
    for section in &rig.sections {
        if !read.contains(&section.occupied) && !read.contains(&section.axles) {
            continue;
        }
        let worlds = [section.clear, section.occupied, section.disturbed].map(|shown| {
            suppose(rig, |signal| {
                let is_a_state = section.states().iter().any(|state| state.1 == signal);
                let has_axles = (signal == section.axles).then_some(shown == section.occupied);
                has_axles.or(is_a_state.then_some(signal == shown))
            })
        });
        for (origin, when) in &permissions {
            let [clear, occupied, disturbed] =
                worlds.each_ref().map(|world| likelihood(when, world));
            if clear.min(disturbed) > occupied {
                let name = &section.name;
                let doubt = format!("this takes `{name}` for empty while it is disturbed");
                warnings.push(origin.mistake(doubt).cure(format!("go by `{name}.clear`")));
            }
        }
    }
}

/// A condition that a broken wire must not bring to `value`, because it would then do `harm`.
struct Trusted {
    when: Condition,
    value: bool,
    harm: String,
}

fn trusted_conditions(rig: &Rig) -> Vec<Trusted> {
    let mut trusted = Vec::new();
    for outline in rig.outlines() {
        let contacts =
            outline.contacts.iter().map(|port| port.with(Condition::Flag(port.of.signal())));
        for port in outline.conditions.iter().cloned().chain(contacts) {
            let name = port.owner.as_ref().unwrap_or(&outline.name);
            trusted.extend(port.harm.map(|(value, harm)| Trusted {
                when: port.of,
                value,
                harm: format!("{harm} `{name}`"),
            }));
        }
    }
    trusted
}

fn broken_wires(rig: &Rig, warnings: &mut Vec<Mistake>) {
    let trusted = trusted_conditions(rig);
    let mut pedals = vec![false; rig.inputs.len()];
    rig.pedals().for_each(|pedal| pedals[pedal.index()] = true);
    // Only these can reach a trusted condition, and each costs a pass over the rig.
    let mut read = vec![false; rig.signals.len()];
    let conditions = trusted.iter().map(|trusted| &trusted.when);
    let coils = rig
        .relays
        .iter()
        .map(|relay| &relay.when)
        .chain(rig.outputs.iter().map(|output| &output.when));
    conditions
        .chain(coils)
        .flat_map(Condition::signals)
        .for_each(|signal| read[signal.index()] = true);

    for (id, input) in rig.input_ids().zip(&rig.inputs) {
        if pedals[id.index()] && input.active_when_broken() == Some(false) {
            warnings.push(
                input
                    .origin
                    .mistake("a broken wire reads as no wheel, so this pedal would fail unseen")
                    .cure(NORMALLY_CLOSED),
            );
        }
        if !read[id.index()] {
            continue;
        }
        let reading = |active| suppose(rig, |signal| (signal == id.signal()).then_some(active));
        let (active, inactive) = (reading(true), reading(false));
        let harmed = trusted.iter().find(|Trusted { when, value, .. }| {
            let (active, inactive) = (likelihood(when, &active), likelihood(when, &inactive));
            active != inactive
                && input
                    .active_when_broken()
                    .is_none_or(|broken| broken == ((active > inactive) == *value))
        });
        if let Some(Trusted { harm, .. }) = harmed {
            let cure = match input.active_when_broken() {
                Some(true) => {
                    "use a normally open contact to ground, with `active: low` and `bias: pull-up`"
                }
                Some(false) => NORMALLY_CLOSED,
                None => "give it a `bias`",
            };
            warnings
                .push(input.origin.mistake(format!("a broken wire here could {harm}")).cure(cure));
        }
    }
}

fn crossings(rig: &Rig, warnings: &mut Vec<Mistake>) {
    for crossing in &rig.crossings {
        for approach in &crossing.approaches {
            let [_, left] = limits::warnings_left(crossing, approach);
            if left.as_secs() < crossing.warning_time.as_secs() - 1e-6 {
                let short = format!(
                    "if `second` fails, a train at {} gets only {left} of warning",
                    crossing.max_speed
                );
                warnings.push(
                    approach
                        .origin
                        .mistake(short)
                        .cure("lengthen `distance`, shorten `measure`, or raise `min_speed`"),
                );
            }
            let laid = approach
                .contacts()
                .into_iter()
                .filter(|&contact| rig.layout.pedal_of(contact).is_some());
            let (highest, basis) = limits::countable_speed(rig, laid);
            if highest.0 > 0.0 && highest < crossing.max_speed {
                let slow = format!(
                    "these contacts count only up to {highest} ({basis}), which is below \
                     `max_speed`"
                );
                warnings.push(approach.origin.mistake(slow).cure("shorten their debounce"));
            }
        }
    }
}

fn receivers(rig: &Rig, warnings: &mut Vec<Mistake>) {
    let sent = rig.board.as_ref().map_or(0, |board| board.hertz);
    for receiver in
        rig.receivers.iter().filter(|receiver| sent > 0 && !receiver.accepts(sent.into()))
    {
        let deaf = receiver
            .origin
            .mistake(format!("this does not accept the {sent} Hz that the board sends"));
        warnings.push(deaf.cure("give it the oscillator's frequency"));
    }
}
