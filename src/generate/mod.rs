//! Programs from `arbitrary` bytes, the reducer, and the fuzzing loop.

mod aim;
mod dice;
mod draft;
mod generator;
mod numbers;
mod recipes;
mod stock;
#[cfg(feature = "cli")]
pub(crate) mod stream;
mod texts;

pub(crate) use generator::Generator;

pub(crate) mod public {
    pub use super::generator::Generator;
}
