//! Checks operand types before a program runs, from the tables that run it.

mod operations;
mod unify;

use fnv::FnvHashMap;

use self::unify::{Ty, Types};
use super::machine::{Flow, Stop, open, unsupported};
use crate::base::limits::{STEPS, recurse};
use crate::spec::{Absence, Kind, Redeclaration, RuleId, Spec};
use crate::syntax::{Declaration, Expr, Literal, Operation, Program};
use crate::value::{Outcome, Phase};

/// The cell of each operation in a checked program. Static types choose it, not the values.
#[derive(Default)]
pub(super) struct Resolved(FnvHashMap<*const Operation, RuleId>);

impl Resolved {
    pub fn rule_of(&self, operation: &Operation) -> Option<RuleId> {
        self.0.get(&std::ptr::from_ref(operation)).copied()
    }
}

/// Adds the rules that it uses to `rules`. A language without static types resolves nothing.
pub(super) fn check(spec: &Spec, program: &Program, rules: &mut Vec<RuleId>) -> Flow<Resolved> {
    let setting = &spec.settings.static_types;
    if !setting.value {
        return Ok(Resolved::default());
    }
    let mut checker = Checker {
        spec,
        rules,
        types: Types::default(),
        variables: FnvHashMap::default(),
        resolved: Resolved::default(),
    };
    let result = program
        .setup
        .iter()
        .chain([&program.expr])
        .try_for_each(|statement| checker.infer(statement).map(drop));
    if matches!(result.as_ref().map_err(Box::as_ref), Err(Outcome::Error(..))) {
        checker.note_rule(setting.rule);
    }
    result.map(|()| checker.resolved)
}

struct Checker<'p, 'r> {
    spec: &'p Spec,
    rules: &'r mut Vec<RuleId>,
    types: Types,
    variables: FnvHashMap<&'p str, Ty>,
    resolved: Resolved,
}

fn type_error(message: impl Into<String>) -> Stop {
    Box::new(Outcome::Error(Phase::Type, message.into()))
}

impl<'p> Checker<'p, '_> {
    fn note_rule(&mut self, rule: Option<RuleId>) {
        self.rules.extend(rule.filter(|rule| !self.rules.contains(rule)));
    }

    fn check_work(&self) -> Flow<()> {
        if self.types.is_exhausted() {
            Err(unsupported(format!("checking types takes over the limit of {STEPS} steps")))
        } else {
            Ok(())
        }
    }

    fn infer(&mut self, expr: &'p Expr) -> Flow<Ty> {
        recurse(|| match expr {
            Expr::Literal(literal) => self.literal(literal),
            Expr::Name(name) => self.variable(name),
            Expr::Operation(operation) => self.operation(operation),
            Expr::Declare(declaration) => self.declaration(declaration),
            Expr::List(items) => self.list(items),
            Expr::Tuple(items) => {
                self.infer_all(items).and_then(|items| self.of_kind(Kind::Tuple, items))
            }
            _ => Err(unsupported("the type checker does not cover this construct")),
        })
    }

    fn infer_all(&mut self, exprs: &'p [Expr]) -> Flow<Vec<Ty>> {
        exprs.iter().map(|expr| self.infer(expr)).collect()
    }

    fn of_kind(&mut self, kind: Kind, arguments: Vec<Ty>) -> Flow<Ty> {
        let head = self
            .spec
            .type_of_kind(kind)
            .ok_or_else(|| unsupported(format!("the pack has no type of kind {kind}")))?;
        Ok(self.types.applied(head, arguments))
    }

    fn literal(&mut self, literal: &Literal) -> Flow<Ty> {
        let kind = match literal {
            Literal::Null => Kind::Null,
            Literal::Bool(_) => Kind::Bool,
            Literal::Int(_) => Kind::Int,
            Literal::Float(_) => Kind::Float,
            Literal::String(_) => Kind::String,
            Literal::Char(_) => Kind::Char,
            Literal::Symbol(_) => Kind::Symbol,
        };
        self.of_kind(kind, Vec::new())
    }

    fn variable(&mut self, name: &str) -> Flow<Ty> {
        let setting = &self.spec.settings.unknown_name;
        self.variables.get(name).copied().ok_or_else(|| {
            self.note_rule(setting.rule);
            match setting.value {
                Absence::Error => type_error(format!("`{name}` is not declared")),
                _ => open(format!("the document does not say what the undeclared `{name}` is")),
            }
        })
    }

    fn list(&mut self, items: &'p [Expr]) -> Flow<Ty> {
        let element = self.types.unknown();
        for item in self.infer_all(items)? {
            self.agree(element, item, "mixed-list", "a list of values of different types")?;
        }
        self.of_kind(Kind::List, vec![element])
    }

    fn declaration(&mut self, declaration: &'p Declaration) -> Flow<Ty> {
        let Declaration { name, annotation, value, .. } = declaration;
        let mut ty = self.infer(value)?;
        if let Some(annotation) = annotation {
            let declared = self.types.instantiate(annotation, &mut Vec::new());
            self.require(declared, ty)?;
            ty = declared;
        }
        if self.variables.insert(name, ty).is_some() {
            let setting = &self.spec.settings.redeclaration;
            self.note_rule(setting.rule);
            match setting.value {
                Redeclaration::Open => {
                    return Err(open(format!(
                        "the document does not say what declaring `{name}` again does"
                    )));
                }
                Redeclaration::Error => {
                    return Err(type_error(format!("`{name}` is declared twice")));
                }
                Redeclaration::Shadow => {}
            }
        }
        Ok(ty)
    }

    /// Checks that a variable or element of type `held` can take a value of type `given`.
    fn require(&mut self, held: Ty, given: Ty) -> Flow<()> {
        self.agree(held, given, "wrong-type", "a value of another type than its variable")
    }

    /// Two types that differ are a type error if a rule lists `event`, and open otherwise.
    fn agree(&mut self, first: Ty, second: Ty, event: &str, what: &str) -> Flow<()> {
        if self.types.unify([(first, second)]) {
            return Ok(());
        }
        self.check_work()?;
        let rule = self
            .spec
            .rule_of_event(event)
            .ok_or_else(|| open(format!("the document does not show {what}")))?;
        self.note_rule(Some(rule));
        Err(type_error(format!(
            "{what}: {} and {}",
            self.types.describe(first, self.spec),
            self.types.describe(second, self.spec)
        )))
    }
}
