//! Mistakes in the table of a passing loop, in its layout, and in the route logic itself.

use super::*;
use crate::logic::Specs;
use crate::logic::occupancy::Occupancy;
use crate::logic::points::Lie;
use crate::logic::route::Row;
use crate::rig::tests::shipped_text;
use crate::table::{self, Protection};
use crate::units::Span;

const LOOP: &str = include_str!("../../../tests/faults/proofs/loop.yaml");

fn parse(text: &str) -> Rig {
    Rig::parse(&Source::new("loop", text)).unwrap()
}

#[track_caller]
fn edited(edits: &[(&str, &str)]) -> Rig {
    parse(&edits.iter().fold(LOOP.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "no `{old}`");
        text.replace(old, new)
    }))
}

/// `proved`, or the last words of a story whose trial has been seen to fail, or why it is not proved.
fn verdict(rig: Rig, promise: Promise) -> String {
    let rig = Arc::new(rig);
    let verifier = Verifier::new(Arc::clone(&rig), SOUND);
    match with_limits(0, |budget| verifier.verify(promise, budget)).verdict {
        Verdict::Proved => "proved".into(),
        Verdict::NotProved(why, story) => {
            format!("not proved: {why} {:?}", story.map(|it| (it.events, it.breach.words)))
        }
        Verdict::Broken(witness) => {
            let trial = Trial::parse(Source::new("t", &witness.trial("rig")), Arc::clone(&rig));
            let outcome =
                run_virtually(&rig, trial.unwrap().case(0).unwrap(), false, &mut |_, _| {});
            assert!(!outcome.has_passed() && witness.events.len() < 16);
            format!("violated: {}", witness.breach.words)
        }
    }
}

#[track_caller]
fn assert_verdict(rig: Rig, promise: Promise, expected: &[&str]) {
    let verdict = verdict(rig, promise);
    assert!(
        expected.iter().all(|words| verdict.contains(words)) && verdict.starts_with(expected[0]),
        "{verdict}"
    );
}

fn with_rows(rows: &[Row]) -> Rig {
    let line = |row: &Row| {
        let points: Vec<_> =
            row.points.iter().map(|(name, lie)| format!("{name}: {}", lie.word())).collect();
        let (sections, points, approach) =
            (row.sections.join(", "), points.join(", "), row.approach.join(", "));
        format!(
            "  {}: {{from: {}, to: {}, sections: [{sections}], points: {{{points}}}, approach: [{approach}]}}\n",
            row.name, row.from, row.to
        )
    };
    let (before, after) = (LOOP.find("routes:\n").unwrap(), LOOP.find("outputs:\n").unwrap());
    let rows: String = rows.iter().map(line).collect();
    parse(&format!("{}routes:\n{rows}{}", &LOOP[..before], &LOOP[after..]))
}

#[test]
fn the_loop_is_proved_with_its_own_table_and_with_the_derived_one() {
    let derived = table::derive(&parse(LOOP), Protection::default()).unwrap().rows;
    for promise in [Promise::Trains, Promise::Routes] {
        assert_verdict(parse(LOOP), promise, &["proved"]);
        assert_verdict(with_rows(&derived), promise, &["proved"]);
    }
}

#[test]
fn each_single_mistake_in_the_table_is_found_with_a_failing_trial() {
    let rows: Vec<_> = parse(LOOP).routes.iter().map(|route| route.row.clone()).collect();
    type Mistake = Box<dyn Fn(&mut Row)>;
    let mut mistakes: Vec<Mistake> = vec![
        Box::new(|row| _ = row.sections.remove(0)),
        Box::new(|row| _ = row.sections.remove(1)),
        Box::new(|row| row.points.clear()),
        Box::new(|row| {
            row.points[0].1 =
                if row.points[0].1 == Lie::Normal { Lie::Reverse } else { Lie::Normal }
        }),
    ];
    for wrong in ["aw", "tw", "t1", "t2", "te", "ae"] {
        mistakes.push(Box::new(move |row| row.approach = vec![wrong.into()]));
    }
    let mut harmless = Vec::new();
    for (place, mistake) in (0..rows.len()).flat_map(|it| mistakes.iter().map(move |one| (it, one)))
    {
        let mut wrong = rows.clone();
        mistake(&mut wrong[place]);
        let (row, verdict) =
            (&wrong[place], (wrong != rows).then(|| verdict(with_rows(&wrong), Promise::Trains)));
        match verdict.as_deref() {
            Some("proved") => {
                harmless.push(row.approach.len() == 1 && row.sections.contains(&row.approach[0]))
            }
            Some(verdict) => assert!(verdict.starts_with("violated"), "{row:?}: {verdict}"),
            None => {}
        }
    }
    // A route holds its own sections, so with one of them as its approach, every cancel takes its time.
    assert_eq!(harmless, [true; 16]);
}

