//! One run of some cases, from the runner to verdicts with causes.

use std::ops::ControlFlow;

use super::{Judged, KnownFailures, Runner, Summary, causes};
use crate::base::error::Result;
use crate::spec::Spec;
use crate::suite::Case;

pub(crate) struct Validation<'v> {
    pub spec: &'v Spec,
    pub runner: &'v Runner,
    pub known: &'v KnownFailures,
    /// Stops at the first case that fails the run.
    pub fail_fast: bool,
}

impl Validation<'_> {
    /// The cases that were judged, which are fewer after Ctrl-C or with `fail_fast`.
    pub fn run(&self, cases: Vec<Case>, mut progress: impl FnMut(&Summary)) -> Result<Vec<Judged>> {
        let (mut judged, mut summary) = (Vec::with_capacity(cases.len()), Summary::default());
        self.runner.stream(cases.into_iter(), |_, mut case| {
            self.known.apply(&mut case);
            summary.add(case.verdict);
            progress(&summary);
            let stops = self.fail_fast && case.verdict.fails_the_run();
            judged.push(case);
            if stops { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        causes::blame(self.spec, &mut judged);
        Ok(judged)
    }
}
