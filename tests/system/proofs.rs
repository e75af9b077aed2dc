//! These need nothing but Rust, and are here for the minutes that they take.

use std::path::PathBuf;

use crate::support::{Scratch, project_file, run};

#[test]
fn every_shipped_rig_but_the_automatic_reset_is_proved() {
    let files = std::fs::read_dir(project_file("rigs")).unwrap().map(|file| file.unwrap().path());
    // `verify` does not prove routes.
    let has_no_routes =
        |path: &PathBuf| !std::fs::read_to_string(path).unwrap().contains("\nroutes:");
    let rigs: Vec<_> = files.filter(|path| path.is_file() && has_no_routes(path)).collect();
    assert!(rigs.len() > 10);
    for rig in rigs {
        // `benches/run proofs` takes the line at four, in the release profile.
        let axles = if rig.ends_with("line.yaml") { "3" } else { "4" };
        let outcome = run(&[
            "verify",
            rig.to_str().unwrap(),
            "--axles",
            axles,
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
