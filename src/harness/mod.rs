//! Runs cases on an implementation and judges its answers.

pub(crate) mod public {}
