use std::sync::Arc;

use super::Rig;
use crate::advice;
use crate::text::source::Source;

fn parse(body: &str) -> Result<Rig, String> {
    let source = Source::new("bench.yaml", &format!("version: 1\nname: test\n{body}"));
    Rig::parse(&source).map_err(|error| error.0)
}

/// `body` is a rig file without its first two lines.
pub fn rig(body: &str) -> Arc<Rig> {
    Arc::new(parse(body).unwrap_or_else(|error| panic!("{error}")))
}

/// A shipped rig, with each `(old, new)` replaced.
pub fn shipped_text(name: &str, edits: &[(&str, &str)]) -> String {
    let path = format!("{}/rigs/{name}.yaml", env!("CARGO_MANIFEST_DIR"));
    edits.iter().fold(std::fs::read_to_string(path).unwrap(), |text, (old, new)| {
        assert!(text.contains(old), "{name} has no `{old}`");
        text.replace(old, new)
    })
}

pub fn shipped_body(name: &str, edits: &[(&str, &str)]) -> String {
    shipped_text(name, edits).replacen(&format!("version: 1\nname: {name}\n"), "", 1)
}

#[track_caller]
pub fn assert_refused(body: &str, expected: &[&str]) {
    let error = parse(body).expect_err("the rig should be refused");
    for part in expected {
        assert!(error.contains(part), "no `{part}` in:\n{error}");
    }
}

pub fn warnings(body: &str) -> Vec<String> {
    advice::warnings(&rig(body)).iter().map(|warning| warning.brief()).collect()
}

#[track_caller]
pub fn assert_warned(body: &str, expected: &str) {
    let warnings = warnings(body);
    assert!(matches!(&warnings[..], [only] if only.contains(expected)), "{warnings:#?}");
}

const COUNTER: &str = "inputs: {a: {}, b: {}, k: {active: low}}\nsections: {s: {in: a, out: b}}\n";

#[test]
fn an_unknown_key_gets_file_line_path_and_suggestion() {
    let body = "inputs:\n  a: {line: 1}\n  b: {debuonce: 5ms}";
    assert_refused(body, &["bench.yaml:5:", "inputs.b.debuonce", "did you mean `debounce`?"]);
    assert_refused("secions: {}", &["bench.yaml:3:", "did you mean `sections`?"]);
}

#[test]
fn an_unknown_name_gets_a_suggestion() {
    let output = |when| format!("{COUNTER}outputs:\n  o: {{when: {when}}}");
    assert_refused(&output("s.claer"), &["bench.yaml:6:", "outputs.o.when", "`s.clear`?"]);
    assert_refused(&output("s"), &["`s.clear` or"]);
    let body = "inputs: {entry: {}}\nsections: {s: {in: [entyr]}}";
    assert_refused(body, &["sections.s.in[0]", "did you mean `entry`?"]);
}

#[test]
fn a_quantity_needs_its_unit() {
    assert_refused("inputs:\n  a:\n    debounce: 5", &["bench.yaml:5:", "a.debounce", "5ms"]);
    assert_refused("inputs: {a: {debounce: 5km}}", &["inputs.a.debounce", "ms"]);
}

#[test]
fn duplicates_are_refused() {
    assert_refused("inputs:\n  a: {}\n  a: {}", &["bench.yaml:5:", "duplicate key `a`"]);
    assert_refused("inputs: {a: {}}\nrelays: {a: {when: true}}", &[":4:", "duplicate name"]);
}

#[test]
fn a_line_may_not_be_used_twice_under_any_name() {
    for second in ["17", "GPIO17"] {
        let body =
            format!("inputs: {{a: {{line: 17}}}}\noutputs: {{o: {{line: {second}, when: a}}}}");
        assert_refused(&body, &["bench.yaml:4:", "used twice", "inputs.a"]);
    }
    assert_eq!(rig("inputs: {a: {line: 1}, b: {line: 1, chip: other}}").inputs.len(), 2);
}

#[test]
fn a_yaml_tag_is_no_negation() {
    let body = format!("{COUNTER}outputs:\n  o:\n    when: !s.clear\n");
    assert_refused(&body, &["outputs.o.when", "`not s.clear`"]);
}

#[test]
fn a_newer_format_is_refused_as_such() {
    let error = Rig::parse(&Source::new("r", "version: 2\nname: x\nmaglev: {}")).unwrap_err();
    assert!(error.0.contains("newer treadle"), "{error}");
}

