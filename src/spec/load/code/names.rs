//! Finds what a name in a rule means, and checks the arguments of a call.

use std::ops::Range;

use super::parser::Parser;
use super::tokens::Lexed;
use super::{Mistake, Parsed, Space};
use crate::base::text::nearest;
use crate::spec::code::{Constant, Either, Node, Term};
use crate::spec::{Assigns, Class, Kernel, Kind, OperatorId, SequenceOperation};

const OPERANDS: [&str; 4] = ["a", "b", "c", "d"];
/// What is written like a call, and is part of the rule language itself.
const SPECIAL: [&str; 8] =
    ["either", "any_of", "unknown", "cite", "store", "return", "later", "written"];

/// Whether a name in a rule spells a name of the pack, where `_` may stand for `-`.
fn spells(written: &str, name: &str) -> bool {
    let same = |(ours, theirs)| ours == theirs || (ours, theirs) == (b'_', b'-');
    written.len() == name.len() && written.bytes().zip(name.bytes()).all(same)
}

impl Parser<'_, '_> {
    /// Whatever starts with a name: a variable, an operand, a constant or a call.
    pub fn named(&mut self) -> Parsed<Node> {
        let is_quoted = matches!(self.next().lexed, Lexed::Quoted(_));
        let (name, span) = self.word("a name")?;
        let local = self.locals.iter().rposition(|known| known == name).filter(|_| !is_quoted);
        let start = span.start;

        let term = if let Some(term) = self.dotted(name, start, local.is_some())? {
            term
        } else if let Some(local) = local {
            self.maybe_called(Term::Local(local), &span)?
        } else if !is_quoted && SPECIAL.contains(&name) && self.eat_on_line("(") {
            self.special(name, &span)?
        } else if let Some(term) = self.of_the_cell(name).filter(|_| !is_quoted) {
            self.maybe_called(term, &span)?
        } else {
            self.global(name, &span)?
        };
        Ok(self.node(start, term))
    }

    /// `int.wrap(…)`, or in the rules for format 1 a constant such as `with.rounding`.
    fn dotted(&mut self, first: &str, start: usize, is_local: bool) -> Parsed<Option<Term>> {
        let (Lexed::Symbol("."), Lexed::Word(second)) = (&self.next().lexed, &self.ahead(1).lexed)
        else {
            return Ok(None);
        };
        let (second, span) = (*second, start..self.ahead(1).span.end);
        if self.context.space == Space::Format1
            && let Some(constant) = self.format_1_constant(first, second, &span)?
        {
            self.position += 2;
            return self.maybe_called(constant, &span).map(Some);
        }
        let is_call = self.ahead(2).lexed == Lexed::Symbol("(") && !self.ahead(2).starts_line;
        let name = format!("{first}.{second}");
        let known = Kernel::all().find(|(_, known, _)| *known == name);
        if !is_call && (is_local || known.is_none()) {
            return Ok(None);
        }
        let Some((operation, _, arity)) = known else {
            return Err(Mistake::new(span, format!("the kernel has no operation `{name}`"))
                .hint(nearest(&name, Kernel::all().map(|(_, name, _)| name))));
        };
        self.position += 2;
        self.expect("(")?;
        let mut arguments = self.items(")")?;
        check_count(&name, &span, arity, arguments.len())?;
        Ok(Some(match (operation, &arguments[..]) {
            (Kernel::Sequence(SequenceOperation::Length), [Node { term: Term::Operands, .. }]) => {
                Term::OperandCount
            }
            (Kernel::Sequence(SequenceOperation::TextMatch), [_, pattern]) => {
                let text = self.text_of(pattern, "the pattern")?;
                let added = self.compiler.add_pattern(&text, true).map_err(|(_, fault)| {
                    Mistake::new(pattern.span.clone(), format!("this pattern is wrong: {fault}"))
                })?;
                Term::Match(Box::new(arguments.swap_remove(0)), added)
            }
            (Kernel::Sequence(SequenceOperation::TextUnescape), [_, set]) => {
                self.check_escape_set(set)?;
                Term::Kernel(operation, arguments)
            }
            _ => Term::Kernel(operation, arguments),
        }))
    }

    /// A misspelt set would leave every escape as it is.
    fn check_escape_set(&self, set: &Node) -> Parsed<()> {
        let sets = &self.compiler.escape_sets;
        match self.text_of(set, "the set") {
            Ok(name) if self.context.space == Space::Pack && !sets.contains(&name) => {
                Err(Mistake::new(set.span.clone(), format!("no escape is in the set `{name}`"))
                    .hint(nearest(&name, sets)))
            }
            _ => Ok(()),
        }
    }

