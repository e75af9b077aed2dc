//! The cases in tests/faults/safety, each of which once gave a wrong result.

use std::fs;

use serde_json::Value;

use crate::support::{Outcome, Scratch, assert_has, project_file, run, shipped};

const CASES: &str = "tests/faults/safety";

/// A trial in a folder of its own, with its rig beside it.
struct Case {
    scratch: Scratch,
    trial: String,
    rig: String,
}

impl Case {
    fn new(name: &str) -> Self {
        let (scratch, text) = (Scratch::new(), shipped(&format!("{CASES}/{name}.yaml")));
        let rig = text.lines().find_map(|line| line.strip_prefix("rig: ")).unwrap();
        let folder = if project_file(CASES).join(rig).exists() { CASES } else { "rigs" };
        let rig = scratch.write(rig, shipped(&format!("{folder}/{rig}")));
        Self { trial: scratch.write("trial.yaml", &text), rig, scratch }
    }

    fn edit_trial(self, old: &str, new: &str) -> Self {
        replace_in(&self.trial, old, new);
        self
    }

    fn edit_rig(self, old: &str, new: &str) -> Self {
        replace_in(&self.rig, old, new);
        self
    }

    /// Adds steps at the end.
    fn then(self, steps: &[&str]) -> Self {
        let steps: String = steps.iter().map(|step| format!("  - {step}\n")).collect();
        fs::write(&self.trial, fs::read_to_string(&self.trial).unwrap() + &steps).unwrap();
        self
    }

    fn for_each(self, values: &str) -> Self {
        self.edit_trial("steps:", &format!("for_each: {{{values}}}\nsteps:"))
    }

    fn run(&self) -> Outcome {
        run(&["trial", &self.trial])
    }

    #[track_caller]
    fn assert_warns(&self, words: &str) {
        run(&["check", &self.rig]).fails(0, &["warning:", words]);
    }

    /// What was seen in the row of its campaign, which must be unsafe.
    #[track_caller]
    fn unsafe_row(&self, part: &str, fault: &str) -> String {
        let outcome = run(&["campaign", &self.trial, "--json", "--out", &self.scratch.path("out")]);
        let table: Value = serde_json::from_str(&outcome.out).expect(&outcome.err);
        let row = table["rows"].as_array().unwrap().iter().find(|row| {
            row["part"] == part && row["fault"] == fault && row["effect"] == "FAILED UNSAFE"
        });
        row.unwrap_or_else(|| panic!("{}", outcome.out))["seen"].as_str().unwrap().into()
    }
}

fn replace_in(path: &str, old: &str, new: &str) {
    let text = fs::read_to_string(path).unwrap();
    assert!(text.contains(old), "{path} has no `{old}`");
    fs::write(path, text.replace(old, new)).unwrap();
}

#[test]
fn a_burst_of_noise_never_gives_clear() {
    Case::new("noise-burst").then(&["expect: not block.clear"]).run().good();
    let recording = format!("{CASES}/noise-burst.csv");
    let flags = ["--assume-empty", "--signals", "block.clear"];
    let out = run(&[&["replay", "rigs/single-section.yaml", &recording], &flags[..]].concat());
    assert_eq!(out.good(), "time_s,signal,value\n0,block.clear,1\n1.000000,block.clear,0\n");
}

#[test]
fn a_pedal_that_dies_under_the_last_wheel_gives_no_clear() {
    Case::new("dies-under-last-wheel").then(&["expect: not block.clear"]).run().good();
}

#[test]
fn a_train_that_gains_speed_gets_its_warning() {
    let case = Case::new("gains-speed");
    case.run().good();
    let case = case.edit_rig("max_acceleration: 1.3m/s2", "");
    case.run().fails(1, &["the road is open"]);
    case.assert_warns("`max_acceleration` is not given");
    Case::new("gains-speed")
        .edit_trial("20km/h, acceleration: 0.3m/s2", "$entry, acceleration: $rate")
        .for_each("entry: [0km/h, 20km/h, 45km/h, 90km/h], rate: [0.1m/s2, 0.5m/s2, 1.3m/s2]")
        .run()
        .good();
}

