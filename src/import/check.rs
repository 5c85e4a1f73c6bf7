//! Holds a document and a pack to each other, cell by cell and level by level.

use fnv::FnvHashSet;

use super::draft::{BLANK, form_on_level, grid_word};
use super::words::lexicon::Fixity;
use super::{Cell, Import, Level, Operands, Use, fold, grouping_name};
use crate::base::error::Error;
use crate::base::text::{abridged, quoted};
use crate::spec::{Basis, Binding, OperatorId, ResultClass, RuleId, Spec, TableId};

/// Each place where the document is not what the pack records as printed.
pub(crate) fn drift(import: &Import, spec: &Spec) -> Vec<Error> {
    let lines: Vec<_> = import.source.text.split('\n').collect();
    let at_line = |(number, message): (usize, String)| {
        let line = lines.get(number.saturating_sub(1)).copied().unwrap_or_default();
        Error::new(message).at_line(import.path(), number, line, 0..line.len())
    };
    let (mut findings, mut reported) = (Vec::new(), FnvHashSet::default());
    let mut compared = FnvHashSet::default();
    for cell in &fold::by_types(import) {
        let message = match find(spec, cell) {
            Ok((rule, recorded)) => {
                compared.insert(rule);
                if recorded == cell.word || recorded == grid_word(&cell.word) {
                    continue;
                }
                let (place, id) = (cell.describe(), &spec[rule].id);
                format!("{place} is `{}` in the document, and `{recorded}` in `{id}`", cell.word)
            }
            Err(lack) => lack,
        };
        if reported.insert(message.clone()) {
            findings.push(at_line((cell.line, message)));
        }
    }
    findings.extend(spec.table_ids().filter_map(|table| unmatched(spec, table, &compared)));
    findings.extend(misplaced(&import.levels, spec).into_iter().map(at_line));
    findings
}

/// Each operator that the pack ranks otherwise than the document, with a line of the document.
fn misplaced(levels: &[Level], spec: &Spec) -> Vec<(usize, String)> {
    let mut findings = Vec::new();
    let mut placed: Vec<(usize, &Use, OperatorId)> = Vec::new();
    let mut listed = Vec::new();
    for (index, level) in levels.iter().enumerate() {
        for operator in &level.operators {
            let found = ranked_operator(spec, operator);
            listed.extend(found);
            let Some(id) = found.filter(|&id| spec.precedence.covers(id)) else {
                let message = format!("{} has {operator} on no level", spec.title);
                findings.extend(form_on_level(operator).map(|_| (level.line, message)));
                continue;
            };
            let difference = placed.iter().find_map(|&(other_index, other, other_id)| {
                let is_level = spec.precedence.rule_of(other_id) == spec.precedence.rule_of(id);
                let is_above =
                    !is_level && spec.precedence.between(other_id, id).0 == Binding::Left;
                match other_index == index {
                    true => (!is_level).then(|| format!("{other} is on the level of {operator}")),
                    false => {
                        (!is_above).then(|| format!("{other} binds more tightly than {operator}"))
                    }
                }
            });
            let groups = spec.precedence.between(id, id).0;
            if let Some(difference) = difference {
                findings.push((
                    level.line,
                    format!("{difference} in the document, and not in {}", spec.title),
                ));
                continue;
            } else if ![Binding::Open, groups].contains(&level.groups) {
                let [here, there] = [level.groups, groups].map(grouping_name);
                let message = format!(
                    "{operator} groups `{here}` in the document, and `{there}` in {}",
                    spec.title
                );
                findings.push((level.line, message));
            }
            placed.push((index, operator, id));
        }
    }
    let is_stated =
        |id| spec.precedence.rule_of(id).is_some_and(|rule| spec[rule].basis == Basis::Stated);
    let lost = spec.operator_ids().filter(|&id| is_stated(id) && !listed.contains(&id));
    let lost = quoted(lost.map(|id| spec[id].symbol()));
    if let Some(line) = levels.iter().map(|level| level.line).min().filter(|_| !lost.is_empty()) {
        findings.push((
            line,
            format!("the table of precedence lacks {lost}, which {} ranks", spec.title),
        ));
    }
    findings
}

