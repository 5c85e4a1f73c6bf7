//! What must hold of the rule language for any text, and the texts to try it on.

use arbitrary::Unstructured;

use super::survives_the_wire;
use crate::base::catalog::LANGUAGE_FILE;
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::generate::choices::Choices;
use crate::generate::numbers;
use crate::oracle::Oracle;
use crate::spec::{Kernel, LoadOptions, Spec};
use crate::value::{Outcome, Value};

/// A pack with one operator, whose rule is to follow.
const PACK: &str = r#"
format = 2
name = "tiny"
section = "All"
syntax = { null = "null", list = ["[", "]"] }
types = { null = {}, bool = {}, int = {}, float = {}, string = {}, list = {}, uint.kind = "int" }
operators.apply = { forms = ["_ @ _"], eager = 1, dispatched = 0 }
function = [
    { head = "endless(x)", says = "It loops.", is = "endless(x)" },
    { head = "deeper(x)", says = "It recurses.", is = "[deeper(x)]" },
]

[[table]]
id = "apply"
otherwise = "rule"
legend.rule.is = "#;

const PROGRAMS: [&str; 5] =
    ["7 @ 2", "9223372036854775808 @ 0", "2.5 @ 1e300", r#""aé" @ """#, "[1, [null]] @ true"];

const LEAVES: &[&str] = &[
    "a",
    "a",
    "b",
    "b",
    "0",
    "1",
    "2",
    "64",
    "(-1)",
    "0x7fffffffffffffff",
    "99999999999999999999",
    "0.0",
    "1.5",
    "1e308",
    "nan",
    r#""""#,
    r#""é1""#,
    r#""\xff""#,
    "true",
    "false",
    "null",
    "[]",
    "[1, 2]",
    "operands",
    "map.new()",
    "(1 as uint)",
    "written(b)",
    r#"unknown("why")"#,
    "min",
];

/// Each `?` is a rule, and each `$` one that may use the variable `x`.
const SHAPES: &[&str] = &[
    "? + ?",
    "? - ?",
    "? * ?",
    "? / ?",
    "? % ?",
    "? < ?",
    "? == ?",
    "? and ?",
    "? or ?",
    "not ?",
    "-?",
    "? is int|float",
    "? as uint",
    "? as list",
    "? as string",
    "[?, ?]",
    "?[?]",
    "?.slot",
    "?; ?",
    "if ? == ? then ? else ?",
    "let x = ?; $",
    "let [x, y] = ?; $",
    "let x = ?; x.slot = $; x",
    "[$ for x in ?]",
    "find x in ? where $ then $ else ?",
    "any x in ? where $",
    "fold total = ? for x in ? do $",
    "try ? else ?",
    "try error else ?",
    "any_of(?, ?)",
    "error because ?",
    "open ?",
    "min(...?)",
    "format_general(?, ?)",
    "self(?, ?)",
];

const TOKENS: &str = r#"a b x operands self if then else let for in where find any fold do try
    error because open unsupported either any_of per cite later this return store combine written
    is as not and or int uint min endless int.wrap seq.slice ( ) [ ] , ; . ... | = == != < <=
    + - * / % 0 1 1.5 1e 0x "s" r"\d" "\ " ` `not` # é"#;

/// A rule is refused with its place, or else each of a few programs gets an answer from it.
///
/// # Errors
/// If the rule is refused.
pub fn rule_is_run(rule: &str) -> Result<Vec<Outcome>, Error> {
    let is_placed = |error: &Error| assert!(error.to_string().contains(LANGUAGE_FILE), "{error}");
    let oracle = oracle_of(rule).inspect_err(is_placed)?;
    let run = |program: &str| {
        let answer = oracle.answer("", program);
        answer.fault.iter().for_each(is_placed);
        survives_the_wire(&answer.response);
        answer.response.outcome
    };
    Ok(PROGRAMS.map(run).into())
}

/// Words and signs of the rule language, in any order.
pub fn soup_of_tokens(bytes: &mut Unstructured<'_>) -> String {
    let (mut choices, tokens) = (Choices(bytes), Vec::from_iter(TOKENS.split_whitespace()));
    // Few soups get far into the parser, so half of them start as a rule.
    let start = if choices.one_in(2) { rule(&mut choices, 2, false) } else { String::new() };
    let mut words: Vec<_> = start.split_inclusive([' ', '(', ')']).collect();
    for _ in 0..choices.among([1, 1, 2, 3, 12]) {
        let at = choices.below(words.len() + 1);
        words.splice(
            at..at,
            [tokens[choices.below(tokens.len())], choices.among([" ", " ", "", "\n"])],
        );
    }
    words.concat()
}

/// A rule that loads, though it pays no heed to types.
pub fn well_formed_rule(bytes: &mut Unstructured<'_>) -> String {
    let mut choices = Choices(bytes);
    let depth = choices.among([1, 1, 2, 3]);
    rule(&mut choices, depth, false)
}

fn rule(choices: &mut Choices<'_, '_>, depth: usize, has_x: bool) -> String {
    if depth == 0 || (depth > 1 && choices.one_in(8)) {
        let leaf = LEAVES[choices.below(LEAVES.len())];
        return if has_x && choices.one_in(2) { "x" } else { leaf }.to_owned();
    }
    // These take a constant, or are for ATOM's front end.
    let is_callable = |name: &str| {
        !["text.match", "text.unescape"].contains(&name) && !name.starts_with("controller.")
    };
    let kernel: Vec<_> = Kernel::all().filter(|(_, name, _)| is_callable(name)).collect();
    let shape = match choices.one_in(2).then(|| choices.pick(&kernel)).flatten() {
        Some((_, name, arity)) => format!("{name}({})", vec!["?"; *arity].join(", ")),
        None => SHAPES[choices.below(SHAPES.len())].to_owned(),
    };
    let fill = |character| match character {
        '?' | '$' => format!("({})", rule(choices, depth - 1, has_x || character == '$')),
        _ => character.to_string(),
    };
    shape.chars().map(fill).collect()
}

/// Each operation on two ints gives what `i128` does, wherever that has a result.
pub fn int_arithmetic_is_exact(bytes: &[u8]) {
    let mut bytes = Unstructured::new(bytes);
    let mut choices = Choices(&mut bytes);
    let mut int = || {
        let bits = choices.among([8, 32, 64, 64, 65, 66, 128]);
        numbers::int(&mut choices, bits)
    };
    let (x, y, count) = (int(), int(), int().rem_euclid(127) as u32);
    let rounds_up = x.checked_rem(y).is_some_and(|rest| rest != 0 && (rest < 0) != (y < 0));
    let expected = [
        ("x + y", x.checked_add(y)),
        ("x - y", x.checked_sub(y)),
        ("x * y", x.checked_mul(y)),
        ("x / y", x.checked_div(y)),
        ("x % y", x.checked_rem(y)),
        ("-x", x.checked_neg()),
        ("if x < y then -1 else if x == y then 0 else 1", Some(x.cmp(&y) as i128)),
        ("int.floor_div(x, y)", x.checked_div(y).map(|it| it - i128::from(rounds_up))),
        ("int.pow(x, count)", x.checked_pow(count)),
        ("int.and(x, y)", Some(x & y)),
        ("int.or(x, y)", Some(x | y)),
        ("int.xor(x, y)", Some(x ^ y)),
        ("int.shift(x, count)", x.checked_mul(1 << count)),
        ("int.shift(x, -count)", Some(x >> count)),
        ("int.wrap(x, 128 - count)", Some(x << count >> count)),
        ("int.bits(x)", Some((i128::BITS - x.unsigned_abs().leading_zeros()).into())),
    ];
    let (rules, results): (Vec<_>, Vec<_>) =
        expected.iter().filter_map(|&(rule, it)| Some((rule, Value::Int(it?.into())))).unzip();
    let rule = format!("let x = {x}; let y = {y}; let count = {count}; [{}]", rules.join(", "));
    let outcome = oracle_of(&rule).unwrap().answer("", PROGRAMS[0]).response.outcome;
    assert_eq!(outcome, Outcome::Value(Value::List(results)), "{rule}");
}

fn oracle_of(rule: &str) -> Result<Oracle> {
    let source = Source::new(LANGUAGE_FILE, format!("{PACK}{}\n", toml::Value::from(rule)));
    Oracle::new(Spec::from_sources("tiny", vec![vec![source]], LoadOptions::default())?)
}
