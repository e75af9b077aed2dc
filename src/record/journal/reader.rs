//! Runs a journal's events through a rig, and compares the changes with those that were recorded.
//! Where the engine's state is not known, it gives the recorded changes instead.

use std::collections::BTreeSet;
use std::io::{BufRead, Read};
use std::sync::Arc;

use super::format::{self, Heading, LONGEST_LINE, Unread, VERSION};
use crate::engine::{Engine, Event, Report};
use crate::rig::Rig;
use crate::signal::SignalId;
use crate::text::source::{BadInput, printable};
use crate::units::Time;

type Change = (Time, SignalId, i64);

pub struct JournalReplay {
    rig: Arc<Rig>,
    /// `None` while the changes are taken from the record.
    pub engine: Option<Engine>,
    pub now: Time,
    /// By signal. `None` if neither the engine nor the record gives its value.
    pub values: Vec<Option<i64>>,
    /// The run, and its last part so far.
    part: Option<(String, u64)>,
    /// By signal: the journal has it too.
    is_recorded: Vec<bool>,
    /// No change was taken from the record.
    pub is_all_compared: bool,
    pub difference: Option<String>,
    /// A signal that the journal has, and the rig has not.
    pub missing: Option<String>,
    pub instants: u64,
    pub notes: BTreeSet<String>,
    events: Vec<Event>,
    recorded: Vec<Change>,
    replayed: Vec<Change>,
}

impl JournalReplay {
    pub fn new(rig: Arc<Rig>) -> Self {
        let (values, is_recorded, events, recorded, replayed, notes) = Default::default();
        Self {
            rig,
            engine: None,
            now: Time::ZERO,
            values,
            part: None,
            is_recorded,
            is_all_compared: true,
            difference: None,
            missing: None,
            instants: 0,
            notes,
            events,
            recorded,
            replayed,
        }
    }

    /// Reads a file's first two lines. `report` is told of values that jump, after a gap.
    pub fn open(
        &mut self,
        path: &str,
        file: &mut impl BufRead,
        report: &mut impl FnMut(Time, Report),
    ) -> Result<(), BadInput> {
        let mut line = Vec::new();
        read_line(path, file, &mut line)?;
        let fault = match format::version(&line) {
            Some(version) if version > VERSION => {
                Some("this is no journal of a version that this treadle knows; use a newer treadle")
            }
            Some(1..) => None,
            _ => Some("the journal's first line is damaged; replay its folder, or another file"),
        };
        if let Some(fault) = fault {
            return Err(BadInput::new(format!("{path}:1: {fault}")));
        }
        read_line(path, file, &mut line)?;
        let heading = format::unseal(&line).and_then(|json| serde_json::from_str(json).ok());
        let heading = heading.ok_or_else(|| {
            BadInput::new(format!("{path}:2: the heading is damaged; replay the run's next file"))
        })?;
        self.take_up(path, heading, report);
        Ok(())
    }

    /// All came out alike so far, and yet the next file begins elsewhere: the last was cut between lines.
    fn has_missed_lines(&self, next: &Heading) -> bool {
        let differs =
            |(recorded, own): (Option<i64>, &Option<i64>)| recorded.is_some() && recorded != *own;
        (self.difference.is_none() || self.engine.is_none())
            && self.values_in(next).into_iter().zip(&self.values).any(differs)
    }

    fn values_in(&self, heading: &Heading) -> Vec<Option<i64>> {
        self.rig
            .signals
            .iter()
            .map(|(_, signal)| heading.values.get(&signal.name).copied())
            .collect()
    }

    fn take_up(&mut self, path: &str, mut heading: Heading, report: &mut impl FnMut(Time, Report)) {
        let before = self.part.replace((heading.run.clone(), heading.part));
        let is_next = heading
            .part
            .checked_sub(1)
            .is_some_and(|part| before == Some((heading.run.clone(), part)));
        if is_next && !heading.gap && !self.has_missed_lines(&heading) {
            return;
        }
        let now = Time(heading.time_ns);
        if !self.values.is_empty() {
            self.notes.insert(format!("{path}: the journal has a gap before {now} s"));
        } else if heading.part > 0 {
            self.notes
                .insert(format!("{path}: the run's first {now} s are in no file that was read"));
        }
        let recorded = self.values_in(&heading);
        self.is_recorded = recorded.iter().map(Option::is_some).collect();
        self.engine = self.start_engine(path, &mut heading);
        self.note_unmatched_signals(&heading);
        let values = self.engine.as_ref().map_or_else(
            || recorded.clone(),
            |engine| engine.values().iter().copied().map(Some).collect(),
        );
        for (signal, named) in self.rig.signals.iter() {
            let Some(value) = values[signal.index()] else { continue };
            if self.values.get(signal.index()).is_some_and(|&old| old != Some(value)) {
                report(now, change(signal, value));
            }
            if let Some(recorded) = recorded[signal.index()].filter(|&recorded| recorded != value) {
                self.difference.get_or_insert(format!(
                    "at the start, {} was {recorded} in the journal, and is {value} here",
                    named.name
                ));
            }
        }
        (self.now, self.values) = (now, values);
    }

