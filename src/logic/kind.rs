//! What a kind of block declares. `docs/extending.md` has a worked example.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::hash::Hash;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::context::Context;
use super::ports::{Outline, Ports};
use super::reason::{Reason, Wording};
use crate::signal::{Family, InputId, SignalId, Signals};
use crate::text::field::{Read, Table};
use crate::text::source::Mistake;
use crate::units::Span;
use crate::wiring::board::Board;
use crate::wiring::{Input, Output};

/// The type that implements this holds one block's settings, which never change while it runs.
pub trait Kind: Clone + Debug {
    /// The verifier tells states apart by their hash. Only timestamps and totals may be left out of it.
    type State: Clone + Debug + Hash + Serialize + DeserializeOwned;

    const ABOUT: About;
    /// What `verify` proves of it, if the signals alone can show that.
    const PROMISE: Option<Promise<Self>>;

    /// Adds the names of all its blocks, before any block is read.
    fn declare(file: &Table, signals: &mut Signals) -> Read<()> {
        let fields = Self::ABOUT.key.map_or(Ok(Vec::new()), |key| file.named(key))?;
        fields.iter().try_for_each(|field| signals.declare(field, &Self::ABOUT.family))
    }

    /// All the blocks of this kind.
    fn read(file: &Table, rig: &Reading) -> Read<Vec<Self>>;
    fn ports(&mut self) -> Ports<'_>;
    fn warnings(&self) -> Vec<Mistake>;

    fn start(&self, start: Start) -> Self::State;
    fn evaluate(&self, state: &mut Self::State, cx: &mut impl Context);
    /// `verb` is one of its own commands. The error says why it is refused.
    fn obey(&self, state: &mut Self::State, verb: &Verb, cx: &mut impl Context) -> Answer;

    /// Those of its `values` that matter only when something else has woken it.
    fn only_looks_up(&self) -> Vec<SignalId> {
        Vec::new()
    }

    /// What the API tells of it beside its name.
    fn describe(&self, _signals: &Signals) -> Value {
        json!({})
    }
}

pub type Answer = Result<(), Reason>;

pub struct About {
    /// The key of the rig file that lists its blocks by name, if one does.
    pub key: Option<&'static str>,
    pub family: Family,
    pub nature: Nature,
    pub commands: &'static [Verb],
    pub reasons: &'static [Wording],
    /// The reasons and notes that come with every wheel, and so stay out of the log.
    pub unlogged: &'static [Reason],
    pub metrics: &'static [Metric],
    pub card: Option<Card>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nature {
    /// It remembers what it has seen.
    Logic,
    /// It only follows its condition, at once or after a delay.
    Relay,
    /// Like a relay, but the safe state holds it off.
    Output,
    /// It shows nothing, and judges the others once they have settled.
    Watcher,
}

/// What has been read before a kind's turn.
pub struct Reading<'a> {
    pub signals: &'a Signals,
    pub inputs: &'a [Input],
    pub outputs: &'a [Output],
    pub board: Option<&'a Board>,
    /// The blocks of the kinds that come earlier in the list, by their noun.
    pub outlines: BTreeMap<&'static str, Vec<Outline>>,
}

#[derive(Clone, Copy)]
pub struct Start<'a> {
    pub assume_empty: bool,
    /// For each of its groups, the contacts that are active, one bit for each.
    pub contacts: &'a [u8],
}

/// A command for one block.
#[derive(Debug, PartialEq, Eq)]
pub struct Verb {
    pub word: &'static str,
    /// For the panel's button.
    pub label: &'static str,
    /// For `treadle ctl --help`.
    pub help: &'static str,
    /// What the panel says before it asks whether the person is sure.
    pub confirm: Option<&'static str>,
}

pub struct Promise<K> {
    pub words: &'static str,
    /// It is given the values of the signals, and never the block's own state.
    pub judge: fn(&K, &[i64]) -> Option<Wrong>,
}

/// A signal that has the wrong value, with words that can follow "NAME is true" or "NAME is false".
pub struct Wrong(pub SignalId, pub &'static str);

/// A family of Prometheus series, each of which has the block's name as its first label.
pub struct Metric {
    /// Without `treadle_`.
    pub name: &'static str,
    pub help: &'static str,
    pub labels: &'static [&'static str],
    /// Each with the value of the second label, if there is one.
    pub series: &'static [(Measure, &'static str)],
}

#[derive(Clone, Copy)]
pub enum Measure {
    /// Counts the times that the signal with this suffix comes true.
    Rises(&'static str),
    Value(&'static str),
    /// Counts this note.
    Count(Reason),
    /// A histogram of this note's times, with its buckets.
    Times(Reason, &'static [f64]),
}

/// How the panel shows a block.
pub struct Card {
    pub title: &'static str,
    /// Each has a signal's suffix and its word. The first that is true is shown, so the most
    /// restrictive comes first.
    pub states: &'static [(&'static str, &'static str, Tone)],
    /// `None` if exactly one of the states is always true.
    pub otherwise: Option<(&'static str, Tone)>,
}

impl Card {
    /// The states of one block, in their order, each with its signal.
    pub fn states_of(
        &self,
        block: &Outline,
        signals: &Signals,
    ) -> Vec<(SignalId, &'static str, Tone)> {
        let states = self.states.iter().flat_map(|&(suffix, word, tone)| {
            block.with_suffix(suffix, signals).map(move |signal| (signal, word, tone))
        });
        states.collect()
    }
}

/// Only `Clear` is permissive. The log warns when a signal of the tone `Fault` comes true.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Tone {
    Clear,
    Caution,
    Danger,
    Fault,
    Active,
    Idle,
}

/// The part of a kind that needs no state, for those who treat all kinds alike.
pub trait Declared {
    fn ports(&mut self) -> Ports<'_>;
    fn warnings(&self) -> Vec<Mistake>;
    fn describe(&self, signals: &Signals) -> Value;
    fn only_looks_up(&self) -> Vec<SignalId>;
    fn promise(&self) -> Option<&'static str>;
    fn judge(&self, values: &[i64]) -> Option<Wrong>;
}

impl<K: Kind> Declared for K {
    fn ports(&mut self) -> Ports<'_> {
        Kind::ports(self)
    }

    fn warnings(&self) -> Vec<Mistake> {
        Kind::warnings(self)
    }

    fn describe(&self, signals: &Signals) -> Value {
        Kind::describe(self, signals)
    }

    fn only_looks_up(&self) -> Vec<SignalId> {
        Kind::only_looks_up(self)
    }

    fn promise(&self) -> Option<&'static str> {
        K::PROMISE.map(|promise| promise.words)
    }

    fn judge(&self, values: &[i64]) -> Option<Wrong> {
        (K::PROMISE?.judge)(self, values)
    }
}

impl Reading<'_> {
    /// A longer burst on any of these inputs is noise.
    pub fn longest_bounce(&self, contacts: impl IntoIterator<Item = InputId>) -> Span {
        let inputs = contacts.into_iter().filter_map(|input| self.inputs.get(input.index()));
        inputs.map(Input::longest_bounce).max().unwrap_or_default()
    }

    /// Reads one kind, and keeps the outlines of its blocks.
    pub fn kind<K: Kind>(&mut self, file: &Table) -> Read<Vec<K>> {
        let mut blocks = K::read(file, self)?;
        let outlines = blocks.iter_mut().map(|block| Kind::ports(block).outline()).collect();
        self.outlines.insert(K::ABOUT.family.noun, outlines);
        Ok(blocks)
    }
}