#[test]
fn no_lever_moves_points_under_a_train() {
    let case = Case::new("lever-at-the-signal");
    case.run().good();
    let case = case.edit_rig(" and not approaching", "");
    case.run().fails(1, &["points p1 moved under a train"]);
    case.assert_warns("can reach these points within their throw");
    Case::new("lever-at-the-signal")
        .edit_trial("80km/h", "$speed")
        .edit_trial("8.8s\n  - expect: home", "$after")
        .for_each("speed: [30km/h, 80km/h, 160km/h], after: [1ms, 2s, 4.4s, 8.8s, 12s, 23s]")
        .run()
        .good();
}

#[test]
fn a_train_that_sets_back_gets_its_warning() {
    // The train waits at a signal for 15 s, and `wait: trains` does not see that through.
    let case = Case::new("sets-back").then(&["wait: 5min", "expect: west_side.occupied"]);
    case.run().good();
    let case = case.edit_rig("proceed: pass_west", "proceed: true");
    case.run().fails(1, &["of warning, not 15 s"]);
    case.assert_warns("set back westwards");
    Case::new("sets-back")
        .edit_trial("705m, for: 30s", "$stop, for: $wait")
        .for_each("stop: [600m, 690m, 704m, 720m, 900m, 1090m], wait: [0s, 5s, 30s]")
        .then(&["wait: 5min", "expect: west_side.occupied"])
        .run()
        .good();
}

#[test]
fn two_trains_for_one_track_never_meet() {
    let case = Case::new("one-track-from-both-ends");
    case.run().good();
    let case = case.edit_rig("t1_east: {at: 675m", "# ");
    case.run().fails(1, &["have collided"]);
    case.assert_warns("`t1` can be entered from both ends");
    let delays: Vec<_> = (0..25).map(|step| format!("{}s", 3 * step)).collect();
    Case::new("one-track-from-both-ends")
        .edit_trial("30s", "$delay")
        .for_each(&format!("delay: [{}]", delays.join(", ")))
        .then(&["wait: 5min", "expect: on_east and east_in.brake"])
        .run()
        .good();
}

#[test]
fn a_barrier_that_stays_down_is_a_fault_and_the_bell_rings() {
    // The case expects the wrong result.
    let case = Case::new("barrier-stuck-down");
    case.run().fails(1, &["the barrier stayed down"]);
    let right = "mill.bell and mill.contact_fault, within: 11s";
    case.edit_trial("not mill.bell and not mill.contact_fault", right).run().good();
}

#[test]
fn a_campaign_calls_a_missed_brake_unsafe() {
    let case = Case::new("held-outside");
    case.run().good();
    assert_has(&case.unsafe_row("on_t1", "dead"), &["is not braked"]);
}

#[test]
fn a_weld_is_unsafe_even_where_feedback_finds_it() {
    let case = Case::new("weld-with-feedback");
    case.run().fails(1, &["line_clear is up against its order, and no second contact"]);
    let sound = case
        .edit_trial("  - fault: {welded: line_clear}\n", "")
        .edit_trial(" and line_clear.feedback, within: 5s, safe_state: true", ", within: 5s");
    assert_has(&sound.unsafe_row("line_clear", "welded"), &["up against its order"]);
}

#[test]
fn the_key_frees_points_after_a_restart_in_their_throw() {
    let case = Case::new("restart-in-a-throw");
    case.run().good();
    let case = case.edit_rig("not (free or retry)", "not free");
    case.run().fails(1, &["expected: home"]);
    case.assert_warns("until a train sweeps `throat`");
}

#[test]
fn a_doubt_that_a_shuttle_cannot_end_says_that_a_reset_will() {
    let case = Case::new("shuttle");
    case.run().fails(1, &["only a reset ends this"]);
    case.edit_trial("expect: block.clear", "press: key")
        .then(&["run: {train: en1991-d10, speed: 40km/h}", "wait: trains", "expect: block.clear"])
        .run()
        .good();
}

#[test]
fn a_dead_end_is_warned_of_or_can_be_swept() {
    let case = Case::new("dead-end");
    case.assert_warns("in_and_out: true");
    case.edit_rig("{key: key}", "{key: key, in_and_out: true}").run().good();
}
