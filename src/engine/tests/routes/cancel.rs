use super::*;

#[test]
fn with_a_clear_approach_the_route_is_freed_at_once() {
    for mut station in both(&[]) {
        station.set("west_main").cancel("west_main").holds("");
        station.expect("not (home_w.proceed or west_main.set or west_main.holding)");
    }
}

#[test]
fn a_route_whose_signal_never_cleared_is_freed_at_once_and_its_throw_is_finished() {
    for mut station in both(&[]) {
        station.play("+aw").order("route west_loop").play("-p1_n 1s").cancel("west_loop").holds("");
        station.expect("p1.drive_reverse").throw().expect("p1.reverse and not home_w.proceed");
    }
}

#[test]
fn a_train_on_the_approach_holds_it_for_the_approach_time_of_its_signal() {
    for mut station in both(&[]) {
        station.set("west_main").play("+aw 1h").cancel("west_main");
        station.expect("not home_w.proceed and not west_main.set and west_main.holding");
        station.expect_reason("home_w.proceed", "approach_time").play("59999ms");
        station.refuses("west_loop", "west_main holds").play("1ms").holds("");
    }
}

#[test]
fn the_approach_time_is_two_minutes_by_default_and_a_second_cancel_does_not_shorten_it() {
    for mut station in both(&[]) {
        station.set("east_main").play("+ae").cancel("east_main").play("1min").cancel("east_main");
        station.play("59999ms").holds("t1 te").play("1ms").holds("");
    }
}

#[test]
fn a_route_with_no_approach_is_always_held() {
    for mut station in both(&[(", approach: [aw]", "")]) {
        station
            .set("west_main")
            .cancel("west_main")
            .play("59s")
            .holds("tw t1")
            .play("1s")
            .holds("");
    }
}

#[test]
fn a_route_that_holds_the_approach_may_bring_a_train() {
    for mut station in both(&[]) {
        station.set("west_main").set("main_east").cancel("main_east").holds("tw t1 te ae");
        station.play("120s").holds("tw t1");
    }
}

#[test]
fn every_section_of_the_approach_counts_and_so_does_a_disturbed_one() {
    for mut station in both(&[("approach: [y0]", "approach: [y0, t2]")]) {
        station.set("long").play("+t2").cancel("long").expect("long.holding").play("-t2 120s");
        station.set("long").disturb("y0").cancel("long").expect("long.holding");
    }
}

#[test]
fn an_approach_that_may_have_lost_its_train_is_not_clear() {
    let mut station = Station::new(Circuits, &[]);
    station.set("west_main").play("+aw 5s -aw 1990ms").cancel("west_main").holds("tw t1");
}

#[test]
fn on_sight_locks_the_approach_as_proceed_does() {
    let mut station = Station::new(Counters, &[]);
    station.disturb("t1").play("1s +aw").order("reset t1").set("west_main").cancel("west_main");
    station.holds("tw t1").expect("not home_w.on_sight");
}

#[test]
fn a_proceed_is_remembered_until_the_route_is_wholly_free() {
    for mut station in both(&[("home_w: {", "home_w: {when: gate, ")]) {
        station.play("+aw +gate").set("west_main").play("-gate").cancel("west_main");
        station.play("50s").set("west_main").cancel("west_main").play("59s").holds("tw t1");
        station.play("1s").holds("").set("west_main").cancel("west_main").holds("");
    }
}

#[test]
fn a_new_request_ends_the_time_of_a_cancel() {
    for mut station in both(&[]) {
        station.play("+aw").set("west_main").cancel("west_main").play("30s").set("west_main");
        station.play("1h").holds("tw t1").expect("home_w.proceed");
    }
}

#[test]
fn a_train_that_could_not_stop_keeps_the_route_and_releases_it_as_usual() {
    for mut station in both(&[]) {
        station.play("+y0").set("long").cancel("long").play("119s +y1 -y0 1h");
        station.holds("y1 y2 y3 y4").play("+y2 -y1 +y3 -y2 +y4 -y3 2s").holds("");
    }
}

#[test]
fn after_a_train_has_entered_nothing_is_freed_at_once() {
    for mut station in both(&[]) {
        station.set("west_main").play("+tw -tw 1h").cancel("west_main").play("59s").holds("tw t1");
        station.play("1s").holds("");
    }
}

#[test]
fn nothing_at_or_ahead_of_a_section_that_is_not_clear_is_freed() {
    for mut station in both(&[]) {
        station.set("long").play("+y2").cancel("long").holds("y2 y3 y4");
        station.play("1h").cancel("long").play("1h").holds("y2 y3 y4");
        station.expect_reason("long.holding", "not clear");
    }
    for mut station in both(&[]) {
        station.set("long").play("+y0").disturb("y3").cancel("long").play("120s").holds("y3 y4");
    }
}

#[test]
fn a_cancel_acts_once_and_what_it_left_needs_another() {
    for mut station in both(&[]) {
        station.set("long").play("+y2").cancel("long").play("-y2 1h").holds("y2 y3 y4");
        station.cancel("long").holds("");
    }
}

#[test]
fn a_track_circuit_that_loses_its_train_as_the_time_ends_is_not_freed() {
    let mut station = Station::new(Circuits, &[]);
    station.set("long").play("+y1").cancel("long").play("119s -y1 1900ms +y1 1h");
    station.holds("y1 y2 y3 y4");
}

#[test]
fn to_cancel_a_free_route_does_nothing() {
    for mut station in both(&[]) {
        station.play("+aw").set("west_main").cancel("west_loop").play("1h");
        station.expect("home_w.proceed and not west_loop.holding");
    }
}

#[test]
fn a_cancel_in_the_safe_state_follows_the_same_rules() {
    for mut station in both(&[]) {
        station.play("+aw").set("west_main").order("stop").cancel("west_main").holds("tw t1");
        station.order("resume").play("60s").holds("");
    }
}
