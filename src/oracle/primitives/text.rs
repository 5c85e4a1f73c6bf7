//! Values as text, and printing.

use super::parameters::Parameters;
use super::routing::convert;
use super::{Primitive, run, unsettled};
use crate::base::error::Result;
use crate::oracle::calls::Function;
use crate::oracle::dispatch::Call;
use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine};
use crate::spec::{Kind, OperatorId, wrap_int};

pub(super) const TEXT: (&str, &str) =
    ("text", "The operator that makes a string of what is not one.");
const ITEM: (&str, &str) = ("item", "The operator that makes a string of each value inside.");
const OPEN: (&str, &str) = ("open", "What comes before them.");
const SEPARATOR: (&str, &str) = ("separator", "What comes between them.");
const CLOSE: (&str, &str) = ("close", "What comes after them.");
const CYCLE: (&str, &str) =
    ("cycle", "What stands for a collection inside itself. Without it, that is open.");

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
        name: "text.quoted",
        summary: "A string between double quotes. One that might be shown with escapes is open.",
        parameters: &[],
        gives: &[Kind::String],
        build: |_| run(quote),
    },
    Primitive {
        name: "text.items",
        summary: "The items of a list, a slice or a tuple, between brackets.",
        parameters: &[ITEM, OPEN, SEPARATOR, CLOSE, CYCLE],
        gives: &[Kind::String],
        build: |with| {
            let layout = Layout::read(with)?;
            run(move |machine, call| {
                let [list] = machine.operands(call)?;
                let items = machine.walk(list)?.into_iter().map(|item| (String::new(), item));
                layout.write(machine, list, items.collect())
            })
        },
    },
    Primitive {
        name: "text.fields",
        summary: "The fields of an object, between brackets.",
        parameters: &[
            ITEM,
            OPEN,
            SEPARATOR,
            CLOSE,
            CYCLE,
            ("arrow", "What comes between a name and its value."),
            ("empty", "The whole text of an object with no fields."),
            (
                "hash_factor",
                "Fields are sorted by a 31-bit hash of their names, in which each byte is added to this times the hash so far.",
            ),
        ],
        gives: &[Kind::String],
        build: |with| {
            let (layout, factor): (_, i32) = (Layout::read(with)?, with.required("hash_factor")?);
            let [arrow, empty]: [String; 2] = [with.get("arrow")?, with.get("empty")?];
            let hash = move |name: &str| {
                name.bytes().fold(0, |hash, byte| {
                    wrap_int(i128::from(factor) * hash + i128::from(byte), 31)
                })
            };
            run(move |machine, call| {
                let [object] = machine.operands(call)?;
                let Val::Object(id) = object else {
                    return Err(machine.not_a("an object", object));
                };
                let mut fields = machine.heap[id].clone();
                fields.sort_by_cached_key(|(name, _)| hash(name));
                let fields: Vec<_> = fields
                    .into_iter()
                    .map(|(name, value)| (format!("{name}{arrow}"), value))
                    .collect();
                if fields.is_empty() {
                    machine.new_string(empty.as_str())
                } else {
                    layout.write(machine, object, fields)
                }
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
            ("returns_itself", "`true` if the result is the printing function."),
        ],
        gives: &[],
        build: |with| {
            let (text, returns) = (with.operator("text")?, with.optional("returns")?);
            let returns_itself: bool = with.get("returns_itself")?;
            let [separator, end]: [String; 2] = [with.get("separator")?, with.get("end")?];
            run(move |machine, call| {
                let values = machine.all_operands(call)?;
                let shown = join(machine, &values, text, &separator)?;
                machine.print(&shown)?;
                machine.print(end.as_bytes())?;
                match returns.and_then(|index: usize| values.get(index)) {
                    Some(&value) => Ok(value),
                    None if returns_itself => machine.builtin(call.operator),
                    None => {
                        machine.unsettled(None, "the document does not say what printing returns")
                    }
                }
            })
        },
    },
];

/// How a collection is written.
struct Layout {
    item: OperatorId,
    open: String,
    separator: String,
    close: String,
    cycle: Option<String>,
}

impl Layout {
    fn read(with: &Parameters<'_>) -> Result<Self> {
        Ok(Self {
            item: with.required_operator("item")?,
            open: with.get("open")?,
            separator: with.get("separator")?,
            close: with.get("close")?,
            cycle: with.optional("cycle")?,
        })
    }

    /// `items` are the collection's values, each with the label that goes before it.
    fn write(&self, machine: &mut Machine<'_>, collection: Val, items: Vec<(String, Val)>) -> Flow {
        if collection.address().is_some() && machine.being_written.contains(&collection.address()) {
            let mark = self
                .cycle
                .as_ref()
                .ok_or_else(|| unsettled("the text of a collection that holds itself"))?;
            return machine.new_string(mark.as_str());
        }
        machine.reserve(size_of_val(&items[..]))?;
        machine.being_written.push(collection.address());
        let mut text = self.open.clone().into_bytes();
        for (index, (label, value)) in items.into_iter().enumerate() {
            let shown = machine.apply(self.item, &[value])?;
            machine.reserve(self.separator.len() + label.len() + machine.text(shown)?.len())?;
            text.extend(
                [if index == 0 { "" } else { &self.separator }, &label].concat().into_bytes(),
            );
            text.extend(&*machine.text(shown)?);
        }
        machine.being_written.pop();
        text.extend(self.close.as_bytes());
        machine.new_string(text)
    }
}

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

fn quote<'p>(machine: &mut Machine<'p>, call: Call<'_, 'p>) -> Flow {
    let [string] = machine.operands(call)?;
    let text = machine.text(string)?;
    if !text.iter().all(|byte| matches!(byte, b' '..=b'~') && !b"\"\\".contains(byte)) {
        return Err(unsettled("which characters of a quoted string are escaped"));
    }
    machine.new_string([b"\"", &*text, b"\""].concat())
}
