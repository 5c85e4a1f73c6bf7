//! Text in some language, with `{{holes}}` and `{{#sections}}…{{/sections}}` for opspec to fill.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;

use super::error::Error;
use super::text::{is_unprintable, nearest, quoted};

const ESCAPES: [&str; 3] = ["json", "decimal", "hex"];

#[derive(Clone, Debug)]
pub(crate) struct Template(Vec<Part>);

#[derive(Clone, Debug)]
enum Part {
    Text(String),
    /// A name, and one of [`ESCAPES`] or nothing.
    Hole(&'static str, &'static str),
    Section(&'static str, Vec<Part>),
}

/// The tags that one kind of template may have.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tags<'t> {
    pub holes: &'t [&'static str],
    pub sections: &'t [&'static str],
    /// The holes that it must have.
    pub needed: &'t [&'static str],
    /// Sections, each with the tags that have a meaning only inside it.
    pub inside: &'t [(&'static str, &'t [&'static str])],
}

/// What the tags stand for. A section is repeated for each item of the list with its name. One with
/// the name of a text is kept if that is not blank.
#[derive(Default)]
pub(crate) struct Fields<'f> {
    texts: Vec<(&'static str, Cow<'f, str>)>,
    lists: Vec<(&'static str, Vec<Fields<'f>>)>,
}

/// An error at a range of bytes in a template's text, for the caller to place.
pub(crate) type Mistake = (Range<usize>, Error);

struct Parser<'p> {
    text: &'p str,
    tags: Tags<'p>,
    position: usize,
    open: Vec<&'static str>,
}

impl Template {
    pub fn parse(text: &str, tags: Tags<'_>) -> Result<Self, Mistake> {
        let template = Self(Parser { text, tags, position: 0, open: Vec::new() }.parts(0..0)?);
        match tags.needed.iter().find(|name| !template.has_hole(name)) {
            Some(name) => {
                let error = Error::new(format!("the template has no `{{{{{name}}}}}`"));
                Err((0..0, error.hint(format!("it needs {}", quoted(tags.needed)))))
            }
            None => Ok(template),
        }
    }

    pub fn has_hole(&self, name: &str) -> bool {
        has_part(&self.0, &|part| matches!(part, Part::Hole(hole, _) if *hole == name))
    }

    /// Whether the text for `name` is put in anywhere without an escape.
    pub fn has_bare_hole(&self, name: &str) -> bool {
        has_part(&self.0, &|part| matches!(part, Part::Hole(hole, "") if *hole == name))
    }

    #[cfg(feature = "cli")]
    pub fn has_section(&self, name: &str) -> bool {
        has_part(&self.0, &|part| matches!(part, Part::Section(section, _) if *section == name))
    }

    pub fn fill(&self, fields: &Fields<'_>) -> String {
        let mut text = String::new();
        write_parts(&mut text, &self.0, &mut vec![fields]);
        text
    }
}

impl<'f> Fields<'f> {
    /// The holes `setup` and `expr`.
    pub fn of_program(setup: &'f str, expr: &'f str) -> Self {
        Self::default().text("setup", setup).text("expr", expr)
    }

    pub fn text(mut self, name: &'static str, text: impl Into<Cow<'f, str>>) -> Self {
        self.texts.push((name, text.into()));
        self
    }

    pub fn list(mut self, name: &'static str, items: impl IntoIterator<Item = Self>) -> Self {
        self.lists.push((name, items.into_iter().collect()));
        self
    }
}

fn has_part(parts: &[Part], is_wanted: &dyn Fn(&Part) -> bool) -> bool {
    parts.iter().any(|part| {
        is_wanted(part) || matches!(part, Part::Section(_, inner) if has_part(inner, is_wanted))
    })
}

/// The innermost of `scopes` that has a name gives its meaning.
fn write_parts<'s>(out: &mut String, parts: &[Part], scopes: &mut Vec<&'s Fields<'s>>) {
    let text_of = |scopes: &[&'s Fields<'s>], name: &str| {
        let mut texts = scopes.iter().rev().flat_map(|scope| &scope.texts);
        texts.find(|(known, _)| *known == name).map_or("", |(_, text)| &**text)
    };
    for part in parts {
        match part {
            Part::Text(text) => out.push_str(text),
            Part::Hole(name, escape) => write_escaped(out, text_of(scopes, name), escape),
            Part::Section(name, inner) => {
                let mut lists = scopes.iter().rev().flat_map(|&scope| &scope.lists);
                match lists.find(|(known, _)| known == name) {
                    Some((_, items)) => items.iter().for_each(|item| {
                        scopes.push(item);
                        write_parts(out, inner, scopes);
                        scopes.pop();
                    }),
                    None if text_of(scopes, name).trim().is_empty() => {}
                    None => write_parts(out, inner, scopes),
                }
            }
        }
    }
}

