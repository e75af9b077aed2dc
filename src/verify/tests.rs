mod agreement;
mod bounds;
mod coincidences;
mod judges;
mod locks;
mod random;
mod reductions;
mod stations;
mod trains;
mod turns;

use std::sync::Arc;
use std::time::Duration;

use super::{Bounds, Budget, Limits, Promise, Verdict, Verifier};
use crate::rig::Rig;
use crate::rig::tests::rig;
use crate::text::source::Source;
use crate::trial::{Trial, run_virtually};

const SOUND: Bounds = Bounds { axles: 4, faults: 0, missed: false };
const ONE_FAULT: Bounds = Bounds { faults: 1, ..SOUND };

const PAIRED: &str = "inputs: {wx: {}, wy: {}, ex: {}, ey: {}, key: {active: low}}
heads: {west: {pedals: [wx, wy]}, east: {pedals: [ex, ey]}}
sections: {s: {in: west, out: east, reset: {key: key}}}\n";

const AMPLE: Limits =
    Limits { time: Duration::from_secs(3600), bytes: u64::MAX, states_beyond: 1_000_000 };

fn with_limits<T>(states_beyond: u64, work: impl FnOnce(&Budget) -> T) -> T {
    work(&Budget::alone(Limits { states_beyond, ..AMPLE }))
}

fn verdicts(rig: &Arc<Rig>, bounds: Bounds) -> Vec<Verdict> {
    let verifier = Verifier::new(Arc::clone(rig), bounds);
    let verdict =
        |promise| with_limits(1_000_000, |limits| verifier.verify(promise, limits).verdict);
    Promise::all(rig).into_iter().map(verdict).collect()
}

#[track_caller]
fn assert_proved(body: &str, bounds: Bounds) {
    let verdicts = verdicts(&rig(body), bounds);
    assert!(
        !verdicts.is_empty() && verdicts.iter().all(|verdict| matches!(verdict, Verdict::Proved))
    );
}

/// The words of the first broken promise, whose trial is seen to fail.
#[track_caller]
fn broken(body: &str, bounds: Bounds) -> Vec<String> {
    let rig = rig(body);
    let witness = verdicts(&rig, bounds).into_iter().find_map(|verdict| {
        if let Verdict::Broken(witness) = verdict { Some(witness) } else { None }
    });
    let witness = witness.expect("a broken promise");
    let trial = Trial::parse(Source::new("t", &witness.trial("rig")), Arc::clone(&rig)).unwrap();
    assert!(!run_virtually(&rig, trial.case(0).unwrap(), false, &mut |_, _| {}).has_passed());
    witness.events.into_iter().map(|event| event.0).chain([witness.breach.words]).collect()
}

#[test]
fn a_paired_section_is_proved_with_any_one_pedal_dead_or_broken() {
    assert_proved(PAIRED, ONE_FAULT);
}

#[test]
fn a_train_that_goes_in_and_out_sweeps_a_dead_end_that_allows_it() {
    let body = "inputs: {x: {}, y: {}}\nheads: {w: {pedals: [x, y]}}
sections: {s: {in: w, reset: {in_and_out: true}}}";
    assert_proved(body, Bounds { axles: 2, ..SOUND });
}

#[test]
fn a_one_pedal_section_clears_early_under_one_fault() {
    let body = "inputs: {a: {}, b: {}}\nsections: {s: {in: a, out: b}}";
    assert_proved(body, SOUND);
    let words = broken(body, ONE_FAULT);
    assert_eq!(
        words[1..],
        [
            "a dies",
            "a wheel comes forwards onto a",
            "the wheel leaves a, into s",
            "s.clear is true with a wheel inside"
        ]
    );
}

#[test]
fn an_automatic_reset_under_a_standing_train_is_found() {
    let words = broken(&PAIRED.replace("key: key}", "after: 20s}"), SOUND);
    assert!(
        words.contains(&"a timer of s runs out".into())
            && words.last().unwrap().ends_with("with a wheel inside"),
        "{words:#?}"
    );
}

