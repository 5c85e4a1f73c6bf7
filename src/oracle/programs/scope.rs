//! Variables, in frames that each know the frame around them.

use crate::oracle::state::{Flow, Machine, Question, Scope, ScopeFrame, Stop, Val, Variable, open};
use crate::spec::{Absence, Hoisted, NewName, Redeclaration};
use crate::syntax::{Declaration, Expr};

const HOMES: [NewName; 3] = [NewName::Innermost, NewName::Global, NewName::Kept];
const OPEN_HOME: &str =
    "the document does not say how long a variable lives that is first assigned inside brackets";

impl<'p> Machine<'p> {
    pub fn new_scope(&mut self, parent: Scope, variables: Vec<Variable<'p>>) -> Flow<Scope> {
        self.reserve(size_of::<ScopeFrame<'_>>() + size_of_val(&variables[..]))?;
        self.scopes.frames.push(ScopeFrame { parent, variables });
        Ok(Some(self.scopes.frames.len() - 1))
    }

    pub fn in_scope<T>(&mut self, scope: Scope, run: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        let outer = std::mem::replace(&mut self.scopes.current, scope);
        let result = run(self);
        self.scopes.current = outer;
        result
    }

    /// Every local variable in sight, the outermost first.
    pub fn locals(&mut self) -> Flow<Vec<Variable<'p>>> {
        let frames = &self.scopes.frames;
        let chain: Vec<_> =
            std::iter::successors(self.scopes.current, |&index| frames[index].parent).collect();
        let locals: Vec<_> =
            chain.iter().rev().flat_map(|&index| &frames[index].variables).copied().collect();
        self.spend(chain.len() + locals.len()).map(|()| locals)
    }

