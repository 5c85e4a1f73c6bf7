//! Checks operand types before a program runs, from the tables that run it.

mod changes;
mod fit;
mod operations;
mod unify;

use fnv::FnvHashMap;

use self::unify::{Ty, Types};
use super::programs::redeclare;
use super::state::{Flow, Resolved, Stop, error, open, unsupported};
use crate::base::limits::{STEPS, recurse};
use crate::spec::{Absence, Kind, Spec, Trace};
use crate::syntax::{Declaration, Expr, Link, Literal, Program};
use crate::value::Phase;

/// Adds the rules that it uses to `rules`. A language without static types resolves nothing.
pub(super) fn check(spec: &Spec, program: &Program, rules: &mut Trace) -> Flow<Resolved> {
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
        contested: Vec::new(),
        doubt: None,
    };
    let result = program
        .setup
        .iter()
        .try_for_each(|statement| checker.statement(statement).map(drop))
        .and_then(|()| checker.infer(&program.expr));
    if result.as_ref().is_err_and(|stop| stop.is_error()) {
        checker.rules.note(setting.rule);
    }
    result.and_then(|_| checker.doubt.map_or(Ok(checker.resolved), Err))
}

struct Checker<'p, 'r> {
    spec: &'p Spec,
    rules: &'r mut Trace,
    types: Types,
    variables: FnvHashMap<&'p str, Variable>,
    resolved: Resolved,
    /// Types of containers whose change the document does not specify, each with the reason.
    contested: Vec<(Ty, &'static str)>,
    /// The first open point that leaves all types as they are. A later type error outranks it.
    doubt: Option<Stop>,
}

struct Variable {
    ty: Ty,
    mutable: bool,
}

fn type_error(message: impl Into<String>) -> Stop {
    error(Phase::Type, None, message)
}

impl<'p> Checker<'p, '_> {
    /// Records the rule that lists `event`, and says whether there is one.
    fn note(&mut self, event: &str) -> bool {
        let rule = self.spec.rule_of_event(event);
        self.rules.note(rule);
        rule.is_some()
    }

    fn doubt(&mut self, reason: impl Into<String>) {
        self.doubt.get_or_insert_with(|| open(reason));
    }

    fn check_work(&self) -> Flow<()> {
        if self.types.is_exhausted() {
            Err(unsupported(format!("checking types takes over the limit of {STEPS} steps")))
        } else {
            Ok(())
        }
    }

    /// The type of an expression whose value is used.
    fn infer(&mut self, expr: &'p Expr) -> Flow<Ty> {
        let ty = self.statement(expr)?;
        if self.kind(ty) == Some(Kind::Opaque) && self.arguments(ty).is_empty() {
            return Err(open("the document shows this operation only as a statement"));
        }
        Ok(ty)
    }

    fn statement(&mut self, expr: &'p Expr) -> Flow<Ty> {
        recurse(|| match expr {
            Expr::Literal(literal, _) => self.literal(literal),
            Expr::Word(_) => self.of_kind(Kind::String, Vec::new()),
            Expr::Statements(statements) if statements.is_empty() => Ok(self.types.unknown()),
            Expr::Chain(first, links) => self.chain(first, links),
            Expr::Name(name) => self.variable(name),
            Expr::Operation(operation) => self.operation(operation),
            Expr::Declare(declaration) => self.declaration(declaration),
            Expr::List(items) => self.list(items),
            Expr::Tuple(items) => {
                let items = items.iter().map(|item| self.stored(item)).collect::<Flow<_>>()?;
                self.of_kind(Kind::Tuple, items)
            }
            Expr::Field(owner, name) => self.field(owner, name),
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
        let missing = || unsupported("the pack has no type for this literal");
        Ok(self.types.applied(literal.ty(self.spec).ok_or_else(missing)?, Vec::new()))
    }

    fn chain(&mut self, first: &'p Expr, links: &'p [Link]) -> Flow<Ty> {
        let mut left = self.infer(first)?;
        links.iter().try_fold(left, |_, link| {
            let operands = [left, self.infer(&link.operand)?];
            left = operands[1];
            self.apply(link.operator, &operands).map(|(result, _)| result)
        })
    }

    fn variable(&mut self, name: &str) -> Flow<Ty> {
        let setting = &self.spec.settings.unknown_name;
        let ty = self.variables.get(name).map(|variable| variable.ty).ok_or_else(|| {
            self.rules.note(setting.rule);
            match setting.value {
                Absence::Error => type_error(format!("`{name}` is not declared")),
                _ => open(format!("the document does not say what the undeclared `{name}` is")),
            }
        })?;
        // If a rule lists this event, each use may fill the unknown parts of the type its own way.
        let generic = self.spec.rule_of_event("generic-variable");
        let own = generic.and_then(|_| self.types.generalised(ty));
        self.rules.note(own.and(generic));
        self.check_work().map(|()| own.unwrap_or(ty))
    }

    fn list(&mut self, items: &'p [Expr]) -> Flow<Ty> {
        let element = self.types.unknown();
        for item in items {
            let item = self.stored(item)?;
            let fit = self.likeness(element, item);
            self.insist(fit, [element, item], "mixed-list", "a list of values of different types")?;
        }
        self.of_kind(Kind::List, vec![element])
    }

    fn field(&mut self, owner: &'p Expr, name: &str) -> Flow<Ty> {
        let owner = self.infer(owner)?;
        let position = name.parse().ok().filter(|_| self.kind(owner) == Some(Kind::Tuple));
        if let Some(&field) = position.and_then(|index: usize| self.arguments(owner).get(index)) {
            return Ok(field);
        }
        let what = format!("field `{name}` of {}", self.describe(&[owner]));
        if self.kind(owner).is_some_and(|kind| kind != Kind::Opaque) && self.note("no-such-field") {
            return Err(type_error(format!("there is no {what}")));
        }
        Err(open(format!("the document does not show a {what}")))
    }

    fn declaration(&mut self, declaration: &'p Declaration) -> Flow<Ty> {
        let Declaration { name, mutable, annotation, value, .. } = declaration;
        let mut ty = self.stored(value)?;
        if let Some(annotation) = annotation {
            let declared = self.types.instantiate(annotation, &mut Vec::new());
            self.require(declared, ty)?;
            ty = declared;
        }
        if self.variables.insert(name, Variable { ty, mutable: *mutable }).is_some() {
            let setting = &self.spec.settings.redeclaration;
            self.rules.note(setting.rule);
            redeclare(setting.value, name, type_error)?;
        }
        Ok(ty)
    }
}