#[test]
fn a_loop_that_cannot_settle_is_refused_and_named() {
    assert_refused("relays: {r: {when: not r}}", &["loop through r cannot settle"]);
    let ring = "inputs: {k: {}}\nrelays: {p: {when: k and not q}, q: {when: p}}";
    assert_refused(ring, &["loop through p, q"]);
    assert_eq!(rig("relays: {r: {when: not r, pick: 1s}}").relays.len(), 1);
}

#[test]
fn merge_keys_fill_in_what_is_not_given() {
    let rig =
        rig("inputs:\n  a: &pedal {debounce: 1ms, active: low}\n  b: {<<: *pedal, active: high}");
    assert_eq!(rig.inputs[1].debounce, rig.inputs[0].debounce);
    assert!(rig.inputs[1].active_high && !rig.inputs[0].active_high);
}

#[test]
fn an_output_energised_at_danger_is_warned_of() {
    let output = |when| {
        format!("{COUNTER}relays: {{r: {{when: s.occupied}}}}\noutputs: {{o: {{when: {when}}}}}")
    };
    for wrong in ["not s.clear", "s.disturbed", "r", "k and r"] {
        assert_warned(&output(wrong), "energised at danger");
    }
    for right in ["s.clear", "not r and not s.disturbed", "s.caution", "k"] {
        assert_eq!(warnings(&output(right)), [""; 0], "{right}");
    }
}

#[test]
fn taking_a_disturbed_section_for_empty_is_warned_of() {
    for block in [
        "outputs: {o: {when: not s.occupied}}",
        "relays: {r: {when: s.axles == 0}}\noutputs: {o: {when: r and k}}",
        "points: {p: {request_reverse: k, normal: k, reverse: false, lock: s.occupied}}",
    ] {
        assert_warned(&format!("{COUNTER}{block}"), "takes `s` for empty while it is disturbed");
    }
}

#[test]
fn a_key_that_a_broken_wire_would_press_is_warned_of() {
    let body = |key| {
        format!(
            "inputs: {{a: {{}}, b: {{}}, k: {key}}}\nsections: {{s: {{in: a, out: b, reset: {{key: k}}}}}}"
        )
    };
    assert_warned(&body("{}"), "broken wire here could press the reset key");
    assert_warned(&body("{bias: none, active: low}"), "broken wire");
    assert_eq!(warnings(&body("{active: low}")), [""; 0]);
    assert_eq!(warnings(&body("{bias: pull-down}")), [""; 0]);
}

#[test]
fn a_crossings_weak_points_are_warned_of() {
    let crossing = |edit| shipped_body("crossing", &[edit]);
    assert_warned(&crossing(("max_acceleration: 1.3m/s2", "")), "`max_acceleration` is not given");
    assert_eq!(warnings(&crossing(("1.3m/s2", "0m/s2"))), [""; 0]);
    assert_warned(&crossing(("line: 20, active: low", "line: 20")), "hide a clutch failure");
}

#[test]
fn the_counters_weak_points_are_warned_of() {
    assert_warned(&COUNTER.replace("out: b", "out: b, reset: {after: 9s}"), "trusts");
    assert_warned("inputs: {a: {}, h: {}}\nheads: {w: {pedals: a, heavy: h}}", "dead heavy pedal");
    assert_warned(&COUNTER.replace("a: {}", "a: {active: low}"), "fail unseen");
}

#[test]
fn the_highest_countable_speed_follows_from_pedal_bounce_and_debounce() {
    let rig = rig("inputs: {a: {debounce: 4ms}}\nheads: {h: {pedals: a}}\nlayout:
  tracks: {t: {from: 0m, to: 9m}}
  pedals: {a: {at: 1m, length: 0.25m, bounce: 1ms}}");
    // 0.25 m in 5 ms is 50 m/s.
    assert_eq!(crate::advice::limits::limits(&rig)[0].value, "180 km/h");
}

#[test]
fn long_bounce_must_end_before_the_other_pedal_changes() {
    let rig = rig("inputs: {a: {}, b: {}}\nheads: {h: {pedals: [a, b]}}\nlayout:
  tracks: {t: {from: 0m, to: 9m}}
  pedals: {a: {at: 1m, bounce: 20ms}, b: {at: 1.1m}}");
    // 0.1 m in 20 ms is 5 m/s.
    assert_eq!(crate::advice::limits::limits(&rig)[0].value, "18 km/h");
}
