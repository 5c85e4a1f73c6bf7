//! Reads what the tables are written in: syntax, types and operators.

use indexmap::IndexMap;
use serde::Deserialize;
use serde::de::IntoDeserializer;
use toml::Spanned;

use super::file::{AssignsEntry, Loaded, OperatorEntry, SampleEntry, Text};
use crate::base::error::{Error, Result};
use crate::base::text::nearest;
use crate::spec::{Assigns, Form, Kind, Operator, OperatorId, Sample, Spec, Syntax, Type, TypeId};

/// Bounds the size of the dense tables.
const MOST_TYPES: usize = 128;
/// A table has rows and columns, and nothing more.
const MOST_DISPATCHED: usize = 2;

pub(super) fn read_syntax(spec: &mut Spec, files: &[Loaded]) -> Result<()> {
    let mut merged = toml::Table::new();
    for file in files {
        let Some(keys) = &file.content.syntax else { continue };
        let origin = file.origin(keys.span());
        merged.extend(keys.get_ref().clone());
        let syntax = Syntax::deserialize(merged.clone()).map_err(|error| {
            spec.error(
                &origin,
                format!("in [syntax]: {}", error.to_string().trim().replace('\n', " ")),
            )
        })?;
        if let Some(fault) = syntax.fault() {
            return Err(spec.error(&origin, fault));
        }
        spec.syntax = syntax;
    }
    Ok(())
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
        if let Some(twin) = spec.type_of_kind(kind).filter(|_| kind != Kind::Opaque) {
            return Err(spec
                .error(
                    &origin,
                    format!("`{name}` and `{}` are both of kind {kind}", spec[twin].name),
                )
                .hint("a value must have one type; give one of them `kind = \"opaque\"`"));
        }
        spec.type_of_kind[kind as usize] = Some(TypeId(spec.types.len()));
        spec.types.push(Type {
            name: name.get_ref().clone(),
            kind,
            samples: samples(file, &entry.samples),
        });
    }
    Ok(())
}

pub(super) fn read_operators(spec: &mut Spec, files: &[Loaded]) -> Result<()> {
    let entries = latest(spec, files, "operator", |file| &file.content.operators)?;
    for &(file, name, entry) in &entries {
        let operator = shape(spec, file, name, entry)?;
        spec.operators.push(operator);
    }
    for (index, &(file, _, entry)) in entries.iter().enumerate() {
        link(spec, OperatorId(index), file, entry)?;
    }
    for setting in [&spec.settings.condition, &spec.settings.splat] {
        let Some(rule) = setting.rule else { continue };
        spec.operator_named(&setting.value)
            .map_err(|error| spec.locate(&spec.clause_of(rule).origin, error))?;
    }
    Ok(())
}

/// The entries of all files, in which a profile's replace the pack's.
fn latest<'f, T>(
    spec: &Spec,
    files: &'f [Loaded],
    what: &str,
    entries: impl Fn(&'f Loaded) -> &'f IndexMap<Text, T>,
) -> Result<Vec<(&'f Loaded, &'f Text, &'f T)>> {
    let mut by_name = IndexMap::new();
    for file in files {
        // TOML hands keys over sorted, but their order in the file is the order of rows and columns.
        let mut in_order: Vec<_> = entries(file).iter().collect();
        in_order.sort_by_key(|(name, _)| name.span().start);
        for (name, entry) in in_order {
            let earlier = by_name.insert(name.get_ref(), (file, name, entry));
            if earlier.is_some_and(|(other, _, _)| other.in_profile == file.in_profile) {
                return Err(spec.error(
                    &file.origin(name.span()),
                    format!("the {what} `{name}` is declared twice"),
                ));
            }
        }
    }
    Ok(by_name.into_values().collect())
}

