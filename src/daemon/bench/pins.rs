//! Real pins. In a trial, a simulated railway runs beside them and is played onto the stimulus lines.

use std::os::fd::AsFd;
use std::sync::Arc;

use super::soft_keys::SoftKeys;
use super::{Bench, News};
use crate::action::Action;
use crate::engine::{Engine, Event};
use crate::gpio::{self, Clock, GpioError, Lines};
use crate::remote::Remote;
use crate::rig::Rig;
use crate::signal::InputId;
use crate::sim::Railway;
use crate::trial::Case;
use crate::units::{Span, Time};

pub struct Pins {
    lines: Lines,
    rig: Arc<Rig>,
    soft_keys: SoftKeys,
    /// When the heartbeat next changes, and its level.
    beat: Option<(Time, bool)>,
    is_safe: bool,
    shadow: Option<Railway>,
    shadow_events: Vec<Event>,
    /// By input: its stimulus is on.
    worked: Vec<bool>,
    played: Vec<(Time, InputId, Span)>,
}

impl Pins {
    pub fn claim(rig: &Arc<Rig>, remote: &Remote, found: impl FnOnce()) -> Result<Self, GpioError> {
        let lines = gpio::claim(rig, found)?;
        lines.inputs.wake_on(remote.as_fd())?;
        Ok(Self {
            lines,
            beat: rig.heartbeat.as_ref().map(|_| (Time::ZERO, false)),
            is_safe: true,
            rig: Arc::clone(rig),
            soft_keys: SoftKeys::new(rig),
            shadow: None,
            shadow_events: Vec::new(),
            worked: vec![false; rig.inputs.len()],
            played: Vec::new(),
        })
    }

    /// Returns whether it went out on a line.
    fn play(&mut self, input: InputId, level: bool, at: Time) -> Result<bool, GpioError> {
        let spec = self.rig.input(input);
        if spec.stimulus.is_some() {
            self.worked[input.index()] = spec.level(level);
            self.lines.stimuli.drive(|index| self.worked[index])?;
        } else if spec.pin.is_none() {
            self.soft_keys.set(
                input,
                spec.level(level).then_some(at),
                (!spec.level(level)).then_some(at),
            );
        }
        Ok(spec.stimulus.is_some())
    }
}

impl Bench for Pins {
    fn clock(&self) -> Clock {
        self.lines.clock
    }

    fn levels(&self) -> Vec<bool> {
        let mut levels = self.rig.resting_levels();
        self.lines.inputs.levels(&mut levels);
        levels
    }

    fn is_real(&self) -> bool {
        true
    }

    fn wait(&mut self, remote: &Remote, due: Option<Time>) -> Result<Time, GpioError> {
        let due = [due, self.lines.inputs.next_reread(), self.beat.map(|beat| beat.0)]
            .into_iter()
            .flatten()
            .min();
        let (now, has_rung) = self.lines.inputs.wait(due)?;
        if has_rung {
            remote.hush();
        }
        if let (Some((due, high)), Some(heartbeat)) = (&mut self.beat, &self.rig.heartbeat)
            && *due <= now
        {
            (*due, *high) = (now + Span(heartbeat.period.0 / 2), !*high && !self.is_safe);
            self.lines.heartbeat.drive(|_| *high)?;
        }
        Ok(now)
    }

    fn next_event(&self) -> Option<Time> {
        let shadow = self.shadow.as_ref().and_then(Railway::next_event);
        [self.lines.inputs.next_event(), self.soft_keys.next_event(), shadow]
            .into_iter()
            .flatten()
            .min()
    }

    fn take(&mut self, at: Time, events: &mut Vec<Event>) -> Result<(), GpioError> {
        if let Some(shadow) = &mut self.shadow {
            shadow.advance(at.max(shadow.now()), &mut self.shadow_events);
        }
        for index in 0..self.shadow_events.len() {
            let event = self.shadow_events[index];
            match event {
                Event::Edge(input, level) if self.play(input, level, at)? => {
                    self.played.push((at, input, self.lines.clock.time_since(at)))
                }
                restart @ Event::Restart { .. } => events.push(restart),
                _ => {}
            }
        }
        self.shadow_events.clear();
        self.lines.inputs.take(at, events);
        self.soft_keys.take(&self.rig, at, events);
        Ok(())
    }

    fn follow(&mut self, engine: &Engine) {
        self.is_safe = engine.safe_state().is_some();
        self.shadow.iter_mut().for_each(|shadow| shadow.follow(engine));
    }

    fn drive(&mut self, engine: &Engine) -> Result<(), GpioError> {
        self.lines
            .outputs
            .drive(|index| engine.values()[self.rig.outputs[index].signal.index()] != 0)
    }

    fn news(&mut self, tell: &mut dyn FnMut(News)) {
        self.lines.inputs.losses().for_each(|(input, edges)| tell(News::Lost(input, edges)));
        self.played.drain(..).for_each(|(at, input, late)| tell(News::Played(at, input, late)));
        self.shadow
            .iter_mut()
            .flat_map(Railway::happenings)
            .for_each(|(at, happening)| tell(News::Simulated(at, happening)));
    }

    fn act(&mut self, action: &Action, now: Time) -> Result<(), String> {
        match &mut self.shadow {
            Some(shadow) => shadow.act(action),
            None => self.soft_keys.act(&self.rig, action, now),
        }
    }

    fn railway(&self) -> Option<&Railway> {
        self.shadow.as_ref()
    }

    fn stage(&mut self, case: Option<&Case>, now: Time) -> Result<(), GpioError> {
        self.shadow = case.map(|case| {
            let mut shadow = Railway::shadow(
                Arc::clone(&self.rig),
                case.seed,
                now,
                self.rig.trials.stimulus_delay,
            );
            if case.timetable {
                shadow.start_timetable();
            }
            shadow
        });
        let levels =
            self.shadow.as_ref().map_or_else(|| self.rig.resting_levels(), Railway::levels);
        self.rig
            .input_ids()
            .zip(levels)
            .try_for_each(|(input, level)| self.play(input, level, now).map(drop))
    }
}
