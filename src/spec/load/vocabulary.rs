//! Reads what the tables are written in: syntax and types.

use indexmap::IndexMap;
use serde::Deserialize;
use serde::de::IntoDeserializer;
use toml::Spanned;

use super::file::{Loaded, SampleEntry, Text};
use super::format1::OldSyntax;
use crate::base::error::Result;
use crate::spec::{
    Kind, Leniency, Origin, Pattern, PatternId, Sample, Spec, Syntax, Type, TypeId, Wire,
};

/// Bounds the size of the dense tables.
const MOST_TYPES: usize = 128;

/// Gives the keys that only format 1 has, which stand for literals and escapes.
pub(super) fn read_syntax(spec: &mut Spec, files: &[Loaded]) -> Result<OldSyntax> {
    let (mut merged, mut old) = (toml::Table::new(), OldSyntax::default());
    for file in files {
        let Some(keys) = &file.content.syntax else { continue };
        let origin = file.origin(keys.span());
        let located = |error: toml::de::Error| {
            let message = error.to_string().trim().replace('\n', " ");
            spec.error(&origin, format!("in [syntax]: {message}"))
        };
        merged.extend(keys.get_ref().clone());
        let (old_keys, new_keys): (toml::Table, toml::Table) =
            merged.clone().into_iter().partition(|(key, _)| OldSyntax::KEYS.contains(&&**key));
        let mut syntax = Syntax::deserialize(new_keys).map_err(located)?;
        old = OldSyntax::deserialize(old_keys).map_err(located)?;
        if let Some(fault) = syntax.fault().or(old.fault()) {
            return Err(spec.error(&origin, fault));
        }
        let mut search = |text: &String| add_search(spec, &origin, text);
        syntax.searches =
            syntax.unsupported_patterns.iter().map(&mut search).collect::<Result<_>>()?;
        syntax.refusals =
            syntax.refused.iter().map(|it| search(&it.pattern)).collect::<Result<_>>()?;
        if !syntax.refusals.is_empty() {
            let any = Pattern::any_of(syntax.refusals.iter().map(|&refusal| &spec[refusal]));
            syntax.any_refusal = Some(PatternId(spec.patterns.len()));
            spec.patterns.push(any);
        }
        spec.syntax = syntax;
    }
    // In format 1, this front end had declarations of its own.
    if spec.is_format_1 && spec.syntax.front_end.as_deref() == Some("neko") {
        spec.syntax.declaration_lists = true;
        spec.syntax.bare_declarations = Leniency::Allowed;
    }
    spec.syntax.list_usual_declarator();
    Ok(old)
}

/// Adds a pattern of the `[syntax]` at `origin`, which may match anywhere in a text.
fn add_search(spec: &mut Spec, origin: &Origin, text: &str) -> Result<PatternId> {
    let pattern = Pattern::anywhere(text).map_err(|(offset, fault)| {
        // The keys of [syntax] come without their places, so the pattern is looked up in the file.
        let written = spec.sources[origin.file]
            .text
            .find(&format!("'{text}'"))
            .map(|start| start + 1 + offset);
        let span = written.map_or(origin.span.clone(), |start| start..start + 1);
        spec.error(&Origin { span, ..*origin }, format!("the pattern `{text}` is wrong: {fault}"))
            .hint("patterns have the syntax of Rust's `regex`, with no look-around")
    })?;
    spec.patterns.push(pattern);
    Ok(PatternId(spec.patterns.len() - 1))
}

pub(super) fn read_types(spec: &mut Spec, files: &[Loaded]) -> Result<()> {
    for (file, name, entry) in latest(spec, files, "type", |file| &file.content.types)? {
        let origin = file.origin(name.span());
        let named_kind = || Kind::deserialize(name.get_ref().as_str().into_deserializer());
        let kind =
            entry.kind.map_or_else(named_kind, Ok).map_err(|error: serde::de::value::Error| {
                spec.error(&origin, format!("the type `{name}` needs a `kind`"))
                    .hint(error.to_string())
            })?;
        if spec.types.len() == MOST_TYPES {
            return Err(
                spec.error(&origin, format!("the pack is over the limit of {MOST_TYPES} types"))
            );
        }
        let of_kind = &mut spec.types_of_kind[kind as usize];
        let variant = of_kind.len() as u8;
        of_kind.push(TypeId(spec.types.len()));
        let wire = match entry.wire.as_ref().or((variant > 0).then_some(name.get_ref())) {
            Some(name) => Kind::named(name).map_or_else(|| Wire::Named(name.clone()), Wire::As),
            None => Wire::As(kind),
        };
        spec.types.push(Type {
            name: name.get_ref().clone(),
            kind,
            samples: samples(file, &entry.samples),
            variant,
            wire,
            wire_value: None,
            write: None,
        });
    }
    Ok(())
}

/// The entries of all files, in which a profile's replace the pack's.
pub(super) fn latest<'f, T>(
    spec: &Spec,
    files: &'f [Loaded],
    what: &str,
    entries: impl Fn(&'f Loaded) -> &'f IndexMap<Text, T>,
) -> Result<Vec<(&'f Loaded, &'f Text, &'f T)>> {
    let mut by_name = IndexMap::new();
    for file in files {
        // TOML hands keys over sorted, but their order in the file is the order of rows and
        // columns.
        let mut in_order: Vec<_> = entries(file).iter().collect();
        in_order.sort_by_key(|(name, _)| name.span().start);
        for (name, entry) in in_order {
            let earlier = by_name.insert(name.get_ref(), (file, name, entry));
            if earlier.is_some_and(|(other, _, _)| other.layer == file.layer) {
                return Err(spec.error(
                    &file.origin(name.span()),
                    format!("the {what} `{name}` is declared twice"),
                ));
            }
        }
    }
    Ok(by_name.into_values().collect())
}

pub(super) fn samples(file: &Loaded, entries: &[Spanned<SampleEntry>]) -> Vec<Sample> {
    let sample = |entry: &Spanned<SampleEntry>| {
        let (text, annotation) = match entry.get_ref() {
            SampleEntry::Plain(text) => (text.clone(), None),
            SampleEntry::Annotated { value, r#type } => (value.clone(), Some(r#type.clone())),
        };
        Sample {
            text,
            annotation,
            is_of_profile: file.in_profile(),
            origin: file.origin(entry.span()),
        }
    };
    entries.iter().map(sample).collect()
}
