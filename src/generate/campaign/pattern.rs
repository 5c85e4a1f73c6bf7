//! What a departing program has in it, so that one can be told to be another of a kind.

use std::mem::{Discriminant, discriminant};

use crate::generate::Generator;
use crate::generate::tree::{nodes, nodes_until, parts};
use crate::harness::{Judged, Verdict};
use crate::spec::{ClauseId, OperatorId};
use crate::syntax::{Expr, Literal, Program};

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Clause(ClauseId),
    Shape(Discriminant<Expr>),
    Literal(Discriminant<Literal>),
    BeyondAscii,
    Escape,
    Long,
}

#[derive(Clone, PartialEq)]
pub(super) struct Pattern {
    verdict: Verdict,
    /// What a program must have to match: the clauses used or, if no cell is, what is written.
    needs: Vec<Mark>,
    has: Vec<Mark>,
    /// The operator, if the program is one operation on constants.
    sole_operator: Option<OperatorId>,
}

impl Pattern {
    pub fn of(generator: &Generator<'_>, case: &Judged) -> Self {
        let spec = &generator.oracle.spec;
        let parsed = generator.oracle.notation().parse(&case.setup, &case.expr);
        let program = parsed.map(|parsed| parsed.tree).unwrap_or_default();
        let rules: Vec<_> = case.rules.iter().filter_map(|rule| spec.rule_named(rule)).collect();
        let clauses = rules.iter().map(|&rule| Mark::Clause(spec[rule].clause));
        let mut has = Vec::new();
        for mark in clauses.chain(parts(&program).flat_map(nodes).flat_map(marks).flatten()) {
            if !has.contains(&mark) {
                has.push(mark);
            }
        }
        let uses_a_cell = rules.iter().any(|&rule| spec[rule].cell.is_some());
        let is_needed =
            |mark: &Mark| !(uses_a_cell && matches!(mark, Mark::Shape(_) | Mark::Literal(_)));
        Self {
            verdict: Verdict::of(&case.expected, &case.actual),
            needs: has.iter().copied().filter(is_needed).collect(),
            has,
            sole_operator: sole_operator(generator, &program),
        }
    }

    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// Whether `other` does all that this one does, and departs with the same verdict.
    pub fn is_within(&self, other: &Self) -> bool {
        self.verdict == other.verdict && self.needs.iter().all(|mark| other.has.contains(mark))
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

fn marks(node: &Expr) -> [Option<Mark>; 4] {
    const LONG: usize = 24;
    let text = match node {
        Expr::Literal(Literal::String(text)) => &text[..],
        _ => &[],
    };
    let is_wide = !text.is_ascii() || matches!(node, Expr::Literal(Literal::Char('\u{80}'..)));
    let is_escaped = |byte: &u8| byte.is_ascii_control() || b"\\\"'".contains(byte);
    let shape = match node {
        Expr::Literal(literal) => Mark::Literal(discriminant(literal)),
        _ => Mark::Shape(discriminant(node)),
    };
    [
        Some(shape),
        is_wide.then_some(Mark::BeyondAscii),
        text.iter().any(is_escaped).then_some(Mark::Escape),
        (text.len() > LONG).then_some(Mark::Long),
    ]
}

fn sole_operator(generator: &Generator<'_>, program: &Program) -> Option<OperatorId> {
    let is_number = |node: &Expr| generator.stock.signs.is_number(node);
    let is_work = |node: &Expr| matches!(node, Expr::Operation(_)) && !is_number(node);
    let Expr::Operation(operation) = &program.expr else { return None };
    let mut operands =
        operation.operands.iter().flat_map(|operand| nodes_until(operand, is_number));
    (program.setup.is_empty() && !operands.any(is_work)).then_some(operation.operator)
}
