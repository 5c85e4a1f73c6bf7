//! The number of cases with each verdict.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Verdict;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Summary(BTreeMap<Verdict, u64>);

impl Summary {
    pub fn add(&mut self, verdict: Verdict) {
        self.add_many(verdict, 1);
    }

    pub fn add_many(&mut self, verdict: Verdict, count: u64) {
        let sum = self.0.entry(verdict).or_default();
        *sum = sum.saturating_add(count);
    }

    #[cfg(feature = "cli")]
    pub fn absorb(&mut self, other: &Self) {
        other.0.iter().for_each(|(&verdict, &count)| self.add_many(verdict, count));
    }

    #[cfg(feature = "cli")]
    pub fn count(&self, verdict: Verdict) -> u64 {
        self.0.get(&verdict).copied().unwrap_or(0)
    }

    #[cfg(feature = "cli")]
    pub fn total(&self) -> u64 {
        self.0.values().fold(0, |sum, count| sum.saturating_add(*count))
    }

    #[cfg(feature = "cli")]
    pub fn fails_the_run(&self) -> bool {
        self.0.iter().any(|(verdict, count)| verdict.fails_the_run() && *count > 0)
    }
}

impl Default for Summary {
    fn default() -> Self {
        Self(Verdict::ALL.into_iter().map(|verdict| (verdict, 0)).collect())
    }
}

impl FromIterator<Verdict> for Summary {
    fn from_iter<I: IntoIterator<Item = Verdict>>(verdicts: I) -> Self {
        let mut summary = Self::default();
        verdicts.into_iter().for_each(|verdict| summary.add(verdict));
        summary
    }
}
