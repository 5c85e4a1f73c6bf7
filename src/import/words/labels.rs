//! The labels of rows and columns: types, and the titles that stand among them.

use fnv::FnvHashSet;

use super::{has_any, is_among, words};
use crate::import::document::plain;

const TYPES: &str = "any array bigdecimal bigint biginteger binary bit blob bool boolean byte \
    bytes char character closure color complex currency date datetime dec decimal dict dictionary \
    double duration enum fixed float fn fraction func function hash int integer integral \
    interval json jsonb list logic logical long map mat matrix money nil none nothing null \
    num number numeric object pointer ptr range rational real record rune sbyte scalar sequence \
    set short single slice smallint str string struct symbol table tensor text time \
    timespan timestamp tinyint tuple ubyte uint ulong undefined unit ushort varchar \
    variant vec vector void word";

/// The names of types: the common ones, and those that one document's matrices show to be such.
#[derive(Default)]
pub(in crate::import) struct Types(FnvHashSet<String>);

impl Types {
    pub fn learn(&mut self, label: &str) {
        self.0.insert(label.to_lowercase());
    }

    pub fn has_learnt(&self, label: &str) -> bool {
        self.0.contains(&label.to_lowercase())
    }

    pub fn knows(&self, label: &str) -> bool {
        let is_common = |word: &String| {
            let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
            is_among(TYPES, stem)
                || stem.strip_suffix('s').is_some_and(|singular| is_among(TYPES, singular))
                || (stem.len() < word.len() && is_among("i u f", stem))
        };
        self.has_learnt(label)
            || is_value(label)
            || (is_label(label) && words(label).iter().any(is_common))
    }

    /// Whether at least half of `labels` are types.
    pub fn knows_most<S: AsRef<str>>(&self, labels: &[S]) -> bool {
        let is_type = |label: &&S| alternatives(label.as_ref()).iter().any(|one| self.knows(one));
        !labels.is_empty() && 2 * labels.iter().filter(is_type).count() >= labels.len()
    }
}

/// Whether `text` is a value of a truth table, which labels a cell as a type does.
pub(in crate::import) fn is_value(text: &str) -> bool {
    is_among("true false null unknown maybe missing", text) || ["T", "F", "U", "N"].contains(&text)
}

/// Whether `text` is short and plain enough to name a type.
pub(in crate::import) fn is_label(text: &str) -> bool {
    text.chars().count() <= 48
        && text.split_whitespace().count() <= 5
        && text.contains(char::is_alphabetic)
        && !text.starts_with(|c: char| c.is_ascii_digit() || c == '"' || c == '\'')
        && !text.contains(['=', ';', '"', '\\'])
        && !(text.ends_with('?') && text.contains(' '))
}

/// Whether `text` stands for any operand, as `a` does in `a + b`.
pub(in crate::import) fn is_placeholder(text: &str) -> bool {
    let stem = text.trim_end_matches(|c: char| c.is_ascii_digit());
    let names = "lhs rhs left right expr exp e x operand op arg val expression term factor _";
    (text.len() == 1 && text.starts_with(char::is_alphabetic)) || is_among(names, stem)
}

/// A label without its footnotes, status marks and brackets.
pub(in crate::import) fn clean(text: &str) -> String {
    let text = plain(text);
    let is_mark = |c: char| c == ' ' || (!c.is_ascii() && !c.is_alphabetic());
    let mut label = without_footnotes(&text);
    if label.contains(char::is_alphabetic) {
        label = label.trim_matches(is_mark).trim_end_matches(':');
    }
    for (open, close) in [("**", "**"), ("(", ")"), ("<", ">")] {
        let inner = label.strip_prefix(open).and_then(|rest| rest.strip_suffix(close));
        label = inner.filter(|inner| !inner.is_empty() && !inner.contains(close)).unwrap_or(label);
    }
    label.replace('−', "-").trim().to_owned()
}

