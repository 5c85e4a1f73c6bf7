//! One language, loaded: the handle that the harness, the generator and library users hold.

use std::fmt;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};

use fnv::FnvHashSet;

use crate::base::catalog::{Catalog, Pack};
use crate::base::error::Result;
use crate::oracle::Oracle;
use crate::spec::{LoadOptions, Spec};
use crate::suite::operands::Operands;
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
        let mut cases = Vec::new();
        self.for_each_case(|case| {
            cases.push(case);
            Ok(())
        })?;
        Ok(cases)
    }

    /// The suite, one case at a time, so that it need not be in memory whole.
    pub(crate) fn for_each_case(&self, mut receive: impl FnMut(Case) -> Result<()>) -> Result<()> {
        let (oracle, mut seen, mut saved) = (&self.oracle, Seen::default(), Vec::new());
        let operands = Operands::new(oracle)?;
        self.for_each_case_file(|file| {
            saved.extend(file.derived);
            for case in file.written {
                if let Some(case) = case.for_implementations(oracle)? {
                    seen.add(&case);
                    receive(case)?;
                }
            }
            Ok(())
        })?;

        let mut receive_if_new = |case: Case| if seen.add(&case) { receive(case) } else { Ok(()) };
        derived::for_each(oracle, &operands, &mut receive_if_new)?;
        for program in saved {
            program.case(oracle)?.map(&mut receive_if_new).transpose()?;
        }
        Ok(())
    }

    /// The cases of all the pack's files, whatever their profile.
    pub(crate) fn written_cases(&self) -> Result<Vec<WrittenCase>> {
        Ok(self.case_files()?.written)
    }

    pub(crate) fn case_files(&self) -> Result<Contents> {
        let mut contents = Contents::default();
        self.for_each_case_file(|file| {
            contents.append(file);
            Ok(())
        })?;
        Ok(contents)
    }

    fn for_each_case_file(&self, mut receive: impl FnMut(Contents) -> Result<()>) -> Result<()> {
        let Some(folder) = &self.pack.cases else { return Ok(()) };
        let mut count = 0;
        for (topic, source) in folder.toml_files()? {
            let path = PathBuf::from(&source.path);
            let file = written::read(&self.oracle, &topic, source)?;
            count += file.written.len() + file.derived.len();
            written::check_count(count, &path)?;
            receive(file)?;
        }
        Ok(())
    }

    /// A second oracle for the same pack, which may be changed.
    pub(crate) fn spare_oracle(&self) -> Result<Oracle> {
        let options =
            LoadOptions { profile: self.spec().profile.as_deref(), ..LoadOptions::default() };
        Oracle::new(Spec::load(&self.pack, options)?)
    }
}

/// The programs and the ids of the cases so far, by their hashes.
#[derive(Default)]
struct Seen {
    programs: FnvHashSet<u64>,
    ids: FnvHashSet<u64>,
}

impl Seen {
    /// Says whether both are new.
    fn add(&mut self, case: &Case) -> bool {
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        let is_new_program = self.programs.insert(hasher.hash_one(case.program()));
        is_new_program && self.ids.insert(hasher.hash_one(&case.request.id))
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
