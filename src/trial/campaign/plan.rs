//! Which faults a campaign tries, and when.

use super::Mode;
use crate::action::fault::WireFault;
use crate::action::{Action, Entry};
use crate::rig::Rig;
use crate::signal::{InputId, SignalId};
use crate::text::field::Field;
use crate::text::source::BadInput;
use crate::text::yaml;
use crate::text::yaml::Node;
use crate::trial::outcome::{Outcome, Trace};
use crate::units::{Span, Time};

/// A wheel this near in time may be on the head, though no debounced signal shows it.
const MARGIN: Span = Span::millis(20);

const SHORTEST_BURST: Span = Span::millis(20);
const LONGEST_BURST: Span = Span::millis(500);
/// How far a burst reaches beyond the edges that it is to cover.
const OVERHANG: Span = Span::millis(5);

/// One run of a campaign.
#[derive(Clone)]
pub struct Injection {
    pub mode: Mode,
    pub at: Span,
    /// When a burst ends. Every other fault stays.
    until: Option<Span>,
}

impl Injection {
    /// Its actions as a trial writes them, each with its time.
    pub fn words(&self) -> Vec<(Span, String)> {
        let part = Node::text(&self.mode.part);
        match (self.mode.fault, self.until) {
            (_, Some(until)) => vec![
                (self.at, format!("fault: {{spikes: {part}, every: 1ms}}")),
                (until, format!("mend: {{spikes: {part}}}")),
            ],
            ("restart", _) => vec![(self.at, "restart: controller".into())],
            (fault, _) => vec![(self.at, format!("fault: {{{fault}: {part}}}"))],
        }
    }

    /// Through its words, so that the trial that reproduces it does just the same.
    pub fn entries(&self, rig: &Rig) -> Result<Vec<Entry>, BadInput> {
        let read = |tree: Node| Action::read(&Field::root(&tree).entries()?[0], rig, &rig.layout);
        let entry = |(at, words): (Span, String)| match yaml::parse(&words).and_then(read) {
            Ok(action) => Ok(Entry { at, every: None, action }),
            Err(mistake) => Err(BadInput::new(mistake.brief())),
        };
        self.words().into_iter().map(entry).collect()
    }
}

/// `trace` is that of `baseline`, the run with no fault.
pub fn injections(rig: &Rig, baseline: &Outcome, trace: &Trace) -> Vec<Injection> {
    let mut all = Vec::new();
    for (part, faults, signal) in parts(rig) {
        let input = signal.and_then(|signal| rig.as_input(signal));
        let mode = |fault, begins| Mode { part: part.into(), fault, begins };
        for at in moments(baseline, trace, signal) {
            let begins = begins(rig, trace, input, at);
            all.extend(faults.iter().map(|fault| Injection {
                mode: mode(fault, begins),
                at,
                until: None,
            }));
        }
        for [at, until] in input.into_iter().flat_map(|input| bursts(rig, baseline, trace, input)) {
            all.push(Injection { mode: mode("burst", ""), at, until: Some(until) });
        }
    }
    all
}

/// When each burst on an input begins and ends.
///
/// One lies in the middle of the run, and the longest lie over the input's first two and last two
/// edges. Those on a pedal also join each edge of the first, middle and last wheel to the edge of
/// the head's other pedals before it, and to the one after it. That hides which came first.
fn bursts(rig: &Rig, baseline: &Outcome, trace: &Trace, input: InputId) -> Vec<[Span; 2]> {
    let own = edges(rig, trace, input);
    let heads = rig.heads.iter().filter(|head| head.pedals().any(|pedal| pedal == input));
    let mut beside: Vec<_> = (heads.flat_map(|head| head.pedals()).filter(|&pedal| pedal != input))
        .flat_map(|pedal| edges(rig, trace, pedal))
        .collect();
    beside.sort_unstable();

    let half_way = Span::from_secs(baseline.seconds / 2.0).0;
    let mut bursts = vec![[half_way, half_way]];
    let ends = || own.iter().take(2).chain(own.iter().rev().take(2));
    for [_, settled] in ends() {
        let from = settled.saturating_sub(LONGEST_BURST.0 / 2);
        bursts.push([from, from + LONGEST_BURST.0]);
    }
    for edge in ends().chain(own.iter().skip(own.len() / 4 * 2).take(2)) {
        let later = beside.partition_point(|other| other < edge);
        let joined = [
            beside[..later].last().map(|before| [before[0], edge[1]]),
            beside.get(later).map(|after| [edge[0], after[1]]),
        ];
        bursts
            .extend(joined.into_iter().flatten().filter(|[from, to]| to - from <= LONGEST_BURST.0));
    }
    let mut bursts: Vec<_> = (bursts.into_iter())
        .map(|[from, to]| [from, to.max(from + SHORTEST_BURST.0)].map(whole_microseconds))
        .collect();
    bursts.sort();
    bursts.dedup();
    bursts
}

/// For each change of an input, in nanoseconds: a time before its wire moved, and one after it settled.
fn edges(rig: &Rig, trace: &Trace, input: InputId) -> Vec<[u64; 2]> {
    let bounce = rig.layout.pedal_of(input).map_or(Span::ZERO, |pedal| pedal.bounce);
    let lead = rig.input(input).debounce.0 + bounce.0 + OVERHANG.0;
    let own = trace.changes.iter().filter(|change| change.1 == input.0);
    own.map(|&(Time(at), ..)| [at.saturating_sub(lead), at + OVERHANG.0]).collect()
}

