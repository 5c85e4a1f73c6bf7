//! Compiles every `is` of a pack, and the built-in functions that those call.

mod control;
mod lexemes;
mod library;
mod names;
mod parser;
mod tokens;

use std::mem;
use std::ops::Range;

use indexmap::{IndexMap, IndexSet};

use self::library::Library;
use self::parser::KEYWORDS;
pub(super) use self::parser::Parser;
use super::file::{FunctionEntry, Loaded};
use super::format1::{Arguments, OldSyntax};
use crate::base::error::{Error, Result};
use crate::spec::code::{Node, Term};
use crate::spec::{
    Clause, ClauseId, Code, CodeId, Effect, Function, FunctionId, OperatorId, Origin, Pattern,
    PatternId, Role, Script, Spec, is_word,
};

/// Whose rule it is, which decides what its names mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Space {
    Pack,
    Prelude,
    Format1,
}

/// Where a rule stands.
pub(super) struct Context<'c> {
    pub space: Space,
    /// What messages call it.
    pub name: &'c str,
    pub origin: Origin,
    pub parameters: Vec<String>,
    /// The clause whose branches a trace names.
    pub clause: Option<ClauseId>,
    /// The operator whose cell it is.
    pub operator: Option<OperatorId>,
    /// Why its `either` has several readings.
    pub reason: Option<&'c str>,
    /// In the rules for format 1, the values of `with.NAME`.
    pub with: Option<&'c Arguments>,
}

/// A mistake at a range of bytes in a rule's text.
pub(super) struct Mistake {
    span: Range<usize>,
    error: Error,
}

pub(super) type Parsed<T> = Result<T, Mistake>;

pub(super) struct Compiler<'s> {
    pub spec: &'s mut Spec,
    pub old_syntax: &'s OldSyntax,
    pub texts: IndexSet<Box<[u8]>>,
    /// The names that `text.unescape` may ask for.
    escape_sets: IndexSet<String>,
    /// The files of each built-in space that is in use, with their indexes among the sources.
    libraries: IndexMap<Space, Vec<(usize, &'static Library)>>,
    functions: IndexMap<(Space, String), FunctionId>,
    /// Functions whose own rules are yet to be compiled.
    pending: Vec<(FunctionId, Space, usize, FunctionEntry)>,
}

