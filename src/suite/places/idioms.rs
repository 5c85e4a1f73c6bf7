//! How a language writes a closure, an element, a field and a test, found by asking the oracle.

use crate::oracle::Oracle;
use crate::spec::{Hole, OperatorId, Spec};
use crate::syntax::{Expr, Operation, Program};
use crate::value::{Outcome, Value};

/// A tree with numbered gaps.
#[derive(Clone)]
pub(super) struct Template(Expr);

/// No program can have a name like these.
const GAPS: [&str; 2] = ["<first gap>", "<second gap>"];

fn gap(index: usize) -> Expr {
    Expr::name(GAPS[index])
}

impl Template {
    pub fn fill(&self, fillings: &[&Expr]) -> Expr {
        let mut filled = self.0.clone();
        let mut parts = vec![&mut filled];
        while let Some(part) = parts.pop() {
            match (0..fillings.len()).find(|&index| *part == gap(index)) {
                Some(index) => *part = fillings[index].clone(),
                None => parts.extend(part.children_mut()),
            }
        }
        filled
    }
}

/// A collection of one value, and the way to get at that value.
pub(super) struct Holder {
    pub make: Template,
    pub read: Template,
}

/// Tries idioms on two values that differ.
pub(super) struct Experiment<'t> {
    pub oracle: &'t Oracle,
    pub spec: &'t Spec,
    pub first: &'t Expr,
    pub second: &'t Expr,
}

/// The value of a tree as the language reads its text.
pub(super) fn value_of(oracle: &Oracle, setup: Vec<Expr>, expr: Expr) -> Option<Value> {
    let (setup, expr) = oracle.notation().print(&Program { setup, expr });
    let Outcome::Value(value) = oracle.answer(&setup, &expr).response.outcome else { return None };
    Some(value)
}

