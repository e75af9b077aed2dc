//! Takes a case through its steps. It has no clock or I/O: it is polled after every instant.

mod steps;
mod stopwatch;

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Serialize;
use stopwatch::Stopwatch;

use super::comparison::Comparison;
use super::file::Case;
use super::outcome::{Failure, Line, Outcome, PlayedEdge, Trace};
use crate::action::fault::Fault;
use crate::action::{Action, Entry};
use crate::engine::narrator::Narrator;
use crate::engine::{Engine, Event, Note, Report};
use crate::logic::never::NEVER;
use crate::logic::output::feedback::{DEAD_RELAY, WELDED};
use crate::logic::{Reason, reason};
use crate::rig::Rig;
use crate::signal::{InputId, Sense};
use crate::sim::{Happening, HazardKind};
use crate::units::{Span, Time};

const MOST_CHANGES: usize = 500_000;
/// Of each other kind of evidence.
const MOST_LINES: usize = 10_000;

/// Where a trial is acted out.
pub trait Stage {
    fn act(&mut self, action: &Action) -> Result<(), String>;
    fn has_trains_running(&self) -> bool;
}

#[derive(Clone, Copy)]
pub enum Next {
    /// Poll again after the next instant, and at `deadline`.
    Wait,
    /// Run an instant now, with this event if there is one, and poll again.
    Instant(Option<Event>),
    Done,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Progress {
    pub name: String,
    pub step: usize,
    pub steps: usize,
    pub text: String,
    pub prompt: Option<String>,
    /// The person must say when it is done.
    pub confirm: bool,
}

/// How far the current step has come.
#[derive(Clone, Default)]
struct Within {
    phase: u32,
    since: Time,
    deadline: Option<Time>,
    prompt: Option<(String, bool)>,
    confirmed: bool,
    answer: Option<Result<(), Reason>>,
}

#[derive(Clone)]
pub struct Runner {
    case: Arc<Case>,
    rig: Arc<Rig>,
    narrator: Narrator,
    is_real: bool,
    start: Time,
    step: usize,
    within: Within,
    meanwhile: Vec<Option<Time>>,
    /// The input that was last pressed, and when it may be pressed again.
    rested: Option<(InputId, Time)>,
    comparisons: Vec<Comparison>,
    /// By step.
    stopwatches: BTreeMap<usize, Stopwatch>,
    /// By `never` condition: it has failed the trial.
    has_held: Vec<bool>,
    hazards: Vec<HazardKind>,
    /// The trial has spoilt a relay itself, so the rig is right to go safe over it.
    has_spoilt_a_relay: bool,
    is_over: bool,
    /// By signal, if only some are traced. No log is kept then.
    traced: Option<Vec<bool>>,
    outcome: Outcome,
}

fn keep<T>(list: &mut Vec<T>, item: T) {
    if list.len() < MOST_LINES {
        list.push(item);
    }
}

impl Runner {
    /// `bench` is as an outcome names it. Without `with_trace`, no changes and no log are kept.
    pub fn new(case: Arc<Case>, engine: &Engine, bench: &str, with_trace: bool) -> Self {
        let (rig, start) = (Arc::clone(engine.rig()), engine.now());
        let signals = rig.signals.iter().map(|(id, signal)| {
            (signal.name.clone(), signal.sense == Sense::Number, engine.values()[id.index()])
        });
        let outcome = Outcome {
            trial: case.trial.clone(),
            case: case.label.clone(),
            rig: rig.name.clone(),
            bench: bench.into(),
            seed: case.seed,
            trace: with_trace.then(|| Trace { signals: signals.collect(), ..Trace::default() }),
            ..Outcome::default()
        };
        let mut runner = Self {
            narrator: Narrator::new(Arc::clone(&rig)),
            is_real: bench == "real",
            start,
            step: 0,
            within: Within::default(),
            meanwhile: case.meanwhile.iter().map(|entry| Some(start + entry.at)).collect(),
            rested: None,
            comparisons: Vec::new(),
            stopwatches: Stopwatch::for_steps(&case.steps),
            has_held: vec![false; rig.never.len()],
            hazards: Vec::new(),
            has_spoilt_a_relay: false,
            is_over: false,
            traced: None,
            outcome,
            case,
            rig,
        };
        runner.begin_step(0, start);
        engine.safe_state().into_iter().for_each(|reason| runner.went_safe(start, reason));
        runner
    }

    /// From now on, keeps no log and no changes but those of the outputs.
    pub fn trace_only_outputs(&mut self) {
        let traced = self.traced.insert(vec![false; self.rig.signals.len()]);
        self.rig.outputs.iter().for_each(|output| traced[output.signal.index()] = true);
    }

