//! Smaller literals, and collections with fewer items.

use num_bigint::BigInt;

use crate::generate::holes::is_expression;
use crate::generate::inventory::Inventory;
use crate::generate::literals::plain;
use crate::generate::probe::Probe;
use crate::spec::{Kind, Spec};
use crate::syntax::{Expr, Link, Literal, Operation};
use crate::value::Value;

/// How far one node is from the plainest of all, the 0 that the language counts from.
pub(super) fn weight(spec: &Spec, inventory: &Inventory, node: &Expr) -> usize {
    match node {
        Expr::Literal(literal, spelling) => {
            let is_decimal = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
            let is_oddly_spelt = matches!(literal, Literal::Int(value)
                if *value < 0 || !spelling.0.as_deref().is_none_or(is_decimal));
            let is_typed = matches!(literal, Literal::Typed(..));
            let counts = literal.ty(spec) == inventory.literals.counting;
            usize::from(is_typed)
                + usize::from(is_oddly_spelt)
                + weight_of_literal(plain(literal), counts)
        }
        Expr::Operation(operation) => 1 + operation.form,
        Expr::Declare(it) => {
            it.keyword + usize::from(it.mutable) + usize::from(it.annotation.is_some())
        }
        Expr::Function(parameters, _) => 30 + parameters.len(),
        _ => 30,
    }
}

fn weight_of_literal(literal: &Literal, counts: bool) -> usize {
    // By length first, and then by how round it is.
    let of_int = |it: i128| (2 * (i128::BITS - it.leading_zeros()) + it.count_ones()) as usize;
    let of_text =
        |text: &[u8]| 20 + text.iter().map(|&byte| if byte == b'a' { 2 } else { 3 }).sum::<usize>();
    match literal {
        Literal::Int(value) => {
            of_int(value.saturating_abs()) + usize::from(*value < 0) + if counts { 0 } else { 8 }
        }
        Literal::Null => 4,
        Literal::Bool(value) => 5 + usize::from(*value),
        Literal::Float(value) if counts && value.fract() == 0.0 && (0.0..1e18).contains(value) => {
            of_int(*value as i128)
        }
        Literal::Float(value) => {
            8 + 2 * value.to_string().len()
                + usize::from(*value != 0.0)
                + usize::from(*value != 0.0 && *value != 1.0)
        }
        Literal::String(text) => of_text(text),
        Literal::Symbol(name) => of_text(name.as_bytes()),
        Literal::Char(character) => of_text(character.to_string().as_bytes()),
        Literal::Typed(_, content) => weight_of_literal(content, counts),
        // Above any int that a literal holds.
        Literal::Computed { text, .. } => of_int(i128::MAX) + 10 + text.len(),
    }
}

/// What might do in place of a node. Each literal has one of the pack's types.
pub(super) fn simpler(inventory: &Inventory, probe: &Probe<'_>, node: &Expr) -> Vec<Expr> {
    let (literals, mut others) = (&inventory.literals, Vec::new());
    if let Expr::Operation(operation @ Operation { form: 1.., .. }) = node {
        others.push(Expr::operation(operation.operator, operation.operands.clone()));
    }
    match node {
        Expr::Declare(declaration) => {
            let [mut fixed, mut untyped, mut usual] = [(); 3].map(|()| declaration.clone());
            (fixed.mutable, untyped.annotation, usual.keyword) = (false, None, 0);
            return [fixed, untyped, usual].map(Expr::Declare).into();
        }
        _ if !is_expression(probe.spec, node) => return others,
        Expr::Literal(literal, _) if !matches!(plain(literal), Literal::Bool(_)) => {
            others.extend(of_same_type(inventory, probe, literal));
        }
        _ => {
            let counting = literals.counting.filter(|_| literals.is_number(node));
            others.extend(counting.and_then(|ty| literals.whole(probe, ty, -1)));
            others.extend(
                [false, true].iter().filter_map(|&it| inventory.constant(probe, &it.into())),
            );
        }
    }
    [&inventory.digits[..2], &others].concat()
}

fn of_same_type(inventory: &Inventory, probe: &Probe<'_>, literal: &Literal) -> Vec<Expr> {
    let Some(ty) = literal.ty(probe.spec) else { return Vec::new() };
    let int = |value: i128| Value::Int(value.into());
    let values: Vec<_> = match plain(literal) {
        Literal::Int(value) => {
            [0, 1, -1, *value / 2].into_iter().chain(ints(*value)).map(int).collect()
        }
        Literal::Float(value) => {
            let counts = inventory.literals.counting == Some(ty) && value.fract() == 0.0;
            let whole = ints(if counts { *value as i128 } else { 0 }).into_iter().map(int);
            floats(*value).into_iter().map(Value::Float).chain(whole).collect()
        }
        Literal::String(text) => strings(text).into_iter().map(Value::String).collect(),
        Literal::Char(_) => vec![Value::Char('a')],
        Literal::Computed { .. } if probe.spec[ty].kind == Kind::Int => {
            let powers = [0, 32, 63, 64, 126, 127, 128].map(|bits| BigInt::from(1) << bits);
            return powers
                .into_iter()
                .filter_map(|it| inventory.literals.whole(probe, ty, it))
                .collect();
        }
        Literal::Computed { .. } => return inventory.of_type(ty).to_vec(),
        _ => Vec::new(),
    };
    values.iter().filter_map(|value| inventory.literals.scalar(probe, ty, value)).collect()
}

