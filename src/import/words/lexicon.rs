//! The common operations, with their usual spellings and names.

use super::{is_among, words};

/// An operator as a document spells it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::import) struct Operator {
    pub symbol: String,
    /// Whether the document shows it with one operand.
    pub unary: bool,
}

/// Where an operator stands. All that has an operand in front and more after it counts as infix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::import) enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

/// The name that packs use, the spellings (the likeliest first), and what prose calls it.
type Operation = (&'static str, &'static str, &'static str);

const BINARY: &[Operation] = &[
    ("add", "+", "add, addition, adding, plus, sum"),
    ("sub", "-", "sub, subtract, subtraction, subtracting, substract, substraction, minus"),
    ("mul", "* × ·", "mul, mult, multiply, multiplication, multiplying, product"),
    ("div", "/ ÷", "divide, division, dividing, quotient"),
    ("floor-div", "// \\ div", "integer division, floor division, floored division"),
    ("mod", "% mod rem", "modulo, modulus, remainder"),
    ("pow", "** ^", "pow, power, exponent, exponentiation"),
    ("eq", "== = ===", "eq, equal, equals, equal to"),
    ("ne", "!= <> ~= ≠ !==", "ne, neq, not equal, not equals, not equal to, unequal, inequality"),
    ("lt", "<", "lt, less, less than"),
    ("le", "<= ≤", "lte, less or equal, less than or equal, less than or equal to"),
    ("gt", ">", "gt, greater, greater than"),
    ("ge", ">= ≥", "gte, greater or equal, greater than or equal, greater than or equal to"),
    ("compare", "<=>", "three way comparison, spaceship"),
    ("and", "&& and andalso ∧", "logical and, boolean and, conjunction"),
    ("or", "|| or orelse ∨", "logical or, boolean or, disjunction"),
    ("bit-and", "&", "bitwise and"),
    ("bit-or", "|", "bitwise or"),
    ("bit-xor", "^ xor ⊕", "bitwise xor, exclusive or"),
    ("shl", "<< shl", "left shift, shift left"),
    ("shr", ">> shr", "right shift, shift right"),
    ("ushr", ">>>", "unsigned right shift"),
    ("concat", "+ .. ++ & || ~", "concat, concatenate, concatenation"),
    ("contains", "in ∈", "membership"),
    ("index", "[]", "indexing, subscript"),
    ("assign", "= :=", "assignment"),
];

const UNARY: &[Operation] = &[
    ("neg", "-", "negate, negation, unary minus"),
    ("pos", "+", "unary plus"),
    ("not", "! not ¬", "logical not, boolean not, logical negation"),
    ("bit-not", "~", "bitwise not, complement"),
];

/// Words for several operations at once.
const FAMILIES: &[(&str, &str)] = &[
    ("arithmetic arithmetical", "add sub mul div"),
    ("additive", "add sub"),
    ("multiplicative", "mul div"),
    ("equality", "eq ne"),
    ("ordering", "lt le gt ge"),
    ("comparison comparisons relational", "eq ne lt le gt ge"),
    ("logical", "and or"),
    ("bitwise", "bit-and bit-or bit-xor"),
    ("shift shifts", "shl shr"),
];

const KEYWORDS: &str = "and andalso as band bnot bor bsl bsr bxor div eqv iff ilike imp implies in \
                        instanceof is isnot like mod nand nor not notin or orelse rem shl shr xor";

impl Fixity {
    /// The fixity of a symbol that has the same one in nearly every language.
    pub fn usual(symbol: &str) -> Option<Self> {
        const PREFIX: &str =
            "! not bnot ¬ sizeof typeof await new delete void throw return yield lambda";
        const INFIX: &str = "** / // % == != <> <= >= < > = && || << >> and or xor div mod in ?:";
        let words = words(symbol);
        let is_test = is_among("isnull notnull", symbol)
            || matches!(&words[..], [is, .., last] if is == "is" && !is_among("not from", last));
        match () {
            () if is_among(PREFIX, symbol) => Some(Self::Prefix),
            () if is_among(INFIX, symbol) || symbol == "if else" => Some(Self::Infix),
            () => is_test.then_some(Self::Postfix),
        }
    }

    /// Whether a word such as "unary" near `symbol` can be meant for it.
    pub fn suits(self, symbol: &str) -> bool {
        match (self, Self::usual(symbol)) {
            (Self::Infix, _) => symbol != "not",
            (Self::Prefix, Some(Self::Postfix)) | (_, Some(Self::Infix)) => false,
            _ => !is_access(symbol),
        }
    }
}

impl Operator {
    pub fn new(symbol: &str, unary: bool) -> Self {
        let symbol = symbol.replace(['–', '−'], "-");
        Self { unary: unary || is_among("! not ¬", &symbol), symbol }
    }

    /// Makes it unary if the text near it says so, and it can be.
    pub fn mark_unary(&mut self, is_said: bool) {
        self.unary |= is_said && Fixity::Prefix.suits(&self.symbol);
    }
}

pub(in crate::import) fn is_symbol(token: &str) -> bool {
    let is_sign = |c| "+-*/%^&|~!<>=?@#\\:.×÷·≤≥≠−–∧∨¬⊕∈".contains(c);
    token == "[]"
        || ((1..=4).contains(&token.chars().count())
            && token.chars().all(is_sign)
            && !is_among(": . ... ---", token))
}

/// Whether it calls, indexes or selects.
pub(in crate::import) fn is_access(symbol: &str) -> bool {
    is_among("[] () {} . ?. -> ::", symbol)
}

pub(in crate::import) fn is_keyword(token: &str) -> bool {
    is_among(KEYWORDS, token)
}

/// The names that packs give to operations with this spelling, the likeliest first.
pub(in crate::import) fn names_of(symbol: &str, unary: bool) -> impl Iterator<Item = &'static str> {
    let operations = if unary { UNARY } else { BINARY }.iter();
    operations.filter(move |(_, spellings, _)| is_among(spellings, symbol)).map(|entry| entry.0)
}

