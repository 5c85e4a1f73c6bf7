//! Reads statements and declarations, and keeps them apart from expressions where a language does.

use super::parser::{Parser, State};
use super::printer::Printer;
use super::{Declaration, Expr, Literal, Parse, Program};
use crate::base::text::abridged;
use crate::spec::{Leniency, OperatorId, is_word};

impl<'s> Parser<'s, '_> {
    /// Statements up to and including `closer`, or to the end of the text.
    pub fn statements(&mut self, closer: Option<&'s str>) -> Parse<Vec<Expr>> {
        let (outer, stops) = (self.state, [closer.unwrap_or_default(), ""]);
        self.state = State { enclosed: false, stops, statement_depth: outer.depth + 1, ..outer };
        let statements = self.statements_up_to(closer);
        self.state = State { height: self.state.height, ..outer };
        statements
    }

    fn statements_up_to(&mut self, closer: Option<&str>) -> Parse<Vec<Expr>> {
        let syntax = &self.spec.syntax;
        let mut statements = Vec::new();
        let mut separated = true;
        loop {
            let end_of_last = self.position;
            separated |= self.separators();
            self.skip_blanks();
            separated |= syntax.line_ends_separate && self.has_line_end(end_of_last..self.position);
            if closer.map_or(self.rest().is_empty(), |closer| self.eat(closer)) {
                return self.check_unique_names(&statements).map(|()| statements);
            }
            if let (Some(closer), "") = (closer, self.rest()) {
                return Err(self.expected(&format!("`{closer}`")));
            }
            if !separated {
                return Err(self.expected("an operator or the end of the statement"));
            }
            if !self.grammar.front_end.statement(self, &mut statements)? {
                self.statement(&mut statements)?;
            }
            separated = syntax.separators_optional;
        }
    }

    /// Takes all separators that come next, and says whether there was one.
    pub fn separators(&mut self) -> bool {
        let mut found = false;
        loop {
            self.skip_blanks_in_statement();
            let line_end =
                self.line_end_length(self.rest()).filter(|_| self.grammar.separates_lines);
            if let Some(length) = line_end {
                self.position += length;
            } else if !self.spec.syntax.separators.iter().any(|it| self.eat_adjacent(it)) {
                return found;
            }
            found = true;
        }
    }

    fn statement(&mut self, statements: &mut Vec<Expr>) -> Parse<()> {
        let syntax = &self.spec.syntax;
        let start = self.position;
        // `local function f` starts like a declaration, and is a form.
        let declaring_form = self.grammar.declaring.iter().any(|&(operator, form)| {
            let tokens = self.spec[operator].forms[form].first_tokens();
            self.sees(|parser| tokens.iter().all(|token| parser.eat(token)))
        });
        let mut keywords = syntax.declarations.iter().filter(|_| !declaring_form);
        let Some(keyword) = keywords.position(|it| self.eat(&it.keyword)) else {
            let expr = self.expression()?;
            if syntax.strict_statements
                && !self.spec.is_format_1
                && self.is_in_parentheses(&expr, self.position)
            {
                self.note("misplaced-statement");
                return Err(
                    self.error(start..self.position, "a statement cannot be in parentheses")
                );
            }
            statements.push(expr);
            return Ok(());
        };
        // A declaration's value is no statement, and in a list a comma ends it.
        let outer = self.state;
        self.state.statement_depth = 0;
        self.state.stops[1] = if syntax.declaration_lists { "," } else { "" };
        loop {
            statements.push(Expr::Declare(Box::new(self.declaration(keyword)?)));
            if !(syntax.declaration_lists && self.eat(",")) {
                self.state = State { height: self.state.height, ..outer };
                return Ok(());
            }
        }
    }

    fn declaration(&mut self, keyword: usize) -> Parse<Declaration> {
        let syntax = &self.spec.syntax;
        let mutable = syntax.mutable.as_ref().is_some_and(|keyword| self.eat(keyword));
        let name = self.name()?;
        let mut annotation = None;
        if syntax.annotations && self.eat(":") {
            self.note("annotation");
            annotation = Some(self.grammar.front_end.annotation(self)?);
        }
        let is_bare = !self.eat("=");
        let value = if !is_bare {
            self.expression()?
        } else if syntax.bare_declarations == Leniency::Error
            || syntax.declarations[keyword].constant
        {
            return Err(self.expected("`=`"));
        } else {
            self.permit(syntax.bare_declarations, self.position, "a declaration with no value")?;
            Expr::literal(Literal::Null)
        };
        Ok(Declaration { name, keyword, mutable, annotation, value, is_bare })
    }

    fn check_unique_names(&mut self, statements: &[Expr]) -> Parse<()> {
        let declarators = &self.spec.syntax.declarations;
        if !declarators.iter().any(|it| it.unique) {
            return Ok(());
        }
        let mut are_unique = fnv::FnvHashMap::default();
        for statement in statements {
            let Expr::Declare(new) = statement else { continue };
            let is_unique = declarators[new.keyword].unique;
            if are_unique.insert(&new.name, is_unique).is_some_and(|earlier| earlier || is_unique) {
                self.note("declared-twice");
                return Err(
                    self.error(0..self.position, format!("`{}` is declared twice", new.name))
                );
            }
        }
        Ok(())
    }

    /// Refuses a parameter that is named again, where its form or a `unique` declaration says so.
    pub fn check_parameters(
        &mut self,
        operator: OperatorId,
        names: &[String],
        body: &Expr,
        start: usize,
    ) -> Parse<()> {
        let (spec, mut seen) = (self.spec, fnv::FnvHashSet::default());
        let repeated = names.iter().fold(None, |found, name| seen.replace(name).or(found));
        let statements =
            if let Expr::Statements(statements) = body { &statements[..] } else { &[] };
        let declared = statements.iter().find_map(|statement| match statement {
            Expr::Declare(it) if it.declarator(spec)?.unique => seen.get(&it.name).copied(),
            _ => None,
        });
        let Some(name) = repeated.filter(|_| spec[operator].unique_parameters).or(declared) else {
            return Ok(());
        };
        self.note("declared-twice");
        Err(self.error(start..self.position, format!("`{name}` is declared twice")))
    }

    /// Applies `strict_statements`.
    pub fn check_statements(&mut self, program: &Program) -> Parse<()> {
        if !self.spec.syntax.strict_statements {
            return Ok(());
        }
        // Each part of the program, and whether it stands as a statement.
        let mut parts: Vec<_> = program.setup.iter().map(|statement| (statement, true)).collect();
        parts.push((&program.expr, false));
        while let Some((part, is_statement)) = parts.pop() {
            if is_statement && !self.is_statement(part) {
                return self.misplaced(part, "is no statement");
            } else if !is_statement && self.is_assignment(part) {
                return self.misplaced(part, "is a statement, and has no value");
            }
            let has_statements = matches!(part, Expr::Statements(_));
            parts.extend(part.children().into_iter().map(|child| (child, has_statements)));
        }
        Ok(())
    }

    fn is_assignment(&self, expr: &Expr) -> bool {
        matches!(expr, Expr::Operation(it) if self.spec[it.operator].assigns.is_some())
    }

    fn is_statement(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Operation(operation) => {
                let opens_call = |piece: &String| {
                    piece.split_once('(').is_some_and(|(name, _)| name.ends_with(is_word))
                };
                let form = &self.spec[operation.operator].forms[operation.form];
                let has_arguments = |piece: &String| piece.trim_start().starts_with(['(', '{']);
                let is_call = form.starts_open()
                    && !form.ends_open()
                    && form.pieces[1..].iter().any(has_arguments);
                self.is_assignment(expr)
                    || self.spec[operation.operator].statement
                    || is_call
                    || form.pieces.iter().any(opens_call)
            }
            _ => matches!(expr, Expr::Declare(_) | Expr::Call(..)),
        }
    }

    fn misplaced(&mut self, expr: &Expr, fault: &str) -> Parse<()> {
        self.note("misplaced-statement");
        let mut printer = Printer::new(self.notation);
        printer.expression(expr);
        Err(self.error(0..0, format!("`{}` {fault}", abridged(&printer.finish(), 40))))
    }
}
