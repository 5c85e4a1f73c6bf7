//! What `strength` keeps in case files: programs that catch a mutant, and mutants that none can.

use serde::Deserialize;
use toml::Spanned;

use super::Case;
use crate::base::error::{Error, Result};
use crate::oracle::Oracle;
use crate::value::Request;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ProgramEntry {
    pub id: Spanned<String>,
    #[serde(default)]
    pub setup: String,
    pub expr: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct EquivalentEntry {
    pub why: Spanned<String>,
    pub mutants: Vec<Spanned<String>>,
}

/// A derived case in a file. It has no expected result of its own: the oracle gives that.
pub(crate) struct SavedProgram {
    pub request: Request,
    pub profile: Option<String>,
}

/// A claim that no program can tell some mutants from the pack.
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) struct Equivalence {
    /// A glob for their ids.
    pub mutants: String,
    pub profile: Option<String>,
    /// An error at the claim, which is yet to be told what is wrong.
    pub place: Error,
}

impl SavedProgram {
    /// The case, unless it is another profile's or the oracle does not specify it.
    pub fn case(self, oracle: &Oracle) -> Result<Option<Case>> {
        let is_own = self.profile == oracle.spec.profile;
        if self.profile.is_some() && !is_own {
            return Ok(None);
        }
        let answer = oracle.answer(&self.request.setup, &self.request.expr);
        answer.fault.map_or(Ok(()), Err)?;
        // What a profile cannot read says nothing about it.
        let outcome = &answer.response.outcome;
        let counts = outcome.is_specified() && (is_own || !outcome.is_syntax_error());
        Ok(counts.then(|| Case::new(&oracle.spec, self.request, answer.response, &answer.rules)))
    }
}