    fn start_engine(&mut self, path: &str, heading: &mut Heading) -> Option<Engine> {
        if heading.part == 0 {
            let resting = self.rig.inputs.iter().zip(self.rig.resting_levels());
            let levels: Vec<_> = resting
                .map(|(input, resting)| heading.levels.get(&input.name).copied().unwrap_or(resting))
                .collect();
            return Some(Engine::new(Arc::clone(&self.rig), &levels, heading.assume_empty));
        }
        let restored = heading.restore(&self.rig);
        if let Err(why) = &restored {
            self.is_all_compared = false;
            self.notes.insert(format!(
                "{path} begins in the middle of a run, and {why}. From {} s on, the changes are \
                 printed as they were recorded, and nothing was compared",
                Time(heading.time_ns)
            ));
        }
        restored.ok()
    }

    fn note_unmatched_signals(&mut self, heading: &Heading) {
        let signals = &self.rig.signals;
        let lost: Vec<_> =
            heading.values.keys().filter(|name| signals.id(name).is_none()).collect();
        self.missing = lost.first().map(|name| printable(name));
        self.notes.extend(lost.into_iter().map(|name| left_out(name)));
        let outcome = if self.engine.is_some() { "computed, and not compared" } else { "left out" };
        let added = signals.iter().filter(|(signal, _)| !self.is_recorded[signal.index()]);
        self.notes.extend(added.map(|(_, signal)| {
            format!("the journal has no signal {}, so it is {outcome}", signal.name)
        }));
    }

    /// Replays the rest of a file that has been opened. Returns false if it stopped at `until`.
    pub fn play(
        &mut self,
        path: &str,
        file: &mut impl BufRead,
        until: Option<Time>,
        report: &mut impl FnMut(Time, Report),
    ) -> Result<bool, BadInput> {
        let mut line = Vec::new();
        for number in 3.. {
            if read_line(path, file, &mut line)? == 0 {
                break;
            }
            let Some(text) = format::unseal(&line) else {
                // A power cut spoils the end. Whole lines beyond mean damage of another kind.
                while read_line(path, file, &mut line)? > 0 {
                    if format::unseal(&line).is_some() {
                        return Err(BadInput::new(format!(
                            "{path}:{number}: this line is damaged; cut the file before it, or \
                             replay the next"
                        )));
                    }
                }
                self.notes.insert(format!(
                    "{path} was cut short; it is read up to its last whole record, line {}",
                    number - 1
                ));
                self.part = None;
                break;
            };
            let at = self.read(text).ok_or_else(|| {
                BadInput::new(format!(
                    "{path}:{number}: this record is not understood; use a newer treadle"
                ))
            })?;
            if let Some(until) = until.filter(|&until| at > until) {
                self.events.clear();
                self.recorded.clear();
                self.instant(until, report);
                return Ok(false);
            }
            self.instants += 1;
            self.instant(at, report);
        }
        Ok(true)
    }

    fn read(&mut self, text: &str) -> Option<Time> {
        let mut words = text.split(' ');
        let at = format::read_time(words.next()?)?;
        self.events.clear();
        self.recorded.clear();
        for word in words {
            let missing = match word.split_once('=') {
                Some((name, value)) => {
                    let (signal, value) = (self.rig.signals.id(name), value.parse().ok()?);
                    self.recorded.extend(signal.map(|signal| (at, signal, value)));
                    signal.is_none().then_some(name)
                }
                None if self.engine.is_none() => None,
                None => match format::read_event(&self.rig, word) {
                    Ok(event) => {
                        self.events.push(event);
                        None
                    }
                    Err(Unread::NotInRig(name)) => Some(name),
                    Err(Unread::Malformed) => return None,
                },
            };
            self.notes.extend(missing.map(left_out));
        }
        Some(at)
    }

    fn instant(&mut self, at: Time, report: &mut impl FnMut(Time, Report)) {
        self.now = self.now.max(at);
        let Some(engine) = &mut self.engine else {
            for &(at, signal, value) in &self.recorded {
                self.values[signal.index()] = Some(value);
                report(at, change(signal, value));
            }
            return;
        };
        self.replayed.clear();
        engine.step(at, &self.events, &mut |at, told| {
            if let Report::Change { signal, value, .. } = told {
                self.values[signal.index()] = Some(value);
                if self.is_recorded[signal.index()] {
                    self.replayed.push((at, signal, value));
                }
            }
            report(at, told);
        });
        if self.difference.is_some() || self.recorded == self.replayed {
            return;
        }
        // An edited rig may list its signals in another order.
        let only_here = self
            .replayed
            .iter()
            .filter(|change| !self.recorded.contains(change))
            .map(|change| (change, "here, but not in the journal"));
        let only_there = self
            .recorded
            .iter()
            .filter(|change| !self.replayed.contains(change))
            .map(|change| (change, "in the journal, but not here"));
        self.difference = only_here.chain(only_there).min_by_key(|(change, _)| change.0).map(
            |(&(at, signal, value), place)| {
                format!("at {at} s, {} went to {value} {place}", self.rig.signals[signal].name)
            },
        );
    }
}

/// A journal holds no reasons.
fn change(signal: SignalId, value: i64) -> Report {
    Report::Change { signal, value, reason: Default::default() }
}

fn left_out(name: &str) -> String {
    format!("left out, as the rig has no such thing: {}", printable(name))
}

fn read_line(path: &str, file: &mut impl BufRead, line: &mut Vec<u8>) -> Result<usize, BadInput> {
    line.clear();
    file.take(LONGEST_LINE)
        .read_until(b'\n', line)
        .map_err(|error| BadInput::unreadable(path.as_ref(), &error))
}
