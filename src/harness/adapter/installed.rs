//! An implementation as found on this machine: commands that are ready to run.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use tempfile::TempDir;

use super::file::ErrorPattern;
use super::{Adapter, Step, Template};
use crate::base::error::{Error, Result};
use crate::base::folder::Folder;
use crate::harness::session::scratch_folder;
use crate::value::Phase;

const DEFAULT_STARTUP: Duration = Duration::from_secs(10);
const DEFAULT_SEARCH: [&str; 2] = ["{at}", "{at}/bin"];

#[derive(Default)]
pub(crate) struct Installed {
    pub run: Vec<String>,
    pub compile: Option<Vec<String>>,
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub version: Option<Vec<String>>,
    pub template: Option<Template>,
    /// The name of `{file}`.
    pub file_name: String,
    pub startup: Duration,
    /// For an adapter: its name, and how to get a copy that works.
    pub advice: Option<(String, String)>,
    env: Vec<(String, String)>,
    errors: Vec<ErrorPattern>,
    /// Where commands run. `None` for a command that the user typed, which has no placeholders.
    home: Option<PathBuf>,
    _unpacked: Option<TempDir>,
}

/// What is needed to turn an adapter's words into paths.
struct Locator<'a> {
    adapter: &'a Adapter,
    home: &'a Path,
    at: Option<String>,
    /// The name of a program, and the user's file that stands in for it.
    replaced: Option<(&'a str, String)>,
}

impl Installed {
    /// A process that speaks the protocol, run as typed.
    #[cfg(feature = "cli")]
    pub fn from_command(words: &[String]) -> Result<Self> {
        let program = words.first().map_or("", String::as_str);
        which::which(program).map_err(|_| {
            if let Some(file) = plain_file(Path::new(program)) {
                return Error::new(format!("cannot start `{program}`: {}", not_executable(&file)))
                    .hint("run `chmod +x` on it, or put its interpreter before it");
            }
            Error::new(format!("cannot start `{program}`: there is no such program")).hint(
                "after `--` come a program and its arguments, each a word of its own; \
                 a file must be executable, and named with a `/`",
            )
        })?;
        Ok(Self { run: words.to_vec(), startup: DEFAULT_STARTUP, ..Self::default() })
    }

    pub(super) fn locate(adapter: &Adapter, at: Option<PathBuf>) -> Result<Self> {
        let keys = &adapter.keys;
        // The user's own interpreter may be a wrapper with paths from the folder that they are in.
        let (here, is_users) =
            (Folder::Disk(".".into()), keys.is_print_mode && keys.run[0] == "{at}");
        let folder = keys.home.as_ref().or(adapter.folder.as_ref()).unwrap_or(&here);
        let unpacked = matches!(folder, Folder::BuiltIn { .. }).then(scratch_folder).transpose()?;
        let home = match &unpacked {
            Some(scratch) => unpack(folder, scratch.path()).map(|()| scratch.path().to_owned())?,
            None => absolute(&folder.path())?,
        };
        let locator = Locator::new(adapter, &home, at)?;
        let run = locator.command(&keys.run)?;
        let compile = keys.compile.as_ref().map(|words| locator.command(words)).transpose()?;
        locator.check_requirements([&run].into_iter().chain(&compile))?;
        let filled = |(name, text): &(String, String)| Some((name.clone(), locator.fill(text)?));
        let template_file = keys.template.as_ref().map(|template| &template.file_name);
        let file_name = template_file.or(keys.transform.as_ref().map(|it| &it.0.file_name));
        Ok(Self {
            file_name: file_name.cloned().unwrap_or_default(),
            advice: Some((adapter.name.clone(), adapter.advice())),
            version: keys.version.as_ref().and_then(|words| locator.command(words).ok()),
            env: keys.env.iter().filter_map(filled).collect(),
            template: keys.template.clone(),
            startup: keys.startup.unwrap_or(DEFAULT_STARTUP),
            errors: keys.errors.clone(),
            run,
            compile,
            home: Some(if is_users { absolute(&here.path())? } else { home }),
            _unpacked: unpacked,
        })
    }

    /// One of this implementation's commands, for the job that owns `scratch`.
    pub fn command(&self, words: &[String], scratch: &Path, skip: usize) -> Command {
        let file = scratch.join(&self.file_name);
        let fill = |word: &String| match self.home {
            None => word.clone(),
            Some(_) => word
                .replace("{skip}", &skip.to_string())
                .replace("{file}", &file.to_string_lossy())
                .replace("{output}", &self.output_file(scratch).to_string_lossy())
                .replace("{scratch}", &scratch.to_string_lossy()),
        };
        let mut words = words.iter().map(fill);
        let mut command = Command::new(words.next().unwrap_or_default());
        command.args(words).envs(self.env.iter().map(|(name, text)| (name, fill(text))));
        if let Some(home) = &self.home {
            command.current_dir(home);
        }
        command
    }

    /// What `{output}` stands for.
    pub fn output_file(&self, scratch: &Path) -> PathBuf {
        scratch.join(format!("output-{}", self.file_name))
    }

    /// Whether `run` has the placeholder.
    pub fn mentions(&self, placeholder: &str) -> bool {
        self.run.iter().any(|word| word.contains(placeholder))
    }

    pub fn phase_of_error(&self, step: Step, stderr: &str) -> Option<Phase> {
        self.errors.iter().find(|pattern| pattern.fits(step, stderr)).map(|pattern| pattern.phase)
    }
}