#[test]
fn each_bug_that_is_planted_in_the_route_logic_is_found() {
    fn forget_the_delay(section: &mut Occupancy) {
        section.vacant = section.clear;
    }
    type Bug = fn(&mut Specs);
    let bugs: [(&str, Bug); 10] = [
        ("routes ignore what others hold", |all| {
            all.routes.iter_mut().for_each(|it| it.wires.obstacles.clear())
        }),
        ("keys of one instant are both granted", |all| {
            all.routes.iter_mut().for_each(|it| it.wires.rivals_ask.clear())
        }),
        ("a signal ignores its points", |all| {
            all.routes.iter_mut().for_each(|it| it.wires.points.clear())
        }),
        ("a cancel does not wait", |all| {
            all.routes.iter_mut().for_each(|it| it.approach_time = Span::ZERO)
        }),
        ("a start does not wait", |all| all.start_locks[0].lasts = Span::ZERO),
        ("a start holds nothing", |all| {
            let starting = all.start_locks[0].signal;
            all.holds.iter_mut().for_each(|hold| hold.claims.retain(|&claim| claim != starting))
        }),
        ("a signal trusts a moment's clear", |all| {
            all.routes.iter_mut().flat_map(|it| &mut it.wires.sections).for_each(forget_the_delay)
        }),
        ("a cancel trusts a moment's clear", |all| {
            all.routes
                .iter_mut()
                .flat_map(|it| &mut it.wires.approach)
                .for_each(|it| forget_the_delay(&mut it.0))
        }),
        ("a cancel ignores a route that leads to its signal", |all| {
            all.routes
                .iter_mut()
                .flat_map(|it| &mut it.wires.approach)
                .for_each(|it| it.1 = it.0.caution)
        }),
        ("a lever ignores routes", |all| {
            all.points.iter_mut().for_each(|it| it.wires.held = [None; 2])
        }),
    ];
    let keys = [
        ("inputs:\n", "inputs:\n  west: {}\n  east: {}\n  lever: {}\n"),
        ("west_main: {", "west_main: {request: west, "),
        ("east_main: {", "east_main: {request: east, "),
        ("section: tw}", "section: tw, request_reverse: lever}"),
    ];
    assert_verdict(edited(&keys), Promise::Trains, &["proved"]);
    for (name, bug) in bugs {
        let mut rig = edited(&keys);
        bug(rig.scheme.specs_mut());
        let verdict = verdict(rig, Promise::Trains);
        assert!(verdict.starts_with("violated"), "{name}: {verdict}");
    }
}

#[test]
fn a_mistake_in_the_wiring_is_found() {
    let lever = [
        ("inputs:\n", "inputs:\n  lever: {}\n"),
        ("when: p1.drive_reverse", "when: p1.drive_reverse or lever and not home_w.proceed"),
    ];
    assert_verdict(edited(&lever), Promise::Trains, &["violated", "the points p1 move"]);
    let swapped = [("home_w_go: {when: home_w.proceed}", "home_w_go: {when: start_mw.proceed}")];
    assert_verdict(edited(&swapped), Promise::Trains, &["violated", "home_w shows proceed"]);
    let stuck = [(
        "home_w_go: {when: home_w.proceed}",
        "home_w_go: {when: west_main.holding and p1.normal}",
    )];
    assert_verdict(edited(&stuck), Promise::Trains, &["violated", "home_w shows proceed"]);
}

#[test]
fn a_station_that_does_nothing_is_not_called_safe() {
    let dead = [("signals: {home_w: {}", "signals: {home_w: {when: false}")];
    assert_verdict(edited(&dead), Promise::Trains, &["proved"]);
    assert_verdict(edited(&dead), Promise::Routes, &["violated", "nothing can clear it"]);
    let too_long = [("sections: [tw, t1]", "sections: [tw, t1, te]")];
    assert_verdict(edited(&too_long), Promise::Routes, &["violated", "west_main is still held"]);
    let by_a_key = [
        ("inputs:\n", "inputs:\n  slot: {}\n"),
        ("signals: {home_w: {}", "signals: {home_w: {when: slot}"),
    ];
    assert_verdict(edited(&by_a_key), Promise::Routes, &["proved"]);
}

#[test]
fn a_layout_that_no_table_can_protect_is_not_proved() {
    let cases = [
        (
            "    home_e: {at: 1310m, heading: west, proceed: home_e_go}\n",
            "",
            "main.east reaches the points `p2`",
        ),
        (
            "from: 800m, to: 1200m}]\n    tc_t2",
            "from: 800m, to: 1100m}]\n    tc_t2",
            "can stand there unseen",
        ),
        (
            "[{track: main, from: 700m, to: 800m}, {track: loop, to: 800m}]",
            "[{track: main, from: 700m, to: 740m}]",
            "`p1` lie in no section",
        ),
        (
            "tc_aw: [{track: main, to: 700m}]",
            "tc_aw: [{track: main, to: 900m}]",
            "covers all of another",
        ),
    ];
    for (old, new, why) in cases {
        assert_verdict(edited(&[(old, new)]), Promise::Trains, &["not proved", why]);
    }
    assert_verdict(
        parse(&LOOP[..LOOP.find("layout:").unwrap()]),
        Promise::Trains,
        &["not proved", "add `layout`"],
    );
}

