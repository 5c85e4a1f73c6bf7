//! Operations on controllers, and the loops that run them.

mod branches;
mod loops;
mod variables;

use self::branches::{Lookup, Running};
use self::loops::{Each, Repeat};
use self::variables::{Injection, Unpacking};
use super::{Primitive, run};
use crate::oracle::heap::Val;
use crate::spec::Kind;

const INHERITS: (&str, &str) = (
    "inherits",
    "`true` if a controller that is passed nothing sees its caller's argument. If not, that is settled only for one written in place.",
);
const CALL: (&str, &str) = ("call", "The operator that passes a value into a controller.");
const REEVALUATES: (&str, &str) =
    ("reevaluates", "`true` if the second operand is evaluated again for each turn.");
const GIVES: (&str, &str) =
    ("gives", "The result, in the short notation. Without it, that is open.");

pub(super) const PRIMITIVES: &[Primitive] = &[
    Primitive {
        name: "controller.run",
        summary: "Runs the last operand, passing in the one before it if there is one. The first branch whose condition holds gives the result.",
        parameters: &[
            (
                "bare",
                "A branch without a condition: `default`, which is settled only as the last, or `condition`, its own condition and result. With that, the last condition is the result if none holds.",
            ),
            INHERITS,
        ],
        gives: &[],
        build: |with| {
            let running = Running::read(with)?;
            run(move |machine, call| running.run(machine, call))
        },
    },
    Primitive {
        name: "controller.get",
        summary: "The value of the branch whose condition matches a key, or else of the default branch.",
        parameters: &[
            ("matches", "The operator that says whether a condition's value matches the key."),
            (
                "defaults",
                "`false` if a branch without a colon is only a condition, whose value is `missing`.",
            ),
            (
                "missing",
                "The result if nothing matches, in the short notation. Without it, that is open.",
            ),
            ("empty", "A controller with no branches: `open` or `error`; `allowed` unless given."),
            INHERITS,
        ],
        gives: &[],
        build: |with| {
            let lookup = Lookup::read(with)?;
            run(move |machine, call| lookup.run(machine, call))
        },
    },
    Primitive {
        name: "controller.set",
        summary: "Gives a key a value, and gives the controller. Null becomes an empty controller first.",
        parameters: &[],
        gives: &[Kind::Controller],
        build: |_| {
            run(|machine, call| {
                let [mut target, key, value] = machine.operands(call)?;
                if matches!(target, Val::Null) {
                    target = machine.controller_literal(&[])?;
                }
                machine.assign_key(machine.controller(target)?, key, value).map(|()| target)
            })
        },
    },
    Primitive {
        name: "controller.inject",
        summary: "Gives the second operand the keys of the first if that is a controller, and else the variable that the first is written as.",
        parameters: &[(
            "hidden",
            "An operator that runs a controller. With it, the target gets variables that only its code sees, in place of keys, and is the result; a named controller is run, not merged.",
        )],
        gives: &[],
        build: |with| {
            let injection = Injection { hidden: with.operator("hidden")? };
            run(move |machine, call| injection.run(machine, call))
        },
    },
    Primitive {
        name: "controller.unpack",
        summary: "Makes variables of a controller's keys. The second operand is a name, or names in braces. Give the operator `eager = 1`.",
        parameters: &[
            ("get", "The operator that reads a key."),
            (
                "overwrites",
                "A variable of that name in an outer scope: `open`, `error`, or `allowed`, which assigns to it.",
            ),
            GIVES,
        ],
        gives: &[],
        build: |with| {
            let unpacking = Unpacking::read(with)?;
            run(move |machine, call| unpacking.run(machine, call))
        },
    },
    Primitive {
        name: "controller.each",
        summary: "Runs the second operand once for each element of a list.",
        parameters: &[
            CALL,
            REEVALUATES,
            ("indexes", "`true` to pass in each index, in place of each element."),
            (
                "collects",
                "What makes the resulting list: `results`, or `accepted`, the values passed in whose result holds as a condition.",
            ),
            (
                "changes",
                "A list that changes meanwhile: `open`, `error`, or `allowed`, which follows the changes.",
            ),
            GIVES,
        ],
        gives: &[],
        build: |with| {
            let each = Each::read(with)?;
            run(move |machine, call| each.run(machine, call))
        },
    },
    Primitive {
        name: "controller.repeat",
        summary: "Passes the first operand into the second, then each result for as long as it holds as a condition.",
        parameters: &[
            CALL,
            REEVALUATES,
            ("tests_first", "`true` if the first operand has to hold as well."),
            (
                "gives_last",
                "`true` if the result is the value that ended the loop. If not, it is open.",
            ),
        ],
        gives: &[],
        build: |with| {
            let repeat = Repeat::read(with)?;
            run(move |machine, call| repeat.run(machine, call))
        },
    },
];
