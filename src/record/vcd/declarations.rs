//! The head of a VCD: its unit of time, and which of its variables feed the rig.

use foldhash::HashMap;

use super::words::Words;
use crate::record::channels::Channels;
use crate::record::recording::Channel;
use crate::record::text::{self, LONGEST_LINE, femtos_in};
use crate::record::threshold::{Comparator, Threshold};
use crate::text::source::BadInput;

const MOST_VARIABLES: usize = 1_000_000;
const LONGEST_CODE: usize = 64;
const COMMANDS: [&[u8]; 6] =
    [b"$timescale", b"$scope", b"$upscope", b"$var", b"$enddefinitions", b"$dumpvars"];

/// How a variable's value becomes a channel's.
pub enum Reading {
    Whole,
    /// One bit of a vector, counted from the right.
    Bit(usize),
    /// The variable is this bit of the tone.
    BitOfTone(u32),
    Volts(Box<Comparator>),
}

pub struct Tap {
    pub channel: Channel,
    pub reading: Reading,
}

#[derive(Default)]
pub struct Declarations {
    pub femtos_in_tick: u128,
    /// By identifier code. A variable that feeds nothing has none.
    pub taps: HashMap<Box<[u8]>, Vec<Tap>>,
}

struct Variable {
    is_real: bool,
    width: usize,
    code: Box<[u8]>,
    /// Without the `range`.
    name: String,
    /// The numbers of its leftmost and rightmost bits.
    range: Option<(i32, i32)>,
}

impl Declarations {
    pub fn read(
        words: &mut Words,
        channels: &mut Channels,
        threshold: Option<Threshold>,
    ) -> Result<Self, BadInput> {
        let (mut all, mut scope, mut outer) = (Self::default(), String::new(), Vec::new());
        loop {
            if !words.advance()? {
                return Err(words.wrong(
                    "the file ends before `$enddefinitions`, so it holds no levels; use a whole copy",
                ));
            }
            match words.word() {
                b"$timescale" => all.femtos_in_tick = timescale(words)?,
                b"$scope" => {
                    outer.push(scope.len());
                    let name = arguments(words)?.get(1..).unwrap_or_default().join(" ");
                    if !name.is_empty() {
                        scope += name.trim_start_matches('\\');
                        scope.push('.');
                    }
                    if scope.len() + outer.len() > LONGEST_LINE {
                        return Err(words.wrong("the scopes nest too deeply; add their `$upscope`"));
                    }
                }
                b"$upscope" => scope.truncate(outer.pop().unwrap_or(0)),
                b"$var" => {
                    let variable = Variable::read(words)?;
                    all.add(variable, &scope, channels, threshold)
                        .map_err(|why| words.wrong(why))?;
                }
                b"$enddefinitions" => break,
                // Some writers leave `$enddefinitions` out.
                b"$dumpvars" | [b'#', b'0'..=b'9', ..] if !all.taps.is_empty() => {
                    words.step_back();
                    break;
                }
                b"$comment" => _ = words.until_end(|_| true)?,
                b"$end" => {}
                [b'$', ..] => _ = words.until_end(|word| !COMMANDS.contains(&word))?,
                _ => {}
            }
        }
        if all.femtos_in_tick == 0 {
            return Err(words.wrong(
                "there is no `$timescale`, so the unit of time is not known; \
                 add a first line like `$timescale 1 us $end`",
            ));
        }
        if all.taps.is_empty() {
            return Err(words.wrong("there is no `$var`, so the file holds no signal"));
        }
        channels.finish().map_err(|why| words.wrong(why))?;
        Ok(all)
    }

