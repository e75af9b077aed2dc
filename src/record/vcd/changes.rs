//! The body of a VCD: its times and its changes of value.

use super::declarations::{Declarations, Reading, Tap};
use super::words::Words;
use crate::record::channels::Channels;
use crate::record::recording::{Channel, Recording, Sample};
use crate::record::text::{self, LATEST_NANOS, Text, logic_level};
use crate::record::threshold::Threshold;
use crate::text::source::BadInput;
use crate::units::Time;

const FEMTOS_IN_NANO: u128 = 1_000_000;

pub struct VcdReader<'a> {
    words: Words<'a>,
    declared: Declarations,
    time: Option<Time>,
    /// Its values are the levels at the start.
    first_time: Time,
    /// The word that has the value of the current change.
    value: Vec<u8>,
    tone: ToneBits,
    samples: Vec<Sample>,
}

#[derive(Default)]
struct ToneBits {
    ones: u32,
    unknown: u32,
}

impl<'a> VcdReader<'a> {
    pub fn new(
        text: Text<'a>,
        channels: &mut Channels,
        threshold: Option<Threshold>,
    ) -> Result<Self, BadInput> {
        let mut words = Words::new(text);
        let declared = Declarations::read(&mut words, channels, threshold)?;
        let (value, tone, samples) = Default::default();
        Ok(Self { words, declared, time: None, first_time: Time::ZERO, value, tone, samples })
    }

    fn timestamp(&mut self) -> Result<(), String> {
        let (word, tick) = (self.words.word(), self.declared.femtos_in_tick);
        let number = str::from_utf8(&word[1..]).unwrap_or_default();
        let nanos = match (number.parse::<u128>(), || number.parse::<f64>()) {
            (Ok(ticks), _) => ticks.saturating_mul(tick) / FEMTOS_IN_NANO,
            (_, fractional) => match fractional() {
                Ok(ticks) if ticks >= 0.0 => (ticks * tick as f64 / 1e6).round() as u128,
                _ => {
                    return Err(format!("`{}` is no time; write it like #1250", text::words(word)));
                }
            },
        };
        if nanos > LATEST_NANOS.into() {
            return Err("the time is centuries away; check `$timescale`".into());
        }
        let at = Time(nanos as u64);
        match self.time.replace(at) {
            Some(before) if at < before => {
                return Err(format!(
                    "time goes back from {before} s to {at} s; if this file holds two runs, split it here"
                ));
            }
            Some(_) => {}
            None => self.first_time = at,
        }
        Ok(())
    }

    /// Values ahead of any timestamp are those at the start, and so the first one's are edges.
    fn now(&mut self) -> Time {
        let at = *self.time.get_or_insert(Time::ZERO);
        if at > self.first_time { at } else { Time::ZERO }
    }

    fn command(&mut self) -> Result<(), BadInput> {
        let name = text::words(self.words.word());
        match name.as_str() {
            "$end" | "$dumpvars" | "$dumpall" | "$dumpon" | "$dumpports" | "$enddefinitions" => {}
            "$dumpoff" => {
                let at = self.now();
                let channels = self.declared.taps.values().flatten().map(|tap| tap.channel);
                self.samples.extend(channels.map(|channel| Sample { at, channel, value: None }));
                self.samples.sort_by_key(|sample| sample.channel);
                // The values in it are not the signals' own.
                self.words.until_end(|word| !is_timestamp(word))?;
            }
            "$timescale" | "$var" => {
                return Err(self.words.wrong(format!(
                    "`{name}` stands among the changes; if this file holds two runs, split it here"
                )));
            }
            _ => {
                // To pass over a timestamp could be to pass over a wheel.
                let is_free_text = matches!(name.as_str(), "$comment" | "$vcdclose");
                let mut has_a_time = false;
                let has_ended = self.words.until_end(|word| {
                    has_a_time |= is_timestamp(word);
                    is_free_text || !has_a_time
                })?;
                if !has_ended {
                    return Err(self.words.wrong(format!("`{name}` has no `$end`; add it")));
                }
            }
        }
        Ok(())
    }

