//! Mu's tuple fields and type annotations, and the members that its document does not show.

use std::mem;

use super::FrontEnd;
use crate::spec::{Kind, Leniency, Spec, TypePattern, is_word};
use crate::syntax::parser::Parser;
use crate::syntax::printer::Printer;
use crate::syntax::{Expr, Operation, Parse};

/// The one type that is not written by its name in the pack.
const SLICE: &str = "Slice";
const UNMARKED_STEP: &str =
    "after a `?`, the document shows only chains with a `?` before every index, member and call";

pub(super) struct Mu;

impl FrontEnd for Mu {
    /// Only turns away patterns, which belong to the chapter on variables.
    fn statement(&self, parser: &mut Parser<'_, '_>, _: &mut Vec<Expr>) -> Parse<bool> {
        let start = parser.position;
        if parser.eat("let") {
            parser.eat("mut");
            if parser.eat("(") || parser.eat("[") {
                return Err(parser.uncovered(start..parser.position));
            }
        }
        parser.position = start;
        Ok(false)
    }

    fn suffix(&self, parser: &mut Parser<'_, '_>, expr: &mut Expr) -> Parse<bool> {
        let start = parser.position;
        let (before, rest) = (parser.text[..start].trim_end(), parser.rest());
        let is_plain_step = rest.starts_with(['[', '.']) && !rest.starts_with("..");
        // Parentheses end a chain, and leave their own closing bracket as the last text.
        if is_plain_step
            && optional_step(parser.spec, expr).is_some_and(|end| before.ends_with(end))
        {
            return Err(parser.unspecified(start..start + 1, UNMARKED_STEP));
        }
        if parser.find(&parser.grammar.trailing).is_some() {
            return Ok(false);
        }
        let Some(opener) = ["?.", "?(", "."].into_iter().find(|token| parser.eat_adjacent(token))
        else {
            return Ok(false);
        };
        let member = parser.take_while(is_word);
        let is_number = !member.is_empty() && member.bytes().all(|byte| byte.is_ascii_digit());
        if opener == "." && is_number && (member == "0" || !member.starts_with('0')) {
            *expr = Expr::Field(Box::new(mem::take(expr)), member.to_owned());
            return Ok(true);
        }
        let what = match (opener, member) {
            (".", "") if parser.eat_adjacent("(") => "a cast to any type but `float`",
            ("." | "?.", "") => return Err(parser.expected("a member")),
            (".", _) => "this member, or this use of it",
            _ => return Err(parser.unspecified(start..parser.position, UNMARKED_STEP)),
        };
        parser.permit(Leniency::Open, start, what).map(|()| false)
    }

    fn annotation(&self, parser: &mut Parser<'_, '_>) -> Parse<TypePattern> {
        let plain = plain_type(parser)?;
        let start = parser.position;
        if !parser.eat("?") {
            return Ok(plain);
        }
        if parser.eat("?") {
            parser.permit(Leniency::Open, start, "a type that is nullable twice")?;
        }
        of_kind(parser, Kind::Nullable, vec![plain], start)
    }

    /// Ends a chain of optional steps with parentheses, before a step that is not one.
    fn print(&self, printer: &mut Printer<'_>, expr: &Expr) -> bool {
        let spec = printer.spec;
        let is_chain = |owner: &Expr| optional_step(spec, owner).is_some();
        match expr {
            Expr::Field(owner, name) if is_chain(owner) => {
                printer.parenthesised(owner);
                printer.write(&format!(".{name}"));
            }
            Expr::Operation(Operation { operator, form, operands }) if !is_chain(expr) => {
                let form = &spec[*operator].forms[*form];
                let is_step = form.starts_open() && !spec.precedence.covers(*operator);
                if !is_step || !operands.first().is_some_and(is_chain) {
                    return false;
                }
                for (index, (operand, after)) in operands.iter().zip(&form.pieces[1..]).enumerate()
                {
                    if index == 0 {
                        printer.parenthesised(operand)
                    } else {
                        printer.expression(operand)
                    }
                    printer.write(after);
                }
            }
            _ => return false,
        }
        true
    }

    fn print_annotation(&self, printer: &mut Printer<'_>, annotation: &TypePattern) {
        let inner = |printer: &mut Printer<'_>, inner: &_| self.print_annotation(printer, inner);
        match annotation {
            TypePattern::Applied(id, arguments) if printer.spec[*id].kind == Kind::Nullable => {
                printer.items("", arguments, "?", inner);
            }
            TypePattern::Applied(id, arguments) if printer.spec[*id].kind == Kind::Slice => {
                printer.write(SLICE);
                printer.items("<", arguments, ">", inner);
            }
            _ => printer.named_type(annotation, "<", ">"),
        }
    }
}

/// If `expr` is a step such as `?[i]`: the text that it ends in.
fn optional_step<'s>(spec: &'s Spec, expr: &Expr) -> Option<&'s str> {
    let Expr::Operation(operation) = expr else { return None };
    let form = &spec[operation.operator].forms[operation.form];
    let is_optional = form.pieces.get(1)?.starts_with('?') && !form.ends_open();
    form.pieces.last().map(String::as_str).filter(|_| is_optional)
}

/// A type without its `?`.
fn plain_type(parser: &mut Parser<'_, '_>) -> Parse<TypePattern> {
    const UNSHOWN: &str = "the document does not show how this type is written";
    parser.skip_blanks();
    let start = parser.position;
    if parser.eat("[") || parser.eat("(") {
        return Err(parser.unspecified(start..parser.position, UNSHOWN));
    }
    let name = parser.take_while(is_word);
    if name == SLICE && parser.eat("<") {
        let element = parser.nested(|parser| Mu.annotation(parser))?;
        parser.expect(">")?;
        return of_kind(parser, Kind::Slice, vec![element], start);
    }
    match parser.spec.type_named(name).map(|id| parser.spec[id].kind) {
        Ok(kind @ (Kind::Null | Kind::Int | Kind::Float | Kind::Bool))
        | Ok(kind @ (Kind::String | Kind::Range)) => of_kind(parser, kind, Vec::new(), start),
        Ok(_) => Err(parser.unspecified(start..parser.position, UNSHOWN)),
        Err(_) if name.is_empty() => Err(parser.expected("a type")),
        Err(_) => Err(parser.uncovered(start..parser.position)),
    }
}

fn of_kind(
    parser: &Parser<'_, '_>,
    kind: Kind,
    arguments: Vec<TypePattern>,
    start: usize,
) -> Parse<TypePattern> {
    let id = parser.spec.type_of_kind(kind);
    id.map(|id| TypePattern::Applied(id, arguments))
        .ok_or_else(|| parser.uncovered(start..parser.position))
}
