//! Sorts departures into those that are accounted for and those that are worth reducing.

use std::mem;
use std::time::Instant;

use super::blame::is_about_order;
use super::excuses::Excuses;
use super::findings::{Finding, Findings};
use super::symptom::Symptom;
use super::{Campaign, saved};
use crate::base::error::Result;
use crate::generate::Generator;
use crate::generate::reduce::{Reduction, case_of};
use crate::harness::{Job, Judged, Verdict, interrupt};
use crate::spec::RuleId;
use crate::suite::Case;

/// Past this many reductions, an implementation has enough to mend.
const MOST_REDUCTIONS: usize = 1_000;
/// How many reductions share each run of the implementation.
const WAVE: usize = 12;

pub(super) struct Triage<'c> {
    campaign: &'c Campaign<'c>,
    generator: &'c Generator<'c>,
    /// When reducing must stop.
    deadline: Option<Instant>,
    /// Each with the index of the finding that it stands for.
    symptoms: Vec<(Symptom, usize)>,
    excuses: Excuses<'c>,
    /// The listed cases are run at the first departure.
    has_asked_listed: bool,
    pending: Vec<(Symptom, Judged)>,
    reductions: usize,
    pub findings: Findings,
}

impl<'c> Triage<'c> {
    pub fn new(campaign: &'c Campaign<'c>, deadline: Option<Instant>) -> Self {
        Self {
            campaign,
            generator: campaign.programs.stream.generator,
            deadline,
            symptoms: Vec::new(),
            excuses: Excuses::new(campaign),
            has_asked_listed: false,
            pending: Vec::new(),
            reductions: 0,
            findings: Findings::default(),
        }
    }

    /// Takes a departure, and says how many now wait for [`Self::reduce_pending`].
    pub fn add(&mut self, case: Judged) -> usize {
        let symptom = Symptom::of(self.generator, &case);
        if case.is_flaky() {
            self.findings.add_flaky(case);
        } else if !self.account_for(&symptom) {
            self.pending.push((symptom, case));
        }
        self.pending.len()
    }

    /// Reduces what waits, the smallest first, since each result may account for many of the rest.
    pub fn reduce_pending(&mut self) -> Result<()> {
        if !self.pending.is_empty() && !mem::replace(&mut self.has_asked_listed, true) {
            self.excuses.ask_listed(self.campaign)?;
        }
        self.pending.sort_by_key(|(_, case)| case.setup.len() + case.expr.len());
        while !self.pending.is_empty() && self.may_reduce() {
            let mut wave: Vec<(Symptom, Judged)> = Vec::new();
            for (symptom, case) in mem::take(&mut self.pending) {
                let can_wait = wave.len() == WAVE
                    || wave.iter().any(|(other, _)| self.is_akin(other, &symptom));
                match self.account_for(&symptom) {
                    true => {}
                    false if can_wait => self.pending.push((symptom, case)),
                    false => wave.push((symptom, case)),
                }
            }
            self.reduce(wave)?;
        }
        self.set_aside();
        Ok(())
    }

    /// Keeps what waits as it is.
    pub fn set_aside(&mut self) {
        for (symptom, case) in mem::take(&mut self.pending) {
            if !self.account_for(&symptom) {
                let reason = self.listed_reason(&symptom);
                self.findings.add_unreduced(Judged { reason, ..case });
            }
        }
    }

    /// Makes a finding that has its id and its cause `known`, if it fails like a listed case.
    pub fn excuse(&self, finding: &mut Finding) {
        let (spec, case) = (self.campaign.language.spec(), &finding.case);
        let suspects_prose = finding.is_reduced && is_about_order(self.generator, case);
        let is_blamed = |rule: RuleId| {
            Some(&spec.clause_of(rule).id) == case.cause.as_ref()
                || (suspects_prose && spec[rule].cell.is_none())
        };
        let blamed = case.rules.iter().filter(|id| spec.rule_named(id).is_some_and(is_blamed));
        let reason = if case.is_flaky() {
            self.excuses.for_flaky(case)
        } else if finding.is_reduced || finding.programs == 1 {
            let by_cause = || self.excuses.by_cause(&Symptom::of(self.generator, case), blamed);
            self.excuses.by_id(&case.id, case).or_else(by_cause)
        } else {
            // It also counts programs that nobody has looked at.
            None
        };
        let case = &mut finding.case;
        case.reason = case.reason.take().or(reason.map(str::to_owned));
        case.verdict = if case.reason.is_some() { Verdict::Known } else { case.unlisted_verdict() };
    }

    /// Whether [`Self::excuse`] could, whatever the cause turns out to be.
    fn may_be_excused(&self, case: &Judged) -> bool {
        let id = saved::id_of(self.campaign.language.spec(), case);
        let symptom = Symptom::of(self.generator, case);
        case.reason.is_some()
            || self.excuses.by_id(&id, case).is_some()
            || self.excuses.by_cause(&symptom, case.rules.iter()).is_some()
    }

    /// Whether both look like the same listed failure, or the second like the first.
    fn is_akin(&self, first: &Symptom, second: &Symptom) -> bool {
        first.is_within(second)
            || self
                .listed_reason(first)
                .is_some_and(|reason| Some(reason) == self.listed_reason(second))
    }

    fn may_reduce(&self) -> bool {
        let has_time = self.deadline.is_none_or(|deadline| Instant::now() < deadline);
        has_time && !interrupt::is_interrupted() && self.reductions < MOST_REDUCTIONS
    }

