//! What a reader is shown, as plain data. It serializes as the JSON that the commands print.

mod cell;
mod comparison;
mod errata;
mod grid;
mod legend;
mod listing;
mod naming;
mod operand;
mod tables;
mod treatment;

use std::hash::Hash;

use indexmap::{IndexMap, IndexSet};

pub(crate) use cell::Mark;
pub(crate) use comparison::{Comparison, Operation};
pub(crate) use errata::{Errata, Erratum, OpenPoint, open_cases};
pub(crate) use grid::Grid;
pub(crate) use legend::{Meaning, definition, explanation, marked_definition};
pub(crate) use listing::{Identity, Listing, Summary, Vocabulary};
pub(crate) use naming::place;
pub(crate) use operand::Operand;
pub(crate) use tables::{ProseRule, Table, Tables};
pub(crate) use treatment::{Treatment, brief, own_cell};

/// The items without repeats, in the order in which they first come.
pub(super) fn distinct<T: Hash + Eq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    items.into_iter().collect::<IndexSet<_>>().into_iter().collect()
}

/// The items by their keys, in the order in which the keys first come.
pub(super) fn grouped<K: Hash + Eq, T>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> IndexMap<K, Vec<T>> {
    let mut groups: IndexMap<K, Vec<T>> = IndexMap::new();
    for item in items {
        groups.entry(key(&item)).or_default().push(item);
    }
    groups
}

/// `1 cell`, `2 cells`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A pack's sentence cut at its backticks: each piece, and whether it is code.
pub(super) fn pieces(text: &str) -> Vec<(&str, bool)> {
    let parts: Vec<_> = text.split('`').collect();
    if parts.len().is_multiple_of(2) {
        return vec![(text, false)];
    }
    parts.into_iter().zip([false, true].into_iter().cycle()).collect()
}
