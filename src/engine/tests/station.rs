use super::Desk;
use crate::rig::tests::assert_refused;

const RIG: &str = "inputs: {w: {}, e: {}, one: {}, two: {}, w1: {}, w2: {}, e1: {}, crowd: {}}
stations:
  s:
    speed: 60km/h
    deceleration: 0.6m/s2
    tracks: {t1: one, t2: two}
    approaches:
      west: {presence: w, crowded: crowd, length: 232m, leads_to: {t1: w1, t2: w2}}
      east: {presence: e, length: 300m, leads_to: {t1: e1, t2: not e1}}";

fn braked(active: &[&str]) -> Vec<&'static str> {
    let desk = Desk::start(RIG, active, false);
    let is_braked =
        |name: &&str| desk.engine.values()[desk.input(&format!("{name}.brake")).index()] != 0;
    ["west", "east", "t1", "t2"].into_iter().filter(is_braked).collect()
}

#[test]
fn trains_on_joined_cables_are_braked_and_no_others() {
    assert_eq!(braked(&["w", "w1"]), [""; 0]);
    assert_eq!(braked(&["w", "w1", "two"]), [""; 0]);
    assert_eq!(braked(&["w", "w1", "e"]), [""; 0]);
    assert_eq!(braked(&["w", "w1", "one", "two"]), ["west", "t1"]);
    assert_eq!(braked(&["w", "w1", "e", "e1"]), ["west", "east"]);
}

#[test]
fn a_crowded_approach_and_one_without_a_single_route_are_braked() {
    assert_eq!(braked(&["w", "w1", "crowd"]), ["west"]);
    assert_eq!(braked(&["w"]), ["west"]);
    assert_eq!(braked(&["w", "w1", "w2"]), ["west"]);
    assert_eq!(braked(&[]), [""; 0]);
}

#[test]
fn the_brake_holds_until_its_cause_has_been_gone_for_the_release_time() {
    let mut desk = Desk::start(RIG, &["w", "w1", "one"], false);
    desk.play("-one 900ms +one 100ms -one 9s");
    assert_eq!(desk.changes("west.brake"), [(2005.0, 0)]);
}

#[test]
fn an_approach_too_short_to_stop_in_is_refused() {
    // (60 km/h)² / (2 × 0.6 m/s²) is 231.48 m.
    assert_refused(&RIG.replace("232m", "231m"), &["west.length", "231.481 m"]);
}
