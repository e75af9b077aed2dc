//! `treadle routes`, and the warnings of `check` about a control table.
//!
//! Every expected table was worked out from the plan, by hand.

mod derived;
mod plans;
mod written;

use serde_json::Value;

use crate::support::{Outcome, Scratch, run};

fn command(name: &str, rig: &str, flags: &[&str]) -> Outcome {
    let scratch = Scratch::new();
    run(&[&[name, &scratch.write("rig.yaml", rig)], flags].concat())
}

fn warnings(rig: &str) -> Vec<String> {
    let checked: Value = serde_json::from_str(&command("check", rig, &["--json"]).good()).unwrap();
    serde_json::from_value(checked["warnings"].clone()).unwrap()
}

#[track_caller]
fn edited(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "no `{old}` in:\n{text}");
    text.replacen(old, new, 1)
}
