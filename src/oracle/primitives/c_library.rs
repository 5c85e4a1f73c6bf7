//! What C's library makes of strings, for languages that hand them to it.

use super::text::{TEXT, as_string};
use super::{Primitive, run};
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

pub(super) fn is_c_blank(character: char) -> bool {
    character.is_ascii_whitespace() || character == '\x0b'
}

pub(super) fn without_hex_prefix(text: &str) -> Option<&str> {
    text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"))
}

/// Whether the text starts with a minus sign, and what follows any sign.
pub(super) fn split_sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['-', '+']).unwrap_or(text))
}

fn split_digits(text: &str, base: u32) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_digit(base)).unwrap_or(text.len()))
}

/// The low 64 bits of a string that is all hex digits.
pub(super) fn hex_digits(digits: &str) -> Option<i64> {
    digits.chars().try_fold(0, |int: i64, digit| Some((int << 4) | i64::from(digit.to_digit(16)?)))
}

fn strtol(text: &str) -> Option<i64> {
    leading_int(text.trim_start_matches(is_c_blank)).map(|(int, _)| int)
}

/// A signed decimal that stops at the ends of 64 bits, and the text after it.
fn leading_int(text: &str) -> Option<(i64, &str)> {
    let (negative, unsigned) = split_sign(text);
    let (digits, rest) = split_digits(unsigned, 10);
    let limit = if negative { i64::MIN } else { i64::MAX };
    (!digits.is_empty()).then(|| (text[..text.len() - rest.len()].parse().unwrap_or(limit), rest))
}

/// The float at the start of `text`, and the text after it.
pub(super) fn strtod(text: &str) -> Option<(f64, &str)> {
    let (negative, unsigned) = split_sign(text.trim_start_matches(is_c_blank));
    let named = [("infinity", f64::INFINITY), ("inf", f64::INFINITY), ("nan", f64::NAN)]
        .into_iter()
        .find_map(|(name, float)| {
            unsigned
                .split_at_checked(name.len())
                .filter(|(start, _)| start.eq_ignore_ascii_case(name))
                .map(|(_, rest)| (float, rest))
        });
    let decimal = || {
        let (.., rest) = split_float(unsigned, 10, ['e', 'E'])?;
        Some((unsigned[..unsigned.len() - rest.len()].parse().ok()?, rest))
    };
    let (float, rest) =
        named.or_else(|| without_hex_prefix(unsigned).and_then(hex_float)).or_else(decimal)?;
    Some((float.copysign(if negative { -1.0 } else { 1.0 }), rest))
}

/// The digits before and after the point, the exponent, and the text after them.
fn split_float(
    text: &str,
    base: u32,
    exponent_marks: [char; 2],
) -> Option<(&str, &str, i64, &str)> {
    let (whole, rest) = split_digits(text, base);
    let (fraction, rest) =
        rest.strip_prefix('.').map_or(("", rest), |rest| split_digits(rest, base));
    let (exponent, rest) =
        rest.strip_prefix(exponent_marks).and_then(leading_int).unwrap_or((0, rest));
    (whole.len() + fraction.len() > 0).then_some((whole, fraction, exponent, rest))
}

fn hex_float(text: &str) -> Option<(f64, &str)> {
    let (whole, fraction, mut exponent, rest) = split_float(text, 16, ['p', 'P'])?;
    exponent = exponent.saturating_sub(4 * fraction.len() as i64);
    let mut mantissa = 0_u128;
    for digit in whole.chars().chain(fraction.chars()).filter_map(|digit| digit.to_digit(16)) {
        if mantissa.leading_zeros() >= 4 {
            mantissa = (mantissa << 4) | u128::from(digit);
        } else {
            // All that a dropped digit can do is to break a tie in rounding.
            mantissa |= u128::from(digit != 0);
            exponent = exponent.saturating_add(4);
        }
    }
    // In two steps, since one power of two may be out of range where the product is not.
    let exponent = exponent.clamp(-2000, 2000) as i32;
    Some((mantissa as f64 * 2_f64.powi(exponent / 2) * 2_f64.powi(exponent - exponent / 2), rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_float_is_the_longest_prefix_that_is_one() {
        let expected = [
            (" 1e3x", 1000.0, "x"),
            ("1e", 1.0, "e"),
            ("-.5.", -0.5, "."),
            ("0x1.8p1", 3.0, ""),
            ("0xg", 0.0, "xg"),
            ("INFin", f64::INFINITY, "in"),
        ];
        for (text, float, rest) in expected {
            assert_eq!(strtod(text), Some((float, rest)));
        }
        assert_eq!(strtod(".e1"), None);
    }

    #[test]
    fn an_int_stops_at_the_ends_of_a_long() {
        assert_eq!(strtol("\t-99999999999999999999x"), Some(i64::MIN));
        assert_eq!(strtol("- 1"), None);
    }
}
