//! What a trial leaves behind: JUnit XML, a report and its VCDs.

use std::collections::BTreeSet;
use std::fs;

use crate::support::{Scratch, run};

const SMOKE: &str = "tests/faults/files/junit";

#[test]
fn junit_cases_have_distinct_keys() {
    let scratch = Scratch::new();
    let (junit, again) = (scratch.path("junit.xml"), format!("{SMOKE}/a.yaml"));
    run(&["trial", SMOKE, &again, "--junit", &junit]);
    let xml = fs::read_to_string(junit).unwrap();
    let names: Vec<_> =
        xml.split("<testcase name=\"").skip(1).filter_map(|rest| rest.split('"').next()).collect();
    let [a, b] = ["a", "b"].map(|file| format!("smoke ({SMOKE}/{file}.yaml)"));
    assert_eq!(names, [&a, &b, &format!("{a} #2")]);
}

#[test]
fn a_reused_report_folder_loses_the_earlier_report_and_nothing_else() {
    let scratch = Scratch::new();
    let report = |trials: &str| run(&["trial", trials, "--report", &scratch.path("")]);
    let names = || -> BTreeSet<_> {
        let entries = fs::read_dir(scratch.path("")).unwrap();
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
    };
    let kept = ["001-smoke.vcd", "002-smoke-kept.vcd", "003-own.vcd", "index.html", "notes.txt"];
    for is_interrupted in [false, true] {
        report(SMOKE);
        let second = fs::read_to_string(scratch.path("002-smoke.vcd")).unwrap();
        scratch.write(kept[1], &second);
        scratch.write(kept[2], "$timescale 1 us $end");
        scratch.write(kept[4], "mine");
        if is_interrupted {
            fs::remove_file(scratch.path("index.html")).unwrap();
        } else {
            // As version 0.1 wrote it, with no comment.
            scratch.write("002-smoke.vcd", &second[second.find("$timescale").unwrap()..]);
        }
        report(&format!("{SMOKE}/b.yaml"));
        assert_eq!(names(), kept.map(String::from).into());
    }
}

#[test]
fn the_vcd_of_a_trial_has_only_wires_and_replays_with_its_tone() {
    let scratch = Scratch::new();
    let rig = "version: 1\nname: r\ninputs: {a: {}}\nboard: {oscillator: {frequency: 1200Hz, when: true}}\n\
               receivers: {cab: {measured: board.tone, tone: 1200Hz}}";
    let rig = scratch.write("r.yaml", rig);
    let trial = "version: 1\nname: t\nrig: r.yaml\nsteps: [wait: 2s, press: a, wait: 1s]";
    run(&["trial", &scratch.write("t.yaml", trial), "--report", &scratch.path("out")]).good();
    let dump = scratch.path("out/001-t.vcd");
    let text = fs::read_to_string(&dump).unwrap();
    assert!(text.split("$var ").skip(1).all(|variable| variable.starts_with("wire 1 ")));
    let out = run(&["replay", &rig, &dump]).good();
    assert!(out.contains(",board.tone,1200\n") && out.contains(",a,1\n"), "{out}");
}

#[test]
fn a_trial_in_a_code_page_gets_a_note() {
    let scratch = Scratch::new();
    scratch.write("r.yaml", "version: 1\nname: r\ninputs: {a: {}}");
    let trial = b"version: 1\nname: \xc3\xee\xe3\xf3\nrig: r.yaml\nsteps: [press: a]";
    run(&["trial", &scratch.write("t.yaml", trial)]).fails(0, &["t.yaml is not in UTF-8"]);
}
