//! The tree that every language is parsed into.

use crate::spec::{OperatorId, Spec, TypePattern};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Program {
    pub setup: Vec<Expr>,
    pub expr: Expr,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Expr {
    Literal(Literal),
    Name(String),
    /// Whatever the tables decide: operators, assignments, built-in functions and methods.
    Operation(Operation),
    Declare(Box<Declaration>),
    /// Statements in a scope of their own. The last gives the value.
    Block(Vec<Expr>),
    If(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    List(Vec<Expr>),
    Tuple(Vec<Expr>),
    Map(Vec<(Expr, Expr)>),
    Object(Vec<(String, Expr)>),
    /// A field of an object or, by its number, of a tuple.
    Field(Box<Expr>, String),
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

/// Numbers are negative here only by `hex_wraps`: a minus sign is an operation.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Literal {
    Null,
    Bool(bool),
    Int(i128),
    Float(f64),
    String(Vec<u8>),
    Char(char),
    Symbol(String),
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
    pub mutable: bool,
    pub annotation: Option<TypePattern>,
    pub value: Expr,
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
            Expr::Literal(_) | Expr::Name(_) | Expr::Builtin(_) | Expr::This | Expr::Argument => Vec::new(),
            Expr::Operation(Operation { operands: items, .. })
            | Expr::Block(items)
            | Expr::List(items)
            | Expr::Tuple(items) => items.$iter().collect(),
            Expr::Declare(declaration) => vec![$($borrow)+ declaration.value],
            Expr::If(condition, then, otherwise) => {
                [condition, then].into_iter().chain(otherwise).map(|part| $($borrow)+ **part).collect()
            }
            Expr::Map(entries) => entries.$iter().flat_map(|(key, value)| [key, value]).collect(),
            Expr::Object(fields) => fields.$iter().map(|(_, value)| value).collect(),
            Expr::Field(inner, _) | Expr::Function(_, inner) => vec![$($borrow)+ **inner],
            Expr::Call(callee, arguments) => std::iter::once($($borrow)+ **callee).chain(arguments).collect(),
            Expr::Controller(branches) => {
                branches.$iter().flat_map(|Branch { condition, body }| condition.$iter().chain([body])).collect()
            }
        }
    };
}

impl Expr {
    /// An operation in its usual spelling.
    pub fn operation(operator: OperatorId, operands: Vec<Self>) -> Self {
        Self::Operation(Operation { operator, form: 0, operands })
    }

    /// The statement that gives a new variable its value, by a declaration or an assignment.
    pub fn binding(spec: &Spec, name: &str, value: Self, mutable: bool) -> Option<Self> {
        if spec.syntax.declare.is_some() {
            let mutable = mutable && spec.syntax.mutable.is_some();
            return Some(Self::Declare(Box::new(Declaration {
                name: name.to_owned(),
                mutable,
                annotation: None,
                value,
            })));
        }
        let assign = spec
            .operator_ids()
            .find(|&id| spec[id].assigns == Some(crate::spec::Assigns::Plain))?;
        Some(Self::operation(assign, vec![Self::Name(name.to_owned()), value]))
    }

    /// Whether it can stand on the left of an assignment.
    pub fn is_place(&self, spec: &Spec) -> bool {
        match self {
            Self::Name(_) | Self::Field(..) => true,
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
