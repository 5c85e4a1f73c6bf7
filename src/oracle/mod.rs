//! The reference evaluator. It runs a spec's tables, and knows no language of its own.

mod action;
mod calls;
mod check;
mod controller;
mod dispatch;
mod equality;
mod eval;
mod export;
mod heap;
mod machine;
mod places;
pub(crate) mod primitives;
mod readings;
mod scope;
mod serve;

use self::action::Action;
use self::check::Resolved;
use self::machine::Machine;
pub(crate) use self::machine::Step;
use self::readings::{Exploration, Picks};
pub(crate) use self::serve::serve;
use crate::base::error::Result;
use crate::spec::{OperatorId, RuleId, Spec};
use crate::syntax::{Grammar, Notation, Parse, Parsed, Program};
use crate::value::{Outcome, Response};

pub(crate) struct Oracle {
    pub spec: Spec,
    grammar: Grammar,
    /// What each clause does, by the clause's index.
    actions: Vec<Action>,
    condition: Option<OperatorId>,
}

/// The oracle's response, and what it rests on.
#[derive(Debug)]
pub(crate) struct Answer {
    pub response: Response,
    /// In the order of first use.
    pub rules: Vec<RuleId>,
    /// Empty unless an explanation was asked for.
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Detail {
    Rules,
    Steps,
    /// Like `Rules`, but a program that is not small and quick is `unsupported`.
    Glance,
}

impl Oracle {
    pub fn new(spec: Spec) -> Result<Self> {
        let actions = spec
            .clauses
            .iter()
            .map(|clause| Action::compile(&spec, &clause.effect))
            .collect::<Result<_>>()?;
        let condition = spec.operator_named(&spec.settings.condition.value).ok();
        Ok(Self { grammar: Grammar::new(&spec)?, actions, condition, spec })
    }

    pub fn notation(&self) -> Notation<'_> {
        Notation { spec: &self.spec, grammar: &self.grammar }
    }

    /// The answer to a request.
    pub fn answer(&self, setup: &str, expr: &str) -> Answer {
        self.answer_parsed(self.notation().parse(setup, expr), Detail::Rules)
    }

    pub fn answer_parsed(&self, parsed: Parse<Parsed<Program>>, detail: Detail) -> Answer {
        match parsed {
            Ok(Parsed { tree, rules }) => self.run(&tree, rules, detail),
            Err(rejection) => Answer {
                response: rejection.outcome.into(),
                rules: rejection.rules,
                steps: Vec::new(),
            },
        }
    }

    /// The answer for a tree. Its trace lacks the rules of syntax that its text would add.
    pub fn evaluate(&self, program: &Program) -> Answer {
        self.run(program, Vec::new(), Detail::Rules)
    }

    /// Like [`Self::evaluate`], but gives up early on a program that is long or grows.
    pub fn glance(&self, program: &Program) -> Answer {
        self.run(program, Vec::new(), Detail::Glance)
    }

    /// Runs the program once for each combination of readings that it meets.
    fn run(&self, program: &Program, mut rules: Vec<RuleId>, detail: Detail) -> Answer {
        let resolved = match check::check(&self.spec, program, &mut rules) {
            Ok(resolved) => resolved,
            Err(outcome) => {
                return Answer { response: (*outcome).into(), rules, steps: Vec::new() };
            }
        };
        let mut exploration = Exploration::default();
        let mut answer =
            self.run_once(program, &resolved, Picks::new(), rules, detail, &mut exploration);
        while answer.response.outcome.is_settled() {
            let (picks, reason) = match exploration.next() {
                None => break,
                Some(Ok(alternative)) => alternative,
                Some(Err(reason)) => {
                    return Answer { response: Outcome::Unspecified(reason).into(), ..answer };
                }
            };
            let other = self.run_once(
                program,
                &resolved,
                picks,
                answer.rules,
                if detail == Detail::Steps { Detail::Rules } else { detail },
                &mut exploration,
            );
            answer.rules = other.rules;
            if !(other.response.satisfies(&answer.response)
                && answer.response.satisfies(&other.response))
            {
                answer.response = Outcome::Unspecified(reason.to_owned()).into();
            }
        }
        answer
    }

    fn run_once<'p>(
        &'p self,
        program: &'p Program,
        resolved: &'p Resolved,
        picks: Picks,
        rules: Vec<RuleId>,
        detail: Detail,
        exploration: &mut Exploration<'p>,
    ) -> Answer {
        let mut machine = Machine::new(self, resolved, picks, rules, detail);
        let response = machine.run(program);
        exploration.branch(machine.readings, machine.work);
        Answer { response, rules: machine.rules, steps: machine.steps.unwrap_or_default() }
    }
}
