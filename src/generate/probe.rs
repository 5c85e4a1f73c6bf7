//! Puts programs to the oracle, and keeps the first fault of the pack that one of them meets.

use std::cell::OnceCell;

use crate::base::error::{Error, Result};
use crate::base::text::abridged;
use crate::oracle::{Answer, Detail, Oracle};
use crate::spec::Spec;
use crate::syntax::{Expr, Program, Style};
use crate::value::{Outcome, Request, Response, Value};

/// One is made for each job, such as a case, so that a fault ends that job and no other.
pub(super) struct Probe<'o> {
    pub oracle: &'o Oracle,
    pub spec: &'o Spec,
    fault: OnceCell<Error>,
}

impl<'o> Probe<'o> {
    pub fn new(oracle: &'o Oracle) -> Self {
        Self { oracle, spec: &oracle.spec, fault: OnceCell::new() }
    }

    /// Fails if a program has met a fault of the pack.
    pub fn check(&self) -> Result<()> {
        self.fault.get().cloned().map_or(Ok(()), Err)
    }

    /// The response to a tree, if it is small and quick.
    pub fn glance(&self, program: &Program) -> Response {
        self.watched(program, self.oracle.glance(program)).response
    }

    #[cfg(feature = "cli")]
    pub fn evaluate(&self, program: &Program) -> Answer {
        self.watched(program, self.oracle.evaluate(program))
    }

    pub fn value_of(&self, expr: &Expr) -> Option<Value> {
        value_in(self.glance(&Program { setup: Vec::new(), expr: expr.clone() }))
    }

    /// The value of an expression, provided that the language can write it.
    pub fn value_as_text(&self, expr: &Expr) -> Option<Value> {
        let read = self.read(&self.oracle.notation().print_expr(expr));
        read.filter(|read| read == expr).and_then(|read| self.value_of(&read))
    }

    pub fn read(&self, text: &str) -> Option<Expr> {
        let parsed = self.oracle.notation().parse("", text);
        let parsed = parsed.map_err(|rejection| self.note(rejection.fault.as_ref(), "", text));
        Some(parsed.ok()?.tree.expr)
    }

    /// A program's text and the answer to that text, if the language can read it and specifies it.
    pub fn specified(&self, program: &Program, detail: Detail) -> Option<(Request, Answer)> {
        self.specified_in(Style::Plain, program, detail)
    }

    /// The same in a style, if the program can be written so.
    pub fn specified_in(
        &self,
        style: Style,
        program: &Program,
        detail: Detail,
    ) -> Option<(Request, Answer)> {
        /// Longer programs are no better at finding faults, and are worse to read.
        const LONGEST_GLANCE: usize = 3_000;
        let notation = self.oracle.notation();
        let (setup, expr) = notation.print_in(program, style)?;
        if detail == Detail::Glance && setup.len() + expr.len() > LONGEST_GLANCE {
            return None;
        }
        let answer = self.oracle.answer_parsed(notation.parse(&setup, &expr), detail);
        self.note(answer.fault.as_ref(), &setup, &expr);
        is_case(&answer.response).then(|| (Request::new("", setup, expr), answer))
    }

    /// A tree may be one that no program has, so a fault counts only if its text meets it too.
    fn watched(&self, program: &Program, answer: Answer) -> Answer {
        if answer.fault.is_some() {
            self.specified(program, Detail::Rules);
        }
        answer
    }

    fn note(&self, fault: Option<&Error>, setup: &str, expr: &str) {
        let Some(fault) = fault else { return };
        self.fault.get_or_init(|| {
            let program = self.oracle.notation().join(setup, expr);
            fault.clone().hint(format!("this program meets it: {}", abridged(&program, 2_000)))
        });
    }
}

/// A syntax error is no case: it only shows that the language cannot write the tree.
fn is_case(response: &Response) -> bool {
    response.outcome.is_specified() && !response.outcome.is_syntax_error()
}

pub(super) fn value_in(response: Response) -> Option<Value> {
    if let Outcome::Value(value) = response.outcome { Some(value) } else { None }
}