pub(super) fn compile(
    spec: &mut Spec,
    files: &[Loaded],
    old_syntax: &OldSyntax,
    lenient: bool,
) -> Result<()> {
    let mut compiler = Compiler {
        spec,
        old_syntax,
        texts: IndexSet::new(),
        escape_sets: lexemes::escape_sets(files),
        libraries: IndexMap::new(),
        functions: IndexMap::new(),
        pending: Vec::new(),
    };
    compiler.library(Space::Prelude)?;
    let words: IndexMap<_, _> = (compiler.spec.rules.iter())
        .filter_map(|rule| Some((rule.clause, rule.cell.as_ref()?.operator)))
        .collect();
    compiler.declare_own_functions(files)?;
    for (clause, operator) in words {
        let mut effect = compiler.spec[clause].effect.clone();
        if let Err(error) = compiler.word(&mut effect, clause, operator, None) {
            effect = compiler.set_aside(error, lenient).map(|()| Effect::set_aside())?;
        }
        compiler.spec.clauses[clause.0].effect = effect;
    }
    compiler.add_lexemes(files)?;
    compiler.add_type_rules(files)?;
    compiler.add_usual_writers();
    super::whole_programs::read(&mut compiler, files)?;
    compiler.pending.reverse();
    while let Some((id, space, file, entry)) = compiler.pending.pop() {
        let origin = Origin { file, span: entry.is.span() };
        if let Err(error) = compiler.function_body(id, space, origin.clone(), &entry) {
            compiler.set_aside(error, lenient)?;
            let context = Context::new(Space::Pack, "", origin);
            let parameters = compiler.spec[id].parameters.clone();
            let stub =
                compiler.code(r#"open "its rule is faulty""#, &Context { parameters, ..context });
            compiler.spec.functions[id.0].code = stub?;
        }
    }
    compiler.spec.texts = compiler.texts.into_iter().collect();
    Ok(())
}

impl Compiler<'_> {
    fn set_aside(&mut self, error: Error, lenient: bool) -> Result<()> {
        self.spec.mistakes.push(if lenient { error } else { return Err(error) });
        Ok(())
    }

    /// Compiles the rule of a legend's word for one operator, or those of its readings.
    fn word(
        &mut self,
        effect: &mut Effect,
        clause: ClauseId,
        operator: OperatorId,
        reason: Option<&str>,
    ) -> Result<()> {
        match effect {
            Effect::Either { reason, readings } => (readings.iter_mut())
                .try_for_each(|it| self.word(it, clause, operator, Some(reason))),
            Effect::Is(Script {
                primitive: Some(used),
                origin,
                code,
                is_constant,
                unknown_reason,
                ..
            }) => {
                *code =
                    self.primitive(used, operator).map_err(|it| self.spec.locate(origin, it))?;
                *unknown_reason =
                    used.with.get("reason").and_then(|it| it.as_str().map(str::to_owned));
                *is_constant = used.name == "constant";
                Ok(())
            }
            Effect::Is(script) => {
                let name = self.spec[operator].symbol();
                let context = Context::new(Space::Pack, &name, script.origin.clone());
                let (clause, operator) = (Some(clause), Some(operator));
                script.code =
                    self.code(&script.text, &Context { clause, operator, reason, ..context })?;
                let reason = self.spec[script.code].unknown_reason().map(|it| &self.texts[it]);
                script.unknown_reason = reason.map(|it| String::from_utf8_lossy(it).into_owned());
                script.is_constant = self.spec[script.code].is_constant();
                Ok(())
            }
            _ => Ok(()),
        }
    }

    pub fn code(&mut self, text: &str, context: &Context<'_>) -> Result<CodeId> {
        let (rules, clauses) = (self.spec.rules.len(), self.spec.clauses.len());
        let parsed = Parser::new(self, context, text)
            .and_then(|mut parser| Ok((parser.whole()?, parser.most_locals)));
        let (root, locals) = parsed.map_err(|Mistake { span, error }| {
            // The branches that were read belong to no code.
            self.spec.clauses.truncate(clauses);
            for rule in self.spec.rules.drain(rules..) {
                self.spec.rule_of_id.remove(&rule.id);
            }
            self.spec.locate_within(&context.origin, span, error)
        })?;
        let (text, origin) = (text.to_owned(), context.origin.clone());
        let is_built_in = context.space != Space::Pack;
        self.spec.codes.push(Code { text, origin, is_built_in, root, locals });
        Ok(CodeId(self.spec.codes.len() - 1))
    }

    /// A profile's function takes the place of the pack's with its name.
    fn declare_own_functions(&mut self, files: &[Loaded]) -> Result<()> {
        let mut by_name = IndexMap::new();
        for file in files {
            for entry in &file.content.function {
                let origin = file.origin(entry.head.span());
                let Some(function) = read_head(entry.head.get_ref()) else {
                    return Err(self.spec.error(&origin, "this is not the head of a function").hint(
                        "write one like `to_int32(x)`, with names that differ and are no keywords",
                    ));
                };
                let name = function.name.clone();
                let earlier = by_name.insert(name.clone(), (file, entry, function));
                if earlier.is_some_and(|(other, ..)| other.layer == file.layer) {
                    return Err(self
                        .spec
                        .error(&origin, format!("two functions are named `{name}`")));
                }
            }
        }
        for (name, (file, entry, function)) in by_name {
            let section = entry.section.as_ref().or(file.content.section.as_ref());
            let clause = Clause::new(
                format!("{}/{name}", self.spec.name),
                Role::Function,
                section.map_or("Functions", String::as_str).to_owned(),
                entry.basis.unwrap_or(file.default_basis()),
                file.origin(entry.head.span()),
            );
            let says = entry.says.clone().unwrap_or_default();
            let rule = Some(self.spec.add_sole_rule(Clause { says, ..clause })?);
            self.declare(Space::Pack, file.index, entry, Function { rule, ..function });
        }
        Ok(())
    }

    fn declare(
        &mut self,
        space: Space,
        file: usize,
        entry: &FunctionEntry,
        new: Function,
    ) -> FunctionId {
        let id = FunctionId(self.spec.functions.len());
        self.functions.insert((space, new.name.clone()), id);
        self.spec.functions.push(new);
        self.pending.push((id, space, file, entry.clone()));
        id
    }

    /// The function of this name. A built-in one is compiled only if some rule asks for it.
    pub fn function(&mut self, space: Space, name: &str) -> Option<FunctionId> {
        if let Some(&id) = self.functions.get(&(space, name.to_owned())) {
            return Some(id);
        }
        let (file, entry) = self.libraries.get(&space)?.iter().find_map(|&(file, library)| {
            Some((file, library.function.iter().find(|entry| name_in(entry) == name)?))
        })?;
        Some(self.declare(space, file, entry, read_head(entry.head.get_ref())?))
    }

    fn function_names(&self, space: Space) -> Vec<String> {
        let own = self.functions.keys().filter(|(of, _)| *of == space).map(|(_, name)| &**name);
        let prelude = self.libraries.get(&Space::Prelude).into_iter().flatten();
        let prelude = prelude.flat_map(|(_, library)| library.function.iter().map(name_in));
        own.chain(prelude).map(str::to_owned).collect()
    }

    fn function_body(
        &mut self,
        id: FunctionId,
        space: Space,
        origin: Origin,
        entry: &FunctionEntry,
    ) -> Result<()> {
        let context = Context {
            parameters: self.spec[id].parameters.clone(),
            clause: self.spec[id].rule.map(|rule| self.spec[rule].clause),
            reason: entry.open.as_deref(),
            ..Context::new(space, name_in(entry), origin)
        };
        let code = self.code(entry.is.get_ref(), &context)?;
        if !self.spec[id].is_constant {
            mark_repeats(&mut self.spec.codes[code.0].root, id);
        }
        self.spec.functions[id.0].code = code;
        context.clause.into_iter().for_each(|it| self.set_effect(it, code, context.reason));
        Ok(())
    }

    fn set_effect(&mut self, clause: ClauseId, code: CodeId, reason: Option<&str>) {
        let script = Script::new(&self.spec[code].text, self.spec[code].origin.clone(), None);
        let effect = Effect::Is(Script { code, ..script });
        self.spec.clauses[clause.0].effect = match reason {
            Some(reason) => Effect::Either { reason: reason.to_owned(), readings: vec![effect] },
            None => effect,
        };
    }

    pub fn library(&mut self, space: Space) -> Result<Vec<(usize, &'static Library)>> {
        if !self.libraries.contains_key(&space) {
            let mut files = Vec::new();
            for (source, library) in library::files(space) {
                files.push((self.spec.sources.len(), library.as_ref().map_err(Error::clone)?));
                self.spec.sources.push(source.clone());
            }
            self.libraries.insert(space, files);
        }
        Ok(self.libraries[&space].clone())
    }

    fn add_pattern(&mut self, text: &str, whole: bool) -> Result<PatternId, (usize, String)> {
        self.spec.patterns.push(Pattern::new(text, whole)?);
        Ok(PatternId(self.spec.patterns.len() - 1))
    }
}

