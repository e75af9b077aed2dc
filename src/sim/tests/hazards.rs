//! Each hazard of a network of tracks, at the time and the place that its geometry gives.

use super::Site;
use super::network::{assert_times, network, site};
use crate::sim::HazardKind::{
    self, BufferHit, Collision, FalseClear, PointsUnderTrain, SignalPassed,
};

impl Site {
    /// Runs up to the next hazard, which must come at this time.
    #[track_caller]
    fn meets(&mut self, kind: HazardKind, words: &str, secs: f64) -> &mut Self {
        while self.hazards.is_empty() {
            self.step(self.run.next_event().expect("a hazard should come"));
        }
        self.expect_hazard(kind, words);
        assert_times(&[self.run.engine.now().as_secs()], &[secs]);
        self.hazards.clear();
        self
    }
}

const JOINED: &str = "tracks: {one: {from: 0m, to: 300m}, two: {from: 0m, to: 500m}}
  joins: [[one.east, two.east]]";

#[test]
fn trains_collide_head_on() {
    let mut site = site(JOINED);
    site.act("run: {train: unit, speed: 30m/s}")
        .act("run: {train: axle, track: two, speed: 10m/s}");
    site.meets(Collision, "unit and axle have collided at 200 m on two", 20.0).finish();
    assert_eq!(site.ends(0), "two 200, two 220");
}

#[test]
fn a_train_collides_with_one_ahead_that_brakes() {
    let mut site = site(JOINED);
    // The tail ahead is at 80 + 10t - t²/20, and the train behind at 10t. So t is 40.
    site.act("run: {train: other, from: 100m, speed: 10m/s, deceleration: 0.1m/s2, leaves: never}");
    site.act("run: {train: unit, speed: 10m/s}").meets(Collision, "at 400 m on two", 40.0);
}

#[test]
fn trains_collide_on_a_diamond_only_while_both_are_across_it() {
    let start = |delay| {
        let mut site = site(
            "tracks: {one: {from: 0m, to: 300m}, two: {from: 0m, to: 300m}}
  diamonds: {x: [{track: one, at: 100m}, {track: two, at: 200m}]}",
        );
        site.act("run: {train: other, speed: 10m/s}").wait(delay);
        site.act("run: {train: unit, track: two, heading: west, speed: 10m/s}");
        site
    };
    start(1.99).meets(Collision, "other and unit have collided on the diamond x", 11.99);
    start(2.01).finish().expect("true");
}

const JUNCTION: &str = "tracks: {main: {from: 0m, to: 500m}, side: {from: 0m, to: 100m}}
  points: {p: {at: 200m, branch: side.east, WIRES}}";

#[test]
fn trains_collide_where_their_tracks_converge() {
    let mut site = site(JUNCTION);
    site.act("run: {train: long, speed: 20m/s}")
        .act("run: {train: unit, track: side, speed: 5m/s}");
    site.meets(Collision, "long and unit have collided at 200 m on main", 20.0);
}

#[test]
fn a_train_runs_through_points_that_lie_against_it() {
    for train in ["unit", "axle"] {
        let run = format!("run: {{train: {train}, track: side, speed: 10m/s}}");
        site(JUNCTION).act(&run).meets(PointsUnderTrain, "points p", 10.0);
        site(JUNCTION).act("set: {input: lever, to: true}").act(&run).finish().expect("r");
    }
}

const BAY: &str = "tracks: {main: {from: 0m, to: 100m}}\n  buffers: [main.east]";

#[test]
fn a_driver_stops_short_of_a_buffer_if_the_brakes_allow() {
    let run = |more: &str| {
        let mut site = site(BAY);
        site.act(&format!("run: {{train: unit, deceleration: 0.5m/s2, {more}}}"));
        site
    };
    assert_eq!(run("speed: 5m/s").finish().expect("true").ends(0), "main 99, main 79");
    let near = "speed: 5m/s, stops: [{at: 99.9m}], leaves: never";
    assert_eq!(run(near).finish().expect("true").ends(0), "main 99.9, main 79.9");
    let back = "speed: 5m/s, stops: [{at: 100m}, {at: 50m}], leaves: never";
    assert_eq!(run(back).finish().expect("true").ends(0), "main 50, main 30");
    // At the buffer, the square of its speed has fallen by 100. That leaves 4.4 km/h, or 5.1 km/h.
    assert_eq!(run("speed: 10.075m/s").finish().expect("true").ends(0), "main 100, main 80");
    run("speed: 10.1m/s").meets(BufferHit, "main.east at 5.1 km/h", (10.1 - 2.01_f64.sqrt()) / 0.5);
}

