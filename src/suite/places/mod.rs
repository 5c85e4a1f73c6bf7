//! The places in which an operation's operands and its result can stand.
//!
//! Nothing here need keep a program's meaning, since the oracle answers whatever comes of it.

mod arrangement;
mod idioms;

pub(crate) use self::arrangement::{Arrangement, Side};
use self::idioms::{Experiment, Holder, Template, value_of};
use super::boundaries::{Family, in_each_type};
use crate::base::random::Random;
use crate::oracle::Oracle;
use crate::spec::{Kind, OperatorId, Spec};
use crate::syntax::{Expr, Program};
use crate::value::Value;

/// The variables for operands. The generator's own have other names.
pub(crate) const NAMES: [&str; 4] = ["p", "q", "r", "s"];

/// An instruction often has one byte for the index of a constant.
const MANY_CONSTANTS: usize = 300;

/// What one language can write.
#[derive(Default)]
pub(crate) struct Places {
    /// Two plain values that differ: 7 and 2, where the language has them.
    pub first: Expr,
    pub second: Expr,
    /// Small numbers, and then the bools and null.
    leaves: Vec<Expr>,
    numbers: usize,
    assignment: Option<OperatorId>,
    closure: Option<Template>,
    closure_with_statement: Option<Template>,
    element: Option<Holder>,
    field: Option<Holder>,
    test: Option<Template>,
    foregone_choices: Vec<Template>,
    /// The operators that may leave an operand unevaluated.
    lazy: Vec<OperatorId>,
    /// The prefix and the infix operators that give a bool.
    negations: Vec<OperatorId>,
    comparisons: Vec<OperatorId>,
    /// A list of `MANY_CONSTANTS` strings.
    many_constants: Option<Expr>,
}

impl Places {
    pub fn learn(oracle: &Oracle) -> Self {
        let spec = &oracle.spec;
        let read = |text: &str| {
            let expr = oracle.notation().parse("", text).ok()?.tree.expr;
            value_of(oracle, Vec::new(), expr.clone()).map(|_| expr)
        };
        let samples = |kind| {
            let types = spec.types_of_kind(kind).iter();
            types.flat_map(|&ty| &spec[ty].samples).filter_map(|sample| read(&sample.text))
        };
        let numbers: Vec<_> = ["7", "2", "3", "1", "0"].into_iter().filter_map(read).collect();
        let keywords = [&spec.syntax.r#true, &spec.syntax.r#false];
        let truths: Vec<_> = keywords.into_iter().flatten().filter_map(|it| read(it)).collect();
        let mut leaves = [&numbers[..], &truths].concat();
        leaves.extend(samples(Kind::Null));
        if leaves.len() < 2 {
            leaves.extend(samples(Kind::String));
        }
        let [first, second, ..] = &leaves[..] else { return Self::default() };

        let experiment = Experiment { oracle, spec, first, second };
        let is_lazy = |&it: &OperatorId| {
            spec[it].is_plain() && spec[it].eager < spec[it].arity && spec[it].assigns.is_none()
        };
        let lazy: Vec<_> = spec.operator_ids().filter(is_lazy).collect();
        let assignment = experiment.assignment();
        Self {
            assignment,
            closure: experiment.closure(),
            closure_with_statement: assignment.and_then(|it| experiment.closure_with_statement(it)),
            element: experiment.element(&numbers),
            field: experiment.field(),
            test: experiment.test(&lazy, &truths),
            foregone_choices: experiment.foregone_choices(&lazy, &leaves[2..]),
            negations: giving_bools(&experiment, truths.get(..1).unwrap_or_default()),
            comparisons: giving_bools(&experiment, &leaves[..2]),
            many_constants: many_constants(&experiment),
            lazy,
            first: first.clone(),
            second: second.clone(),
            numbers: numbers.len(),
            leaves,
        }
    }

    /// Small numbers, with or without the bools and null.
    pub fn leaves(&self, with_bools: bool) -> &[Expr] {
        if with_bools || self.numbers == 0 { &self.leaves } else { &self.leaves[..self.numbers] }
    }

    /// Such as `((7 or false) and p) or (not q)`, which compilers turn into jumps.
    pub fn nest_of_conditions(&self, spec: &Spec, random: &mut Random) -> Option<Program> {
        let mut setup = Vec::new();
        let mut leaves = self.leaves.get(self.numbers.saturating_sub(2)..)?.to_vec();
        if random.one_in(2) {
            for name in &NAMES[..2] {
                setup.push(Expr::binding(spec, name, random.pick(&leaves)?.clone(), false)?);
            }
            leaves.extend([0, 0, 1, 1].map(|index| Expr::name(NAMES[index])));
        }
        let mut expr = random.pick(&leaves)?.clone();
        for _ in 0..2 + random.below(2) {
            expr = self.inside_lazy(spec, expr, &leaves, random)?;
        }
        Some(Program { setup, expr })
    }

    /// `inner` as one operand of a lazy operator, negated or not.
    fn inside_lazy(
        &self,
        spec: &Spec,
        inner: Expr,
        leaves: &[Expr],
        random: &mut Random,
    ) -> Option<Expr> {
        let operator = *random.pick(&self.lazy)?;
        let mut operands = Vec::new();
        for _ in 0..spec[operator].arity {
            operands.push(match random.pick(&self.comparisons).filter(|_| random.one_in(6)) {
                Some(&it) => Expr::operation(it, vec![self.first.clone(), self.second.clone()]),
                None => random.pick(leaves)?.clone(),
            });
        }
        // The first operand is the one that is tested.
        let position = if random.one_in(2) { 0 } else { random.below(operands.len()) };
        operands[position] = self.perhaps_negated(inner, random);
        Some(Expr::operation(operator, operands))
    }

    fn perhaps_negated(&self, expr: Expr, random: &mut Random) -> Expr {
        match random.pick(&self.negations).filter(|_| random.one_in(4)) {
            Some(&negation) => Expr::operation(negation, vec![expr]),
            None => expr,
        }
    }
}

/// The prefix or infix operators that make a bool of these operands.
fn giving_bools(experiment: &Experiment<'_>, operands: &[Expr]) -> Vec<OperatorId> {
    let gives_a_bool = |&id: &OperatorId| {
        let operator = &experiment.spec[id];
        (operator.is_plain() && operator.arity == operands.len() && operator.forms[0].ends_open())
            && matches!(
                experiment.value(Expr::operation(id, operands.to_vec())),
                Some(Value::Bool(_))
            )
    };
    experiment.spec.operator_ids().filter(gives_a_bool).collect()
}

fn many_constants(experiment: &Experiment<'_>) -> Option<Expr> {
    let string = |number: usize| {
        let text = Value::String(number.to_string().into());
        Some(in_each_type(experiment.oracle, Family::Length(0), &text).into_iter().next()?.expr)
    };
    let strings: Vec<_> = (0..MANY_CONSTANTS).map(string).collect::<Option<_>>()?;
    let is_collection = |list: &Expr| {
        matches!(experiment.value(list.clone()), Some(Value::List(_) | Value::Object))
    };
    experiment.lists(&strings).into_iter().find(is_collection)
}
