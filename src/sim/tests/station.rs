use std::sync::Arc;

use super::{Site, shipped};
use crate::rig::Rig;
use crate::rig::tests::rig;
use crate::sim::HazardKind;

/// Points 1 to 3 at each end lead off the main line to tracks 1 to 3, outermost first. The main
/// line is track 0. Bit n − 1 of `lies` is that points n lie reverse.
fn four_tracks(lies: [usize; 2]) -> Arc<Rig> {
    let join = |parts: Vec<String>| parts.join(", ");
    let all_points = || {
        ["w", "e"]
            .into_iter()
            .enumerate()
            .flat_map(|(end, side)| (1..4).map(move |n| (end, side, n)))
    };
    let approach = |s: &str| {
        format!(
            "{s}_in: {{presence: on_{s}, length: 300m, leads_to: {{t1: {s}1r, t2: {s}1n and {s}2r,
            t3: {s}1n and {s}2n and {s}3r, t0: {s}1n and {s}2n and {s}3n}}}}"
        )
    };
    let points = all_points().map(|(end, s, n)| {
        let (at, lies) = ([270 + 30 * n, 1030 - 30 * n][end], ["normal", "reverse"][lies[end] >> (n - 1) & 1]);
        format!("{s}{n}: {{at: {at}m, branch: t{n}, lies: {lies}, normal: {s}{n}n, reverse: {s}{n}r, drive_normal: false, drive_reverse: false}}")
    });
    rig(&format!(
        "inputs: {{on_w: {{}}, on_e: {{}}, on0: {{}}, on1: {{}}, on2: {{}}, on3: {{}}, {}}}
stations:
  s:
    speed: 60km/h
    deceleration: 0.6m/s2
    tracks: {{t0: on0, t1: on1, t2: on2, t3: on3}}
    approaches: {{{}, {}}}
outputs: {{{}}}
layout:
  tracks: {{t0: {{from: 0m, to: 1300m}}, {}}}
  points: {{{}}}
  cables:
    {{on_w: {{to: 360m, run: run_w_in}}, on_e: {{from: 940m, run: run_e_in}}, on0: {{from: 360m, to: 940m, run: run_t0}}, {}}}
  trains: {{railcar: {{axles: [0m, 2.5m, 16m, 18.5m]}}}}",
        join(all_points().map(|(_, s, n)| format!("{s}{n}n: {{}}, {s}{n}r: {{}}")).collect()),
        approach("w"),
        approach("e"),
        join(["w_in", "e_in", "t0", "t1", "t2", "t3"].map(|cable| format!("run_{cable}: {{when: not {cable}.brake}}")).into()),
        join((1..4).map(|n| format!("t{n}: {{from: {}m, to: {}m}}", 270 + 30 * n, 1030 - 30 * n)).collect()),
        join(points.collect()),
        join((1..4).map(|n| format!("on{n}: {{track: t{n}, run: run_t{n}}}")).collect()),
    ))
}

#[test]
fn in_a_four_track_station_none_collides_and_none_is_braked_without_cause() {
    for lies in (0..64).map(|lies| [lies % 8, lies / 8]) {
        let rig = four_tracks(lies);
        let routes =
            lies.map(|lies| if lies == 0 { 0 } else { lies.trailing_zeros() as usize + 1 });
        for occupancy in 0..64 {
            let (standing, arriving) = (
                |track: usize| occupancy >> track & 1 == 1,
                [occupancy & 16 != 0, occupancy & 32 != 0],
            );
            let mut site = Site::new(&rig, 0);
            for track in (0..4).filter(|&track| standing(track)) {
                site.act(&format!("run: {{train: railcar, track: t{track}, from: 650m, speed: 1km/h, entry_speed: 0km/h, leaves: never}}"));
            }
            for (heading, _) in ["east", "west"].into_iter().zip(arriving).filter(|end| end.1) {
                site.act(&format!("run: {{train: railcar, heading: {heading}, speed: 60km/h, stops: [{{at: 650m}}], leaves: never}}"));
            }
            site.finish().expect("true");

            let sent_to =
                |track| (0..2).filter(|&end| arriving[end] && routes[end] == track).count();
            let contested = |track| sent_to(track) + usize::from(standing(track)) > 1;
            let was_braked = |cable: &str| !site.rises(&format!("{cable}.brake")).is_empty();
            for (end, cable) in ["w_in", "e_in"].into_iter().enumerate() {
                assert_eq!(
                    was_braked(cable),
                    arriving[end] && contested(routes[end]),
                    "{lies:?} {occupancy:06b}"
                );
            }
            for track in 0..4 {
                assert_eq!(
                    was_braked(&format!("t{track}")),
                    standing(track) && contested(track),
                    "{lies:?} {occupancy:06b}"
                );
            }
        }
    }
}

