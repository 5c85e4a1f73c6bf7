//! The oracle over the wire format.

use std::borrow::Cow;
use std::io::{self, Read, Write};
use std::sync::OnceLock;

use memchr::memchr;
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use super::{Answer, Oracle};
use crate::base::error::{Error, Result};
use crate::base::limits::WIRE_LINE_BYTES;
use crate::base::lines::{Batch, Batches};
use crate::base::parallel::{Parallel, cores};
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
pub(crate) fn serve(oracle: &Oracle, input: impl Read + Send, out: &mut dyn Write) -> Result<()> {
    // The ids of rules are most of a reply, so each is made JSON only once.
    let ids = vec![OnceLock::new(); oracle.spec.rules.len()];
    let as_json = |rule: &RuleId| {
        ids[rule.0].get_or_init(|| to_raw_value(&oracle.spec[*rule].id).ok()).as_deref()
    };
    let replies_to = |batch: io::Result<Batch>| {
        let unreadable = |cause| Error::new(format!("cannot read the requests: {cause}"));
        let mut replies = Vec::new();
        for (number, line) in batch.map_err(unreadable)?.lines() {
            let Some((id, answer)) = answer_line(oracle, line, number) else { continue };
            let rules = answer.rules.iter().filter_map(as_json).collect();
            wire::write_line(
                &mut replies,
                &WireResponse { id, response: &answer.response, rules },
            )?;
        }
        Ok(replies)
    };
    let mut send = |replies: Vec<u8>| Ok(out.write_all(&replies).and_then(|()| out.flush())?);

    // A client that waits for each answer is served soonest by one thread.
    let (mut batches, has_one_core) = (Batches::new(input), cores().get() == 1);
    while let Some(batch) = batches.next() {
        let is_in_bulk = batch.as_ref().is_ok_and(Batch::is_full);
        send(replies_to(batch)?)?;
        if is_in_bulk && !has_one_core {
            return Parallel::streaming(cores()).in_order(batches, replies_to, send);
        }
    }
    Ok(())
}

/// The request's id and the answer, unless the line is blank.
fn answer_line<'l>(
    oracle: &Oracle,
    line: Option<&'l [u8]>,
    number: usize,
) -> Option<(Option<&'l RawValue>, Answer)> {
    let Some(line) = line else {
        let cause = format!("it is over the limit of {} MiB", WIRE_LINE_BYTES >> 20);
        return Some((None, malformed(number, &cause)));
    };
    let request = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii();
    (!request.is_empty()).then(|| answer_request(oracle, request, number))
}

fn answer_request<'l>(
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
