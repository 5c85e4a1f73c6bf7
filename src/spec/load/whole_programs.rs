//! Reads `[print]` and `[standalone]`.

use std::collections::BTreeMap;
use std::num::NonZero;

use serde::Deserialize;
use toml::Spanned;

use super::code::{Compiler, Context, Space};
use super::file::{Content, Loaded, Text};
use crate::base::error::Result;
use crate::base::template::{Tags, Template};
use crate::spec::{Printing, Spec, Standalone};
use crate::value::Phase;

const DEFAULT_BATCH: usize = 100;
const PROGRAM: Tags<'_> = Tags {
    holes: &["setup", "expr"],
    sections: &["setup"],
    needed: &["setup", "expr"],
    inside: &[],
};
const SEPARATOR: Tags<'_> =
    Tags { holes: &["mark"], sections: &[], needed: &["mark"], inside: &[] };
const SELF_CHECKING: Tags<'_> = Tags {
    holes: &["id", "setup", "expr", "expected", "answers", "title", "count"],
    sections: &["groups", "cases", "setup"],
    needed: &["setup", "expr", "answers"],
    inside: &[("cases", &["id", "setup", "expr", "expected", "answers"])],
};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PrintEntry {
    program: Text,
    separator: Option<Text>,
    batch: Option<NonZero<u32>>,
    extension: Option<Text>,
    is: Text,
    allows: Option<Text>,
    #[serde(default)]
    exits: BTreeMap<Text, Phase>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StandaloneEntry {
    program: Option<Text>,
    self_checking: Option<Text>,
}

pub(super) fn read(compiler: &mut Compiler<'_>, files: &[Loaded]) -> Result<()> {
    if let Some((file, entry)) = last(compiler.spec, files, "print", |it| &it.print)? {
        compiler.spec.printing = Some(read_printing(compiler, file, entry)?);
    }
    let spec = &mut *compiler.spec;
    if let Some((file, entry)) = last(spec, files, "standalone", |it| &it.standalone)? {
        let optional = |text: &Option<Text>, tags| {
            text.as_ref().map(|text| template(spec, file, text, tags)).transpose()
        };
        spec.standalone = Standalone {
            program: optional(&entry.program, PROGRAM)?,
            self_checking: optional(&entry.self_checking, SELF_CHECKING)?,
        };
    }
    Ok(())
}

/// A profile's table, or else the pack's.
fn last<'f, T>(
    spec: &Spec,
    files: &'f [Loaded],
    name: &str,
    table_of: impl Fn(&'f Content) -> &'f Option<Spanned<T>>,
) -> Result<Option<(&'f Loaded, &'f T)>> {
    let mut found: Option<(&Loaded, &T)> = None;
    for file in files {
        let Some(table) = table_of(&file.content) else { continue };
        if found.is_some_and(|(other, _)| other.layer == file.layer) {
            let error = spec.error(&file.origin(table.span()), format!("[{name}] is given twice"));
            return Err(error.hint("keep all its keys in one file"));
        }
        found = Some((file, table.get_ref()));
    }
    Ok(found)
}

fn read_printing(
    compiler: &mut Compiler<'_>,
    file: &Loaded,
    entry: &PrintEntry,
) -> Result<Printing> {
    let mut compile = |rule: &Text, parameters: &[&str]| {
        let context = Context::new(Space::Pack, "print", file.origin(rule.span()));
        let parameters = parameters.iter().map(|&name| name.to_owned()).collect();
        compiler.code(rule.get_ref(), &Context { parameters, ..context })
    };
    let text = compile(&entry.is, &["a"])?;
    let allows = entry.allows.as_ref().map(|rule| compile(rule, &["a", "b"])).transpose()?;

    let spec = &*compiler.spec;
    let refuse = |text: &Text, message: &str| spec.error(&file.origin(text.span()), message);
    let exit = |(status, &phase): (&Text, &Phase)| match status.get_ref().parse() {
        Ok(status @ 1..=255) => Ok((status, phase)),
        _ => Err(refuse(status, "this is not an exit status from 1 to 255")
            .hint("write one like `exits = { 70 = \"runtime\" }`")),
    };
    let extension = match &entry.extension {
        Some(text) if text.get_ref().contains(['/', '\0']) => {
            return Err(refuse(text, "this is not the extension of a file"));
        }
        Some(text) => text.get_ref().trim_start_matches('.'),
        None => &spec.name,
    };
    let separator = entry.separator.as_ref().map(|text| template(spec, file, text, SEPARATOR));
    Ok(Printing {
        program: template(spec, file, &entry.program, PROGRAM)?,
        separator: separator.transpose()?,
        batch: entry.batch.map_or(DEFAULT_BATCH, |batch| batch.get() as usize),
        extension: extension.to_owned(),
        text,
        allows,
        exits: entry.exits.iter().map(exit).collect::<Result<_>>()?,
    })
}

fn template(spec: &Spec, file: &Loaded, text: &Text, tags: Tags<'_>) -> Result<Template> {
    Template::parse(text.get_ref(), tags)
        .map_err(|(span, error)| spec.locate_within(&file.origin(text.span()), span, error))
}
