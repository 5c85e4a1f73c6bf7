//! How a case fails: what a list of known failures records, and holds the next run to.

use std::fmt;
use std::str::FromStr;

use serde_json::Value as Json;

use super::{Judged, Verdict};
use crate::base::text::stable_hash;
use crate::value::{Outcome, Response, wire};

/// A longer wire form is recorded by its hash.
const LONGEST_ANSWER: usize = 400;
const VERDICTS: [Verdict; 4] =
    [Verdict::Fail, Verdict::Crash, Verdict::Timeout, Verdict::Unsupported];

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Failure {
    /// This wrong answer, as [`compared_part`] writes it.
    Answer(String),
    /// The wrong answer with this hash.
    LongAnswer(u64),
    /// Any failure with this verdict.
    Any(Verdict),
    /// A failure with this verdict that a fresh process does not repeat.
    Flaky(Verdict),
}

impl Failure {
    /// The narrowest description of a departure that the next run can be expected to fit.
    pub fn of(case: &Judged) -> Self {
        match case.first_verdict() {
            verdict if case.is_flaky() => Self::Flaky(verdict),
            Verdict::Fail if case.again.is_none() => {
                match compared_part(&case.actual).to_string() {
                    long if long.len() > LONGEST_ANSWER => Self::LongAnswer(stable_hash(&long)),
                    answer => Self::Answer(answer),
                }
            }
            verdict => Self::Any(verdict),
        }
    }

    /// Whether a departure is this failure.
    pub fn fits(&self, case: &Judged) -> bool {
        match self {
            Self::Flaky(verdict) => case.is_flaky() && case.first_verdict() == *verdict,
            _ if case.is_flaky() => false,
            Self::Any(verdict) => case.first_verdict() == *verdict,
            Self::LongAnswer(hash) => {
                stable_hash(&compared_part(&case.actual).to_string()) == *hash
            }
            Self::Answer(_) => self.answer().is_some_and(|it| is_same(&it, &case.actual)),
        }
    }

    /// The verdict of the first response.
    #[cfg(feature = "cli")]
    pub fn verdict(&self) -> Verdict {
        match self {
            Self::Answer(_) | Self::LongAnswer(_) => Verdict::Fail,
            Self::Any(verdict) | Self::Flaky(verdict) => *verdict,
        }
    }

    /// The wrong answer, if it is recorded in full.
    pub fn answer(&self) -> Option<Response> {
        let Self::Answer(answer) = self else { return None };
        read_answer(answer).ok()
    }

    /// For a person, with an answer in the short notation.
    pub fn describe(&self) -> String {
        match (self, self.answer()) {
            (_, Some(answer)) => answer.to_string(),
            (Self::LongAnswer(_), _) => "another long answer".to_owned(),
            _ => self.to_string(),
        }
    }
}

/// Whether two responses say the same, apart from the texts that are only for people.
pub(crate) fn is_same(one: &Response, other: &Response) -> bool {
    if let Outcome::Value(_) = one.outcome {
        return other.satisfies(one);
    }
    // An adapter that starts to give a further key has not changed its answer.
    let (one, other) = (compared_part(one), compared_part(other));
    let mut keys = one.as_object().into_iter().flatten();
    keys.all(|(key, value)| other.get(key).is_none_or(|theirs| theirs == value))
}

/// The wire form of a response, without messages and without what was printed before an error.
pub(crate) fn compared_part(response: &Response) -> Json {
    let mut json = serde_json::to_value(response).unwrap_or_default();
    let has_value = matches!(response.outcome, Outcome::Value(_));
    if let Some(keys) = json.as_object_mut() {
        keys.retain(|key, _| match key.as_str() {
            "message" | "reason" => false,
            "stdout" => has_value,
            _ => true,
        });
    }
    // Another crate in the build may have switched on serde_json's `preserve_order`.
    json.sort_all_objects();
    json
}

fn read_answer(text: &str) -> Result<Response, String> {
    wire::read_response(&serde_json::from_str(text).map_err(|cause| cause.to_string())?)
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Answer(answer) => f.write_str(answer),
            Self::LongAnswer(hash) => write!(f, "hash {hash:016x}"),
            Self::Any(verdict) => write!(f, "{verdict}"),
            Self::Flaky(verdict) => write!(f, "flaky {verdict}"),
        }
    }
}

impl FromStr for Failure {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.starts_with('{') {
            return read_answer(text).map(|_| Self::Answer(text.to_owned()));
        }
        let verdict = |word: &str| VERDICTS.into_iter().find(|it| it.to_string() == word);
        let failure = match text.split_once(' ') {
            Some(("hash", digits)) => u64::from_str_radix(digits, 16).ok().map(Self::LongAnswer),
            Some(("flaky", word)) => verdict(word).map(Self::Flaky),
            _ => verdict(text).map(Self::Any),
        };
        failure.ok_or_else(|| format!("`{text}` is neither a response nor a verdict"))
    }
}
