//! Adapter files, which say how to run a real implementation; see `docs/adapters.md`.

mod file;
mod installed;
mod template;
mod transform;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use self::file::Keys;
pub(crate) use self::file::Step;
pub(crate) use self::installed::Installed;
pub(crate) use self::template::{Template, Words};
pub(crate) use self::transform::Transform;
use super::session::Pipeline;
use super::{Kind, KnownFailures};
use crate::base::catalog::Catalog;
use crate::base::error::{Error, Result};
use crate::base::folder::Folder;
use crate::base::text::nearest;

const ADAPTER_FILE: &str = "adapter.toml";
/// Where the lists of built-in adapters are blessed into, from the current folder.
const OWN_LISTS: &str = "known-failures";

pub(crate) struct Adapter {
    pub name: String,
    pub language: String,
    folder: Folder,
    keys: Keys,
}

/// Where an adapter's file is.
struct Place {
    name: String,
    folder: Folder,
    file_name: String,
}

impl Adapter {
    /// Takes a name in the catalog, or the path of an adapter's file or folder.
    pub fn find(catalog: &Catalog, name: &str) -> Result<Self> {
        Self::read(catalog, Place::find(catalog, name, Path::new(""))?, 0)
    }

    fn read(catalog: &Catalog, place: Place, depth: usize) -> Result<Self> {
        let (language, keys) = Keys::read(catalog, &place, depth)?;
        Ok(Self { name: place.name, language, folder: place.folder, keys })
    }

    pub fn check_language(&self, wanted: &str) -> Result<()> {
        let Self { name, language, .. } = self;
        if language == wanted {
            return Ok(());
        }
        Err(Error::new(format!("`{name}` implements {language}, not {wanted}"))
            .hint(format!("choose {language}, or another implementation")))
    }

    /// The profile that it is held to, unless the user names another.
    pub fn profile(&self) -> Option<&str> {
        self.keys.profile.as_deref()
    }

    /// Globs for the cases that the implementation is never given.
    pub fn excludes(&self) -> &[String] {
        &self.keys.exclude
    }

    /// Whether it is given no program that is a syntax error. A transform promises nothing for those.
    pub fn takes_only_valid_syntax(&self) -> bool {
        self.keys.transform.is_some()
    }

    /// The environment variable that stands in for `--at`.
    pub fn variable(&self) -> String {
        let name = self.name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        format!("OPSPEC_{}", name.to_ascii_uppercase())
    }

    /// Where the user says that their copy is: at `at`, or else in the environment.
    pub fn location(&self, at: Option<&Path>) -> Option<PathBuf> {
        let from_environment = std::env::var_os(self.variable()).filter(|path| !path.is_empty());
        at.map(Path::to_owned).or(from_environment.map(PathBuf::from))
    }

    /// Finds the user's copy. The error says how to get one.
    pub fn locate(&self, at: Option<&Path>) -> Result<Kind> {
        let installed = Installed::locate(self, self.location(at).or(self.keys.at.clone()))?;
        Ok(match &self.keys.transform {
            Some((transform, engine)) => {
                let pipeline = Pipeline::new(installed, transform.clone(), engine.locate(None)?);
                Kind::Transform(Arc::new(pipeline))
            }
            None => Kind::Processes(Arc::new(installed)),
        })
    }

    /// How to get a copy that works.
    fn advice(&self) -> String {
        let point = format!("point to your copy with --at PATH or {}", self.variable());
        match &self.keys.install {
            Some(install) => format!("{}\n{point}", install.trim()),
            None => point,
        }
    }

    /// The list beside the adapter. A built-in list cannot be written, so a copy on disk takes its
    /// place.
    pub fn known_failures(&self, profile: Option<&str>) -> Result<KnownFailures> {
        let suffix = profile.map_or(".toml".to_owned(), |profile| format!(".{profile}.toml"));
        let file_name = format!("known-failures{suffix}");
        let is_on_disk = matches!(self.folder, Folder::Disk(_))
            || self.folder.path().join(ADAPTER_FILE).is_file();
        let path = if is_on_disk {
            self.folder.path().join(&file_name)
        } else {
            Path::new(OWN_LISTS).join(format!("{}{suffix}", self.name))
        };
        if path.exists() || !self.folder.has_file(&file_name) {
            return KnownFailures::read_or_start(&path);
        }
        let mut built_in = KnownFailures::parse(&self.folder.read(&file_name)?)?;
        built_in.origin = Some("the built-in list".to_owned());
        Ok(built_in.blessed_into(&path))
    }
}

impl Place {
    /// A path counts from `base`.
    fn find(catalog: &Catalog, name: &str, base: &Path) -> Result<Self> {
        if let Some(folder) = catalog.adapters.get(name) {
            let (name, file_name) = (name.to_owned(), ADAPTER_FILE.to_owned());
            return Ok(Self { name, folder: folder.clone(), file_name });
        }
        let path = base.join(name);
        let file = if path.is_dir() { path.join(ADAPTER_FILE) } else { path };
        if !file.is_file() {
            return Err(Error::new(format!("there is no adapter `{name}`")).hint(format!(
                "{}, or give the path of an {ADAPTER_FILE}",
                nearest(name, catalog.adapters.keys())
            )));
        }
        let text = |part: Option<&std::ffi::OsStr>| {
            part.unwrap_or_default().to_string_lossy().into_owned()
        };
        let folder = file.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
        let file_name = text(file.file_name());
        let name = match folder.canonicalize() {
            Ok(folder) if file_name == ADAPTER_FILE => text(folder.file_name()),
            _ => text(file.file_stem()),
        };
        Ok(Self { name, folder: Folder::Disk(folder.to_owned()), file_name })
    }
}
