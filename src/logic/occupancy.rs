//! A section of either kind, as routes and points see it.

use super::kit::*;
use super::section::SECTION;
use super::track_circuit::TRACK_CIRCUIT;
use crate::text::source::nearest;

/// What a rig with routes adds to each section.
const HELD: Family = Family { noun: "section", signals: &[("held", Sense::Restrictive)] };

reasons! {
    NOT_CLEAR = "{block} is not clear";
    NOT_STEADY = "{block} has not yet been clear for its release_delay";
    MAY_HOLD_A_WHEEL = "{block} may hold a missed wheel, so the points in it cannot move";
}

#[derive(Clone, Copy, Debug)]
pub struct Occupancy {
    pub clear: SignalId,
    pub occupied: SignalId,
    pub caution: SignalId,
    /// An internal signal: nothing suggests that a wheel is still inside.
    pub vacant: SignalId,
}

impl Occupancy {
    /// It shows no train. Caution counts as clear, or no train could ever sweep it.
    pub fn is_free<B: Bit>(&self, cx: &impl Gates<B>) -> B {
        cx.flag(self.clear) | cx.flag(self.caution)
    }

    /// It has been free for longer than a track circuit can lose its train.
    pub fn is_steady<B: Bit>(&self, cx: &impl Gates<B>) -> B {
        cx.flag(self.vacant) | cx.flag(self.caution)
    }

    pub fn need_free<B: Bit>(&self, needs: &mut Needs<B>, cx: &impl Gates<B>) {
        needs.add(self.is_free(cx), NOT_CLEAR.about(self.clear));
    }

    pub fn need_steady<B: Bit>(&self, needs: &mut Needs<B>, cx: &impl Gates<B>) {
        self.need_free(needs, cx);
        needs.add(self.is_steady(cx), NOT_STEADY.about(self.clear));
    }

    pub fn need_vacant<B: Bit>(&self, needs: &mut Needs<B>, cx: &impl Gates<B>) {
        self.need_steady(needs, cx);
        needs.add(cx.flag(self.vacant), MAY_HOLD_A_WHEEL.about(self.clear));
    }

    pub fn signals(&mut self) -> [&mut SignalId; 4] {
        [&mut self.clear, &mut self.occupied, &mut self.caution, &mut self.vacant]
    }
}

/// Whether an entry of `sections` has a track circuit. A misspelt key is reported when it is read.
pub fn has_a_circuit(section: &Field) -> bool {
    let keys = section.is_map().then(|| section.entries().unwrap_or_default());
    keys.iter().flatten().any(|entry| nearest(entry.key, &["circuit"]).is_some())
}

/// Declares the sections of one kind.
pub fn declare(file: &Table, signals: &mut Signals, family: &Family) -> Read<()> {
    let has_routes = !file.entries("routes")?.is_empty();
    for field in file.named("sections")? {
        if has_a_circuit(&field) == (family.noun == TRACK_CIRCUIT.noun) {
            signals.declare(&field, family)?;
            if has_routes {
                signals.add(field.key, &HELD);
            }
        }
    }
    Ok(())
}

/// Reads the name of a section of either kind.
pub fn section_named(field: &Field, signals: &Signals) -> Read<String> {
    let name = field.text()?;
    if signals.is(name, &SECTION) || signals.is(name, &TRACK_CIRCUIT) {
        return Ok(name.into());
    }
    let unknown = field.unknown("section", name, || {
        let known = signals.names_of(&SECTION).chain(signals.names_of(&TRACK_CIRCUIT));
        field.mistake(format!("unknown section `{name}`")).suggest(name, known)
    });
    field.stand_in(unknown, String::new())
}
