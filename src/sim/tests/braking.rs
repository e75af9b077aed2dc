//! At 60 km/h a train needs 231.5 m to stop. The platform begins at 320 m, so the last point to
//! brake at is 88.5 m, which a train reaches after 5.31 s.

use super::Site;
use crate::rig::tests::rig;
use crate::sim::HazardKind::MissedBrake;

const STATION: &str = "inputs: {on_w: {}, on_e: {}, on_t1: {}, on_t2: {}, two: {}, n: {}, r: {}, lever: {}, late: {}}
stations:
  s:
    speed: 60km/h
    deceleration: 0.6m/s2
    tracks: {t1: on_t1, t2: on_t2}
    approaches:
      w: {presence: on_w, crowded: two, length: 300m, leads_to: {t1: n, t2: r}}
      e: {presence: on_e, length: 300m, leads_to: {t1: true}}
outputs: {run_w: {when: not w.brake and not late}, run_e: {when: not e.brake}}
layout:
  tracks: {main: {from: 0m, to: 1000m}, bay: {from: 320m, to: 680m}}
  points: {p: {at: 320m, branch: bay, normal: n, reverse: r, drive_normal: false, drive_reverse: lever}}
  signals: {home: {at: 310m, proceed: true}}
  cables:
    on_w: {from: 20m, to: 320m, run: run_w, crowded: two}
    on_t1: {from: 320m, to: 680m}
    on_t2: {track: bay}
    on_e: {from: 680m, to: 980m, run: run_e}
  trains: {railcar: {axles: [0m, 2.5m, 16m, 18.5m]}}";

fn stopping_at(place: &str) -> String {
    format!("run: {{train: railcar, speed: 60km/h, stops: [{{at: {place}}}], leaves: never}}")
}

/// A train stands at the platform, and its cable does not show it.
fn unseen_train(station: &str) -> Site {
    let mut site = Site::new(&rig(station), 0);
    site.act("fault: {dead: on_t1}").act(&stopping_at("650m")).finish().expect("not on_t1");
    site
}

#[test]
fn a_train_that_runs_at_an_occupied_track_has_missed_its_brake_wherever_it_is_booked_to_stop() {
    for place in ["500m", "319m"] {
        let mut site = unseen_train(STATION);
        site.act(&stopping_at(place)).wait(6.3).expect("on_w").wait(0.1);
        site.expect_hazard(MissedBrake, "on_w");
    }
}

#[test]
fn a_train_that_is_held_another_way_or_sent_elsewhere_has_not() {
    let second = stopping_at("500m");
    let at_a_signal =
        STATION.replace(" and not late", "").replace("proceed: true", "proceed: not late");
    let mut site = unseen_train(&at_a_signal);
    site.act("set: {input: late, to: true}").act(&second).finish().expect("on_w and run_w");

    let mut site = unseen_train(STATION);
    site.act(&second).wait(5.0).act("set: {input: late, to: true}").finish().expect("on_w");

    let mut site = unseen_train(STATION);
    site.act("set: {input: lever, to: true}").finish().act(&second).finish().expect("on_t2");
}

#[test]
fn the_way_is_where_the_blades_lie_and_not_where_they_are_detected() {
    let mut site = Site::new(&rig(STATION), 0);
    site.act(&stopping_at("650m")).finish().act("fault: {dead: n}").act("fault: {stuck: r}");
    site.act(&stopping_at("500m")).finish().expect_hazard(MissedBrake, "on_w");

    let mut site = Site::new(&rig(STATION), 0);
    site.act("fault: {stuck: n}").act("tamper: p").act(&stopping_at("319m"));
    site.finish().expect_hazard(MissedBrake, "on_w");
}

#[test]
fn two_trains_for_one_track_or_on_one_cable_must_be_braked() {
    let mut site = Site::new(&rig(STATION), 0);
    site.act("fault: {dead: on_e}").act(&stopping_at("450m"));
    site.act(
        "run: {train: railcar, heading: west, speed: 60km/h, stops: [{at: 550m}], leaves: never}",
    );
    site.finish().expect_hazard(MissedBrake, "on_e");

    let mut site = Site::new(&rig(STATION), 0);
    site.act("fault: {dead: two}").act(&stopping_at("315m")).finish().expect("on_w");
    site.act(&stopping_at("280m")).finish().expect_hazard(MissedBrake, "on_w");
}
