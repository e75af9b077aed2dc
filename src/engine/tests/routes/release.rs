use super::*;

const ALL: &str = "y1 y2 y3 y4";

#[test]
fn each_section_is_freed_behind_the_train_and_the_last_under_it() {
    for mut station in both(&[]) {
        station.set("long").play("+y0 +y1 -y0 +y2 1h").holds(ALL);
        station.play("-y1 2s").holds("y2 y3 y4").play("+y3 +y4 -y2 2s").holds("y3 y4");
        station.expect("long.holding").play("-y3 2s").holds("");
        station.expect("y4.occupied and not long.holding");
    }
}

#[test]
fn a_track_circuit_is_freed_after_its_release_delay_and_a_counted_section_at_once() {
    let mut station = Station::new(Circuits, &[]);
    station.set("long").play("+y1 +y2 -y1_tc 1999ms").holds(ALL).play("1ms").holds("y2 y3 y4");
    let mut station =
        Station::new(Circuits, &[("y1_tc}", "y1_tc, clear_delay: 1s, release_delay: 5s}")]);
    station.set("long").play("+y1 +y2 -y1_tc 5999ms").holds(ALL).play("1ms").holds("y2 y3 y4");
    Station::new(Counters, &[]).set("long").play("+y1 +y2 -y1").holds("y2 y3 y4");
}

#[test]
fn a_section_that_clears_with_no_train_in_the_next_frees_nothing() {
    for mut station in both(&[]) {
        station.set("long").play("+y1 -y1 1h").holds(ALL).play("+y2 1h").holds(ALL);
        station.play("+y3 -y2 +y4 -y3 1h").holds(ALL);
    }
}

#[test]
fn sections_ahead_of_a_portion_that_is_left_behind_stay_held() {
    for mut station in both(&[]) {
        station.set("long").play("+y1 +y2 +y3 -y2 +y4 -y3 1h").holds(ALL);
    }
}

#[test]
fn a_train_that_backs_out_frees_nothing_ahead_of_where_it_was() {
    for mut station in both(&[]) {
        station.set("long").play("+y1 +y2 -y2 3s -y1 1h").holds(ALL);
        station.cancel("long").play("120s").holds("").set("long").expect("yard.proceed");
    }
}

#[test]
fn false_occupations_ahead_of_the_train_free_nothing() {
    for mut station in both(&[]) {
        station.set("long").play("+y2 +y3 -y2 +y4 -y3 -y4 1h").holds(ALL).expect("long.set");
        station.play("+y1 +y4 -y4 +y2 -y1 3s").holds("y2 y3 y4");
    }
}

#[test]
fn a_disturbed_section_is_neither_clear_nor_occupied() {
    for mut station in both(&[]) {
        station.set("long").play("+y1").disturb("y2").play("-y1 5s").holds(ALL);
    }
    for mut station in both(&[]) {
        station.set("long").play("+y1 +y2").disturb("y1").play("+y3 -y2 5s").holds(ALL);
    }
    for mut station in both(&[]) {
        station.set("west_main").play("+tw +t1").disturb("t1").play("-tw 5s").holds("tw t1");
    }
}

#[test]
fn a_section_at_caution_after_a_reset_counts_as_clear_for_release() {
    let mut station = Station::new(Counters, &[]);
    station.set("long").play("+y1 +y2").disturb("y1").play("1s").order("reset y1");
    station.expect("y1.caution").holds("y2 y3 y4");
}

#[test]
fn a_short_loss_of_shunt_frees_nothing_and_the_release_goes_on_afterwards() {
    let mut station = Station::new(Circuits, &[]);
    station.set("long").play("+y1 -y1 1990ms +y1").holds(ALL);
    station.play("+y2 -y1 1990ms +y1 1h").holds(ALL).expect("not yard.proceed");
    station.refuses("long", "y1 is not clear").play("-y1 2s").holds("y2 y3 y4");
    station.play("-y2 1990ms").refuses("long", "y2 has not yet been clear").play("+y2");
    station.play("+y3 -y2 +y4 -y3 3s").holds("");
}

#[test]
fn a_fast_train_frees_the_last_section_although_it_has_left_it() {
    let mut station = Station::new(Circuits, &[]);
    station.set("long").play("+y1 +y2 -y1 +y3 -y2 +y4 -y3 -y4 1s").holds(ALL).play("1s").holds("");
}

const ONE_SECTION: (&str, &str) = ("[y1, y2, y3, y4]", "[y1]");

#[test]
fn a_route_of_one_section_is_freed_when_it_is_occupied_and_the_approach_is_clear() {
    for mut station in both(&[ONE_SECTION]) {
        station.set("long").play("+y0 +y1 1h").holds("y1").play("-y0 2s").holds("");
    }
    for mut station in both(&[ONE_SECTION]) {
        station.set("long").play("+y0 +y1 -y1 1h").holds("y1").play("-y0 1h").holds("y1");
    }
}

#[test]
fn a_route_of_one_section_with_no_approach_is_freed_when_it_is_occupied() {
    for mut station in both(&[ONE_SECTION, (", approach: [y0]", "")]) {
        station.set("long").play("+y0 +y1").holds("");
    }
}

#[test]
fn points_go_with_their_section() {
    let in_y2 = ("section: y1", "section: y2, request_reverse: lever");
    for mut station in both(&[in_y2]) {
        station.set("long").play("+y1 lever").expect("p3.normal");
        station.play("+y2 -y1 +y3 3s lever").expect("p3.normal");
        station.play("-y2 2s +lever").holds("y3 y4").expect("p3.drive_reverse");
    }
}

#[test]
fn points_outside_the_route_go_with_its_last_section() {
    for mut station in both(&[("section: y1", "section: t2, request_reverse: lever")]) {
        station.set("long").play("+y1 +y2 -y1 +y3 -y2 +y4 3s lever").expect("p3.normal");
        station.play("-y3 2s +lever").expect("p3.drive_reverse");
    }
}

#[test]
fn another_route_may_take_what_the_train_has_left() {
    let through = ("[tw, t1], points: {p1: normal}", "[tw, t1, te], points: {p1: normal}");
    for mut station in both(&[through]) {
        station.set("west_main").play("+tw +t1").refuses("west_loop", "tw is not clear");
        station.play("-tw 2s").set("west_loop").expect("home_w.proceed and west_main.holding");
    }
}

#[test]
fn a_route_may_be_asked_for_again_while_only_it_holds_its_sections() {
    for mut station in both(&[]) {
        station.set("west_main").play("+tw -tw 3s").refuses("west_loop", "west_main holds");
        station.set("west_main").expect("home_w.proceed").play("+tw +t1 -tw 2s").holds("");
    }
}
