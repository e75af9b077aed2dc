use super::*;
use crate::rig::tests::{assert_refused, warnings};

#[test]
fn a_route_that_names_what_is_not_there_is_refused_with_the_name() {
    for (old, new, said) in [
        ("from: yard", "from: yerd", "`yerd`"),
        ("from: yard", "from: y1", "`y1`"),
        ("to: start_me", "to: start_ne", "`start_ne`"),
        ("siding.east", "siding.north", "neither a signal nor the end"),
        ("[y1, y2, y3, y4]", "[y1, y9]", "`y9`"),
        ("[y1, y2, y3, y4]", "[]", "no section"),
        ("[y1, y2, y3, y4]", "[y1, y1]", "follows itself"),
        ("{p3: normal}", "{p9: normal}", "`p9`"),
        ("{p3: normal}", "{p3: left}", "normal"),
        ("approach: [y0]", "approach: [p1]", "`p1`"),
        ("long: {", "long: {overlap: {sections: [y9]}, ", "`y9`"),
        ("long: {", "long: {flank: {p3: reverse}, ", "both positions"),
        ("long: {", "long: {excludes: [short], ", "`short`"),
        ("long: {", "long: {excludes: [long], ", "exclude itself"),
        ("section: y1", "request_reverse: lever", "need a `section`"),
        ("section: y1", "section: y9", "`y9`"),
        ("home_e: {}", "home_e: {automatic: true}", "exactly one route, and this has 2"),
        ("yard: {}", "yard: {}\n  spare: {automatic: true}", "this has 0"),
        ("yard: {}", "yard: {approach_time: 0s}", "approach_time"),
    ] {
        assert_refused(&body(Circuits, &[(old, new)]), &[said]);
    }
}

#[test]
fn a_route_of_one_section_with_no_approach_is_warned_of() {
    let is_warned = |edits| warnings(&body(Circuits, edits)).concat().contains("no `approach`");
    let edits = [("[y1, y2, y3, y4]", "[y1]"), (", approach: [y0]", "")];
    assert!(is_warned(&edits));
    assert!(!is_warned(&edits[..1]) && !is_warned(&edits[1..]));
}
