//! The blocks that must look again, by their position in the order of evaluation.

use std::ops::Range;

use educe::Educe;
use serde::{Deserialize, Serialize};

pub const BITS: usize = u64::BITS as usize;

/// A set of bits, with a second one over its words, so that the first is found quickly in any rig.
/// The first is held apart from them, since it is mostly the only one.
#[derive(Educe, Debug, Serialize, Deserialize)]
#[educe(Clone)]
pub struct Awake {
    blocks: usize,
    first: Option<usize>,
    others: usize,
    words: Vec<u64>,
    filled_words: Vec<u64>,
}

impl Awake {
    pub fn new(blocks: usize) -> Self {
        let words = blocks.div_ceil(BITS);
        let (words, filled_words) = (vec![0; words], vec![0; words.div_ceil(BITS)]);
        Self { blocks, first: None, others: 0, words, filled_words }
    }

    #[inline(always)]
    pub fn add(&mut self, position: usize) {
        match self.first {
            None => self.first = Some(position),
            Some(first) if first == position => {}
            Some(first) => {
                self.first = Some(first.min(position));
                self.add_other(first.max(position));
            }
        }
    }

    fn add_other(&mut self, position: usize) {
        let (word, bit) = (position / BITS, 1 << (position % BITS));
        self.others += usize::from(self.words[word] & bit == 0);
        self.words[word] |= bit;
        self.filled_words[word / BITS] |= 1 << (word % BITS);
    }

    pub fn add_all(&mut self) {
        (0..self.blocks).for_each(|position| self.add(position));
    }

    pub fn has_several(&self) -> bool {
        self.others > 0
    }

    pub fn first(&self) -> Option<usize> {
        self.first
    }

    #[inline(always)]
    pub fn remove_first(&mut self) {
        self.first = if self.others == 0 { None } else { self.take_other() };
    }

    fn take_other(&mut self) -> Option<usize> {
        let (index, filled) =
            self.filled_words.iter_mut().enumerate().find(|(_, filled)| **filled != 0)?;
        let word = index * BITS + filled.trailing_zeros() as usize;
        let bits = &mut self.words[word];
        let position = word * BITS + bits.trailing_zeros() as usize;
        *bits &= *bits - 1;
        if *bits == 0 {
            *filled &= *filled - 1;
        }
        self.others -= 1;
        Some(position)
    }

    pub fn remove_all(&mut self, positions: Range<usize>) {
        let mut earlier = Vec::new();
        while let Some(first) = self.first.filter(|&first| first < positions.end) {
            earlier.extend((first < positions.start).then_some(first));
            self.remove_first();
        }
        earlier.into_iter().for_each(|position| self.add(position));
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn agrees_with_an_ordered_set() {
        let (mut random, mut awake, mut set) =
            (fastrand::Rng::with_seed(1), Awake::new(10_000), BTreeSet::new());
        for _ in 0..20_000 {
            let position = random.usize(..10_000);
            if random.u8(..5) < 2 {
                awake.add(position);
                set.insert(position);
            } else {
                awake.remove_first();
                set.pop_first();
            }
            assert_eq!(awake.first(), set.first().copied());
        }
    }
}
