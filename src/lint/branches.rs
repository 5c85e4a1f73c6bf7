//! Finds the functions, literals and branches that no program of the suite reaches.

use fnv::FnvHashSet;

use crate::base::error::Error;
use crate::spec::code::{Constant, Term};
use crate::spec::{Basis, Clause, ClauseId, Role, RuleId, Spec};

const HINT: &str = "if a program can reach it, add a sample or a written case; if not, remove it";

/// `reached` has the rules of open and unsupported programs too. Under a profile, only its own
/// rules are looked at, and of dead code only the outermost part.
pub(super) fn dead(spec: &Spec, reached: &FnvHashSet<RuleId>) -> Vec<Error> {
    let reached: FnvHashSet<_> = reached.iter().map(|&rule| spec[rule].clause).collect();
    let writers = writing_functions(spec);
    let is_dead = |id: &ClauseId| {
        !reached.contains(id)
            && !writers.contains(id)
            && (spec.profile.is_none() || spec[*id].basis == Basis::Observed)
    };
    let dead: Vec<&Clause> = spec.clause_ids().filter(is_dead).map(|id| &spec[id]).collect();

    let finding = |clause: &&Clause| {
        let error =
            |what| Error::new(format!("{what}: no case reaches `{}`", clause.id)).hint(HINT);
        match &clause.role {
            Role::Function => Some(spec.locate(&clause.origin, error("dead function"))),
            Role::Lexeme => Some(spec.locate(&clause.origin, error("dead pattern"))),
            Role::Branch { of, code, span } if reached.contains(of) && !writers.contains(of) => {
                let is_around = |other: &&Clause| {
                    matches!(&other.role, Role::Branch { code: theirs, span: outer, .. }
                        if theirs == code && outer != span && outer.contains(&span.start))
                };
                let error = spec.locate_within(&clause.origin, span.clone(), error("dead branch"));
                (!dead.iter().any(is_around)).then_some(error)
            }
            _ => None,
        }
    };
    dead.iter().filter_map(finding).collect()
}

/// The functions that a type's `write` may call. No trace has what those do there.
fn writing_functions(spec: &Spec) -> FnvHashSet<ClauseId> {
    let writers = spec.types.iter().filter_map(|ty| ty.write);
    let mut nodes: Vec<_> = writers.map(|code| &spec[code].root).collect();
    let mut functions = FnvHashSet::default();
    while let Some(node) = nodes.pop() {
        if let Term::Function(id, _) | Term::Constant(Constant::Function(id)) = node.term
            && functions.insert(id)
        {
            nodes.push(&spec[spec[id].code].root);
        }
        nodes.extend(node.children());
    }
    functions.into_iter().filter_map(|id| Some(spec[spec[id].rule?].clause)).collect()
}
