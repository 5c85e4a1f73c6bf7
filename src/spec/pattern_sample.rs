//! Makes up texts that a pattern matches.

use regex_syntax::hir::{Class, Hir, HirKind};

use super::Pattern;
use crate::base::random::Random;

/// What stands for a wide class, such as "anything but a quote".
const ORDINARY: &str = "abz07 -é";
/// A class with more characters than this is wide.
const NARROW: usize = 80;
const LONGEST: usize = 200;

impl Pattern {
    /// A short text that the pattern is likely to match; anchors and boundaries are not heeded.
    pub fn sample(&self, random: &mut Random) -> Option<String> {
        let (mut text, mut pending) = (Vec::new(), vec![&self.hir]);
        while let Some(part) = pending.pop() {
            expand(part, random, &mut text, &mut pending)?;
            if text.len() + pending.len() > LONGEST {
                return None;
            }
        }
        String::from_utf8(text).ok()
    }
}

/// Adds what a leaf stands for to `text`, or the chosen parts of anything else to `pending`.
fn expand<'h>(
    part: &'h Hir,
    random: &mut Random,
    text: &mut Vec<u8>,
    pending: &mut Vec<&'h Hir>,
) -> Option<()> {
    match part.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(literal) => text.extend(&literal.0),
        HirKind::Class(class) => text.extend(random.pick(&members(class))?.to_string().bytes()),
        HirKind::Capture(group) => pending.push(&group.sub),
        HirKind::Concat(parts) => pending.extend(parts.iter().rev()),
        HirKind::Alternation(ways) => pending.push(random.pick(ways)?),
        HirKind::Repetition(repeated) => {
            let more = match repeated.max {
                Some(most) => random.below((most - repeated.min) as usize + 1),
                None => *random.pick(&[0, 0, 1, 1, 2, 3])?,
            };
            pending.extend(std::iter::repeat_n(&*repeated.sub, repeated.min as usize + more));
        }
    }
    Some(())
}

fn members(class: &Class) -> Vec<char> {
    let ranges: Vec<_> = match class {
        Class::Unicode(class) => class.iter().map(|it| it.start()..=it.end()).collect(),
        Class::Bytes(class) => class.iter().map(|it| it.start().into()..=it.end().into()).collect(),
    };
    let first: Vec<char> = ranges.iter().cloned().flatten().take(NARROW + 1).collect();
    let has = |character: &char| ranges.iter().any(|range| range.contains(character));
    let ordinary: Vec<_> = ORDINARY.chars().filter(has).collect();
    let mut members = if first.len() > NARROW && !ordinary.is_empty() { ordinary } else { first };
    // A zero byte in a source file is a matter for the file's reader.
    members.retain(|&character| character != '\0');
    members
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn samples_match_and_take_every_way() {
        let pattern = Pattern::new(r"0[xX][0-9a-f]{1,2}|'[^']*'", true).unwrap();
        let mut random = Random::from_seed(1);
        let samples: BTreeSet<_> = (0..400).map(|_| pattern.sample(&mut random).unwrap()).collect();
        assert!(samples.iter().all(|it| pattern.length(it.as_bytes()) == Some(it.len())));
        assert!(["0xe", "0X0", "''"].iter().all(|it| samples.contains(*it)), "{samples:?}");
    }
}
