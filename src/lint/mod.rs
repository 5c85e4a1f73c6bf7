//! Checks of a pack.

mod cases;

use crate::base::error::{Error, Result};
use crate::language::Language;

/// Everything that is wrong with a pack, each with its place.
pub(crate) fn check(language: &Language) -> Result<Vec<Error>> {
    cases::check(language)
}
