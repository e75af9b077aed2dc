//! The rig's one namespace, and the signals in it.

use std::collections::BTreeMap;
use std::ops::Index;

use serde::{Deserialize, Serialize};

use crate::text::field::{Field, Origin, Read, Table};
use crate::text::source::{Mistake, suggestion};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct SignalId(pub u32);

/// Inputs are the first signals, so an input's number is also its signal's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct InputId(pub u32);

impl SignalId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<InputId> for SignalId {
    fn from(input: InputId) -> Self {
        input.signal()
    }
}

impl InputId {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn signal(self) -> SignalId {
        SignalId(self.0)
    }
}

/// What a signal's value means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    Number,
    Neutral,
    /// True lets trains move.
    Permissive,
    /// True stops them, or warns of them.
    Restrictive,
}

#[derive(Clone, Debug)]
pub struct Signal {
    pub name: String,
    pub sense: Sense,
}

#[derive(Debug, Default)]
pub struct Signals {
    list: Vec<Signal>,
    by_name: BTreeMap<String, SignalId>,
    /// Each name's kind, such as "input", and its index among its kind.
    names: BTreeMap<String, (&'static str, usize)>,
    counts: BTreeMap<&'static str, usize>,
    /// The last so many signals only join blocks. No condition can name them, and nothing shows them.
    internal: usize,
}

/// A kind of named thing, and its signals by suffix. An empty suffix is the bare name.
pub struct Family {
    pub noun: &'static str,
    pub signals: &'static [(&'static str, Sense)],
}

pub const INPUT: Family = Family { noun: "input", signals: &[("", Sense::Neutral)] };

const RESERVED: [&str; 5] = ["and", "or", "not", "true", "false"];

pub fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '-' | '\u{300}'..='\u{36f}')
}

impl Signals {
    pub fn declare(&mut self, field: &Field, family: &Family) -> Read<()> {
        let name = field.key;
        let well_formed = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && name.chars().all(is_name_char)
            && name.chars().count() <= 64;
        if !well_formed || RESERVED.contains(&name.to_lowercase().as_str()) {
            let malformed = field.origin.mistake(format!("`{name}` cannot be a name")).cure(
                "begin with a letter, go on with up to 63 letters, digits, `_` or `-`, \
                 and avoid and, or, not, true and false",
            );
            field.report(malformed)?;
            field.excuse(name);
        }
        self.declare_as(name, &field.origin, family).or_else(|taken| {
            field.excuse(name);
            field.stand_in(taken, ())
        })
    }

    /// A name that is taken gets its index and its signals all the same, so that reading can go on.
    pub fn declare_as(&mut self, name: &str, origin: &Origin, family: &Family) -> Read<()> {
        let count = self.counts.entry(family.noun).or_default();
        let index = std::mem::replace(count, *count + 1);
        self.add(name, family);
        if let Some((noun, _)) = self.names.get(name) {
            let taken = origin.mistake(format!("duplicate name: the {noun} `{name}` has it"));
            return Err(taken.cure("all names in a rig share one namespace, so rename one"));
        }
        self.names.insert(name.into(), (family.noun, index));
        Ok(())
    }

    pub fn add(&mut self, owner: &str, family: &Family) {
        for &(suffix, sense) in family.signals {
            self.add_one(full_name(owner, suffix), sense);
        }
    }

    /// It must come after all other signals.
    pub fn add_internal(&mut self, owner: &str, suffix: &str) -> SignalId {
        self.list.push(Signal { name: full_name(owner, suffix), sense: Sense::Neutral });
        self.internal += 1;
        SignalId(self.list.len() as u32 - 1)
    }

    fn add_one(&mut self, name: String, sense: Sense) -> SignalId {
        let id = SignalId(self.list.len() as u32);
        self.by_name.insert(name.clone(), id);
        self.list.push(Signal { name, sense });
        id
    }

    /// Only these signals, numbered in this order.
    pub fn subset(&self, kept: &[SignalId]) -> Self {
        let mut subset = Self::default();
        kept.iter().for_each(|&id| _ = subset.add_one(self[id].name.clone(), self[id].sense));
        subset
    }

    /// What follows the dot in its name, if anything does.
    pub fn suffix(&self, signal: SignalId) -> &str {
        self[signal].name.split_once('.').map_or("", |(_, suffix)| suffix)
    }

    /// The signals of a declared name, in the order of its `Family`.
    pub fn of<const N: usize>(&self, owner: &str, family: &Family) -> [SignalId; N] {
        std::array::from_fn(|n| self.by_name[&full_name(owner, family.signals[n].0)])
    }

    /// The name of the block that shows a signal.
    pub fn owner(&self, signal: SignalId) -> &str {
        let name = &self[signal].name;
        name.split('.').next().unwrap_or(name)
    }

