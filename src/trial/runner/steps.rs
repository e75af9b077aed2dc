//! What each kind of step does. `Next::Done` means that the step is.

use super::{Next, Runner, Stage, keep};
use crate::action::Action;
use crate::action::fault::Fault;
use crate::engine::{Engine, Event};
use crate::logic::Reason;
use crate::scheme::command::Command;
use crate::signal::{InputId, Sense};
use crate::trial::comparison::Comparison;
use crate::trial::outcome::Measurement;
use crate::trial::prompt;
use crate::trial::step::{Claim, Kind, Measure, Step};
use crate::units::{Span, Time};

const PERSONS_TIME: Span = Span::secs(600);
const TRAINS_TIME: Span = Span::secs(86_400);

impl Runner {
    pub(super) fn advance(&mut self, step: &Step, engine: &Engine, stage: &mut impl Stage) -> Next {
        let now = engine.now();
        match &step.kind {
            Kind::Act(action) => match (
                prompt::for_action(&self.rig, action, &step.text).filter(|_| self.is_real),
                action,
            ) {
                (Some(words), &Action::Set(input, to)) => {
                    self.ask(words, Some(is_active(engine, input) == to), now)
                }
                (Some(words), _) => {
                    self.has_spoilt_a_relay |=
                        matches!(action, Action::Inject(Fault::Welded(_) | Fault::DeadRelay(_)));
                    self.ask(words, None, now)
                }
                (None, _) if self.within.phase == 0 => {
                    self.act(action, now, stage);
                    self.next_phase(now);
                    Next::Instant(None)
                }
                (None, _) => Next::Done,
            },
            &Kind::Press { input, times, .. }
                if self.is_real && prompt::needs_a_hand(&self.rig, input) =>
            {
                self.have_pressed(input, times, engine)
            }
            &Kind::Press { input, held, times } => self.press(input, held, times, now, stage),
            &Kind::Wait(time) if self.has_run_out(time, now) => Next::Done,
            Kind::Wait(_) => Next::Wait,
            Kind::WaitForTrains => self.wait_for_trains(now, stage),
            Kind::Expect { that, within, holds_for } => {
                self.expect(that, *within, *holds_for, engine)
            }
            Kind::Measure(measure) => self.measure(measure, engine),
            &Kind::Command { command, refused } => self.command(command, refused, now),
            Kind::Compare(compare) => {
                self.comparisons.push(Comparison::new(compare.clone(), self.step + 1));
                self.compare(engine, false);
                Next::Done
            }
            Kind::Ask(words) if self.is_real => self.ask(words.clone(), None, now),
            Kind::Ask(_) => Next::Done,
        }
    }

    fn next_phase(&mut self, now: Time) {
        (self.within.phase, self.within.since) = (self.within.phase + 1, now);
    }

    /// Whether this phase has lasted for `time`. If not, the runner is polled when it has.
    pub(super) fn has_run_out(&mut self, time: Span, now: Time) -> bool {
        now >= *self.within.deadline.insert(self.within.since + time)
    }

    /// `is_seen` says whether it has been done, if the rig can see that. If not, the person says so.
    fn ask(&mut self, words: String, is_seen: Option<bool>, now: Time) -> Next {
        if is_seen.unwrap_or(self.within.confirmed) {
            return Next::Done;
        }
        if self.has_run_out(PERSONS_TIME, now) {
            self.abort(now, &format!("nobody did this in {PERSONS_TIME}: {words}"));
            return Next::Done;
        }
        self.within.prompt = Some((words, is_seen.is_none()));
        Next::Wait
    }

    fn have_pressed(&mut self, input: InputId, times: u32, engine: &Engine) -> Next {
        if is_active(engine, input) == self.within.phase.is_multiple_of(2) {
            self.next_phase(engine.now());
        }
        let (name, press) = (&self.rig.input(input).name, self.within.phase / 2 + 1);
        let count = if times > 1 { format!(" ({press} of {times})") } else { String::new() };
        let verb = if self.within.phase.is_multiple_of(2) { "Press" } else { "Let go of" };
        self.ask(format!("{verb} {name}{count}"), Some(press > times), engine.now())
    }

    /// Even phases are rests and odd ones presses. The step ends as the last press does.
    fn press(
        &mut self,
        input: InputId,
        held: Span,
        times: u32,
        now: Time,
        stage: &mut impl Stage,
    ) -> Next {
        let wait = match self.rested {
            _ if self.within.phase > 0 => held,
            Some((last, from)) if last == input => from - self.within.since,
            _ => Span::ZERO,
        };
        if self.within.phase == 2 * times {
            self.rested = Some((input, now + held));
            return Next::Done;
        }
        if !self.has_run_out(wait, now) {
            return Next::Wait;
        }
        self.act(&Action::Set(input, self.within.phase.is_multiple_of(2)), now, stage);
        self.next_phase(now);
        Next::Instant(None)
    }

