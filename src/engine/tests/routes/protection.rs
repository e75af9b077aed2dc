//! Overlaps, flank points and `excludes`.

use super::*;

const OVERLAP: (&str, &str) =
    ("west_main: {", "west_main: {overlap: {sections: [te], points: {p2: normal}}, ");
const FLANK: (&str, &str) = ("west_main: {", "west_main: {flank: {p3: reverse}, ");

#[test]
fn an_overlap_must_be_free_of_trains_and_of_other_routes() {
    for mut station in both(&[OVERLAP]) {
        station.play("+te").refuses("west_main", "te is not clear").play("-te 2s");
        station.set("loop_east").refuses("west_main", "loop_east holds te").cancel("loop_east");
        station.order("route west_main").holds("tw t1 te");
        station.expect("p2.drive_normal and not home_w.proceed").throw().expect("home_w.proceed");
        station.refuses("east_loop", "as its overlap").refuses("loop_east", "as its overlap");
    }
}

#[test]
fn a_loss_in_the_overlap_drops_the_signal() {
    for loss in ["+te", "-p2_n"] {
        for mut station in both(&[OVERLAP]) {
            station.set("west_main").play(loss).expect("not home_w.proceed");
        }
    }
}

#[test]
fn the_route_that_continues_shares_the_overlap_in_either_order() {
    for [first, second] in [["west_main", "main_east"], ["main_east", "west_main"]] {
        for mut station in both(&[OVERLAP]) {
            station.set(first).set(second).expect("home_w.clear");
        }
    }
}

#[test]
fn a_continuing_route_cannot_turn_the_points_of_the_overlap() {
    let other_way = ("[te, ae], points: {p2: normal}", "[te, ae], points: {p2: reverse}");
    for mut station in both(&[OVERLAP, other_way]) {
        station.set("west_main").refuses("main_east", "holds the points p2");
    }
}

#[test]
fn the_overlap_goes_the_approach_time_of_its_own_signal_after_the_train_has_arrived() {
    for mut station in both(&[OVERLAP]) {
        station.set("west_main").play("+tw 1h +t1 -tw 59s").holds("te");
        station.expect_reason("west_main.holding", "overlap").refuses("east_loop", "overlap");
        station.play("1s").holds("").set("east_loop").expect("home_e.proceed");
    }
}

#[test]
fn the_overlap_keeps_its_time_whatever_becomes_of_the_route_that_continues() {
    for mut station in both(&[OVERLAP, ("start_me: {}", "start_me: {approach_time: 5s}")]) {
        station.set("west_main").set("main_east").play("+tw +t1 -tw").cancel("main_east");
        station.play("59s").holds("te").play("1s").holds("");
        station.play("-t1 2s").set("west_main").set("main_east");
        station.play("+tw +t1 -tw +te -t1 +ae -te -ae 59s").holds("te").play("1s").holds("");
    }
}

#[test]
fn a_false_occupation_of_the_last_section_does_not_start_the_time_of_the_overlap() {
    for mut station in both(&[OVERLAP]) {
        station.set("west_main").play("+t1 -t1 1h").holds("tw t1 te");
    }
}

#[test]
fn the_time_of_the_last_train_does_not_free_the_overlap_of_the_next() {
    for mut station in both(&[OVERLAP]) {
        station.set("west_main").play("+tw +t1 -tw 10s -t1 10s").set("west_main").play("1h");
        station.holds("tw t1 te").expect("home_w.proceed");
    }
}

#[test]
fn a_cancel_frees_the_overlap_last_and_as_a_whole() {
    for mut station in both(&[OVERLAP, ("sections: [te], ", "sections: [te, ae], ")]) {
        station.set("west_main").cancel("west_main").holds("");
        station.set("west_main").play("+t1").cancel("west_main").holds("t1 te ae").play("-t1 2s");
        station.play("+ae").cancel("west_main").holds("te ae");
        station.play("-ae 2s").cancel("west_main").holds("");
    }
}

#[test]
fn flank_points_are_thrown_and_proved() {
    for mut station in both(&[FLANK]) {
        station.play("+y1").refuses("west_main", "y1 is not clear").play("-y1 2s");
        station.order("route west_main").holds("tw t1").expect("not home_w.proceed").throw();
        station.play("+y1").expect("home_w.proceed").play("-p3_r").expect("not home_w.proceed");
    }
}

#[test]
fn flank_points_go_with_the_last_section() {
    for mut station in both(&[FLANK]) {
        station.set("west_main").play("+tw +t1 1h").refuses("long", "holds the points p3");
        station.play("-tw 2s").set("long").expect("yard.proceed");
    }
}

#[test]
fn flank_points_are_shared_with_any_route_that_wants_them_the_same_way() {
    let others = [
        FLANK,
        ("main_east: {", "main_east: {flank: {p3: reverse}, "),
        ("{p3: normal}", "{p3: reverse}"),
        ("section: y1", "section: y1, request_normal: lever, request_reverse: gate"),
    ];
    for mut station in both(&others) {
        station.set("long").play("+y1").set("west_main").set("main_east").expect("home_w.clear");
        station.play("+y2 -y1 2s").cancel("west_main").play("lever").expect("start_me.proceed");
        station.cancel("main_east").play("lever").expect("p3.drive_normal");
    }
}

#[test]
fn excludes_works_both_ways_until_the_route_is_wholly_free() {
    for mut station in both(&[("long: {", "long: {excludes: [west_main], ")]) {
        station.set("west_main").refuses("long", "west_main excludes").cancel("west_main");
        station
            .set("long")
            .play("+y1 +y2 -y1 +y3 -y2 +y4 1h")
            .refuses("west_main", "long excludes");
        station.set("east_loop").play("-y3 2s").set("west_main").expect("home_w.proceed");
    }
}

#[test]
fn keys_of_one_instant_are_both_refused_for_every_kind_of_conflict() {
    let keys = [("west_main: {", "west_main: {request: k1, "), ("long: {", "long: {request: k2, ")];
    for conflict in ["excludes: [long]", "flank: {p3: reverse}", "overlap: {sections: [y4]}"] {
        let conflict = format!("west_main: {{{conflict}, ");
        for mut station in both(&[keys[0], keys[1], ("west_main: {", &conflict)]) {
            station.play("+k1&+k2 1s").holds("").expect("p3.normal");
        }
    }
}