    /// As if it had stood last under `meanwhile` from the start. It must not be due before now.
    pub fn add_meanwhile(&mut self, entry: Entry) {
        self.meanwhile.push(Some(self.start + entry.at));
        Arc::make_mut(&mut self.case).meanwhile.push(entry);
    }

    pub fn has_met_a_hazard(&self) -> bool {
        !self.outcome.hazards.is_empty()
    }

    pub fn deadline(&self) -> Option<Time> {
        self.meanwhile.iter().chain([&self.within.deadline]).flatten().min().copied()
    }

    /// The step from 1, and whether it is asking something: cheap enough to watch for a change.
    pub fn position(&self) -> (usize, u32, bool) {
        (
            self.outcome.steps.len(),
            self.within.prompt.as_ref().map_or(0, |_| self.within.phase),
            self.within.prompt.is_some(),
        )
    }

    pub fn progress(&self) -> Progress {
        Progress {
            name: self.outcome.title(),
            step: self.outcome.steps.len(),
            steps: self.case.steps.len(),
            text: self.outcome.steps.last().map(|step| step.text.clone()).unwrap_or_default(),
            prompt: self.within.prompt.as_ref().map(|prompt| prompt.0.clone()),
            confirm: self.within.prompt.as_ref().is_some_and(|prompt| prompt.1),
        }
    }

    /// The person has done what was asked. Returns whether anything was.
    pub fn confirm(&mut self) -> bool {
        self.within.confirmed = self.within.prompt.as_ref().is_some_and(|prompt| prompt.1);
        self.within.confirmed
    }

    fn line(&self, at: Time, text: String) -> Line {
        Line { time: (at - self.start).as_secs(), text }
    }

    fn log(&mut self, at: Time, text: impl FnOnce(&Self) -> String) {
        if self.outcome.trace.is_some()
            && self.traced.is_none()
            && self.outcome.log.len() < MOST_LINES
        {
            self.outcome.log.push(self.line(at, text(self)));
        }
    }

    pub fn report(&mut self, at: Time, report: Report) {
        if self.narrator.is_worth_telling(report) {
            self.log(at, |runner| runner.narrator.tell(report));
        }
        match (report, &mut self.outcome.trace) {
            (Report::Change { signal, .. }, _)
                if self.traced.as_ref().is_some_and(|traced| !traced[signal.index()]) => {}
            (Report::Change { .. }, Some(trace)) if trace.changes.len() == MOST_CHANGES => {
                trace.is_cut = true
            }
            (Report::Change { signal, value, .. }, Some(trace)) => {
                trace.changes.push((Time::ZERO + (at - self.start), signal.0, value))
            }
            (Report::Answer(_, answer), _) => self.within.answer = Some(answer),
            (Report::Note(Note::SafeState(reason)), _) => self.went_safe(at, reason),
            _ => {}
        }
    }

    fn went_safe(&mut self, at: Time, reason: Reason) {
        if reason.is(NEVER) && std::mem::replace(&mut self.has_held[reason.number() as usize], true)
        {
            return;
        }
        let is_asked_for = reason == reason::EMERGENCY_STOP
            || self.has_spoilt_a_relay && (reason.is(WELDED) || reason.is(DEAD_RELAY));
        if !is_asked_for {
            self.fail(at, "no safe state".into(), reason.describe(&self.rig));
        }
    }

    /// A rig that is in the safe state already does not go there again, and so tells of none of these.
    fn look_for_nevers(&mut self, engine: &Engine) {
        for (index, never) in (0..).zip(&engine.rig().never) {
            if never.when.holds(engine.values()) {
                self.went_safe(engine.now(), NEVER.numbered(index));
            }
        }
    }

    pub fn happening(&mut self, at: Time, happening: &Happening) {
        match happening {
            Happening::Told(text) => self.log(at, |_| text.clone()),
            Happening::Hazard(hazard) => {
                self.log(at, |_| format!("HAZARD: {}", hazard.text));
                let line = self.line(at, hazard.text.clone());
                keep(&mut self.outcome.hazards, line);
                if !self.case.hazards.contains(&hazard.kind) {
                    self.fail(at, "no hazard".into(), hazard.text.clone());
                } else if !self.hazards.contains(&hazard.kind) {
                    self.hazards.push(hazard.kind);
                }
            }
            Happening::Link(_) => {}
        }
    }

    /// A stimulus line was written, this much after it was due.
    pub fn played(&mut self, at: Time, input: InputId, late: Span) {
        let (name, allowed) = (self.rig.input(input).name.clone(), self.rig.trials.stimulus_delay);
        if late > allowed {
            self.fail(
                at,
                format!("every edge to be played within {allowed} (`trials.stimulus_delay`)"),
                format!("one of {name} was {late} late"),
            );
        }
        keep(
            &mut self.outcome.edges,
            PlayedEdge { time: (at - self.start).as_secs(), input: name, late: late.as_secs() },
        );
    }

