//! Trains over joins, loops and short tracks. Each expected time and place is worked out by hand.

use std::sync::Arc;

use super::Site;
use crate::rig::Rig;
use crate::sim::HazardKind;

/// `WIRES` stands for the wires of points that follow the input `lever` in 1 s. The train `unit` is 20 m long.
pub fn network(blocks: &str, layout: &str) -> Arc<Rig> {
    let wires =
        "drive_normal: not lever, drive_reverse: lever, normal: n, reverse: r, throw_time: 1s";
    crate::rig::tests::rig(&format!(
        "inputs: {{a: &quick {{debounce: 1us}}, b: *quick, c: *quick, go: *quick, lever: *quick, n: {{}}, r: {{}}}}
{blocks}
layout:
  trains: {{unit: {{axles: [0m, 2m, 18m, 20m]}}, other: {{axles: [0m, 20m]}}, axle: {{axles: [0m]}}, long: {{axles: [0m, 150m, 300m]}}}}
  {}",
        layout.replace("WIRES", wires)
    ))
}

pub fn site(layout: &str) -> Site {
    Site::new(&network("", layout), 0)
}

impl Site {
    /// The tracks and positions of a train's first and last axles, to the centimetre.
    pub fn ends(&self, train: usize) -> String {
        let (scene, tracks) = (self.run.railway.scene(), &self.run.engine.rig().layout.tracks);
        let wheels = &scene.trains[train].wheels;
        let place = |(track, at): (usize, f64)| {
            format!("{} {}", tracks[track].name, (at * 100.0).round() / 100.0 + 0.0)
        };
        format!("{}, {}", place(wheels[0]), place(wheels[wheels.len() - 1]))
    }

    fn is_empty(&self) -> bool {
        self.run.railway.scene().trains.is_empty()
    }
}

#[track_caller]
pub fn assert_times(seen: &[f64], expected: &[f64]) {
    let is_near = |(seen, expected): (&f64, &f64)| (seen - expected).abs() < 1e-4;
    assert!(
        seen.len() == expected.len() && seen.iter().zip(expected).all(is_near),
        "{seen:?} {expected:?}"
    );
}

const OVAL: &str = "tracks: {main: {from: 0m, to: 1000m}}
  joins: [[main.east, main.west]]
  track_circuits: {a: [{from: 100m, to: 200m}]}";

const BALLOON: &str = "tracks: {main: {from: 0m, to: 500m}}
  points: {p: {at: 300m, facing: east, branch: main.east, WIRES}}
  track_circuits: {a: [{from: 100m, to: 200m}]}";

#[test]
fn a_train_runs_round_an_oval_for_ever() {
    let mut site = site(OVAL);
    site.act("run: {train: unit, speed: 10m/s}").wait(300.5).expect("not a");
    assert_times(&site.rises("a"), &[10.0, 110.0, 210.0]);
    assert_eq!(site.ends(0), "main 5, main 985");
}

#[test]
fn a_stop_on_a_named_track_is_reached_the_next_time_the_train_comes_to_it() {
    for (stops, passes, ends) in [
        ("{track: main, at: 300m}", 1, "main 300, main 280"),
        ("{track: main, at: 300m}, {track: main, at: 300m}", 2, "main 300, main 280"),
        ("{track: main, at: 500m}, {track: main, at: 10m}", 0, "main 10, main 990"),
        ("{track: main, at: 0m}, {track: main, at: 1000m}", 1, "main"),
        (
            "{track: main, at: 600m}, {track: main, at: 300m, reverse: true}",
            0,
            "main 300, main 280",
        ),
        ("{at: 600m}, {at: 300m}", 0, "main 300, main 280"),
    ] {
        let mut site = site(OVAL);
        site.act(&format!("run: {{train: unit, from: 500m, speed: 10m/s, entry_speed: 0m/s, stops: [{stops}], leaves: never}}"));
        site.finish().expect("not a");
        assert_eq!(site.rises("a").len(), passes, "{stops}");
        assert!(site.ends(0).starts_with(ends), "{stops}: {}", site.ends(0));
    }
}

#[test]
fn a_balloon_loop_turns_a_train() {
    let mut site = site(BALLOON);
    site.act("run: {train: unit, speed: 10m/s}").wait(40.0).act("set: {input: lever, to: true}");
    site.wait(15.0);
    assert_eq!(site.ends(0), "main 250, main 270");
    site.finish().expect("not a");
    // It comes back to 200 m after 500 m and 100 m more.
    assert_times(&site.rises("a"), &[10.0, 60.0]);
    assert!(site.is_empty());
}

