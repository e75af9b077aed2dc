//! Every independent mistake is reported, in the order of the file, and nothing else.

use crate::support::{Outcome, Scratch, assert_has, run};

const BENCH: &str = "version: 1\nname: bench\ninputs: {a: {}, b: {}}
sections: {s: {in: a, out: b}}\nlayout: {tracks: {main: {from: 0m, to: 1km}}}\n";

/// The key path of each error, or its message if it has none.
#[track_caller]
fn reported(outcome: &Outcome) -> Vec<&str> {
    assert_eq!(outcome.status, Some(2), "{outcome:?}");
    let errors = outcome.err.lines().filter_map(|line| line.strip_prefix("error: "));
    errors.map(|error| error.split(": ").next().unwrap()).collect()
}

/// `expected` has the key paths, with spaces between them.
#[track_caller]
fn assert_reported(outcome: &Outcome, expected: &str) {
    let expected: Vec<_> = expected.split_whitespace().collect();
    assert_eq!(reported(outcome), expected, "{}", outcome.err);
}

#[track_caller]
fn assert_rig(body: &str, expected: &str) {
    let scratch = Scratch::new();
    let rig = scratch.write("r.yaml", format!("version: 1\nname: r\n{body}"));
    assert_reported(&run(&["check", &rig]), expected);
}

#[track_caller]
fn assert_trial(rig: &str, body: &str, expected: &str) {
    let scratch = Scratch::new();
    scratch.write("r.yaml", rig);
    let trial = scratch.write("t.yaml", format!("version: 1\nname: t\nrig: r.yaml\n{body}"));
    assert_reported(&run(&["trial", &trial]), expected);
}

#[test]
fn seven_mistakes_are_seven_errors() {
    assert_reported(
        &run(&["check", "tests/faults/files/seven-mistakes.yaml"]),
        "inputs.wx.debounce inputs.wy.debonce inputs.key.line inputs.key.active
         heads.west.pedals[1] sections.block.out[0] outputs.line_clear.when",
    );
}

#[test]
fn one_block_may_have_many_mistakes() {
    assert_rig(
        "inputs: {a: {}, b: {}}\ncrossings:\n  x:\n    max_speed: 80\n    min_speed: 10km/h
    barrier: nix and nox\n    approaches:
      up: {first: a, second: a, exit: c, measure: 0m, distance: 1km, rings: 10}",
        "crossings.x crossings.x.max_speed crossings.x.barrier crossings.x.barrier
         crossings.x.approaches.up.second crossings.x.approaches.up.exit
         crossings.x.approaches.up.measure crossings.x.approaches.up.rings",
    );
    assert_rig(
        "inputs: {a: {}}\nheads: {h: {pedals: [a, a], reversal_time: 1}}
points: {p: {normal: a, reverse: a, lock: x}}",
        "heads.h.pedals heads.h.reversal_time points.p points.p.reverse points.p.lock",
    );
}

#[test]
fn a_misspelt_key_is_not_missing_too_and_its_content_is_checked() {
    assert_rig("relays: {r: {whn: true}, q: {condition: r}}", "relays.r.whn relays.q.condition");
    assert_rig("inputs: {a: {}, b: {}}\nsections: {s: {in: a, outt: b}}", "sections.s.outt");
    assert_rig("inptus: {a: {bias: up}}\nrelays: {r: {when: a}}", "inptus inptus.a.bias");
}

#[test]
fn a_name_whose_declaration_is_wrong_may_be_used() {
    let user = "outputs: {o: {when: a and z}}";
    for (declaration, expected) in [
        ("inputs: [a]", "inputs"),
        ("inputs: {a: 17}", "inputs.a"),
        ("contacts: {a: {}}", "contacts"),
        ("inputs: {b: {}}\ninputs: {a: {}}", "inputs"),
        ("inputs: {a: {}}\nrelays: {a: {when: not a}}", "relays.a"),
        ("relays: {a: {when: not a, pick: 1}}", "relays.a.pick"),
    ] {
        assert_rig(&format!("{declaration}\n{user}"), &format!("{expected} outputs.o.when"));
    }
    assert_rig("inputs: {1st: {}}\nrelays: {r: {when: not 1st}}", "inputs.1st");
}

#[test]
fn a_mistake_in_an_anchor_or_at_a_decimal_comma_is_one() {
    assert_rig("inputs: {a: &p {debounce: 2}, b: *p, c: {<<: *p}}", "inputs.a.debounce");
    assert_rig("inputs: {a: {debounce: 2,5ms}}", "inputs.a.5ms");
}

#[test]
fn each_loop_is_reported_beside_other_mistakes() {
    assert_rig(
        "relays: {p: {when: not p}, q: {when: not q}, r: {when: x}}\nlayout: {trucks: {}}",
        "relays.p relays.q relays.r.when layout.trucks",
    );
}

