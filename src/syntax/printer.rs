//! Writes a tree as text. In the plain style, that relies on no precedence.

use super::grammar::Grammar;
use super::{Declaration, Expr, Literal, LiteralRules, Notation, Operation, Spelling, Style};
use crate::base::limits::recurse;
use crate::spec::{Binding, Form, Hole, Spec, TypePattern, is_word};

pub(super) struct Printer<'s> {
    pub spec: &'s Spec,
    grammar: &'s Grammar,
    literals: &'s dyn LiteralRules,
    style: Style,
    text: String,
    /// Whether the next text may need a blank before it, which the style has left out.
    is_at_seam: bool,
}

impl<'s> Printer<'s> {
    pub fn new(Notation { spec, grammar, literals }: Notation<'s>) -> Self {
        let (style, text) = (Style::Plain, String::new());
        Self { spec, grammar, literals, style, text, is_at_seam: false }
    }

    pub fn in_style(self, style: Style) -> Self {
        Self { style, ..self }
    }

    pub fn finish(self) -> String {
        self.text
    }

    pub fn write(&mut self, text: &str) {
        if self.is_at_seam && !text.is_empty() {
            self.is_at_seam = false;
            let neighbours = self.text.chars().next_back().zip(text.chars().next());
            self.text
                .extend(neighbours.filter(|&(last, next)| would_fuse(last, next)).map(|_| ' '));
        }
        self.text += text;
    }

    /// Writes the text that a form has before, between or after its holes.
    fn piece(&mut self, piece: &str) {
        let has_seams = self.style != Style::Plain;
        self.is_at_seam = has_seams;
        self.write(if self.style.drops_blanks() { piece.trim() } else { piece });
        self.is_at_seam = has_seams;
    }

    /// With `terminated`, a visible separator also follows the last statement.
    pub fn statements(&mut self, statements: &[Expr], terminated: bool) {
        let separator = self.spec.syntax.separators[0].as_str();
        let is_visible = separator != "\n";
        for (index, statement) in statements.iter().enumerate() {
            let is_last = index + 1 == statements.len();
            self.expression(statement);
            self.write(if !is_last || (terminated && is_visible) { separator } else { "" });
            self.write(if !is_last && is_visible { " " } else { "" });
        }
    }

    /// An expression where nothing around it could claim a part of it.
    pub fn expression(&mut self, expr: &Expr) {
        recurse(|| {
            if !self.grammar.front_end.print(self, expr) {
                self.common(expr);
            }
        });
    }

    /// An expression next to an operator.
    pub fn operand(&mut self, expr: &Expr) {
        let is_open = match expr {
            Expr::Operation(Operation { operator, form, operands }) => {
                let form = &self.spec[*operator].forms[*form];
                let is_closed = form.last_piece().ends_with([')', ']'])
                    || (operands.is_empty() && form.pieces[0].ends_with(is_word))
                    || (form.holes.last() == Some(&Hole::Name) && form.last_piece().is_empty());
                !is_closed || (form.starts_open() && self.spec.precedence.covers(*operator))
            }
            Expr::Literal(literal, spelling) => {
                return self.literal(literal, spelling, is_compound);
            }
            Expr::Chain(..) | Expr::Function(..) | Expr::If(..) => true,
            _ => false,
        };
        if is_open { self.parenthesised(expr) } else { self.expression(expr) }
    }

    /// An expression before a `.`, which a number would take for its decimal point.
    pub fn receiver(&mut self, expr: &Expr) {
        let is_number =
            |text: &str| is_compound(text) || text.starts_with(|c: char| c.is_ascii_digit());
        match expr {
            Expr::Literal(literal, spelling) => self.literal(literal, spelling, is_number),
            _ => self.operand(expr),
        }
    }

    /// An expression that `stop` follows, in parentheses if that could be taken for its operator.
    fn before(&mut self, stop: &str, expr: &Expr) {
        let is_stopped = match expr {
            Expr::Operation(Operation { operator, form, .. }) => {
                let operator = &self.spec[*operator];
                operator.part.is_none() && starts_with(&operator.forms[*form], stop)
            }
            _ => false,
        };
        if is_stopped { self.parenthesised(expr) } else { self.expression(expr) }
    }

