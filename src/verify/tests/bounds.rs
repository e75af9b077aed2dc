//! Behaviour that exists only beyond `--axles`.

use super::*;

const PLAIN: &str = "inputs: {a: {}, b: {}}\nsections: {s: {in: a, out: b}}\n";

fn wheels_onto(pedal: &str, words: &[String]) -> usize {
    words.iter().filter(|words| words.ends_with(&format!("onto {pedal}"))).count()
}

fn why_not_proved(body: &str, states_beyond: u64) -> String {
    let rig = rig(body);
    let (promise, verifier) = (*Promise::all(&rig).last().unwrap(), Verifier::new(rig, SOUND));
    match with_limits(states_beyond, |limits| verifier.verify(promise, limits).verdict) {
        Verdict::NotProved(why, None) => why,
        _ => panic!("it has a verdict"),
    }
}

#[test]
fn a_comparison_beyond_the_bound_raises_it() {
    for condition in
        ["s.axles > 4", "s.axles < -4", "-5 >= s.axles", "s.axles >= 4 and s.axles != 4"]
    {
        let words = broken(&format!("{PLAIN}never: {{far: '{condition}'}}"), SOUND);
        assert_eq!(wheels_onto("a", &words), 5, "{condition}");
    }
}

#[test]
fn min_axles_raises_the_bound_and_leaves_room_for_an_uncounted_wheel() {
    for (min_axles, axles) in [(6, 4), (4, 4), (2, 1)] {
        let body = PLAIN
            .replace("out: b", &format!("out: b, min_axles: {min_axles}, reset: {{after: 20s}}"));
        let words = broken(&body, Bounds { axles, ..SOUND });
        assert!(words.last().unwrap().ends_with("with a wheel inside"), "{words:#?}");
    }
}

#[test]
fn a_sweep_is_seen_though_the_bound_is_below_min_axles() {
    let body = format!(
        "{PLAIN}relays: {{owed: {{when: s.caution or owed and not s.disturbed}}}}
never: {{swept: owed and s.clear and a.forward > 0 and b.forward > 0}}"
    );
    broken(&body, Bounds { axles: 1, ..SOUND });
}

#[test]
fn a_total_that_must_be_reached_in_one_movement_raises_the_bound() {
    let body = format!(
        "{PLAIN}relays: {{ended: {{when: a.forward > 0 and not s.occupied or ended}}}}
never: {{long: a.forward >= 7 and not ended}}"
    );
    assert_eq!(wheels_onto("a", &broken(&body, SOUND)), 7);
}

#[test]
fn a_count_may_pass_another_count() {
    let body = "inputs: {a: {}, b: {}}\nheads: {w: {pedals: a}, e: {pedals: b}}
sections: {s: {in: w, out: e}}\nnever: {n: s.axles > e.forward and e.forward > 1}";
    broken(body, Bounds { axles: 2, ..SOUND });
}

#[test]
fn a_bound_that_costs_too_much_is_named_and_not_proved() {
    let long = PLAIN.replace("out: b", "out: b, min_axles: 9");
    assert!(why_not_proved(&long, 10).ends_with("min_axles 9; run it with --axles 9"));
    let endless = format!("{PLAIN}never: {{n: s.axles > 500}}");
    assert!(why_not_proved(&endless, u64::MAX).contains("cannot be more than 100"));
}

/// The wheels that it takes to sweep `s`, while `t` stays occupied by all of them.
fn wheels_of_the_sweeps(settings: &str) -> usize {
    let body = format!(
        "inputs: {{a: {{}}, b: {{}}}}
sections: {{s: {{in: a, out: b, {settings}}}, t: {{in: b}}}}
relays:
  ran: {{when: s.axles > 0 or (ran and not s.caution and not s.disturbed)}}
  told: {{when: (s.clear and not ran) or told}}
never: {{n: s.clear and ran and not told and t.occupied}}"
    );
    wheels_onto("a", &broken(&body, SOUND))
}

#[test]
fn the_sweeps_of_one_section_may_all_lie_in_one_movement_of_another() {
    assert_eq!(wheels_of_the_sweeps("reset: {sweeps: 3}"), 6);
}

#[test]
fn a_sweep_takes_one_wheel_even_with_min_axles_0() {
    assert_eq!(wheels_of_the_sweeps("min_axles: 0, reset: {sweeps: 6}"), 6);
}

/// Four wheels sweep `s`, a fifth lets it be reset, and four more sweep it again.
#[test]
fn two_rounds_of_sweeps_may_lie_in_one_movement_of_another_section() {
    let body = "inputs: {a: {}, b: {}}
sections: {s: {in: a, out: b, reset: {sweeps: 2}}, t: {in: b}}
relays:
  ran: {when: s.axles > 0 or (ran and not s.caution and not s.disturbed)}
  told: {when: (s.clear and not ran) or told}
  once: {when: (s.clear and ran) or once}
  again: {when: (once and s.caution) or again}
never: {n: again and s.clear and not told and t.occupied}";
    let (words, is_borne_out) = super::stations::explore(body).expect("a breach");
    assert_eq!((wheels_onto("a", &words), is_borne_out), (9, true));
}

#[test]
fn a_feedback_contact_may_serve_a_block() {
    let body = "inputs: {a: {}, b: {}}
outputs: {o: {when: a, feedback: {within: 250ms}}}
directions: {d: {a: o.feedback, b: b}}";
    assert_proved(body, SOUND);
}

#[test]
fn sections_that_share_their_heads_are_each_given_their_sweeps() {
    let body =
        "inputs: {a: {}, b: {}}\nsections: {s: {in: a, out: b}, t: {in: a, out: b, min_axles: 3}}";
    assert_proved(body, SOUND);
}
