//! Random requests, cancels, restarts and trains on whole stations, judged by the simulator.

mod ground;
mod shift;

use std::sync::Arc;

use super::shipped;
use crate::rig::Rig;
use crate::sim::HazardKind::{Collision, PointsUnderTrain};
use crate::table::{self, Protection};
use crate::text::source::Source;
use crate::units::Length;
use shift::{FULL_SIZE, MODEL, Scale, Shift, Tally};

/// Works the station, and then shows that commands alone bring all of it back.
fn work(rig: &Arc<Rig>, scale: Scale, seed: u64, hours: f64) -> Tally {
    let mut shift = Shift::new(rig, scale, seed);
    let outcome = shift.work(hours).and_then(|()| shift.clear_up());
    outcome.unwrap_or_else(|hazard| panic!("seed {seed}: {hazard:?}\n{}", shift.last_events()));
    println!("{} for {hours} h with seed {seed}: {:?}", rig.name, shift.tally);
    shift.tally
}

#[test]
fn the_loop_is_safe_and_trains_get_through() {
    let tally = work(&shipped("loop", &[]), FULL_SIZE, 1, 4.0);
    assert!(tally.passes() >= 100 && tally.passed.len() == 6, "{tally:?}");
    let trials = [tally.restarts, tally.reversals, tally.shunt_losses, tally.overruns];
    assert!(trials.iter().all(|&count| count > 0), "{tally:?}");
}

#[test]
fn the_junction_is_safe_and_trains_get_through() {
    let tally = work(&shipped("junction", &[]), FULL_SIZE, 2, 2.0);
    assert!(tally.passes() >= 30 && tally.passed.len() == 3 && tally.restarts > 0, "{tally:?}");
}

#[test]
fn the_oval_is_safe_and_trains_get_through() {
    let tally = work(&shipped("oval", &[]), MODEL, 3, 1.0);
    assert!(tally.passes() >= 100 && tally.passed.len() == 4 && tally.restarts > 0, "{tally:?}");
}

#[test]
fn a_table_that_leaves_something_out_gives_a_hazard() {
    for (old, new, kind) in [
        ("sections: [tw, t1]", "sections: [tw]", Collision),
        ("[te, ae], points: {p2: reverse}", "[te, ae]", PointsUnderTrain),
    ] {
        let rig = shipped("loop", &[(old, new)]);
        let hazard = Shift::new(&rig, FULL_SIZE, 0).work(6.0).err();
        assert_eq!(hazard.map(|hazard| hazard.kind), Some(kind), "with `{new}`");
    }
}

/// A published railway, with the routes that `treadle routes` prints for it.
fn published(name: &str, protection: Protection, edit: fn(&mut Vec<String>)) -> Arc<Rig> {
    let data = std::env::var("TREADLE_DATA").expect("TREADLE_DATA names the data folder");
    let text = std::fs::read_to_string(format!("{data}/stations/swtbahn-{name}.yaml")).unwrap();
    let parse = |text: &str| Rig::parse(&Source::new(name, text)).unwrap();
    let mut rows = table::derive(&parse(&text), protection).unwrap().rows;
    edit(&mut rows.iter_mut().find(|row| row.sections.len() == 2).unwrap().sections);
    Arc::new(parse(&(text + &table::print::block(&rows))))
}

fn work_published(name: &str) {
    for (seed, (overlap, flank)) in
        [(None, false), (Some(50.0), false), (None, true), (Some(50.0), true)]
            .into_iter()
            .enumerate()
    {
        let rig = published(name, Protection { overlap: overlap.map(Length), flank }, |_| {});
        let tally = work(&rig, FULL_SIZE, seed as u64, 8.0);
        let mut starts: Vec<_> = rig.routes.iter().map(|route| &route.row.from).collect();
        starts.sort();
        starts.dedup();
        assert!(tally.passes() >= 160 && tally.passed.keys().eq(starts), "{tally:?}");
    }
    let wrong = published(name, Protection::default(), |sections| _ = sections.pop());
    let hazard = Shift::new(&wrong, FULL_SIZE, 0).work(48.0).err();
    assert!(hazard.is_some(), "a route without its last section should give a hazard");
}

#[test]
#[ignore = "it reads outside data; run tests/system/run data"]
fn the_small_published_railway_is_safe_and_trains_get_through() {
    work_published("lite");
}

#[test]
#[ignore = "it reads outside data; run tests/system/run data"]
fn the_large_published_railway_is_safe_and_trains_get_through() {
    work_published("standard");
}
