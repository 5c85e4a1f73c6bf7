//! Shrinks a program that departs, for as long as it departs in the same way.
//!
//! The oracle gives each smaller program its own expected response, so an edit need not keep the
//! meaning. Candidates are asked in batches, since starting an implementation can cost more than a
//! hundred cases.
//!
//! The fault may lie in precedence or spelling, so candidates keep the program's style for as long
//! as no plainer one departs too.

mod edits;
mod leaves;

use std::collections::VecDeque;
use std::mem;

use fnv::FnvHashSet;

use self::edits::{Edit, Editor};
use super::Generator;
use super::generator::{fingerprint, tree_of};
use super::holes::is_well_formed;
use super::probe::Probe;
use super::tree::{nodes, nodes_until, parts};
use crate::base::error::Result;
use crate::harness::{Judged, Verdict};
use crate::oracle::Detail;
use crate::spec::RuleId;
use crate::suite::Case;
use crate::syntax::{Expr, Program, Style};
use crate::value::{Outcome, Phase, Request};

/// The kinds of departure that a reduction keeps apart.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Departure {
    WrongResult,
    MissingError,
    UnexpectedError,
    Unreadable,
    Fault(Verdict),
}

impl Departure {
    fn of(case: &Judged) -> Option<Self> {
        Some(match (Verdict::of(&case.expected, &case.actual), &case.actual.outcome) {
            (Verdict::Pass, _) => return None,
            (Verdict::Fail, Outcome::Error(Phase::Syntax, _)) => Self::Unreadable,
            (Verdict::Fail, Outcome::Error(..)) => Self::UnexpectedError,
            (Verdict::Fail, _) if matches!(case.expected.outcome, Outcome::Error(..)) => {
                Self::MissingError
            }
            (Verdict::Fail, _) => Self::WrongResult,
            (fault, _) => Self::Fault(fault),
        })
    }

    /// Whether it can be a mere consequence of a wrong operand.
    fn may_follow(self) -> bool {
        matches!(self, Self::WrongResult | Self::MissingError | Self::UnexpectedError)
    }

    /// How many candidates to ask at once. Each that dies or hangs costs a process, or a timeout.
    fn batch(self) -> usize {
        match self {
            Self::Fault(Verdict::Timeout) => 1,
            Self::Fault(Verdict::Crash) => 6,
            _ => 24,
        }
    }
}

/// Nodes first. Then the cells and the rules in prose that are used, by which `$compare(a, b)`
/// beats `a < b`; then the leaves; then the style.
type Size = (usize, usize, usize, Style);

struct Candidate {
    program: Program,
    size: Size,
    /// Whether it is one of the program's operands, alone.
    is_part: bool,
}

/// One program on its way down.
pub(crate) struct Reduction<'g> {
    generator: &'g Generator<'g>,
    probe: Probe<'g>,
    /// Each program that departed, from the original to the smallest.
    path: Vec<Judged>,
    current: Option<(Program, Size, Departure)>,
    edits: VecDeque<Edit>,
    waiting: VecDeque<(Candidate, Case)>,
    asked: Vec<Candidate>,
    tried: FnvHashSet<u64>,
    /// An operand that is wrong in another way. If nothing else helps, it is the cause.
    wrong_part: Option<(Candidate, Judged)>,
}

impl<'g> Reduction<'g> {
    pub fn new(generator: &'g Generator<'g>, original: Judged) -> Self {
        let mut reduction = Self {
            generator,
            probe: Probe::new(generator.oracle),
            path: Vec::new(),
            current: None,
            edits: VecDeque::new(),
            waiting: VecDeque::new(),
            asked: Vec::new(),
            tried: FnvHashSet::default(),
            wrong_part: None,
        };
        match tree_of(generator.oracle, &case_of(&original).request) {
            Some(program) => {
                let rules =
                    original.rules.iter().filter_map(|id| generator.oracle.spec.rule_named(id));
                let size = size(generator, &program, &Vec::from_iter(rules), Style::Plain);
                reduction.move_to(Candidate { program, size, is_part: false }, original);
            }
            None => reduction.path.push(original),
        }
        reduction
    }

    /// Runs reductions side by side to their ends, or until `judge` leaves cases unanswered.
    /// Fails if a candidate meets a fault of the pack.
    pub fn run_all(
        reductions: &mut [Self],
        mut judge: impl FnMut(Vec<Case>) -> Result<Vec<Judged>>,
    ) -> Result<bool> {
        loop {
            let cases: Vec<_> = reductions.iter_mut().flat_map(Self::ask).collect();
            reductions.iter().try_for_each(|reduction| reduction.probe.check())?;
            let count = cases.len();
            if count == 0 {
                return Ok(true);
            }
            let answers = judge(cases)?;
            let is_cut_short = answers.len() < count;
            let mut answers = answers.into_iter();
            reductions.iter_mut().for_each(|reduction| reduction.learn(&mut answers));
            if is_cut_short {
                return Ok(false);
            }
        }
    }

