//! Random drawn from `arbitrary` bytes. Once they run out, every choice is the first and plainest.

use arbitrary::{Arbitrary, Unstructured};

pub(super) struct Choices<'u, 'b>(pub &'u mut Unstructured<'b>);

impl<'b> Choices<'_, 'b> {
    pub fn any<T: Arbitrary<'b> + Default>(&mut self) -> T {
        self.0.arbitrary().unwrap_or_default()
    }

    /// A number below `limit`, or 0 if there is none.
    pub fn below(&mut self, limit: usize) -> usize {
        // `choose_index` draws one byte for up to 256 random, and so favours the early ones.
        match limit {
            0 | 1 => 0,
            2..=24 => usize::from(self.any::<u8>()) % limit,
            _ => self.any::<u32>() as usize % limit,
        }
    }

    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) + 1 == times
    }

    pub fn pick<'i, T>(&mut self, items: &'i [T]) -> Option<&'i T> {
        items.get(self.below(items.len()))
    }

    pub fn among<T: Copy, const N: usize>(&mut self, items: [T; N]) -> T {
        items[self.below(N)]
    }

    /// One of the items that a filter leaves.
    pub fn pick_from<I: Iterator + Clone>(&mut self, mut items: I) -> Option<I::Item> {
        let count = items.clone().count();
        items.nth(self.below(count))
    }
}
