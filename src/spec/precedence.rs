//! Precedence as a partial order: two operators may have no stated relation.

use serde::Deserialize;

use super::{OperatorId, RuleId};

/// In `a FIRST b SECOND c`, which operator takes `b`. Within a level, how its operators group.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Binding {
    Left,
    Right,
    /// Both take it: `a < b < c` is `a < b` and then `b < c`.
    Chain,
    /// The mix is a syntax error.
    Never,
    #[default]
    Open,
}

#[derive(Debug)]
pub(crate) struct Level {
    pub operators: Vec<OperatorId>,
    pub groups: Binding,
    /// The levels that it binds more tightly than.
    pub above: Vec<usize>,
    /// The levels whose operators may not compete with its own for an operand.
    pub never_with: Vec<usize>,
    /// The operators between whose tokens its own need parentheses.
    pub never_inside: Vec<OperatorId>,
    /// Whether its prefix operators may follow an operator that binds more tightly, and whether
    /// such an operator may follow its forms that end in text.
    pub after_tighter: bool,
    pub rule: RuleId,
}

#[derive(Debug, Default)]
pub(crate) struct Precedence {
    pub levels: Vec<Level>,
    level_of: Vec<Option<usize>>,
}

impl Precedence {
    /// Completes each level's `above`. Fails with a level that would be above itself.
    pub(super) fn new(mut levels: Vec<Level>, operator_count: usize) -> Result<Self, usize> {
        let mut level_of = vec![None; operator_count];
        for index in 0..levels.len() {
            let mut below = Vec::new();
            let mut pending = levels[index].above.clone();
            while let Some(lower) = pending.pop() {
                if lower == index {
                    return Err(index);
                } else if !below.contains(&lower) {
                    below.push(lower);
                    pending.extend(&levels[lower].above);
                }
            }
            levels[index].above = below;
            levels[index].operators.iter().for_each(|operator| level_of[operator.0] = Some(index));
        }
        Ok(Self { levels, level_of })
    }

    /// Puts an operator that is on a level on another, and gives the index of the one that it left.
    pub fn move_operator(&mut self, operator: OperatorId, to: usize) -> usize {
        let from = self.level_of[operator.0].replace(to).unwrap_or(to);
        self.levels[from].operators.retain(|&other| other != operator);
        self.levels[to].operators.push(operator);
        from
    }

    /// The levels just above and just below one.
    pub fn neighbours(&self, level: usize) -> Vec<usize> {
        let is_just_above = |upper: usize, lower: usize| {
            let below = &self.levels[upper].above;
            below.contains(&lower)
                && !below.iter().any(|&it| self.levels[it].above.contains(&lower))
        };
        let is_neighbour =
            |&other: &usize| is_just_above(level, other) || is_just_above(other, level);
        (0..self.levels.len()).filter(is_neighbour).collect()
    }

    /// The rule of the operator's level.
    pub fn rule_of(&self, operator: OperatorId) -> Option<RuleId> {
        self.level_of[operator.0].map(|level| self.levels[level].rule)
    }

    pub fn level_of(&self, operator: OperatorId) -> Option<&Level> {
        self.level_of[operator.0].map(|level| &self.levels[level])
    }

    /// Whether `inner` needs parentheses in a hole that the text of `outer` ends.
    pub fn is_barred_inside(&self, inner: OperatorId, outer: OperatorId) -> bool {
        self.level_of(inner).is_some_and(|level| level.never_inside.contains(&outer))
    }

    pub fn covers(&self, operator: OperatorId) -> bool {
        self.level_of[operator.0].is_some()
    }

    /// Which of two neighbouring operators takes the operand between them, and the rule that says
    /// so.
    pub fn between(&self, first: OperatorId, second: OperatorId) -> (Binding, Option<RuleId>) {
        let (Some(left), Some(right)) = (self.level_of[first.0], self.level_of[second.0]) else {
            return (Binding::Open, None);
        };
        let forbids = |one: usize, other| self.levels[one].never_with.contains(&other);
        if forbids(left, right) || forbids(right, left) {
            (
                Binding::Never,
                Some(self.levels[if forbids(left, right) { left } else { right }].rule),
            )
        } else if left == right {
            (self.levels[left].groups, Some(self.levels[left].rule))
        } else if self.levels[left].above.contains(&right) {
            (Binding::Left, Some(self.levels[left].rule))
        } else if self.levels[right].above.contains(&left) {
            (Binding::Right, Some(self.levels[right].rule))
        } else {
            (Binding::Open, None)
        }
    }
}
