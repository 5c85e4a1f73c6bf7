//! What a word of a legend does, and how a pack spells that. Nothing else knows the spelling.

use super::{key, string};

/// Operations go by the names that packs give their operators: `add`, `mod`, `neg`, `lt`, `and`.
#[derive(Clone, PartialEq)]
pub(super) enum Effect {
    Todo(&'static str),
    Open(&'static str),
    Error,
    /// It succeeds, with a value that is not known, for this reason.
    Unknown(&'static str),
    /// `true`, `false` or `null`.
    Constant(String),
    Int(&'static str),
    Float(&'static str),
    Logic(&'static str),
    Comparison(&'static str, Compared),
    Concat,
    /// The left operand if it is `stop`, and else the right one. If that is no bool, the result is
    /// an error where the document `refuses_others`, and else open.
    ShortCircuit {
        stop: bool,
        refuses_others: bool,
    },
    /// The results where the one bool among the operands is true, and where it is false.
    ByOneBool(Side, Vec<Effect>),
    /// The four results for two bools, `true` first and the left one slowest.
    ByTwoBools(Vec<Effect>),
}

/// What the cells of a comparison have for operands.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Compared {
    pub int_with_float: bool,
    pub strings_or_bools: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Left,
    Right,
    /// The left in some cells, and the right in others.
    Either,
}

/// An entry of a legend.
pub(super) struct Meaning {
    /// One effect for all the table's operators, or one for each by its name.
    pub effects: Vec<(Option<String>, Effect)>,
    /// The type of the result.
    pub gives: Option<String>,
}

impl Effect {
    /// The effect that serves the cells of both, if there is one.
    pub fn joined(self, other: Self) -> Option<Self> {
        match (self, other) {
            (own, other) if own == other => Some(own),
            (Self::Comparison(name, own), Self::Comparison(same, other)) if name == same => {
                let both = Compared {
                    int_with_float: own.int_with_float || other.int_with_float,
                    strings_or_bools: own.strings_or_bools || other.strings_or_bools,
                };
                Some(Self::Comparison(name, both))
            }
            (Self::ByOneBool(_, results), Self::ByOneBool(_, same)) if results == same => {
                Some(Self::ByOneBool(Side::Either, results))
            }
            _ => None,
        }
    }

    /// Its key and value, as TOML.
    fn entry(&self) -> String {
        match self {
            Self::Todo(what) => format!("todo = {}", string(what)),
            Self::Open(reason) => format!("open = {}", string(reason)),
            Self::Error => "error = \"runtime\"".to_owned(),
            _ => format!("is = '{}'", self.rule()),
        }
    }

    /// It in the rule language. No text of the document is in it, and no apostrophe.
    fn rule(&self) -> String {
        let choice = |test: &str, results: &[Self]| {
            format!("if {test} then {} else {}", results[0].rule(), results[1].rule())
        };
        match self {
            Self::Todo(reason) | Self::Open(reason) => format!("(open \"{reason}\")"),
            Self::Error => "error".to_owned(),
            Self::Unknown(reason) => format!("unknown(\"{reason}\")"),
            Self::Constant(value) => value.clone(),
            Self::Int(name) => int_rule(name).to_owned(),
            Self::Float(name) => float_rule(name).to_owned(),
            Self::Logic("not") => "not a".to_owned(),
            Self::Logic(name) => format!("a {name} b"),
            Self::Comparison(name, operands) => comparison_rule(name, *operands),
            Self::Concat => "a + b".to_owned(),
            Self::ShortCircuit { stop, refuses_others } => {
                const OPEN: &str = "open \"the draft settles only a bool on the right\"";
                let name = if *stop { "or" } else { "and" };
                let otherwise = if *refuses_others { "error" } else { OPEN };
                format!("a {name} (b is bool or {otherwise}; b)")
            }
            Self::ByOneBool(Side::Left, results) => choice("a", results),
            Self::ByOneBool(Side::Right, results) => choice("b", results),
            Self::ByOneBool(Side::Either, results) => choice("a == true or b == true", results),
            Self::ByTwoBools(results) => {
                format!("if a then ({}) else {}", choice("b", results), choice("b", &results[2..]))
            }
        }
    }
}

fn int_rule(name: &str) -> &'static str {
    match name {
        "add" => "new_int(a + b)",
        "sub" => "new_int(a - b)",
        "mul" => "new_int(a * b)",
        "div" => "new_int(int_quotient(a, b))",
        "mod" => "int_remainder(a, b)",
        _ => "new_int(-a)",
    }
}

fn float_rule(name: &str) -> &'static str {
    match name {
        "add" => "new_float(float.of(a) + float.of(b))",
        "sub" => "new_float(float.of(a) - float.of(b))",
        "mul" => "new_float(float.of(a) * float.of(b))",
        "div" => "new_float(float_quotient(float.of(a), float.of(b)))",
        "mod" => "new_float(float_remainder(float.of(a), float.of(b)))",
        _ => "-float.of(a)",
    }
}

fn comparison_rule(name: &str, operands: Compared) -> String {
    let sign = match name {
        "eq" => "==",
        "ne" => "!=",
        "lt" => "<",
        "le" => "<=",
        "gt" => ">",
        _ => ">=",
    };
    let (alike, mixed) = (format!("a {sign} b"), format!("number.compare(a, b) {sign} 0"));
    match (operands.int_with_float, operands.strings_or_bools) {
        (false, _) => alike,
        (true, false) => mixed,
        (true, true) => format!("if a is string|bool then {alike} else {mixed}"),
    }
}

impl Meaning {
    pub fn is_todo(&self) -> bool {
        self.effects.iter().any(|(_, effect)| matches!(effect, Effect::Todo(_)))
    }

    pub fn rules(&self) -> impl Iterator<Item = String> {
        self.effects.iter().map(|(_, effect)| effect.rule())
    }

    /// Its lines in a table, as the meaning of `word`. Each operator's own effect has a line.
    pub fn render(&self, word: &str) -> String {
        let word = key(word);
        let gives = self.gives.iter().map(|name| format!("gives = {}", string(name)));
        let effects = self.effects.iter().map(|(operator, effect)| match operator {
            Some(name) => format!("per.{}.{}", key(name), effect.entry()),
            None => effect.entry(),
        });
        let entries: Vec<_> = effects.chain(gives).collect();
        match self.effects[..] {
            [(None, _)] => format!("legend.{word} = {{ {} }}\n", entries.join(", ")),
            _ => entries.iter().map(|entry| format!("legend.{word}.{entry}\n")).collect(),
        }
    }
}

impl From<Effect> for Meaning {
    fn from(effect: Effect) -> Self {
        Self { effects: vec![(None, effect)], gives: None }
    }
}
