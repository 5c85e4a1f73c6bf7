//! Makes the filter for `--operator` and `--rule`.

use fnv::FnvHashSet;

use super::generator::{Filter, Generator, tree_of};
use super::probe::Probe;
use super::signatures::{Menu, Signature};
use crate::base::error::{Error, Result};
use crate::base::text::nearest;
use crate::harness::Selection;
use crate::oracle::Detail;
use crate::spec::{OperatorId, RuleId, Spec};
use crate::suite::derived;
use crate::syntax::Program;

impl Generator<'_> {
    /// Keeps to programs that use one of the operators, by name or symbol, or one of the rules, by
    /// glob.
    pub(crate) fn filtered(mut self, operators: &[String], rules: &[String]) -> Result<Self> {
        if operators.is_empty() && rules.is_empty() {
            return Ok(self);
        }
        let spec = &self.oracle.spec;
        let of_operators = operators.iter().map(|name| rules_of_operator(spec, name));
        let selected = of_operators.chain(rules.iter().map(|glob| rules_matching(spec, glob)));
        let rules: FnvHashSet<_> =
            selected.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();

        let has_own_cell =
            |operator| rules.iter().any(|&rule| operator_of(spec, rule) == Some(operator));
        let leads_there = |signature: &&Signature| {
            signature.cell.is_some_and(|cell| rules.contains(&cell))
                || (signature.table != signature.operator && has_own_cell(signature.operator))
        };
        let signatures = self.signatures.working.iter().chain(&self.signatures.failing);
        let mut filter = Filter {
            menu: Menu::new(spec, signatures.filter(leads_there)),
            examples: Vec::new(),
            rules,
        };
        // Deriving the suite is slow, and a cell that a program can name has a signature instead.
        let has_signature = |&rule: &RuleId| {
            operator_of(spec, rule).is_some_and(|operator| !spec[operator].forms.is_empty())
        };
        let is_direct = !filter.menu.is_empty() && filter.rules.iter().all(has_signature);
        let derived = if is_direct { Vec::new() } else { derived::all(self.oracle)? };
        let derived = derived.iter().filter_map(|case| tree_of(self.oracle, &case.request));
        let probe = Probe::new(self.oracle);
        let is_example = |program: &Program| {
            probe.specified(program, Detail::Glance).is_some_and(|(_, it)| filter.admits(&it.rules))
        };
        filter.examples = self.examples.iter().cloned().chain(derived).filter(is_example).collect();
        probe.check()?;
        if filter.examples.is_empty() && filter.menu.is_empty() {
            return Err(Error::new(
                "no program that the oracle specifies is known to use the selected rules",
            )
            .hint("they may be open or unsupported; `opspec table` shows what each cell says"));
        }
        self.filter = Some(filter);
        Ok(self)
    }
}

fn operator_of(spec: &Spec, rule: RuleId) -> Option<OperatorId> {
    spec[rule].cell.as_ref().map(|cell| cell.operator)
}

fn rules_of_operator(spec: &Spec, name: &str) -> Result<Vec<RuleId>> {
    let is_spelled = |&id: &OperatorId| spec[id].forms.iter().any(|form| form.symbol() == name);
    let mut operators: Vec<_> = spec.operator_ids().filter(is_spelled).collect();
    if operators.is_empty() {
        operators.push(spec.operator_named(name)?);
    }
    let is_theirs =
        |&rule: &RuleId| operator_of(spec, rule).is_some_and(|id| operators.contains(&id));
    Ok(spec.rule_ids().filter(is_theirs).collect())
}

fn rules_matching(spec: &Spec, pattern: &str) -> Result<Vec<RuleId>> {
    let rules =
        Selection { filters: vec![pattern.to_owned()], ..Selection::default() }.rules(spec)?;
    if rules.is_empty() {
        return Err(Error::new(format!("no rule of {} matches `{pattern}`", spec.title))
            .hint(nearest(pattern, spec.rules.iter().map(|rule| &rule.id))));
    }
    Ok(rules)
}
