//! Writes the literals of a draft, and those of the functions in `functions.toml` that it calls.
//!
//! An open point is written `CONDITION or open "…"`. With `if`, it would be a branch that the
//! samples of most drafts cannot reach, and which `lint` reports as dead.

use super::vocabulary::Vocabulary;
use crate::spec::Kind;

/// A blank line stands between two functions, and each calls only those above it.
const FUNCTIONS: &str = include_str!("functions.toml");

const PREFACE: &str = r#"
# What the tables do not say is open: a rule stops at `CONDITION or open "…"` unless the condition
# holds. Replace each such line with what the language does.
"#;

const INT: &str = r#"
[[literal]]
id = "int"
pattern = '[0-9]+'
error_before = '[0-9A-Za-z_]'
basis = "inferred"
is = 'new_int(int.read(a, 10))'
"#;

const FLOAT: &str = r#"
[[literal]]
id = "float"
pattern = '(?:[0-9]*\.[0-9]+|[0-9]+\.?)(?:[eE][+-]?[0-9]+)?'
error_before = '[0-9A-Za-z_]'
basis = "inferred"
is = '''
text.match(a, r"[0-9]+\.[0-9]+") != null or open "the document does not show a number of this form";
later(new_float(float.read(a)))
'''
"#;

const STRING: &str = r#"
[[literal]]
id = "string"
pattern = '"(?<body>[^"]*)"'
basis = "inferred"
is = '''
not has_part(body, "\\") or open "the document does not show a backslash in a string";
body
'''
"#;

/// Each kind with its literal, and a pattern that finds such a literal in a program.
const LITERALS: [(Kind, &str, &str); 3] = [
    (Kind::Int, INT, r"'(?-u:\b)[0-9]'"),
    (Kind::Float, FLOAT, r"'[0-9]\.|\.[0-9]|[0-9][eE]'"),
    (Kind::String, STRING, r#"'"'"#),
];

/// Patterns, as TOML, for the literals that the draft has no type for. They are no syntax errors.
pub(super) fn missing_literals(vocabulary: &Vocabulary) -> Vec<&'static str> {
    let missing = LITERALS.iter().filter(|(kind, ..)| !vocabulary.has(*kind));
    let patterns: Vec<_> = missing.map(|(.., pattern)| *pattern).collect();
    // A pack with no literal of its own has the usual ones.
    if patterns.len() == LITERALS.len() { Vec::new() } else { patterns }
}

/// `rules` are those of the draft's legends.
pub(super) fn render(vocabulary: &Vocabulary, rules: &[String]) -> String {
    let present = LITERALS.iter().filter(|(kind, ..)| vocabulary.has(*kind));
    let mut literals: String = present.map(|(_, literal, _)| *literal).collect();
    if vocabulary.has_operator_with_point() {
        // `1..2` does not start with the float `1.`.
        literals = literals.replace(r"[0-9]+\.?)", "[0-9]+)");
    }
    let mut functions = String::new();
    for function in FUNCTIONS.trim_end().rsplit("\n\n") {
        let name = function.split(['"', '(']).nth(1).unwrap_or_default();
        if rules.iter().chain([&literals, &functions]).any(|caller| caller.contains(name)) {
            functions = format!("\n{function}\n{functions}");
        }
    }
    if literals.is_empty() { functions } else { format!("{PREFACE}{functions}{literals}") }
}
