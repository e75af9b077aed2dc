//! A person's orders, and the words for them.

use super::Scheme;
use crate::logic::kind::Verb;
use crate::logic::{Block, KINDS};
use crate::text::source::suggestion;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    /// One of those that the block's kind declares.
    Block(Block, &'static Verb),
    /// Ends the safe state.
    Acknowledge,
    /// The emergency stop, and its release.
    Stop,
    Resume,
}

impl Command {
    /// Each once.
    pub fn verbs() -> Vec<&'static str> {
        let of_blocks = KINDS.iter().flat_map(|(about, _)| about.commands).map(|verb| verb.word);
        let mut verbs = Vec::new();
        for verb in of_blocks.chain(["acknowledge", "stop", "resume"]) {
            verbs.extend((!verbs.contains(&verb)).then_some(verb));
        }
        verbs
    }

    /// The error says what would do instead.
    pub fn parse(rig: &Scheme, verb: &str, target: Option<&str>) -> Result<Self, String> {
        match (verb, target) {
            ("stop", _) => Ok(Self::Stop),
            ("resume", None) => Ok(Self::Resume),
            ("resume", Some(_)) => Err("resume takes no name".into()),
            ("acknowledge", None) => Ok(Self::Acknowledge),
            _ => Self::of_a_block(rig, verb, target),
        }
    }

    fn of_a_block(rig: &Scheme, word: &str, target: Option<&str>) -> Result<Self, String> {
        let kinds: Vec<_> = KINDS
            .iter()
            .filter_map(|(about, block)| {
                Some((&about.family, block, about.commands.iter().find(|verb| verb.word == word)?))
            })
            .collect();
        let nouns: Vec<_> = kinds.iter().map(|kind| kind.0.noun).collect();
        let known = || kinds.iter().flat_map(|kind| rig.signals.names_of(kind.0));
        match (&kinds[..], target) {
            ([], _) => {
                Err(format!("unknown command `{word}`; {}", suggestion(word, Self::verbs())))
            }
            (_, None) => Err(format!(
                "{word} needs the name of a {}; {}",
                nouns.join(" or a "),
                suggestion("", known())
            )),
            (&[(family, block, verb)], Some(name)) => {
                Ok(Self::Block(block(rig.signals.index_of(name, family)?), verb))
            }
            (_, Some(name)) => (kinds.iter())
                .find_map(|&(family, block, verb)| {
                    Some(Self::Block(block(rig.signals.find_index(name, family)?), verb))
                })
                .ok_or_else(|| {
                    format!(
                        "`{name}` is neither a {}; {}",
                        nouns.join(" nor a "),
                        suggestion(name, known())
                    )
                }),
        }
    }

    /// As `parse` takes it.
    pub fn words(self, rig: &Scheme) -> String {
        match self {
            Self::Block(block, verb) => format!("{} {}", verb.word, rig.block_name(block)),
            Self::Acknowledge => "acknowledge".into(),
            Self::Stop => "stop".into(),
            Self::Resume => "resume".into(),
        }
    }
}
