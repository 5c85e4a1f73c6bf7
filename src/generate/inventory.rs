//! What programs are built from, learnt from the pack and by asking the oracle.

use super::collections::{Collections, operands_of};
use super::holes::part_of;
use super::idioms::Idiom;
use super::literals::Literals;
use super::probe::{Probe, value_in};
use super::tree::{has_free_names, nodes, parts};
use super::values::content;
use crate::base::error::Result;
use crate::spec::{Assigns, Kind, OperatorId, Sample, Spec, TypeId};
use crate::syntax::{Declaration, Expr, Program};
use crate::value::Value;

/// An expression, with its type if that is known.
#[derive(Clone, Debug)]
pub(super) struct TypedExpr {
    pub expr: Expr,
    pub ty: Option<TypeId>,
}

#[derive(Default)]
pub(super) struct Inventory {
    /// The samples of each type. One with an annotation is a declaration.
    of_type: Vec<Vec<Expr>>,
    of_operator: Vec<Vec<Vec<TypedExpr>>>,
    /// The types that have samples.
    pub types: Vec<TypeId>,
    pub literals: Literals,
    pub collections: Collections,
    /// From 0 to 9, or samples in a language that has no numbers.
    pub digits: [Expr; 10],
    /// What the samples and the written cases have in `<name>` holes, and for which operator.
    pub words: Vec<(OperatorId, String)>,
    /// What they have in the holes for parts.
    pub parts: Vec<Expr>,
    pub assignments: Vec<OperatorId>,
    /// The one that only stores its right operand.
    pub plain_assignment: Option<OperatorId>,
    pub idioms: Vec<Idiom>,
    pub print: Option<OperatorId>,
}

impl Inventory {
    pub fn new(probe: &Probe<'_>, examples: &[Program]) -> Result<Self> {
        let spec = probe.spec;
        let parse = |sample: &Sample| probe.oracle.notation().parse_sample(sample, "");
        let term = |sample: &Sample| {
            let expr = parse(sample)?;
            Ok(TypedExpr {
                ty: probe.value_of(&expr).and_then(|value| spec.type_of_value(&value)),
                expr,
            })
        };
        let terms = |samples: &Vec<Sample>| samples.iter().map(term).collect::<Result<_>>();
        let plain = || spec.operator_ids().filter(|&id| spec[id].is_plain());
        let mut inventory = Self {
            of_type: (spec.types.iter().map(|ty| ty.samples.iter().map(parse).collect()))
                .collect::<Result<_>>()?,
            of_operator: (spec.operators.iter().map(|of| of.samples.iter().map(terms).collect()))
                .collect::<Result<_>>()?,
            types: spec.type_ids().filter(|&ty| !spec[ty].samples.is_empty()).collect(),
            assignments: plain().filter(|&id| spec[id].assigns.is_some()).collect(),
            ..Self::default()
        };
        inventory.literals = Literals::learn(probe, &inventory.of_type);
        inventory.digits =
            std::array::from_fn(|digit| inventory.digit(probe, digit).unwrap_or_default());
        inventory.gather_fragments(spec, examples);

        let [zero, one, two, ..] = &inventory.digits;
        let text = spec.type_of_kind(Kind::String);
        let text = text.and_then(|ty| inventory.literals.scalar(probe, ty, &"a".into()));
        let text = text.as_ref().unwrap_or(two);
        let prints = |id| [one, text].iter().any(|operand| prints(probe, id, operand));
        inventory.print = plain().find(|&id| spec[id].accepts(1) && prints(id));
        inventory.idioms = Idiom::learn(probe, inventory.print, &[one, zero, two]);
        inventory.collections = Collections::learn(probe, [one, two], text);
        inventory.plain_assignment = inventory.find_plain_assignment(probe);
        Ok(inventory)
    }

    pub fn of_type(&self, ty: TypeId) -> &[Expr] {
        &self.of_type[ty.0]
    }

    pub fn of_operator(&self, operator: OperatorId, position: usize) -> &[TypedExpr] {
        self.of_operator[operator.0].get(position).map_or(&[], Vec::as_slice)
    }

