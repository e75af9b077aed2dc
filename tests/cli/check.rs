use crate::support::{Scratch, project_file, run};

#[test]
fn the_wiring_table_gives_header_pins_and_safe_levels() {
    let out = run(&["check", "rigs/single-section.yaml"]).good();
    let rows: Vec<String> =
        out.lines().map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    // On a Pi's header GPIO17 is pin 11, and GPIO5 is pin 29.
    assert!(rows.contains(&"wx input 17 11 high - pull-up 2 ms".into()), "{out}");
    assert!(rows.contains(&"line_clear output 5 29 low high - -".into()), "{out}");
    // 0.2 m in 1 ms of bounce and 2 ms of debounce.
    assert!(out.contains("highest countable speed  240 km/h"), "{out}");
}

#[test]
fn no_shipped_rig_has_a_warning_but_the_automatic_reset() {
    let folders = ["rigs", "rigs/fail-safe"].map(|folder| std::fs::read_dir(project_file(folder)));
    let files = folders.into_iter().flat_map(Result::unwrap).map(|file| file.unwrap().path());
    let rigs: Vec<_> = files.filter(|path| path.is_file()).collect();
    assert!(rigs.len() >= 2);
    for rig in rigs {
        let checked = run(&["check", "--json", rig.to_str().unwrap()]).good();
        let checked: serde_json::Value = serde_json::from_str(&checked).unwrap();
        let expected = usize::from(rig.ends_with("automatic-reset.yaml"));
        assert_eq!(checked["warnings"].as_array().unwrap().len(), expected, "{rig:?}: {checked}");
    }
}

#[test]
fn a_warning_is_no_failure() {
    let scratch = Scratch::new();
    let rig = scratch.write(
        "r.yaml",
        "version: 1\nname: r\ninputs: {a: {}}\nsections: {s: {in: a, reset: {after: 9s}}}",
    );
    run(&["check", &rig]).fails(0, &["warning: sections.s", "r.yaml:4:"]);
}

#[test]
fn a_mistake_is_status_two_for_every_command() {
    let scratch = Scratch::new();
    let rig = scratch.write("bad.yaml", "version: 1\nname: r\ninputs:\n  a: {lien: 4}\n");
    for args in [&["check", &rig][..], &["run", &rig], &["replay", &rig, "none.csv"]] {
        run(args).fails(2, &["bad.yaml:4:", "inputs.a.lien", "did you mean `line`?"]);
    }
    run(&["check", "absent.yaml"]).fails(2, &["cannot read absent.yaml"]);
}

#[test]
fn each_risky_pin_is_warned_of() {
    let said = ["GPIO2 has", "GPIO3 has", "GPIO4 rests high", "GPIO14 is", "GPIO17 rests low"];
    run(&["check", "tests/faults/bench/risky-pins.yaml"]).fails(0, &said);
}
