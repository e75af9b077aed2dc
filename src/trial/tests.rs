use std::sync::Arc;

use super::{Outcome, Trial, run_virtually};
use crate::rig::Rig;
use crate::rig::tests::rig;
use crate::text::source::Source;
use crate::text::yaml;
use crate::text::yaml::{Node, Value};

fn bench() -> Arc<Rig> {
    rig("inputs: {a: {}, b: {}, theirs: {}}
sections: {s: {in: a, out: b}}
relays: {slow: {when: b, pick: 1s}}
outputs: {o: {when: s.clear, feedback: {}}}
never: {both: a and b}")
}

fn trial(body: &str) -> Result<Trial, String> {
    let trial =
        Trial::parse(Source::new("t.yaml", &format!("version: 1\nname: t\n{body}")), bench());
    trial.and_then(|trial| trial.check().map(|()| trial)).map_err(|error| error.0)
}

fn run(body: &str) -> Outcome {
    let trial = trial(body).unwrap_or_else(|error| panic!("{error}"));
    run_virtually(&trial.rig, trial.case(0).unwrap(), true, &mut |_, _| {})
}

#[track_caller]
fn assert_fails(body: &str, time: f64, expected: &str, seen: &str) {
    let outcome = run(body);
    let [failure] = &outcome.failures[..] else { panic!("{:?}", outcome.failures) };
    assert!(
        failure.time == time && failure.expected.contains(expected) && failure.seen.contains(seen),
        "{failure:?}"
    );
}

#[test]
fn presses_have_equal_rests_between_them_and_only_the_debounce_after() {
    let outcome = run(
        "steps: [press: {input: a, for: 50ms, times: 2}, press: {input: a, for: 10ms}, expect: s.axles == 3]",
    );
    assert_eq!((outcome.has_passed(), outcome.seconds), (true, 0.215));
}

#[test]
fn a_failure_says_what_was_expected_what_was_seen_and_when() {
    assert_fails(
        "steps: [press: a, expect: {that: s.axles == 2, within: 1s}]",
        1.2,
        "s.axles == 2 within 1 s",
        "s.axles is 1; s.occupied: axles are",
    );
    assert_fails(
        "steps: [set: {input: b, to: on}, expect: {that: not slow, for: 2s}]",
        1.005,
        "not slow for 2 s",
        "after 1.005 s, slow is true",
    );
    assert_fails("steps: [expect: a]", 0.0, "a", "a is false");
    assert_fails(
        "steps: [command: reset s]",
        0.0,
        "reset s to be carried out",
        "the section is clear",
    );
    assert_fails("steps: [command: {do: stop, refused: yes}]", 0.0, "to be refused", "carried out");
}

#[test]
fn a_limit_includes_its_last_instant() {
    assert!(run("steps: [set: {input: a, to: true}, expect: {that: a, within: 5ms}]").has_passed());
    assert!(
        !run("steps: [set: {input: a, to: true}, expect: {that: a, within: 4999us}]").has_passed()
    );
}

#[test]
fn a_measurement_is_held_against_both_limits() {
    let measure = |limits| {
        format!("steps: [set: {{input: b, to: true}}, measure: {{from: b, to: slow, {limits}}}]")
    };
    assert_eq!(run(&measure("at_least: 1s, at_most: 1s")).findings(), ["slow: 1 s (1 s to 1 s)"]);
    assert_fails(&measure("at_most: 999ms"), 1.005, "at most 999 ms", "1.000000 s");
    assert_fails(&measure("at_least: 2s"), 1.005, "at least 2 s", "1.000000 s");
    assert_fails(
        "steps: [measure: {to: slow, within: 3s}]",
        3.0,
        "slow within 3 s",
        "slow is false",
    );
}

#[test]
fn a_measurement_runs_from_when_its_condition_came_true_and_takes_each_rise_once() {
    for wait in ["600ms", "2s"] {
        let late = format!(
            "steps: [set: {{input: b, to: true}}, wait: {wait}, measure: {{from: b, to: slow}}]"
        );
        assert_eq!(run(&late).findings(), ["slow: 1 s (no limits)"]);
    }
    assert_fails(
        "steps: [set: {input: b, to: true}, measure: {from: b, to: slow, times: 2, within: 3s}]",
        4.005,
        "b again within 3 s",
        "b is true",
    );
}

#[test]
fn a_measurement_ends_when_its_condition_first_held_even_before_its_step() {
    let steps = "steps: [set: {input: b, to: true}, wait: 200ms, press: theirs, wait: 2s, \
                 press: theirs, measure: {from: b, to: theirs, within: 1s}]";
    assert_eq!(run(steps).findings(), ["theirs: 200 ms (no limits)"]);
}

#[test]
fn a_trial_says_what_it_left_undone() {
    let outcome = run("meanwhile: [{at: 2s, press: a}]\nsteps: [wait: 1s]");
    assert_eq!(outcome.findings(), ["note: it ended before all under `meanwhile` was due"]);
}

#[test]
fn a_never_condition_fails_a_trial_in_the_safe_state_and_at_its_last_step() {
    let both = "set: {input: a, to: true}, set: {input: b, to: true}";
    for steps in [both.into(), format!("command: stop, {both}, wait: 1s")] {
        assert_fails(&format!("steps: [{steps}]"), 0.005, "no safe state", "never condition both");
    }
}

#[test]
fn a_never_condition_fails_any_trial() {
    assert_fails(
        "steps: [set: {input: a, to: true}, press: b]",
        0.005,
        "no safe state",
        "never condition both",
    );
}

#[test]
fn a_hazard_that_is_looked_for_must_come() {
    assert_fails("hazards: [collision]\nsteps: [wait: 1s]", 1.0, "the hazard collision", "none");
}

#[test]
fn a_welded_or_dead_relay_puts_the_rig_in_the_safe_state() {
    let safe = "expect: {safe_state: false, for: 90ms}, expect: {safe_state: true, within: 20ms}";
    assert!(run(&format!("steps: [wait: 1s, fault: {{dead: o}}, {safe}]")).has_passed());
    let welded = format!(
        "steps: [wait: 1s, fault: {{welded: o}}, set: {{input: a, to: on}}, {safe}, command: {{do: acknowledge, refused: true}}]"
    );
    assert!(run(&welded).has_passed());
    assert_fails(
        "steps: [fault: {broken: o.feedback}, wait: 1s]",
        0.1,
        "no safe state",
        "is it dead, or its feedback cut?",
    );
}

#[test]
fn each_difference_of_an_outside_device_has_its_side() {
    let steps = |allow| {
        format!(
            "steps: [compare: {{input: theirs, follows: s.clear, tolerance: 100ms, allow: {allow}}}, wait: 195ms,
            set: {{input: theirs, to: true}}, wait: 1s, press: a, wait: 100ms]"
        )
    };
    let outcome = run(&steps("none"));
    let sides: Vec<_> =
        outcome.differences.iter().map(|one| (one.time, one.seconds, one.is_unsafe)).collect();
    assert_eq!((sides, outcome.failures.len()), (vec![(0.0, 0.2, false), (1.195, 0.3, true)], 2));
    assert_fails(&steps("safe-side"), 1.195, "theirs to follow s.clear", "UNSAFE");
}

