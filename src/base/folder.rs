//! A folder of data, built into the binary or on disk.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use fnv::FnvHashMap;
use include_dir::Dir;
use walkdir::WalkDir;

use super::catalog::LANGUAGE_FILE;
use super::error::{Error, Result};
use super::files;
use super::source::Source;

#[derive(Clone, Debug)]
pub(crate) enum Folder {
    /// `root` is the name of the embedded top folder, such as `spec`.
    BuiltIn {
        root: &'static str,
        dir: &'static Dir<'static>,
    },
    Disk(PathBuf),
}

impl Folder {
    /// Where the folder is. For a built-in one, that is its path in the repository.
    pub fn path(&self) -> PathBuf {
        match self {
            Self::BuiltIn { root, dir } => Path::new(root).join(dir.path()),
            Self::Disk(path) => path.clone(),
        }
    }

    pub fn child(&self, name: &str) -> Option<Self> {
        match self {
            Self::BuiltIn { root, dir } => {
                dir.get_dir(dir.path().join(name)).map(|dir| Self::BuiltIn { root, dir })
            }
            Self::Disk(path) => {
                Some(path.join(name)).filter(|child| child.is_dir()).map(Self::Disk)
            }
        }
    }

    /// The folders directly inside, with their names, sorted.
    pub fn children(&self) -> Result<Vec<(String, Self)>> {
        let names = self.names(Entry::Folder)?.into_iter();
        Ok(names.filter_map(|name| self.child(&name).map(|child| (name, child))).collect())
    }

    /// The names of the files directly inside, sorted.
    pub fn file_names(&self) -> Result<Vec<String>> {
        self.names(Entry::File)
    }

    pub fn has_file(&self, name: &str) -> bool {
        match self {
            Self::BuiltIn { dir, .. } => dir.get_file(dir.path().join(name)).is_some(),
            Self::Disk(path) => path.join(name).is_file(),
        }
    }

    pub fn read_bytes(&self, name: &str) -> Result<Cow<'static, [u8]>> {
        match self {
            Self::BuiltIn { dir, .. } => match dir.get_file(dir.path().join(name)) {
                Some(file) => Ok(Cow::Borrowed(file.contents())),
                None => Err(Error::new(format!(
                    "there is no built-in file {}",
                    self.path().join(name).display()
                ))),
            },
            Self::Disk(path) => files::read_bytes(&path.join(name)).map(Cow::Owned),
        }
    }

    pub fn read(&self, name: &str) -> Result<Source> {
        Source::decode(self.path().join(name).display().to_string(), &self.read_bytes(name)?)
    }

    /// Every `NAME.toml`, as `NAME` and its text, sorted. One in a subfolder is `SUB/NAME`, except
    /// that a language's own folder keeps other things in those, and is not searched further.
    pub fn toml_files(&self) -> Result<Vec<(String, Source)>> {
        let mut paths =
            if self.has_file(LANGUAGE_FILE) { self.file_names()? } else { self.file_paths()? };
        paths.retain(|path| toml_stem(path).is_some());
        let mut stems = FnvHashMap::default();
        let read = |path: &String| {
            let stem = toml_stem(path).unwrap_or_default().to_owned();
            match stems.insert(stem.clone(), path.clone()) {
                None => Ok((stem, self.read(path)?)),
                Some(other) => {
                    let folder = self.path();
                    Err(Error::new(format!("{} has both {other} and {path}", folder.display()))
                        .hint("rename one of them"))
                }
            }
        };
        paths.iter().map(read).collect()
    }

    /// The paths from here of the files at any depth, those directly inside first.
    pub fn file_paths(&self) -> Result<Vec<String>> {
        let mut paths = self.file_names()?;
        for (name, child) in self.children()? {
            child.check_is_no_loop()?;
            paths.extend(child.file_paths()?.into_iter().map(|path| format!("{name}/{path}")));
        }
        Ok(paths)
    }

    fn check_is_no_loop(&self) -> Result<()> {
        let Self::Disk(path) = self else { return Ok(()) };
        let real = |path: &Path| path.canonicalize().ok();
        if path.is_symlink() && path.ancestors().skip(1).any(|above| real(above) == real(path)) {
            return Err(Error::new(format!("{} links to a folder that holds it", path.display()))
                .hint("remove the link"));
        }
        Ok(())
    }

    fn names(&self, wanted: Entry) -> Result<Vec<String>> {
        let mut entries = Vec::new();
        match self {
            Self::BuiltIn { dir, .. } => {
                entries.extend(
                    dir.entries()
                        .iter()
                        .map(|entry| (entry.path().to_owned(), entry.as_dir().is_some())),
                );
            }
            Self::Disk(path) => {
                for entry in WalkDir::new(path).min_depth(1).max_depth(1) {
                    let entry =
                        entry.map_err(|cause| Error::io("list", path, &cause.into()))?.into_path();
                    entries.push((entry.clone(), entry.is_dir()));
                }
            }
        }
        let mut names: Vec<String> = entries
            .iter()
            .filter(|(_, is_folder)| *is_folder == (wanted == Entry::Folder))
            .filter_map(|(path, _)| Some(path.file_name()?.to_string_lossy().into_owned()))
            // Editors and archivers leave hidden files such as `._add.toml` behind.
            .filter(|name| !name.starts_with('.'))
            .collect();
        names.sort();
        Ok(names)
    }
}

/// `NAME` for `NAME.toml`, in whatever case the extension is written.
pub(crate) fn toml_stem(file: &str) -> Option<&str> {
    file.rsplit_once('.').filter(|(_, ending)| ending.eq_ignore_ascii_case("toml")).map(|it| it.0)
}

#[derive(Clone, Copy, PartialEq)]
enum Entry {
    File,
    Folder,
}
