//! What a condition depends on, seen through the relays and outputs that it names.

use std::collections::{BTreeMap, BTreeSet};

use crate::condition::Condition;
use crate::rig::Rig;
use crate::signal::SignalId;

pub type Sources = BTreeSet<SignalId>;

pub struct Coils<'a>(BTreeMap<SignalId, &'a Condition>);

impl<'a> Coils<'a> {
    pub fn new(rig: &'a Rig) -> Self {
        let relays = rig.relays.iter().map(|relay| (relay.signal, &relay.when));
        let outputs = rig.outputs.iter().map(|output| (output.signal, &output.when));
        Self(relays.chain(outputs).collect())
    }

    /// The relays and outputs on the way are among them.
    pub fn sources(&self, condition: &Condition) -> Sources {
        let (mut sources, mut open) = (Sources::new(), condition.signals());
        while let Some(signal) = open.pop() {
            if sources.insert(signal) {
                open.extend(self.0.get(&signal).into_iter().flat_map(|when| when.signals()));
            }
        }
        sources
    }
}

pub fn has_any(sources: &Sources, signals: impl IntoIterator<Item = SignalId>) -> bool {
    signals.into_iter().any(|signal| sources.contains(&signal))
}