impl<'a> Locator<'a> {
    fn new(adapter: &'a Adapter, home: &'a Path, at: Option<PathBuf>) -> Result<Self> {
        let mut locator = Self { adapter, home, at: None, replaced: None };
        let Some(at) = at else { return Ok(locator) };
        // A bare name may be that of a program on PATH.
        let at = if at.exists() { at } else { which::which(&at).unwrap_or(at) };
        if !at.exists() {
            return Err(locator.missing(&format!("there is no {}", at.display())));
        }
        let path = absolute(&at)?.to_string_lossy().into_owned();
        if at.is_dir() || locator.needs_location() {
            locator.at = Some(path);
        } else {
            let compiler = adapter.keys.compile.iter().flat_map(|words| words.first());
            let mut namesake = compiler.filter(|name| at.file_name() == Some(name.as_ref()));
            locator.replaced =
                namesake.next().or(adapter.keys.run.first()).map(|name| (name.as_str(), path));
        }
        Ok(locator)
    }

    fn needs_location(&self) -> bool {
        let keys = &self.adapter.keys;
        let mut words = keys.run.iter().chain(keys.compile.iter().flatten()).chain(&keys.requires);
        words.any(|word| word.contains("{at}"))
    }

    /// Fills in what all jobs share. `None` if that takes a location, and there is none.
    fn fill(&self, text: &str) -> Option<String> {
        let text = text.replace("{adapter}", &self.home.to_string_lossy());
        if text.contains("{at}") {
            Some(text.replace("{at}", self.at.as_ref()?))
        } else {
            Some(text)
        }
    }

    fn required(&self, text: &str) -> Result<String> {
        self.fill(text).ok_or_else(|| self.missing("nothing says where your copy is"))
    }

    fn command(&self, words: &[String]) -> Result<Vec<String>> {
        let is_users = words.first().is_some_and(|program| program == "{at}");
        let mut words = words.iter().map(|word| self.required(word)).collect::<Result<Vec<_>>>()?;
        if is_users {
            let launcher = launcher_of(Path::new(&words[0]));
            words.splice(0..0, launcher.iter().map(|&word| word.to_owned()));
        }
        // What `compile` is yet to make cannot be looked for.
        if let Some(program) = words.first_mut().filter(|program| !program.contains("{scratch}")) {
            *program = self.program(program)?;
        }
        Ok(words)
    }

    fn program(&self, name: &str) -> Result<String> {
        let name =
            self.replaced.as_ref().filter(|(old, _)| *old == name).map_or(name, |new| &new.1);
        let search = self.adapter.keys.search.clone();
        let search = search.unwrap_or_else(|| DEFAULT_SEARCH.map(String::from).into());
        let folders = search.iter().filter_map(|folder| self.fill(folder));
        let mut candidates: Vec<_> = folders.map(|at| self.home.join(at).join(name)).collect();
        candidates.push(name.into());
        if name.contains('/') {
            candidates = vec![self.home.join(name)];
        }
        let found = candidates.iter().find_map(|candidate| which::which(candidate).ok());
        let found = found.ok_or_else(|| match candidates.iter().find_map(|it| plain_file(it)) {
            Some(file) => self.missing(&not_executable(&file)),
            None => self.missing(&format!("there is no program `{name}`")),
        })?;
        Ok(absolute(&found)?.to_string_lossy().into_owned())
    }

    fn check_requirements<'c>(
        &self,
        mut commands: impl Iterator<Item = &'c Vec<String>>,
    ) -> Result<()> {
        for path in &self.adapter.keys.requires {
            let path = self.home.join(self.required(path)?);
            if !path.exists() {
                return Err(self.missing(&format!("there is no {}", path.display())));
            }
        }
        // Otherwise the copy on PATH would be tested in place of the one that the user meant.
        match self.at.as_ref().filter(|_| !self.needs_location()) {
            Some(at) if !commands.any(|words| Path::new(&words[0]).starts_with(at)) => {
                Err(self.missing(&format!("none of its programs is in {at}")))
            }
            _ => Ok(()),
        }
    }

    fn missing(&self, cause: &str) -> Error {
        Error::new(format!("cannot run {}: {cause}", self.adapter.name)).hint(self.adapter.advice())
    }
}

/// What starts a file that cannot start by itself, such as a jar.
fn launcher_of(file: &Path) -> &'static [&'static str] {
    match file.extension().and_then(|extension| extension.to_str()) {
        _ if !file.is_file() => &[],
        Some("jar") => &["java", "-jar"],
        _ if which::which(file).is_ok() => &[],
        Some("py") => &["python3"],
        Some("js" | "mjs" | "cjs") => &["node"],
        Some("rb") => &["ruby"],
        _ => &[],
    }
}

/// The file that a program's name leads to, given that no executable one was found.
fn plain_file(name: &Path) -> Option<PathBuf> {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let is_path = name.components().count() > 1;
    let on_path = std::env::split_paths(&folders).map(|folder| folder.join(name));
    let mut candidates: Vec<_> = if is_path { vec![name.to_owned()] } else { on_path.collect() };
    candidates.retain(|file| file.is_file());
    candidates.into_iter().next()
}

fn not_executable(file: &Path) -> String {
    format!("{} is not executable", file.display())
}

fn absolute(path: &Path) -> Result<PathBuf> {
    let absolute = std::path::absolute(path).map_err(|cause| Error::io("find", path, &cause))?;
    Ok(absolute.components().collect())
}

fn unpack(folder: &Folder, into: &Path) -> Result<()> {
    fs::create_dir_all(into).map_err(|cause| Error::io("write", into, &cause))?;
    for name in folder.file_names()? {
        let path = into.join(&name);
        let written = fs::write(&path, folder.read_bytes(&name)?);
        written.map_err(|cause| Error::io("write", &path, &cause))?;
    }
    folder.children()?.iter().try_for_each(|(name, child)| unpack(child, &into.join(name)))
}
