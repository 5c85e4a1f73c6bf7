//! Reads the parts of a rule that start with a keyword, and makes a clause of each branch.

use std::mem;
use std::ops::Range;

use super::parser::{KEYWORDS, Parser, Power};
use super::tokens::Lexed;
use super::{Mistake, Parsed};
use crate::base::text::{abridged, stable_hash};
use crate::spec::code::{Arm, Constant, Loop, Node, Term};
use crate::spec::{Clause, CodeId, Role, RuleId};

impl Parser<'_, '_> {
    pub fn control(&mut self) -> Parsed<Option<Term>> {
        let read: fn(&mut Self) -> Parsed<Term> = match self.next().lexed {
            Lexed::Word("let") => Self::binding,
            Lexed::Word("if") => Self::conditional,
            Lexed::Word("try") => Self::attempt,
            Lexed::Word("find") => Self::find,
            Lexed::Word("any") => Self::any,
            Lexed::Word("fold") => Self::fold,
            Lexed::Word("error") => Self::error,
            Lexed::Word("open") => |it| it.reason().map(Term::Open),
            Lexed::Word("unsupported") => |it| it.reason().map(Term::Unsupported),
            _ => return Ok(None),
        };
        self.position += 1;
        self.in_own_scope(read).map(Some)
    }

