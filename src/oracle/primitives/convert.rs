//! Conversions to numbers.

use super::float::one_number;
use super::int::{ROUNDING, Rounding};
use super::{Edge, Primitive, run, unsettled};
use crate::oracle::dispatch::Call;
use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine};
use crate::spec::{Kind, wrap_int};

pub(super) const PRIMITIVES: &[Primitive] = &[
    Primitive {
        name: "convert.to-float",
        summary: "The double nearest to a number.",
        parameters: &[],
        gives: &[Kind::Float],
        build: |_| {
            run(|machine, call| one_number(machine, call).and_then(|x| machine.new_float(x)))
        },
    },
    Primitive {
        name: "convert.to-int",
        summary: "A number without its fraction.",
        parameters: &[
            ROUNDING,
            ("bits", "The width that the result must fit, if it is not `int_bits`."),
            (
                "wraps",
                "`true` if a larger number wraps around, and infinity and NaN give 0. Otherwise they are open.",
            ),
        ],
        gives: &[Kind::Int],
        build: |with| {
            let bits = with.optional("bits")?.unwrap_or(with.spec.settings.int_bits.value);
            let (rounding, wraps) = (with.get("rounding")?, with.get("wraps")?);
            run(move |machine, call| {
                whole_part(one_number(machine, call)?, rounding, bits, wraps).map(Val::Int)
            })
        },
    },
    Primitive {
        name: "convert.exact-int",
        summary: "The int that equals a float.",
        parameters: &[(
            "otherwise",
            "If none does: `open`, `error`, or `allowed`, which gives null.",
        )],
        gives: &[Kind::Int, Kind::Null],
        build: |with| {
            let (bits, otherwise): (_, Edge) =
                (with.spec.settings.int_bits.value, with.get("otherwise")?);
            run(move |machine, call| {
                let number = one_number(machine, call)?;
                match whole_part(number, Rounding::TowardZero, bits, false) {
                    Ok(whole) if number.fract() == 0.0 => Ok(Val::Int(whole)),
                    _ => otherwise.pass("a float that no int equals").map(|()| Val::Null),
                }
            })
        },
    },
    Primitive {
        name: "convert.decimal",
        summary: "The float that a string spells as digits, with an optional `-` and fraction. Any other string is open.",
        parameters: &[],
        gives: &[Kind::Float],
        build: |_| run(decimal),
    },
];

fn whole_part(number: f64, rounding: Rounding, bits: u32, wraps: bool) -> Flow<i128> {
    let down = number < 0.0 && number.fract() != 0.0 && rounding.goes_down()?;
    let whole = if down { number.floor() } else { number.trunc() };
    let wrapped = wrap_int((whole % 2_f64.powi(bits.min(i128::BITS).cast_signed())) as i128, bits);
    if wraps || wrapped as f64 == whole {
        Ok(wrapped)
    } else {
        Err(unsettled("the conversion of a number that no int holds"))
    }
}

fn decimal<'p>(machine: &mut Machine<'p>, call: Call<'_, 'p>) -> Flow {
    let [operand] = machine.operands(call)?;
    machine.spend_on_bytes(machine.text(operand)?.len())?;
    let text = String::from_utf8_lossy(&machine.text(operand)?).into_owned();
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let is_plain = text.strip_prefix('-').unwrap_or(&text).splitn(2, '.').all(is_digits);
    let number = text.parse().ok().filter(|_| is_plain);
    machine.new_float(
        number.ok_or_else(|| unsettled("the conversion of a string that is no plain decimal"))?,
    )
}
