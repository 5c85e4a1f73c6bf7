//! Which of a language's cases a run takes.

use std::path::PathBuf;

use fnv::FnvHashSet;

use super::{Patterns, Shard};
use crate::base::error::{Error, Result};
use crate::base::files::read_text;
use crate::base::folder::Folder;
use crate::base::text::{nearest, quoted};
use crate::language::Language;
#[cfg(feature = "cli")]
use crate::spec::RuleId;
use crate::spec::{Basis, Spec};
use crate::suite::written::Contents;
use crate::suite::{Case, operands, written};

#[derive(Clone, Default)]
pub(crate) struct Selection {
    /// Case files to take in place of the suite.
    pub files: Vec<PathBuf>,
    /// Globs for the id of a case, a rule or a clause. A case needs to fit only one.
    pub filters: Vec<String>,
    /// Globs of the same kind, for cases to leave out.
    pub excludes: Vec<String>,
    /// Also excludes the cases that expect a syntax error.
    pub only_valid_syntax: bool,
    /// Leaves out whatever rests on an inferred rule.
    pub strict: bool,
    pub shard: Option<Shard>,
}

/// The cases of one shard.
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) struct Selected {
    pub cases: Vec<Case>,
    /// How many there are in all shards together.
    pub in_all_shards: u64,
    /// The ids of those that only an exclusion keeps out, in all shards together.
    pub excluded: Vec<String>,
    /// About what the user wrote and may not expect to be treated as it is.
    pub warnings: Vec<Error>,
}

impl Selection {
    /// Whether it is the whole suite, but for exclusions.
    #[cfg(feature = "cli")]
    pub fn is_everything(&self) -> bool {
        self.files.is_empty() && self.filters.is_empty() && !self.strict && self.shard.is_none()
    }

    /// The flags that it stands for, apart from the shard. A file's folder makes no difference to
    /// ids.
    pub fn flags(&self) -> Vec<String> {
        let filters = self.filters.iter().map(|glob| format!("--filter {glob}"));
        let excludes = self.excludes.iter().map(|glob| format!("--exclude {glob}"));
        let files = self.files.iter().filter_map(|file| file.file_name());
        let files = files.map(|name| format!("--cases {}", name.display()));
        filters.chain(excludes).chain(files).chain(self.strict.then(|| "--strict".into())).collect()
    }

    /// The selected cases, of which there may be none.
    pub fn of(&self, language: &Language) -> Result<Selected> {
        let (spec, mut warnings) = (language.spec(), Vec::new());
        let mut cases = if self.files.is_empty() {
            let suite = language.cases()?;
            warnings.extend(Self::warnings_about_suite(language)?);
            suite
        } else {
            self.read(language, &mut warnings)?
        };

        let filters = Patterns::new(&self.filters, &cases)?;
        let excludes =
            Patterns::new(&self.excludes, &cases)?.with_syntax_errors(self.only_valid_syntax);
        cases.retain(|case| {
            (self.filters.is_empty() || filters.fit(spec, case))
                && !(self.strict && rests_on_inference(spec, case))
        });
        let excluded = cases.extract_if(.., |case| excludes.fit(spec, case));
        let excluded = excluded.map(|case| case.request.id).collect();
        let in_all_shards = cases.len() as u64;
        cases.retain(|case| self.shard.is_none_or(|shard| shard.holds(&case.request.id)));
        Ok(Selected { cases, in_all_shards, excluded, warnings })
    }

    /// About what the user wrote into the pack, and may not expect to be left out.
    pub fn warnings_about_suite(language: &Language) -> Result<Vec<Error>> {
        let mut warnings = operands::faulty_samples(&language.oracle)?;
        warnings.extend(changed_by_profile(language)?);
        Ok(warnings)
    }

    /// The rules that fit a filter, by their own id or that of their clause.
    #[cfg(feature = "cli")]
    pub fn rules(&self, spec: &Spec) -> Result<Vec<RuleId>> {
        let filters = Patterns::new(&self.filters, &[])?;
        Ok(spec.rule_ids().filter(|&rule| filters.fit_rule(spec, rule)).collect())
    }

