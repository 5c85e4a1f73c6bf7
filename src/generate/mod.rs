//! Programs from `arbitrary` bytes, the reducer, and the fuzzing loop.

mod builder;
#[cfg(feature = "cli")]
pub(crate) mod campaign;
mod choices;
mod collections;
mod disguise;
#[cfg(feature = "cli")]
mod filter;
mod generator;
mod holes;
mod idioms;
mod inventory;
mod literals;
mod numbers;
mod probe;
#[doc(hidden)]
pub mod properties;
#[cfg(feature = "cli")]
pub(crate) mod reduce;
mod signatures;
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
