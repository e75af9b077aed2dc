use std::fs;
use std::process::Stdio;

use serde_json::Value;

use crate::support::{Daemon, Scratch, assert_has, comes_true, project_file, run, treadle};

fn trial(scratch: &Scratch, name: &str, steps: &str) -> String {
    let rig = project_file("rigs/bench.yaml");
    scratch.write(
        "t.yaml",
        format!("version: 1\nname: {name}\nrig: {}\nsteps:\n{steps}", rig.display()),
    )
}

#[test]
fn the_shipped_trials_pass() {
    let out = run(&["trial", "rigs/trials"]).good();
    assert!(
        out.lines().filter(|line| line.starts_with("pass ")).count() > 100
            && out.ends_with(" 0 failed\n"),
        "{out}"
    );
}

#[test]
fn a_failure_is_status_one_and_leaves_evidence_in_which_names_stay_text() {
    let scratch = Scratch::new();
    let file = trial(
        &scratch,
        "'<script>&\"'",
        "  - press: wx\n  - expect: {that: block.clear, within: 1s}",
    );
    let outcome = run(&[
        "trial",
        &file,
        "--junit",
        &scratch.path("out/junit.xml"),
        "--report",
        &scratch.path("out"),
    ]);
    outcome.fails(
        1,
        &[
            "FAIL",
            "t.yaml:6: at 1.200000 s, in step 2",
            "expected: block.clear within 1 s",
            "seen:     block.clear is false",
        ],
    );

    let read = |name| fs::read_to_string(scratch.path(name)).unwrap();
    let (junit, page) = (read("out/junit.xml"), read("out/index.html"));
    assert_has(&junit, &[r#"tests="1""#, r#"failures="1""#, "&lt;script&gt;&amp;"]);
    assert_has(&page, &["✗ failed", "&lt;script&gt;&amp;", "<svg", ">line_clear</text>"]);
    assert!(!page.contains("<script") && !page.contains("http"));
    assert_has(&read("out/001-script.vcd"), &["$var wire 1", "block.clear", "#205000"]);
}

#[test]
fn a_limit_that_a_trial_no_longer_has_leaves_the_metrics() {
    let (daemon, scratch) = (Daemon::start(&["rigs/bench.yaml", "--sim"]), Scratch::new());
    for (limit, is_shown) in [(", at_most: 1s", true), ("", false)] {
        let step = format!("  - measure: {{name: m, to: block.clear{limit}}}");
        run(&["trial", &trial(&scratch, "t", &step), "--bench", &daemon.url]).good();
        assert_eq!(daemon.get("/metrics").contains("trial_required_seconds{"), is_shown);
    }
}

#[test]
fn a_simulated_daemon_runs_one_trial_at_a_time_and_counts_them() {
    let (daemon, scratch) =
        (Daemon::start(&["rigs/bench.yaml", "--sim", "--pace", "20"]), Scratch::new());
    assert_has(&run(&["trial", "rigs/trials/bench", "--bench", &daemon.url]).good(), &["2 passed"]);
    let labels = r#"measurement="pedal to relay",trial="a train drops and raises the relay""#;
    // The simulated relay drops in 4 ms, and both inputs have the same debounce.
    assert!((daemon.metric(&format!("trial_measured_seconds{{{labels}}}")) - 0.004).abs() < 1e-6);
    assert_eq!(
        daemon.metric(&format!("trial_required_seconds{{bound=\"at_most\",{labels}}}")),
        0.2
    );
    let picks = daemon.metric(r#"relay_travel_seconds_count{move="pick",relay="line_clear"}"#);
    assert!(
        (daemon.metric(r#"relay_travel_seconds_sum{move="pick",relay="line_clear"}"#) / picks
            - 0.008)
            .abs()
            < 1e-6
    );

    let endless = trial(&scratch, "endless", "  - wait: 1s\n  - wait: 100h");
    for ending in ["abort", "stop", "kill"] {
        let mut client = treadle()
            .args(["trial", &endless, "--bench", &daemon.url])
            .stdout(Stdio::null())
            .spawn()
            .unwrap();
        assert!(comes_true(|| daemon.metric("trial_step") == 2.0));
        run(&["trial", &endless, "--bench", &daemon.url]).fails(1, &["another trial is running"]);
        daemon.ctl("press key").fails(1, &["a trial is running"]);
        if ending == "kill" {
            client.kill().unwrap()
        } else {
            drop(daemon.ctl(ending).good())
        }
        assert_eq!(client.wait().unwrap().code(), (ending != "kill").then_some(1));
        assert!(comes_true(|| daemon.metric("trial_running") == 0.0));
        daemon.ctl("resume").good();
    }
    assert_eq!(
        ["passed", "failed"]
            .map(|result| daemon.metric(&format!("trials_total{{result=\"{result}\"}}"))),
        [2.0, 3.0]
    );
}

#[test]
fn a_trial_that_would_hold_up_the_control_thread_is_aborted() {
    let (daemon, scratch) = (Daemon::start(&["rigs/bench.yaml", "--sim"]), Scratch::new());
    let greedy = trial(&scratch, "t", "  - press: {input: key, for: 1ns, times: 7000000}");
    run(&["trial", &greedy, "--bench", &daemon.url]).fails(1, &["cannot keep up"]);
}

#[test]
fn a_step_that_means_nothing_is_refused_with_its_cure() {
    let scratch = Scratch::new();
    for (step, cure) in [
        ("reset: block", "command: reset"),
        ("wait: train", "`trains`"),
        ("hear: 900Hz", "`receivers`"),
        ("run: {train: trolley, speed: 2m/s, stops: [{at: 9km}]}", "a place on a track"),
        ("set: key", "input, to"),
    ] {
        run(&["trial", &trial(&scratch, "t", &format!("  - {step}"))])
            .fails(2, &["t.yaml:5", cure]);
    }
    run(&["check", &trial(&scratch, "t", "  - wait: 1s")]).fails(2, &["this is a trial"]);
}

#[test]
fn a_relay_that_cannot_pick_has_failed_safe() {
    let table = run(&[
        "campaign",
        "rigs/trials/counter/paired-train.yaml",
        "--json",
        "--out",
        &Scratch::new().path(""),
    ])
    .out;
    let table: Value = serde_json::from_str(&table).unwrap();
    let effect = |part: &str| {
        let mut rows = table["rows"].as_array().unwrap().iter();
        rows.find(|row| row["part"] == part && row["fault"] == "dead").unwrap()["effect"].clone()
    };
    assert_eq!(["line_clear", "proceed_with_caution"].map(effect), ["failed safe", "no effect"]);
}

#[test]
fn the_labels_of_trials_are_bounded() {
    let (daemon, scratch) = (Daemon::start(&["rigs/bench.yaml", "--sim"]), Scratch::new());
    let text = fs::read_to_string(trial(&scratch, "NAME", "  - expect: block.clear")).unwrap();
    (0..60).for_each(|n| {
        drop(scratch.write(&format!("{n}.yaml"), text.replace("NAME", &format!("n{n}"))))
    });
    run(&["trial", &scratch.path(""), "--bench", &daemon.url]).good();
    assert_eq!(daemon.get("/metrics").matches("treadle_trial_duration_seconds{").count(), 51);
}

/// The unsafe rows. Each one's trial is seen to run into its hazard.
fn unsafe_rows(trial: &str) -> Vec<Value> {
    let scratch = Scratch::new();
    let outcome = run(&["campaign", trial, "--json", "--out", &scratch.path("")]);
    let table: Value = serde_json::from_str(&outcome.out).expect(&outcome.err);
    let mut rows = table["rows"].as_array().unwrap().clone();
    assert!(
        ["no effect", "failed safe"]
            .iter()
            .all(|effect| rows.iter().any(|row| row["effect"] == *effect))
    );
    rows.retain(|row| row["effect"] == "FAILED UNSAFE");
    assert_eq!(outcome.status, Some(i32::from(!rows.is_empty())));
    rows.iter().for_each(|row| {
        let danger = if row["part"] == "their_clear" { "on the UNSAFE side" } else { "hazard at" };
        run(&["trial", row["trial"].as_str().unwrap()])
            .fails(1, &[danger, row["seen"].as_str().unwrap()])
    });
    rows
}

#[test]
fn the_campaign_finds_that_a_missed_pulse_clears_the_one_pedal_rig_early() {
    let rows = unsafe_rows("rigs/trials/counter/one-pedal-train.yaml");
    assert!(
        rows.iter().any(|row| row["part"] == "entry"
            && row["fault"] == "missed"
            && row["begins"] == "at rest"),
        "{rows:#?}"
    );
    // Noise hides a wheel from a head that has nothing to compare with.
    assert!(rows.iter().any(|row| row["fault"] == "burst"), "{rows:#?}");
}

#[test]
fn a_train_that_is_not_held_outside_has_failed_unsafe_though_it_stops_short() {
    let (scratch, rig) = (Scratch::new(), project_file("rigs/station.yaml"));
    let steps = ["650m", "500m"].map(|place| {
        format!("run: {{train: railcar, speed: 60km/h, stops: [{{at: {place}}}], leaves: never}}")
    });
    let text = format!(
        "version: 1\nname: t\nrig: {}\nsteps: [{}, wait: trains]",
        rig.display(),
        steps.join(", wait: trains, ")
    );
    let rows = unsafe_rows(&scratch.write("t.yaml", text));
    let row = rows.iter().find(|row| row["part"] == "on_t1" && row["fault"] == "dead");
    assert_has(row.expect("an unsafe row")["seen"].as_str().unwrap(), &["is not braked"]);
}

#[test]
fn a_weld_that_feedback_has_noticed_is_still_a_hazard() {
    let scratch = Scratch::new();
    let steps =
        "  - fault: {welded: line_clear}\n  - run: {train: trolley, speed: 2m/s}\n  - wait: trains";
    run(&["trial", &trial(&scratch, "t", steps)]).fails(1, &["no second contact cuts its feed"]);
}

#[test]
fn on_the_paired_rig_only_a_weld_is_unsafe_and_feedback_alone_does_not_mend_that() {
    for trial in ["counter/paired-train", "bench/train"] {
        let rows = unsafe_rows(&format!("rigs/trials/{trial}.yaml"));
        assert!(!rows.is_empty() && rows.iter().all(|row| row["fault"] == "welded"), "{rows:#?}");
    }
}

#[test]
fn a_campaign_calls_a_wrong_side_difference_unsafe_and_says_what_it_cannot_judge() {
    let rows = unsafe_rows("rigs/trials/bench/their-counter.yaml");
    assert!(rows.iter().any(|row| row["part"] == "their_clear" && row["fault"] == "stuck"));
    // treadle is disturbed by these, and the other device is right to show clear.
    assert!(rows.iter().all(|row| row["begins"] != "at rest"), "{rows:#?}");
    let out = Scratch::new().path("");
    run(&["campaign", "rigs/trials/counter/two-axles.yaml", "--out", &out])
        .fails(1, &["runs no train"]);
}
