//! Promises that break only if two things happen at one instant, or within a debounce.

use super::*;
use crate::verify::model::{Model, Pace};
use crate::verify::search::{Found, search};

const KEYED: &str = "inputs: {a: {}, b: {}, key: {active: low}, x: {active: low}}
sections: {s: {in: a, out: b, reset: {key: key}}}\n";
const SHORT: Bounds = Bounds { axles: 2, ..SOUND };

/// A trial gives each raw edge an instant of its own, so it cannot bear out every coincidence.
#[track_caller]
fn not_proved(body: &str) -> Vec<String> {
    let Some(Verdict::Broken(witness) | Verdict::NotProved(_, Some(witness))) =
        verdicts(&rig(body), SHORT).pop()
    else {
        panic!("no breach was found")
    };
    witness.events.into_iter().map(|event| event.0).collect()
}

#[track_caller]
fn assert_coincide(words: &[String], one: &str, two: &str) {
    assert!(words.iter().any(|words| words.contains(one) && words.contains(two)), "{words:#?}");
}

#[test]
fn a_key_may_be_pressed_at_the_instant_of_another_input() {
    let words = broken(&(KEYED.to_owned() + &tie("s.caution", "x")), SOUND);
    assert_coincide(&words, "key goes on", "x goes on");
}

#[test]
fn a_key_may_be_pressed_as_a_timer_runs_out() {
    let late = "relays: {late: {when: s.disturbed or s.caution, pick: 1s}, ";
    let body = KEYED.to_owned() + &tie("s.caution", "late").replace("relays: {", late);
    assert_coincide(&broken(&body, SHORT), "key goes on", "a timer of late runs out");
}

#[test]
fn a_raw_edge_may_come_at_the_instant_of_an_input() {
    let words = not_proved(&(KEYED.to_owned() + &tie("s.occupied", "x")));
    assert_coincide(&words, "onto a", "x goes on");
}

#[test]
fn an_edge_may_be_accepted_at_the_instant_of_an_input_or_a_timer() {
    let words = broken(&(KEYED.to_owned() + &tie("(s.axles > 0)", "x")), SHORT);
    assert_coincide(&words, "a is accepted", "x goes on");
    let late = "relays: {late: {when: s.disturbed, pick: 1s}, ";
    let body = KEYED.to_owned() + &tie("(s.axles > 0)", "late").replace("relays: {", late);
    assert_coincide(&broken(&body, SHORT), "a is accepted", "a timer of late runs out");
}

const TWO: &str = "inputs: {a: {}, b: {}}\nsections: {s: {in: a}, t: {in: b}}\n";

#[test]
fn two_heads_may_be_worked_at_one_instant() {
    let words = not_proved(&(TWO.to_owned() + &tie("s.occupied", "t.occupied")));
    assert_coincide(&words, "onto a", "onto b");
}

#[test]
fn a_wheel_may_come_before_the_edge_of_another_is_accepted() {
    let both = "never: {n: s.occupied and t.occupied and a.forward == 0 and b.forward == 0}";
    broken(&(TWO.to_owned() + both), SHORT);
}

#[test]
fn the_board_may_report_at_the_instant_of_an_input() {
    let blocks = "inputs: {a: {}, b: {}, x: {}}\nboard: {port: /dev/treadle-board}
sections: {s: {in: a, out: b, commutator: true}}\n";
    let words = not_proved(&(blocks.to_owned() + &tie("s.clear", "x")));
    assert_coincide(&words, "the commutator catches up", "x goes on");
}

#[test]
fn an_approach_that_reads_its_own_crossing_is_explored_with_all_of_it() {
    let rig = rig("inputs: {a: {}, b: {}, c: {}, tell: {active: low}}
crossings: {x: {warning_time: 5s, max_speed: 60km/h, min_speed: 20km/h, approaches: {
  up: {announce: tell, when: up.announced, first: a, second: b, exit: c, measure: 20m, distance: 300m}}}}");
    let (cutter, promise) = (crate::verify::Cutter::new(&rig), Promise::Approach(0, 0));
    let part = cutter.cut(&cutter.least(promise), promise);
    assert!(part.rig.crossings[0].approaches[0].announce.is_some());
}

/// `verify` assumes this of a lone section, so it is shown here once.
#[test]
fn no_coincidence_breaks_a_lone_section() {
    let (rig, promise) = (rig(PAIRED), Promise::Section(0));
    let cutter = crate::verify::Cutter::new(&rig);
    let part = cutter.cut(&cutter.least(promise), promise);
    let model = Model::new(part, SHORT, Pace::Together);
    let found = with_limits(0, |limits| search(&model, limits, u64::MAX, &mut 0));
    assert!(matches!(found, Found::Nothing(1..)));
}
