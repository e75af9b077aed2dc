use super::Desk;
use crate::engine::{Command, Event, Note};
use crate::logic::context::Detail;
use crate::logic::crossing::notes::RELEASED;
use crate::rig::tests::{assert_refused, warnings};

const RIG: &str = "inputs:
  {f: {}, s: {}, x: {}, f2: {}, s2: {}, x2: {}, ta: {}, tb: {}, tl: {}, ts: {}, down: {}, stalled: {}, cut: {}, leaving: {}}
crossings:
  c:
    warning_time: 30s
    max_speed: 120km/h
    min_speed: 20km/h
    barrier: down
    drive_ok: not stalled
    line_ok: not cut
    keys: {release: tl, cancel: ts}
    approaches:
      a: {announce: ta, first: f, second: s, exit: x, measure: 100m, distance: 1500m, when: not leaving}
      b: {announce: tb, rings: 2, first: f2, second: s2, exit: x2, measure: 100m, distance: 1500m}";

/// Two wheels, 100 ms apart, that take 4 s over the measure: at the road 60 s after `s`.
const TIMED: &str = "f f 3800ms s s";

fn crossing() -> Desk {
    Desk::empty(RIG)
}

#[test]
fn the_warning_starts_by_the_formula_and_ends_after_the_last_wheel() {
    let mut desk = crossing();
    desk.play(TIMED)
        .expect("c.timing")
        .play("59800ms x 1h")
        .expect("c.warning and not c.timing")
        .play("x 1h");
    // The default train_gap is 30 m at 20 km/h.
    assert_eq!(desk.changes("c.warning"), [(34_000.0, 1), (3_664_150.0 + 5400.0, 0)]);
    desk.expect("not c.contact_fault");
}

#[test]
fn a_train_that_is_already_due_is_warned_of_at_once() {
    crossing().play("f 1s +s 5ms").expect("c.warning and not c.contact_fault");
}

#[test]
fn the_shortest_time_of_any_wheel_wins() {
    let mut desk = crossing();
    desk.play("f 1900ms f 1900ms s 900ms s 1min");
    assert_eq!(desk.changes("c.warning"), [(4000.0 + 3.0 * 15_000.0 - 30_000.0, 1)]);
}

#[test]
fn a_false_or_missed_pulse_warns_once_both_contacts_are_quiet() {
    crossing()
        .play("f f f 3700ms s s 5s")
        .expect("not c.warning")
        .play("1s")
        .expect("c.warning and c.contact_fault");
    crossing()
        .play("f 3900ms s s")
        .expect("c.warning")
        .expect_reason("c.contact_fault", "different numbers");
}

#[test]
fn a_failed_first_contact_warns_at_the_second() {
    crossing()
        .play("+s 5ms")
        .expect("c.warning and c.contact_fault")
        .expect_reason("c.warning", "f had not seen");
}

#[test]
fn a_failed_second_contact_warns_after_the_time_of_the_slowest_train() {
    let mut desk = crossing();
    desk.play("f f 1min").expect("c.contact_fault");
    assert_eq!(desk.changes("c.warning"), [(18_000.0, 1)]);
}

#[test]
fn after_a_fault_only_the_key_ends_the_warning_and_is_counted() {
    let mut desk = crossing();
    desk.play("ta s s 1min x x 1h").expect("c.warning and a.pending == 1");
    desk.play("tl").expect("not c.warning and not c.contact_fault");
    let released = RELEASED.about(desk.engine.rig().crossings[0].warning);
    assert_eq!(desk.notes(Note::Block(released, Detail::None)), 1);
    desk.play(TIMED).play("1min x x 6s").expect("not c.warning and a.pending == 0");
}

#[test]
fn it_starts_with_the_warning_on_and_no_train_ends_that() {
    let mut desk = Desk::start(RIG, &[], false);
    desk.play(TIMED).play("1min x x 1h").expect("c.warning").play("tl").expect("not c.warning");
}

#[test]
fn the_key_does_not_forget_a_train_whose_warning_is_still_to_come() {
    Desk::start(RIG, &[], false)
        .play(TIMED)
        .play("tl")
        .expect("not c.warning")
        .play("30s")
        .expect("c.warning");
}

#[test]
fn the_key_ends_one_trains_warning_and_a_follower_still_gets_its_own() {
    let mut desk = crossing();
    desk.play(TIMED).play("35s").expect("c.warning").play(TIMED).play("tl");
    desk.expect("not c.warning and c.timing").play("29s").expect("not c.warning").play("1s");
    // Two wheels at the exit may be those of the train that was released.
    desk.expect("c.warning").play("x x 1min").expect("c.warning");
    desk.play("x x 6s").expect("not c.warning and not c.contact_fault");
}

