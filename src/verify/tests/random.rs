//! A state that the real engine has reached, with a real clock, must never be proved out of reach.

use std::fmt::Write;

use fastrand::Rng;

use super::*;
use crate::engine::{BoardReport, Engine, Event, Note, Report};
use crate::logic::section::notes::RESETS;
use crate::signal::InputId;
use crate::units::{Span, Time};
use crate::verify::Method;

const DEBOUNCE: Span = Span::millis(2);

/// Each kind of block, with the conditions that can be asked of it. A `?` is a random condition.
const KINDS: [(&str, &[&str]); 8] = [
    (
        "sections: {s: {in: a, out: b, clear_delay: 4ms, reset: {key: ?}}}",
        &["s.clear", "s.occupied", "s.caution", "s.axles > 0", "s.axles > 2", "a", "b"],
    ),
    (
        "heads: {w: {pedals: [a, b], reversal_time: 12ms}}\nsections: {s: {in: w, min_axles: 1}}",
        &["s.clear", "s.occupied", "s.disturbed", "s.axles == 1", "w.backward > 0", "b"],
    ),
    (
        "points: {p: {request_reverse: ?, normal: y, reverse: z, lock: ?, throw_time: 8ms}}",
        &["p.normal", "p.reverse", "p.drive_normal", "p.drive_reverse", "p.fault"],
    ),
    ("directions: {d: {a: y, b: z, settle: 4ms}}", &["d.normal", "d.reverse", "d.conflict"]),
    (
        "crossings: {c: {warning_time: 1s, max_speed: 60km/h, min_speed: 20km/h, keys: {release: x},
  approaches: {up: {first: a, second: b, exit: e, measure: 20m, distance: 100m}}}}",
        &["c.warning", "c.timing", "c.contact_fault", "a", "b"],
    ),
    ("tails: {t: {key: ?, sense: [y, z]}}", &["t.sending", "t.holding"]),
    (
        "receivers: {cab: {measured: board.tone, tone: 1200Hz, timeout: 4ms, acknowledge: ?}}",
        &["cab.intact", "cab.alarm", "board.tone > 0"],
    ),
    (
        "stations: {st: {speed: 36km/h, deceleration: 1m/s2, release: 4ms, tracks: {one: y},
  approaches: {home: {presence: z, length: 100m, leads_to: {one: ?}}}}}",
        &["one.brake", "home.brake"],
    ),
];

/// A rig, and the conditions that tell its states apart.
fn random_rig(random: &mut Rng, kind: usize) -> (String, Vec<&'static str>) {
    let mut kinds = vec![KINDS[kind]];
    kinds.extend(
        random
            .choice([2, 3, 5, 6, 7])
            .filter(|&other| other != kind && kind > 1 && kind != 4)
            .map(|other| KINDS[other]),
    );
    let mut terms: Vec<&str> =
        kinds.iter().flat_map(|kind| kind.1).copied().chain(["x", "slow", "out"]).collect();
    let mut term = |terms: &[&str]| {
        format!("{}({})", ["", "not "][random.usize(..2)], terms[random.usize(..terms.len())])
    };

    let mut body =
        "inputs: {a: &wire {debounce: 2ms}, b: *wire, e: *wire, x: *wire, y: *wire, z: *wire}\n"
            .to_owned();
    kinds.iter().for_each(|kind| _ = writeln!(body, "{}", kind.0));
    while body.contains('?') {
        body = body.replacen('?', &term(&["x", "x", "slow", "out"]), 1);
    }
    // `first` and `second` remember which of two things came first, and so show a coincidence.
    let [one, two, three, four] = [(); 4].map(|()| term(&terms));
    let _ = writeln!(
        body,
        "relays:
  slow: {{when: {three}, pick: 4ms, drop: 6ms}}
  first: {{when: {one} and not ({two}) or first}}
  second: {{when: {two} and not ({one}) or second}}
outputs: {{out: {{when: {four} and x}}}}"
    );
    terms.extend(["first", "second"]);
    (body, terms)
}

/// The wheels, as the printed assumptions allow them to move.
#[derive(Default)]
struct Track {
    /// The edges of `a`, `b` and `e` so far.
    edges: [u32; 3],
    /// On a pair: quarter turns from rest outside. Every fourth is a wheel inside.
    quarters: u32,
    last_edge: [Option<Time>; 3],
}

impl Track {
    fn is_empty(&self) -> bool {
        self.quarters == 0 && self.edges[0] == self.edges[1] && self.edges[0].is_multiple_of(2)
    }

