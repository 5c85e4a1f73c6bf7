//! Neko's `var`, blocks, objects, fields, functions, `if` and built-ins as values.

use std::mem;

use super::FrontEnd;
use crate::spec::is_word;
use crate::syntax::parser::Parser;
use crate::syntax::printer::Printer;
use crate::syntax::{Declaration, Expr, Literal, Parse};

pub(super) struct Neko;

impl FrontEnd for Neko {
    fn statement(&self, parser: &mut Parser<'_, '_>, statements: &mut Vec<Expr>) -> Parse<bool> {
        if !parser.eat("var") {
            return Ok(false);
        }
        loop {
            let name = parser.name()?;
            let value =
                if parser.eat("=") { parser.expression()? } else { Expr::Literal(Literal::Null) };
            statements.push(Expr::Declare(Box::new(Declaration {
                name,
                mutable: false,
                annotation: None,
                value,
            })));
            if !parser.eat(",") {
                return Ok(true);
            }
        }
    }

    fn operand(&self, parser: &mut Parser<'_, '_>) -> Parse<Option<Expr>> {
        if parser.rest().starts_with('$') {
            builtin(parser)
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
            let otherwise =
                parser.eat("else").then(|| parser.expression().map(Box::new)).transpose()?;
            Ok(Some(Expr::If(Box::new(condition), Box::new(then), otherwise)))
        } else {
            Ok(None)
        }
    }

    fn suffix(&self, parser: &mut Parser<'_, '_>, expr: &mut Expr) -> Parse<bool> {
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
