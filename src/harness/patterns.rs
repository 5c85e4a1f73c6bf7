//! The globs of `--filter` and `--exclude`.

use globset::{Glob, GlobSet, GlobSetBuilder};

use crate::base::error::{Error, Result};
use crate::spec::{RuleId, Spec};
use crate::suite::Case;
use crate::value::{Outcome, Phase};

/// Globs for the id of a case, a rule or a clause. The language at its start may be left out.
pub(crate) struct Patterns {
    globs: GlobSet,
    /// Whether every case that expects a syntax error fits too.
    has_syntax_errors: bool,
}

impl Patterns {
    /// A glob that is not the id of one of `cases` also takes all below it: `neko/add` is
    /// `neko/add/*` too.
    pub fn new(texts: &[String], cases: &[Case]) -> Result<Self> {
        let invalid = |cause: globset::Error| {
            Error::new(format!("the pattern is not a glob: {cause}"))
                .hint("`*` is any text; put `\\` before a `[` or `{` that is meant as it is")
        };
        let mut globs = GlobSetBuilder::new();
        for text in texts {
            globs.add(Glob::new(text).map_err(invalid)?);
            if !cases.iter().any(|case| globset::escape(&case.request.id) == *text) {
                let below = format!("{}/*", text.trim_end_matches('/'));
                globs.add(Glob::new(&below).map_err(invalid)?);
            }
        }
        Ok(Self { globs: globs.build().map_err(invalid)?, has_syntax_errors: false })
    }

    pub fn with_syntax_errors(self, has_syntax_errors: bool) -> Self {
        Self { has_syntax_errors, ..self }
    }

    /// Whether any fits the case's id, one of its rules or one of their clauses.
    pub fn fit(&self, spec: &Spec, case: &Case) -> bool {
        if self.has_syntax_errors
            && matches!(case.expected.outcome, Outcome::Error(Phase::Syntax, _))
        {
            return true;
        }
        let mut rules = case.rules().filter_map(|rule| spec.rule_named(rule));
        !self.globs.is_empty()
            && (self.fit_name(spec, &case.request.id) || rules.any(|it| self.fit_rule(spec, it)))
    }

    pub fn fit_rule(&self, spec: &Spec, rule: RuleId) -> bool {
        self.fit_name(spec, &spec[rule].id) || self.fit_name(spec, &spec.clause_of(rule).id)
    }

    pub fn fit_name(&self, spec: &Spec, name: &str) -> bool {
        let short = name.strip_prefix(&spec.name).and_then(|rest| rest.strip_prefix('/'));
        self.globs.is_match(name) || short.is_some_and(|short| self.globs.is_match(short))
    }
}
