//! Checks of a pack. Every check is general: none knows a language.

mod branches;
mod cases;
mod cells;
mod laws;
mod probes;

use fnv::FnvHashSet;

use crate::base::catalog::{Catalog, Pack};
use crate::base::error::{Error, Result};
use crate::base::folder::Folder;
use crate::base::text::quoted;
use crate::oracle::Oracle;
use crate::spec::{LoadOptions, Spec};
use crate::suite::operands::Operands;

/// What to lint: a language or all, and under which profile.
#[derive(Clone, Copy)]
pub(crate) struct Selection<'s> {
    pub language: Option<&'s str>,
    pub profile: Option<&'s str>,
}

impl Selection<'_> {
    /// With nothing named, that is every language of the user's packs, or else every built-in one,
    /// each as its document has it and under each of its profiles.
    pub fn packs(self, catalog: &Catalog) -> Result<Vec<(&Pack, Option<String>)>> {
        let implied = || self.profile.and_then(|profile| catalog.implied_language(Some(profile)));
        if let Some(name) = self.language.or_else(implied) {
            return Ok(vec![(catalog.pack(name)?, self.profile.map(str::to_owned))]);
        }
        if let Some(profile) = self.profile {
            return Err(Error::new(format!("no single language has the profile `{profile}`"))
                .hint(format!("add --lang with one of {}", quoted(catalog.packs.keys()))));
        }
        let is_own = |pack: &&Pack| {
            matches!(pack.spec, Folder::Disk(_)) || matches!(pack.cases, Some(Folder::Disk(_)))
        };
        let has_own = catalog.packs.values().any(|pack| is_own(&pack));
        let mut chosen = Vec::new();
        for pack in catalog.packs.values().filter(|pack| !has_own || is_own(pack)) {
            chosen.push((pack, None));
            chosen.extend(pack.profiles()?.into_iter().map(|profile| (pack, Some(profile))));
        }
        Ok(chosen)
    }
}

/// Everything that is wrong with a pack, each with its place. It fails if the files do not load.
pub(crate) fn check(pack: &Pack, options: LoadOptions<'_>) -> Result<Vec<Error>> {
    let mut spec = Spec::load(pack, options)?;
    let mut findings = cells::check(&spec);
    findings.append(&mut spec.mistakes);
    let oracle = Oracle::new(spec)?;
    let faulty_samples = probes::check_samples(&oracle);
    let operands = faulty_samples.is_empty().then(|| Operands::new(&oracle)).transpose()?;
    findings.extend(faulty_samples);
    let probes = operands.as_ref().map(|operands| probes::Probes { oracle: &oracle, operands });
    findings.extend(probes.iter().flat_map(probes::Probes::check_result_types));
    findings.extend(laws::check(&oracle.spec, probes.as_ref()));
    findings.extend(cases::check(&oracle, pack, operands.as_ref(), options.without_errata)?);
    // A word that several operators share is found once for each.
    let mut seen = FnvHashSet::default();
    findings.retain(|finding| seen.insert(finding.to_string()));
    Ok(findings)
}

/// The first few of `names`, and how many more there are.
fn some_of<S: AsRef<str>>(names: &[S]) -> String {
    const SHOWN: usize = 5;
    match names.split_at_checked(SHOWN) {
        Some((first, rest)) if !rest.is_empty() => {
            format!("{} and {} more", quoted(first), rest.len())
        }
        _ => quoted(names),
    }
}
