//! The pack's boundary operands, parsed.

use crate::base::error::{Error, Result};
use crate::oracle::Oracle;
use crate::spec::{Operator, OperatorId, Sample, Spec, TypeId};
use crate::syntax::{Declaration, Expr, Program};
use crate::value::Outcome;

#[derive(Clone, Debug)]
pub(crate) struct Operand {
    /// A declaration, if the operand has its type only as an annotated variable.
    tree: Expr,
    /// As the pack has it, which is what ids are made from.
    pub text: String,
}

impl Operand {
    /// With `is_evaluated`, it must have a value: else all of its cases would be dropped in silence.
    pub fn parse(oracle: &Oracle, sample: &Sample, is_evaluated: bool) -> Result<Self> {
        let text = sample
            .annotation
            .as_ref()
            .map_or_else(|| sample.text.clone(), |ty| format!("{}: {ty}", sample.text));
        let tree = oracle.notation().parse_sample(sample, "")?;
        // A profile may have no use for some of the document's samples.
        if is_evaluated && sample.is_of_profile == oracle.spec.profile.is_some() {
            let program = Program { setup: vec![tree.clone()], expr: Expr::Statements(Vec::new()) };
            let answer = oracle.evaluate(&program);
            answer.fault.map_or(Ok(()), Err)?;
            if !matches!(answer.response.outcome, Outcome::Value(_)) {
                let error = Error::new(format!("this sample has no value: {}", answer.response));
                let hint = "a sample is an operand; an error or an open point is a written case";
                return Err(oracle.spec.locate(&sample.origin, error.hint(hint)));
            }
        }
        Ok(Self { tree, text })
    }

    /// The operand in place, or as the variable `name` if it cannot stand alone.
    pub fn inline(&self, name: &str, setup: &mut Vec<Expr>) -> Expr {
        let Expr::Declare(declaration) = &self.tree else { return self.tree.clone() };
        setup.push(Expr::Declare(Box::new(Declaration {
            name: name.to_owned(),
            ..(**declaration).clone()
        })));
        Expr::Name(name.to_owned())
    }

    /// The operand as the variable `name`, if the language has variables.
    pub fn as_variable(
        &self,
        spec: &Spec,
        name: &str,
        mutable: bool,
        setup: &mut Vec<Expr>,
    ) -> Option<Expr> {
        setup.push(match &self.tree {
            Expr::Declare(declaration) => {
                let mutable = mutable && spec.syntax.mutable.is_some();
                Expr::Declare(Box::new(Declaration {
                    name: name.to_owned(),
                    mutable,
                    ..(**declaration).clone()
                }))
            }
            value => Expr::binding(spec, name, value.clone(), mutable)?,
        });
        Some(Expr::Name(name.to_owned()))
    }
}

pub(crate) struct Operands {
    of_type: Vec<Vec<Operand>>,
    /// For each operator and position, the samples that the operator adds.
    of_operator: Vec<Vec<Vec<Operand>>>,
}

impl Operands {
    pub fn new(oracle: &Oracle) -> Result<Self> {
        let spec = &oracle.spec;
        let parse = |samples: &Vec<Sample>, is_evaluated| {
            samples.iter().map(|sample| Operand::parse(oracle, sample, is_evaluated)).collect()
        };
        let of_operator = |operator: &Operator| {
            let positions = operator.samples.iter().enumerate();
            positions.map(|(at, samples)| parse(samples, operator.evaluates(at))).collect()
        };
        Ok(Self {
            of_type: spec.types.iter().map(|ty| parse(&ty.samples, true)).collect::<Result<_>>()?,
            of_operator: spec.operators.iter().map(of_operator).collect::<Result<_>>()?,
        })
    }

    pub fn of_type(&self, ty: TypeId) -> &[Operand] {
        &self.of_type[ty.0]
    }

    pub fn of_operator(&self, operator: OperatorId, position: usize) -> &[Operand] {
        self.of_operator[operator.0].get(position).map_or(&[], Vec::as_slice)
    }
}
