//! Which of a language's cases a run takes.

use std::path::PathBuf;

use fnv::FnvHashSet;
use globset::{Glob, GlobSet, GlobSetBuilder};

use super::Shard;
use crate::base::error::{Error, Result};
use crate::base::files::read_text;
use crate::base::text::{nearest, quoted};
use crate::language::Language;
use crate::spec::{Basis, RuleId, Spec};
use crate::suite::{Case, written};

#[derive(Default)]
pub(crate) struct Selection {
    /// Case files to take in place of the suite.
    pub files: Vec<PathBuf>,
    /// Globs for the id of a case, a rule or a clause. A case needs to fit only one.
    pub filters: Vec<String>,
    /// Leaves out whatever rests on an inferred rule.
    pub strict: bool,
    pub shard: Option<Shard>,
}

/// The cases of one shard.
pub(crate) struct Selected {
    pub cases: Vec<Case>,
    /// How many there are in all shards together.
    pub in_all_shards: u64,
}

impl Selection {
    /// Whether it is the whole suite.
    pub fn is_everything(&self) -> bool {
        self.files.is_empty() && self.filters.is_empty() && !self.strict && self.shard.is_none()
    }

    /// The selected cases, of which there may be none.
    pub fn of(&self, language: &Language) -> Result<Selected> {
        let mut cases =
            if self.files.is_empty() { language.cases()? } else { self.read(language)? };
        let (spec, globs) = (language.spec(), self.globs(&cases)?);
        cases.retain(|case| {
            (self.filters.is_empty() || names(spec, case).any(|name| fits(&globs, spec, name)))
                && !(self.strict && rests_on_inference(spec, case))
        });
        let in_all_shards = cases.len() as u64;
        cases.retain(|case| self.shard.is_none_or(|shard| shard.holds(&case.request.id)));
        Ok(Selected { cases, in_all_shards })
    }

    /// The rules that fit a filter, by their own id or that of their clause.
    pub fn rules(&self, spec: &Spec) -> Result<Vec<RuleId>> {
        let globs = self.globs(&[])?;
        let ids = |rule: RuleId| [&*spec[rule].id, &spec.clause_of(rule).id];
        let is_chosen = |&rule: &RuleId| ids(rule).iter().any(|id| fits(&globs, spec, id));
        Ok(spec.rule_ids().filter(is_chosen).collect())
    }

    /// Says why nothing is selected from these languages.
    pub fn emptiness<'l>(&self, languages: impl Iterator<Item = &'l Language>) -> Error {
        let rules = languages.flat_map(|language| &language.spec().rules).map(|rule| &*rule.id);
        let mut narrowings = Vec::new();
        narrowings.extend(self.filters.iter().map(|filter| format!("--filter {filter}")));
        narrowings.extend(self.files.iter().map(|file| format!("--cases {}", file.display())));
        narrowings.extend(self.strict.then(|| "--strict".to_owned()));
        narrowings.extend(self.shard.map(|shard| format!("--shard {shard}")));
        let hint = match (self.filters.first(), self.shard) {
            (Some(filter), _) => format!(
                "a filter is a glob for the id of a case or a rule; of the rules, {}",
                nearest(filter, rules)
            ),
            (None, Some(_)) => "use fewer shards".to_owned(),
            (None, None) => {
                "a case counts if it expects a value or an error, under this --profile".to_owned()
            }
        };
        match narrowings[..] {
            [] => Error::new("there are no cases to run"),
            _ => Error::new(format!("no case is selected by {}", quoted(narrowings))),
        }
        .hint(hint)
    }

    fn read(&self, language: &Language) -> Result<Vec<Case>> {
        let (mut cases, mut ids) = (Vec::new(), FnvHashSet::default());
        for path in &self.files {
            let topic = path.file_stem().unwrap_or_default().to_string_lossy();
            for case in written::read(&language.oracle, &topic, read_text(path)?)? {
                if !ids.insert(case.request.id.clone()) {
                    let error = Error::new(format!("two cases have the id `{}`", case.request.id));
                    return Err(case.locate(error).hint("give the files different names"));
                }
                cases.extend(case.for_implementations(&language.oracle)?);
            }
        }
        Ok(cases)
    }

    /// A filter that is not one case's id also takes all below it: `neko/add` is `neko/add/*` too.
    fn globs(&self, cases: &[Case]) -> Result<GlobSet> {
        let invalid = |cause: globset::Error| {
            Error::new(format!("the filter is not a glob: {cause}"))
                .hint("`*` is any text; put `\\` before a `[` or `{` that is meant as it is")
        };
        let mut globs = GlobSetBuilder::new();
        for filter in &self.filters {
            globs.add(Glob::new(filter).map_err(invalid)?);
            if !cases.iter().any(|case| globset::escape(&case.request.id) == *filter) {
                let below = format!("{}/*", filter.trim_end_matches('/'));
                globs.add(Glob::new(&below).map_err(invalid)?);
            }
        }
        globs.build().map_err(invalid)
    }
}

/// The language at the start of an id may be left out.
fn fits(globs: &GlobSet, spec: &Spec, name: &str) -> bool {
    let short = name.strip_prefix(&spec.name).and_then(|rest| rest.strip_prefix('/'));
    globs.is_match(name) || short.is_some_and(|short| globs.is_match(short))
}

/// The ids of a case, its rules and their clauses.
fn names<'a>(spec: &'a Spec, case: &'a Case) -> impl Iterator<Item = &'a str> {
    let clauses = case.rules().filter_map(|rule| Some(&*spec.clause_of(spec.rule_named(rule)?).id));
    [case.request.id.as_str()].into_iter().chain(case.rules()).chain(clauses)
}

fn rests_on_inference(spec: &Spec, case: &Case) -> bool {
    let mut rules = case.rules().filter_map(|rule| spec.rule_named(rule));
    rules.any(|rule| spec[rule].basis == Basis::Inferred)
}