    /// The pedals that change now.
    fn roll(&mut self, rig: &Rig, now: Time, random: &mut Rng) -> Vec<usize> {
        let is_pair = rig.heads.iter().any(|head| head.second.is_some());
        let mut changed = Vec::new();
        for pedal in 0..if is_pair { 1 } else { rig.pedals().count() } {
            if random.u8(..3) > 0
                || self.last_edge[pedal].is_some_and(|last| now - last <= DEBOUNCE)
            {
                continue;
            }
            if is_pair {
                let is_back = self.quarters > 0 && random.u8(..3) == 0;
                self.quarters -= u32::from(is_back);
                changed.push(self.quarters as usize % 2);
                self.quarters += u32::from(!is_back);
            } else if pedal == 0
                || self.edges[pedal] / 2 < self.edges[pedal - 1] / 2
                    && !changed.contains(&(pedal - 1))
            {
                self.edges[pedal] += 1;
                changed.push(pedal);
            } else {
                continue;
            }
            self.last_edge[pedal] = Some(now);
        }
        changed
    }
}

/// Runs random edges, and returns a condition that held at the end.
fn reached(body: &str, terms: &[&str], random: &mut Rng) -> Option<String> {
    let probes: String = terms
        .iter()
        .enumerate()
        .map(|(n, term)| format!("  probe{n}: {{when: {term}}}\n"))
        .collect();
    let text = format!("version: 1\nname: t\n{}", body.replace("outputs:", &(probes + "outputs:")));
    let rig = match Rig::parse(&Source::new("t", &text)) {
        Err(error) if error.0.contains("cannot settle") => return None,
        rig => Arc::new(rig.unwrap()),
    };
    let input = |name: &str| -> InputId { rig.as_input(rig.signals.id(name).unwrap()).unwrap() };
    let mut engine = Engine::new(Arc::clone(&rig), &rig.resting_levels(), random.bool());
    let (mut track, mut now, mut changed_at, mut found) =
        (Track::default(), Time::ZERO, [None; 3], None);
    for _ in 0..random.u32(2..16) {
        // Often just where a timer is due, or a debounce before it.
        let due = engine.next_deadline().filter(|_| random.bool());
        let due = due.map(|due| Time(due.0.saturating_sub(DEBOUNCE.0 * random.u64(..2))));
        now = due.filter(|&due| due > now).unwrap_or(now + Span::millis(random.u64(1..5)));
        let was_empty =
            track.is_empty() && track.last_edge.iter().flatten().all(|&last| now - last > DEBOUNCE);
        let mut names: Vec<_> =
            track.roll(&rig, now, random).into_iter().map(|pedal| ["a", "b", "e"][pedal]).collect();
        for (name, last) in ["x", "y", "z"].into_iter().zip(&mut changed_at) {
            if random.u8(..3) == 0 && last.is_none_or(|last| now - last > DEBOUNCE) {
                *last = Some(now);
                names.push(name);
            }
        }
        let levels = engine.levels();
        let mut events: Vec<_> = names
            .into_iter()
            .map(input)
            .map(|input| Event::Edge(input, !levels[input.index()]))
            .collect();
        if rig.board_signals.is_some() && random.u8(..3) == 0 {
            events.push(Event::Board(BoardReport::Tone([0, 1200, 2400][random.usize(..3)])));
        }
        let mut is_reset = false;
        engine.step(now, &events, &mut |_, report| {
            is_reset |= matches!(report, Report::Note(Note::Block(note, _)) if RESETS.iter().any(|&by| note.is(by)))
        });
        if engine.safe_state().is_some() || is_reset && !(was_empty && track.is_empty()) {
            break;
        }
        let told = terms.iter().enumerate().map(|(n, term)| {
            let holds = engine.values()[rig.signals.id(&format!("probe{n}")).unwrap().index()] != 0;
            format!("{}({term})", if holds { "" } else { "not " })
        });
        found = Some(told.collect::<Vec<_>>().join(" and "));
    }
    found
}

#[test]
fn a_state_that_the_engine_has_reached_is_never_proved_out_of_reach() {
    let seeds = std::env::var("TREADLE_SEEDS").map_or(48, |seeds| seeds.parse().unwrap());
    let mut breaches = 0;
    for seed in 0..seeds {
        let random = &mut Rng::with_seed(seed);
        let (body, terms) = random_rig(random, seed as usize % KINDS.len());
        let Some(state) = reached(&body, &terms, random) else { continue };
        let body = format!("{body}never: {{reached: {state}}}");
        for method in [Method::Explicit, Method::Symbolic] {
            let verifier =
                Verifier { method, ..Verifier::new(rig(&body), Bounds { axles: 2, ..SOUND }) };
            let finding = with_limits(20_000, |limits| verifier.verify(Promise::Never(0), limits));
            match finding.verdict {
                Verdict::Proved => panic!("seed {seed} is proved:\n{body}"),
                Verdict::Broken(_) | Verdict::NotProved(_, Some(_)) => {
                    breaches += u64::from(method == Method::Explicit)
                }
                Verdict::NotProved(_, None) => {}
            }
            // The symbolic engine would hand any other kind to the explicit search again.
            if !body.contains("points:") || body.contains("stations:") {
                break;
            }
        }
    }
    assert!(breaches > seeds / 2, "only {breaches} of {seeds} searches came to the state");
}
