//! Real wires. In a trial, a simulated railway runs beside them and is played onto the stimulus lines.

use std::os::fd::AsFd;
use std::sync::Arc;

use super::{Bench, News};
use crate::action::Action;
use crate::backend::clock::Clock;
use crate::backend::edges::Seen;
use crate::backend::interface::{Stroke, WireError};
use crate::engine::{Engine, Event, Report};
use crate::remote::Remote;
use crate::rig::Rig;
use crate::signal::InputId;
use crate::sim::Railway;
use crate::trial::Case;
use crate::units::{Span, Time};
use crate::wiring::claim::{Claimed, claim};

pub struct Pins {
    wires: Claimed,
    rig: Arc<Rig>,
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
    pub fn claim(rig: &Arc<Rig>, remote: &Remote, found: impl FnOnce()) -> Result<Self, WireError> {
        let wires = claim(rig.wires(), &rig.contact_groups(), found)?;
        wires.inputs.wake_on(remote.as_fd())?;
        Ok(Self {
            wires,
            beat: rig.heartbeat.as_ref().map(|_| (Time::ZERO, false)),
            is_safe: true,
            rig: Arc::clone(rig),
            shadow: None,
            shadow_events: Vec::new(),
            worked: vec![false; rig.inputs.len()],
            played: Vec::new(),
        })
    }

    /// Returns whether it went out on a line.
    fn play(&mut self, input: InputId, level: bool, at: Time) -> Result<bool, WireError> {
        let spec = self.rig.input(input);
        if spec.stimulus.is_some() {
            self.worked[input.index()] = spec.level(level);
            self.wires.stimuli.drive(|index| self.worked[index])?;
        } else if !spec.endpoint.is_wired() {
            self.wires.inputs.work(Stroke { input, active: spec.level(level), at, release: None });
        }
        Ok(spec.stimulus.is_some())
    }
}

impl Bench for Pins {
    fn clock(&self) -> Clock {
        self.wires.inputs.edges.clock
    }

    fn levels(&self) -> Vec<bool> {
        self.wires.inputs.edges.levels().into()
    }

    fn is_real(&self) -> bool {
        true
    }

    fn wait(&mut self, remote: &Remote, due: Option<Time>) -> Result<Time, WireError> {
        let due = due.into_iter().chain(self.beat.map(|beat| beat.0)).min();
        let (now, has_rung) = self.wires.inputs.wait(due)?;
        if has_rung {
            remote.hush();
        }
        if let (Some((due, high)), Some(heartbeat)) = (&mut self.beat, &self.rig.heartbeat)
            && *due <= now
        {
            (*due, *high) = (now + Span(heartbeat.period.0 / 2), !*high && !self.is_safe);
            self.wires.heartbeat.drive(|_| *high)?;
        }
        Ok(now)
    }

    fn next_event(&self) -> Option<Time> {
        let shadow = self.shadow.as_ref().and_then(Railway::next_event);
        self.wires.inputs.edges.earliest().into_iter().chain(shadow).min()
    }

    fn take(&mut self, at: Time, events: &mut Vec<Event>) -> Result<(), WireError> {
        if let Some(shadow) = &mut self.shadow {
            shadow.advance(at.max(shadow.now()), &mut self.shadow_events);
        }
        for index in 0..self.shadow_events.len() {
            let event = self.shadow_events[index];
            match event {
                Event::Edge(input, level) if self.play(input, level, at)? => {
                    self.played.push((at, input, self.clock().time_since(at)))
                }
                restart @ Event::Restart { .. } => events.push(restart),
                _ => {}
            }
        }
        self.shadow_events.clear();
        self.wires.inputs.edges.take(at, |seen| {
            events.push(match seen {
                Seen::Edge(input, level) => Event::Edge(input, level),
                Seen::Lost(input) => Event::Lost(input),
            })
        });
        Ok(())
    }

    fn follow(&mut self, engine: &Engine, reports: &[(Time, Report)]) {
        self.is_safe = engine.safe_state().is_some();
        self.shadow.iter_mut().for_each(|shadow| shadow.follow(engine, reports));
    }

    fn drive(&mut self, engine: &Engine) -> Result<(), WireError> {
        self.wires
            .outputs
            .drive(|index| engine.values()[self.rig.outputs[index].signal.index()] != 0)
    }

    fn news(&mut self, tell: &mut dyn FnMut(News)) {
        self.wires.inputs.edges.losses().for_each(|(input, edges)| tell(News::Lost(input, edges)));
        self.played.drain(..).for_each(|(at, input, late)| tell(News::Played(at, input, late)));
        self.shadow
            .iter_mut()
            .flat_map(Railway::happenings)
            .for_each(|(at, happening)| tell(News::Simulated(at, happening)));
    }

    fn act(&mut self, action: &Action, now: Time) -> Result<(), String> {
        if let Some(shadow) = &mut self.shadow {
            return shadow.act(action);
        }
        let (input, active, release) = match *action {
            Action::Press(input, held) => (input, true, Some(now + held)),
            Action::Set(input, to) => (input, to, None),
            _ => return Err("this bench is real; only a simulated one can do that".into()),
        };
        if self.rig.input(input).endpoint.is_wired() {
            return Err(format!(
                "{} is wired to a line; only an input without one is a soft key",
                self.rig.input(input).name
            ));
        }
        self.wires.inputs.work(Stroke { input, active, at: now, release });
        Ok(())
    }

    fn railway(&self) -> Option<&Railway> {
        self.shadow.as_ref()
    }

    fn stage(&mut self, case: Option<&Case>, now: Time) -> Result<(), WireError> {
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
