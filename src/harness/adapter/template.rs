//! A program in the language under test, with holes for the cases.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::Range;
use std::path::Path;

use super::file::TemplateTable;
use crate::base::error::Result;
use crate::base::source::Source;
use crate::base::text::{nearest, stable_hash};
use crate::suite::Case;

#[derive(Clone)]
pub(crate) struct Template {
    pub file_name: String,
    /// The most cases in one file.
    pub batch: usize,
    parts: Vec<Part>,
    keywords: Vec<String>,
    letters: String,
}

/// Words that none of a file's cases contains.
pub(crate) struct Words {
    pub unique: String,
    pub mark: String,
    pub quote: String,
}

#[derive(Clone)]
enum Part {
    Text(String),
    Hole(&'static str),
    Section(&'static str, Vec<Part>),
}

const SECTIONS: [&str; 3] = ["cases", "names", "setup"];
const HOLES: [&str; 13] = [
    "setup",
    "setup:json",
    "setup:decimal",
    "setup:hex",
    "expr",
    "expr:json",
    "expr:decimal",
    "expr:hex",
    "id",
    "name",
    "unique",
    "mark",
    "quote",
];

/// What the holes stand for at one point of the file.
#[derive(Clone, Copy)]
struct Scope<'a> {
    cases: &'a [Case],
    words: &'a Words,
    id: usize,
    name: &'a str,
}

struct Parser<'s> {
    source: &'s Source,
    position: usize,
    open: Vec<&'static str>,
    is_batched: bool,
}

impl Template {
    pub(super) fn parse(source: &Source, table: TemplateTable) -> Result<Self> {
        let batch = table.batch.map_or(1, |batch| batch.get() as usize);
        let parts =
            Parser { source, position: 0, open: Vec::new(), is_batched: batch > 1 }.parts(0..0)?;
        for needed in ["{{expr", "{{setup", "{{mark}}"] {
            if !source.text.contains(needed) {
                let name = needed.trim_matches(['{', '}']);
                let error = source.error(0..0, format!("the template has no `{{{{{name}}}}}`"));
                return Err(error.hint("docs/adapters.md shows a whole template"));
            }
        }
        let file_name = Path::new(table.file.get_ref()).file_name().unwrap_or_default();
        let file_name = file_name.to_string_lossy().into_owned();
        Ok(Self { file_name, batch, parts, keywords: table.keywords, letters: table.letters })
    }

    /// The text of a file that runs `cases`, of which there is at least one.
    pub fn fill(&self, cases: &[Case]) -> (String, Words) {
        let (words, mut text) = (Words::absent_from(cases), String::new());
        self.write(&mut text, &self.parts, Scope { cases, words: &words, id: 0, name: "" });
        (text, words)
    }

    fn write(&self, out: &mut String, parts: &[Part], scope: Scope<'_>) {
        let request = &scope.cases[scope.id].request;
        for part in parts {
            match part {
                Part::Text(text) => out.push_str(text),
                Part::Hole("id") => out.push_str(&scope.id.to_string()),
                Part::Hole("name") => out.push_str(scope.name),
                Part::Hole("unique") => out.push_str(&scope.words.unique),
                Part::Hole("mark") => out.push_str(&scope.words.mark),
                Part::Hole("quote") => out.push_str(&scope.words.quote),
                Part::Hole(program) => {
                    let (field, escape) = program.split_once(':').unwrap_or((program, ""));
                    let text = if field == "setup" { &request.setup } else { &request.expr };
                    write_escaped(out, text, escape);
                }
                Part::Section("cases", inner) => {
                    (0..scope.cases.len())
                        .for_each(|id| self.write(out, inner, Scope { id, ..scope }));
                }
                Part::Section("names", inner) => {
                    for name in self.names(scope.cases) {
                        self.write(out, inner, Scope { name, ..scope });
                    }
                }
                Part::Section(_, _) if request.setup.trim().is_empty() => {}
                Part::Section(_, inner) => self.write(out, inner, scope),
            }
        }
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

fn write_escaped(out: &mut String, text: &str, escape: &str) {
    match escape {
        "json" => out.push_str(&serde_json::Value::from(text).to_string()),
        "hex" => out.push_str(&hex::encode(text)),
        "decimal" => text.bytes().for_each(|byte| match byte {
            b' '..=b'~' if !br#""'\"#.contains(&byte) => out.push(char::from(byte)),
            _ => drop(write!(out, "\\{byte:03}")),
        }),
        _ => out.push_str(text),
    }
}

impl Words {
    /// They come from a hash of the programs, so a program cannot be written to print them either.
    fn absent_from(cases: &[Case]) -> Self {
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

impl<'s> Parser<'s> {
    /// The parts up to the end of the innermost open section, whose tag is at `opening`.
    fn parts(&mut self, opening: Range<usize>) -> Result<Vec<Part>> {
        let (source, mut parts) = (self.source, Vec::new());
        while let Some((span, tag)) = self.next_tag() {
            parts.push(Part::Text(source.text[self.position..span.start].to_owned()));
            self.position = span.end;
            if let Some(name) = tag.strip_prefix('#') {
                let section = self.known(name, &SECTIONS, &span)?;
                self.open.push(section);
                parts.push(Part::Section(section, self.parts(span)?));
            } else if let Some(name) = tag.strip_prefix('/') {
                return match self.open.pop() {
                    Some(section) if section == name => Ok(parts),
                    _ => Err(source.error(span, format!("the section `{name}` is not open here"))),
                };
            } else {
                parts.push(Part::Hole(self.known(tag, &HOLES, &span)?));
            }
        }
        if let Some(section) = self.open.last() {
            let error = source.error(opening, "this section is never closed");
            return Err(error.hint(format!("add `{{{{/{section}}}}}`")));
        }
        parts.push(Part::Text(source.text[self.position..].to_owned()));
        Ok(parts)
    }

    /// The next `{{word}}`. Double braces around anything else are the language's own.
    fn next_tag(&self) -> Option<(Range<usize>, &'s str)> {
        let text = &self.source.text;
        let is_tag = |c: char| c.is_ascii_lowercase() || "#/:".contains(c);
        text[self.position..].match_indices('{').find_map(|(distance, _)| {
            let start = self.position + distance;
            let inside = text[start..].strip_prefix("{{")?;
            let (tag, after) = inside.split_at(inside.find(|c| !is_tag(c))?);
            (!tag.is_empty() && after.starts_with("}}"))
                .then(|| (start..start + tag.len() + 4, tag))
        })
    }

    fn known(&self, name: &str, all: &[&'static str], span: &Range<usize>) -> Result<&'static str> {
        let error = |message: String| self.source.error(span.clone(), message);
        let known =
            all.iter().copied().find(|known| *known == name).ok_or_else(|| {
                error(format!("a template has no `{name}`")).hint(nearest(name, all))
            })?;
        let needs = match known {
            "name" => Some("names"),
            "cases" | "names" | "unique" | "mark" | "quote" => None,
            _ => self.is_batched.then_some("cases"),
        };
        match needs.filter(|section| !self.open.contains(section)) {
            Some(section) => Err(error(format!("`{name}` has no meaning here"))
                .hint(format!("put it between `{{{{#{section}}}}}` and `{{{{/{section}}}}}`"))),
            None if all == SECTIONS && self.open.contains(&known) => {
                Err(error(format!("the section `{name}` is already open")))
            }
            None => Ok(known),
        }
    }
}
