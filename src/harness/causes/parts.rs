//! Asks the implementation for the operands and the inner steps of each new departure.
//!
//! A part that is wrong by itself takes the blame, and one that passes clears its rules. So
//! `2 - "10"` is not charged to `-` if `2 - 10` passes.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use fnv::FnvHashMap;
use indexmap::IndexMap;

use super::{Diagnosis, WrongPart};
use crate::base::error::Result;
use crate::base::text::abridged;
use crate::harness::{Judged, Runner, Verdict};
use crate::oracle::{Answer, Detail, Oracle};
use crate::spec::RuleId;
use crate::suite::Case;
use crate::syntax::{Expr, Program};
use crate::value::{Request, Response};

/// The parts of a wrong part are asked for in the next round.
const ROUNDS: usize = 3;
const PARTS_OF_A_PROGRAM: usize = 16;
/// A run asks for no more parts than it has cases, or than this.
const LEAST_ALLOWANCE: usize = 200;

/// The setup and the expression.
type Text = (String, String);

/// A departure, or a part of one.
struct Node {
    expected: Response,
    rules: Vec<RuleId>,
    /// What the implementation made of it, once it has been asked.
    result: Option<(Verdict, Response)>,
    /// The nodes of its own parts, once those have been looked for.
    parts: Option<Vec<(usize, Relation)>>,
    /// The cell of its last operation, which only a `Respelling` can clear.
    last_cell: Option<RuleId>,
}

#[derive(Clone, Copy, PartialEq)]
enum Relation {
    /// An operand, or a step within another step.
    Inner,
    /// One of the program's own operations, with the values of its operands written out.
    Step,
    /// The whole program, with all its parentheses and blanks.
    Respelling,
}

struct Inquiry<'i> {
    oracle: &'i Oracle,
    nodes: IndexMap<Text, Node>,
}

/// Gives each new departure a diagnosis. Those that hang are left alone, since their parts may.
pub(in crate::harness) fn ask_for_parts(
    oracle: &Oracle,
    runner: &Runner,
    judged: &mut [Judged],
) -> Result<()> {
    let mut allowance = judged.len().max(LEAST_ALLOWANCE);
    let is_new = |case: &&mut Judged| {
        matches!(case.verdict, Verdict::Fail | Verdict::Crash | Verdict::Unsupported)
    };
    let mut departures: Vec<_> = judged.iter_mut().filter(is_new).collect();
    departures.sort_by_cached_key(|case| (case.setup.len() + case.expr.len(), case.id.clone()));
    let mut inquiry = Inquiry { oracle, nodes: IndexMap::new() };
    let roots: Vec<_> = departures.iter().map(|case| inquiry.add_departure(case)).collect();

    for _ in 0..ROUNDS {
        let mut unasked = inquiry.find_parts(allowance);
        unasked.truncate(allowance);
        if unasked.is_empty() {
            break;
        }
        allowance -= unasked.len();
        inquiry.ask(runner, &unasked)?;
    }
    let mut diagnoses = FnvHashMap::default();
    for (case, root) in departures.into_iter().zip(roots) {
        let diagnosis = diagnoses.entry(root).or_insert_with(|| inquiry.diagnosis(root));
        case.diagnosis = Some(Box::new(diagnosis.clone()));
    }
    Ok(())
}

