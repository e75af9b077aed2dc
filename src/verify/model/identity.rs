//! Tells states apart, by a hash of 128 bits.

use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};

use xxhash_rust::xxh3::xxh3_128;

use super::State;
use crate::logic::Block;
use crate::rig::Rig;
use crate::signal::SignalId;

/// Keeps what is hashed, since one call on all of it is far quicker than many small ones.
#[derive(Default)]
struct Bytes(Vec<u8>);

impl Hasher for Bytes {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    /// Most numbers are small, and take one byte. That byte is never 255, which announces all eight.
    fn write_i64(&mut self, number: i64) {
        if (-127..=127).contains(&number) {
            self.0.push((number + 127) as u8);
        } else {
            self.0.push(255);
            self.write(&number.to_le_bytes());
        }
    }

    fn write_isize(&mut self, number: isize) {
        self.write_i64(number as i64);
    }

    fn write_usize(&mut self, number: usize) {
        self.write_i64(number as i64);
    }

    fn write_u32(&mut self, number: u32) {
        self.write_i64(number.into());
    }

    fn finish(&self) -> u64 {
        xxh3_128(&self.0) as u64
    }
}

/// Room that one thread uses for each state in turn.
#[derive(Default)]
pub struct Scratch {
    all: Bytes,
    heads: Vec<u128>,
}

pub struct Identity {
    /// The signals that are state of their own, and not just a showing of a block's, each with the
    /// value from which all are alike.
    signals: Vec<(SignalId, i64)>,
    /// What the blocks show. It should follow from their state, but a proof does not rest on that.
    shown: Vec<SignalId>,
    /// The part has one section, and nothing else tells its heads apart. States that differ only in
    /// which head is which then behave alike, and a section of four heads has 24 times fewer.
    pub heads_are_alike: bool,
    /// While axles are counted inside, a section is occupied whether its commutator agrees or is behind.
    /// The count leaves that number only by a pass or a reset, and after either the commutator is behind.
    pub merges_the_mechanism: bool,
}

impl Identity {
    /// `named` are the signals that conditions name.
    pub fn new(rig: &Rig, named: &BTreeSet<SignalId>, ceilings: &[(SignalId, i64)]) -> Self {
        let ceiling = |id| ceilings.iter().find(|own| own.0 == id).map_or(i64::MAX, |own| own.1);
        let pedals: BTreeSet<_> =
            rig.heads.iter().flat_map(|head| head.pedals()).map(|pedal| pedal.signal()).collect();
        let passes: BTreeSet<_> =
            rig.heads.iter().flat_map(|head| [head.forward, head.backward]).collect();
        let shown: Vec<_> = rig
            .blocks()
            .filter(|block| !block.is_coil() && !matches!(block, Block::Head(_)))
            .flat_map(|block| rig.outline(block).shows.iter().copied())
            .collect();
        let unread_passes = passes.iter().filter(|count| !named.contains(count));
        let unread_link = rig
            .board_signals
            .map(|board| board.online)
            .filter(|online| !named.contains(online) && rig.receivers.is_empty());
        let implied: BTreeSet<_> = shown
            .iter()
            .copied()
            .chain(pedals.iter().chain(unread_passes).copied())
            .chain(unread_link)
            .collect();
        let heads_are_alike = matches!(&rig.sections[..], [only] if only.ends.len() == rig.heads.len())
            && rig.contact_groups().len() == rig.heads.len()
            && named.is_disjoint(&pedals)
            && named.is_disjoint(&passes);
        Self {
            signals: rig
                .signals
                .iter()
                .map(|(id, _)| id)
                .filter(|id| !implied.contains(id))
                .map(|id| (id, ceiling(id)))
                .collect(),
            shown,
            heads_are_alike,
            merges_the_mechanism: true,
        }
    }

    /// Without `with_logic`, only what a restart would keep.
    pub fn of(
        &self,
        state: &State,
        with_logic: bool,
        Scratch { all, heads }: &mut Scratch,
    ) -> u128 {
        let State { engine, world, is_gathering, unseen_roll, touched } = state;
        let rig = &**engine.rig();
        heads.clear();
        for (index, head) in rig.heads.iter().enumerate() {
            let end = self.heads_are_alike.then(|| rig.sections[0].ends[index]);
            let mirrored = head.second.is_some() && end.is_some_and(|end| !end.forward_is_in);
            all.0.clear();
            (
                head.second.is_some(),
                head.heavy.is_some(),
                head.glitch_limit,
                head.reversal_time,
                end.map(|end| end.forward_is_in != mirrored),
            )
                .hash(all);
            world.hash_head(rig, index, mirrored, all);
            if with_logic {
                (*unseen_roll == Some(index)).hash(all);
                let own = engine.head_state(index);
                if mirrored {
                    own.mirrored().hash(all)
                } else {
                    own.hash(all)
                }
                end.iter().for_each(|_| engine.section_state(0).hash_end(index, all));
            }
            heads.push(xxh3_128(&all.0));
        }
        if self.heads_are_alike {
            heads.sort_unstable();
        }

        all.0.clear();
        (heads, with_logic, touched).hash(all);
        world.hash_the_rest(rig, all);
        self.signals
            .iter()
            .for_each(|&(signal, ceiling)| engine.values()[signal.index()].min(ceiling).hash(all));
        if with_logic {
            engine.hash_blocks(all);
            self.shown.iter().for_each(|signal| all.write_i64(engine.values()[signal.index()]));
            for section in (0..rig.sections.len()).map(|section| engine.section_state(section)) {
                if self.heads_are_alike {
                    section.hash_shared(self.merges_the_mechanism, all)
                } else {
                    section.hash(all)
                }
            }
        }
        xxh3_128(&all.0) ^ u128::from(*is_gathering)
    }

    /// The identity that a gathering state would have, if the blocks had nothing left to see.
    pub fn as_settled(gathering: u128) -> u128 {
        gathering ^ 1
    }
}
