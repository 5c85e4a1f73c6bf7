//! The kernel's operations on ints and floats.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, One, Signed, ToPrimitive};
use smallvec::smallvec;

use super::arithmetic::divisor;
use super::{Arguments, floats};
use crate::oracle::state::{Data, Flow, Machine, Val, afford_bits, fault};
use crate::spec::{Kind, NumberOperation as Operation};

impl Machine<'_> {
    pub fn number_operation(&mut self, operation: Operation, [a, b, ..]: Arguments) -> Flow {
        if let (Data::Int(a), Data::Int(b)) = (a.data, b.data)
            && let Some(result) = on_small_ints(operation, a, b)
        {
            return Ok(result.into());
        }
        match operation {
            Operation::IntOf if a.data.can_be(Kind::Int) => Ok(Val { variant: 0, ..a }),
            Operation::IntOf => self.new_int(whole_part(self.float(a)?)?),
            Operation::IntWrap => self.wrap(a, self.small_int(b)?),
            Operation::IntFloorDiv => self.on_wide_ints(a, b, |a, b| Ok(a.div_floor(&divisor(b)?))),
            Operation::IntPow => self.on_wide_ints(a, b, power),
            Operation::IntAnd => self.on_wide_ints(a, b, |a, b| Ok(a & b)),
            Operation::IntOr => self.on_wide_ints(a, b, |a, b| Ok(a | b)),
            Operation::IntXor => self.on_wide_ints(a, b, |a, b| Ok(a ^ b)),
            Operation::IntShift => self.on_wide_ints(a, b, shift),
            Operation::IntBits => Ok((self.int(a)?.bits() as i64).into()),
            Operation::IntRead => self.read_int(a, self.base(b)?),
            Operation::IntText => self.write_int(a, self.base(b)?),

            Operation::FloatOf => self.to_float(a).map(Val::from),
            Operation::FloatRatio => {
                let (dividend, by) = self.two_wide_ints(a, b)?;
                Ok(floats::nearest(&dividend, &divisor(by)?).into())
            }
            Operation::FloatRem => self.on_floats(a, b, |a, b| a % b),
            Operation::FloatFloor => Ok(self.float(a)?.floor().into()),
            Operation::FloatPow => self.on_floats(a, b, pxfm::f_pow),
            Operation::FloatFinite => Ok(self.float(a)?.is_finite().into()),
            Operation::FloatBits => Ok(self.float(a)?.to_bits().cast_signed().into()),
            Operation::FloatOfBits => {
                let bits = self.wrap(a, 64)?;
                Ok(f64::from_bits(self.small_int(bits)?.cast_unsigned()).into())
            }
            Operation::FloatRead => self.read_float(a),
            Operation::FloatDigits => self.digits(a, floats::shortest_digits),
            Operation::FloatRoundedDigits => match self.small_int(b)? {
                count @ 1..=1100 => self.digits(a, |value| floats::digits(value, count as usize)),
                count => Err(fault(format!("a float has 1 to 1100 digits, not {count}"))),
            },
            Operation::NumberCompare => {
                Ok(self.compare(a, b)?.map_or(Val::NULL, |order| (order as i64).into()))
            }
        }
    }

    fn on_wide_ints(
        &mut self,
        a: Val,
        b: Val,
        compute: fn(BigInt, BigInt) -> Flow<BigInt>,
    ) -> Flow {
        let (a, b) = self.two_wide_ints(a, b)?;
        let result = compute(a, b)?;
        self.spend((result.bits() / 64) as usize)?;
        self.new_int(result)
    }

    fn on_floats(&self, a: Val, b: Val, compute: fn(f64, f64) -> f64) -> Flow {
        let (a, b) = (self.float(a)?, self.float(b)?);
        Ok(floats::with_portable_nan(compute(a, b), a, b).into())
    }

    fn wrap(&mut self, value: Val, bits: i64) -> Flow {
        let bits = u64::try_from(bits).ok().filter(|&bits| bits > 0);
        let bits = bits.ok_or_else(|| fault("a width is at least 1"))?;
        afford_bits(bits)?;
        let half = BigInt::one() << (bits - 1);
        let wrapped = (&*self.int(value)? + &half).mod_floor(&(&half * 2)) - half;
        self.new_int(wrapped)
    }

    fn base(&self, value: Val) -> Flow<u32> {
        match self.small_int(value)? {
            base @ 2..=36 => Ok(base as u32),
            base => Err(fault(format!("a base goes from 2 to 36, and is not {base}"))),
        }
    }

    fn read_int(&mut self, text: Val, base: u32) -> Flow {
        let digits = self.text(text)?;
        if digits.is_empty() || !digits.iter().all(|&digit| char::from(digit).is_digit(base)) {
            return Ok(Val::NULL);
        }
        if let Ok(Ok(small)) = str::from_utf8(digits).map(|it| i64::from_str_radix(it, base)) {
            return Ok(small.into());
        }
        let significant = digits.iter().skip_while(|&&digit| digit == b'0').count();
        afford_bits((significant as u64 - 1) * u64::from(base.ilog2()))?;
        let int = BigInt::parse_bytes(&digits[digits.len() - significant..], base);
        self.spend(significant / 4)?;
        self.new_int(int.unwrap_or_default())
    }

    fn write_int(&mut self, value: Val, base: u32) -> Flow {
        let text = match (value.data, base) {
            (Data::Int(small), 10) => small.to_string(),
            _ => self.int(value)?.to_str_radix(base),
        };
        self.spend(text.len() / 4)?;
        self.new_text(text.into_bytes())
    }

    fn to_float(&self, value: Val) -> Flow<f64> {
        match value.data {
            Data::Float(float) => Ok(float),
            Data::Int(small) => Ok(small as f64),
            _ => Ok(floats::nearest(&*self.int(value)?, &BigInt::one())),
        }
    }

    fn read_float(&mut self, text: Val) -> Flow {
        self.spend_on_bytes(self.text(text)?.len())?;
        // Rust also reads `inf` and `nan`, whose spellings are for each pack to give.
        let is_decimal = |text: &&str| !text.contains(['i', 'I', 'n', 'N']);
        let decimal = str::from_utf8(self.text(text)?).ok().filter(is_decimal);
        Ok(decimal.and_then(|it| it.parse::<f64>().ok()).map_or(Val::NULL, Val::from))
    }

    fn digits(&mut self, value: Val, write: impl FnOnce(f64) -> (String, i64)) -> Flow {
        let finite = Some(self.float(value)?).filter(|float| float.is_finite());
        let (digits, point) = write(finite.ok_or_else(|| fault("only a finite float has digits"))?);
        let digits = self.new_text(digits.into_bytes())?;
        self.new_list(smallvec![digits, point.into()])
    }

    /// By the exact values, with no rounding of an int.
    fn compare(&self, left: Val, right: Val) -> Flow<Option<Ordering>> {
        Ok(match (left.data, right.data) {
            (Data::Int(a), Data::Int(b)) => Some(a.cmp(&b)),
            (Data::Float(a), Data::Float(b)) => a.partial_cmp(&b),
            (Data::Float(_), _) => self.compare(right, left)?.map(Ordering::reverse),
            (_, Data::Float(float)) if float.is_finite() => {
                let by_whole_part = self.int(left)?.as_ref().cmp(&whole_part(float)?);
                0.0.partial_cmp(&float.fract()).map(|by_fraction| by_whole_part.then(by_fraction))
            }
            (_, Data::Float(float)) => self.int(left).map(|_| 0.0.partial_cmp(&float))?,
            _ => Some(self.int(left)?.cmp(&self.int(right)?)),
        })
    }
}

