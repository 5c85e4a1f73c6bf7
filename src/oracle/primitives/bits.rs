//! Bitwise operations on ints, in two's complement.

use serde::Deserialize;

use super::int::{is_zeroed, two_ints};
use super::parameters::Parameters;
use super::{Apply, Edge, Primitive, run, unsettled};
use crate::base::error::Result;
use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine, fail};
use crate::spec::Kind;

const NEGATIVE: (&str, &str) = ("negative", "A negative operand: `open`, `error` or `allowed`.");
const SHIFT: &[(&str, &str)] = &[
    NEGATIVE,
    (
        "counts",
        "A count outside 0 to `int_bits` - 1: `open`; `modulo` the width; `either-way`, where a negative count \
         shifts the other way; or `unsigned`, where it is an error. In the last two a large count shifts all bits out.",
    ),
];

pub(super) const PRIMITIVES: &[Primitive] = &[
    Primitive {
        name: "bits.and",
        summary: "The bits that both ints have.",
        parameters: &[NEGATIVE],
        gives: &[Kind::Int],
        build: |with| {
            let and = bitwise(with, |a, b| a & b)?;
            run(
                move |machine, call| {
                    if is_zeroed(call.values) { Ok(Val::Int(0)) } else { and(machine, call) }
                },
            )
        },
    },
    Primitive {
        name: "bits.or",
        summary: "The bits that either int has.",
        parameters: &[NEGATIVE],
        gives: &[Kind::Int],
        build: |with| bitwise(with, |a, b| a | b),
    },
    Primitive {
        name: "bits.xor",
        summary: "The bits that just one of two ints has.",
        parameters: &[NEGATIVE],
        gives: &[Kind::Int],
        build: |with| bitwise(with, |a, b| a ^ b),
    },
    Primitive {
        name: "bits.not",
        summary: "An int with every bit inverted.",
        parameters: &[],
        gives: &[Kind::Int],
        build: |_| {
            run(|machine, call| {
                let [operand] = machine.operands(call)?;
                Ok(Val::Int(!machine.int(operand)?))
            })
        },
    },
    Primitive {
        name: "bits.shift-left",
        summary: "An int shifted left.",
        parameters: SHIFT,
        gives: &[Kind::Int],
        build: |with| shift(with, Direction::Left),
    },
    Primitive {
        name: "bits.shift-right",
        summary: "An int shifted right, keeping its sign.",
        parameters: SHIFT,
        gives: &[Kind::Int],
        build: |with| shift(with, Direction::Right),
    },
    Primitive {
        name: "bits.shift-right-unsigned",
        summary: "An int shifted right, with zeros coming in at its width.",
        parameters: SHIFT,
        gives: &[Kind::Int],
        build: |with| shift(with, Direction::RightUnsigned),
    },
    Primitive {
        name: "bits.toggle",
        summary: "An int with one bit inverted; bit 0 is the lowest.",
        parameters: &[NEGATIVE],
        gives: &[Kind::Int],
        build: |with| at_position(with, |machine, value, bit| machine.new_int(Some(value ^ bit))),
    },
    Primitive {
        name: "bits.test",
        summary: "Whether an int has one bit set; bit 0 is the lowest.",
        parameters: &[NEGATIVE],
        gives: &[Kind::Bool],
        build: |with| at_position(with, |_, value, bit| Ok(Val::Bool(value & bit != 0))),
    },
];

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Left,
    Right,
    RightUnsigned,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Counts {
    #[default]
    Open,
    Modulo,
    EitherWay,
    Unsigned,
}

fn check_sign(negative: Edge, value: i128) -> Flow<()> {
    if value < 0 { negative.pass("the bits of a negative int") } else { Ok(()) }
}

fn bitwise(with: &Parameters<'_>, combine: fn(i128, i128) -> i128) -> Result<Apply> {
    let negative = with.get("negative")?;
    run(move |machine, call| {
        let (left, right) = two_ints(machine, call)?;
        check_sign(negative, left.min(right))?;
        machine.new_int(Some(combine(left, right)))
    })
}

fn at_position(
    with: &Parameters<'_>,
    compute: fn(&mut Machine<'_>, i128, i128) -> Flow,
) -> Result<Apply> {
    let negative = with.get("negative")?;
    run(move |machine, call| {
        let (value, position) = two_ints(machine, call)?;
        check_sign(negative, value)?;
        if !(0..i128::from(machine.spec.settings.int_bits.value) - 1).contains(&position) {
            return Err(unsettled("a bit position outside an int's width"));
        }
        compute(machine, value, 1 << position)
    })
}

fn shift(with: &Parameters<'_>, direction: Direction) -> Result<Apply> {
    let (negative, counts) = (with.get("negative")?, with.get("counts")?);
    run(move |machine, call| {
        let (value, count) = two_ints(machine, call)?;
        let width = i128::from(machine.spec.settings.int_bits.value);
        check_sign(negative, value)?;
        let (direction, count) = match counts {
            _ if (0..width).contains(&count) => (direction, count),
            Counts::Open => {
                return Err(unsettled("a shift by a negative count, or by an int's width or more"));
            }
            Counts::Modulo => (direction, count.rem_euclid(width)),
            Counts::EitherWay | Counts::Unsigned if count > 0 => (direction, width),
            Counts::Unsigned => return Err(fail("a shift by a negative count")),
            Counts::EitherWay if direction == Direction::Left => {
                (Direction::RightUnsigned, -count.max(-width))
            }
            Counts::EitherWay => (Direction::Left, -count.max(-width)),
        };
        shifted(machine, value, count as u32, direction)
    })
}

/// `count` is at most the width.
fn shifted(machine: &mut Machine<'_>, value: i128, count: u32, direction: Direction) -> Flow {
    let settings = &machine.spec.settings;
    match direction {
        Direction::Left => machine.new_int(
            Some(value.unbounded_shl(count)).filter(|wide| wide.unbounded_shr(count) == value),
        ),
        Direction::RightUnsigned if value < 0 && count > 0 => {
            let unused = i128::BITS - machine.consult(&settings.int_bits);
            machine.new_int(Some(((value as u128) << unused).unbounded_shr(unused + count) as i128))
        }
        _ => machine.new_int(Some(value.unbounded_shr(count))),
    }
}
