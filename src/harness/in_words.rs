//! A judged case as text for people. Every report is made of these pieces.

use std::borrow::Cow;

#[cfg(feature = "cli")]
use super::Verdict;
use super::causes::WrongPart;
use super::session::as_printed;
use super::verdict::{Earlier, Judged};
#[cfg(feature = "cli")]
use crate::base::text::printable;
use crate::base::text::{abridged, printable_lines};
use crate::value::{Outcome, Response};

impl Judged {
    /// The setup, then the expression on a line of its own.
    pub fn program(&self) -> String {
        match self.setup.trim_end() {
            "" => self.expr.clone(),
            setup => format!("{setup}\n{}", self.expr),
        }
    }

    /// The expected response, in print mode as the text that stands for it.
    pub fn expected_as_shown(&self) -> Cow<'_, Response> {
        match &self.expected_text {
            Some(text) => Cow::Owned(as_printed(format!("{text}\n").as_bytes())),
            None => Cow::Borrowed(&self.expected),
        }
    }

    /// One printable line on what went wrong.
    #[cfg(feature = "cli")]
    pub fn headline(&self) -> String {
        let short = |response: &Response| abridged(&response.to_string(), 120).into_owned();
        match (self.verdict, &self.reason) {
            (Verdict::Fixed, _) => "listed as a known failure, but it passes".to_owned(),
            (_, Some(reason)) => printable(reason).into_owned(),
            _ => format!(
                "expected {}, got {}",
                short(&self.expected_as_shown()),
                short(&self.actual)
            ),
        }
    }

    /// The program, both responses and the cause, as labelled, printable texts of bounded length.
    pub fn fields(&self) -> impl Iterator<Item = (&'static str, String)> {
        const LONGEST: usize = 4000;
        let fields = [
            ("program", Some(self.program())),
            ("became", self.transformed.as_deref().map(str::to_owned)),
            ("expected", Some(self.expected_as_shown().to_string())),
            ("actual", Some(self.actual_in_lines())),
            ("again", self.again_in_words()),
            ("after", self.after_in_lines()),
            ("was", self.listed_as.as_deref().map(str::to_owned)),
            ("part", self.wrong_part_in_words()),
            ("cause", self.cause.clone()),
            ("as if", self.as_if().map(str::to_owned)),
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

    pub fn wrong_part_in_words(&self) -> Option<String> {
        let WrongPart { setup, expr, actual, .. } = self.wrong_part()?;
        Some(format!("{} is wrong by itself, and gives {actual}", format!("{setup} {expr}").trim()))
    }

    /// What a second try gave, if that was something else.
    pub fn again_in_words(&self) -> Option<String> {
        let again = self.again.as_ref()?;
        let what = if self.is_flaky() { "it passes".to_owned() } else { again.to_string() };
        Some(format!("in a fresh process, {what}"))
    }

    /// The programs that bring a flaky failure back, or the last few of them.
    pub fn after_in_lines(&self) -> Option<String> {
        const SHOWN: usize = 8;
        let hidden = self.after.len().saturating_sub(SHOWN);
        let count = (hidden > 0).then(|| format!("{} cases, ending with", self.after.len()));
        let programs = self.after[hidden..].iter().map(|Earlier { request, .. }| {
            let program = format!("{} {}", request.setup, request.expr).replace('\n', " ");
            format!("{}  ({})", abridged(program.trim(), 200), request.id)
        });
        let lines: Vec<_> = count.into_iter().chain(programs).collect();
        (!lines.is_empty()).then(|| lines.join("\n"))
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
