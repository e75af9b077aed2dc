//! What can be made to go wrong on a simulated bench.

use crate::layout::Layout;
use crate::scheme::Scheme;
use crate::signal::InputId;
use crate::text::field::{Field, Read};
use crate::units::Span;
use crate::wiring::OUTPUT;

/// Shorter than a section's usual `release_delay`, which is there to outlast it.
const USUAL_SHUNT_LOSS: Span = Span::secs(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Wire(InputId, WireFault),
    /// The contact bounces for up to this long.
    Bounce(InputId, Span),
    Spikes(InputId, Spikes),
    /// This track circuit loses a train for this long, once.
    ShuntLoss(InputId, Span),
    /// This output's relay stays up.
    Welded(usize),
    /// This output's relay stays down.
    DeadRelay(usize),
    /// These points of the layout do not move.
    Jammed(usize),
    /// The tone does not reach the cab.
    LostTone,
    /// The serial cable is out.
    LostBoard,
    /// The next step of the in motor (0) or the out motor (1) moves nothing.
    Slipped(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum WireFault {
    Broken,
    Short,
    /// The contact no longer moves off its rest.
    Dead,
    /// The contact stays worked.
    Stuck,
    /// The contact ignores the next wheel or press.
    Missed,
}

/// Pulses of the other level, at random times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spikes {
    pub width: Span,
    pub mean_gap: Span,
}

impl WireFault {
    pub const WORDS: [(&str, Self); 5] = [
        ("broken", Self::Broken),
        ("short", Self::Short),
        ("dead", Self::Dead),
        ("stuck", Self::Stuck),
        ("missed", Self::Missed),
    ];
}

pub fn kinds() -> Vec<&'static str> {
    let others = ["bounce", "spikes", "shunt_loss", "welded", "jammed", "lost", "slipped"];
    WireFault::WORDS.iter().map(|word| word.0).chain(others).collect()
}

impl Fault {
    pub fn read(field: &Field, rig: &Scheme, layout: &Layout) -> Read<Self> {
        let words = kinds();
        let table = field.table(&[&words[..], &["for", "every"]].concat())?;
        let part = table.one_of(&words)?;
        let takes =
            |key| matches!((part.key, key), ("spikes", _) | ("bounce" | "shunt_loss", "for"));
        for extra in
            ["for", "every"].into_iter().filter(|&key| !takes(key)).filter_map(|key| table.get(key))
        {
            let needless =
                extra.origin.mistake(format!("`{}` does not go with `{}`", extra.key, part.key));
            table.refuse(&[part.key], needless.cure("a fault lasts until it is mended"))?;
        }
        match WireFault::WORDS.iter().find(|word| word.0 == part.key) {
            Some((_, WireFault::Dead)) if rig.signals.is(part.text()?, &OUTPUT) => {
                rig.signals.reference(part, &OUTPUT).map(Self::DeadRelay)
            }
            Some(&(_, fault)) => Ok(Self::Wire(rig.signals.input(part)?, fault)),
            None if part.key == "bounce" => {
                let input = rig.signals.input(part)?;
                // Long enough for some of its gaps to outlast the debounce.
                let usual = Span(10 * rig.input(input).debounce.max(Span::micros(100)).0);
                Ok(Self::Bounce(input, table.or("for", usual, Field::positive)?))
            }
            None if part.key == "spikes" => {
                let width = table.or("for", Span::micros(50), Field::positive)?;
                let mean_gap = table.or("every", Span::secs(1), |gap| {
                    gap.between(Span::millis(1), Span::secs(86_400))
                })?;
                Ok(Self::Spikes(rig.signals.input(part)?, Spikes { width, mean_gap }))
            }
            None if part.key == "shunt_loss" => {
                let input = rig.signals.input(part)?;
                if layout.graph.track_circuit(input).is_empty() {
                    let other = part.mistake(format!(
                        "`{}` is not the input of a track circuit",
                        rig.input(input).name
                    ));
                    table.refuse(
                        &[part.key],
                        other.cure("name one of the layout's `track_circuits`"),
                    )?;
                }
                let length = |field: &Field| field.between(Span::micros(1), Span::secs(86_400));
                Ok(Self::ShuntLoss(input, table.or("for", USUAL_SHUNT_LOSS, length)?))
            }
            None if part.key == "welded" => rig.signals.reference(part, &OUTPUT).map(Self::Welded),
            None if part.key == "jammed" => layout.points_named(part).map(Self::Jammed),
            None if part.key == "slipped" && rig.commutator().is_none() => {
                let none = part.mistake("this rig has no commutator");
                Err(part.lacking("commutator", none.cure("give a section `commutator: true`")))
            }
            None if part.key == "slipped" => {
                part.keyword(&[("in", Self::Slipped(0)), ("out", Self::Slipped(1))])
            }
            None => match part.keyword(&[("tone", Self::LostTone), ("board", Self::LostBoard)])? {
                Self::LostBoard if rig.board.is_none() => {
                    let none = part.mistake("this rig has no board").cure("add a `board` block");
                    Err(part.lacking("board", none))
                }
                fault => Ok(fault),
            },
        }
    }

    /// The kind of fault and the part, as `read` takes them.
    pub fn words<'a>(self, rig: &'a Scheme, layout: &'a Layout) -> (&'static str, &'a str) {
        match self {
            Self::Wire(input, fault) => {
                (WireFault::WORDS[fault as usize].0, &rig.input(input).name)
            }
            Self::Bounce(input, _) => ("bounce", &rig.input(input).name),
            Self::Spikes(input, _) => ("spikes", &rig.input(input).name),
            Self::ShuntLoss(input, _) => ("shunt_loss", &rig.input(input).name),
            Self::Welded(output) => ("welded", &rig.outputs[output].name),
            Self::DeadRelay(output) => ("dead", &rig.outputs[output].name),
            Self::Jammed(points) => ("jammed", &layout.points[points].name),
            Self::LostTone => ("lost", "tone"),
            Self::LostBoard => ("lost", "board"),
            Self::Slipped(motor) => ("slipped", ["in", "out"][motor]),
        }
    }
}
