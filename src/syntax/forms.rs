//! Reads the holes of a form, and chooses among forms that start alike.
//!
//! Such forms are tried in turn. What a hole held is remembered meanwhile, so that no text is read
//! once for each form at every level of nesting.

use std::mem;

use fnv::FnvHashMap;

use super::grammar::FormId;
use super::parser::{Parser, Stops};
use super::{Expr, Operation, Parse, Rejection};
use crate::spec::{Binding, Commas, Form, Hole, OperatorId};
use crate::value::Outcome;

/// What was found in the holes that have been read, by where they start.
#[derive(Default)]
pub(super) struct Memory<'s> {
    holes: FnvHashMap<usize, Remembered<'s>>,
    /// How many choices are in progress.
    choices: usize,
}

struct Remembered<'s> {
    /// The operators that did not apply in the hole.
    stops: Stops<'s>,
    found: Parse<Found>,
}

#[derive(Clone)]
struct Found {
    tree: Expr,
    end: usize,
    height: usize,
    outermost: Option<FormId>,
}

/// An operation that has been read, but for the operand before its first tokens.
type Read = (FormId, Vec<Expr>);

impl<'s> Parser<'s, '_> {
    /// The first of `ways` that can be read from here. If none can, the error that got furthest.
    pub fn first_of<W, T>(
        &mut self,
        ways: impl IntoIterator<Item = W>,
        mut read: impl FnMut(&mut Self, W) -> Parse<T>,
    ) -> Parse<T> {
        let (start, state) = (self.position, self.state);
        let mut furthest: Option<Box<Rejection>> = None;
        self.memory.choices += 1;
        let mut found = ways.into_iter().find_map(|way| {
            (self.position, self.state) = (start, state);
            let progress = |it: &Rejection| {
                (it.span.end, !matches!(it.outcome, Outcome::Error(..)), it.span.len())
            };
            let keep = |new: Box<Rejection>| {
                furthest.take_if(|old| progress(old) < progress(&new));
                furthest.get_or_insert(new);
            };
            read(self, way).map_err(keep).ok()
        });
        self.memory.choices -= 1;
        let end = if found.is_some() { self.position } else { start };
        self.memory.holes.retain(|&at, _| !(start..end).contains(&at));
        found.take().ok_or_else(|| furthest.unwrap_or_else(|| self.expected("an operand")))
    }

    /// One of the forms whose first tokens, which began at `start`, have just been taken.
    pub fn one_of(&mut self, forms: &[FormId], start: usize) -> Parse<Read> {
        let read = |parser: &mut Self, id: FormId| {
            let has_left = parser.spec[id.0].forms[id.1].starts_open();
            parser.holes(id, usize::from(has_left), start).map(|operands| (id, operands))
        };
        match forms {
            [only] => read(self, *only),
            _ => {
                let allowed: Vec<_> =
                    forms.iter().copied().filter(|id| self.allows(id.0)).collect();
                self.first_of(allowed, read)
            }
        }
    }

    /// Whether an operator may stand here.
    pub fn allows(&self, operator: OperatorId) -> bool {
        !self.spec[operator].statement || self.state.depth == self.state.statement_depth
    }

    /// Reads a prefix form from after its first tokens, which began at `start`.
    pub fn rest_of_form(&mut self, id: FormId, start: usize) -> Parse<Expr> {
        self.holes(id, 0, start).map(|operands| operation((id, operands)))
    }

    /// The operands from the hole numbered `first` on.
    fn holes(&mut self, id: FormId, first: usize, start: usize) -> Parse<Vec<Expr>> {
        let (operator, form) = (id.0, &self.spec[id.0].forms[id.1]);
        let (mut operands, mut parameters) = (Vec::with_capacity(form.holes.len()), Vec::new());
        for (index, hole) in form.holes.iter().enumerate().skip(first) {
            let mut after = &form.tokens[index + 1][..];
            let closer = after.first().map_or("", String::as_str);
            let filled = operands.len();
            if let Some((_, commas)) = form.repeated.filter(|&(repeated, _)| repeated == index) {
                operands.extend(self.repeats(operator, hole, commas, closer)?);
                after = after.get(1..).unwrap_or_default();
            } else if *hole == Hole::Block {
                let statements = self.nested(|parser| parser.statements(Some(closer)))?;
                operands.push(Expr::Statements(statements));
                after = &after[1..];
            } else if after.is_empty() {
                operands.push(self.last_hole(hole, operator)?);
            } else {
                self.check_operand_count(form, ")", start)?;
                // In a call, a comma parts arguments even if it is also an operator.
                let comma = if closer == ")" && form.is_call() { "," } else { "" };
                operands.push(self.inner_hole(operator, hole, [closer, comma])?);
                let is_last = index + 1 == form.holes.len();
                if is_last && closer == ")" {
                    self.comma_after_last_operand(operator)?;
                }
                self.check_operand_count(form, if is_last { "," } else { ")" }, start)?;
            }
            after.iter().try_for_each(|token| self.expect(token))?;

            if *hole == Hole::Parameter {
                parameters.extend(operands.drain(filled..).filter_map(|word| match word {
                    Expr::Word(name) => Some(name),
                    _ => None,
                }));
            } else if let (Hole::Body | Hole::Block, Some(body)) = (hole, operands.last_mut()) {
                self.check_parameters(operator, &parameters, body, start)?;
                *body = Expr::Function(mem::take(&mut parameters), Box::new(mem::take(body)));
            }
        }
        Ok(operands)
    }

    /// Takes the comma of `len(x,)`, if the operator has a rule for it.
    fn comma_after_last_operand(&mut self, operator: OperatorId) -> Parse<()> {
        let comma = self.position;
        if self.spec[operator].trailing_comma.is_some()
            && self.sees(|parser| parser.eat(",") && parser.eat(")"))
        {
            self.expect(",")?;
            self.permit_trailing_comma(Some(operator), comma)?;
        }
        Ok(())
    }

    /// What stands in a repeated hole, up to and including `closer`.
    fn repeats(
        &mut self,
        operator: OperatorId,
        hole: &'s Hole,
        commas: Commas,
        closer: &'s str,
    ) -> Parse<Vec<Expr>> {
        if closer.is_empty() {
            return self.open_repeats(operator);
        } else if commas == Commas::Between {
            let item = |parser: &mut Self| parser.inner_hole(operator, hole, [",", closer]);
            return self.items_of(Some(operator), closer, item);
        }
        let mut items = Vec::new();
        while !self.eat(closer) {
            items.push(self.inner_hole(operator, hole, [closer, ""])?);
        }
        Ok(items)
    }

    /// The repeats that end a form such as `_, _, ...`, each as far as precedence lets it reach.
    fn open_repeats(&mut self, operator: OperatorId) -> Parse<Vec<Expr>> {
        let mut items = Vec::new();
        while !self.sees(Self::at_end_of_expression) {
            let outer = self.state.stops;
            self.state.stops = [outer[0], ","];
            let item = self.operand_of(Some(operator));
            self.state.stops = outer;
            items.push(item?);
            let end = self.position;
            self.skip_blanks_in_statement();
            if !self.eat_adjacent(",") {
                self.position = end;
                return Ok(items);
            }
        }
        if self.sees(|parser| parser.eat(",")) {
            return Err(self.expected("an operand"));
        }
        self.permit_trailing_comma(Some(operator), self.position).map(|()| items)
    }

    /// A hole that the form's own text ends.
    fn inner_hole(
        &mut self,
        operator: OperatorId,
        hole: &'s Hole,
        stops: Stops<'s>,
    ) -> Parse<Expr> {
        if !matches!(hole, Hole::Expression | Hole::Body) {
            return self.in_brackets(stops, |parser| parser.other_hole(hole));
        }
        let (spec, start) = (self.spec, self.position);
        let expr = self.in_brackets(stops, Self::remembered_expression)?;
        match self.outermost {
            Some((inner, _)) if spec.precedence.is_barred_inside(inner, operator) => {
                self.rules.note(spec.precedence.rule_of(inner));
                let (inner, outer) = (spec[inner].symbol(), spec[operator].symbol());
                Err(self.error(
                    start..self.position,
                    format!("inside `{outer}`, `{inner}` needs parentheses"),
                ))
            }
            _ => Ok(expr),
        }
    }

    /// A hole at the form's end, which reaches as far as precedence lets it.
    fn last_hole(&mut self, hole: &'s Hole, operator: OperatorId) -> Parse<Expr> {
        let (definition, level) = (&self.spec[operator], self.spec.precedence.level_of(operator));
        if !matches!(hole, Hole::Expression | Hole::Body) {
            return self.other_hole(hole);
        }
        let starts_block = |form: &Form| {
            let before =
                form.holes.iter().position(|it| *it == Hole::Block).map(|at| &form.tokens[at]);
            before.and_then(|tokens| tokens.last()).is_some_and(|it| it == "{")
        };
        if *hole == Hole::Body
            && definition.forms.iter().any(starts_block)
            && self.sees(|it| it.eat("{"))
        {
            return Err(self.error(self.position..self.position, "here `{` starts a block"));
        }
        if level.is_none() && (definition.statement || definition.part.is_some()) {
            return self.remembered_expression();
        }
        // `a = b = 1` is a statement if `b = 1` is one.
        let nests = definition.statement && level.is_some_and(|it| it.groups == Binding::Right);
        self.state.statement_depth += usize::from(nests);
        let operand = self.operand_of(Some(operator));
        self.state.statement_depth -= usize::from(nests);
        operand
    }

    fn other_hole(&mut self, hole: &'s Hole) -> Parse<Expr> {
        match hole {
            Hole::Part(name) => self.nested(|parser| parser.part(name)),
            Hole::Parameter => self.name().map(Expr::Word),
            Hole::Literal => {
                self.skip_blanks();
                self.literal()?.ok_or_else(|| self.expected("a literal"))
            }
            _ => {
                self.skip_blanks();
                let (start, word) = (self.position, self.take_word());
                if !word.starts_with(|first: char| !first.is_ascii_digit())
                    || self.is_among(word, &self.grammar.reserved)
                {
                    self.position = start;
                    return Err(self.expected("a name"));
                }
                Ok(Expr::Word(word.to_owned()))
            }
        }
    }

    fn part(&mut self, name: &str) -> Parse<Expr> {
        let forms = self.grammar.parts.get(name).into_iter().flatten().copied();
        self.skip_blanks();
        let (spec, text) = (self.spec, self.rest().as_bytes());
        // In Lua, `[[a]]` is a string, although `[` may start a key.
        let literal = spec.longest_match(spec.literals.iter().enumerate(), text);
        let is_in_literal = |token: &String| literal.is_some_and(|(_, it)| it > token.len());
        let first_token = |id: &FormId| spec[id.0].forms[id.1].tokens[0].first();
        let forms = forms.filter(|id| !first_token(id).is_some_and(is_in_literal));

        // A way that ends at what the pack does not cover may be the right one.
        let mut uncovered = None;
        let read = self.first_of(forms, |parser, id| {
            let start = parser.position;
            spec[id.0].forms[id.1].tokens[0].iter().try_for_each(|it| parser.expect(it))?;
            parser.rest_of_form(id, start).inspect_err(|rejection| {
                if !matches!(rejection.outcome, Outcome::Error(..)) {
                    uncovered = Some(rejection.clone());
                }
            })
        });
        read.map_err(|furthest| uncovered.unwrap_or(furthest))
    }

    pub fn remembered_expression(&mut self) -> Parse<Expr> {
        if self.memory.choices == 0 {
            return self.expression();
        }
        self.skip_blanks();
        let (start, beside) = (self.position, self.state.height);
        let stops = self.state.stops.map(|it| if self.grammar.trailing.has(it) { it } else { "" });
        let is_valid = |known: &&Remembered<'_>| {
            let next = known.found.as_ref().map_or("", |found| self.text[found.end..].trim_start());
            let was_stopped = known.stops.iter().any(|it| !it.is_empty() && next.starts_with(it));
            known.stops == stops || (stops == ["", ""] && !was_stopped)
        };
        let found = match self.memory.holes.get(&start).filter(is_valid) {
            Some(known) => known.found.clone(),
            None => {
                self.state.height = 0;
                let found = self.expression().map(|tree| Found {
                    tree,
                    end: self.position,
                    height: self.state.height,
                    outermost: self.outermost,
                });
                self.memory.holes.insert(start, Remembered { stops, found: found.clone() });
                found
            }
        };
        found.map(|Found { tree, end, height, outermost }| {
            (self.position, self.state.height, self.outermost) =
                (end, height.max(beside), outermost);
            tree
        })
    }

    /// A call with too many or too few arguments is no syntax error, and no table covers it.
    fn check_operand_count(&mut self, form: &Form, unwanted: &str, start: usize) -> Parse<()> {
        if !form.is_call() || !self.sees(|parser| parser.eat(unwanted)) {
            return Ok(());
        }
        let reason =
            format!("the document does not show `{}` with this number of arguments", form.symbol());
        Err(self.unspecified(start..self.position, reason))
    }
}

impl Memory<'_> {
    pub fn clear(&mut self) {
        self.holes.clear();
    }
}

pub(super) fn operation(((operator, form), operands): Read) -> Expr {
    Expr::Operation(Operation { operator, form, operands })
}
