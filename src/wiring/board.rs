//! `board`: the commutator and oscillator board, and the signals that come from it.

use std::ops::RangeInclusive;

use crate::condition::Condition;
use crate::signal::{Family, Sense, SignalId, Signals};
use crate::text::field::{Field, Read};
use crate::units::Frequency;

pub const BOARD: Family = Family {
    noun: "board",
    signals: &[("online", Sense::Permissive), ("tone", Sense::Number), ("sending", Sense::Neutral)],
};

pub const STEPS_PER_TOOTH: RangeInclusive<u32> = 1..=64;
pub const STEP_RATES: RangeInclusive<u32> = 10..=4000;
pub const TONES: RangeInclusive<u32> = 300..=3400;

/// The gear is at rest again when in and out differ by this many teeth.
pub const GEAR_PERIOD: i64 = 600;

/// A rig with a receiver has these even without a board: a recording or the simulator sets the tone.
#[derive(Clone, Copy, Debug)]
pub struct BoardSignals {
    pub online: SignalId,
    pub tone: SignalId,
    pub sending: SignalId,
}

#[derive(Clone, Debug)]
pub struct Board {
    pub port: String,
    pub baud: u32,
    pub steps_per_tooth: u32,
    pub step_rate: u32,
    pub hertz: u32,
    pub sends_when: Condition,
}

impl BoardSignals {
    pub fn find(signals: &Signals) -> Option<Self> {
        let [online, tone, sending] =
            ["online", "tone", "sending"].map(|own| signals.id(&format!("board.{own}")));
        Some(Self { online: online?, tone: tone?, sending: sending? })
    }
}

impl Board {
    pub fn read(field: &Field, signals: &Signals) -> Read<Self> {
        let table = field.table(&["port", "baud", "steps_per_tooth", "step_rate", "oscillator"])?;
        let bauds = [("19200", 19_200), ("38400", 38_400), ("57600", 57_600), ("115200", 115_200)];
        let mut board = Self {
            port: table.or("port", "/dev/treadle-board", Field::text)?.into(),
            baud: table.or("baud", 115_200, |baud| baud.keyword(&bauds))?,
            steps_per_tooth: table
                .or("steps_per_tooth", 4, |steps| steps.whole(STEPS_PER_TOOTH))?,
            step_rate: table.or("step_rate", 1000, |rate| rate.whole(STEP_RATES))?,
            hertz: 0,
            sends_when: Condition::Always(false),
        };
        // The contacts must stay put for longer than the firmware's debounce.
        if board.step_rate > 1000 * board.steps_per_tooth {
            let fast = table
                .need("step_rate")?
                .mistake("the contacts cannot follow more than 1000 teeth a second");
            let fast = fast.cure(format!("give {} or less", 1000 * board.steps_per_tooth));
            table.refuse(&["step_rate", "steps_per_tooth"], fast)?;
        }
        if let Some(oscillator) =
            table.maybe("oscillator", |field| field.table(&["frequency", "when"]))?
        {
            let [lowest, highest] =
                [TONES.start(), TONES.end()].map(|&hertz| Frequency(hertz.into()));
            board.hertz = oscillator.need("frequency")?.between(lowest, highest)?.0.round() as u32;
            board.sends_when = signals.condition(oscillator.need("when")?)?;
        }
        Ok(board)
    }
}
