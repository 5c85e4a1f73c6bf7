//! Objects, and the methods by which they override operators.

use super::{Primitive, run, unsettled};
use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine};
use crate::spec::Kind;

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
        summary: "Calls a method of one operand with the other.",
        parameters: &[
            METHOD,
            ("on_right", "`true` if the method is the right operand's."),
            (
                "missing",
                "The operator that gets both operands if there is no such method. Without it, that is open.",
            ),
        ],
        gives: &[],
        build: |with| {
            let (method, on_right): (String, bool) =
                (with.required("method")?, with.get("on_right")?);
            let missing = with.operator("missing")?;
            run(move |machine, call| {
                let [left, right] = machine.operands(call)?;
                let (owner, other) = if on_right { (right, left) } else { (left, right) };
                match (call_method(machine, owner, &method, &[other])?, missing) {
                    (Some(result), _) => Ok(result),
                    (None, Some(operator)) => machine.apply(operator, &[left, right]),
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
        ],
        gives: &[Kind::Int, Kind::Null],
        build: |with| {
            let (method, missing): (String, _) =
                (with.required("method")?, with.constant("missing")?);
            run(move |machine, call| {
                let [left, right] = machine.operands(call)?;
                if left.address().is_some() && left.address() == right.address() {
                    return Ok(Val::Int(0));
                }
                match (call_method(machine, left, &method, &[right])?, &missing) {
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
    method.map(|method| machine.call(method, Some(owner), arguments)).transpose()
}
