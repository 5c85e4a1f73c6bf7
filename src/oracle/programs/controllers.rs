//! Controllers: branches that serve as a function, a conditional and a map.
//!
//! This is the one module that is here for a single language. An ATOM controller is unevaluated
//! program text with a scope that may outlive a run of it, and rules can reach neither. So this
//! makes and opens controllers, and ATOM's rules say what each operator does with them.

use std::borrow::Cow;
use std::mem;

use smallvec::smallvec;

use crate::oracle::kernel::Arguments;
use crate::oracle::state::{Body, Data, Flow, Machine, Record, Scope, Val, Values, open};
use crate::spec::{ControllerOperation as Operation, Kind, NewName};
use crate::syntax::{Branch, Expr, Literal};

impl<'p> Machine<'p> {
    pub fn controller_operation(&mut self, operation: Operation, [a, b, c, d]: Arguments) -> Flow {
        match operation {
            Operation::New => self.controller_literal(&[]),
            Operation::Branches => {
                let branches = self.controller(a)?.0.iter().map(|branch| self.branch(branch));
                branches.collect::<Flow<_>>().and_then(|branches| self.new_list(branches))
            }
            Operation::Entries => match self.constant_entries(a)? {
                Some(fields) => self.new_record(Kind::Map, Record { fields, ..Record::default() }),
                None => Ok(Val::NULL),
            },
            Operation::Inside => self.inside(a, self.item(b, 0)?, |it| it.apply_value(c, d)),
            Operation::Argument => {
                self.new_list(Values::from_iter(self.scopes.controllers.argument))
            }
            Operation::Run => match self.body(a) {
                Body::Operand(expr) => self.eval(expr),
                Body::BranchPart(part) => self.branch_part(part),
                _ => Err(self.not_a("code", a)),
            },
            Operation::Form => self.new_text(match self.body(a) {
                Body::Operand(Expr::Literal(..)) | Body::BranchPart(Expr::Literal(..)) => {
                    &b"literal"[..]
                }
                Body::Operand(Expr::Controller(_)) => b"controller",
                _ => b"other",
            }),
            Operation::Give => {
                let scope =
                    self.controller(a).and_then(|(it, parent)| self.kept_scope(it, parent))?;
                self.heap.effects += 1;
                self.define(scope, (self.name(b)?, c).into()).map(|()| a)
            }
            Operation::Read => self.read_variable(self.name(a)?),
            Operation::Assign => self.write_variable(self.name(a)?, b).map(|()| b),
            Operation::IsOuter => {
                let name = self.name(a)?;
                let is_inner = self.variable_in(self.scopes.current, name).is_some();
                Ok((!is_inner && self.find_variable(name)?.is_some()).into())
            }
            Operation::AsAssigned => self.as_assigned(a),
            Operation::Effects => Ok(self.heap.effects.into()),
        }
    }

    pub fn controller_literal(&mut self, branches: &'p [Branch]) -> Flow {
        self.note("controller-literal");
        let (site, scope) = (branches.as_ptr().addr(), self.scopes.current);
        let body = Body::Controller { branches, scope };
        if let Some(&kept) = self.scopes.controllers.kept_literals.get(&site) {
            self.heap.records[kept].body = body;
            return Ok(Val::new(Kind::Controller, Data::Record(kept)));
        }
        // Where a controller keeps its variables, it keeps its keys too: the literal is one value.
        if self.spec.settings.new_name.value == NewName::Kept && !branches.is_empty() {
            self.scopes.controllers.kept_literals.insert(site, self.heap.records.len());
        }
        let controller = self.new_code(Kind::Controller, body)?;
        if self.computes_values_now(branches)
            && let Some(fields) = self.keyed_entries(controller)?
        {
            let body = Body::Controller { branches: &[], scope };
            return self
                .new_record(Kind::Controller, Record { fields, body, items: Values::new() });
        }
        Ok(controller)
    }

    pub fn controller_argument(&mut self) -> Flow {
        let argument = self.scopes.controllers.argument;
        argument.ok_or_else(|| self.misuse("using an argument where none is passed in"))
    }

    /// The controller as a map, if it is nothing more than one. Looking at it must run no code.
    pub fn constant_entries(&mut self, controller: Val) -> Flow<Option<Vec<(Val, Val)>>> {
        let (branches, _) = self.controller(controller)?;
        self.spend(branches.len())?;
        if branches.iter().all(has_key) && !branches.iter().all(|branch| is_data(&branch.body)) {
            return Err(open("the document does not say how a key shows whose value is code"));
        }
        self.keyed_entries(controller)
    }

