//! The pack's boundary operands, parsed.

use crate::base::error::{Error, Result};
use crate::oracle::Oracle;
use crate::spec::{Kind, Operator, OperatorId, Sample, Spec, TypeId};
use crate::syntax::{Declaration, Expr, Program};
use crate::value::Outcome;

#[derive(Clone, Debug)]
pub(crate) struct Operand {
    /// A declaration, if the operand has its type only as an annotated variable.
    tree: Expr,
    /// As the pack has it, which is what ids are made from.
    pub text: String,
    /// The kind of its value, if it has one.
    pub kind: Option<Kind>,
}

impl Operand {
    pub fn parse(oracle: &Oracle, sample: &Sample) -> Result<Self> {
        let text = sample
            .annotation
            .as_ref()
            .map_or_else(|| sample.text.clone(), |ty| format!("{}: {ty}", sample.text));
        let tree = oracle.notation().parse_sample(sample, "")?;
        let ty = oracle.type_of_sample(&tree).ok().flatten();
        Ok(Self { kind: ty.map(|ty| oracle.spec[ty].kind), tree, text })
    }

    /// The operand, unless it needs an annotated variable.
    pub fn expression(&self) -> Option<&Expr> {
        (!matches!(self.tree, Expr::Declare(_))).then_some(&self.tree)
    }

    pub fn is_number(&self) -> bool {
        matches!(self.kind, Some(Kind::Int | Kind::Float))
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
        // Format 1 took such samples, so there they only get a warning.
        if !spec.is_format_1 {
            faulty_samples(oracle)?.into_iter().next().map_or(Ok(()), Err)?;
        }
        let parse =
            |samples: &Vec<Sample>| samples.iter().map(|it| Operand::parse(oracle, it)).collect();
        let of_operator = |operator: &Operator| operator.samples.iter().map(parse).collect();
        Ok(Self {
            of_type: spec.types.iter().map(|ty| parse(&ty.samples)).collect::<Result<_>>()?,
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

/// An error for each sample that has no value, and whose cases would thus be dropped in silence,
/// or whose value has another type than the one that it is listed for.
pub(crate) fn faulty_samples(oracle: &Oracle) -> Result<Vec<Error>> {
    let spec = &oracle.spec;
    let of_operators = spec.operators.iter().flat_map(|operator| {
        let positions = operator.samples.iter().enumerate();
        positions.filter(|&(at, _)| operator.evaluates(at)).flat_map(|(_, samples)| samples)
    });
    let of_types =
        spec.type_ids().flat_map(|ty| spec[ty].samples.iter().map(move |it| (it, Some(ty))));
    let samples = of_types.chain(of_operators.map(|sample| (sample, None)));
    let mut errors = Vec::new();
    // A profile may have no use for some of the document's samples.
    for (sample, ty) in samples.filter(|(it, _)| it.is_of_profile == spec.profile.is_some()) {
        errors.extend(fault_of(oracle, sample, ty)?.map(|it| spec.locate(&sample.origin, it)));
    }
    Ok(errors)
}

fn fault_of(oracle: &Oracle, sample: &Sample, listed: Option<TypeId>) -> Result<Option<Error>> {
    let spec = &oracle.spec;
    let setup = vec![Operand::parse(oracle, sample)?.tree];
    let program = Program { setup, expr: Expr::Statements(Vec::new()) };
    let answer = oracle.evaluate(&program);
    answer.fault.map_or(Ok(()), Err)?;
    if !matches!(answer.response.outcome, Outcome::Value(_)) {
        let error = Error::new(format!("this sample has no value: {}", answer.response));
        let hint = "a sample is an operand; an error or an open point is a written case";
        return Ok(Some(error.hint(hint)));
    }
    if spec.is_format_1 || sample.annotation.is_some() {
        return Ok(None);
    }
    let types = listed.zip(oracle.type_of_sample(&program.setup[0])?);
    Ok(types.filter(|(listed, found)| listed != found).map(|(listed, found)| {
        let (listed, found) = (&spec[listed].name, &spec[found].name);
        Error::new(format!("this sample of `{listed}` has the type `{found}`"))
            .hint("its cases would be filed under cells that they do not use")
    }))
}
