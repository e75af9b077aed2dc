//! Repeats a trial under every single fault, at several moments, and sorts out what each does.

mod plan;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Mutex, PoisonError, mpsc};
use std::thread;

use plan::Injection;

use super::outcome::Difference;
use super::step::{Kind, Step};
use super::virtual_time::VirtualCase;
use super::{Case, Outcome, Trial, run_virtually};
use crate::action::Action;
use crate::rig::Rig;
use crate::text::field::Field;
use crate::text::source::BadInput;
use crate::text::yaml::Node;
use crate::units::{Span, Time};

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
    case: usize,
    injection: Injection,
    pub seen: String,
}

pub enum Refusal {
    Bad(BadInput),
    /// The trial fails with no fault at all.
    Baseline(Box<Outcome>),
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
        let injections = plan::injections(rig, &baseline, trace);
        let mut sound = VirtualCase::new(rig, case, true);
        sound.runner.trace_only_outputs();
        let usual = behaviour(rig, &baseline);
        let results = on_every_core(
            sound,
            &injections,
            |case, injection| try_fault(rig, case, &usual, injection),
            |injection| {
                runs += 1;
                progress(runs, &injection.mode);
            },
        );
        for (injection, result) in injections.into_iter().zip(results) {
            let (effect, seen) = result.map_err(Refusal::Bad)?;
            let mode = injection.mode.clone();
            let this = Row { runs: 1, effect, case: index, injection, seen };
            let row = match rows.remove(&mode) {
                Some(row) if effect > row.effect => Row { runs: row.runs + 1, ..this },
                Some(row) => Row { runs: row.runs + 1, ..row },
                None => this,
            };
            rows.insert(mode, row);
        }
    }
    Ok(rows)
}

/// Gives `attempt` a copy of the `sound` run as it stands just before each injection, so that what
/// comes before the faults is run only once. The results are in the order of `injections`.
fn on_every_core<T: Send>(
    sound: VirtualCase,
    injections: &[Injection],
    attempt: impl Fn(VirtualCase, &Injection) -> T + Sync,
    mut done: impl FnMut(&Injection),
) -> Vec<T> {
    let mut by_time: Vec<_> = injections.iter().enumerate().collect();
    by_time.sort_by_key(|(_, injection)| injection.at);
    let queue = Mutex::new((sound, by_time.into_iter()));
    let take = || {
        let (sound, waiting) = &mut *queue.lock().unwrap_or_else(PoisonError::into_inner);
        let (index, injection) = waiting.next()?;
        sound.run_up_to(Time::ZERO + injection.at);
        Some((index, sound.clone()))
    };
    let (sender, receiver) = mpsc::channel();
    let results: BTreeMap<usize, T> = thread::scope(|scope| {
        for sender in vec![sender; thread::available_parallelism().map_or(1, usize::from)] {
            let (take, attempt) = (&take, &attempt);
            scope.spawn(move || {
                std::iter::from_fn(take).try_for_each(|(index, case)| {
                    sender.send((index, attempt(case, &injections[index]))).ok()
                })
            });
        }
        receiver.into_iter().inspect(|&(index, _)| done(&injections[index])).collect()
    });
    results.into_values().collect()
}

/// `usual` is the behaviour with no fault.
fn try_fault(
    rig: &Rig,
    mut case: VirtualCase,
    usual: &[(u32, i64)],
    injection: &Injection,
) -> Result<(Effect, String), BadInput> {
    injection.entries(rig)?.into_iter().for_each(|entry| case.runner.add_meanwhile(entry));
    // Nothing that follows a hazard can change the row.
    while !case.runner.has_met_a_hazard() && case.step() {}
    let (outcome, &Injection { ref mode, at, .. }) = (case.finish(), injection);
    let hazard = outcome.hazards.first().map(|hazard| hazard.text.clone());
    // With a fault elsewhere, treadle may restrict while the compared device is right to show clear.
    let wrong_side = (outcome.differences.iter())
        .find(|difference| difference.is_unsafe && difference.input == mode.part);
    Ok(match (hazard.or(wrong_side.map(Difference::describe)), outcome.failures.first()) {
        (Some(danger), _) => (Effect::FailedUnsafe, danger),
        (None, Some(failure)) => {
            (Effect::FailedSafe, failure.seen.rsplit("; ").next().unwrap_or_default().into())
        }
        (None, None) if behaviour(rig, &outcome) != usual => {
            (Effect::FailedSafe, "the outputs did otherwise".into())
        }
        (None, None) if mode.fault == "dead" && is_ordered_up(rig, &outcome, &mode.part, at) => {
            (Effect::FailedSafe, "the relay stayed down".into())
        }
        (None, None) => (Effect::None, String::new()),
    })
}

/// A trial file that runs into a row's hazard. `rig` is the path for it to name.
pub fn reproduction(trial: &Trial, row: &Row, rig: &Path) -> String {
    let (tree, mode) = (trial.tree_of(row.case), &row.injection.mode);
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
    text += "meanwhile:\n";
    text.extend(items("meanwhile"));
    for (at, action) in row.injection.words() {
        text += &format!("  - {{at: {}s, {action}}}\n", Time::ZERO + at);
    }
    let has_timetable = own("timetable").is_some_and(|field| field.flag().unwrap_or_default());
    text + &format!(
        "steps:\n{}{}  - wait: {RUN_ON}\n",
        items("steps").collect::<String>(),
        if has_timetable { "" } else { "  - wait: trains\n" }
    )
}
