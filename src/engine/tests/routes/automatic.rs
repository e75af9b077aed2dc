use super::*;

const AUTOMATIC: (&str, &str) = ("start_me: {}", "start_me: {automatic: true}");
const RIVAL: (&str, &str) = ("start_le: {}", "start_le: {automatic: true}");

#[test]
fn it_asks_from_the_start_and_again_behind_each_train() {
    for mut station in both(&[AUTOMATIC]) {
        for _ in 0..3 {
            station.expect("start_me.proceed").play("+te +ae -te 1h").expect("not main_east.set");
            station.expect_reason("start_me.proceed", "ae is not clear").play("-ae 2s");
        }
        assert_eq!(station.causes(), [""; 0]);
    }
}

#[test]
fn it_comes_back_after_a_loss_and_after_the_safe_state() {
    for mut station in both(&[AUTOMATIC]) {
        for (loss, cure) in [("+ae", "-ae 2s"), ("+te", "-te 2s"), ("-p2_n", "+p2_n")] {
            station.play(loss).expect("not start_me.proceed").play(cure).expect("start_me.proceed");
        }
        station.order("stop").expect("not start_me.proceed");
        station.order("resume").expect("start_me.proceed");
    }
}

#[test]
fn it_does_not_ask_while_a_track_circuit_may_have_lost_its_train() {
    let mut station = Station::new(Circuits, &[AUTOMATIC]);
    station.play("+te -te 1990ms +te +ae -te 3s -ae 1990ms +ae 1h").holds("");
    assert_eq!(station.rises("main_east.set") + station.rises("start_me.proceed"), 0);
}

#[test]
fn a_cancel_suspends_it_until_a_request_is_granted() {
    for mut station in both(&[AUTOMATIC]) {
        station.cancel("main_east").play("1h").holds("");
        station.expect_reason("start_me.proceed", "was cancelled");
        station.play("+ae").refuses("main_east", "ae is not clear").play("-ae 1h").holds("");
        station.set("main_east").play("+te +ae -te -ae 3s").expect("start_me.proceed");
    }
}

#[test]
fn a_cancel_behind_a_train_suspends_it_too() {
    for mut station in both(&[AUTOMATIC]) {
        station.play("+te +ae -te 3s").cancel("main_east").play("-ae 1h").holds("");
    }
}

#[test]
fn it_waits_for_a_route_in_its_way() {
    for mut station in both(&[AUTOMATIC]) {
        station.play("+te +ae -te 3s").set("east_loop").play("-ae 1h");
        station.expect_reason("start_me.proceed", "east_loop holds te");
        station.cancel("east_loop").throw().expect("start_me.proceed");
    }
}

#[test]
fn rivals_at_one_instant_are_both_refused_until_a_person_chooses() {
    for mut station in both(&[AUTOMATIC, RIVAL]) {
        station.play("1h").holds("").expect_reason("start_me.proceed", "same instant");
        assert_eq!(station.desk.engine.safe_state(), None);
        station.set("loop_east").expect("start_le.proceed and not main_east.holding");
        station.cancel("loop_east").throw().expect("start_me.proceed");
    }
    for mut station in both(&[AUTOMATIC, RIVAL]) {
        station.cancel("loop_east").expect("start_me.proceed");
    }
}

#[test]
fn a_key_and_an_automatic_request_at_one_instant_give_the_key_nothing() {
    let mut station =
        Station::new(Counters, &[AUTOMATIC, ("loop_east: {", "loop_east: {request: k1, ")]);
    station.play("+te +ae -te +ae_out 1ms -ae_out&+k1 1s").expect("not loop_east.holding");
    assert_eq!(station.causes().iter().filter(|it| it.contains("same instant")).count(), 2);
    // It asks again by itself, and then has no rival.
    station.expect("start_me.proceed");
}

#[test]
fn it_waits_after_a_restart() {
    let mut station = Station::new(Circuits, &[AUTOMATIC]);
    station
        .restart()
        .play("119s")
        .expect("not main_east.set")
        .expect_reason("start_me.proceed", "just started");
    station.play("1s").expect("start_me.proceed");
}
