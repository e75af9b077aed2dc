//! Why a signal is as it is. A reason fits a register, and becomes words off the control thread.

use serde::{Deserialize, Serialize};

use crate::signal::SignalId;

/// One of the constants of a [`reasons!`] table, and what it is about. Notes are worded the same way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Reason {
    code: u32,
    subject: u32,
}

/// Reasons, each with its words.
pub type Wording = &'static [(Reason, &'static str)];

/// Declares a constant for each reason, and `REASONS` with their words. In the words, `{signal}` is the
/// signal that the reason is about, `{block}` and `{suffix}` are the two parts of its name, and
/// `{next}` is the next contact of its group.
/// `{number}` is a plain number, and `{detail}` is a note's time or cause.
macro_rules! reasons {
    ($($name:ident = $words:literal;)*) => {
        $(pub const $name: Reason = Reason::named(concat!(module_path!(), stringify!($name)));)*
        pub const REASONS: $crate::logic::reason::Wording = &[$(($name, $words)),*];
    };
}
pub(super) use reasons;

reasons! {
    STARTED = "the controller has started, and cannot know what happened before";
    UNSETTLED = "{signal} has not settled in 1 s, so it counts as broken";
    LOST_EDGES = "edges of {signal} were lost";
    LEVEL_UNKNOWN = "the level of {signal} is not known";
    BOARD_OFFLINE = "no link to the board";
    EMERGENCY_STOP = "the emergency stop is on, until `resume`";
    UNSETTLED_LOOP = "the loop through {loop} does not settle";
}

impl Reason {
    pub const NONE: Self = Self { code: 0, subject: 0 };

    /// The code is the FNV-1a hash of the name, so that no list has to number them. A test shows
    /// that they all differ.
    pub const fn named(name: &str) -> Self {
        let (mut code, mut index) = (0x811c_9dc5_u32, 0);
        while index < name.len() {
            code = (code ^ name.as_bytes()[index] as u32).wrapping_mul(0x0100_0193);
            index += 1;
        }
        Self { code, subject: 0 }
    }

    pub fn about(self, signal: impl Into<SignalId>) -> Self {
        self.numbered(signal.into().0)
    }

    pub fn numbered(self, subject: u32) -> Self {
        Self { subject, ..self }
    }

    /// Whether it is that constant, whatever it is about.
    pub fn is(self, other: Self) -> bool {
        self.code == other.code
    }

    pub fn subject(self) -> SignalId {
        SignalId(self.subject)
    }

    pub fn number(self) -> u32 {
        self.subject
    }
}

/// Reasons are only words: states that differ in nothing else behave alike, and the verifier takes them as one.
impl std::hash::Hash for Reason {
    fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
}