fn ranked_operator(spec: &Spec, operator: &Use) -> Option<OperatorId> {
    spec.operator_ids().find(|&id| {
        spec[id].forms.iter().any(|form| {
            let fixity = match (form.starts_open(), form.operands()) {
                (false, _) => Fixity::Prefix,
                (true, 1) => Fixity::Postfix,
                (true, _) => Fixity::Infix,
            };
            let [own, wanted] =
                [&form.symbol(), &operator.symbol].map(|text| text.replace(' ', ""));
            fixity == operator.fixity && own == wanted
        })
    })
}

/// The pack's rule for a cell and the word that it records as printed, or what the pack lacks.
fn find<'s>(spec: &'s Spec, cell: &Cell) -> Result<(RuleId, &'s str), String> {
    let operator = operator(spec, cell).ok_or_else(|| {
        format!("{} has no table of this shape for `{}`", spec.title, cell.operator)
    })?;
    let names: Vec<&str> = match cell.operands {
        Operands::Compared(_) => ResultClass::ALL.map(ResultClass::label).to_vec(),
        _ => spec.types.iter().map(|known| known.name.as_str()).collect(),
    };
    let index = |label: &&str| {
        let exact = names.iter().position(|name| name == label || *name == grid_word(label));
        exact
            .or_else(|| names.iter().position(|name| name.eq_ignore_ascii_case(label)))
            .ok_or_else(|| format!("{} has no type `{label}`", spec.title))
    };
    let key = cell.operands.labels().iter().map(index).collect::<Result<Vec<_>, _>>()?;
    if key.len() < spec[operator].dispatched && spec[operator].through.is_none() {
        return Err(format!(
            "`{}` short-circuits in the document, and not in {}",
            cell.operator, spec.title
        ));
    }
    let key = &key[..key
        .len()
        .min(spec[operator].dispatched.max(usize::from(spec[operator].through.is_some())))];
    let recorded = spec.cell(operator, key).and_then(|rule| {
        let cell = spec[rule].cell.as_ref()?;
        Some((rule, cell.printed.as_deref().unwrap_or(&cell.word)))
    });
    recorded.ok_or_else(|| format!("{} has no cell for {}", spec.title, cell.describe()))
}

fn operator(spec: &Spec, cell: &Cell) -> Option<OperatorId> {
    let (arity, is_compared) = match cell.operands {
        Operands::Two(..) | Operands::Left(_) => (2, false),
        Operands::One(_) => (1, false),
        Operands::Compared(_) => (2, true),
    };
    spec.operator_ids().find(|&id| {
        let operator = &spec[id];
        operator.forms.iter().any(|form| form.symbol() == cell.operator)
            && operator.accepts(arity)
            && operator.through.is_some() == is_compared
    })
}

/// The cells that a table lists and the document has lost. `rows` may stand for prose instead.
fn unmatched(spec: &Spec, table: TableId, compared: &FnvHashSet<RuleId>) -> Option<Error> {
    let is_listed = |&rule: &RuleId| {
        let cell = spec[rule].cell.as_ref();
        cell.is_some_and(|cell| cell.table == table && cell.listed && cell.word != BLANK)
    };
    let (found, lost): (Vec<_>, Vec<_>) =
        spec.rule_ids().filter(is_listed).partition(|rule| compared.contains(rule));
    if lost.is_empty() || (found.is_empty() && spec[table].grid.is_none()) {
        return None;
    }
    let message = format!(
        "the document lacks {} of the {} cells of the table `{}`: {}",
        lost.len(),
        lost.len() + found.len(),
        spec[table].id,
        abridged(&quoted(lost.iter().map(|&rule| &spec[rule].id)), 200)
    );
    Some(spec.locate(&spec[table].origin, Error::new(message)))
}