    /// The names that a rule has by virtue of where it stands.
    fn of_the_cell(&self, name: &str) -> Option<Term> {
        if name == "this" {
            return Some(Term::This);
        }
        // The usual literals need this, and only they.
        if name == "pack_has_ints" && self.context.space == Space::Prelude {
            let has_ints = self.compiler.spec.type_of_kind(Kind::Int).is_some();
            return Some(Term::Constant(Constant::Bool(has_ints)));
        }
        let id = self.context.operator?;
        let operator = &self.compiler.spec[id];
        // In format 1, a primitive with too few operands failed only when it ran.
        let is_unchecked = operator.variadic || self.context.space == Space::Format1;
        match (name, operator.assigns) {
            ("operands", _) => Some(Term::Operands),
            ("self", _) => Some(Term::Constant(Constant::Operator(id))),
            ("target", Some(_)) => Some(Term::Target),
            ("combine", Some(Assigns::Combining(it))) => {
                Some(Term::Constant(Constant::Operator(it)))
            }
            ("combine", _) if self.context.space == Space::Format1 => {
                Some(Term::Constant(Constant::Null))
            }
            _ => (OPERANDS.iter().position(|operand| *operand == name))
                .filter(|&index| is_unchecked || index < operator.arity)
                .map(Term::Operand),
        }
    }

    /// A function, an operator or a type of the pack, in that order, or else a built-in function.
    fn global(&mut self, name: &str, span: &Range<usize>) -> Parsed<Term> {
        let space = self.context.space;
        let is_call = self.sees("(") && !self.next().starts_line;
        let class = self.class_named(name).filter(|it| it.variant.is_some());
        let null = self.constant(Constant::Null);
        if name == "null" || (!is_call && class.is_some_and(|it| it.kind == Kind::Null)) {
            let own = class.filter(|it| it.kind == Kind::Null && it.variant != Some(0));
            return Ok(own.map_or(Term::Constant(Constant::Null), |it| Term::As(null.into(), it)));
        }
        let own = self.compiler.function(space, name);
        if let (None, Some(operator)) = (own, self.operator_named(name)) {
            return self.maybe_called(Term::Constant(Constant::Operator(operator)), span);
        }
        if let (None, Some(class), true) = (own, class, is_call) {
            self.expect("(")?;
            let [value] = self.arguments(name, span)?;
            return Ok(Term::As(Box::new(value), class));
        }
        match own.or_else(|| self.compiler.function(Space::Prelude, name)) {
            Some(id) if self.compiler.spec[id].is_constant => Ok(Term::Function(id, Vec::new())),
            Some(id) => self.maybe_called(Term::Constant(Constant::Function(id)), span),
            None => Err(self.unknown(name, span)),
        }
    }

    fn operator_named(&self, name: &str) -> Option<OperatorId> {
        let spec = &*self.compiler.spec;
        let mut own = spec.operator_ids().filter(|_| self.context.space == Space::Pack);
        own.find(|&id| spells(name, &spec[id].name))
    }

    fn unknown(&self, name: &str, span: &Range<usize>) -> Mistake {
        let mistake = Mistake::new(span.clone(), format!("the name `{name}` means nothing here"));
        if let (Some(operator), true) = (self.context.operator, OPERANDS.contains(&name)) {
            let operator = &self.compiler.spec[operator];
            return mistake.hint(format!("`{}` has {} operands", operator.name, operator.arity));
        }
        if name == "combine" {
            return mistake.hint("it stands for the operator that `assigns` names, and none does");
        }
        let operators = self.compiler.spec.operators.iter().map(|it| it.name.replace('-', "_"));
        let names = (self.locals.iter().cloned().chain(operators))
            .chain(self.compiler.function_names(self.context.space))
            .chain(SPECIAL.map(str::to_owned));
        mistake.hint(nearest(name, names.filter(|name| !name.is_empty())))
    }

    /// The value itself, or its call if arguments follow.
    fn maybe_called(&mut self, callee: Term, span: &Range<usize>) -> Parsed<Term> {
        if !self.eat_on_line("(") {
            return Ok(callee);
        }
        let (name, start) = (&self.text[span.clone()], self.next().span.start);
        if self.eat("...") {
            let [list] = self.arguments("...", span)?;
            return Ok(Term::Apply(Box::new([Node { span: span.clone(), term: callee }, list])));
        }
        let arguments = self.items(")")?;
        let spec = &*self.compiler.spec;
        Ok(match callee {
            Term::Constant(Constant::Function(id)) => {
                check_count(name, span, spec[id].parameters.len(), arguments.len())?;
                Term::Function(id, arguments)
            }
            Term::Constant(Constant::Operator(id)) => {
                if self.context.space == Space::Pack && !spec[id].accepts(arguments.len()) {
                    check_count(name, span, spec[id].arity, arguments.len())?;
                }
                Term::Operator(id, arguments)
            }
            _ => {
                let list = self.node(start, Term::List(arguments));
                Term::Apply(Box::new([Node { span: span.clone(), term: callee }, list]))
            }
        })
    }

