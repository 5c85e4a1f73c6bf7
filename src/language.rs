//! One language, loaded: the handle that the harness, the generator and library users hold.

use std::fmt;
use std::path::{Path, PathBuf};

use fnv::FnvHashSet;

use crate::base::catalog::{Catalog, Pack};
use crate::base::error::Result;
use crate::oracle::Oracle;
use crate::spec::{LoadOptions, Spec};
use crate::suite::written::{self, Contents, WrittenCase};
use crate::suite::{Case, derived};
use crate::value::{Request, Response};

/// A language's tables, ready to evaluate programs and to yield cases.
pub struct Language {
    pub(crate) oracle: Oracle,
    pub(crate) pack: Pack,
}

/// Says how to load a [`Language`].
#[derive(Clone, Debug)]
#[must_use]
pub struct LanguageBuilder {
    name: String,
    profile: Option<String>,
    packs: Vec<PathBuf>,
}

impl LanguageBuilder {
    /// Lays a profile, such as `neko-2`, over the document's rules.
    pub fn profile(mut self, name: &str) -> Self {
        self.profile = Some(name.to_owned());
        self
    }

    /// Adds a folder whose languages join or replace the built-in ones.
    pub fn pack(mut self, folder: impl AsRef<Path>) -> Self {
        self.packs.push(folder.as_ref().to_owned());
        self
    }

    /// Reads and checks the language's files.
    ///
    /// # Errors
    /// If there is no such language or profile, or a file has a mistake.
    pub fn load(&self) -> Result<Language> {
        let options = LoadOptions { profile: self.profile.as_deref(), ..LoadOptions::default() };
        Language::open(Catalog::new(&self.packs)?.pack(&self.name)?, options)
    }
}

impl Language {
    /// A built-in language, such as `neko`, as its document has it. `opspec list` names them all.
    ///
    /// # Errors
    /// If there is no such language.
    pub fn load(name: &str) -> Result<Self> {
        Self::builder(name).load()
    }

    /// For a language with a profile, or from a pack of your own.
    pub fn builder(name: &str) -> LanguageBuilder {
        LanguageBuilder { name: name.to_owned(), profile: None, packs: Vec::new() }
    }

    pub(crate) fn open(pack: &Pack, options: LoadOptions<'_>) -> Result<Self> {
        Ok(Self { oracle: Oracle::new(Spec::load(pack, options)?)?, pack: pack.clone() })
    }

    pub(crate) fn spec(&self) -> &Spec {
        &self.oracle.spec
    }

    /// The name that it was loaded by.
    pub fn name(&self) -> &str {
        &self.spec().name
    }

    /// The oracle's response: a value, an error, `unspecified` or `unsupported`.
    pub fn eval(&self, request: &Request) -> Response {
        self.oracle.answer(&request.setup, &request.expr).response
    }

    /// The suite: the written cases, then those derived from the tables, each program once.
    ///
    /// # Errors
    /// If a case file or a sample has a mistake.
    pub fn cases(&self) -> Result<Vec<Case>> {
        let (files, mut cases) = (self.case_files()?, Vec::new());
        for case in files.written {
            cases.extend(case.for_implementations(&self.oracle)?);
        }
        let mut derived = derived::all(&self.oracle)?;
        for program in files.derived {
            derived.extend(program.case(&self.oracle)?);
        }

        let mut programs: FnvHashSet<_> = cases.iter().map(Case::program).collect();
        let mut ids: FnvHashSet<_> = cases.iter().map(|case| &case.request.id).collect();
        let is_new =
            derived.iter().map(|it| programs.insert(it.program()) && ids.insert(&it.request.id));
        let is_new: Vec<_> = is_new.collect();
        cases.extend(derived.into_iter().zip(is_new).filter_map(|(case, it)| it.then_some(case)));
        Ok(cases)
    }

    /// The cases of all the pack's files, whatever their profile.
    pub(crate) fn written_cases(&self) -> Result<Vec<WrittenCase>> {
        Ok(self.case_files()?.written)
    }

    pub(crate) fn case_files(&self) -> Result<Contents> {
        let mut contents = Contents::default();
        for (topic, source) in
            self.pack.cases.as_ref().map_or(Ok(Vec::new()), |folder| folder.toml_files())?
        {
            let path = PathBuf::from(&source.path);
            contents.append(written::read(&self.oracle, &topic, source)?);
            written::check_count(contents.written.len() + contents.derived.len(), &path)?;
        }
        Ok(contents)
    }

    /// A second oracle for the same pack, which may be changed.
    pub(crate) fn spare_oracle(&self) -> Result<Oracle> {
        let options =
            LoadOptions { profile: self.spec().profile.as_deref(), ..LoadOptions::default() };
        Oracle::new(Spec::load(&self.pack, options)?)
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Language")
            .field("name", &self.name())
            .field("profile", &self.spec().profile)
            .finish_non_exhaustive()
    }
}
