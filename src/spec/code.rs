//! The text of a rule, compiled: a tree in which every name has been looked up.

use std::ops::Range;

use super::{CodeId, FunctionId, Kernel, Kind, OperatorId, Origin, PatternId, RuleId};

/// One `is`, of a legend's word, a function, a literal, an escape or a type.
#[derive(Debug)]
pub(crate) struct Code {
    pub text: String,
    /// Where the string that holds `text` is.
    pub origin: Origin,
    /// Whether it comes from the prelude or the rules for format 1, and not from the pack.
    pub is_built_in: bool,
    pub root: Node,
    /// How many variables it has at most, its parameters first.
    pub locals: usize,
}

/// A `[[function]]`.
#[derive(Debug)]
pub(crate) struct Function {
    pub name: String,
    pub parameters: Vec<String>,
    /// Set if its head has no parentheses: it is a value, computed once in a run.
    pub is_constant: bool,
    /// What a trace names. Built-in functions are not traced.
    pub rule: Option<RuleId>,
    pub code: CodeId,
}

#[derive(Debug)]
pub(crate) struct Node {
    /// Its place in [`Code::text`].
    pub span: Range<usize>,
    pub term: Term,
}

/// A type of the pack, or any type of a kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Class {
    pub kind: Kind,
    /// Which of the kind's types it is, counted in the pack's order.
    pub variant: Option<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Constant {
    Null,
    Bool(bool),
    Int(i64),
    Float(f64),
    /// An index into [`super::Spec::texts`], as are the next two.
    Text(usize),
    /// The name after the dot in `x.name`.
    Slot(usize),
    /// Decimal digits beyond 64 bits.
    Digits(usize),
    Operator(OperatorId),
    Function(FunctionId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// One way through an `if` or a `find`.
#[derive(Debug)]
pub(crate) struct Arm {
    /// What a trace names when it is taken.
    pub rule: Option<RuleId>,
    pub node: Node,
}

/// `for NAME in SEQUENCE`, and the test that an item must pass.
#[derive(Debug)]
pub(crate) struct Loop {
    pub local: usize,
    pub sequence: Node,
    pub test: Option<Node>,
}

#[derive(Debug)]
pub(crate) enum Term {
    Constant(Constant),
    List(Vec<Node>),
    Local(usize),
    /// `a` to `d`.
    Operand(usize),
    /// `operands[i]`, which evaluates only that one.
    OperandAt(Box<Node>),
    /// `operands`, as a list.
    Operands,
    /// `seq.length(operands)`, which evaluates none.
    OperandCount,
    /// `written(a)`: the operand's code.
    Written(usize),
    /// `target`: the evaluated parts of an assignment's target.
    Target,
    This,

    Not(Box<Node>),
    Negate(Box<Node>),
    And(Box<[Node; 2]>),
    Or(Box<[Node; 2]>),
    Binary(Binary, Box<[Node; 2]>),
    Index(Box<[Node; 2]>),
    Is(Box<Node>, Vec<Class>),
    IsUnknown(Box<Node>),
    As(Box<Node>, Class),

    If(Box<Node>, Box<[Arm; 2]>),
    /// Gives a local its value, or with none just evaluates the first node, and goes on.
    Let(Option<usize>, Box<[Node; 2]>),
    Each(Box<Loop>, Box<Node>),
    Find(Box<Loop>, Box<[Arm; 2]>),
    /// The local that holds the total, then its first value and its next.
    Fold(Box<Loop>, usize, Box<[Node; 2]>),

    Kernel(Kernel, Vec<Node>),
    /// `text.match`, whose pattern is known when the pack loads.
    Match(Box<Node>, PatternId),
    Function(FunctionId, Vec<Node>),
    /// A function's call of itself that is the last thing it does, which needs no stack.
    Repeat(Vec<Node>),
    Operator(OperatorId, Vec<Node>),
    /// Calls the first node's value with the items of the second.
    Apply(Box<[Node; 2]>),

    /// With its kind, which may be null, and its message.
    Error(Box<[Node; 2]>),
    Try(Box<[Node; 2]>),
    Open(Box<Node>),
    Unsupported(Box<Node>),
    Unknown(Box<Node>),
    Either(Box<Either>),
    AnyOf(Vec<Node>),
    Cite(Option<RuleId>),
    Store(Box<Node>),
    Return(Box<Node>),
    Later(Box<Node>),
}

#[derive(Debug)]
pub(crate) struct Either {
    pub reason: String,
    pub readings: Vec<Node>,
    /// After `per`: an int for each of whose values a reading is picked anew.
    pub per: Option<Node>,
}

/// The body of `children` and of `children_mut`, which differ only in how they borrow.
macro_rules! children {
    ($term:expr, $iter:ident, $($borrow:tt)+) => {{
        use Term as T;
        macro_rules! of_loop {
            ($head:ident) => {
                [$($borrow)+ $head.sequence].into_iter().chain($($borrow)+ $head.test)
            };
        }
        match $term {
            T::Constant(_) | T::Local(_) | T::Cite(_) | T::This | T::Target => Vec::new(),
            T::Operand(_) | T::Operands | T::OperandCount | T::Written(_) => Vec::new(),
            T::Not(inner) | T::Negate(inner) | T::OperandAt(inner) | T::Match(inner, _)
            | T::Is(inner, _) | T::IsUnknown(inner) | T::As(inner, _) | T::Store(inner)
            | T::Open(inner) | T::Unsupported(inner) | T::Unknown(inner)
            | T::Return(inner) | T::Later(inner) => vec![$($borrow)+ **inner],
            T::And(both) | T::Or(both) | T::Binary(_, both) | T::Index(both)
            | T::Let(_, both) | T::Apply(both) | T::Error(both) | T::Try(both) => {
                both.$iter().collect()
            }
            T::List(all) | T::AnyOf(all) | T::Kernel(_, all)
            | T::Function(_, all) | T::Repeat(all) | T::Operator(_, all) => all.$iter().collect(),
            T::If(test, arms) => {
                let arms = arms.$iter().map(|arm| $($borrow)+ arm.node);
                [$($borrow)+ **test].into_iter().chain(arms).collect()
            }
            T::Each(head, item) => of_loop!(head).chain([$($borrow)+ **item]).collect(),
            T::Find(head, arms) => {
                of_loop!(head).chain(arms.$iter().map(|arm| $($borrow)+ arm.node)).collect()
            }
            T::Fold(head, _, values) => of_loop!(head).chain(values.$iter()).collect(),
            T::Either(either) => either.readings.$iter().chain($($borrow)+ either.per).collect(),
        }
    }};
}

impl Node {
    pub fn children(&self) -> Vec<&Self> {
        children!(&self.term, iter, &)
    }

    pub fn children_mut(&mut self) -> Vec<&mut Self> {
        children!(&mut self.term, iter_mut, &mut)
    }
}

impl Code {
    /// Whether it gives the same, or fails the same, whatever its operands are.
    pub fn is_constant(&self) -> bool {
        fn is_constant(node: &Node) -> bool {
            match &node.term {
                Term::Constant(_) | Term::Error(_) => true,
                Term::List(items) => items.iter().all(is_constant),
                Term::As(inner, _) | Term::Negate(inner) => is_constant(inner),
                _ => false,
            }
        }
        is_constant(&self.root)
    }

    /// If all that it ends in is `unknown`, the index of the reason among the spec's texts.
    pub fn unknown_reason(&self) -> Option<usize> {
        let mut node = &self.root;
        loop {
            node = match &node.term {
                Term::Let(_, parts) => &parts[1],
                Term::As(inner, _) => inner,
                Term::Unknown(reason) => match reason.term {
                    Term::Constant(Constant::Text(text)) => return Some(text),
                    _ => return None,
                },
                _ => return None,
            };
        }
    }
}
