//! Compiles the literals and escapes, and the rules by which a type's values are written and sent.

use indexmap::{IndexMap, IndexSet};

use super::{Compiler, Context, Space};
use crate::base::error::{Error, Result};
use crate::base::text::stable_hash;
use crate::spec::load::file::{Content, LexemeEntry, Loaded, Text};
use crate::spec::load::vocabulary::latest;
use crate::spec::{Clause, Kind, Lexeme, Origin, PatternId, Role};

/// The set that an escape is in unless it names others.
const USUAL_SET: &str = "string";

/// The usual set, which may be empty, and each that an escape names.
pub(super) fn escape_sets(files: &[Loaded]) -> IndexSet<String> {
    let escapes = files.iter().flat_map(|file| &file.content.escape);
    let named = escapes.flat_map(|escape| escape.sets.iter().flatten().cloned());
    named.chain([USUAL_SET.to_owned()]).collect()
}

impl Compiler<'_> {
    /// A pack that gives no literals gets those of its old keys or the usual ones. Escapes
    /// likewise.
    pub(super) fn add_lexemes(&mut self, files: &[Loaded]) -> Result<()> {
        self.spec.literals = self.own_lexemes(files, "literal", |content| &content.literal)?;
        self.spec.escapes = self.own_lexemes(files, "escape", |content| &content.escape)?;
        if self.spec.is_format_1 {
            return self.add_old_lexemes();
        }
        let (file, prelude) = self.library(Space::Prelude)?[0];
        let mut usual = |entries: &[LexemeEntry], is_needed: bool| -> Result<Vec<_>> {
            let lexeme = |entry: &LexemeEntry| {
                let origin = Origin { file, span: entry.is.span() };
                self.lexeme(entry, Context::new(Space::Prelude, "literal", origin))
            };
            entries.iter().filter(|_| is_needed).map(lexeme).collect()
        };
        let has = |own: fn(&Content) -> &Vec<LexemeEntry>| {
            files.iter().any(|file| !file.in_profile() && !own(&file.content).is_empty())
        };
        let literals = usual(&prelude.literal, !has(|content| &content.literal))?;
        let escapes = usual(&prelude.escape, !has(|content| &content.escape))?;
        self.spec.literals.extend(literals);
        self.spec.escapes.extend(escapes);
        Ok(())
    }

    /// A profile's entry takes the place of the pack's with its id.
    fn own_lexemes(
        &mut self,
        files: &[Loaded],
        what: &str,
        entries: fn(&Content) -> &Vec<LexemeEntry>,
    ) -> Result<Vec<Lexeme>> {
        let mut by_id = IndexMap::new();
        for file in files {
            for entry in entries(&file.content) {
                let hashed = || format!("{:04x}", stable_hash(entry.pattern.get_ref()) >> 48);
                let id = entry.id.clone().unwrap_or_else(hashed);
                let earlier = by_id.insert(id.clone(), (file, entry));
                if earlier.is_some_and(|(other, _)| other.layer == file.layer) {
                    let message = format!("two {what}s have the id `{id}`");
                    let error = self.spec.error(&file.origin(entry.pattern.span()), message);
                    return Err(error.hint("give each an `id` of its own"));
                }
            }
        }
        let mut lexemes = Vec::new();
        for (id, (file, entry)) in by_id {
            let id = format!("{}/{what}/{id}", self.spec.name);
            let section = entry.section.as_ref().or(file.content.section.as_ref());
            let section = section.map_or("Literals", String::as_str).to_owned();
            let basis = entry.basis.unwrap_or(file.default_basis());
            let origin = file.origin(entry.pattern.span());
            let says = entry.says.clone().unwrap_or_else(|| format!("`{}`", entry.pattern));
            let clause = Clause::new(id.clone(), Role::Lexeme, section, basis, origin);
            let rule = self.spec.add_sole_rule(Clause { says, ..clause })?;

            let (clause, origin) = (self.spec[rule].clause, file.origin(entry.is.span()));
            let reason = entry.open.as_deref();
            let context = Context::new(Space::Pack, &id, origin.clone());
            let lexeme = self.lexeme(entry, Context { clause: Some(clause), reason, ..context })?;
            self.set_effect(clause, lexeme.code, reason);
            lexemes.push(Lexeme { rule: Some(rule), ..lexeme });
        }
        Ok(lexemes)
    }

    pub(in crate::spec::load) fn lexeme(
        &mut self,
        entry: &LexemeEntry,
        context: Context<'_>,
    ) -> Result<Lexeme> {
        let file = context.origin.file;
        let pattern = self.pattern(file, &entry.pattern)?;
        if self.spec[pattern].matches_nothing_at_all() {
            let origin = Origin { file, span: entry.pattern.span() };
            return Err(self.spec.error(&origin, "this pattern can match the empty text"));
        }
        let mut optional = |text: &Option<Text>| text.as_ref().map(|it| self.pattern(file, it));
        let not_before = optional(&entry.not_before).transpose()?;
        let error_before = optional(&entry.error_before).transpose()?;

        let groups = self.spec[pattern].groups.iter().map(|name| name.clone().unwrap_or_default());
        let parameters = ["a".to_owned()].into_iter().chain(groups).collect();
        let code = self.code(entry.is.get_ref(), &Context { parameters, ..context })?;
        let sets = entry.sets.clone().unwrap_or_else(|| vec![USUAL_SET.to_owned()]);
        Ok(Lexeme { pattern, not_before, error_before, sets, gives: entry.gives, rule: None, code })
    }

    fn pattern(&mut self, file: usize, text: &Text) -> Result<PatternId> {
        self.add_pattern(text.get_ref(), false).map_err(|(offset, fault)| {
            let error = Error::new(format!("this pattern is wrong: {fault}"))
                .hint("patterns have the syntax of Rust's `regex`, with no look-around");
            self.spec.locate_within(&Origin { file, span: text.span() }, offset..offset + 1, error)
        })
    }

    pub(super) fn add_type_rules(&mut self, files: &[Loaded]) -> Result<()> {
        let entries = latest(self.spec, files, "type", |file| &file.content.types)?;
        for (index, (file, name, entry)) in entries.into_iter().enumerate() {
            let mut compile = |text: &Text| {
                let context = Context::new(Space::Pack, name.get_ref(), file.origin(text.span()));
                self.code(text.get_ref(), &Context { parameters: vec!["a".to_owned()], ..context })
            };
            let wire_value = entry.wire_value.as_ref().map(&mut compile).transpose()?;
            let write = entry.write.as_ref().map(compile).transpose()?;
            let ty = &mut self.spec.types[index];
            (ty.wire_value, ty.write) = (wire_value, write);
        }
        Ok(())
    }

    /// The functions that write a value of a type that has no `write`.
    pub(super) fn add_usual_writers(&mut self) {
        let space = if self.spec.is_format_1 { Space::Format1 } else { Space::Prelude };
        for kind in [Kind::Int, Kind::Float, Kind::String, Kind::Char, Kind::Symbol] {
            let own = self.spec.type_of_kind(kind).and_then(|ty| self.spec[ty].write);
            let writer = own.is_none().then(|| self.function(space, &format!("write_{kind}")));
            self.spec.usual_writers.extend(writer.flatten().map(|function| (kind, function)));
        }
    }
}
