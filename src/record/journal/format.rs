//! A journal's lines: a mark with the version, a heading, and then one line for each instant.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::engine::{BoardReport, Command, Count, Engine, Event};
use crate::rig::Rig;
use crate::signal::{INPUT, InputId};
use crate::text::source::printable;
use crate::text::yaml;
use crate::units::Time;

pub const MARK: &str = "treadle-journal ";
pub const VERSION: u32 = 1;
/// Room for the heading of a very large rig.
pub const LONGEST_LINE: u64 = 64 << 20;

const CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

#[derive(Debug, Serialize, Deserialize)]
pub struct Heading {
    pub rig: String,
    /// Of the rig's text.
    pub rig_crc: u32,
    /// Of the rig without its comments and its spacing. 0.1.0 did not write it.
    pub rig_content_crc: Option<u32>,
    pub treadle: String,
    /// The wall time at which the run began. It is only a label, and tells one run from another.
    pub run: String,
    /// 0 for the run's first file.
    pub part: u64,
    pub assume_empty: bool,
    /// Something before this file is missing.
    pub gap: bool,
    pub time_ns: u64,
    pub levels: BTreeMap<String, bool>,
    pub values: BTreeMap<String, i64>,
    pub checkpoint: Option<serde_json::Value>,
}

fn rig_crc(rig: &Rig) -> u32 {
    CRC.checksum(rig.source.text.as_bytes())
}

fn rig_content_crc(rig: &Rig) -> Option<u32> {
    yaml::parse(&rig.source.text).ok().map(|tree| CRC.checksum(tree.to_string().as_bytes()))
}

impl Heading {
    /// The engine as it was when the file began. The error says why the checkpoint cannot be used.
    pub fn restore(&mut self, rig: &Arc<Rig>) -> Result<Engine, String> {
        if self.treadle != env!("CARGO_PKG_VERSION") {
            return Err(format!("it was written by treadle {}", printable(&self.treadle)));
        }
        let is_same_rig = self.rig_crc == rig_crc(rig)
            || self.rig_content_crc.is_some_and(|crc| Some(crc) == rig_content_crc(rig));
        if !is_same_rig {
            return Err("it was written for another rig, or the rig was edited since".into());
        }
        let restored =
            self.checkpoint.take().and_then(|saved| Engine::restore(Arc::clone(rig), saved));
        restored.ok_or_else(|| "its checkpoint cannot be read".into())
    }

    pub fn new(engine: &Engine, run: &str, part: u64, assume_empty: bool, gap: bool) -> Self {
        let rig = engine.rig();
        Self {
            rig: rig.name.clone(),
            rig_crc: rig_crc(rig),
            rig_content_crc: rig_content_crc(rig),
            treadle: env!("CARGO_PKG_VERSION").into(),
            run: run.into(),
            part,
            assume_empty,
            gap,
            time_ns: engine.now().0,
            levels: rig
                .inputs
                .iter()
                .map(|input| input.name.clone())
                .zip(engine.levels())
                .collect(),
            values: rig
                .signals
                .iter()
                .map(|(id, signal)| (signal.name.clone(), engine.values()[id.index()]))
                .collect(),
            checkpoint: (part > 0).then(|| engine.save()),
        }
    }
}

/// Ends the line that begins at `start` with its CRC.
pub fn seal(text: &mut String, start: usize) {
    let crc = CRC.checksum(&text.as_bytes()[start..]);
    // Writing to memory cannot fail.
    let _ = writeln!(text, " *{crc:08x}");
}

/// What a line says, if it is whole.
pub fn unseal(line: &[u8]) -> Option<&str> {
    let (body, crc) =
        str::from_utf8(line.strip_suffix(b"\n")?).ok()?.trim_end_matches('\r').rsplit_once(" *")?;
    (crc.len() == 8 && u32::from_str_radix(crc, 16) == Ok(CRC.checksum(body.as_bytes())))
        .then_some(body)
}

