//! Programs from `arbitrary` bytes, the reducer, and the fuzzing loop.

mod aim;
#[cfg(feature = "cli")]
pub(crate) mod campaign;
mod collections;
mod dice;
mod disguise;
mod draft;
mod generator;
mod holes;
mod idioms;
mod literals;
mod numbers;
mod probe;
#[doc(hidden)]
pub mod properties;
mod recipes;
pub(crate) mod reduce;
mod stock;
#[cfg(feature = "cli")]
pub(crate) mod stream;
mod texts;
mod tree;
mod values;

pub(crate) use generator::Generator;

pub(crate) mod public {
    pub use super::generator::Generator;
    #[doc(hidden)]
    pub use super::properties;
}