#[test]
fn a_train_that_is_longer_than_a_balloon_loop_meets_its_own_tail() {
    let mut site = site(BALLOON);
    site.act("run: {train: long, speed: 10m/s}").finish();
    site.expect_hazard(
        HazardKind::Collision,
        "long has collided with its own tail at 300 m on main",
    );
}

#[test]
fn a_triangle_turns_a_train() {
    let mut site = site(
        "tracks: {main: {from: 0m, to: 600m}, stem: {from: 0m, to: 300m}, side: {from: 0m, to: 100m}}
  points:
    p: {at: 200m, facing: east, branch: stem.west, lies: reverse, drive_normal: lever, drive_reverse: not lever, normal: a, reverse: b}
    q: {track: stem, at: 100m, facing: west, branch: side.west, WIRES}
    s: {at: 400m, facing: west, branch: side.east, lies: reverse, drive_normal: go, drive_reverse: not go, normal: c, reverse: b}
  ",
    );
    site.act("run: {train: unit, speed: 10m/s, stops: [{track: stem, at: 200m, for: 60s}, {track: main, at: 500m}], leaves: never}");
    site.wait(60.0);
    assert_eq!(site.ends(0), "stem 200, stem 180");
    site.act("set: {input: lever, to: true}").finish().expect("lever");
    assert_eq!(site.ends(0), "main 500, main 520");
}

#[test]
fn a_train_stands_at_a_signal_until_it_clears_and_can_turn_back_behind_another() {
    let mut site = site(
        "tracks: {one: {from: 0m, to: 300m}, two: {from: 0m, to: 300m}}
  joins: [[one.east, two.east]]
  signals: {s: {track: one, at: 295m, proceed: go}, t: {track: two, at: 295m, proceed: lever}}",
    );
    site.act("run: {train: unit, from: 295m, speed: 10m/s, entry_speed: 0m/s, stops: [{track: two, at: 100m}], leaves: east}");
    site.finish();
    assert_eq!(site.ends(0), "one 295, one 275");
    site.act("set: {input: go, to: true}").finish();
    // The last axle leads now, and stops 2 m short of the signal.
    assert_eq!(site.ends(0), "two 273, two 293");
    site.act("set: {input: lever, to: true}").finish().expect("go");
    assert!(site.is_empty());
}

#[test]
fn a_driver_brakes_for_a_signal_that_is_several_tracks_away() {
    let tracks: Vec<_> = (0..40).map(|n| format!("t{n}: {{from: 0m, to: 25m}}")).collect();
    let joins: Vec<_> = (1..40).map(|n| format!("[t{}.east, t{n}.west]", n - 1)).collect();
    let mut site = site(&format!(
        "tracks: {{{}}}\n  joins: [{}]\n  signals: {{s: {{track: t39, at: 0m, proceed: go}}}}",
        tracks.join(", "),
        joins.join(", ")
    ));
    site.act("run: {train: long, speed: 20m/s, deceleration: 0.5m/s2}").finish();
    assert_eq!(site.ends(0), "t38 23, t26 23");
    // 573 m at full speed, and 400 m of braking in 40 s.
    assert_times(&[site.run.engine.now().as_secs()], &[68.65]);
}

#[test]
fn a_train_is_put_where_it_fits() {
    let bay = "tracks: {bay: {from: 0m, to: 10m}, main: {from: 0m, to: 200m}}
  joins: [[bay.east, main.east]]
  buffers: [bay.west]";
    let mut at_the_buffer = site(bay);
    at_the_buffer
        .act("run: {train: unit, speed: 10m/s, entry_speed: 0m/s, leaves: never}")
        .finish();
    assert_eq!(at_the_buffer.ends(0), "main 190, bay 0");
    let refusal = |layout, run| site(layout).try_to(run).unwrap_err();
    assert!(refusal(bay, "run: {train: unit, from: 5m, speed: 1m/s}").contains("beyond a buffer"));
    let ring = "tracks: {main: {from: 0m, to: 1m}}\n  joins: [[main.east, main.west]]";
    assert!(refusal(ring, "run: {train: unit, speed: 1m/s}").contains("longer than the line"));
}

