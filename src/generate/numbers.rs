//! Ints and floats, crowded round the places where implementations go wrong.

use num_bigint::BigInt;

use super::choices::Choices;

/// The range of a type of ints.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Width {
    /// With one for the sign, whether it has one or not. `None` if there is no bound.
    pub bits: Option<u32>,
    pub is_signed: bool,
}

impl Default for Width {
    fn default() -> Self {
        Self { bits: Some(32), is_signed: true }
    }
}

impl Width {
    /// Where there is no bound, one at which an implementation may change its representation.
    pub fn some_bits(self, choices: &mut Choices<'_, '_>) -> u32 {
        self.bits.unwrap_or_else(|| choices.among([32, 32, 33, 54, 64, 64, 66, 128]))
    }

    pub fn int(self, choices: &mut Choices<'_, '_>, is_extreme: bool) -> BigInt {
        if self.bits.is_none() && choices.one_in(20) {
            let power: BigInt = BigInt::from(1) << choices.among([127, 128, 128, 129, 192, 256]);
            let offset =
                if choices.one_in(3) { int(choices, 128) } else { choices.among([0, -1, 1]) };
            let wide: BigInt = power + offset;
            return if self.is_signed && choices.one_in(4) { -wide } else { wide };
        }
        let bits = self.some_bits(choices);
        let int = if is_extreme { extreme_int(choices, bits) } else { int(choices, bits) };
        if self.is_signed { int } else { int & largest(bits) }.into()
    }
}

/// The largest int of a width.
pub(super) fn largest(bits: u32) -> i128 {
    i128::MAX >> (i128::BITS - bits.clamp(2, i128::BITS))
}

/// The ends of the range, and the numbers that are special to some operator.
fn extreme_int(choices: &mut Choices<'_, '_>, bits: u32) -> i128 {
    let largest = largest(bits);
    choices.among([0, 1, -1, -1, largest, !largest, !largest, -largest])
}

pub(super) fn int(choices: &mut Choices<'_, '_>, bits: u32) -> i128 {
    let width = bits as usize;
    let near = |choices: &mut Choices<'_, '_>, centre: i128| {
        centre.wrapping_add(choices.among([0, 0, -1, -1, 1, -2, 2]))
    };
    let magnitude = match choices.below(16) {
        0..=3 => choices.below(10) as i128,
        // Every shift count, and the first few that are too large.
        4 | 5 => choices.below(width + 3) as i128,
        6 => choices.below(1_000) as i128,
        7 | 8 => {
            let power = 1 << choices.below(width);
            near(choices, power)
        }
        // Where a narrower representation ends: a byte, a tagged word, a double's mantissa.
        9 | 10 => {
            let ends = [7, 8, 15, 16, 24, 30, 31, 32, 53, 63, bits / 2, bits - 2];
            let power =
                1 << choices.pick_from(ends.iter().filter(|&&end| end < bits)).unwrap_or(&0);
            near(choices, power)
        }
        11 => {
            let power = 10_i128.pow(choices.below(largest(bits).ilog10() as usize + 1) as u32);
            near(choices, power)
        }
        12 | 13 => choices.any::<i128>() & largest(2 + choices.below(width - 1) as u32),
        _ => return extreme_int(choices, bits),
    };
    wrap_int(if choices.one_in(4) { magnitude.wrapping_neg() } else { magnitude }, bits)
}

/// A finite float.
pub(super) fn float(choices: &mut Choices<'_, '_>, bits: u32) -> f64 {
    let decimal =
        |digits: u64, exponent: isize| format!("{digits}e{exponent}").parse().unwrap_or(0.0);
    let magnitude = match choices.below(16) {
        0..=2 => choices.below(10) as f64,
        3..=5 => choices.below(200) as f64 / choices.among([2.0, 4.0, 8.0]),
        6 | 7 => choices.below(10_000) as f64 / choices.among([10.0, 100.0, 1_000.0]),
        8 | 9 => {
            int(choices, bits).unsigned_abs() as f64 + choices.among([0.0, 0.0, 0.5, 0.25, 0.75])
        }
        10 => int(choices, 66).unsigned_abs() as f64,
        // Round the points where printing turns to an exponent.
        11 => decimal(choices.among([1, 1, 15, 999]), choices.below(34) as isize - 10),
        12 | 13 => {
            let digits = choices.any::<u64>() % 10_u64.pow(1 + choices.below(17) as u32);
            decimal(digits, -(choices.below(18) as isize))
        }
        14 => {
            let whole = 1.0 + choices.below(4) as f64;
            choices.among([whole.next_up(), whole.next_down(), 0.5_f64.next_down(), f64::EPSILON])
        }
        _ if choices.one_in(3) => {
            choices.among([f64::MAX, f64::MIN_POSITIVE, 5e-324, 1e100, 1e-100])
        }
        _ => 0.0,
    };
    if choices.one_in(4) { -magnitude } else { magnitude }
}

/// The low `bits` of `value`, as a signed number.
fn wrap_int(value: i128, bits: u32) -> i128 {
    let unused = i128::BITS - bits.clamp(1, i128::BITS);
    (value << unused) >> unused
}
