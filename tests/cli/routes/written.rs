use super::plans::*;
use super::{command, edited, warnings};
use crate::support::assert_has;

const INTO_THE_LOOP: &str = "routes:
  r: {from: home, to: s2, sections: [tw, t2], points: {p1: reverse}, approach: [aw]}";

#[track_caller]
fn assert_warned(rig: &str, said: &[&str]) {
    let warnings = warnings(rig);
    assert_eq!(warnings.len(), 1, "{warnings:#?}");
    assert_has(&warnings[0], said);
}

fn passing_loop_with(old: &str, new: &str) -> String {
    edited(&(passing_loop() + INTO_THE_LOOP), old, new)
}

#[test]
fn a_rig_may_hold_only_some_of_the_routes() {
    assert_eq!(warnings(&(passing_loop() + INTO_THE_LOOP)), [""; 0]);
    assert_eq!(warnings(&passing_loop_with(", approach: [aw]", "")), [""; 0]);
}

#[test]
fn wrong_sections_are_warned_of() {
    for (sections, said) in [
        ("[t2]", "a section is missing: a train on this route enters `tw`"),
        ("[tw]", "a section is missing: a train on this route enters `t2`"),
        ("[tw, t2, te]", "does not enter `te`"),
        ("[aw, tw, t2]", "does not enter `aw` after its signal"),
        ("[t2, tw]", "not in the order"),
    ] {
        let rig = passing_loop_with("[tw, t2]", sections);
        assert_warned(&rig, &["routes.r: ", said, "write `sections: [tw, t2]`"]);
    }
    let rig = passing_loop_with("[tw, t2]", "[t2]");
    let line = format!("rig.yaml:{}:3", rig.lines().count());
    command("check", &rig, &[]).fails(0, &[&line, "r: {from: home"]);
}

#[test]
fn wrong_points_are_warned_of() {
    for (points, said) in [
        ("{}", "points `p1` are missing"),
        ("{p1: normal}", "points `p1` are wrong: the path needs them reverse"),
        ("{p1: reverse, p2: normal}", "does not pass points `p2`"),
    ] {
        let rig = passing_loop_with("{p1: reverse}", points);
        assert_warned(&rig, &[said, "write `points: {p1: reverse}`"]);
    }
    for (points, said) in [("{}", "`p2` are missing"), ("{p2: normal}", "`p2` are wrong")] {
        let route = format!("{{from: s2, to: main.east, sections: [te, ae], points: {points}}}");
        assert_warned(&format!("{}routes: {{r: {route}}}", passing_loop()), &[said]);
    }
}

#[test]
fn points_in_another_section_are_warned_of() {
    let said = ["points.p1: ", "lie in section `tw`, not in `t1`", "write `section: tw`"];
    assert_warned(&passing_loop_with("section: tw", "section: t1"), &said);
}

#[test]
fn a_wrong_end_is_warned_of() {
    for to in ["to: s1", "to: main.east", "to: side.east"] {
        assert_warned(&passing_loop_with("to: s2", to), &["ends at `s2`", "write `to: s2`"]);
    }
    let backwards = passing_loop() + "routes: {r: {from: s1, to: home, sections: [tw, aw]}}";
    assert_warned(&backwards, &["the layout has no route from `s1` to `home`"]);
    let round = oval(&["s: at: 190m"]) + "routes: {r: {from: s, to: s, sections: [b, c, a]}}";
    assert_warned(&round, &["has no path to `s`", "runs back"]);
    let unlaid = passing_loop_with("    home: {at: 690m, proceed: home_go}\n", "");
    assert_warned(&unlaid, &["signal `home` is not in the layout"]);
}

#[test]
fn a_short_approach_is_warned_of() {
    let said = ["lacks `aw`, where its signal stands", "write `approach: [aw]`"];
    assert_warned(&passing_loop_with("approach: [aw]", "approach: [far]"), &said);
    // The braking distance is 400 m.
    let fast = passing_loop_with("layout:", "layout:\n  speed: 20m/s\n  deceleration: 0.5m/s2");
    assert_warned(&fast, &["lacks `far`, within braking distance", "[aw, far]"]);
}

#[test]
fn an_overlap_must_follow_the_end_of_its_route() {
    let with = |overlap| passing_loop_with("[aw]}", &format!("[aw], overlap: {overlap}}}"));
    for sound in ["{sections: [te]}", "{sections: [te, ae], points: {p2: reverse}}"] {
        assert_eq!(warnings(&with(sound)), [""; 0]);
    }
    for (overlap, said) in [
        ("{sections: [ae]}", "does not enter `ae` next"),
        ("{sections: [te], points: {p2: normal}}", "{sections: [te], points: {p2: reverse}}"),
        ("{sections: [te, ae]}", "{sections: [te, ae], points: {p2: reverse}}"),
    ] {
        assert_warned(&with(overlap), &["the overlap does not follow", said]);
    }
}

#[test]
fn flank_points_that_lead_to_the_route_are_warned_of() {
    let route =
        "{from: sa, to: a.east, sections: [a2, a3], points: {pa: normal}, flank: {pb: reverse}}";
    assert_warned(&format!("{}routes: {{r: {route}}}", crossover()), &["write `pb: normal`"]);
}

const ACROSS: &str = "routes:
  ra: {from: sa, to: a.east, sections: [a2, a3]}
  rb: {from: sb, to: b.east, sections: [b2, b3]}";

#[test]
fn an_unguarded_diamond_is_warned_of() {
    let said = ["routes.ra: diamond `x` is unguarded", "add `rb` to `excludes`"];
    assert_warned(&(diamond(450) + ACROSS), &said);
    let excluded = edited(ACROSS, "b3]", "b3], excludes: ra");
    assert_eq!(warnings(&(diamond(450) + &excluded)), [""; 0]);
    assert_warned(&(diamond(700) + &excluded), &["routes.rb: ", "the last section of route `ra`"]);
    assert_warned(&(diamond(280) + &excluded), &["routes.rb: ", "waits at signal `sa`"]);
}

#[test]
fn a_section_that_is_shared_before_a_diamond_does_not_guard_it() {
    let rig = edited(&diamond(450), "tc_a1: [{to: 300m}", "tc_a1: [{to: 295m}");
    let rig = edited(
        &rig,
        "tc_b1: [{track: b, to: 300m}]",
        "tc_b1: [{track: b, to: 295m}]
    tc_both: [{from: 295m, to: 300m}, {track: b, from: 295m, to: 300m}]",
    );
    let rig = edited(&rig, "sections:\n", "  tc_both: {}\nsections:\n  both: {circuit: tc_both}\n");
    assert_warned(&(rig + &ACROSS.replace('[', "[both, ")), &["diamond `x` is unguarded"]);
}

#[test]
fn the_other_warnings_know_track_circuits() {
    let lamp = passing_loop_with("outputs:\n", "outputs:\n  free: {when: not t1.occupied}\n");
    assert_warned(&lamp, &["takes `t1` for empty while it is disturbed"]);
    // 80 km/h covers 133 m in the throw of 6 s, and `te` begins 50 m before the toe of `p2`.
    let lever = passing_loop_with("section: te", "section: te, request_reverse: lever");
    let lever = edited(&lever, "inputs:\n", "inputs:\n  lever: {active: low}\n");
    assert_warned(&lever, &["points.p2: ", "when it is 50 m away"]);
    assert_eq!(
        warnings(&edited(&lever, "section: te", "section: te, lock: not ae.clear")),
        [""; 0]
    );
}