#[test]
fn a_road_with_a_track_crosses_only_that_track() {
    for (track, hazards) in [("one", 0), ("two", 1)] {
        let mut site = site(
            "tracks: {one: {from: 0m, to: 99m}, two: {from: 0m, to: 99m}}
  roads: {x: {track: two, at: 50m, open: true, needs: 1s}}",
        );
        site.act(&format!("run: {{train: unit, track: {track}, speed: 10m/s}}")).finish();
        assert_eq!(site.hazards.len(), hazards);
    }
}

/// A line of 1,000 m in pieces, each with its own positions and perhaps turned round.
struct Pieces(Vec<(u32, u32, bool)>);

impl Pieces {
    fn place(&self, piece: usize, along: u32) -> u32 {
        let (from, to, is_turned) = self.0[piece];
        if is_turned { to - along } else { along - from }
    }

    fn words(&self, along: u32, key: &str) -> (String, [&str; 2]) {
        let piece = self.0.iter().position(|piece| along <= piece.1).unwrap();
        let ways = if self.0[piece].2 { ["west", "east"] } else { ["east", "west"] };
        (format!("track: t{piece}, {key}: {}m", self.place(piece, along)), ways)
    }

    fn circuit(&self, from: u32, to: u32) -> String {
        let under = self.0.iter().enumerate().filter(|(_, it)| it.0 < to && it.1 > from);
        let stretches = under.map(|(piece, it)| {
            let [a, b] = [from.max(it.0), to.min(it.1)].map(|along| self.place(piece, along));
            format!("{{track: t{piece}, from: {}m, to: {}m}}", a.min(b), a.max(b))
        });
        stretches.collect::<Vec<_>>().join(", ")
    }

    fn layout(&self) -> String {
        let (mut tracks, mut joins) = (String::new(), String::new());
        let end = |piece: usize, is_far| if self.0[piece].2 == is_far { "west" } else { "east" };
        for (piece, (from, to, _)) in self.0.iter().enumerate() {
            tracks += &format!("t{piece}: {{from: 0m, to: {}m}}, ", to - from);
            if let Some(last) = piece.checked_sub(1) {
                joins +=
                    &format!("[t{last}.{}, t{piece}.{}], ", end(last, true), end(piece, false));
            }
        }
        let circuits =
            [(320, 450), (450, 460), (460, 800)].map(|(from, to)| self.circuit(from, to));
        let ([a, b, c], (signal, ways)) = (circuits, self.words(900, "at"));
        format!(
            "tracks: {{{tracks}}}\n  joins: [{joins}]\n  track_circuits: {{a: [{a}], b: [{b}], c: [{c}]}}
  signals: {{s: {{{signal}, heading: {}, proceed: go}}}}",
            ways[0]
        )
    }

    /// The times at which the track circuits are worked, and at which all is over.
    fn shunt(&self, train: &str, [from, first, second]: [u32; 3]) -> Vec<f64> {
        let (mut site, (from, ways)) = (site(&self.layout()), self.words(from, "from"));
        let stops = [first, second].map(|at| format!("{{{}, for: 100s}}", self.words(at, "at").0));
        site.act(&format!(
            "run: {{train: {train}, {from}, heading: {}, speed: 10m/s, entry_speed: 0m/s, stops: [{}]}}",
            ways[0],
            stops.join(", ")
        ));
        site.wait(14.0).act(&format!("part: {{train: {train}, behind_axle: 2}}")).wait(30.0);
        site.act(&format!("couple: {{train: {train}}}")).finish();
        assert_eq!(site.run.railway.scene().trains.len(), 1);
        site.act("set: {input: go, to: true}").finish().expect("not (a or b or c)");
        assert!(site.is_empty());
        let rises = ["a", "b", "c"].into_iter().flat_map(|input| site.rises(input));
        rises.chain([site.run.engine.now().as_secs()]).collect()
    }
}

#[test]
fn cutting_a_line_into_joined_tracks_changes_nothing() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..40 {
        let (mut pieces, mut from) = (Vec::new(), 0);
        while from < 1000 {
            let to = (from + random.u32(1..60)).min(1000);
            pieces.push((from, to, random.bool()));
            from = to;
        }
        let train = ["unit", "long"][random.usize(..2)];
        let places = [random.u32(305..440), random.u32(611..740), random.u32(331..440)];
        let whole = Pieces(vec![(0, 1000, false)]).shunt(train, places);
        assert_times(&Pieces(pieces).shunt(train, places), &whole);
    }
}
