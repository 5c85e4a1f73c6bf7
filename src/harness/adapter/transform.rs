//! `[transform]`: how cases become the input of a source-to-source tool, and its output cases
//! again.

use std::num::NonZero;

use serde::Deserialize;
use toml::Spanned;

use super::template::bare_file_name;
use crate::base::error::Result;
use crate::base::source::Source;
use crate::base::template::{Fields, Tags, Template};
use crate::suite::Case;
use crate::value::Request;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct TransformTable {
    pub engine: Spanned<String>,
    file: Spanned<String>,
    case: Spanned<String>,
    setup: Option<Spanned<String>>,
    expr: Spanned<String>,
    batch: Option<Spanned<NonZero<u32>>>,
    #[serde(default)]
    starts: String,
    #[serde(default)]
    between: String,
}

#[derive(Clone)]
pub(crate) struct Transform {
    pub file_name: String,
    /// The most cases in one file.
    pub batch: usize,
    case: Template,
    setup: Template,
    expr: Template,
    /// The text with which each case starts, in the tool's output too. It may be empty.
    starts: String,
    /// The characters besides blanks that the tool may put between two cases.
    between: String,
}

impl Transform {
    pub(super) fn parse(source: &Source, table: TransformTable) -> Result<Self> {
        let parse = |text: &Spanned<String>, tags| {
            Template::parse(text.get_ref(), tags)
                .map_err(|(_, error)| error.at(source, text.span()))
        };
        let (program, output) = (["setup", "expr"], Tags { holes: &["code"], ..Tags::default() });
        let input = Tags { holes: &program, sections: &["setup"], needed: &program, inside: &[] };
        let setup = table.setup.unwrap_or_else(|| Spanned::new(0..0, "{{code}}".to_owned()));
        let transform = Self {
            file_name: bare_file_name(&table.file, source)?,
            batch: table.batch.as_ref().map_or(1, |batch| batch.get_ref().get() as usize),
            case: parse(&table.case, input)?,
            setup: parse(&setup, output)?,
            expr: parse(&table.expr, output)?,
            starts: table.starts,
            between: table.between,
        };
        if !transform.setup.has_hole("code") && !transform.expr.has_hole("code") {
            let error = source.error(setup.span(), "the tool's output would never run");
            return Err(error.hint("put `{{code}}` in `setup` or in `expr`"));
        } else if !table.case.get_ref().starts_with(&transform.starts) {
            return Err(source.error(table.case.span(), "this does not begin with `starts`"));
        }
        match table.batch.filter(|_| transform.batch > 1 && transform.starts.is_empty()) {
            Some(batch) => Err(source
                .error(batch.span(), "the output of several cases could not be cut apart")
                .hint("add `starts`, the text with which each case begins")),
            None => Ok(transform),
        }
    }

    /// What the tool is given.
    pub fn input(&self, cases: &[Case]) -> String {
        let fill = |Case { request, .. }: &Case| {
            self.case.fill(&Fields::of_program(&request.setup, &request.expr))
        };
        cases.iter().map(fill).collect()
    }

    /// Each case's code, if the output has `count` of them. What comes before the first, such as
    /// the tool's own helpers, goes with each.
    pub fn cut(&self, output: &str, count: usize) -> Option<Vec<String>> {
        if count == 1 {
            let is_there = !output.trim().is_empty() && output.contains(&self.starts);
            return is_there.then(|| vec![output.trim_end().to_owned()]);
        }
        let mut pieces = output.split(&self.starts);
        let preamble = pieces.next()?.trim_start();
        let is_filler = |c: char| c.is_whitespace() || self.between.contains(c);
        let code =
            |piece: &str| [preamble, &self.starts, piece.trim_end_matches(is_filler)].concat();
        Some(pieces.map(code).collect::<Vec<_>>()).filter(|codes| codes.len() == count)
    }

    /// The case for the engine, which runs `code` in place of the program.
    pub fn running(&self, code: &str, case: &Case) -> Case {
        let fields = Fields::default().text("code", code);
        let (setup, expr) = (self.setup.fill(&fields), self.expr.fill(&fields));
        let request = Request::new(&case.request.id, setup, expr);
        Case { request, expected: case.expected.clone(), rules: Vec::new() }
    }
}
