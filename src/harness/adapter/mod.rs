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
use super::session::{Interpreter, Pipeline};
use super::{Backend, KnownFailures};
use crate::base::catalog::Catalog;
use crate::base::error::{Error, Result};
use crate::base::folder::Folder;
use crate::base::text::{nearest, quoted};
use crate::language::Language;
use crate::spec::{LoadOptions, Spec};

const ADAPTER_FILE: &str = "adapter.toml";
/// Where the lists of built-in adapters are blessed into, from the current folder.
const OWN_LISTS: &str = "known-failures";

pub(crate) struct Adapter {
    pub name: String,
    pub language: String,
    /// `None` for the adapter that a language with print mode has without any file.
    folder: Option<Folder>,
    keys: Keys,
}

/// Where an adapter's file is.
struct Place {
    name: String,
    folder: Folder,
    file_name: String,
}

impl Adapter {
    /// Takes a name in the catalog, the path of an adapter's file or folder, or else the name of a
    /// language whose pack has `[print]`.
    pub fn find(catalog: &Catalog, name: &str) -> Result<Self> {
        let unknown = match Place::find(catalog, name, Path::new("")) {
            Ok(place) => return Self::read(catalog, place, 0),
            Err(unknown) => unknown,
        };
        let Some(pack) = catalog.packs.get(name) else { return Err(unknown) };
        if Spec::load(pack, LoadOptions::default())?.printing.is_some() {
            let (name, language) = (name.to_owned(), name.to_owned());
            return Ok(Self { name, language, folder: None, keys: Keys::for_any_interpreter() });
        }
        let is_for_it = |adapter: &&String| {
            let place = Place::find(catalog, adapter, Path::new(""));
            place.and_then(|it| Self::read(catalog, it, 0)).is_ok_and(|it| it.language == name)
        };
        Err(unknown.hint(match quoted(catalog.adapters.keys().filter(is_for_it)).as_str() {
            "" => format!("a [print] table in the pack of {name} makes one; see docs/adapters.md"),
            adapters => format!("that is a language, whose adapters are {adapters}"),
        }))
    }

    fn read(catalog: &Catalog, place: Place, depth: usize) -> Result<Self> {
        let (language, keys) = Keys::read(catalog, &place, depth)?;
        Ok(Self { name: place.name, language, folder: Some(place.folder), keys })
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
    #[cfg(feature = "cli")]
    pub fn profile(&self) -> Option<&str> {
        self.keys.profile.as_deref()
    }

    /// Globs for the cases that the implementation is never given.
    pub fn excludes(&self) -> &[String] {
        &self.keys.exclude
    }

    /// Whether it is given no program that is a syntax error. A transform promises nothing for
    /// those.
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
    pub fn locate(&self, at: Option<&Path>, language: &Arc<Language>) -> Result<Backend> {
        let installed = self.installed(at)?;
        Ok(match &self.keys.transform {
            Some((transform, engine)) => {
                let engine = engine.locate(None, language)?;
                Backend::Transform(Arc::new(Pipeline::new(installed, transform.clone(), engine)))
            }
            None if self.keys.is_print_mode => {
                Backend::Print(Arc::new(Interpreter::new(installed, language)?))
            }
            None => Backend::Processes(Arc::new(installed)),
        })
    }

    /// Whether this machine has a copy that needs no `--at`.
    #[cfg(feature = "cli")]
    pub fn is_found(&self) -> bool {
        self.installed(None).is_ok() && self.keys.transform.iter().all(|(_, it)| it.is_found())
    }

    fn installed(&self, at: Option<&Path>) -> Result<Installed> {
        Installed::locate(self, self.location(at).or(self.keys.at.clone()))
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
        let own_list = Path::new(OWN_LISTS).join(format!("{}{suffix}", self.name));
        let Some(folder) = &self.folder else { return KnownFailures::read_or_start(&own_list) };
        let is_on_disk =
            matches!(folder, Folder::Disk(_)) || folder.path().join(ADAPTER_FILE).is_file();
        let path = if is_on_disk { folder.path().join(&file_name) } else { own_list };
        if path.exists() || !folder.has_file(&file_name) {
            return KnownFailures::read_or_start(&path);
        }
        let mut built_in = KnownFailures::parse(&folder.read(&file_name)?)?;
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
