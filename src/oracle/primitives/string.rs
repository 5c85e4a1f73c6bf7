//! Operations on strings.

use super::text::{TEXT, join};
use super::{Primitive, run};
use crate::spec::Kind;

pub(super) const PRIMITIVES: &[Primitive] = &[Primitive {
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
}];