fn ints(value: i128) -> Vec<i128> {
    let Some(top) = value.checked_ilog2() else { return Vec::new() };
    let power = 1 << top;
    // The top bit with ever more of those below it.
    let rounded =
        [1, 2, 4, 8, 16].map(|kept| value >> top.saturating_sub(kept) << top.saturating_sub(kept));
    [2, value >> (top / 2), power, value / 2, power - 1, value & (value - 1)]
        .into_iter()
        .chain(rounded)
        .collect()
}

fn floats(value: f64) -> Vec<f64> {
    let rounded =
        [0, 1, 2, 4, 8].map(|digits| format!("{value:.digits$e}").parse().unwrap_or(value));
    [0.0, 1.0, 0.5, value.trunc(), value.sqrt().trunc(), (value / 10.0).trunc()]
        .into_iter()
        .chain(rounded)
        .collect()
}

fn strings(text: &[u8]) -> Vec<Vec<u8>> {
    /// In a longer string, changing one character at a time is not worth the asking.
    const SHORT: usize = 8;
    let characters: Vec<&[u8]> = match str::from_utf8(text) {
        Ok(text) => text.split_inclusive(|_| true).map(str::as_bytes).collect(),
        Err(_) => text.chunks(1).collect(),
    };
    let mut others = vec![Vec::new(), b"a".to_vec()];
    others.extend(fewer(&characters).iter().map(|kept| kept.concat()));
    others.push(vec![b'a'; text.len()]);
    for at in (0..characters.len()).filter(|_| characters.len() <= SHORT) {
        let mut changed = characters.clone();
        changed[at] = b"a";
        others.push(changed.concat());
    }
    others
}

pub(super) fn thinned(spec: &Spec, node: &Expr) -> Vec<Expr> {
    fn each<T: Clone>(items: &[T], fewest: usize, build: impl Fn(Vec<T>) -> Expr) -> Vec<Expr> {
        fewer(items).into_iter().filter(|kept| kept.len() >= fewest).map(build).collect()
    }
    match node {
        Expr::List(items) => each(items, 0, Expr::List),
        Expr::Tuple(items) => each(items, 2, Expr::Tuple),
        Expr::Block(statements) => each(statements, 2, Expr::Block),
        Expr::Map(entries) => each(entries, 0, Expr::Map),
        Expr::Object(fields) => each(fields, 1, Expr::Object),
        Expr::Controller(branches) => each(branches, 0, Expr::Controller),
        Expr::Statements(statements) => each(statements, 0, Expr::Statements),
        Expr::Function(names, body) => each(names, 0, |kept| Expr::Function(kept, body.clone())),
        Expr::Operation(operation) if spec[operation.operator].variadic => {
            let fixed = operation.operands.len().min(spec[operation.operator].arity - 1);
            let (fixed, repeated) = operation.operands.split_at(fixed);
            each(repeated, 0, |kept| {
                Expr::Operation(Operation { operands: [fixed, &kept].concat(), ..*operation })
            })
        }
        Expr::Chain(first, links) => {
            let mut others = each(links, 1, |kept| chain(first, kept));
            others.extend(
                (1..links.len()).map(|at| chain(&links[at - 1].operand, links[at..].to_vec())),
            );
            others
        }
        _ => Vec::new(),
    }
}

/// With one link, a chain is an ordinary operation.
fn chain(first: &Expr, links: Vec<Link>) -> Expr {
    match <[Link; 1]>::try_from(links) {
        Ok([Link { operator, form, operand }]) => {
            Expr::Operation(Operation { operator, form, operands: vec![first.clone(), operand] })
        }
        Err(links) => Expr::Chain(Box::new(first.clone()), links),
    }
}

/// The items without a half, a quarter and so on down to one item, from a few places each.
fn fewer<T: Clone>(items: &[T]) -> Vec<Vec<T>> {
    const PLACES: usize = 8;
    let mut others = Vec::new();
    let mut length = items.len();
    while length > 0 {
        let stride = length.max(items.len() / PLACES);
        let without =
            |first: usize| [&items[..first], &items[items.len().min(first + length)..]].concat();
        others.extend((0..items.len()).step_by(stride).map(without));
        length /= 2;
    }
    others
}
