//! Proofs that take minutes, and those that another model checker repeats.

use std::process::Command;

use serde_json::Value;

use crate::support::{Scratch, finish, project_file, run, shipped, treadle};

#[test]
fn every_shipped_rig_but_the_automatic_reset_is_proved() {
    let files = std::fs::read_dir(project_file("rigs")).unwrap().map(|file| file.unwrap().path());
    let rigs: Vec<_> = files.filter(|path| path.is_file()).collect();
    assert!(rigs.len() > 10);
    for rig in rigs {
        let outcome = run(&[
            "verify",
            rig.to_str().unwrap(),
            "--time-limit",
            "1h",
            "--out",
            &Scratch::new().path(""),
        ]);
        if rig.ends_with("automatic-reset.yaml") {
            outcome.fails(1, &["VIOLATED", "a timer of block runs out"]);
        } else {
            print!("{}", outcome.good());
        }
    }
}

/// Each promise, as the JSON has it.
fn promises(rig: &str, more: &[&str], scratch: &Scratch) -> Vec<Value> {
    let mut command = treadle();
    let out =
        command.args(["verify", rig, "--json", "--out", &scratch.path("")]).args(more).output();
    let mut all: Value = serde_json::from_slice(&out.unwrap().stdout).unwrap();
    serde_json::from_value(all["promises"].take()).unwrap()
}

#[test]
fn each_promise_of_the_large_relay_rigs_has_a_verdict() {
    let of_the_race = ["head_on_loop", "head_on_main", "opposing_east", "opposing_west"];
    for (rig, violated) in
        [("twelve-routes", &[][..]), ("relay-loop", &[]), ("relay-loop-with-a-race", &of_the_race)]
    {
        let scratch = Scratch::new();
        for promise in promises(&format!("tests/faults/proofs/{rig}.yaml"), &[], &scratch) {
            if violated.iter().any(|&subject| promise["subject"] == subject) {
                assert_eq!(promise["verdict"], "violated", "{rig}: {promise}");
                run(&["trial", promise["trial"].as_str().unwrap()]).fails(1, &["never"]);
            } else {
                assert_eq!(promise["verdict"], "proved", "{rig}: {promise}");
            }
        }
    }
}

#[test]
fn abc_gives_the_same_verdicts_on_the_shipped_stations_and_on_wrong_tables() {
    let (scratch, mut verdicts) = (Scratch::new(), Vec::new());
    let mistakes = [
        ("loop", "sections: [tw, t1]", "sections: [tw]"),
        ("junction", "points: {p1: normal}, approach", "points: {p1: reverse}, approach"),
        ("oval", "sections: [b1]", "sections: [b2]"),
    ];
    for (name, right, wrong) in mistakes {
        let text = shipped(&format!("rigs/{name}.yaml"));
        for text in [text.clone(), text.replacen(right, wrong, 1)] {
            let (rig, folder) = (scratch.write("rig.yaml", text), scratch.path("problems"));
            // The counters of the junction are no circuits, and the other test proves them.
            for promise in promises(&rig, &["--aiger", &folder, "--only", "trains"], &scratch) {
                verdicts.push(compare_with_abc(&promise));
            }
        }
    }
    assert_eq!(verdicts, [true, false].repeat(3));
    let all = promises("rigs/loop.yaml", &["--aiger", &scratch.path("problems")], &scratch);
    let exported = all.iter().filter(|promise| promise["aiger"].is_string());
    assert_eq!(exported.map(compare_with_abc).collect::<Vec<_>>(), [true; 3]);
}

/// Returns whether both have proved it.
fn compare_with_abc(promise: &Value) -> bool {
    let script = format!("read {}; pdr", promise["aiger"].as_str().unwrap());
    let said = finish(Command::new("berkeley-abc").args(["-c", &script])).good();
    let is_proved = promise["verdict"] == "proved";
    assert!(is_proved || promise["verdict"] == "violated", "{promise}");
    assert!(said.contains(if is_proved { "Property proved" } else { "was asserted" }), "{said}");
    is_proved
}