fn name_in(entry: &FunctionEntry) -> &str {
    entry.head.get_ref().split('(').next().unwrap_or_default().trim()
}

/// `name(x, y)`, or `name` alone for a constant.
fn read_head(head: &str) -> Option<Function> {
    let (name, inside) = match head.trim().split_once('(') {
        Some((name, rest)) => (name, Some(rest.strip_suffix(')')?)),
        None => (head, None),
    };
    let listed = inside.filter(|inside| !inside.trim().is_empty());
    let parameters: Vec<_> =
        listed.into_iter().flat_map(|it| it.split(',')).map(|it| it.trim().to_owned()).collect();
    let is_name = |word: &str| {
        word.starts_with(|first: char| !first.is_ascii_digit())
            && word.chars().all(is_word)
            && !KEYWORDS.contains(&word)
    };
    let are_distinct = parameters.iter().collect::<IndexSet<_>>().len() == parameters.len();
    (is_name(name.trim()) && parameters.iter().all(|it| is_name(it)) && are_distinct).then(|| {
        let (name, is_constant) = (name.trim().to_owned(), inside.is_none());
        Function { name, parameters, is_constant, rule: None, code: CodeId(0) }
    })
}

/// Turns each call of `function` by itself that is its last step into a loop.
fn mark_repeats(node: &mut Node, function: FunctionId) {
    let mut last_steps = vec![node];
    while let Some(node) = last_steps.pop() {
        if let Term::Function(called, arguments) = &mut node.term
            && *called == function
        {
            node.term = Term::Repeat(mem::take(arguments));
        }
        match &mut node.term {
            Term::If(_, arms) | Term::Find(_, arms) => {
                last_steps.extend(arms.iter_mut().map(|arm| &mut arm.node));
            }
            Term::Let(_, parts) => last_steps.push(&mut parts[1]),
            _ => {}
        }
    }
}

impl<'c> Context<'c> {
    pub fn new(space: Space, name: &'c str, origin: Origin) -> Self {
        let parameters = Vec::new();
        Self {
            space,
            name,
            origin,
            parameters,
            clause: None,
            operator: None,
            reason: None,
            with: None,
        }
    }
}

impl Mistake {
    pub fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        Self { span, error: Error::new(message).hint("docs/rules.md describes the rule language") }
    }

    fn hint(self, hint: impl Into<String>) -> Self {
        Self { error: self.error.hint(hint), ..self }
    }

    fn moved_by(self, offset: usize) -> Self {
        Self { span: self.span.start + offset..self.span.end + offset, ..self }
    }
}
