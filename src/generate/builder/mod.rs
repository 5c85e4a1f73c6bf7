//! One program while it is being made. The oracle is asked about each piece as it is added, so
//! that little is thrown away at the end.

mod effects;
mod forms;
mod operands;
mod operations;
mod plans;
mod variation;

use std::mem;

pub(super) use self::plans::Made;
use super::Generator;
use super::choices::Choices;
use super::inventory::{Inventory, TypedExpr, let_change};
use super::probe::{Probe, value_in};
use super::signatures::Signatures;
use crate::spec::{Kind, Leniency, Spec, TypeId};
use crate::syntax::{Expr, Literal, Program};
use crate::value::{Outcome, Response, Value};

/// No `i`, which some languages put before an operator.
const NAMES: [&str; 10] = ["a", "b", "c", "d", "e", "f", "g", "h", "j", "k"];

/// How many operations one program may try, which also bounds its size.
const FUEL: usize = 40;

pub(super) struct Builder<'g, 'u, 'b> {
    probe: &'g Probe<'g>,
    spec: &'g Spec,
    inventory: &'g Inventory,
    signatures: &'g Signatures,
    /// Expressions that fail when they are run.
    traps: &'g [Expr],
    choices: Choices<'u, 'b>,
    setup: Vec<Expr>,
    /// The type of each variable, in the order of `NAMES`.
    variables: Vec<Option<TypeId>>,
    may_bind: bool,
    fuel: usize,
    mood: Mood,
    /// Whether a variable or a collection may have changed.
    has_changes: bool,
}

/// What a whole program leans to. Rare things then meet far more often than by chance.
#[derive(Clone, Copy, PartialEq)]
enum Mood {
    Mixed,
    /// Numbers are at the ends of their range.
    Extreme,
    /// Operands leave a trace when they are evaluated.
    Noisy,
    /// Variables are used again.
    Sharing,
}

/// How much of a builder there was at some point.
#[derive(Clone, Copy)]
struct Mark {
    statements: usize,
    variables: usize,
}

impl<'g, 'u, 'b> Builder<'g, 'u, 'b> {
    pub fn new(
        generator: &'g Generator<'_>,
        probe: &'g Probe<'g>,
        mut choices: Choices<'u, 'b>,
    ) -> Self {
        use Mood::{Extreme, Mixed, Noisy, Sharing};
        Self {
            probe,
            spec: probe.spec,
            inventory: &generator.inventory,
            signatures: &generator.signatures,
            traps: &generator.traps,
            mood: choices.among([Mixed, Mixed, Mixed, Mixed, Extreme, Extreme, Noisy, Sharing]),
            choices,
            setup: Vec::new(),
            variables: Vec::new(),
            may_bind: true,
            fuel: FUEL,
            has_changes: false,
        }
    }

    /// What `expr` gives after the statements so far.
    fn ask(&mut self, expr: &mut Expr) -> Response {
        let program = Program { setup: mem::take(&mut self.setup), expr: mem::take(expr) };
        let response = self.probe.glance(&program);
        (self.setup, *expr) = (program.setup, program.expr);
        response
    }

    fn value_of(&mut self, expr: &mut Expr) -> Option<Value> {
        value_in(self.ask(expr))
    }

    /// Adds a statement if it runs to its end, whether or not its own value is specified.
    fn perform(&mut self, statement: Expr) -> Option<()> {
        if matches!(self.run_statement(statement)?, Outcome::Value(_)) {
            return Some(());
        }
        self.setup.pop();
        None
    }

    /// Adds a statement, unless the language does not have it as one, and says how it ends.
    fn run_statement(&mut self, statement: Expr) -> Option<Outcome> {
        // Many languages take a statement that starts with `{` or `function` for something else.
        if let Expr::Operation(it) = &statement {
            let (operator, form) =
                (&self.spec[it.operator], &self.spec[it.operator].forms[it.form]);
            if !(operator.statement || form.is_plain() || form.starts_open()) {
                return None;
            }
        }
        let mut filler = self.inventory.filler();
        if self.spec.syntax.strict_statements {
            let notation = self.probe.oracle.notation();
            notation.parse(&notation.print_expr(&statement), &notation.print_expr(&filler)).ok()?;
        }
        self.setup.push(statement);
        Some(self.ask(&mut filler).outcome)
    }

    /// The first of a few tries that succeeds. Those that fail leave nothing behind.
    fn attempt<T>(
        &mut self,
        tries: usize,
        mut build: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let mark = Mark { statements: self.setup.len(), variables: self.variables.len() };
        (0..tries).find_map(|_| {
            let built = build(self);
            if built.is_none() {
                self.setup.truncate(mark.statements);
                self.variables.truncate(mark.variables);
            }
            built
        })
    }

    /// A new name, which has no value yet.
    fn new_name(&mut self, ty: Option<TypeId>) -> Option<&'static str> {
        let name = NAMES.get(self.variables.len()).filter(|_| self.may_bind)?;
        self.variables.push(ty);
        Some(name)
    }

    /// Puts a term in a new variable, and gives the variable. A sample may bring its declaration.
    fn bind(&mut self, term: TypedExpr) -> Option<Expr> {
        let name = self.new_name(term.ty)?;
        let mut statement = match term.expr {
            declaration @ Expr::Declare(_) => declaration,
            value => self.inventory.binding(self.spec, name, value)?,
        };
        if let Expr::Declare(declaration) = &mut statement {
            let syntax = &self.spec.syntax;
            name.clone_into(&mut declaration.name);
            declaration.keyword = self.choices.below(syntax.declarations.len());
            declaration.is_bare = declaration.value == Expr::literal(Literal::Null)
                && syntax.bare_declarations == Leniency::Allowed
                && declaration.declarator(self.spec).is_some_and(|it| !it.constant)
                && self.choices.one_in(4);
        }
        self.setup.push(statement);
        Some(Expr::Name(name.to_owned()))
    }

    fn can_bind(&self) -> bool {
        let has_variables =
            self.spec.syntax.declare.is_some() || self.inventory.plain_assignment.is_some();
        has_variables && self.may_bind && self.variables.len() < NAMES.len()
    }

    /// A variable that holds the term and may be changed: the term itself, if it is one.
    fn changeable(&mut self, term: TypedExpr) -> Option<Expr> {
        let is_own = matches!(&term.expr, Expr::Name(name) if NAMES.contains(&name.as_str()));
        let variable = if is_own { term.expr } else { self.bind(term)? };
        for statement in &mut self.setup {
            if let (Expr::Declare(declaration), Expr::Name(name)) = (statement, &variable)
                && declaration.name == *name
            {
                let_change(self.spec, declaration);
            }
        }
        self.has_changes = true;
        Some(variable)
    }

    /// A variable that is yet to get a value, where a null is wanted and no declaration is needed.
    fn undefined(&mut self, ty: Option<TypeId>) -> Option<Expr> {
        let is_null = ty.is_none_or(|ty| self.spec[ty].kind == Kind::Null);
        if !is_null || self.spec.syntax.declare.is_some() || !self.choices.one_in(2) {
            return None;
        }
        self.has_changes = true;
        self.new_name(None).map(|name| Expr::Name(name.to_owned()))
    }

    /// One of the variables, of this type if one is given.
    fn variable(&mut self, wanted: Option<TypeId>) -> Option<TypedExpr> {
        let fitting =
            NAMES.iter().zip(&self.variables).filter(|(_, ty)| wanted.is_none() || **ty == wanted);
        let (name, &ty) = self.choices.pick_from(fitting)?;
        Some(TypedExpr { expr: Expr::Name((*name).to_owned()), ty })
    }
}
