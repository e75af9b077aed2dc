use super::{Site, shipped};
use crate::rig::tests::assert_refused;

fn tied(board: &str) -> Site {
    let section = format!("commutator: true\n    reset: {{key: key}}\nboard: {{{board}}}");
    let mut site =
        Site::new(&shipped("single-section", &[("reset: {key: key, sweeps: 1}", &section)]), 0);
    site.expect("block.occupied and not board.online")
        .wait(2.0)
        .expect("block.clear and board.online");
    site
}

/// 96 axles, gone in 22 s.
const TRAIN: &str = "run: {train: en1991-d5, speed: 80km/h}";

#[test]
fn a_train_faster_than_the_motors_only_delays_clear() {
    tied("").act(TRAIN).wait(22.0).expect("block.clear");
    // 384 steps at 10 a second.
    let mut site = tied("step_rate: 10");
    site.act(TRAIN)
        .wait(40.0)
        .expect("block.occupied and block.axles == 0")
        .wait(6.0)
        .expect("block.clear");
}

#[test]
fn a_slipped_step_disturbs_and_a_reset_brings_the_gear_round() {
    for motor in ["in", "out"] {
        let mut site = tied("");
        site.act(&format!("fault: {{slipped: {motor}}}"))
            .act(TRAIN)
            .wait(22.0)
            .expect("block.disturbed");
        assert_eq!(site.rises("block.clear").len(), 1);
        site.act("press: key")
            .wait(6.0)
            .expect("block.caution")
            .act(TRAIN)
            .wait(22.0)
            .expect("block.clear");
    }
}

#[test]
fn the_six_hundredth_axle_disturbs() {
    let mut site = tied("");
    site.act("fault: {dead: ex}").act("fault: {dead: ey}");
    for _ in 0..6 {
        site.act(TRAIN).wait(22.0).expect("block.occupied");
    }
    site.act(TRAIN).wait(22.0).expect("block.disturbed");
    let at_600 = site
        .reports
        .iter()
        .find(|(_, report)| matches!(report, crate::engine::Report::Change { value: 600, .. }));
    assert_eq!(site.rises("block.disturbed"), [at_600.unwrap().0.0 as f64 / 1e9]);
}

#[test]
fn a_lost_board_disturbs_and_afterwards_the_section_needs_a_reset() {
    let mut site = tied("");
    site.act("fault: {lost: board}").wait(0.7).expect("block.disturbed and not board.online");
    site.act("press: key")
        .wait(1.0)
        .act("mend: {lost: board}")
        .wait(9.0)
        .expect("block.disturbed and board.online");
    site.act("press: key").wait(1.0).expect("block.caution");
}

#[test]
fn a_lost_board_or_tone_raises_the_alarm() {
    for lost in ["board", "tone"] {
        let mut site = Site::new(&shipped("integrity", &[]), 0);
        site.act("press: t2").wait(1.0).expect("brakes_off and board.tone == 1200");
        site.act(&format!("fault: {{lost: {lost}}}"))
            .wait(0.7)
            .expect("cab.alarm and board.tone == 0");
    }
}

#[test]
fn a_commutator_needs_a_board_to_itself() {
    let sections = "inputs: {a: {}}\nsections: {s: {in: a, commutator: true}";
    assert_refused(&format!("{sections}}}"), &["needs a board"]);
    assert_refused(
        &format!("{sections}, t: {{in: a, commutator: true}}}}\nboard: {{}}"),
        &["tied to `s`"],
    );
}
