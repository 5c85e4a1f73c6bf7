//! What a word of a legend does, and how a pack spells that. Nothing else knows the spelling.

use std::fmt;

use super::{key, string};

/// Operations go by the names that packs give their operators: `add`, `mod`, `neg`, `lt`, `and`.
#[derive(Clone, PartialEq)]
pub(super) enum Effect {
    Todo(&'static str),
    Open(&'static str),
    Error,
    /// It succeeds, with a value that is not known, for this reason.
    Unsettled(&'static str),
    /// `true`, `false` or `null`.
    Constant(String),
    Int(&'static str),
    Float(&'static str),
    Logic(&'static str),
    Comparison(&'static str),
    Concat,
    /// The left operand if it is this bool, and else the right one.
    ShortCircuit(bool),
}

/// An entry of a legend.
pub(super) struct Meaning {
    /// One effect for all the table's operators, or one for each by its name.
    pub effects: Vec<(Option<String>, Effect)>,
    /// The type of the result.
    pub gives: Option<String>,
}

impl Effect {
    /// Its keys, as TOML.
    fn keys(&self) -> String {
        let does = |primitive: &str, with: String| match with.as_str() {
            "" => format!("does = \"{primitive}\""),
            _ => format!("does = \"{primitive}\", with = {{ {with} }}"),
        };
        let step = |family, name: &str| {
            does(&format!("{family}.{}", name.replace("mod", "rem")), String::new())
        };
        match self {
            Self::Todo(what) => format!("todo = {}", string(what)),
            Self::Open(reason) => format!("open = {}", string(reason)),
            Self::Error => "error = \"runtime\"".to_owned(),
            Self::Unsettled(reason) => does("unsettled", format!("reason = {}", string(reason))),
            Self::Constant(value) => does("constant", format!("value = {}", string(value))),
            Self::Int(name) => step("int", name),
            Self::Float(name) => step("float", name),
            Self::Logic(name) => step("logic", name),
            Self::Concat => step("string", "concat"),
            Self::ShortCircuit(stop) => does("logic.short-circuit", format!("stop_on = {stop}")),
            Self::Comparison(name) => {
                let holds = match *name {
                    "eq" => r#""equal""#,
                    "ne" => r#""less", "greater", "unordered""#,
                    "lt" => r#""less""#,
                    "le" => r#""less", "equal""#,
                    "gt" => r#""greater""#,
                    _ => r#""greater", "equal""#,
                };
                does("compare.test", format!("holds = [{holds}]"))
            }
        }
    }
}

impl Meaning {
    pub fn is_todo(&self) -> bool {
        self.effects.iter().any(|(_, effect)| matches!(effect, Effect::Todo(_)))
    }
}

impl From<Effect> for Meaning {
    fn from(effect: Effect) -> Self {
        Self { effects: vec![(None, effect)], gives: None }
    }
}

impl fmt::Display for Meaning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let effects = self.effects.iter().map(|(operator, effect)| match operator {
            Some(name) => format!("per.{} = {{ {} }}", key(name), effect.keys()),
            None => effect.keys(),
        });
        let gives = self.gives.iter().map(|name| format!("gives = {}", string(name)));
        write!(f, "{{ {} }}", effects.chain(gives).collect::<Vec<_>>().join(", "))
    }
}
