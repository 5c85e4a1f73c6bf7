//! A clause's rule as lines for a reader, with the branches that a run took.

use std::ops::Range;

use super::{ClauseId, Role, RuleId, Spec};

/// One line of a rule.
pub(crate) struct RuleLine<'s> {
    pub text: &'s str,
    /// The parts of `text` at which a branch that was taken begins.
    pub taken: Vec<Range<usize>>,
}

impl Spec {
    /// The lines of a clause's rule, with `or` between its readings. Format 1 has none.
    pub fn rule_lines(&self, clause: ClauseId, trace: &[RuleId]) -> Vec<RuleLine<'_>> {
        let mut lines = Vec::new();
        for script in self[clause].effect.scripts().into_iter().filter(|it| !it.text.is_empty()) {
            if !lines.is_empty() {
                lines.push(RuleLine { text: "or", taken: Vec::new() });
            }
            let branches = trace.iter().filter_map(|&rule| match &self.clause_of(rule).role {
                Role::Branch { code, span, .. } if *code == script.code => Some(span),
                _ => None,
            });
            let mut branches: Vec<_> = branches.collect();
            branches.sort_by_key(|span| span.start);
            // A branch that holds another one that was taken only leads there.
            let is_innermost = |&(index, span): &(usize, &&Range<usize>)| {
                branches.get(index + 1).is_none_or(|next| next.start >= span.end)
            };
            for line in lines_without_margin(&script.text) {
                let taken = branches.iter().enumerate().filter(is_innermost).map(|(_, it)| it);
                let taken = taken
                    .filter(|span| line.contains(&span.start))
                    .map(|span| span.start - line.start..span.end.min(line.end) - line.start);
                lines.push(RuleLine { taken: taken.collect(), text: &script.text[line] });
            }
        }
        lines
    }

    /// The same as one text, which is empty if the clause has no rule.
    pub fn rule_text(&self, clause: ClauseId) -> String {
        self.rule_lines(clause, &[]).iter().map(|line| line.text).collect::<Vec<_>>().join("\n")
    }
}

/// Where each line that is not blank lies, less the indentation that they all have.
fn lines_without_margin(text: &str) -> Vec<Range<usize>> {
    let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let filled = text.lines().filter(|line| !line.trim().is_empty());
    let margin = filled.map(indent).min().unwrap_or(0);
    let mut start = 0;
    let place = |line: &str| {
        let place = start + margin..start + line.trim_end().len();
        start += line.len();
        (!line.trim().is_empty()).then_some(place)
    };
    text.split_inclusive('\n').filter_map(place).collect()
}
