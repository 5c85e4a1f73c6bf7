//! Variables, in frames that each know the frame around them.

use fnv::FnvHashMap;

use super::heap::{ControllerId, Val};
use super::machine::{Flow, Machine, fail, open};
use super::readings::Question;
use crate::spec::{Absence, NewName, Redeclaration};
use crate::syntax::Declaration;

const HOMES: [NewName; 3] = [NewName::Innermost, NewName::Global, NewName::Kept];
const OPEN_HOME: &str =
    "the document does not say how long a variable lives that is first assigned inside brackets";

/// A frame of local variables, or `None` for the top level.
pub(super) type Scope = Option<usize>;

struct Frame<'p> {
    parent: Scope,
    variables: Vec<(&'p str, Val)>,
}

#[derive(Default)]
pub(super) struct Scopes<'p> {
    globals: FnvHashMap<&'p str, Val>,
    frames: Vec<Frame<'p>>,
    /// The frames that outlive a run, by the place in the program that they belong to.
    kept: FnvHashMap<usize, usize>,
    /// The controllers that are made only once, by their place in the program.
    pub literals: FnvHashMap<usize, ControllerId>,
    pub current: Scope,
}

impl<'p> Machine<'p> {
    pub fn new_scope(&mut self, parent: Scope, variables: Vec<(&'p str, Val)>) -> Flow<Scope> {
        self.reserve(size_of::<Frame<'_>>() + size_of_val(&variables[..]))?;
        self.scopes.frames.push(Frame { parent, variables });
        Ok(Some(self.scopes.frames.len() - 1))
    }

    pub fn in_scope<T>(&mut self, scope: Scope, run: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        let outer = std::mem::replace(&mut self.scopes.current, scope);
        let result = run(self);
        self.scopes.current = outer;
        result
    }

    pub fn in_new_scope<T>(
        &mut self,
        parent: Scope,
        run: impl FnOnce(&mut Self) -> Flow<T>,
    ) -> Flow<T> {
        let scope = self.new_scope(parent, Vec::new())?;
        self.in_scope(scope, run)
    }

    /// The scope for one run of the code at `site`: a new one, unless the last one is kept.
    pub fn scope_of_run(&mut self, site: usize, parent: Scope) -> Flow<Scope> {
        if self.home_of_new_names() == NewName::Kept || self.scopes.kept.contains_key(&site) {
            self.kept_scope(site, parent)
        } else {
            self.new_scope(parent, Vec::new())
        }
    }

    /// The one scope that all runs of the code at `site` share.
    pub fn kept_scope(&mut self, site: usize, parent: Scope) -> Flow<Scope> {
        if let Some(&index) = self.scopes.kept.get(&site) {
            self.scopes.frames[index].parent = parent;
            return Ok(Some(index));
        }
        let scope = self.new_scope(parent, Vec::new())?;
        self.scopes.kept.extend(scope.map(|index| (site, index)));
        Ok(scope)
    }

    /// Every local variable in sight, the outermost first.
    pub fn locals(&mut self) -> Flow<Vec<(&'p str, Val)>> {
        let frames = &self.scopes.frames;
        let chain: Vec<_> =
            std::iter::successors(self.scopes.current, |&index| frames[index].parent).collect();
        let locals: Vec<_> =
            chain.iter().rev().flat_map(|&index| &frames[index].variables).copied().collect();
        self.spend(chain.len() + locals.len()).map(|()| locals)
    }

    pub fn find_variable(&mut self, name: &str) -> Flow<Option<&mut Val>> {
        // Comparing a name is much less work than a step.
        const NAMES_A_STEP: usize = 32;
        let (mut scope, mut passed, mut found) = (self.scopes.current, 0, None);
        while let (Some(index), None) = (scope, found) {
            let frame = &self.scopes.frames[index];
            found = frame
                .variables
                .iter()
                .rposition(|(known, _)| *known == name)
                .map(|slot| (index, slot));
            passed += 1 + frame.variables.len();
            scope = frame.parent;
        }
        self.spend(passed / NAMES_A_STEP)?;
        Ok(match found {
            Some((index, slot)) => Some(&mut self.scopes.frames[index].variables[slot].1),
            None => self.scopes.globals.get_mut(name),
        })
    }

    /// Whether `name` is in sight, but not in the innermost scope.
    pub fn is_outer_variable(&mut self, name: &str) -> Flow<bool> {
        Ok(self.find_variable(name)?.is_some()
            && self.variable_in(self.scopes.current, name).is_none())
    }

    fn variable_in(&mut self, scope: Scope, name: &str) -> Option<&mut Val> {
        let Some(index) = scope else { return self.scopes.globals.get_mut(name) };
        let mut variables = self.scopes.frames[index].variables.iter_mut();
        variables.rfind(|(known, _)| *known == name).map(|(_, value)| value)
    }

    /// Sets a variable of this very scope, whatever the outer ones have.
    pub fn set_in(&mut self, scope: Scope, name: &'p str, value: Val) -> Flow<()> {
        self.heap.effects += 1;
        self.spend(scope.map_or(0, |index| self.scopes.frames[index].variables.len()))?;
        let Some(variable) = self.variable_in(scope, name) else {
            return self.define(scope, name, value);
        };
        *variable = value;
        Ok(())
    }

    pub fn read_variable(&mut self, name: &str) -> Flow {
        if let Some(value) = self.find_variable(name)? {
            return Ok(*value);
        }
        match self.consult(&self.spec.settings.unknown_name) {
            Absence::Open => Err(open(format!(
                "the document does not say what `{name}` is before it has a value"
            ))),
            Absence::Null => Ok(Val::Null),
            Absence::Error => Err(fail(format!("`{name}` has no value"))),
        }
    }

    pub fn write_variable(&mut self, name: &'p str, value: Val) -> Flow<()> {
        self.heap.effects += 1;
        if let Some(variable) = self.find_variable(name)? {
            *variable = value;
            return Ok(());
        }
        match self.consult(&self.spec.settings.new_name) {
            NewName::Open => Err(open(format!(
                "the document does not say what assigning to the undeclared `{name}` does"
            ))),
            NewName::Error => Err(fail(format!("`{name}` is not declared"))),
            NewName::Global => self.define(None, name, value),
            NewName::Innermost | NewName::Kept => self.define(self.scopes.current, name, value),
            NewName::Somewhere => {
                if self.scopes.current.is_some() {
                    self.readings.raise(Question::Other(OPEN_HOME), HOMES.len(), OPEN_HOME);
                }
                let is_local = self.home_of_new_names() != NewName::Global;
                self.define(self.scopes.current.filter(|_| is_local), name, value)
            }
        }
    }

    /// The setting `new_name`, with this run's reading for `somewhere`.
    fn home_of_new_names(&self) -> NewName {
        match self.spec.settings.new_name.value {
            NewName::Somewhere => HOMES[self.readings.pick(Question::Other(OPEN_HOME))],
            stated => stated,
        }
    }

    /// Adds a variable to a scope that exists.
    pub fn define(&mut self, scope: Scope, name: &'p str, value: Val) -> Flow<()> {
        self.reserve(size_of::<(&str, Val)>())?;
        match scope {
            Some(index) => self.scopes.frames[index].variables.push((name, value)),
            None => drop(self.scopes.globals.insert(name, value)),
        }
        Ok(())
    }

    /// Starts a frame for the new variable, so that functions made earlier do not see it.
    pub fn declare(&mut self, declaration: &'p Declaration) -> Flow {
        let (name, settings) = (declaration.name.as_str(), &self.spec.settings);
        self.note("declaration");
        let value = self.eval(&declaration.value)?;
        if !settings.static_types.value && self.find_variable(name)?.is_some() {
            match self.consult(&settings.redeclaration) {
                Redeclaration::Open => {
                    return Err(open(format!(
                        "the document does not say what declaring `{name}` again does"
                    )));
                }
                Redeclaration::Error => return Err(fail(format!("`{name}` is declared twice"))),
                Redeclaration::Shadow => {}
            }
        }
        self.scopes.current = self.new_scope(self.scopes.current, vec![(name, value)])?;
        self.leftover(value, "the document gives a declaration no value")
    }
}
