//! Holds the tables and the cases to each other.

use fnv::FnvHashSet;
use indexmap::IndexMap;

use super::laws::gives_values;
use super::some_of;
use crate::base::catalog::Pack;
use crate::base::error::{Error, Result};
use crate::base::text::nearest;
use crate::oracle::Oracle;
use crate::spec::{Basis, ClauseId, Effect, Erratum, Kind, Role, RuleId, Spec};
use crate::suite::derived;
use crate::suite::operands::Operands;
use crate::suite::written::{self, Contents, WrittenCase};
use crate::value::{Outcome, Request};

/// Without `operands`, which is when a sample is faulty, no cases can be derived.
pub(super) fn check(
    oracle: &Oracle,
    pack: &Pack,
    operands: Option<&Operands>,
    as_printed: bool,
) -> Result<Vec<Error>> {
    let spec = &oracle.spec;
    let (mut contents, mut findings) = (Contents::default(), Vec::new());
    for (topic, source) in
        pack.cases.as_ref().map_or(Ok(Vec::new()), |folder| folder.toml_files())?
    {
        match written::read(oracle, &topic, source) {
            Ok(read) => contents.append(read),
            Err(error) => findings.push(error),
        }
    }
    let Contents { written: mut cases, derived: saved, .. } = contents;
    // What a file that does not load would reach is unknown.
    let is_complete = findings.is_empty();
    for erratum in spec.errata.iter().filter(|_| is_complete) {
        findings.extend(misprint(spec, erratum, &mut cases, as_printed).err());
    }
    let reached = run(oracle, &cases, &mut findings);
    if is_complete {
        findings.extend(unwritten(spec, &reached, cases.is_empty()));
        let programs = cases.iter().map(|it| &it.request).chain(saved.iter().map(|it| &it.request));
        let programs: Vec<_> = programs.collect();
        findings.extend(operands.iter().flat_map(|it| unreached(oracle, it, &programs, &reached)));
    }
    Ok(findings)
}

/// Checks an erratum's `example`, and gives its case the printed result if that is wanted.
fn misprint(
    spec: &Spec,
    erratum: &Erratum,
    cases: &mut [WrittenCase],
    as_printed: bool,
) -> Result<()> {
    let Some((name, printed)) = &erratum.example else { return Ok(()) };
    let locate = |error| spec.locate(&erratum.origin, error);
    let id = format!("{}/{name}", spec.name);
    let Some(index) = cases.iter().position(|case| case.request.id == id) else {
        let names = cases.iter().map(|case| &case.request.id[spec.name.len() + 1..]);
        return Err(locate(
            Error::new(format!("there is no written case `{name}`")).hint(nearest(name, names)),
        ));
    };
    let printed = Outcome::Value(printed.parse().map_err(locate)?);
    let expected = &mut cases[index].expected.outcome;
    if *expected == printed {
        let error = Error::new(format!("the case `{id}` expects the misprinted result, {printed}"));
        return Err(locate(
            error.hint("a case has the corrected result; the erratum keeps the printed one"),
        ));
    }
    if as_printed {
        *expected = printed;
    }
    Ok(())
}

/// Reports the cases that contradict the tables, and gives the rules that the cases use.
fn run(oracle: &Oracle, cases: &[WrittenCase], findings: &mut Vec<Error>) -> FnvHashSet<RuleId> {
    let spec = &oracle.spec;
    let is_set_aside = |&rule: &RuleId| spec.clause_of(rule).effect.is_set_aside();
    let mut reached = FnvHashSet::default();
    for case in cases {
        let answer = case.answer(oracle);
        let (agrees, must_agree) =
            (case.agrees_with(&answer.response), case.profile == spec.profile);
        if must_agree && !agrees && !answer.rules.iter().any(is_set_aside) {
            let (setup, expr) = (&case.request.setup, &case.request.expr);
            let message = format!(
                "the case `{}` contradicts the tables: it expects {} of `{}`, and they give {}",
                case.request.id,
                case.expected,
                oracle.notation().join(setup, expr),
                answer.response
            );
            let ids: Vec<_> = answer.rules.iter().rev().map(|&rule| &spec[rule].id).collect();
            let hint =
                (!ids.is_empty()).then(|| format!("their answer rests on {}", some_of(&ids)));
            findings.push(case.locate(hint.into_iter().fold(Error::new(message), Error::hint)));
        }
        if agrees || must_agree {
            reached.extend(answer.rules);
        }
    }
    reached
}

