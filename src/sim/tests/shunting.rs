use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Site, paired};

const PEDALS: [&str; 4] = ["wx", "wy", "ex", "ey"];

/// A train that shunts on its own side of 150 m, or anywhere if it is alone.
#[derive(Clone, Debug)]
struct Shunt {
    train: &'static str,
    speed: u32,
    /// For each stop: an axle, where it comes to stand, and the wait.
    stops: Vec<(usize, Place, f64)>,
    goes_through: bool,
}

#[derive(Clone, Copy, Debug)]
enum Place {
    /// Metres past the west end of the near head, or of the far one.
    OnHead(bool, f64),
    Anywhere(f64),
}

fn shunt() -> impl Strategy<Value = Shunt> {
    let place = prop_oneof![
        3 => (any::<bool>(), -0.1..0.4).prop_map(|(far, past)| Place::OnHead(far, past)),
        1 => (0.0..1.0).prop_map(Place::Anywhere),
    ];
    let stops = prop::collection::vec((0..8usize, place, 0.0..8.0), 0..8);
    let train = prop::sample::select(&["trolley", "railcar", "en1991-d10", "en1991-d8"][..]);
    (train, 1..80u32, stops, any::<bool>()).prop_map(|(train, speed, stops, goes_through)| Shunt {
        train,
        speed,
        stops,
        goes_through,
    })
}

impl Shunt {
    fn action(&self, site: &Site, eastwards: bool, alone: bool) -> String {
        let fleet = &site.run.engine.rig().layout.fleet;
        let axles = &fleet.iter().find(|train| train.name == self.train).unwrap().axles;
        let stops = self.stops.iter().map(|&(axle, place, wait)| {
            let reach = match place {
                Place::OnHead(far, past) => 100.0 + past + if far && alone { 100.0 } else { 0.0 },
                Place::Anywhere(share) => 50.0 + 200.0 * share,
            } + axles[axle % axles.len()];
            let reach = if alone { reach } else { reach.min(149.0) };
            format!(
                "{{at: {:.4}m, for: {wait:.3}s}}",
                if eastwards { reach } else { 300.3 - reach }
            )
        });
        let way = |eastwards| if eastwards { "east" } else { "west" };
        format!(
            "run: {{train: {}, speed: {}km/h, heading: {}, leaves: {}, deceleration: 3m/s2, stops: [{}]}}",
            self.train,
            self.speed,
            way(eastwards),
            way(eastwards == (self.goes_through && alone)),
            stops.collect::<Vec<_>>().join(", ")
        )
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(143_156),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn shunting_never_shows_clear_with_a_wheel_inside(
        rounds in prop::collection::vec((shunt(), any::<bool>(), prop::option::of(shunt())), 1..4),
        fault in prop::option::weighted(0.8, (0..4usize, 0..3usize, 0.0..200.0)),
        seed: u64,
    ) {
        let mut site = Site::new(&paired("in: west, out: east"), seed);
        let mut pending = fault;
        for (shunt, eastwards, opposing) in &rounds {
            site.act(&shunt.action(&site, *eastwards, opposing.is_none()));
            if let Some(opposing) = opposing {
                site.act(&opposing.action(&site, !eastwards, false));
            }
            while let Some(next) = site.run.next_event() {
                site.step(next);
                let levels = site.run.railway.levels();
                let at_rest = |pedal: usize| PEDALS[pedal & 2..][..2].iter().all(|name| {
                    let input = site.run.engine.rig().signals.find(name).unwrap();
                    !levels[input.index()] && !site.holds(name) && site.run.engine.next_deadline().is_none()
                });
                let due = pending.take_if(|fault| next.0 as f64 / 1e9 > fault.2 && at_rest(fault.0));
                if let Some((pedal, kind, _)) = due {
                    site.act(&format!("fault: {{{}: {}}}", ["dead", "broken", "missed"][kind], PEDALS[pedal]));
                }
            }
        }
        prop_assert_eq!(&site.hazards, &[]);
        if fault.is_none() && site.rises("s.disturbed").is_empty() {
            prop_assert!(site.holds("s.axles == 0"));
        }
    }
}
