//! Literals in all the spellings that a pack's patterns allow.

use crate::base::random::Random;
use crate::oracle::Oracle;
use crate::spec::Lexeme;
use crate::syntax::Expr;

/// A made-up literal of this pattern, with its text, if the language reads it as one literal.
pub(crate) fn literal(oracle: &Oracle, of: &Lexeme, random: &mut Random) -> Option<(String, Expr)> {
    read(oracle, oracle.spec[of.pattern].sample(random)?)
}

/// The literal `host` with a made-up escape before its closing quotes.
pub(crate) fn with_escape(
    oracle: &Oracle,
    host: &str,
    escape: &Lexeme,
    random: &mut Random,
) -> Option<(String, Expr)> {
    const LONGEST_CLOSER: usize = 4;
    // A digit that follows shows where an escape ends.
    let inserted = oracle.spec[escape.pattern].sample(random)? + random.pick(&["", "", "1"])?;
    let mut cuts = host.char_indices().rev().take(LONGEST_CLOSER).map(|(at, _)| host.split_at(at));
    cuts.find_map(|(start, closer)| read(oracle, format!("{start}{inserted}{closer}")))
}

fn read(oracle: &Oracle, text: String) -> Option<(String, Expr)> {
    let expr = oracle.notation().parse("", &text).ok()?.tree.expr;
    let is_whole = matches!(&expr, Expr::Literal(_, it) if it.0.as_deref() == Some(&text));
    is_whole.then_some((text, expr))
}
