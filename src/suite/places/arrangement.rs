//! Puts one operation into a program, with its operands and its result in chosen places.

use super::idioms::Holder;
use super::{NAMES, Places};
use crate::base::random::Random;
use crate::spec::Spec;
use crate::syntax::{Expr, Operation, Program};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Side {
    Left,
    Right,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Arrangement {
    /// `7 + 2`
    Constants,
    /// `p + q`
    Variables,
    /// `7 + q` or `p + 2`
    Constant(Side),
    /// `p + p`
    SameVariable,
    /// `(function() return p + q end)()`
    Captured,
    /// `p[1] + q[1]`
    Elements,
    /// `p.x + q.x`
    Fields,
    /// `q = p + q`
    IntoOperand,
    /// `(p + q) ? 7 : 2`
    Condition,
    /// `((p + q) and true) or 7`
    InsideLazy,
    /// `7 + (2 or 3)`
    ChosenOperand,
    /// `p + (p = 2)` or `(q = 7) + q`
    Changed(Side),
    /// After more constants than a byte can count: a constant on one side, or else a chosen
    /// operand.
    ManyConstants(Option<Side>),
}

impl Arrangement {
    /// Those that the cases of the cells do not have, each with its name in ids.
    pub const BEYOND_THE_CELLS: [(Self, &str); 15] = [
        (Self::Constant(Side::Left), "constant-left"),
        (Self::Constant(Side::Right), "constant-right"),
        (Self::SameVariable, "same-variable"),
        (Self::Captured, "captured"),
        (Self::Elements, "elements"),
        (Self::Fields, "fields"),
        (Self::IntoOperand, "into-operand"),
        (Self::Condition, "condition"),
        (Self::InsideLazy, "inside-lazy"),
        (Self::ChosenOperand, "chosen-operand"),
        (Self::Changed(Side::Left), "left-changed"),
        (Self::Changed(Side::Right), "right-changed"),
        (Self::ManyConstants(Some(Side::Left)), "many-constants-left"),
        (Self::ManyConstants(Some(Side::Right)), "many-constants-right"),
        (Self::ManyConstants(None), "many-constants-chosen"),
    ];
}

/// A program while its operands are moved.
struct Layout<'l> {
    spec: &'l Spec,
    places: &'l Places,
    setup: Vec<Expr>,
    operation: Operation,
}

impl Places {
    /// `None` if the language or the operator has no such place.
    pub fn arrange(
        &self,
        spec: &Spec,
        operation: &Operation,
        arrangement: Arrangement,
        random: &mut Random,
    ) -> Option<Program> {
        let form = &spec[operation.operator].forms[operation.form];
        if !form.is_plain() || !(1..=NAMES.len()).contains(&operation.operands.len()) {
            return None;
        }
        let mut layout =
            Layout { spec, places: self, setup: Vec::new(), operation: operation.clone() };
        layout.place_operands(arrangement, random)?;
        layout.place_result(arrangement, random)
    }
}

