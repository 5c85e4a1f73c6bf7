//! What a departing program has in it, so that one can be told to be another of a kind.

use std::mem::{Discriminant, discriminant};

use crate::generate::Generator;
use crate::generate::literals::plain;
use crate::generate::tree::{nodes, nodes_until, parts};
use crate::harness::failure::compared_part;
use crate::harness::{Failure, Judged, Verdict};
use crate::spec::{ClauseId, OperatorId, RuleId};
use crate::syntax::{Expr, Literal, Program};
use crate::value::{Outcome, Response};

#[derive(Clone, Copy, PartialEq)]
enum Feature {
    Clause(ClauseId),
    Shape(Discriminant<Expr>),
    Literal(Discriminant<Literal>),
    BeyondAscii,
    Escape,
    Long,
}

/// How a program departs, in terms that other programs can share.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Manner {
    verdict: Verdict,
    detail: String,
}

#[derive(Clone, PartialEq)]
pub(super) struct Symptom {
    manner: Manner,
    rules: Vec<(ClauseId, RuleId)>,
    /// If set, a program matches only if it fails in the same manner, and uses each needed clause
    /// through one of these rules.
    cells: Option<Vec<RuleId>>,
    /// What a program must have to match: the clauses used or, if no cell is, what is written.
    needs: Vec<Feature>,
    has: Vec<Feature>,
    /// The operator, if the program is one operation on constants.
    sole_operator: Option<OperatorId>,
}

impl Manner {
    /// Tells apart a wrong value, one of another type, a missing error, each kind of
    /// error, and each signal or exit status.
    fn of(expected: &Response, actual: &Response) -> Self {
        let type_of = |response| compared_part(response)["value"]["type"].to_string();
        let detail = match (&expected.outcome, &actual.outcome) {
            (Outcome::Value(_), Outcome::Value(_)) if type_of(expected) != type_of(actual) => {
                type_of(actual)
            }
            (Outcome::Value(_), Outcome::Value(_)) => String::new(),
            (_, Outcome::Value(_)) => "no error".to_owned(),
            (_, Outcome::Error(..)) => compared_part(actual).to_string(),
            (_, Outcome::Crash(how)) => {
                let first = how.lines().next().unwrap_or_default();
                let has_ended = first.contains("it was killed by") || first.contains("it exited");
                if has_ended { first.to_owned() } else { String::new() }
            }
            _ => String::new(),
        };
        Self { verdict: Verdict::of(expected, actual), detail }
    }

    /// As much of it as a list records.
    pub fn as_listed(expected: &Response, failure: &Failure) -> Self {
        let by_verdict = Self { verdict: failure.verdict(), detail: String::new() };
        failure.answer().map_or(by_verdict, |answer| Self::of(expected, &answer))
    }
}

impl Symptom {
    pub fn of(generator: &Generator<'_>, case: &Judged) -> Self {
        let spec = &generator.oracle.spec;
        let parsed = generator.oracle.notation().parse(&case.setup, &case.expr);
        let program = parsed.map(|parsed| parsed.tree).unwrap_or_default();
        let rules = case.rules.iter().filter_map(|rule| spec.rule_named(rule));
        let rules: Vec<_> = rules.filter(|&rule| spec.clause_of(rule).is_main()).collect();
        let clauses = rules.iter().map(|&rule| Feature::Clause(spec[rule].clause));
        let mut has = Vec::new();
        for feature in clauses.chain(parts(&program).flat_map(nodes).flat_map(features).flatten()) {
            if !has.contains(&feature) {
                has.push(feature);
            }
        }
        let uses_a_cell = rules.iter().any(|&rule| spec[rule].cell.is_some());
        let is_needed = |feature: &Feature| {
            !(uses_a_cell && matches!(feature, Feature::Shape(_) | Feature::Literal(_)))
        };
        Self {
            manner: Manner::of(&case.expected, &case.actual),
            rules: rules.iter().map(|&rule| (spec[rule].clause, rule)).collect(),
            cells: None,
            needs: has.iter().copied().filter(is_needed).collect(),
            has,
            sole_operator: sole_operator(generator, &program),
        }
    }

    pub fn verdict(&self) -> Verdict {
        self.manner.verdict
    }

    /// The same, for a failure that is or may be excused, and so must stand for no other.
    pub fn narrowed(self) -> Self {
        let cells = self.rules.iter().map(|&(_, rule)| rule).collect();
        self.with_cells(cells)
    }

    /// Narrowed, but to these rules in place of its own.
    pub fn with_cells(self, mut cells: Vec<RuleId>) -> Self {
        cells.sort_unstable();
        cells.dedup();
        Self { cells: Some(cells), ..self }
    }

    pub fn cells(&self) -> &[RuleId] {
        self.cells.as_deref().unwrap_or_default()
    }

    fn uses(&self, rule: RuleId) -> bool {
        self.cells.as_ref().is_none_or(|cells| cells.binary_search(&rule).is_ok())
    }

    pub fn fails_like(&self, other: &Self) -> bool {
        self.manner == other.manner
    }

    /// Whether `other` does all that this one does, and departs with the same verdict.
    pub fn is_within(&self, other: &Self) -> bool {
        let is_met = |feature: &Feature| match *feature {
            Feature::Clause(needed) => {
                other.rules.iter().any(|&(clause, rule)| clause == needed && self.uses(rule))
            }
            _ => other.has.contains(feature),
        };
        self.verdict() == other.verdict()
            && (self.cells.is_none() || self.fails_like(other))
            && self.needs.iter().all(is_met)
    }

    /// Whether this is enough to account for `other`. A lone operation must be the same one, or a
    /// fault in `$compare` on strings would hide every fault in `<` on strings.
    pub fn explains(&self, other: &Self) -> bool {
        self.is_within(other)
            && (other.sole_operator.is_none() || other.sole_operator == self.sole_operator)
    }

    /// The same, but now accounting for lone operations such as `other`.
    pub fn extended_to(&self, other: &Self) -> Self {
        Self { sole_operator: other.sole_operator, ..self.clone() }
    }
}

fn features(node: &Expr) -> [Option<Feature>; 4] {
    const LONG: usize = 24;
    let literal = if let Expr::Literal(literal, _) = node { Some(plain(literal)) } else { None };
    let text = match literal {
        Some(Literal::String(text)) => &text[..],
        _ => &[],
    };
    let is_wide = !text.is_ascii() || matches!(literal, Some(Literal::Char('\u{80}'..)));
    let is_escaped = |byte: &u8| byte.is_ascii_control() || b"\\\"'".contains(byte);
    let shape = match node {
        Expr::Literal(literal, _) => Feature::Literal(discriminant(literal)),
        _ => Feature::Shape(discriminant(node)),
    };
    [
        Some(shape),
        is_wide.then_some(Feature::BeyondAscii),
        text.iter().any(is_escaped).then_some(Feature::Escape),
        (text.len() > LONG).then_some(Feature::Long),
    ]
}

fn sole_operator(generator: &Generator<'_>, program: &Program) -> Option<OperatorId> {
    let is_number = |node: &Expr| generator.inventory.literals.is_number(node);
    let is_work = |node: &Expr| matches!(node, Expr::Operation(_)) && !is_number(node);
    let Expr::Operation(operation) = &program.expr else { return None };
    let mut operands =
        operation.operands.iter().flat_map(|operand| nodes_until(operand, is_number));
    (program.setup.is_empty() && !operands.any(is_work)).then_some(operation.operator)
}
