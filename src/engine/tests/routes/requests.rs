use super::*;

const WITH_KEYS: Edits = &[
    ("west_main: {", "west_main: {request: k1, cancel: k_cancel, "),
    ("east_main: {", "east_main: {request: k2, "),
    ("long: {", "long: {request: k3, "),
];

#[test]
fn a_grant_holds_the_sections_and_clears_the_signal_at_once() {
    for mut station in both(&[]) {
        station.holds("").expect("not home_w.proceed").expect_reason("home_w.proceed", "no route");
        station.order("route west_main").holds("tw t1");
        station.expect("west_main.set and west_main.holding and home_w.proceed");
        station.expect("not home_w.clear and not home_w.on_sight and not west_loop.holding");
        station.expect_reason("t1.held", "west_main");
    }
}

#[test]
fn a_train_in_any_section_refuses_and_the_request_is_not_stored() {
    for section in ["y1", "y2", "y3", "y4"] {
        for mut station in both(&[]) {
            station
                .play(&format!("+{section}"))
                .refuses("long", &format!("{section} is not clear"));
            station.play(&format!("-{section} 1h")).holds("").expect("not long.set");
        }
    }
}

#[test]
fn a_disturbed_section_refuses() {
    for mut station in both(&[]) {
        station.disturb("t1").refuses("west_main", "t1 is not clear");
        station.mend("t1").set("west_main").expect("home_w.proceed");
    }
}

#[test]
fn a_train_on_the_approach_refuses_nothing() {
    for mut station in both(&[]) {
        station.play("+aw").set("west_loop").expect("home_w.proceed");
    }
}

#[test]
fn exactly_the_routes_that_share_a_section_conflict() {
    let routes = [
        ("west_main", ["tw", "t1"]),
        ("west_loop", ["tw", "t2"]),
        ("east_main", ["te", "t1"]),
        ("east_loop", ["te", "t2"]),
        ("main_west", ["tw", "aw"]),
        ("loop_west", ["tw", "aw"]),
        ("main_east", ["te", "ae"]),
        ("loop_east", ["te", "ae"]),
    ];
    for mut station in both(&[]) {
        for (first, its_sections) in routes {
            for (second, sections) in routes.into_iter().filter(|route| route.0 != first) {
                station.set(first);
                if sections.iter().any(|section| its_sections.contains(section)) {
                    station.refuses(second, &format!("the route {first} holds"));
                } else {
                    station.set(second).expect(&format!("{first}.set and {second}.set"));
                }
                station.cancel(first).cancel(second).play("120s").holds("");
            }
        }
    }
}

#[test]
fn two_routes_from_one_signal_conflict_even_if_the_table_gives_them_nothing_in_common() {
    for mut station in both(&[("[tw, t2], points: {p1: reverse}", "[t2]")]) {
        station.set("west_main").refuses("west_loop", "begins at the same signal");
    }
}

#[test]
fn commands_of_one_instant_are_taken_in_turn() {
    for mut station in both(&[]) {
        let events = ["route east_main", "route west_main"].map(|it| station.command(it));
        station.desk.step(station.desk.engine.now(), &events.map(Event::Command));
        station.expect("east_main.set and home_e.proceed and not west_main.holding");
    }
}

#[test]
fn a_key_asks_once_for_each_press() {
    for mut station in both(WITH_KEYS) {
        station.play("+t1 +k1 1s -t1 1h").holds("");
        assert_eq!(station.causes(), ["t1 is not clear"]);
        station.play("-k1 1s +k1").expect("home_w.proceed").play("k_cancel 1h").holds("");
    }
}

#[test]
fn a_key_that_is_down_at_the_start_asks_for_nothing() {
    let mut desk = Desk::start(&body(Circuits, WITH_KEYS), &["p1_n", "k1"], true);
    desk.play("1s").expect("not west_main.holding");
}

#[test]
fn conflicting_keys_at_one_instant_are_both_refused_and_a_third_is_granted() {
    for keys in ["+k1&+k2&+k3", "+k3&+k2&+k1"] {
        for mut station in both(WITH_KEYS) {
            station.play(keys).play("1h").holds("y1 y2 y3 y4");
            assert_eq!(station.rises("west_main.set") + station.rises("east_main.set"), 0);
            let mut causes = station.causes();
            causes.sort();
            let rival = |name| format!("the route {name} was asked for at the same instant");
            assert_eq!(causes, ["east_main", "west_main"].map(rival));
        }
    }
}

#[test]
fn of_conflicting_keys_a_nanosecond_apart_the_first_wins() {
    for mut station in both(WITH_KEYS) {
        station.play("+k2 1ns +k1").holds("t1 te");
    }
}

#[test]
fn keys_of_one_instant_meet_even_if_one_comes_through_relays() {
    let relays =
        "relays: {r1: {when: k1 and not t1.held}, r2: {when: r1}, r3: {when: r2}}\nroutes:";
    for mut station in
        both(&[WITH_KEYS, &[("request: k1", "request: r3"), ("routes:", relays)]].concat())
    {
        station.play("+k1&+k2 1s").holds("");
    }
}

#[test]
fn a_cancel_key_beats_the_request_key_of_the_same_instant() {
    for mut station in both(WITH_KEYS) {
        station.play("+k1&+k_cancel 1s").holds("");
        assert_eq!(station.rises("home_w.proceed"), 0);
    }
}

#[test]
fn a_train_at_the_instant_of_the_key_refuses_it() {
    let mut station = Station::new(Circuits, WITH_KEYS);
    station.play("+k1&+t1_tc").holds("");
    let mut station = Station::new(Counters, WITH_KEYS);
    station.play("+k1&+t1_in").holds("");
}

#[test]
fn the_safe_state_refuses_keys_and_commands() {
    for mut station in both(WITH_KEYS) {
        station.order("stop").refuses("west_main", "safe state").play("k1");
        station.order("resume").play("1h").holds("");
    }
}