    pub fn parenthesised(&mut self, expr: &Expr) {
        self.items("(", std::slice::from_ref(expr), ")", Self::expression);
    }

    /// Items between brackets, with commas between.
    pub fn items<T>(
        &mut self,
        open: &str,
        items: &[T],
        close: &str,
        mut item: impl FnMut(&mut Self, &T),
    ) {
        self.write(open);
        for (index, each) in items.iter().enumerate() {
            self.write(if index == 0 { "" } else { ", " });
            item(self, each);
        }
        self.write(close);
    }

    /// A type by its name in the pack, with any arguments between `open` and `close`.
    pub fn named_type(&mut self, pattern: &TypePattern, open: &str, close: &str) {
        match pattern {
            TypePattern::Variable(letter) => self.text.push(*letter),
            TypePattern::Applied(id, arguments) => {
                self.write(&self.spec[*id].name);
                if !arguments.is_empty() {
                    self.items(open, arguments, close, |printer, inner| {
                        printer.grammar.front_end.print_annotation(printer, inner)
                    });
                }
            }
        }
    }

    fn common(&mut self, expr: &Expr) {
        match expr {
            Expr::Literal(literal, spelling) => self.literal(literal, spelling, |_| false),
            Expr::Name(name) | Expr::Word(name) => self.write(name),
            Expr::Operation(operation) => self.operation(operation),
            Expr::Chain(first, links) => {
                self.operand(first);
                for link in links {
                    self.piece(&self.spec[link.operator].forms[link.form].pieces[1]);
                    self.operand(&link.operand);
                }
            }
            Expr::Statements(statements) => self.statements(statements, false),
            Expr::Declare(declaration) => self.declaration(declaration),
            Expr::List(items) => {
                let [open, close] = self
                    .spec
                    .syntax
                    .list
                    .as_ref()
                    .map_or(["[", "]"], |[open, close]| [open, close]);
                self.items(open, items, close, Self::item);
            }
            Expr::Tuple(items) => self.items("(", items, ")", Self::item),
            Expr::Field(owner, name) => {
                self.receiver(owner);
                self.write(".");
                self.write(name);
            }
            Expr::Call(callee, arguments) => {
                if self.is_bare(callee) {
                    self.operand(callee)
                } else {
                    self.parenthesised(callee)
                }
                self.items("(", arguments, ")", Self::item);
            }
            Expr::Builtin(operator) => self.write(&self.spec[*operator].symbol()),
            // Only a front end reads the rest, and the one that does also prints them.
            _ => self.write("…"),
        }
    }

    /// Whether a postfix form may follow `expr` as it is.
    fn is_bare(&self, expr: &Expr) -> bool {
        self.spec.syntax.bare_receivers || expr.is_receiver(self.spec)
    }

    fn item(&mut self, expr: &Expr) {
        self.before(",", expr);
    }

    fn operation(&mut self, operation: &Operation) {
        let form = &self.spec[operation.operator].forms[operation.form];
        let function =
            operation.operands.iter().enumerate().find_map(|(index, operand)| match operand {
                Expr::Function(names, _) if *form.hole_of(index) != Hole::Expression => Some(names),
                _ => None,
            });
        let parameters: Vec<_> = function.into_iter().flatten().cloned().map(Expr::Word).collect();
        let (mut operands, mut parameters) = (operation.operands.iter(), parameters.iter());

        self.piece(&form.pieces[0]);
        for (index, hole) in form.holes.iter().enumerate() {
            let source = if *hole == Hole::Parameter { &mut parameters } else { &mut operands };
            let separator = form.separator_of(index);
            for (count, operand) in
                source.take(if separator.is_some() { usize::MAX } else { 1 }).enumerate()
            {
                self.write(separator.filter(|_| count > 0).unwrap_or_default());
                let is_barred = matches!(operand, Expr::Operation(inner)
                    if self.spec.precedence.is_barred_inside(inner.operator, operation.operator));
                if is_barred {
                    self.operand(operand);
                } else if self.is_held_by_precedence(operation, index, operand) {
                    self.expression(operand);
                } else {
                    self.hole(form, index, operand);
                }
            }
            self.piece(&form.pieces[index + 1]);
        }
    }

