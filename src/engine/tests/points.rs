use super::Desk;
use crate::engine::{Command, Event};
use crate::logic::points::state::{LOCKED, RETRYING};
use crate::units::{Span, Time};

const RIG: &str = "inputs: {lever: {}, n: {}, r: {}, train: {}, ack: {}}
points: {p: {request_reverse: lever, normal: n, reverse: r, lock: train, throw_time: 6s, acknowledge: ack}}
never: {both: p.drive_normal and p.drive_reverse}";
const STILL: &str = "not p.drive_normal and not p.drive_reverse";

fn normal() -> Desk {
    Desk::start(RIG, &["n"], false)
}

#[test]
fn a_throw_drops_the_position_and_ends_at_detection() {
    let mut desk = normal();
    desk.expect("p.normal").play("+lever 5ms").expect("p.drive_reverse and not p.normal");
    desk.play("-n 3s").expect("not p.reverse").play("+r 5ms").expect("p.reverse").expect(STILL);
    desk.play("1h").expect("not p.fault");
}

#[test]
fn the_detected_position_is_adopted_whatever_the_lever_says() {
    Desk::start(RIG, &["r"], false).play("1h").expect("p.reverse").expect(STILL);
    Desk::start(RIG, &["n", "lever"], false).play("1h").expect("p.normal").expect(STILL);
}

#[test]
fn points_found_astray_are_not_driven() {
    let mut desk = Desk::start(RIG, &[], false);
    desk.play("5s").expect(STILL).expect("not p.fault").play("1s").expect("p.fault");
}

#[test]
fn a_lever_moved_under_lock_is_not_stored() {
    normal().play("+train 1s +lever 1s -train 1h").expect("p.normal").expect(STILL);
}

#[test]
fn a_throw_once_begun_is_finished() {
    let mut desk = normal();
    desk.play("+lever 1s -n -lever 1s +train 1s").expect("p.drive_reverse");
    desk.play("+r 1s -train 1h").expect("p.reverse").expect(STILL);
}

#[test]
fn a_lever_put_back_while_free_is_followed_afterwards() {
    let mut desk = normal();
    desk.play("+lever 1s -n -lever 4s")
        .expect("p.drive_reverse")
        .play("+r 5s")
        .expect("p.drive_normal");
    assert_eq!(desk.engine.safe_state(), None);
}

#[test]
fn tampered_points_are_put_back_even_under_lock() {
    let mut desk = normal();
    desk.play("+train -n 5ms")
        .expect("p.drive_normal and not p.normal")
        .expect_reason("p.normal", "lost");
    desk.play("+r 1s")
        .expect("p.drive_normal and not p.reverse")
        .play("-r 1s +n 5ms")
        .expect("p.normal");
}

#[test]
fn no_detection_in_time_cuts_the_drive_until_acknowledged() {
    let mut desk = normal();
    desk.play("+lever 5ms -n 5999ms")
        .expect("p.drive_reverse")
        .play("1ms")
        .expect("p.fault")
        .expect(STILL);
    desk.play("+train 1s");
    assert_eq!(desk.order("acknowledge", "p"), Err(LOCKED));
    desk.play("+n -lever 1s")
        .expect("p.fault and not p.normal")
        .play("ack")
        .expect("p.normal and not p.fault");
}

#[test]
fn both_detections_are_a_fault() {
    let mut desk = normal();
    desk.play("+r 5ms").expect("p.fault and not p.normal and not p.reverse").expect(STILL);
    desk.play("ack")
        .expect("p.fault")
        .play("-r 1s")
        .expect("p.fault")
        .play("ack")
        .expect("p.normal");
}

#[test]
fn an_acknowledgement_does_not_bring_back_a_lever_moved_under_lock() {
    normal().play("+train 1s +lever 1s -n 9s -train 1s ack").expect("p.drive_normal");
}

#[test]
fn a_lock_that_comes_round_a_loop_holds_as_well() {
    let rig = RIG
        .replace("request_reverse: lever", "request_reverse: want")
        .replace("lock: train", "lock: locked")
        + "\nrelays: {want: {when: lever and not p.fault}, held: {when: train or p.fault}, locked: {when: held}}";
    Desk::start(&rig, &["n", "lever", "train"], false).expect(STILL);
    Desk::start(&rig, &["n"], false).play("+lever&+train 1s").expect(STILL);
}

