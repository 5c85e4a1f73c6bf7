//! What became of one case.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::causes::Diagnosis;
use super::failure::is_same;
use super::session::Reply;
use crate::suite::Case;
use crate::value::{Outcome, Request, Response};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Verdict {
    Pass,
    Fail,
    Crash,
    Timeout,
    Unsupported,
    /// It did not pass, and then passed in a fresh process.
    Flaky,
    /// A listed failure.
    Known,
    /// Listed as a failure, but it passes now.
    Fixed,
}

impl Verdict {
    pub const ALL: [Self; 8] = [
        Self::Pass,
        Self::Fail,
        Self::Crash,
        Self::Timeout,
        Self::Unsupported,
        Self::Flaky,
        Self::Known,
        Self::Fixed,
    ];

    /// The verdict before known failures are taken into account.
    pub fn of(expected: &Response, actual: &Response) -> Self {
        match actual.outcome {
            _ if actual.satisfies(expected) => Self::Pass,
            Outcome::Crash(_) => Self::Crash,
            Outcome::Timeout(_) => Self::Timeout,
            Outcome::Unsupported(_) => Self::Unsupported,
            _ => Self::Fail,
        }
    }

    /// Whether the process died or hung.
    pub fn is_fault(self) -> bool {
        matches!(self, Self::Crash | Self::Timeout)
    }

    /// A key that sorts the gravest first.
    pub fn gravity(self) -> impl Ord {
        (!self.is_fault(), self != Self::Flaky, self)
    }

    pub fn fails_the_run(self) -> bool {
        !matches!(self, Self::Pass | Self::Known)
    }

    /// Whether the implementation did not give the expected response, known or not.
    pub fn departs(self) -> bool {
        !matches!(self, Self::Pass | Self::Fixed)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = ["pass", "fail", "crash", "timeout", "unsupported", "flaky", "known", "fixed"];
        f.pad(words[*self as usize])
    }
}

/// A case with the implementation's response: one entry of a report's `cases`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Judged {
    pub id: String,
    pub verdict: Verdict,
    #[serde(default)]
    pub setup: String,
    pub expr: String,
    pub expected: Response,
    pub actual: Response,
    #[serde(default)]
    pub rules: Vec<Arc<str>>,
    /// For a departure in print mode: what the program should print, without the last line break.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub expected_text: Option<Box<str>>,
    /// For a departure of a transform: the code that ran in place of the program.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub transformed: Option<Box<str>>,
    /// The id of the clause that a departure is blamed on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cause: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub diagnosis: Option<Box<Diagnosis>>,
    /// Why a `known` or `fixed` case is listed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// How the list says that it fails, if it now fails in another way.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub listed_as: Option<Box<str>>,
    /// The response in a fresh process, if that was another.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub again: Option<Box<Response>>,
    /// The cases that bring a flaky failure back when they run before it in one process.
    #[serde(default, skip_serializing_if = "<[_]>::is_empty")]
    pub after: Box<[Earlier]>,
    #[serde(skip)]
    pub asked: Asked,
}

/// A case that ran before another.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Earlier {
    #[serde(flatten)]
    pub request: Request,
    pub expected: Response,
}

/// The circumstances of a response. They vary from run to run, so the JSON report leaves them out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Asked {
    /// Its place in the stream of cases.
    pub position: Option<usize>,
    /// How many cases its process had been given before.
    pub age: usize,
    pub time: Option<Duration>,
    pub was_tried_twice: bool,
}

impl From<&Case> for Earlier {
    fn from(case: &Case) -> Self {
        Self { request: case.request.clone(), expected: case.expected.clone() }
    }
}

impl Judged {
    pub(super) fn new(case: Case, reply: Reply) -> Self {
        let Case { request, mut expected, rules } = case;
        let Reply { response, again, age, time, transformed, expected_text, allowed } = reply;
        expected.alternatives.extend(allowed);
        let verdict = Verdict::of(&expected, &response);
        let mut judged = Self {
            id: request.id,
            verdict,
            setup: request.setup,
            expr: request.expr,
            expected,
            actual: response,
            rules,
            transformed: transformed.filter(|_| verdict.departs()).map(Into::into),
            expected_text: expected_text.filter(|_| verdict.departs()).map(Into::into),
            cause: None,
            diagnosis: None,
            reason: None,
            listed_as: None,
            again: None,
            after: Box::default(),
            asked: Asked { position: None, age, time: Some(time), was_tried_twice: false },
        };
        again.into_iter().for_each(|again| judged.note_response(again));
        judged
    }

    /// For a case that must not be run.
    #[cfg(feature = "cli")]
    pub fn presumed_to_pass(case: Case) -> Self {
        let response = case.expected.clone();
        Self::with_response(case, response)
    }

    /// For a response that no process gave.
    #[cfg(feature = "cli")]
    pub fn with_response(case: Case, response: Response) -> Self {
        Self::new(case, Reply::new(response, 0, Duration::ZERO))
    }

    /// Takes in what the same case gave in a fresh process.
    pub fn note_second_try(&mut self, second: Self) {
        self.transformed = self.transformed.take().or(second.transformed);
        self.expected_text = self.expected_text.take().or(second.expected_text);
        self.note_response(second.actual);
        second.again.into_iter().for_each(|third| self.note_response(*third));
    }

    /// `actual` stays the first response that did not pass, and a pass is never forgotten.
    fn note_response(&mut self, mut other: Response) {
        if self.first_verdict() == Verdict::Pass {
            std::mem::swap(&mut self.actual, &mut other);
        }
        let is_news = self.verdict_of(&other) != self.first_verdict()
            || (self.first_verdict() != Verdict::Pass && !is_same(&self.actual, &other));
        if is_news && !self.is_flaky() {
            self.again = Some(Box::new(other));
        }
        self.asked.was_tried_twice = true;
        self.verdict = self.unlisted_verdict();
    }

    /// The verdict that a response to this case would get.
    pub fn verdict_of(&self, response: &Response) -> Verdict {
        Verdict::of(&self.expected, response)
    }

    /// The verdict of `actual` alone, whatever a second try or a list says.
    pub fn first_verdict(&self) -> Verdict {
        self.verdict_of(&self.actual)
    }

    pub fn is_flaky(&self) -> bool {
        self.again.as_ref().is_some_and(|again| again.satisfies(&self.expected))
    }

    /// The verdict with no list of known failures.
    pub fn unlisted_verdict(&self) -> Verdict {
        if self.is_flaky() { Verdict::Flaky } else { self.first_verdict() }
    }

    /// The case, to be asked again.
    pub fn to_case(&self) -> Case {
        let request = Request::new(&self.id, &self.setup, &self.expr);
        Case { request, expected: self.expected.clone(), rules: self.rules.clone() }
    }

    /// The start of its id.
    pub fn language(&self) -> &str {
        self.id.split('/').next().unwrap_or_default()
    }
}
