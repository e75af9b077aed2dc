use super::{Desk, paired};
use crate::logic::section::notes::PEDAL_DOWN;

impl Desk {
    fn train_through(&mut self, axles: usize) -> &mut Self {
        self.wheels(axles, "wx", "wy").expect("not s.clear").wheels(axles, "ex", "ey")
    }
}

fn at_caution(reset: &str) -> Desk {
    let mut desk = Desk::start(&paired(&format!("reset: {{key: key, {reset}}}")), &[], false);
    desk.play("key").expect("s.caution");
    desk
}

#[test]
fn clear_and_caution_fall_at_the_first_raw_edge() {
    Desk::empty(&paired("")).expect("s.clear").play("+wx").expect("s.occupied and not wx");
    at_caution("").play("+ey").expect("s.occupied and not s.caution");
}

#[test]
fn clear_returns_at_zero_with_every_head_at_rest() {
    let mut desk = Desk::empty(&paired(""));
    desk.wheels(2, "wx", "wy")
        .wheels(1, "ex", "ey")
        .play("+ex 9ms +ey 9ms -ex 9ms +wx 1ms -ey 9ms");
    desk.expect("s.axles == 0 and s.occupied").play("+wy 9ms -wx 9ms -wy 9ms");
    desk.wheels(1, "ex", "ey").expect("s.clear");
}

#[test]
fn the_guard_wants_min_axles() {
    let mut desk = Desk::empty(&paired("min_axles: 3"));
    desk.train_through(2).play("1h").expect("s.occupied").expect_reason("s.occupied", "min_axles");
    desk.train_through(3).expect("s.clear");
}

#[test]
fn clear_waits_for_its_delay() {
    let mut desk = Desk::empty(&paired("clear_delay: 2s"));
    desk.train_through(2).play("1900ms").expect("s.occupied").play("100ms").expect("s.clear");
}

#[test]
fn a_count_below_zero_disturbs_for_good() {
    let mut desk = Desk::empty("inputs: {a: {}, b: {}}\nsections: {s: {in: a, out: b}}");
    desk.play("b").expect("s.disturbed and s.axles == -1").play("a a a b b").expect("s.disturbed");
}

#[test]
fn a_pair_touched_from_inside_a_clear_section_disturbs() {
    for pedal in ["+wy 5ms", "+ex 5ms"] {
        Desk::empty(&paired("")).play(pedal).expect_reason("s.disturbed", "from inside");
    }
}

#[test]
fn the_count_never_wraps() {
    let mut desk = Desk::empty("inputs: {a: {}, b: {}}\nsections: {s: {in: a, out: b}}");
    desk.play(&"a ".repeat(65_537)).expect("s.axles == 65537").play(&"b ".repeat(65_537));
    assert_eq!(desk.changes("s.clear").iter().map(|change| change.1).collect::<Vec<_>>(), [0, 1]);
}

#[test]
fn the_rig_starts_disturbed_and_no_train_ends_that() {
    let mut desk = Desk::start(&paired(""), &[], false);
    desk.expect("s.disturbed").train_through(4).expect("s.disturbed");
}

#[test]
fn declaring_empty_gives_clear_but_not_with_a_pedal_down() {
    let mut desk = Desk::start(&paired(""), &["ey"], false);
    assert!(desk.order("declare-empty", "s").unwrap_err().is(PEDAL_DOWN));
    desk.expect("s.disturbed").play("-ey 9ms");
    assert_eq!(desk.order("declare-empty", "s"), Ok(()));
    desk.expect("s.clear");
}

#[test]
fn a_reset_gives_caution_and_only_the_sweeps_give_clear() {
    at_caution("").play("1h").expect("s.caution").train_through(2).expect("s.clear");
    at_caution("sweeps: 2").train_through(2).expect("s.caution").train_through(2).expect("s.clear");
}

#[test]
fn a_train_that_backs_out_has_swept_nothing() {
    at_caution("")
        .wheels(4, "wx", "wy")
        .expect("s.occupied")
        .wheels(4, "wy", "wx")
        .expect("s.caution");
}

#[test]
fn the_key_acts_once_a_press_and_not_with_a_pedal_down_or_when_clear() {
    let mut desk = Desk::empty(&paired("reset: {key: key}"));
    desk.play("key").expect("s.clear").wheels(3, "wx", "wy");
    desk.play("+wx 9ms +key 9ms +wy 9ms -wx 9ms -wy 1s").expect("s.axles == 4");
    desk.play("-key 9ms +key 9ms").expect("s.caution and s.axles == 0");
    desk.wheels(1, "wx", "wy").expect("s.axles == 1");
}

