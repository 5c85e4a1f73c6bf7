//! Looks for a program that tells a surviving mutant from the pack.
//!
//! It tries a pool of generated programs first. Then it changes those that reach the mutant's rule
//! a little at a time, and keeps each result that still does.

use std::slice;

use arbitrary::Unstructured;

use super::{Fate, Strength, Trial, coverage_of, fate_on};
use crate::base::error::Result;
use crate::base::parallel::Parallel;
use crate::base::random::Random;
use crate::generate::Generator;
use crate::generate::reduce::Reduction;
use crate::generate::stream::Stream;
use crate::harness::Judged;
use crate::mutation::{Coverage, Mutant};
use crate::oracle::{Detail, Oracle};
use crate::spec::code::{Constant, Term};
use crate::spec::{ClauseId, Spec};
use crate::suite::Case;
use crate::suite::boundaries::{self, number_in};
use crate::syntax::{Expr, Program};
use crate::value::Request;

const POOL: u64 = 20_000;
const CHANGES: usize = 4_000;
/// How many programs are kept to be changed, and how long they may be.
const PARENTS: usize = 300;
const LONGEST_PARENT: usize = 300;
/// What is typed into a program, besides the constants of the mutant's rule.
const KEYS: &str = "0 0 1 1 2 5 7 9 00 99 000000 a f e e- e+ x . - + _";

pub(crate) struct Search<'s> {
    strength: &'s Strength<'s>,
    generator: Generator<'s>,
    seed: u64,
    pool: Vec<Case>,
    coverage: Coverage,
    /// The samples and the common boundaries.
    operands: Vec<Expr>,
}

/// The search for one mutant.
struct Hunt<'h> {
    search: &'h Search<'h>,
    random: Random,
    /// The clause that a program must reach to be changed further.
    goal: ClauseId,
    parents: Vec<Request>,
    /// The constants of the mutant's rule, as operands and as text to type.
    operands: Vec<Expr>,
    keys: Vec<String>,
}

impl<'s> Search<'s> {
    pub fn new(strength: &'s Strength<'s>, seed: u64) -> Result<Self> {
        let (language, generator) = (strength.language, Generator::new(strength.language)?);
        let stream = Stream { generator: &generator, seed };
        let mut pool = Vec::new();
        let keep = |case| {
            pool.push(case);
            Ok(())
        };
        Parallel::far_ahead().in_order(0..POOL, |index| stream.case(index), keep)?;

        let samples = language.spec().types.iter().flat_map(|ty| &ty.samples);
        let samples = samples.filter_map(|it| language.oracle.notation().parse("", &it.text).ok());
        let mut operands: Vec<_> = samples.map(|parsed| parsed.tree.expr).collect();
        operands.extend(boundaries::common(&language.oracle).into_iter().map(|it| it.expr));
        Ok(Self {
            coverage: coverage_of(language, &pool),
            strength,
            generator,
            seed,
            pool,
            operands,
        })
    }

    /// Sets `missing_case` where it finds one. Claims of equivalence are put to the same test.
    pub fn run(&self, trials: &mut [&mut Trial], progress: impl Fn(usize)) -> Result<()> {
        let search = |(index, trial): (usize, &mut &mut Trial)| {
            let found = |oracle: &Oracle| self.for_mutant(&trial.mutant, oracle);
            trial.missing_case = self.strength.as_mutant(&trial.mutant, found)??;
            Ok(index)
        };
        Parallel::far_ahead().in_order(trials.iter_mut().enumerate(), search, |index| {
            progress(index + 1);
            Ok(())
        })
    }

    fn for_mutant(&self, mutant: &Mutant, mutated: &Oracle) -> Result<Option<Case>> {
        let in_pool = self.coverage.of_mutant(mutant).map(|position| &self.pool[position]);
        let found = fate_on(mutated, in_pool).1.cloned();
        let found = found.or_else(|| Hunt::new(self, mutant).run(mutated));
        found.map(|case| self.reduced(case, mutated)).transpose()
    }

    fn reduced(&self, case: Case, mutated: &Oracle) -> Result<Case> {
        let judge = |case: Case| {
            let response = mutated.answer(&case.request.setup, &case.request.expr).response;
            match response.outcome.is_specified() {
                true => Judged::with_response(case, response),
                false => Judged::presumed_to_pass(case),
            }
        };
        let mut reduction = Reduction::new(&self.generator, judge(case.clone()));
        let judge_all = |cases: Vec<Case>| Ok(cases.into_iter().map(judge).collect());
        Reduction::run_all(slice::from_mut(&mut reduction), judge_all)?;
        Ok(reduction.into_path().pop().map_or(case, |smallest| smallest.to_case()))
    }
}

