//! What C's library makes of strings, for languages that hand them to it.

use super::text::{TEXT, as_string};
use super::{Edge, Primitive, run};
use crate::base::c_numbers::{Numeral, hex_digits, numeral, strtod, strtol, without_hex_prefix};
use crate::oracle::dispatch::Call;
use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine};
use crate::spec::Kind;

pub(super) const PRIMITIVES: &[Primitive] = &[
    Primitive {
        name: "c.memcmp",
        summary: "The difference of the first bytes in which two strings differ; else -1, 0 or 1 by their lengths.",
        parameters: &[TEXT],
        gives: &[Kind::Int],
        build: |with| {
            let text = with.operator("text")?;
            run(move |machine, call| {
                let [left, right] = machine.operands(call)?;
                let (left, right) =
                    (as_string(machine, left, text)?, as_string(machine, right, text)?);
                machine.spend_on_bytes(machine.text(left)?.len())?;
                Ok(Val::Int(memcmp(&machine.text(left)?, &machine.text(right)?)))
            })
        },
    },
    Primitive {
        name: "c.strtol",
        summary: "The decimal int at the start of a string, after any blanks, or null if there is none.",
        parameters: &[(
            "whole_hex",
            "`true` if a string that starts with `0x` must be hex digits to its end.",
        )],
        gives: &[Kind::Int, Kind::Null],
        build: |with| {
            let whole_hex: bool = with.get("whole_hex")?;
            run(move |machine, call| {
                let text = c_string(machine, call)?;
                let hex = without_hex_prefix(&text).filter(|_| whole_hex);
                hex.map_or_else(|| strtol(&text), hex_digits)
                    .map_or(Ok(Val::Null), |int| machine.new_int(Some(int.into())))
            })
        },
    },
    Primitive {
        name: "c.strtod",
        summary: "The float at the start of a string, after any blanks, or null if there is none. It may be hex, `inf` or `nan`.",
        parameters: &[],
        gives: &[Kind::Float, Kind::Null],
        build: |_| {
            run(|machine, call| {
                strtod(&c_string(machine, call)?)
                    .map_or(Ok(Val::Null), |(float, _)| machine.new_float(float))
            })
        },
    },
    Primitive {
        name: "c.numeral",
        summary: "The int or float that a whole string spells, with any sign and blanks. A hex int wraps at 64 bits, and a larger decimal is a float.",
        parameters: &[(
            "otherwise",
            "Any other string: `open`, `error`, or `allowed`, which gives null.",
        )],
        gives: &[Kind::Int, Kind::Float, Kind::Null],
        build: |with| {
            let otherwise: Edge = with.get("otherwise")?;
            run(move |machine, call| {
                let [operand] = machine.operands(call)?;
                machine.spend_on_bytes(machine.text(operand)?.len())?;
                match str::from_utf8(&machine.text(operand)?).ok().and_then(numeral) {
                    Some(Numeral::Int(int)) => machine.new_int(Some(int.into())),
                    Some(Numeral::Float(float)) => machine.new_float(float),
                    None => otherwise.pass("a string that is no numeral").map(|()| Val::Null),
                }
            })
        },
    },
];

/// The operand up to its first zero byte.
fn c_string<'p>(machine: &mut Machine<'p>, call: Call<'_, 'p>) -> Flow<String> {
    let [operand] = machine.operands(call)?;
    machine.spend_on_bytes(machine.text(operand)?.len())?;
    let bytes = machine.text(operand)?;
    Ok(String::from_utf8_lossy(bytes.split(|&byte| byte == 0).next().unwrap_or_default())
        .into_owned())
}

fn memcmp(left: &[u8], right: &[u8]) -> i128 {
    let differing = left.iter().zip(right).find(|(a, b)| a != b);
    differing.map_or(left.len().cmp(&right.len()) as i128, |(&a, &b)| i128::from(a) - i128::from(b))
}
