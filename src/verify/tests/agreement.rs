//! The two engines must give the same verdicts.

use fastrand::Rng;

use super::*;
use crate::verify::Method;

const TERMS: [&str; 12] = [
    "a",
    "b",
    "c",
    "r",
    "s",
    "t",
    "out",
    "p.normal",
    "p.drive_reverse",
    "p.fault",
    "z.clear",
    "z.occupied",
];

fn condition(random: &mut Rng, terms: &[&str]) -> String {
    let [and_or, or_and] = [(); 2].map(|()| ["and", "or"][random.usize(..2)]);
    let [one, two, three] = [(); 3].map(|()| {
        format!("{}{}", ["", "", "not "][random.usize(..3)], terms[random.usize(..terms.len())])
    });
    format!("({one} {and_or} {two}) {or_and} {three}")
}

/// Relays that read each other. Every third rig has points too, and every third a track circuit.
fn random_rig(seed: u64) -> String {
    let random = &mut Rng::with_seed(seed);
    let terms = [&TERMS[..7], [&[][..], &TERMS[7..10], &TERMS[10..]][seed as usize % 3]].concat();
    let [r, s, t, out, lock] = [(); 5].map(|()| condition(random, &terms));
    let never =
        [(); 2].map(|()| format!("({})", condition(random, &terms).replace(" or ", " and ")));
    let block = match seed % 3 {
        0 => String::new(),
        1 => format!("points: {{p: {{request_reverse: a, normal: b, reverse: c, lock: {lock}}}}}"),
        _ => "sections: {z: {circuit: c, clear_delay: 1s}}".into(),
    };
    format!(
        "version: 1\nname: t\ninputs: {{a: {{}}, b: {{}}, c: {{}}}}\n{block}
relays: {{r: {{when: {r}}}, s: {{when: {s}, pick: 2s}}, t: {{when: {t}, drop: 3s}}}}
outputs: {{out: {{when: {out}}}}}\nnever: {{one: {}, two: {}}}",
        never[0], never[1]
    )
}

#[test]
fn on_random_rigs_one_engine_proves_just_what_the_other_does() {
    let seeds = std::env::var("TREADLE_SEEDS").map_or(90, |seeds| seeds.parse().unwrap());
    let (mut proofs, mut breaches) = (0, 0);
    for text in (0..seeds).map(random_rig) {
        let Ok(rig) = Rig::parse(&Source::new("t", &text)).map(Arc::new) else { continue };
        for promise in Promise::all(&rig) {
            let [explicit, symbolic] = [Method::Explicit, Method::Symbolic].map(|method| {
                let verifier = Verifier { method, ..Verifier::new(Arc::clone(&rig), SOUND) };
                with_limits(1_000_000, |budget| verifier.verify(promise, budget))
            });
            let is_proved = [&explicit, &symbolic].map(|it| matches!(it.verdict, Verdict::Proved));
            // Both leave out what follows a loop that does not settle, but not just the same.
            let has_a_trip = rig.stages.iter().any(|stage| stage.is_loop) && !settles(&rig);
            assert!(
                is_proved[0] == is_proved[1] || has_a_trip,
                "{promise:?} {is_proved:?}\n{text}"
            );
            if symbolic.solved.is_some() {
                proofs += u64::from(is_proved[1]);
                breaches += u64::from(matches!(symbolic.verdict, Verdict::Broken(_)));
            }
        }
    }
    assert!(proofs > seeds / 2 && breaches > seeds / 3, "{proofs} proofs, {breaches} breaches");
}

fn settles(rig: &Arc<Rig>) -> bool {
    let verifier = Verifier { method: Method::Explicit, ..Verifier::new(Arc::clone(rig), SOUND) };
    let loops = Promise::all(rig).into_iter().filter(|it| matches!(it, Promise::Settles(_)));
    loops
        .map(|it| with_limits(1_000_000, |budget| verifier.verify(it, budget)))
        .all(|it| matches!(it.verdict, Verdict::Proved))
}
