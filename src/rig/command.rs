//! A person's orders, and the words for them.

use super::Rig;
use super::counter::SECTION;
use super::crossing::CROSSING;
use super::integrity::RECEIVER;
use super::points::POINTS;
use crate::signal::Family;
use crate::text::source::suggestion;

/// A `usize` is the index of a block among its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Reset(usize),
    DeclareEmpty(usize),
    Release(usize),
    Cancel(usize),
    AcknowledgePoints(usize),
    AcknowledgeAlarm(usize),
    /// Ends the safe state.
    Acknowledge,
    /// The emergency stop, and its release.
    Stop,
    Resume,
}

impl Command {
    pub const VERBS: &[&str] =
        &["reset", "declare-empty", "release", "cancel", "acknowledge", "stop", "resume"];

    /// The error says what would do instead.
    pub fn parse(rig: &Rig, verb: &str, target: Option<&str>) -> Result<Self, String> {
        let of = |kind: &Family| match target {
            Some(name) => rig.signals.index_of(name, kind),
            None => Err(format!(
                "{verb} needs the name of a {}; {}",
                kind.noun,
                suggestion("", rig.signals.names_of(kind))
            )),
        };
        match (verb, target) {
            ("reset", _) => of(&SECTION).map(Self::Reset),
            ("declare-empty", _) => of(&SECTION).map(Self::DeclareEmpty),
            ("release", _) => of(&CROSSING).map(Self::Release),
            ("cancel", _) => of(&CROSSING).map(Self::Cancel),
            ("stop", _) => Ok(Self::Stop),
            ("resume", None) => Ok(Self::Resume),
            ("resume", Some(_)) => Err("resume takes no name".into()),
            ("acknowledge", None) => Ok(Self::Acknowledge),
            ("acknowledge", Some(name)) => of(&POINTS)
                .map(Self::AcknowledgePoints)
                .or(of(&RECEIVER).map(Self::AcknowledgeAlarm))
                .map_err(|_| {
                    let known =
                        rig.signals.names_of(&POINTS).chain(rig.signals.names_of(&RECEIVER));
                    format!(
                        "`{name}` is neither points nor a receiver; {}",
                        suggestion(name, known)
                    )
                }),
            _ => Err(format!(
                "unknown command `{verb}`; {}",
                suggestion(verb, Self::VERBS.iter().copied())
            )),
        }
    }

    /// As `parse` takes it.
    pub fn words(self, rig: &Rig) -> String {
        let (verb, target) = match self {
            Self::Reset(index) => ("reset", Some(&rig.sections[index].name)),
            Self::DeclareEmpty(index) => ("declare-empty", Some(&rig.sections[index].name)),
            Self::Release(index) => ("release", Some(&rig.crossings[index].name)),
            Self::Cancel(index) => ("cancel", Some(&rig.crossings[index].name)),
            Self::AcknowledgePoints(index) => ("acknowledge", Some(&rig.points[index].name)),
            Self::AcknowledgeAlarm(index) => ("acknowledge", Some(&rig.receivers[index].name)),
            Self::Acknowledge => ("acknowledge", None),
            Self::Stop => ("stop", None),
            Self::Resume => ("resume", None),
        };
        target.map_or(verb.into(), |target| format!("{verb} {target}"))
    }
}
