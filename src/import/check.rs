//! Holds a document and a pack to each other, cell by cell.

use fnv::FnvHashSet;

use super::draft::{BLANK, grid_word};
use super::{Cell, Import, Operands};
use crate::base::error::Error;
use crate::base::text::{abridged, quoted};
use crate::spec::{OperatorId, ResultClass, RuleId, Spec, TableId};

/// Each place where the document is not what the pack records as printed.
pub(crate) fn drift(import: &Import, spec: &Spec) -> Vec<Error> {
    let lines: Vec<_> = import.source.text.split('\n').collect();
    let (mut findings, mut reported) = (Vec::new(), FnvHashSet::default());
    let mut compared = FnvHashSet::default();
    for cell in &import.cells {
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
            let line = lines.get(cell.line.saturating_sub(1)).copied().unwrap_or_default();
            findings.push(Error::new(message).at_line(
                import.path(),
                cell.line,
                line,
                0..line.len(),
            ));
        }
    }
    findings.extend(spec.table_ids().filter_map(|table| unmatched(spec, table, &compared)));
    findings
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
        Operands::Two(..) => (2, false),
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
