//! The real bench without GPIO: on soft keys, and on the manual's example of a back end.

use std::fs;
use std::sync::Arc;

use super::Bench;
use super::pins::Pins;
use crate::action::Action;
use crate::engine::{Engine, Event};
use crate::remote::Remote;
use crate::rig::Rig;
use crate::rig::tests::{assert_refused, rig};
use crate::signal::InputId;
use crate::units::{Span, Time};

fn claim(rig: &Arc<Rig>) -> (Pins, Remote) {
    let (remote, _) = Remote::new().unwrap();
    (Pins::claim(rig, &remote, || {}).unwrap(), remote)
}

/// Waits for the next instant that has events. After 5 s it gives up, with none.
fn next_instant(pins: &mut Pins, remote: &Remote) -> (Time, Vec<Event>) {
    let (limit, mut events) = (pins.clock().now() + Span::secs(5), Vec::new());
    while pins.next_event().is_none() && pins.wait(remote, Some(limit)).unwrap() < limit {}
    let at = pins.next_event().unwrap_or(limit);
    pins.take(at, &mut events).unwrap();
    (at, events)
}

#[test]
fn the_manual_shows_the_example_that_is_tested_here() {
    let example = format!("```rust\n{}```", include_str!("../../backend/example.rs"));
    assert!(include_str!("../../../docs/extending.md").contains(&example));
}

#[test]
fn a_third_back_end_reads_drives_and_is_left_safe() {
    let folder = tempfile::tempdir().unwrap();
    let [key, lamp] = ["key", "lamp"].map(|name| folder.path().join(name));
    fs::write(&key, "1").unwrap();
    fs::write(&lamp, "0").unwrap();
    let rig = rig(&format!(
        "inputs: {{key: {{file: {key:?}, active: low}}, soft: {{}}}}
outputs: {{lamp: {{file: {lamp:?}, active: low, when: key}}}}"
    ));
    let lamp = || fs::read_to_string(&lamp).unwrap();
    let (mut pins, remote) = claim(&rig);
    assert_eq!((pins.levels(), lamp()), (vec![true, false], "1".into()));
    let refusal = pins.act(&Action::Set(InputId(0), true), Time::ZERO).unwrap_err();
    assert!(refusal.contains("key is wired"), "{refusal}");

    let mut engine = Engine::new(rig, &pins.levels(), false);
    fs::write(&key, "0").unwrap();
    let (at, events) = next_instant(&mut pins, &remote);
    assert_eq!(events, [Event::Edge(InputId(0), false)]);
    engine.step(at, &events, &mut |_, _| {});
    engine.step(at + Span::millis(100), &[], &mut |_, _| {});
    pins.drive(&engine).unwrap();
    assert_eq!(lamp(), "0");

    fs::remove_file(&key).unwrap();
    let failure = (0..100).find_map(|_| pins.wait(&remote, None).err()).unwrap();
    assert!(failure.to_string().contains("Give a file that holds 0 or 1"), "{failure}");
    drop(pins);
    assert_eq!(lamp(), "1");
}

#[test]
fn a_wire_has_one_endpoint_and_an_endpoint_has_one_wire() {
    assert_refused("inputs: {a: {line: 4, file: a}}", &["both `line` and `file`"]);
    assert_refused("inputs: {a: {file: x}, b: {file: x}}", &["file x is used twice"]);
    assert_eq!(rig("inputs: {a: {file: '4'}, b: {line: 4}}").inputs.len(), 2);
}

#[test]
fn a_soft_key_is_released_at_the_time_that_its_last_press_gives() {
    let (key, start) = (InputId(0), Time::ZERO + Span::millis(1));
    let (mut pins, remote) = claim(&rig("inputs: {key: {active: low}}"));
    pins.act(&Action::Press(key, Span::millis(5)), start).unwrap();
    assert_eq!(next_instant(&mut pins, &remote), (start, vec![Event::Edge(key, false)]));
    // Letting go and pressing again in one instant makes no edge.
    pins.act(&Action::Set(key, false), start).unwrap();
    pins.act(&Action::Press(key, Span::millis(20)), start).unwrap();
    let released = (start + Span::millis(20), vec![Event::Edge(key, true)]);
    assert_eq!(next_instant(&mut pins, &remote), released);
}

#[test]
fn waiting_for_an_edge_and_taking_it_allocate_nothing() {
    let (key, mut events) = (InputId(0), Vec::with_capacity(4));
    let (mut pins, remote) = claim(&rig("inputs: {key: {}}"));
    let allocations = allocation_counter::measure(|| {
        pins.act(&Action::Press(key, Span::millis(1)), pins.clock().now()).unwrap();
        while events.len() < 2 {
            let now = pins.wait(&remote, pins.next_event()).unwrap();
            pins.take(now, &mut events).unwrap();
        }
    });
    assert_eq!(allocations.count_total, 0);
}