    pub fn find_variable(&mut self, name: &str) -> Flow<Option<&mut Variable<'p>>> {
        // Comparing a name is much less work than a step.
        const NAMES_A_STEP: usize = 32;
        let (mut scope, mut passed) = (self.scopes.current, 0);
        while let Some(frame) = scope.map(|index| &self.scopes.frames[index]) {
            passed += 1 + frame.variables.len();
            if frame.variables.iter().any(|variable| variable.name == name) {
                break;
            }
            scope = frame.parent;
        }
        self.spend(passed / NAMES_A_STEP)?;
        Ok(self.variable_in(scope, name))
    }

    pub fn variable_in(&mut self, scope: Scope, name: &str) -> Option<&mut Variable<'p>> {
        let Some(index) = scope else { return self.scopes.globals.get_mut(name) };
        self.scopes.frames[index].variables.iter_mut().rfind(|variable| variable.name == name)
    }

    /// Sets a variable of this very scope, whatever the outer ones have.
    pub fn define(&mut self, scope: Scope, variable: Variable<'p>) -> Flow<()> {
        self.spend(scope.map_or(0, |index| self.scopes.frames[index].variables.len()))?;
        if let Some(existing) = self.variable_in(scope, variable.name) {
            *existing = variable;
            return Ok(());
        }
        self.reserve(size_of_val(&variable))?;
        match scope {
            Some(index) => self.scopes.frames[index].variables.push(variable),
            None => drop(self.scopes.globals.insert(variable.name, variable)),
        }
        Ok(())
    }

    pub fn read_variable(&mut self, name: &str) -> Flow {
        if let Some(&mut Variable { value, .. }) = self.find_variable(name)? {
            return value.ok_or_else(|| self.used_early(name));
        }
        let setting = &self.spec.settings.unknown_name;
        match self.consult(setting) {
            Absence::Null => Ok(Val::NULL),
            Absence::Error => Err(self.refusal(setting.rule, format!("`{name}` has no value"))),
            Absence::Open => Err(open(format!(
                "the document does not say what `{name}` is before it has a value"
            ))),
        }
    }

    fn used_early(&mut self, name: &str) -> Stop {
        self.refused_on("early-use", format!("`{name}` is used before its declaration"))
    }

    fn refused_on(&mut self, event: &str, message: String) -> Stop {
        self.note(event);
        self.refusal(self.spec.rule_of_event(event), message)
    }

    pub fn write_variable(&mut self, name: &'p str, value: Val) -> Flow<()> {
        self.heap.effects += 1;
        match self.find_variable(name)? {
            None => self.assign_to_new_name(name, value),
            Some(Variable { value: None, .. }) => Err(self.used_early(name)),
            Some(Variable { is_constant: true, .. }) => {
                Err(self.refused_on("assigning-to-immutable", format!("`{name}` is a constant")))
            }
            Some(variable) => {
                variable.value = Some(value);
                Ok(())
            }
        }
    }

    fn assign_to_new_name(&mut self, name: &'p str, value: Val) -> Flow<()> {
        let setting = &self.spec.settings.new_name;
        if self.consult(setting) == NewName::Somewhere && self.scopes.current.is_some() {
            self.readings.raise(Question::Other(OPEN_HOME), HOMES.len(), OPEN_HOME);
        }
        match self.home_of_new_names() {
            NewName::Error => Err(self.refusal(setting.rule, format!("`{name}` is not declared"))),
            NewName::Global => self.define(None, (name, value).into()),
            NewName::Innermost | NewName::Kept => {
                self.define(self.scopes.current, (name, value).into())
            }
            NewName::Open | NewName::Somewhere => Err(open(format!(
                "the document does not say what assigning to the undeclared `{name}` does"
            ))),
        }
    }

    /// The setting `new_name`, with this run's reading for `somewhere`.
    pub fn home_of_new_names(&self) -> NewName {
        match self.spec.settings.new_name.value {
            NewName::Somewhere => HOMES[self.readings.pick(Question::Other(OPEN_HOME))],
            stated => stated,
        }
    }

    /// Makes the variables that exist from the start of their function.
    pub fn hoist(&mut self, statements: &'p [Expr]) -> Flow<()> {
        for statement in statements {
            if let Expr::Declare(declaration) = statement
                && let Some(hoisted) = declaration.declarator(self.spec).and_then(|it| it.hoisted)
                && self.variable_in(self.scopes.current, &declaration.name).is_none()
            {
                let value = (hoisted == Hoisted::Null).then_some(Val::NULL);
                let variable = Variable { name: &declaration.name, value, is_constant: false };
                self.define(self.scopes.current, variable)?;
            }
        }
        Ok(())
    }

    pub fn declare(&mut self, declaration: &'p Declaration) -> Flow {
        let (name, declarator) = (declaration.name.as_str(), declaration.declarator(self.spec));
        self.note("declaration");
        let value = self.eval(&declaration.value)?;
        let is_constant = declarator.is_some_and(|it| it.constant);
        let variable = Variable { name, value: Some(value), is_constant };
        match declarator.and_then(|it| it.hoisted) {
            Some(Hoisted::Null) if declaration.is_bare => {}
            Some(_) => {
                self.find_variable(name)?.into_iter().for_each(|hoisted| *hoisted = variable)
            }
            None => {
                self.check_redeclaration(name)?;
                // A frame of its own, so that functions made earlier do not see it.
                self.scopes.current = self.new_scope(self.scopes.current, vec![variable])?;
            }
        }
        self.leftover(value, "the document gives a declaration no value")
    }

    fn check_redeclaration(&mut self, name: &str) -> Flow<()> {
        let settings = &self.spec.settings;
        if settings.static_types.value || self.find_variable(name)?.is_none() {
            return Ok(());
        }
        let (choice, rule) = (self.consult(&settings.redeclaration), settings.redeclaration.rule);
        redeclare(choice, name, |message| self.refusal(rule, message))
    }
}

/// Goes on if `name` may be declared again.
pub(in crate::oracle) fn redeclare(
    choice: Redeclaration,
    name: &str,
    refuse: impl FnOnce(String) -> Stop,
) -> Flow<()> {
    match choice {
        Redeclaration::Shadow => Ok(()),
        Redeclaration::Error => Err(refuse(format!("`{name}` is declared twice"))),
        Redeclaration::Open => {
            Err(open(format!("the document does not say what declaring `{name}` again does")))
        }
    }
}