/// Two lines that cross. Each has an approach, a section on the diamond, and one beyond it.
#[test]
fn a_diamond_needs_a_shared_section_or_an_exclusion() {
    let crossing = |excludes: &str| {
        parse(&format!(
            "version: 1\nname: x
inputs: {{ia: {{}}, ib: {{}}, ic: {{}}, id: {{}}, ie: {{}}, if: {{}}}}
sections: {{a: {{circuit: ia}}, b: {{circuit: ib}}, c: {{circuit: ic}}, d: {{circuit: id}}, e: {{circuit: ie}}, f: {{circuit: if}}}}
signals: {{s: {{}}, t: {{}}}}
routes:
  up: {{from: s, to: one.east, sections: [b, c], approach: [a]{excludes}}}
  across: {{from: t, to: two.east, sections: [e, f], approach: [d]}}
outputs: {{s_go: {{when: s.proceed}}, t_go: {{when: t.proceed}}}}
layout:
  tracks: {{one: {{from: 0m, to: 300m}}, two: {{from: 0m, to: 300m}}}}
  diamonds: {{x: [{{track: one, at: 150m}}, {{track: two, at: 150m}}]}}
  track_circuits:
    ia: [{{track: one, to: 100m}}]\n    ib: [{{track: one, from: 100m, to: 200m}}]\n    ic: [{{track: one, from: 200m}}]
    id: [{{track: two, to: 100m}}]\n    ie: [{{track: two, from: 100m, to: 200m}}]\n    if: [{{track: two, from: 200m}}]
  signals: {{s: {{track: one, at: 90m, proceed: s_go}}, t: {{track: two, at: 90m, proceed: t_go}}}}"
        ))
    };
    assert_verdict(crossing(""), Promise::Trains, &["violated", "shows proceed"]);
    assert_verdict(crossing(", excludes: [across]"), Promise::Trains, &["proved"]);
}

/// On each of these, a simulated train comes to harm with a table that `treadle routes` derived.
#[test]
fn a_layout_whose_sections_do_not_tell_enough_is_not_proved() {
    let cases = [
        (
            include_str!("../../../tests/faults/proofs/short-counted-section.yaml"),
            "between two axles",
        ),
        (
            include_str!("../../../tests/faults/proofs/no-head-at-an-end.yaml"),
            "is not counted into",
        ),
        (
            include_str!("../../../tests/faults/proofs/bare-track-beyond-a-signal.yaml"),
            "stand there unseen",
        ),
        (
            include_str!("../../../tests/faults/proofs/points-between-signals.yaml"),
            "a train that reverses",
        ),
        (include_str!("../../../tests/faults/proofs/figure-of-eight.yaml"), "its own rear"),
        (
            include_str!("../../../tests/faults/proofs/bare-track-before-a-signal.yaml"),
            "stand there unseen",
        ),
        (
            include_str!("../../../tests/faults/proofs/bare-track-around-a-signal.yaml"),
            "stand there unseen",
        ),
    ];
    for (text, why) in cases {
        assert_verdict(parse(text), Promise::Trains, &["not proved", why]);
    }
}

#[test]
fn track_beyond_the_last_section_is_named_among_the_assumptions() {
    let says = |rig: Rig| {
        Verifier::new(Arc::new(rig), SOUND).assumptions().concat().contains("outside the station")
    };
    assert!(says(edited(&[("from: 1300m}]", "from: 1300m, to: 1500m}]")])) && !says(parse(LOOP)));
}

#[test]
fn the_lemmas_alone_prove_a_right_table() {
    let protected =
        [("west_main: {", "west_main: {overlap: {sections: [te], points: {p2: normal}}, ")];
    let shipped = ["loop", "junction", "oval"].map(|name| parse(&shipped_text(name, &[])));
    for rig in shipped.into_iter().chain([edited(&protected)]) {
        let verifier = Verifier::new(Arc::new(rig), SOUND);
        let finding = with_limits(0, |budget| verifier.verify(Promise::Trains, budget));
        assert!(matches!(finding.verdict, Verdict::Proved), "{}", verifier.rig.name);
        assert_eq!(finding.solved.unwrap().clauses, 0, "{}", verifier.rig.name);
    }
}

#[test]
fn a_route_whose_signal_waits_for_a_crossing_can_be_used() {
    assert_verdict(parse(&shipped_text("junction", &[])), Promise::Routes, &["proved"]);
}
