//! Reads the holes of a form, and chooses among forms that start alike.
//!
//! Such forms are tried in turn. What a hole held is remembered meanwhile, so that no text is read
//! once for each form at every level of nesting.

use std::mem;

use fnv::FnvHashMap;

use super::grammar::FormId;
use super::parser::{Parser, Stops};
use super::{Expr, Operation, Parse, Rejection};
use crate::spec::{Binding, Commas, Form, Hole, OperatorId, is_word};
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
    /// The tree with its end and its height.
    found: Parse<(Expr, usize, usize)>,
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
            let progress =
                |it: &Rejection| (it.span.end, !matches!(it.outcome, Outcome::Error(..)));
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
        let form = &self.spec[id.0].forms[id.1];
        let (mut operands, mut parameters) = (Vec::with_capacity(form.holes.len()), Vec::new());
        for (index, hole) in form.holes.iter().enumerate().skip(first) {
            let (mut after, is_last) = (&form.tokens[index + 1][..], index + 1 == form.holes.len());
            let closer = after.first().map_or("", String::as_str);
            let repeats = form.repeated.filter(|&(repeated, _)| repeated == index);
            let mut found = Vec::new();
            if let Some((_, commas)) = repeats {
                found = self.repeats(hole, commas, closer)?;
                after = &after[1..];
            } else if *hole == Hole::Block {
                let statements = self.nested(|parser| parser.statements(Some(closer)))?;
                found.push(Expr::Statements(statements));
                after = &after[1..];
            } else if after.is_empty() {
                found.push(self.last_hole(hole, id.0)?);
            } else {
                self.check_operand_count(form, ")", start)?;
                found.push(self.inner_hole(hole, [closer, ""])?);
                self.check_operand_count(form, if is_last { "," } else { ")" }, start)?;
            }
            after.iter().try_for_each(|token| self.expect(token))?;

            for expr in found {
                match (hole, expr) {
                    (Hole::Parameter, Expr::Word(name)) => parameters.push(name),
                    (Hole::Body | Hole::Block, body) => {
                        operands.push(Expr::Function(mem::take(&mut parameters), Box::new(body)));
                    }
                    (_, expr) => operands.push(expr),
                }
            }
        }
        Ok(operands)
    }

    /// What stands in a repeated hole, up to and including `closer`.
    fn repeats(&mut self, hole: &'s Hole, commas: Commas, closer: &'s str) -> Parse<Vec<Expr>> {
        if commas == Commas::Between {
            return self.items(closer, |parser| parser.inner_hole(hole, [",", closer]));
        }
        let mut items = Vec::new();
        while !self.eat(closer) {
            items.push(self.inner_hole(hole, [closer, ""])?);
        }
        Ok(items)
    }

    /// A hole that the form's own text ends.
    fn inner_hole(&mut self, hole: &'s Hole, stops: Stops<'s>) -> Parse<Expr> {
        self.in_brackets(stops, |parser| match hole {
            Hole::Expression | Hole::Body => parser.remembered_expression(),
            _ => parser.other_hole(hole),
        })
    }

    /// A hole at the form's end, which reaches as far as precedence lets it.
    fn last_hole(&mut self, hole: &'s Hole, operator: OperatorId) -> Parse<Expr> {
        let (definition, level) = (&self.spec[operator], self.spec.precedence.level_of(operator));
        if !matches!(hole, Hole::Expression | Hole::Body) {
            return self.other_hole(hole);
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
            _ => {
                self.skip_blanks();
                if !self.rest().starts_with(|first: char| is_word(first) && !first.is_ascii_digit())
                {
                    return Err(self.expected("a name"));
                }
                Ok(Expr::Word(self.take_while(is_word).to_owned()))
            }
        }
    }

    fn part(&mut self, name: &str) -> Parse<Expr> {
        let forms = self.grammar.parts.get(name).into_iter().flatten().copied();
        self.first_of(forms, |parser, id| {
            let start = parser.position;
            parser.spec[id.0].forms[id.1].tokens[0].iter().try_for_each(|it| parser.expect(it))?;
            parser.rest_of_form(id, start)
        })
    }

    pub fn remembered_expression(&mut self) -> Parse<Expr> {
        if self.memory.choices == 0 {
            return self.expression();
        }
        self.skip_blanks();
        let (start, beside) = (self.position, self.state.height);
        let stops = self.state.stops.map(|it| if self.grammar.trailing.has(it) { it } else { "" });
        let is_valid = |known: &&Remembered<'_>| {
            let next =
                known.found.as_ref().map_or("", |&(_, end, _)| self.text[end..].trim_start());
            let was_stopped = known.stops.iter().any(|it| !it.is_empty() && next.starts_with(it));
            known.stops == stops || (stops == ["", ""] && !was_stopped)
        };
        let found = match self.memory.holes.get(&start).filter(is_valid) {
            Some(known) => known.found.clone(),
            None => {
                self.state.height = 0;
                let found = self.expression().map(|expr| (expr, self.position, self.state.height));
                self.memory.holes.insert(start, Remembered { stops, found: found.clone() });
                found
            }
        };
        found.map(|(expr, end, height)| {
            (self.position, self.state.height) = (end, height.max(beside));
            expr
        })
    }

    /// A call with too many or too few arguments is no syntax error, and no table covers it.
    fn check_operand_count(&mut self, form: &Form, unwanted: &str, start: usize) -> Parse<()> {
        let is_call = form.last_piece().ends_with(')') && form.pieces[0].trim() != "(";
        if !is_call || !self.sees(|parser| parser.eat(unwanted)) {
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
