//! The rules that an answer rests on.

use std::ops::Deref;

use super::RuleId;

/// Each rule once, in the order of first use.
#[derive(Clone, Debug)]
pub(crate) struct Trace {
    rules: Vec<RuleId>,
    /// Where a rule with these low bits was last seen, which spares most searches.
    places: [u8; 32],
}

impl Trace {
    pub fn with_capacity(capacity: usize) -> Self {
        Self { rules: Vec::with_capacity(capacity), places: [0; 32] }
    }

    #[inline]
    pub fn note(&mut self, rule: impl Into<Option<RuleId>>) {
        let Some(rule) = rule.into() else { return };
        let place = &mut self.places[rule.0 % 32];
        if self.rules.get(usize::from(*place)) != Some(&rule) {
            let found = self.rules.iter().position(|&known| known == rule);
            *place = found.unwrap_or(self.rules.len()) as u8;
            self.rules.extend(found.is_none().then_some(rule));
        }
    }

    /// Forgets all but the first `length` rules.
    pub fn truncate(&mut self, length: usize) {
        self.rules.truncate(length);
    }
}

impl Default for Trace {
    fn default() -> Self {
        Self::with_capacity(0)
    }
}

impl Deref for Trace {
    type Target = [RuleId];

    fn deref(&self) -> &[RuleId] {
        &self.rules
    }
}

impl IntoIterator for Trace {
    type Item = RuleId;
    type IntoIter = std::vec::IntoIter<RuleId>;

    fn into_iter(self) -> Self::IntoIter {
        self.rules.into_iter()
    }
}
