//! The tree that every language is parsed into.

use crate::spec::{Declarator, Form, Kind, OperatorId, Spec, TypeId, TypePattern};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Program {
    pub setup: Vec<Expr>,
    pub expr: Expr,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Expr {
    Literal(Literal, Spelling),
    Name(String),
    /// What stands in a form's `<name>`.
    Word(String),
    /// Whatever the tables decide: operators, assignments, built-in functions and methods.
    Operation(Operation),
    /// `a < b < c`, with two or more links.
    Chain(Box<Expr>, Vec<Link>),
    Declare(Box<Declaration>),
    /// What stands in a form's `<block>`. Only a `return` gives it a value.
    Statements(Vec<Expr>),
    /// Statements in a scope of their own. The last gives the value.
    Block(Vec<Expr>),
    If(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    List(Vec<Expr>),
    Tuple(Vec<Expr>),
    Map(Vec<(Expr, Expr)>),
    Object(Vec<(String, Expr)>),
    /// A field of an object or, by its number, of a tuple.
    Field(Box<Expr>, String),
    /// Also the operand that a form's `<parameter>` holes make with its `<body>` or `<block>`.
    Function(Vec<String>, Box<Expr>),
    /// A built-in function as a value.
    Builtin(OperatorId),
    Call(Box<Expr>, Vec<Expr>),
    /// The object whose method is running.
    This,
    /// Branches that are evaluated each time they are used.
    Controller(Vec<Branch>),
    /// The value passed into the controller that is running.
    #[default]
    Argument,
}

/// The value of a literal. A minus sign before a number is usually an operation.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Literal {
    Null,
    Bool(bool),
    Int(i128),
    Float(f64),
    String(Vec<u8>),
    Char(char),
    Symbol(String),
    /// Of a type that is not the first of its kind.
    Typed(TypeId, Box<Literal>),
    /// One whose rule runs each time that the program reaches it, with its type if that is known.
    Computed {
        lexeme: usize,
        text: Box<str>,
        ty: Option<TypeId>,
    },
}

/// A literal as the program has it. With none, its type's `write` spells it. Trees are equal
/// however their literals are spelled.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spelling(pub Option<Box<str>>);

impl PartialEq for Spelling {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Link {
    pub operator: OperatorId,
    pub form: usize,
    pub operand: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Operation {
    pub operator: OperatorId,
    /// Which of the operator's forms is written.
    pub form: usize,
    pub operands: Vec<Expr>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Declaration {
    pub name: String,
    /// An index into the syntax's `declarations`.
    pub keyword: usize,
    pub mutable: bool,
    pub annotation: Option<TypePattern>,
    pub value: Expr,
    /// Whether no value is written, and `value` is null.
    pub is_bare: bool,
}

impl Declaration {
    /// With the usual keyword, and nothing more.
    pub fn new(name: &str, value: Expr) -> Self {
        let name = name.to_owned();
        Self { name, keyword: 0, mutable: false, annotation: None, value, is_bare: false }
    }

    pub fn declarator<'s>(&self, spec: &'s Spec) -> Option<&'s Declarator> {
        spec.syntax.declarations.get(self.keyword)
    }
}

impl Literal {
    /// Its type, if the pack has one for it.
    pub fn ty(&self, spec: &Spec) -> Option<TypeId> {
        spec.type_of_kind(match self {
            Self::Null => Kind::Null,
            Self::Bool(_) => Kind::Bool,
            Self::Int(_) => Kind::Int,
            Self::Float(_) => Kind::Float,
            Self::String(_) => Kind::String,
            Self::Char(_) => Kind::Char,
            Self::Symbol(_) => Kind::Symbol,
            Self::Typed(ty, _) => return Some(*ty),
            Self::Computed { ty, .. } => return *ty,
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Branch {
    pub condition: Option<Expr>,
    pub body: Expr,
}

/// The body of `children` and of `children_mut`, which differ only in how they borrow.
macro_rules! children {
    ($expr:expr, $iter:ident, $($borrow:tt)+) => {
        match $expr {
            Expr::Literal(..) | Expr::Name(_) | Expr::Word(_) => Vec::new(),
            Expr::Builtin(_) | Expr::This | Expr::Argument => Vec::new(),
            Expr::Chain(first, links) => {
                let operands = links.$iter().map(|link| $($borrow)+ link.operand);
                std::iter::once($($borrow)+ **first).chain(operands).collect()
            }
            Expr::Operation(Operation { operands: items, .. })
            | Expr::Statements(items)
            | Expr::Block(items)
            | Expr::List(items)
            | Expr::Tuple(items) => items.$iter().collect(),
            Expr::Declare(declaration) => vec![$($borrow)+ declaration.value],
            Expr::If(condition, then, otherwise) => {
                let parts = [condition, then].into_iter().chain(otherwise);
                parts.map(|part| $($borrow)+ **part).collect()
            }
            Expr::Map(entries) => entries.$iter().flat_map(|(key, value)| [key, value]).collect(),
            Expr::Object(fields) => fields.$iter().map(|(_, value)| value).collect(),
            Expr::Field(inner, _) | Expr::Function(_, inner) => vec![$($borrow)+ **inner],
            Expr::Call(callee, arguments) => {
                std::iter::once($($borrow)+ **callee).chain(arguments).collect()
            }
            Expr::Controller(branches) => branches
                .$iter()
                .flat_map(|Branch { condition, body }| condition.$iter().chain([body]))
                .collect(),
        }
    };
}

impl Expr {
    /// A literal in its usual spelling.
    pub const fn literal(value: Literal) -> Self {
        Self::Literal(value, Spelling(None))
    }

    pub fn forget_spellings(&mut self) {
        let mut parts = vec![self];
        while let Some(part) = parts.pop() {
            match part {
                Self::Literal(_, spelling) => *spelling = Spelling(None),
                _ => parts.extend(part.children_mut()),
            }
        }
    }

    pub fn name(name: &str) -> Self {
        Self::Name(name.to_owned())
    }

    /// An operation in its usual spelling.
    pub fn operation(operator: OperatorId, operands: Vec<Self>) -> Self {
        Self::Operation(Operation { operator, form: 0, operands })
    }

    /// The statement that gives a new variable its value, by a declaration or an assignment.
    pub fn binding(spec: &Spec, name: &str, value: Self, mutable: bool) -> Option<Self> {
        if spec.syntax.declare.is_some() {
            let mutable = mutable && spec.syntax.mutable.is_some();
            let declaration = Declaration { mutable, ..Declaration::new(name, value) };
            return Some(Self::Declare(Box::new(declaration)));
        }
        let assign = spec
            .operator_ids()
            .find(|&id| spec[id].assigns == Some(crate::spec::Assigns::Plain))?;
        Some(Self::operation(assign, vec![Self::Name(name.to_owned()), value]))
    }

    /// Whether a language without `bare_receivers` lets a postfix form follow this as it is: a
    /// name, a call or another postfix form.
    pub fn is_receiver(&self, spec: &Spec) -> bool {
        match self {
            Self::Operation(Operation { operator, form, .. }) => {
                let form = &spec[*operator].forms[*form];
                form.starts_open() || form.last_piece().ends_with(')') || is_qualified_name(form)
            }
            _ => !matches!(self, Self::Literal(..) | Self::List(_)),
        }
    }

    /// Whether it can stand on the left of an assignment.
    pub fn is_place(&self, spec: &Spec) -> bool {
        match self {
            Self::Name(_) | Self::Word(_) | Self::Field(..) => true,
            Self::Operation(operation) => spec[operation.operator].store.is_some(),
            _ => false,
        }
    }

    pub fn children(&self) -> Vec<&Self> {
        children!(self, iter, &)
    }

    pub fn children_mut(&mut self) -> Vec<&mut Self> {
        children!(self, iter_mut, &mut)
    }
}

/// Whether a form is like `math.huge`.
fn is_qualified_name(form: &Form) -> bool {
    form.holes.is_empty() && form.tokens[0].iter().any(|token| token == ".")
}