fn write_escaped(out: &mut String, text: &str, escape: &str) {
    match escape {
        // JSON allows U+2028 in a string, and older JavaScript does not.
        "json" => serde_json::Value::from(text).to_string().chars().for_each(|character| {
            match is_unprintable(character) {
                true => drop(write!(out, "\\u{:04x}", u32::from(character))),
                false => out.push(character),
            }
        }),
        "hex" => out.push_str(&hex::encode(text)),
        "decimal" => text.bytes().for_each(|byte| match byte {
            b' '..=b'~' if !br#""'\"#.contains(&byte) => out.push(char::from(byte)),
            _ => drop(write!(out, "\\{byte:03}")),
        }),
        _ => out.push_str(text),
    }
}

impl<'p> Parser<'p> {
    /// The parts up to the end of the innermost open section, whose tag is at `opening`.
    fn parts(&mut self, opening: Range<usize>) -> Result<Vec<Part>, Mistake> {
        let mut parts = Vec::new();
        while let Some((span, tag)) = self.next_tag() {
            parts.push(Part::Text(self.text[self.position..span.start].to_owned()));
            self.position = span.end;
            let place = |error| (span.clone(), error);
            if let Some(name) = tag.strip_prefix('#') {
                let section = self.section(name).map_err(place)?;
                self.open.push(section);
                parts.push(Part::Section(section, self.parts(span)?));
            } else if let Some(name) = tag.strip_prefix('/') {
                return match self.open.pop() {
                    Some(section) if section == name => Ok(parts),
                    _ => Err(place(Error::new(format!("the section `{name}` is not open here")))),
                };
            } else {
                parts.push(self.hole(tag).map_err(place)?);
            }
        }
        if let Some(section) = self.open.last() {
            let error = Error::new("this section is never closed");
            return Err((opening, error.hint(format!("add `{{{{/{section}}}}}`"))));
        }
        parts.push(Part::Text(self.text[self.position..].to_owned()));
        Ok(parts)
    }

    /// The next `{{word}}`. Double braces around anything else are the language's own.
    fn next_tag(&self) -> Option<(Range<usize>, &'p str)> {
        let text = self.text;
        let is_tag = |c: char| c.is_ascii_lowercase() || "#/:".contains(c);
        text[self.position..].match_indices('{').find_map(|(distance, _)| {
            let start = self.position + distance;
            let inside = text[start..].strip_prefix("{{")?;
            let (tag, after) = inside.split_at(inside.find(|c| !is_tag(c))?);
            (!tag.is_empty() && after.starts_with("}}"))
                .then(|| (start..start + tag.len() + 4, tag))
        })
    }

    fn section(&self, name: &str) -> Result<&'static str, Error> {
        match self.in_place(known(name, self.tags.sections)?)? {
            open if self.open.contains(&open) => {
                Err(Error::new(format!("the section `{name}` is already open")))
            }
            section => Ok(section),
        }
    }

    fn hole(&self, tag: &str) -> Result<Part, Error> {
        let (name, escape) = match tag.split_once(':') {
            Some((name, escape)) => (name, known(escape, &ESCAPES)?),
            None => (tag, ""),
        };
        Ok(Part::Hole(self.in_place(known(name, self.tags.holes)?)?, escape))
    }

    fn in_place(&self, name: &'static str) -> Result<&'static str, Error> {
        let mut owners = self.tags.inside.iter().filter(|(_, tags)| tags.contains(&name));
        match owners.find(|(section, _)| !self.open.contains(section)) {
            Some((section, _)) => Err(Error::new(format!("`{name}` has no meaning here"))
                .hint(format!("put it between `{{{{#{section}}}}}` and `{{{{/{section}}}}}`"))),
            None => Ok(name),
        }
    }
}

fn known(name: &str, all: &[&'static str]) -> Result<&'static str, Error> {
    let unknown = || Error::new(format!("a template has no `{name}`")).hint(nearest(name, all));
    all.iter().copied().find(|known| *known == name).ok_or_else(unknown)
}