    /// An expression for where any will do.
    pub fn filler(&self) -> Expr {
        self.digits[0].clone()
    }

    /// The plainest way to write a value, if it is made of numbers, texts and collections.
    pub fn constant(&self, probe: &Probe<'_>, value: &Value) -> Option<Expr> {
        let ty = probe.spec.type_of_value(value)?;
        let Some(operands) = operands_of(value) else {
            return self.literals.scalar(probe, ty, content(value));
        };
        let operands = operands.into_iter().map(|operand| self.constant(probe, operand));
        self.collections.make(probe.spec, ty, operands.collect::<Option<_>>()?)
    }

    /// The statement that gives a new variable its value, by a declaration or an assignment.
    pub fn binding(&self, spec: &Spec, name: &str, value: Expr) -> Option<Expr> {
        if spec.syntax.declare.is_some() {
            return Some(Expr::Declare(Box::new(Declaration::new(name, value))));
        }
        Some(Expr::operation(self.plain_assignment?, vec![Expr::Name(name.to_owned()), value]))
    }

    fn digit(&self, probe: &Probe<'_>, digit: usize) -> Option<Expr> {
        let samples = self.of_type.iter().flatten().filter(|it| !matches!(it, Expr::Declare(_)));
        let number = self.literals.counting.and_then(|ty| self.literals.whole(probe, ty, digit));
        number.or_else(|| samples.cycle().nth(digit).cloned())
    }

    fn gather_fragments(&mut self, spec: &Spec, examples: &[Program]) {
        let own = self.of_operator.iter().flatten().flatten().map(|term| &term.expr);
        let roots = self.of_type.iter().flatten().chain(own).chain(examples.iter().flat_map(parts));
        for node in roots.flat_map(nodes) {
            let Expr::Operation(operation) = node else { continue };
            for operand in &operation.operands {
                if let Expr::Word(word) = operand {
                    self.words.push((operation.operator, word.clone()));
                }
            }
            if part_of(spec, node).is_some() && !has_free_names(node) {
                self.parts.push(node.clone());
            }
        }
        self.words.sort_unstable();
        self.words.dedup();
    }

    /// `assigns = true` is also what `x ||= y` may have, so each is tried.
    fn find_plain_assignment(&self, probe: &Probe<'_>) -> Option<OperatorId> {
        let (spec, name) = (probe.spec, || Expr::Name("a".to_owned()));
        let stores = |id: OperatorId, old: usize, new: usize| {
            let assign = |to: usize| Expr::operation(id, vec![name(), self.digits[to].clone()]);
            let declaration = spec.syntax.declare.as_ref().map(|_| {
                let mut declaration = Declaration::new("a", self.digits[old].clone());
                let_change(spec, &mut declaration);
                Expr::Declare(Box::new(declaration))
            });
            let setup = vec![declaration.unwrap_or_else(|| assign(old)), assign(new)];
            value_in(probe.glance(&Program { setup, expr: name() }))
                == probe.value_of(&self.digits[new])
        };
        let mut plain = (self.assignments.iter().copied())
            .filter(|&id| spec[id].assigns == Some(Assigns::Plain) && spec[id].arity == 2);
        plain.clone().find(|&id| stores(id, 0, 1) && stores(id, 2, 3)).or(plain.next())
    }
}

/// Makes a declaration one of a variable that may be changed, if the language has such.
pub(super) fn let_change(spec: &Spec, declaration: &mut Declaration) {
    declaration.mutable = spec.syntax.mutable.is_some();
    if declaration.declarator(spec).is_some_and(|it| it.constant) {
        let other = spec.syntax.declarations.iter().position(|it| !it.constant);
        declaration.keyword = other.unwrap_or(declaration.keyword);
    }
}

fn prints(probe: &Probe<'_>, operator: OperatorId, operand: &Expr) -> bool {
    let setup = vec![Expr::operation(operator, vec![operand.clone()])];
    !probe.glance(&Program { setup, expr: operand.clone() }).stdout.is_empty()
}
