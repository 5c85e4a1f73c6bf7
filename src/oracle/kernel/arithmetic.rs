//! The rule language's own operators.

use std::cmp::Ordering;

use num_bigint::BigInt;

use super::floats::with_portable_nan;
use crate::oracle::state::{Data, Flow, Machine, Stop, Val, afford_bits, fault};
use crate::spec::code::Binary;

impl Machine<'_> {
    pub fn binary(&mut self, operator: Binary, left: Val, right: Val) -> Flow {
        let holds: fn(Ordering) -> bool = match operator {
            Binary::Equal => return self.are_equal(left, right).map(Val::from),
            Binary::NotEqual => return self.are_equal(left, right).map(|equal| (!equal).into()),
            Binary::Less => Ordering::is_lt,
            Binary::LessOrEqual => Ordering::is_le,
            Binary::Greater => Ordering::is_gt,
            Binary::GreaterOrEqual => Ordering::is_ge,
            _ => return self.calculate(operator, left, right),
        };
        Ok(self.order(left, right)?.is_some_and(holds).into())
    }

    pub fn negate(&mut self, value: Val) -> Flow {
        match value.data {
            Data::Float(float) => Ok((-float).into()),
            _ => self.calculate(Binary::Subtract, 0_i64.into(), value),
        }
    }

    fn are_equal(&mut self, left: Val, right: Val) -> Flow<bool> {
        use Data::{BigInt, Float, Int, Text};
        match (self.known(left)?.data, self.known(right)?.data) {
            (Int(a), Int(b)) => Ok(a == b),
            (Int(_) | BigInt(_) | Float(_), Int(_) | BigInt(_) | Float(_)) | (Text(_), Text(_)) => {
                Ok(self.order(left, right)? == Some(Ordering::Equal))
            }
            (a, b) => Ok(a == b),
        }
    }

    fn order(&mut self, left: Val, right: Val) -> Flow<Option<Ordering>> {
        Ok(match (left.data, right.data) {
            (Data::Int(a), Data::Int(b)) => Some(a.cmp(&b)),
            (Data::Float(a), Data::Float(b)) => a.partial_cmp(&b),
            (Data::Int(_) | Data::BigInt(_), Data::Int(_) | Data::BigInt(_)) => {
                Some(self.int(left)?.cmp(&self.int(right)?))
            }
            (Data::Text(a), Data::Text(b)) => {
                self.spend_on_bytes(self.heap.text(a).len().min(self.heap.text(b).len()))?;
                Some(self.heap.text(a).cmp(self.heap.text(b)))
            }
            _ => return Err(self.mismatch(left, right)),
        })
    }

    fn calculate(&mut self, operator: Binary, left: Val, right: Val) -> Flow {
        match (left.data, right.data) {
            (Data::Int(a), Data::Int(b)) => {
                let small = match operator {
                    Binary::Add => a.checked_add(b),
                    Binary::Subtract => a.checked_sub(b),
                    Binary::Multiply => a.checked_mul(b),
                    Binary::Divide => a.checked_div(b),
                    _ => a.checked_rem(b),
                };
                small.map_or_else(|| self.calculate_wide(operator, left, right), |it| Ok(it.into()))
            }
            (Data::Int(_) | Data::BigInt(_), Data::Int(_) | Data::BigInt(_)) => {
                self.calculate_wide(operator, left, right)
            }
            (Data::Float(a), Data::Float(b)) => {
                let result = match operator {
                    Binary::Add => a + b,
                    Binary::Subtract => a - b,
                    Binary::Multiply => a * b,
                    Binary::Divide => a / b,
                    _ => a % b,
                };
                Ok(with_portable_nan(result, a, b).into())
            }
            (Data::Text(_), Data::Text(_)) | (Data::Record(_), Data::Record(_))
                if operator == Binary::Add =>
            {
                self.concatenate(left, &[left, right])
            }
            _ => Err(self.mismatch(left, right)),
        }
    }

    fn calculate_wide(&mut self, operator: Binary, left: Val, right: Val) -> Flow {
        let (a, b) = self.two_wide_ints(left, right)?;
        let result = match operator {
            Binary::Add => a + b,
            Binary::Subtract => a - b,
            Binary::Multiply => {
                afford_bits((a.bits() + b.bits()).saturating_sub(1)).map(|()| a * b)?
            }
            Binary::Divide => a / divisor(b)?,
            _ => a % divisor(b)?,
        };
        self.new_int(result)
    }

    /// Two ints, with the work counted that multiplying or dividing them takes.
    pub fn two_wide_ints(&mut self, left: Val, right: Val) -> Flow<(BigInt, BigInt)> {
        let (a, b) = (self.int(left)?.into_owned(), self.int(right)?.into_owned());
        self.spend(((1 + a.bits() / 512) * (1 + b.bits() / 512)) as usize)?;
        Ok((a, b))
    }

    #[cold]
    fn mismatch(&self, left: Val, right: Val) -> Stop {
        let names = |_| {
            let (left, right) = (self.type_name(left), self.type_name(right));
            fault(format!("this operator of the rule does not take `{left}` and `{right}`"))
        };
        self.known(left).and_then(|_| self.known(right)).map_or_else(|stop| stop, names)
    }
}

pub(super) fn divisor(int: BigInt) -> Flow<BigInt> {
    if int == BigInt::ZERO { Err(fault("an int is divided by zero")) } else { Ok(int) }
}
