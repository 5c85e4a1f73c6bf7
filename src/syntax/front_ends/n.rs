//! N's chars and the notation of its types.

use super::FrontEnd;
use crate::spec::{Kind, Leniency, TypePattern};
use crate::syntax::parser::Parser;
use crate::syntax::printer::Printer;
use crate::syntax::{Expr, Literal, Parse, Program};
use crate::value::{Outcome, Phase};

/// What an annotation calls the type of strings, and the option that settles it.
const STR: &str = "str";

pub(super) struct N;

impl FrontEnd for N {
    fn operand(&self, parser: &mut Parser<'_, '_>) -> Parse<Option<Expr>> {
        let start = parser.position;
        if parser.rest().starts_with('\'') {
            // Noted here too, so that a profile that refuses them has a rule to show for it.
            parser.note("other-quotes");
        }
        if !parser.eat_adjacent("\\") {
            return Ok(None);
        }
        parser.note("char-literal");
        let character =
            if parser.eat_adjacent("{") { braced(parser, start) } else { escaped(parser, start) };
        Ok(Some(Expr::Literal(Literal::Char(character?))))
    }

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

    fn print(&self, printer: &mut Printer<'_>, expr: &Expr) -> bool {
        let Expr::Literal(Literal::Char(character)) = expr else { return false };
        let mut escapes = printer.spec.syntax.escapes.iter();
        printer.write(
            &match escapes.find(|(_, meant)| *meant == character && meant.is_control()) {
                Some((letter, _)) => format!("\\{letter}"),
                None => format!("\\{{{character}}}"),
            },
        );
        true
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

/// The rest of `\{h}`.
fn braced(parser: &mut Parser<'_, '_>, start: usize) -> Parse<char> {
    match parser.next_character() {
        Some(character) if parser.eat_adjacent("}") => {
            let leniency = if character == '\n' { Leniency::Open } else { Leniency::Allowed };
            parser.permit(leniency, start, "a line break as a char").map(|()| character)
        }
        _ => {
            Err(parser
                .error(start..parser.position, "a char is one character between `\\{` and `}`"))
        }
    }
}

/// The rest of `\n`, for the control characters among the pack's escapes.
fn escaped(parser: &mut Parser<'_, '_>, start: usize) -> Parse<char> {
    let escapes = &parser.spec.syntax.escapes;
    let meant = parser.next_character().and_then(|letter| escapes.get(&letter).copied());
    meant.filter(|meant| meant.is_control()).ok_or_else(|| parser.uncovered(start..parser.position))
}

fn permit_string_name(parser: &mut Parser<'_, '_>, start: usize) -> Parse<()> {
    parser.note("string-annotation");
    let leniency =
        if parser.spec.syntax.has_option(STR) { Leniency::Allowed } else { Leniency::Open };
    parser.permit(leniency, start, "what the type of strings is called")
}