pub fn write_event(to: &mut String, rig: &Rig, event: Event) {
    let _ = match event {
        Event::Edge(input, level) => {
            write!(to, " edge:{}:{}", rig.input(input).name, u8::from(level))
        }
        Event::Lost(input) | Event::Unknown(input) => write!(to, " lost:{}", rig.input(input).name),
        Event::Board(BoardReport::Online(online)) => write!(to, " online:{}", u8::from(online)),
        Event::Board(BoardReport::Tone(hertz)) => write!(to, " tone:{hertz}"),
        Event::Board(BoardReport::Agrees(Count { homing, teeth })) => {
            write!(to, " gear:{homing}:{}:{}", teeth[0], teeth[1])
        }
        Event::Board(BoardReport::OutOfStep(homing)) => write!(to, " out-of-step:{homing}"),
        Event::Board(BoardReport::NotHomed(homing)) => write!(to, " not-homed:{homing}"),
        Event::Command(command) => write!(to, " command:{}", command.words(rig).replace(' ', ":")),
        Event::Restart { assume_empty } => write!(to, " restart:{}", u8::from(assume_empty)),
    };
}

pub enum Unread<'a> {
    /// The rig has been edited, and has this no longer.
    NotInRig(&'a str),
    Malformed,
}

pub fn read_event<'a>(rig: &Rig, word: &'a str) -> Result<Event, Unread<'a>> {
    let mut parts = word.split(':');
    let parts: [_; 5] = std::array::from_fn(|_| parts.next().unwrap_or_default());
    let input = |name| {
        rig.signals
            .find_index(name, &INPUT)
            .map(|index| InputId(index as u32))
            .ok_or(Unread::NotInRig(name))
    };
    let number = |text: &str| text.parse::<u32>().or(Err(Unread::Malformed));
    Ok(match parts {
        ["edge", name, level @ ("0" | "1"), "", ""] => Event::Edge(input(name)?, level == "1"),
        ["lost", name, "", "", ""] => Event::Lost(input(name)?),
        ["online", online @ ("0" | "1"), "", "", ""] => {
            Event::Board(BoardReport::Online(online == "1"))
        }
        ["tone", hertz, "", "", ""] => Event::Board(BoardReport::Tone(number(hertz)?)),
        ["gear", homing, teeth_in, teeth_out, ""] => Event::Board(BoardReport::Agrees(Count {
            homing: number(homing)?,
            teeth: [number(teeth_in)?, number(teeth_out)?],
        })),
        ["out-of-step", homing, "", "", ""] => {
            Event::Board(BoardReport::OutOfStep(number(homing)?))
        }
        ["not-homed", homing, "", "", ""] => Event::Board(BoardReport::NotHomed(number(homing)?)),
        ["command", verb, target, "", ""] => Event::Command(
            Command::parse(rig, verb, Some(target).filter(|target| !target.is_empty()))
                .or(Err(Unread::NotInRig(word)))?,
        ),
        ["restart", empty @ ("0" | "1"), "", "", ""] => {
            Event::Restart { assume_empty: empty == "1" }
        }
        _ => return Err(Unread::Malformed),
    })
}

/// As `Time` shows itself.
pub fn read_time(word: &str) -> Option<Time> {
    let (secs, fraction) = word.split_once('.').unwrap_or((word, "0"));
    let nanos = fraction
        .parse::<u64>()
        .ok()?
        .checked_mul(10u64.pow(9u32.checked_sub(fraction.len().try_into().ok()?)?))?;
    Some(Time(u64::from(secs.parse::<u32>().ok()?) * 1_000_000_000 + nanos.min(999_999_999)))
}

/// What a journal's first line says.
pub fn version(line: &[u8]) -> Option<u32> {
    str::from_utf8(line).ok()?.strip_prefix(MARK)?.trim().parse().ok()
}
