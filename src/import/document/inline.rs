//! The inline markup of reStructuredText and AsciiDoc, to text with backticks around code.

use fnv::FnvHashMap;

use super::html::decode_entity;
use crate::import::words::is_among;

/// Markup that is not closed within this many bytes is text. That keeps a scan linear.
const REACH: usize = 400;

/// The text that some markup stands for, and the length of that markup.
type Markup = Option<(String, usize)>;

pub(super) fn rest(text: &str) -> String {
    scan(text, |ahead, at_word_start| {
        if let Some((code, length)) = between(ahead, "``", "``") {
            return Some((format!("`{}`", code.replace(['`', '\n'], " ")), length));
        }
        if let Some((mark, length)) = between(ahead, "[", "]_").filter(|(mark, _)| is_name(mark)) {
            return Some((format!("[^{}]", mark.trim_start_matches('#')), length));
        }
        if let Some(escaped) = ahead.strip_prefix('\\').and_then(|after| after.chars().next()) {
            return Some((escaped.to_string().trim().to_owned(), 1 + escaped.len_utf8()));
        }
        let emphasised = || emphasis(ahead, &["**", "*"]).map(|(inner, end)| (rest(inner), end));
        at_word_start.then(|| interpreted(ahead).or_else(emphasised))?
    })
}

/// `` :role:`text <target>` ``, `` `text <address>`_ `` or `` `text` ``.
fn interpreted(ahead: &str) -> Markup {
    let role = &ahead[..ahead.find('`')?];
    let name = role.strip_prefix(':').and_then(|role| role.strip_suffix(':'));
    if !role.is_empty() && !name.is_some_and(is_name) {
        return None;
    }
    let (text, length) = between(&ahead[role.len()..], "`", "`")?;
    let link = ahead[role.len() + length..].chars().take(2).take_while(|&c| c == '_').count();
    let titled = text.strip_suffix('>').and_then(|text| text.rsplit_once(" <"));
    let text =
        titled.filter(|(_, to)| to.contains(char::is_alphabetic)).map_or(text, |both| both.0);
    let text = match name.unwrap_or_default() {
        "sup" | "superscript" => format!("[{text}]"),
        "keyword" => format!("`{}`", text.trim_start_matches('!')),
        name if link > 0 || is_among("ref doc term emphasis strong sub dfn", name) => text.into(),
        _ => format!("`{text}`"),
    };
    Some((text, role.len() + length + link))
}

/// The attributes that AsciiDoc has for characters that would be markup.
const CHARACTERS: &str = "plus=+ pp=++ vbar=| asterisk=* lt=< gt=> amp=& caret=^ tilde=~ \
                          startsb=[ endsb=] backslash=\\ two-colons=:: nbsp=\u{a0} empty= zwsp=";

pub(super) fn asciidoc(text: &str, attributes: &FnvHashMap<&str, &str>) -> String {
    scan(text, |ahead, at_word_start| {
        let again = |(inner, length): (&str, usize)| (asciidoc(inner, attributes), length);
        let verbatim = |(inner, length): (&str, usize)| (inner.to_owned(), length);
        match ahead.chars().next()? {
            '`' => {
                let (code, length) = between(ahead, "``", "``").or(between(ahead, "`", "`"))?;
                let literal = between(code, "+", "+").filter(|(_, end)| *end == code.len());
                let literal = literal.filter(|(inner, _)| !inner.contains(['+', ',']));
                let code = literal.map_or_else(|| asciidoc(code, attributes), |all| all.0.into());
                Some((format!("`{}`", code.replace('`', "")), length))
            }
            '{' => {
                let (name, length) = between(ahead, "{", "}")?;
                let built_in = || {
                    let mut entries = CHARACTERS.split(' ');
                    entries.find_map(|entry| entry.strip_prefix(name)?.strip_prefix('='))
                };
                let value = attributes.get(name).copied().or_else(built_in)?;
                Some((asciidoc(value, &FnvHashMap::default()), length))
            }
            '&' => decode_entity(ahead),
            // A backslash keeps `<=` from becoming an arrow, and `*` from being bold.
            '\\' if ahead[1..].starts_with(['<', '=', '-', '*', '+', '^', '~', '_', '{']) => {
                Some((ahead[1..2].to_owned(), 2))
            }
            '<' => {
                let (target, length) = between(ahead, "<<", ">>")?;
                let (id, title) = target.split_once(',').unwrap_or((target, target));
                is_name(id).then(|| again((title.trim(), length)))
            }
            '[' => {
                let anchor = between(ahead, "[[", "]]").filter(|(id, _)| is_name(id));
                anchor.map(|(_, length)| (String::new(), length))
            }
            '^' => {
                let mark = between(ahead, "^", "^").filter(|(mark, _)| is_name(mark));
                mark.map(|(mark, length)| (format!("[{mark}]"), length))
            }
            '+' if at_word_start && !ahead.starts_with("++") => {
                emphasis(ahead, &["+"]).filter(|(inner, _)| !inner.contains(' ')).map(verbatim)
            }
            '+' | '$' => ["+++", "++", "$$"].iter().find_map(|mark| {
                between(ahead, mark, mark).filter(|(inner, _)| !inner.contains(' ')).map(verbatim)
            }),
            '*' | '_' if at_word_start => emphasis(ahead, &["**", "__", "*", "_"]).map(again),
            _ if at_word_start || ahead.starts_with("footnote:") => {
                let (name, target) = ahead.split_once('[')?.0.split_once(':')?;
                let start = name.len() + 1 + target.len();
                let (inner, length) = between(&ahead[start..], "[", "]")?;
                match name {
                    _ if target.contains(' ') => None,
                    "pass" => Some(verbatim((inner, start + length))),
                    "footnote" => Some((String::new(), start + length)),
                    "xref" | "link" | "http" | "https" => Some(again((inner, start + length))),
                    _ => None,
                }
            }
            _ => None,
        }
    })
}

/// Copies `text`, but for the markup that `markup` finds at the start of what lies ahead.
fn scan(text: &str, markup: impl Fn(&str, bool) -> Markup) -> String {
    let (mut out, mut at) = (String::new(), 0);
    while let Some(next) = text[at..].chars().next() {
        let ahead = &text[at..text.floor_char_boundary(at + REACH)];
        let at_word_start = !text[..at].ends_with(char::is_alphanumeric);
        let (piece, length) =
            markup(ahead, at_word_start).unwrap_or_else(|| (next.into(), next.len_utf8()));
        out += &piece;
        at += length;
    }
    out
}

/// What stands between the two marks, and the length of the whole. It is never empty.
fn between<'t>(ahead: &'t str, open: &str, close: &str) -> Option<(&'t str, usize)> {
    let inner = ahead.strip_prefix(open)?;
    let first = inner.chars().next()?.len_utf8();
    let end = first + inner[first..].find(close)?;
    Some((&inner[..end], open.len() + end + close.len()))
}

/// Emphasis hugs its text, which `*, /, **` and `a * b * c` do not.
fn emphasis<'t>(ahead: &'t str, marks: &[&str]) -> Option<(&'t str, usize)> {
    marks.iter().find_map(|mark| {
        between(ahead, mark, mark).filter(|(inner, length)| {
            let is_phrase = inner.starts_with(|c: char| c.is_alphanumeric() || c == '`');
            (is_phrase || !inner.contains([' ', ',']))
                && !inner.ends_with(char::is_whitespace)
                && !ahead[*length..].starts_with(char::is_alphanumeric)
        })
    })
}

fn is_name(text: &str) -> bool {
    text.chars().all(|c| c.is_alphanumeric() || "-_.:#".contains(c))
}
