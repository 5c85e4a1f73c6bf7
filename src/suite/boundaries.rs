//! The values at which implementations change their representation or algorithm, as operands.

use fnv::FnvHashSet;

use crate::oracle::Oracle;
use crate::spec::code::{Binary, Constant, Node, Term};
use crate::spec::{CodeId, Kind, OperatorId, Spec, TypeId};
use crate::syntax::{Expr, Literal, LiteralRules};
use crate::value::{Outcome, Value};

/// The widths of bytes, words, tagged words and a double's mantissa, with and without a sign.
const WIDTHS: [u32; 9] = [7, 8, 15, 16, 31, 32, 53, 63, 64];
/// Their products and quotients overflow or underflow.
const EXTREME_FLOATS: [f64; 8] = [1e200, -1e200, 1e-200, -1e-200, 1e300, f64::MAX, 1e-308, 5e-324];
/// Strings are interned, or kept in a buffer on the stack, up to lengths below these.
const LENGTHS: [usize; 2] = [41, 300];
const WITH_ZERO_BYTES: [&[u8]; 4] = [b"\0", b"a\0", b"a\0b", b"a\0c"];

/// A value, written as the language can.
pub(crate) struct Boundary {
    pub expr: Expr,
    pub text: String,
    pub kind: Kind,
    pub family: Family,
}

/// The values of one family are worth trying on each other.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Family {
    Width(u32),
    ExtremeFloats,
    Constant(u64),
    Length(usize),
    ZeroBytes,
}

impl Boundary {
    /// With how many others of its family it is tried.
    pub fn partners(&self) -> usize {
        match self.family {
            Family::Width(_) | Family::Constant(_) => 1,
            _ => 3,
        }
    }
}

/// The boundaries that every language has, as far as it can write them.
pub(crate) fn common(oracle: &Oracle) -> Vec<Boundary> {
    let mut found = Vec::new();
    let mut add = |family, values: &[Value]| {
        found.extend(values.iter().flat_map(|value| in_each_type(oracle, family, value)));
    };
    for bits in WIDTHS {
        let (family, power) = (Family::Width(bits), 1_i128 << bits);
        add(family, &[power - 1, power, -power, -power - 1].map(|int| Value::Int(int.into())));
        // Where the language has ints too, floats meet them only at the wide ends.
        if bits >= 31 || oracle.spec.type_of_kind(Kind::Int).is_none() || counts_in_floats(oracle) {
            let power = power as f64;
            let below = (power - 1.0).min(power.next_down());
            add(family, &[below, power, -power, power + 0.5].map(Value::from));
        }
    }
    add(Family::Width(53), &[Value::from((1 << 53) + 1)]);
    add(Family::ExtremeFloats, &EXTREME_FLOATS.map(Value::from));
    add(Family::ZeroBytes, &WITH_ZERO_BYTES.map(|bytes| Value::String(bytes.to_vec())));
    for length in LENGTHS {
        let ending_in = |last| Value::from(&*("a".repeat(length - 1) + last));
        add(Family::Length(length), &["a", "b"].map(ending_in));
    }
    add(Family::Length(2), &["aa".into()]);
    found.extend(LENGTHS.into_iter().chain([2]).flat_map(|length| joined(oracle, length)));
    found
}

fn counts_in_floats(oracle: &Oracle) -> bool {
    matches!(oracle.answer("", "1").response.outcome, Outcome::Value(Value::Float(_)))
}

/// Each number with its neighbours, in each type that can hold them.
pub(crate) fn around_constants(oracle: &Oracle, constants: &[f64]) -> Vec<Boundary> {
    let mut found = Vec::new();
    for &constant in constants {
        let family = Family::Constant(constant.to_bits());
        let is_small_and_whole = constant.fract() == 0.0 && constant.abs() < 2e15;
        let values: Vec<Value> = if is_small_and_whole {
            let whole = [-1, 0, 1].map(|step| constant as i64 + step);
            let floats = whole.iter().filter(|_| counts_in_floats(oracle));
            floats.map(|&it| (it as f64).into()).chain(whole.map(Value::from)).collect()
        } else {
            [constant.next_down(), constant, constant.next_up()].map(Value::from).into()
        };
        found.extend(values.iter().flat_map(|value| in_each_type(oracle, family, value)));
    }
    found
}

/// The numbers that an operator's rules compare with, and those that the rules they call do.
pub(crate) fn constants_of_operator(spec: &Spec, operator: OperatorId) -> Vec<f64> {
    let (mut constants, mut seen) = (Vec::new(), FnvHashSet::default());
    let mut codes = codes_of_operator(spec, operator);
    while let Some(code) = codes.pop() {
        if !seen.insert(code) {
            continue;
        }
        // A function such as `integer_bits` is a constant under a name.
        constants.extend(number_in(&spec[code].root));
        let mut nodes = vec![&spec[code].root];
        while let Some(node) = nodes.pop() {
            match &node.term {
                Term::Function(function, _) => codes.push(spec[*function].code),
                Term::Operator(other, _) => codes.extend(codes_of_operator(spec, *other)),
                Term::Binary(sign, both) if is_comparison(*sign) && !spec[code].is_built_in => {
                    constants.extend(both.iter().filter_map(number_in));
                }
                _ => {}
            }
            nodes.extend(node.children());
        }
    }
    // The samples have the smallest numbers.
    constants.retain(|constant| constant.abs() > 2.0 || constant.fract() != 0.0);
    constants.sort_by(f64::total_cmp);
    constants.dedup();
    constants
}

