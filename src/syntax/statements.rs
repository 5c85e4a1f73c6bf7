//! Keeps statements and expressions apart, for a language that does.

use super::parser::Parser;
use super::printer::Printer;
use super::{Expr, Notation, Parse, Program};
use crate::base::text::abridged;
use crate::spec::is_word;

impl Parser<'_, '_> {
    /// Applies `strict_statements`.
    pub fn check_statements(&mut self, program: &Program) -> Parse<()> {
        if !self.spec.syntax.strict_statements {
            return Ok(());
        }
        if let Some(idle) = program.setup.iter().find(|statement| !self.is_statement(statement)) {
            return self.misplaced(idle, "is no statement");
        }
        let mut values: Vec<_> = program.setup.iter().flat_map(Expr::children).collect();
        values.push(&program.expr);
        while let Some(value) = values.pop() {
            if self.is_assignment(value) {
                return self.misplaced(value, "is a statement, and has no value");
            }
            values.extend(value.children());
        }
        Ok(())
    }

    fn is_assignment(&self, expr: &Expr) -> bool {
        matches!(expr, Expr::Operation(operation) if self.spec[operation.operator].assigns.is_some())
    }

    fn is_statement(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Operation(operation) => {
                let opens_call = |piece: &String| {
                    piece.split_once('(').is_some_and(|(name, _)| name.ends_with(is_word))
                };
                let form = &self.spec[operation.operator].forms[operation.form];
                self.is_assignment(expr) || form.pieces.iter().any(opens_call)
            }
            _ => matches!(expr, Expr::Declare(_) | Expr::Call(..)),
        }
    }

    fn misplaced(&mut self, expr: &Expr, fault: &str) -> Parse<()> {
        self.note("misplaced-statement");
        let mut printer = Printer::new(Notation { spec: self.spec, grammar: self.grammar });
        printer.expression(expr);
        Err(self.error(0..0, format!("`{}` {fault}", abridged(&printer.finish(), 40))))
    }
}
