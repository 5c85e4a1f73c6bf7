//! Reads a rule's operators and operands, and looks each name up on the way.

use std::ops::Range;

use super::tokens::{self, Lexed, Token};
use super::{Compiler, Context, Mistake, Parsed};
use crate::base::limits::{INT_BITS, NESTING, recurse};
use crate::base::text::abridged;
use crate::spec::code::{Binary, Constant, Node, Term};
use crate::spec::{Kernel, ObjectOperation};

pub(super) const KEYWORDS: [&str; 21] = [
    "let",
    "if",
    "then",
    "else",
    "try",
    "find",
    "any",
    "fold",
    "for",
    "in",
    "where",
    "do",
    "and",
    "or",
    "not",
    "is",
    "as",
    "error",
    "because",
    "open",
    "unsupported",
];

/// How tightly an operator binds, the loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(in crate::spec::load) enum Power {
    Whole,
    Or,
    And,
    Not,
    Comparison,
    As,
    Sum,
    Product,
    Sign,
}

const BINARY: [(&str, Binary, Power); 11] = [
    ("==", Binary::Equal, Power::Comparison),
    ("!=", Binary::NotEqual, Power::Comparison),
    ("<", Binary::Less, Power::Comparison),
    ("<=", Binary::LessOrEqual, Power::Comparison),
    (">", Binary::Greater, Power::Comparison),
    (">=", Binary::GreaterOrEqual, Power::Comparison),
    ("+", Binary::Add, Power::Sum),
    ("-", Binary::Subtract, Power::Sum),
    ("*", Binary::Multiply, Power::Product),
    ("/", Binary::Divide, Power::Product),
    ("%", Binary::Remainder, Power::Product),
];

pub(in crate::spec::load) struct Parser<'c, 's> {
    pub compiler: &'c mut Compiler<'s>,
    pub context: &'c Context<'c>,
    pub text: &'c str,
    pub tokens: Vec<Token<'c>>,
    /// The index of the next token.
    pub position: usize,
    /// The variables in sight. A variable's index is its place in the frame.
    pub locals: Vec<String>,
    pub most_locals: usize,
    /// The condition that leads here, for the message of an `error` that has none.
    pub condition: Option<Range<usize>>,
    /// Bounds the height of the tree, on which every later pass recurses.
    depth: usize,
}

impl<'c, 's> Parser<'c, 's> {
    pub fn new(
        compiler: &'c mut Compiler<'s>,
        context: &'c Context<'c>,
        text: &'c str,
    ) -> Parsed<Self> {
        Ok(Self {
            compiler,
            context,
            text,
            tokens: tokens::cut(text)?,
            position: 0,
            locals: context.parameters.clone(),
            most_locals: context.parameters.len(),
            condition: None,
            depth: 0,
        })
    }

    pub fn whole(&mut self) -> Parsed<Node> {
        let root = self.block()?;
        if self.next().lexed == Lexed::End {
            return Ok(root);
        }
        Err(self.expected("an operator or the end of the rule").hint("put `;` between two steps"))
    }

    /// Steps with `;` between, the last of which gives the value.
    pub fn block(&mut self) -> Parsed<Node> {
        let first = self.expression()?;
        if !self.eat(";") {
            return Ok(first);
        }
        let rest = self.nested(Self::block)?;
        Ok(self.node(first.span.start, Term::Let(None, Box::new([first, rest]))))
    }

    pub fn expression(&mut self) -> Parsed<Node> {
        self.above(Power::Whole)
    }

    /// An expression, as far as its operators bind more tightly than `power`.
    pub fn above(&mut self, power: Power) -> Parsed<Node> {
        self.nested(|parser| {
            let start = parser.next().span.start;
            let mut node = parser.prefixed()?;
            while parser.infix_power().is_some_and(|next| next > power) {
                parser.deepen()?;
                let term = parser.infix(node)?;
                node = parser.node(start, term);
            }
            Ok(node)
        })
    }

