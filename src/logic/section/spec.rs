//! The keys of `sections`.

use crate::logic::head::HEAD;
use crate::logic::kit::*;
use crate::logic::ports::Outline;
use crate::signal::INPUT;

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

#[derive(Clone, Debug)]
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
    /// Only if routes or points read it.
    pub vacant: Option<SignalId>,
}

/// A head as one section sees it.
#[derive(Clone, Copy, Debug)]
pub struct End {
    pub head: usize,
    /// The first signal of that head.
    pub signal: SignalId,
    pub forward_is_in: bool,
}

const KEYS: &[&str] = &["in", "out", "reset", "min_axles", "clear_delay", "commutator"];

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

    pub(super) fn read_one(field: &Field, signals: &Signals, heads: &[Outline]) -> Read<Self> {
        let table = field.table(KEYS)?;
        let mut ends: Vec<End> = Vec::new();
        for (side, forward_is_in) in [("in", true), ("out", false)] {
            for item in table.items(side)? {
                let Some(head) = head_named(&item, signals, heads)? else { continue };
                // The pedals of a head that has a mistake may be stand-ins.
                let declared =
                    Origin { place: None, key_path: format!("heads.{}", heads[head].name) };
                if !item.is_sound_at(&declared) {
                    continue;
                }
                let shares_a_pedal = |end: &&End| {
                    heads[end.head].pedals().any(|used| heads[head].pedals().any(|own| own == used))
                };
                if let Some(other) = ends.iter().find(shares_a_pedal) {
                    let other = &heads[other.head].name;
                    let twice =
                        item.mistake(format!("this section already has that pedal, in `{other}`"));
                    item.report(
                        twice.cure("name each head once; a pair counts both ways by itself"),
                    )?;
                }
                ends.push(End { head, signal: heads[head].subject(), forward_is_in });
            }
        }
        if table.items("in")?.is_empty() && table.items("out")?.is_empty() {
            let none = field
                .mistake("this section has no head")
                .cure("add `in: […]` and `out: […]`, or a `circuit`");
            table.refuse(&["in", "out"], none)?;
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
            vacant: None,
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

fn head_named(item: &Field, signals: &Signals, heads: &[Outline]) -> Read<Option<usize>> {
    let name = item.text()?;
    if signals.is(name, &HEAD) {
        return signals.reference(item, &HEAD).map(Some);
    }
    if let Some(implied) = heads.iter().position(|head| head.name == name) {
        return Ok(Some(implied));
    }
    let unknown = item.unknown("head", name, || {
        let known = signals.names_of(&HEAD).chain(signals.names_of(&INPUT));
        item.mistake(format!("`{name}` is neither a head nor an input")).suggest(name, known)
    });
    item.stand_in(unknown, None)
}
