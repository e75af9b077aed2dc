use super::*;

const LEVER: (&str, &str) = ("section: tw", "section: tw, request_reverse: lever");
const LOCK: (&str, &str) = ("section: tw", "section: tw, lock: gate");
const STILL: &str = "not p1.drive_normal and not p1.drive_reverse";

#[test]
fn a_route_orders_points_whatever_their_lever_says_and_leaves_them_so() {
    for mut station in both(&[LEVER]) {
        station.play("+lever").throw().set("west_main").expect("p1.normal and home_w.proceed");
        station.cancel("west_main").play("1h").expect("p1.normal");
    }
}

#[test]
fn a_lever_does_nothing_while_a_route_holds_the_points_and_is_not_stored() {
    for mut station in both(&[LEVER]) {
        station.set("west_main").play("+lever").expect("home_w.proceed").cancel("west_main");
        station.play("1h").expect("p1.normal");
        assert_eq!(station.causes(), ["the route west_main holds it"]);
    }
}

#[test]
fn a_lever_and_a_key_at_one_instant_never_move_held_points() {
    for mut station in both(&[LEVER, ("west_main: {", "west_main: {request: k1, ")]) {
        station.play("+lever&+k1").expect("p1.normal and home_w.proceed");
        assert_eq!(station.rises("p1.drive_reverse"), 0);
    }
}

#[test]
fn a_throw_the_other_way_is_finished_before_the_route_gets_its_points() {
    for mut station in both(&[LEVER]) {
        station.play("+lever").order("route west_main").expect("not home_w.proceed");
        station.play("-p1_n 1s").expect("p1.drive_reverse").play("+p1_r");
        station.expect("p1.drive_normal and not home_w.proceed").throw().expect("home_w.proceed");
    }
}

#[test]
fn points_do_not_move_while_their_section_is_not_clear() {
    for mut station in both(&[LEVER]) {
        station.play("+tw lever -tw 3s").disturb("tw").play("lever");
        assert_eq!(station.rises("p1.drive_reverse"), 0);
    }
}

#[test]
fn points_wait_for_the_release_delay_after_a_train() {
    let mut station = Station::new(Circuits, &[LEVER]);
    station
        .play("+tw -tw lever 1s")
        .refuses("west_loop", "tw has not yet been clear")
        .expect(STILL);
    station.play("1s").set("west_loop").expect("home_w.proceed");
}

#[test]
fn a_section_alone_locks_points_in_a_rig_without_routes() {
    let rig = "inputs: {tc: {}, n: {}, r: {}, lever: {}}\nsections: {s: {circuit: tc}}
points: {p: {request_reverse: lever, normal: n, reverse: r, section: s}}";
    let mut desk = Desk::start(rig, &["n"], true);
    desk.play("+tc lever -tc lever 2s").expect("p.normal").play("lever").expect("p.drive_reverse");
}

#[test]
fn a_lock_refuses_only_a_route_that_needs_a_throw() {
    for mut station in both(&[LOCK]) {
        station.play("+gate").refuses("west_loop", "p1 are locked");
        station.set("west_main").expect("home_w.proceed");
    }
}

#[test]
fn a_lock_that_the_grant_itself_brings_stops_the_throw() {
    for mut station in both(&[("section: tw", "section: tw, lock: t2.held")]) {
        station.order("route west_loop").play("1h").expect(STILL).expect("not home_w.proceed");
        station.cancel("west_loop").holds("");
    }
}

#[test]
fn points_of_one_route_that_lock_each_other_do_not_lock_the_route_for_good() {
    let edits = [
        ("section: tw", "section: tw, lock: p3.drive_reverse"),
        ("section: y1", "section: y1, lock: p1.drive_reverse"),
        ("west_loop: {", "west_loop: {flank: {p3: reverse}, "),
    ];
    for mut station in both(&edits) {
        station.order("route west_loop").expect("not (p1.drive_reverse and p3.drive_reverse)");
        station.throw().throw().expect("home_w.proceed");
    }
}

#[test]
fn held_points_are_driven_back_even_under_a_train() {
    for mut station in both(&[]) {
        station.set("west_main").play("+tw -p1_n").expect("p1.drive_normal");
    }
}

#[test]
fn a_jammed_throw_is_tried_again_by_the_key() {
    for mut station in both(&[]) {
        station.order("route west_loop").play("-p1_n 6s").expect("p1.fault and west_loop.set");
        station.expect(STILL).play("1h ack").expect("p1.drive_reverse").throw();
        station.expect("home_w.proceed");
    }
}

#[test]
fn points_that_never_left_are_thrown_again_after_the_acknowledgement() {
    for mut station in both(&[]) {
        station.order("route west_loop").play("6s").expect("p1.fault").order("acknowledge p1");
        station.expect("p1.drive_reverse and not home_w.proceed").throw().expect("home_w.proceed");
    }
}

#[test]
fn points_with_a_fault_refuse_every_route_until_it_is_acknowledged() {
    for mut station in both(&[]) {
        station.set("west_main").play("+p1_r").expect("p1.fault and not home_w.proceed");
        station.play("-p1_r").cancel("west_main").refuses("west_main", "p1 have a fault");
        station.refuses("west_loop", "p1 have a fault").play("ack").set("west_loop");
        station.expect("home_w.proceed");
    }
}

#[test]
fn points_that_were_forced_over_give_no_proceed_until_they_are_back() {
    for mut station in both(&[]) {
        station.set("west_main").play("-p1_n 1s +p1_r 6s").expect("p1.fault").play("ack");
        station.expect("p1.drive_normal").throw().expect("not home_w.proceed");
        station.set("west_main").expect("home_w.proceed");
    }
}

#[test]
fn an_acknowledgement_starts_no_throw_under_a_train() {
    for mut station in both(&[]) {
        station.set("west_main").play("+tw -p1_n 6s").expect("p1.fault");
        assert_eq!(station.answer("acknowledge p1"), Err("tw is not clear".into()));
        station.play("+t1 -tw 1h").expect(STILL).play("ack").throw().expect("p1.normal");
    }
}

#[test]
fn a_throw_that_the_safe_state_cut_is_finished_after_the_acknowledgement() {
    for mut station in both(&[]) {
        station.order("route west_loop").play("-p1_n").order("stop").order("resume");
        station.expect("p1.fault").expect(STILL).play("ack").throw().expect("not home_w.proceed");
        station.set("west_loop").expect("home_w.proceed");
    }
}

#[test]
fn at_a_caution_that_no_reset_gave_the_points_stay_but_a_route_over_them_gives_on_sight() {
    let pairs = "heads: {a: {pedals: [tw_in, k1]}, b: {pedals: [tw_out, k2]}}\nsections:";
    let mut station = Station::new(
        Counters,
        &[("in: tw_in, out: tw_out", "in: a, out: b"), ("sections:", pairs)],
    );
    // A slow rock on one pedal may be a wheel that the other pedal missed.
    station.play("+tw_in 1s -tw_in 1s").desk.wheels(2, "tw_in", "k1").wheels(2, "tw_out", "k2");
    station.play("10s").expect("tw.caution").refuses("west_loop", "missed wheel");
    station.set("west_main").expect("home_w.on_sight").cancel("west_main");
    station.order("reset tw").set("west_loop").expect("p1.reverse and home_w.on_sight");
}