    fn infix_power(&self) -> Option<Power> {
        let token = self.next();
        // After `let x = a`, a line that starts with `-x` is the next step and no subtraction.
        let is_sign = token.starts_line && !self.text[token.span.end..].starts_with(' ');
        match token.lexed {
            Lexed::Word("or") => Some(Power::Or),
            Lexed::Word("and") => Some(Power::And),
            Lexed::Word("is") => Some(Power::Comparison),
            Lexed::Word("as") => Some(Power::As),
            Lexed::Symbol("-") if is_sign => None,
            Lexed::Symbol(symbol) => BINARY.iter().find(|it| it.0 == symbol).map(|it| it.2),
            _ => None,
        }
    }

    fn infix(&mut self, left: Node) -> Parsed<Term> {
        let start = left.span.start;
        if let Some(&(_, binary, power)) = BINARY.iter().find(|(symbol, ..)| self.eat(symbol)) {
            let right = self.above(power)?;
            if power == Power::Comparison && self.infix_power() == Some(power) {
                return Err(Mistake::new(self.next().span.clone(), "comparisons do not chain")
                    .hint("write `a < b and b < c`"));
            }
            Ok(Term::Binary(binary, Box::new([left, right])))
        } else if self.eat("or") {
            Ok(Term::Or(Box::new([left, self.above(Power::Or)?])))
        } else if self.eat("and") {
            Ok(Term::And(Box::new([left, self.above(Power::And)?])))
        } else if self.eat("as") {
            Ok(Term::As(Box::new(left), self.class()?))
        } else {
            self.expect("is")?;
            let is_negated = self.eat("not");
            let test = self.type_test(left)?;
            Ok(if is_negated { Term::Not(Box::new(self.node(start, test))) } else { test })
        }
    }

    fn type_test(&mut self, value: Node) -> Parsed<Term> {
        if self.eat("unknown") {
            return Ok(Term::IsUnknown(Box::new(value)));
        }
        let mut classes = vec![self.class()?];
        while self.eat("|") {
            classes.push(self.class()?);
        }
        Ok(Term::Is(Box::new(value), classes))
    }

    fn prefixed(&mut self) -> Parsed<Node> {
        let start = self.next().span.start;
        let term = if self.eat("not") {
            Term::Not(Box::new(self.above(Power::Not)?))
        } else if self.eat("-") {
            Term::Negate(Box::new(self.above(Power::Sign)?))
        } else if let Some(term) = self.control()? {
            term
        } else {
            return self.suffixed();
        };
        Ok(self.node(start, term))
    }

    /// An operand with any `[index]` and `.slot` after it.
    pub fn suffixed(&mut self) -> Parsed<Node> {
        let start = self.next().span.start;
        let mut node = self.operand()?;
        loop {
            let term = if self.eat_on_line("[") {
                let index = self.expression()?;
                self.expect("]")?;
                match node.term {
                    Term::Operands => Term::OperandAt(Box::new(index)),
                    _ => Term::Index(Box::new([node, index])),
                }
            } else if self.eat(".") {
                self.slot(node)?
            } else {
                return Ok(node);
            };
            self.deepen()?;
            node = self.node(start, term);
        }
    }

    fn slot(&mut self, owner: Node) -> Parsed<Term> {
        let (name, span) = self.word("the name of a slot")?;
        let key = Node { span, term: Term::Constant(Constant::Slot(self.intern(name.as_bytes()))) };
        Ok(if self.eat("=") {
            let arguments = vec![owner, key, self.expression()?];
            Term::Kernel(Kernel::Object(ObjectOperation::MapSet), arguments)
        } else {
            Term::Kernel(Kernel::Object(ObjectOperation::MapGet), vec![owner, key])
        })
    }