    fn fail(&mut self, at: Time, expected: String, seen: String) {
        let failure = Failure {
            time: (at - self.start).as_secs(),
            step: self.outcome.steps.len(),
            expected,
            seen,
        };
        keep(&mut self.outcome.failures, failure);
        self.is_over |= !self.case.keep_going;
    }

    pub fn abort(&mut self, at: Time, why: &str) {
        self.fail(at, "the trial to run to its end".into(), why.into());
        self.is_over = true;
    }

    fn begin_step(&mut self, step: usize, now: Time) {
        (self.step, self.within) = (step, Within { since: now, ..Within::default() });
        if let Some(next) = self.case.steps.get(step) {
            self.outcome.steps.push(self.line(now, next.text.clone()));
        }
    }

    fn act(&mut self, action: &Action, now: Time, stage: &mut impl Stage) {
        self.has_spoilt_a_relay |=
            matches!(action, Action::Inject(Fault::Welded(_) | Fault::DeadRelay(_)));
        if let Err(why) = stage.act(action) {
            self.fail(now, "that this can be done".into(), why);
        }
    }

    pub fn poll(&mut self, engine: &Engine, stage: &mut impl Stage) -> Next {
        let (now, case) = (engine.now(), Arc::clone(&self.case));
        self.compare(engine, false);
        self.stopwatches.range_mut(self.step..).for_each(|(_, stopwatch)| stopwatch.look(engine));
        if engine.safe_state().is_some() {
            self.look_for_nevers(engine);
        }
        if let Some(due) = self.meanwhile.iter().position(|due| due.is_some_and(|due| due <= now))
            && !self.is_over
        {
            let entry = &case.meanwhile[due];
            self.meanwhile[due] = entry.every.map(|every| now + every);
            match super::prompt::for_action(&self.rig, &entry.action, "").filter(|_| self.is_real) {
                Some(_) => self.fail(
                    now,
                    "a stimulus for all under `meanwhile`".into(),
                    "something that needs a person; make it a step".into(),
                ),
                None => self.act(&entry.action, now, stage),
            }
            return Next::Instant(None);
        }
        while !self.is_over {
            let Some(step) = case.steps.get(self.step) else { return self.wind_up(engine, stage) };
            match self.advance(step, engine, stage) {
                Next::Done if self.is_over => {}
                Next::Done => self.begin_step(self.step + 1, now),
                next => return next,
            }
        }
        Next::Done
    }

    /// The last step's edges get their debounce, so that what they cause is judged too.
    fn wind_up(&mut self, engine: &Engine, stage: &impl Stage) -> Next {
        let levels = self.rig.inputs.iter().zip(engine.levels()).zip(engine.values());
        let waiting =
            levels.filter(|((input, level), value)| input.level(*level) != (**value != 0));
        if let Some(debounce) = waiting.map(|((input, _), _)| input.debounce).max()
            && !self.has_run_out(debounce, engine.now())
        {
            return Next::Wait;
        }
        self.is_over = true;
        let has_no_end =
            self.case.timetable || self.case.meanwhile.iter().any(|entry| entry.every.is_some());
        if stage.has_trains_running() && !has_no_end {
            self.outcome.notes.push(
                "it ended with a train still running; `wait: trains` would see that through".into(),
            );
        }
        let mut entries = self.case.meanwhile.iter().zip(&self.meanwhile);
        if entries.any(|(entry, due)| *due == Some(self.start + entry.at)) {
            self.outcome.notes.push("it ended before all under `meanwhile` was due".into());
        }
        Next::Done
    }

    fn compare(&mut self, engine: &Engine, is_last: bool) {
        for index in 0..self.comparisons.len() {
            let Some(difference) = self.comparisons[index].look(engine, self.start, is_last) else {
                continue;
            };
            let Comparison { spec, step, .. } = &self.comparisons[index];
            if difference.is_unsafe || !spec.allow_safe_side {
                // The trial goes on, so that every difference is listed.
                let expected = format!(
                    "{} to follow {} within {}",
                    difference.input, difference.follows, spec.tolerance
                );
                keep(
                    &mut self.outcome.failures,
                    Failure {
                        time: difference.time,
                        step: *step,
                        expected,
                        seen: difference.describe(),
                    },
                );
            }
            keep(&mut self.outcome.differences, difference);
        }
    }

    pub fn finish(mut self, engine: &Engine) -> Outcome {
        self.compare(engine, true);
        let missing = self.case.hazards.iter().find(|kind| !self.hazards.contains(kind));
        if let Some(&kind) = missing.filter(|_| self.outcome.has_passed()) {
            self.fail(
                engine.now(),
                format!("the hazard {}", HazardKind::LABELS[kind as usize]),
                "none of that kind".into(),
            );
        }
        Outcome { seconds: (engine.now() - self.start).as_secs(), ..self.outcome }
    }
}
