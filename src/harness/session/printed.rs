//! Holds what an interpreter printed to the text of the expected value.

use crate::base::error::Result;
use crate::oracle::Oracle;
use crate::spec::Printing;
use crate::value::{Outcome, Response, Value};

/// All that a case printed, or how it failed.
pub(super) type Printed<'p> = Result<&'p [u8], Response>;

/// The expected response if `output` is its text, and otherwise the text itself.
pub(super) fn response_to(
    oracle: &Oracle,
    printing: &Printing,
    expected: &Response,
    output: &[u8],
) -> Result<Response> {
    for allowed in [expected].into_iter().chain(&expected.alternatives) {
        let text = str::from_utf8(output).ok().and_then(|it| it.strip_prefix(&allowed.stdout));
        let text = text.and_then(|text| text.strip_suffix('\n'));
        let (Outcome::Value(value), Some(text)) = (&allowed.outcome, text) else { continue };
        let is_right = match oracle.printed(printing, value)? {
            Some(wanted) => text == wanted,
            None => oracle.may_print(printing, value, text)?,
        };
        if is_right {
            return Ok(Response::from(value.clone()).with_stdout(&allowed.stdout));
        }
    }
    Ok(as_printed(output))
}

/// The lines that a case should print, without the last line break, if the pack specifies them.
pub(super) fn expected_text(
    oracle: &Oracle,
    printing: &Printing,
    expected: &Response,
) -> Result<Option<String>> {
    let Outcome::Value(value) = &expected.outcome else { return Ok(None) };
    Ok(oracle.printed(printing, value)?.map(|text| format!("{}{text}", expected.stdout)))
}

/// Text that stands for no known value, in a type of its own so that it equals none.
pub(crate) fn as_printed(output: &[u8]) -> Response {
    let (name, text) =
        output.strip_suffix(b"\n").map_or(("unterminated", output), |it| ("printed", it));
    Value::named(name, Value::String(text.to_vec())).into()
}
