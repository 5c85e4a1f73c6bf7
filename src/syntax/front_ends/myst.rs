//! Myst's maps, an assignment that takes the nearest operand, and names that have no value.

use fnv::FnvHashSet;

use super::FrontEnd;
use crate::spec::{Absence, Binding, Leniency, OperatorId, RuleId, Spec, is_word};
use crate::syntax::parser::Parser;
use crate::syntax::printer::Printer;
use crate::syntax::{Expr, Literal, Operation, Parse, Program};

/// The option by which an assignment takes the nearest operand as its target, as in `2 * a = 3`.
const NEAREST_TARGET: &str = "nearest-target";

pub(super) struct Myst;

impl FrontEnd for Myst {
    fn operand(&self, parser: &mut Parser<'_, '_>) -> Parse<Option<Expr>> {
        let is_map = parser.eat_adjacent("{");
        is_map.then(|| parser.items("}", entry).map(Expr::Map)).transpose()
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

    /// A name that nothing assigns to may be refused before the program runs, even if it is never
    /// read.
    fn review(&self, parser: &mut Parser<'_, '_>, program: &Program) -> Parse<()> {
        let spec = parser.spec;
        let Some(name) = unassigned_name(spec, program) else { return Ok(()) };
        if spec.settings.unknown_name.value != Absence::Open {
            return Ok(());
        }
        parser.rules.note(spec.settings.unknown_name.rule);
        let reason = format!("the document does not say what `{name}` is before it has a value");
        Err(parser.unspecified(0..0, reason))
    }

    fn print(&self, printer: &mut Printer<'_>, expr: &Expr) -> bool {
        let Expr::Map(entries) = expr else { return false };
        printer.items("{", entries, "}", |printer, (key, value)| {
            if let Expr::Literal(Literal::Symbol(name), _) = key {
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

/// A key, which began at `start`. Quoted, computed and marked ones are in other chapters.
fn symbol(parser: &mut Parser<'_, '_>, start: usize) -> Parse<Expr> {
    if parser.eat_adjacent("\"") || parser.eat_adjacent("<") {
        return Err(parser.uncovered(start..parser.position));
    }
    if !parser.rest().starts_with(|first: char| is_word(first) && !first.is_ascii_digit()) {
        return Err(parser.expected("the name of a symbol"));
    }
    let name = parser.take_while(is_word).to_owned();
    if parser.rest().starts_with(['?', '!']) {
        return Err(parser.uncovered(start..parser.position + 1));
    }
    parser.note("symbol-literal");
    Ok(Expr::literal(Literal::Symbol(name)))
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
