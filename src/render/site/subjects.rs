//! Which rules a case is about.
//!
//! A trace also names the cells that built the operands. Counting a case against those would make
//! one fault in `+` show in every table, so of the cells only the outermost operation's counts.

use std::sync::Arc;

use crate::language::Language;
use crate::render::view::own_cell;
use crate::spec::RuleId;
use crate::syntax::Expr;

/// The case's own cell first, then the rules in prose and the steps of other rules that it uses.
pub(super) fn subjects(
    language: &Language,
    (setup, expr): (&str, &str),
    trace: &[Arc<str>],
) -> Vec<RuleId> {
    let spec = language.spec();
    let trace = trace.iter().filter_map(|id| spec.rule_named(id));
    let trace: Vec<_> = trace.filter(|&rule| !spec.clause_of(rule).is_branch()).collect();
    let is_written = |&rule: &RuleId| {
        spec[rule].cell.as_ref().is_some_and(|cell| !spec[cell.operator].forms.is_empty())
    };
    let outermost = language.oracle.notation().parse(setup, expr).ok().and_then(|parsed| {
        let mut last_first = parsed.tree.setup.iter().chain([&parsed.tree.expr]).rev();
        last_first.find_map(|statement| match statement {
            Expr::Operation(operation) => own_cell(spec, operation.operator, &trace),
            _ => None,
        })
    });
    let own = outermost.or_else(|| trace.iter().copied().rfind(is_written));
    own.into_iter().chain(trace.iter().copied().filter(|rule| !is_written(rule))).collect()
}
