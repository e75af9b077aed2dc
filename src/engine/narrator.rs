//! The engine's reports in words.

use std::sync::Arc;

use super::{Note, Report};
use crate::logic::kind::Tone;
use crate::logic::{KINDS, Reason, reason};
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
    /// By signal: it shows a fault.
    is_a_fault: Vec<bool>,
    unlogged: Vec<Reason>,
}

impl Narrator {
    pub fn new(rig: Arc<Rig>) -> Self {
        let voice = |sense| if sense == Sense::Number { Voice::Silent } else { Voice::Switch };
        let mut voices: Vec<Voice> =
            rig.signals.iter().map(|(_, signal)| voice(signal.sense)).collect();
        rig.pedals().for_each(|pedal| voices[pedal.index()] = Voice::Silent);
        let mut is_a_fault = vec![false; voices.len()];
        for block in rig.blocks() {
            let Some(card) = &block.about().card else { continue };
            for (signal, _, tone) in card.states_of(rig.outline(block), &rig.signals) {
                is_a_fault[signal.index()] = tone == Tone::Fault;
                if card.otherwise.is_none() {
                    voices[signal.index()] = Voice::State;
                }
            }
        }
        let unlogged = KINDS.iter().flat_map(|(about, _)| about.unlogged).copied().collect();
        Self { rig, voices, is_a_fault, unlogged }
    }

    /// Whether it tells of a fault or of the safe state.
    pub fn is_alarming(&self, report: Report) -> bool {
        match report {
            Report::Change { signal, value, .. } | Report::NewReason { signal, value, .. } => {
                value != 0 && self.is_a_fault[signal.index()]
                    || value == 0
                        && self.rig.board_signals.is_some_and(|board| board.online == signal)
            }
            Report::Note(note) => matches!(note, Note::SafeState(_) | Note::Unsettled(_)),
            Report::Answer(..) => false,
        }
    }

    fn is_logged(&self, reason: Reason) -> bool {
        reason != Reason::NONE && !self.unlogged.iter().any(|&unlogged| reason.is(unlogged))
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
                self.voices[signal.index()] == Voice::State && self.is_logged(reason)
            }
            Report::Note(Note::Block(note, _)) => self.is_logged(note),
            Report::Note(note) => !matches!(note, Note::Bounced(..)),
            Report::Answer(..) => true,
        }
    }

    pub fn tell(&self, report: Report) -> String {
        let rig = &*self.rig;
        let because = |text: String, reason: Reason| match reason {
            Reason::NONE => text,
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

        match note {
            Note::Glitch(input) => format!("glitch on {}", rig.input(input).name),
            Note::Bounced(input, time) => format!("{} bounced for {time}", rig.input(input).name),
            Note::Unsettled(input) => reason::UNSETTLED.about(input).describe(rig),
            Note::Block(note, detail) => note.describe_with(rig, detail),
            Note::Restarted => "the controller restarts".into(),

            Note::SafeState(reason) => {
                format!("SAFE STATE, every output off: {}", reason.describe(rig))
            }
            Note::SafeStateEnded => "the safe state has ended".into(),
        }
    }
}