#[test]
fn a_key_that_is_down_at_the_start_resets_nothing() {
    Desk::start(&paired("reset: {key: key}"), &["key"], false).play("1s").expect("s.disturbed");
}

#[test]
fn the_automatic_reset_follows_an_axle_out_and_a_quiet_time() {
    let mut desk = Desk::empty(&paired("reset: {after: 20s}"));
    desk.wheels(4, "wx", "wy").play("1h").expect("s.occupied");
    desk.wheels(1, "ex", "ey").wheels(1, "wx", "wy").play("1h").expect("s.occupied");
    desk.wheels(1, "ex", "ey").play("19s +ex 1s +ey 1s -ey 1s -ex 19s").expect("s.occupied");
    desk.play("2s").expect("s.caution and s.axles == 0").play("1h").expect("s.caution");
}

#[test]
fn the_automatic_reset_leaves_a_clear_section_alone() {
    Desk::empty(&paired("reset: {after: 20s}")).train_through(2).play("1h").expect("s.clear");
}

#[test]
fn neighbours_share_a_head() {
    let mut desk = Desk::empty(
        "inputs: {a: {}, x: {}, y: {}, b: {}}
heads: {middle: {pedals: [x, y]}}
sections: {s: {in: a, out: middle}, t: {in: middle, out: b}}",
    );
    desk.play("a a")
        .expect("s.occupied and t.clear")
        .wheels(2, "x", "y")
        .expect("s.clear and t.axles == 2");
    desk.wheels(2, "y", "x").expect("t.clear and s.axles == 2");
}

const TURNS_BACK: &str = "+wx 1s +wy 1s -wy 1s -wx 1s";

#[test]
fn a_wheel_that_turns_back_while_its_train_leaves_by_another_head_is_in_doubt() {
    let mut desk = Desk::empty(&paired(""));
    desk.wheels(3, "wx", "wy").play(TURNS_BACK).wheels(3, "ex", "ey").play("1h");
    desk.expect("s.occupied");
    let mut desk = Desk::empty(&paired(""));
    desk.wheels(3, "wx", "wy").play(TURNS_BACK).wheels(3, "wy", "wx").expect("s.clear");
}

#[test]
fn a_reversal_in_uncertain_order_is_not_trusted() {
    let mut desk = Desk::empty(&paired(""));
    desk.wheels(2, "wx", "wy").play("+wy 1ms -wy 1ms +wx 1ms +wy 1s -wx 1s -wy 1s");
    desk.expect_reason("s.disturbed", "noise hid the order");
}

#[test]
fn spikes_cannot_turn_a_fast_pass_round() {
    let mut desk = Desk::empty(&paired(""));
    desk.wheels(2, "wx", "wy")
        .play("+wy 100us -wy 1ms +wx 3ms +wy 6ms -wy 100us +wy 1ms -wx 3ms -wy 1s");
    desk.expect_reason("s.disturbed", "noise hid the order");
}

#[test]
fn a_dead_end_is_swept_by_going_in_and_out_only_where_the_rig_says_so() {
    for (option, after) in [("true", "s.clear"), ("false", "s.caution")] {
        let rig = paired(&format!("reset: {{key: key, in_and_out: {option}}}"))
            .replace("out: east, ", "");
        let mut desk = Desk::start(&rig, &[], false);
        desk.play("key").wheels(1, "wx", "wy").wheels(1, "wy", "wx").expect("s.caution");
        desk.wheels(4, "wx", "wy").wheels(4, "wy", "wx").expect(after);
    }
}

#[test]
fn a_slow_wheel_does_not_vouch_for_a_fast_one() {
    let mut desk = Desk::empty(&paired(""));
    desk.wheels(2, "wx", "wy").play("1min +wy 200ms +wx 200ms -wy 200ms -wx 1s");
    desk.play("+wy 100us -wy 1ms +wx 3ms +wy 6ms -wy 100us +wy 1ms -wx 3ms -wy 4s");
    desk.expect("s.axles == 0 and s.occupied");
}

#[test]
fn a_first_wheel_that_spikes_may_have_turned_round_clears_nothing() {
    let mut desk = Desk::empty(&paired(""));
    desk.wheels(2, "wx", "wy").wheels(1, "ex", "ey").play("1min");
    desk.play("+wy 100us -wy 1ms +wx 3ms +wy 6ms -wy 100us +wy 1ms -wx 3ms -wy 4s");
    desk.expect("s.axles == 0 and s.occupied").wheels(1, "wx", "wy").expect("s.disturbed");
}
