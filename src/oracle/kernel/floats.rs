//! Exact conversions between doubles, ints and decimal digits.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

/// Processors differ in the sign that they give a new NaN. This follows x86 on all of them.
pub(super) fn with_portable_nan(result: f64, left: f64, right: f64) -> f64 {
    if !result.is_nan() {
        return result;
    }
    [left, right].into_iter().find(|operand| operand.is_nan()).unwrap_or(NAN.copysign(-1.0))
}

const NAN: f64 = f64::from_bits(0x7ff8 << 48);

/// The double nearest to the exact quotient, a tie going to the even one. `divisor` is not 0.
pub(super) fn nearest(dividend: &BigInt, divisor: &BigInt) -> f64 {
    const KEPT_BITS: i64 = f64::MANTISSA_DIGITS as i64;
    const LOWEST_BIT: i64 = -1074;
    // The quotient is scaled to two or three bits more than are kept.
    let magnitude = dividend.bits() as i64 - divisor.bits() as i64;
    let scale = (magnitude - KEPT_BITS).max(LOWEST_BIT) - 2;
    let (quotient, rest) =
        (dividend.abs() << (-scale).max(0)).div_rem(&(divisor.abs() << scale.max(0)));
    let dropped = (quotient.bits() as i64 - KEPT_BITS).max(2);
    let quotient = quotient.to_u64().unwrap_or_default() | u64::from(!rest.is_zero());

    let (kept, tail, half) = (quotient >> dropped, quotient % (1 << dropped), 1 << (dropped - 1));
    let rounded = kept + u64::from(tail > half || (tail == half && kept % 2 == 1));
    // The leading bit of `rounded` carries into the exponent, which also serves subnormal numbers.
    let exponent = (scale + dropped - LOWEST_BIT).min(0x7ff) as u64;
    let bits = if rounded == 0 { 0 } else { (exponent << (KEPT_BITS - 1)) + rounded };
    let size = f64::from_bits(bits.min(f64::INFINITY.to_bits()));
    if dividend.is_negative() == divisor.is_negative() { size } else { -size }
}

/// The fewest digits that read back as `value`, and of those the nearest. See [`digits`].
pub(super) fn shortest_digits(value: f64) -> (String, i64) {
    let shortest = split(&format!("{:e}", value.abs()));
    // Rust breaks a tie between two such texts upwards, and everyone else to the even one.
    let even = format!("{:.*e}", shortest.0.len() - 1, value.abs());
    if even.parse() == Ok(value.abs()) { split(&even) } else { shortest }
}

/// `value` rounded to so many digits, and how many of them come before the point.
pub(super) fn digits(value: f64, count: usize) -> (String, i64) {
    split(&format!("{:.*e}", count - 1, value.abs()))
}

fn split(scientific: &str) -> (String, i64) {
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((scientific, "0"));
    (mantissa.replace('.', ""), exponent.parse().unwrap_or(0) + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ratio_is_what_reading_the_same_decimal_gives() {
        arbtest::arbtest(|input| {
            let (digits, exponent): (u64, i32) =
                (input.arbitrary()?, input.int_in_range(-345..=310)?);
            let power = |exponent: i32| BigInt::from(10).pow(exponent.max(0).unsigned_abs());
            let ratio = nearest(&(power(exponent) * digits), &power(-exponent));
            assert_eq!(Ok(ratio), format!("{digits}e{exponent}").parse());
            Ok(())
        })
        .seed(0x5eed_0000_0010_0000)
        .budget_ms(200);
    }

    #[test]
    fn a_ratio_rounds_to_even_at_both_ends_of_the_range() {
        let two_to = |power: u32| BigInt::from(2).pow(power);
        let one = BigInt::from(1);
        assert_eq!(nearest(&(two_to(53) + 1), &one), 9_007_199_254_740_992.0);
        assert_eq!(nearest(&(two_to(53) + 3), &one), 9_007_199_254_740_996.0);
        assert_eq!(nearest(&one, &two_to(1074)), 5e-324);
        assert_eq!(nearest(&one, &two_to(1075)), 0.0);
        assert_eq!(nearest(&BigInt::from(3), &two_to(1075)), 1e-323);
        assert_eq!(nearest(&(two_to(1024) - two_to(970) - 1), &one), f64::MAX);
        assert_eq!(nearest(&(two_to(1024) - two_to(970)), &one), f64::INFINITY);
        assert_eq!(nearest(&BigInt::ZERO, &BigInt::from(-5)).to_bits(), (-0.0_f64).to_bits());
    }

    #[test]
    fn a_tie_between_two_shortest_texts_goes_to_the_even_one() {
        let tie = 2_f64.powi(50) + 0.25;
        assert_eq!(shortest_digits(tie), ("11258999068426242".to_owned(), 16));
        assert_eq!(shortest_digits(0.05), ("5".to_owned(), -1));
    }
}