    /// Says why nothing is selected from these languages.
    pub fn emptiness<'l>(&self, languages: impl Iterator<Item = &'l Language>) -> Error {
        let rules = languages.flat_map(|language| &language.spec().rules).map(|rule| &*rule.id);
        let mut narrowings = self.flags();
        narrowings.extend(self.shard.map(|shard| format!("--shard {shard}")));
        let hint = match (self.filters.first(), self.shard) {
            (Some(_), _) if self.only_valid_syntax => {
                "a filter is a glob for the id of a case or a rule, and a transform is given no \
                 program that is a syntax error"
                    .to_owned()
            }
            (Some(filter), _) => format!(
                "a filter is a glob for the id of a case or a rule; of the rules, {}",
                nearest(filter, rules)
            ),
            (None, _) if !self.excludes.is_empty() => "exclude less".to_owned(),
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

    /// The user named these cases, so they run whatever the oracle or the profile makes of them.
    fn read(&self, language: &Language, warnings: &mut Vec<Error>) -> Result<Vec<Case>> {
        let (oracle, profile) = (&language.oracle, &language.spec().profile);
        let (mut cases, mut ids) = (Vec::new(), FnvHashSet::default());
        for path in &self.files {
            let topic = path.file_stem().unwrap_or_default().to_string_lossy();
            let Contents { written, derived, .. } =
                written::read(oracle, &topic, read_text(path)?)?;
            written::check_count(cases.len() + written.len(), path)?;
            let (path, before, count) = (path.display(), cases.len(), written.len());
            let own = written.first().and_then(|case| case.profile.as_ref());
            if let Some(own) = own.filter(|&own| Some(own) != profile.as_ref()) {
                let warning = Error::new(format!("{path} is written for the profile `{own}`"));
                warnings
                    .push(warning.hint(format!("its cases run as they are; add --profile {own}")));
            }
            for case in written {
                if !ids.insert(case.request.id.clone()) {
                    let error = Error::new(format!("two cases have the id `{}`", case.request.id));
                    return Err(case.locate(error).hint("give the files different names"));
                }
                cases.extend(case.as_named(oracle)?);
            }
            let idle = count - (cases.len() - before);
            let is_empty = count == 0 && derived.is_empty();
            for program in derived {
                cases.extend(program.case(oracle)?);
            }
            if idle > 0 || is_empty {
                let warning = Error::new(match count {
                    0 => format!("{path} has no cases"),
                    _ => {
                        format!("{path}: {idle} of its cases test only the oracle, and are not run")
                    }
                });
                warnings
                    .push(warning.hint("an implementation is held only to a value or an error"));
            }
        }
        Ok(cases)
    }
}

/// A warning if the profile drops cases that the user added to a built-in language. Whoever brings
/// a whole pack wrote its profiles too, and means them to change answers.
fn changed_by_profile(language: &Language) -> Result<Option<Error>> {
    let (Some(profile), Folder::BuiltIn { .. }, Some(Folder::Disk(_))) =
        (&language.spec().profile, &language.pack.spec, &language.pack.cases)
    else {
        return Ok(None);
    };
    let mut dropped = Vec::new();
    for case in language.written_cases()? {
        let is_for_all = case.profile.is_none() && case.expected.outcome.is_specified();
        if is_for_all && case.for_implementations(&language.oracle)?.is_none() {
            dropped.push(case);
        }
    }

    let Some(first) = dropped.first() else { return Ok(None) };
    let count = dropped.len();
    let message =
        format!("`{profile}` changes the answer of {count} written cases, which are not run");
    Ok(Some(first.locate(Error::new(message)).hint("--cases runs a file as it is")))
}

fn rests_on_inference(spec: &Spec, case: &Case) -> bool {
    let mut rules = case.rules().filter_map(|rule| spec.rule_named(rule));
    rules.any(|rule| spec[rule].basis == Basis::Inferred)
}
