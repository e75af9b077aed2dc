use super::Desk;
use crate::engine::{Command, Event};
use crate::rig::tests::assert_refused;

fn circuit(more: &str) -> String {
    format!("inputs: {{tc: {{debounce: 5ms}}}}\nsections: {{s: {{circuit: tc, {more}}}}}\n")
}

#[test]
fn clear_falls_at_the_first_raw_edge_and_returns_when_the_input_is_at_rest() {
    let mut desk = Desk::empty(&circuit(""));
    desk.expect("s.clear").play("+tc").expect("s.occupied and not s.clear and not tc");
    desk.play("1s -tc 4ms").expect("s.occupied").play("1ms").expect("s.clear and not s.occupied");
}

#[test]
fn a_pulse_shorter_than_the_debounce_is_shown_too() {
    let mut desk = Desk::empty(&circuit(""));
    desk.play("+tc 1ms -tc 1s");
    assert_eq!(desk.changes("s.clear"), [(0.0, 0), (6.0, 1)]);
}

#[test]
fn clear_waits_for_an_unbroken_clear_delay() {
    let mut desk = Desk::empty(&circuit("clear_delay: 2s"));
    desk.expect("s.clear").play("+tc 1s -tc 1900ms").expect_reason("s.occupied", "clear_delay");
    desk.play("+tc 1ms -tc 2s").expect("s.occupied").play("5ms").expect("s.clear");
}

#[test]
fn a_pulse_within_one_instant_starts_the_delay_again() {
    let rig = circuit("clear_delay: 2s").replace("5ms", "0s");
    let mut desk = Desk::empty(&rig);
    desk.play("1s +tc&-tc").expect("s.occupied").play("1s +tc&-tc 1999ms").expect("s.occupied");
    desk.play("1ms").expect("s.clear");
}

#[test]
fn it_needs_no_reset_and_no_sweep_after_a_start() {
    Desk::start(&circuit(""), &[], false).expect("s.clear");
    let mut desk = Desk::start(&circuit("clear_delay: 2s"), &[], false);
    desk.play("1999ms").expect("s.occupied").play("1ms").expect("s.clear");
}

#[test]
fn an_active_input_is_believed_before_the_word_that_the_bench_is_empty() {
    let mut desk = Desk::start(&circuit(""), &["tc"], true);
    desk.expect("s.occupied and not s.clear").play("-tc 5ms").expect("s.clear");
}

#[test]
fn an_input_that_cannot_settle_disturbs_only_while_that_lasts() {
    let mut desk = Desk::empty(&circuit(""));
    desk.play(&"+tc 2ms -tc 2ms ".repeat(300));
    desk.expect("s.disturbed and not s.clear and not s.occupied");
    desk.play("1s").expect("s.clear and not s.disturbed");
}

#[test]
fn lost_edges_and_an_unknown_level_disturb_only_while_the_doubt_lasts() {
    let mut desk = Desk::empty(&circuit(""));
    let input = desk.input("tc");
    desk.step(desk.engine.now(), &[Event::Lost(input)]).expect("s.disturbed and not s.clear");
    desk.expect_reason("s.disturbed", "tc").play("1s").expect("s.clear");
    desk.step(desk.engine.now(), &[Event::Unknown(input)]).play("1h");
    desk.expect("s.disturbed and not s.clear").play("-tc 1s").expect("s.clear");
}

#[test]
fn it_has_no_count_and_takes_no_commands() {
    assert_refused(&(circuit("") + "relays: {r: {when: s.axles > 0}}"), &["axles"]);
    assert_refused(&circuit("in: tc"), &["unknown key `in`"]);
    let desk = Desk::empty(&circuit(""));
    for verb in ["reset", "declare-empty"] {
        assert!(Command::parse(desk.engine.rig(), verb, Some("s")).is_err());
    }
}

#[test]
fn held_exists_only_in_a_rig_with_routes() {
    assert_refused(&(circuit("") + "relays: {r: {when: s.held}}"), &["held"]);
}
