//! The weak points of a rig that is valid.

mod coils;
mod distance;
mod geometry;
pub mod limits;
mod locking;
mod movements;
mod pins;
mod roles;

use std::collections::BTreeSet;

use coils::{Coils, Readers};

use crate::condition::Condition;
use crate::rig::Rig;
use crate::signal::Sense;
use crate::table::{self, survey::Survey};
use crate::text::source::Mistake;

const NORMALLY_CLOSED: &str =
    "use a normally closed contact to ground, with `active: high` and `bias: pull-up`";

pub fn warnings(rig: &Rig) -> Vec<Mistake> {
    warnings_on_a_machine(rig, false)
}

/// If `may_look` is true, the back ends may look at the hardware of this machine.
pub fn warnings_on_a_machine(rig: &Rig, may_look: bool) -> Vec<Mistake> {
    let mut warnings = pins::risks(rig, may_look);
    let coils = Coils::new(rig);
    energised_at_danger(rig, &coils, &mut warnings);
    permissive_in_doubt(rig, &coils, &mut warnings);
    broken_wires(rig, &coils, &mut warnings);
    warnings.extend(rig.all().into_iter().flat_map(|block| rig.spec(block).warnings()));
    crossings(rig, &mut warnings);

    let survey = Survey::new(rig);
    warnings.extend(locking::weaknesses(&survey, &coils));
    warnings.extend(movements::weaknesses(rig, &coils));
    receivers(rig, &mut warnings);
    warnings.extend(roles::clashes(rig).chain(geometry::mismatches(rig)));
    warnings.extend(table::check::warnings(&survey));
    warnings
}

fn energised_at_danger(rig: &Rig, coils: &Coils, warnings: &mut Vec<Mistake>) {
    let road_relays: BTreeSet<_> =
        rig.layout.roads.iter().flat_map(|road| road.open.signals()).collect();
    let signal_relays: BTreeSet<_> =
        rig.layout.signals.iter().flat_map(|signal| signal.proceed.signals()).collect();
    let worlds = |roads_closed: bool| {
        [true, false].map(|danger| {
            coils.suppose(rig.signals.iter().filter_map(|(id, signal)| match signal.sense {
                _ if roads_closed && road_relays.contains(&id) => Some((id, false)),
                Sense::Permissive => Some((id, !danger)),
                Sense::Restrictive => Some((id, danger)),
                Sense::Number | Sense::Neutral => None,
            }))
        })
    };
    // To a train, a closed road is no danger: its signal may rightly wait for one.
    let (for_signals, for_others) = (worlds(true), worlds(false));
    for output in &rig.outputs {
        let [at_danger, at_ease] =
            if signal_relays.contains(&output.signal) { &for_signals } else { &for_others };
        if at_danger.likelihood(&output.when) > at_ease.likelihood(&output.when) {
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
fn permissive_in_doubt(rig: &Rig, coils: &Coils, warnings: &mut Vec<Mistake>) {
    let read: BTreeSet<_> =
        rig.blocks().flat_map(|block| rig.conditions(block)).flat_map(Condition::signals).collect();
    let outputs = rig.outputs.iter().map(|output| (&output.origin, output.when.clone()));
    let unlocked = rig.points.iter().filter_map(|points| {
        Some((&points.origin, Condition::Not(Box::new(points.lock.clone()?))))
    });
    let permissions: Vec<_> = outputs.chain(unlocked).collect();
    let readers = Readers::of(permissions.iter().map(|permission| &permission.1));
    let counted = rig.sections.iter().map(|it| (&it.name, it.states(), Some(it.axles)));
    let circuits = rig.circuits.iter().map(|it| (&it.name, it.states(), None));
    for (name, states, axles) in counted.chain(circuits) {
        let [clear, occupied, _, disturbed] = states.map(|state| state.1);
        if !read.contains(&occupied) && axles.is_none_or(|axles| !read.contains(&axles)) {
            continue;
        }
        let worlds = [clear, occupied, disturbed].map(|shown| {
            let states = states.into_iter().map(|(_, state)| (state, state == shown));
            coils.suppose(states.chain(axles.map(|axles| (axles, shown == occupied))))
        });
        for place in readers.touched_in_any(&worlds) {
            let (origin, when) = &permissions[place];
            let [clear, occupied, disturbed] =
                worlds.each_ref().map(|world| world.likelihood(when));
            if clear.min(disturbed) > occupied {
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

fn broken_wires(rig: &Rig, coils: &Coils, warnings: &mut Vec<Mistake>) {
    let trusted = trusted_conditions(rig);
    let mut pedals = vec![false; rig.inputs.len()];
    rig.pedals().for_each(|pedal| pedals[pedal.index()] = true);
    let readers = Readers::of(trusted.iter().map(|trusted| &trusted.when));

    for (id, input) in rig.input_ids().zip(&rig.inputs) {
        if pedals[id.index()] && input.active_when_broken() == Some(false) {
            warnings.push(
                input
                    .origin
                    .mistake("a broken wire reads as no wheel, so this pedal would fail unseen")
                    .cure(NORMALLY_CLOSED),
            );
        }
        let worlds = [true, false].map(|active| coils.suppose([(id.signal(), active)]));
        let mut touched = readers.touched_in_any(&worlds).into_iter().map(|place| &trusted[place]);
        let harmed = touched.find(|Trusted { when, value, .. }| {
            let [active, inactive] = worlds.each_ref().map(|world| world.likelihood(when));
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
