//! Files as people save them, and files past the limits.

use crate::support::{Outcome, Scratch, run};

const RIG: &str = "version: 1
name: Güterbahnhof
inputs:
  entrée: {line: 17, debounce: 300us}
  exit: {line: 23, debounce: 300us}
  key: {line: 22, active: low, bias: pull-up}
sections:
  block: {in: [entrée], out: [exit], commutator: false}
outputs:
  clear: {line: 5, when: block.clear and not key}
layout:
  tracks:
    main:
      from: 0m
      to: 1500m
  pedals:
    exit: {at: 1499m}
";
const TRIAL: &str = "version: 1\nname: Übung\nrig: r.yaml\nassume_empty: true\nsteps:\n  - press: entrée\n  - expect: block.axles == 1\n";
const RECORDING: &str = "time_s,signal,value\n0,entrée,0\n1.25,entrée,1\n1.5,entrée,0\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(bytes).collect()
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let latin = text.chars().map(|c| c as u8).collect();
    let plain = [format!("\u{feff}{text}"), text.replace('\n', "\r\n"), text.replace('\n', "\r")];
    plain
        .map(String::into_bytes)
        .into_iter()
        .chain([latin, utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)])
        .collect()
}

fn edits(text: &str, edits: &[(&str, &str)]) -> Vec<Vec<u8>> {
    edits
        .iter()
        .inspect(|edit| assert!(text.contains(edit.0), "{edit:?}"))
        .map(|edit| text.replace(edit.0, edit.1).into_bytes())
        .collect()
}

/// Runs a command whose last argument is the file.
fn with(command: &[&str], content: impl AsRef<[u8]>) -> Outcome {
    let scratch = Scratch::new();
    let (rig, file) = (scratch.write("r.yaml", RIG), scratch.write("file", content));
    let args: Vec<_> =
        command.iter().map(|&arg| if arg == "RIG" { &rig } else { arg }).chain([&*file]).collect();
    run(&args)
}

#[track_caller]
fn assert_alike(command: &[&str], clean: &str, variants: Vec<Vec<u8>>) {
    let expected = with(command, clean).good();
    for variant in encodings(clean).into_iter().chain(variants) {
        assert_eq!(
            with(command, &variant).good(),
            expected,
            "{}",
            String::from_utf8_lossy(&variant)
        );
    }
}

#[test]
fn rigs_read_alike_however_they_are_saved_or_spelt() {
    let spellings = [
        ("300us", "300 µs"),
        ("300us", "0.3 MS"),
        ("1500m", "1,5 km"),
        ("low, bias: pull-up", "LOW, bias: Pull_Up"),
        ("false", "off"),
        ("false", "No"),
        ("and not", "AND Not"),
        (": {", ":\t{"),
        ("  ", "\t"),
        ("name: ", "name:\u{a0}"),
        (
            "{line: 17, debounce: 300us}\n  exit: {line: 23, debounce: 300us}",
            "&p {line: 17, debounce: 300us}\n  exit: {<<: *p, line: 23}",
        ),
    ];
    assert_alike(
        &["check"],
        RIG,
        [edits(RIG, &spellings), vec![[RIG.as_bytes(), b"# \xa9"].concat()]].concat(),
    );
}

#[test]
fn trials_read_alike() {
    assert_alike(&["trial"], TRIAL, edits(TRIAL, &[("true", "yes"), ("true", "ON"), ("  ", "\t")]));
}

