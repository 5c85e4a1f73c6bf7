//! Finds the languages, profiles, cases and adapters in a folder of the user's.

use std::path::Path;

use serde::Deserialize;

use super::{Catalog, LANGUAGE_FILE, Pack};
use crate::base::error::{Error, Result};
use crate::base::folder::{Folder, toml_stem};
use crate::base::text::nearest;

/// The folders beside a language's files that opspec reads, or writes when it is run there.
const OWN_FOLDERS: [&str; 5] =
    ["profiles", "cases", "adapters", "known-failures", "opspec-findings"];

impl Catalog {
    /// Takes one language's folder, a folder of such folders, or the repository's layout.
    pub(super) fn add(&mut self, path: &Path) -> Result<()> {
        std::fs::read_dir(path).map_err(|cause| Error::io("open the pack", path, &cause))?;
        let root = Folder::Disk(path.to_owned());
        let mut folders = vec![root.clone()];
        if !root.has_file(LANGUAGE_FILE) {
            let parent = root.child("spec").unwrap_or_else(|| root.clone());
            folders = parent.children()?.into_iter().map(|(_, child)| child).collect();
            folders.push(parent);
        }
        let (specs, others): (Vec<_>, _) =
            folders.into_iter().partition(|it| it.has_file(LANGUAGE_FILE));

        let mut is_empty = !self.add_adapters(&root)? && specs.is_empty();
        let mut languages = Vec::new();
        for spec in specs {
            let name = declared_name(&spec)?;
            let cases = self.packs.get(&name).and_then(|replaced| replaced.cases.clone());
            self.add_adapters(&spec)?;
            self.warn_of_unread_folders(&spec)?;
            self.packs.insert(name.clone(), Pack::new(&name, spec.clone(), cases));
            languages.push((name, spec));
        }
        for folder in others {
            if let Some(name) = self.add_profiles(&folder)? {
                self.add_adapters(&folder)?;
                languages.push((name, folder));
                is_empty = false;
            }
        }

        if let Some(cases) = root.child("cases") {
            let has_own = |spec: &Folder| spec.path() != path && spec.child("cases").is_some();
            let owners = languages.iter().filter(|(_, spec)| !has_own(spec));
            is_empty &= !self.add_cases(&cases, owners.map(|(name, _)| name).collect())?;
        }
        for (name, spec) in languages.iter().filter(|(_, spec)| spec.path() != path) {
            spec.child("cases").map(|cases| self.add_cases(&cases, vec![name])).transpose()?;
        }
        if is_empty {
            let message =
                format!("{} holds no language, profile, cases or adapter", path.display());
            let hint = format!("a pack has a {LANGUAGE_FILE}, at its top or in spec/NAME/");
            return Err(Error::new(message).hint(hint));
        }
        Ok(())
    }

    fn add_adapters(&mut self, parent: &Folder) -> Result<bool> {
        let Some(adapters) = parent.child("adapters") else { return Ok(false) };
        self.adapters.extend(adapters.children()?);
        Ok(true)
    }

    /// Adds `LANGUAGE/profiles/` to a language that is already there, and gives its name.
    fn add_profiles(&mut self, folder: &Folder) -> Result<Option<String>> {
        let Some(profiles) = folder.child("profiles") else { return Ok(None) };
        if !profiles.file_paths()?.iter().any(|path| toml_stem(path).is_some()) {
            return Ok(None);
        }
        let path = folder.path();
        let named = [Some(path.clone()), path.canonicalize().ok()].into_iter().flatten();
        let names: Vec<_> =
            named.filter_map(|it| Some(it.file_name()?.to_str()?.to_owned())).collect();
        match self.packs.values_mut().find(|pack| names.contains(&pack.name)) {
            Some(pack) => {
                pack.more_profiles.push(profiles);
                Ok(Some(pack.name.clone()))
            }
            None => {
                let choice = nearest(names.first().map_or("", String::as_str), self.packs.keys());
                Err(Error::new(format!("{} belongs to no language", profiles.path().display()))
                    .hint(format!("move it to LANGUAGE/profiles/ in the pack; {choice}")))
            }
        }
    }

    /// `cases` has a folder for each language, or else all in it is for `owners`. Says whether any
    /// language got cases.
    fn add_cases(&mut self, cases: &Folder, owners: Vec<&String>) -> Result<bool> {
        let (files, others): (Vec<_>, _) =
            cases.file_paths()?.into_iter().partition(|path| toml_stem(path).is_some());
        let is_prose = |path: &String| path.ends_with(".md") || path.ends_with('~');
        if let Some(other) = others.iter().find(|path| !is_prose(path)) {
            let warning = Error::new(format!("{} is not read", cases.path().join(other).display()));
            self.warnings.push(warning.hint("the name of a case file ends in `.toml`"));
        }

        let language_of = |path: &str| {
            path.split_once('/').map(|it| it.0.to_owned()).filter(|it| self.packs.contains_key(it))
        };
        let by_language: Vec<_> = files.iter().filter_map(|path| language_of(path)).collect();
        let stray = files.iter().find(|path| language_of(path).is_none());
        let assigned: Vec<_> = match stray {
            None => by_language.iter().map(|name| (name, cases.child(name))).collect(),
            Some(_) if by_language.is_empty() && !owners.is_empty() => {
                owners.into_iter().map(|name| (name, Some(cases.clone()))).collect()
            }
            Some(stray) => {
                let choice = nearest(stray.split('/').next().unwrap_or(stray), self.packs.keys());
                let path = cases.path().join(stray);
                return Err(Error::new(format!("{} belongs to no language", path.display()))
                    .hint(format!("move it to cases/LANGUAGE/; {choice}")));
            }
        };
        for (name, folder) in assigned {
            self.packs.entry(name.clone()).and_modify(|pack| pack.cases = folder);
        }
        Ok(!files.is_empty())
    }

    fn warn_of_unread_folders(&mut self, spec: &Folder) -> Result<()> {
        for (name, child) in spec.children()? {
            // The folder may be anybody's, so it need not be readable.
            let files = child.file_names().unwrap_or_default();
            let is_ours = |file: &&String| {
                toml_stem(file).is_some()
                    && child
                        .read(file)
                        .is_ok_and(|source| source.parse_toml::<toml::Table>().is_ok())
            };
            let is_read = OWN_FOLDERS.contains(&name.as_str()) || child.has_file("adapter.toml");
            if let Some(file) = files.iter().filter(|_| !is_read).find(is_ours) {
                let warning =
                    Error::new(format!("{} is not read", child.path().join(file).display()));
                let hint = format!("tables lie beside {LANGUAGE_FILE}, and cases in cases/");
                self.warnings.push(warning.hint(hint));
            }
        }
        Ok(())
    }
}

fn declared_name(spec: &Folder) -> Result<String> {
    #[derive(Deserialize)]
    struct Named {
        name: toml::Spanned<String>,
    }
    let source = spec.read(LANGUAGE_FILE)?;
    let name = source.parse_toml::<Named>()?.name;
    // The name becomes part of ids, file names and links.
    let allowed = |c: char| c.is_alphanumeric() || c == '-' || c == '_';
    if name.get_ref().is_empty() || !name.get_ref().chars().all(allowed) {
        return Err(source
            .error(name.span(), "this is no name for a language")
            .hint("use letters, digits, `-` and `_`"));
    }
    Ok(name.into_inner())
}
