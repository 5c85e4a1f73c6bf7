//! A Pratt parser over the operators' forms, for a precedence that may leave a mix open.

use std::mem;

use super::grammar::Grammar;
use super::{Declaration, Expr, Literal, Notation, Parse, Parsed, Program, Rejection};
use crate::base::limits::{NESTING, recurse};
use crate::spec::{Leniency, OperatorId, RuleId, Spec, TypePattern};
use crate::value::Outcome;

pub(super) struct Parser<'s, 't> {
    pub spec: &'s Spec,
    pub grammar: &'s Grammar,
    pub text: &'t str,
    pub position: usize,
    /// Whether brackets are open, so that a line break ends nothing.
    pub enclosed: bool,
    pub rules: Vec<RuleId>,
    /// The operator whose last operand begins here. Only a front end's `operand` may rely on it.
    pub after: Option<OperatorId>,
    /// The variables known to exist here, for a front end whose trees depend on that.
    pub bound: indexmap::IndexSet<String>,
    /// The first mix of operators with no stated precedence. A later syntax error outranks it.
    pub open_mix: Option<Box<Rejection>>,
    /// Expressions in progress, which bounds the parser's own recursion.
    depth: usize,
    /// The height of the tallest tree finished inside the current expression. A chain such as
    /// `1 + 1 + …` grows tall without any recursion here, and every later pass recurses on it.
    height: usize,
}

impl<'s, 't> Parser<'s, 't> {
    pub fn new(notation: Notation<'s>, text: &'t str) -> Self {
        let Notation { spec, grammar } = notation;
        Self {
            spec,
            grammar,
            text,
            position: 0,
            enclosed: false,
            rules: Vec::new(),
            after: None,
            bound: indexmap::IndexSet::new(),
            open_mix: None,
            depth: 0,
            height: 0,
        }
    }

    /// Goes on from the end of `setup` to the text of `expr`.
    pub fn continue_in(&mut self, text: &'t str) {
        self.open_mix.iter_mut().for_each(|rejection| rejection.in_setup = true);
        (self.text, self.position) = (text, 0);
    }

    pub fn finish(mut self, tree: Program) -> Parse<Parsed<Program>> {
        self.open_mix.take().map_or(Ok(()), Err)?;
        self.check_statements(&tree)?;
        self.grammar.front_end.review(&mut self, &tree)?;
        Ok(Parsed { tree, rules: self.rules })
    }

    pub fn check_size(&self, bytes: usize, limit: usize) -> Parse<()> {
        if bytes <= limit {
            return Ok(());
        }
        Err(self.reject(
            0..0,
            Outcome::Unsupported(format!("the program is over the limit of {limit} bytes")),
        ))
    }

    /// Statements up to and including `closer`, or to the end of the text.
    pub fn statements(&mut self, closer: Option<&str>) -> Parse<Vec<Expr>> {
        let was_enclosed = mem::replace(&mut self.enclosed, false);
        let mut statements = Vec::new();
        let mut separated = true;
        loop {
            separated |= self.separators();
            self.skip_blanks();
            if closer.map_or(self.rest().is_empty(), |closer| self.eat(closer)) {
                self.enclosed = was_enclosed;
                return Ok(statements);
            }
            if let (Some(closer), "") = (closer, self.rest()) {
                return Err(self.expected(&format!("`{closer}`")));
            }
            if !separated {
                return Err(self.expected("an operator or the end of the statement"));
            }
            if !self.grammar.front_end.statement(self, &mut statements)? {
                statements.push(self.statement()?);
            }
            separated = self.spec.syntax.separators_optional;
        }
    }

    /// Takes all separators that come next, and says whether there was one.
    fn separators(&mut self) -> bool {
        let mut found = false;
        loop {
            self.skip_blanks_in_statement();
            if !self.spec.syntax.separators.iter().any(|separator| self.eat_adjacent(separator)) {
                return found;
            }
            found = true;
        }
    }

    fn statement(&mut self) -> Parse<Expr> {
        let syntax = &self.spec.syntax;
        if !syntax.declare.as_ref().is_some_and(|keyword| self.eat(keyword)) {
            return self.expression();
        }
        let mutable = syntax.mutable.as_ref().is_some_and(|keyword| self.eat(keyword));
        let name = self.name()?;
        let mut annotation = None;
        if syntax.annotations && self.eat(":") {
            self.note("annotation");
            annotation = Some(self.grammar.front_end.annotation(self)?);
        }
        let value = if self.eat("=") {
            self.expression()?
        } else if syntax.bare_declarations == Leniency::Error {
            return Err(self.expected("`=`"));
        } else {
            self.permit(syntax.bare_declarations, self.position, "a declaration with no value")?;
            Expr::Literal(Literal::Null)
        };
        Ok(Expr::Declare(Box::new(Declaration { name, mutable, annotation, value })))
    }

