//! The oracle over the wire format.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::io::{BufRead, BufReader, Read, Write};

use memchr::memchr;
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use super::{Answer, Oracle};
use crate::base::error::{Error, Result};
use crate::base::limits::WIRE_LINE_BYTES;
use crate::base::lines::{Line, read_line};
use crate::spec::{RuleId, Trace};
use crate::value::{Outcome, Phase, Response, wire};

#[derive(Deserialize)]
struct WireRequest<'l> {
    /// Repeated as it is, whatever its type.
    #[serde(borrow)]
    id: Option<&'l RawValue>,
    setup: Option<String>,
    #[serde(borrow)]
    expr: Cow<'l, str>,
}

#[derive(Serialize)]
struct WireResponse<'a> {
    id: Option<&'a RawValue>,
    #[serde(flatten)]
    response: &'a Response,
    rules: Vec<&'a RawValue>,
}

/// Answers each line of `input` until it ends. A malformed line only gets an error.
pub(crate) fn serve(oracle: &Oracle, input: impl Read, out: &mut dyn Write) -> Result<()> {
    let unreadable = |cause| Error::new(format!("cannot read the requests: {cause}"));
    let mut input = BufReader::with_capacity(1 << 16, input);
    let mut line = Vec::new();
    // The ids of rules are most of a reply, so each is made JSON only once.
    let ids = vec![OnceCell::new(); oracle.spec.rules.len()];
    let as_json = |rule: &RuleId| {
        ids[rule.0].get_or_init(|| to_raw_value(&oracle.spec[*rule].id).ok()).as_deref()
    };
    for number in 1.. {
        // A client may wait for an answer before it asks again.
        if memchr(b'\n', input.buffer()).is_none() {
            out.flush()?;
        }
        let (id, answer) = match read_line(&mut input, &mut line).map_err(unreadable)? {
            Line::EndOfInput => break,
            Line::TooLong => {
                input.skip_until(b'\n').map_err(unreadable)?;
                let cause = format!("it is over the limit of {} MiB", WIRE_LINE_BYTES >> 20);
                (None, malformed(number, &cause))
            }
            Line::Whole => {
                match line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line).trim_ascii() {
                    [] => continue,
                    request => answer_line(oracle, request, number),
                }
            }
        };
        let mut rules = Vec::with_capacity(answer.rules.len());
        rules.extend(answer.rules.iter().filter_map(as_json));
        wire::write_line(out, &WireResponse { id, response: &answer.response, rules })?;
    }
    Ok(())
}

fn answer_line<'l>(
    oracle: &Oracle,
    line: &'l [u8],
    number: usize,
) -> (Option<&'l RawValue>, Answer) {
    #[derive(Deserialize)]
    struct Named<'l> {
        #[serde(borrow)]
        id: &'l RawValue,
    }
    if memchr(0, line).is_some() {
        return (None, malformed(number, "it looks like UTF-16, and the wire format is UTF-8"));
    }
    if !line.starts_with(b"{") {
        return (None, malformed(number, "it is not a JSON object"));
    }
    match serde_json::from_slice::<WireRequest<'_>>(line) {
        Ok(WireRequest { id, setup, expr }) => {
            (id, oracle.answer(setup.as_deref().unwrap_or_default(), &expr))
        }
        Err(cause) => {
            let id = serde_json::from_slice::<Named<'_>>(line).ok().map(|named| named.id);
            (id, malformed(number, &cause.to_string().replace("at line 1 column", "at column")))
        }
    }
}

fn malformed(line_number: usize, cause: &str) -> Answer {
    let message = format!("line {line_number} is not a request: {cause}");
    Answer::new((Outcome::Error(Phase::Syntax, message).into(), None), Trace::default())
}