fn samples(file: &Loaded, entries: &[Spanned<SampleEntry>]) -> Vec<Sample> {
    let sample = |entry: &Spanned<SampleEntry>| {
        let (text, annotation) = match entry.get_ref() {
            SampleEntry::Plain(text) => (text.clone(), None),
            SampleEntry::Annotated { value, r#type } => (value.clone(), Some(r#type.clone())),
        };
        Sample { text, annotation, origin: file.origin(entry.span()) }
    };
    entries.iter().map(sample).collect()
}

/// Everything about an operator that does not refer to another.
fn shape(spec: &Spec, file: &Loaded, name: &Text, entry: &OperatorEntry) -> Result<Operator> {
    let origin = file.origin(name.span());
    let parse = |template: &Text| {
        Form::parse(template.get_ref()).map_err(|fault| {
            spec.error(&file.origin(template.span()), fault)
                .hint("forms look like `_ + _`, `-_`, `_[_]` or `max(_, ...)`")
        })
    };
    let forms = entry.forms.iter().map(parse).collect::<Result<Vec<_>>>()?;
    let Some(arity) = forms.first().map(Form::operands).or(entry.arity) else {
        return Err(spec.error(
            &origin,
            format!("`{name}` needs `forms`, or an `arity` if programs cannot write it"),
        ));
    };
    let variadic = forms.first().is_some_and(|form| form.variadic);
    if forms.iter().any(|form| (form.operands(), form.variadic) != (arity, variadic)) {
        return Err(spec
            .error(&origin, format!("the forms of `{name}` differ in their number of operands")));
    }
    let assigns = entry
        .assigns
        .as_ref()
        .is_some_and(|assigns| !matches!(assigns.get_ref(), AssignsEntry::Plain(false)));
    let eager = if assigns { 0 } else { entry.eager.unwrap_or(usize::MAX) };
    // The type checker knows the types of operands that have not been evaluated.
    let known = if spec.settings.static_types.value && !assigns { usize::MAX } else { eager };
    let most = (arity - usize::from(variadic)).min(known).min(MOST_DISPATCHED);
    let dispatched = entry.dispatched.unwrap_or(most);
    if dispatched > most || (assigns && (arity != 2 || variadic)) {
        return Err(spec.error(&origin, format!("`{name}` cannot have this shape")).hint(format!(
            "`dispatched` is at most {most} here, and an assignment has two operands"
        )));
    }
    Ok(Operator {
        name: name.get_ref().clone(),
        forms,
        arity,
        variadic,
        eager,
        first_last: entry.first_last,
        dispatched,
        through: None,
        assigns: assigns.then_some(Assigns::Plain),
        store: None,
        mutates: entry.mutates,
        commutative: entry.commutative,
        samples: entry.samples.iter().map(|position| samples(file, position)).collect(),
        origin,
        cells: Vec::new(),
    })
}

fn link(spec: &mut Spec, id: OperatorId, file: &Loaded, entry: &OperatorEntry) -> Result<()> {
    let of_arity = |name: &Text, arity: usize| {
        let other = spec.operator_at(file, name)?;
        if spec[other].accepts(arity) && other != id && spec[other].assigns.is_none() {
            return Ok(other);
        }
        let fitting = spec
            .operators
            .iter()
            .filter(|other| other.accepts(arity) && other.name != spec[id].name);
        let error = Error::new(format!(
            "`{name}` does not fit here: another operator with {arity} operands is needed"
        ));
        Err(spec.locate(
            &file.origin(name.span()),
            error.hint(nearest(name.get_ref(), fitting.map(|other| &other.name))),
        ))
    };
    let arity = spec[id].arity;
    let through = entry.through.as_ref().map(|name| of_arity(name, arity)).transpose()?;
    let store = entry.store.as_ref().map(|name| of_arity(name, arity + 1)).transpose()?;
    let combines = match entry.assigns.as_ref().map(|assigns| (assigns.span(), assigns.get_ref())) {
        Some((span, AssignsEntry::Combining(name))) => {
            Some(of_arity(&Spanned::new(span, name.clone()), 2)?)
        }
        _ => None,
    };
    let operator = &mut spec.operators[id.0];
    operator.through = through;
    operator.store = store;
    operator.assigns = combines.map(Assigns::Combining).or(operator.assigns);
    Ok(())
}
