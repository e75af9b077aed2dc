//! The keys of `heads`.

use crate::logic::kit::*;
use crate::signal::INPUT;
use crate::text::source::nearest;

pub const HEAD: Family =
    Family { noun: "head", signals: &[("forward", Sense::Number), ("backward", Sense::Number)] };

const REVERSAL_TIME: Span = Span::millis(100);
const GLITCH_LIMIT: u32 = 2;

#[derive(Clone, Debug)]
pub struct Head {
    pub name: String,
    pub origin: Origin,
    /// The pedal that a wheel going forward meets first.
    pub first: InputId,
    pub second: Option<InputId>,
    pub heavy: Option<InputId>,
    pub reversal_time: Span,
    pub glitch_limit: u32,
    /// A longer burst on one of its pedals is noise.
    pub longest_bounce: Span,
    pub forward: SignalId,
    pub backward: SignalId,
}

impl Head {
    pub(super) fn read_one(field: &Field, signals: &Signals) -> Read<Self> {
        let table = field.table(&["pedals", "heavy", "reversal_time", "glitch_limit"])?;
        let listed = table.need("pedals")?;
        let pedals: Vec<_> =
            listed.items()?.iter().map(|item| signals.input(item)).collect::<Read<_>>()?;
        let (first, second) = match pedals[..] {
            [only] => (only, None),
            [first, second] if first != second || !listed.is_sound() => (first, Some(second)),
            _ => {
                let wrong = listed
                    .mistake("a head has one pedal, or two different ones")
                    .cure("list them in the order a wheel meets them going forward");
                listed.stand_in_if_any(wrong, signals.any_input().map(|input| (input, None)))?
            }
        };
        let heavy = table.maybe("heavy", |heavy| match signals.input(heavy)? {
            input if pedals.contains(&input) && listed.is_sound() => Err(heavy
                .mistake("this is already one of the head's counting pedals")
                .cure("give the heavy pedal its own input")),
            input => Ok(input),
        })?;
        Ok(Self {
            second,
            heavy,
            reversal_time: table.or("reversal_time", REVERSAL_TIME, Field::quantity)?,
            glitch_limit: table
                .or("glitch_limit", GLITCH_LIMIT, |limit| limit.whole(1..=1_000_000))?,
            ..Self::one_pedal(field.key, &field.origin, first, signals)
        })
    }

    pub(super) fn one_pedal(
        name: &str,
        origin: &Origin,
        pedal: InputId,
        signals: &Signals,
    ) -> Self {
        let [forward, backward] = signals.of(name, &HEAD);
        Self {
            name: name.into(),
            origin: origin.clone(),
            first: pedal,
            second: None,
            heavy: None,
            reversal_time: REVERSAL_TIME,
            glitch_limit: GLITCH_LIMIT,
            longest_bounce: Span::ZERO,
            forward,
            backward,
        }
    }

    pub fn pedals(&self) -> impl Iterator<Item = InputId> {
        [Some(self.first), self.second, self.heavy].into_iter().flatten()
    }
}

/// The inputs that sections name in place of a head, each once. Such an input is a one-pedal head.
pub fn implied<'a>(file: &Table<'a>, signals: &Signals) -> Read<Vec<(&'a str, Field<'a>)>> {
    let mut named = Vec::new();
    for section in file.named("sections")?.iter().filter(|section| section.is_map()) {
        // A misspelt side is reported, and then read as the one that was meant.
        let is_side = |side: &&Field| nearest(side.key, &["in", "out"]).is_some();
        for side in section.entries()?.iter().filter(is_side) {
            for item in side.items()? {
                named.push((item.text()?, item));
            }
        }
    }
    named.retain(|(name, _)| signals.is(name, &INPUT));
    named.sort_by_key(|(name, _)| *name);
    named.dedup_by_key(|(name, _)| *name);
    Ok(named)
}