impl Experiment<'_> {
    pub fn value(&self, expr: Expr) -> Option<Value> {
        value_of(self.oracle, Vec::new(), expr)
    }

    /// Whether `expr` gives what `wanted` does, once the variable `p` holds `held`.
    fn gives(&self, held: Option<Expr>, expr: Expr, wanted: &Expr) -> bool {
        let binding = held.and_then(|held| Expr::binding(self.spec, "p", held, true));
        let value = value_of(self.oracle, binding.into_iter().collect(), expr);
        value.is_some() && value == self.value(wanted.clone())
    }

    fn operators(&self, fits: impl Fn(OperatorId) -> bool) -> Vec<OperatorId> {
        let is_written = |&it: &OperatorId| !self.spec[it].forms.is_empty() && fits(it);
        self.spec.operator_ids().filter(is_written).collect()
    }

    /// The assignment that only stores its right operand.
    pub fn assignment(&self) -> Option<OperatorId> {
        let spec = self.spec;
        let stores = |&operator: &OperatorId| {
            let assigning = Expr::operation(operator, vec![Expr::name("p"), self.second.clone()]);
            let setup = Expr::binding(spec, "p", self.first.clone(), true).into_iter();
            let value = value_of(self.oracle, setup.chain([assigning]).collect(), Expr::name("p"));
            value.is_some() && value == self.value(self.second.clone())
        };
        let assigns = |it: OperatorId| spec[it].assigns.is_some() && spec[it].is_plain();
        self.operators(|it| assigns(it) && spec[it].arity == 2).into_iter().find(stores)
    }

    /// `(function() return GAP end)()`
    pub fn closure(&self) -> Option<Template> {
        let works = |it: &Template| {
            self.gives(Some(self.first.clone()), it.fill(&[&Expr::name("p")]), self.first)
        };
        self.called_functions(None).into_iter().find(works)
    }

    /// `(function() STATEMENT; return GAP end)()`, with the statement in the second gap.
    pub fn closure_with_statement(&self, assignment: OperatorId) -> Option<Template> {
        let assigning = Expr::operation(assignment, vec![Expr::name("p"), self.second.clone()]);
        let works = |it: &Template| {
            let call = it.fill(&[&Expr::name("p"), &assigning]);
            self.gives(Some(self.first.clone()), call, self.second)
        };
        self.called_functions(Some(gap(1))).into_iter().find(works)
    }

    fn called_functions(&self, statement: Option<Expr>) -> Vec<Template> {
        let spec = self.spec;
        let function = |body: Expr| Expr::Function(Vec::new(), Box::new(body));
        let before = || statement.iter().cloned();
        let mut functions = vec![function(Expr::Block(before().chain([gap(0)]).collect()))];
        let returning = self.operators(|it| spec[it].statement && spec[it].arity == 1);
        for operator in self.operators(|it| spec[it].arity == 1) {
            for (index, form) in spec[operator].forms.iter().enumerate() {
                let bodies = match form.hole_of(0) {
                    Hole::Body if statement.is_none() => vec![gap(0)],
                    Hole::Block => (returning.iter().map(|&it| Expr::operation(it, vec![gap(0)])))
                        .map(|last| Expr::Statements(before().chain([last]).collect()))
                        .collect(),
                    _ => Vec::new(),
                };
                let written =
                    |body| Operation { operator, form: index, operands: vec![function(body)] };
                functions.extend(bodies.into_iter().map(written).map(Expr::Operation));
            }
        }

        let calls = self.operators(|it| spec[it].variadic && spec[it].forms[0].starts_open());
        let called = |function: Expr| {
            let by_forms = calls.iter().map(|&it| Expr::operation(it, vec![function.clone()]));
            let mut all: Vec<_> = by_forms.collect();
            all.push(Expr::Call(Box::new(function), Vec::new()));
            all
        };
        functions.into_iter().flat_map(called).map(Template).collect()
    }

    /// `p = [GAP]` and `p[0]`. `numbers` are the indexes to try.
    pub fn element(&self, numbers: &[Expr]) -> Option<Holder> {
        let indexing = self.readers(&Hole::Expression).into_iter().flat_map(|operator| {
            numbers.iter().map(move |index| Expr::operation(operator, vec![gap(0), index.clone()]))
        });
        self.holder(self.lists(&[gap(0)]), indexing.collect())
    }

    /// `p = {x: GAP}` and `p.x`.
    pub fn field(&self) -> Option<Holder> {
        let (spec, name) = (self.spec, || Expr::Word("x".to_owned()));
        let is_named_part = |it: OperatorId| {
            let holes = &spec[it].forms[0].holes;
            spec[it].part.is_some() && *holes == [Hole::Name, Hole::Expression]
        };
        let mut objects = vec![Expr::Object(vec![("x".to_owned(), gap(0))])];
        for part in self.operators(is_named_part) {
            let member = Expr::operation(part, vec![name(), gap(0)]);
            objects.extend(self.collections_of(part, vec![member]));
        }
        let fields = self.readers(&Hole::Name).into_iter();
        let fields = fields.map(|operator| Expr::operation(operator, vec![gap(0), name()]));
        self.holder(objects, fields.chain([Expr::Field(gap(0).into(), "x".to_owned())]).collect())
    }

    /// The operators that are written after a value, with a key in this kind of hole.
    fn readers(&self, key: &Hole) -> Vec<OperatorId> {
        self.operators(|it| {
            let (operator, form) = (&self.spec[it], &self.spec[it].forms[0]);
            let is_postfix = form.starts_open() && !form.ends_open();
            is_postfix && operator.arity == 2 && !operator.variadic && form.hole_of(1) == key
        })
    }

    fn holder(&self, makers: Vec<Expr>, readers: Vec<Expr>) -> Option<Holder> {
        let pairs = makers.iter().flat_map(|make| readers.iter().map(move |read| (make, read)));
        let mut holders = pairs.map(|(make, read)| Holder {
            make: Template(make.clone()),
            read: Template(read.clone()),
        });
        holders.find(|Holder { make, read }| {
            [self.first, self.second].into_iter().all(|value| {
                self.gives(Some(make.fill(&[value])), read.fill(&[&Expr::name("p")]), value)
            })
        })
    }

    /// Whatever might be a list of these items.
    pub fn lists(&self, items: &[Expr]) -> Vec<Expr> {
        let spec = self.spec;
        let mut lists = vec![Expr::List(items.to_vec())];
        let takes_any = |it: OperatorId| spec[it].variadic && spec[it].arity == 1;
        let plain = self.operators(|it| takes_any(it) && spec[it].is_plain());
        lists.extend(plain.into_iter().map(|operator| Expr::operation(operator, items.to_vec())));
        let is_bare_part = |it: OperatorId| {
            spec[it].part.is_some() && spec[it].forms[0].holes == [Hole::Expression]
        };
        for part in self.operators(is_bare_part) {
            let parts = items.iter().map(|item| Expr::operation(part, vec![item.clone()]));
            lists.extend(self.collections_of(part, parts.collect()));
        }
        lists
    }

    /// The operations whose repeated hole takes `parts`, which are made by the operator `part`.
    fn collections_of(&self, part: OperatorId, parts: Vec<Expr>) -> Vec<Expr> {
        let spec = self.spec;
        let takes =
            |hole: &Hole| matches!(hole, Hole::Part(it) if spec[part].part.as_ref() == Some(it));
        let hosts = self.operators(|it| spec[it].arity == 1 && takes(spec[it].forms[0].hole_of(0)));
        hosts.into_iter().map(|host| Expr::operation(host, parts.clone())).collect()
    }

    /// `GAP ? first : second`, or whatever does as much. `truths` are true and false.
    pub fn test(&self, lazy: &[OperatorId], truths: &[Expr]) -> Option<Template> {
        let (first, second) = (|| self.first.clone(), || self.second.clone());
        let mut tests = vec![Expr::If(gap(0).into(), first().into(), Some(second().into()))];
        for &operator in lazy.iter().filter(|&&it| self.spec[it].arity == 3) {
            tests.push(Expr::operation(operator, vec![gap(0), first(), second()]));
            tests.push(Expr::operation(operator, vec![first(), gap(0), second()]));
        }
        let binary = || lazy.iter().copied().filter(|&it| self.spec[it].arity == 2);
        for (inner, outer) in binary().flat_map(|inner| binary().map(move |outer| (inner, outer))) {
            let chosen = Expr::operation(inner, vec![gap(0), first()]);
            tests.push(Expr::operation(outer, vec![chosen, second()]));
        }
        let [yes, no] = truths else { return None };
        tests.into_iter().map(Template).find(|test| {
            self.gives(None, test.fill(&[yes]), self.first)
                && self.gives(None, test.fill(&[no]), self.second)
        })
    }

    /// `GAP or 9` and `true and GAP`: a choice that is known before the program runs.
    pub fn foregone_choices(&self, lazy: &[OperatorId], others: &[Expr]) -> Vec<Template> {
        let keeps = |it: &Template| {
            [self.first, self.second]
                .into_iter()
                .all(|kept| self.gives(None, it.fill(&[kept]), kept))
        };
        let mut found = Vec::new();
        for &operator in lazy.iter().filter(|&&it| self.spec[it].arity == 2) {
            let before = others.iter().map(|other| vec![gap(0), other.clone()]);
            let after = others.iter().map(|other| vec![other.clone(), gap(0)]);
            let template = |operands| Template(Expr::operation(operator, operands));
            found.extend(before.map(template).find(keeps));
            found.extend(after.map(template).find(keeps));
        }
        found
    }
}
