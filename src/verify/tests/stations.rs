//! Track circuits, and the sections of a rig with routes, in the explicit search.

use super::*;
use crate::verify::Cutter;
use crate::verify::extent::{Extent, Failure};

const CIRCUIT: &str = "inputs: {tc: {}, x: {}, a: {}, b: {}}
sections: {tw: {circuit: tc}, s: {in: a, out: b}}\n";

/// The whole rig is the part. A breach comes with whether its trial fails.
pub fn explore(body: &str) -> Option<(Vec<String>, bool)> {
    let (whole, promise) = (rig(body), Promise::Never(0));
    let cutter = Cutter::new(&whole);
    let mut blocks = cutter.least(promise);
    while cutter.widen(&mut blocks, promise) {}
    let (part, bounds) = (cutter.cut(&blocks, promise), Bounds { axles: 2, ..SOUND });
    match (Extent { part, bounds, budget: &Budget::alone(AMPLE), states: &mut 0 }).prove() {
        Ok(_) => None,
        Err(Failure::NotProved(why)) => panic!("{why}"),
        Err(Failure::Breach(model, path)) => {
            let witness = crate::verify::Witness::new(&whole, &model, &path);
            let is_borne_out = witness.is_borne_out(&whole);
            Some((witness.events.into_iter().map(|event| event.0).collect(), is_borne_out))
        }
    }
}

#[test]
fn a_track_circuit_is_occupied_before_its_input_is_accepted() {
    for more in ["", " and x", " and s.axles > 0"] {
        let found = explore(&format!("{CIRCUIT}never: {{n: tw.occupied and not tc{more}}}"));
        let (words, is_borne_out) = found.expect("a breach");
        assert!(is_borne_out && words.concat().contains("tc has its first edge"), "{words:?}");
    }
    let held = "relays: {early: {when: tw.occupied and not tc or early}}\nnever: {n: early and tc}";
    assert!(explore(&format!("{CIRCUIT}{held}")).is_some_and(|found| found.1));
    assert_eq!(explore(&format!("{CIRCUIT}never: {{n: tw.clear and tc}}")), None);
}

#[test]
fn a_track_circuit_with_no_debounce_has_no_such_time() {
    let body = CIRCUIT.replace("tc: {}", "tc: {debounce: 0ms}");
    assert_eq!(explore(&format!("{body}never: {{n: tw.occupied and not tc}}")), None);
}

#[test]
fn a_part_starts_with_the_true_values_of_internal_signals() {
    let whole = rig(super::judges::ROUTED);
    let (cutter, promise) = (Cutter::new(&whole), Promise::Block(crate::logic::Block::Route(0)));
    let part = cutter.cut(&promise.blocks(&whole).into_iter().collect(), promise);
    let vacant = part.rig.routes[0].wires.sections[0].vacant;
    let place = part.rig.outside.iter().position(|&signal| signal == vacant).unwrap();
    assert_eq!(part.outside.map(|values| values[place]), [0, 1]);
}
