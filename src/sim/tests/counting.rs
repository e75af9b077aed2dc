use super::{Site, paired};
use crate::rig::tests::rig;
use crate::sim::HazardKind;

#[test]
fn every_standard_train_is_counted_both_ways_at_any_speed() {
    let rig = paired("in: west, out: east");
    let speeds = (1..=500).filter(|speed| speed % 20 == 0 || *speed < 4);
    for (seed, speed) in (0..).zip(speeds) {
        for train in rig.layout.fleet.iter() {
            let (name, axles) = (&train.name, train.axles.len());
            let mut site = Site::new(&rig, seed);
            for (heading, passes) in [("east", "forward"), ("west", "backward")] {
                site.act(&format!(
                    "run: {{train: {name}, speed: {speed}km/h, heading: {heading}}}"
                ));
                site.finish()
                    .expect(&format!("west.{passes} == {axles} and east.{passes} == {axles}"));
            }
            site.expect("s.clear");
            assert_eq!(site.rises("s.clear").len(), 2, "{name} at {speed} km/h");
        }
    }
}

#[test]
fn the_section_falls_and_clears_when_geometry_says() {
    let mut site = Site::new(&paired("in: west, out: east"), 0);
    site.act("run: {train: railcar, speed: 10m/s}").finish();
    assert!((site.rises("s.occupied")[0] - 10.0).abs() < 1e-6);
    // The last axle, 16.5 m behind, leaves `ey` at 200.3 m; then come bounce and debounce.
    assert!((0.0003..=0.0012001).contains(&(site.rises("s.clear")[0] - 21.68)));
}

#[test]
fn a_train_too_fast_for_the_debounce_disturbs() {
    let rig = rig("inputs: {a: {}, b: {}}\nsections: {s: {in: a, out: b}}\nlayout:
  tracks: {main: {from: 0m, to: 900m}}
  pedals: {a: {at: 10m}, b: {at: 890m}}");
    Site::new(&rig, 0).act("run: {train: hslm-a1, speed: 300km/h}").finish().expect("s.disturbed");
}

#[test]
fn a_short_hides_a_train_unless_the_pedal_is_fed() {
    for (wiring, hazards) in [("plain", 1), ("fed", 0)] {
        let rig = rig(&format!(
            "inputs: {{a: {{}}, b: {{}}}}\nsections: {{s: {{in: a, out: b}}}}\nlayout:
  tracks: {{main: {{from: 0m, to: 100m}}}}
  pedals: {{a: {{at: 10m, wiring: {wiring}}}, b: {{at: 90m}}}}"
        ));
        let mut site = Site::new(&rig, 0);
        site.act("fault: {short: a}").act("run: {train: en1991-d10, speed: 40km/h}").finish();
        assert_eq!(site.hazards.len(), hazards, "{wiring}");
    }
}

#[test]
fn the_simulator_reports_a_false_clear() {
    let rig = rig("inputs: {a: {}, b: {}}\nsections: {s: {in: a, out: b}}\nlayout:
  tracks: {main: {from: 0m, to: 500m}}
  pedals: {a: {at: 10m}, b: {at: 490m}}");
    let mut site = Site::new(&rig, 0);
    site.act("fault: {missed: a}").act("run: {train: en1991-d10, speed: 40km/h}").finish();
    assert_eq!(site.hazards[0].kind, HazardKind::FalseClear);
    assert_eq!(site.hazards[0].text, "s shows clear with a wheel inside");
}
