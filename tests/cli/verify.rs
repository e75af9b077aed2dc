use crate::support::{Scratch, assert_has, run};

#[test]
fn a_proof_prints_its_bounds_assumptions_and_states() {
    let out = run(&["verify", "rigs/single-section.yaml"]).good();
    assert_has(
        &out,
        &[
            "--axles 4 --faults 0",
            "only while it is empty",
            "proved      block: never clear",
            "proved      two_aspects",
            " states, ",
        ],
    );
}

/// The system suite `proofs` takes every rig, with more axles.
#[test]
fn each_system_is_proved() {
    for rig in ["points", "crossing", "integrity", "direction", "commutator"] {
        run(&["verify", &format!("rigs/{rig}.yaml"), "--axles", "2"]).good();
    }
}

#[test]
fn a_violation_is_status_one_with_a_trial_that_fails_the_same_way() {
    let scratch = Scratch::new();
    let outcome =
        run(&["verify", "rigs/figure-1.yaml", "--faults", "1", "--out", &scratch.path("")]);
    outcome.fails(
        1,
        &[
            "VIOLATED",
            "2. entry dies",
            "5. block.clear is true with a wheel inside",
            "while its head is at rest",
        ],
    );
    run(&["trial", &scratch.path("block.yaml")])
        .fails(1, &["expected: not block.clear", "block.clear is true"]);
}

#[test]
fn a_bound_that_was_raised_is_printed() {
    let scratch = Scratch::new();
    let rig = "version: 1\nname: long\ninputs: {a: {}, b: {}}\nsections: {s: {in: a, out: b, min_axles: 6}}\n";
    std::fs::write(scratch.path("long.yaml"), rig).unwrap();
    assert_has(
        &run(&["verify", &scratch.path("long.yaml")]).good(),
        &["this promise needed 6 axles"],
    );
}

#[test]
fn a_limit_of_time_or_memory_is_no_proof() {
    for [limit, value] in [["--time-limit", "1ms"], ["--memory-limit", "1MiB"]] {
        run(&["verify", "rigs/single-section.yaml", limit, value]).fails(1, &["NOT PROVED", limit]);
    }
}

#[test]
fn one_promise_can_be_chosen_from_the_list() {
    let verify = |more: &[&str]| run(&[&["verify", "rigs/line.yaml"], more].concat());
    let list = verify(&["--list"]).good();
    assert_has(&list, &["block: never clear", "travel: never both directions"]);
    assert!(!list.contains("proved"));

    let out = verify(&["--only", "travel"]).good();
    assert_has(&out, &["proved      travel", "no proof of the whole rig"]);
    assert_eq!(out.matches("proved  ").count(), 1);
    verify(&["--only", "travle"]).fails(2, &["no promise `travle`", "`travel`"]);
}

#[test]
fn a_promise_that_uses_up_the_memory_hides_no_violation() {
    let scratch = Scratch::new();
    let rig = "version: 1\nname: big
inputs: {a: {}, b: {}, c: {}, d: {}, e: {}, f: {}, x: {}}
sections: {s: {in: [a, b, c], out: [d, e, f]}}\nnever: {cheap: x}\n";
    let (rig, out) = (scratch.write("big.yaml", rig), scratch.path(""));
    let limits = ["--axles", "100", "--memory-limit", "32MiB"];
    let outcome = run(&[&["verify", &rig, "--out", &out], &limits[..]].concat());
    outcome.fails(1, &["VIOLATED    cheap", "the memory ran out", "1 violated, 1 not proved"]);
}
