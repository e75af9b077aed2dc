//! Lines that do not behave as the rig expects, above all while the daemon does not hold them.

use std::collections::BTreeSet;

use crate::rig::Rig;
use crate::text::field::Origin;
use crate::text::source::Mistake;
use crate::wiring::pin::{Bias, Chip, Line, Pin, offset_on_pin};

/// Without a bias, the header's lines up to this one rest high, and the others low.
const LAST_THAT_RESTS_HIGH: u32 = 8;
const OTHER_LINES: &str = "use one of GPIO4 to GPIO13, or GPIO16 to GPIO27";

/// `identify` tells which chip a label or a path stands for, as far as that is known.
pub fn risks(rig: &Rig, identify: &mut dyn FnMut(&Chip) -> Chip) -> Vec<Mistake> {
    let mut identified = |pin: &Pin| Pin { chip: identify(&pin.chip), line: pin.line.clone() };
    let (mut warnings, mut doubted_chips) = (Vec::new(), BTreeSet::new());
    for input in &rig.inputs {
        if let Some(named) = &input.pin {
            let pin = identified(named);
            warnings.extend(unsuitable(&input.origin, &pin));
            if input.bias != Bias::None
                && !pin.chip.is_header()
                && !rig.chips_with_resistors.contains(&named.chip)
                && doubted_chips.insert(&named.chip)
            {
                warnings.push(ignored_bias(&input.origin, &named.chip));
            }
        }
        if let Some(stimulus) = &input.stimulus {
            warnings.extend(driven(
                &input.origin,
                &identified(&stimulus.pin),
                stimulus.active_high,
            ));
        }
    }
    for output in &rig.outputs {
        let pin = output.pin.as_ref().map(&mut identified);
        warnings.extend(pin.and_then(|pin| driven(&output.origin, &pin, output.active_high)));
    }
    // A watchdog relay answers to edges, so the level at which this line rests does not matter.
    let heartbeat = rig.heartbeat.iter();
    warnings.extend(heartbeat.filter_map(|beat| unsuitable(&beat.origin, &identified(&beat.pin))));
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

#[cfg(test)]
mod tests {
    use crate::rig::tests::{assert_warned, warnings};

    fn output(keys: &str) -> String {
        format!("outputs: {{o: {{when: true, {keys}}}}}")
    }

    #[test]
    fn an_output_that_rests_energised_is_warned_of() {
        assert_warned(&output("line: 8"), "GPIO8 rests high");
        assert_warned(&output("line: GPIO9, active: low"), "GPIO9 rests low");
        assert_warned("inputs: {a: {line: 17, stimulus: 5}}", "GPIO5 rests high");
        for sound in ["line: 8, active: low", "line: 9", "line: 2, chip: other"] {
            assert_eq!(warnings(&output(sound)), [""; 0], "{sound}");
        }
    }

    #[test]
    fn the_lines_of_i2c_and_the_uart_are_warned_of() {
        for (line, words) in [("2", "GPIO2"), ("SCL1", "GPIO3"), ("14", "TXD"), ("GPIO15", "RXD")] {
            assert_warned(&format!("inputs: {{a: {{line: {line}}}}}"), words);
            assert_warned(&output(&format!("line: {line}")), words);
            assert_warned(&format!("heartbeat: {line}"), words);
        }
    }

    #[test]
    fn a_line_that_the_header_does_not_have_is_warned_of() {
        assert_warned(&output("line: 29"), "for pin 29, write `line: 5`");
        assert_warned("inputs: {a: {line: GPIO42}}", "has no line GPIO42");
        assert_warned("inputs: {a: {line: PWR_LED, chip: pinctrl-rp1}}", "has no line PWR_LED");
    }

    #[test]
    fn a_bias_on_another_chip_is_warned_of_once() {
        let inputs = "inputs: {a: {line: 0, chip: 1-0020}, b: {line: 1, chip: 1-0020}}";
        assert_warned(inputs, "1-0020 may ignore `bias`");
        assert_eq!(warnings(&format!("{inputs}\ngpio: {{resistors: 1-0020}}")), [""; 0]);
    }
}