impl Inquiry<'_> {
    fn add_departure(&mut self, case: &Judged) -> usize {
        let rules = case.rules.iter().filter_map(|id| self.oracle.spec.rule_named(id)).collect();
        let (expected, result) = (case.expected.clone(), Some((case.verdict, case.actual.clone())));
        let node = Node { expected, rules, result, parts: None, last_cell: None };
        self.nodes.insert_full((case.setup.clone(), case.expr.clone()), node).0
    }

    /// Adds the parts of each wrong node that has none yet, and gives the nodes that are new.
    fn find_parts(&mut self, allowance: usize) -> Vec<usize> {
        let known = self.nodes.len();
        for index in 0..known {
            let node = &self.nodes[index];
            let is_wrong = node.result.as_ref().is_some_and(|(verdict, _)| verdict.departs());
            if is_wrong && node.parts.is_none() && self.nodes.len() - known < allowance {
                self.nodes[index].parts = Some(self.parts_of(index));
            }
        }
        (known..self.nodes.len()).collect()
    }

    fn parts_of(&mut self, whole: usize) -> Vec<(usize, Relation)> {
        let (oracle, notation) = (self.oracle, self.oracle.notation());
        let Some(Ok(parsed)) =
            self.nodes.get_index(whole).map(|(it, _)| notation.parse(&it.0, &it.1))
        else {
            return Vec::new();
        };
        let mut texts = vec![(notation.print(&parsed.tree), Relation::Respelling)];
        let inner = inner_programs(&parsed.tree).into_iter();
        texts.extend(inner.map(|program| (notation.print(&program), Relation::Inner)));

        let mut steps = oracle.answer_parsed(Ok(parsed), Detail::Steps).steps;
        steps.retain(|step| oracle.spec[step.rule].cell.is_some());
        self.nodes[whole].last_cell = steps.last().map(|step| step.rule);
        for step in steps.into_iter().rev().take(PARTS_OF_A_PROGRAM / 2) {
            // A step has its values in the short notation, which the language may read otherwise.
            let answer = oracle.answer("", &step.operation);
            let shown = abridged(&answer.response.ending(), 40).into_owned();
            let is_same = [&*shown, answer.response.outcome.name()].contains(&&*step.result);
            if is_same && answer.rules.contains(&step.rule) {
                let relation = if step.depth == 0 { Relation::Step } else { Relation::Inner };
                texts.push(((String::new(), step.operation), relation));
            }
        }
        texts
            .into_iter()
            .filter_map(|(text, relation)| Some((self.part(whole, text)?, relation)))
            .collect()
    }

    /// The node of a text, if that is specified and does nothing that the whole does not. An
    /// operand that is never evaluated cannot be to blame.
    fn part(&mut self, whole: usize, text: Text) -> Option<usize> {
        let (spec, outer) = (&self.oracle.spec, &self.nodes[whole].rules);
        let is_within = |rules: &[RuleId]| {
            rules.iter().all(|rule| spec[*rule].cell.is_none() || outer.contains(rule))
        };
        if let Some((index, _, node)) = self.nodes.get_full(&text) {
            return (index != whole && is_within(&node.rules)).then_some(index);
        }
        let Answer { response, rules, .. } = self.oracle.answer(&text.0, &text.1);
        if !response.outcome.is_specified()
            || response.outcome.is_syntax_error()
            || !is_within(&rules)
        {
            return None;
        }
        let node = Node {
            expected: response,
            rules: rules.to_vec(),
            result: None,
            parts: None,
            last_cell: None,
        };
        Some(self.nodes.insert_full(text, node).0)
    }

    fn ask(&mut self, runner: &Runner, indexes: &[usize]) -> Result<()> {
        let spec = &self.oracle.spec;
        let case = |&index: &usize| {
            let ((setup, expr), node) = self.nodes.get_index(index)?;
            let request = Request::new(format!("{}/part/{index}", spec.name), setup, expr);
            Some(Case::new(spec, request, node.expected.clone(), &node.rules))
        };
        let cases: Vec<_> = indexes.iter().filter_map(case).collect();
        runner.stream_again(cases.into_iter(), |position, judged| {
            self.nodes[indexes[position]].result = Some((judged.verdict, judged.actual));
            ControlFlow::Continue(())
        })
    }

    fn verdict(&self, index: usize) -> Option<Verdict> {
        self.nodes[index].result.as_ref().map(|(verdict, _)| *verdict)
    }

    fn diagnosis(&self, root: usize) -> Diagnosis {
        let smallest = self.smallest_wrong_part(root);
        let is_whole = self.length(smallest) >= self.length(root)
            || self.respelling_of(root) == Some(smallest);
        let suspects = self.suspects(smallest).map(|rule| self.oracle.spec[rule].id.clone());
        Diagnosis {
            part: if is_whole { None } else { self.as_wrong_part(smallest) },
            suspects: Some(suspects.collect()),
            ..Diagnosis::default()
        }
    }

    /// Goes from each wrong program to the shortest of its parts that is wrong in the same way.
    fn smallest_wrong_part(&self, root: usize) -> usize {
        let length = |&index: &usize| self.length(index);
        let (mut path, mut smallest) = (vec![root], root);
        loop {
            let is_seen = |index: usize| path.contains(&index);
            // A step may be the very program again, without its parentheses.
            let is_new =
                |&part: &usize| !is_seen(part) && !self.respelling_of(part).is_some_and(is_seen);
            let parts = self.nodes[smallest].parts.iter().flatten().map(|&(index, _)| index);
            let wrong = parts.filter(|&part| self.verdict(part) == self.verdict(root));
            let Some(next) = wrong.filter(is_new).min_by_key(length) else { return smallest };
            path.push(next);
            smallest = next;
        }
    }

    fn length(&self, index: usize) -> Option<usize> {
        self.nodes.get_index(index).map(|((setup, expr), _)| setup.len() + expr.len())
    }

    fn respelling_of(&self, index: usize) -> Option<usize> {
        let parts = self.nodes[index].parts.as_ref()?;
        parts.iter().find(|(_, relation)| *relation == Relation::Respelling).map(|&(part, _)| part)
    }

    fn as_wrong_part(&self, index: usize) -> Option<WrongPart> {
        let (text, node) = self.nodes.get_index(index)?;
        let ((setup, expr), (_, actual)) = (text.clone(), node.result.clone()?);
        Some(WrongPart { setup, expr, expected: node.expected.clone(), actual })
    }

    fn suspects(&self, index: usize) -> impl Iterator<Item = RuleId> {
        let node = &self.nodes[index];
        let clears = move |rule: RuleId, &(part, relation): &(usize, Relation)| {
            let may_clear = match relation {
                Relation::Inner => Some(rule) != node.last_cell,
                Relation::Step => false,
                Relation::Respelling => true,
            };
            may_clear
                && self.verdict(part) == Some(Verdict::Pass)
                && self.nodes[part].rules.contains(&rule)
        };
        let parts = node.parts.as_deref().unwrap_or_default();
        node.rules.iter().copied().filter(move |&rule| !parts.iter().any(|part| clears(rule, part)))
    }
}

/// The operands of a program and of its statements, each with the statements that it needs.
fn inner_programs(program: &Program) -> Vec<Program> {
    let statements = program.setup.iter().enumerate().rev();
    let mut pending: VecDeque<_> =
        [(program.setup.len(), &program.expr)].into_iter().chain(statements).collect();
    let mut found = Vec::new();
    while let Some((earlier, expr)) =
        pending.pop_front().filter(|_| found.len() < PARTS_OF_A_PROGRAM)
    {
        if !matches!(expr, Expr::Function(..)) {
            pending.extend(expr.children().into_iter().map(|child| (earlier, child)));
        }
        // A variable would seem to clear all of the statements before it.
        if !matches!(expr, Expr::Declare(_) | Expr::Name(_) | Expr::Word(_))
            && *expr != program.expr
        {
            let setup =
                if has_names(expr) { program.setup[..earlier].to_vec() } else { Vec::new() };
            found.push(Program { setup, expr: expr.clone() });
        }
    }
    found
}

fn has_names(expr: &Expr) -> bool {
    let mut parts = vec![expr];
    while let Some(part) = parts.pop() {
        if matches!(part, Expr::Name(_)) {
            return true;
        }
        parts.extend(part.children());
    }
    false
}
