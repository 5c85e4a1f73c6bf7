//! Assignments and methods that change a value: what may change, and who would see it.

use super::unify::Ty;
use super::{Checker, type_error};
use crate::oracle::state::{Flow, open};
use crate::spec::{Assigns, Kind};
use crate::syntax::{Expr, Operation};

const SHARED: &str =
    "the document does not say whether a container is copied or shared when it is stored again";
const BORROWED: &str =
    "the document does not say whether a slice may write to a variable that is not mutable";

impl<'p> Checker<'p, '_> {
    pub fn assignment(&mut self, operation: &'p Operation, assigns: Assigns) -> Flow<Ty> {
        let [target, rest @ ..] = &operation.operands[..] else {
            return Err(open("an assignment has a target"));
        };
        let rule = self.cell(operation.operator, &[])?;
        let value = rest.first().map(|value| self.stored(value)).transpose()?;
        let held = self.target(target)?;
        let mut given = value.unwrap_or(held);
        if let Assigns::Combining(operator) = assigns {
            given = self.apply(operator, &[held, given][..=rest.len()])?.0;
        }
        self.require(held, given)?;
        if let Some(name) = self.fixed_holder(target) {
            if self.note("assigning-to-immutable") {
                return Err(type_error(format!("`{name}` is not mutable")));
            }
            self.doubt_mutability(name);
        }
        match self.spec.clause_of(rule) {
            clause if clause.signatures.is_empty() => Ok(held),
            clause => self.result_type(operation.operator, clause, &[held, given]),
        }
    }

    /// The type that a place holds.
    fn target(&mut self, target: &'p Expr) -> Flow<Ty> {
        match target {
            Expr::Operation(Operation { operator, operands, .. }) => {
                let operands = self.infer_all(operands)?;
                if let Some(store) = self.spec[*operator].store {
                    self.cell(store, &operands)?;
                }
                operands.iter().take(1).for_each(|&container| self.change(container));
                self.apply(*operator, &operands).map(|(held, _)| held)
            }
            Expr::Field(..) => {
                self.doubt("the document does not show a tuple's field being changed");
                self.infer(target)
            }
            _ => self.infer(target),
        }
    }

    /// For an operator with `mutates`, whose first operand has the type `container`.
    pub fn mutation(&mut self, operation: &'p Operation, operands: &[Ty]) {
        let mut operands = operation.operands.iter().zip(operands.iter().copied());
        let Some((written, container)) = operands.next() else { return };
        self.change(container);
        operands.for_each(|(argument, ty)| self.share(argument, ty));
        if let (Some(name), Some(kind)) = (self.fixed_holder(written), self.kind(container))
            && !self.note(&format!("changing-immutable-{kind}"))
        {
            self.doubt_mutability(name);
        }
    }

    /// The type of a value that goes into a variable or a container.
    pub fn stored(&mut self, value: &'p Expr) -> Flow<Ty> {
        self.infer(value).inspect(|&ty| self.share(value, ty))
    }

    /// For an operation that gives a slice.
    pub fn borrow(&mut self, operation: &'p Operation, slice: Ty) {
        if operation.operands.first().and_then(|whole| self.fixed_holder(whole)).is_some() {
            self.contested.push((slice, BORROWED));
        }
    }

    /// Remembers the containers in a stored value that a variable may also hold.
    fn share(&mut self, value: &Expr, ty: Ty) {
        let may_change = self.spec.syntax.mutable.is_some();
        if !may_change || !self.is_held(value) || self.note("sharing") {
            return;
        }
        let mut parts = vec![ty];
        while let Some(part) = parts.pop().filter(|_| !self.types.is_exhausted()) {
            self.types.work += 1;
            let arguments = self.arguments(part).to_vec();
            match self.kind(part) {
                Some(Kind::Slice) => continue,
                Some(Kind::List | Kind::Map | Kind::Builder) => {
                    let view = self.of_kind(Kind::Slice, arguments.clone()).ok();
                    self.contested.extend(view.into_iter().chain([part]).map(|ty| (ty, SHARED)));
                }
                _ => {}
            }
            parts.extend(arguments);
        }
    }

    fn is_held(&self, value: &Expr) -> bool {
        match value {
            Expr::Name(_) => true,
            Expr::Operation(operation) if self.spec[operation.operator].mutates => false,
            Expr::Operation(_) | Expr::Field(..) => value
                .children()
                .iter()
                .any(|part| matches!(part, Expr::List(_) | Expr::Tuple(_)) || self.is_held(part)),
            _ => false,
        }
    }

    /// Containers are told apart only by their types, so this may doubt more than it must.
    fn change(&mut self, container: Ty) {
        for index in 0..self.contested.len() {
            let ((other, reason), mark) = (self.contested[index], self.types.mark());
            let may_be_it = self.types.unify([(other, container)]);
            self.types.undo(mark);
            if may_be_it || self.types.is_exhausted() {
                return self.doubt(reason);
            }
        }
    }

    /// The variable that a place is part of, if it lacks the language's keyword for a mutable one.
    fn fixed_holder(&self, mut place: &'p Expr) -> Option<&'p str> {
        self.spec.syntax.mutable.as_ref()?;
        loop {
            place = match place {
                Expr::Name(name) => {
                    return (!self.variables.get(name.as_str())?.mutable).then_some(name);
                }
                Expr::Field(owner, _) => owner,
                Expr::Operation(operation) => operation.operands.first()?,
                _ => return None,
            };
        }
    }

    fn doubt_mutability(&mut self, name: &str) {
        self.doubt(format!("the document does not say whether `{name}` must be mutable for this"));
    }
}
