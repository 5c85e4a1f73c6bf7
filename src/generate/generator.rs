//! From bytes to a case that the oracle specifies.

use std::fmt;

use arbitrary::Unstructured;
use fnv::FnvHashSet;

use super::builder::{Builder, Made};
use super::choices::Choices;
use super::holes::is_well_formed;
use super::inventory::Inventory;
use super::probe::Probe;
use super::signatures::{Menu, Signature, Signatures};
use crate::base::error::{Error, Result};
use crate::base::text::stable_hash;
use crate::language::Language;
use crate::oracle::{Detail, Oracle};
use crate::spec::RuleId;
use crate::suite::Case;
use crate::suite::places::Places;
use crate::syntax::{Expr, Program};
use crate::value::{Outcome, Phase, Request};

/// There are few programs this short, and the suite has most of them.
const SHORT_PROGRAM: usize = 18;

/// The ways to make a program take turns. In two of them, so do the cells.
const PLANS: u64 = 8;
const WORKING_CELL: u64 = 3;
const FAILING_CELL: u64 = 5;

/// Makes cases for one language from a fuzzer's bytes.
///
/// Most give a value and the rest are errors; none is `unspecified`. The same bytes give the same
/// case, as long as the pack and the version of this crate are the same.
///
/// ```
/// use arbitrary::Unstructured;
/// use opspec::{Generator, Language};
///
/// let neko = Language::load("neko")?;
/// let generator = Generator::new(&neko)?;
/// let case = generator.case(&mut Unstructured::new(b"bytes from a fuzzer"))?;
///
/// // Your implementation goes where the oracle stands here.
/// let actual = neko.eval(case.request());
/// assert!(actual.satisfies(case.expected()), "{:?} gave {actual}", case.request());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Generator<'l> {
    pub(super) oracle: &'l Oracle,
    pub(super) inventory: Inventory,
    pub(super) signatures: Signatures,
    pub(super) places: Places,
    /// The written cases that are specified and quick.
    pub(super) examples: Vec<Program>,
    /// Those of them that are one expression, and fail only when run.
    pub(super) traps: Vec<Expr>,
    pub(super) filter: Option<Filter>,
}

/// Keeps a generator to the programs that use certain rules.
pub(super) struct Filter {
    pub rules: FnvHashSet<RuleId>,
    /// The signatures that lead straight to one of the rules.
    pub menu: Menu,
    /// Cases of the suite that use one, which is the only way to a rule in prose.
    pub examples: Vec<Program>,
}

impl Filter {
    pub fn admits(&self, used: &[RuleId]) -> bool {
        used.iter().any(|rule| self.rules.contains(rule))
    }
}

impl<'l> Generator<'l> {
    /// Prepares the language's tables, samples and written cases. Do this once, and keep the
    /// result.
    ///
    /// # Errors
    /// If a sample or a case file has a mistake, or a rule of the pack has a fault.
    pub fn new(language: &'l Language) -> Result<Self, Error> {
        let oracle = &language.oracle;
        let probe = Probe::new(oracle);
        let (mut examples, mut traps) = (Vec::new(), Vec::new());
        for case in language.written_cases()? {
            let program = tree_of(oracle, &case.request);
            let Some(program) = program.filter(|it| is_well_formed(&oracle.spec, it)) else {
                continue;
            };
            match probe.specified(&program, Detail::Glance).map(|(_, it)| it.response.outcome) {
                Some(Outcome::Value(_)) => examples.push(program),
                Some(Outcome::Error(phase, _)) => {
                    if phase == Phase::Runtime && program.setup.is_empty() {
                        traps.push(program.expr.clone());
                    }
                    examples.push(program);
                }
                _ => {}
            }
        }
        let inventory = Inventory::new(&probe, &examples)?;
        let signatures = Signatures::new(&probe, &inventory);
        probe.check()?;
        Ok(Self {
            oracle,
            inventory,
            signatures,
            places: Places::learn(oracle),
            examples,
            traps,
            filter: None,
        })
    }

