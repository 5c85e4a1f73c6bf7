//! Which languages and adapters there are: the built-in ones, and those of the user's packs.

mod user_pack;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use include_dir::{Dir, include_dir};

use super::error::{Error, Result};
use super::folder::{Folder, toml_stem};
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
    /// Folders of profiles from the user's packs. A later one hides an earlier one's namesake.
    more_profiles: Vec<Folder>,
}

impl Pack {
    fn new(name: &str, spec: Folder, cases: Option<Folder>) -> Self {
        Self { name: name.to_owned(), spec, cases, more_profiles: Vec::new() }
    }

    /// A profile is `profiles/NAME.toml`, or a folder `profiles/NAME/` of such files.
    pub fn profiles(&self) -> Result<Vec<String>> {
        let mut names = BTreeSet::new();
        for folder in self.profile_folders() {
            names.extend(folder.children()?.into_iter().map(|(name, _)| name));
            names.extend(
                folder.file_names()?.iter().filter_map(|it| toml_stem(it)).map(String::from),
            );
        }
        Ok(names.into_iter().collect())
    }

    pub fn profile_sources(&self, name: &str) -> Result<Vec<Source>> {
        for folder in self.profile_folders().rev() {
            let mut files = folder.file_paths()?;
            files.retain(|path| {
                toml_stem(path).is_some_and(|stem| stem.split('/').next() == Some(name))
            });
            if !files.is_empty() {
                return files.iter().map(|path| folder.read(path)).collect();
            }
        }
        Ok(Vec::new())
    }

    fn profile_folders(&self) -> impl DoubleEndedIterator<Item = Folder> {
        self.spec.child("profiles").into_iter().chain(self.more_profiles.iter().cloned())
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Catalog {
    pub packs: BTreeMap<String, Pack>,
    pub adapters: BTreeMap<String, Folder>,
    /// About files in the user's packs that nothing reads.
    pub warnings: Vec<Error>,
}

impl Catalog {
    /// The built-in data, then each of `folders` laid over it.
    pub fn new(folders: &[impl AsRef<Path>]) -> Result<Self> {
        let mut catalog = Self::default();
        let cases = Folder::BuiltIn { root: "cases", dir: &CASES };
        for (name, spec) in (Folder::BuiltIn { root: "spec", dir: &SPEC }).children()? {
            catalog.packs.insert(name.clone(), Pack::new(&name, spec, cases.child(&name)));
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
}
