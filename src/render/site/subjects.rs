//! Which rules a case is about.
//!
//! A trace also names the cells that built the operands. Counting a case against those would make
//! one fault in `+` show in every table, so of the cells only the outermost operation's counts.

use std::sync::Arc;

use crate::language::Language;
use crate::oracle::Detail;
use crate::render::view::own_cell;
use crate::spec::RuleId;
use crate::syntax::{Expr, Operation, Program};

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
        let Program { setup, expr } = &parsed.tree;
        let (operator, last) = setup.iter().chain([expr]).rev().find_map(|statement| {
            let Expr::Operation(Operation { operator, .. }) = *statement else { return None };
            own_cell(spec, operator, &trace).map(|last| (operator, last))
        })?;
        let is_own = |rule: &RuleId| own_cell(spec, operator, &[*rule]).is_some();
        if trace.iter().filter(|rule| is_own(rule)).count() == 1 {
            return Some(last);
        }
        // A cell may convert its operands and apply the operator again, which only the steps show.
        let steps = language.oracle.answer_parsed(Ok(parsed), Detail::Steps).steps;
        steps
            .iter()
            .filter(|step| step.depth == 0)
            .map(|step| step.rule)
            .rfind(is_own)
            .or(Some(last))
    });
    let own = outermost.or_else(|| trace.iter().copied().rfind(is_written));
    own.into_iter().chain(trace.iter().copied().filter(|rule| !is_written(rule))).collect()
}
