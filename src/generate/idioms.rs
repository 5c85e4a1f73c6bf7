//! Ways to write an expression that leave its value as it is.

use super::probe::Probe;
use crate::spec::OperatorId;
use crate::syntax::{Expr, Literal};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Idiom {
    /// `{ print(mark); e }`
    Announced { print: OperatorId },
    /// `print(e)`, where that gives `e`.
    Echoed { print: OperatorId },
    /// `print(mark) or e`, with any operator that gives `e` there.
    Preceded { print: OperatorId, joint: OperatorId },
    /// `if (true) e else mark`
    Chosen,
    /// `(function(x) x)(e)`
    Passed,
    /// `{ x => e }.x`
    Field,
    /// `(e, mark).0`
    Member,
}

impl Idiom {
    /// Those that the language can write, and that keep each of these values.
    pub fn learn(probe: &Probe<'_>, print: Option<OperatorId>, values: &[&Expr]) -> Vec<Self> {
        let spec = probe.spec;
        let works = |idiom: &Self| {
            values.iter().zip(values.iter().cycle().skip(1)).all(|(&expr, &mark)| {
                let value = probe.value_as_text(&idiom.wrap(expr.clone(), mark.clone()));
                value.is_some() && value == probe.value_of(expr)
            })
        };
        let is_joint = |&id: &OperatorId| {
            spec[id].is_plain() && spec[id].arity == 2 && spec[id].assigns.is_none()
        };
        let printing = print.and_then(|print| {
            let joints = spec.operator_ids().filter(is_joint);
            let preceded = joints.map(|joint| Self::Preceded { print, joint });
            [Self::Announced { print }, Self::Echoed { print }]
                .into_iter()
                .chain(preceded)
                .find(works)
        });
        let others = [Self::Chosen, Self::Passed, Self::Field, Self::Member];
        printing.into_iter().chain(others.into_iter().filter(works)).collect()
    }

    pub fn prints(self) -> bool {
        matches!(self, Self::Announced { .. } | Self::Echoed { .. } | Self::Preceded { .. })
    }

    /// `expr` in the idiom. Some need a `mark` to tell their uses apart.
    pub fn wrap(self, expr: Expr, mark: Expr) -> Expr {
        let name = || "x".to_owned();
        match self {
            Self::Announced { print } => {
                Expr::Block(vec![Expr::operation(print, vec![mark]), expr])
            }
            Self::Echoed { print } => Expr::operation(print, vec![expr]),
            Self::Preceded { print, joint } => {
                Expr::operation(joint, vec![Expr::operation(print, vec![mark]), expr])
            }
            Self::Chosen => {
                Expr::If(Expr::literal(Literal::Bool(true)).into(), expr.into(), Some(mark.into()))
            }
            Self::Passed => Expr::Call(
                Expr::Function(vec![name()], Expr::Name(name()).into()).into(),
                vec![expr],
            ),
            Self::Field => Expr::Field(Expr::Object(vec![(name(), expr)]).into(), name()),
            Self::Member => Expr::Field(Expr::Tuple(vec![expr, mark]).into(), "0".to_owned()),
        }
    }
}
