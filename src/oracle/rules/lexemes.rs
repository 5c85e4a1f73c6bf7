//! Runs the rules of literals and escapes.

use crate::oracle::heap::Val;
use crate::oracle::machine::Machine;
use crate::oracle::stop::Flow;
use crate::spec::Lexeme;

impl<'p> Machine<'p> {
    /// The value of the first `length` bytes of `text`, which the lexeme's pattern matches.
    pub fn lexeme(&mut self, lexeme: &'p Lexeme, text: &[u8], length: usize) -> Flow {
        self.note_rule(lexeme.rule);
        let (pattern, base) = (&self.spec[lexeme.pattern], self.stack.len());
        let groups = if pattern.groups.is_empty() { None } else { pattern.captures(text) };
        for group in [&text[..length]].into_iter().chain(groups.unwrap_or_default()) {
            let value = self.new_text(group.to_vec())?;
            self.stack.push(value);
        }
        self.run_code(&self.spec[lexeme.code], base, None)
    }

    /// `text` with each escape of a set replaced by its value.
    pub fn unescape(&mut self, text: Val, set: Val) -> Flow {
        let (spec, set, written) = (self.spec, self.string(set)?, self.text(text)?.to_vec());
        let escapes = || spec.escapes.iter().enumerate().filter(|(_, it)| it.sets.contains(&set));
        self.spend(written.len() / 16)?;
        let (mut rest, mut bytes) = (&written[..], Vec::with_capacity(written.len()));
        while let Some(&first) = rest.first() {
            let Some((index, length)) = spec.longest_match(escapes(), rest) else {
                bytes.push(first);
                rest = &rest[1..];
                continue;
            };
            let meant = self.lexeme(&spec.escapes[index], rest, length)?;
            bytes.extend(self.text(meant)?);
            self.afford(bytes.len())?;
            rest = &rest[length..];
        }
        self.new_text(bytes)
    }
}
