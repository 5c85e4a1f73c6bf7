//! Arithmetic on IEEE doubles. An int operand is first rounded to one.

use serde::Deserialize;

use super::int::{ROUNDING, Rounding};
use super::parameters::Parameters;
use super::{Edge, Primitive, run};
use crate::base::error::Result;
use crate::oracle::dispatch::Call;
use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine, fail};
use crate::spec::Kind;

const BY_ZERO: (&str, &str) =
    ("by_zero", "A zero divisor: `open`, `error`, or `allowed` for the IEEE result.");
const INT_BY_ZERO: (&str, &str) =
    ("int_by_zero", "The same for a dividend that is an int, where that differs.");
const SHOWN_BY_ZERO: (&str, &str) =
    ("shown_by_zero", "Dividends for which the document shows the IEEE result.");
const INEXACT: &str = "a power that has no exact value as a float";

pub(super) const PRIMITIVES: &[Primitive] = &[
    Primitive {
        name: "float.add",
        summary: "The sum of two numbers.",
        parameters: &[],
        gives: &[Kind::Float],
        build: |_| run(|machine, call| binary(machine, call, |a, b| Ok(a + b))),
    },
    Primitive {
        name: "float.sub",
        summary: "The difference of two numbers.",
        parameters: &[],
        gives: &[Kind::Float],
        build: |_| run(|machine, call| binary(machine, call, |a, b| Ok(a - b))),
    },
    Primitive {
        name: "float.mul",
        summary: "The product of two numbers.",
        parameters: &[],
        gives: &[Kind::Float],
        build: |_| run(|machine, call| binary(machine, call, |a, b| Ok(a * b))),
    },
    Primitive {
        name: "float.div",
        summary: "The quotient of two numbers.",
        parameters: &[
            BY_ZERO,
            INT_BY_ZERO,
            SHOWN_BY_ZERO,
            (
                "infinity_sign",
                "The sign of what a zero divisor gives: that of the `quotient`, unless it is the `divisor`'s.",
            ),
        ],
        gives: &[Kind::Float],
        build: |with| {
            let (by_zero, sign) = (ByZero::read(with)?, with.get("infinity_sign")?);
            run(move |machine, call| {
                binary(machine, call, |a, b| {
                    by_zero.check(call, a, b).map(|()| quotient(a, b, sign))
                })
            })
        },
    },
    Primitive {
        name: "float.rem",
        summary: "The remainder of two numbers.",
        parameters: &[
            ROUNDING,
            BY_ZERO,
            INT_BY_ZERO,
            (
                "by_formula",
                "`true` to compute a - b * floor(a / b) in doubles, and not the exact remainder.",
            ),
            (
                "zero_as_dividend",
                "`true` if a zero remainder has the dividend's sign, however it rounds.",
            ),
        ],
        gives: &[Kind::Float],
        build: |with| {
            let (rounding, by_zero) = (with.get("rounding")?, ByZero::read(with)?);
            let by_formula: bool = with.get("by_formula")?;
            let zero_as_dividend: bool = with.get("zero_as_dividend")?;
            run(move |machine, call| {
                binary(machine, call, |a, b| {
                    by_zero.check(call, a, b)?;
                    if zero_as_dividend && a % b == 0.0 {
                        return Ok(a % b);
                    }
                    if by_formula { Ok(a - b * (a / b).floor()) } else { remainder(a, b, rounding) }
                })
            })
        },
    },
    Primitive {
        name: "float.pow",
        summary: "A number to the power of another.",
        parameters: &[
            (
                "inexact",
                "A power that no double equals, or 0 to the power 0: `open`, or `allowed` for the C library's result.",
            ),
            ("stays_finite", "`true` if an infinite or NaN power of finite operands is an error."),
            (
                "squares",
                "`true` if the power 2 is a product, which the C library may round otherwise.",
            ),
        ],
        gives: &[Kind::Float],
        build: |with| {
            let inexact: Edge = with.get("inexact")?;
            let stays_finite: bool = with.get("stays_finite")?;
            let squares: bool = with.get("squares")?;
            let power = move |base: f64, exponent| match exact_power(base, exponent) {
                _ if squares && exponent == 2.0 => Ok(base * base),
                None if stays_finite => finite_power(base, exponent)
                    .and_then(|power| inexact.pass(INEXACT).map(|()| power)),
                Some(exact) if inexact != Edge::Allowed => Ok(exact),
                _ => inexact.pass(INEXACT).map(|()| base.powf(exponent)),
            };
            run(move |machine, call| binary(machine, call, power))
        },
    },
    Primitive {
        name: "float.neg",
        summary: "A number with the opposite sign.",
        parameters: &[("from_zero", "`true` to compute 0 - x, which never gives -0.0.")],
        gives: &[Kind::Float],
        build: |with| {
            let from_zero: bool = with.get("from_zero")?;
            let negate = move |number: f64| match number {
                0.0 if from_zero => 0.0,
                _ if from_zero && number.is_nan() => number,
                _ => -number,
            };
            run(move |machine, call| one_number(machine, call).map(negate).map(Val::Float))
        },
    },
    Primitive {
        name: "float.floor",
        summary: "The largest whole float that is not above a number.",
        parameters: &[],
        gives: &[Kind::Float],
        build: |_| run(|machine, call| one_number(machine, call).map(|x| Val::Float(x.floor()))),
    },
    Primitive {
        name: "float.is-nan",
        summary: "Whether a number is NaN.",
        parameters: &[],
        gives: &[Kind::Bool],
        build: |_| run(|machine, call| one_number(machine, call).map(|x| Val::Bool(x.is_nan()))),
    },
    Primitive {
        name: "float.is-infinite",
        summary: "Whether a number is infinite.",
        parameters: &[("negative", "Negative infinity: `open`, or `allowed` if it counts.")],
        gives: &[Kind::Bool],
        build: |with| {
            let negative: Edge = with.get("negative")?;
            run(move |machine, call| match one_number(machine, call)? {
                f64::NEG_INFINITY => negative
                    .pass("whether negative infinity counts as infinite")
                    .map(|()| Val::Bool(true)),
                number => Ok(Val::Bool(number.is_infinite())),
            })
        },
    },
];