fn codes_of_operator(spec: &Spec, operator: OperatorId) -> Vec<CodeId> {
    let cells = spec.cell_keys(operator).into_iter().filter_map(|key| spec.cell(operator, &key));
    cells.flat_map(|rule| spec.clause_of(rule).effect.scripts()).map(|it| it.code).collect()
}

fn is_comparison(sign: Binary) -> bool {
    use Binary::{Add, Divide, Multiply, Remainder, Subtract};
    !matches!(sign, Add | Subtract | Multiply | Divide | Remainder)
}

/// The value of a node that is a number, with any minus sign.
pub(crate) fn number_in(node: &Node) -> Option<f64> {
    match &node.term {
        Term::Constant(Constant::Int(int)) => Some(*int as f64),
        Term::Constant(Constant::Float(float)) => Some(*float),
        Term::Negate(inner) => number_in(inner).map(|number| -number),
        _ => None,
    }
}

/// An int, a float or a string in each type of its kind that can write it.
pub(crate) fn in_each_type(oracle: &Oracle, family: Family, value: &Value) -> Vec<Boundary> {
    let kind = Kind::of(value)[0];
    let of_type = |&ty: &TypeId| {
        let mut texts = spellings(oracle, ty, value).into_iter();
        texts.find_map(|text| checked(oracle, family, ty, value, text))
    };
    oracle.spec.types_of_kind(kind).iter().filter_map(of_type).collect()
}

/// The texts that may stand for a value. The least int is seldom the negation of a literal.
fn spellings(oracle: &Oracle, ty: TypeId, value: &Value) -> Vec<String> {
    /// Some compilers refuse a longer number, and that is no matter of operators.
    const LONGEST_NUMBER: usize = 128;
    let write = |literal: Literal| match oracle.spec[ty].variant {
        0 => oracle.write(&literal),
        _ => oracle.write(&Literal::Typed(ty, Box::new(literal))),
    };
    let number = |literal| write(literal).filter(|text| text.len() <= LONGEST_NUMBER);
    let negated = |literal| number(literal).map(|text| format!("-{text}"));
    let texts = match value {
        Value::Int(int) => match int.to_i128() {
            Some(int @ ..0) => {
                let above = negated(Literal::Int(-int - 1)).zip(number(Literal::Int(1)));
                let below = above.map(|(above, one)| format!("({above}) - {one}"));
                vec![negated(Literal::Int(-int)), below]
            }
            int => vec![int.and_then(|int| number(Literal::Int(int)))],
        },
        Value::Float(float) if *float < 0.0 => vec![negated(Literal::Float(-float))],
        Value::Float(float) => vec![number(Literal::Float(*float))],
        Value::String(bytes) => vec![write(Literal::String(bytes.clone()))],
        _ => Vec::new(),
    };
    texts.into_iter().flatten().filter(|text| !text.contains(char::is_control)).collect()
}

/// The boundary that `text` is, if it gives this value of this type.
fn checked(
    oracle: &Oracle,
    family: Family,
    ty: TypeId,
    value: &Value,
    text: String,
) -> Option<Boundary> {
    let program = oracle.notation().parse("", &text).ok()?.tree;
    let Outcome::Value(found) = oracle.glance(&program).response.outcome else { return None };
    let content = if let Value::Named(_, content) = &found { content } else { &found };
    let is_right = content == value && oracle.spec.may_travel_as(ty, &found);
    is_right.then(|| Boundary { expr: program.expr, text, kind: oracle.spec[ty].kind, family })
}

/// A string of this length that is put together at run time, and so is no constant's twin.
fn joined(oracle: &Oracle, length: usize) -> Option<Boundary> {
    let (spec, family) = (&oracle.spec, Family::Length(length));
    let ty = spec.type_of_kind(Kind::String)?;
    let text = |length: usize| Value::String(vec![b'a'; length]);
    let half = |length| Some(in_each_type(oracle, family, &text(length)).into_iter().next()?.expr);
    let halves = vec![half(length / 2)?, half(length - length / 2)?];
    let is_joint = |&it: &OperatorId| spec[it].is_plain() && spec[it].arity == 2;
    spec.operator_ids().filter(is_joint).find_map(|operator| {
        let written = oracle.notation().print_expr(&Expr::operation(operator, halves.clone()));
        checked(oracle, family, ty, &text(length), written)
    })
}
