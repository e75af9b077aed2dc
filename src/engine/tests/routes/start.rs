use super::*;

const LEVER: (&str, &str) = ("section: y1", "section: y1, request_reverse: lever");

impl Station {
    /// Counted sections are disturbed by a start. This resets all but `occupied`.
    fn restart_with(&mut self, occupied: &[&str]) -> &mut Self {
        occupied.iter().for_each(|section| _ = self.play(&format!("+{section}")));
        self.restart();
        if self.detection == Counters {
            for section in SECTIONS.iter().filter(|section| !occupied.contains(section)) {
                self.order(&format!("reset {section}"));
            }
        }
        self
    }
}

#[test]
fn nothing_is_granted_or_moved_for_the_longest_approach_time() {
    for mut station in both(&[LEVER]) {
        station
            .set("west_main")
            .restart_with(&[])
            .expect("not home_w.proceed and not west_main.set");
        station.play("10s +lever 109999ms").refuses("west_main", "just started");
        station.play("1ms").expect("p3.normal").set("west_loop").expect("p1.reverse");
        station.play("-lever +lever").expect("p3.drive_reverse");
    }
}

#[test]
fn during_the_wait_every_section_of_a_route_shows_held() {
    for mut station in both(&[]) {
        station.restart_with(&[]).play("119s").holds("aw tw t1 t2 te ae y1 y2 y3 y4");
        station.expect_reason("t1.held", "just started").play("1s").holds("");
    }
}

#[test]
fn a_start_waits_unless_the_bench_is_assumed_empty() {
    for assume_empty in [false, true] {
        let desk = Desk::start(&body(Circuits, &[]), &["p1_n", "y1_tc"], assume_empty);
        let mut station = Station { desk, detection: Circuits, failing: Vec::new() };
        assert_eq!(station.answer("route west_main").is_ok(), assume_empty);
        assert_eq!(station.shows("y2.held"), !assume_empty);
    }
}

#[test]
fn a_longer_release_delay_makes_the_wait_longer() {
    let mut station = Station::new(Circuits, &[("y4_tc}", "y4_tc, release_delay: 200s}")]);
    station.restart().play("199s").refuses("west_main", "just started").play("1s").set("west_main");
}

#[test]
fn a_second_restart_begins_the_wait_again() {
    let mut station = Station::new(Circuits, &[]);
    station.restart().play("100s").restart().play("119s").refuses("west_main", "just started");
}

#[test]
fn a_section_that_is_not_clear_holds_what_lies_beyond_it_in_every_route_through_it() {
    for mut station in both(&[]) {
        station.restart_with(&["tw", "y2"]).play("1h").holds("aw t1 t2 y3 y4");
        station
            .refuses("east_main", "west_main holds t1")
            .refuses("east_loop", "west_loop holds t2");
        station.expect("not west_main.set").expect_reason("west_main.holding", "after the start");
        station.cancel("west_main").play("1h").holds("aw t1 t2 y3 y4").set("main_east");
        station.cancel("main_east").play("120s").mend("tw").mend("y2").holds("");
    }
}

#[test]
fn a_train_that_stands_at_a_signal_holds_nothing_and_can_leave() {
    for mut station in both(&[]) {
        station
            .restart_with(&["t1", "aw"])
            .play("120s")
            .holds("")
            .set("main_east")
            .set("west_loop");
        station.expect("start_me.proceed or start_me.on_sight");
    }
}

#[test]
fn the_hold_moves_on_with_its_train_and_outlasts_a_loss_of_shunt() {
    let mut station = Station::new(Circuits, &[]);
    station.restart_with(&["y1"]).play("1h -y1 1990ms").holds("y2 y3 y4").play("+y1 +y2 -y1 1h");
    station.holds("y3 y4").play("+y3 -y2 1h").holds("y4").play("+y4 -y3 2s").holds("");
}

#[test]
fn a_train_that_enters_during_the_wait_holds_what_lies_beyond() {
    let mut station = Station::new(Circuits, &[]);
    station.play("+y0").set("long").restart().play("119s +y1 1h").holds("y2 y3 y4");
}

#[test]
fn a_train_that_comes_after_the_wait_is_no_old_train() {
    let mut station = Station::new(Circuits, &[]);
    station.restart().play("120s +y1").holds("");
}

#[test]
fn points_beyond_an_old_train_are_held_and_never_ordered() {
    let ahead = ("section: y1", "section: y3, request_reverse: lever");
    for mut station in both(&[ahead, ("west_main: {", "west_main: {flank: {p3: reverse}, ")]) {
        station.restart_with(&["y1"]).play("1h lever").expect("p3.normal");
        station.refuses("west_main", "holds the points p3");
    }
    for mut station in both(&[ahead]) {
        station.play("+lever").throw().restart_with(&["y1"]).play("1h -lever 1h");
        assert_eq!(station.rises("p3.drive_normal"), 0);
    }
}

#[test]
fn an_old_train_keeps_the_overlap_for_approach_time_after_the_wait_and_after_its_arrival() {
    let overlap = ("west_main: {", "west_main: {overlap: {sections: [te]}, ");
    let mut station = Station::new(Circuits, &[overlap]);
    station.restart_with(&["tw"]).play("130s").holds("aw t1 t2 te");
    station.play("1h").holds("aw t1 t2").play("+t1 -tw 2s 57s").holds("te").play("2s").holds("");
}

#[test]
fn a_long_train_at_its_signal_can_leave_after_a_restart() {
    let overlap = ("west_loop: {", "west_loop: {overlap: {sections: [te]}, ");
    let mut station = Station::new(Circuits, &[overlap]);
    station.restart_with(&["tw", "t1"]).play("130s").refuses("main_east", "as its overlap");
    station.play("1min").order("route main_east").expect("start_me.proceed");
}

#[test]
fn a_restart_in_a_throw_is_cured_by_the_key_after_the_wait() {
    for mut station in both(&[]) {
        station.order("route west_loop").play("-p1_n 1s").restart_with(&[]);
        station.play("10s").expect("p1.fault").play("ack 110s");
        station.expect("not p1.drive_normal and not p1.drive_reverse");
        station.refuses("west_loop", "p1 have a fault").play("ack").throw().set("west_loop");
        station.expect("home_w.proceed or home_w.on_sight");
    }
}
