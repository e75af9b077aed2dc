//! What `check` has to say about a rig that is valid: its limits, and its weak points.

use super::counter::Head;
use super::layout::PEDAL_LENGTH;
use super::signal::Sense;
use super::source::Mistake;
use super::{Condition, InputId, Rig, SignalId};
use crate::units::{Length, Span, Speed};

/// A figure that follows from the rig.
pub struct Limit {
    pub subject: String,
    pub what: &'static str,
    pub value: String,
    pub basis: String,
}

pub fn limits(rig: &Rig) -> Vec<Limit> {
    rig.heads.iter().map(|head| countable_speed(rig, head)).collect()
}

/// A wheel must hold each pedal down for its bounce and then its debounce.
fn countable_speed(rig: &Rig, head: &Head) -> Limit {
    let of_pedal = |input: InputId| {
        let laid = rig.layout.pedal_of(input);
        let length =
            laid.map_or(PEDAL_LENGTH, |pedal| Length(pedal.stretch.to - pedal.stretch.from));
        let (bounce, debounce) =
            (laid.map_or(Span::ZERO, |pedal| pedal.bounce), rig.input(input).debounce);
        let assumed = if laid.is_some() { "" } else { " (assumed: not in the layout)" };
        let basis = format!("pedal {length}{assumed}, bounce {bounce}, debounce {debounce}");
        (length.0 / (bounce + debounce).as_secs(), basis)
    };
    let slowest = head.pedals().map(of_pedal).min_by(|a, b| a.0.total_cmp(&b.0));
    let (speed, basis) = slowest.unwrap_or_default();
    let value = if speed.is_finite() { Speed(speed).to_string() } else { "any".into() };
    Limit { subject: head.name.clone(), what: "highest countable speed", value, basis }
}

pub fn warnings(rig: &Rig) -> Vec<Mistake> {
    let mut warnings = Vec::new();
    energised_at_danger(rig, &mut warnings);
    broken_wires(rig, &mut warnings);
    counters(rig, &mut warnings);
    warnings
}

/// Signal values with some assumed, the relays and outputs that follow from them, and the rest unknown.
fn suppose(rig: &Rig, assumed: impl Fn(SignalId) -> Option<bool>) -> Vec<Option<i64>> {
    let mut values: Vec<_> = rig.signals.iter().map(|(id, _)| assumed(id).map(i64::from)).collect();
    for block in rig.stages.iter().flat_map(|stage| &stage.blocks) {
        let (signal, when) = match *block {
            super::Block::Relay(index) => (rig.relays[index].signal, &rig.relays[index].when),
            super::Block::Output(index) => (rig.outputs[index].signal, &rig.outputs[index].when),
            _ => continue,
        };
        values[signal.index()] = when.decide(&|read| values[read.index()]).map(i64::from);
    }
    values
}

/// False, then undecided, then true.
fn likelihood(when: &Condition, values: &[Option<i64>]) -> u8 {
    when.decide(&|signal| values[signal.index()]).map_or(1, |holds| 2 * u8::from(holds))
}

fn energised_at_danger(rig: &Rig, warnings: &mut Vec<Mistake>) {
    let world = |danger: bool| {
        suppose(rig, |signal| match rig.signals[signal].sense {
            Sense::Permissive => Some(!danger),
            Sense::Restrictive => Some(danger),
            Sense::Number | Sense::Neutral => None,
        })
    };
    let (at_danger, at_ease) = (world(true), world(false));
    for output in &rig.outputs {
        if likelihood(&output.when, &at_danger) > likelihood(&output.when, &at_ease) {
            let message = "this output is energised at danger, so a power cut or the safe state hides the danger";
            warnings.push(output.origin.mistake(message).cure(
                "energised must mean permissive: negate the condition and use the relay's normally closed contact",
            ));
        }
    }
}

/// Conditions that must not come true by a wire breaking, and what each would then do.
fn trusted_conditions(rig: &Rig) -> Vec<(&Condition, String)> {
    let keys = rig.sections.iter().filter_map(|section| {
        Some((section.key.as_ref()?, format!("press the reset key of `{}`", section.name)))
    });
    keys.collect()
}

fn broken_wires(rig: &Rig, warnings: &mut Vec<Mistake>) {
    let trusted = trusted_conditions(rig);
    let mut pedals = vec![false; rig.inputs.len()];
    rig.pedals().for_each(|pedal| pedals[pedal.index()] = true);
    // Only these can reach a trusted condition, and each costs a pass over the rig.
    let mut read = vec![false; rig.signals.len()];
    let conditions = trusted.iter().map(|trusted| trusted.0);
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
                input.origin.mistake("a broken wire reads as no wheel, so this pedal would fail unseen").cure(
                    "use a normally closed contact to ground, with `active: high` and `bias: pull-up`",
                ),
            );
        }
        if !read[id.index()] {
            continue;
        }
        let reading = |active| suppose(rig, |signal| (signal == id.signal()).then_some(active));
        let (active, inactive) = (reading(true), reading(false));
        let gained = trusted.iter().find(|(when, _)| {
            let (active, inactive) = (likelihood(when, &active), likelihood(when, &inactive));
            match input.active_when_broken() {
                Some(true) => active > inactive,
                Some(false) => inactive > active,
                None => active != inactive,
            }
        });
        if let Some((_, effect)) = gained {
            warnings.push(input.origin.mistake(format!("a broken wire here could {effect}")).cure(
                "use a normally open contact to ground, with `active: low` and `bias: pull-up`",
            ));
        }
    }
}

fn counters(rig: &Rig, warnings: &mut Vec<Mistake>) {
    for head in rig.heads.iter().filter(|head| head.second.is_none() && head.heavy.is_some()) {
        let blind =
            "a one-pedal head cannot tell a dead heavy pedal from a boot, and would miss a train";
        warnings.push(
            head.origin.mistake(blind).cure("use a pair of pedals, or test the heavy pedal often"),
        );
    }
    for section in &rig.sections {
        if section.reset_after.is_some() {
            let trusting = "the automatic reset trusts that the section is empty, and a train may be standing in it";
            warnings
                .push(section.origin.mistake(trusting).cure("remove `after`, and reset by key"));
        }
        if section.min_axles < 2 {
            let unguarded =
                "with `min_axles` below 2, one false pulse at each end can clear the section";
            warnings.push(section.origin.mistake(unguarded).cure("leave `min_axles` at 2 or more"));
        }
    }
}
