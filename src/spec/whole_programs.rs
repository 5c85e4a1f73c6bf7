//! How a pack turns cases into whole programs, which print their results by themselves.

use std::collections::BTreeMap;

use super::{CodeId, Spec};
use crate::base::template::{Fields, Template};
use crate::value::Phase;

/// `[print]`: for an implementation that can only print a value and exit with a status.
#[derive(Debug)]
pub(crate) struct Printing {
    /// Runs one case and prints its value on a line.
    pub program: Template,
    /// Prints a mark on a line. Without it, each case has a file of its own.
    pub separator: Option<Template>,
    /// The most cases in one file.
    pub batch: usize,
    pub extension: String,
    /// The text of the value `a`.
    pub text: CodeId,
    /// Where that is open: whether the text `b` will do.
    pub allows: Option<CodeId>,
    /// The exit statuses that are errors of the language.
    pub exits: BTreeMap<i32, Phase>,
}

/// `[standalone]`: for people who do not have opspec.
#[derive(Debug, Default)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) struct Standalone {
    /// Runs one case and shows its result.
    pub program: Option<Template>,
    /// Runs many cases and prints those that fail.
    pub self_checking: Option<Template>,
}

impl Spec {
    /// Fills a pack's template for one case, and ends it with a line break.
    pub fn whole_program(&self, template: &Template, setup: &str, expr: &str) -> String {
        // A comment at the end of a part would swallow what the template has after it.
        let closed = |text: &str| {
            let has_comment = self.syntax.line_comments.iter().any(|marker| text.contains(marker));
            format!("{text}{}", if has_comment { "\n" } else { "" })
        };
        let program = template.fill(&Fields::of_program(&closed(setup), &closed(expr)));
        format!("{}\n", program.trim_matches('\n'))
    }
}
