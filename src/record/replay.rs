//! Feeds a recording to the engine, an instant at a time.

use std::sync::Arc;

use super::{Channel, Recording, Sample};
use crate::engine::{BoardReport, Engine, Event, Report};
use crate::rig::{BadInput, Rig};
use crate::units::{Span, Time};

/// How long timers may run on after the last sample; a flasher would never end.
const RUN_ON: Span = Span::secs(3600);

pub struct Replay<R> {
    pub engine: Engine,
    recording: R,
    levels: Vec<bool>,
    next: Option<Sample>,
    last_sample: Time,
    until: Option<Time>,
    events: Vec<Event>,
}

impl<R: Recording> Replay<R> {
    pub fn new(
        rig: Arc<Rig>,
        mut recording: R,
        assume_empty: bool,
        until: Option<Time>,
    ) -> Result<Self, BadInput> {
        let mut levels = rig.resting_levels();
        let mut next = recording.next_sample()?;
        let mut tone = 0;
        while let Some(sample) = next.filter(|sample| sample.at == Time::ZERO) {
            match sample.channel {
                Channel::Wire(input) => levels[input.index()] = sample.value != 0,
                Channel::Tone => tone = sample.value,
            }
            next = recording.next_sample()?;
        }
        let mut engine = Engine::new(rig, &levels, assume_empty);
        let board = [
            BoardReport::Online(true),
            BoardReport::Tone(tone),
            BoardReport::Agrees(engine.orders().count),
        ];
        engine.step(Time::ZERO, &board.map(Event::Board), &mut |_, _| {});
        Ok(Self {
            engine,
            recording,
            levels,
            next,
            last_sample: Time::ZERO,
            until,
            events: Vec::new(),
        })
    }

    pub fn has_read_all(&self) -> bool {
        self.next.is_none()
    }

    /// Runs the next instant. Returns false at the end.
    pub fn step(&mut self, report: &mut impl FnMut(Time, Report)) -> Result<bool, BadInput> {
        let sampled = self.next.map(|sample| sample.at);
        let end = self.until.or(sampled).unwrap_or(self.last_sample + RUN_ON);
        let Some(at) =
            sampled.into_iter().chain(self.engine.next_deadline()).min().filter(|&at| at <= end)
        else {
            return Ok(false);
        };
        self.events.clear();
        while let Some(Sample { channel, value, .. }) = self.next.filter(|sample| sample.at == at) {
            let level = value != 0;
            match channel {
                Channel::Wire(input) if self.levels[input.index()] != level => {
                    self.levels[input.index()] = level;
                    self.events.push(Event::Edge(input, level));
                }
                Channel::Wire(_) => {}
                Channel::Tone => self.events.push(Event::Board(BoardReport::Tone(value))),
            }
            (self.last_sample, self.next) = (at, self.recording.next_sample()?);
        }
        let before = self.engine.orders().count;
        self.engine.step(at, &self.events, report);
        // A recording of wires says nothing of the commutator, so it is taken to keep up.
        let count = self.engine.orders().count;
        if count != before {
            self.engine.step(at, &[Event::Board(BoardReport::Agrees(count))], report);
        }
        Ok(true)
    }
}
