//! The words of the protocol, both ways.

use std::fmt;

use super::lines::number;
use crate::wiring::board::{STEP_RATES, STEPS_PER_TOOTH, TONES};

pub const VERSION: u32 = 1;
pub const FURTHEST: u32 = i32::MAX as u32;

/// Each pair is the in motor's, then the out motor's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Request {
    Hello,
    Setup { tooth: u32, rate: u32 },
    Home(u8),
    Move([u32; 2]),
    Tone(u32),
    Poll,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    Boot { protocol: u32, firmware: String },
    Board { protocol: u32, firmware: String },
    State(State),
    Error(String),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct State {
    pub mode: Mode,
    pub homing: u8,
    pub steps: [u32; 2],
    pub rest: Contact,
    pub near: Contact,
    pub tone: u32,
    pub heard: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    New,
    Idle,
    Moving,
    Homing,
    Lost,
}

const MODES: [(&str, Mode); 5] = [
    ("new", Mode::New),
    ("idle", Mode::Idle),
    ("moving", Mode::Moving),
    ("homing", Mode::Homing),
    ("lost", Mode::Lost),
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Contact {
    pub closed: bool,
    pub changes: u8,
    /// In less out, in steps, when it last changed.
    pub at: i32,
}

impl Request {
    /// The error is the word for `ERROR`.
    pub fn parse(words: &str) -> Result<Self, &'static str> {
        let (verb, rest) =
            words.split_once(' ').map_or((words, None), |(verb, rest)| (verb, Some(rest)));
        if !["HELLO", "SETUP", "HOME", "MOVE", "TONE", "POLL"].contains(&verb) {
            return Err("command");
        }
        let values: Option<Vec<u32>> =
            rest.iter().flat_map(|rest| rest.split(' ')).map(number).collect();
        Ok(match (verb, &values.ok_or("value")?[..]) {
            ("HELLO", []) => Self::Hello,
            ("POLL", []) => Self::Poll,
            ("SETUP", &[tooth, rate])
                if STEPS_PER_TOOTH.contains(&tooth) && STEP_RATES.contains(&rate) =>
            {
                Self::Setup { tooth, rate }
            }
            ("HOME", &[number @ 1..=255]) => Self::Home(number as u8),
            ("MOVE", &[steps_in @ ..=FURTHEST, steps_out @ ..=FURTHEST]) => {
                Self::Move([steps_in, steps_out])
            }
            ("TONE", &[hertz]) if hertz == 0 || TONES.contains(&hertz) => Self::Tone(hertz),
            _ => return Err("value"),
        })
    }
}

impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Hello => f.write_str("HELLO"),
            Self::Setup { tooth, rate } => write!(f, "SETUP {tooth} {rate}"),
            Self::Home(number) => write!(f, "HOME {number}"),
            Self::Move([steps_in, steps_out]) => write!(f, "MOVE {steps_in} {steps_out}"),
            Self::Tone(hertz) => write!(f, "TONE {hertz}"),
            Self::Poll => f.write_str("POLL"),
        }
    }
}

impl Reply {
    /// Words beyond those of this version are left for a later one.
    pub fn parse(words: &str) -> Option<Self> {
        let mut words = words.split(' ');
        let mut word = || words.next();
        Some(match word()? {
            "BOOT" => Self::Boot { protocol: number(word()?)?, firmware: word()?.into() },
            "BOARD" => Self::Board { protocol: number(word()?)?, firmware: word()?.into() },
            "ERROR" => Self::Error(word()?.into()),
            "STATE" => Self::State(State {
                mode: word().and_then(|word| MODES.iter().find(|mode| mode.0 == word))?.1,
                homing: number(word()?)?,
                steps: [number(word()?)?, number(word()?)?],
                rest: Contact::parse(word()?)?,
                near: Contact::parse(word()?)?,
                tone: number(word()?)?,
                heard: number(word()?)?,
            }),
            _ => return None,
        })
    }
}

impl fmt::Display for Reply {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Boot { protocol, firmware } => write!(f, "BOOT {protocol} {firmware}"),
            Self::Board { protocol, firmware } => write!(f, "BOARD {protocol} {firmware}"),
            Self::Error(word) => write!(f, "ERROR {word}"),
            Self::State(State {
                mode,
                homing,
                steps: [steps_in, steps_out],
                rest,
                near,
                tone,
                heard,
            }) => {
                write!(
                    f,
                    "STATE {} {homing} {steps_in} {steps_out} {rest} {near} {tone} {heard}",
                    MODES[*mode as usize].0
                )
            }
        }
    }
}

impl Contact {
    fn parse(word: &str) -> Option<Self> {
        let (closed, rest) = word.split_once('/')?;
        let (changes, at) = rest.split_once('/')?;
        Some(Self {
            closed: number::<u8>(closed).filter(|&closed| closed < 2)? == 1,
            changes: number(changes)?,
            at: at.parse().ok()?,
        })
    }
}

impl fmt::Display for Contact {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}/{}", u8::from(self.closed), self.changes, self.at)
    }
}