#[test]
fn a_wheel_that_joins_a_released_train_brings_its_warning_back() {
    let mut desk = crossing();
    // A slow train is still being timed when its fast follower is due.
    desk.play("f 15s f s s").expect("c.warning and c.timing").play("tl").expect("not c.warning");
    desk.play("f").expect("c.warning and not c.contact_fault");
}

#[test]
fn the_wheels_of_a_train_that_was_never_counted_do_not_count_off_its_follower() {
    let mut desk = Desk::start(RIG, &[], false);
    desk.play(TIMED).play("x x 6s tl").expect("c.timing and not c.warning");
    desk.play("24s").expect("c.warning").play("30s x x 6s").expect("not c.warning");
}

#[test]
fn an_exit_that_two_approaches_share_serves_one_train_at_a_time() {
    let mut desk = Desk::empty(&RIG.replace("exit: x2", "exit: x"));
    desk.play(TIMED).play("1min x x 6s").expect("not c.warning");
    desk.play(TIMED).play("f2 f2 3800ms s2 s2 1min x x 1h").expect("c.warning");
    desk.expect_reason("c.contact_fault", "cannot tell them apart");
}

#[test]
fn the_key_does_not_open_the_road_while_both_timing_contacts_are_down() {
    for mut desk in [Desk::start(RIG, &["f", "s"], false), crossing()] {
        desk.play("+f&+s 1min tl").expect("c.warning").expect_reason("c.contact_fault", "cable");
        desk.play("-f 1s tl").expect("not c.warning");
    }
}

#[test]
fn a_stalled_drive_warns_after_a_second_of_timing() {
    crossing()
        .play("+stalled 1h")
        .expect("not c.warning")
        .play("f 900ms")
        .expect("not c.warning")
        .play("5ms")
        .expect("c.warning and c.drive_fault");
}

#[test]
fn a_contact_found_down_at_an_announcement_warns() {
    for contact in ["f", "s", "x"] {
        Desk::start(RIG, &[contact], true)
            .play("1s")
            .expect("not c.warning")
            .play("ta")
            .expect("c.contact_fault and c.warning");
    }
    crossing().play("+f 1s ta").expect("not c.warning");
}

#[test]
fn the_bell_sounds_until_the_barrier_is_down_and_if_it_is_lifted() {
    crossing()
        .play("s")
        .expect("c.bell")
        .play("+down 5ms")
        .expect("not c.bell")
        .play("-down 5ms")
        .expect("c.bell");
}

#[test]
fn announcements_ring_their_code_and_exclude_each_other() {
    let mut desk = crossing();
    desk.play("tb 2s ta")
        .expect("b.announced and not a.announced and not b.line_proved")
        .play("7800ms ta 9s");
    assert_eq!(
        desk.changes("c.bell"),
        [(5.0, 1), (2005.0, 0), (3005.0, 1), (5005.0, 0), (10_005.0, 1), (12_005.0, 0)]
    );
    desk.expect("a.line_proved and b.line_proved");
    crossing().play("+ta&+tb 1s").expect("not a.announced and not b.announced");
}

#[test]
fn the_line_is_proved_only_if_it_held_throughout() {
    crossing().play("ta 1s cut 9s").expect("a.announced and not a.line_proved");
}

#[test]
fn announcements_are_stored_and_taken_off_by_warnings_and_the_cancel_key() {
    let mut desk = crossing();
    desk.play("ta 3s ta 3s ta 3s tb 9s")
        .expect("a.pending == 3")
        .play("ts")
        .expect("a.pending == 2 and b.pending == 1");
    desk.play(TIMED)
        .play("29s")
        .expect("a.pending == 2")
        .play("1s")
        .expect("a.pending == 1 and b.pending == 1");
}

#[test]
fn a_follower_is_timed_on_its_own_and_the_warning_holds_for_both() {
    let mut desk = crossing();
    // The first takes 10 s, and is due at 130 s. The second is due at 54 s.
    desk.play("ta 3s ta 16800ms f f 9800ms s s 9800ms")
        .play(TIMED)
        .play("200s x x 1h")
        .expect("c.warning and a.pending == 0");
    assert_eq!(desk.changes("c.warning"), [(20_000.0 + 54_000.0, 1)]);
    desk.play("x x 6s").expect("not c.warning and not c.contact_fault");
}

#[test]
fn a_leaving_train_is_ignored_but_a_timed_one_is_never_cancelled() {
    crossing().play("+leaving 9ms x x 1min s -leaving s 3s f f 1h").expect("not c.warning");
    crossing().play("f +leaving f 3800ms s s 30s").expect("c.warning and not c.contact_fault");
}

