//! A conformance suite and reference oracle for the operators of programming languages.
//!
//! A language's operator tables are data. The oracle runs that data, and the harness holds an
//! implementation to it.
//!
//! ```
//! use opspec::{Language, Outcome, Request, Value};
//!
//! let neko = Language::load("neko")?;
//! let eval = |expr| neko.eval(&Request::new("demo", "var a = 7;", expr)).outcome;
//!
//! assert_eq!(eval("a / 2"), Outcome::Value(Value::Float(3.5)));
//! assert!(matches!(eval("a + null"), Outcome::Error(..)));
//! // The document does not give the sign of a remainder, and the oracle does not guess.
//! assert!(matches!(eval("(-a) % 2"), Outcome::Unspecified(_)));
//!
//! assert!(neko.cases()?.len() > 3000);
//! # Ok::<(), opspec::Error>(())
//! ```
#![deny(missing_docs)]

mod base;
#[cfg(feature = "cli")]
mod cli;
mod generate;
mod harness;
#[cfg(feature = "cli")]
mod import;
mod language;
#[cfg(feature = "cli")]
mod lint;
mod mutation;
mod oracle;
#[cfg(feature = "cli")]
mod render;
#[cfg(feature = "cli")]
mod report;
mod spec;
#[cfg(feature = "cli")]
mod strength;
mod suite;
mod syntax;
mod value;

pub use base::error::Error;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main;
pub use generate::public::*;
pub use harness::public::*;
pub use language::{Language, LanguageBuilder};
pub use suite::Case;
pub use value::{Integer, Outcome, Phase, Request, Response, Value};
