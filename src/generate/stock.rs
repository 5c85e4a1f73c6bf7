//! What programs are built from, learnt from the pack and by asking the oracle.

use super::signs::Signs;
use super::texts::Alphabet;
use crate::base::error::Result;
use crate::oracle::Oracle;
use crate::spec::{Assigns, Kind, OperatorId, Sample, Spec, TypeId};
use crate::syntax::{Expr, Literal, Program};
use crate::value::{Outcome, Response, Value};

/// An expression, with its type if that is known.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub expr: Expr,
    pub ty: Option<TypeId>,
}

/// A way to write an expression that leaves its value as it is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Idiom {
    /// `{ print(mark); e }`
    Announced,
    /// `print(e)`, where that gives `e`.
    Echoed,
    /// `if (true) e else mark`
    Chosen,
    /// `(function(x) x)(e)`
    Passed,
    /// `{ x => e }.x`
    Field,
    /// `(e, mark).0`
    Member,
}

/// A way to write several values of any types as one.
#[derive(Clone, Copy)]
enum Bundle {
    Tuple,
    List,
    Operator(OperatorId),
}

#[derive(Default)]
pub(super) struct Stock {
    /// The samples of each type. One with an annotation is a declaration.
    of_type: Vec<Vec<Expr>>,
    of_operator: Vec<Vec<Vec<Term>>>,
    /// The types that have samples.
    pub types: Vec<TypeId>,
    pub assignments: Vec<OperatorId>,
    pub plain_assignment: Option<OperatorId>,
    pub idioms: Vec<Idiom>,
    pub print: Option<OperatorId>,
    bundle: Option<Bundle>,
    pub signs: Signs,
    pub alphabet: Alphabet,
    /// Null, true and false as the samples write them: not every language has literals for them.
    keywords: Vec<(Value, Expr)>,
}

impl Stock {
    pub fn new(oracle: &Oracle) -> Result<Self> {
        let spec = &oracle.spec;
        let parse = |sample: &Sample| oracle.notation().parse_sample(sample, "");
        let term = |sample: &Sample| {
            let expr = parse(sample)?;
            Ok(Term { ty: value_of(oracle, &expr).and_then(|value| type_of(spec, &value)), expr })
        };
        let terms = |samples: &Vec<Sample>| samples.iter().map(term).collect::<Result<_>>();
        let written = || spec.operator_ids().filter(|&id| !spec[id].forms.is_empty());
        let mut stock = Self {
            of_type: (spec.types.iter().map(|ty| ty.samples.iter().map(parse).collect()))
                .collect::<Result<_>>()?,
            of_operator: (spec.operators.iter().map(|of| of.samples.iter().map(terms).collect()))
                .collect::<Result<_>>()?,
            types: spec.type_ids().filter(|&ty| !spec[ty].samples.is_empty()).collect(),
            assignments: written().filter(|&id| spec[id].assigns.is_some()).collect(),
            plain_assignment: written().find(|&id| spec[id].assigns == Some(Assigns::Plain)),
            print: written().find(|&id| spec[id].accepts(1) && prints(oracle, id)),
            alphabet: Alphabet::learn(oracle),
            ..Self::default()
        };
        let samples = |kind| spec.type_of_kind(kind).map_or(&[][..], |ty| &stock.of_type[ty.0]);
        let keywords = samples(Kind::Null).iter().chain(samples(Kind::Bool));
        stock.keywords =
            keywords.filter_map(|expr| Some((value_of(oracle, expr)?, expr.clone()))).collect();
        stock.signs = Signs::learn(oracle, samples(Kind::Float));
        stock.learn_bundle(oracle);
        stock.learn_idioms(oracle);
        Ok(stock)
    }

    pub fn of_type(&self, ty: TypeId) -> &[Expr] {
        &self.of_type[ty.0]
    }

    pub fn of_operator(&self, operator: OperatorId, position: usize) -> &[Term] {
        self.of_operator[operator.0].get(position).map_or(&[], Vec::as_slice)
    }

    /// The plainest way to write a value, if it is made of numbers, texts, lists and tuples.
    pub fn constant(&self, spec: &Spec, value: &Value) -> Option<Expr> {
        let all = |items: &[Value]| {
            items.iter().map(|item| self.constant(spec, item)).collect::<Option<_>>()
        };
        Some(Expr::literal(match value {
            Value::Null | Value::Bool(_) => {
                return self
                    .keywords
                    .iter()
                    .find(|(known, _)| known == value)
                    .map(|(_, expr)| expr.clone());
            }
            Value::Int(value) => return Some(self.signs.int(value.to_i128()?)),
            Value::Float(value) => return self.signs.float(*value),
            Value::String(bytes) if bytes.len() <= LONGEST_LITERAL => {
                Literal::String(bytes.clone())
            }
            Value::Char(character) => Literal::Char(*character),
            Value::Symbol(name) => Literal::Symbol(name.clone()),
            Value::List(items) if spec.syntax.list.is_some() => return all(items).map(Expr::List),
            Value::List(items) => return self.bundle(all(items)?),
            Value::Tuple(items) if items.len() > 1 => return all(items).map(Expr::Tuple),
            _ => return None,
        }))
    }

