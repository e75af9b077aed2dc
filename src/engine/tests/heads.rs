use super::{Desk, paired};

const HEAVY: &str = "inputs: {x: {}, y: {}, h: {}, out: {}}
heads: {w: {pedals: [x, y], heavy: h}}
sections: {s: {in: w, out: out}}";

#[test]
fn one_pedal_counts_at_the_press() {
    let mut desk = Desk::empty("inputs: {a: {}}\nheads: {h: {pedals: [a]}}");
    desk.play("+a 5ms").expect("h.forward == 1").play("1s -a 1s").expect("h.forward == 1");
}

#[test]
fn a_pair_counts_at_rest_however_the_wheel_went_to_and_fro() {
    let mut desk = Desk::empty(&paired(""));
    desk.play("+wx 9ms +wy 9ms -wx 9ms +wx 9ms -wy 1h +wy 9ms -wx 9ms").expect("west.forward == 0");
    desk.play("-wy 9ms").expect("west.forward == 1 and s.axles == 1");
    desk.wheels(1, "wy", "wx").expect("west.backward == 1 and s.axles == 0");
}

#[test]
fn order_is_by_date_not_by_the_end_of_the_bounce() {
    let mut desk = Desk::empty(&paired(""));
    desk.play("+wx 1ms +wy 3ms -wx 4ms +wx 20ms -wx 1ms -wy 3ms +wx 4ms -wx 20ms");
    desk.expect("west.forward == 1 and s.occupied");
}

#[test]
fn a_head_that_starts_with_a_pedal_down_counts_nothing_until_it_has_rested() {
    let mut desk = Desk::start(&paired(""), &["wx"], true);
    desk.expect("s.disturbed").expect_reason("s.disturbed", "down at the start");
    desk.play("+wy 9ms -wx 9ms -wy 9ms").expect("west.forward == 0");
    desk.wheels(1, "wx", "wy").expect("west.forward == 1");
}

#[test]
fn a_quick_rock_disturbs() {
    for rock in ["+wx 99ms -wx", "+wx 20ms +wy 20ms -wy 20ms -wx"] {
        let mut desk = Desk::empty(&paired(""));
        desk.play(rock).play("9ms").expect("s.disturbed").expect_reason("s.disturbed", "too soon");
    }
}

#[test]
fn both_pedals_at_one_instant_disturb() {
    for script in ["+wx&+wy", "+wx 9ms -wx&+wy", "+wx 9ms +wy 9ms -wx&-wy"] {
        Desk::empty(&paired(""))
            .play(script)
            .play("9ms")
            .expect_reason("s.disturbed", "one instant");
    }
}

#[test]
fn a_true_reversal_costs_nothing() {
    let mut desk = Desk::empty(&paired(""));
    desk.wheels(2, "wx", "wy").play("+wx 50ms +wy 50ms -wy 50ms -wx 50ms").expect("s.axles == 2");
    desk.wheels(1, "wx", "wy").wheels(3, "ex", "ey").expect("s.clear");
}

#[test]
fn a_slow_rock_on_one_pedal_holds_the_section_and_then_owes_a_sweep() {
    let mut desk = Desk::empty(&paired(""));
    desk.wheels(2, "wx", "wy").play("+wx 200ms -wx 9ms").wheels(2, "ex", "ey").play("1h");
    desk.expect("s.occupied and s.axles == 0").expect_reason("s.occupied", "only one pedal");
    desk.wheels(2, "wx", "wy").wheels(2, "ex", "ey").expect("s.caution");
    desk.wheels(2, "wx", "wy").wheels(2, "ex", "ey").expect("s.clear");
}

#[test]
fn the_train_that_may_have_left_a_wheel_cannot_sweep_by_coming_back() {
    let mut desk = Desk::empty(&paired(""));
    desk.play("+wx 200ms -wx 9ms").wheels(4, "wx", "wy").wheels(4, "ex", "ey").expect("s.caution");
    desk.wheels(4, "ey", "ex").wheels(4, "wy", "wx").expect("s.caution");
}

#[test]
fn a_boot_does_nothing_where_there_is_a_heavy_pedal() {
    let mut desk = Desk::empty(HEAVY);
    desk.play("x y +x 9ms +y 9ms -y 9ms -x 9ms +x 1ms -x 1ms 9ms");
    assert_eq!(desk.changes("s.clear"), []);
    desk.play("+h").expect("s.occupied").play("9ms").wheels(1, "x", "y").play("-h 9ms");
    desk.expect("s.axles == 1 and s.occupied");
}

#[test]
fn a_pass_without_the_heavy_pedal_disturbs() {
    Desk::empty(HEAVY)
        .wheels(1, "x", "y")
        .expect("s.disturbed")
        .expect_reason("s.disturbed", "heavy");
}

#[test]
fn one_pedal_with_a_heavy_one_counts_only_when_both_are_down() {
    let mut desk = Desk::empty("inputs: {x: {}, h: {}}\nheads: {w: {pedals: x, heavy: h}}");
    desk.play("x").expect("w.forward == 0").play("+h 9ms x -h 9ms").expect("w.forward == 1");
}

#[test]
fn a_glitch_holds_the_section_for_five_seconds() {
    let mut desk = Desk::empty(&paired(""));
    desk.play("1s +ex 1ms -ex 4s").expect_reason("s.occupied", "glitch").play("9s");
    assert_eq!(desk.changes("s.clear"), [(1000.0, 0), (6006.0, 1)]);
    desk.play("+ex 1ms -ex 9s").expect("s.clear");
}

#[test]
fn a_second_glitch_on_that_head_disturbs() {
    let mut desk = Desk::empty(&paired(""));
    desk.play("+wx 1ms -wx 1s +ex 1ms -ex 1s").expect("s.occupied");
    desk.play("+wy 1ms -wy 9ms").expect("s.disturbed").expect_reason("s.disturbed", "too fast");
}

#[test]
fn the_glitch_limit_can_be_raised() {
    let mut desk = Desk::empty(
        "inputs: {a: {}}\nheads: {h: {pedals: a, glitch_limit: 3}}\nsections: {s: {in: h}}",
    );
    let glitch = "+a 1ms -a 1s";
    desk.play(glitch).play(glitch).expect("s.occupied").play(glitch).expect("s.disturbed");
}
