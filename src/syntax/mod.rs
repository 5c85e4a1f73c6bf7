//! From text to one tree for all languages, and back.
//!
//! The parser and the printer are driven by the spec. A front end adds what data cannot say.

mod ast;
mod forms;
mod front_ends;
mod grammar;
mod literals;
mod operators;
mod outline;
mod parser;
mod printer;
mod scanner;
mod statements;
mod style;

use std::ops::Range;

pub(crate) use ast::{Branch, Declaration, Expr, Link, Literal, Operation, Program, Spelling};
pub(crate) use grammar::Grammar;
pub(crate) use style::Style;

use self::parser::Parser;
use self::printer::Printer;
use crate::base::error::Error;
use crate::base::limits::PROGRAM_BYTES;
use crate::base::source::Source;
use crate::spec::{PatternId, RequestPart, Sample, Spec, Trace};
use crate::value::{Outcome, Phase};

/// Parses and prints one language.
#[derive(Clone, Copy)]
pub(crate) struct Notation<'s> {
    pub spec: &'s Spec,
    pub grammar: &'s Grammar,
    pub literals: &'s dyn LiteralRules,
}

/// Runs the rules of a pack's literals, which only the oracle can.
pub(crate) trait LiteralRules: Sync {
    /// The value of the first `length` bytes of `text`, which the literal of this index matches.
    /// It adds the rules that it uses, and fails with an outcome and any fault of the pack.
    fn read(
        &self,
        lexeme: usize,
        text: &str,
        length: usize,
        rules: &mut Trace,
    ) -> Result<Literal, (Outcome, Option<Error>)>;

    /// A program whose value is `literal`, if its type has a rule that can write it.
    fn write(&self, literal: &Literal) -> Option<String>;
}

/// A tree, with the rules of syntax that reading it relied on.
pub(crate) struct Parsed<T> {
    pub tree: T,
    pub rules: Trace,
}

/// Why a text has no tree: a syntax error, or syntax that is unspecified or unsupported.
#[derive(Clone, Debug)]
pub(crate) struct Rejection {
    pub outcome: Outcome,
    pub hint: Option<String>,
    pub span: Range<usize>,
    pub in_setup: bool,
    /// Where a literal's rule misused the kernel.
    pub fault: Option<Error>,
    pub rules: Trace,
}

pub(crate) type Parse<T> = Result<T, Box<Rejection>>;

impl Rejection {
    /// The cause and the hint, to be placed by the caller.
    pub fn to_error(&self) -> Error {
        let error = match &self.outcome {
            Outcome::Error(Phase::Syntax, message) => Error::new(message),
            other => Error::new(other.to_string()),
        };
        self.hint.iter().fold(error, Error::hint)
    }

    /// As an error in `source`, the text that was parsed.
    pub fn locate(&self, source: &Source) -> Error {
        self.to_error().at(source, self.span.clone())
    }
}