#[test]
fn no_drive_waits_for_the_safe_state_to_end() {
    for (before, during, outcome) in [("", "+lever 1s", "p.normal"), ("+lever 5ms", "", "p.fault")]
    {
        let mut desk = normal();
        desk.play(before).command(Command::Stop).unwrap();
        desk.play(during).play("+train 1s").command(Command::Resume).unwrap();
        desk.expect(STILL).expect(outcome);
    }
}

#[test]
fn two_buttons_ask_for_either_lie_and_both_together_ask_for_nothing() {
    let rig =
        RIG.replace("ack: {}", "ack: {}, back: {}").replace("lock:", "request_normal: back, lock:");
    let mut desk = Desk::start(&rig, &["n"], false);
    desk.play("lever").expect("p.drive_reverse").play("-n 1s +r 1h").expect("p.reverse");
    desk.play("+lever&+back 1s -lever 1s -back 1s").expect("p.reverse");
    desk.play("+train back -train 1s").expect("p.reverse").play("back").expect("p.drive_normal");
}

#[test]
fn the_drive_may_be_cut_when_detection_is_lost_under_lock() {
    let rig = RIG.replace("lock:", "lost_under_lock: cut, lock:");
    let mut desk = Desk::start(&rig, &["n"], false);
    desk.play("-n 5ms").expect("p.drive_normal").play("+n 1s +train 1s -n 5ms").expect(STILL);
    desk.expect_reason("p.fault", "drive is cut").play("ack -train 1h").expect(STILL);
    desk.play("ack").expect("p.drive_normal");
    assert_eq!(desk.order("acknowledge", "p"), Err(RETRYING));
    desk.play("+n 5ms").expect("p.normal");
}

fn two_points(locks: [&str; 2]) -> Desk {
    let rig = format!(
        "inputs: {{l1: {{}}, l2: {{}}, n1: {{}}, n2: {{}}, r1: {{}}, r2: {{}}}}
points:
  p1: {{request_reverse: l1, normal: n1, reverse: r1, lock: {}}}
  p2: {{request_reverse: l2, normal: n2, reverse: r2, lock: {}}}
relays: {{moving: {{when: p1.drive_reverse or p2.drive_reverse}}, moved: {{when: moving or moved}}}}",
        locks[0], locks[1]
    );
    Desk::start(&rig, &["n1", "n2"], false)
}

#[test]
fn points_that_lock_each_other_do_not_start_together() {
    for locks in [["not p2.normal", "not p1.normal"], ["moving", "moving"], ["moved", "moved"]] {
        two_points(locks).play("+l1&+l2 1s").expect("p1.normal and p2.normal and not moved");
        two_points(locks).play("+l1 1ms +l2 1s").expect("p1.drive_reverse and p2.normal");
    }
    let independent = ["p2.fault", "p1.fault"];
    two_points(independent).play("+l1&+l2 1s").expect("p1.drive_reverse and p2.drive_reverse");
}

#[test]
fn a_lock_from_another_block_of_the_same_loop_is_in_time() {
    let rig = "inputs: {lever: {}, n: {}, r: {}, a: {debounce: 0s}, b: {}}
sections: {s: {in: a, out: b, reset: {key: p.fault}}}
points: {p: {request_reverse: lever, normal: n, reverse: r, lock: not s.clear}}";
    Desk::start(rig, &["n"], true).play("+lever 5ms").expect("p.drive_reverse");
    let mut desk = Desk::start(rig, &["n"], true);
    let wheel = Event::Edge(desk.input("a"), true);
    desk.play("+lever").step(Time::ZERO + Span::millis(5), &[wheel]).expect(STILL);
}

#[test]
fn a_lever_does_not_wipe_a_fault_of_the_same_instant() {
    normal().play("+lever&+r 1s").expect("p.fault").expect(STILL);
}

#[test]
fn a_lock_that_comes_during_a_drive_back_cuts_it_too() {
    let mut desk = Desk::start(&RIG.replace("lock:", "lost_under_lock: cut, lock:"), &["n"], false);
    desk.play("-n 1s").expect("p.drive_normal").play("+train 5ms").expect("p.fault").expect(STILL);
}