/// `text` without a `[1]`, `[^note]`, `(2)` or `†` at its end.
pub(in crate::import) fn without_footnotes(mut text: &str) -> &str {
    loop {
        let bracketed = [("[", "]"), (" (", ")")].into_iter().find_map(|(open, close)| {
            let (before, mark) = text.strip_suffix(close)?.rsplit_once(open)?;
            let is_note = mark.starts_with(['^', '*', '†']) || mark.parse::<u8>().is_ok();
            is_note.then_some(before)
        });
        let shorter = bracketed.unwrap_or(text).trim_end_matches(|c| "†‡¹²³⁴⁵⁶⁷⁸⁹ ".contains(c));
        if shorter.is_empty() || shorter.len() == text.len() {
            return text;
        }
        text = shorter;
    }
}

/// The types that one label lists, as in `int, float` or `int or float`.
pub(in crate::import) fn alternatives(text: &str) -> Vec<String> {
    const MOST: usize = 32;
    let text = [", or ", " or ", " / ", " | "]
        .iter()
        .fold(text.to_owned(), |text, separator| text.replace(separator, ", "));
    let mut parts: Vec<String> = Vec::new();
    for part in
        outside_brackets(&text, &[',', '\n']).into_iter().map(clean).filter(|part| !part.is_empty())
    {
        match parts.last_mut() {
            // A remark on a line of its own belongs to the type above it.
            Some(last) if text.contains(&format!("\n({part})")) => *last += &format!(" ({part})"),
            _ => parts.push(part),
        }
        if parts.len() > MOST {
            return vec![clean(&text)];
        }
    }
    parts
}

/// Cuts `text` at those of `separators` that no bracket encloses.
pub(in crate::import) fn outside_brackets<'t>(text: &'t str, separators: &[char]) -> Vec<&'t str> {
    let mut depth = 0_usize;
    let separates = |character| {
        match character {
            '(' | '[' | '<' | '{' => depth += 1,
            ')' | ']' | '>' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && separators.contains(&character)
    };
    text.split(separates).collect()
}

/// The two types in `int, float`, `(int, float)`, `int and float` or `int × float`.
pub(in crate::import) fn pair(text: &str) -> Option<[String; 2]> {
    let text = [" and ", " with ", " × ", " x ", " & ", " + ", " op ", " vs ", "/"]
        .iter()
        .fold(clean(text), |text, link| text.replace(link, ", "));
    alternatives(&text).try_into().ok()
}

/// What a title says of the cells under or beside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::import) enum Role {
    Left,
    Right,
    /// The operands, without telling which.
    Operands,
    Operator,
    Result,
    /// Descriptions and the like.
    Remarks,
    Examples,
}

pub(in crate::import) fn role(title: &str) -> Option<Role> {
    let words = words(title);
    let last = words.iter().rfind(|word| !is_among("type types is operand", word));
    let is_side = |names: &str, letters: &str, digit: char| {
        has_any(title, names)
            || last.is_some_and(|last| {
                let stem = last.strip_suffix(digit);
                is_among(letters, last)
                    || stem.is_some_and(|stem| {
                        stem.is_empty() || is_among("operand op arg type t expr input value", stem)
                    })
            })
    };
    let left = is_side("left lhs first 1st from source dividend minuend", "a x l", '1');
    let right = is_side("right rhs second 2nd to target divisor subtrahend", "b y r", '2');
    Some(match () {
        () if words.len() > 6 => return None,
        () if has_any(title, RESULTS) => Role::Result,
        () if has_any(title, "example examples usage") => Role::Examples,
        () if has_any(title, REMARKS) => Role::Remarks,
        () if left != right && !has_any(title, "applies") => {
            [Role::Right, Role::Left][usize::from(left)]
        }
        () if has_any(title, "operator operators op ops symbol operation operations") => {
            Role::Operator
        }
        () if left
            || has_any(title, "operand operands argument arguments input inputs applies") =>
        {
            Role::Operands
        }
        () if last.is_none() && !words.is_empty() || has_any(title, "types") => Role::Operands,
        () => return None,
    })
}

const RESULTS: &str = "result results resulting return returns returned output yields gives \
                       produces evaluates outcome";
const REMARKS: &str = "note notes description comment comments meaning remarks explanation \
                       semantics behavior behaviour interpretation precedence associativity name";
