//! Each clause of each judge must fire. The engine is sound, so a bug is planted in what it shows.

use super::*;
use crate::condition::Condition;
use crate::verify::Cutter;
use crate::verify::model::{Model, Pace};
use crate::verify::search::{Found, search};

/// The breach that is found if `signal` shows `wrong` in place of its value. `wrong` is a condition.
fn breach(body: &str, promise: Promise, signal: &str, wrong: &str) -> Option<String> {
    let whole = rig(body);
    let cutter = Cutter::new(&whole);
    let part = cutter.cut(&cutter.least(promise), promise);
    let id = part.rig.signals.id(signal).unwrap();
    let node = crate::text::yaml::Node::text(wrong);
    let wrong: Condition =
        part.rig.signals.condition(&crate::text::field::Field::root(&node)).unwrap();
    let mut model = Model::new(part, Bounds { axles: 2, ..SOUND }, Pace::Singly);
    model.bug = Some(Box::new(move |values| values[id.index()] = wrong.holds(values).into()));
    match with_limits(0, |limits| search(&model, limits, u64::MAX, &mut 0)) {
        Found::Breach(path) => Some(path.breach.words),
        _ => None,
    }
}

/// Each bug is a signal, what it wrongly shows, and words of the breach.
#[track_caller]
fn assert_caught(body: &str, promise: Promise, bugs: &[(&str, &str, &str)]) {
    assert_eq!(breach(body, promise, bugs[0].0, bugs[0].0), None, "without a bug");
    for &(signal, wrong, words) in bugs {
        let found = breach(body, promise, signal, wrong);
        assert!(found.as_ref().is_some_and(|found| found.contains(words)), "{wrong}: {found:?}");
    }
}

#[test]
fn the_judge_of_a_section_fires() {
    assert_caught(
        PAIRED,
        Promise::Section(0),
        &[
            (
                "s.clear",
                "s.clear or s.occupied and s.axles == 1 and not wx and not wy",
                "with a wheel inside",
            ),
            ("s.clear", "s.clear or s.caution", "without a reset and its sweeps"),
            ("s.clear", "s.clear or s.disturbed", "without a reset and its sweeps"),
        ],
    );
}

pub const ROUTED: &str = "inputs: {a: {}, b: {}}\nsections: {s: {in: a, out: b}}
signals: {home: {}, far: {}}\nroutes: {r: {from: home, to: far, sections: [s]}}";

#[test]
fn with_routes_a_section_is_never_at_caution_with_a_wheel_inside() {
    let bug = "s.caution or s.occupied and s.axles == 1";
    assert_caught(ROUTED, Promise::Section(0), &[("s.caution", bug, "with a wheel inside")]);
    assert_eq!(breach(PAIRED, Promise::Section(0), "s.caution", bug), None);
    let hasty = ROUTED.replace("out: b", "out: b, reset: {after: 20s}");
    assert_eq!(broken(&hasty, SOUND).last().unwrap(), "s.caution is true with a wheel inside");
}

#[test]
fn the_judge_of_points_fires() {
    let body = "inputs: {lever: {}, n: {}, r: {}, locked: {}}
points: {p: {request_reverse: lever, normal: n, reverse: r, lock: locked}}";
    assert_caught(
        body,
        Promise::Points(0),
        &[
            (
                "p.drive_normal",
                "p.drive_normal or p.drive_reverse",
                "together with the other drive",
            ),
            (
                "p.drive_reverse",
                "p.drive_reverse or p.normal and lever and locked",
                "a new throw under lock",
            ),
            (
                "p.drive_normal",
                "p.drive_normal or p.reverse and not lever and locked",
                "a new throw under lock",
            ),
            ("p.normal", "p.normal or p.drive_normal and not r", "alone being detected"),
            ("p.reverse", "p.reverse or n and r", "alone being detected"),
        ],
    );
}

#[test]
fn the_judge_of_a_direction_fires() {
    assert_caught(
        "inputs: {a: {}, b: {}}\ndirections: {d: {a: a, b: b}}",
        Promise::Block(crate::logic::Block::Direction(0)),
        &[
            ("d.reverse", "d.reverse or d.normal and b", "with the other direction"),
            ("d.normal", "d.normal or d.conflict and not a", "d.normal is true"),
            ("d.reverse", "d.reverse or d.conflict and not b", "d.reverse is true"),
        ],
    );
}

#[test]
fn the_judge_of_an_approach_fires() {
    let body = "inputs: {a: {}, b: {}, c: {}}
crossings: {x: {warning_time: 5s, max_speed: 60km/h, min_speed: 20km/h, approaches: {
  up: {first: a, second: b, exit: c, measure: 20m, distance: 300m}}}}";
    let unwarned = "is false and is not still to come";
    assert_caught(
        body,
        Promise::Approach(0, 0),
        &[
            // The first wheel at the exit opens the road, with the second still to come.
            ("x.warning", "x.warning and not c", unwarned),
            ("x.warning", "x.warning and not x.contact_fault", unwarned),
            ("x.timing", "x.timing and a", unwarned),
        ],
    );
}

#[test]
fn the_judge_of_a_tail_fires() {
    let body = "inputs: {k: {}, a: {}, b: {}}\ntails: {t: {key: k, sense: [a, b]}}";
    assert_caught(
        body,
        Promise::Block(crate::logic::Block::Tail(0)),
        &[
            ("t.sending", "t.sending or a and b and not k", "t.sending is true"),
            ("t.sending", "t.sending or not a and not b and not k", "t.sending is true"),
            ("t.sending", "t.sending or a and not b and k", "t.sending is true"),
        ],
    );
}

#[test]
fn the_judge_of_a_station_fires() {
    let body = "inputs: {on_t: {}, on_w: {}, on_e: {}, pw: {}, pe: {}}
stations: {st: {speed: 36km/h, deceleration: 1m/s2, tracks: {t: on_t}, approaches: {
  w: {presence: on_w, length: 100m, leads_to: {t: pw}},
  e: {presence: on_e, length: 100m, leads_to: {t: pe}}}}}";
    assert_caught(
        body,
        Promise::Block(crate::logic::Block::Station(0)),
        &[
            ("t.brake", "false", "t.brake is false"),
            ("w.brake", "w.brake and not on_t", "w.brake is false"),
            // Two trains run at each other over an empty track.
            ("e.brake", "e.brake and on_t", "e.brake is false"),
        ],
    );
}