#[test]
fn a_dead_heavy_pedal_hides_a_train_from_a_one_pedal_head() {
    let body = "inputs: {a: {}, h: {}, b: {}}\nheads: {w: {pedals: a, heavy: h}}\nsections: {s: {in: w, out: b}}";
    assert_eq!(broken(body, ONE_FAULT)[1], "h dies");
}

#[test]
fn two_dead_pedals_hide_a_train_from_a_pair() {
    assert_eq!(
        broken(PAIRED, Bounds { axles: 1, faults: 2, missed: false })
            .iter()
            .filter(|words| words.ends_with("dies"))
            .count(),
        2
    );
}

#[test]
fn a_signal_that_is_slow_to_drop_or_sticks_is_found() {
    for relay in [
        "{when: s.clear, drop: 1s}",
        "{when: s.clear or home and not key}",
        "{when: not s.occupied}",
    ] {
        let words = broken(
            &format!(
                "{PAIRED}relays: {{home: {relay}}}\nnever: {{wrong_side: home and not s.clear}}"
            ),
            SOUND,
        );
        assert!(words.len() <= 3 && words.last().unwrap().contains("wrong_side"), "{words:?}");
    }
    assert_proved(
        &format!(
            "{PAIRED}relays: {{home: {{when: s.clear, pick: 1s}}}}\nnever: {{wrong_side: home and not s.clear}}"
        ),
        SOUND,
    );
}

#[test]
fn a_total_is_followed_as_far_as_a_condition_reads_it() {
    let body =
        "inputs: {a: {}, b: {}}\nheads: {w: {pedals: a}}\nsections: {s: {in: w, out: b}}\nnever: ";
    let words = broken(&format!("{body}{{late: w.forward >= 9 and s.clear}}"), SOUND);
    assert_eq!(words.iter().filter(|words| words.ends_with("onto a")).count(), 9);
    assert_proved(&format!("{body}{{sound: w.forward >= 9 and s.clear and s.axles > 0}}"), SOUND);
}

#[test]
fn totals_that_are_compared_with_each_other_get_room_to_differ() {
    let body = "inputs: {a: {}, b: {}}\nheads: {w: {pedals: a}, e: {pedals: b}}
never: {ahead: w.forward > 5 and e.forward > w.forward}";
    assert_eq!(broken(body, SOUND).iter().filter(|words| words.contains("comes")).count(), 13);
}

const POINTS: &str = "inputs: {lever: {}, n: {}, r: {}, east: {}, west: {}}
points: {p: {request_reverse: lever, normal: n, reverse: r}}
never: {opposing: up and down}\n";

#[test]
fn signals_that_are_not_locked_against_each_other_are_found() {
    assert_proved(
        &format!(
            "{POINTS}outputs: {{up: {{when: east and p.normal}}, down: {{when: west and p.reverse}}}}"
        ),
        SOUND,
    );
    broken(
        &format!(
            "{POINTS}outputs: {{up: {{when: east and p.normal}}, down: {{when: west and not p.drive_normal}}}}"
        ),
        SOUND,
    );
    broken(
        &format!("{POINTS}outputs: {{up: {{when: east and n}}, down: {{when: west and r}}}}"),
        SOUND,
    );
}

#[test]
fn a_race_between_two_relays_is_found() {
    let relays = |delay| {
        format!(
            "inputs: {{a: {{}}, b: {{}}}}\nrelays: {{p: {{when: a and not q{delay}}}, q: {{when: b and not p{delay}}}}}"
        )
    };
    assert_eq!(
        broken(&relays(""), SOUND)[1..],
        ["a goes on, and at that instant b goes on", "the loop through p, q does not settle"]
    );
    assert_proved(&relays(", pick: 1s"), SOUND);
}

