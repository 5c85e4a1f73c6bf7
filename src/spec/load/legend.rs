//! Gives a word of a table its meaning for one operator.

use super::file::{LegendEntry, Loaded, TableEntry, Text};
use super::grid::Word;
use crate::base::error::Result;
use crate::base::text::nearest;
use crate::spec::{
    Clause, Effect, OperatorId, Origin, Primitive, Role, Script, Spec, TableId, TypeId,
    TypeSignature,
};

/// A table as one file has it: the pack's, or a profile's changes to it.
pub(super) struct Layer<'f> {
    pub file: &'f Loaded,
    pub table: &'f TableEntry,
}

/// A word's entry in one layer: what is given for the operator alone, then what is given for all.
struct Meaning<'f> {
    file: &'f Loaded,
    table: &'f TableEntry,
    entries: Vec<&'f LegendEntry>,
    origin: Origin,
}

/// Refuses a `per` for an operator that the table does not have, which would be ignored in silence.
pub(super) fn check_operators(spec: &Spec, table: TableId, layer: &Layer<'_>) -> Result<()> {
    let names: Vec<_> =
        spec[table].operators.iter().map(|&operator| &spec[operator].name).collect();
    let mut given = layer
        .table
        .legend
        .values()
        .flat_map(|entry| entry.per.keys())
        .chain(&layer.table.operators);
    match given.find(|name| !names.contains(&name.get_ref())) {
        Some(name) => Err(spec
            .error(
                &layer.file.origin(name.span()),
                format!("`{name}` is no operator of the table `{}`", spec[table].id),
            )
            .hint(nearest(name.get_ref(), names))),
        None => Ok(()),
    }
}

