use super::{Desk, paired};
use crate::engine::{Event, Note};
use crate::units::Span;

#[test]
fn a_change_is_accepted_once_the_level_has_stood() {
    let mut desk = Desk::empty("inputs: {a: {}}");
    desk.play("10ms +a 1ms -a 2ms +a 1s");
    assert_eq!(desk.changes("a"), [(18.0, 1)]);
    assert_eq!(desk.notes(Note::Bounced(desk.input("a"), Span::millis(3))), 1);
}

#[test]
fn no_debounce_accepts_at_once() {
    let mut desk = Desk::empty("inputs: {a: {debounce: 0s, active: low}}");
    desk.play("1ms +a 1us -a");
    assert_eq!(desk.changes("a"), [(1.0, 1), (1.001, 0)]);
}

#[test]
fn a_burst_that_ends_at_the_old_level_is_a_glitch() {
    let mut desk = Desk::empty("inputs: {a: {}}");
    desk.play("1ms +a 4ms -a 1s");
    assert_eq!((desk.changes("a").len(), desk.notes(Note::Glitch(desk.input("a")))), (0, 1));
}

#[test]
fn an_edge_to_the_level_it_had_is_a_glitch() {
    let mut desk = Desk::empty("inputs: {a: {}}");
    desk.play("1ms -a 1s");
    assert_eq!(desk.notes(Note::Glitch(desk.input("a"))), 1);
}

#[test]
fn an_input_unsettled_for_a_second_reads_as_a_broken_wire() {
    let mut desk = Desk::start("inputs: {nc: {}, no: {active: low}}", &["no"], true);
    let chatter = "+nc&-no 2ms -nc&+no 2ms ";
    desk.play(&chatter.repeat(249)).expect("not nc and no");
    desk.play(&chatter.repeat(2)).expect("nc and not no").expect_reason("nc", "not settled");
    desk.play("5ms").expect("not nc and no");
}

#[test]
fn an_unsettled_pedal_disturbs_and_refuses_a_reset() {
    let mut desk = Desk::empty(&paired("reset: {key: key}"));
    let chatter = "+wx 2ms -wx 2ms ";
    desk.play(&chatter.repeat(251))
        .expect("s.disturbed")
        .expect_reason("s.disturbed", "wx has not");
    desk.play("+key").play(&chatter.repeat(9)).expect("s.disturbed");
}

#[test]
fn lost_edges_disturb() {
    let mut desk = Desk::empty(&paired(""));
    let lost = Event::Lost(desk.input("ey"));
    desk.step(desk.engine.now(), &[lost])
        .expect("s.disturbed")
        .expect_reason("s.disturbed", "ey were lost");
}

#[test]
fn lost_edges_press_no_key_and_move_no_lever() {
    let rig = "inputs: {k: {active: low}, n: {active: low}, a: {}}
sections: {s: {in: a, reset: {key: k}}}
points: {p: {request_reverse: k, normal: false, reverse: n}}";
    let mut desk = Desk::start(rig, &["k", "n"], true);
    desk.play("a");
    desk.step(desk.engine.now(), &[crate::engine::Event::Lost(desk.input("k"))]);
    desk.play("1s").expect("s.disturbed and s.axles == 1 and p.reverse");
    assert_eq!([desk.changes("k"), desk.changes("p.drive_normal")], [[], []]);
}
