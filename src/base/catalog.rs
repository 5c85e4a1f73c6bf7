//! Which languages and adapters there are: the built-in ones, and those of the user's packs.

use std::collections::BTreeMap;
use std::path::Path;

use include_dir::{Dir, include_dir};
use serde::Deserialize;

use super::error::{Error, Result};
use super::folder::Folder;
use super::source::Source;
use super::text::nearest;

static SPEC: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/spec");
static CASES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/cases");
static ADAPTERS: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/adapters");

pub(crate) const LANGUAGE_FILE: &str = "language.toml";

/// Where one language's data is.
#[derive(Clone, Debug)]
pub(crate) struct Pack {
    pub name: String,
    pub spec: Folder,
    pub cases: Option<Folder>,
}

impl Pack {
    /// A profile is `profiles/NAME.toml`, or a folder `profiles/NAME/` of such files.
    pub fn profiles(&self) -> Result<Vec<String>> {
        let Some(profiles) = self.spec.child("profiles") else { return Ok(Vec::new()) };
        let mut names: Vec<_> = profiles.children()?.into_iter().map(|(name, _)| name).collect();
        names.extend(
            profiles
                .file_names()?
                .iter()
                .filter_map(|file| Some(file.strip_suffix(".toml")?.to_owned())),
        );
        names.sort();
        Ok(names)
    }

    pub fn profile_sources(&self, name: &str) -> Result<Vec<Source>> {
        let Some(profiles) = self.spec.child("profiles") else { return Ok(Vec::new()) };
        match profiles.child(name) {
            Some(folder) => {
                Ok(folder.toml_files()?.into_iter().map(|(_, source)| source).collect())
            }
            None => Ok(vec![profiles.read(&format!("{name}.toml"))?]),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Catalog {
    pub packs: BTreeMap<String, Pack>,
    pub adapters: BTreeMap<String, Folder>,
}

impl Catalog {
    /// The built-in data, then each of `folders` laid over it.
    pub fn new(folders: &[impl AsRef<Path>]) -> Result<Self> {
        let mut catalog = Self::default();
        let cases = Folder::BuiltIn { root: "cases", dir: &CASES };
        for (name, spec) in (Folder::BuiltIn { root: "spec", dir: &SPEC }).children()? {
            catalog.packs.insert(name.clone(), Pack { cases: cases.child(&name), name, spec });
        }
        catalog.adapters.extend(Folder::BuiltIn { root: "adapters", dir: &ADAPTERS }.children()?);
        for folder in folders {
            catalog.add(folder.as_ref())?;
        }
        Ok(catalog)
    }

    pub fn pack(&self, language: &str) -> Result<&Pack> {
        self.packs.get(language).ok_or_else(|| {
            Error::new(format!("there is no language `{language}`"))
                .hint(nearest(language, self.packs.keys()))
        })
    }

    /// The language that a command means when it names none: the only one with `profile`, or else
    /// the only one that the user's packs bring.
    pub fn implied_language(&self, profile: Option<&str>) -> Option<&str> {
        let fits = |pack: &&Pack| match profile {
            Some(profile) => {
                pack.profiles().is_ok_and(|names| names.iter().any(|name| name == profile))
            }
            None => matches!(pack.spec, Folder::Disk(_)),
        };
        match self.packs.values().filter(fits).collect::<Vec<_>>()[..] {
            [only] => Some(&only.name),
            _ => None,
        }
    }

    /// Takes one language's folder, a folder of such folders, or the repository's layout.
    fn add(&mut self, path: &Path) -> Result<()> {
        std::fs::read_dir(path).map_err(|cause| Error::io("open the pack", path, &cause))?;
        let root = Folder::Disk(path.to_owned());
        let mut specs = vec![root.clone()];
        if !root.has_file(LANGUAGE_FILE) {
            let parent = root.child("spec").unwrap_or_else(|| root.clone());
            specs = parent.children()?.into_iter().map(|(_, child)| child).collect();
            specs.push(parent);
            specs.retain(|spec| spec.has_file(LANGUAGE_FILE));
        }
        let found_adapters = self.add_adapters(&root)?;
        let found_cases = self.add_cases(&root)?;
        if specs.is_empty() && !found_adapters && !found_cases {
            return Err(Error::new(format!(
                "{} holds no language, cases or adapter",
                path.display()
            ))
            .hint(format!("a pack has a {LANGUAGE_FILE}, at its top or in spec/NAME/")));
        }
        for spec in specs {
            let name = declared_name(&spec)?;
            let own_cases = spec.child("cases").or_else(|| root.child("cases"));
            let own_cases = own_cases.and_then(|cases| cases_of(&name, cases));
            let cases = own_cases.or_else(|| self.packs.get(&name)?.cases.clone());
            self.add_adapters(&spec)?;
            self.packs.insert(name.clone(), Pack { name, spec, cases });
        }
        Ok(())
    }

    fn add_adapters(&mut self, parent: &Folder) -> Result<bool> {
        let Some(adapters) = parent.child("adapters") else { return Ok(false) };
        self.adapters.extend(adapters.children()?);
        Ok(true)
    }

    fn add_cases(&mut self, root: &Folder) -> Result<bool> {
        let mut found = false;
        for (language, cases) in
            root.child("cases").map_or(Ok(Vec::new()), |cases| cases.children())?
        {
            if let Some(pack) = self.packs.get_mut(&language) {
                pack.cases = Some(cases);
                found = true;
            }
        }
        Ok(found)
    }
}

/// `cases/LANGUAGE/`, or `cases/` itself if the files lie directly in it.
fn cases_of(language: &str, cases: Folder) -> Option<Folder> {
    let has_files = cases.file_names().is_ok_and(|names| !names.is_empty());
    cases.child(language).or(has_files.then_some(cases))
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
