//! Literals and escapes: from their text to their values, and back.

use num_traits::ToPrimitive;

use crate::oracle::state::{Data, Flow, Halt, Machine, Val};
use crate::spec::{Kind, Lexeme};
use crate::syntax::Literal;

impl<'p> Machine<'p> {
    pub fn literal(&mut self, literal: &'p Literal) -> Flow {
        Ok(match literal {
            Literal::Null => Val::NULL,
            Literal::Bool(value) => (*value).into(),
            Literal::Int(value) => match i64::try_from(*value) {
                Ok(small) => small.into(),
                Err(_) => self.new_int((*value).into())?,
            },
            Literal::Float(value) => (*value).into(),
            Literal::String(bytes) => self.new_text(&bytes[..])?,
            Literal::Char(it) => {
                Val { kind: Kind::Char, ..self.new_text(it.to_string().into_bytes())? }
            }
            Literal::Symbol(name) => Val { kind: Kind::Symbol, ..self.new_text(name.as_bytes())? },
            Literal::Typed(ty, content) => {
                Val { variant: self.spec[*ty].variant, ..self.literal(content)? }
            }
            Literal::Computed { lexeme, text, .. } => {
                self.lexeme(&self.spec.literals[*lexeme], text.as_bytes(), text.len())?
            }
        })
    }

    /// The value of the first `length` bytes of `text`, which the lexeme's pattern matches.
    pub fn lexeme(&mut self, lexeme: &'p Lexeme, text: &[u8], length: usize) -> Flow {
        self.rules.note(lexeme.rule);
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

    /// Runs a literal's rule for the parser. What a tree cannot hold is computed again by each run.
    pub fn read_literal(&mut self, index: usize, text: &str, length: usize) -> Flow<Literal> {
        let lexeme = &self.spec.literals[index];
        let computed = |ty| Literal::Computed { lexeme: index, text: text[..length].into(), ty };
        self.is_parsing = true;
        let value = match self.lexeme(lexeme, text.as_bytes(), length) {
            Err(stop) if matches!(*stop, Halt::Later) => {
                return Ok(computed(lexeme.gives.and_then(|kind| self.spec.type_of_kind(kind))));
            }
            result => result?,
        };
        let ty = self.type_of(value);
        Ok(match (self.plain_literal(value).filter(|_| !self.readings.has_met_any()), ty) {
            (Some(plain), Some(ty)) if value.variant > 0 => Literal::Typed(ty, Box::new(plain)),
            (Some(plain), _) => plain,
            (None, _) => computed(ty),
        })
    }

    fn plain_literal(&self, value: Val) -> Option<Literal> {
        let text = || str::from_utf8(self.text(value).ok()?).ok();
        Some(match (value.data, value.kind) {
            (Data::Null, _) => Literal::Null,
            (Data::Bool(value), _) => Literal::Bool(value),
            (Data::Int(small), _) => Literal::Int(small.into()),
            (Data::BigInt(index), _) => Literal::Int(self.heap.big_ints[index].to_i128()?),
            (Data::Float(value), _) => Literal::Float(value),
            (Data::Text(_), Kind::Char) => Literal::Char(text()?.parse().ok()?),
            (Data::Text(_), Kind::Symbol) => Literal::Symbol(text()?.to_owned()),
            (Data::Text(index), _) => Literal::String(self.heap.text(index).to_vec()),
            _ => return None,
        })
    }

    /// The program that the `write` of its type gives for a value, if there is one.
    pub fn write_value(&mut self, value: Val) -> Flow<Option<String>> {
        let Some(code) = self.spec.writer(value.kind, self.type_of(value)) else { return Ok(None) };
        let text = self.run_with(code, &[value])?;
        (!text.is_null()).then(|| self.string(text)).transpose()
    }
}