    fn arguments<const N: usize>(&mut self, name: &str, span: &Range<usize>) -> Parsed<[Node; N]> {
        let arguments = self.items(")")?;
        let given = arguments.len();
        arguments.try_into().map_err(|_| wrong_count(name, span, N, given))
    }

    fn special(&mut self, name: &str, span: &Range<usize>) -> Parsed<Term> {
        let wrong = |message: &str| Err(Mistake::new(span.clone(), message));
        if matches!(name, "either" | "any_of") {
            let readings = self.items(")")?;
            if readings.len() < 2 {
                return wrong(&format!("`{name}` takes two or more arguments"));
            }
            return if name == "either" {
                self.either(readings)
            } else {
                Ok(Term::AnyOf(readings))
            };
        }
        let [argument] = self.arguments(name, span)?;
        let assigns =
            self.context.operator.is_some_and(|it| self.compiler.spec[it].assigns.is_some());
        match (name, &argument.term) {
            ("cite", _) => self.citation(&argument),
            ("written", &Term::Operand(index)) => Ok(Term::Written(index)),
            ("written", _) => wrong("`written` takes one of the operands `a` to `d`"),
            ("store", _) if !assigns && self.context.space == Space::Pack => {
                wrong("`store` is only for the cell of an operator that has `assigns`")
            }
            ("store", _) => Ok(Term::Store(Box::new(argument))),
            ("return", _) => Ok(Term::Return(Box::new(argument))),
            ("later", _) => Ok(Term::Later(Box::new(argument))),
            _ => Ok(Term::Unknown(Box::new(argument))),
        }
    }

    fn either(&mut self, readings: Vec<Node>) -> Parsed<Term> {
        let per = self.eat("per").then(|| self.nested(Self::suffixed)).transpose()?;
        let unexplained =
            || format!("the document allows several readings of `{}`", self.context.name);
        let reason = self.context.reason.map_or_else(unexplained, str::to_owned);
        Ok(Term::Either(Box::new(Either { reason, readings, per })))
    }

    fn citation(&mut self, argument: &Node) -> Parsed<Term> {
        let name = self.text_of(argument, "the id of a rule")?;
        let spec = &*self.compiler.spec;
        if self.context.space == Space::Format1 {
            let setting = spec.settings.named(&name).and_then(|(_, rule)| rule);
            return Ok(Term::Cite(setting.or(spec.rule_of_event(&name))));
        }
        if let Some(rule) = spec.rule_named(&format!("{}/{name}", spec.name)) {
            return Ok(Term::Cite(Some(rule)));
        }
        let prose = spec.rules.iter().filter(|rule| rule.cell.is_none());
        Err(Mistake::new(argument.span.clone(), format!("there is no rule `{name}` to cite"))
            .hint(nearest(&name, prose.map(|rule| &rule.id[spec.name.len() + 1..]))))
    }

    fn text_of(&self, node: &Node, what: &str) -> Parsed<String> {
        match node.term {
            Term::Constant(Constant::Text(text)) => {
                Ok(String::from_utf8_lossy(&self.compiler.texts[text]).into_owned())
            }
            _ => Err(Mistake::new(node.span.clone(), format!("{what} must be written in quotes"))),
        }
    }

    /// The name of a type or a kind.
    pub fn class(&mut self) -> Parsed<Class> {
        let (name, span) = self.word("the name of a type")?;
        self.class_named(name).ok_or_else(|| {
            let types = self.compiler.spec.types.iter().map(|it| it.name.replace('-', "_"));
            Mistake::new(span, format!("`{name}` is no type of the pack, and no kind"))
                .hint(nearest(name, types))
        })
    }

    /// Built-in rules know no pack, so their names are always those of kinds.
    fn class_named(&self, name: &str) -> Option<Class> {
        let mut types =
            self.compiler.spec.types.iter().filter(|_| self.context.space == Space::Pack);
        let own = types.find(|it| spells(name, &it.name)).map(|it| it.class());
        own.or_else(|| Kind::named(name).map(|kind| Class { kind, variant: None }))
    }
}

fn check_count(name: &str, span: &Range<usize>, wanted: usize, given: usize) -> Parsed<()> {
    if wanted == given { Ok(()) } else { Err(wrong_count(name, span, wanted, given)) }
}

fn wrong_count(name: &str, span: &Range<usize>, wanted: usize, given: usize) -> Mistake {
    let plural = if wanted == 1 { "" } else { "s" };
    Mistake::new(span.clone(), format!("`{name}` takes {wanted} argument{plural}, not {given}"))
}