#[test]
fn a_permissive_output_that_ignores_the_alarm_is_found() {
    let body = "receivers: {cab: {measured: board.tone, tone: 1200Hz}}\noutputs: {go: {when: cab.intact}}\nnever: {n: go and cab.alarm}";
    assert!(broken(body, SOUND).contains(&"the cab hears 1200 Hz".into()));
}

#[test]
fn an_order_that_the_real_times_rule_out_is_not_called_a_violation_nor_a_proof() {
    let body = "inputs: {a: {}}\nrelays: {quick: {when: a, pick: 1s}, slow: {when: a, pick: 2s}}\nnever: {n: slow and not quick}";
    assert!(matches!(verdicts(&rig(body), SOUND)[..], [Verdict::NotProved(_, Some(_))]));
}

#[test]
fn a_large_rig_costs_no_more_states_than_its_part() {
    let states = |sections: usize| {
        let each =
            |line: &dyn Fn(usize) -> String| (0..sections).map(line).collect::<Vec<_>>().join(", ");
        let rig = rig(&format!(
            "inputs: {{{}}}\nsections: {{{}}}",
            each(&|n| format!("a{n}: {{}}, b{n}: {{}}")),
            each(&|n| format!("s{n}: {{in: a{n}, out: b{n}}}"))
        ));
        let verifier = Verifier::new(rig, SOUND);
        with_limits(0, |limits| verifier.verify(Promise::Section(0), limits).states)
    };
    assert_eq!(states(1), states(300));
}

#[test]
fn a_pulse_that_only_its_own_loop_sees_is_followed() {
    let body = "inputs: {key: {}}
relays: {shot: {when: key and not done}, done: {when: shot or done}, lock: {when: shot or lock}}
never: {unlocked: done and not lock}";
    assert_eq!(broken(body, SOUND)[1], "key goes on");
}

/// Broken only if `one` and `two` come true at one instant.
fn tie(one: &str, two: &str) -> String {
    format!(
        "relays: {{p: {{when: {one} and not {two} or p}}, q: {{when: {two} and not {one} or q}}}}
never: {{tie: {one} and {two} and not p and not q}}"
    )
}

#[test]
fn two_directions_may_be_set_at_one_instant() {
    let blocks =
        "inputs: {a: {}, b: {}, c: {}, d: {}}\ndirections: {u: {a: a, b: b}, v: {a: c, b: d}}\n";
    let words = broken(&(blocks.to_owned() + &tie("u.normal", "v.normal")), SOUND);
    assert_eq!(words[1], "a goes on, and at that instant c goes on");
}

#[test]
fn a_tone_may_lie_in_two_bands() {
    let blocks = "receivers: {u: {measured: board.tone, tone: 1200Hz}, v: {measured: board.tone, tone: 1300Hz}}\n";
    let words = broken(&(blocks.to_owned() + &tie("u.intact", "v.intact")), SOUND);
    // 5% below 1,300 Hz.
    assert!(
        words.contains(&"the cab hears 1235 Hz".into())
            || words.contains(&"the cab hears 1259 Hz".into()),
        "{words:?}"
    );
}

#[test]
fn nothing_is_proved_of_a_rig_that_goes_safe_as_it_starts() {
    let body = "inputs: {a: {}, b: {}}\ndirections: {d: {a: a, b: b}}
relays: {r: {when: not d.normal and not r}}\nnever: {n: r and not d.reverse}";
    let verdicts = verdicts(&rig(body), SOUND);
    assert!(
        matches!(verdicts.last(), Some(Verdict::NotProved(why, _)) if why.contains("as it starts"))
    );
}

#[test]
fn a_new_kind_of_block_is_cut_out_and_hashed_by_its_declaration() {
    let body =
        "inputs: {push: {}}\nplungers: {p: {button: push}}\nnever: {n: p.released and not push}";
    assert_eq!(broken(body, SOUND)[1..3], ["push goes on", "push goes off"]);
}