/// What the pack says and no written case confirms. Under a profile, only what that says itself.
fn unwritten(spec: &Spec, reached: &FnvHashSet<RuleId>, has_no_cases: bool) -> Vec<Error> {
    let written: FnvHashSet<_> = reached.iter().map(|&rule| spec[rule].clause).collect();
    let reachable: FnvHashSet<_> = spec
        .rule_ids()
        .filter(|&rule| has_values(spec, rule))
        .map(|rule| spec[rule].clause)
        .collect();
    let needs_case = |id: &ClauseId| {
        let clause = &spec[*id];
        matches!(clause.role, Role::Word | Role::Prose)
            && (clause.effect.is_specified() || matches!(clause.effect, Effect::Either { .. }))
            && (spec.profile.is_none() || clause.basis == Basis::Observed)
            && reachable.contains(id)
    };
    let lacking: Vec<_> =
        spec.clause_ids().filter(|id| needs_case(id) && !written.contains(id)).collect();
    let finding =
        |id: ClauseId, message: String| spec.locate(&spec[id].origin, Error::new(message));
    match lacking[..] {
        [first, _, ..] if has_no_cases => {
            let ids: Vec<_> = lacking.iter().map(|&id| &spec[id].id).collect();
            let error = finding(first, format!("no written case reaches {}", some_of(&ids)));
            vec![error.hint("the pack has no written cases; they go in cases/TOPIC.toml")]
        }
        _ => lacking
            .iter()
            .map(|&id| finding(id, format!("no written case reaches `{}`", spec[id].id)))
            .collect(),
    }
}

/// The specified cells, of operators that programs can write, that no case of any kind uses; and
/// the dead parts of rules. Under a profile, only its own.
fn unreached(
    oracle: &Oracle,
    operands: &Operands,
    programs: &[&Request],
    written: &FnvHashSet<RuleId>,
) -> Vec<Error> {
    let spec = &oracle.spec;
    let mut reached = written.clone();
    // A case whose answer a profile changes still shows that a branch is alive.
    let traces = programs.iter().flat_map(|it| oracle.answer(&it.setup, &it.expr).rules);
    let mut tried: FnvHashSet<_> = traces.collect();
    let samples = spec.types.iter().flat_map(|ty| &ty.samples);
    tried.extend(samples.flat_map(|sample| oracle.answer("", &sample.text).rules));
    let (derived, tried_in_deriving) = match derived::with_rules_tried(oracle, operands) {
        Ok(both) => both,
        Err(fault) => return vec![fault],
    };
    tried.extend(tried_in_deriving);
    reached.extend(derived.iter().flat_map(|it| it.rules()).filter_map(|id| spec.rule_named(id)));
    let mut by_clause: IndexMap<ClauseId, Vec<RuleId>> = IndexMap::new();
    for rule in spec.rule_ids().filter(|rule| !reached.contains(rule) && has_values(spec, *rule)) {
        let effect = &spec.clause_of(rule).effect;
        let is_written =
            spec[rule].cell.as_ref().is_some_and(|cell| !spec[cell.operator].forms.is_empty());
        let is_own = spec.profile.is_none() || spec[rule].basis == Basis::Observed;
        if is_written && is_own && (gives_values(effect) || matches!(effect, Effect::Error(_))) {
            by_clause.entry(spec[rule].clause).or_default().push(rule);
        }
    }
    let finding = |rules: &Vec<RuleId>| {
        let ids: Vec<_> = rules.iter().map(|&rule| &spec[rule].id).collect();
        let error = Error::new(format!("no case reaches the specified cell {}", some_of(&ids)))
            .hint("add samples on which it has a specified answer, or a written case");
        Some(spec.locate(&spec[*rules.first()?].cell.as_ref()?.origin, error))
    };
    by_clause.values().filter_map(finding).chain(super::branches::dead(spec, &tried)).collect()
}

/// Whether a program can reach the rule: no operand of its cell has an opaque type.
fn has_values(spec: &Spec, rule: RuleId) -> bool {
    spec[rule].cell.as_ref().is_none_or(|cell| {
        spec[cell.operator].through.is_some()
            || cell.key.iter().all(|&ty| spec.types[ty].kind != Kind::Opaque)
    })
}
