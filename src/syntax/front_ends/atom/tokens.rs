//! Names, the argument, and what lies between tokens.

use super::{is_java, late_error};
use crate::spec::{Leniency, is_word};
use crate::syntax::parser::Parser;
use crate::syntax::{Expr, Parse};

/// A name or the argument, if one starts here.
pub(super) fn operand(parser: &mut Parser<'_, '_>) -> Parse<Option<Expr>> {
    match parser.rest().chars().next() {
        Some('*') => argument(parser).map(Some),
        Some('0'..='9') => Ok(None),
        Some(first) if is_word(first) => word(parser),
        Some(first) if first.is_alphabetic() => {
            refuse(parser, parser.position, "a name beyond ASCII").map(|()| None)
        }
        _ => Ok(None),
    }
}

/// Looks at what was skipped before this token.
pub(super) fn check_gap(parser: &mut Parser<'_, '_>) -> Parse<()> {
    let before = &parser.text[..parser.position];
    if before.bytes().rev().find(|&byte| byte != b' ').is_none_or(|it| it.is_ascii_graphic()) {
        return Ok(());
    }
    let token = before.trim_ascii_end();
    if token.ends_with('\u{fe0f}') {
        parser.note("variation-selector");
        let leniency = if is_java(parser) { Leniency::Error } else { Leniency::Allowed };
        parser.permit(leniency, token.len(), "U+FE0F after an emoji")?;
    }
    if before[token.len()..].contains(|blank| !matches!(blank, ' ' | '\n')) {
        refuse(parser, token.len(), "a tab or a carriage return between tokens")?;
    }
    Ok(())
}

/// For what the document never shows, and the Java interpreter cannot read.
fn refuse(parser: &mut Parser<'_, '_>, start: usize, what: &str) -> Parse<()> {
    parser.note("unreadable");
    parser.permit(if is_java(parser) { Leniency::Error } else { Leniency::Open }, start, what)
}

/// For text that can be cut into tokens in two ways, of which the Java interpreter takes the
/// useless one.
fn miscut(parser: &mut Parser<'_, '_>, start: usize, what: &str) -> Parse<()> {
    if is_java(parser) {
        return Err(late_error(parser, start, &format!("{what} is read as other tokens")));
    }
    parser.permit(Leniency::Open, start, what)
}

fn argument(parser: &mut Parser<'_, '_>) -> Parse<Expr> {
    let start = parser.position;
    parser.position += 1;
    parser.note("argument");
    if parser.rest().starts_with('=') {
        miscut(parser, start, "`*` directly before `=`")?;
    }
    Ok(Expr::Argument)
}

fn word(parser: &mut Parser<'_, '_>) -> Parse<Option<Expr>> {
    let (grammar, start) = (parser.grammar, parser.position);
    if parser.find(&grammar.leading).is_some() || parser.find(&grammar.trailing).is_some() {
        return Ok(None);
    }
    if is_java(parser) {
        let rest = parser.rest();
        let glued = grammar.leading.starting(rest).iter().find_map(|opening| {
            let keyword = opening.tokens.first().filter(|keyword| rest.starts_with(*keyword))?;
            Some((keyword.len(), *opening.forms.first()?))
        });
        if let Some((length, form)) = glued {
            parser.position += length;
            return parser.rest_of_form(form, start).map(Some);
        }
    } else if let Some(literal) = parser.keyword() {
        return Ok(Some(literal));
    }
    name(parser).map(|name| Some(Expr::Name(name.to_owned())))
}

pub(super) fn name<'t>(parser: &mut Parser<'_, 't>) -> Parse<&'t str> {
    let start = parser.position;
    let name = parser.take_while(is_word);
    let is_start =
        |keyword: &String| name.starts_with(keyword) && keyword.contains(char::is_uppercase);
    if name.contains('_') {
        refuse(parser, start, "`_` in a name")?;
    } else if name.contains(|character: char| character.is_ascii_digit()) {
        miscut(parser, start, "a name with a digit")?;
    } else if name.contains(char::is_uppercase) && parser.grammar.keywords.iter().any(is_start) {
        miscut(parser, start, "a name that starts with a keyword")?;
    }
    if name == "true" || name == "false" {
        parser.note("bool-literal");
    }
    Ok(name)
}