    /// A program with its expected response. A few hundred bytes are enough for any case.
    ///
    /// # Errors
    /// [`arbitrary::Error::IncorrectFormat`] if these bytes lead to no specified program, which is
    /// rare, or to a fault in a rule of the pack, which `opspec gen` shows. A fuzz target should go
    /// on to the next input.
    pub fn case(&self, bytes: &mut Unstructured<'_>) -> arbitrary::Result<Case> {
        let turn = Choices(bytes).any::<u32>();
        let case = self.at_turn(turn.into(), bytes).ok().flatten();
        let mut case = case.ok_or(arbitrary::Error::IncorrectFormat)?;
        case.request.id =
            format!("{}/gen/{:016x}", self.oracle.spec.name, fingerprint(&case.request));
        Ok(case)
    }

    /// A case without an id. Successive turns visit every cell, which chance would not.
    ///
    /// Fails if any program that was tried on the way meets a fault of the pack.
    pub(super) fn at_turn(&self, turn: u64, bytes: &mut Unstructured<'_>) -> Result<Option<Case>> {
        const TRIES: usize = 3;
        let probe = Probe::new(self.oracle);
        // Other operands might lead to another cell.
        let is_for_a_cell = matches!(turn % PLANS, WORKING_CELL | FAILING_CELL);
        let case = (1..=TRIES).find_map(|tried| {
            // Drawn first, since the program may use up the bytes.
            let seed = Choices(bytes).any::<u64>();
            let program = self.program(&probe, turn, Choices(bytes))?.program;
            let disguised = || self.disguised(&probe, program.clone(), seed, !is_for_a_cell);
            let (request, answer) =
                disguised().or_else(|| probe.specified(&program, Detail::Glance))?;
            if request.setup.len() + request.expr.len() < SHORT_PROGRAM && tried < TRIES {
                return None;
            }
            let is_wanted = self.filter.as_ref().is_none_or(|filter| filter.admits(&answer.rules));
            is_wanted.then(|| Case::new(probe.spec, request, answer.response, &answer.rules))
        });
        probe.check().map(|()| case)
    }

    /// `program` with other literals, items and operators.
    #[cfg(feature = "cli")]
    pub(crate) fn variation(
        &self,
        program: &Program,
        bytes: &mut Unstructured<'_>,
    ) -> Option<Program> {
        let probe = Probe::new(self.oracle);
        let builder = Builder::new(self, &probe, Choices(bytes));
        is_well_formed(probe.spec, program)
            .then(|| builder.variation(program))?
            .map(|it| it.program)
    }

    pub(super) fn program(
        &self,
        probe: &Probe<'_>,
        turn: u64,
        mut choices: Choices<'_, '_>,
    ) -> Option<Made> {
        let (signature, example) = match (&self.filter, turn % PLANS) {
            (Some(filter), plan)
                if (plan < 2 && !filter.examples.is_empty()) || filter.menu.is_empty() =>
            {
                (None, choices.pick(&filter.examples))
            }
            (Some(filter), _) => (filter.menu.choose(&mut choices), None),
            (None, 1) => (self.signatures.any.choose(&mut choices), None),
            (None, WORKING_CELL) => (in_turn(&self.signatures.working, turn / PLANS), None),
            (None, FAILING_CELL) => (in_turn(&self.signatures.failing, turn / PLANS), None),
            (None, 7) if choices.below(100) < self.examples.len() => {
                (None, choices.pick(&self.examples))
            }
            _ => (None, None),
        };
        let builder = Builder::new(self, probe, choices);
        match (signature, example) {
            (Some(signature), _) => builder.around(signature),
            (_, Some(example)) => builder
                .variation(example)
                .filter(|made| self.filter.is_some() || made.program != *example),
            _ => builder.chain(),
        }
    }
}

impl fmt::Debug for Generator<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generator")
            .field("language", &self.oracle.spec.name)
            .finish_non_exhaustive()
    }
}

/// Each signature once in a round, in a scattered order. A short list leaves turns out, or its few
/// programs would come up again and again.
fn in_turn(signatures: &[Signature], turn: u64) -> Option<&Signature> {
    const SHORTEST_ROUND: u64 = 256;
    const PRIME: u64 = 1_000_003;
    let round = SHORTEST_ROUND.max(signatures.len() as u64);
    signatures.get((turn % round * PRIME % round) as usize)
}

pub(super) fn tree_of(oracle: &Oracle, request: &Request) -> Option<Program> {
    Some(oracle.notation().parse(&request.setup, &request.expr).ok()?.tree)
}

/// What tells one program from another, on every machine.
pub(super) fn fingerprint(request: &Request) -> u64 {
    stable_hash(&format!("{}\n{}", request.setup, request.expr))
}
