//! Reduces one program that the user brings.

use std::slice;

use super::blame::blame_reduced;
use super::{Finding, saved};
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::generate::Generator;
use crate::generate::reduce::{Reduction, case_of};
use crate::harness::causes::Evidence;
use crate::harness::{Judged, Runner, Verdict};
use crate::oracle::Oracle;
use crate::suite::Case;
use crate::syntax::Program;
use crate::value::Request;

/// The smallest program that departs as the one in `source` does.
pub(crate) fn reduce_program(
    generator: &Generator<'_>,
    runner: &Runner,
    source: &Source,
) -> Result<Finding> {
    let spec = &generator.oracle.spec;
    let mut original = departure(runner, case_in(generator.oracle, source)?)?;
    if let Some(again) = runner.confirm(case_of(&original))? {
        original.note_second_try(again);
    }
    // A smaller program would depart or not by the same chance.
    if original.is_flaky() {
        original.id = saved::id_of(spec, &original);
        return Ok(Finding { case: original, programs: 1, is_reduced: true });
    }
    let (mut job, mut evidence) = (runner.job()?, Evidence::new(spec));
    let mut reduction = Reduction::new(generator, original.clone());
    let is_finished = Reduction::run_all(slice::from_mut(&mut reduction), |cases| {
        job.judge(cases).inspect(|judged| judged.iter().for_each(|case| evidence.observe(case)))
    })?;
    // A candidate may have departed only for what its process ran before it.
    let mut path = reduction.into_path();
    let case = loop {
        let Some(case) = path.pop().filter(|_| !path.is_empty()) else { break original };
        match runner.confirm(case_of(&case))? {
            Some(again) if matches!(again.verdict, Verdict::Pass | Verdict::Flaky) => {}
            again => break again.unwrap_or(case),
        }
    };
    let mut finding = Finding { case, programs: 1, is_reduced: is_finished };
    blame_reduced(generator, &evidence, slice::from_mut(&mut finding));
    finding.case.id = saved::id_of(spec, &finding.case);
    Ok(finding)
}

fn case_in(oracle: &Oracle, source: &Source) -> Result<Case> {
    let notation = oracle.notation();
    let program =
        notation.parse_whole(&source.text).map_err(|rejection| rejection.locate(source))?.tree;
    let (setup, expr) =
        as_written(oracle, &source.text, &program).unwrap_or_else(|| notation.print(&program));
    let answer = oracle.answer(&setup, &expr);
    if let Some(fault) = answer.fault {
        return Err(fault);
    }
    if !answer.response.outcome.is_specified() {
        let message = "the oracle holds no implementation to this program";
        return Err(Error::new(format!("{message}: {}", answer.response)).hint(
            "only a program that must give a value or an error can depart; \
             a --profile specifies more",
        ));
    }
    let request = Request::new(format!("{}/reduce/original", oracle.spec.name), setup, expr);
    Ok(Case::new(&oracle.spec, request, answer.response, &answer.rules))
}

/// The text cut before its last statement. A departure can lie in a spelling that printing would
/// lose.
fn as_written(oracle: &Oracle, text: &str, program: &Program) -> Option<(String, String)> {
    const TRIES: usize = 16;
    let separators = &oracle.spec.syntax.separators;
    let ends_statement =
        |c: char| c == '\n' || separators.iter().any(|separator| separator.ends_with(c));
    let text = text.trim_end().trim_end_matches(ends_statement);
    let cuts = text.rmatch_indices(ends_statement).map(|(at, found)| at + found.len()).take(TRIES);
    let mut halves = cuts.chain([0]).map(|cut| text.split_at(cut));
    let (setup, expr) = halves.find(|(setup, expr)| {
        oracle.notation().parse(setup, expr).is_ok_and(|parsed| parsed.tree == *program)
    })?;
    Some((setup.trim().to_owned(), expr.trim().to_owned()))
}

fn departure(runner: &Runner, case: Case) -> Result<Judged> {
    // As a stream, so that an implementation that cannot start is an error and not a crash.
    let mut judged = None;
    runner.stream([case].into_iter(), |_, case| {
        judged = Some(case);
        std::ops::ControlFlow::Continue(())
    })?;
    let judged = judged.ok_or_else(|| Error::new("the run was interrupted"))?;
    if judged.verdict == Verdict::Pass {
        return Err(Error::new("the program does not depart, so there is nothing to reduce")
            .hint(format!("the implementation gives what the oracle does: {}", judged.actual)));
    }
    Ok(judged)
}
