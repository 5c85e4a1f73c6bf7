//! Reads the rules that are not cells: settings, events and precedence.

use indexmap::IndexMap;

use super::file::{LevelEntry, Loaded, Text};
use crate::base::error::Result;
use crate::base::text::{nearest, quoted};
use crate::spec::precedence::Level;
use crate::spec::{Basis, Binding, Clause, Effect, Precedence, Role, Spec};

pub(super) fn read_rules(spec: &mut Spec, files: &[Loaded]) -> Result<()> {
    let mut by_id = IndexMap::new();
    for (file, entry) in
        files.iter().flat_map(|file| file.content.rule.iter().map(move |entry| (file, entry)))
    {
        let origin = file.origin(entry.id.span());
        let replaced = by_id.shift_remove(entry.id.get_ref());
        let mut section = None;
        if let Some((other, _, inherited)) = replaced {
            let other: &Loaded = other;
            if other.layer == file.layer {
                return Err(spec
                    .error(&origin, format!("two rules have the id `{}`", entry.id))
                    .hint("rename one of them"));
            }
            section = Some(inherited);
        }
        let section =
            spec.section_at(&origin, &[&entry.section, &section, &file.content.section])?;
        by_id.insert(entry.id.get_ref(), (file, entry, section));
    }
    for (file, entry, section) in by_id.into_values() {
        let effect = entry.open.clone().map_or(Effect::Prose, Effect::Open);
        let basis = entry.basis.unwrap_or(file.default_basis());
        let origin = file.origin(entry.id.span());
        let id = format!("{}/{}", spec.name, entry.id);
        let rule = spec.add_sole_rule(Clause {
            says: entry.says.clone(),
            error_kind: entry.kind.clone(),
            effect,
            ..Clause::new(id, Role::Prose, section, basis, origin.clone())
        })?;
        spec.settings.apply(&entry.sets, rule);
        spec.rule_of_event.extend(entry.on.iter().map(|event| (event.clone(), rule)));
        if !(2..=128).contains(&spec.settings.int_bits.value) {
            return Err(spec.error(&origin, "`int_bits` goes from 2 to 128"));
        }
    }
    Ok(())
}

/// A profile's levels, if it has any, replace all of the pack's.
pub(super) fn read_precedence(spec: &mut Spec, files: &[Loaded]) -> Result<()> {
    let with_levels = files.iter().filter(|file| !file.content.precedence.is_empty());
    let layer = with_levels.map(|file| file.layer).max();
    let files = files.iter().filter(|file| Some(file.layer) == layer);
    let entries: Vec<_> = files
        .flat_map(|file| file.content.precedence.iter().map(move |entry| (file, entry)))
        .collect();
    let ids: Vec<&str> = entries.iter().map(|(_, entry)| entry.id.get_ref().as_str()).collect();
    let mut levels: Vec<Level> = Vec::new();
    for &(file, entry) in &entries {
        let level_named = |id: &Text| {
            ids.iter().position(|known| known == id.get_ref()).ok_or_else(|| {
                spec.error(&file.origin(id.span()), format!("there is no level `{id}`"))
                    .hint(nearest(id.get_ref(), &ids))
            })
        };
        let unplaced_operator = |name: &Text| match spec.operator_at(file, name)? {
            operator if levels.iter().any(|level| level.operators.contains(&operator)) => {
                Err(spec.error(&file.origin(name.span()), format!("`{name}` is on two levels")))
            }
            operator => Ok(operator),
        };
        let above = entry.above.iter().map(level_named).collect::<Result<_>>()?;
        let never_with = entry.never_with.iter().map(level_named).collect::<Result<_>>()?;
        let never_inside = entry.never_inside.iter().map(|name| spec.operator_at(file, name));
        let never_inside = never_inside.collect::<Result<_>>()?;
        let operators: Vec<_> =
            entry.operators.iter().map(unplaced_operator).collect::<Result<_>>()?;
        let symbols = quoted(operators.iter().map(|&operator| spec[operator].symbol()));
        let says = entry.says.clone().unwrap_or_else(|| describe(&symbols, entry));
        let basis = entry.basis.unwrap_or(if file.in_profile() {
            Basis::Observed
        } else {
            Basis::Inferred
        });
        let section = entry.section.clone().unwrap_or_else(|| "Precedence".to_owned());
        let id = format!("{}/precedence/{}", spec.name, entry.id);
        let clause = Clause::new(id, Role::Prose, section, basis, file.origin(entry.id.span()));
        let rule = spec.add_sole_rule(Clause { says, ..clause })?;
        let (groups, after_tighter) = (entry.groups, entry.after_tighter.unwrap_or(true));
        levels.push(Level {
            operators,
            groups,
            above,
            never_with,
            never_inside,
            after_tighter,
            rule,
        });
    }
    spec.precedence = Precedence::new(levels, spec.operators.len()).map_err(|index| {
        let (file, entry) = entries[index];
        spec.error(
            &file.origin(entry.id.span()),
            format!("the level `{}` is above itself", entry.id),
        )
        .hint("follow `above` from it to find the circle")
    })?;
    Ok(())
}

fn describe(symbols: &str, entry: &LevelEntry) -> String {
    let grouping = match entry.groups {
        Binding::Left => "groups to the left",
        Binding::Right => "groups to the right",
        Binding::Chain => "chains",
        Binding::Never => "does not chain",
        Binding::Open => "has no stated grouping",
    };
    match quoted(entry.above.iter().map(Text::get_ref)).as_str() {
        "" => format!("The level of {symbols} {grouping}."),
        lower => format!("The level of {symbols} {grouping} and binds more tightly than {lower}."),
    }
}