    /// The kind of the block that shows a signal, such as "input".
    pub fn noun(&self, signal: SignalId) -> &'static str {
        self.names
            .get(&self[signal].name)
            .or(self.names.get(self.owner(signal)))
            .map_or("", |named| named.0)
    }

    /// With the internal signals.
    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn first_internal(&self) -> SignalId {
        SignalId((self.list.len() - self.internal) as u32)
    }

    /// Without the internal signals.
    pub fn iter(&self) -> impl Iterator<Item = (SignalId, &Signal)> {
        (0..self.first_internal().0).map(SignalId).zip(&self.list)
    }

    /// The error suggests what was meant.
    pub fn find(&self, name: &str) -> Result<SignalId, String> {
        self.by_name.get(name).copied().ok_or_else(|| {
            let prefix = format!("{}.", name.split('.').next().unwrap_or(name));
            let names = || self.iter().map(|(_, signal)| signal.name.as_str());
            let siblings: Vec<&str> = names().filter(|known| known.starts_with(&prefix)).collect();
            let cure = if siblings.is_empty() || name.contains('.') {
                suggestion(name, if siblings.is_empty() { names().collect() } else { siblings })
            } else {
                format!("did you mean `{}`?", siblings.join("` or `"))
            };
            format!("unknown signal `{name}`; {cure}")
        })
    }

    /// The index of `name` among its kind. The error suggests what was meant.
    pub fn index_of(&self, name: &str, family: &Family) -> Result<usize, String> {
        let noun = family.noun;
        let cure = || suggestion(name, self.names_of(family));
        match self.names.get(name) {
            Some(&(found, index)) if found == noun => Ok(index),
            Some((found, _)) => Err(format!("the {found} `{name}` is no {noun}; {}", cure())),
            None => Err(format!("unknown {noun} `{name}`; {}", cure())),
        }
    }

    pub fn find_index(&self, name: &str, family: &Family) -> Option<usize> {
        self.names.get(name).filter(|found| found.0 == family.noun).map(|found| found.1)
    }

    pub fn id(&self, name: &str) -> Option<SignalId> {
        self.by_name.get(name).copied()
    }

    pub fn names_of(&self, family: &Family) -> impl Iterator<Item = &str> {
        self.names.iter().filter(|(_, of)| of.0 == family.noun).map(|(name, _)| name.as_str())
    }

    pub fn is_declared(&self, name: &str) -> bool {
        self.names.contains_key(name)
    }

    pub fn is(&self, name: &str, family: &Family) -> bool {
        self.find_index(name, family).is_some()
    }

    /// Reads a field that names something of `family`.
    pub fn reference(&self, field: &Field, family: &Family) -> Read<usize> {
        self.resolve(field, field.text()?, family, |message| field.mistake(message))
    }

    /// Reads a field whose key names something of `family`.
    pub fn named_by_key(&self, field: &Field, family: &Family) -> Read<usize> {
        self.resolve(field, field.key, family, |message| field.origin.mistake(message))
    }

    fn resolve(
        &self,
        field: &Field,
        name: &str,
        family: &Family,
        mistake: impl FnOnce(String) -> Mistake,
    ) -> Read<usize> {
        self.find_index(name, family).map(Ok).unwrap_or_else(|| {
            let why = || mistake(self.index_of(name, family).err().unwrap_or_default());
            let first = self.counts.contains_key(family.noun).then_some(0);
            field.stand_in_if_any(field.unknown(family.noun, name, why), first)
        })
    }

    /// The mistake of using a signal that does not exist.
    pub fn unknown(&self, field: &Field, name: &str) -> Mistake {
        field.unknown("signal", name, || field.mistake(self.find(name).err().unwrap_or_default()))
    }

    pub fn input(&self, field: &Field) -> Read<InputId> {
        Ok(InputId(self.reference(field, &INPUT)? as u32))
    }

    /// For a stand-in.
    pub fn any_input(&self) -> Option<InputId> {
        self.counts.contains_key(INPUT.noun).then_some(InputId(0))
    }

    pub fn input_named_by_key(&self, field: &Field) -> Read<InputId> {
        Ok(InputId(self.named_by_key(field, &INPUT)? as u32))
    }

    /// The inputs under `keys`, which must all differ.
    pub fn distinct_inputs<const N: usize>(
        &self,
        table: &Table,
        keys: [&str; N],
    ) -> Read<[InputId; N]> {
        let mut inputs = [InputId(0); N];
        for (place, key) in keys.into_iter().enumerate() {
            let field = table.need(key)?;
            inputs[place] = self.input(field)?;
            let is_same = |&other: &usize| {
                inputs[other] == inputs[place] && table.are_sound(&[keys[other], key])
            };
            if let Some(other) = (0..place).find(is_same) {
                let twice = field.mistake(format!("this input is `{}` already", keys[other]));
                field.stand_in(twice.cure("give each its own input"), ())?;
            }
        }
        Ok(inputs)
    }

    pub fn number(&self, field: &Field) -> Read<SignalId> {
        let name = field.text()?;
        let mistake = match self.id(name) {
            Some(signal) if self[signal].sense == Sense::Number => return Ok(signal),
            Some(_) => field
                .mistake("this signal is true or false")
                .cure("name a number, such as `board.tone`"),
            None => self.unknown(field, name),
        };
        let number = self.iter().find(|(_, signal)| signal.sense == Sense::Number);
        field.stand_in_if_any(mistake, number.map(|(id, _)| id))
    }
}

fn full_name(owner: &str, suffix: &str) -> String {
    if suffix.is_empty() { owner.into() } else { format!("{owner}.{suffix}") }
}

impl Index<SignalId> for Signals {
    type Output = Signal;
    fn index(&self, id: SignalId) -> &Signal {
        &self.list[id.index()]
    }
}