    /// The programs that departed on the way, the original first and the smallest last.
    pub fn into_path(self) -> Vec<Judged> {
        self.path
    }

    /// The next candidates to run. None are left once the program is as small as it gets.
    fn ask(&mut self) -> Vec<Case> {
        let Some(&(_, _, departure)) = self.current.as_ref() else { return Vec::new() };
        while self.waiting.len() < departure.batch()
            && let Some(edit) = self.edits.pop_front()
        {
            self.prepare(edit);
        }
        if self.waiting.is_empty()
            && let Some((part, judged)) = self.wrong_part.take()
        {
            self.move_to(part, judged);
            return self.ask();
        }
        let batch = self.waiting.drain(..departure.batch().min(self.waiting.len()));
        let cases: Vec<Case>;
        (self.asked, cases) = batch.unzip();
        self.tried.extend(cases.iter().map(|case| fingerprint(&case.request)));
        cases
    }

    fn prepare(&mut self, edit: Edit) {
        let Some((current, (.., style), _)) = &self.current else { return };
        let (spec, style) = (self.probe.spec, *style);
        let programs = Editor::new(&self.generator.inventory, &self.probe, current).apply(edit);
        for program in programs.into_iter().filter(|program| is_well_formed(spec, program)) {
            self.offer(program, style, edit.isolates());
        }
    }

    /// Adds a candidate, if it is specified, new and smaller than the current program.
    fn offer(&mut self, program: Program, style: Style, is_part: bool) {
        let (Some((_, limit, _)), spec) = (&self.current, self.probe.spec) else { return };
        let Some((mut request, answer)) = self.probe.specified_in(style, &program, Detail::Rules)
        else {
            return;
        };
        let size = size(self.generator, &program, &answer.rules, style);
        let fingerprint = fingerprint(&request);
        request.id = format!("{}/reduce/{fingerprint:016x}", spec.name);
        let is_new = !self.tried.contains(&fingerprint)
            && self.waiting.iter().all(|(_, other)| other.request != request);
        if size < *limit && is_new {
            let case = Case::new(spec, request, answer.response, &answer.rules);
            self.waiting.push_back((Candidate { program, size, is_part }, case));
        }
    }

    fn learn(&mut self, answers: &mut impl Iterator<Item = Judged>) {
        let Some(&(_, _, wanted)) = self.current.as_ref() else { return };
        let mut best = None;
        for (candidate, judged) in mem::take(&mut self.asked).into_iter().zip(&mut *answers) {
            let kept = match Departure::of(&judged) {
                Some(found) if found == wanted => &mut best,
                Some(found) if candidate.is_part && found.may_follow() && wanted.may_follow() => {
                    &mut self.wrong_part
                }
                _ => continue,
            };
            if kept.as_ref().is_none_or(|(other, _): &(Candidate, _)| candidate.size < other.size) {
                *kept = Some((candidate, judged));
            }
        }
        best.into_iter().for_each(|(candidate, judged)| self.move_to(candidate, judged));
    }

    fn move_to(&mut self, candidate: Candidate, judged: Judged) {
        self.wrong_part.take_if(|(part, _)| part.size >= candidate.size);
        let Candidate { program, mut size, .. } = candidate;
        // Several styles may give this text, and the plainest of them counts.
        size.3 = self.generator.oracle.notation().style_of(&program, &judged.setup, &judged.expr);
        self.edits =
            Editor::new(&self.generator.inventory, &self.probe, &program).edits().collect();
        self.waiting.clear();
        self.current = Departure::of(&judged).map(|departure| (program.clone(), size, departure));
        self.path.push(judged);
        for plainer in Style::ALL.into_iter().filter(|&style| style < size.3) {
            self.offer(program.clone(), plainer, false);
        }
    }
}

fn size(generator: &Generator<'_>, program: &Program, rules: &[RuleId], style: Style) -> Size {
    let spec = &generator.oracle.spec;
    let rules = rules.iter().filter(|&&rule| spec.clause_of(rule).is_main()).count();
    let whole =
        |root| nodes_until(root, |node| generator.inventory.literals.is_number(node)).count();
    let of_node = |node: &Expr| leaves::weight(spec, &generator.inventory, node);
    let weight = |root: &Expr| nodes(root).map(of_node).sum::<usize>();
    (parts(program).map(whole).sum(), rules, parts(program).map(weight).sum(), style)
}

/// The case that was judged, to be asked again.
pub(super) fn case_of(judged: &Judged) -> Case {
    Case {
        request: Request::new(&judged.id, &judged.setup, &judged.expr),
        expected: judged.expected.clone(),
        rules: judged.rules.clone(),
    }
}
