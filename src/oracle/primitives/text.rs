//! Values as text, and printing.

use super::routing::convert;
use super::{Primitive, run};
use crate::oracle::calls::Function;
use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine};
use crate::spec::{Kind, OperatorId};

pub(super) const TEXT: (&str, &str) =
    ("text", "The operator that makes a string of what is not one.");

pub(super) const PRIMITIVES: &[Primitive] = &[
    Primitive {
        name: "text.plain",
        summary: "Null or a bool as its keyword, an int in decimal, a char or a string as it is.",
        parameters: &[],
        gives: &[Kind::String],
        build: |_| {
            run(|machine, call| machine.operands(call).and_then(|[value]| plain(machine, value)))
        },
    },
    Primitive {
        name: "text.items",
        summary: "The items of a list, a slice or a tuple, between brackets.",
        parameters: &[
            ("item", "The operator that makes a string of each item."),
            ("open", "What comes before them."),
            ("separator", "What comes between them."),
            ("close", "What comes after them."),
        ],
        gives: &[Kind::String],
        build: |with| {
            let item = with.required_operator("item")?;
            let [open, separator, close]: [String; 3] =
                [with.get("open")?, with.get("separator")?, with.get("close")?];
            run(move |machine, call| {
                let [list] = machine.operands(call)?;
                let items = machine.walk(list)?;
                machine.reserve(size_of_val(&items[..]))?;
                let texts = items
                    .iter()
                    .map(|&value| machine.apply(item, &[value]))
                    .collect::<Flow<Vec<_>>>()?;
                let inside = join(machine, &texts, None, &separator)?;
                machine.new_string([open.as_bytes(), &inside, close.as_bytes()].concat())
            })
        },
    },
    Primitive {
        name: "text.function",
        summary: "A prefix and a function's number of parameters, or -1 if it takes any number.",
        parameters: &[("prefix", "The prefix.")],
        gives: &[Kind::String],
        build: |with| {
            let prefix: String = with.get("prefix")?;
            run(move |machine, call| {
                let [function] = machine.operands(call)?;
                let Val::Function(id) = function else {
                    return Err(machine.not_a("a function", function));
                };
                let count = match machine.heap[id] {
                    Function::Written { parameters, .. } => parameters.len().to_string(),
                    Function::Builtin(operator) if machine.spec[operator].variadic => {
                        "-1".to_owned()
                    }
                    Function::Builtin(operator) => machine.spec[operator].arity.to_string(),
                };
                machine.new_string(format!("{prefix}{count}"))
            })
        },
    },
    Primitive {
        name: "text.print",
        summary: "Writes the operands to the output.",
        parameters: &[
            TEXT,
            ("separator", "What comes between them."),
            ("end", "What comes after them."),
            (
                "returns",
                "The index of the operand that is the result. Without it, the result is open.",
            ),
        ],
        gives: &[],
        build: |with| {
            let (text, returns) = (with.operator("text")?, with.optional("returns")?);
            let [separator, end]: [String; 2] = [with.get("separator")?, with.get("end")?];
            run(move |machine, call| {
                let values = machine.all_operands(call)?;
                for (index, &value) in values.iter().enumerate() {
                    machine.print(if index == 0 { b"" } else { separator.as_bytes() })?;
                    let shown = join(machine, &[value], text, "")?;
                    machine.print(&shown)?;
                }
                machine.print(end.as_bytes())?;
                match returns.and_then(|index: usize| values.get(index)) {
                    Some(&value) => Ok(value),
                    None => {
                        machine.unsettled(None, "the document does not say what printing returns")
                    }
                }
            })
        },
    },
];

/// The values' texts with `separator` between. What is no string or char goes through `text` first.
pub(super) fn join(
    machine: &mut Machine<'_>,
    values: &[Val],
    text: Option<OperatorId>,
    separator: &str,
) -> Flow<Vec<u8>> {
    let mut joined = Vec::new();
    for (index, &value) in values.iter().enumerate() {
        let string = as_string(machine, value, text)?;
        let bytes = machine.text(string)?;
        machine.afford(joined.len() + bytes.len())?;
        joined.extend(if index == 0 { b"" } else { separator.as_bytes() });
        joined.extend(&*bytes);
    }
    Ok(joined)
}

/// `value` itself if it is a string or a char, and else what `text` makes of it.
pub(super) fn as_string(machine: &mut Machine<'_>, value: Val, text: Option<OperatorId>) -> Flow {
    convert(machine, text.filter(|_| !matches!(value, Val::String(_) | Val::Char(_))), value)
}

fn plain(machine: &mut Machine<'_>, value: Val) -> Flow {
    let syntax = &machine.spec.syntax;
    let keyword =
        |word: &Option<String>, usual: &str| word.clone().unwrap_or_else(|| usual.to_owned());
    let text = match value {
        Val::String(_) => return Ok(value),
        Val::Null => keyword(&syntax.null, "null"),
        Val::Bool(true) => keyword(&syntax.r#true, "true"),
        Val::Bool(false) => keyword(&syntax.r#false, "false"),
        Val::Int(value) => value.to_string(),
        Val::Char(value) => value.to_string(),
        _ => return Err(machine.not_a("null, a bool, an int, a char or a string", value)),
    };
    machine.new_string(text)
}