    /// A type by its name in the pack, with any arguments between `open` and `close`.
    pub fn named_type(&mut self, open: &str, close: &str) -> Parse<TypePattern> {
        self.skip_blanks();
        let start = self.position;
        let name = self.name()?;
        let Ok(id) = self.spec.type_named(&name) else {
            return Err(self.uncovered(start..self.position));
        };
        let mut arguments = Vec::new();
        if self.eat(open) {
            arguments = self.items(close, |parser| {
                parser.nested(|parser| parser.grammar.front_end.annotation(parser))
            })?;
        }
        Ok(TypePattern::Applied(id, arguments))
    }

    /// One expression that fills the rest of the text.
    pub fn sole_expression(&mut self) -> Parse<Expr> {
        let expr = self.in_brackets(Self::expression)?;
        self.separators();
        self.skip_blanks();
        if self.rest().is_empty() {
            Ok(expr)
        } else {
            Err(self.expected("an operator or the end of the expression"))
        }
    }

    pub fn expression(&mut self) -> Parse<Expr> {
        self.operand_of(None)
    }

    /// An expression, as far as it binds more tightly than the operator on its left.
    pub fn operand_of(&mut self, left: Option<OperatorId>) -> Parse<Expr> {
        self.after = left;
        self.nested(|parser| parser.leading().and_then(|start| parser.extend(start, left)))
    }

    /// Adds to `expr` all that follows and binds more tightly than `left`.
    pub fn extend(&mut self, mut expr: Expr, left: Option<OperatorId>) -> Parse<Expr> {
        loop {
            self.height += 1;
            self.check_nesting(self.height)?;
            if !self.trailing(&mut expr, left)? {
                return Ok(expr);
            }
        }
    }

    /// Runs one level of recursion, within the limit on nesting.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        self.depth += 1;
        self.check_nesting(self.depth)?;
        let beside = mem::take(&mut self.height);
        let parsed = recurse(|| parse(self));
        self.height = self.height.max(beside);
        self.depth -= 1;
        parsed
    }

    fn check_nesting(&self, levels: usize) -> Parse<()> {
        if levels <= NESTING {
            return Ok(());
        }
        let reason = format!("the program is nested over the limit of {NESTING} levels");
        Err(self.reject(self.position..self.position, Outcome::Unsupported(reason)))
    }

    pub fn in_brackets<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        let was_enclosed = mem::replace(&mut self.enclosed, true);
        let parsed = parse(self);
        self.enclosed = was_enclosed;
        parsed
    }

    /// Items with commas between, up to and including `closer`.
    pub fn items<T>(
        &mut self,
        closer: &str,
        mut item: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(closer) {
            items.push(self.in_brackets(&mut item)?);
            let comma = self.position;
            if !self.eat(",") {
                return if self.eat(closer) {
                    Ok(items)
                } else {
                    Err(self.expected(&format!("`,` or `{closer}`")))
                };
            }
            if self.sees(|parser| parser.eat(closer)) {
                self.permit(
                    self.spec.syntax.trailing_comma,
                    comma,
                    "a comma before a closing bracket",
                )?;
            }
        }
        Ok(items)
    }

    /// An operand, with the prefix operator before it if there is one.
    fn leading(&mut self) -> Parse<Expr> {
        let syntax = &self.spec.syntax;
        let end_of_last = self.position;
        self.skip_blanks();
        let start = self.position;
        if let Some(expr) = self.grammar.front_end.operand(self)? {
            return Ok(expr);
        }
        if let Some(literal) = self.literal()? {
            return Ok(Expr::Literal(literal));
        }
        if let Some((opening, end)) = self.find(&self.grammar.leading) {
            let (operator, form) = opening.form.ok_or_else(|| self.uncovered(start..end))?;
            self.position = end;
            return self.rest_of_form(operator, form, Vec::new(), start);
        }
        if self.eat_adjacent("(") {
            return self.parenthesised(start);
        }
        if let Some([_, close]) = syntax.list.as_ref().filter(|[open, _]| self.eat_adjacent(open)) {
            return self.items(close, Self::expression).map(Expr::List);
        }
        let Some(name) = self.eat_name() else {
            self.position = end_of_last;
            return Err(self.expected("an operand"));
        };
        if !syntax.calls && self.rest().starts_with('(') {
            return Err(self.uncovered(start..self.position));
        }
        Ok(Expr::Name(name.to_owned()))
    }

    fn parenthesised(&mut self, start: usize) -> Parse<Expr> {
        if !self.spec.syntax.tuples {
            let inner = self.in_brackets(Self::expression)?;
            return self.expect(")").map(|()| inner);
        }
        let mut items = self.items(")", Self::expression)?;
        let ends_in_comma = self.text[..self.position - 1].trim_end().ends_with(',');
        if items.len() == 1 && !ends_in_comma {
            return Ok(items.remove(0));
        }
        if items.len() < 2 {
            self.permit(Leniency::Open, start, "a tuple of fewer than two values")?;
        }
        Ok(Expr::Tuple(items))
    }
}
