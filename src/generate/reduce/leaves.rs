//! Smaller literals, and collections with fewer items.

use crate::generate::Generator;
use crate::spec::Spec;
use crate::syntax::{Expr, Literal, Operation};

/// How far one node is from the plainest of all, the int 0.
pub(super) fn weight(node: &Expr) -> usize {
    let of_text =
        |text: &[u8]| 20 + text.iter().map(|&byte| if byte == b'a' { 2 } else { 3 }).sum::<usize>();
    match node {
        // By length first, and then by how round it is.
        Expr::Literal(Literal::Int(value), _) => {
            (2 * (i128::BITS - value.leading_zeros()) + value.count_ones()) as usize
        }
        Expr::Literal(Literal::Null, _) => 4,
        Expr::Literal(Literal::Bool(value), _) => 5 + usize::from(*value),
        Expr::Literal(Literal::Float(value), _) => {
            8 + 2 * value.to_string().len()
                + usize::from(*value != 0.0)
                + usize::from(*value != 0.0 && *value != 1.0)
        }
        Expr::Literal(Literal::String(text), _) => of_text(text),
        Expr::Literal(Literal::Symbol(name), _) => of_text(name.as_bytes()),
        Expr::Literal(Literal::Char(character), _) => of_text(character.to_string().as_bytes()),
        Expr::Operation(operation) => 1 + operation.form,
        Expr::Declare(declaration) => {
            usize::from(declaration.mutable) + usize::from(declaration.annotation.is_some())
        }
        _ => 30,
    }
}

/// What might do in place of a node.
pub(super) fn simpler(generator: &Generator<'_>, node: &Expr) -> Vec<Expr> {
    let mut others = Vec::new();
    let plain = [Literal::Int(0), Literal::Int(1)];
    let literals = match node {
        Expr::Literal(Literal::Int(value), _) => {
            ints(*value).into_iter().map(Literal::Int).collect()
        }
        Expr::Literal(Literal::Float(value), _) => {
            floats(*value).into_iter().map(Literal::Float).collect()
        }
        Expr::Literal(Literal::String(text), _) => {
            strings(text).into_iter().map(Literal::String).collect()
        }
        Expr::Literal(Literal::Char(_), _) => vec![Literal::Char('a')],
        Expr::Literal(Literal::Null, _) => Vec::new(),
        Expr::Declare(declaration) => {
            let (mut fixed, mut bare) = (declaration.clone(), declaration.clone());
            (fixed.mutable, bare.annotation) = (false, None);
            return vec![Expr::Declare(fixed), Expr::Declare(bare)];
        }
        _ => {
            if let Expr::Operation(operation @ Operation { form: 1.., .. }) = node {
                others.push(Expr::operation(operation.operator, operation.operands.clone()));
            }
            if generator.stock.signs.is_number(node) {
                others.push(generator.stock.signs.int(-1));
            }
            let bools = [false, true]
                .map(|value| generator.stock.constant(&generator.oracle.spec, &value.into()));
            others.extend(bools.into_iter().flatten());
            Vec::new()
        }
    };
    others.extend(plain.into_iter().chain(literals).map(Expr::literal));
    others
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
        Expr::Operation(operation) if spec[operation.operator].variadic => {
            let fewest = spec[operation.operator].arity.saturating_sub(1);
            each(&operation.operands, fewest, |operands| {
                Expr::Operation(Operation { operands, ..*operation })
            })
        }
        _ => Vec::new(),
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
