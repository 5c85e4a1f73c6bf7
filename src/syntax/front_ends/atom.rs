//! ATOM's controllers, `*` as the argument, parentheses as scopes, and a dot that is never a
//! decimal point.

mod brackets;
mod tokens;

use super::FrontEnd;
use crate::spec::{Binding, Leniency, OperatorId, Spec};
use crate::syntax::parser::Parser;
use crate::syntax::printer::Printer;
use crate::syntax::{Branch, Expr, Literal, Operation, Parse, Rejection};
use crate::value::{Outcome, Phase};

/// The option under which what the document leaves open is read as the Java interpreter reads it.
const JAVA: &str = "java";

pub(super) struct Atom;

impl FrontEnd for Atom {
    fn statement(&self, parser: &mut Parser<'_, '_>, statements: &mut Vec<Expr>) -> Parse<bool> {
        statements.push(brackets::statement(parser)?);
        if parser.sees(|parser| parser.eat(",")) {
            brackets::other_separator(parser)?;
        }
        Ok(true)
    }

    fn operand(&self, parser: &mut Parser<'_, '_>) -> Parse<Option<Expr>> {
        let after = parser.after.take();
        tokens::check_gap(parser)?;
        if is_java(parser) {
            check_operand_follows(parser, after)?;
            if let Some(operand) = after.map_or(Ok(None), |left| special_operand(parser, left))? {
                return Ok(Some(operand));
            }
        } else if !matches!(prefix_binding(parser, after), None | Some(Binding::Right)) {
            parser.permit(Leniency::Open, parser.position, "these two operators side by side")?;
        }
        let start = parser.position;
        if parser.eat_adjacent("{") {
            brackets::controller(parser).map(Some)
        } else if parser.eat_adjacent("(") {
            brackets::parentheses(parser, start).map(Some)
        } else if parser.eat_adjacent("[") {
            brackets::array(parser).map(Some)
        } else {
            tokens::operand(parser)
        }
    }

    fn suffix(&self, parser: &mut Parser<'_, '_>, _expr: &mut Expr) -> Parse<bool> {
        tokens::check_gap(parser).map(|()| false)
    }

    fn print(&self, printer: &mut Printer<'_>, expr: &Expr) -> bool {
        match expr {
            Expr::Argument => printer.write("*"),
            Expr::Block(statements) => {
                printer.write("(");
                printer.statements(statements, false);
                printer.write(")");
            }
            Expr::Controller(branches) => printer.items("{", branches, "}", print_branch),
            Expr::Operation(operation) if is_dot(printer.spec, operation.operator) => {
                print_dot(printer, operation);
            }
            Expr::Operation(operation) => return print_assignment(printer, operation),
            _ => return false,
        }
        true
    }
}

fn is_java(parser: &Parser<'_, '_>) -> bool {
    parser.spec.syntax.has_option(JAVA)
}

fn is_dot(spec: &Spec, operator: OperatorId) -> bool {
    spec[operator].symbol().starts_with('.')
}

/// Rejects the text from `start` on. The Java interpreter finds such a fault only when it gets
/// there.
fn late_error(parser: &mut Parser<'_, '_>, start: usize, message: &str) -> Box<Rejection> {
    parser.note("late-error");
    parser.reject(start..parser.position, Outcome::Error(Phase::Runtime, message.to_owned()))
}

/// How the operator just read binds against a prefix operator that comes next.
fn prefix_binding(parser: &mut Parser<'_, '_>, after: Option<OperatorId>) -> Option<Binding> {
    let left = after?;
    let (prefix, _) = parser.find(&parser.grammar.leading)?.0.forms.first().copied()?;
    Some(parser.spec.precedence.between(left, prefix).0)
}

/// The Java interpreter applies operators tightest first, and fails if an operand is still an
/// operator.
fn check_operand_follows(parser: &mut Parser<'_, '_>, after: Option<OperatorId>) -> Parse<()> {
    let (grammar, rest) = (parser.grammar, parser.rest());
    let is_missing = if parser.find(&grammar.leading).is_some() {
        prefix_binding(parser, after) == Some(Binding::Left)
    } else {
        (after.is_some() && rest.starts_with([')', ']', '}', ';', ',', ':']))
            || (!rest.starts_with('*') && parser.find(&grammar.trailing).is_some())
    };
    if is_missing {
        return Err(late_error(parser, parser.position, "an operator has no operand here"));
    }
    Ok(())
}

/// A bare key after a dot, or the body of a loop without its braces.
fn special_operand(parser: &mut Parser<'_, '_>, left: OperatorId) -> Parse<Option<Expr>> {
    let name = parser.spec[left].name.as_str();
    if name == "index" && parser.rest().starts_with(|first: char| first.is_ascii_alphabetic()) {
        parser.note("bare-key");
        return tokens::name(parser).map(|key| Some(Expr::literal(Literal::String(key.into()))));
    }
    let takes_body =
        ["into", "for-each", "for-each-index", "map", "filter", "filter-index", "through"];
    if !takes_body.contains(&name) {
        return Ok(None);
    }
    let is_enclosed = parser.rest().starts_with(['(', '{']);
    let body = parser.expression()?;
    let is_code =
        matches!(&body, Expr::Operation(operation) if !is_dot(parser.spec, operation.operator));
    if !(uses_argument(&body) || (is_code && !is_enclosed)) {
        return Ok(Some(body));
    }
    parser.note("bare-body");
    Ok(Some(Expr::Controller(vec![Branch { condition: None, body }])))
}

fn uses_argument(expr: &Expr) -> bool {
    match expr {
        Expr::Argument => true,
        Expr::Controller(_) => false,
        _ => expr.children().into_iter().any(uses_argument),
    }
}

fn print_branch(printer: &mut Printer<'_>, branch: &Branch) {
    for (index, part) in branch.condition.iter().chain([&branch.body]).enumerate() {
        printer.write(if index == 0 { "" } else { ": " });
        match part {
            Expr::Block(statements) => printer.statements(statements, false),
            _ => printer.expression(part),
        }
    }
}

/// Prints an assignment, if it is one, with no parentheses around an element: they would make it a
/// value.
fn print_assignment(printer: &mut Printer<'_>, operation: &Operation) -> bool {
    let (spec, operator) = (printer.spec, &printer.spec[operation.operator]);
    let [target, value] = &operation.operands[..] else { return false };
    if operator.assigns.is_none() || !target.is_place(spec) {
        return false;
    }
    printer.expression(target);
    printer.write(operator.forms[operation.form].pieces[1].as_str());
    printer.operand(value);
    true
}

/// The interpreters cannot assign to `(a.0).1`, and take the `k` of `a.k` for a key.
fn print_dot(printer: &mut Printer<'_>, operation: &Operation) {
    let [container, key] = &operation.operands[..] else { return };
    match container {
        Expr::Operation(inner) if is_dot(printer.spec, inner.operator) => print_dot(printer, inner),
        _ => printer.receiver(container),
    }
    printer.write(&printer.spec[operation.operator].symbol());
    match key {
        Expr::Literal(Literal::Int(_) | Literal::String(_), _) | Expr::Block(_) => {
            printer.expression(key)
        }
        _ => printer.parenthesised(key),
    }
}
