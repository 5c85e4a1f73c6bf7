//! Reads the operators: their forms, their operands, and how they refer to one another.

use toml::Spanned;

use super::file::{AssignsEntry, Loaded, OperatorEntry, Text};
use super::vocabulary::{latest, samples};
use crate::base::error::{Error, Result};
use crate::base::text::nearest;
use crate::spec::{Assigns, Form, Hole, Operator, OperatorId, Spec};

/// A table has rows and columns, and nothing more.
const MOST_DISPATCHED: usize = 2;

pub(super) fn read(spec: &mut Spec, files: &[Loaded]) -> Result<()> {
    let entries = latest(spec, files, "operator", |file| &file.content.operators)?;
    let parts = entries.iter().filter_map(|(.., entry)| entry.part.as_ref());
    let parts: Vec<_> = parts.map(|part| part.get_ref().as_str()).collect();
    for &(file, name, entry) in &entries {
        let operator = shape(spec, file, name, entry, &parts)?;
        refuse_conflicts(spec, file, &operator, entry)?;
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
    spec.condition = spec.operator_named(&spec.settings.condition.value).ok();
    Ok(())
}

/// Of two forms that read alike, the parser would never take the second.
fn refuse_conflicts(
    spec: &Spec,
    file: &Loaded,
    new: &Operator,
    entry: &OperatorEntry,
) -> Result<()> {
    for (form, written) in new.forms.iter().zip(&entry.forms) {
        let conflicts = |other: &&Operator| {
            (&other.part, other.statement) == (&new.part, new.statement)
                && other.forms.iter().any(|theirs| theirs.reads_like(form))
        };
        if let Some(other) = spec.operators.iter().find(conflicts) {
            let message =
                format!("`{}` and `{}` are both written `{written}`", other.name, new.name);
            return Err(spec
                .error(&file.origin(written.span()), message)
                .hint("make them one operator, whose table tells their operands apart"));
        }
    }
    Ok(())
}

/// Everything about an operator that does not refer to another.
fn shape(
    spec: &Spec,
    file: &Loaded,
    name: &Text,
    entry: &OperatorEntry,
    parts: &[&str],
) -> Result<Operator> {
    let origin = file.origin(name.span());
    let part = entry.part.as_ref();
    if let Some(part) = part.filter(|part| Hole::NAMED.iter().any(|(it, _)| it == part.get_ref())) {
        let message = format!("`<{part}>` is a hole of its own, and cannot name a part");
        return Err(spec.error(&file.origin(part.span()), message));
    }
    let parse = |template: &Text| {
        let form = Form::parse(template.get_ref(), (!file.is_format_1()).then_some(parts));
        form.and_then(|form| misfit(&form, part.is_some()).map_or(Ok(form), Err)).map_err(|fault| {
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
    let variadic = forms.first().is_some_and(Form::is_variadic);
    if forms.iter().any(|form| (form.operands(), form.is_variadic()) != (arity, variadic)) {
        return Err(spec
            .error(&origin, format!("the forms of `{name}` differ in their number of operands")));
    }
    let assigns = entry
        .assigns
        .as_ref()
        .is_some_and(|assigns| !matches!(assigns.get_ref(), AssignsEntry::Plain(false)));
    let eager = entry.eager.filter(|_| !(assigns && file.is_format_1())).unwrap_or(usize::MAX);
    // The type checker knows the types of operands that have not been evaluated.
    let known = if spec.settings.static_types.value { usize::MAX } else { eager };
    let known = if assigns { 0 } else { known };
    let most = (arity - usize::from(variadic)).min(known).min(MOST_DISPATCHED);
    // A name, a part or a body is always of one type, so it makes no column.
    let is_typed = |index: &usize| forms.iter().all(|it| it.hole_of(*index).holds_a_value());
    let dispatched = entry.dispatched.unwrap_or_else(|| (0..most).take_while(is_typed).count());
    if dispatched > most || (assigns && (!(1..=2).contains(&arity) || variadic)) {
        return Err(spec.error(&origin, format!("`{name}` cannot have this shape")).hint(format!(
            "`dispatched` is at most {most} here, and an assignment has one or two operands"
        )));
    }
    let starts_with_name = forms.iter().all(|form| *form.hole_of(0) == Hole::Name);
    if entry.declares && !(assigns && entry.statement && starts_with_name) {
        return Err(spec.error(&origin, format!("`{name}` cannot declare a variable")).hint(
            "`declares` needs `assigns`, `statement`, and a `<name>` as the first hole of each \
             form",
        ));
    }
    if entry.other_commas.iter().any(String::is_empty) {
        return Err(spec.error(&origin, format!("one of the `other_commas` of `{name}` is empty")));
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
        part: part.map(|part| part.get_ref().clone()),
        statement: entry.statement,
        declares: entry.declares,
        unique_parameters: entry.unique_parameters,
        trailing_comma: entry.trailing_comma,
        other_commas: entry.other_commas.clone(),
        samples: entry.samples.iter().map(|position| samples(file, position)).collect(),
        origin,
        cells: Vec::new(),
    })
}

/// Why the parser could not find a form where its operator may stand.
fn misfit(form: &Form, is_part: bool) -> Option<&'static str> {
    let starts_with_word = matches!(form.holes.first(), Some(Hole::Name | Hole::Parameter));
    let starts_with_literal = is_part && form.holes.first() == Some(&Hole::Literal);
    let has_text = form.tokens.iter().any(|tokens| !tokens.is_empty());
    if form.starts_open() && form.separator_of(0).is_some() {
        Some("a form cannot start with a repeated hole")
    } else if is_part && form.holes.len() == 1 && form.starts_open() {
        None
    } else if !has_text {
        Some("a form needs some text")
    } else if form.first_tokens().is_empty() && !starts_with_word && !starts_with_literal {
        Some(
            "a form starts with text, `_`, `<name>` or `<parameter>`; a part also with `<literal>`",
        )
    } else {
        None
    }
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
            "`{name}` does not fit here: it takes another operator, of arity {arity}"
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
            Some(of_arity(&Spanned::new(span, name.clone()), arity)?)
        }
        _ => None,
    };
    let operator = &mut spec.operators[id.0];
    operator.through = through;
    operator.store = store;
    operator.assigns = combines.map(Assigns::Combining).or(operator.assigns);
    Ok(())
}