    fn in_own_scope<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = self.locals.len();
        let parsed = read(self);
        self.locals.truncate(outer);
        parsed
    }

    fn new_name(&mut self) -> Parsed<String> {
        match self.next().lexed {
            Lexed::Word(word) if !KEYWORDS.contains(&word) => {
                self.position += 1;
                Ok(word.to_owned())
            }
            _ => Err(self.expected("a name for the variable")),
        }
    }

    fn declare(&mut self, name: String) -> usize {
        self.locals.push(name);
        self.most_locals = self.most_locals.max(self.locals.len());
        self.locals.len() - 1
    }

    /// `let x = E` or `let [x, y] = E`, and all that follows.
    fn binding(&mut self) -> Parsed<Term> {
        let start = self.next().span.start;
        let (mut whole, mut parts) = (String::new(), Vec::new());
        if self.eat("[") {
            while parts.is_empty() || self.eat(",") {
                parts.push(self.new_name()?);
                self.deepen()?;
            }
            self.expect("]")?;
        } else {
            whole = self.new_name()?;
        }
        let span = start..self.next().span.start;
        self.expect("=")?;
        let value = self.expression()?;
        let _ = self.eat(";") || self.eat("in");

        let whole = self.declare(whole);
        let parts: Vec<_> = parts.into_iter().map(|name| self.declare(name)).collect();
        let mut rest = self.block()?;
        for (index, local) in parts.into_iter().enumerate().rev() {
            let leaf = |term| Node { span: span.clone(), term };
            let position = leaf(Term::Constant(Constant::Int(index as i64)));
            let item = leaf(Term::Index(Box::new([leaf(Term::Local(whole)), position])));
            rest = self.node(start, Term::Let(Some(local), Box::new([item, rest])));
        }
        Ok(Term::Let(Some(whole), Box::new([value, rest])))
    }

    fn conditional(&mut self) -> Parsed<Term> {
        let (condition, name) = self.test()?;
        self.expect("then")?;
        let then = self.arm(&condition, &name, true)?;
        let otherwise = if self.eat("else") {
            self.arm(&condition, &name, false)?
        } else if self.sees(";") {
            Arm { rule: None, node: self.constant(Constant::Null) }
        } else {
            return Err(self.expected("`else`").hint("an `if` with no `else` must end in `;`"));
        };
        Ok(Term::If(Box::new(condition), Box::new([then, otherwise])))
    }

    /// A condition, and what its branches are named after. No edit elsewhere changes that name.
    fn test(&mut self) -> Parsed<(Node, String)> {
        let first = self.position;
        let condition = self.expression()?;
        let tokens = self.tokens[first..self.position].iter();
        let words: Vec<_> = tokens.map(|token| &self.text[token.span.clone()]).collect();
        Ok((condition, format!("{:04x}", stable_hash(&words.join(" ")) >> 48)))
    }

    fn arm(&mut self, condition: &Node, name: &str, holds: bool) -> Parsed<Arm> {
        // The branches of an `else if` are those of the inner `if`.
        let is_chain = !holds && self.sees("if");
        let rule = if is_chain { None } else { self.branch(&condition.span, name, holds)? };
        let outer = mem::replace(&mut self.condition, holds.then(|| condition.span.clone()));
        let node = self.expression()?;
        self.condition = outer;

        let spec = &mut *self.compiler.spec;
        let clause = rule.map(|rule| spec[rule].clause);
        if let Some(Role::Branch { span, .. }) = clause.map(|it| &mut spec.clauses[it.0].role) {
            *span = node.span.clone();
        }
        Ok(Arm { rule, node })
    }

    fn branch(&mut self, test: &Range<usize>, name: &str, holds: bool) -> Parsed<Option<RuleId>> {
        let Some(of) = self.context.clause else { return Ok(None) };
        let condition = self.on_one_line(test);
        let spec = &mut *self.compiler.spec;
        let stem = format!("{}@{name}-{}", spec[of].id, if holds { "then" } else { "else" });
        let numbered = (2..).map(|count| format!("{stem}-{count}"));
        let id =
            [stem.clone()].into_iter().chain(numbered).find(|id| spec.rule_named(id).is_none());

        let role = Role::Branch { of, code: CodeId(spec.codes.len()), span: 0..0 };
        let (section, origin) = (spec[of].section.clone(), self.context.origin.clone());
        let clause = Clause {
            says: format!(
                "The branch where `{condition}` {}.",
                if holds { "holds" } else { "fails" }
            ),
            ..Clause::new(id.unwrap_or_default(), role, section, spec[of].basis, origin)
        };
        let rule = spec.add_sole_rule(clause);
        rule.map(Some).map_err(|error| Mistake { span: test.clone(), error })
    }

    fn on_one_line(&self, span: &Range<usize>) -> String {
        let words: Vec<_> = self.text[span.clone()].split_whitespace().collect();
        abridged(&words.join(" "), 120).into_owned()
    }

    fn attempt(&mut self) -> Parsed<Term> {
        let attempt = self.expression()?;
        self.expect("else")?;
        Ok(Term::Try(Box::new([attempt, self.expression()?])))
    }

    /// `NAME in SEQUENCE`. The name is in sight from then on.
    fn loop_head(&mut self) -> Parsed<Loop> {
        let name = self.new_name()?;
        self.expect("in")?;
        let sequence = self.expression()?;
        Ok(Loop { local: self.declare(name), sequence, test: None })
    }

    fn find(&mut self) -> Parsed<Term> {
        let head = self.loop_head()?;
        self.expect("where")?;
        let (test, name) = self.test()?;
        self.expect("then")?;
        let found = self.arm(&test, &name, true)?;
        self.locals.truncate(head.local);
        self.expect("else")?;
        let missing = self.arm(&test, &name, false)?;
        Ok(Term::Find(Box::new(Loop { test: Some(test), ..head }), Box::new([found, missing])))
    }

    fn any(&mut self) -> Parsed<Term> {
        let head = self.loop_head()?;
        self.expect("where")?;
        let test = Some(self.expression()?);
        let arm = |verdict| Arm { rule: None, node: self.constant(Constant::Bool(verdict)) };
        Ok(Term::Find(Box::new(Loop { test, ..head }), Box::new([arm(true), arm(false)])))
    }

    fn fold(&mut self) -> Parsed<Term> {
        let name = self.new_name()?;
        self.expect("=")?;
        let first = self.expression()?;
        self.expect("for")?;
        let head = self.loop_head()?;
        let total = self.declare(name);
        self.expect("do")?;
        Ok(Term::Fold(Box::new(head), total, Box::new([first, self.expression()?])))
    }

    /// What follows a `[`: items, or `E for NAME in SEQUENCE`.
    pub fn list(&mut self) -> Parsed<Term> {
        let Some(keyword) = self.comprehension() else { return self.items("]").map(Term::List) };
        // The item uses the name, so the head is read first.
        let item_start = mem::replace(&mut self.position, keyword + 1);
        self.in_own_scope(|parser| {
            let head = parser.loop_head()?;
            let test = parser.eat("where").then(|| parser.expression()).transpose()?;
            parser.expect("]")?;
            let end = mem::replace(&mut parser.position, item_start);
            let item = parser.expression()?;
            parser.expect("for")?;
            parser.position = end;
            Ok(Term::Each(Box::new(Loop { test, ..head }), Box::new(item)))
        })
    }

    /// Where the `for` of this very list is, if it has one.
    fn comprehension(&self) -> Option<usize> {
        let (mut brackets, mut folds) = (0, 0);
        for (index, token) in self.tokens.iter().enumerate().skip(self.position) {
            match (&token.lexed, brackets) {
                (Lexed::Symbol("(" | "["), _) => brackets += 1,
                (Lexed::Symbol(")" | "]" | ","), 0) => return None,
                (Lexed::Symbol(")" | "]"), _) => brackets -= 1,
                (Lexed::Word("fold"), 0) => folds += 1,
                (Lexed::Word("for"), 0) if folds == 0 => return Some(index),
                (Lexed::Word("for"), 0) => folds -= 1,
                _ => {}
            }
        }
        None
    }

    /// `error`, with any kind, and any message after `because`.
    fn error(&mut self) -> Parsed<Term> {
        let next = self.next();
        let has_kind =
            !next.starts_line && matches!(next.lexed, Lexed::Text(_) | Lexed::Symbol("("));
        let kind = if has_kind { self.suffixed()? } else { self.constant(Constant::Null) };
        let message = if self.eat("because") {
            *self.reason()?
        } else {
            let condition = self.condition.as_ref().map(|span| self.on_one_line(span));
            let condition = condition.map(|it| format!(" where `{it}`")).unwrap_or_default();
            let message = format!("`{}` fails{condition}", self.context.name);
            let text = self.intern(message.as_bytes());
            self.constant(Constant::Text(text))
        };
        Ok(Term::Error(Box::new([kind, message])))
    }

    fn reason(&mut self) -> Parsed<Box<Node>> {
        if self.sees("else") || self.sees(";") || self.next().lexed == Lexed::End {
            let mistake: Mistake = self.expected("a reason in double quotes");
            return Err(mistake.hint("say why, as in `open \"the manual does not say\"`"));
        }
        self.above(Power::As).map(Box::new)
    }

    /// A constant that the text implies, and does not spell.
    pub fn constant(&self, constant: Constant) -> Node {
        let end = self.tokens[self.position.saturating_sub(1)].span.end;
        Node { span: end..end, term: Term::Constant(constant) }
    }
}