    /// Counts a departure under an earlier finding. A listed failure is reduced once, for show.
    fn account_for(&mut self, symptom: &Symptom) -> bool {
        let earlier = self
            .symptoms
            .iter()
            .find(|(known, _)| known.explains(symptom))
            .map(|&(_, finding)| finding);
        let finding = earlier.or_else(|| self.findings.with_reason(&self.listed_reason(symptom)?));
        finding.inspect(|&finding| self.findings.count_under(finding)).is_some()
    }

    fn listed_reason(&self, symptom: &Symptom) -> Option<String> {
        self.excuses.by_likeness(symptom).map(str::to_owned)
    }

    fn reduce(&mut self, mut wave: Vec<(Symptom, Judged)>) -> Result<()> {
        self.reductions += wave.len();
        // An implementation that has departed by chance once is asked again before any work is
        // spent.
        if self.findings.has_flaky() {
            for (symptom, case) in mem::take(&mut wave) {
                wave.extend(self.confirmed(case, None)?.map(|case| (symptom, case)));
            }
        }
        if wave.is_empty() {
            return Ok(());
        }
        let start = |(_, case): &(Symptom, Judged)| Reduction::new(self.generator, case.clone());
        let mut reductions: Vec<_> = wave.iter().map(start).collect();
        let finished = self.campaign.runner.job().and_then(|mut job| {
            Reduction::run_all(&mut reductions, |cases| self.judge_candidates(&mut job, cases))
        });
        if !matches!(finished, Ok(true)) {
            let smallest =
                reductions.into_iter().filter_map(|reduction| reduction.into_path().pop());
            self.pending.extend(smallest.map(|case| (Symptom::of(self.generator, &case), case)));
            return finished.map(drop);
        }
        for ((original, _), reduction) in wave.iter().zip(reductions) {
            self.conclude(original, reduction.into_path())?;
        }
        Ok(())
    }

    /// An excluded candidate is not run, and a flaky one is a finding of its own. To the reducer
    /// both pass.
    fn judge_candidates(&mut self, job: &mut Job<'_>, cases: Vec<Case>) -> Result<Vec<Judged>> {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Ok(Vec::new());
        }
        let is_excluded = |case: &Case| self.campaign.programs.is_excluded(case);
        let mut answers =
            job.judge(cases.iter().filter(|it| !is_excluded(it)).cloned().collect())?.into_iter();
        let judge = |case: Case| {
            if !is_excluded(&case) {
                let judged = answers.next()?;
                if !judged.is_flaky() {
                    return Some(judged);
                }
                self.findings.add_flaky(judged);
            }
            Some(Judged::presumed_to_pass(case))
        };
        Ok(cases.into_iter().map_while(judge).collect())
    }

    /// Files the end of a reduction, and learns to account for the next program like its start.
    fn conclude(&mut self, original: &Symptom, mut path: Vec<Judged>) -> Result<()> {
        let symptoms: Vec<_> = path.iter().map(|case| Symptom::of(self.generator, case)).collect();
        let (Some(smallest), Some(symptom)) = (path.pop(), symptoms.last()) else { return Ok(()) };
        let is_same = |known: &Symptom| known.explains(symptom) && symptom.is_within(known);
        let same = self.symptoms.iter().find(|(known, _)| is_same(known)).map(|found| found.1);
        let earlier =
            same.or_else(|| self.findings.with_reason(self.excuses.by_likeness(symptom)?));
        let finding = match earlier {
            Some(finding) => finding,
            None => {
                let Some(case) = self.confirmed(smallest, path.into_iter().next())? else {
                    return Ok(());
                };
                let symptom = Symptom::of(self.generator, &case);
                let reason = self.listed_reason(&symptom);
                let finding = self.findings.add(Finding::new(Judged { reason, ..case }));
                self.learn(symptom, finding);
                finding
            }
        };
        self.findings.count_under(finding);

        // The last steps may have changed the types or the operator, and so the clauses.
        let is_narrow = self.may_be_excused(self.findings.case(finding));
        let covers = |step: &&Symptom| match is_narrow {
            true => (*step).clone().narrowed().is_within(original),
            false => step.is_within(original),
        };
        let witness = symptoms.iter().rev().find(covers).unwrap_or(original);
        self.learn(witness.extended_to(original), finding);
        Ok(())
    }

    fn learn(&mut self, symptom: Symptom, finding: usize) {
        let is_narrow = self.may_be_excused(self.findings.case(finding));
        self.symptoms.push((if is_narrow { symptom.narrowed() } else { symptom }, finding));
    }

    /// The reduced case, or else the original, if it also departs alone in a fresh process.
    /// If neither does, the original is a flaky finding.
    fn confirmed(&mut self, smallest: Judged, original: Option<Judged>) -> Result<Option<Judged>> {
        let mut flaky = None;
        for mut case in [smallest].into_iter().chain(original) {
            match self.campaign.runner.confirm(case_of(&case))? {
                Some(again) if matches!(again.verdict, Verdict::Pass | Verdict::Flaky) => {
                    case.note_second_try(again);
                    flaky = Some(case);
                }
                again => return Ok(Some(again.unwrap_or(case))),
            }
        }
        flaky.into_iter().for_each(|case| self.findings.add_flaky(case));
        Ok(None)
    }
}
