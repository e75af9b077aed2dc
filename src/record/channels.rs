//! Which of a recording's channels is which of the rig's inputs.

use std::collections::{BTreeMap, BTreeSet};

use unicode_normalization::UnicodeNormalization;

use super::recording::Channel;
use crate::rig::Rig;
use crate::signal::{INPUT, InputId};
use crate::text::source::{BadInput, suggestion};

const TONE: &str = "board.tone";
/// Of the spare channels. A simulator's dump may have a million.
const MOST_REMEMBERED: usize = 10_000;
const MOST_LISTED: usize = 50;

/// `pedal [0]` and `pedal[0]` are one name.
fn plain(channel: &str) -> String {
    channel.trim().nfc().collect::<String>().replace(" [", "[")
}

fn list<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut names = names.into_iter();
    let listed = names.by_ref().take(MOST_LISTED).collect::<Vec<_>>().join(", ");
    if names.next().is_some() { listed + ", …" } else { listed }
}

fn name(rig: &Rig, channel: Channel) -> &str {
    match channel {
        Channel::Wire(input) => &rig.input(input).name,
        Channel::Tone => TONE,
    }
}

pub struct Channels<'a> {
    rig: &'a Rig,
    mapped: BTreeMap<String, Channel>,
    /// The full name of what feeds each, and what tells its wire from others.
    found: BTreeMap<Channel, (String, String)>,
    ignored: BTreeSet<String>,
    /// One of those that is a block's signal.
    of_a_block: Option<String>,
}

impl<'a> Channels<'a> {
    /// Each of `maps` is `input=channel`.
    pub fn new(rig: &'a Rig, maps: &[String]) -> Result<Self, BadInput> {
        let mut mapped = BTreeMap::new();
        for map in maps.iter().map(|map| map.nfc().collect::<String>()) {
            let wrong = |what: String| BadInput::new(format!("--map {map}: {what}"));
            let (input, channel) =
                map.split_once('=').ok_or_else(|| wrong("write it as input=channel".into()))?;
            let input = match input.trim() {
                TONE if rig.board_signals.is_some() => Channel::Tone,
                name => Channel::Wire(InputId(
                    rig.signals.index_of(name, &INPUT).map_err(wrong)? as u32
                )),
            };
            if mapped.values().any(|&other| other == input)
                || mapped.insert(plain(channel), input).is_some()
            {
                return Err(wrong("map each input and each channel once".into()));
            }
        }
        Ok(Self { rig, mapped, found: BTreeMap::new(), ignored: BTreeSet::new(), of_a_block: None })
    }

    /// The input that a row's signal feeds, or `None` for a spare one. A name that the rig does
    /// not know may be a slip of the pen, so it is refused unless `--map` shows that spares are likely.
    pub fn signal(&mut self, signal: &str) -> Result<Option<Channel>, String> {
        let signal = plain(signal);
        let fed = self.fed_by(std::slice::from_ref(&signal));
        match fed {
            Some(fed) => _ = self.found.insert(fed, (signal, String::new())),
            None if !self.mapped.is_empty() || self.rig.signals.find(&signal).is_ok() => {
                self.ignore(&signal, &signal)
            }
            None => {
                let cure = suggestion(&signal, self.rig.signals.names_of(&INPUT));
                return Err(format!(
                    "the rig has no input `{signal}`; {cure} (or give --map INPUT={signal})"
                ));
            }
        }
        self.refuse_own_output().map(|()| fed)
    }

    /// The input that a column or a VCD's variable feeds. Its `names` go from the fullest to the
    /// shortest. A `wire` that comes again, as in another scope, feeds nothing more.
    pub fn variable(&mut self, names: &[&String], wire: &str) -> Result<Option<Channel>, String> {
        let names: Vec<_> = names.iter().map(|name| plain(name)).collect();
        let (full, short) = (&names[0], &names[names.len() - 1]);
        let Some(fed) = self.fed_by(&names) else {
            self.ignore(full, short);
            return self.refuse_own_output().map(|()| None);
        };
        let input = name(self.rig, fed);
        match self.found.insert(fed, (full.clone(), wire.into())) {
            None => self.refuse_own_output().map(|()| Some(fed)),
            Some((_, same)) if same == wire => Ok(None),
            Some((other, _)) if other == *full => Err(format!(
                "two channels are named `{full}`, and both would feed {input}; rename one"
            )),
            Some((other, _)) => Err(format!(
                "both `{other}` and `{full}` would feed {input}, and they are different wires; \
                 choose one, like --map '{input}={other}'"
            )),
        }
    }

