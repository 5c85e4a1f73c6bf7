//! Which nodes of a tree may stand in which holes of a form.

use super::tree::{nodes, parts};
use crate::spec::{Form, Hole, OperatorId, Spec};
use crate::syntax::{Expr, Literal, Program, Spelling};

pub(super) fn is_statement_only(spec: &Spec, operator: OperatorId) -> bool {
    spec[operator].statement || (spec.syntax.strict_statements && spec[operator].assigns.is_some())
}

/// Whether it can stand wherever a value is wanted.
pub(super) fn is_expression(spec: &Spec, node: &Expr) -> bool {
    match node {
        Expr::Declare(_) => false,
        Expr::Operation(operation) if is_statement_only(spec, operation.operator) => false,
        _ => !is_fragment(spec, node),
    }
}

/// The name of the holes that it belongs in, if it is a part such as a map's entry.
pub(super) fn part_of<'s>(spec: &'s Spec, node: &Expr) -> Option<&'s str> {
    if let Expr::Operation(it) = node { spec[it.operator].part.as_deref() } else { None }
}

/// Whether it means something only in a hole of its own sort.
fn is_fragment(spec: &Spec, node: &Expr) -> bool {
    match node {
        Expr::Word(_) | Expr::Statements(_) => true,
        // Without a front end, a function is always some form's body.
        Expr::Function(_, body) => spec.syntax.front_end.is_none() || is_block(body),
        _ => part_of(spec, node).is_some(),
    }
}

fn is_block(body: &Expr) -> bool {
    matches!(body, Expr::Statements(_))
}

/// Whether an operand can stand at a position of the form.
pub(super) fn fits_at(spec: &Spec, form: &Form, position: usize, operand: &Expr) -> bool {
    match (form.hole_of(position), operand) {
        (Hole::Expression, _) => !is_fragment(spec, operand),
        (Hole::Literal, _) => is_plain_literal(operand),
        (Hole::Name, Expr::Word(_)) => true,
        (Hole::Part(name), _) => part_of(spec, operand) == Some(name),
        (hole @ (Hole::Body | Hole::Block), Expr::Function(names, body)) => {
            let (fewest, has_more) = parameters(form);
            is_block(body) == (*hole == Hole::Block)
                && (names.len() == fewest || (has_more && names.len() > fewest))
        }
        _ => false,
    }
}

/// How many parameters the form must have, and whether it may have more.
pub(super) fn parameters(form: &Form) -> (usize, bool) {
    let count = form.holes.iter().filter(|hole| **hole == Hole::Parameter).count();
    let repeats = form.repeated.is_some() && !form.is_variadic();
    (count - usize::from(repeats), repeats)
}

/// The spellings of an operator whose holes take these operands.
pub(super) fn fitting_forms(
    spec: &Spec,
    operator: OperatorId,
    operands: &[Expr],
) -> impl Iterator<Item = usize> + Clone {
    let operator = &spec[operator];
    (0..operator.forms.len()).filter(move |&form| {
        let fits = |(position, operand)| fits_at(spec, &operator.forms[form], position, operand);
        let is_statement =
            |it: &Expr| matches!(it, Expr::Operation(it) if spec[it.operator].statement);
        operator.accepts(operands.len())
            && (operator.statement || !operands.iter().any(is_statement))
            && operands.iter().enumerate().all(fits)
    })
}

/// Whether it is written as one literal, and not as a keyword or a negation.
fn is_plain_literal(expr: &Expr) -> bool {
    let Expr::Literal(_, Spelling(Some(text))) = expr else { return false };
    !text.starts_with(|first: char| first.is_alphabetic() || first == '-')
}

/// Whether a node's operands fit the form that it is written in, if it is an operation.
pub(super) fn fits_its_form(spec: &Spec, node: &Expr) -> bool {
    let Expr::Operation(it) = node else { return true };
    fitting_forms(spec, it.operator, &it.operands).any(|form| form == it.form)
}

/// Whether each node is in a hole that takes it.
pub(super) fn is_well_formed(spec: &Spec, program: &Program) -> bool {
    let has_fitting_children = |node: &Expr| match node {
        Expr::Operation(_) => fits_its_form(spec, node),
        Expr::Function(_, body) if is_block(body) => true,
        Expr::Declare(it) if it.is_bare => it.value == Expr::literal(Literal::Null),
        _ => node.children().into_iter().all(|child| !is_fragment(spec, child)),
    };
    parts(program).all(|root| !is_fragment(spec, root) && nodes(root).all(has_fitting_children))
}

/// The operands of a node, looking through parts, bodies and blocks to what those hold.
#[cfg(feature = "cli")]
pub(super) fn inner_expressions<'e>(spec: &Spec, node: &'e Expr) -> Vec<&'e Expr> {
    let (mut pending, mut found) = (node.children(), Vec::new());
    while let Some(inner) = pending.pop() {
        if !is_expression(spec, inner) {
            pending.extend(inner.children());
        }
        found.extend((!is_fragment(spec, inner)).then_some(inner));
    }
    found.reverse();
    found
}
