//! Sorts departures into those that are accounted for and those that are worth reducing.

use std::mem;
use std::time::Instant;

use fnv::FnvHashSet;

use super::findings::{Finding, Findings};
use super::pattern::Pattern;
use crate::base::error::Result;
use crate::generate::Generator;
use crate::generate::reduce::{Reduction, case_of};
use crate::harness::{Judged, KnownFailures, Runner, Verdict, interrupt};
use crate::language::Language;

/// Past this many reductions, an implementation has enough to mend.
const MOST_REDUCTIONS: usize = 1_000;
/// How many reductions share each run of the implementation.
const WAVE: usize = 12;

pub(super) struct Triage<'c> {
    language: &'c Language,
    generator: &'c Generator<'c>,
    runner: &'c Runner,
    known: &'c KnownFailures,
    /// When reducing must stop.
    deadline: Option<Instant>,
    /// Each with the index of the finding that it stands for.
    patterns: Vec<(Pattern, usize)>,
    /// How the listed failures fare now, with their reasons. Asked at the first departure.
    listed: Option<Vec<(Pattern, String)>>,
    pending: Vec<(Pattern, Judged)>,
    reductions: usize,
    pub findings: Findings,
}

impl<'c> Triage<'c> {
    pub fn new(campaign: &'c super::Campaign<'c>, deadline: Option<Instant>) -> Self {
        Self {
            language: campaign.language,
            generator: campaign.stream.generator,
            runner: campaign.runner,
            known: campaign.known,
            deadline,
            patterns: Vec::new(),
            listed: None,
            pending: Vec::new(),
            reductions: 0,
            findings: Findings::default(),
        }
    }

    /// Takes a departure, and says how many now wait for [`Self::settle`].
    pub fn add(&mut self, case: Judged) -> usize {
        let pattern = Pattern::of(self.generator, &case);
        if !self.account_for(&pattern) {
            self.pending.push((pattern, case));
        }
        self.pending.len()
    }

    /// Reduces what waits, the smallest first, since each result may account for many of the rest.
    pub fn settle(&mut self) -> Result<()> {
        if !self.pending.is_empty() && self.listed.is_none() {
            self.listed = Some(self.ask_listed()?);
        }
        self.pending.sort_by_key(|(_, case)| case.setup.len() + case.expr.len());
        while !self.pending.is_empty() && self.may_reduce() {
            let mut wave: Vec<(Pattern, Judged)> = Vec::new();
            for (pattern, case) in mem::take(&mut self.pending) {
                let can_wait = wave.len() == WAVE
                    || wave.iter().any(|(other, _)| self.is_akin(other, &pattern));
                match self.account_for(&pattern) {
                    true => {}
                    false if can_wait => self.pending.push((pattern, case)),
                    false => wave.push((pattern, case)),
                }
            }
            self.reduce(wave)?;
        }
        self.set_aside();
        Ok(())
    }

    /// Keeps what waits as it is.
    pub fn set_aside(&mut self) {
        for (pattern, case) in mem::take(&mut self.pending) {
            if !self.account_for(&pattern) {
                let reason = self.listed_reason(&pattern);
                self.findings.add_unreduced(Judged { reason, ..case });
            }
        }
    }

    /// Makes a finding `known` if the list has it, or its cause. A cause is no excuse if the cases
    /// listed with it pass now, or depart with another verdict.
    pub fn excuse(&self, case: &mut Judged) {
        let (verdict, by_pattern) = (case.verdict, case.reason.take());
        let still_holds = |reason: &&str| {
            let mut listed =
                self.listed.iter().flatten().filter(|(_, listed)| listed == reason).peekable();
            listed.peek().is_none() || listed.any(|(pattern, _)| pattern.verdict() == verdict)
        };
        // A list may name the clause, or one cell of it that the program uses.
        let spec = self.language.spec();
        let cells = case.rules.iter().map(|rule| &**rule).filter(|rule| {
            spec.rule_named(rule).map(|rule| &spec.clause_of(rule).id) == case.cause.as_ref()
        });
        let mut causes = case.cause.as_deref().into_iter().chain(cells);
        let by_cause = causes.find_map(|cause| self.known.reason_for_cause(cause));
        self.known.apply(case);
        case.reason =
            case.reason.take().or(by_pattern).or(by_cause.filter(still_holds).map(str::to_owned));
        case.verdict = if case.reason.is_some() { Verdict::Known } else { verdict };
    }

