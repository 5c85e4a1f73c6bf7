//! Walks over a program's tree, without recursion.

use crate::syntax::{Expr, Program};
#[cfg(feature = "cli")]
use crate::{
    spec::{Assigns, Spec},
    syntax::Operation,
};

/// `root` and all below it, parents first, leaving out the parts of what `is_whole`.
pub(super) fn nodes_until(
    root: &Expr,
    is_whole: impl Fn(&Expr) -> bool,
) -> impl Iterator<Item = &Expr> {
    let mut pending = vec![root];
    std::iter::from_fn(move || {
        let node = pending.pop()?;
        if !is_whole(node) {
            pending.extend(node.children().into_iter().rev());
        }
        Some(node)
    })
}

pub(super) fn nodes(root: &Expr) -> impl Iterator<Item = &Expr> {
    nodes_until(root, |_| false)
}

/// The statements, and then the expression.
pub(super) fn parts(program: &Program) -> impl Iterator<Item = &Expr> {
    program.setup.iter().chain([&program.expr])
}

/// The operation that a reduced program is about, with the statements before it: its expression,
/// or else its last statement.
#[cfg(feature = "cli")]
pub(super) fn last_operation(program: &Program) -> Option<(&[Expr], &Operation)> {
    match (&program.expr, program.setup.split_last()) {
        (Expr::Operation(operation), _) => Some((&program.setup, operation)),
        (_, Some((Expr::Operation(operation), before))) => Some((before, operation)),
        _ => None,
    }
}

/// Lets `visit` change each node, parents first. It says whether to go on into that node's parts.
pub(super) fn rewrite<'e>(
    roots: impl DoubleEndedIterator<Item = &'e mut Expr>,
    mut visit: impl FnMut(&mut Expr) -> bool,
) {
    let mut pending: Vec<_> = roots.rev().collect();
    while let Some(node) = pending.pop() {
        if visit(node) {
            pending.extend(node.children_mut().into_iter().rev());
        }
    }
}

/// The variables that are mentioned, declarations included.
pub(super) fn names(root: &Expr) -> impl Iterator<Item = &str> {
    nodes(root).filter_map(|node| match node {
        Expr::Name(name) => Some(name.as_str()),
        Expr::Declare(declaration) => Some(declaration.name.as_str()),
        _ => None,
    })
}

/// Whether it uses a name that is no parameter of a function within it.
pub(super) fn has_free_names(root: &Expr) -> bool {
    let binds = |node: &Expr, name: &str| match node {
        Expr::Function(parameters, _) => parameters.iter().any(|it| it == name),
        _ => false,
    };
    names(root).any(|name| !nodes(root).any(|node| binds(node, name)))
}

/// The name and the value, if the statement gives a variable a value.
#[cfg(feature = "cli")]
pub(super) fn binding<'e>(spec: &Spec, statement: &'e Expr) -> Option<(&'e str, &'e Expr)> {
    match statement {
        Expr::Declare(declaration) => Some((&declaration.name, &declaration.value)),
        Expr::Operation(operation) if spec[operation.operator].assigns == Some(Assigns::Plain) => {
            let [Expr::Name(name), value] = &operation.operands[..] else { return None };
            Some((name, value))
        }
        _ => None,
    }
}