pub(super) fn one_number<'p>(machine: &mut Machine<'p>, call: Call<'_, 'p>) -> Flow<f64> {
    let [operand] = machine.operands(call)?;
    machine.number(operand)
}

fn binary<'p>(
    machine: &mut Machine<'p>,
    call: Call<'_, 'p>,
    compute: impl Fn(f64, f64) -> Flow<f64>,
) -> Flow {
    let [left, right] = machine.operands(call)?;
    let (left, right) = (machine.number(left)?, machine.number(right)?);
    let result = compute(left, right)?;
    machine.check_float_width(|| {
        let narrow = |double: f64| f64::from(double as f32);
        let single = compute(narrow(left), narrow(right));
        result.is_nan() || single.is_ok_and(|single| narrow(single) == narrow(result))
    })?;
    // A NaN's sign can show in its text. It follows x86 here, whatever this machine does.
    let nan = || {
        [left, right]
            .into_iter()
            .find(|operand| operand.is_nan())
            .unwrap_or(f64::NAN.copysign(-1.0))
    };
    machine.new_float(if result.is_nan() { nan() } else { result })
}

struct ByZero {
    float: Edge,
    int: Edge,
    shown: Vec<f64>,
}

impl ByZero {
    fn read(with: &Parameters<'_>) -> Result<Self> {
        let float = with.get("by_zero")?;
        Ok(Self {
            float,
            int: with.optional("int_by_zero")?.unwrap_or(float),
            shown: with.get("shown_by_zero")?,
        })
    }

    fn check(&self, call: Call<'_, '_>, dividend: f64, divisor: f64) -> Flow<()> {
        if divisor != 0.0 || self.shown.contains(&dividend) {
            return Ok(());
        }
        (if let [Val::Int(_), ..] = call.values { self.int } else { self.float })
            .pass("division by zero")
    }
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum InfinitySign {
    #[default]
    Quotient,
    Divisor,
}

fn quotient(dividend: f64, divisor: f64, sign: InfinitySign) -> f64 {
    if sign == InfinitySign::Divisor && divisor == 0.0 && dividend != 0.0 {
        f64::INFINITY.copysign(divisor)
    } else {
        dividend / divisor
    }
}

/// The C library's power, unless finite operands lead out of the finite floats.
pub(super) fn finite_power(base: f64, exponent: f64) -> Flow<f64> {
    match base.powf(exponent) {
        power if power.is_finite() || !base.is_finite() || !exponent.is_finite() => Ok(power),
        _ => Err(fail("the power is no finite float")),
    }
}

fn remainder(dividend: f64, divisor: f64, rounding: Rounding) -> Flow<f64> {
    let truncated = dividend % divisor;
    // With signs that differ, even a zero remainder has a sign that depends on the rounding.
    let depends = !truncated.is_nan() && dividend.is_sign_negative() != divisor.is_sign_negative();
    Ok(match depends && rounding.goes_down()? {
        true if truncated == 0.0 => -truncated,
        true => truncated + divisor,
        false => truncated,
    })
}

/// The power, if a few exact square roots and exact products reach it. Libraries differ on the rest.
fn exact_power(mut base: f64, mut exponent: f64) -> Option<f64> {
    const MOST_FACTORS: f64 = 1100.0;
    let is_product =
        |a: f64, b: f64, product: f64| product.is_normal() && a.mul_add(b, -product) == 0.0;
    if base == 1.0 || (base == 0.0 && exponent > 0.0) {
        return Some(base.powf(exponent));
    }
    if !base.is_normal() || !exponent.is_finite() {
        return None;
    }
    while exponent.fract() != 0.0 {
        base = Some(base.sqrt()).filter(|&root| is_product(root, root, base))?;
        exponent *= 2.0;
    }
    let factors = Some(exponent.abs()).filter(|&factors| factors <= MOST_FACTORS)? as u32;
    let power = (0..factors).try_fold(1.0, |power, _| {
        Some(power * base).filter(|&next| is_product(power, base, next))
    })?;
    if exponent < 0.0 {
        Some(1.0 / power).filter(|&inverse| is_product(inverse, power, 1.0))
    } else {
        Some(power)
    }
}
