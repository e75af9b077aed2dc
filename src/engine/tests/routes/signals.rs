use super::*;

const GATED: Edits = &[("home_w: {", "home_w: {when: gate, ")];

#[test]
fn proceed_waits_for_the_detection() {
    for mut station in both(&[]) {
        station.order("route west_loop").expect("p1.drive_reverse and west_loop.set");
        station.play("-p1_n 3s").expect("not home_w.proceed");
        station.expect_reason("home_w.proceed", "p1.reverse is not detected");
        station.play("+p1_r").expect("home_w.proceed");
    }
}

#[test]
fn clear_needs_proceed_at_the_signal_where_the_route_ends() {
    for mut station in both(&[]) {
        station.set("west_main").set("loop_east").expect("start_le.proceed and not home_w.clear");
        station.cancel("loop_east").set("main_east").expect("home_w.clear and home_w.proceed");
        station.expect("not start_me.clear").play("+ae");
        station.expect("home_w.proceed and not home_w.clear");
    }
}

#[test]
fn any_loss_drops_the_signal_at_once_and_only_a_new_request_brings_it_back() {
    for (loss, why, cure) in [
        ("+t1", "t1 is not clear", "-t1"),
        ("-p1_n", "p1.normal is not detected", "+p1_n"),
        ("-gate", "`when`", "+gate"),
    ] {
        for mut station in both(GATED) {
            station.play("+gate").set("west_main").expect("home_w.proceed").play(loss);
            station.expect("not home_w.proceed and not home_w.on_sight and west_main.set");
            station.expect_reason("home_w.proceed", why).play(cure).play("1h").holds("tw t1");
            station.expect("not home_w.proceed").expect_reason("home_w.proceed", "new request");
            station.set("west_main").expect("home_w.proceed");
        }
    }
}

#[test]
fn the_first_raw_edge_of_a_section_drops_the_signal() {
    for (detection, input) in [(Circuits, "t1_tc"), (Counters, "t1_in")] {
        let (old, new) = (format!("{input}: {{debounce: 0s}}"), format!("{input}: {{}}"));
        let mut station = Station::new(detection, &[(&old, &new)]);
        station.set("west_main").play(&format!("+{input}")).expect("not home_w.proceed");
    }
}

#[test]
fn a_disturbed_section_drops_the_signal_and_is_no_train() {
    for section in ["tw", "t1"] {
        for mut station in both(&[]) {
            station.set("west_main").disturb(section);
            station.expect("west_main.set and not home_w.proceed and not home_w.on_sight");
            station.mend(section).holds("tw t1").expect("not home_w.proceed");
        }
    }
}

#[test]
fn a_signal_that_has_not_cleared_yet_waits_for_its_when() {
    for mut station in both(GATED) {
        station.set("west_main").play("1h").expect("west_main.set and not home_w.proceed");
        station.play("+gate").expect("home_w.proceed");
    }
}

#[test]
fn a_when_whose_input_is_in_doubt_is_not_true() {
    for mut station in both(GATED) {
        station.play("+gate").set("west_main");
        station.event(Event::Lost(station.desk.input("gate"))).expect("not home_w.proceed");
    }
}

#[test]
fn a_when_may_depend_on_the_route_itself() {
    let closing = "relays: {closed: {when: west_main.holding, pick: 10s}}\nroutes:";
    for mut station in both(&[("home_w: {", "home_w: {when: closed, "), ("routes:", closing)]) {
        station.set("west_main").play("9999ms").expect("not home_w.proceed");
        station.play("1ms").expect("home_w.proceed");
    }
}

#[test]
fn a_when_that_the_grant_makes_false_gives_no_proceed_even_for_an_instant() {
    let stick = "relays: {seen: {when: home_w.proceed or seen}}\nroutes:";
    for mut station in both(&[("home_w: {", "home_w: {when: not t1.held, "), ("routes:", stick)]) {
        station.set("west_main").play("1s").expect("not seen");
    }
}

#[test]
fn one_setting_passes_one_train() {
    for mut station in both(&[]) {
        station.set("main_east").play("+t1 +te").expect("not main_east.set and main_east.holding");
        station.expect("not start_me.proceed").expect_reason("start_me.proceed", "has entered");
        station.play("-t1 +ae -te 3s -ae 1h").holds("").expect("not main_east.holding");
        assert_eq!(station.rises("start_me.proceed"), 1);
    }
}

#[test]
fn a_track_circuit_that_has_just_cleared_is_granted_but_gives_no_proceed_yet() {
    let mut station = Station::new(Circuits, &[]);
    station.play("+t1 1s -t1 1s").set("west_main").play("990ms").expect("not home_w.proceed");
    station.expect_reason("home_w.proceed", "release_delay").play("10ms").expect("home_w.proceed");

    let mut station = Station::new(Circuits, &[]);
    station.play("+t1 1min -t1").set("west_main").play("1990ms +t1 1h");
    assert_eq!(station.rises("home_w.proceed"), 0);
}

#[test]
fn the_safe_state_drops_every_signal_and_frees_nothing() {
    let never = ("routes:", "never: {alarm: gate}\nroutes:");
    for mut station in both(&[never]) {
        for by_a_fault in [false, true] {
            station.set("west_main").set("main_east").expect("home_w.clear");
            if by_a_fault {
                station.play("+gate")
            } else {
                station.order("stop")
            };
            station.expect("not (home_w.proceed or home_w.clear or start_me.proceed)");
            station.expect_reason("home_w.proceed", "safe state").play("1h -gate");
            station.order(if by_a_fault { "acknowledge" } else { "resume" }).play("1h");
            station.holds("tw t1 te ae").expect("not home_w.proceed and not start_me.proceed");
        }
    }
}

#[test]
fn a_section_at_caution_after_a_reset_gives_on_sight_and_is_swept() {
    for section in ["tw", "t2"] {
        let mut station = Station::new(Counters, &[]);
        station.disturb(section).play("1s").order(&format!("reset {section}")).set("west_loop");
        station.expect("p1.reverse and home_w.on_sight and not home_w.proceed");
        station
            .expect_reason("home_w.proceed", "caution")
            .play("+tw")
            .expect("not home_w.on_sight");
        station.play("+t2 -tw").holds("").play("-t2").set("west_loop");
        station.expect("home_w.proceed and not home_w.on_sight");
    }
}

#[test]
fn on_sight_needs_all_that_proceed_needs_and_is_no_proceed_for_the_signal_before() {
    let mut station = Station::new(Counters, &[("start_me: {}", "start_me: {when: gate}")]);
    station.disturb("ae").play("1s").order("reset ae").set("west_main").set("main_east");
    station.expect("not start_me.on_sight").play("+gate");
    station.expect("start_me.on_sight and home_w.proceed and not home_w.clear");
    station.play("-gate +gate").expect("not start_me.on_sight");
}
