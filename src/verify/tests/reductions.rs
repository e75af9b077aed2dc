//! Each way of saving states must lose no breach.

use std::collections::{BTreeSet, HashSet};

use super::*;
use crate::verify::model::{Model, Pace, Step};
use crate::verify::{Cutter, News, likeness};

const TWO_PAIRS: &str = "inputs: {ax: {}, ay: {}, bx: {}, by: {}, cx: {}, cy: {}, dx: {}, dy: {}}
heads: {a: {pedals: [ax, ay]}, b: {pedals: [bx, by]}, c: {pedals: [cx, cy]}, d: {pedals: [dx, dy]}}
sections: {s: {in: a, out: b}, t: {in: c, out: d}}";
const SHORT: Bounds = Bounds { axles: 2, ..SOUND };

fn groups(body: &str) -> Vec<Vec<usize>> {
    let rig = rig(body);
    likeness::groups(&Cutter::new(&rig), &Promise::all(&rig))
}

#[test]
fn parts_are_alike_only_if_every_setting_is() {
    assert_eq!(groups(TWO_PAIRS), [[0, 1]]);
    for (old, new) in [
        ("out: d", "out: d, min_axles: 3"),
        ("out: d", "out: d, clear_delay: 1ms"),
        ("out: d", "out: d, reset: {after: 9s}"),
        ("out: d", "out: d, reset: {sweeps: 2}"),
        ("out: d", "out: d, reset: {in_and_out: true}"),
        ("out: d", "out: d, reset: {key: s.clear}"),
        ("in: c, out: d", "in: [c, d]"),
        ("[dx, dy]", "dx"),
        ("[dx, dy]", "dx, heavy: dy"),
        ("[dx, dy]", "[dx, dy], reversal_time: 101ms"),
        ("[dx, dy]", "[dx, dy], glitch_limit: 3"),
        ("dy: {}", "dy: {debounce: 0ms}"),
        ("dy: {}", "dy: {active: low}"),
    ] {
        assert_eq!(groups(&TWO_PAIRS.replace(old, new)), [[0], [1]], "{new}");
    }
}

/// The verdict and the part of each promise, from a whole run.
fn findings(body: &str, bounds: Bounds) -> Vec<(Verdict, String)> {
    let (rig, mut findings) = (rig(body), std::collections::BTreeMap::new());
    let verifier = Verifier::new(Arc::clone(&rig), bounds);
    let Ok(()) = verifier.verify_all(&Promise::all(&rig), AMPLE, |news| {
        if let News::Verdict(number, finding, _) = news {
            findings.insert(number, (finding.verdict, finding.part.join(" ")));
        }
        Ok::<_, std::convert::Infallible>(())
    });
    findings.into_values().collect()
}

#[test]
fn like_parts_share_a_proof_but_each_has_its_own_breach() {
    let body = "inputs: {a: {}, b: {}, c: {}, d: {}}
sections: {s: {in: a, out: b}, t: {in: c, out: d}}";
    assert_eq!(groups(body), [[0, 1]]);
    assert!(matches!(&findings(body, SHORT)[1], (Verdict::Proved, part) if part == "c d t"));
    let broken = findings(body, ONE_FAULT);
    assert!(matches!(&broken[1].0, Verdict::Broken(it) if it.breach.words.starts_with("t.clear")));
}

/// The part holds for any wheels at the shared head, and so for those that the neighbour lets through.
#[test]
fn a_section_is_cut_from_its_neighbour_and_its_breach_is_still_found() {
    let shared = TWO_PAIRS.replace("in: c", "in: b");
    assert!(matches!(&findings(&shared, SHORT)[1], (Verdict::Proved, part) if part == "b d t"));
    let hasty = findings(&shared.replace("out: d", "out: d, reset: {after: 9s}"), SHORT);
    assert!(matches!(hasty[..], [(Verdict::Proved, _), (Verdict::Broken(_), _)]));
}

/// What the section shows in each state, with where the wheels are; and the number of states.
fn shown(body: &str, bounds: Bounds, is_reduced: bool) -> (BTreeSet<String>, usize) {
    let (whole, promise) = (rig(body), Promise::Section(0));
    let cutter = Cutter::new(&whole);
    let mut model = Model::new(cutter.cut(&cutter.least(promise), promise), bounds, Pace::Singly);
    model.defers_unseen_rolls &= is_reduced;
    model.identity.merges_the_mechanism = is_reduced;
    let (rig, mut shown, mut seen) = (&*model.part.rig, BTreeSet::new(), HashSet::new());
    let mut steps = vec![model.start(true), model.start(false)];
    while let Some(step) = steps.pop() {
        let Step::To(state) = step else { continue };
        if seen.insert(model.identity.of(&state, true, &mut Default::default())) {
            let (values, section) = (state.engine.values(), &rig.sections[0]);
            let aspect = section.states().map(|(_, signal)| values[signal.index()]);
            let mut nets: Vec<_> = state.engine.section_state(0).nets().collect();
            nets.sort_unstable();
            let truth = (state.world.wheels_in(rig, 0), state.world.owes_sweeps(0));
            shown
                .insert(format!("{aspect:?} {} {nets:?} {truth:?}", values[section.axles.index()]));
            let mut moves = Vec::new();
            model.moves(&state, &mut moves);
            steps.extend(moves.iter().map(|made| model.step(&state, made)));
        }
    }
    (shown, seen.len())
}

#[test]
fn the_reduced_search_of_a_section_sees_all_that_the_full_one_sees() {
    let geared = PAIRED.replace("reset:", "commutator: true, reset:") + "board: {port: /dev/b}";
    let heavy = "inputs: {x: {}, y: {}, h: {}, e: {}}\nheads: {w: {pedals: [x, y], heavy: h}}
sections: {s: {in: w, out: e}}";
    let mixed = heavy.replace(", heavy: h", "");
    for (body, faults) in [(&*geared, 0), (heavy, 0), (&*mixed, 1)] {
        let [full, reduced] = [false, true].map(|it| shown(body, Bounds { faults, ..SHORT }, it));
        assert_eq!(full.0, reduced.0, "{body}");
        assert!(body != geared || reduced.1 < full.1);
    }
}

#[test]
fn wheels_may_stand_in_the_middle_of_two_heads_if_a_condition_reads_the_pedals() {
    broken(&format!("{PAIRED}never: {{n: wx and wy and ex and ey and s.occupied}}"), SHORT);
}

#[test]
fn a_commutator_that_is_behind_still_holds_the_section() {
    let body = "inputs: {a: {}, b: {}}\nboard: {port: /dev/b}
sections: {s: {in: a, out: b, commutator: true}}
relays: {ran: {when: s.axles > 1 or ran and s.occupied}}
never: {n: ran and s.axles == 0 and not a and not b}";
    let verdict = verdicts(&rig(body), SHORT).pop();
    assert!(matches!(verdict, Some(Verdict::Broken(_) | Verdict::NotProved(_, Some(_)))));
}
