//! Operations on strings.

mod cutting;

use serde::Deserialize;

use super::text::{TEXT, join};
use super::{Edge, Primitive, run, unsettled};
use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine};
use crate::spec::Kind;

pub(super) const PRIMITIVES: &[Primitive] = &[
    Primitive {
        name: "string.concat",
        summary: "Two strings or chars, one after the other.",
        parameters: &[TEXT],
        gives: &[Kind::String],
        build: |with| {
            let text = with.operator("text")?;
            run(move |machine, call| {
                let operands: [_; 2] = machine.operands(call)?;
                let joined = join(machine, &operands, text, "")?;
                machine.new_string(joined)
            })
        },
    },
    Primitive {
        name: "string.length",
        summary: "How long a string is.",
        parameters: &[(
            "unit",
            "What is counted: `bytes`, `characters`, `utf-16`, or `open`, which settles only where all three agree.",
        )],
        gives: &[Kind::Int],
        build: |with| {
            let unit: Unit = with.get("unit")?;
            run(move |machine, call| {
                let [string] = machine.operands(call)?;
                machine.spend_on_bytes(machine.text(string)?.len())?;
                Ok(Val::Int(unit.count(&machine.text(string)?)? as i128))
            })
        },
    },
    Primitive {
        name: "string.repeat",
        summary: "A string so many times over. The string and the count may come in either order.",
        parameters: &[(
            "negative",
            "A negative count: `open`, `error`, or `allowed`, which gives the empty string.",
        )],
        gives: &[Kind::String],
        build: |with| {
            let negative = with.get("negative")?;
            run(move |machine, call| match machine.operands(call)? {
                [count @ Val::Int(_), string] | [string, count] => {
                    repeat(machine, string, count, negative)
                }
            })
        },
    },
    Primitive {
        name: "string.trim",
        summary: "A string without the whitespace at both its ends.",
        parameters: &[(
            "blanks",
            "What whitespace is: `up-to-space`, or `open`, which settles only spaces, tabs and line breaks.",
        )],
        gives: &[Kind::String],
        build: |with| {
            let blanks = with.get("blanks")?;
            run(move |machine, call| {
                machine.operands(call).and_then(|[string]| cutting::trim(machine, string, blanks))
            })
        },
    },
    Primitive {
        name: "string.split",
        summary: "The pieces of a string between the occurrences of a separator.",
        parameters: &[
            ("empty_ends", "Empty pieces at the ends: `open`, `kept` or `drop-trailing`."),
            (
                "empty_separator",
                "An empty separator: `open`, `error`, or `allowed`, which gives the characters.",
            ),
        ],
        gives: &[Kind::List],
        build: |with| {
            let (ends, no_separator) = (with.get("empty_ends")?, with.get("empty_separator")?);
            run(move |machine, call| {
                let operands = machine.operands(call)?;
                cutting::split(machine, operands, ends, no_separator)
            })
        },
    },
];

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Unit {
    #[default]
    Open,
    Bytes,
    Characters,
    #[serde(rename = "utf-16")]
    Utf16,
}

impl Unit {
    fn count(self, bytes: &[u8]) -> Flow<usize> {
        match self {
            Self::Open if !bytes.is_ascii() => {
                Err(unsettled("whether a string's length counts bytes or characters"))
            }
            Self::Open | Self::Bytes => Ok(bytes.len()),
            Self::Characters => Ok(decode(bytes)?.chars().count()),
            Self::Utf16 => Ok(decode(bytes)?.encode_utf16().count()),
        }
    }
}

pub(super) fn decode(bytes: &[u8]) -> Flow<&str> {
    str::from_utf8(bytes).map_err(|_| unsettled("the characters of a string that is not UTF-8"))
}

fn repeat(machine: &mut Machine<'_>, string: Val, count: Val, negative: Edge) -> Flow {
    let count = machine.int(count)?;
    if count < 0 {
        negative.pass("repeating a string a negative number of times")?;
    }
    let count = usize::try_from(count.max(0)).unwrap_or(usize::MAX);
    machine.afford(machine.text(string)?.len().saturating_mul(count))?;
    let repeated = machine.text(string)?.repeat(count);
    machine.new_string(repeated)
}