    /// Whether the style lets `operand` stand in a hole of `outer` without parentheses.
    fn is_held_by_precedence(&self, outer: &Operation, hole: usize, operand: &Expr) -> bool {
        let (Expr::Operation(inner), true) = (operand, self.style.drops_parentheses()) else {
            return false;
        };
        let form_of = |it: &Operation| &self.spec[it.operator].forms[it.form];
        let (form, precedence) = (form_of(outer), &self.spec.precedence);
        if hole == 0 && form.starts_open() {
            precedence.between(inner.operator, outer.operator).0 == Binding::Left
        } else if hole + 1 == form.holes.len() && form.ends_open() {
            let binding = precedence.between(outer.operator, inner.operator).0;
            binding == Binding::Right || (!form_of(inner).starts_open() && binding == Binding::Left)
        } else {
            false
        }
    }

    fn hole(&mut self, form: &Form, index: usize, operand: &Expr) {
        let (hole, after) = (&form.holes[index], &form.pieces[index + 1]);
        let operand = match (hole, operand) {
            (Hole::Body | Hole::Block, Expr::Function(_, body)) => body,
            _ => operand,
        };
        let stop = form
            .separator_of(index)
            .map(str::trim)
            .or(form.tokens[index + 1].first().map(|it| &**it))
            // A comma there would part the arguments of a call.
            .map(|stop| if stop == ")" && form.is_call() { "," } else { stop });
        let is_in_mixfix = form.starts_open() && form.ends_open();
        match stop {
            _ if !matches!(hole, Hole::Expression | Hole::Body) => self.expression(operand),
            _ if index == 0
                && form.starts_open()
                && !form.ends_open()
                && !self.is_bare(operand) =>
            {
                self.parenthesised(operand);
            }
            _ if index == 0
                && form.starts_open()
                && after.starts_with('.')
                && !after.starts_with("..") =>
            {
                self.receiver(operand);
            }
            Some(stop) if !(is_in_mixfix || (index == 0 && form.starts_open())) => {
                self.before(stop, operand)
            }
            _ => self.operand(operand),
        }
    }

    fn declaration(&mut self, declaration: &Declaration) {
        let syntax = &self.spec.syntax;
        let keyword = declaration.declarator(self.spec).map(|it| &it.keyword);
        for keyword in
            keyword.into_iter().chain(syntax.mutable.iter().filter(|_| declaration.mutable))
        {
            self.write(keyword);
            self.write(" ");
        }
        self.write(&declaration.name);
        if let Some(annotation) = &declaration.annotation {
            self.write(": ");
            self.grammar.front_end.print_annotation(self, annotation);
        }
        if !declaration.is_bare {
            self.write(" = ");
            self.item(&declaration.value);
        }
    }

    /// A value that the language cannot write becomes text that it cannot read.
    fn literal(
        &mut self,
        literal: &Literal,
        spelling: &Spelling,
        needs_parentheses: impl Fn(&str) -> bool,
    ) {
        let syntax = &self.spec.syntax;
        let usual = || match literal {
            Literal::Computed { text, .. } => Some(text.to_string()),
            Literal::Null => self.literals.write(literal).or_else(|| syntax.null.clone()),
            Literal::Bool(true) => self.literals.write(literal).or_else(|| syntax.r#true.clone()),
            Literal::Bool(false) => self.literals.write(literal).or_else(|| syntax.r#false.clone()),
            _ => self.literals.write(literal),
        };
        let text = spelling
            .0
            .as_deref()
            .map(str::to_owned)
            .or_else(usual)
            .unwrap_or_else(|| "…".to_owned());
        if needs_parentheses(&text) { self.write(&format!("({text})")) } else { self.write(&text) }
    }
}

/// Whether two tokens would be read as one, as two words or two minus signs are.
fn would_fuse(last: char, next: char) -> bool {
    (is_word(last) && is_word(next)) || (last == next && "+-".contains(next))
}

/// Whether a form starts with an operand, and then this token.
fn starts_with(form: &Form, token: &str) -> bool {
    form.starts_open() && form.first_tokens().first().is_some_and(|first| first == token)
}

/// Whether what a type's rule wrote for a value has a sign or an operator, as `-1` and `1 / 0`
/// have.
fn is_compound(text: &str) -> bool {
    text.starts_with('-')
        || (text.starts_with(|c: char| c.is_ascii_digit() || c == '(') && text.contains(' '))
}
