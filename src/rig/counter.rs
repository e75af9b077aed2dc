//! `heads` and `sections`: the axle counter.

use super::Rig;
use crate::condition::Condition;
use crate::signal::{Family, INPUT, InputId, Sense, SignalId, Signals};
use crate::text::field::{Field, Origin, Read};
use crate::units::Span;

pub const HEAD: Family =
    Family { noun: "head", signals: &[("forward", Sense::Number), ("backward", Sense::Number)] };

pub const SECTION: Family = Family {
    noun: "section",
    signals: &[
        ("clear", Sense::Permissive),
        ("occupied", Sense::Restrictive),
        ("caution", Sense::Neutral),
        ("disturbed", Sense::Restrictive),
        ("axles", Sense::Number),
    ],
};

const REVERSAL_TIME: Span = Span::millis(100);
const GLITCH_LIMIT: u32 = 2;

#[derive(Debug)]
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

#[derive(Debug)]
pub struct Section {
    pub name: String,
    pub origin: Origin,
    pub ends: Vec<End>,
    pub key: Option<Condition>,
    pub reset_after: Option<Span>,
    pub sweeps: u32,
    /// A train that leaves by the head where it came in is a sweep too.
    pub in_and_out: bool,
    pub min_axles: u32,
    pub clear_delay: Span,
    pub commutator: bool,
    pub clear: SignalId,
    pub occupied: SignalId,
    pub caution: SignalId,
    pub disturbed: SignalId,
    pub axles: SignalId,
}

/// A head as one section sees it.
#[derive(Clone, Copy, Debug)]
pub struct End {
    pub head: usize,
    pub forward_is_in: bool,
}

impl Head {
    pub fn read(field: &Field, signals: &Signals) -> Read<Self> {
        let table = field.table(&["pedals", "heavy", "reversal_time", "glitch_limit"])?;
        let listed = table.need("pedals")?;
        let pedals: Vec<_> =
            listed.items()?.iter().map(|item| signals.input(item)).collect::<Read<_>>()?;
        let (first, second) = match pedals[..] {
            [only] => (only, None),
            [first, second] if first != second => (first, Some(second)),
            _ => {
                let wrong = listed.mistake("a head has one pedal, or two different ones");
                return Err(wrong.cure("list them in the order a wheel meets them going forward"));
            }
        };
        let heavy = table.maybe("heavy", |heavy| match signals.input(heavy)? {
            input if pedals.contains(&input) => Err(heavy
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

    fn one_pedal(name: &str, origin: &Origin, pedal: InputId, signals: &Signals) -> Self {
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

const SECTION_KEYS: &[&str] = &["in", "out", "reset", "min_axles", "clear_delay", "commutator"];

/// The one-pedal heads that sections make by naming an input. Declares their signals.
pub fn implied_heads(sections: &[Field], signals: &mut Signals) -> Read<Vec<Head>> {
    let mut named = Vec::new();
    for section in sections {
        let table = section.table(SECTION_KEYS)?;
        for item in [table.items("in")?, table.items("out")?].concat() {
            if signals.is(item.text()?, &INPUT) {
                named.push((item.text()?, signals.input(&item)?, item.origin));
            }
        }
    }
    named.sort_by_key(|(name, ..)| *name);
    named.dedup_by_key(|(name, ..)| *name);
    let heads = named.iter().map(|(name, pedal, origin)| {
        signals.add(name, &HEAD);
        Head::one_pedal(name, origin, *pedal, signals)
    });
    Ok(heads.collect())
}

impl Section {
    /// Exactly one of these is true.
    pub fn states(&self) -> [(&'static str, SignalId); 4] {
        [
            ("clear", self.clear),
            ("occupied", self.occupied),
            ("caution", self.caution),
            ("disturbed", self.disturbed),
        ]
    }

    pub fn read(field: &Field, signals: &Signals, heads: &[Head]) -> Read<Self> {
        let table = field.table(SECTION_KEYS)?;
        let mut ends: Vec<End> = Vec::new();
        for (side, forward_is_in) in [("in", true), ("out", false)] {
            for item in table.items(side)? {
                let head = head_named(&item, signals, heads)?;
                let shares_a_pedal = |end: &&End| {
                    heads[end.head].pedals().any(|used| heads[head].pedals().any(|own| own == used))
                };
                if let Some(other) = ends.iter().find(shares_a_pedal) {
                    let other = &heads[other.head].name;
                    let twice =
                        item.mistake(format!("this section already has that pedal, in `{other}`"));
                    return Err(
                        twice.cure("name each head once; a pair counts both ways by itself")
                    );
                }
                ends.push(End { head, forward_is_in });
            }
        }
        if ends.is_empty() {
            return Err(field
                .mistake("this section has no head")
                .cure("add `in: […]` and `out: […]`"));
        }
        ends.sort_by_key(|end| end.head);

        let [clear, occupied, caution, disturbed, axles] = signals.of(field.key, &SECTION);
        let mut section = Self {
            name: field.key.into(),
            origin: field.origin.clone(),
            ends,
            key: None,
            reset_after: None,
            sweeps: 1,
            in_and_out: false,
            min_axles: table.or("min_axles", 2, |axles| axles.whole(0..=1_000_000))?,
            clear_delay: table.or("clear_delay", Span::ZERO, Field::quantity)?,
            commutator: table.or("commutator", false, Field::flag)?,
            clear,
            occupied,
            caution,
            disturbed,
            axles,
        };
        if let Some(reset) =
            table.maybe("reset", |reset| reset.table(&["key", "after", "sweeps", "in_and_out"]))?
        {
            section.key = reset.maybe("key", |key| signals.condition(key))?;
            section.reset_after = reset.maybe("after", Field::positive)?;
            section.sweeps = reset.or("sweeps", 1, |sweeps| sweeps.whole(1..=100))?;
            section.in_and_out = reset.or("in_and_out", false, Field::flag)?;
        }
        Ok(section)
    }
}

fn head_named(item: &Field, signals: &Signals, heads: &[Head]) -> Read<usize> {
    let name = item.text()?;
    if signals.is(name, &HEAD) {
        return signals.reference(item, &HEAD);
    }
    heads.iter().position(|head| head.name == name).ok_or_else(|| {
        let known = signals.names_of(&HEAD).chain(signals.names_of(&INPUT));
        item.mistake(format!("`{name}` is neither a head nor an input")).suggest(name, known)
    })
}

pub fn check_commutator(rig: &Rig) -> Read<()> {
    let mut tied = rig.sections.iter().filter(|section| section.commutator);
    match (tied.next(), tied.next()) {
        (Some(first), Some(second)) => {
            let taken = second
                .origin
                .mistake(format!("the one commutator is tied to `{}` already", first.name));
            Err(taken.cure("remove `commutator` from one of them"))
        }
        (Some(only), None) if rig.board.is_none() => Err(only
            .origin
            .mistake("a commutator needs a board")
            .cure("add `board: {port: /dev/treadle-board}`")),
        _ => Ok(()),
    }
}
