//! The notation of N's types, and its one kind of statement.

use super::FrontEnd;
use crate::spec::{Kind, Leniency, TypePattern};
use crate::syntax::parser::Parser;
use crate::syntax::printer::Printer;
use crate::syntax::{Expr, Parse, Program};
use crate::value::{Outcome, Phase};

/// What an annotation calls the type of strings, and the option that specifies it.
const STR: &str = "str";

pub(super) struct N;

impl FrontEnd for N {
    fn annotation(&self, parser: &mut Parser<'_, '_>) -> Parse<TypePattern> {
        let spec = parser.spec;
        parser.skip_blanks();
        let start = parser.position;
        let (kind, arguments) = if parser.eat_adjacent("(") {
            let mut parts =
                parser.items(")", |parser| parser.nested(|parser| self.annotation(parser)))?;
            if parts.len() < 2 {
                return parts.pop().ok_or_else(|| parser.uncovered(start..parser.position));
            }
            (Kind::Tuple, parts)
        } else if parser.eat_adjacent(STR) {
            permit_string_name(parser, start)?;
            (Kind::String, Vec::new())
        } else if parser.eat_adjacent("string") {
            permit_string_name(parser, start)?;
            let message = format!("there is no type `string`; it is called `{STR}`");
            return Err(parser.reject(start..parser.position, Outcome::Error(Phase::Type, message)));
        } else if parser.eat_adjacent("tuple") {
            return Err(parser.uncovered(start..parser.position));
        } else {
            return parser.named_type("[", "]");
        };
        let id = spec.type_of_kind(kind).ok_or_else(|| parser.uncovered(start..parser.position))?;
        Ok(TypePattern::Applied(id, arguments))
    }

    fn review(&self, parser: &mut Parser<'_, '_>, program: &Program) -> Parse<()> {
        if program.setup.iter().all(|statement| matches!(statement, Expr::Declare(_))) {
            return Ok(());
        }
        Err(parser.unspecified(0..0, "the document shows no statement but `let`"))
    }

    fn print_annotation(&self, printer: &mut Printer<'_>, annotation: &TypePattern) {
        match annotation {
            TypePattern::Applied(id, _) if printer.spec[*id].kind == Kind::String => {
                printer.write(STR)
            }
            TypePattern::Applied(id, parts) if printer.spec[*id].kind == Kind::Tuple => {
                printer
                    .items("(", parts, ")", |printer, part| self.print_annotation(printer, part));
            }
            _ => printer.named_type(annotation, "[", "]"),
        }
    }
}

fn permit_string_name(parser: &mut Parser<'_, '_>, start: usize) -> Parse<()> {
    parser.note("string-annotation");
    let leniency =
        if parser.spec.syntax.has_option(STR) { Leniency::Allowed } else { Leniency::Open };
    parser.permit(leniency, start, "what the type of strings is called")
}
