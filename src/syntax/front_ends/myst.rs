//! Myst's symbols and maps, and the syntax of other chapters that looks like this one's.

use fnv::FnvHashSet;

use super::FrontEnd;
use crate::spec::{Absence, Binding, Leniency, OperatorId, RuleId, Spec, is_word};
use crate::syntax::parser::Parser;
use crate::syntax::printer::Printer;
use crate::syntax::{Expr, Literal, Operation, Parse, Program};

/// The option by which an assignment takes the nearest operand as its target, as in `2 * a = 3`.
const NEAREST_TARGET: &str = "nearest-target";
/// Begins an interpolation inside a string.
const INTERPOLATION: &str = "<(";

pub(super) struct Myst;

impl FrontEnd for Myst {
    fn operand(&self, parser: &mut Parser<'_, '_>) -> Parse<Option<Expr>> {
        let start = parser.position;
        if parser.eat_adjacent("{") {
            parser.items("}", entry).map(|entries| Some(Expr::Map(entries)))
        } else if parser.eat_adjacent(":") {
            symbol(parser, start).map(Some)
        } else if parser.rest().starts_with('"') {
            let text = parser.string('"')?;
            match parser.text[start..parser.position].find(INTERPOLATION) {
                Some(at) => Err(parser.uncovered(start + at..start + at + INTERPOLATION.len())),
                None => Ok(Some(Expr::Literal(Literal::String(text)))),
            }
        } else {
            refuse_special_name(parser).map(|()| None)
        }
    }

    fn binding(
        &self,
        spec: &Spec,
        left: OperatorId,
        right: OperatorId,
    ) -> (Binding, Option<RuleId>) {
        let is_infix = spec[left].arity == 2;
        if is_infix && spec[right].assigns.is_some() && spec.syntax.has_option(NEAREST_TARGET) {
            return spec.precedence.between(right, right);
        }
        spec.precedence.between(left, right)
    }

    /// A name that nothing assigns to may be refused before the program runs, even if it is never read.
    fn review(&self, parser: &mut Parser<'_, '_>, program: &Program) -> Parse<()> {
        let spec = parser.spec;
        let Some(name) = unassigned_name(spec, program) else { return Ok(()) };
        if spec.settings.unknown_name.value != Absence::Open {
            return Ok(());
        }
        parser.note_rule(spec.settings.unknown_name.rule);
        let reason = format!("the document does not say what `{name}` is before it has a value");
        Err(parser.unspecified(0..0, reason))
    }

    fn print(&self, printer: &mut Printer<'_>, expr: &Expr) -> bool {
        let Expr::Map(entries) = expr else { return false };
        printer.items("{", entries, "}", |printer, (key, value)| {
            if let Expr::Literal(Literal::Symbol(name)) = key {
                printer.write(name);
            } else {
                printer.write("<");
                printer.operand(key);
                printer.write(">");
            }
            printer.write(": ");
            printer.expression(value);
        });
        true
    }
}

fn starts_name(first: char) -> bool {
    is_word(first) && !first.is_ascii_digit()
}

/// The symbol whose name comes next, in a literal that began at `start`.
fn symbol(parser: &mut Parser<'_, '_>, start: usize) -> Parse<Expr> {
    if parser.eat_adjacent("\"") || parser.eat_adjacent("<") {
        return Err(parser.uncovered(start..parser.position));
    }
    if !parser.rest().starts_with(starts_name) {
        return Err(parser.expected("the name of a symbol"));
    }
    let name = parser.take_while(is_word).to_owned();
    refuse_name_mark(parser, start)?;
    parser.note("symbol-literal");
    Ok(Expr::Literal(Literal::Symbol(name)))
}

fn entry(parser: &mut Parser<'_, '_>) -> Parse<(Expr, Expr)> {
    parser.skip_blanks();
    let start = parser.position;
    let key = symbol(parser, start)?;
    if !parser.eat_adjacent(":") {
        return Err(parser.expected("`:` right after the key"));
    }
    if parser.rest().starts_with(|next: char| !next.is_ascii_whitespace()) {
        parser.permit(Leniency::Open, start, "a key with no blank after its colon")?;
    }
    Ok((key, parser.expression()?))
}

/// Constants and types, which start with a capital, and names with a mark are in other chapters.
fn refuse_special_name(parser: &mut Parser<'_, '_>) -> Parse<()> {
    let start = parser.position;
    if !parser.rest().starts_with(starts_name) {
        return Ok(());
    }
    if parser.take_while(is_word).starts_with(|first: char| first.is_ascii_uppercase()) {
        return Err(parser.uncovered(start..parser.position));
    }
    refuse_name_mark(parser, start)?;
    parser.position = start;
    Ok(())
}

/// A `?` or `!` right after a name is part of it, so `a!= 2` compares nothing.
fn refuse_name_mark(parser: &Parser<'_, '_>, start: usize) -> Parse<()> {
    if parser.rest().starts_with(['?', '!']) {
        return Err(parser.uncovered(start..parser.position + 1));
    }
    Ok(())
}

fn unassigned_name<'p>(spec: &Spec, program: &'p Program) -> Option<&'p str> {
    let (mut names, mut assigned) = (Vec::new(), FnvHashSet::default());
    let mut pending: Vec<_> = program.setup.iter().chain([&program.expr]).collect();
    while let Some(expr) = pending.pop() {
        match expr {
            Expr::Name(name) => names.push(name.as_str()),
            Expr::Operation(Operation { operator, operands, .. })
                if spec[*operator].assigns.is_some() =>
            {
                if let Some(Expr::Name(target)) = operands.first() {
                    assigned.insert(target.as_str());
                }
            }
            _ => {}
        }
        pending.extend(expr.children());
    }
    names.into_iter().rfind(|name| !assigned.contains(name))
}
