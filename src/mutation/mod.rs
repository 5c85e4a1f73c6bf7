//! Small changes to a pack. Each *mutant* is an implementation that someone could plausibly write.

mod coverage;
mod of_rules;
mod of_tables;

use std::mem;

pub(crate) use self::coverage::Coverage;
use crate::oracle::Oracle;
use crate::spec::code::{Binary, Constant, Term};
use crate::spec::{Binding, ClauseId, CodeId, OperatorId, RuleId, Spec};

#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) struct Mutant {
    /// That of the rule or the clause, a `~`, and a name that no edit elsewhere moves.
    pub id: String,
    /// Such as "`<=` stood for `<` in `a < b`", to follow "as if".
    pub says: String,
    /// `path:line`
    pub location: Option<String>,
    /// The innermost clause that it is in, which may be a branch.
    pub clause: ClauseId,
    change: Change,
}

/// What is put in the place of something else. Making a change turns it into its own undoing.
#[derive(Clone)]
enum Change {
    /// At the node that these indexes of children lead to.
    Rule {
        code: CodeId,
        path: Vec<usize>,
        edit: Edit,
    },
    /// They swap their words.
    Cells(RuleId, RuleId),
    Level {
        operator: OperatorId,
        level: usize,
    },
    Grouping {
        level: usize,
        groups: Binding,
    },
}

#[derive(Clone, Copy)]
enum Edit {
    Sign(Binary),
    Constant(Constant),
    /// `and` for `or`, or the reverse.
    Connective,
    Branches,
}

/// All mutants of a pack, in a fixed order. The prelude and the rules for format 1 have none.
pub(crate) fn all(spec: &Spec) -> Vec<Mutant> {
    let mut mutants = of_rules::all(spec);
    mutants.extend(of_tables::swapped_cells(spec));
    mutants.extend(of_tables::of_precedence(spec));
    mutants
}

impl Mutant {
    /// Makes `oracle`, which has the same pack, this mutant for as long as `work` takes.
    pub fn run<T>(&self, oracle: &mut Oracle, work: impl FnOnce(&Oracle) -> T) -> T {
        let mut change = self.change.clone();
        change.make(oracle.spec_mut());
        let result = work(oracle);
        change.make(oracle.spec_mut());
        result
    }
}

impl Change {
    fn make(&mut self, spec: &mut Spec) {
        match self {
            Self::Rule { code, path, edit } => {
                let mut node = &mut spec.codes[code.0].root;
                for &index in path.iter() {
                    node = node.children_mut().swap_remove(index);
                }
                edit.make(&mut node.term);
            }
            Self::Cells(one, other) => {
                let clauses = (spec[*other].clause, spec[*one].clause);
                (spec.rules[one.0].clause, spec.rules[other.0].clause) = clauses;
            }
            Self::Level { operator, level } => {
                *level = spec.precedence.move_operator(*operator, *level);
            }
            Self::Grouping { level, groups } => {
                mem::swap(groups, &mut spec.precedence.levels[*level].groups);
            }
        }
    }
}

impl Edit {
    fn make(&mut self, term: &mut Term) {
        match (self, &mut *term) {
            (Self::Sign(new), Term::Binary(old, _)) => mem::swap(new, old),
            (Self::Constant(new), Term::Constant(old)) => mem::swap(new, old),
            (Self::Branches, Term::If(_, arms)) => arms.swap(0, 1),
            _ => {
                *term = match mem::replace(term, Term::This) {
                    Term::And(both) => Term::Or(both),
                    Term::Or(both) => Term::And(both),
                    other => other,
                };
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use fnv::FnvHashSet;

    use super::*;
    use crate::language::Language;

    #[test]
    fn ids_differ_and_every_change_is_undone() {
        let mut oracle = Language::load("lua").unwrap().oracle;
        let (mutants, before) = (all(&oracle.spec), format!("{:?}", oracle.spec.codes));
        let ids: FnvHashSet<_> = mutants.iter().map(|mutant| &mutant.id).collect();
        assert_eq!(ids.len(), mutants.len());

        let answer = |oracle: &Oracle| oracle.answer("", "1 + 6 / 2 < 4").response.to_string();
        let answers: FnvHashSet<_> = mutants.iter().map(|it| it.run(&mut oracle, answer)).collect();
        assert!(answers.contains("true"));
        assert_eq!((answer(&oracle), format!("{:?}", oracle.spec.codes)), ("false".into(), before));
    }
}
