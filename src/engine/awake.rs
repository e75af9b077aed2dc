//! The blocks that must look again, by their position in the order of evaluation.

use std::ops::Range;

use serde::{Deserialize, Serialize};

const BITS: usize = u64::BITS as usize;

/// A set of bits, with a second one over its words, so that the first is found quickly in any rig.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Awake {
    blocks: usize,
    words: Vec<u64>,
    filled_words: Vec<u64>,
}

impl Awake {
    pub fn new(blocks: usize) -> Self {
        let words = blocks.div_ceil(BITS);
        Self { blocks, words: vec![0; words], filled_words: vec![0; words.div_ceil(BITS)] }
    }

    #[inline]
    pub fn add(&mut self, position: usize) {
        let word = position / BITS;
        self.words[word] |= 1 << (position % BITS);
        self.filled_words[word / BITS] |= 1 << (word % BITS);
    }

    pub fn add_all(&mut self) {
        (0..self.blocks).for_each(|position| self.add(position));
    }

    #[inline]
    pub fn remove(&mut self, position: usize) {
        let word = position / BITS;
        self.words[word] &= !(1 << (position % BITS));
        if self.words[word] == 0 {
            self.filled_words[word / BITS] &= !(1 << (word % BITS));
        }
    }

    pub fn remove_all(&mut self, positions: Range<usize>) {
        positions.for_each(|position| self.remove(position));
    }

    #[inline]
    pub fn first(&self) -> Option<usize> {
        let (index, filled) =
            self.filled_words.iter().enumerate().find(|(_, filled)| **filled != 0)?;
        let word = index * BITS + filled.trailing_zeros() as usize;
        Some(word * BITS + self.words[word].trailing_zeros() as usize)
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
                awake.remove(set.pop_first().unwrap_or(position));
            }
            assert_eq!(awake.first(), set.first().copied());
        }
    }
}
