use super::Desk;
use crate::engine::{Command, Event};
use crate::logic::never::NEVER;
use crate::logic::reason;

const KEYS: &str = "inputs: {a: {debounce: 0s}, b: {debounce: 0s}}\n";

#[test]
fn pick_and_drop_need_an_unbroken_time() {
    let mut desk = Desk::empty(&format!("{KEYS}relays: {{r: {{when: a, pick: 2s, drop: 1s}}}}"));
    desk.play("+a 1900ms -a 100ms +a 3s -a 900ms +a 100ms -a 5s");
    assert_eq!(desk.changes("r"), [(4000.0, 1), (7000.0, 0)]);
}

#[test]
fn a_relay_may_stick() {
    let mut desk = Desk::empty(&format!("{KEYS}relays: {{r: {{when: (a or r) and not b}}}}"));
    desk.expect("not r").play("a").expect("r").play("b").expect("not r");
}

#[test]
fn a_chain_gives_no_passing_pulse_in_any_order() {
    for (p, q) in [("p", "q"), ("q", "p")] {
        let relays = format!(
            "relays: {{{p}: {{when: a}}, {q}: {{when: {p}}}, x: {{when: x or a and not {q}}}}}"
        );
        Desk::empty(&format!("{KEYS}{relays}")).play("a").expect("not x");
    }
}

#[test]
fn a_race_stops_the_rig_with_the_loop_named() {
    let relays =
        "relays: {p: {when: a and not q}, q: {when: b and not p}}\noutputs: {o: {when: true}}";
    let mut desk = Desk::empty(&format!("{KEYS}{relays}"));
    desk.play("+a 1s +b").expect("p and not q and o").play("-a&-b 1s +a&+b");
    desk.expect("not o and not p and not q").expect_reason("o", "loop through p, q");
    assert!(desk.command(Command::Acknowledge).is_err());
    desk.play("1s -b 1s").expect("not o");
    assert_eq!(desk.command(Command::Acknowledge), Ok(()));
    desk.expect("o and p");
}

#[test]
fn never_holds_the_outputs_off_until_acknowledged() {
    let mut desk =
        Desk::empty(&format!("{KEYS}outputs: {{o: {{when: a}}}}\nnever: {{both: a and b}}"));
    desk.play("+a 1s").expect("o").play("+b").expect("not o").expect_reason("o", "both");
    assert_eq!(desk.command(Command::Acknowledge), Err(NEVER.numbered(0)));
    desk.play("1s -b 1s").expect("not o");
    assert_eq!(desk.command(Command::Acknowledge), Ok(()));
    assert_eq!(desk.changes("o"), [(0.0, 1), (1000.0, 0), (3000.0, 1)]);
}

#[test]
fn never_judges_only_logic_that_has_settled() {
    let mut desk =
        Desk::empty(&format!("{KEYS}relays: {{r: {{when: not a}}}}\nnever: {{both: a and r}}"));
    desk.play("a a");
    assert_eq!(desk.engine.safe_state(), None);
}

#[test]
fn the_emergency_stop_ends_only_by_its_own_release_which_acknowledges_nothing() {
    let mut desk = Desk::empty(&format!("{KEYS}outputs: {{o: {{when: true}}}}\nnever: {{n: b}}"));
    desk.command(Command::Stop).unwrap();
    assert_eq!(desk.command(Command::Acknowledge), Err(reason::EMERGENCY_STOP));
    desk.expect("not o").play("b").command(Command::Resume).unwrap();
    desk.expect("not o").command(Command::Acknowledge).unwrap();
    desk.expect("o");
}

#[test]
fn nothing_sticks_to_an_output_that_the_safe_state_holds_off() {
    let rig = "inputs: {a: {}, b: {}}
relays: {armed: {when: go or armed}}
outputs: {go: {when: a}}
never: {bad: b}";
    let mut desk = Desk::empty(rig);
    assert!(desk.play("+b 1s +a 1s").command(Command::Acknowledge).is_err());
    desk.expect("not armed").play("-b 1s").command(Command::Stop).unwrap();
    desk.step(desk.engine.now(), &[Event::Restart { assume_empty: true }]).expect("not armed");
    desk.command(Command::Resume).unwrap();
    desk.expect("armed");
}

