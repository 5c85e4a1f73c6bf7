//! What stands between brackets: statements, elements and branches.

use super::is_java;
use crate::spec::{Leniency, Spec};
use crate::syntax::parser::Parser;
use crate::syntax::{Branch, Expr, Parse};

/// One statement, whose variables are known from then on.
pub(super) fn statement(parser: &mut Parser<'_, '_>) -> Parse<Expr> {
    let statement = parser.expression()?;
    parser.bound.extend(assigned_names(parser.spec, &statement).into_iter().map(str::to_owned));
    let end = parser.position;
    parser.skip_blanks();
    let goes_on = parser.rest().starts_with(|next| !";,:)]}".contains(next));
    if goes_on && parser.text[end..parser.position].contains('\n') && !is_java(parser) {
        return Err(parser.unspecified(
            end..parser.position,
            "the document does not say whether a line break ends a statement; add `;`",
        ));
    }
    parser.position = end;
    Ok(statement)
}

/// Allows a comma between statements, or a semicolon between elements, if both are separators.
pub(super) fn other_separator(parser: &mut Parser<'_, '_>) -> Parse<()> {
    parser.note("other-separator");
    let both = parser.spec.syntax.separators.len() > 1;
    let leniency = if both { Leniency::Allowed } else { Leniency::Open };
    parser.permit(leniency, parser.position, "`,` and `;` in each other's place")
}

/// What follows a `(`. It is a block only where its being a scope could show.
pub(super) fn parentheses(parser: &mut Parser<'_, '_>, start: usize) -> Parse<Expr> {
    let mut statements = in_scope(parser, |parser| parser.statements(Some(")")))?;
    let only_groups = match &statements[..] {
        [only] => assigned_names(parser.spec, only).iter().all(|&name| parser.bound.contains(name)),
        _ if is_java(parser) => false,
        _ => {
            let reason = "the document shows only one expression between parentheses";
            return Err(parser.unspecified(start..parser.position, reason));
        }
    };
    Ok(if only_groups { statements.remove(0) } else { Expr::Block(statements) })
}

/// What follows a `[`.
pub(super) fn array(parser: &mut Parser<'_, '_>) -> Parse<Expr> {
    let runs = parser.items("]", |parser| {
        let mut run = vec![parser.expression()?];
        while parser.eat(";") {
            other_separator(parser)?;
            if !parser.sees(|parser| parser.eat("]")) {
                run.push(parser.expression()?);
            }
        }
        Ok(run)
    })?;
    Ok(Expr::List(runs.into_iter().flatten().collect()))
}

/// What follows a `{`.
pub(super) fn controller(parser: &mut Parser<'_, '_>) -> Parse<Expr> {
    let branch = |parser: &mut Parser<'_, '_>| {
        let first = branch_part(parser)?;
        Ok(if parser.eat(":") {
            Branch { condition: Some(first), body: branch_part(parser)? }
        } else {
            Branch { condition: None, body: first }
        })
    };
    in_scope(parser, |parser| parser.items("}", branch)).map(Expr::Controller)
}

/// A condition or a body. As a block it is no scope, so a block in parentheses goes inside another.
fn branch_part(parser: &mut Parser<'_, '_>) -> Parse<Expr> {
    let mut statements = in_scope(parser, |parser| {
        let mut statements = vec![statement(parser)?];
        while parser.eat(";") && !parser.sees(|parser| parser.eat("}") || parser.eat(",")) {
            statements.push(statement(parser)?);
        }
        Ok(statements)
    })?;
    Ok(match &statements[..] {
        [only] if !matches!(only, Expr::Block(_)) => statements.remove(0),
        _ => Expr::Block(statements),
    })
}

fn in_scope<T>(
    parser: &mut Parser<'_, '_>,
    parse: impl FnOnce(&mut Parser<'_, '_>) -> Parse<T>,
) -> Parse<T> {
    let outer = parser.bound.len();
    let parsed = parse(parser);
    parser.bound.truncate(outer);
    parsed
}

/// The variables that a statement is sure to set, and may create.
fn assigned_names<'e>(spec: &Spec, statement: &'e Expr) -> Vec<&'e str> {
    let Expr::Operation(operation) = statement else { return Vec::new() };
    let operator = &spec[operation.operator];
    let targets = match &operation.operands[..] {
        [target, _] if operator.assigns.is_some() => vec![root(spec, target)],
        [_, names @ Expr::Controller(_)] if operator.name == "unpack" => names.children(),
        [_, name] if operator.name == "unpack" => vec![name],
        _ => Vec::new(),
    };
    let names = targets.into_iter().filter_map(|target| match target {
        Expr::Name(name) => Some(name.as_str()),
        _ => None,
    });
    names.collect()
}

/// The `a` of `a.0.1`.
fn root<'e>(spec: &Spec, mut place: &'e Expr) -> &'e Expr {
    while let Expr::Operation(operation) = place
        && place.is_place(spec)
        && let Some(container) = operation.operands.first()
    {
        place = container;
    }
    place
}
