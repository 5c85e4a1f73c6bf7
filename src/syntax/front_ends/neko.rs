//! Neko's blocks, objects, fields, functions, `if` and built-ins as values.

use std::mem;

use super::FrontEnd;
use crate::spec::is_word;
use crate::syntax::parser::Parser;
use crate::syntax::printer::Printer;
use crate::syntax::{Expr, Parse};

/// A minus sign begins an expression of its own, which takes in everything to its right.
const SIGN_TAKES_ALL: &str = "sign-takes-all";
/// Two operator characters in a row are always one operator, so `a=-1` is an error.
const GREEDY_OPERATORS: &str = "greedy-operators";

pub(super) struct Neko;

impl FrontEnd for Neko {
    fn operand(&self, parser: &mut Parser<'_, '_>) -> Parse<Option<Expr>> {
        if parser.rest().starts_with('$') {
            builtin(parser)
        } else if parser.rest().starts_with('-') && parser.spec.syntax.has_option(SIGN_TAKES_ALL) {
            signed(parser)
        } else if parser.eat_adjacent("{") {
            braces(parser).map(Some)
        } else if parser.eat_adjacent("this") {
            Ok(Some(Expr::This))
        } else if parser.eat_adjacent("function") {
            parser.expect("(")?;
            let parameters = parser.items(")", Parser::name)?;
            Ok(Some(Expr::Function(parameters, Box::new(parser.expression()?))))
        } else if parser.eat_adjacent("if") {
            let (condition, then) = (parser.expression()?, parser.expression()?);
            if parser.sees(|parser| parser.eat(";") && parser.eat("else")) {
                parser.expect(";")?;
            }
            let otherwise =
                parser.eat("else").then(|| parser.expression().map(Box::new)).transpose()?;
            Ok(Some(Expr::If(Box::new(condition), Box::new(then), otherwise)))
        } else {
            Ok(None)
        }
    }

    fn suffix(&self, parser: &mut Parser<'_, '_>, expr: &mut Expr) -> Parse<bool> {
        if parser.spec.syntax.has_option(GREEDY_OPERATORS) {
            refuse_fused_operators(parser)?;
        }
        if !parser.eat_adjacent(".") {
            return Ok(false);
        }
        *expr = Expr::Field(Box::new(mem::take(expr)), parser.name()?);
        Ok(true)
    }

    fn print(&self, printer: &mut Printer<'_>, expr: &Expr) -> bool {
        match expr {
            Expr::This => printer.write("this"),
            Expr::Block(_) => body(printer, expr),
            Expr::Object(fields) => printer.items("{ ", fields, " }", |printer, (name, value)| {
                printer.write(name);
                printer.write(" => ");
                printer.expression(value);
            }),
            Expr::Function(parameters, inner) => {
                printer.items("function(", parameters, ") ", |printer, name| printer.write(name));
                body(printer, inner);
            }
            Expr::If(condition, then, otherwise) => {
                printer.write("if ");
                printer.parenthesised(condition);
                printer.write(" ");
                body(printer, then);
                if let Some(otherwise) = otherwise {
                    printer.write(" else ");
                    body(printer, otherwise);
                }
            }
            _ => return false,
        }
        true
    }
}

/// A built-in that is not being called. A call is one of the operators' forms.
fn builtin(parser: &mut Parser<'_, '_>) -> Parse<Option<Expr>> {
    if parser.find(&parser.grammar.leading).is_some() {
        return Ok(None);
    }
    let (spec, start) = (parser.spec, parser.position);
    parser.position += 1;
    parser.take_while(is_word);
    let name = &parser.text[start..parser.position];
    let operator = spec.operator_ids().find(|&operator| spec[operator].symbol() == name);
    operator
        .map(|operator| Some(Expr::Builtin(operator)))
        .ok_or_else(|| parser.uncovered(start..parser.position))
}

fn signed(parser: &mut Parser<'_, '_>) -> Parse<Option<Expr>> {
    let start = parser.position;
    let Some((opening, end)) = parser.find(&parser.grammar.leading) else { return Ok(None) };
    let Some(&form) = opening.forms.first() else { return Ok(None) };
    parser.position = end;
    let negated = parser.rest_of_form(form, start)?;
    parser.extend(negated, None).map(Some)
}

fn refuse_fused_operators(parser: &mut Parser<'_, '_>) -> Parse<()> {
    let start = parser.position;
    let is_pair =
        parser.rest().bytes().take(2).filter(|byte| b"-!=*/<>&|^%+".contains(byte)).count() == 2;
    if is_pair && parser.find(&parser.grammar.trailing).is_some_and(|(_, end)| end == start + 1) {
        return Err(parser.error(
            start..start + 2,
            "these two characters make no operator; put a blank between them",
        ));
    }
    Ok(())
}

/// What follows a `{`: an object or a block.
fn braces(parser: &mut Parser<'_, '_>) -> Parse<Expr> {
    if parser.sees(|parser| parser.eat_name().is_some() && parser.eat("=>")) {
        let field = |parser: &mut Parser<'_, '_>| {
            Ok((parser.name()?, parser.expect("=>").and_then(|()| parser.expression())?))
        };
        return parser.items("}", field).map(Expr::Object);
    }
    let mut statements = parser.statements(Some("}"))?;
    let only_groups = matches!(&statements[..], [only] if !matches!(only, Expr::Declare(_)));
    Ok(if only_groups { statements.remove(0) } else { Expr::Block(statements) })
}

/// Always in braces: after `if (c)`, a parenthesis would begin a call.
fn body(printer: &mut Printer<'_>, expr: &Expr) {
    printer.write("{ ");
    match expr {
        Expr::Block(statements) => printer.statements(statements, false),
        _ => printer.expression(expr),
    }
    printer.write(" }");
}