    fn change(&mut self) -> Result<(), BadInput> {
        let word = self.words.word();
        let is_scalar = logic_level(word[0]).is_some();
        let words_to_code = match word[0].to_ascii_lowercase() {
            _ if is_scalar => usize::from(word.len() == 1),
            b'b' | b'r' | b's' => 1,
            // A port of an extended VCD has two strengths.
            b'p' => 3,
            _ => {
                let word = text::words(word);
                let why = format!("`{word}` is no time, value or command; remove or correct it");
                return Err(self.words.wrong(why));
            }
        };
        self.value.clear();
        self.value.extend_from_slice(if is_scalar { &word[..1] } else { word });
        for _ in 0..words_to_code {
            if !self.words.advance()? {
                return Err(self
                    .words
                    .wrong("the file ends inside a change; remove its last line"));
            }
        }
        let at = self.now();
        let code = &self.words.word()[usize::from(words_to_code == 0)..];
        let Some(taps) = self.declared.taps.get_mut(code) else {
            let code = text::words(code);
            let why = format!("no `$var` declares the code `{code}`; remove or correct this line");
            return Err(self.words.wrong(why));
        };
        for tap in taps {
            let value = read(tap, &self.value, &mut self.tone);
            let value = value.map_err(|why| self.words.wrong(why))?;
            self.samples.push(Sample { at, channel: tap.channel, value });
        }
        Ok(())
    }
}

fn is_timestamp(word: &[u8]) -> bool {
    matches!(word, [b'#', digits @ ..] if !digits.is_empty() && digits.iter().all(u8::is_ascii_digit))
}

fn read(tap: &mut Tap, word: &[u8], tone: &mut ToneBits) -> Result<Option<u32>, String> {
    let no_level = |cure: &str| format!("`{}` is no wire level; {cure}", text::words(word));
    let is_tone = tap.channel == Channel::Tone;
    let bits = match word {
        [b'r' | b'R', number @ ..] => {
            let number = text::words(number).parse::<f64>();
            return match (number, &mut tap.reading) {
                (Ok(volts), Reading::Volts(comparator)) => Ok(comparator.level(volts)),
                (Ok(number), _) if number.is_nan() => Ok(None),
                (Ok(hertz), _) if is_tone && hertz >= 0.0 => Ok(Some(hertz.round() as u32)),
                (Ok(level @ (0.0 | 1.0)), _) => Ok(Some(level as u32)),
                _ => Err(no_level(Threshold::WANTED)),
            };
        }
        // MyHDL and VHDL simulators write booleans as strings.
        [b's' | b'S', name @ ..] => match name.to_ascii_lowercase().as_slice() {
            b"false" => b"0",
            b"true" => b"1",
            _ => name,
        },
        [b'b' | b'B', bits @ ..] => bits,
        _ => word,
    };
    if bits.is_empty() || bits.iter().any(|&bit| logic_level(bit).is_none()) {
        return Err(no_level("map the input to a signal that is 0 or 1"));
    }
    let level = |bit: u8| logic_level(bit).flatten();
    match tap.reading {
        Reading::Bit(place) => Ok(match bits.iter().rev().nth(place) {
            Some(&bit) => level(bit),
            // A short vector is filled with zeros, or with its first bit if that is unknown.
            None => level(bits[0]).map(|_| 0),
        }),
        Reading::BitOfTone(place) => {
            let (level, others) = (level(bits[0]), !(1 << place));
            tone.ones = tone.ones & others | level.unwrap_or(0) << place;
            tone.unknown = tone.unknown & others | u32::from(level.is_none()) << place;
            Ok((tone.unknown == 0).then_some(tone.ones))
        }
        Reading::Whole | Reading::Volts(_) => {
            let add = |sum: u32, &bit| Some(sum.saturating_mul(2) | level(bit)?);
            match bits.iter().try_fold(0, add) {
                Some(2..) if !is_tone => Err(no_level("map one bit, like --map 'entry=bus[0]'")),
                number => Ok(number),
            }
        }
    }
}

impl Recording for VcdReader<'_> {
    fn next_sample(&mut self) -> Result<Option<Sample>, BadInput> {
        while self.samples.is_empty() && self.words.advance()? {
            match self.words.word()[0] {
                b'#' => self.timestamp().map_err(|why| self.words.wrong(why))?,
                b'$' => self.command()?,
                _ => self.change()?,
            }
        }
        Ok(self.samples.pop())
    }

    fn notes(&self) -> Vec<String> {
        let notes = self.declared.taps.values().flatten().filter_map(|tap| match &tap.reading {
            Reading::Volts(comparator) => comparator.note(),
            _ => None,
        });
        let mut notes: Vec<_> = notes.collect();
        notes.sort();
        notes
    }
}