#[test]
fn recordings_read_alike() {
    let others = [
        "time_s;signal;value\n0;entrée;0\n1,25;entrée;1\n1,5;entrée;0\n",
        "\"time_s\",\"signal\",\"value\"\n\"1.25\",\"entrée\",\"1\"\n\n,,\n\"1.5\",\"entrée\",\"0\"",
        "Bench 3, Tuesday\n\ntime_s\tsignal\tvalue\n1.25\tentrée\t1\n1.5\tentrée\t0\n",
        "Time [s],entrée,Channel 7\n0.000000000,0,1\n1.250000000,1,1\n1.3,1,0\n1.500000000,0,0\n",
        "time_s,signal,value\n#####\n# in, out\n#1,entrée,1\n1.25,entrée,1\n1.5,entrée,0\n",
        "time_s\tsignal\tvalue\n0,000\tentrée\t0\n1,250\tentrée\t1\n1,500\tentrée\t0\n",
        "; exported\nTime (ms);Entrée\n0;0\n1250;1\n1500;0\n",
    ];
    assert_alike(&["replay", "RIG"], RECORDING, others.map(|text| text.into()).into());
}

#[test]
fn a_row_that_a_spreadsheet_has_spoilt_is_no_remark() {
    for error in ["#VALUE!", "#DIV/0!", "#N/A", "#¡REF!", "####"] {
        with(&["replay", "RIG"], RECORDING.replace("1.25", error))
            .fails(2, &["file:3:", &format!("`{error}` is no time")]);
    }
}

#[test]
fn inputs_that_a_recording_lacks_are_named() {
    with(&["replay", "RIG"], RECORDING).fails(0, &["so never active: exit, key\n"]);
}

#[test]
fn what_is_ambiguous_is_refused_with_its_cause() {
    for (old, new, cause) in [
        ("1500m", "1,500 m", "ambiguous"),
        ("  exit: {line", "\texit: {line", "no tabs"),
        ("1499m", "1,4 km", "decimal point"),
    ] {
        with(&["check"], RIG.replace(old, new)).fails(2, &[cause]);
    }
    with(&["trial"], TRIAL.replace("  ", "\t").replace("press: ", "press:\n\t\tinput: "))
        .fails(2, &["no tabs"]);
    with(&["replay", "RIG"], RECORDING.replace("1.25", "1,25"))
        .fails(2, &["file:3:", "decimal point"]);
    with(&["replay", "RIG"], RECORDING.replace("1.25", "\"1,250\""))
        .fails(2, &["file:3:", "ambiguous"]);
}

#[test]
fn files_past_the_limits_are_refused() {
    let laughs = (0..30).map(|n| format!("a{}: &a{} [*a{n}, *a{n}, *a{n}]\n", n + 1, n + 1));
    for (text, cause) in [
        ("#".repeat(5 << 20), "over 4 MiB"),
        (format!("a: {}", "[".repeat(1_000_000)), "over 128 deep"),
        (format!("a: {}", "[\"]\",".repeat(500_000)), "over 128 deep"),
        ("- ".repeat(100_000), "nest less deeply"),
        (format!("a0: &a0 x\n{}", laughs.collect::<String>()), "fewer aliases"),
        (RIG.replace("block.clear", &format!("{}key", "(".repeat(100_000))), "deep"),
        (RIG.replace("block.clear", &format!("{}key", "not ".repeat(100_000))), "deep"),
    ] {
        with(&["check"], text).fails(2, &[cause]);
    }
}

#[test]
fn an_accent_is_the_same_whether_it_is_composed_or_not() {
    let scratch = Scratch::new();
    let rig = "version: 1\nname: r\ninputs: {se\u{f1}al: {}}\noutputs: {o: {when: sen\u{303}al}}";
    let recording = scratch.write("day.csv", "time_s,signal,value\n0,sen\u{303}al,1\n");
    let out = run(&["replay", &scratch.write("r.yaml", rig), &recording]).good();
    assert!(out.contains("0,o,1"), "{out}");
    run(&["replay", &scratch.path("r.yaml"), &recording, "--map", "se\u{f1}al=sen\u{303}al"])
        .good();
    scratch.write("n\u{303}.yaml", rig);
    let trial = "version: 1\nname: t\nrig: n\u{303}.yaml\nsteps: [expect: not o]";
    run(&["trial", &scratch.write("t.yaml", trial)]).good();
}
