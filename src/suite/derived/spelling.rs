//! Every form of literal and escape, and operators with no blanks around them.

use indexmap::IndexMap;

use super::{Derivation, Example, Found};
use crate::base::error::Result;
use crate::base::random::Random;
use crate::spec::{Form, Kind, Lexeme, OperatorId};
use crate::suite::places::{Arrangement, Places};
use crate::suite::spellings;
use crate::syntax::{Expr, Operation, Program, Style};

/// Enough to end a hex numeral with each of its digits.
const TRIES_OF_A_LITERAL: usize = 200;
const CASES_OF_A_LITERAL: usize = 40;
const TRIES_OF_AN_ESCAPE: usize = 16;

pub(super) fn derive(
    derivation: &mut Derivation<'_>,
    examples: &[Vec<Example<'_>>],
    places: &Places,
) -> Result<()> {
    let spec = &derivation.oracle.spec;
    let mut numbers = Vec::new();
    for (index, lexeme) in spec.literals.iter().enumerate() {
        let name = lexeme.rule.map_or_else(|| index.to_string(), |it| spec[it].id.to_string());
        numbers.extend(derivation.once(|found| of_literal(found, lexeme, &name))?);
    }
    derivation.for_each_operator(|found, operator| {
        for (index, form) in spec[operator].forms.iter().enumerate() {
            let Some(example) = examples[operator.0].first() else { break };
            let operation = Operation { operator, form: index, operands: example.expressions() };
            without_blanks(found, &operation, places)?;
            if form.is_plain() && form.operands() == 2 && form.starts_open() && form.ends_open() {
                beside_numbers(found, (operator, index), form, &numbers, places)?;
            }
        }
        Ok(())
    })?;
    Ok(())
}

/// Adds the cases of one pattern. Gives its numbers, one for each character that can end one.
fn of_literal(found: &mut Found<'_>, lexeme: &Lexeme, name: &str) -> Result<Vec<Expr>> {
    let (oracle, mut random) = (found.oracle, Random::named(name));
    let tries = (0..TRIES_OF_A_LITERAL).map(|_| spellings::literal(oracle, lexeme, &mut random));
    let literals: IndexMap<String, Expr> = tries.flatten().collect();
    for literal in literals.values().take(CASES_OF_A_LITERAL) {
        add_literal(found, "spelling/literal", literal.clone())?;
    }

    let hosts: Vec<_> =
        literals.keys().filter(|text| !text.ends_with(char::is_alphanumeric)).collect();
    for escape in oracle.spec.escapes.iter().filter(|_| !hosts.is_empty()) {
        for _ in 0..TRIES_OF_AN_ESCAPE {
            let host = hosts[random.below(hosts.len())];
            if let Some((_, literal)) = spellings::with_escape(oracle, host, escape, &mut random) {
                add_literal(found, "spelling/escape", literal)?;
            }
        }
    }

    let mut by_ending = IndexMap::new();
    for (text, literal) in literals {
        let Expr::Literal(value, _) = &literal else { continue };
        let kind = value.ty(&oracle.spec).map(|ty| oracle.spec[ty].kind);
        if matches!(kind, Some(Kind::Int | Kind::Float)) {
            let ending = text.chars().last().filter(|last| !last.is_ascii_digit());
            by_ending.entry(ending).or_insert(literal);
        }
    }
    Ok(by_ending.into_values().collect())
}

fn add_literal(found: &mut Found<'_>, topic: &str, expr: Expr) -> Result<()> {
    found.try_program(topic, &Program { setup: Vec::new(), expr }, Style::Plain)
}

/// `7+2` and `p+q`.
fn without_blanks(found: &mut Found<'_>, operation: &Operation, places: &Places) -> Result<()> {
    for arrangement in [Arrangement::Constants, Arrangement::Variables] {
        let mut random = Random::from_seed(0);
        if let Some(program) =
            places.arrange(&found.oracle.spec, operation, arrangement, &mut random)
        {
            found.try_program("spelling/no-blanks", &program, Style::NoBlanks)?;
        }
    }
    Ok(())
}

/// `0x1E+2`, in which a scanner may take the operator for a part of the number.
fn beside_numbers(
    found: &mut Found<'_>,
    (operator, index): (OperatorId, usize),
    form: &Form,
    numbers: &[Expr],
    places: &Places,
) -> Result<()> {
    const SHARE_OF_OTHER_SIGNS: usize = 12;
    if found.oracle.spec[operator].assigns.is_some() {
        return Ok(());
    }
    let could_be_in_a_number = form.pieces[1].trim_start().starts_with(['+', '-', '.']);
    for number in numbers {
        let text = found.oracle.notation().print_expr(number) + &form.pieces[1];
        if !could_be_in_a_number && !Random::named(&text).one_in(SHARE_OF_OTHER_SIGNS) {
            continue;
        }
        for operands in [[number, &places.second], [&places.second, number]] {
            let operands = operands.map(Expr::clone).into();
            let expr = Expr::Operation(Operation { operator, form: index, operands });
            let program = Program { setup: Vec::new(), expr };
            found.try_program("spelling/no-blanks", &program, Style::NoBlanks)?;
        }
    }
    Ok(())
}
