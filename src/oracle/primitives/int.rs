//! Arithmetic on ints. The settings `int_bits` and `int_overflow` say what a large result becomes.

use serde::Deserialize;

use super::float::finite_power;
use super::parameters::{Constant, Parameters};
use super::{Edge, Primitive, run, unsettled};
use crate::base::error::Result;
use crate::oracle::dispatch::Call;
use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine, fail, unsupported};
use crate::spec::{Kind, wrap_int};

pub(super) const ROUNDING: (&str, &str) = (
    "rounding",
    "How a quotient is rounded, which also gives a remainder its sign: `open`, `toward-zero` or `down`.",
);
const DIVISION: &[(&str, &str)] = &[
    ROUNDING,
    (
        "inexact",
        "`open` or `error` for a division that leaves a remainder; `allowed` unless given.",
    ),
    ("by_zero", "A zero divisor: `open` or `error`."),
    ("by_zero_gives", "The value that a zero divisor gives instead, in the short notation."),
    (
        "overflow_fails",
        "`true` if the smallest int divided by -1 is an error, whatever `int_overflow` says.",
    ),
    ("through_float", "`true` if the quotient is first rounded to a double."),
];

pub(super) const PRIMITIVES: &[Primitive] = &[
    Primitive {
        name: "int.add",
        summary: "The sum of two ints.",
        parameters: &[],
        gives: &[Kind::Int],
        build: |_| run(|machine, call| exactly(machine, call, i128::checked_add)),
    },
    Primitive {
        name: "int.sub",
        summary: "The difference of two ints.",
        parameters: &[],
        gives: &[Kind::Int],
        build: |_| run(|machine, call| exactly(machine, call, i128::checked_sub)),
    },
    Primitive {
        name: "int.mul",
        summary: "The product of two ints.",
        parameters: &[],
        gives: &[Kind::Int],
        build: |_| {
            run(|machine, call| match call.values {
                values if is_zeroed(values) => Ok(Val::Int(0)),
                _ => exactly(machine, call, i128::checked_mul),
            })
        },
    },
    Primitive {
        name: "int.neg",
        summary: "An int with the opposite sign.",
        parameters: &[],
        gives: &[Kind::Int],
        build: |_| {
            run(|machine, call| {
                let [operand] = machine.operands(call)?;
                machine.new_int(machine.int(operand)?.checked_neg())
            })
        },
    },
    Primitive {
        name: "int.div",
        summary: "The quotient of two ints, as an int.",
        parameters: DIVISION,
        gives: &[Kind::Int],
        build: |with| {
            let division = Division::read(with)?;
            run(move |machine, call| division.run(machine, call, |(quotient, _)| quotient))
        },
    },
    Primitive {
        name: "int.rem",
        summary: "The remainder of two ints.",
        parameters: DIVISION,
        gives: &[Kind::Int],
        build: |with| {
            let division = Division::read(with)?;
            run(move |machine, call| division.run(machine, call, |(_, remainder)| Some(remainder)))
        },
    },
    Primitive {
        name: "int.pow",
        summary: "An int to the power of an int. A negative exponent and 0 to the power 0 are open.",
        parameters: &[],
        gives: &[Kind::Int],
        build: |_| run(power),
    },
    Primitive {
        name: "int.pow-as-float",
        summary: "An int to the power of an int, rounded to a double only at the end. A result that is not finite is an error.",
        parameters: &[],
        gives: &[Kind::Float],
        build: |_| run(power_as_float),
    },
];

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Rounding {
    #[default]
    Open,
    TowardZero,
    Down,
}

impl Rounding {
    /// For an inexact, negative quotient: whether it goes down.
    pub fn goes_down(self) -> Flow<bool> {
        match self {
            Self::Open => Err(unsettled("how a division with a negative operand rounds")),
            rounding => Ok(rounding == Self::Down),
        }
    }
}

pub(super) fn two_ints<'p>(machine: &mut Machine<'p>, call: Call<'_, 'p>) -> Flow<(i128, i128)> {
    let [left, right] = machine.operands(call)?;
    Ok((machine.int(left)?, machine.int(right)?))
}

/// Whether one operand is 0 and the other some unsettled int, which then does not matter.
pub(super) fn is_zeroed(values: &[Val]) -> bool {
    matches!(
        values,
        [Val::Int(0), Val::Unsettled(Some(Kind::Int), _)]
            | [Val::Unsettled(Some(Kind::Int), _), Val::Int(0)]
    )
}

fn exactly<'p>(
    machine: &mut Machine<'p>,
    call: Call<'_, 'p>,
    compute: fn(i128, i128) -> Option<i128>,
) -> Flow {
    let (left, right) = two_ints(machine, call)?;
    machine.new_int(compute(left, right))
}

