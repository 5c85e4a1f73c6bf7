//! Mutants of the tables: two cells swapped, an operator moved one level, a level grouped
//! otherwise.

use super::{Change, Mutant};
use crate::base::error::Error;
use crate::spec::{Binding, Effect, OperatorId, Origin, RuleId, Spec};

/// Each two cells that are side by side, or one above the other, and hold different words.
pub(super) fn swapped_cells(spec: &Spec) -> Vec<Mutant> {
    let mut mutants = Vec::new();
    for operator in spec.operator_ids() {
        let keys = spec.cell_keys(operator);
        for (key, position) in keys.iter().flat_map(|key| (0..key.len()).map(move |at| (key, at))) {
            let mut next = key.clone();
            next[position] += 1;
            if keys.binary_search(&next).is_ok() {
                mutants.extend(swapped(spec, operator, key, &next));
            }
        }
    }
    mutants
}

fn swapped(spec: &Spec, operator: OperatorId, key: &[usize], next: &[usize]) -> Option<Mutant> {
    let (one, other) = (spec.cell(operator, key)?, spec.cell(operator, next)?);
    let (clause, other_clause) = (spec.clause_of(one), spec.clause_of(other));
    let are_alike = match (&clause.effect, &other_clause.effect) {
        (Effect::Error(_), Effect::Error(_)) => clause.error_kind == other_clause.error_kind,
        (Effect::Is(rule), Effect::Is(other)) => {
            (&rule.text, &rule.primitive) == (&other.text, &other.primitive)
        }
        _ => !clause.effect.is_specified() || !other_clause.effect.is_specified(),
    };
    if are_alike {
        return None;
    }
    let labels = |key| spec.cell_labels(operator, key).join("/");
    let word = |rule: RuleId| Some(&spec[rule].cell.as_ref()?.word);
    let (first, second) = (labels(key), labels(next));
    Some(Mutant {
        id: format!("{}~{second}", spec[one].id),
        says: format!(
            "`{}` had `{}` for {first}, and `{}` for {second}",
            spec[operator].symbol(),
            word(other)?,
            word(one)?
        ),
        location: location(spec, &spec[one].cell.as_ref()?.origin),
        clause: spec[one].clause,
        change: Change::Cells(one, other),
    })
}

pub(super) fn of_precedence(spec: &Spec) -> Vec<Mutant> {
    let (precedence, mut mutants) = (&spec.precedence, Vec::new());
    let name =
        |level: usize| spec[precedence.levels[level].rule].id.rsplit('/').next().unwrap_or("");
    for (index, level) in precedence.levels.iter().enumerate() {
        let mut add = |suffix: String, says: String, change| {
            let (id, clause) =
                (format!("{}~{suffix}", spec[level.rule].id), spec[level.rule].clause);
            let location = location(spec, &spec[clause].origin);
            mutants.push(Mutant { id, says, location, clause, change });
        };
        for &operator in &level.operators {
            for to in precedence.neighbours(index) {
                let (own, symbol) = (&spec[operator].name, spec[operator].symbol());
                let says = format!("`{symbol}` were on the level `{}`", name(to));
                add(format!("{own}-to-{}", name(to)), says, Change::Level { operator, level: to });
            }
        }

        let is_infix = |&it: &OperatorId| {
            spec[it].forms.iter().any(|form| form.starts_open() && form.ends_open())
        };
        let (groups, side) = match level.groups {
            Binding::Left => (Binding::Right, "right"),
            _ => (Binding::Left, "left"),
        };
        if level.groups != Binding::Open && level.operators.iter().any(is_infix) {
            let says = format!("the level `{}` grouped to the {side}", name(index));
            add(format!("groups-{side}"), says, Change::Grouping { level: index, groups });
        }
    }
    mutants
}

fn location(spec: &Spec, origin: &Origin) -> Option<String> {
    spec.locate(origin, Error::new("")).location()
}
