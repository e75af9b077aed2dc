//! The rules of the logic, tried by hand on an engine with no railway behind it.

mod crossing;
mod direction;
mod example;
mod heads;
mod inputs;
mod integrity;
mod points;
mod relays;
mod routes;
mod sections;
mod station;
mod track_circuits;

use std::hash::{DefaultHasher, Hasher};

use super::Note;
use super::{Command, Engine, Event, Report};
use crate::condition;
use crate::logic::Reason;
use crate::rig::tests::rig;
use crate::signal::InputId;
use crate::units::{Quantity, Span, Time};

pub struct Desk {
    pub engine: Engine,
    pub reports: Vec<(Time, Report)>,
}

impl Desk {
    pub fn empty(body: &str) -> Self {
        Self::start(body, &[], true)
    }

    pub fn start(body: &str, active: &[&str], assume_empty: bool) -> Self {
        let rig = rig(body);
        let levels = rig.inputs.iter().map(|input| input.level(active.contains(&&*input.name)));
        let levels: Vec<_> = levels.collect();
        Self { engine: Engine::new(rig, &levels, assume_empty), reports: Vec::new() }
    }

    pub fn input(&self, name: &str) -> InputId {
        InputId(self.engine.rig().signals.find(name).unwrap().0)
    }

    pub fn step(&mut self, at: Time, events: &[Event]) -> &mut Self {
        self.engine.step(at, events, &mut |at, report| self.reports.push((at, report)));
        self
    }

    /// Words such as `+a` (active), `-a`, `a` (a press of 50 ms, and 50 ms of rest), `+a&-b` (at
    /// one instant) and `20ms` (a wait).
    pub fn play(&mut self, script: &str) -> &mut Self {
        for word in script.split_whitespace() {
            if let Ok(span) = Span::parse(word) {
                self.step(self.engine.now() + span, &[]);
            } else if word.starts_with(['+', '-']) {
                let edge = |part: &str| {
                    let input = self.input(&part[1..]);
                    Event::Edge(input, self.engine.rig().input(input).level(part.starts_with('+')))
                };
                let edges: Vec<_> = word.split('&').map(edge).collect();
                self.step(self.engine.now(), &edges);
            } else {
                self.play(&format!("+{word} 50ms -{word} 50ms"));
            }
        }
        self
    }

    /// Whole wheels over a pair, which meet `first` first.
    pub fn wheels(&mut self, count: usize, first: &str, second: &str) -> &mut Self {
        let pass = format!("+{first} 20ms +{second} 20ms -{first} 20ms -{second} 20ms ");
        self.play(&pass.repeat(count))
    }

    pub fn order(&mut self, verb: &str, target: &str) -> Result<(), Reason> {
        self.command(Command::parse(self.engine.rig(), verb, Some(target)).unwrap())
    }

    pub fn command(&mut self, command: Command) -> Result<(), Reason> {
        self.step(self.engine.now(), &[Event::Command(command)]);
        let mut answers = self.reports.iter().filter_map(|(_, report)| match report {
            Report::Answer(_, answer) => Some(*answer),
            _ => None,
        });
        answers.next_back().unwrap()
    }

    #[track_caller]
    pub fn expect(&mut self, that: &str) -> &mut Self {
        let (rig, values) = (self.engine.rig(), self.engine.values());
        let shown =
            rig.signals.iter().filter(|(id, _)| values[id.index()] != 0).map(|(id, signal)| {
                format!(
                    "{}={} {}",
                    signal.name,
                    values[id.index()],
                    self.engine.reason(id).describe(rig)
                )
            });
        let shown: Vec<_> = shown.collect();
        let holds = condition::parse(that, &rig.signals).unwrap().holds(values);
        assert!(holds, "not `{that}` at {} s: {shown:#?}", self.engine.now());
        self
    }

    #[track_caller]
    pub fn expect_reason(&mut self, signal: &str, words: &str) -> &mut Self {
        let rig = self.engine.rig();
        let reason = self.engine.reason(rig.signals.find(signal).unwrap()).describe(rig);
        assert!(reason.contains(words), "the reason for {signal} is `{reason}`");
        self
    }

    /// When a signal changed, in milliseconds, and to what.
    pub fn changes(&self, name: &str) -> Vec<(f64, i64)> {
        let wanted = self.engine.rig().signals.find(name).unwrap();
        let changes = self.reports.iter().filter_map(|(at, report)| match *report {
            Report::Change { signal, value, .. } if signal == wanted => {
                Some((at.0 as f64 / 1e6, value))
            }
            _ => None,
        });
        changes.collect()
    }

    pub fn notes(&self, note: Note) -> usize {
        self.reports.iter().filter(|report| report.1 == Report::Note(note)).count()
    }
}

/// Section `s`, from the pair `wx`, `wy` to the pair `ex`, `ey`. `more` adds to its keys.
fn paired(more: &str) -> String {
    format!(
        "inputs: {{wx: {{}}, wy: {{}}, ex: {{}}, ey: {{}}, key: {{active: low}}}}
heads: {{west: {{pedals: [wx, wy]}}, east: {{pedals: [ex, ey]}}}}
sections: {{s: {{in: west, out: east, {more}}}}}
"
    )
}

/// Dozing and the proofs both rely on this: to evaluate a block needlessly changes nothing.
#[track_caller]
pub fn assert_at_rest(engine: &Engine) {
    let state = |engine: &Engine| {
        let mut hasher = DefaultHasher::new();
        engine.hash_blocks(&mut hasher);
        (hasher.finish(), engine.next_deadline())
    };
    let (mut woken, now) = (engine.clone(), engine.now());
    woken.wake_all();
    woken.step(now, &[], &mut |_, report| {
        if let Report::Change { signal, .. } = report {
            panic!("at {now} s, {} was out of date", engine.rig().signals[signal].name);
        }
    });
    assert_eq!(woken.values(), engine.values(), "at {now} s");
    assert_eq!(state(&woken), state(engine), "at {now} s, a block's state was out of date");
}
