//! Numbers that look random, and are the same on every machine and in every release.

use super::text::stable_hash;

/// The SplitMix64 sequence. The ids of derived cases depend on it, so no crate may change it.
pub(crate) struct Random(u64);

impl Random {
    pub fn from_seed(seed: u64) -> Self {
        Self(seed)
    }

    /// The sequence that belongs to a name.
    pub fn named(name: &str) -> Self {
        Self(stable_hash(name))
    }

    pub fn any(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// A number below `limit`, or 0 if there is none.
    pub fn below(&mut self, limit: usize) -> usize {
        self.any().checked_rem(limit as u64).unwrap_or(0) as usize
    }

    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    pub fn pick<'i, T>(&mut self, items: &'i [T]) -> Option<&'i T> {
        items.get(self.below(items.len()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sequence_never_changes() {
        assert_eq!(Random::from_seed(0).any(), 0xe220_a839_7b1d_cdaf);
    }
}