    fn operand(&mut self) -> Parsed<Node> {
        let Token { lexed, span, .. } = self.next().clone();
        let constant = match lexed {
            Lexed::Int(digits, base) => self.int(&digits, base, &span)?,
            Lexed::Float(value) => Constant::Float(value),
            Lexed::Text(bytes) => Constant::Text(self.intern(&bytes)),
            Lexed::Word("true") => Constant::Bool(true),
            Lexed::Word("false") => Constant::Bool(false),
            Lexed::Word(word) if !KEYWORDS.contains(&word) => return self.named(),
            Lexed::Quoted(_) => return self.named(),
            _ if self.eat("(") => return self.block().and_then(|it| self.expect(")").map(|()| it)),
            _ if self.eat("[") => return self.list().map(|term| self.node(span.start, term)),
            _ => return Err(self.expected("a value")),
        };
        self.position += 1;
        Ok(Node { span, term: Term::Constant(constant) })
    }

    pub fn int(&mut self, digits: &str, base: u32, span: &Range<usize>) -> Parsed<Constant> {
        if let Ok(small) = i64::from_str_radix(digits, base) {
            return Ok(Constant::Int(small));
        }
        let fits = digits.len() as u64 <= INT_BITS / 4;
        let big = fits.then(|| num_bigint::BigInt::parse_bytes(digits.as_bytes(), base)).flatten();
        let big = big.ok_or_else(|| Mistake::new(span.clone(), "this int is too long"))?;
        Ok(Constant::Digits(self.intern(big.to_string().as_bytes())))
    }

    /// Expressions with commas between, up to and including `closer`.
    pub fn items(&mut self, closer: &str) -> Parsed<Vec<Node>> {
        let mut items = Vec::new();
        while !self.eat(closer) {
            items.push(self.expression()?);
            if !self.eat(",") {
                self.expect(closer)?;
                break;
            }
        }
        Ok(items)
    }

    pub fn intern(&mut self, bytes: &[u8]) -> usize {
        self.compiler.texts.insert_full(bytes.into()).0
    }

    /// A node that began at `start` and ends with the last token that was taken.
    pub fn node(&self, start: usize, term: Term) -> Node {
        let end = self.tokens[self.position.saturating_sub(1)].span.end;
        Node { span: start..end.max(start), term }
    }

    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = self.depth;
        self.deepen()?;
        let parsed = recurse(|| parse(self));
        self.depth = outer;
        parsed
    }

    pub fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth <= NESTING {
            return Ok(());
        }
        let message = format!("the rule is nested over the limit of {NESTING} levels");
        Err(Mistake::new(self.next().span.clone(), message).hint("move a part into a function"))
    }

    pub fn next(&self) -> &Token<'c> {
        self.ahead(0)
    }

    pub fn ahead(&self, count: usize) -> &Token<'c> {
        &self.tokens[(self.position + count).min(self.tokens.len() - 1)]
    }

    pub fn sees(&self, token: &str) -> bool {
        matches!(self.next().lexed, Lexed::Word(next) | Lexed::Symbol(next) if next == token)
    }

    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.sees(token);
        self.position += usize::from(found);
        found
    }

    /// A bracket that starts a line begins the next step.
    pub fn eat_on_line(&mut self, token: &str) -> bool {
        !self.next().starts_line && self.eat(token)
    }

    pub fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    /// Takes any word, keywords too.
    pub fn word(&mut self, what: &str) -> Parsed<(&'c str, Range<usize>)> {
        let Token { lexed: Lexed::Word(word) | Lexed::Quoted(word), span, .. } =
            self.next().clone()
        else {
            return Err(self.expected(what));
        };
        self.position += 1;
        Ok((word, span))
    }

    pub fn expected(&self, what: &str) -> Mistake {
        let span = self.next().span.clone();
        let message = match &self.text[span.clone()] {
            "" => format!("expected {what}, but the rule ends here"),
            found => format!("expected {what}, found `{}`", abridged(found, 40)),
        };
        Mistake::new(span, message)
    }
}
