//! A Pratt parser over the operators' forms, for a precedence that may leave a mix open.

use std::mem;

use super::forms::Memory;
use super::grammar::{FormId, Grammar};
use super::outline::Cover;
use super::{Expr, Notation, Parse, Parsed, Program, Rejection};
use crate::base::limits::{NESTING, recurse_at};
use crate::spec::{Leniency, OperatorId, Spec, Trace, TypePattern};
use crate::value::Outcome;

/// The tokens that end the hole being read, and so are no operators in it. An empty one is none.
pub(super) type Stops<'s> = [&'s str; 2];

pub(super) struct Parser<'s, 't> {
    pub notation: Notation<'s>,
    pub spec: &'s Spec,
    pub grammar: &'s Grammar,
    pub text: &'t str,
    pub position: usize,
    pub state: State<'s>,
    pub memory: Memory<'s>,
    pub rules: Trace,
    /// The form of the expression that has just been read, unless that is in parentheses.
    pub outermost: Option<FormId>,
    /// The literals and comments that have been read, if the pack looks at outlines.
    pub covers: Vec<Cover>,
    /// The operator whose last operand begins here. Only a front end's `operand` may rely on it.
    pub after: Option<OperatorId>,
    /// The variables known to exist here, for a front end whose trees depend on that.
    pub bound: indexmap::IndexSet<String>,
    /// The first mix of operators with no stated precedence. A later syntax error outranks it.
    pub open_mix: Option<Box<Rejection>>,
}

/// What the text around the parser's position means for it.
#[derive(Clone, Copy, Default)]
pub(super) struct State<'s> {
    /// Whether brackets are open, so that a line break ends nothing.
    pub enclosed: bool,
    pub stops: Stops<'s>,
    /// Expressions in progress, which bounds the parser's own recursion.
    pub depth: usize,
    /// The depth of the expression that is the current statement.
    pub statement_depth: usize,
    /// The height of the tallest tree finished inside the current expression. A chain such as
    /// `1 + 1 + …` grows tall without any recursion here, and every later pass recurses on it.
    pub height: usize,
}

impl<'s, 't> Parser<'s, 't> {
    pub fn new(notation: Notation<'s>, text: &'t str) -> Self {
        Self {
            notation,
            spec: notation.spec,
            grammar: notation.grammar,
            text,
            position: 0,
            state: State::default(),
            memory: Memory::default(),
            rules: Trace::with_capacity(64),
            outermost: None,
            covers: Vec::new(),
            after: None,
            bound: indexmap::IndexSet::new(),
            open_mix: None,
        }
    }

    /// Goes on from the end of `setup` to the text of `expr`.
    pub fn continue_in(&mut self, text: &'t str) {
        self.open_mix.iter_mut().for_each(|rejection| rejection.in_setup = true);
        self.memory.clear();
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
        let reason = format!("the program is over the limit of {limit} bytes");
        Err(self.reject(0..0, Outcome::Unsupported(reason)))
    }

    /// A type by its name in the pack, with any arguments between `open` and `close`.
    pub fn named_type(&mut self, open: &str, close: &'s str) -> Parse<TypePattern> {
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
        let expr = self.in_brackets(Stops::default(), Self::expression)?;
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
        self.nested(|parser| parser.leading(left).and_then(|start| parser.extend(start, left)))
    }

    /// Runs one level of recursion, within the limit on nesting.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        self.check_nesting(self.state.depth + 1)?;
        self.state.depth += 1;
        let beside = mem::take(&mut self.state.height);
        let parsed = recurse_at(self.state.depth, || parse(self));
        self.state.height = self.state.height.max(beside);
        self.state.depth -= 1;
        parsed
    }

    pub fn check_nesting(&self, levels: usize) -> Parse<()> {
        if levels <= NESTING {
            return Ok(());
        }
        let reason = format!("the program is nested over the limit of {NESTING} levels");
        Err(self.reject(self.position..self.position, Outcome::Unsupported(reason)))
    }

    pub fn in_brackets<T>(
        &mut self,
        stops: Stops<'s>,
        parse: impl FnOnce(&mut Self) -> Parse<T>,
    ) -> Parse<T> {
        let outer = self.state;
        self.state = State { enclosed: true, stops, ..outer };
        let parsed = parse(self);
        self.state = State { height: self.state.height, ..outer };
        parsed
    }

    /// Items with commas between, up to and including `closer`.
    pub fn items<T>(
        &mut self,
        closer: &'s str,
        item: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        self.items_of(None, closer, item)
    }

    /// The same, with the commas of the operator whose form they are in.
    pub fn items_of<T>(
        &mut self,
        operator: Option<OperatorId>,
        closer: &'s str,
        mut item: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        let other_commas = operator.map_or(&[][..], |it| &self.spec[it].other_commas);
        let mut items = Vec::new();
        while !self.eat(closer) {
            items.push(self.in_brackets([",", closer], &mut item)?);
            let comma = self.position;
            if !self.eat(",") && !other_commas.iter().any(|other| self.eat(other)) {
                let is_closed = self.eat(closer);
                return if is_closed {
                    Ok(items)
                } else {
                    Err(self.expected(&format!("`,` or `{closer}`")))
                };
            }
            if self.sees(|parser| parser.eat(closer)) {
                self.permit_trailing_comma(operator, comma)?;
            }
        }
        Ok(items)
    }

    pub fn permit_trailing_comma(&self, operator: Option<OperatorId>, comma: usize) -> Parse<()> {
        let own = operator.and_then(|it| self.spec[it].trailing_comma);
        let what = "a comma before a closing bracket";
        self.permit(own.unwrap_or(self.spec.syntax.trailing_comma), comma, what)
    }

    /// Whether `expr`, which has just been read, is in parentheses.
    pub fn is_in_parentheses(&self, expr: &Expr, end: usize) -> bool {
        self.outermost.is_none()
            && !matches!(expr, Expr::Call(..))
            && self.text[..end].ends_with(')')
    }

    /// An operand, with the prefix operator before it if there is one.
    fn leading(&mut self, left: Option<OperatorId>) -> Parse<Expr> {
        let syntax = &self.spec.syntax;
        let end_of_last = self.position;
        self.skip_blanks();
        let start = self.position;
        let expr = if let Some(expr) = self.grammar.front_end.operand(self)? {
            expr
        } else if let Some(literal) = self.literal()? {
            literal
        } else if let Some(operation) = self.prefix(left)? {
            return Ok(operation);
        } else if self.eat_adjacent("(") {
            self.parenthesised(start)?
        } else if let Some([_, close]) =
            syntax.list.as_ref().filter(|[open, _]| self.eat_adjacent(open))
        {
            Expr::List(self.items(close, Self::expression)?)
        } else if let Some(operation) = self.named_prefix(left)? {
            return Ok(operation);
        } else if let Some(name) = self.eat_name() {
            if !syntax.calls && self.rest().starts_with('(') && !self.grammar.trailing.has("(") {
                return Err(self.uncovered(start..self.position));
            }
            Expr::Name(name.to_owned())
        } else {
            self.position = end_of_last;
            return Err(self.expected("an operand"));
        };
        self.outermost = None;
        Ok(expr)
    }

    /// What follows a `(` that begins no form.
    pub fn parenthesised(&mut self, start: usize) -> Parse<Expr> {
        if !self.spec.syntax.tuples {
            let inner = self.in_brackets(Stops::default(), Self::remembered_expression)?;
            return self.expect(")").map(|()| inner);
        }
        let mut items = self.items(")", Self::remembered_expression)?;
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
