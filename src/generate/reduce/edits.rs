//! The ways to make a program smaller, the boldest first.

use fnv::FnvHashSet;

use super::leaves;
use crate::generate::holes::{inner_expressions, is_expression};
use crate::generate::inventory::{Inventory, let_change};
use crate::generate::probe::{Probe, value_in};
use crate::generate::tree::{binding, last_operation, names, nodes, parts, rewrite};
use crate::spec::Spec;
use crate::syntax::{Expr, Program};

/// A node is named by its number in a walk over the whole program, parents first.
#[derive(Clone, Copy)]
pub(super) enum Edit {
    /// One node is the program, with constants for what it depends on.
    Isolate(usize),
    /// So many statements go, from this one on.
    Drop(usize, usize),
    /// The variable that this statement sets is replaced by its value's expression.
    Inline(usize),
    /// A node gives way to its value, or to one of its parts.
    Replace(usize),
    /// A collection, a call or a block loses items.
    Thin(usize),
    /// The one operation gives way to a step of its own, or gets the plainest operands.
    Lower,
    Simplify(usize),
}

impl Edit {
    pub fn isolates(self) -> bool {
        matches!(self, Self::Isolate(_))
    }
}

/// It may offer a node in a hole that does not take it. The reduction drops such programs.
pub(super) struct Editor<'e> {
    inventory: &'e Inventory,
    probe: &'e Probe<'e>,
    spec: &'e Spec,
    program: &'e Program,
}

impl<'e> Editor<'e> {
    pub fn new(inventory: &'e Inventory, probe: &'e Probe<'e>, program: &'e Program) -> Self {
        Self { inventory, probe, spec: probe.spec, program }
    }

    pub fn edits(&self) -> impl Iterator<Item = Edit> {
        /// In a longer program, whole stretches go before single operations are tried.
        const SHORT: usize = 12;
        let sizes: Vec<_> = self.nodes().map(|(_, node)| nodes(node).count()).collect();
        let (all, statements) = (0..sizes.len(), self.program.setup.len());
        let mut inner_first: Vec<_> = all.clone().collect();
        // A bare literal is seldom the cause.
        inner_first.sort_by_key(|&node| (sizes[node] == 1, sizes[node]));
        let lengths = std::iter::successors(Some(statements), |length| {
            Some(length / 2).filter(|&half| half > 0)
        });
        let drops = lengths.filter(|&length| length > 0).flat_map(|length| {
            (0..statements).step_by(length).rev().map(move |first| Edit::Drop(first, length))
        });
        let (early, late): (Vec<_>, Vec<_>) =
            drops.partition(|edit| matches!(edit, Edit::Drop(_, SHORT..)));
        (early.into_iter())
            .chain(inner_first.into_iter().map(Edit::Isolate))
            .chain(late)
            .chain((0..statements).map(Edit::Inline))
            .chain(all.clone().flat_map(|node| [Edit::Replace(node), Edit::Thin(node)]))
            .chain(all.map(Edit::Simplify))
            .chain([Edit::Lower])
    }

    pub fn apply(&self, edit: Edit) -> Vec<Program> {
        let in_place = |index, others: &dyn Fn(&[Expr], &Expr) -> Vec<Expr>| {
            let others = self.nodes().nth(index).map(|(before, node)| others(before, node));
            others.into_iter().flatten().map(|other| self.with_node(index, other)).collect()
        };
        match edit {
            Edit::Isolate(index) => self
                .nodes()
                .nth(index)
                .map_or_else(Vec::new, |(before, node)| self.isolated(before, node)),
            Edit::Drop(first, length) => {
                let mut program = self.program.clone();
                program.setup.drain(first..program.setup.len().min(first + length));
                vec![program]
            }
            Edit::Inline(statement) => self.inlined(statement).into_iter().collect(),
            Edit::Replace(index) => in_place(index, &|before, node| {
                let constant = self.constant(before, node).filter(|constant| constant != node);
                let inner = inner_expressions(self.spec, node).into_iter().cloned();
                constant.into_iter().chain(inner).collect()
            }),
            Edit::Thin(index) => in_place(index, &|_, node| leaves::thinned(self.spec, node)),
            Edit::Simplify(index) => {
                in_place(index, &|_, node| leaves::simpler(self.inventory, self.probe, node))
            }
            Edit::Lower => self.lowered(),
        }
    }

    /// Each node, with the statements that run before it.
    fn nodes(&self) -> impl Iterator<Item = (&[Expr], &Expr)> {
        parts(self.program).enumerate().flat_map(move |(index, part)| {
            nodes(part).map(move |node| (&self.program.setup[..index], node))
        })
    }

    fn with_node(&self, index: usize, other: Expr) -> Program {
        let (mut program, mut other, mut passed) = (self.program.clone(), Some(other), 0);
        rewrite(program.setup.iter_mut().chain([&mut program.expr]), |node| {
            if let Some(other) = other.take_if(|_| passed == index) {
                *node = other;
            }
            passed += 1;
            other.is_some()
        });
        program
    }