#[test]
fn a_contact_that_sticks_under_a_leaving_train_hides_no_later_one() {
    crossing().play("+leaving 9ms +s 9s -leaving 9s f f 18s").expect("c.warning");
}

#[test]
fn a_wheel_at_the_exit_of_an_open_road_warns() {
    crossing().play("x").expect("c.warning").expect_reason("c.contact_fault", "road was open");
}

#[test]
fn lost_edges_and_repeated_glitches_warn() {
    let mut desk = crossing();
    let lost = Event::Lost(desk.input("f2"));
    desk.step(desk.engine.now(), &[lost]).expect("c.warning");
    crossing()
        .play("+f 1ms -f 6s +f 1ms -f 1s")
        .expect("not c.warning")
        .play("+f 1ms -f 5ms")
        .expect("c.warning");
}

#[test]
fn check_refuses_a_short_distance_and_warns_of_a_late_fallback() {
    assert_refused(&RIG.replacen("1500m", "999m", 1), &["a.distance", "1000 m or more"]);
    // 1,100 m at 120 km/h is 33 s, of which 18 s go by waiting for `second`.
    assert!(
        warnings(&RIG.replacen("1500m", "1km", 1))
            .iter()
            .any(|warning| warning.contains("only 15 s"))
    );
    assert!(!warnings(RIG).iter().any(|warning| warning.contains("gets only")));
}

#[test]
fn an_exit_contact_that_counts_too_many_does_not_end_the_warning() {
    crossing().play(TIMED).play("31s x x x 1h").expect("c.warning and c.contact_fault");
}

#[test]
fn a_leaving_train_is_ignored_for_as_long_as_the_slowest_would_take() {
    crossing().play("+leaving 9ms s s 5s -leaving 12s f f 1h").expect("not c.warning");
}

#[test]
fn a_leaving_train_that_was_miscounted_hides_no_follower() {
    crossing().play("+leaving 9ms s 4s f f 3s -leaving 1s f f 2800ms s").expect("c.warning");
}

#[test]
fn a_key_that_is_down_at_the_start_releases_nothing_even_through_a_loop() {
    let rig = RIG.replace("release: tl", "release: r") + "\nrelays: {r: {when: tl and c.warning}}";
    Desk::start(&rig, &["tl"], false).expect("c.warning");
}

#[test]
fn a_barrier_that_stays_down_with_no_warning_is_a_fault_and_rings_the_bell() {
    let mut desk = crossing();
    desk.play("+down 10s").expect("not c.warning").play("5ms").expect("c.warning and c.bell");
    desk.expect_reason("c.contact_fault", "barrier stayed down");
    desk.play("tl 11s").expect("c.contact_fault").play("-down 1s tl 1h").expect("not c.warning");
    // It sticks too late for the timer, and must still not silence the bell.
    crossing().play("+down 1s f 1s s").expect("c.warning and c.bell and not c.contact_fault");
}

#[test]
fn a_barrier_may_be_held_down_by_something_else() {
    let rig = RIG.replace("barrier: down", "barrier: down\n    also_closed_by: leaving");
    Desk::empty(&rig).play("+leaving +down 1h -leaving 9s -down 1h").expect("not c.warning");
    let mut desk = crossing();
    desk.command(Command::Stop).unwrap();
    desk.play("+down 1h").expect("not c.contact_fault");
}

#[test]
fn the_clutch_and_the_motor_are_told_apart() {
    let rig = RIG.replace("line_ok: not cut", "clutch_ok: not cut");
    for (failed, words) in [("cut", "clutch"), ("stalled", "did not run")] {
        let mut desk = Desk::empty(&rig);
        desk.play(&format!("+{failed} 1h")).expect("not c.drive_fault").play("f 1s");
        desk.expect("c.drive_fault and c.warning").expect_reason("c.drive_fault", words);
    }
}

#[test]
fn the_stations_lamp_goes_out_with_the_starting_signal() {
    let mut desk = Desk::empty(&RIG.replace("when: not leaving", "starting_signal: leaving"));
    desk.play("ta 3s").expect("a.line_proved").play("leaving");
    desk.expect("a.announced and not a.line_proved").play("ta 3s").expect("a.line_proved");
}

#[test]
fn noise_that_could_hide_a_wheel_at_second_starts_the_warning() {
    let noise = "+s 1ms -s 1ms ".repeat(10);
    crossing().play(&format!("{noise} 1s")).expect("not c.warning");
    crossing().play(&format!("f f 3s {noise} 1s")).expect_reason("c.warning", "noise on s");
}
