//! Values while a program runs.
//!
//! All that a run creates lives in one heap and is freed with it, so cycles cost nothing and an
//! index serves as an address.

use std::borrow::Cow;
use std::ops::{Index, IndexMut};

use super::calls::Function;
use super::controller::Controller;
use crate::spec::Kind;

#[derive(Clone, Copy, Debug)]
pub(super) enum Val {
    Null,
    Bool(bool),
    Int(i128),
    Float(f64),
    String(TextId),
    Char(char),
    Symbol(TextId),
    List(ItemsId),
    /// A live view of part of a list.
    Slice {
        list: ItemsId,
        start: usize,
        length: usize,
    },
    Tuple(ItemsId),
    Map(EntriesId),
    /// Holds no item or one.
    Maybe(ItemsId),
    Range(RangeId),
    Builder(TextId),
    Object(FieldsId),
    Function(FunctionId),
    Controller(ControllerId),
    /// A value that the document does not settle, perhaps of a known kind. It can be stored and
    /// dropped, and makes the answer `unspecified` once it is looked at.
    Unsettled(Option<Kind>, ReasonId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Range {
    pub start: i128,
    pub end: Option<i128>,
    pub inclusive: bool,
}

impl Val {
    pub fn kind(self) -> Option<Kind> {
        Some(match self {
            Self::Null => Kind::Null,
            Self::Bool(_) => Kind::Bool,
            Self::Int(_) => Kind::Int,
            Self::Float(_) => Kind::Float,
            Self::String(_) => Kind::String,
            Self::Char(_) => Kind::Char,
            Self::Symbol(_) => Kind::Symbol,
            Self::List(_) => Kind::List,
            Self::Slice { .. } => Kind::Slice,
            Self::Tuple(_) => Kind::Tuple,
            Self::Map(_) => Kind::Map,
            Self::Maybe(_) => Kind::Maybe,
            Self::Range(_) => Kind::Range,
            Self::Builder(_) => Kind::Builder,
            Self::Object(_) => Kind::Object,
            Self::Function(_) => Kind::Function,
            Self::Controller(_) => Kind::Controller,
            Self::Unsettled(kind, _) => return kind,
        })
    }

    /// What tells a value that has an identity from all others.
    pub fn address(self) -> Option<(u8, usize)> {
        let index = match self {
            Self::List(ItemsId(index))
            | Self::Map(EntriesId(index))
            | Self::Builder(TextId(index))
            | Self::Object(FieldsId(index))
            | Self::Function(FunctionId(index))
            | Self::Controller(ControllerId(index)) => index,
            _ => return None,
        };
        Some((self.kind()? as u8, index))
    }
}

/// Something that the heap can hold.
pub(super) trait Stored<'p> {
    type Id;

    fn store(self, heap: &mut Heap<'p>) -> Self::Id;

    /// The bytes that it holds beyond its own.
    fn extra_bytes(&self) -> usize;
}

macro_rules! heap {
    ($($id:ident => $field:ident: $item:ty, $extra_bytes:expr;)*) => {
        #[derive(Default)]
        pub(super) struct Heap<'p> {
            $($field: Vec<$item>,)*
            /// Counts changes, to variables and output too. Order of evaluation matters only if it moves.
            pub effects: usize,
            /// For a list with gaps, the indexes of its last items: those beyond the first gap, in order.
            pub far_indexes: fnv::FnvHashMap<ItemsId, Vec<usize>>,
        }

        $(
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
            pub(super) struct $id(usize);

            impl<'p> Stored<'p> for $item {
                type Id = $id;

                fn store(self, heap: &mut Heap<'p>) -> $id {
                    heap.$field.push(self);
                    $id(heap.$field.len() - 1)
                }

                fn extra_bytes(&self) -> usize {
                    let measure: fn(&Self) -> usize = $extra_bytes;
                    measure(self)
                }
            }

            impl<'p> Index<$id> for Heap<'p> {
                type Output = $item;

                fn index(&self, id: $id) -> &$item {
                    &self.$field[id.0]
                }
            }

            impl<'p> IndexMut<$id> for Heap<'p> {
                fn index_mut(&mut self, id: $id) -> &mut $item {
                    self.effects += 1;
                    &mut self.$field[id.0]
                }
            }
        )*
    };
}

heap! {
    TextId => texts: Cow<'p, [u8]>, |text| if let Cow::Owned(bytes) = text { bytes.len() } else { 0 };
    ItemsId => items: Vec<Val>, |items| size_of_val(&items[..]);
    EntriesId => entries: Vec<(Val, Val)>, |entries| size_of_val(&entries[..]);
    FieldsId => fields: Vec<(&'p str, Val)>, |fields| size_of_val(&fields[..]);
    RangeId => ranges: Range, |_| 0;
    FunctionId => functions: Function<'p>, |_| 0;
    ControllerId => controllers: Controller<'p>, Controller::extra_bytes;
    ReasonId => reasons: Cow<'p, str>, |reason| if let Cow::Owned(text) = reason { text.len() } else { 0 };
}
