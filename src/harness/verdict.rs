//! What became of one case.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::text::{abridged, printable, printable_lines};
use crate::suite::Case;
use crate::value::{Outcome, Response};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Verdict {
    Pass,
    Fail,
    Crash,
    Timeout,
    Unsupported,
    /// A listed failure.
    Known,
    /// Listed as a failure, but it passes now.
    Fixed,
}

impl Verdict {
    pub const ALL: [Self; 7] = [
        Self::Pass,
        Self::Fail,
        Self::Crash,
        Self::Timeout,
        Self::Unsupported,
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
        f.pad(["pass", "fail", "crash", "timeout", "unsupported", "known", "fixed"][*self as usize])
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
    /// The id of the clause that a departure is blamed on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cause: Option<String>,
    /// Why a `known` or `fixed` case is listed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl Judged {
    pub fn new(case: Case, actual: Response) -> Self {
        let Case { request, expected, rules } = case;
        Self {
            id: request.id,
            verdict: Verdict::of(&expected, &actual),
            setup: request.setup,
            expr: request.expr,
            expected,
            actual,
            rules,
            cause: None,
            reason: None,
        }
    }

    /// The start of its id.
    pub fn language(&self) -> &str {
        self.id.split('/').next().unwrap_or_default()
    }

    /// The setup, then the expression on a line of its own.
    pub fn program(&self) -> String {
        match self.setup.trim_end() {
            "" => self.expr.clone(),
            setup => format!("{setup}\n{}", self.expr),
        }
    }

    /// One printable line on what went wrong.
    pub fn headline(&self) -> String {
        let short = |response: &Response| abridged(&response.to_string(), 120).into_owned();
        match (self.verdict, &self.reason) {
            (Verdict::Fixed, _) => "listed as a known failure, but it passes".to_owned(),
            (_, Some(reason)) => printable(reason).into_owned(),
            _ => format!("expected {}, got {}", short(&self.expected), short(&self.actual)),
        }
    }

    /// The program, both responses and the cause, as labelled, printable texts of bounded length.
    pub fn fields(&self) -> impl Iterator<Item = (&'static str, String)> {
        const LONGEST: usize = 4000;
        let fields = [
            ("program", Some(self.program())),
            ("expected", Some(self.expected.to_string())),
            ("actual", Some(self.actual_in_lines())),
            ("cause", self.cause.clone()),
            ("listed", self.reason.clone()),
        ];
        let shown = |(label, text): (_, Option<String>)| {
            Some((label, printable_lines(&abridged(&text?, LONGEST))))
        };
        fields.into_iter().filter_map(shown)
    }

    /// The fields in two columns.
    pub fn details(&self) -> String {
        let line = |(label, text): (&str, String)| {
            format!("{label:10}{}", text.replace('\n', &format!("\n{:10}", "")))
        };
        self.fields().map(line).collect::<Vec<_>>().join("\n")
    }

    /// The actual response, with the lines of a fault's standard error kept apart.
    pub fn actual_in_lines(&self) -> String {
        match &self.actual.outcome {
            outcome @ (Outcome::Crash(text) | Outcome::Timeout(text)) if !text.is_empty() => {
                format!("{}: {}", outcome.name(), printable_lines(text))
            }
            _ => self.actual.to_string(),
        }
    }
}