/// The symbols that a document writes, those nearest to the place in question first.
#[derive(Clone, Copy)]
pub(in crate::import) struct Usage<'u> {
    pub near: &'u [Operator],
    pub anywhere: &'u [Operator],
}

impl Usage<'_> {
    /// The operators that `text` calls by name, as in "integer division".
    pub fn named_in(self, text: &str) -> Vec<Operator> {
        let words = words(text);
        let (mut rest, mut operators) = (&words[..], Vec::new());
        while !rest.is_empty() {
            let found = operation_at(rest);
            operators.extend(found.map(|(operation, _)| self.spell(operation)));
            rest = &rest[found.map_or(1, |(_, length)| length)..];
        }
        distinct(operators)
    }

    /// The operator whose name is all of `text`.
    pub fn called(self, text: &str) -> Option<Operator> {
        let words = words(text);
        let whole = operation_at(&words).filter(|(_, length)| *length == words.len());
        whole.map(|(operation, _)| self.spell(operation))
    }

    /// The operators of the families that `text` names, as in "arithmetic".
    pub fn families_in(self, text: &str) -> Vec<Operator> {
        let families = FAMILIES.iter().filter(|(titles, _)| super::has_any(text, titles));
        let members = families
            .flat_map(|(_, names)| BINARY.iter().filter(|(name, ..)| is_among(names, name)));
        distinct(members.map(|operation| self.spell(operation)))
    }

    fn spell(self, operation: &Operation) -> Operator {
        let spellings = operation.1.split(' ');
        let used_in = |written: &[Operator]| {
            spellings.clone().find_map(|spelling| {
                let used =
                    written.iter().find(|used| used.symbol.eq_ignore_ascii_case(spelling))?;
                Some(used.symbol.clone())
            })
        };
        let usual = spellings.clone().next().unwrap_or_default().to_owned();
        // A lone `=` nearby is likelier an assignment than a second spelling of equality.
        let near = used_in(self.near).filter(|symbol| symbol != "=");
        let symbol = near.or_else(|| used_in(self.anywhere)).unwrap_or(usual);
        Operator::new(&symbol, UNARY.contains(operation))
    }
}

/// The operation with the longest name at the start of `words`, and that length.
fn operation_at(words: &[String]) -> Option<(&'static Operation, usize)> {
    let names = BINARY.iter().chain(UNARY).flat_map(|operation| {
        operation.2.split(", ").map(move |name| (operation, name, name.split(' ').count()))
    });
    names
        .filter(|(_, name, length)| {
            words.get(..*length).is_some_and(|start| name.split(' ').eq(start))
        })
        .map(|(operation, _, length)| (operation, length))
        .max_by_key(|(_, length)| *length)
}

/// Each operator once. No real table is for more than the limit.
pub(in crate::import) fn distinct(operators: impl IntoIterator<Item = Operator>) -> Vec<Operator> {
    const MOST_OPERATORS: usize = 200;
    let mut kept = Vec::new();
    for operator in operators {
        if kept.len() < MOST_OPERATORS && !kept.contains(&operator) {
            kept.push(operator);
        }
    }
    kept
}