#[test]
fn nothing_sticks_to_an_output_whose_rising_trips_the_safe_state() {
    for gate in ["a", "a or armed and not b"] {
        let mut desk = Desk::empty(&format!(
            "{KEYS}relays: {{armed: {{when: gate or armed}}, seen: {{when: a or seen}}}}
outputs: {{gate: {{when: {gate}}}}}\nnever: {{bad: gate and b}}"
        ));
        desk.play("+b 1s a").command(Command::Acknowledge).unwrap();
        desk.expect("seen and not armed");
        assert_eq!(desk.changes("gate"), []);
    }
}

#[test]
fn a_section_in_a_loop_that_does_not_settle_still_counts() {
    let mut desk = Desk::empty(&format!(
        "{KEYS}sections: {{s: {{in: a, reset: {{key: b and not r}}}}}}
relays: {{r: {{when: a and s.clear and not r}}}}"
    ));
    desk.play("+a 1s").expect("s.occupied and s.axles == 1 and not r");
    assert!(desk.engine.safe_state().is_some());
}

#[test]
fn a_loop_that_does_not_settle_ends_its_tone() {
    let mut desk = Desk::empty(&format!(
        "{KEYS}board: {{oscillator: {{frequency: 1200Hz, when: r or not r}}}}
relays: {{go: {{when: a}}, r: {{when: go and not r and (board.sending or go)}}}}"
    ));
    desk.expect("board.sending").play("+a 1s").expect("not board.sending");
}

#[test]
fn a_trip_keeps_what_was_true_and_nothing_that_its_output_would_have_done() {
    let mut desk = Desk::start(
        "inputs: {a: {}, b: {}, k: {}, pedal: {}}
sections: {s: {in: pedal, reset: {key: gate}}}
relays:
  locked: {when: k or locked and not gate}
  armed: {when: (k or armed) and not alarm}
  alarm: {when: armed and a or alarm}
  seen_lit: {when: lamp and a or seen_lit}
outputs: {gate: {when: a}, lamp: {when: b or a}}
never: {bad: gate and b}",
        &[],
        false,
    );
    desk.play("k +b 1s a").command(Command::Acknowledge).unwrap();
    desk.expect("locked and alarm and seen_lit and s.disturbed");
}

#[test]
fn the_dropped_coils_of_a_loop_press_no_key() {
    let mut desk = Desk::empty(
        "inputs: {a: {}, k: {}, pedal: {}}
sections: {s: {in: pedal, reset: {key: not hold}}, t: {in: pedal, reset: {key: not hold}}}
relays: {hold: {when: not k or r}, r: {when: a and s.occupied and hold and not r}}",
    );
    desk.play("pedal a").command(Command::Acknowledge).unwrap();
    desk.expect("s.axles == 1 and t.axles == 1").play("k").expect("s.caution and t.caution");
}

#[test]
fn the_dropped_coils_of_a_loop_key_no_tail() {
    let mut desk = Desk::start(
        "inputs: {a: {}, k: {}, fed: {}}
tails: {t: {key: not hold, sense: [fed, false]}}
relays: {hold: {when: not k or r}, go: {when: a}, r: {when: go and hold and not r}}",
        &["fed"],
        true,
    );
    desk.play("a").command(Command::Acknowledge).unwrap();
    desk.expect("not t.holding").play("k").expect("t.sending");
}

#[test]
fn no_key_works_after_a_loop_has_failed_at_the_start_or_through_an_output() {
    for (coils, active) in [("relays", &["a"][..]), ("outputs", &[])] {
        let mut desk = Desk::start(
            &format!(
                "inputs: {{a: {{}}, k: {{}}, pedal: {{}}}}
sections: {{s: {{in: pedal, reset: {{key: k}}}}}}
{coils}: {{r: {{when: a and s.disturbed and not r}}}}"
            ),
            active,
            false,
        );
        desk.play("+a 1s -a 1s k").expect("s.disturbed").command(Command::Acknowledge).unwrap();
        desk.play("k").expect("s.caution");
    }
}
