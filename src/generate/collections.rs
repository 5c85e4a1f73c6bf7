//! How a language writes its lists, tuples, sets and maps, learnt by trying its forms.

use super::probe::Probe;
use super::values::{content, members};
use crate::spec::{Hole, OperatorId, Spec, TypeId};
use crate::syntax::Expr;
use crate::value::Value;

/// One way to write a collection of any length.
#[derive(Clone, Copy)]
enum Constructor {
    Tuple,
    List,
    /// A form that repeats an expression, or else this part.
    Form(OperatorId, Option<OperatorId>),
}

#[derive(Default)]
pub(super) struct Collections {
    of_type: Vec<(TypeId, Constructor)>,
    /// One that takes values of any types, and shows them all.
    bundle: Option<Constructor>,
}

impl Collections {
    /// `numbers` are two values of one type, and `text` is of another if the language has one.
    pub fn learn(probe: &Probe<'_>, numbers: [&Expr; 2], text: &Expr) -> Self {
        let (spec, mut collections) = (probe.spec, Self::default());
        for constructor in Constructor::all(spec) {
            let value_of = |items: [&Expr; 2]| {
                probe.value_as_text(&constructor.make(spec, items.map(Expr::clone).into())?)
            };
            let holding = |items: [&Expr; 2]| {
                let value = value_of(items)?;
                let wanted = [probe.value_of(items[0])?, probe.value_of(items[1])?];
                let is_map = matches!(content(&value), Value::Map(_));
                let is_right = is_map == (constructor.operands_per_item(spec) == 2)
                    && operands_of(&value)?.into_iter().eq(&wanted);
                spec.type_of_value(&value).filter(|_| is_right)
            };
            let mixed = [text, numbers[0]];
            let ty = holding(numbers).or_else(|| holding(mixed));
            collections.of_type.extend(ty.map(|ty| (ty, constructor)));

            // A named type may be a set, which takes only some values and drops repeats.
            let shows_both = |it: Value| !matches!(it, Value::Named(..)) && members(&it).len() == 2;
            if collections.bundle.is_none() && value_of(mixed).is_some_and(shows_both) {
                collections.bundle = Some(constructor);
            }
        }
        collections
    }

    /// A collection of the type, from its items or from each key and its value in turn.
    pub fn make(&self, spec: &Spec, ty: TypeId, operands: Vec<Expr>) -> Option<Expr> {
        let mut fitting = self.of_type.iter().filter(|(of, _)| *of == ty);
        fitting.find_map(|(_, constructor)| constructor.make(spec, operands.clone()))
    }

    /// Several values of any types as one.
    pub fn bundle(&self, spec: &Spec, items: Vec<Expr>) -> Option<Expr> {
        self.bundle?.make(spec, items)
    }
}

impl Constructor {
    fn all(spec: &Spec) -> Vec<Self> {
        let mut all = vec![Self::Tuple, Self::List];
        for id in spec.operator_ids().filter(|&id| spec[id].variadic && spec[id].part.is_none()) {
            let is_item = |name: &String, part: OperatorId| {
                let part = &spec[part];
                part.part.as_ref() == Some(name)
                    && (1..=2).contains(&part.arity)
                    && part.forms.first().is_some_and(|form| form.is_plain())
            };
            match spec[id].forms.first().map(|form| (form, &form.holes[..])) {
                Some((form, _)) if form.is_plain() => all.push(Self::Form(id, None)),
                Some((_, holes @ [Hole::Part(name), ..]))
                    if holes.iter().all(|it| *it == holes[0]) =>
                {
                    let parts = spec.operator_ids().filter(|&part| is_item(name, part));
                    all.extend(parts.map(|part| Self::Form(id, Some(part))));
                }
                _ => {}
            }
        }
        all
    }

    fn operands_per_item(self, spec: &Spec) -> usize {
        if let Self::Form(_, Some(part)) = self { spec[part].arity } else { 1 }
    }

    fn make(self, spec: &Spec, mut items: Vec<Expr>) -> Option<Expr> {
        match self {
            Self::Tuple => (items.len() > 1).then_some(Expr::Tuple(items)),
            Self::List => Some(Expr::List(items)),
            Self::Form(operator, part) => {
                if let Some(part) = part {
                    let groups = items.chunks_exact(spec[part].arity);
                    items = groups.map(|group| Expr::operation(part, group.to_vec())).collect();
                }
                spec[operator].accepts(items.len()).then(|| Expr::operation(operator, items))
            }
        }
    }
}

/// What [`Collections::make`] needs to write the value, if it is a collection.
pub(super) fn operands_of(value: &Value) -> Option<Vec<&Value>> {
    match content(value) {
        Value::List(items) | Value::Tuple(items) => Some(items.iter().collect()),
        Value::Map(entries) => Some(entries.iter().flat_map(|(key, value)| [key, value]).collect()),
        _ => None,
    }
}