impl Notation<'_> {
    /// Reads statements and one expression, as a request has them.
    pub fn parse(self, setup: &str, expr: &str) -> Parse<Parsed<Program>> {
        self.read(setup, expr).map_err(|rejection| self.excuse(rejection, &[setup, expr]))
    }

    /// A syntax error proves nothing about a program with a feature that the pack leaves out.
    fn excuse(self, mut rejection: Box<Rejection>, texts: &[&str]) -> Box<Rejection> {
        let occurs = |&pattern: &PatternId| {
            texts.iter().any(|text| self.spec[pattern].length(text.as_bytes()).is_some())
        };
        if matches!(rejection.outcome, Outcome::Error(Phase::Syntax, _))
            && self.spec.syntax.searches.iter().any(occurs)
        {
            let reason = "the program may use syntax that the pack does not cover";
            (rejection.outcome, rejection.hint) = (Outcome::Unsupported(reason.to_owned()), None);
        }
        rejection
    }

    fn read(self, setup: &str, expr: &str) -> Parse<Parsed<Program>> {
        let mut parser = Parser::new(self, setup);
        let statements = parser
            .check_size(setup.len() + expr.len(), PROGRAM_BYTES)
            .and_then(|()| parser.statements(None))
            .and_then(|read| parser.check_outline(RequestPart::Setup).map(|()| read));
        let setup =
            statements.map_err(|rejection| Box::new(Rejection { in_setup: true, ..*rejection }))?;
        parser.continue_in(expr);
        let expr = parser.sole_expression()?;
        parser.check_outline(RequestPart::Expr)?;
        parser.finish(Program { setup, expr })
    }

    /// Reads statements, the last of which gives the program's value.
    pub fn parse_whole(self, text: &str) -> Parse<Parsed<Program>> {
        self.read_whole(text).map_err(|rejection| self.excuse(rejection, &[text]))
    }

    fn read_whole(self, text: &str) -> Parse<Parsed<Program>> {
        let mut parser = Parser::new(self, text);
        parser.check_size(text.len(), PROGRAM_BYTES)?;
        let mut setup = parser.statements(None)?;
        parser.check_outline(RequestPart::Setup)?;
        let expr = match setup.last() {
            None => return Err(parser.expected("an expression")),
            // A document's examples often end in `let val = …`, and mean that value.
            Some(Expr::Declare(declaration)) => Expr::Name(declaration.name.clone()),
            Some(_) => setup.pop().unwrap_or_default(),
        };
        parser.finish(Program { setup, expr })
    }

    /// Reads a sample of the pack. One with an annotation comes as a declaration of `name`.
    pub fn parse_sample(self, sample: &Sample, name: &str) -> Result<Expr, Error> {
        let read = || {
            let mut value = self.parse("", &sample.text)?.tree.expr;
            // The programs of a suite in format 1 have always had one spelling for each value.
            if self.spec.is_format_1 {
                value.forget_spellings();
            }
            let Some(annotation) = &sample.annotation else { return Ok(value) };
            let annotation =
                Some(self.grammar.front_end.annotation(&mut Parser::new(self, annotation))?);
            Ok(Expr::Declare(Box::new(Declaration { annotation, ..Declaration::new(name, value) })))
        };
        read().map_err(|rejection: Box<Rejection>| {
            let error = || self.spec.locate(&sample.origin, rejection.to_error());
            rejection.fault.clone().unwrap_or_else(error)
        })
    }

    /// A program's `setup` and `expr`, fully parenthesised.
    pub fn print(self, program: &Program) -> (String, String) {
        self.print_unchecked(program, Style::Plain)
    }

    /// The same in any style, if the text that this gives is read as the plain one is.
    pub fn print_in(self, program: &Program, style: Style) -> Option<(String, String)> {
        let plain = self.print(program);
        if style == Style::Plain {
            return Some(plain);
        }
        let styled = self.print_unchecked(program, style);
        let tree = |(setup, expr): &(String, String)| Some(self.parse(setup, expr).ok()?.tree);
        (styled == plain || tree(&styled)? == tree(&plain)?).then_some(styled)
    }

    /// The style in which `program` comes closest to this text of it.
    #[cfg(feature = "cli")]
    pub fn style_of(self, program: &Program, setup: &str, expr: &str) -> Style {
        let distance = |&style: &Style| {
            let (own_setup, own_expr) = self.print_unchecked(program, style);
            let count = |texts: [&str; 2], sign| {
                texts.map(|it| it.matches(sign).count()).iter().sum::<usize>()
            };
            ['(', ' '].map(|sign| {
                count([setup, expr], sign).abs_diff(count([&own_setup, &own_expr], sign))
            })
        };
        Style::ALL.into_iter().min_by_key(distance).unwrap_or_default()
    }

    fn print_unchecked(self, program: &Program, style: Style) -> (String, String) {
        let [mut setup, mut expr] = [(); 2].map(|()| Printer::new(self).in_style(style));
        setup.statements(&program.setup, true);
        expr.expression(&program.expr);
        (setup.finish(), expr.finish())
    }

    /// An expression as it can stand next to any operator.
    pub fn print_operand(self, expr: &Expr) -> String {
        let mut printer = Printer::new(self);
        printer.operand(expr);
        printer.finish()
    }

    pub fn print_expr(self, expr: &Expr) -> String {
        let mut printer = Printer::new(self);
        printer.expression(expr);
        printer.finish()
    }

    /// `setup` and `expr` as one text that [`Self::parse_whole`] reads.
    pub fn join(self, setup: &str, expr: &str) -> String {
        let syntax = &self.spec.syntax;
        let setup = setup.trim_end();
        let separator = syntax.separators[0].as_str();
        let may_end_in_comment = syntax.line_comments.iter().any(|marker| setup.contains(marker));
        match (setup, separator) {
            ("", _) => expr.to_owned(),
            (_, "\n") => format!("{setup}\n{expr}"),
            _ if may_end_in_comment => format!("{setup}\n{separator} {expr}"),
            _ if setup.ends_with(separator) => format!("{setup} {expr}"),
            _ => format!("{setup}{separator} {expr}"),
        }
    }
}
