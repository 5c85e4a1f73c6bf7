//! A program in the language under test, with holes for the cases.

use std::collections::BTreeSet;
use std::num::NonZero;
use std::path::Path;

use toml::Spanned;

use super::file::TemplateTable;
use crate::base::error::Result;
use crate::base::source::Source;
use crate::base::template::{self, Fields, Tags};
use crate::base::text::stable_hash;
use crate::suite::Case;

#[derive(Clone)]
pub(crate) struct Template {
    pub file_name: String,
    /// The most cases in one file.
    pub batch: usize,
    text: template::Template,
    source: Source,
    keywords: Vec<String>,
    letters: String,
}

/// Words that none of a file's cases contains.
pub(crate) struct Words {
    pub unique: String,
    pub mark: String,
    pub quote: String,
}

impl Template {
    pub(super) fn parse(source: &Source, path: &str, table: &TemplateTable) -> Result<Self> {
        let batch = table.batch.map_or(1, |batch| batch.get() as usize);
        let of_a_case: &[_] = if batch > 1 { &["setup", "expr", "id"] } else { &[] };
        let tags = Tags {
            holes: &["setup", "expr", "id", "name", "unique", "mark", "quote"],
            sections: &["cases", "names", "setup"],
            needed: &["expr", "setup", "mark"],
            inside: &[("names", &["name"]), ("cases", of_a_case)],
        };
        let text = template::Template::parse(&source.text, tags);
        Ok(Self {
            file_name: Path::new(path).file_name().unwrap_or_default().to_string_lossy().into(),
            batch,
            text: text.map_err(|(span, error)| error.at(source, span))?,
            source: source.clone(),
            keywords: table.keywords.clone().unwrap_or_default(),
            letters: table.letters.clone().unwrap_or_default(),
        })
    }

    /// The same file for an adapter that extends this one. The keys that it leaves out stay.
    pub(super) fn with_settings(self, own: &TemplateTable) -> Result<Self> {
        let table = TemplateTable {
            file: None,
            batch: own.batch.or(NonZero::new(self.batch as u32)),
            keywords: own.keywords.clone().or(Some(self.keywords)),
            letters: own.letters.clone().or(Some(self.letters)),
        };
        Self::parse(&self.source, &self.file_name, &table)
    }

    /// Whether a case can be in one file with others. Text that is not well formed could swallow
    /// its neighbours, with an open comment for example, unless the template escapes it.
    pub fn can_share_a_file(&self) -> impl Fn(&Case) -> bool + use<> {
        let is_escaped = !self.text.has_bare_hole("setup") && !self.text.has_bare_hole("expr");
        move |case| is_escaped || !case.expected.outcome.is_syntax_error()
    }

    /// The text of a file that runs `cases`, of which there is at least one.
    pub fn fill(&self, cases: &[Case]) -> (String, Words) {
        let words = Words::absent_from(cases);
        let of_case = |id: usize| {
            let request = &cases[id].request;
            Fields::of_program(&request.setup, &request.expr).text("id", id.to_string())
        };
        let names = if self.text.has_hole("name") { self.names(cases) } else { BTreeSet::new() };
        let fields = of_case(0)
            .text("unique", &words.unique)
            .text("mark", &words.mark)
            .text("quote", &words.quote)
            .list("cases", (0..cases.len()).map(of_case))
            .list("names", names.into_iter().map(|name| Fields::default().text("name", name)));
        (self.text.fill(&fields), words)
    }

    /// Every word that could be a variable. One too many, as from inside a string, does no harm.
    fn names<'c>(&self, cases: &'c [Case]) -> BTreeSet<&'c str> {
        // A longer word is text, and as a name it could be more than the implementation takes.
        const LONGEST_NAME: usize = 255;
        let is_letter = |c: char| c.is_ascii_alphanumeric() || c == '_' || self.letters.contains(c);
        let words = programs(cases).flat_map(|text| text.split(|c| !is_letter(c)));
        let words = words.map(|word| word.trim_start_matches(|c: char| c.is_ascii_digit()));
        let mut names = BTreeSet::new();
        names.extend(words.filter(|word| (1..=LONGEST_NAME).contains(&word.len())));
        names.retain(|name| !self.keywords.iter().any(|keyword| keyword == name));
        names
    }
}

fn programs(cases: &[Case]) -> impl Iterator<Item = &str> {
    cases.iter().flat_map(|case| [case.request.setup.as_str(), &case.request.expr])
}

/// The name of a file that opspec writes in a folder of its own.
pub(super) fn bare_file_name(name: &Spanned<String>, source: &Source) -> Result<String> {
    if Path::new(name.get_ref()).file_name() == Some(name.get_ref().as_ref()) {
        return Ok(name.get_ref().clone());
    }
    Err(source.error(name.span(), "this is not the name of a file").hint("leave out any folder"))
}

impl Words {
    /// They come from a hash of the programs, so a program cannot be written to print them either.
    pub fn absent_from(cases: &[Case]) -> Self {
        let mut hash = programs(cases).fold(0, |hash: u64, t| hash.rotate_left(5) ^ stable_hash(t));
        loop {
            let unique = format!("z{:05x}", hash >> 44);
            if !programs(cases).any(|text| text.contains(&unique)) {
                let (mark, quote) = (format!("M{hash:016x}"), format!("Q{hash:016x}"));
                return Self { unique, mark, quote };
            }
            hash = stable_hash(&hash.to_string());
        }
    }
}
