//! Reading and checking `adapter.toml`.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::path::PathBuf;
use std::slice;
use std::time::Duration;

use serde::Deserialize;
use serde::de::IgnoredAny;
use toml::Spanned;

use super::transform::TransformTable;
use super::{Adapter, Place, Template, Transform};
use crate::base::catalog::Catalog;
use crate::base::error::{Error, Result};
use crate::base::folder::Folder;
use crate::base::source::Source;
use crate::base::text::nearest;
use crate::harness::Patterns;
use crate::value::Phase;

const PLACEHOLDERS: [&str; 6] = ["{at}", "{adapter}", "{scratch}", "{file}", "{output}", "{skip}"];
const LONGEST_CHAIN: usize = 8;

type Texts = Spanned<Vec<Spanned<String>>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct AdapterFile {
    #[serde(rename = "format")]
    _format: IgnoredAny,
    extends: Option<Spanned<String>>,
    language: Option<String>,
    profile: Option<String>,
    install: Option<String>,
    at: Option<PathBuf>,
    run: Option<Texts>,
    compile: Option<Texts>,
    version: Option<Texts>,
    requires: Option<Texts>,
    search: Option<Texts>,
    exclude: Option<Vec<Spanned<String>>>,
    env: Option<BTreeMap<String, Spanned<String>>>,
    startup: Option<Spanned<f64>>,
    template: Option<Spanned<TemplateTable>>,
    transform: Option<TransformTable>,
    print: Option<bool>,
    error: Option<Vec<Spanned<ErrorPattern>>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct TemplateTable {
    pub file: Option<Spanned<String>>,
    pub batch: Option<NonZero<u32>>,
    pub keywords: Option<Vec<String>>,
    pub letters: Option<String>,
}

/// How an error of the language shows when it ends the process.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ErrorPattern {
    starts: Option<String>,
    contains: Option<String>,
    step: Option<Step>,
    pub phase: Phase,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Step {
    Compile,
    Run,
}

/// An adapter's keys, with those of the adapters that it extends.
#[derive(Default)]
pub(super) struct Keys {
    language: Option<String>,
    pub profile: Option<String>,
    pub install: Option<String>,
    /// Where the implementation is unless the user says otherwise, from the current folder.
    pub at: Option<PathBuf>,
    pub run: Vec<String>,
    /// The folder of the file that gives `run`.
    pub home: Option<Folder>,
    pub compile: Option<Vec<String>>,
    pub version: Option<Vec<String>>,
    pub requires: Vec<String>,
    pub search: Option<Vec<String>>,
    pub exclude: Vec<String>,
    pub env: Vec<(String, String)>,
    pub startup: Option<Duration>,
    pub template: Option<Template>,
    /// With the adapter that runs the output.
    pub transform: Option<(Transform, Box<Adapter>)>,
    pub is_print_mode: bool,
    pub errors: Vec<ErrorPattern>,
}

impl Keys {
    /// Print mode on whatever the user points to.
    pub fn for_any_interpreter() -> Self {
        Self {
            install: Some("the interpreter must run the file that it is given".to_owned()),
            run: vec!["{at}".to_owned(), "{file}".to_owned()],
            is_print_mode: true,
            ..Self::default()
        }
    }

    /// The adapter's language, and its other keys. `depth` counts the adapters that led to it.
    pub fn read(catalog: &Catalog, place: &Place, depth: usize) -> Result<(String, Self)> {
        let mut keys = Self::read_chain(catalog, place, depth)?;
        let path = place.folder.path().join(&place.file_name);
        let has = |what: &str, hint: &str| {
            Err(Error::new(format!("{} has {what}", path.display())).hint(hint))
        };
        let mentions = |word| keys.run.iter().any(|argument| argument.contains(word));
        let (uses_file, uses_output) = (mentions("{file}"), mentions("{output}"));
        let (is_template, is_transform) = (keys.template.is_some(), keys.transform.is_some());
        let kinds =
            [is_template, is_transform, keys.is_print_mode].map(u8::from).iter().sum::<u8>();
        match keys.language.take() {
            None => has("no `language`", "add one, such as `language = \"neko\"`"),
            _ if keys.run.is_empty() => has("no `run`", "add one, such as `run = [\"./driver\"]`"),
            _ if kinds > 1 => has(
                "more than one of [template], [transform] and `print`",
                "an adapter is of one kind; a transform names its `engine`, and does not extend it",
            ),
            _ if (keys.compile.is_some() && !is_template) || (uses_file && kinds == 0) => {
                has("no [template]", "`compile` and `{file}` need one; see docs/adapters.md")
            }
            _ if keys.is_print_mode && !uses_file => {
                has("no `{file}` in `run`", "in print mode, the interpreter is given a file")
            }
            _ if uses_output && !(is_transform && uses_file) => {
                has("`{output}` in `run`", "that needs a [transform], and `{file}` beside it")
            }
            Some(language) => {
                keys.transform.iter().try_for_each(|(_, it)| it.check_language(&language))?;
                Ok((language, keys))
            }
        }
    }

    fn read_chain(catalog: &Catalog, place: &Place, depth: usize) -> Result<Self> {
        let source = place.folder.read(&place.file_name)?;
        let mut file: AdapterFile = source.parse_toml()?;
        let find = |name: &Spanned<String>| {
            if depth == LONGEST_CHAIN {
                return Err(source
                    .error(name.span(), "the adapters name one another in a circle")
                    .hint("remove one `extends` or `engine`"));
            }
            let found = Place::find(catalog, name.get_ref(), &place.folder.path());
            found.map_err(|error| error.at(&source, name.span()))
        };
        let mut keys = match &file.extends {
            None => Self::default(),
            Some(base) => Self::read_chain(catalog, &find(base)?, depth + 1)?,
        };
        if let Some(table) = file.transform.take() {
            let engine = Adapter::read(catalog, find(&table.engine)?, depth + 1)?;
            keys.transform = Some((Transform::parse(&source, table)?, Box::new(engine)));
        }
        keys.overlay(file, &source, &place.folder)?;
        Ok(keys)
    }

    fn overlay(&mut self, file: AdapterFile, source: &Source, folder: &Folder) -> Result<()> {
        let texts = |texts: Texts| -> Result<Vec<_>> {
            texts.into_inner().into_iter().map(|text| checked(text, source)).collect()
        };
        let command = |words: Texts| match words.get_ref()[..] {
            [] => Err(source.error(words.span(), "the command is empty").hint("name a program")),
            _ => texts(words),
        };
        self.language = file.language.or(self.language.take());
        self.profile = file.profile.or(self.profile.take());
        self.install = file.install.or(self.install.take());
        self.is_print_mode = file.print.unwrap_or(self.is_print_mode);
        self.at = file.at.or(self.at.take());
        self.compile = file.compile.map(command).transpose()?.or(self.compile.take());
        self.version = file.version.map(command).transpose()?.or(self.version.take());
        self.search = file.search.map(texts).transpose()?.or(self.search.take());
        if let Some(run) = file.run {
            (self.run, self.home) = (command(run)?, Some(folder.clone()));
        }
        if let Some(requires) = file.requires {
            self.requires = texts(requires)?;
        }
        if let Some(globs) = file.exclude {
            let glob =
                |text: Spanned<String>| match Patterns::new(slice::from_ref(text.get_ref()), &[]) {
                    Ok(_) => Ok(text.into_inner()),
                    Err(error) => Err(error.at(source, text.span())),
                };
            self.exclude = globs.into_iter().map(glob).collect::<Result<_>>()?;
        }
        if let Some(env) = file.env {
            let entries = env.into_iter().map(|(name, text)| Ok((name, checked(text, source)?)));
            self.env = entries.collect::<Result<_>>()?;
        }
        if let Some(seconds) = file.startup {
            let invalid = |_| source.error(seconds.span(), "this is not a number of seconds");
            self.startup = Some(Duration::try_from_secs_f64(*seconds.get_ref()).map_err(invalid)?);
        }
        if let Some(table) = file.template {
            let (span, table) = (table.span(), table.into_inner());
            self.template = Some(match (&table.file, self.template.take()) {
                (Some(name), _) => {
                    let text = folder.read(name.get_ref());
                    let text = text.map_err(|error| error.at(source, name.span()))?;
                    Template::parse(&text, name.get_ref(), &table)?
                }
                (None, Some(inherited)) => inherited.with_settings(&table)?,
                (None, None) => {
                    let error = source.error(span, "this [template] has no `file`");
                    return Err(error.hint("name one, or extend an adapter that has a template"));
                }
            });
        }
        if let Some(patterns) = file.error {
            let patterns = patterns.into_iter().map(|entry| ErrorPattern::checked(entry, source));
            self.errors = patterns.collect::<Result<_>>()?;
        }
        Ok(())
    }
}

/// Refuses a `{word}` that is no placeholder. Other braces, and a shell's `${word}`, are plain
/// text.
fn checked(text: Spanned<String>, source: &Source) -> Result<String> {
    let whole = text.get_ref();
    for (start, _) in whole.match_indices('{').filter(|(at, _)| !whole[..*at].ends_with('$')) {
        let letters = whole[start + 1..].bytes().take_while(u8::is_ascii_lowercase).count();
        let braced = whole.get(start..start + letters + 2).filter(|word| word.ends_with('}'));
        if let Some(word) = braced.filter(|word| letters > 0 && !PLACEHOLDERS.contains(word)) {
            let error = source.error(text.span(), format!("there is no placeholder `{word}`"));
            return Err(error.hint(nearest(word, PLACEHOLDERS)));
        }
    }
    Ok(text.into_inner())
}

impl ErrorPattern {
    fn checked(entry: Spanned<Self>, source: &Source) -> Result<Self> {
        match entry.get_ref() {
            Self { starts: None, contains: None, step: None | Some(Step::Run), .. } => Err(source
                .error(entry.span(), "this would take every crash for an error of the language")
                .hint("add `starts` or `contains`")),
            _ => Ok(entry.into_inner()),
        }
    }

    pub fn fits(&self, step: Step, stderr: &str) -> bool {
        self.step.is_none_or(|wanted| wanted == step)
            && self.starts.as_ref().is_none_or(|text| stderr.lines().any(|l| l.starts_with(text)))
            && self.contains.as_ref().is_none_or(|text| stderr.contains(text))
    }
}
