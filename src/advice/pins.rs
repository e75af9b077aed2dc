//! The weak points of the wiring, as each back end sees them.

use crate::backend::BackEnds;
use crate::rig::Rig;
use crate::text::source::Mistake;

pub fn risks(rig: &Rig, may_look: bool) -> Vec<Mistake> {
    BackEnds::default().warnings(&rig.wires(), may_look)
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
