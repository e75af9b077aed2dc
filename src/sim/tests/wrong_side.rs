use super::Site;
use crate::rig::tests::rig;
use crate::sim::HazardKind::{self, WeldedRelay, WrongSide};

/// The hazards once `one` has this fault, and the lever has been put back.
/// `one` and `two` follow the lever, and `up` drops only in the safe state.
fn hazards(fault: &str, layout: &str) -> Vec<HazardKind> {
    let rig = rig(&format!(
        "inputs: {{lever: {{}}, other: {{}}}}
outputs:
  one: {{when: lever, feedback: {{}}}}
  two: {{when: lever, feedback: {{}}}}
  up: {{when: true, feedback: {{}}}}
layout: {{tracks: {{main: {{from: 0m, to: 100m}}}}, {layout}}}"
    ));
    let mut site = Site::new(&rig, 0);
    site.act("set: {input: lever, to: true}").wait(1.0).act(&format!("fault: {{{fault}: one}}"));
    site.wait(0.5).act("set: {input: lever, to: false}").finish();
    assert!(site.run.engine.safe_state().is_some());
    site.hazards.iter().map(|hazard| hazard.kind).collect()
}

#[test]
fn a_weld_is_a_hazard_in_the_safe_state_unless_a_second_contact_cuts_the_feed() {
    for (layout, kind) in [
        ("signals: {s: {at: 50m, proceed: FEED}}", WrongSide),
        ("roads: {r: {at: 50m, needs: 1s, open: FEED}}", WrongSide),
        ("cables: {other: {run: FEED}}", WrongSide),
        ("loads: {lamp: FEED}", WrongSide),
        ("circuits: {other: {when: FEED}}", WeldedRelay),
    ] {
        let fed_by = |feed| hazards("welded", &layout.replace("FEED", feed));
        assert_eq!(fed_by("one"), [kind], "{layout}");
        assert_eq!(fed_by("one or two"), [kind], "{layout}");
        assert_eq!(fed_by("one and two"), [], "{layout}");
        assert_eq!(fed_by("one and up"), [], "{layout}");
    }
}

#[test]
fn an_output_that_the_layout_does_not_name_is_its_own_load() {
    assert_eq!(hazards("welded", "loads: {lamp: two}"), [WeldedRelay]);
    assert_eq!(hazards("dead", "loads: {lamp: two}"), []);
}

#[test]
fn a_signal_that_is_fed_through_a_feedback_contact_is_judged_too() {
    assert_eq!(hazards("welded", "signals: {s: {at: 50m, proceed: one.feedback}}"), [WeldedRelay]);
}

#[test]
fn a_dead_relay_is_on_the_wrong_side_where_down_is_permissive() {
    let rig = rig(
        "inputs: {lever: {}}\noutputs: {red: {when: lever}}\nlayout: {loads: {green: not red}}",
    );
    let mut site = Site::new(&rig, 0);
    site.act("fault: {dead: red}").wait(5.0).expect("true").act("set: {input: lever, to: true}");
    site.finish().expect_hazard(WrongSide, "the load green is permissive against its order");
}