    pub fn bundle(&self, items: Vec<Expr>) -> Option<Expr> {
        Some(match self.bundle? {
            Bundle::Tuple => Expr::Tuple(items),
            Bundle::List => Expr::List(items),
            Bundle::Operator(operator) => Expr::operation(operator, items),
        })
    }

    /// `expr` in an idiom, some of which need a `mark` to tell their uses apart.
    pub fn wrap(&self, idiom: Idiom, expr: Expr, mark: i128) -> Expr {
        let (mark, name) = (Expr::literal(Literal::Int(mark)), || "x".to_owned());
        match (idiom, self.print) {
            (Idiom::Announced, Some(print)) => {
                Expr::Block(vec![Expr::operation(print, vec![mark]), expr])
            }
            (Idiom::Echoed, Some(print)) => Expr::operation(print, vec![expr]),
            (Idiom::Announced | Idiom::Echoed, None) => expr,
            (Idiom::Chosen, _) => {
                Expr::If(Expr::literal(Literal::Bool(true)).into(), expr.into(), Some(mark.into()))
            }
            (Idiom::Passed, _) => Expr::Call(
                Expr::Function(vec![name()], Expr::Name(name()).into()).into(),
                vec![expr],
            ),
            (Idiom::Field, _) => Expr::Field(Expr::Object(vec![(name(), expr)]).into(), name()),
            (Idiom::Member, _) => Expr::Field(Expr::Tuple(vec![expr, mark]).into(), "0".to_owned()),
        }
    }

    fn learn_bundle(&mut self, oracle: &Oracle) {
        let spec = &oracle.spec;
        let variadic =
            spec.operator_ids().filter(|&id| spec[id].variadic && !spec[id].forms.is_empty());
        let items = vec![ONE, Expr::literal(Literal::String(Vec::new()))];
        for bundle in
            [Bundle::Tuple, Bundle::List].into_iter().chain(variadic.map(Bundle::Operator))
        {
            self.bundle = Some(bundle);
            let value = self.bundle(items.clone()).and_then(|expr| value_as_text(oracle, expr));
            if matches!(value, Some(Value::Tuple(both) | Value::List(both)) if both.len() == 2) {
                return;
            }
        }
        self.bundle = None;
    }

    fn learn_idioms(&mut self, oracle: &Oracle) {
        use Idiom::{Announced, Chosen, Echoed, Field, Member, Passed};
        let works = |&idiom: &Idiom| {
            let wrapped = self.wrap(idiom, ONE, 2);
            wrapped != ONE && value_as_text(oracle, wrapped) == Some(Value::from(1))
        };
        self.idioms =
            [Announced, Echoed, Chosen, Passed, Field, Member].into_iter().filter(works).collect();
    }
}

/// How much source text a compiler takes in one token is not a matter of operators.
const LONGEST_LITERAL: usize = 200;

const ONE: Expr = Expr::literal(Literal::Int(1));

/// The language's type of a value. A slice passes for a list here.
pub(super) fn type_of(spec: &Spec, value: &Value) -> Option<TypeId> {
    Kind::of(value).iter().find_map(|&kind| spec.type_of_kind(kind))
}

pub(super) fn value_in(response: Response) -> Option<Value> {
    if let Outcome::Value(value) = response.outcome { Some(value) } else { None }
}

pub(super) fn value_of(oracle: &Oracle, expr: &Expr) -> Option<Value> {
    value_in(oracle.glance(&Program { setup: Vec::new(), expr: expr.clone() }).response)
}

/// The value of an expression, provided that the language can write it.
pub(super) fn value_as_text(oracle: &Oracle, expr: Expr) -> Option<Value> {
    let notation = oracle.notation();
    let read = notation.parse("", &notation.print_expr(&expr)).ok()?.tree.expr;
    value_of(oracle, &read).filter(|_| read == expr)
}

fn prints(oracle: &Oracle, operator: OperatorId) -> bool {
    [ONE, Expr::literal(Literal::String(b"a".into()))].into_iter().any(|operand| {
        let program = Program { setup: vec![Expr::operation(operator, vec![operand])], expr: ONE };
        !oracle.glance(&program).response.stdout.is_empty()
    })
}