#[test]
fn randomness_follows_the_seed() {
    let changes = |seed| {
        run(&format!("seed: {seed}\nsteps: [fault: {{bounce: a}}, press: {{input: a, times: 9}}]"))
            .trace
            .unwrap()
            .changes
    };
    assert_eq!(changes(1), changes(1));
    assert_ne!(changes(1), changes(2));
}

#[test]
fn a_table_gives_every_combination() {
    let trial =
        trial("for_each: {p: [a, b], t: [1s, 2s, 3s]}\nsteps: [press: {input: $p, for: $t}]")
            .unwrap();
    assert_eq!(
        (trial.cases(), trial.case(4).unwrap().steps[0].text.as_str()),
        (6, "press: {input: b, for: 2s}")
    );
}

#[test]
fn a_mistake_in_any_case_is_found_before_the_first_runs() {
    for (body, saying) in [
        ("for_each: {p: [a, bb]}\nsteps:\n  - press: $p", "t.yaml:5:"),
        ("steps:\n  - expct: a", "did you mean `expect`?"),
        ("steps:\n  - wait: 5", "no unit"),
        ("steps: []", "no steps"),
        ("for_each: {p: []}\nsteps: [wait: 1s]", "no case"),
        ("steps: [compare: {input: a, follows: slow, tolerance: 1s}]", "permissive"),
    ] {
        let error = trial(body).err().unwrap_or_default();
        assert!(error.contains(saying), "{body}: {error}");
    }
}

#[test]
fn text_that_is_written_out_reads_back_the_same() {
    for text in [
        "a, b",
        "x: y",
        "#no",
        "- dash",
        "\"q\"",
        "null",
        "a\nb",
        "{",
        "*alias",
        "not (a or b) == 1",
        "é <b>",
    ] {
        let read = yaml::parse(&format!("[{}]", Node::text(text))).unwrap();
        assert!(
            matches!(&read.value, Value::List(items) if matches!(&items[0].value, Value::Text(back) if back == text)),
            "{text}"
        );
    }
}

#[test]
fn a_campaign_tries_the_faults_of_a_track_circuit() {
    use super::campaign::{self, Effect};
    let effects = |release_delay: &str| {
        let rig = rig(&format!(
            "inputs: {{tc: {{}}}}
sections: {{s: {{circuit: tc, release_delay: {release_delay}}}}}
outputs: {{free: {{when: s.clear}}}}
layout:
  tracks: {{main: {{from: 0m, to: 200m}}}}
  track_circuits: {{tc: [{{from: 50m, to: 150m}}]}}
  trains: {{t: {{axles: [0m, 10m]}}}}"
        ));
        let text = "version: 1\nname: t\nsteps: [run: {train: t, speed: 10m/s}, wait: trains]";
        let trial = Trial::parse(Source::new("t.yaml", text), rig).unwrap();
        let rows = campaign::run(&trial, |_, _| {}).ok().unwrap();
        ["dead", "stuck", "shunt_loss"].map(|fault| {
            rows.iter().find(|(mode, _)| mode.part == "tc" && mode.fault == fault).unwrap().1.effect
        })
    };
    assert_eq!(effects("2s"), [Effect::FailedUnsafe, Effect::FailedSafe, Effect::FailedSafe]);
    assert_eq!(effects("0.5s")[2], Effect::FailedUnsafe);
}
