//! Mutants of the text of rules: another sign, a constant off by one, two branches swapped.

use std::ops::Range;

use fnv::FnvHashMap;

use super::{Change, Edit, Mutant};
use crate::base::error::Error;
use crate::base::text::{abridged, stable_hash};
use crate::spec::code::{Binary, Constant, Node, Term};
use crate::spec::{ClauseId, CodeId, Spec};

/// A node, and what is around it.
#[derive(Clone)]
struct Site<'s> {
    node: &'s Node,
    path: Vec<usize>,
    /// The text that shows which of several like nodes it is.
    context: Range<usize>,
    clause: ClauseId,
}

pub(super) fn all(spec: &Spec) -> Vec<Mutant> {
    let mut mutants = Vec::new();
    for clause in spec.clause_ids() {
        // Changing one of several readings only makes them disagree.
        if let [script] = spec[clause].effect.scripts()[..]
            && !spec[script.code].is_built_in
        {
            add_mutants_of(spec, clause, script.code, &mut mutants);
        }
    }
    mutants
}

fn add_mutants_of(spec: &Spec, clause: ClauseId, code: CodeId, mutants: &mut Vec<Mutant>) {
    let (text, root) = (&spec[code].text, &spec[code].root);
    let mut times_named: FnvHashMap<String, usize> = FnvHashMap::default();
    let mut sites = vec![Site { node: root, path: Vec::new(), context: root.span.clone(), clause }];
    while let Some(site) = sites.pop() {
        for (edit, says) in edits(text, &site) {
            let name = format!("{}~{:04x}", spec[clause].id, stable_hash(&says) >> 48);
            let times = times_named.entry(name.clone()).and_modify(|it| *it += 1).or_insert(1);
            let place =
                spec.locate_within(&spec[code].origin, site.node.span.clone(), Error::new(""));
            mutants.push(Mutant {
                id: if *times == 1 { name } else { format!("{name}-{times}") },
                says,
                location: place.location(),
                clause: site.clause,
                change: Change::Rule { code, path: site.path.clone(), edit },
            });
        }
        sites.extend(inner_sites(spec, &site).into_iter().rev());
    }
}

/// The children that bear on a specified answer. Messages and reasons do not, and a test for what
/// is open only moves the edge of what is specified.
fn inner_sites<'s>(spec: &Spec, site: &Site<'s>) -> Vec<Site<'s>> {
    let children = site.node.children();
    let counted = match &site.node.term {
        Term::Open(_) | Term::Unsupported(_) | Term::Unknown(_) | Term::Either(_) => 0..0,
        Term::Error(_) | Term::AnyOf(_) => 0..1,
        Term::If(_, arms) if arms.iter().any(|arm| decides_nothing(&arm.node)) => 1..3,
        _ => 0..children.len(),
    };
    let branch_at = |child: &Node| match &site.node.term {
        Term::If(_, arms) | Term::Find(_, arms) => {
            arms.iter().find(|arm| std::ptr::eq(&arm.node, child)).and_then(|arm| arm.rule)
        }
        _ => None,
    };
    let is_wide = matches!(site.node.term, Term::Let(..) | Term::If(..) | Term::Find(..));
    let inner = |index: usize| Site {
        node: children[index],
        path: [&site.path[..], &[index]].concat(),
        context: match site.node.term {
            Term::Negate(_) => site.context.clone(),
            _ if is_wide => children[index].span.clone(),
            _ => site.node.span.clone(),
        },
        clause: branch_at(children[index]).map_or(site.clause, |rule| spec[rule].clause),
    };
    counted.map(inner).collect()
}

fn decides_nothing(node: &Node) -> bool {
    match &node.term {
        Term::As(inner, _) => decides_nothing(inner),
        term => {
            matches!(term, Term::Open(_) | Term::Unsupported(_) | Term::Unknown(_) | Term::Cite(_))
        }
    }
}

/// Each edit of one node, with what it does in words.
fn edits(text: &str, site: &Site<'_>) -> Vec<(Edit, String)> {
    let quote = |span: &Range<usize>| {
        let words: Vec<_> = text.get(span.clone()).unwrap_or_default().split_whitespace().collect();
        abridged(&words.join(" "), 100).into_owned()
    };
    let own = quote(&site.node.span);
    let stood = |new: &str, old: &str, within: &str| match within == old {
        true => format!("`{new}` stood for `{old}`"),
        false => format!("`{new}` stood for `{old}` in `{within}`"),
    };
    match &site.node.term {
        Term::Binary(sign, _) => {
            let other = other_sign(*sign);
            other
                .map(|(old, edit, new)| (Edit::Sign(edit), stood(new, old, &own)))
                .into_iter()
                .collect()
        }
        Term::And(_) => vec![(Edit::Connective, stood("or", "and", &own))],
        Term::Or(_) => vec![(Edit::Connective, stood("and", "or", &own))],
        Term::If(test, arms) if !arms.iter().any(|arm| decides_nothing(&arm.node)) => {
            vec![(
                Edit::Branches,
                format!("the branches of `if {}` were swapped", quote(&test.span)),
            )]
        }
        // Some constants are implied, as the indexes of `let [x, y]` are.
        Term::Constant(constant) if is_spelled(&own) => {
            let context = quote(&site.context);
            let edit =
                |(new, shown): (_, String)| (Edit::Constant(new), stood(&shown, &own, &context));
            other_constants(*constant).into_iter().map(edit).collect()
        }
        _ => Vec::new(),
    }
}

fn is_spelled(text: &str) -> bool {
    text.trim_start_matches(['-', '(']).starts_with(|first: char| first.is_ascii_digit())
        || ["true", "false"].contains(&text)
}

/// How a sign is written, and the sign that it is easily taken for.
fn other_sign(sign: Binary) -> Option<(&'static str, Binary, &'static str)> {
    const PAIRS: [[(Binary, &str); 2]; 4] = [
        [(Binary::Less, "<"), (Binary::LessOrEqual, "<=")],
        [(Binary::Greater, ">"), (Binary::GreaterOrEqual, ">=")],
        [(Binary::Equal, "=="), (Binary::NotEqual, "!=")],
        [(Binary::Add, "+"), (Binary::Subtract, "-")],
    ];
    let mut both_ways = PAIRS.into_iter().flat_map(|[one, other]| [(one, other), (other, one)]);
    both_ways.find(|(old, _)| old.0 == sign).map(|(old, new)| (old.1, new.0, new.1))
}

fn other_constants(constant: Constant) -> Vec<(Constant, String)> {
    match constant {
        Constant::Bool(truth) => vec![(Constant::Bool(!truth), (!truth).to_string())],
        Constant::Int(int) => {
            let other_width = [(32, 64), (64, 32)].into_iter().find(|(width, _)| *width == int);
            let others = [int.checked_sub(1), int.checked_add(1), other_width.map(|it| it.1)];
            others.into_iter().flatten().map(|it| (Constant::Int(it), it.to_string())).collect()
        }
        Constant::Float(float) => {
            let others = [float - 1.0, float + 1.0].into_iter().filter(|&other| other != float);
            others.map(|it| (Constant::Float(it), format!("{it:?}"))).collect()
        }
        _ => Vec::new(),
    }
}
