//! What a rule in prose can set. Whatever no rule sets stays open.

use serde::{Deserialize, Serialize};

use super::RuleId;

/// A setting's value, with the rule that set it so that a trace can name that rule.
#[derive(Clone, Debug)]
pub(crate) struct Setting<T> {
    pub value: T,
    pub rule: Option<RuleId>,
}

macro_rules! settings {
    ($($(#[doc = $doc:literal])+ $name:ident: $kind:ty = $default:expr,)*) => {
        #[derive(Debug)]
        pub(crate) struct Settings {
            $($(#[doc = $doc])+ pub $name: Setting<$kind>,)*
        }

        /// The `sets` of one rule.
        #[derive(Debug, Default, Deserialize)]
        #[serde(deny_unknown_fields)]
        pub(super) struct Sets {
            $($name: Option<$kind>,)*
        }

        impl Sets {
            pub(super) fn names(&self) -> Vec<&'static str> {
                let names = [$(self.$name.as_ref().map(|_| stringify!($name)),)*];
                names.into_iter().flatten().collect()
            }
        }

        impl Default for Settings {
            fn default() -> Self {
                Self { $($name: Setting { value: $default, rule: None },)* }
            }
        }

        impl Settings {
            /// A setting's value, and the rule that set it.
            pub(super) fn named(&self, name: &str) -> Option<(toml::Value, Option<RuleId>)> {
                match name {
                    $(stringify!($name) => {
                        Some((toml::Value::try_from(&self.$name.value).ok()?, self.$name.rule))
                    })*
                    _ => None,
                }
            }

            pub(super) fn apply(&mut self, sets: &Sets, rule: RuleId) {
                $(if let Some(value) = &sets.$name {
                    self.$name = Setting { value: value.clone(), rule: Some(rule) };
                })*
            }
        }
    };
}

settings! {
    /// The order in which operands and elements are evaluated: `open` or `left-to-right`.
    operand_order: Order = Order::Open,
    /// Whether a call evaluates its arguments before the function.
    arguments_first: bool = false,
    /// A call with at least this many arguments evaluates its function first and its first argument
    /// last. 0, the default, is never.
    packed_arguments: usize = 0,
    /// Whether a declaration, and an `if` that takes no branch, give the value computed last, and
    /// an empty block null. If not, their values are open.
    leftover_values: bool = false,
    /// Whether `this` is null at the top level and stays as it is in a plain call. If not, it is
    /// open there.
    this_outside_methods: bool = false,
    /// Whether operand types are checked, by the same tables, before the program runs.
    static_types: bool = false,
    /// Reading a name that has no value: `open`, `null` or `error`.
    unknown_name: Absence = Absence::Open,
    /// Assigning to a name that has no value: `open`, `error`, `global`, `innermost`, `kept`
    /// (innermost, and a controller keeps it between runs), or `somewhere`, which tries the last
    /// three.
    new_name: NewName = NewName::Open,
    /// What assigning a list or a controller stores: `share` unless set, `copy` or `open`.
    assigned_collections: Capture = Capture::Share,
    /// Declaring a name again: `open`, `shadow` or `error`.
    redeclaration: Redeclaration = Redeclaration::Open,
    /// What a function keeps of the local variables around it: `open`, `copy` or `share`.
    closures: Capture = Capture::Open,
    /// The operator that makes a bool of a condition. Without it, only a bool is specified.
    condition: String = String::new(),
    /// Reading a field that an object lacks: `open`, `null` or `error`.
    missing_field: Absence = Absence::Open,
    /// A key that a literal has twice: `open`, `first` or `last`.
    repeated_key: RepeatedKey = RepeatedKey::Open,
    /// The operator that has a meaning of its own where it makes an item of a list literal.
    splat: String = String::new(),
    /// That meaning: `open`, or `spread`, which puts the items of its result in its place.
    splat_in_list: Splat = Splat::Open,
    /// Calling what is no function, or with the wrong number of arguments, or taking a field of
    /// what has none: `open` or `error`.
    misuse: Refusal = Refusal::Open,
    /// Assigning to what is no variable, field or element: `open`, `syntax-error` or
    /// `runtime-error`.
    bad_target: BadTarget = BadTarget::Open,

    // Only format 1 has the rest, and only the rules for format 1 read them.
    /// The width of an int with its sign, 2 to 128.
    int_bits: u32 = 32,
    /// A result outside that width.
    int_overflow: Overflow = Overflow::Open,
    /// The width of an int literal, where it is more than `int_bits`.
    int_literal_bits: u32 = 0,
    /// A wider literal.
    int_literal_overflow: LiteralOverflow = LiteralOverflow::Open,
    /// Whether infinities and NaN exist.
    non_finite_floats: bool = false,
    /// Whether floats are known to be doubles.
    double_floats: bool = true,
    /// Whether an int and a float of one value are the same key or element.
    numeric_keys: NumericKeys = NumericKeys::Open,
}

macro_rules! choices {
    ($($name:ident { $($variant:ident),* })*) => {$(
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        pub(crate) enum $name {
            #[default]
            Open,
            $($variant),*
        }
    )*};
}

choices! {
    Overflow { Wrap, Error }
    LiteralOverflow { Wrap, WrapLong, Float, SyntaxError, RuntimeError }
    Order { LeftToRight }
    Absence { Null, Error }
    NewName { Global, Innermost, Kept, Somewhere, Error }
    Redeclaration { Shadow, Error }
    Capture { Copy, Share }
    RepeatedKey { First, Last }
    NumericKeys { Same, Distinct }
    Splat { Spread }
    Refusal { Error }
    BadTarget { SyntaxError, RuntimeError }
}

impl Settings {
    pub fn packs(&self, arguments: usize) -> bool {
        (1..=arguments).contains(&self.packed_arguments.value)
    }
}