#[test]
fn the_layout_and_its_timetable_report_all_and_no_more() {
    assert_rig(
        "inputs: {a: {}, b: {}}\nlayout:
  tracks: {main: {from: 0m, to: 900}, side: {from: 0m, to: 9m}}
  pedals: {a: {at: 800m}, b: {at: 20m, track: side, bounce: 1}, c: {track: sdie, at: 2km}}
  trains: {own: {axles: [0m, 2, 9m]}}
  timetable:
    - {at: 1s, run: {train: own, speed: 9, entry_speed: 50km/h, stops: [{at: 1}, {at: 2}]}}
    - {at: 2, part: {train: own, behind_axle: 2}}
    - {at: 3s, pres: a}",
        "layout.tracks.main.to layout.pedals.b.at layout.pedals.b.bounce layout.pedals.c
         layout.pedals.c.track layout.trains.own.axles[1] layout.timetable[0].run.speed
         layout.timetable[0].run.stops[0].at layout.timetable[0].run.stops[1].at
         layout.timetable[1].at layout.timetable[2].pres",
    );
}

#[test]
fn a_trial_reports_its_head_and_all_its_steps() {
    assert_trial(
        BENCH,
        "sede: 1\nsteps:\n  - expect: {that: s.claer, within: 3}\n  - wait: 1s\n  - jump: a
  - command: {do: reset z, refused: maybe}\n  - compare: {input: a, follows: y, tolerance: 1s}",
        "sede steps[0].expect.that steps[0].expect.within steps[2].jump steps[3].command.do
         steps[3].command.refused steps[4].compare.follows",
    );
}

#[test]
fn a_mistake_is_reported_once_for_all_cases() {
    assert_trial(
        BENCH,
        "for_each: {i: [a, b], train: [hslm-a1, tgv, ice]}
steps:\n  - wait: 1\n  - expect: $i.up\n  - run: {train: $train, speed: 9km/h}",
        "steps[0].wait steps[1].expect steps[2].run.train steps[2].run.train",
    );
    let steps = "steps: [{press: $i}, {wait: 1}]";
    assert_trial(BENCH, &format!("for_each: {{i: []}}\n{steps}"), "for_each.i steps[1].wait");
}

#[test]
fn a_trial_is_checked_even_if_its_rig_has_mistakes() {
    let steps = "steps: [{expect: s.clear}, {wait: 1}, {press: c}]";
    let rig = BENCH.replace("out: b", "out: z, min_axles: x");
    assert_trial(&rig, steps, "sections.s.out sections.s.min_axles steps[1].wait steps[2].press");
    assert_trial("version: 9", steps, "version steps[1].wait");
}

#[test]
fn a_folder_of_trials_reports_each_file_and_their_rig_once() {
    let scratch = Scratch::new();
    scratch.write("rig.yaml", BENCH.replace("out: b", "out: z"));
    for (name, step) in [("a", "wait: 1"), ("b", "wait: 1s"), ("c", "press: z")] {
        let trial = format!("version: 1\nname: t\nrig: rig.yaml\nsteps: [{step}]");
        scratch.write(&format!("{name}.yaml"), trial);
    }
    let outcome = run(&["trial", &scratch.path("")]);
    assert_reported(&outcome, "sections.s.out steps[0].wait steps[0].press");
}

#[test]
fn of_thousands_of_mistakes_the_first_fifty_are_shown() {
    let relays: String = (0..3000).rev().map(|n| format!("  r{n}: {{when: x{n}}}\n")).collect();
    let scratch = Scratch::new();
    let rig = scratch.write("r.yaml", format!("version: 1\nname: r\nrelays:\n{relays}"));
    let outcome = run(&["check", &rig]);
    let first: Vec<_> = (2950..3000).rev().map(|n| format!("relays.r{n}.when")).collect();
    assert_eq!(reported(&outcome), first);
    assert_has(&outcome.err, &["has more mistakes than these 50"]);
}

#[test]
fn check_takes_several_files() {
    let scratch = Scratch::new();
    let good = scratch.write("good.yaml", BENCH);
    let bad = scratch.write("bad.yaml", BENCH.replace("out: b", "out: z"));
    let outcome = run(&["check", &bad, &good, "absent.yaml"]);
    outcome.fails(2, &["bad.yaml:4:", "good.yaml: bench: the rig is valid", "read absent.yaml"]);

    let lines = run(&["check", "--json", &good, "rigs/single-section.yaml"]).good();
    let file = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["file"].clone();
    assert_eq!(lines.lines().map(file).collect::<Vec<_>>(), [&good, "rigs/single-section.yaml"]);
}
