//! Points whose lock comes round a loop.

use super::*;

const WIRES: &str = "inputs: {l1: {}, l2: {}, n1: {}, r1: {}, n2: {}, r2: {}}\n";

fn pair(lock1: &str, lock2: &str) -> String {
    format!(
        "{WIRES}points:
  p1: {{request_reverse: l1, normal: n1, reverse: r1, lock: {lock1}}}
  p2: {{request_reverse: l2, normal: n2, reverse: r2, lock: {lock2}}}\n"
    )
}

/// The proof of the first points must have taken in `fellow`.
#[track_caller]
fn assert_proved_with(body: &str, fellow: &str) {
    let verifier = Verifier::new(rig(body), SOUND);
    let finding = with_limits(0, |limits| verifier.verify(Promise::Points(0), limits));
    assert!(finding.part.iter().any(|block| block == fellow), "{:?}", finding.part);
    match finding.verdict {
        Verdict::Proved => {}
        Verdict::Broken(witness) | Verdict::NotProved(_, Some(witness)) => {
            panic!("{}", witness.trial("rig"))
        }
        Verdict::NotProved(why, None) => panic!("{why}"),
    }
}

#[test]
fn points_that_lock_each_other_are_proved_together() {
    assert_proved_with(&pair("not p2.normal", "not p1.normal"), "p2");
}

#[test]
fn a_lock_is_followed_through_relays_and_outputs() {
    let coils = "relays: {held: {when: not p2.normal}}\noutputs: {lamp: {when: p1.normal}}";
    assert_proved_with(&(pair("held", "not lamp") + coils), "p2");
}

#[test]
fn a_lock_is_followed_through_a_tail() {
    let body = format!(
        "{WIRES}points: {{p: {{request_reverse: l1, normal: n1, reverse: r1, lock: t.holding}}}}
tails: {{t: {{key: l2, sense: [n2, p.fault]}}}}"
    );
    assert_proved_with(&body, "t");
}

#[test]
fn a_throw_that_locks_its_own_points_is_no_throw_under_lock() {
    let body = format!(
        "{WIRES}points: {{p: {{request_reverse: l1, normal: n1, reverse: r1, lock: moving}}}}
relays: {{moving: {{when: p.drive_normal or p.drive_reverse}}}}"
    );
    assert_proved_with(&body, "moving");
}
