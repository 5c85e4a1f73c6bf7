//! From a pack's files to a [`Spec`].

mod code;
mod errata;
mod file;
mod format1;
mod grid;
mod legend;
mod operators;
mod profiles;
mod prose;
mod tables;
mod vocabulary;
mod whole_programs;

use fnv::FnvHashMap;

use self::file::{Content, Loaded, Text};
use super::{
    Clause, ClauseId, Document, OperatorId, Origin, Precedence, Rule, RuleId, Settings, Spec,
    Standalone, Syntax,
};
use crate::base::catalog::{LANGUAGE_FILE, Pack};
use crate::base::error::{Error, Result};
use crate::base::source::Source;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LoadOptions<'a> {
    pub profile: Option<&'a str>,
    /// Takes the document as printed, mistakes included.
    pub without_errata: bool,
    /// Sets a word with a faulty rule aside, so that all of [`Spec::mistakes`] are found at once.
    pub lenient: bool,
}

impl Spec {
    pub fn load(pack: &Pack, options: LoadOptions<'_>) -> Result<Self> {
        let mut sources = pack.spec.toml_files()?;
        sources.sort_by_key(|(stem, _)| LANGUAGE_FILE.strip_suffix(".toml") != Some(stem));
        let mut layers = vec![sources.into_iter().map(|(_, source)| source).collect()];
        if let Some(name) = options.profile {
            layers.extend(profiles::layers(pack, name)?);
        }
        Ok(Self { profiles: pack.profiles()?, ..Self::from_sources(&pack.name, layers, options)? })
    }

    /// The first of `layers` has the pack's files, `language.toml` first, and each other a
    /// profile's.
    pub fn from_sources(
        name: &str,
        layers: Vec<Vec<Source>>,
        options: LoadOptions<'_>,
    ) -> Result<Self> {
        let (mut sources, mut files) = (Vec::new(), Vec::new());
        for (layer, of_layer) in layers.into_iter().enumerate() {
            for source in of_layer {
                let content: Content = source.parse_toml()?;
                if let Some(name) = content.extends.as_ref().filter(|_| layer == 0) {
                    return Err(source.error(name.span(), "only a profile can extend another"));
                }
                files.push(Loaded { index: sources.len(), layer, content });
                sources.push(source);
            }
        }
        let head = files.first().map(|file| &file.content);
        let title = head.and_then(|head| head.title.clone().or_else(|| head.name.clone()));
        let mut spec = Self {
            name: name.to_owned(),
            title: title.unwrap_or_else(|| name.to_owned()),
            document: head.and_then(|head| head.document.clone()).unwrap_or_else(Document::default),
            profile: options.profile.map(str::to_owned),
            profiles: Vec::new(),
            syntax: Syntax::default(),
            settings: Settings::default(),
            precedence: Precedence::default(),
            types: Vec::new(),
            operators: Vec::new(),
            tables: Vec::new(),
            clauses: Vec::new(),
            rules: Vec::new(),
            errata: Vec::new(),
            printing: None,
            standalone: Standalone::default(),
            condition: None,
            codes: Vec::new(),
            functions: Vec::new(),
            literals: Vec::new(),
            escapes: Vec::new(),
            patterns: Vec::new(),
            texts: Vec::new(),
            is_format_1: files.first().is_some_and(Loaded::is_format_1),
            usual_writers: Vec::new(),
            mistakes: Vec::new(),
            overlaps: Vec::new(),
            sources,
            types_of_kind: Default::default(),
            rule_of_event: FnvHashMap::default(),
            rule_of_id: FnvHashMap::default(),
        };
        files.iter().try_for_each(|file| format1::check_keys(&spec, file))?;
        let old_syntax = vocabulary::read_syntax(&mut spec, &files)?;
        prose::read_rules(&mut spec, &files)?;
        vocabulary::read_types(&mut spec, &files)?;
        operators::read(&mut spec, &files)?;
        prose::read_precedence(&mut spec, &files)?;
        let corrections =
            if options.without_errata { Vec::new() } else { errata::corrections(&files) };
        tables::read(&mut spec, &files, &corrections)?;
        code::compile(&mut spec, &files, &old_syntax, options.lenient)?;
        errata::read(&mut spec, &files, options.without_errata)?;
        Ok(spec)
    }

    fn error(&self, origin: &Origin, message: impl Into<String>) -> Error {
        self.locate(origin, Error::new(message))
    }

    fn operator_at(&self, file: &Loaded, name: &Text) -> Result<OperatorId> {
        self.operator_named(name.get_ref())
            .map_err(|error| self.locate(&file.origin(name.span()), error))
    }

    /// The first of `sections` that is given.
    fn section_at(&self, origin: &Origin, sections: &[&Option<String>]) -> Result<String> {
        sections.iter().find_map(|&section| section.clone()).ok_or_else(|| {
            self.error(origin, "this names no section of the document")
                .hint("add `section = \"…\"` to it, or once at the top of the file")
        })
    }

    fn add_clause(&mut self, clause: Clause) -> ClauseId {
        self.clauses.push(clause);
        ClauseId(self.clauses.len() - 1)
    }

    /// Adds a clause that is a rule by itself, as all but the words of legends are.
    fn add_sole_rule(&mut self, clause: Clause) -> Result<RuleId> {
        let (id, basis, origin) = (clause.id.as_str().into(), clause.basis, clause.origin.clone());
        let clause = self.add_clause(clause);
        self.add_rule(Rule { id, clause, basis, cell: None, errata: Vec::new() }, &origin)
    }

    fn add_rule(&mut self, rule: Rule, origin: &Origin) -> Result<RuleId> {
        let id = RuleId(self.rules.len());
        if self.rule_of_id.insert(rule.id.clone(), id).is_some() {
            return Err(self
                .error(origin, format!("two rules have the id `{}`", rule.id))
                .hint("rename one of them"));
        }
        self.rules.push(rule);
        Ok(id)
    }
}