/// The common cases, which need no allocation.
fn on_small_ints(operation: Operation, a: i64, b: i64) -> Option<i64> {
    match (operation, b) {
        (Operation::IntWrap, 1..=64) => Some((a << (64 - b)) >> (64 - b)),
        (Operation::IntWrap, 65..) => Some(a),
        (Operation::IntFloorDiv, _) => a.checked_div(b).map(|_| Integer::div_floor(&a, &b)),
        (Operation::IntAnd, _) => Some(a & b),
        (Operation::IntOr, _) => Some(a | b),
        (Operation::IntXor, _) => Some(a ^ b),
        (Operation::IntShift, 0..=63) => (i128::from(a) << b).try_into().ok(),
        (Operation::IntShift, -63..0) => Some(a >> -b),
        _ => None,
    }
}

fn whole_part(float: f64) -> Flow<BigInt> {
    BigInt::from_f64(float).ok_or_else(|| fault(format!("{float} has no whole part")))
}

fn power(base: BigInt, exponent: BigInt) -> Flow<BigInt> {
    if exponent.is_negative() {
        return Err(fault("an int has no negative powers"));
    }
    // The powers of -1, 0 and 1 repeat, however large the exponent is.
    let repeats = base.bits() <= 1 && exponent.is_positive();
    let exponent = if repeats { Some(2 - u32::from(exponent.is_odd())) } else { exponent.to_u32() };
    let exponent = exponent.unwrap_or(u32::MAX);
    afford_bits(base.bits().saturating_sub(1) * u64::from(exponent))?;
    Ok(base.pow(exponent))
}

fn shift(value: BigInt, count: BigInt) -> Flow<BigInt> {
    let places = count.abs().to_u64().unwrap_or(u64::MAX);
    if count.is_negative() || value.bits() == 0 {
        return Ok(&value >> places.min(value.bits()));
    }
    afford_bits(places.saturating_add(value.bits())).map(|()| value << places)
}
