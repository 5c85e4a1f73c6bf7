//! Values while a program runs.
//!
//! All that a run creates lives in one heap and is freed with it, so cycles cost nothing and an
//! index serves as an address.

use std::borrow::Cow;

use num_bigint::BigInt;
use smallvec::SmallVec;

use crate::spec::{Class, FunctionId, Kind, OperatorId};
use crate::syntax::{Branch, Expr};

/// Data, and the type that it has in the language.
#[derive(Clone, Copy, Debug)]
pub(in crate::oracle) struct Val {
    pub kind: Kind,
    /// Which of the pack's types of that kind it has.
    pub variant: u8,
    pub data: Data,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::oracle) enum Data {
    Null,
    Bool(bool),
    Int(i64),
    /// An index into [`Heap::big_ints`], only for what `Int` cannot hold.
    BigInt(usize),
    Float(f64),
    /// An index for [`Heap::text`].
    Text(usize),
    /// An index into [`Heap::records`].
    Record(usize),
    Operator(OperatorId),
    Function(FunctionId),
    /// A value that the document does not give, with the text that says why. It can be stored and
    /// dropped, and makes the answer `unspecified` once it is looked at.
    Unknown(usize),
}

/// Operands or items, which are mostly so few that they need no allocation.
pub(in crate::oracle) type Values = SmallVec<[Val; 3]>;

/// Whatever has an identity: a sequence, a map, an object or a function.
#[derive(Clone, Default)]
pub(in crate::oracle) struct Record<'p> {
    pub items: Values,
    /// Keys with their values, in the order of adding. Slots are keys of the kind `Opaque`.
    pub fields: Vec<(Val, Val)>,
    pub body: Body<'p>,
}

/// A frame of local variables, or `None` for the top level.
pub(in crate::oracle) type Scope = Option<usize>;

/// The part of the program that a record stands for.
#[derive(Clone, Copy, Default)]
pub(in crate::oracle) enum Body<'p> {
    #[default]
    None,
    Function {
        parameters: &'p [String],
        body: &'p Expr,
        scope: Scope,
    },
    /// An operand as it is written.
    Operand(&'p Expr),
    Controller {
        branches: &'p [Branch],
        scope: Scope,
    },
    /// The condition or the body of a controller's branch.
    BranchPart(&'p Expr),
}

#[derive(Default)]
pub(in crate::oracle) struct Heap<'p> {
    /// The texts that the rules spell, which come before all others.
    pub constants: &'p [Box<[u8]>],
    pub texts: Vec<Cow<'p, [u8]>>,
    pub big_ints: Vec<BigInt>,
    pub records: Vec<Record<'p>>,
    /// Counts changes, to variables and output too. Order of evaluation matters only if it moves.
    pub effects: usize,
    /// Where the records begin that the running operation has made. Changing them is no effect.
    pub first_fresh: usize,
}

impl<'p> Heap<'p> {
    pub fn text(&self, index: usize) -> &[u8] {
        match index.checked_sub(self.constants.len()) {
            Some(own) => &self.texts[own],
            None => &self.constants[index],
        }
    }

    pub fn change(&mut self, record: usize) -> &mut Record<'p> {
        self.effects += usize::from(record < self.first_fresh);
        &mut self.records[record]
    }

    /// Whether two values have equal contents or one identity. Floats go by their bits.
    pub fn hold_the_same(&self, left: Data, right: Data) -> bool {
        match (left, right) {
            (Data::Text(a), Data::Text(b)) => a == b || self.text(a) == self.text(b),
            (Data::BigInt(a), Data::BigInt(b)) => self.big_ints[a] == self.big_ints[b],
            (Data::Float(a), Data::Float(b)) => a.to_bits() == b.to_bits(),
            _ => left == right,
        }
    }
}

impl Val {
    pub const NULL: Self = Self::new(Kind::Null, Data::Null);

    /// A value of the first type of its kind.
    pub const fn new(kind: Kind, data: Data) -> Self {
        Self { kind, variant: 0, data }
    }

    pub fn is(self, class: Class) -> bool {
        self.kind == class.kind && class.variant.is_none_or(|variant| variant == self.variant)
    }

    pub fn is_null(self) -> bool {
        self.data == Data::Null
    }

    /// The same type, holding other data.
    pub fn with(self, data: Data) -> Self {
        Self { data, ..self }
    }
}

impl From<bool> for Val {
    fn from(value: bool) -> Self {
        Self::new(Kind::Bool, Data::Bool(value))
    }
}

impl From<i64> for Val {
    fn from(value: i64) -> Self {
        Self::new(Kind::Int, Data::Int(value))
    }
}

impl From<usize> for Val {
    fn from(count: usize) -> Self {
        Self::from(count as i64)
    }
}

impl From<f64> for Val {
    fn from(value: f64) -> Self {
        Self::new(Kind::Float, Data::Float(value))
    }
}

impl Data {
    /// Whether a value of this kind is held in this way.
    pub fn can_be(self, kind: Kind) -> bool {
        match (self, kind) {
            (Self::Unknown(_), _) => true,
            (_, Kind::Null) => self == Self::Null,
            (_, Kind::Bool) => matches!(self, Self::Bool(_)),
            (_, Kind::Int) => matches!(self, Self::Int(_) | Self::BigInt(_)),
            (_, Kind::Float) => matches!(self, Self::Float(_)),
            (_, Kind::String | Kind::Char | Kind::Symbol) => matches!(self, Self::Text(_)),
            (_, Kind::Nullable | Kind::Opaque) => false,
            (Self::Operator(_) | Self::Function(_), _) => kind == Kind::Function,
            _ => matches!(self, Self::Record(_)),
        }
    }
}
