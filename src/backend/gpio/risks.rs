//! Lines that do not behave as the rig expects, above all while the daemon does not hold them.

use std::collections::BTreeSet;

use super::pin::{Address, Chip, Line, Pin, offset_on_pin};
use crate::backend::interface::{Bias, Role, Wire};
use crate::text::field::Origin;
use crate::text::source::Mistake;

/// Without a bias, the header's lines up to this one rest high, and the others low.
const LAST_THAT_RESTS_HIGH: u32 = 8;
const OTHER_LINES: &str = "use one of GPIO4 to GPIO13, or GPIO16 to GPIO27";

/// `identify` tells which chip a label or a path stands for, as far as that is known.
pub fn risks(wires: &[Wire<Address>], mut identify: impl FnMut(&Address) -> Pin) -> Vec<Mistake> {
    let (mut warnings, mut doubted_chips) = (Vec::new(), BTreeSet::new());
    for &Wire { origin, at, role, active_high, .. } in wires {
        let pin = identify(at);
        warnings.extend(match role {
            Role::Output(_) | Role::Stimulus(_) => driven(origin, &pin, active_high),
            // A watchdog relay answers to edges, so the level at which its line rests does not matter.
            Role::Input(_) | Role::Heartbeat => unsuitable(origin, &pin),
        });
        if matches!(role, Role::Input(contact) if contact.bias != Bias::None)
            && !pin.chip.is_header()
            && !at.has_resistors
            && doubted_chips.insert(&at.pin.chip)
        {
            warnings.push(ignored_bias(origin, &at.pin.chip));
        }
    }
    warnings
}

fn unsuitable(origin: &Origin, pin: &Pin) -> Option<Mistake> {
    let why = match pin.header_offset() {
        _ if !pin.chip.is_header() => return None,
        Some(offset @ (2 | 3)) => format!(
            "GPIO{offset} has a fixed pull-up of 1.8 kΩ, and I²C uses it; it always rests high, and \
             a contact through 1 kΩ cannot pull it low"
        ),
        Some(14) => "GPIO14 is the UART's TXD, which drives it high when the UART is on".into(),
        Some(15) => "GPIO15 is the UART's RXD, which pulls it high when the UART is on".into(),
        _ if pin.header_pin().is_some() => return None,
        _ => return Some(not_on_the_header(origin, &pin.line)),
    };
    Some(origin.mistake(why).cure(OTHER_LINES))
}

fn not_on_the_header(origin: &Origin, line: &Line) -> Mistake {
    let absent = origin.mistake(format!("the Pi's header has no line {line}"));
    match line {
        Line::Offset(pin) if let Some(offset) = offset_on_pin(*pin) => absent.cure(format!(
            "`line` is the GPIO number, not the pin number: for pin {pin}, write `line: {offset}`"
        )),
        _ => absent.cure(format!("{OTHER_LINES}, or name another `chip`")),
    }
}

fn driven(origin: &Origin, pin: &Pin, active_high: bool) -> Option<Mistake> {
    unsuitable(origin, pin).or_else(|| {
        let offset = pin.header_offset()?;
        let (level, lines) = match active_high {
            true => ("high", "GPIO9 to GPIO13, or GPIO16 to GPIO27"),
            false => ("low", "GPIO4 to GPIO8"),
        };
        (active_high == (offset <= LAST_THAT_RESTS_HIGH)).then(|| {
            let energised = format!(
                "GPIO{offset} rests {level} from power-on, so what it drives is energised until \
                 treadle starts"
            );
            origin.mistake(energised).cure(format!("put an `active: {level}` line on {lines}"))
        })
    })
}

fn ignored_bias(origin: &Origin, chip: &Chip) -> Mistake {
    let floating = format!(
        "the chip {chip} may ignore `bias`, as most expanders do, and then a broken wire can read \
         as either level"
    );
    origin.mistake(floating).cure(format!(
        "fit a resistor of 10 kΩ to each of its inputs, and say so with `gpio: {{resistors: [{chip}]}}`"
    ))
}
