//! Which of a recording's channels is which of the rig's inputs.

use std::collections::{BTreeMap, BTreeSet};

use unicode_normalization::UnicodeNormalization;

use super::Channel;
use crate::rig::source::suggestion;
use crate::rig::wiring::INPUT;
use crate::rig::{BadInput, InputId, Rig};

const TONE: &str = "board.tone";

fn name(rig: &Rig, channel: Channel) -> &str {
    match channel {
        Channel::Wire(input) => &rig.input(input).name,
        Channel::Tone => TONE,
    }
}

pub struct Channels<'a> {
    rig: &'a Rig,
    mapped: BTreeMap<String, Channel>,
    found: BTreeMap<Channel, String>,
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
                || mapped.insert(channel.trim().into(), input).is_some()
            {
                return Err(wrong("map each input and each channel once".into()));
            }
        }
        Ok(Self { rig, mapped, found: BTreeMap::new(), ignored: BTreeSet::new(), of_a_block: None })
    }

    /// The input that a channel feeds, or `None` for a spare channel. A name that the rig does
    /// not know may be a slip of the pen, so it is refused unless spares are to be expected.
    pub fn input(
        &mut self,
        channel: &str,
        spares_expected: bool,
    ) -> Result<Option<Channel>, String> {
        let input = self.find(&channel.nfc().collect::<String>(), spares_expected)?;
        self.refuse_own_output().map(|()| input)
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

    fn find(&mut self, channel: &str, spares_expected: bool) -> Result<Option<Channel>, String> {
        let rig = self.rig;
        let named = |same: &dyn Fn(&str) -> bool| {
            let tone = rig.board_signals.map(|_| Channel::Tone);
            let mut alike =
                rig.input_ids().map(Channel::Wire).chain(tone).filter(|&fed| same(name(rig, fed)));
            alike.next().filter(|id| {
                alike.next().is_none() && !self.mapped.values().any(|mapped| mapped == id)
            })
        };
        let lower = channel.to_lowercase();
        let input = (self.mapped.get(channel).copied())
            .or_else(|| named(&|name| name == channel))
            .or_else(|| named(&|name| name.to_lowercase() == lower));
        match input {
            Some(input) => match self.found.insert(input, channel.into()) {
                Some(other) if spares_expected => {
                    let name = name(rig, input);
                    Err(format!("both `{other}` and `{channel}` would feed {name}; rename one"))
                }
                _ => Ok(Some(input)),
            },
            None if spares_expected
                || !self.mapped.is_empty()
                || rig.signals.find(channel).is_ok() =>
            {
                if channel.contains('.') && rig.signals.id(channel).is_some() {
                    self.of_a_block.get_or_insert(channel.into());
                }
                self.ignored.insert(channel.into());
                Ok(None)
            }
            None => {
                let cure = suggestion(channel, rig.signals.names_of(&INPUT));
                Err(format!(
                    "the rig has no input `{channel}`; {cure} (or give --map INPUT={channel})"
                ))
            }
        }
    }

    /// Call when all the channels are known.
    pub fn finish(&self) -> Result<(), String> {
        let others = || self.ignored.iter().map(String::as_str);
        match self.mapped.iter().find(|(_, input)| !self.found.contains_key(input)) {
            Some((channel, _)) => Err(format!(
                "there is no channel `{channel}` to map; {}",
                suggestion(channel, others())
            )),
            None if self.found.is_empty() && !self.ignored.is_empty() => {
                let channels = others().collect::<Vec<_>>().join(", ");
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
        filled.map(|(what, names)| format!("{what}: {}", names.join(", "))).collect()
    }
}
