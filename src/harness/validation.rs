//! One run of some cases, from the runner to verdicts with causes.

use std::ops::ControlFlow;

use fnv::FnvHashMap;

use super::{Failure, Judged, KnownFailures, Runner, Summary, Verdict, causes, flaky, interrupt};
use crate::base::error::Result;
use crate::language::Language;
use crate::suite::Case;

pub(crate) struct Validation<'v> {
    pub language: &'v Language,
    pub runner: &'v Runner,
    pub known: &'v KnownFailures,
    /// Stops at the first case that fails the run.
    pub fail_fast: bool,
    /// Whether the list is about to be updated, which needs to know whose answers vary.
    pub will_bless: bool,
}

impl Validation<'_> {
    /// The cases that were judged, which are fewer after Ctrl-C or with `fail_fast`.
    pub fn run(&self, cases: Vec<Case>, mut progress: impl FnMut(&Summary)) -> Result<Vec<Judged>> {
        let (mut judged, mut summary) = (Vec::with_capacity(cases.len()), Summary::default());
        self.runner.stream(cases.into_iter(), |_, mut case| {
            self.known.apply(&mut case);
            summary.add(case.verdict);
            progress(&summary);
            let stops = self.fail_fast && case.verdict.fails_the_run() && !self.may_be_flaky(&case);
            judged.push(case);
            if stops { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        if self.runner.is_live() && !interrupt::is_interrupted() {
            self.try_again(&mut judged)?;
            judged.iter_mut().for_each(|case| self.known.apply(case));
            self.find_triggers(&mut judged)?;
            causes::ask_for_parts(&self.language.oracle, self.runner, &mut judged)?;
        }
        causes::blame(self.language, &mut judged)?;
        Ok(judged)
    }

    /// Whether a case is listed as flaky, and fails as listed but has not been seen to pass.
    fn may_be_flaky(&self, case: &Judged) -> bool {
        self.known.failure_of(&case.id) == Some(&Failure::Flaky(case.first_verdict()))
    }

    fn try_again(&self, judged: &mut [Judged]) -> Result<()> {
        for case in judged.iter_mut().filter(|case| self.may_be_flaky(case)) {
            flaky::give_more_chances(self.runner, case)?;
        }
        let is_in_doubt = |case: &Judged| {
            let is_unrecorded = || self.will_bless && self.known.failure_of(&case.id).is_none();
            matches!(case.first_verdict(), Verdict::Fail | Verdict::Unsupported)
                && !case.asked.was_tried_twice
                && (case.verdict != Verdict::Known || is_unrecorded())
        };
        flaky::ask_again(self.runner, judged.iter_mut().filter(|case| is_in_doubt(case)).collect())
    }

    fn find_triggers(&self, judged: &mut [Judged]) -> Result<()> {
        if !judged.iter().any(|case| case.verdict == Verdict::Flaky) {
            return Ok(());
        }
        let by_position: FnvHashMap<_, _> =
            judged.iter().map(|case| (case.asked.position, case.to_case())).collect();
        let flaky = judged.iter_mut().filter(|case| case.verdict == Verdict::Flaky);
        flaky::find_triggers(self.runner, flaky, |at| by_position.get(&Some(at)).cloned())
    }
}
