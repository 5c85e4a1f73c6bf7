//! Order and equality.

use std::cmp::Ordering;

use serde::Deserialize;

use super::parameters::Parameters;
use super::string::decode;
use super::text::as_string;
use super::{Edge, Primitive, run, unsettled};
use crate::base::error::Result;
use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine};
use crate::oracle::readings::Question;
use crate::spec::Kind;

const MIXED: (&str, &str) =
    ("mixed", "An int that no float equals, beside a float: `open`, `exact` or `rounded`.");
const NAN: (&str, &str) =
    ("nan", "Comparing NaN: `open`, `error`, or `allowed`, which leaves the two unordered.");
const STRINGS: (&str, &str) = (
    "strings",
    "How strings are ordered: by `bytes` unless given, by `utf-16` units, or as in a `dictionary`, which settles only letters of one case, digits and prefixes.",
);

pub(super) const PRIMITIVES: &[Primitive] = &[
    Primitive {
        name: "compare.test",
        summary: "Whether two numbers, strings, chars or bools stand in one of the given relations.",
        parameters: &[
            ("holds", "A list out of `less`, `equal`, `greater` and `unordered`."),
            MIXED,
            NAN,
            STRINGS,
        ],
        gives: &[Kind::Bool],
        build: |with| {
            let (holds, comparison): (Vec<Relation>, _) =
                (with.required("holds")?, Comparison::read(with)?);
            run(move |machine, call| {
                let [left, right] = machine.operands(call)?;
                Ok(Val::Bool(holds.contains(&comparison.order(machine, left, right)?.into())))
            })
        },
    },
    Primitive {
        name: "compare.sign",
        summary: "-1, 0 or 1 by the same order, and null if there is none.",
        parameters: &[
            MIXED,
            NAN,
            ("text", "An operator that first makes a string of each operand that is not one."),
        ],
        gives: &[Kind::Int, Kind::Null],
        build: |with| {
            let (comparison, text) = (Comparison::read(with)?, with.operator("text")?);
            run(move |machine, call| {
                let [left, right] = machine.operands(call)?;
                let (left, right) =
                    (as_string(machine, left, text)?, as_string(machine, right, text)?);
                Ok(comparison
                    .order(machine, left, right)?
                    .map_or(Val::Null, |order| Val::Int(order as i128)))
            })
        },
    },
    Primitive {
        name: "compare.pick",
        summary: "The greater or the lesser of two values, by the same order.",
        parameters: &[("keeps", "`greater` or `less`."), MIXED, STRINGS],
        gives: &[],
        build: |with| {
            let (keeps, comparison): (Relation, _) =
                (with.required("keeps")?, Comparison::read(with)?);
            run(move |machine, call| {
                let [left, right] = machine.operands(call)?;
                Ok(if keeps == comparison.order(machine, right, left)?.into() {
                    right
                } else {
                    left
                })
            })
        },
    },
    Primitive {
        name: "compare.equal",
        summary: "Whether two values are equal by structure. Values of different kinds are not.",
        parameters: &[
            ("negated", "`true` to ask whether they differ."),
            (
                "numbers",
                "Whether an int matches an equal float anywhere but in a key: `open`, `same` or `distinct`; `numeric_keys` unless given.",
            ),
        ],
        gives: &[Kind::Bool],
        build: |with| {
            let (negated, numbers): (bool, _) = (with.get("negated")?, with.optional("numbers")?);
            run(move |machine, call| {
                let [left, right] = machine.operands(call)?;
                Ok(Val::Bool(machine.equal_with(left, right, numbers)? != negated))
            })
        },
    },
    Primitive {
        name: "compare.address",
        summary: "0 for one and the same list, object or function. For two, -1 or 1, and both orders are tried.",
        parameters: &[],
        gives: &[Kind::Int],
        build: |_| {
            run(|machine, call| {
                machine.operands(call).and_then(|[left, right]| by_address(machine, left, right))
            })
        },
    },
];

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Relation {
    Less,
    Equal,
    Greater,
    Unordered,
}

