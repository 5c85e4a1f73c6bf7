//! What a language's syntax has beyond the `[syntax]` table and the operators' forms.

mod atom;
mod mu;
mod myst;
mod n;
mod neko;

use super::parser::Parser;
use super::printer::Printer;
use super::{Expr, Parse, Program};
use crate::base::error::{Error, Result};
use crate::base::text::nearest;
use crate::spec::{Binding, OperatorId, RuleId, Spec, TypePattern};

/// Each hook has the first look at the text, and leaves it untouched for the generic parser if it
/// declines.
pub(super) trait FrontEnd: Sync {
    /// Reads statements of its own onto `statements`, and says whether it did.
    fn statement(&self, _parser: &mut Parser<'_, '_>, _statements: &mut Vec<Expr>) -> Parse<bool> {
        Ok(false)
    }

    /// Reads an operand of its own. Blanks have been skipped.
    fn operand(&self, _parser: &mut Parser<'_, '_>) -> Parse<Option<Expr>> {
        Ok(None)
    }

    /// Extends `expr` by a suffix of its own, which binds most tightly, and says whether it did.
    fn suffix(&self, _parser: &mut Parser<'_, '_>, _expr: &mut Expr) -> Parse<bool> {
        Ok(false)
    }

    /// Which of two neighbouring operators takes the operand between them.
    fn binding(
        &self,
        spec: &Spec,
        left: OperatorId,
        right: OperatorId,
    ) -> (Binding, Option<RuleId>) {
        spec.precedence.between(left, right)
    }

    fn annotation(&self, parser: &mut Parser<'_, '_>) -> Parse<TypePattern> {
        parser.named_type("<", ">")
    }

    /// Rejects a program for what shows only once all of it has been read.
    fn review(&self, _parser: &mut Parser<'_, '_>, _program: &Program) -> Parse<()> {
        Ok(())
    }

    /// Prints `expr` its own way, and says whether it did.
    fn print(&self, _printer: &mut Printer<'_>, _expr: &Expr) -> bool {
        false
    }

    fn print_annotation(&self, printer: &mut Printer<'_>, annotation: &TypePattern) {
        printer.named_type(annotation, "<", ">");
    }
}

struct Generic;

impl FrontEnd for Generic {}

const BUILT_IN: [(&str, &dyn FrontEnd); 5] = [
    ("atom", &atom::Atom),
    ("mu", &mu::Mu),
    ("myst", &myst::Myst),
    ("n", &n::N),
    ("neko", &neko::Neko),
];

pub(super) fn named(name: Option<&str>) -> Result<&'static dyn FrontEnd> {
    let Some(name) = name else { return Ok(&Generic) };
    BUILT_IN.iter().find(|(known, _)| *known == name).map(|&(_, front_end)| front_end).ok_or_else(
        || {
            Error::new(format!("[syntax] names the front end `{name}`, and there is none"))
                .hint(nearest(name, BUILT_IN.map(|(known, _)| known)))
        },
    )
}
