//! For each two operators whose relation is specified, a program without parentheses on which the
//! other grouping gives another answer.

use super::{Derivation, Example, Found};
use crate::base::error::Result;
use crate::base::random::Random;
use crate::oracle::Answer;
use crate::spec::{Binding, Form, OperatorId, Spec};
use crate::suite::places::{NAMES, Places};
use crate::syntax::{Expr, Program, Style};
use crate::value::Request;

/// Small numbers are tried first, since they are the easiest to read; then the pack's samples.
const TRIES_WITH_NUMBERS: usize = 16;
const TRIES: usize = 120;
/// How many more are tried for a program with a value, once one with an error would do.
const TRIES_FOR_A_VALUE: usize = 12;

/// An operator in one of its spellings.
#[derive(Clone, Copy)]
struct Written<'s> {
    operator: OperatorId,
    form: &'s Form,
}

/// Two operators that follow one another.
struct Pair<'p, 'o> {
    spec: &'p Spec,
    first: Written<'p>,
    second: Written<'p>,
    examples: &'p [Vec<Example<'o>>],
    places: &'p Places,
}

/// One program, and the same with its parentheses in each of the two places.
struct Texts {
    setup: String,
    bare: String,
    grouped: [String; 2],
    /// The variable that the first operator assigns to.
    target: Option<&'static str>,
}

