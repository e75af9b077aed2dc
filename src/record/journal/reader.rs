//! Runs a journal's events through a rig, and holds the changes against those that were recorded.

use std::collections::BTreeSet;
use std::io::{BufRead, Read};
use std::sync::Arc;

use super::format::{self, Heading, LONGEST_LINE, Unread, VERSION};
use crate::engine::{BoardReport, Engine, Event, Report};
use crate::rig::Rig;
use crate::signal::SignalId;
use crate::text::source::{BadInput, printable};
use crate::units::Time;

type Change = (Time, SignalId, i64);

pub struct JournalReplay {
    rig: Arc<Rig>,
    /// For a file from the middle of a run, whose checkpoint cannot be used.
    assume_empty: bool,
    pub engine: Option<Engine>,
    /// The run, and its last part so far.
    part: Option<(String, u64)>,
    /// By signal: the journal has it too.
    is_recorded: Vec<bool>,
    /// The run was taken up where its state is not known, so differences mean nothing.
    is_blind: bool,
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
    pub fn new(rig: Arc<Rig>, assume_empty: bool) -> Self {
        let (is_recorded, events, recorded, replayed, notes) = Default::default();
        Self {
            rig,
            assume_empty,
            engine: None,
            part: None,
            is_recorded,
            is_blind: false,
            difference: None,
            missing: None,
            instants: 0,
            notes,
            events,
            recorded,
            replayed,
        }
    }

    /// Whether every change has been compared.
    pub fn is_exact(&self) -> bool {
        !self.is_blind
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
        let Some(engine) =
            self.engine.as_ref().filter(|_| self.difference.is_none() && !self.is_blind)
        else {
            return false;
        };
        self.rig.signals.iter().any(|(signal, named)| {
            next.values
                .get(&named.name)
                .is_some_and(|&value| value != engine.values()[signal.index()])
        })
    }

    fn take_up(&mut self, path: &str, heading: Heading, report: &mut impl FnMut(Time, Report)) {
        let before = self.part.replace((heading.run.clone(), heading.part));
        let is_next = heading
            .part
            .checked_sub(1)
            .is_some_and(|part| before == Some((heading.run.clone(), part)));
        if is_next && !heading.gap && !self.has_missed_lines(&heading) {
            return;
        }
        let (rig, now) = (Arc::clone(&self.rig), Time(heading.time_ns));
        if self.engine.is_some() {
            self.notes.insert(format!("{path}: the journal has a gap before {now} s"));
        } else if heading.part > 0 {
            self.notes
                .insert(format!("{path}: the run's first {now} s are in no file that was read"));
        }
        self.is_recorded = rig
            .signals
            .iter()
            .map(|(_, signal)| heading.values.contains_key(&signal.name))
            .collect();
        self.missing = heading
            .values
            .keys()
            .find(|name| rig.signals.id(name).is_none())
            .map(|name| printable(name));
        let is_same = heading.rig_crc == format::rig_crc(&rig)
            && heading.treadle == env!("CARGO_PKG_VERSION");
        let restored = heading
            .checkpoint
            .filter(|_| is_same)
            .and_then(|saved| Engine::restore(Arc::clone(&rig), saved));
        let is_blind = heading.part > 0 && restored.is_none();
        let level = |input: &crate::wiring::Input| {
            heading.levels.get(&input.name).copied().unwrap_or(input.level(false))
        };
        let levels: Vec<_> = rig.inputs.iter().map(level).collect();
        let mut engine = restored
            .unwrap_or_else(|| Engine::new(Arc::clone(&rig), &levels, heading.assume_empty));
        if is_blind {
            let value = |name| heading.values.get(name).copied().unwrap_or(0);
            let board = [
                BoardReport::Online(value("board.online") != 0),
                BoardReport::Tone(value("board.tone") as u32),
            ];
            let [online, tone] = board.map(Event::Board);
            engine.step(
                now,
                &[online, tone, Event::Restart { assume_empty: self.assume_empty }],
                &mut |_, _| {},
            );
            self.notes.insert(format!(
                "{path} begins in the middle of a run, at {now} s, with another rig or treadle. \
                 It is replayed as from a restart, and not compared"
            ));
        }
        self.is_blind |= is_blind;
        for (signal, named) in rig.signals.iter() {
            let (value, reason) = (engine.values()[signal.index()], engine.reason(signal));
            if self.engine.as_ref().is_some_and(|old| old.values()[signal.index()] != value) {
                report(now, Report::Change { signal, value, reason });
            }
            if let Some(recorded) = heading
                .values
                .get(&named.name)
                .filter(|&&recorded| recorded != value && !self.is_blind)
            {
                self.difference.get_or_insert(format!(
                    "at the start, {} was {recorded} in the journal, and is {value} here",
                    named.name
                ));
            }
        }
        self.engine = Some(engine);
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
                None => match format::read_event(&self.rig, word) {
                    Ok(event) => {
                        self.events.push(event);
                        None
                    }
                    Err(Unread::NotInRig(name)) => Some(name),
                    Err(Unread::Malformed) => return None,
                },
            };
            self.notes.extend(missing.map(|name| {
                format!("left out, as the rig has no such thing: {}", printable(name))
            }));
        }
        Some(at)
    }

    fn instant(&mut self, at: Time, report: &mut impl FnMut(Time, Report)) {
        let Some(engine) = &mut self.engine else { return };
        self.replayed.clear();
        engine.step(at, &self.events, &mut |at, told| {
            if let Report::Change { signal, value, .. } = told
                && self.is_recorded[signal.index()]
            {
                self.replayed.push((at, signal, value));
            }
            report(at, told);
        });
        if self.difference.is_some() || self.is_blind || self.recorded == self.replayed {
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

fn read_line(path: &str, file: &mut impl BufRead, line: &mut Vec<u8>) -> Result<usize, BadInput> {
    line.clear();
    file.take(LONGEST_LINE)
        .read_until(b'\n', line)
        .map_err(|error| BadInput::unreadable(path.as_ref(), &error))
}
