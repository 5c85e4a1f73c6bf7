//! Asks the oracle about programs, and collects those that become cases.

use crate::base::error::Result;
use crate::base::parallel::{Parallel, cores};
use crate::base::text::{abridged, stable_hash};
use crate::oracle::{Answer, Detail, Oracle};
use crate::spec::{OperatorId, RuleId};
use crate::suite::Case;
use crate::syntax::{Program, Style};
use crate::value::Request;

/// The deriving of one suite. Its cases are handed on in a fixed order, and not kept.
pub(super) struct Derivation<'d> {
    pub oracle: &'d Oracle,
    receive: &'d mut dyn FnMut(Case) -> Result<()>,
    is_tried: Vec<bool>,
}

/// What one part of the work has found.
pub(super) struct Found<'o> {
    pub oracle: &'o Oracle,
    pub cases: Vec<Case>,
    /// For each rule, whether any program has used it.
    is_tried: Vec<bool>,
}

impl<'d> Derivation<'d> {
    pub fn new(oracle: &'d Oracle, receive: &'d mut dyn FnMut(Case) -> Result<()>) -> Self {
        Self { oracle, receive, is_tried: vec![false; oracle.spec.rules.len()] }
    }

    /// The rules of all programs that were tried, open ones too.
    pub fn rules_tried(&self) -> Vec<RuleId> {
        self.oracle.spec.rule_ids().filter(|rule| self.is_tried[rule.0]).collect()
    }

    /// A part of the work that belongs to no operator.
    pub fn once<T>(&mut self, derive: impl FnOnce(&mut Found<'d>) -> Result<T>) -> Result<T> {
        let mut found = Found::new(self.oracle);
        let result = derive(&mut found)?;
        self.hand_on(found).map(|()| result)
    }

    /// Works on all cores, and gives a result for each operator.
    pub fn for_each_operator<T: Send>(
        &mut self,
        derive: impl Fn(&mut Found<'d>, OperatorId) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let (oracle, mut results) = (self.oracle, Vec::new());
        let of_operator = |operator| {
            let mut found = Found::new(oracle);
            derive(&mut found, operator).map(|result| (found, result))
        };
        let operators = Vec::from_iter(oracle.spec.operator_ids()).into_iter();
        Parallel::streaming(cores()).in_order(operators, of_operator, |(found, result)| {
            results.push(result);
            self.hand_on(found)
        })?;
        Ok(results)
    }

    fn hand_on(&mut self, found: Found<'_>) -> Result<()> {
        self.is_tried.iter_mut().zip(found.is_tried).for_each(|(all, own)| *all |= own);
        found.cases.into_iter().try_for_each(&mut self.receive)
    }
}

impl<'o> Found<'o> {
    fn new(oracle: &'o Oracle) -> Self {
        Self { oracle, cases: Vec::new(), is_tried: vec![false; oracle.spec.rules.len()] }
    }

    /// The oracle's answer. A fault of the pack is an error.
    pub fn ask(&mut self, setup: &str, expr: &str) -> Result<Answer> {
        self.ask_in_detail(setup, expr, Detail::Rules)
    }

    /// The same, but a program that is not quick or whose values grow is `unsupported`.
    pub fn glance(&mut self, setup: &str, expr: &str) -> Result<Answer> {
        self.ask_in_detail(setup, expr, Detail::Glance)
    }

    fn ask_in_detail(&mut self, setup: &str, expr: &str, detail: Detail) -> Result<Answer> {
        let notation = self.oracle.notation();
        let answer = self.oracle.answer_parsed(notation.parse(setup, expr), detail);
        answer.rules.iter().for_each(|rule| self.is_tried[rule.0] = true);
        match answer.fault {
            Some(fault) => {
                let program = notation.join(setup, expr);
                Err(fault.hint(format!("`{}` leads here", abridged(&program, 2_000))))
            }
            None => Ok(answer),
        }
    }

    pub fn add(&mut self, request: Request, answer: Answer) {
        self.cases.push(Case::new(&self.oracle.spec, request, answer.response, &answer.rules));
    }

    /// Adds a case if the answer is specified. A shape that the language's grammar lacks says
    /// nothing about an operator.
    pub fn add_if_readable(&mut self, request: Request, answer: Answer) {
        if answer.response.outcome.is_specified() && !answer.response.outcome.is_syntax_error() {
            self.add(request, answer);
        }
    }

    /// A request whose id is the language, `topic`, and a hash of the program.
    pub fn request(&self, topic: &str, setup: String, expr: String) -> Request {
        let hash = stable_hash(&format!("{setup}\n{expr}")) >> 32;
        Request::new(format!("{}/{topic}/{hash:08x}", self.oracle.spec.name), setup, expr)
    }

    /// Adds a tree in a style, if the language can write it so and specifies it at a glance.
    pub fn try_program(&mut self, topic: &str, program: &Program, style: Style) -> Result<()> {
        self.try_in_detail(topic, program, style, Detail::Glance)
    }

    /// The same for a tree that is long by design, which a glance would give up on.
    pub fn try_long_program(&mut self, topic: &str, program: &Program) -> Result<()> {
        self.try_in_detail(topic, program, Style::Plain, Detail::Rules)
    }

    fn try_in_detail(
        &mut self,
        topic: &str,
        program: &Program,
        style: Style,
        detail: Detail,
    ) -> Result<()> {
        /// A huge power or a long repetition tests only an implementation's patience.
        const LONGEST_ANSWER: usize = 1_500;
        let Some((setup, expr)) = self.oracle.notation().print_in(program, style) else {
            return Ok(());
        };
        let answer = self.ask_in_detail(&setup, &expr, detail)?;
        if answer.response.to_string().len() <= LONGEST_ANSWER {
            self.add_if_readable(self.request(topic, setup, expr), answer);
        }
        Ok(())
    }
}