#[test]
fn a_signal_passed_at_stop_is_a_hazard_only_if_it_is_a_block() {
    let layout = "tracks: {main: {from: 0m, to: 500m}}\n  signals: {s: {at: 75m, proceed: go}}";
    let run = "run: {train: unit, speed: 10m/s, deceleration: 0.5m/s2}";
    let as_block = || Site::new(&network("signals: {s: {}}", layout), 0);
    // It brakes from the start, and has 5 m/s left after 75 m.
    as_block()
        .act(run)
        .meets(SignalPassed, "unit has passed signal s", 10.0)
        .finish()
        .expect("true");
    as_block().act("set: {input: go, to: true}").act(run).finish().expect("go");
    as_block().act("run: {train: unit, heading: west, speed: 10m/s}").finish().expect("not go");
    let mut plain = site(layout);
    plain.act(run).finish().expect("not go");
    assert!(plain.told.iter().any(|told| told == "train unit has passed signal s at stop"));
}

fn circuit(keys: &str) -> Site {
    let layout =
        "tracks: {main: {from: 0m, to: 500m}}\n  track_circuits: {a: [{from: 100m, to: 105m}]}";
    Site::new(&network(&format!("sections: {{s: {{circuit: a, {keys}}}}}"), layout), 0)
}

#[test]
fn a_track_circuit_is_worked_between_two_axles() {
    let mut site = circuit("release_delay: 0s");
    site.act("run: {train: long, speed: 10m/s}").finish().expect("s.clear");
    assert_times(&site.rises("a"), &[10.0]);
    assert_times(&site.rises("s.clear"), &[40.5]);
}

#[test]
fn a_track_circuit_that_is_stuck_clear_is_a_hazard_after_its_release_delay() {
    for (keys, secs) in [("", 12.0), ("release_delay: 0s", 10.0), ("release_delay: 9s", 19.0)] {
        let mut site = circuit(keys);
        site.act("fault: {dead: a}").act("run: {train: long, speed: 10m/s}");
        site.meets(FalseClear, "s shows clear with a train on it", secs);
    }
    let mut stuck = circuit("");
    stuck
        .act("fault: {stuck: a}")
        .act("run: {train: long, speed: 10m/s}")
        .finish()
        .expect("s.occupied");
}

#[test]
fn a_loss_of_shunt_is_a_hazard_only_if_it_outlasts_the_release_delay() {
    let run = "run: {train: long, speed: 10m/s}";
    let mut short = circuit("");
    short.act(run).wait(20.0).act("fault: {shunt_loss: a}").finish().expect("s.clear");
    assert_times(&short.rises("a"), &[10.0, 21.0]);
    assert_eq!(short.run.railway.faults(), []);

    let mut waiting = circuit("");
    waiting
        .act("fault: {shunt_loss: a, for: 3s}")
        .act(run)
        .meets(FalseClear, "s shows", 12.1)
        .finish();
    assert_times(&waiting.rises("a"), &[10.0, 13.1]);
}

#[test]
fn a_model_train_stops_close_to_its_signal() {
    let mut site = Site::new(&super::shipped("oval", &[]), 0);
    // The goods stands in b2, so s2, at 2.95 m, is at stop.
    site.act("run: {train: goods, from: 4m, entry_speed: 0m/s, speed: 0.2m/s, stops: [{at: 4m, for: 1h}]}");
    site.wait(1.0)
        .act("run: {train: express, from: 0.8m, entry_speed: 0m/s, speed: 0.4m/s}")
        .wait(60.0);
    let front = site.run.railway.scene().trains[1].wheels[0].1;
    assert!((front - 2.85).abs() < 1e-3, "{front}");
}