pub(super) fn derive(
    derivation: &mut Derivation<'_>,
    examples: &[Vec<Example<'_>>],
    places: &Places,
) -> Result<()> {
    let spec = &derivation.oracle.spec;
    let spellings = |operator: OperatorId| {
        let forms = spec[operator].forms.iter().enumerate();
        let is_usable = move |form: &Form| spec[operator].is_plain() && form.is_plain();
        let usable = forms.filter(move |(_, form)| is_usable(form) && form.operands() <= 3);
        usable.map(move |(index, form)| (index, Written { operator, form }))
    };
    let name = |(index, it): (usize, Written<'_>)| match index {
        0 => spec[it.operator].name.clone(),
        _ => format!("{}-{}", spec[it.operator].name, index + 1),
    };
    derivation.for_each_operator(|found, operator| {
        for first in spellings(operator).filter(|(_, it)| it.form.ends_open()) {
            for second in spec.operator_ids().flat_map(spellings) {
                let id = format!("{}/precedence/{}/{}", spec.name, name(first), name(second));
                Pair { spec, first: first.1, second: second.1, examples, places }
                    .derive(found, id)?;
            }
        }
        Ok(())
    })?;
    Ok(())
}

impl Pair<'_, '_> {
    fn derive(&self, found: &mut Found<'_>, id: String) -> Result<()> {
        let (precedence, second) = (&self.spec.precedence, self.second);
        let binding = precedence.between(self.first.operator, second.operator).0;
        match (second.form.starts_open(), second.form.ends_open(), binding) {
            (true, false, _) if !precedence.covers(second.operator) => {
                self.tell_apart(found, id, 0)
            }
            (_, _, Binding::Open) | (false, false, _) => Ok(()),
            (false, true, _) => self.before_prefix(found, id),
            (true, _, Binding::Left) => self.tell_apart(found, id, 1),
            (true, _, Binding::Right) => self.tell_apart(found, id, 0),
            (true, _, Binding::Never) => self.refuse(found, id),
            (true, _, Binding::Chain) => {
                self.tell_apart(found, format!("{id}/not-right"), 1)?;
                self.tell_apart(found, id, 0)
            }
        }
    }

    /// Adds a program that differs from its `wrong` grouping: 0 is to the left, and 1 to the right.
    fn tell_apart(&self, found: &mut Found<'_>, id: String, wrong: usize) -> Result<()> {
        let (mut random, mut best, mut last_try) = (Random::named(&id), None, TRIES);
        for tried in 0..TRIES {
            let Some(texts) = self.texts(found, &mut random, tried) else { continue };
            let Some(telling) = self.telling_program(found, &texts, wrong)? else {
                if tried >= last_try { break } else { continue }
            };
            if telling.1.response.outcome.is_value() {
                best = Some(telling);
                break;
            }
            best.get_or_insert(telling);
            last_try = last_try.min(tried + TRIES_FOR_A_VALUE);
            if tried >= last_try {
                break;
            }
        }
        let Some((request, answer)) = best else { return Ok(()) };
        self.add(found, Request { id, ..request }, answer)
    }

    /// The value of the operations may tell the groupings apart, or else what they assign.
    fn telling_program(
        &self,
        found: &mut Found<'_>,
        texts: &Texts,
        wrong: usize,
    ) -> Result<Option<(Request, Answer)>> {
        for observed in [None].into_iter().chain(texts.target.map(Some)) {
            let request = self.observing(found, &texts.setup, &texts.bare, observed);
            let answer = found.glance(&request.setup, &request.expr)?;
            let outcome = &answer.response.outcome;
            if !outcome.is_specified() || outcome.is_syntax_error() {
                continue;
            }
            let other = self.observing(found, &texts.setup, &texts.grouped[wrong], observed);
            let other = found.glance(&other.setup, &other.expr)?.response;
            if other.outcome.is_specified() && !other.satisfies(&answer.response) {
                return Ok(Some((request, answer)));
            }
        }
        Ok(None)
    }

    /// A program that gives the value of `text`, or runs it and then gives a variable.
    fn observing(
        &self,
        found: &Found<'_>,
        setup: &str,
        text: &str,
        variable: Option<&str>,
    ) -> Request {
        let Some(variable) = variable else { return Request::new("", setup, text) };
        let separator = self.spec.syntax.separators[0].trim_end_matches('\n');
        Request::new("", found.oracle.notation().join(setup, text) + separator, variable)
    }

    /// Adds a mix that the language forbids, with operands on which a grouping has a value. Any
    /// error would pass, so a runtime error must not stand in for the missing syntax error.
    fn refuse(&self, found: &mut Found<'_>, id: String) -> Result<()> {
        let mut random = Random::named(&id);
        for tried in 0..TRIES {
            let Some(texts) = self.texts(found, &mut random, tried) else { continue };
            let request = self.observing(found, &texts.setup, &texts.bare, texts.target);
            let answer = found.glance(&request.setup, &request.expr)?;
            if !answer.response.outcome.is_syntax_error() {
                return Ok(());
            }
            for grouped in &texts.grouped {
                if found.glance(&texts.setup, grouped)?.response.outcome.is_value() {
                    found.add(Request { id, ..request }, answer);
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// `7 * -2` has only one grouping, but a parser may refuse it, or accept what it should not.
    fn before_prefix(&self, found: &mut Found<'_>, id: String) -> Result<()> {
        let mut random = Random::named(&id);
        for tried in 0..2 * TRIES_WITH_NUMBERS {
            let Some(texts) = self.texts(found, &mut random, tried) else { continue };
            let observed = texts.target;
            let grouped = self.observing(found, &texts.setup, &texts.grouped[1], observed);
            if !found.glance(&grouped.setup, &grouped.expr)?.response.outcome.is_value() {
                continue;
            }
            let request = self.observing(found, &texts.setup, &texts.bare, observed);
            let answer = found.glance(&request.setup, &request.expr)?;
            let level = self.spec.precedence.level_of(self.second.operator);
            let is_refused = level.is_some_and(|level| !level.after_tighter)
                && answer.response.outcome.is_syntax_error();
            if is_refused || answer.response.outcome.is_value() {
                self.add(found, Request { id, ..request }, answer)?;
            }
            break;
        }
        Ok(())
    }

    /// Adds the case, and the same with no blanks where two signs then meet.
    fn add(&self, found: &mut Found<'_>, request: Request, answer: Answer) -> Result<()> {
        let parsed = found.oracle.notation().parse(&request.setup, &request.expr);
        found.add(request, answer);
        let signs_meet = !self.second.form.starts_open() || !self.second.form.ends_open();
        match parsed {
            Ok(parsed) if signs_meet => {
                found.try_program("spelling/no-blanks", &parsed.tree, Style::Shortest)
            }
            _ => Ok(()),
        }
    }

    fn texts(&self, found: &Found<'_>, random: &mut Random, tried: usize) -> Option<Texts> {
        let (notation, first, second) = (found.oracle.notation(), self.first, self.second);
        let mut operands = self.operands(first, random, tried)?;
        let shared = operands.len() - 1;
        let of_second = self.operands(second, random, tried)?;
        // Either operator may have its way with the operand between them.
        if !second.form.starts_open() || random.one_in(2) {
            operands[shared] = of_second.first()?.clone();
        }
        operands.extend(of_second.into_iter().skip(1));

        let assigns = |it: Written<'_>| self.spec[it.operator].assigns.is_some();
        let mut setup = Vec::new();
        let positions =
            [(0, assigns(first)), (shared, assigns(second) || !second.form.ends_open())];
        for (position, _) in positions.into_iter().filter(|(_, needs_variable)| *needs_variable) {
            let name = NAMES.get(position)?;
            if operands[position] != Expr::name(name) {
                let value = std::mem::replace(&mut operands[position], Expr::name(name));
                setup.push(Expr::binding(self.spec, name, value, true)?);
            }
        }

        let texts: Vec<_> = operands.iter().map(|it| notation.print_operand(it)).collect();
        let left = |last: &str| fill(first.form, &texts[..shared], last, &[]);
        let right = |start: &str| fill(second.form, &[], start, &texts[shared + 1..]);
        let (inner_left, inner_right) = (left(&texts[shared]), right(&texts[shared]));
        // Two signs in a row may be another token, or start a comment.
        let is_doubled = first.form.pieces[shared].chars().last() == inner_right.chars().next();
        let gap = if is_doubled && inner_right.starts_with(['+', '-']) { " " } else { "" };
        Some(Texts {
            setup: notation.print(&Program { setup, expr: self.places.first.clone() }).0,
            bare: left(&format!("{gap}{inner_right}")),
            grouped: [right(&format!("({inner_left})")), left(&format!("({inner_right})"))],
            target: assigns(first).then_some(NAMES[0]),
        })
    }

    fn operands(&self, of: Written<'_>, random: &mut Random, tried: usize) -> Option<Vec<Expr>> {
        if tried < TRIES_WITH_NUMBERS {
            let leaves = self.places.leaves(tried >= TRIES_WITH_NUMBERS / 2);
            return (0..of.form.operands()).map(|_| random.pick(leaves).cloned()).collect();
        }
        let examples = &self.examples[of.operator.0];
        let with_values = &examples[..examples.partition_point(|example| example.has_value)];
        random.pick(with_values).map(Example::expressions)
    }
}

fn fill(form: &Form, before: &[String], shared: &str, after: &[String]) -> String {
    form.fill(&[before, &[shared.to_owned()], after].concat())
}