    /// Whether both look like the same listed failure, or the second like the first.
    fn is_akin(&self, first: &Pattern, second: &Pattern) -> bool {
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
    fn account_for(&mut self, pattern: &Pattern) -> bool {
        let earlier = self
            .patterns
            .iter()
            .find(|(known, _)| known.explains(pattern))
            .map(|&(_, finding)| finding);
        let finding = earlier.or_else(|| self.findings.with_reason(&self.listed_reason(pattern)?));
        finding.inspect(|&finding| self.findings.count_under(finding)).is_some()
    }

    fn listed_reason(&self, pattern: &Pattern) -> Option<String> {
        let mut listed = self.listed.iter().flatten();
        listed.find(|(known, _)| known.explains(pattern)).map(|(_, reason)| reason.clone())
    }

    /// Runs one listed case for each way through the tables. One that passes now excuses nothing.
    fn ask_listed(&self) -> Result<Vec<(Pattern, String)>> {
        let ids: FnvHashSet<_> = self.known.ids().collect();
        if ids.is_empty() {
            return Ok(Vec::new());
        }
        let mut cases = self.language.cases()?;
        cases.retain(|case| ids.contains(case.request.id.as_str()));
        cases.sort_by_key(|case| (!case.request.setup.is_empty(), case.request.expr.len()));
        let (spec, mut seen) = (self.language.spec(), FnvHashSet::default());
        cases.retain(|case| {
            let clauses = case.rules().filter_map(|rule| Some(spec[spec.rule_named(rule)?].clause));
            seen.insert(clauses.collect::<Vec<_>>())
        });
        let mut listed = Vec::new();
        for mut case in self.runner.job()?.judge(cases)? {
            self.known.apply(&mut case);
            let pattern = Pattern::of(self.generator, &case);
            listed.extend(case.reason.map(|reason| (pattern, reason)));
        }
        Ok(listed)
    }

    fn reduce(&mut self, mut wave: Vec<(Pattern, Judged)>) -> Result<()> {
        self.reductions += wave.len();
        // An implementation that has departed by chance once is asked again before any work is spent.
        if self.findings.has_unconfirmed() {
            for (pattern, case) in mem::take(&mut wave) {
                wave.extend(self.confirmed(case, None)?.map(|case| (pattern, case)));
            }
        }
        if wave.is_empty() {
            return Ok(());
        }
        let start = |(_, case): &(Pattern, Judged)| Reduction::new(self.generator, case.clone());
        let mut reductions: Vec<_> = wave.iter().map(start).collect();
        let finished = self.runner.job().and_then(|mut job| {
            let has_time = || self.deadline.is_none_or(|deadline| Instant::now() < deadline);
            Reduction::run_all(&mut reductions, |cases| {
                if has_time() { job.judge(cases) } else { Ok(Vec::new()) }
            })
        });
        if !matches!(finished, Ok(true)) {
            let smallest =
                reductions.into_iter().filter_map(|reduction| reduction.into_path().pop());
            self.pending.extend(smallest.map(|case| (Pattern::of(self.generator, &case), case)));
            return finished.map(drop);
        }
        for ((original, _), reduction) in wave.iter().zip(reductions) {
            self.conclude(original, reduction.into_path())?;
        }
        Ok(())
    }

    /// Files the end of a reduction, and learns to account for the next program like its start.
    fn conclude(&mut self, original: &Pattern, mut path: Vec<Judged>) -> Result<()> {
        let patterns: Vec<_> = path.iter().map(|case| Pattern::of(self.generator, case)).collect();
        let (Some(smallest), Some(pattern)) = (path.pop(), patterns.last()) else { return Ok(()) };
        let reason = self.listed_reason(pattern);
        let same = self
            .patterns
            .iter()
            .find(|(known, _)| known.explains(pattern) && pattern.is_within(known));
        let earlier = same
            .map(|&(_, finding)| finding)
            .or_else(|| self.findings.with_reason(reason.as_ref()?));
        let finding = match earlier {
            Some(finding) => finding,
            None => {
                let Some(case) = self.confirmed(smallest, path.into_iter().next())? else {
                    return Ok(());
                };
                let finding = self.findings.add(Finding::new(Judged { reason, ..case }));
                self.patterns.push((pattern.clone(), finding));
                finding
            }
        };
        self.findings.count_under(finding);
        // The last steps may have changed the types or the operator, and so the clauses.
        let witness =
            patterns.iter().rev().find(|step| step.is_within(original)).unwrap_or(original);
        self.patterns.push((witness.extended_to(original), finding));
        Ok(())
    }

    /// The reduced case, or else the original, if it also departs alone in a fresh process.
    fn confirmed(&mut self, smallest: Judged, original: Option<Judged>) -> Result<Option<Judged>> {
        let reported = original.clone().unwrap_or_else(|| smallest.clone());
        for case in [smallest].into_iter().chain(original) {
            match self.runner.confirm(case_of(&case))? {
                Some(again) if again.verdict == Verdict::Pass => {}
                again => return Ok(Some(again.unwrap_or(case))),
            }
        }
        self.findings.add_unconfirmed(reported);
        Ok(None)
    }
}
