use super::{Site, shipped};
use crate::sim::HazardKind;

/// In rigs/crossing.yaml and rigs/constant-warning.yaml, trains enter this far from the road.
const TO_THE_ROAD: f64 = 1700.0;

#[test]
fn the_warning_leads_every_train_at_every_speed_by_the_warning_time() {
    let rig = shipped("constant-warning", &[]);
    for speed in 21..=120 {
        for train in rig.layout.fleet.iter() {
            let mut site = Site::new(&rig, speed);
            site.act(&format!("run: {{train: {}, speed: {speed}km/h}}", train.name)).finish();
            let lead = TO_THE_ROAD / (speed as f64 / 3.6) - site.rises("mill.warning")[0];
            assert!((lead - 30.0).abs() < 0.005, "{} at {speed} km/h: {lead}", train.name);
            site.expect("not mill.warning");
        }
    }
}

fn accelerating(entry: u32, rate: f64) -> String {
    format!(
        "run: {{train: en1991-d3, entry_speed: {entry}km/h, speed: 120km/h, acceleration: {rate}m/s2}}"
    )
}

#[test]
fn with_an_allowance_an_accelerating_train_never_gets_less() {
    let rig = shipped("crossing", &[]);
    for entry in (0..=120).step_by(5) {
        for rate in [0.15, 0.3, 0.5, 1.29, 1.3] {
            let mut site = Site::new(&rig, 0);
            site.act(&accelerating(entry, rate)).finish().expect("not mill.warning");
            let (from, top) = (f64::from(entry) / 3.6, 120.0 / 3.6);
            let reached = (from * from + 2.0 * rate * TO_THE_ROAD).sqrt().min(top);
            let gaining = (reached - from) / rate;
            let arrival = gaining + (TO_THE_ROAD - (from + reached) / 2.0 * gaining) / reached;
            assert!(
                arrival - site.rises("mill.warning")[0] > 30.0 - 1e-5,
                "from {entry} km/h at {rate}"
            );
        }
    }
}

#[test]
fn the_simulator_reports_too_little_warning() {
    let mut site =
        Site::new(&shipped("constant-warning", &[("distance: 1500m", "distance: 1600m")]), 0);
    // 100 m too far is 5 s late at 20 m/s.
    site.act("run: {train: hslm-a1, speed: 72km/h}")
        .finish()
        .expect_hazard(HazardKind::ShortWarning, "after 25 s");
    let mut site = Site::new(&shipped("crossing", &[("sk3: {at: 1715m", "sk3: {at: 1600m")]), 0);
    site.act("run: {train: en1991-d10, speed: 40km/h}")
        .finish()
        .expect_hazard(HazardKind::ShortWarning, "road is open");
}

#[test]
fn a_failed_contact_leaves_the_fastest_train_its_warning() {
    let rig = shipped("crossing", &[]);
    for fault in ["dead: sk1", "dead: sk2", "broken: sk1", "broken: sk2", "broken: sk3"] {
        let mut site = Site::new(&rig, 0);
        site.act(&format!("fault: {{{fault}}}"))
            .act("run: {train: hslm-a1, speed: 120km/h}")
            .finish();
        site.expect("mill.warning and mill.contact_fault");
    }
    let mut site = Site::new(&rig, 0);
    site.act("fault: {dead: sk3}")
        .act("run: {train: hslm-a1, speed: 120km/h}")
        .finish()
        .expect("mill.warning");
}

#[test]
fn a_missed_pulse_is_found() {
    let rig = shipped("crossing", &[]);
    for contact in ["sk1", "sk2"] {
        let mut site = Site::new(&rig, 0);
        site.act(&format!("fault: {{missed: {contact}}}"))
            .act("run: {train: hslm-a1, speed: 80km/h}")
            .finish();
        site.expect("mill.warning and mill.contact_fault");
    }
}

#[test]
fn the_warning_holds_for_a_train_that_stops_on_the_road() {
    let mut site = Site::new(&shipped("crossing", &[]), 0);
    site.act("run: {train: hslm-a1, speed: 60km/h, stops: [{at: 1790m, for: 10min}]}");
    site.wait(600.0)
        .expect("mill.warning and barrier_down and not mill.bell")
        .finish()
        .expect("not mill.warning");
}

#[test]
fn a_dead_motor_is_a_drive_fault() {
    let mut site = Site::new(&shipped("crossing", &[]), 0);
    site.act("fault: {dead: motor}")
        .act("run: {train: hslm-a1, speed: 36km/h}")
        .finish()
        .expect("mill.drive_fault");
    assert!((site.rises("mill.warning")[0] - 11.0).abs() < 0.005);
}

#[test]
fn one_warning_covers_a_train_and_its_follower() {
    let mut site = Site::new(&shipped("crossing", &[]), 0);
    site.act("run: {train: en1991-d10, speed: 72km/h}")
        .wait(30.0)
        .act("run: {train: en1991-d10, speed: 80km/h}");
    site.finish().expect("not mill.warning");
    assert_eq!(site.rises("mill.warning").len(), 1);
}

#[test]
fn with_a_direction_the_road_opens_behind_the_train() {
    for heading in ["east", "west"] {
        let mut site = Site::new(&shipped("direction", &[]), 0);
        site.act(&format!("run: {{train: en1991-d10, speed: 25m/s, heading: {heading}}}"));
        site.wait(10.0).expect("not road_open and volts_a and volts_b");
        site.wait(25.0).expect("road_open and not (west_side.clear and east_side.clear)");
        site.finish().expect("not line.conflict and not line.normal and not line.reverse");
        assert_eq!(site.rises("line.normal").len() + site.rises("line.reverse").len(), 1);
    }
}

#[test]
fn with_no_direction_either_side_closes_the_road() {
    let mut site = Site::new(&shipped("direction", &[]), 0);
    site.act("fault: {broken: volts_a}").act("run: {train: en1991-d10, speed: 25m/s}");
    site.wait(35.0).expect("west_side.clear and not road_open");
}

#[test]
fn a_welded_feed_relay_is_a_conflict() {
    let mut site = Site::new(&shipped("direction", &[]), 0);
    site.act("run: {train: en1991-d10, speed: 25m/s}").wait(10.0).act("fault: {welded: feed_b}");
    site.finish().expect_hazard(HazardKind::WeldedRelay, "feed_b");
    assert!(site.holds("line.conflict and not line.reverse"));
}
