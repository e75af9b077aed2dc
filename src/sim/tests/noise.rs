//! Noise, and pedals that fail under a wheel. The simulator's judge knows where the wheels are.

use super::{Site, paired};
use crate::rig::tests::rig;

const PEDALS: [(&str, f64); 4] = [("wx", 100.0), ("wy", 100.1), ("ex", 200.0), ("ey", 200.1)];
const RAILCAR: [f64; 4] = [0.0, 2.5, 14.0, 16.5];

fn bench(debounce: &str, bounce: &str) -> std::sync::Arc<crate::rig::Rig> {
    let pedals = PEDALS.map(|(name, at)| format!("{name}: {{at: {at}m, bounce: {bounce}}}"));
    rig(&format!(
        "inputs: {{wx: &pedal {{debounce: {debounce}}}, wy: *pedal, ex: *pedal, ey: *pedal}}
heads: {{west: {{pedals: [wx, wy]}}, east: {{pedals: [ex, ey]}}}}
sections: {{s: {{in: west, out: east}}}}
layout:
  tracks: {{main: {{from: 0m, to: 300m}}}}
  pedals: {{{}}}
  trains: {{railcar: {{axles: [0m, 2.5m, 14m, 16.5m]}}}}",
        pedals.join(", ")
    ))
}

#[test]
fn a_burst_of_spikes_under_a_wheel_never_gives_clear_with_a_wheel_inside() {
    let (rig, mut random) = (bench("2ms", "1ms"), fastrand::Rng::with_seed(143_156));
    let mut disturbed = 0;
    for seed in 0..1500 {
        let speed = 0.5 * 100f64.powf(random.f64());
        let (pedal, at) = PEDALS[random.usize(..4)];
        let length = 0.002 * 250f64.powf(random.f64());
        // The burst covers some moment of one wheel's time on that head.
        let met = (at - 0.1 + 0.4 * random.f64() + RAILCAR[random.usize(..4)]) / speed;
        let mut site = Site::new(&rig, seed);
        site.act(&format!("run: {{train: railcar, speed: {speed:.5}m/s}}"));
        site.wait(met - length * random.f64());
        site.act(&format!("fault: {{spikes: {pedal}, every: {}ms}}", random.u8(1..4)));
        site.wait(length).act(&format!("mend: {{spikes: {pedal}}}")).finish();
        assert_eq!(site.hazards, [], "seed {seed}");
        assert!(!site.holds("s.clear") || site.holds("west.forward == 4 and east.forward == 4"));
        disturbed += usize::from(site.holds("s.disturbed"));
    }
    assert!((100..1400).contains(&disturbed), "{disturbed}");
}

#[test]
fn bounce_that_outlasts_the_time_between_the_pedals_still_counts() {
    // 0.1 m takes 4.2 ms, and the wheel holds each pedal for 8.3 ms.
    let rig = bench("1500us", "6ms");
    for seed in 0..50 {
        let mut site = Site::new(&rig, seed);
        site.act("run: {train: hslm-a1, speed: 24m/s}").finish();
        site.expect("s.clear and west.forward == 50 and east.forward == 50");
    }
}

#[test]
fn a_pedal_that_dies_under_any_wheel_never_gives_clear_with_a_wheel_inside() {
    let rig = paired("in: west, out: east");
    for (pedal, at) in PEDALS {
        for (behind, past) in
            RAILCAR.into_iter().flat_map(|axle| [0.05, 0.15].map(|past| (axle, past)))
        {
            let mut site = Site::new(&rig, 0);
            site.act("run: {train: railcar, speed: 1m/s}").wait(at + behind + past);
            site.act(&format!("fault: {{dead: {pedal}}}")).finish();
            assert_eq!(site.hazards, [], "{pedal} under the axle at {behind} m");
        }
    }
}