    pub fn is_tone(&self, names: &[&String]) -> bool {
        let names: Vec<_> = names.iter().map(|name| plain(name)).collect();
        self.fed_by(&names) == Some(Channel::Tone)
    }

    /// The bits of a vector that `--map` asks for.
    pub fn mapped_bits(&self, names: &[&String]) -> BTreeSet<i32> {
        let bit = |channel: &String| {
            let (vector, bit) = channel.strip_suffix(']')?.rsplit_once('[')?;
            bit.parse().ok().filter(|_| names.iter().any(|name| plain(name) == vector))
        };
        self.mapped.keys().filter_map(bit).collect()
    }

    fn ignore(&mut self, full: &str, short: &str) {
        if short.contains('.') && self.rig.signals.id(short).is_some() {
            self.of_a_block.get_or_insert(short.into());
        }
        if self.ignored.len() < MOST_REMEMBERED {
            self.ignored.insert(full.chars().take(300).collect());
        }
    }

    /// It has 1 for active, so an input that is active low would be read upside down.
    fn refuse_own_output(&self) -> Result<(), String> {
        let is_low =
            |fed: &&Channel| matches!(fed, Channel::Wire(id) if !self.rig.input(*id).active_high);
        match self.of_a_block.as_ref().and_then(|own| Some((own, self.found.keys().find(is_low)?)))
        {
            Some((own, &low)) => Err(format!(
                "`{own}` is on no wire, so treadle wrote this, and its `{}` is not the wire's level; \
                 replay the journal instead, or take out the blocks' signals and turn that input over",
                name(self.rig, low)
            )),
            None => Ok(()),
        }
    }

    fn fed_by(&self, names: &[String]) -> Option<Channel> {
        let rig = self.rig;
        let named = |same: &dyn Fn(&str) -> bool| {
            let tone = rig.board_signals.map(|_| Channel::Tone);
            let mut alike =
                rig.input_ids().map(Channel::Wire).chain(tone).filter(|&fed| same(name(rig, fed)));
            alike.next().filter(|id| {
                alike.next().is_none() && !self.mapped.values().any(|mapped| mapped == id)
            })
        };
        names.iter().find_map(|channel| self.mapped.get(channel).copied()).or_else(|| {
            let short = names.last()?;
            let lower = short.to_lowercase();
            named(&|name| name == short).or_else(|| named(&|name| name.to_lowercase() == lower))
        })
    }

    /// Call when all the channels are known.
    pub fn finish(&self) -> Result<(), String> {
        let others = || self.ignored.iter().map(String::as_str);
        match self.mapped.iter().find(|(_, input)| !self.found.contains_key(input)) {
            Some((channel, _)) if self.ignored.is_empty() => {
                Err(format!("there is no channel `{channel}` to map; take it out of --map"))
            }
            Some((channel, _)) => Err(format!(
                "there is no channel `{channel}` to map; {}",
                suggestion(channel, others())
            )),
            None if self.found.is_empty() && !self.ignored.is_empty() => {
                let channels = list(others());
                Err(format!(
                    "none of its channels ({channels}) is an input of the rig; give --map INPUT=CHANNEL"
                ))
            }
            None => Ok(()),
        }
    }

    /// The channels and the inputs that are left over.
    pub fn notes(&self) -> Vec<String> {
        let unfed =
            self.rig.input_ids().map(Channel::Wire).filter(|fed| !self.found.contains_key(fed));
        let lists: [(_, Vec<&str>); 2] = [
            (
                "left out, as no inputs of the rig",
                self.ignored.iter().map(String::as_str).collect(),
            ),
            (
                "not in the recording, so never active",
                unfed.map(|fed| name(self.rig, fed)).collect(),
            ),
        ];
        let filled = lists.into_iter().filter(|(_, names)| !names.is_empty());
        filled.map(|(what, names)| format!("{what}: {}", list(names))).collect()
    }
}