impl<'h> Hunt<'h> {
    fn new(search: &'h Search<'h>, mutant: &Mutant) -> Self {
        let (strength, oracle) = (search.strength, &search.strength.language.oracle);
        let owner = oracle.spec[mutant.clause].owner().unwrap_or(mutant.clause);
        let of_suite = strength.coverage.of_mutant(mutant).map(|at| &strength.cases[at]);
        let of_pool = search.coverage.of_mutant(mutant).map(|at| &search.pool[at]);
        let is_short = |case: &&Case| length(&case.request) <= LONGEST_PARENT;
        let mut parents: Vec<_> = of_suite.filter(is_short).take(PARENTS / 2).collect();
        parents.extend(of_pool.filter(is_short).take(PARENTS / 2));
        let goal = if parents.is_empty() { owner } else { mutant.clause };
        if parents.is_empty() {
            let near = strength.coverage.of_clause(owner).map(|at| &strength.cases[at]);
            parents.extend(near.filter(is_short).take(PARENTS));
        }

        let (numbers, mut keys) = constants_of(&oracle.spec, owner);
        for whole in numbers.iter().filter(|it| it.fract() == 0.0).map(|&it| it as i64) {
            for near in [-1, 0, 1].map(|step| whole.saturating_add(step)) {
                keys.extend([near.to_string(), format!("{near:x}"), format!("{near:04x}")]);
            }
        }
        keys.extend(KEYS.split(' ').chain([" "]).map(str::to_owned));
        let operands = boundaries::around_constants(oracle, &numbers);
        Self {
            search,
            random: Random::named(&format!("{} {}", search.seed, mutant.id)),
            goal,
            parents: parents.into_iter().map(|case| case.request.clone()).collect(),
            operands: operands.into_iter().map(|boundary| boundary.expr).collect(),
            keys,
        }
    }

    fn run(mut self, mutated: &Oracle) -> Option<Case> {
        let oracle = &self.search.strength.language.oracle;
        for _ in 0..CHANGES {
            let parent = self.random.pick(&self.parents)?.clone();
            let Some(request) = self.changed(oracle, parent) else { continue };
            let parsed = oracle.notation().parse(&request.setup, &request.expr);
            let answer = oracle.answer_parsed(parsed, Detail::Glance);
            let reaches = answer.rules.iter().any(|&rule| oracle.spec[rule].clause == self.goal);
            if !reaches || !answer.response.outcome.is_specified() {
                continue;
            }
            let case = Case::new(&oracle.spec, request, answer.response, &answer.rules);
            if fate_on(mutated, [&case].into_iter()).0 == Fate::Caught {
                return Some(case);
            }
            if length(&case.request) <= LONGEST_PARENT {
                let place = self.random.below(PARENTS).min(self.parents.len());
                self.parents.splice(place..(place + 1).min(self.parents.len()), [case.request]);
            }
        }
        None
    }

    fn changed(&mut self, oracle: &Oracle, parent: Request) -> Option<Request> {
        let notation = oracle.notation();
        let Ok(parsed) = notation.parse(&parent.setup, &parent.expr) else {
            // The parent is a literal that the language refuses.
            return Some(Request { expr: self.retyped(&parent.expr)?, ..parent });
        };
        let mut program = parsed.tree;
        if self.random.one_in(5) {
            let bytes: Vec<_> = (0..32).flat_map(|_| self.random.any().to_le_bytes()).collect();
            program = self.search.generator.variation(&program, &mut Unstructured::new(&bytes))?;
        } else {
            for _ in 0..1 + self.random.below(2) {
                self.change_a_literal(&mut program);
            }
        }
        let (setup, expr) = notation.print(&program);
        Some(Request { setup, expr, ..parent })
    }

    fn change_a_literal(&mut self, program: &mut Program) -> Option<()> {
        let mut parts: Vec<_> = program.setup.iter_mut().chain([&mut program.expr]).collect();
        let mut literals = Vec::new();
        while let Some(part) = parts.pop() {
            if matches!(part, Expr::Literal(..)) {
                literals.push(part);
            } else {
                parts.extend(part.children_mut());
            }
        }
        let chosen = self.random.below(literals.len());
        match (literals.into_iter().nth(chosen)?, self.random.below(4)) {
            // The text is read again, so the old value does no harm.
            (Expr::Literal(_, spelling), 0 | 1) if spelling.0.is_some() => {
                spelling.0 = Some(self.retyped(spelling.0.as_deref()?)?.into());
            }
            (literal, 2) => *literal = self.random.pick(&self.operands)?.clone(),
            (literal, _) => *literal = self.random.pick(&self.search.operands)?.clone(),
        }
        Some(())
    }

    /// The text with a key typed over up to four of its characters. Any quotes stay.
    fn retyped(&mut self, text: &str) -> Option<String> {
        let mut characters: Vec<_> = text.chars().collect();
        let quotes = usize::from(characters.len() > 1 && text.ends_with(['"', '\'']));
        let end = quotes + self.random.below(characters.len() + 1 - 2 * quotes);
        let start = end.saturating_sub(*self.random.pick(&[0, 0, 1, 1, 2, 4])?).max(quotes);
        let key = if self.random.one_in(6) { "" } else { self.random.pick(&self.keys)? };
        characters.splice(start..end, key.chars());
        Some(characters.into_iter().collect())
    }
}

fn length(request: &Request) -> usize {
    request.setup.len() + request.expr.len()
}

/// The numbers and the short texts in a clause's rule.
fn constants_of(spec: &Spec, clause: ClauseId) -> (Vec<f64>, Vec<String>) {
    const LONGEST_TEXT: usize = 12;
    let (mut numbers, mut texts) = (Vec::new(), Vec::new());
    let mut nodes: Vec<_> =
        spec[clause].effect.scripts().iter().map(|it| &spec[it.code].root).collect();
    while let Some(node) = nodes.pop() {
        numbers.extend(number_in(node));
        if let Term::Constant(Constant::Text(text)) = node.term {
            let text = str::from_utf8(&spec.texts[text]).ok();
            let is_typable = |it: &&str| it.len() <= LONGEST_TEXT && !it.contains(char::is_control);
            texts.extend(text.filter(is_typable).map(str::to_owned));
        }
        nodes.extend(node.children());
    }
    (numbers, texts)
}
