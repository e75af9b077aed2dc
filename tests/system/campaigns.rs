//! The fail-safe rigs under every single fault. These need nothing but Rust, and take minutes.

use serde_json::Value;

use crate::support::{Scratch, run, shipped};

/// The unsafe rows as `FAULT PART`, when each text of the rig is replaced by another.
fn unsafe_rows(name: &str, edits: &[(&str, &str)]) -> Vec<String> {
    let (scratch, mut rig) = (Scratch::new(), shipped(&format!("rigs/fail-safe/{name}.yaml")));
    for (old, new) in edits {
        assert!(rig.contains(old), "{name} has no `{old}`");
        rig = rig.replace(old, new);
    }
    scratch.write(&format!("{name}.yaml"), rig);
    let trial = shipped(&format!("rigs/trials/fail-safe/{name}.yaml"));
    let trial = scratch.write("trial.yaml", trial.replace("../../fail-safe/", ""));

    let outcome = run(&["campaign", &trial, "--json", "--out", &scratch.path("out")]);
    let table: Value = serde_json::from_str(&outcome.out).expect(&outcome.err);
    let rows = table["rows"].as_array().unwrap();
    assert!(rows.iter().any(|row| row["effect"] == "failed safe"));
    let words = |row: &Value| ["fault", "part"].map(|key| row[key].as_str().unwrap()).join(" ");
    let found: Vec<_> =
        rows.iter().filter(|row| row["effect"] == "FAILED UNSAFE").map(words).collect();
    assert_eq!(outcome.status, Some(i32::from(!found.is_empty())));
    found
}

/// The rig is safe. Without its cures it is not, which shows that the traffic lets faults do harm.
fn needs_its_cures(name: &str, without_cures: &[(&str, &str)], harmful: &[&str]) {
    assert_eq!(unsafe_rows(name, &[]), [""; 0]);
    let found = unsafe_rows(name, without_cures);
    for fault in harmful {
        assert!(found.iter().any(|row| row == fault), "no `{fault}` in {found:?}");
    }
}

#[test]
fn the_counter_fails_safe() {
    let one_contact = ("(clear_a and clear_b)", "clear_a");
    needs_its_cures("counter", &[one_contact], &["welded clear_a"]);
}

#[test]
fn the_crossing_fails_safe() {
    let one_channel = (" and not mill_b.warning", "");
    needs_its_cures("crossing", &[one_channel], &["missed a2"]);
}

#[test]
fn train_integrity_fails_safe() {
    let one_current_relay = [("b1 or b1_twin", "b1"), (" and not unlike1", "")];
    needs_its_cures("integrity", &one_current_relay, &["dead b1"]);
}

#[test]
fn the_direction_fails_safe() {
    let posts_alone = ("east_side.occupied and leaving_east", "east_side.occupied and line.normal");
    needs_its_cures("direction", &[posts_alone], &["stuck volts_a"]);
}

#[test]
fn the_station_fails_safe() {
    let one_contact = ("run_west and supply", "run_west");
    needs_its_cures("station", &[one_contact], &["welded run_west"]);
}