    fn wait_for_trains(&mut self, now: Time, stage: &mut impl Stage) -> Next {
        if !stage.has_trains_running() {
            return Next::Done;
        }
        if !self.has_run_out(TRAINS_TIME, now) {
            return Next::Wait;
        }
        self.fail(
            now,
            "the trains to leave or come to a stand".into(),
            "some were still running after a day".into(),
        );
        Next::Done
    }

    fn expect(&mut self, that: &Claim, within: Span, holds_for: Span, engine: &Engine) -> Next {
        let (now, is_so) = (engine.now(), holds(that, engine));
        if is_so && self.within.phase == 0 {
            self.next_phase(now);
        }
        let is_holding = self.within.phase > 0;
        match (is_so, self.has_run_out(if is_holding { holds_for } else { within }, now)) {
            (true, true) => return Next::Done,
            (true, false) => return Next::Wait,
            (false, false) if !is_holding => return Next::Wait,
            (false, _) if is_holding => {
                let seen = format!("after {}, {}", now - self.within.since, seen(that, engine));
                self.fail(now, format!("{} for {holds_for}", that.text), seen);
            }
            (false, _) if within == Span::ZERO => {
                self.fail(now, that.text.clone(), seen(that, engine))
            }
            (false, _) => {
                self.fail(now, format!("{} within {within}", that.text), seen(that, engine))
            }
        }
        Next::Done
    }

    /// Even phases wait for `from`, and odd ones for `to`.
    fn measure(&mut self, measure: &Measure, engine: &Engine) -> Next {
        let now = engine.now();
        while self.within.phase < 2 * measure.times && !self.is_over {
            let Some(stopwatch) = self.stopwatches.get_mut(&self.step) else { break };
            let has_begun = !self.within.phase.is_multiple_of(2);
            if let Some(time) = stopwatch.read().filter(|_| has_begun) {
                self.take_down(measure, time, now);
            } else if has_begun || !stopwatch.begin() {
                if !self.has_run_out(measure.within, now) {
                    return Next::Wait;
                }
                let awaited = measure.from.as_ref().filter(|_| !has_begun).unwrap_or(&measure.to);
                let again = if self.within.phase > 1 { " again" } else { "" };
                self.fail(
                    now,
                    format!("{}{again} within {}", awaited.text, measure.within),
                    seen(awaited, engine),
                );
                break;
            }
            self.next_phase(now);
        }
        Next::Done
    }

    fn take_down(&mut self, measure: &Measure, time: Span, now: Time) {
        let taken = Measurement {
            name: measure.name.clone(),
            seconds: time.as_secs(),
            at_least: measure.at_least.map(Span::as_secs),
            at_most: measure.at_most.map(Span::as_secs),
            passed: measure.at_least.is_none_or(|least| time >= least)
                && measure.at_most.is_none_or(|most| time <= most),
        };
        if !taken.passed {
            self.fail(
                now,
                format!("{} to be {}", taken.name, taken.limits()),
                format!("{:.6} s", taken.seconds),
            );
        }
        keep(&mut self.outcome.measurements, taken);
    }

    fn command(&mut self, command: Command, refused: bool, now: Time) -> Next {
        let words = command.words(&self.rig);
        match self.within.answer.take().filter(|_| self.within.phase > 0) {
            None => {
                self.next_phase(now);
                return Next::Instant(Some(Event::Command(command)));
            }
            Some(Ok(())) if refused => {
                self.fail(now, format!("{words} to be refused"), "it was carried out".into())
            }
            Some(Err(reason)) if !refused => {
                self.fail(now, format!("{words} to be carried out"), reason.describe(&self.rig))
            }
            Some(_) => {}
        }
        Next::Done
    }
}

fn is_active(engine: &Engine, input: InputId) -> bool {
    engine.values()[input.index()] != 0
}

fn holds(claim: &Claim, engine: &Engine) -> bool {
    claim.condition.holds(engine.values())
        && claim.safe_state.is_none_or(|safe| safe == engine.safe_state().is_some())
}

/// The values that a claim reads, and why their blocks are as they are.
fn seen(claim: &Claim, engine: &Engine) -> String {
    let (rig, read) = (engine.rig(), claim.condition.signals());
    let values =
        read.iter().map(|&id| match (rig.signals[id].sense, engine.values()[id.index()]) {
            (Sense::Number, value) => format!("{} is {value}", rig.signals[id].name),
            (_, value) => format!("{} is {}", rig.signals[id].name, value != 0),
        });
    let mut words: Vec<String> = values.collect();
    let is_related =
        |id| read.iter().any(|&other| rig.signals.owner(other) == rig.signals.owner(id));
    for (id, signal) in
        rig.signals.iter().filter(|&(id, _)| engine.reason(id) != Reason::NONE && is_related(id))
    {
        let why = engine.reason(id).describe(rig);
        if !words.iter().any(|said| said.ends_with(&why)) {
            words.push(format!("{}: {why}", signal.name));
        }
    }
    if claim.safe_state.is_some() {
        words.push(engine.safe_state().map_or("no safe state".into(), |reason| {
            format!("the safe state: {}", reason.describe(rig))
        }));
    }
    words.join("; ")
}