/// A trial's file holds times to the microsecond.
fn whole_microseconds(nanoseconds: u64) -> Span {
    Span(nanoseconds / 1000 * 1000)
}

/// Each part with its faults, and the signal that shows when it works.
fn parts(rig: &Rig) -> Vec<(&str, Vec<&'static str>, Option<SignalId>)> {
    let of_wires: Vec<_> =
        WireFault::WORDS.iter().map(|word| word.0).chain(["bounce", "spikes"]).collect();
    let of_input = |input| {
        let is_circuit = !rig.layout.graph.track_circuit(input).is_empty();
        of_wires.iter().copied().chain(is_circuit.then_some("shunt_loss")).collect()
    };
    let mut parts: Vec<_> =
        rig.input_ids().map(|id| (&*rig.input(id).name, of_input(id), Some(id.signal()))).collect();
    parts.extend(
        rig.outputs
            .iter()
            .map(|output| (&*output.name, vec!["welded", "dead"], Some(output.signal))),
    );
    parts.extend(rig.layout.points.iter().map(|points| (&*points.name, vec!["jammed"], None)));
    parts.extend(
        rig.commutator()
            .into_iter()
            .flat_map(|_| ["in", "out"])
            .map(|motor| (motor, vec!["slipped"], None)),
    );
    parts.extend(rig.board.as_ref().map(|_| ("board", vec!["lost"], None)));
    parts.extend(rig.receivers.first().map(|_| ("tone", vec!["lost"], None)));
    parts.push(("controller", vec!["restart"], None));
    parts
}

/// The start, each third of the run, and the middle of the part's first two and last two spells.
fn moments(baseline: &Outcome, trace: &Trace, signal: Option<SignalId>) -> Vec<Span> {
    let changes: Vec<Time> = trace
        .changes
        .iter()
        .filter(|change| Some(SignalId(change.1)) == signal)
        .map(|change| change.0)
        .collect();
    let middles: Vec<Span> =
        changes.windows(2).map(|spell| Span(spell[0].0.midpoint(spell[1].0))).collect();
    let thirds = [0.0, 1.0, 2.0].map(|third| Span::from_secs(baseline.seconds * third / 3.0));
    let all = middles.iter().take(2).chain(middles.iter().rev().take(2)).chain(&thirds);
    let mut moments: Vec<_> = all.map(|at| whole_microseconds(at.0)).collect();
    moments.sort();
    moments.dedup();
    moments
}

fn begins(rig: &Rig, trace: &Trace, pedal: Option<InputId>, at: Span) -> &'static str {
    let Some(pedal) = pedal.filter(|&pedal| rig.pedals().any(|other| other == pedal)) else {
        return "";
    };
    let heads = rig.heads.iter().filter(|head| head.pedals().any(|other| other == pedal));
    let is_worked = |input: InputId| {
        let (from, to) = (
            Time(at.0.saturating_sub(MARGIN.0)),
            Time::ZERO + at + MARGIN + rig.input(input).debounce,
        );
        let own = trace.changes.iter().filter(|change| change.1 == input.0 && change.0 <= to);
        own.clone().any(|change| change.0 >= from)
            || own.map(|change| change.2).next_back() == Some(1)
    };
    if heads.flat_map(|head| head.pedals()).chain([pedal]).any(is_worked) {
        "under a wheel"
    } else {
        "at rest"
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rig::tests::rig;
    use crate::text::source::Source;
    use crate::trial::{Trial, run_virtually};

    #[test]
    fn bursts_cover_the_edges_of_both_pedals_under_one_wheel() {
        let rig = rig("inputs: {x: {}, y: {}, key: {}}
heads: {h: {pedals: [x, y]}}
layout:
  tracks: {main: {from: 0m, to: 8m}}
  pedals: {x: {at: 1m, length: 0.6m}, y: {at: 1.3m, length: 0.6m}}
  trains: {t: {axles: [0m, 2m, 4m]}}");
        let text = "version: 1\nname: t\nsteps: [run: {train: t, speed: 2m/s}, wait: trains]";
        let case = Trial::parse(Source::new("t", text), rig.clone()).unwrap().case(0).unwrap();
        let baseline = run_virtually(&rig, case, true, &mut |_, _| {});
        let all = injections(&rig, &baseline, baseline.trace.as_ref().unwrap());
        let bursts = |part: &'static str| {
            let own = all.iter().filter(move |it| it.mode.part == part);
            own.filter_map(|it| Some(it.at.as_secs()..it.until?.as_secs()))
        };
        for part in ["x", "y", "key"] {
            assert!(bursts(part).count() > 0);
            assert!(bursts(part).all(|it| (0.0199..0.5001).contains(&(it.end - it.start))));
        }
        // The wheels come a second apart. Each works x at 0.5 s and y at 0.65 s, and leaves x at 0.8 s.
        for wheel in [0.0, 1.0, 2.0] {
            for (part, edges) in [("x", [0.5, 0.65]), ("y", [0.5, 0.65]), ("y", [0.65, 0.8])] {
                let covers = |burst: std::ops::Range<f64>| {
                    edges.iter().all(|edge| burst.contains(&(wheel + edge)))
                };
                assert!(bursts(part).any(covers), "{part} {wheel} {edges:?}");
            }
        }
    }
}
