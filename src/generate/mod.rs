//! Programs from `arbitrary` bytes, the reducer, and the fuzzing loop.

pub(crate) mod public {}
