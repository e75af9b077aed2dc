//! All that joins a block to the rest of its rig.
//!
//! A block lists its [`Ports`] once. The order of evaluation, the order of edges, the warnings about
//! wires and the verifier's cut all follow from that list.

use crate::condition::Condition;
use crate::signal::{InputId, SignalId, Signals};

/// The references are mutable so that the verifier can renumber a copy of the block.
pub struct Ports<'a> {
    pub name: &'a str,
    pub conditions: Vec<Port<Option<&'a mut Condition>>>,
    /// The signals that it reads outside any condition.
    pub values: Vec<&'a mut SignalId>,
    /// Groups of up to three inputs, whose changes reach it in the order of their timestamps.
    pub contacts: Vec<Vec<Port<Option<&'a mut InputId>>>>,
    pub shows: Vec<&'a mut SignalId>,
    pub timers: usize,
}

/// A condition or a contact, with what `check` needs to know of it.
#[derive(Clone, Debug)]
pub struct Port<T> {
    pub of: T,
    /// With words that `of NAME` can follow.
    pub role: Option<(Role, &'static str)>,
    /// The value to which a broken wire must not bring it, with words that a name can follow.
    pub harm: Option<(bool, &'static str)>,
    /// The name of the part that it belongs to, if that is not the block's.
    pub owner: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Wheels work it. It may count for several blocks.
    Pedal,
    /// Wheels work it, and it tells of one place for one block.
    TimingPedal,
    /// It tells of one thing in one place.
    Detector,
    /// It may work several blocks.
    Key,
}

pub fn port<'a, T>(of: impl Into<Option<&'a mut T>>) -> Port<Option<&'a mut T>> {
    Port { of: of.into(), role: None, harm: None, owner: None }
}

impl<T> Port<T> {
    pub fn role(self, role: Role, words: &'static str) -> Self {
        Self { role: Some((role, words)), ..self }
    }

    pub fn if_true_could(self, harm: &'static str) -> Self {
        Self { harm: Some((true, harm)), ..self }
    }

    pub fn if_false_could(self, harm: &'static str) -> Self {
        Self { harm: Some((false, harm)), ..self }
    }

    pub fn belongs_to(self, part: &str) -> Self {
        Self { owner: Some(part.into()), ..self }
    }

    pub fn with<U>(&self, of: U) -> Port<U> {
        Port { of, role: self.role, harm: self.harm, owner: self.owner.clone() }
    }
}

/// A copy of a block's ports, for those who only read them.
#[derive(Clone, Debug)]
pub struct Outline {
    pub name: String,
    pub conditions: Vec<Port<Condition>>,
    pub values: Vec<SignalId>,
    /// By the place in the group, which is the contact's bit in a moment.
    pub groups: Vec<[Option<InputId>; 3]>,
    pub contacts: Vec<Port<InputId>>,
    pub shows: Vec<SignalId>,
    pub timers: usize,
}

impl Ports<'_> {
    pub fn outline(&self) -> Outline {
        let condition =
            |port: &Port<Option<&mut Condition>>| Some(port.with(port.of.as_deref()?.clone()));
        let contact = |port: &Port<Option<&mut InputId>>| Some(port.with(*port.of.as_deref()?));
        let group = |group: &Vec<_>| {
            assert!(group.len() <= 3, "a group has at most three contacts");
            std::array::from_fn(|place| Some(contact(group.get(place)?)?.of))
        };
        Outline {
            name: self.name.into(),
            conditions: self.conditions.iter().filter_map(condition).collect(),
            values: self.values.iter().map(|signal| **signal).collect(),
            groups: self.contacts.iter().map(group).collect(),
            contacts: self.contacts.iter().flatten().filter_map(contact).collect(),
            shows: self.shows.iter().map(|signal| **signal).collect(),
            timers: self.timers,
        }
    }

    /// Inputs must stay the first signals.
    pub fn renumber(self, new: &impl Fn(SignalId) -> SignalId) {
        self.conditions.into_iter().filter_map(|port| port.of).for_each(|when| when.renumber(new));
        self.values.into_iter().chain(self.shows).for_each(|signal| *signal = new(*signal));
        let contacts = self.contacts.into_iter().flatten().filter_map(|port| port.of);
        contacts.for_each(|input| *input = InputId(new(input.signal()).0));
    }
}

impl Outline {
    /// What wakes the block when it changes. Its contacts are not among them.
    pub fn reads(&self) -> Vec<SignalId> {
        let named = self.conditions.iter().flat_map(|port| port.of.signals());
        named.chain(self.values.iter().copied()).collect()
    }

    pub fn pedals(&self) -> impl Iterator<Item = InputId> {
        let is_pedal =
            |port: &&Port<_>| matches!(port.role, Some((Role::Pedal | Role::TimingPedal, _)));
        self.contacts.iter().filter(is_pedal).map(|port| port.of)
    }

    pub fn with_suffix(&self, suffix: &str, signals: &Signals) -> impl Iterator<Item = SignalId> {
        self.shows.iter().copied().filter(move |&signal| signals.suffix(signal) == suffix)
    }

    /// The signal that its notes are about.
    pub fn subject(&self) -> SignalId {
        self.shows.iter().chain(&self.values).copied().next().unwrap_or(SignalId(0))
    }
}