    fn add(
        &mut self,
        variable: Variable,
        scope: &str,
        channels: &mut Channels,
        threshold: Option<Threshold>,
    ) -> Result<(), String> {
        if self.taps.len() >= MOST_VARIABLES {
            return Err(format!("there are over {MOST_VARIABLES} variables; dump fewer scopes"));
        }
        let Variable { is_real, width, code, name, range } = variable;
        let wire = text::words(&code);
        let taps = self.taps.entry(code).or_default();
        let path = format!("{scope}{name}");
        let (left, right) = range.unwrap_or((width.saturating_sub(1) as i32, 0));

        let is_one_bit = range.is_some() && width == 1;
        if is_one_bit && (0..32).contains(&left) && channels.is_tone(&[&path, &name]) {
            let fed = channels.variable(&[&path, &name], &path)?;
            let reading = Reading::BitOfTone(left as u32);
            if fed.is_some() || taps.is_empty() {
                taps.push(Tap { channel: Channel::Tone, reading });
            }
            return Ok(());
        }
        let index = match range {
            Some(_) if left == right => format!("[{left}]"),
            Some(_) => format!("[{left}:{right}]"),
            None => String::new(),
        };
        let mut has_a_mapped_bit = false;
        if width > 1 && !is_real {
            for bit in channels.mapped_bits(&[&path, &name]) {
                if (left.min(right)..=left.max(right)).contains(&bit) {
                    let names = [&format!("{path}[{bit}]"), &format!("{name}[{bit}]")];
                    let place = bit.abs_diff(right) as usize;
                    let fed = channels.variable(&names, &format!("{wire} {place}"))?;
                    taps.extend(fed.map(|channel| Tap { channel, reading: Reading::Bit(place) }));
                    has_a_mapped_bit = true;
                }
            }
        }
        let names = [&format!("{path}{index}"), &format!("{name}{index}"), &path, &name];
        if !has_a_mapped_bit && let Some(channel) = channels.variable(&names, &wire)? {
            let reading = match threshold.filter(|_| is_real && channel != Channel::Tone) {
                Some(threshold) => Reading::Volts(Box::new(Comparator::new(&path, threshold))),
                None => Reading::Whole,
            };
            taps.push(Tap { channel, reading });
        }
        Ok(())
    }
}

impl Variable {
    fn read(words: &mut Words) -> Result<Self, BadInput> {
        let malformed = "this `$var` is not whole; write it like `$var wire 1 ! entry $end`";
        // The code may be any word, even `$end`.
        let mut next = || match words.advance()? {
            true => Ok(Box::<[u8]>::from(words.word())),
            false => Err(words.wrong(malformed)),
        };
        let (kind, width, code) = (next()?, next()?, next()?);
        let width = text::words(&width);
        // An extended VCD has a range here.
        let width = width.parse::<u32>().ok().or(width.starts_with('[').then_some(2));
        let width = width.filter(|_| code.len() <= LONGEST_CODE);
        let width = width.ok_or_else(|| words.wrong(malformed))? as usize;

        let name = arguments(words)?.join(" ").replace(" [", "[");
        let name = name.trim_start_matches('\\');
        let ranged = name.strip_suffix(']').and_then(|name| {
            let (name, range) = name.rsplit_once('[')?;
            let (left, right) = range.split_once(':').unwrap_or((range, range));
            let (left, right) = (left.trim().parse::<i32>().ok()?, right.trim().parse().ok()?);
            // Otherwise it is an index into an array, and a part of the name.
            (left.abs_diff(right) as usize + 1 == width).then_some((name, (left, right)))
        });
        Ok(Self {
            is_real: kind.starts_with(b"real") || kind.ends_with(b"real"),
            width,
            code,
            name: ranged.map_or(name, |ranged| ranged.0).into(),
            range: ranged.map(|ranged| ranged.1),
        })
    }
}

fn arguments(words: &mut Words) -> Result<Vec<String>, BadInput> {
    let mut all = Vec::new();
    let has_ended = words.until_end(|word| {
        all.push(text::words(word));
        !COMMANDS.contains(&word)
    })?;
    if has_ended { Ok(all) } else { Err(words.wrong("the command before has no `$end`; add it")) }
}

fn timescale(words: &mut Words) -> Result<u128, BadInput> {
    let text = arguments(words)?.concat();
    let femtos = text.find(char::is_alphabetic).and_then(|unit| {
        let (count, unit) = (text[..unit].parse::<f64>().ok()?, femtos_in(&text[unit..])?);
        let thousandths = (count * 1e3).round();
        let is_exact =
            (1.0..1e15).contains(&thousandths) && (count * 1e3 - thousandths).abs() < 1e-6;
        is_exact.then(|| thousandths as u128 * u128::from(unit) / 1000)
    });
    femtos.filter(|&femtos| femtos > 0).ok_or_else(|| {
        let text = text::words(text.as_bytes());
        words.wrong(format!("`{text}` is no unit of time; write it like `$timescale 1 us $end`"))
    })
}
