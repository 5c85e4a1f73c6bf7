//! Cases that are made from the pack. The oracle gives their expected results.

mod boundaries;
mod cells;
mod found;
mod near_misses;
mod places;
mod precedence;
mod spelling;

use smallvec::SmallVec;

use self::found::{Derivation, Found};
use super::Case;
use super::operands::{Operand, Operands};
use super::places::Places;
use crate::base::error::Result;
use crate::oracle::Oracle;
use crate::spec::RuleId;
use crate::syntax::Expr;

/// Operands on which an operator has a specified answer. The cells find them, and the other kinds
/// of case use them again.
struct Example<'o> {
    operands: SmallVec<[&'o Operand; 2]>,
    /// Stands for the operator and the operands.
    hash: u64,
    has_value: bool,
}

impl<'o> Example<'o> {
    /// `None` if an operand needs an annotated variable.
    fn new(operands: Vec<&'o Operand>, hash: u64, has_value: bool) -> Option<Self> {
        let stand_alone = operands.iter().all(|operand| operand.expression().is_some());
        stand_alone.then_some(Self { operands: SmallVec::from_slice(&operands), hash, has_value })
    }

    fn expressions(&self) -> Vec<Expr> {
        self.operands.iter().filter_map(|operand| operand.expression().cloned()).collect()
    }

    fn is_of_numbers(&self) -> bool {
        self.operands.iter().all(|operand| operand.is_number())
    }

    /// Sorts first those that are likeliest to show a fault of another kind than the cell's own.
    fn dullness(&self) -> impl Ord + use<> {
        let repeats = self.operands.windows(2).any(|pair| pair[0].text == pair[1].text);
        (!self.has_value, !self.is_of_numbers(), repeats)
    }
}

/// All derived cases, in a fixed order.
#[cfg(feature = "cli")]
pub(crate) fn all(oracle: &Oracle) -> Result<Vec<Case>> {
    Ok(with_rules_tried(oracle, &Operands::new(oracle)?)?.0)
}

/// The same, and the rules of all programs that were tried.
#[cfg(feature = "cli")]
pub(crate) fn with_rules_tried(
    oracle: &Oracle,
    operands: &Operands,
) -> Result<(Vec<Case>, Vec<RuleId>)> {
    let mut cases = Vec::new();
    let tried = for_each(oracle, operands, &mut |case| {
        cases.push(case);
        Ok(())
    })?;
    Ok((cases, tried))
}

/// Hands each derived case to `receive`, and gives the rules of all programs that were tried, open
/// ones too. It fails with the first fault of the pack that a program meets.
pub(crate) fn for_each(
    oracle: &Oracle,
    operands: &Operands,
    receive: &mut dyn FnMut(Case) -> Result<()>,
) -> Result<Vec<RuleId>> {
    let derivation = &mut Derivation::new(oracle, receive);
    let mut examples = cells::derive(derivation, operands)?;
    for of_operator in &mut examples {
        of_operator.sort_by_cached_key(Example::dullness);
    }
    let places = Places::learn(oracle);

    precedence::derive(derivation, &examples, &places)?;
    spelling::derive(derivation, &examples, &places)?;
    derivation.once(|found| near_misses::derive(found, &places))?;
    places::derive(derivation, &examples, &places)?;
    boundaries::derive(derivation, &examples, &places)?;
    Ok(derivation.rules_tried())
}

/// The edition of the suite that brought a case's kind. The first had written cases and the cells'.
pub(crate) fn edition_of(id: &str) -> i64 {
    let mut parts = id.split('/').skip(1);
    match (parts.next(), parts.count()) {
        (Some("precedence" | "spelling" | "place" | "boundary"), 2..) | (Some("derived"), 1) => 2,
        _ => 1,
    }
}