    /// Whether a literal of only string keys takes their values when it is made, as a map does.
    fn computes_values_now(&mut self, branches: &[Branch]) -> bool {
        const OPEN: &str =
            "the document does not say whether the value of a key is computed once or on each use";
        let has_name =
            |it: &Branch| matches!(it.condition, Some(Expr::Literal(Literal::String(_), _)));
        branches.iter().all(has_name)
            && branches.iter().any(|branch| !matches!(branch.body, Expr::Literal(..)))
            && self.copies(&self.spec.settings.closures, OPEN, 1)
    }

    /// The assigned keys and then the written ones, if every condition is a literal.
    fn keyed_entries(&mut self, controller: Val) -> Flow<Option<Vec<(Val, Val)>>> {
        let (branches, _) = self.controller(controller)?;
        if !branches.iter().all(has_key) {
            return Ok(None);
        }
        let pairs = branches.iter().filter_map(|it| Some((it.condition.as_ref()?, &it.body)));
        let written = self.inside(controller, None, |machine| {
            pairs.map(|(key, body)| Ok((machine.eval(key)?, machine.branch_part(body)?))).collect()
        })?;
        let (mut entries, written) = (self.entries(controller)?, self.new_map(Kind::Map, written)?);
        for (key, value) in self.entries(written)? {
            entries.extend(self.field(controller, key)?.is_none().then_some((key, value)));
        }
        Ok(Some(entries))
    }

    fn controller(&self, value: Val) -> Flow<(&'p [Branch], Scope)> {
        match self.body(value) {
            Body::Controller { branches, scope } => Ok((branches, scope)),
            Body::Operand(Expr::Controller(branches)) => Ok((branches, self.scopes.current)),
            _ => Err(self.not_a("a controller", value)),
        }
    }

    /// `[condition or null, body]`.
    fn branch(&mut self, branch: &'p Branch) -> Flow {
        let mut code = |part| self.new_code(Kind::Opaque, Body::BranchPart(part));
        let condition = branch.condition.as_ref().map_or(Ok(Val::NULL), &mut code)?;
        let body = code(&branch.body)?;
        self.new_list(smallvec![condition, body])
    }

    /// Evaluates a condition or a body, whose statements share the controller's scope.
    fn branch_part(&mut self, part: &'p Expr) -> Flow {
        let Expr::Block(statements) = part else { return self.eval(part) };
        statements.iter().try_fold(Val::NULL, |_, statement| self.eval(statement))
    }

    /// Does `work` among a controller's variables, with `argument` passed in.
    fn inside<T>(
        &mut self,
        controller: Val,
        argument: Option<Val>,
        work: impl FnOnce(&mut Self) -> Flow<T>,
    ) -> Flow<T> {
        let (branches, parent) = self.controller(controller)?;
        let is_kept = self.home_of_new_names() == NewName::Kept
            || self.scopes.controllers.kept_frames.contains_key(&branches.as_ptr().addr());
        let scope = if is_kept {
            self.kept_scope(branches, parent)
        } else {
            self.new_scope(parent, Vec::new())
        }?;
        let outer = mem::replace(&mut self.scopes.controllers.argument, argument);
        let result = self.in_scope(scope, work);
        self.scopes.controllers.argument = outer;
        result
    }

    /// The one scope that all runs of these branches share.
    fn kept_scope(&mut self, branches: &[Branch], parent: Scope) -> Flow<Scope> {
        let site = branches.as_ptr().addr();
        if let Some(&index) = self.scopes.controllers.kept_frames.get(&site) {
            self.scopes.frames[index].parent = parent;
            return Ok(Some(index));
        }
        let scope = self.new_scope(parent, Vec::new())?;
        self.scopes.controllers.kept_frames.extend(scope.map(|index| (site, index)));
        Ok(scope)
    }

    /// The name of a variable, which is always a piece of the program.
    fn name(&self, text: Val) -> Flow<&'p str> {
        let Data::Text(index) = text.data else { return Err(self.not_a("a name", text)) };
        let own = index.checked_sub(self.heap.constants.len()).map(|it| &self.heap.texts[it]);
        let name = if let Some(&Cow::Borrowed(it)) = own { str::from_utf8(it).ok() } else { None };
        name.ok_or_else(|| self.not_a("a name that the program spells", text))
    }
}

fn has_key(branch: &Branch) -> bool {
    matches!(branch.condition, Some(Expr::Literal(Literal::Int(_) | Literal::String(_), _)))
}

/// Whether evaluating it can have no effect.
fn is_data(expr: &Expr) -> bool {
    match expr {
        Expr::Name(_) | Expr::Controller(_) => true,
        Expr::List(items) => items.iter().all(is_data),
        _ => is_calculation(expr),
    }
}

fn is_calculation(expr: &Expr) -> bool {
    match expr {
        Expr::Operation(it) => it.operands.len() == 2 && it.operands.iter().all(is_calculation),
        _ => matches!(expr, Expr::Literal(..)),
    }
}
