//! Value change dumps: read as sigrok exports them, and written for PulseView and GTKWave.

use std::collections::HashMap;
use std::io::{self, BufRead, Write};

use vcd::{Command, IdCode, Parser, TimescaleUnit, Value, VarType};

use super::{Channel, Channels, Recording, Sample};
use crate::rig::BadInput;
use crate::rig::source::printable;
use crate::units::Time;

pub struct VcdReader<'a, R> {
    path: &'a str,
    parser: Parser<R>,
    channels: HashMap<IdCode, Vec<Channel>>,
    /// Nanoseconds in a tick, as a fraction.
    tick: (u128, u128),
    time: Option<Time>,
    /// Its values are the levels at the start.
    first_time: Time,
    samples: Vec<Sample>,
}

impl<'a, R: BufRead> VcdReader<'a, R> {
    pub fn new(path: &'a str, from: R, named: &mut Channels) -> Result<Self, BadInput> {
        let parser = Parser::new(from);
        let mut reader = Self {
            path,
            parser,
            channels: HashMap::new(),
            tick: (0, 1),
            time: None,
            first_time: Time::ZERO,
            samples: Vec::new(),
        };
        loop {
            match reader.command()? {
                Some(Command::Timescale(count, unit)) => {
                    reader.tick = (u128::from(count) * 1_000_000_000, unit.divisor().into())
                }
                Some(Command::VarDef(_, _, code, name, _)) => {
                    let channel = named.input(&name, true).map_err(|why| reader.wrong(why))?;
                    reader.channels.entry(code).or_default().extend(channel);
                }
                Some(Command::Enddefinitions) if reader.tick.0 > 0 => break,
                Some(Command::Enddefinitions) => {
                    return Err(reader
                        .wrong("there is no `$timescale`; add one, like `$timescale 1 us $end`"));
                }
                Some(_) => {}
                None => {
                    return Err(reader.wrong("it ends before `$enddefinitions`; export it again"));
                }
            }
        }
        named.finish().map_err(|why| reader.wrong(why))?;
        Ok(reader)
    }

    fn wrong(&self, why: impl std::fmt::Display) -> BadInput {
        BadInput::new(format!(
            "{}:{}: {}",
            self.path,
            self.parser.line(),
            printable(&why.to_string())
        ))
    }

    fn command(&mut self) -> Result<Option<Command>, BadInput> {
        self.parser
            .next()
            .transpose()
            .map_err(|error| self.wrong(format!("{error}; export it again as VCD")))
    }

    fn advance(&mut self, ticks: u64) -> Result<(), BadInput> {
        let nanos = u128::from(ticks).checked_mul(self.tick.0).map(|scaled| scaled / self.tick.1);
        let at = nanos.and_then(|nanos| i64::try_from(nanos).ok()).map(|nanos| Time(nanos as u64));
        let at = at.ok_or_else(|| self.wrong("the time is centuries away; check `$timescale`"))?;
        match self.time.replace(at) {
            Some(before) if at < before => {
                return Err(self
                    .wrong(format!("time goes back from {before} s to {at} s; export it again")));
            }
            Some(_) => {}
            None => self.first_time = at,
        }
        Ok(())
    }
}

fn number(bits: impl IntoIterator<Item = Value>) -> Option<u32> {
    bits.into_iter().try_fold(0u32, |sum, bit| match bit {
        Value::V0 | Value::V1 => Some(sum.checked_mul(2)? + u32::from(bit == Value::V1)),
        Value::X | Value::Z => None,
    })
}

impl<R: BufRead> Recording for VcdReader<'_, R> {
    fn next_sample(&mut self) -> Result<Option<Sample>, BadInput> {
        while self.samples.is_empty() {
            let (code, value) = match self.command()? {
                None => return Ok(None),
                Some(Command::Timestamp(ticks)) => {
                    self.advance(ticks)?;
                    continue;
                }
                Some(Command::ChangeScalar(code, bit)) => (code, number([bit])),
                Some(Command::ChangeVector(code, bits)) => (code, number(&bits)),
                Some(Command::ChangeReal(code, real)) => {
                    (code, (real >= 0.0).then_some(real.round() as u32))
                }
                Some(_) => continue,
            };
            // Values ahead of any timestamp are those at the start, and so the first one's are edges.
            let at = *self.time.get_or_insert(Time::ZERO);
            let at = if at > self.first_time { at } else { Time::ZERO };
            for &channel in self.channels.get(&code).into_iter().flatten() {
                let value = value.filter(|&value| value <= 1 || channel == Channel::Tone);
                let value = value.ok_or_else(|| {
                    self.wrong("this is no wire level; an input must be 0 or 1 throughout")
                })?;
                self.samples.push(Sample { at, channel, value });
            }
        }
        Ok(self.samples.pop())
    }
}

/// Each signal is its name, whether it is a number, and its value at the start. Each change is a
/// time, a signal's index and a value.
pub fn write_vcd<'a>(
    to: impl Write,
    signals: impl Iterator<Item = (&'a str, bool, i64)>,
    changes: &[(Time, u32, i64)],
    end: Time,
) -> io::Result<()> {
    let mut writer = vcd::Writer::new(to);
    // PulseView makes a sample of each tick, so nanoseconds would take a thousand times the memory.
    writer.timescale(1, TimescaleUnit::US)?;
    writer.add_module("treadle")?;
    let declare = |(name, is_number, value)| {
        let (kind, width) = if is_number { (VarType::Integer, 32) } else { (VarType::Wire, 1) };
        Ok((writer.add_var(kind, width, name, None)?, is_number, value))
    };
    let signals: Vec<_> = signals.map(declare).collect::<io::Result<_>>()?;
    writer.upscope()?;
    writer.enddefinitions()?;

    let start = (0..).zip(&signals).map(|(index, signal)| (Time::ZERO, index, signal.2));
    let mut last_tick = None;
    for (at, index, value) in start.chain(changes.iter().copied()) {
        let tick = at.0 / 1000;
        if last_tick.replace(tick) != Some(tick) {
            writer.timestamp(tick)?;
        }
        match signals.get(index as usize) {
            Some(&(code, true, _)) => writer
                .change_vector(code, (0..32).rev().map(|bit| Value::from(value >> bit & 1 == 1)))?,
            Some(&(code, false, _)) => writer.change_scalar(code, value != 0)?,
            None => {}
        }
    }
    writer.timestamp(end.0 / 1000 + 1)?;
    writer.flush()
}