fn power<'p>(machine: &mut Machine<'p>, call: Call<'_, 'p>) -> Flow {
    match two_ints(machine, call)? {
        (_, ..=-1) => Err(unsettled("an int to a negative power")),
        (0, 0) => Err(unsettled("0 to the power 0")),
        (base @ -1..=1, exponent @ 1..) => {
            Ok(Val::Int(if exponent % 2 == 0 { base.abs() } else { base }))
        }
        (base, exponent) => machine
            .new_int(u32::try_from(exponent).ok().and_then(|exponent| base.checked_pow(exponent))),
    }
}

fn power_as_float<'p>(machine: &mut Machine<'p>, call: Call<'_, 'p>) -> Flow {
    // Past this, an implementation that computes the exact power first runs out of time or memory.
    const MOST_BITS: f64 = (1 << 20) as f64;
    let (base, exponent) = two_ints(machine, call)?;
    if exponent > 0 && (base as f64).abs().log2() * exponent as f64 > MOST_BITS {
        return Err(unsupported(format!("the exact power is over the limit of {MOST_BITS} bits")));
    }
    // An exponent that a double cannot hold would lose its parity.
    let exponent = if matches!(base, -1..=1) && exponent > 2 { 2 - exponent % 2 } else { exponent };
    match u32::try_from(exponent).ok().and_then(|exponent| base.checked_pow(exponent)) {
        Some(exact) => Ok(Val::Float(exact as f64)),
        None => finite_power(base as f64, exponent as f64).map(Val::Float),
    }
}

/// The double nearest to the exact quotient, though neither int may be a double. `divisor` is not 0.
fn nearest_quotient(dividend: i128, divisor: i128) -> f64 {
    let (numerator, denominator) = (dividend.unsigned_abs(), divisor.unsigned_abs());
    let (mut bits, mut rest, mut scale) = (numerator / denominator, numerator % denominator, 1.0);
    // Long division, until there are more bits than a double keeps.
    while rest != 0 && bits <= u64::MAX.into() {
        (bits, rest, scale) =
            (2 * bits + 2 * rest / denominator, 2 * rest % denominator, scale / 2.0);
    }
    let magnitude = (bits | u128::from(rest != 0)) as f64 * scale;
    if (dividend < 0) == (divisor < 0) { magnitude } else { -magnitude }
}

struct Division {
    rounding: Rounding,
    inexact: Edge,
    by_zero: Edge,
    by_zero_gives: Option<Constant>,
    overflow_fails: bool,
    through_float: bool,
}

impl Division {
    fn read(with: &Parameters<'_>) -> Result<Self> {
        Ok(Self {
            rounding: with.get("rounding")?,
            inexact: with.optional("inexact")?.unwrap_or(Edge::Allowed),
            by_zero: with.get("by_zero")?,
            by_zero_gives: with.constant("by_zero_gives")?,
            overflow_fails: with.get("overflow_fails")?,
            through_float: with.get("through_float")?,
        })
    }

    fn run<'p>(
        &self,
        machine: &mut Machine<'p>,
        call: Call<'_, 'p>,
        select: fn((Option<i128>, i128)) -> Option<i128>,
    ) -> Flow {
        const BY_ZERO: &str = "division by zero";
        let operands = machine.operands(call)?;
        if let [_, Val::Int(0)] = operands {
            // Before the dividend is looked at: it may be unsettled, and does not matter.
            return match &self.by_zero_gives {
                Some(value) => value.create(machine),
                None => self.by_zero.pass(BY_ZERO).and_then(|()| Err(unsettled(BY_ZERO))),
            };
        }
        let (dividend, divisor) = (machine.int(operands[0])?, machine.int(operands[1])?);
        let (quotient, remainder) =
            (dividend.checked_div(divisor), dividend.checked_rem(divisor).unwrap_or(0));
        if remainder != 0 {
            self.inexact.pass("an int division that leaves a remainder")?;
        }
        let adjust =
            remainder != 0 && (dividend < 0) != (divisor < 0) && self.rounding.goes_down()?;
        let quotient = match quotient {
            Some(_) if self.through_float => {
                let near = nearest_quotient(dividend, divisor);
                Some(if adjust { near.floor() } else { near })
                    .filter(|&near| near < i128::MAX as f64)
                    .map(|near| near as i128)
            }
            exact => exact.map(|exact| exact - i128::from(adjust)),
        };
        let result = select((quotient, if adjust { remainder + divisor } else { remainder }));
        let bits = machine.spec.settings.int_bits.value;
        if self.overflow_fails && result.is_none_or(|exact| wrap_int(exact, bits) != exact) {
            return Err(fail("the quotient overflows"));
        }
        machine.new_int(result)
    }
}