impl From<Option<Ordering>> for Relation {
    fn from(order: Option<Ordering>) -> Self {
        match order {
            Some(Ordering::Less) => Self::Less,
            Some(Ordering::Equal) => Self::Equal,
            Some(Ordering::Greater) => Self::Greater,
            None => Self::Unordered,
        }
    }
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Mixed {
    #[default]
    Open,
    Exact,
    Rounded,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Collation {
    #[default]
    Bytes,
    #[serde(rename = "utf-16")]
    Utf16,
    Dictionary,
}

impl Collation {
    fn order(self, left: &[u8], right: &[u8]) -> Flow<Ordering> {
        const ALPHABETS: [fn(&u8) -> bool; 3] =
            [u8::is_ascii_lowercase, u8::is_ascii_uppercase, u8::is_ascii_digit];
        match (self, left.iter().zip(right).find(|(a, b)| a != b)) {
            (Self::Utf16, _) => Ok(decode(left)?.encode_utf16().cmp(decode(right)?.encode_utf16())),
            (Self::Dictionary, Some((a, b))) if !ALPHABETS.iter().any(|has| has(a) && has(b)) => {
                Err(unsettled("the order of characters other than digits or letters of one case"))
            }
            _ => Ok(left.cmp(right)),
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Comparison {
    mixed: Mixed,
    strings: Collation,
    nan: Edge,
}

impl Comparison {
    fn read(with: &Parameters<'_>) -> Result<Self> {
        Ok(Self { mixed: with.get("mixed")?, strings: with.get("strings")?, nan: with.get("nan")? })
    }

    pub fn order(self, machine: &mut Machine<'_>, left: Val, right: Val) -> Flow<Option<Ordering>> {
        let order = match (left, right) {
            (Val::Bool(a), Val::Bool(b)) => Some(a.cmp(&b)),
            (Val::Int(a), Val::Int(b)) => Some(a.cmp(&b)),
            (Val::Int(int), Val::Float(float)) => self.int_to_float(int, float)?,
            (Val::Float(float), Val::Int(int)) => {
                self.int_to_float(int, float)?.map(Ordering::reverse)
            }
            (Val::String(_) | Val::Char(_), _) => {
                machine.spend_on_bytes(machine.text(left)?.len())?;
                Some(self.strings.order(&machine.text(left)?, &machine.text(right)?)?)
            }
            _ => machine.number(left)?.partial_cmp(&machine.number(right)?),
        };
        if order.is_none() {
            self.nan.pass("comparing NaN")?;
        }
        Ok(order)
    }

    fn int_to_float(self, int: i128, float: f64) -> Flow<Option<Ordering>> {
        let rounded = (int as f64).partial_cmp(&float);
        // Rounding keeps the order, and can only make two numbers equal that are not.
        let exact = if rounded == Some(Ordering::Equal) {
            Some(int.cmp(&(float as i128)))
        } else {
            rounded
        };
        match self.mixed {
            Mixed::Open if exact != rounded => {
                Err(unsettled("how so large an int compares with a float"))
            }
            Mixed::Rounded => Ok(rounded),
            _ => Ok(exact),
        }
    }
}

fn by_address(machine: &mut Machine<'_>, left: Val, right: Val) -> Flow {
    const OPEN: &str = "the document does not say which of two values has the lower address";
    let address = |value: Val| match value {
        Val::List(items) if machine.heap[items].is_empty() && left.address() != right.address() => {
            Err(unsettled("whether two empty lists are one value"))
        }
        _ => value
            .address()
            .ok_or_else(|| unsettled("whether equal values of this type share an address")),
    };
    let (a, b) = (address(left)?, address(right)?);
    let swapped =
        a != b && machine.readings.choose(Question::Addresses([a.min(b), a.max(b)]), 2, OPEN) == 1;
    Ok(Val::Int((if swapped { b.cmp(&a) } else { a.cmp(&b) }) as i128))
}
