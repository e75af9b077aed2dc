//! Feeds a recording to the engine, an instant at a time.

use std::sync::Arc;

use super::recording::{Channel, Recording, Sample};
use crate::engine::{BoardReport, Engine, Event, Report};
use crate::rig::Rig;
use crate::text::source::BadInput;
use crate::units::{Span, Time};

/// How long timers may run on after the last sample; a flasher would never end.
const RUN_ON: Span = Span::secs(3600);

pub struct Replay<'a> {
    pub engine: Engine,
    recording: Box<dyn Recording + 'a>,
    /// `None` while it is not known.
    levels: Vec<Option<bool>>,
    next: Option<Sample>,
    last_sample: Time,
    until: Option<Time>,
    events: Vec<Event>,
}

impl<'a> Replay<'a> {
    pub fn new(
        rig: Arc<Rig>,
        mut recording: Box<dyn Recording + 'a>,
        assume_empty: bool,
        until: Option<Time>,
    ) -> Result<Self, BadInput> {
        let resting = rig.resting_levels();
        let mut levels: Vec<_> = resting.iter().copied().map(Some).collect();
        let mut next = recording.next_sample()?;
        let mut tone = 0;
        while let Some(sample) = next.filter(|sample| sample.at == Time::ZERO) {
            match sample.channel {
                Channel::Wire(input) => {
                    levels[input.index()] = sample.value.map(|value| value != 0)
                }
                Channel::Tone => tone = sample.value.unwrap_or(0),
            }
            next = recording.next_sample()?;
        }
        let unknown = rig.input_ids().filter(|input| levels[input.index()].is_none());
        let mut events: Vec<_> = unknown.map(Event::Unknown).collect();
        let start: Vec<_> =
            levels.iter().zip(resting).map(|(level, resting)| level.unwrap_or(resting)).collect();
        let mut engine = Engine::new(rig, &start, assume_empty);
        let board = [
            BoardReport::Online(true),
            BoardReport::Tone(tone),
            BoardReport::Agrees(engine.orders().count),
        ];
        events.extend(board.map(Event::Board));
        engine.step(Time::ZERO, &events, &mut |_, _| {});
        Ok(Self { engine, recording, levels, next, last_sample: Time::ZERO, until, events })
    }

    pub fn has_read_all(&self) -> bool {
        self.next.is_none()
    }

    pub fn notes(&self) -> Vec<String> {
        self.recording.notes()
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
        let mut tone = None;
        while let Some(Sample { channel, value, .. }) = self.next.filter(|sample| sample.at == at) {
            let level = value.map(|value| value != 0);
            match channel {
                Channel::Wire(input) if self.levels[input.index()] != level => {
                    self.levels[input.index()] = level;
                    self.events.push(
                        level.map_or(Event::Unknown(input), |level| Event::Edge(input, level)),
                    );
                }
                Channel::Wire(_) => {}
                // A tone that is not known counts as none.
                Channel::Tone => tone = Some(value.unwrap_or(0)),
            }
            (self.last_sample, self.next) = (at, self.recording.next_sample()?);
        }
        self.events.extend(tone.map(|hertz| Event::Board(BoardReport::Tone(hertz))));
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