    /// The value of `expr` after these statements, written out.
    fn constant(&self, before: &[Expr], expr: &Expr) -> Option<Expr> {
        if !is_expression(self.spec, expr) {
            return None;
        }
        let program = Program { setup: needed(before, expr), expr: expr.clone() };
        self.inventory.constant(self.probe, &value_in(self.probe.evaluate(&program).response)?)
    }

    fn isolated(&self, before: &[Expr], node: &Expr) -> Vec<Program> {
        if matches!(node, Expr::Declare(_)) {
            return Vec::new();
        }
        let operator = if let Expr::Operation(operation) = node {
            Some(&self.spec[operation.operator])
        } else {
            None
        };
        let changes_first =
            operator.is_some_and(|operator| operator.assigns.is_some() || operator.mutates);
        let mut expr = node.clone();
        for operand in expr.children_mut().into_iter().skip(changes_first.into()) {
            self.constant(before, operand).into_iter().for_each(|constant| *operand = constant);
        }
        let setup = self.snapshot(before, &expr).unwrap_or_else(|| needed(before, &expr));
        let mut programs = Vec::new();
        // Its own value may be right or open, and only what it stores or prints wrong.
        if operator.is_some() && (changes_first || self.constant(before, node).is_none()) {
            let shown = names(&expr)
                .next()
                .map_or_else(|| self.inventory.filler(), |name| Expr::Name(name.to_owned()));
            programs.push(Program { setup: [&setup[..], &[expr.clone()]].concat(), expr: shown });
        }
        programs.push(Program { setup, expr });
        programs
    }

    /// Statements that give the variables of `expr` the values that they have after `before`.
    fn snapshot(&self, before: &[Expr], expr: &Expr) -> Option<Vec<Expr>> {
        let mut seen = FnvHashSet::default();
        let variable = |name: &str| {
            let value = self.constant(before, &Expr::Name(name.to_owned()))?;
            let declared = before.iter().rev().find_map(|statement| match statement {
                Expr::Declare(declaration) if declaration.name == name => Some(declaration.clone()),
                _ => None,
            });
            let Some(mut declaration) = declared else {
                let mut binding = self.inventory.binding(self.spec, name, value)?;
                if let Expr::Declare(declaration) = &mut binding {
                    let_change(self.spec, declaration);
                }
                return Some(binding);
            };
            (declaration.value, declaration.is_bare) = (value, false);
            Some(Expr::Declare(declaration))
        };
        names(expr).filter(|name| seen.insert(*name)).map(variable).collect()
    }

    fn inlined(&self, statement: usize) -> Option<Program> {
        let (name, value) = binding(self.spec, self.program.setup.get(statement)?)?;
        let mut program = self.program.clone();
        program.setup.remove(statement);
        rewrite(program.setup[statement..].iter_mut().chain([&mut program.expr]), |node| {
            let is_use = matches!(node, Expr::Name(used) if used == name);
            if is_use {
                *node = value.clone();
            }
            !is_use
        });
        Some(program)
    }

    /// These make one fault look the same, by whichever operator and types it was met.
    fn lowered(&self) -> Vec<Program> {
        let Some((before, operation)) = last_operation(self.program) else { return Vec::new() };
        let (operands, mut exprs) = (&operation.operands, Vec::new());
        let used = self.probe.evaluate(self.program).rules;
        for step in used.iter().filter_map(|&rule| Some(self.spec[rule].cell.as_ref()?.operator)) {
            if step == operation.operator || !self.spec[step].is_plain() {
                continue;
            }
            let singles = operands.iter().map(|operand| vec![operand.clone()]);
            let fitting = singles
                .chain([operands.clone()])
                .filter(|given| self.spec[step].accepts(given.len()));
            exprs.extend(fitting.map(|given| Expr::operation(step, given)));
        }
        if operands.len() == 2 && self.spec[operation.operator].assigns.is_none() {
            let digit = |digit: usize| self.inventory.digits[digit].clone();
            let pairs = [[0, 0], [0, 1], [1, 0], [1, 1]];
            exprs.extend(
                pairs.map(|pair| Expr::operation(operation.operator, pair.map(digit).into())),
            );
        }
        exprs.into_iter().map(|expr| Program { setup: needed(before, &expr), expr }).collect()
    }
}

/// The statements that share a variable with `expr`, or with another such statement after them.
fn needed(statements: &[Expr], expr: &Expr) -> Vec<Expr> {
    let mut wanted: FnvHashSet<_> = names(expr).collect();
    let mut kept = Vec::new();
    for statement in statements.iter().rev() {
        if names(statement).any(|name| wanted.contains(name)) {
            wanted.extend(names(statement));
            kept.push(statement.clone());
        }
    }
    kept.reverse();
    kept
}
