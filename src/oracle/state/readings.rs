//! Where several readings of the document survive, the oracle tries them all.
//!
//! A run picks one reading for each question that it meets, the first unless told otherwise. The
//! program is then run again for every other pick, and is specified only if all runs agree.

use crate::base::limits::{READINGS, STEPS};
use crate::spec::{ClauseId, OperatorId};

/// A point on which readings differ. Within a run, one question always gets the same pick.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::oracle) enum Question {
    /// Which of a clause's `either` holds.
    Clause(ClauseId),
    /// The order of evaluation in an operator, or else in calls and literals.
    Order(Option<OperatorId>),
    /// Which reading of an `either` in a rule holds, by its address and the value after `per`.
    Either(usize, Option<i64>),
    /// Which result an `any_of` gives, by how many came before it in the run. All of them pass.
    Allowed(usize),
    Other(&'static str),
}

pub(in crate::oracle) type Picks = Vec<(Question, usize)>;

/// Whether a run with these picks may pass with another result than the first run's.
pub(in crate::oracle) fn allow_another_result(picks: &Picks) -> bool {
    picks.iter().any(|(question, pick)| matches!(question, Question::Allowed(_)) && *pick > 0)
}

/// The picks of one run, and the further questions that it met.
pub(in crate::oracle) struct Readings<'p> {
    picks: Picks,
    met: Vec<(Question, usize, &'p str)>,
    allowances: usize,
}

impl<'p> Readings<'p> {
    pub fn new(picks: Picks) -> Self {
        Self { picks, met: Vec::new(), allowances: 0 }
    }

    pub fn has_met_any(&self) -> bool {
        !self.met.is_empty()
    }

    /// This run's pick among `count` results that the document allows.
    pub fn choose_allowed(&mut self, count: usize) -> usize {
        const REASON: &str =
            "the document allows several results, and settles what follows for only some";
        self.allowances += 1;
        self.choose(Question::Allowed(self.allowances), count, REASON).min(count - 1)
    }

    /// This run's pick among `count` readings.
    pub fn choose(&mut self, question: Question, count: usize, reason: &'p str) -> usize {
        self.raise(question, count, reason);
        self.pick(question)
    }

    /// This run's pick, for a question that may turn out not to matter.
    pub fn pick(&self, question: Question) -> usize {
        self.picks.iter().find(|(asked, _)| *asked == question).map_or(0, |&(_, pick)| pick)
    }

    /// Asks for the other readings to be tried.
    pub fn raise(&mut self, question: Question, count: usize, reason: &'p str) {
        let known = self
            .picks
            .iter()
            .map(|(asked, _)| asked)
            .chain(self.met.iter().map(|(asked, ..)| asked));
        if count > 1
            && self.met.len() <= READINGS
            && !known.into_iter().any(|asked| *asked == question)
        {
            self.met.push((question, count, reason));
        }
    }
}

/// The runs still to be made.
#[derive(Default)]
pub(in crate::oracle) struct Exploration<'p> {
    pending: Vec<(Picks, &'p str)>,
    runs: usize,
    work: usize,
}

impl<'p> Exploration<'p> {
    /// Adds the alternatives to a run that has just done `work` steps.
    pub fn branch(&mut self, readings: Readings<'p>, work: usize) {
        let Readings { mut picks, met, .. } = readings;
        self.runs += 1;
        self.work += work;
        for (question, count, reason) in met {
            self.pending.extend(
                (1..count).map(|pick| ([&picks[..], &[(question, pick)]].concat(), reason)),
            );
            picks.push((question, 0));
        }
    }

    /// The next picks, and what is open if they change the answer; or why it gives up.
    pub fn next(&mut self) -> Option<Result<(Picks, &'p str), String>> {
        const MOST_WORK: usize = 4 * STEPS;
        let (picks, reason) = self.pending.pop()?;
        if self.runs >= READINGS || self.work > MOST_WORK {
            return Some(Err(format!(
                "{reason}; the program has too many readings to try them all"
            )));
        }
        Some(Ok((picks, reason)))
    }
}
