//! Objects, and the methods by which they override operators.

use super::{Primitive, run, unsettled};
use crate::oracle::calls::Function;
use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine};
use crate::spec::{Kind, wrap_int};

const METHOD: (&str, &str) = ("method", "The method's name.");

pub(super) const PRIMITIVES: &[Primitive] = &[
    Primitive {
        name: "object.new",
        summary: "An object with the fields of another, or with none if the operand is null.",
        parameters: &[],
        gives: &[Kind::Object],
        build: |_| {
            run(|machine, call| {
                let fields = match machine.operands(call)? {
                    [Val::Null] => Vec::new(),
                    [Val::Object(id)] => machine.heap[id].clone(),
                    [other] => return Err(machine.not_a("null or an object", other)),
                };
                machine.store(fields).map(Val::Object)
            })
        },
    },
    Primitive {
        name: "object.method",
        summary: "Calls a method of one operand with the others.",
        parameters: &[
            METHOD,
            ("on_right", "`true` if the method is the right operand's."),
            (
                "missing",
                "The operator that gets the operands if there is no such method. Without it, that is open.",
            ),
        ],
        gives: &[],
        build: |with| {
            let (method, on_right): (String, bool) =
                (with.required("method")?, with.get("on_right")?);
            let missing = with.operator("missing")?;
            run(move |machine, call| {
                let values = machine.all_operands(call)?;
                let split = if on_right { values.split_last() } else { values.split_first() };
                let (&owner, others) = split.ok_or_else(|| machine.lacks_operand(call))?;
                match (call_method(machine, owner, &method, others)?, missing) {
                    (Some(result), _) => Ok(result),
                    (None, Some(operator)) => machine.apply(operator, &values),
                    (None, None) => {
                        Err(unsettled(&format!("this operation on an object without `{method}`")))
                    }
                }
            })
        },
    },
    Primitive {
        name: "object.compare",
        summary: "0 for one and the same object; else the int that the first one's method gives for the second, or null.",
        parameters: &[
            METHOD,
            (
                "missing",
                "The result if there is no such method, in the short notation. Without it, that is open.",
            ),
            ("bits", "A result wider than this counts as no int."),
        ],
        gives: &[Kind::Int, Kind::Null],
        build: |with| {
            let (method, missing): (String, _) =
                (with.required("method")?, with.constant("missing")?);
            let bits = with.optional("bits")?.unwrap_or(i128::BITS);
            run(move |machine, call| {
                let [left, right] = machine.operands(call)?;
                if left.address().is_some() && left.address() == right.address() {
                    return Ok(Val::Int(0));
                }
                match (call_method(machine, left, &method, &[right])?, &missing) {
                    (Some(Val::Int(order)), _) if wrap_int(order, bits) != order => Ok(Val::Null),
                    (Some(result), _) if result.kind() == Some(Kind::Int) => Ok(result),
                    (Some(result), _) => machine.settled(result).map(|_| Val::Null),
                    (None, Some(missing)) => missing.create(machine),
                    (None, None) => {
                        Err(unsettled(&format!("comparing an object without `{method}`")))
                    }
                }
            })
        },
    },
    Primitive {
        name: "object.same",
        summary: "0 for one and the same list, object or function, and null for two. All empty lists are one.",
        parameters: &[],
        gives: &[Kind::Int, Kind::Null],
        build: |_| {
            run(|machine, call| {
                let [left, right] = machine.operands(call)?;
                Ok(if are_one(machine, left, right)? { Val::Int(0) } else { Val::Null })
            })
        },
    },
    Primitive {
        name: "object.text",
        summary: "The string that an object's method gives.",
        parameters: &[
            METHOD,
            (
                "otherwise",
                "The operator that gets the object if the method is missing or gives no string.",
            ),
        ],
        gives: &[Kind::String],
        build: |with| {
            let (method, otherwise): (String, _) =
                (with.required("method")?, with.required_operator("otherwise")?);
            run(move |machine, call| {
                let [object] = machine.operands(call)?;
                match call_method(machine, object, &method, &[])?
                    .map(|result| machine.settled(result))
                    .transpose()?
                {
                    Some(text @ Val::String(_)) => Ok(text),
                    _ => machine.apply(otherwise, &[object]),
                }
            })
        },
    },
];

/// The method's result, or `None` if the object has no such field or null in it.
fn call_method(
    machine: &mut Machine<'_>,
    owner: Val,
    name: &str,
    arguments: &[Val],
) -> Flow<Option<Val>> {
    let method = machine.find_field(owner, name)?.filter(|method| !matches!(method, Val::Null));
    // Any text that the method makes starts afresh.
    let being_written = std::mem::take(&mut machine.being_written);
    let result = method.map(|method| machine.call(method, Some(owner), arguments)).transpose();
    machine.being_written = being_written;
    result
}

fn are_one(machine: &Machine<'_>, left: Val, right: Val) -> Flow<bool> {
    match (left, right) {
        _ if left.address() == right.address() => Ok(left.address().is_some()),
        (Val::List(a), Val::List(b)) => {
            Ok(machine.heap[a].is_empty() && machine.heap[b].is_empty())
        }
        (Val::Function(a), Val::Function(b)) => match (machine.heap[a], machine.heap[b]) {
            (Function::Written { body: a, .. }, Function::Written { body: b, .. })
                if std::ptr::eq(a, b) =>
            {
                Err(unsettled("whether a function that is made twice has one address"))
            }
            _ => Ok(false),
        },
        _ => Ok(false),
    }
}