const STANDING: &str = "run: {train: railcar, speed: 60km/h, stops: [{at: 600m}], leaves: never}";

#[test]
fn a_train_that_turns_into_the_loop_passes_one_at_the_signal_beside_it() {
    let mut site = Site::new(&shipped("station", &[]), 0);
    site.act("run: {train: railcar, speed: 60km/h}").finish();
    site.act("set: {input: lever2, to: true}").finish();
    site.act("run: {train: railcar, speed: 60km/h, heading: west}");
    // Each step makes the judge look, wherever the wheels are.
    for _ in 0..400 {
        site.act("set: {input: key, to: false}").wait(0.1);
    }
    site.expect("on_t1 and on_t2");
}

#[test]
fn a_braked_train_stops_where_physics_says() {
    let mut site = Site::new(&shipped("station", &[]), 0);
    site.act(STANDING)
        .finish()
        .act("run: {train: railcar, speed: 60km/h}")
        .finish()
        .expect("west_in.brake");
    // The cable begins at 20 m; then come 5 ms of debounce and 231.48 m of braking.
    let stands_at = site.run.railway.world.traffic.trains[1].motion.position;
    assert!((stands_at - 251.565).abs() < 0.01, "{stands_at}");
}

#[test]
fn the_simulator_reports_a_collision() {
    let mut site = Site::new(
        &shipped(
            "station",
            &[(
                "leads_to: {t1: p1_normal, t2: p1_reverse}",
                "leads_to: {t2: p1_normal, t1: p1_reverse}",
            )],
        ),
        0,
    );
    site.act(STANDING).finish().act("run: {train: railcar, speed: 60km/h}").finish();
    site.expect_hazard(HazardKind::Collision, "collided");
}

const TO_THE_LOOP: &str = "set: {input: lever, to: true}";
const TRAIN: &str = "run: {train: en1991-d10, speed: 36km/h}";

#[test]
fn points_send_a_train_the_way_they_lie_and_are_locked_under_it() {
    let mut site = Site::new(&shipped("points", &[]), 0);
    site.act(TO_THE_LOOP)
        .wait(2.9)
        .expect("not p1.reverse and not home")
        .wait(0.2)
        .expect("p1.reverse");
    site.act(TRAIN).wait(28.0).act("set: {input: lever, to: false}").finish();
    site.expect("loop_end.forward == 32 and main_end.forward == 0 and throat.clear and p1.reverse");
}

#[test]
fn the_simulator_reports_points_moved_under_a_train() {
    let mut site =
        Site::new(&shipped("points", &[("lock: not (free or retry)", "lock: false")]), 0);
    site.act(TRAIN)
        .wait(28.0)
        .act(TO_THE_LOOP)
        .finish()
        .expect_hazard(HazardKind::PointsUnderTrain, "p1");
}

#[test]
fn tampered_points_go_back_and_jammed_ones_hold_a_train_at_the_signal() {
    let mut site = Site::new(&shipped("points", &[]), 0);
    site.act("tamper: p1").wait(1.0).expect("to_normal and not home").wait(1.0).expect("p1.normal");
    site.act("fault: {jammed: p1}")
        .act(TO_THE_LOOP)
        .wait(1.0)
        .act(TRAIN)
        .finish()
        .expect("p1.fault and west.forward == 0");
    site.act("mend: {jammed: p1}").act("press: key").finish().expect("main_end.forward == 32");
}
