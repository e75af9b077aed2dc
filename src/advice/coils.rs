//! What a condition depends on, and what follows from a signal, seen through relays and outputs.

use std::collections::{BTreeMap, BTreeSet};

use crate::condition::Condition;
use crate::logic::Block;
use crate::rig::Rig;
use crate::signal::SignalId;

pub type Sources = BTreeSet<SignalId>;

pub struct Coils<'a> {
    /// In the order of evaluation.
    coils: Vec<(SignalId, &'a Condition)>,
    /// By signal: its place among `coils`.
    places: Vec<Option<usize>>,
    readers: Readers,
    /// By signal: its value whatever the rest of the rig does.
    constants: Vec<Option<bool>>,
}

/// Some signals are assumed, some relays and outputs follow from them, and the rest are unknown.
pub struct World<'a> {
    constants: &'a [Option<bool>],
    changed: BTreeMap<SignalId, Option<bool>>,
}

/// For each signal, the places in a list of the conditions that read it.
pub struct Readers(BTreeMap<SignalId, Vec<usize>>);

impl<'a> Coils<'a> {
    pub fn new(rig: &'a Rig) -> Self {
        let coil = |block| match block {
            Block::Relay(index) => Some((rig.relays[index].signal, &rig.relays[index].when)),
            Block::Output(index) => Some((rig.outputs[index].signal, &rig.outputs[index].when)),
            _ => None,
        };
        let coils: Vec<_> = rig.blocks().filter_map(coil).collect();
        let mut places = vec![None; rig.signals.len()];
        let mut constants = vec![None; rig.signals.len()];
        for (place, (signal, when)) in coils.iter().enumerate() {
            places[signal.index()] = Some(place);
            constants[signal.index()] = when.decide(&|read| constants[read.index()].map(i64::from));
        }
        Self { readers: Readers::of(coils.iter().map(|coil| coil.1)), coils, places, constants }
    }

    /// The relays and outputs on the way are among them.
    pub fn sources(&self, condition: &Condition) -> Sources {
        let (mut sources, mut open) = (Sources::new(), condition.signals());
        while let Some(signal) = open.pop() {
            if let (true, Some(place)) = (sources.insert(signal), self.places[signal.index()]) {
                open.extend(self.coils[place].1.signals());
            }
        }
        sources
    }

    /// Only the coils that the assumed signals reach are evaluated, so a large rig costs no more.
    pub fn suppose(&self, assumed: impl IntoIterator<Item = (SignalId, bool)>) -> World<'_> {
        let assumed = BTreeMap::from_iter(assumed);
        let changed = assumed.iter().map(|(&signal, &value)| (signal, Some(value))).collect();
        let mut world = World { constants: &self.constants, changed };
        let mut due = self.readers.touched_in(&world);
        while let Some(place) = due.pop_first() {
            let (signal, when) = self.coils[place];
            // In a loop, a coil reads some that have no value yet.
            let is_settled = |read: &SignalId| {
                self.places[read.index()].is_none_or(|other| other < place)
                    || assumed.contains_key(read)
            };
            let value =
                when.decide(&|read| Some(read).filter(is_settled).and_then(|read| world.of(read)));
            if !assumed.contains_key(&signal) && value != self.constants[signal.index()] {
                world.changed.insert(signal, value);
                due.extend(self.readers.of_signal(signal).filter(|&reader| reader > place));
            }
        }
        world
    }
}

impl World<'_> {
    fn of(&self, signal: SignalId) -> Option<i64> {
        self.changed.get(&signal).unwrap_or(&self.constants[signal.index()]).map(i64::from)
    }

    /// False, then undecided, then true.
    pub fn likelihood(&self, when: &Condition) -> u8 {
        when.decide(&|signal| self.of(signal)).map_or(1, |holds| 2 * u8::from(holds))
    }
}

impl Readers {
    pub fn of<'a>(conditions: impl IntoIterator<Item = &'a Condition>) -> Self {
        let mut readers = BTreeMap::<_, Vec<_>>::new();
        for (place, when) in conditions.into_iter().enumerate() {
            when.signals()
                .into_iter()
                .for_each(|read| readers.entry(read).or_default().push(place));
        }
        Self(readers)
    }

    fn of_signal(&self, signal: SignalId) -> impl Iterator<Item = usize> {
        self.0.get(&signal).into_iter().flatten().copied()
    }

    /// The conditions on which the assumptions of `world` have any bearing.
    fn touched_in(&self, world: &World) -> BTreeSet<usize> {
        world.changed.keys().flat_map(|&signal| self.of_signal(signal)).collect()
    }

    pub fn touched_in_any(&self, worlds: &[World]) -> BTreeSet<usize> {
        worlds.iter().flat_map(|world| self.touched_in(world)).collect()
    }
}

pub fn has_any(sources: &Sources, signals: impl IntoIterator<Item = SignalId>) -> bool {
    signals.into_iter().any(|signal| sources.contains(&signal))
}
