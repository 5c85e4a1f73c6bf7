//! The reference evaluator. It runs a spec's tables, and knows no language of its own.
//!
//! It is in layers, and each imports only those before it:
//!
//! 1. `state` is what a run works on.
//! 2. `kernel` has the facts of arithmetic and of data.
//! 3. `rules` runs the rule language, which is made of those.
//! 4. `tables` chooses a rule for each operation.
//! 5. `programs` has what is around the operations: variables, calls and literals.
//! 6. `check` goes through the tables before a run, where types are static.
//!
//! All are methods of one `Machine`, since evaluation is recursive: a rule may ask for a lazy
//! operand, apply an operator or call a program's function. This file runs a program, once for
//! each reading that the document allows.

mod check;
mod kernel;
mod literals;
mod printing;
mod programs;
mod rules;
mod serve;
mod state;
mod tables;

use self::literals::KnownLiterals;
pub(crate) use self::serve::serve;
pub(crate) use self::state::{Detail, Step};
use self::state::{Exploration, Machine, Picks, Resolved, allow_another_result};
use crate::base::error::{Error, Result};
use crate::spec::{Spec, Trace};
use crate::syntax::{Grammar, Notation, Parse, Parsed, Program};
use crate::value::{Outcome, Response};

pub(crate) struct Oracle {
    pub spec: Spec,
    grammar: Grammar,
    literals: KnownLiterals,
}

/// The oracle's response, and what it rests on.
#[derive(Debug)]
pub(crate) struct Answer {
    pub response: Response,
    /// In the order of first use.
    pub rules: Trace,
    /// Empty unless an explanation was asked for.
    pub steps: Vec<Step>,
    /// Where a rule misused the kernel. The response is then `unsupported`.
    pub fault: Option<Error>,
}

impl Answer {
    fn new((response, fault): (Response, Option<Error>), rules: Trace) -> Self {
        Self { response, rules, steps: Vec::new(), fault }
    }
}

impl Oracle {
    pub fn new(spec: Spec) -> Result<Self> {
        Ok(Self { grammar: Grammar::new(&spec)?, spec, literals: KnownLiterals::default() })
    }

    /// For changing rules. What was remembered of the old ones is dropped.
    pub fn spec_mut(&mut self) -> &mut Spec {
        self.literals = KnownLiterals::default();
        &mut self.spec
    }

    pub fn notation(&self) -> Notation<'_> {
        Notation { spec: &self.spec, grammar: &self.grammar, literals: self }
    }

    /// The answer to a request.
    pub fn answer(&self, setup: &str, expr: &str) -> Answer {
        self.answer_parsed(self.notation().parse(setup, expr), Detail::Rules)
    }

    pub fn answer_parsed(&self, parsed: Parse<Parsed<Program>>, detail: Detail) -> Answer {
        match parsed {
            Ok(Parsed { tree, rules }) => self.run(&tree, rules, detail),
            Err(refused) => Answer::new((refused.outcome.into(), refused.fault), refused.rules),
        }
    }

    /// The answer for a tree. Its trace lacks the rules of syntax that its text would add.
    pub fn evaluate(&self, program: &Program) -> Answer {
        self.run(program, Trace::default(), Detail::Rules)
    }

    /// Like [`Self::evaluate`], but gives up early on a program that is long or grows.
    pub fn glance(&self, program: &Program) -> Answer {
        self.run(program, Trace::default(), Detail::Glance)
    }

    /// For a rule that runs outside any program.
    fn machine(&self) -> Machine<'_> {
        Machine::new(&self.spec, Picks::new(), Trace::default(), Detail::Rules)
    }

    /// Runs the program once for each combination of readings that it meets.
    fn run(&self, program: &Program, mut rules: Trace, detail: Detail) -> Answer {
        let resolved = match check::check(&self.spec, program, &mut rules) {
            Ok(resolved) => resolved,
            Err(stop) => return Answer::new(stop.into_answer(), rules),
        };
        let mut exploration = Exploration::default();
        let machine = Machine::new(&self.spec, Picks::new(), rules, detail);
        let mut answer = run_once(machine, program, &resolved, &mut exploration);

        let detail = if detail == Detail::Steps { Detail::Rules } else { detail };
        let mut allowed = Vec::new();
        while answer.response.outcome.is_specified() {
            let (picks, reason) = match exploration.next() {
                Some(Ok(alternative)) => alternative,
                Some(Err(reason)) => return Answer { response: open(&reason), ..answer },
                None => {
                    answer.response.alternatives = allowed;
                    break;
                }
            };
            let may_differ = allow_another_result(&picks);
            let machine = Machine::new(&self.spec, picks, answer.rules, detail);
            let other = run_once(machine, program, &resolved, &mut exploration);
            let agree =
                |it: &Response| other.response.satisfies(it) && it.satisfies(&other.response);
            if other.fault.is_some() {
                return other;
            } else if may_differ && other.response.outcome.is_specified() {
                let is_new = !agree(&answer.response) && !allowed.iter().any(agree);
                allowed.extend(is_new.then_some(other.response));
            } else if !agree(&answer.response) {
                answer.response = open(reason);
            }
            answer.rules = other.rules;
        }
        answer
    }
}

fn open(reason: &str) -> Response {
    Outcome::Unspecified(reason.to_owned()).into()
}

fn run_once<'p>(
    mut machine: Machine<'p>,
    program: &'p Program,
    resolved: &'p Resolved,
    exploration: &mut Exploration<'p>,
) -> Answer {
    machine.resolved = Some(resolved);
    let ending =
        machine.run(program).map_or_else(|stop| stop.into_answer(), |it| (it.into(), None));
    let mut answer = Answer::new(ending, machine.rules);
    match (String::from_utf8(machine.output), &answer.response.outcome) {
        (Ok(stdout), outcome) if outcome.is_specified() => answer.response.stdout = stdout,
        (Err(_), Outcome::Value(_)) => {
            let reason = "the wire format cannot carry output that is not UTF-8";
            answer.response = Outcome::Unsupported(reason.to_owned()).into();
        }
        _ => {}
    }
    exploration.branch(machine.readings, machine.work);
    Answer { steps: machine.explanation.map(|it| it.steps).unwrap_or_default(), ..answer }
}
