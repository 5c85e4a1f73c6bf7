//! Writes the cells of a document as a pack that loads, with to-dos where it cannot know more.

mod effect;
mod legend;
mod levels;
mod shared;
mod tables;
mod vocabulary;

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use indexmap::IndexMap;

pub(super) use self::tables::BLANK;
use self::vocabulary::Vocabulary;
pub(super) use self::vocabulary::form_on_level;
use super::words::words;
use super::{Import, MOST_CELLS, Note, fold};
use crate::base::catalog::LANGUAGE_FILE;
use crate::base::error::{Error, Result};
use crate::base::folder::Folder;
use crate::base::source::{PACK_FORMAT, Source};
use crate::base::text::{abridged, printable, quoted};
use crate::oracle::Oracle;
use crate::spec::{LoadOptions, Spec};

pub(crate) struct Draft {
    pub name: String,
    /// The text of `language.toml`, after its `format`.
    head: String,
    /// The tables of each section, by the name of their file.
    sections: IndexMap<String, String>,
    /// The words whose meaning is left to do.
    pub notes: Vec<Note>,
}

impl Draft {
    /// The pack is named after `folder`, or else after the document.
    pub fn new(import: &Import, folder: Option<&Path>) -> Result<Self> {
        let paths = [folder, Some(Path::new(import.path()))].into_iter().flatten();
        let name = paths.filter_map(|path| slug(&path.file_stem()?.to_string_lossy())).next();
        let name = name.unwrap_or_else(|| "draft".to_owned());
        let cells = fold::by_types(import);
        let vocabulary = Vocabulary::new(&cells, &import.levels);
        let unfit = |cause: &str| {
            Error::new(format!("{} makes no pack: {cause}", import.path()))
                .hint("`--format json` shows its cells; import a part of the document")
        };
        if vocabulary.cell_count() > MOST_CELLS {
            return Err(unfit(&format!("its operators and types make over {MOST_CELLS} cells")));
        }
        let title = string(import.title.as_deref().unwrap_or(&name));
        let mut notes = fold::notes(import);
        let head = format!(
            "name = {0}\ndocument = {{ project = {0}, title = {title} }}\n{vocabulary}{1}",
            string(&name),
            levels::render(&import.levels, &vocabulary, &mut notes)
        );
        let mut draft = Self { name, head, sections: IndexMap::new(), notes };
        let mut rules = Vec::new();
        for table in tables::group(&cells, &vocabulary) {
            let stem = slug(table.section()).filter(|stem| stem != "language");
            let file = format!("{}.toml", stem.as_deref().unwrap_or("tables"));
            *draft.sections.entry(file).or_default() +=
                &table.render(&vocabulary, &mut rules, &mut draft.notes);
        }
        draft.head += &shared::render(&vocabulary, &rules);
        draft.verify().map_err(|error| unfit(error.message()))?;
        Ok(draft)
    }

    /// The whole pack as one `language.toml`.
    pub fn text(&self) -> String {
        file(&self.sections.values().fold(self.head.clone(), |text, tables| text + tables))
    }

    /// Writes a file for each section into `folder`, unless a pack's files are there already.
    pub fn save(&self, folder: &Path) -> Result<()> {
        fs::create_dir_all(folder).map_err(|cause| Error::io("create", folder, &cause))?;
        let mut present = Folder::Disk(folder.to_owned()).file_names()?;
        present.retain(|name| name.ends_with(".toml"));
        if !present.is_empty() {
            let message = format!("{} already has {}", folder.display(), quoted(&present));
            return Err(Error::new(abridged(&message, 300))
                .hint("nothing was written; name a new folder, or compare the two with --check"));
        }
        let sections = self.sections.iter().map(|(name, text)| (name.as_str(), text));
        // The language's file comes last, so that a draft that was cut short is no pack.
        for (name, text) in sections.chain([(LANGUAGE_FILE, &self.head)]) {
            let path = folder.join(name);
            File::create_new(&path)
                .and_then(|mut new| new.write_all(file(text).as_bytes()))
                .map_err(|cause| Error::io("write", &path, &cause))?;
        }
        Ok(())
    }

    fn verify(&self) -> Result<()> {
        let sources = vec![Source::new(LANGUAGE_FILE, self.text())];
        let spec = Spec::from_sources(&self.name, vec![sources], LoadOptions::default())?;
        Oracle::new(spec).map(drop)
    }
}

fn file(content: &str) -> String {
    format!("format = {PACK_FORMAT}\n{content}")
}

/// `text` as a name for a file, a language or an operator.
fn slug(text: &str) -> Option<String> {
    let slug: String = words(text).join("-").chars().take(48).collect();
    Some(slug.trim_end_matches('-').to_owned()).filter(|slug| !slug.is_empty())
}

/// A label or a cell as a grid can hold it: without what would end its quotes or the grid.
pub(super) fn grid_word(text: &str) -> String {
    printable(&text.replace('"', "”").replace("'''", "’’’")).into_owned()
}

/// A TOML string on one line, so that it can also be a key. Its escapes are those of JSON.
fn string(text: &str) -> String {
    serde_json::Value::from(printable(text).as_ref()).to_string()
}

/// A TOML key.
fn key(text: &str) -> String {
    let is_bare = text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-');
    if is_bare && !text.is_empty() { text.to_owned() } else { string(text) }
}
