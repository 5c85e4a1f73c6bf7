//! An operator: anything that is dispatched through a table, built-in functions and methods too.

use serde::Deserialize;

use super::{Form, Leniency, OperatorId, Origin, RuleId, Sample};

#[derive(Debug)]
pub(crate) struct Operator {
    /// Part of its rules' ids. Packs give the same operation the same name.
    pub name: String,
    /// Its spellings, the usual one first. None for an operator that only other rules use.
    pub forms: Vec<Form>,
    /// How many operands it takes; the repeated one of a variadic operator counts once.
    pub arity: usize,
    pub variadic: bool,
    /// How many leading operands are evaluated before its rule runs. The rule decides on the rest.
    pub eager: usize,
    /// Whether its first operand is evaluated after the others.
    pub first_last: bool,
    /// How many leading operands choose the cell.
    pub dispatched: usize,
    /// The operator whose result chooses the cell, in place of the operands' types.
    pub through: Option<OperatorId>,
    /// Set if the first operand is a place that the operator writes to.
    pub assigns: Option<Assigns>,
    /// The operator that runs, with the new value as one more operand, when this one is assigned
    /// to.
    pub store: Option<OperatorId>,
    /// Whether it changes its first operand in place.
    pub mutates: bool,
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub commutative: bool,
    /// If set, it can stand only in the holes of this name, such as `<entry>`.
    pub part: Option<String>,
    /// Whether it can stand only as a statement.
    pub statement: bool,
    /// Whether its first operand is the name of a new variable, which the others already see.
    pub declares: bool,
    /// Whether a parameter that is named twice is a syntax error.
    pub unique_parameters: bool,
    /// A comma after its last operand, where that differs from the rest of the language.
    pub trailing_comma: Option<Leniency>,
    /// What may stand for a comma between the repeats of a hole.
    pub other_commas: Vec<String>,
    /// Boundary operands for each position, besides those of the types.
    pub samples: Vec<Vec<Sample>>,
    pub origin: Origin,
    pub(super) cells: Vec<Option<RuleId>>,
}

impl Operator {
    /// Its usual spelling, or its name if it has none.
    pub fn symbol(&self) -> String {
        self.forms.first().map_or_else(|| self.name.clone(), Form::symbol)
    }

    /// Whether a program can have it anywhere, with any expressions for its operands.
    pub fn is_plain(&self) -> bool {
        self.part.is_none() && self.forms.first().is_some_and(Form::is_plain)
    }

    /// Whether the operand at a position is always evaluated as an expression.
    pub fn evaluates(&self, position: usize) -> bool {
        position < self.eager && self.assigns.is_none()
    }

    pub fn accepts(&self, operands: usize) -> bool {
        operands == self.arity || (self.variadic && operands + 1 >= self.arity)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Assigns {
    /// Stores the right operand.
    Plain,
    /// Stores what this operator makes of the old value and the right operand.
    Combining(OperatorId),
}

/// The columns of a table that is chosen by the result of a three-way comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub(crate) enum ResultClass {
    Null,
    BelowMinusOne,
    MinusOne,
    Zero,
    One,
    AboveOne,
}

impl ResultClass {
    pub const ALL: [Self; 6] =
        [Self::Null, Self::BelowMinusOne, Self::MinusOne, Self::Zero, Self::One, Self::AboveOne];

    pub fn of(result: Option<i64>) -> Self {
        match result {
            None => Self::Null,
            Some(..-1) => Self::BelowMinusOne,
            Some(-1) => Self::MinusOne,
            Some(0) => Self::Zero,
            Some(1) => Self::One,
            Some(2..) => Self::AboveOne,
        }
    }

    pub fn label(self) -> &'static str {
        ["null", "below", "-1", "0", "1", "above"][self as usize]
    }
}
