//! Conversions to numbers.

use super::float::one_number;
use super::int::{ROUNDING, Rounding};
use super::{Primitive, run, unsettled};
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
        build: |_| run(|machine, call| one_number(machine, call).map(Val::Float)),
    },
    Primitive {
        name: "convert.to-int",
        summary: "A number without its fraction. One that no int holds is open.",
        parameters: &[ROUNDING],
        gives: &[Kind::Int],
        build: |with| {
            let rounding = with.get("rounding")?;
            run(move |machine, call| {
                one_number(machine, call).and_then(|number| whole_part(machine, number, rounding))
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

fn whole_part(machine: &mut Machine<'_>, number: f64, rounding: Rounding) -> Flow {
    let down = number < 0.0 && number.fract() != 0.0 && rounding.goes_down()?;
    let whole = (if down { number.floor() } else { number.trunc() }) as i128;
    if number.is_finite() && wrap_int(whole, machine.spec.settings.int_bits.value) == whole {
        return Ok(Val::Int(whole));
    }
    Err(unsettled("the conversion of a number that no int holds"))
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
