//! Repeats a trial under every single fault, at several moments, and sorts out what each does.

use std::collections::BTreeMap;
use std::path::Path;

use super::outcome::{Difference, Trace};
use super::step::{Kind, Step};
use super::{Case, Outcome, Trial, run_virtually};
use crate::rig::action::{Action, Entry};
use crate::rig::fault::WireFault;
use crate::rig::field::Field;
use crate::rig::yaml::{self, Node};
use crate::rig::{BadInput, InputId, Rig, SignalId};
use crate::units::{Span, Time};

/// A wheel this near in time may be on the head, though no debounced signal shows it.
const MARGIN: Span = Span::millis(20);
/// What is wrong when the steps end is given this long to show.
const RUN_ON: Span = Span::secs(2);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    None,
    FailedSafe,
    FailedUnsafe,
}

impl Effect {
    pub fn words(self) -> &'static str {
        ["no effect", "failed safe", "FAILED UNSAFE"][self as usize]
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mode {
    pub part: String,
    pub fault: &'static str,
    /// For a pedal: `at rest`, or `under a wheel`.
    pub begins: &'static str,
}

pub struct Row {
    pub runs: usize,
    /// The worst of its runs, with the first run that came to it.
    pub effect: Effect,
    pub case: usize,
    pub at: Span,
    pub seen: String,
}

pub enum Refusal {
    Bad(BadInput),
    /// The trial fails with no fault at all.
    Baseline(Box<Outcome>),
}

impl Mode {
    fn action(&self) -> String {
        match self.fault {
            "restart" => "restart: controller".into(),
            fault => format!("fault: {{{fault}: {}}}", Node::text(&self.part)),
        }
    }
}

/// Each part with its faults, and the signal that shows when it works.
fn parts(rig: &Rig) -> Vec<(&str, Vec<&'static str>, Option<SignalId>)> {
    let of_wires: Vec<_> =
        WireFault::WORDS.iter().map(|word| word.0).chain(["bounce", "spikes"]).collect();
    let mut parts: Vec<_> = rig
        .input_ids()
        .map(|id| (&*rig.input(id).name, of_wires.clone(), Some(id.signal())))
        .collect();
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
    let mut moments: Vec<_> = all.map(|at| Span(at.0 / 1000 * 1000)).collect();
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

/// What the outputs did, without the times.
fn behaviour(rig: &Rig, outcome: &Outcome) -> Vec<(u32, i64)> {
    let changes = outcome.trace.iter().flat_map(|trace| &trace.changes);
    let mut own: Vec<_> = changes
        .filter(|change| rig.outputs.iter().any(|output| output.signal.0 == change.1))
        .map(|change| (change.1, change.2))
        .collect();
    own.sort_by_key(|change| change.0);
    own
}

/// Whether `part` is an output, and is energised at `from` or later.
fn is_ordered_up(rig: &Rig, outcome: &Outcome, part: &str, from: Span) -> bool {
    let output = rig.outputs.iter().find(|output| output.name == part);
    output.zip(outcome.trace.as_ref()).is_some_and(|(output, trace)| {
        let own = trace.changes.iter().filter(|change| change.1 == output.signal.0);
        // Any change after that is to energised, or from it.
        own.map(|change| (change.0 > Time::ZERO + from, change.2))
            .next_back()
            .map_or(trace.signals[output.signal.index()].2 != 0, |(is_later, value)| {
                is_later || value != 0
            })
    })
}

/// A failed step must not end the run before its hazard has had the time to come about.
fn lenient(trial: &Trial, index: usize) -> Result<Case, BadInput> {
    let mut case = Case { keep_going: true, ..trial.case(index)? };
    let run_on = [Kind::WaitForTrains, Kind::Wait(RUN_ON)].into_iter().skip(case.timetable.into());
    case.steps.extend(run_on.map(|kind| Step { text: "running on".into(), place: None, kind }));
    Ok(case)
}

/// The simulator knows where the wheels are only if it has moved them.
pub fn runs_trains(trial: &Trial) -> Result<bool, BadInput> {
    let case = trial.case(0)?;
    let in_steps = case.steps.iter().any(|step| matches!(step.kind, Kind::Act(Action::Run(_))));
    let meanwhile = case.meanwhile.iter().any(|entry| matches!(entry.action, Action::Run(_)));
    Ok(case.timetable || in_steps || meanwhile)
}

pub fn run(
    trial: &Trial,
    mut progress: impl FnMut(usize, &Mode),
) -> Result<BTreeMap<Mode, Row>, Refusal> {
    let (rig, mut rows, mut runs) = (&trial.rig, BTreeMap::<Mode, Row>::new(), 0);
    for index in 0..trial.cases() {
        let case = lenient(trial, index).map_err(Refusal::Bad)?;
        let baseline = run_virtually(rig, case.clone(), true, &mut |_, _| {});
        let Some(trace) = baseline
            .trace
            .as_ref()
            .filter(|_| baseline.has_passed() && baseline.hazards.is_empty())
        else {
            return Err(Refusal::Baseline(Box::new(baseline)));
        };
        for (part, faults, signal) in parts(rig) {
            for (at, &fault) in moments(&baseline, trace, signal)
                .into_iter()
                .flat_map(|at| faults.iter().map(move |fault| (at, fault)))
            {
                let mode = Mode {
                    part: part.into(),
                    fault,
                    begins: begins(rig, trace, signal.and_then(|signal| rig.as_input(signal)), at),
                };
                progress(runs, &mode);
                runs += 1;
                let (effect, seen) =
                    try_fault(trial, &case, &baseline, &mode, at).map_err(Refusal::Bad)?;
                let row = rows.entry(mode).or_insert(Row {
                    runs: 0,
                    effect: Effect::None,
                    case: index,
                    at,
                    seen: String::new(),
                });
                row.runs += 1;
                if effect > row.effect {
                    *row = Row { runs: row.runs, effect, case: index, at, seen };
                }
            }
        }
    }
    Ok(rows)
}

fn try_fault(
    trial: &Trial,
    case: &Case,
    baseline: &Outcome,
    mode: &Mode,
    at: Span,
) -> Result<(Effect, String), BadInput> {
    let (rig, mut case) = (&trial.rig, case.clone());
    // Through its words, so that the trial that reproduces it does just the same.
    let read = |tree: Node| Action::read(&Field::root(&tree).entries()?[0], rig, &rig.layout);
    let action = yaml::parse(&mode.action())
        .and_then(read)
        .map_err(|mistake| BadInput::new(mistake.brief()))?;
    case.meanwhile.push(Entry { at, every: None, action });
    let outcome = run_virtually(rig, case, true, &mut |_, _| {});
    let hazard = outcome.hazards.first().map(|hazard| hazard.text.clone());
    // With a fault elsewhere, treadle may restrict while the compared device is right to show clear.
    let wrong_side = (outcome.differences.iter())
        .find(|difference| difference.is_unsafe && difference.input == mode.part);
    Ok(match (hazard.or(wrong_side.map(Difference::describe)), outcome.failures.first()) {
        (Some(danger), _) => (Effect::FailedUnsafe, danger),
        (None, Some(failure)) => {
            (Effect::FailedSafe, failure.seen.rsplit("; ").next().unwrap_or_default().into())
        }
        (None, None) if behaviour(rig, &outcome) != behaviour(rig, baseline) => {
            (Effect::FailedSafe, "the outputs did otherwise".into())
        }
        (None, None) if mode.fault == "dead" && is_ordered_up(rig, &outcome, &mode.part, at) => {
            (Effect::FailedSafe, "the relay stayed down".into())
        }
        (None, None) => (Effect::None, String::new()),
    })
}

/// A trial file that runs into a row's hazard. `rig` is the path for it to name.
pub fn reproduction(trial: &Trial, mode: &Mode, row: &Row, rig: &Path) -> String {
    let tree = trial.tree_of(row.case);
    let file = Field::root(&tree).entries().unwrap_or_default();
    let own = |key: &str| file.iter().find(|field| field.key == key);
    let items = |key| {
        own(key)
            .and_then(|field| field.items().ok())
            .unwrap_or_default()
            .into_iter()
            .map(|item| format!("  - {}\n", item.node()))
    };
    let name = Node::text(format!("{} with {} {}", trial.name, mode.fault, mode.part));
    let mut text = format!(
        "version: 1\nname: {name}\nrig: {}\nkeep_going: true\n",
        Node::text(rig.display().to_string())
    );
    text.extend(
        ["assume_empty", "seed", "timetable"]
            .into_iter()
            .filter_map(|key| Some(format!("{key}: {}\n", own(key)?.node()))),
    );
    text += &format!(
        "meanwhile:\n{}  - {{at: {}s, {}}}\n",
        items("meanwhile").collect::<String>(),
        Time::ZERO + row.at,
        mode.action()
    );
    let has_timetable = own("timetable").is_some_and(|field| field.flag().unwrap_or_default());
    text + &format!(
        "steps:\n{}{}  - wait: {RUN_ON}\n",
        items("steps").collect::<String>(),
        if has_timetable { "" } else { "  - wait: trains\n" }
    )
}
