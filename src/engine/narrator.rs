//! The engine's reports in words.

use std::sync::Arc;

use super::Report;
use crate::logic::section::ResetBy;
use crate::logic::{Note, Reason};
use crate::rig::Rig;
use crate::signal::Sense;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Voice {
    /// It changes with every wheel.
    Silent,
    /// One of a set of states, so its end is told by the next one's beginning.
    State,
    Switch,
}

#[derive(Clone)]
pub struct Narrator {
    rig: Arc<Rig>,
    voices: Vec<Voice>,
}

impl Narrator {
    pub fn new(rig: Arc<Rig>) -> Self {
        let voice = |sense| if sense == Sense::Number { Voice::Silent } else { Voice::Switch };
        let mut voices: Vec<Voice> =
            rig.signals.iter().map(|(_, signal)| voice(signal.sense)).collect();
        rig.pedals().for_each(|pedal| voices[pedal.index()] = Voice::Silent);
        for (_, signal) in rig.sections.iter().flat_map(|section| section.states()) {
            voices[signal.index()] = Voice::State;
        }
        Self { rig, voices }
    }

    pub fn rig(&self) -> &Arc<Rig> {
        &self.rig
    }

    pub fn is_worth_telling(&self, report: Report) -> bool {
        match report {
            Report::Change { signal, value, .. } => match self.voices[signal.index()] {
                Voice::Silent => false,
                Voice::State => value != 0,
                Voice::Switch => true,
            },
            Report::NewReason { signal, reason, .. } => {
                self.voices[signal.index()] == Voice::State
                    && !matches!(
                        reason,
                        Reason::None
                            | Reason::PedalDown(_)
                            | Reason::AxlesInside
                            | Reason::GearBehind
                    )
            }
            Report::Note(note) => !matches!(
                note,
                Note::Bounced(..) | Note::RelayMoved(..) | Note::AxleIn(_) | Note::AxleOut(_)
            ),
            Report::Answer(..) => true,
        }
    }

    pub fn tell(&self, report: Report) -> String {
        let rig = &*self.rig;
        let because = |text: String, reason: Reason| match reason {
            Reason::None => text,
            _ => format!("{text}: {}", reason.describe(rig)),
        };
        match report {
            Report::Change { signal, value, reason } => {
                let name = &rig.signals[signal].name;
                let text = match self.voices[signal.index()] {
                    Voice::State => name.replace('.', " is "),
                    Voice::Switch => format!("{name} {}", if value != 0 { "on" } else { "off" }),
                    Voice::Silent => format!("{name} = {value}"),
                };
                because(text, reason)
            }
            Report::NewReason { signal, reason, .. } => {
                let name = &rig.signals[signal].name;
                because(name.replace('.', " is still "), reason)
            }
            Report::Note(note) => self.note(note),
            Report::Answer(command, Ok(())) => format!("command: {}", command.words(rig)),
            Report::Answer(command, Err(reason)) => {
                because(format!("command refused: {}", command.words(rig)), reason)
            }
        }
    }

    fn note(&self, note: Note) -> String {
        let rig = &*self.rig;
        let section = |index: usize| &rig.sections[index].name;
        match note {
            Note::Glitch(input) => format!("glitch on {}", rig.input(input).name),
            Note::Bounced(input, time) => format!("{} bounced for {time}", rig.input(input).name),
            Note::Unsettled(input) => Reason::Unsettled(input).describe(rig),
            Note::AxleIn(index) => format!("an axle went into {}", section(index)),
            Note::AxleOut(index) => format!("an axle came out of {}", section(index)),
            Note::Reset(index, by) => {
                let how = match by {
                    ResetBy::Key => "reset by its key",
                    ResetBy::Timer => "reset automatically",
                    ResetBy::Command => "reset by command",
                    ResetBy::DeclaredEmpty => "declared empty",
                };
                format!("{} was {how}", section(index))
            }
            Note::ResetRefused(index, reason) => {
                format!("{} was not reset: {}", section(index), reason.describe(rig))
            }
            Note::Thrown(index, time) => format!("{} took {time} to throw", rig.points[index].name),
            Note::LeverIgnored(index, reason) => format!(
                "the lever of {} did nothing: {}",
                rig.points[index].name,
                reason.describe(rig)
            ),
            Note::Lead(index, time) => {
                format!("a train reached {} after {time} of warning", rig.crossings[index].name)
            }
            Note::RelayMoved(index, up, time) => format!(
                "{} {} in {time}",
                rig.outputs[index].name,
                if up { "picked" } else { "dropped" }
            ),
            Note::Restarted => "the controller restarts".into(),
            Note::Released(index) => format!("{} was released", rig.crossings[index].name),
            Note::SafeState(reason) => {
                format!("SAFE STATE, every output off: {}", reason.describe(rig))
            }
            Note::SafeStateEnded => "the safe state has ended".into(),
        }
    }
}