/// `layers` has the profile's first. The first layer that gives the word an effect decides.
pub(super) fn clause(
    spec: &Spec,
    table: TableId,
    layers: &[Layer<'_>],
    operator: OperatorId,
    word: &Word<'_>,
) -> Result<Clause> {
    let name = spec[operator].name.as_str();
    let mut meanings: Vec<_> =
        layers.iter().filter_map(|layer| Meaning::find(layer, word.text, name)).collect();
    if meanings.len() > 1 && !meanings[0].entries.iter().any(|entry| has_effect(entry)) {
        meanings.remove(0);
    }
    let Some(meaning) = meanings.first() else {
        let words = layers.iter().flat_map(|layer| layer.table.legend.keys().map(Text::get_ref));
        return Err(spec
            .error(
                &word.origin,
                format!("the legend of the table `{}` has no word `{}`", spec[table].id, word.text),
            )
            .hint(nearest(word.text, words)));
    };
    let effect = meaning.effect(spec, &meaning.entries)?;
    let says = meaning
        .first(|entry| entry.says.clone())
        .or_else(|| effect.open_reason().map(str::to_owned));
    // A profile that changes what a word does keeps its types, unless it gives others.
    let gives = meanings
        .iter()
        .find_map(|meaning| Some((meaning, meaning.first(|entry| entry.gives.as_ref())?)));
    let signatures = meanings.iter().find_map(|meaning| {
        Some((
            meaning,
            meaning.first(|entry| {
                Some(&entry.signatures).filter(|signatures| !signatures.is_empty())
            })?,
        ))
    });
    let computes = matches!(effect, Effect::Is(_) | Effect::Either { .. } | Effect::Todo(_));
    Ok(Clause {
        id: format!("{}/{name}:{}", spec.name, word.text),
        says: says
            .or_else(|| meaning.table.says.clone())
            .unwrap_or_else(|| spec[table].says.clone()),
        section: meaning
            .first(|entry| entry.section.clone())
            .unwrap_or_else(|| spec[table].section.clone()),
        basis: meaning
            .first(|entry| entry.basis)
            .or(meaning.table.basis)
            .unwrap_or(meaning.file.default_basis()),
        gives: gives
            .filter(|_| computes)
            .map_or(Ok(Vec::new()), |(meaning, gives)| meaning.types(spec, gives))?,
        signatures: signatures
            .map_or(Ok(Vec::new()), |(meaning, texts)| meaning.signatures(spec, texts))?,
        role: Role::Word,
        effect,
        error_kind: meaning.first(|entry| entry.kind.clone()),
        origin: meaning.origin.clone(),
    })
}

fn has_effect(entry: &LegendEntry) -> bool {
    effect_count(entry) > 0
}

fn effect_count(entry: &LegendEntry) -> usize {
    // Beside `is`, `open` only gives the reason for the rule's `either`.
    let open = (entry.open.is_some() && entry.is.is_none()) || !entry.either.is_empty();
    let given = [
        entry.is.is_some(),
        entry.does.is_some(),
        entry.error.is_some(),
        entry.unsupported.is_some(),
        entry.todo.is_some(),
        open,
    ];
    given.into_iter().filter(|&given| given).count()
}

impl<'f> Meaning<'f> {
    fn find(layer: &Layer<'f>, word: &str, operator: &str) -> Option<Self> {
        let (key, shared) = layer.table.legend.get_key_value(word)?;
        let entries = shared.per.get(operator).into_iter().chain([shared]).collect();
        Some(Self {
            file: layer.file,
            table: layer.table,
            entries,
            origin: layer.file.origin(key.span()),
        })
    }

    fn first<T>(&self, field: impl Fn(&'f LegendEntry) -> Option<T>) -> Option<T> {
        self.entries.iter().copied().find_map(field)
    }

    fn effect(&self, spec: &Spec, entries: &[&LegendEntry]) -> Result<Effect> {
        let Some(entry) = entries.iter().find(|entry| has_effect(entry)) else {
            return Ok(Effect::Todo("the legend does not say what this word does".to_owned()));
        };
        if effect_count(entry) > 1 {
            return Err(spec.error(&self.origin, "this word has more than one effect").hint(
                "give one of `is` (or `does` in format 1), `error`, `open`, `either`, \
                 `unsupported` and `todo`",
            ));
        }
        let script = |text: &str, at: &Text, primitive| {
            Effect::Is(Script::new(text, self.file.origin(at.span()), primitive))
        };
        Ok(if let Some(rule) = &entry.is {
            let effect = script(rule.get_ref(), rule, None);
            match entry.open.clone() {
                Some(reason) => Effect::Either { reason, readings: vec![effect] },
                None => effect,
            }
        } else if let Some(does) = &entry.does {
            let with = entries.iter().rev().flat_map(|entry| entry.with.clone()).collect();
            let name = does.get_ref().clone();
            script("", does, Some(Primitive { name, with, gives: Vec::new() }))
        } else if let Some(phase) = entry.error {
            Effect::Error(phase)
        } else if let Some(reason) = &entry.unsupported {
            Effect::Unsupported(reason.clone())
        } else if let Some(note) = &entry.todo {
            Effect::Todo(note.clone())
        } else {
            let Some(reason) = entry.open.clone() else {
                return Err(spec.error(
                    &self.origin,
                    "`either` needs `open`, the reason that several readings survive",
                ));
            };
            let readings = entry
                .either
                .iter()
                .map(|reading| self.effect(spec, &[reading]))
                .collect::<Result<Vec<_>>>()?;
            if readings.is_empty() {
                Effect::Open(reason)
            } else {
                Effect::Either { reason, readings }
            }
        })
    }

    fn types(&self, spec: &Spec, gives: &Text) -> Result<Vec<TypeId>> {
        if let Ok(only) = spec.type_named(gives.get_ref()) {
            return Ok(vec![only]);
        }
        let names = gives.get_ref().split('|').filter(|name| *name != "any");
        names
            .map(|name| {
                spec.type_named(name)
                    .map_err(|error| spec.locate(&self.file.origin(gives.span()), error))
            })
            .collect()
    }

    fn signatures(&self, spec: &Spec, texts: &[Text]) -> Result<Vec<TypeSignature>> {
        let parse = |text: &Text| {
            TypeSignature::parse(text.get_ref(), spec)
                .map_err(|error| spec.locate(&self.file.origin(text.span()), error))
        };
        texts.iter().map(parse).collect()
    }
}