impl Layout<'_> {
    fn place_operands(&mut self, arrangement: Arrangement, random: &mut Random) -> Option<()> {
        let (places, count) = (self.places, self.operation.operands.len());
        let last = count - 1;
        match arrangement {
            Arrangement::Constants => {}
            Arrangement::Constant(_) | Arrangement::SameVariable | Arrangement::Changed(_)
                if count < 2 =>
            {
                return None;
            }
            Arrangement::Constant(Side::Left) => self.bind_each(1..count)?,
            Arrangement::Constant(Side::Right) => self.bind_each(0..last)?,
            Arrangement::SameVariable => {
                self.bind(0)?;
                self.operation.operands.fill(Expr::name(NAMES[0]));
            }
            Arrangement::Elements => self.hold_each(places.element.as_ref()?)?,
            Arrangement::Fields => self.hold_each(places.field.as_ref()?)?,
            Arrangement::ChosenOperand => self.choose(random.below(count), random)?,
            Arrangement::Changed(Side::Left) => self.change(0, last)?,
            Arrangement::Changed(Side::Right) => self.change(last, 0)?,
            Arrangement::ManyConstants(side) => {
                let list = places.many_constants.clone()?;
                self.setup.push(Expr::binding(self.spec, "many", list, false)?);
                match side {
                    Some(side) => self.place_operands(Arrangement::Constant(side), random)?,
                    None => self.choose(last, random)?,
                }
            }
            _ => self.bind_each(0..count)?,
        }
        let has_no_target = self.assigns() && !self.operation.operands[0].is_place(self.spec);
        if has_no_target { self.bind(0) } else { Some(()) }
    }

    fn place_result(mut self, arrangement: Arrangement, random: &mut Random) -> Option<Program> {
        let (spec, places) = (self.spec, self.places);
        let operation = Expr::Operation(self.operation.clone());
        let expr = match arrangement {
            Arrangement::Captured if self.assigns() => {
                let target = &self.operation.operands[0];
                places.closure_with_statement.as_ref()?.fill(&[target, &operation])
            }
            Arrangement::Captured => places.closure.as_ref()?.fill(&[&operation]),
            Arrangement::IntoOperand => {
                let target = random.pick(&self.operation.operands)?.clone();
                self.setup
                    .push(Expr::operation(places.assignment?, vec![target.clone(), operation]));
                target
            }
            Arrangement::Condition => {
                places.test.as_ref()?.fill(&[&places.perhaps_negated(operation, random)])
            }
            Arrangement::InsideLazy => {
                let inner = places.inside_lazy(spec, operation, &places.leaves, random)?;
                places.inside_lazy(spec, inner, &places.leaves, random)?
            }
            _ if self.assigns() => {
                self.setup.push(operation);
                self.operation.operands.swap_remove(0)
            }
            _ => operation,
        };
        Some(Program { setup: self.setup, expr })
    }

    fn assigns(&self) -> bool {
        self.spec[self.operation.operator].assigns.is_some()
    }

    /// Moves an operand into its variable.
    fn bind(&mut self, position: usize) -> Option<()> {
        let name = NAMES[position];
        let value = std::mem::replace(&mut self.operation.operands[position], Expr::name(name));
        self.setup.push(Expr::binding(self.spec, name, value, true)?);
        Some(())
    }

    fn bind_each(&mut self, mut positions: std::ops::Range<usize>) -> Option<()> {
        positions.try_for_each(|position| self.bind(position))
    }

    fn hold_each(&mut self, holder: &Holder) -> Option<()> {
        for position in 0..self.operation.operands.len() {
            let operands = &mut self.operation.operands;
            operands[position] = holder.make.fill(&[&operands[position]]);
            self.bind(position)?;
            self.operation.operands[position] = holder.read.fill(&[&Expr::name(NAMES[position])]);
        }
        Some(())
    }

    fn choose(&mut self, position: usize, random: &mut Random) -> Option<()> {
        let operand = &mut self.operation.operands[position];
        *operand = random.pick(&self.places.foregone_choices)?.fill(&[operand]);
        Some(())
    }

    /// Makes the operand at `changer` assign its value to the variable of the one at `changed`.
    fn change(&mut self, changed: usize, changer: usize) -> Option<()> {
        self.bind(changed)?;
        let (variable, assignment) = (Expr::name(NAMES[changed]), self.places.assignment?);
        let operand = &mut self.operation.operands[changer];
        let assigning = Expr::operation(assignment, vec![variable.clone(), operand.clone()]);
        let is_a_statement = self.spec[assignment].statement || self.spec.syntax.strict_statements;
        *operand = match is_a_statement {
            true => self.places.closure_with_statement.as_ref()?.fill(&[&variable, &assigning]),
            false => assigning,
        };
        Some(())
    }
}
