//! Writes a tree as text that relies on no precedence.

use std::fmt::Write;

use super::grammar::Grammar;
use super::{Declaration, Expr, Literal, Notation, Operation};
use crate::base::limits::recurse;
use crate::spec::{Leniency, Spec, TypePattern};

pub(super) struct Printer<'s> {
    pub spec: &'s Spec,
    grammar: &'s Grammar,
    text: String,
}

impl<'s> Printer<'s> {
    pub fn new(notation: Notation<'s>) -> Self {
        Self { spec: notation.spec, grammar: notation.grammar, text: String::new() }
    }

    pub fn finish(self) -> String {
        self.text
    }

    pub fn write(&mut self, text: &str) {
        self.text += text;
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
                let ends_in_bracket = form.pieces[form.operands()].ends_with([')', ']']);
                let is_word = operands.is_empty() && form.pieces[0].ends_with(crate::spec::is_word);
                !(ends_in_bracket || is_word)
                    || (form.starts_open() && self.spec.precedence.covers(*operator))
            }
            Expr::Function(..) | Expr::If(..) => true,
            _ => false,
        };
        if is_open { self.parenthesised(expr) } else { self.expression(expr) }
    }

    /// An expression before a `.`, which a number would take for its decimal point.
    pub fn receiver(&mut self, expr: &Expr) {
        match expr {
            Expr::Literal(Literal::Int(_) | Literal::Float(_)) => self.parenthesised(expr),
            _ => self.operand(expr),
        }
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
            Expr::Literal(literal) => self.literal(literal),
            Expr::Name(name) => self.write(name),
            Expr::Operation(operation) => self.operation(operation),
            Expr::Declare(declaration) => self.declaration(declaration),
            Expr::List(items) => {
                let [open, close] = self
                    .spec
                    .syntax
                    .list
                    .as_ref()
                    .map_or(["[", "]"], |[open, close]| [open, close]);
                self.items(open, items, close, Self::expression);
            }
            Expr::Tuple(items) => self.items("(", items, ")", Self::expression),
            Expr::Field(owner, name) => {
                self.receiver(owner);
                self.write(".");
                self.write(name);
            }
            Expr::Call(callee, arguments) => {
                self.operand(callee);
                self.items("(", arguments, ")", Self::expression);
            }
            Expr::Builtin(operator) => self.write(&self.spec[*operator].symbol()),
            // Only a front end reads the rest, and the one that does also prints them.
            _ => self.write("…"),
        }
    }

    fn operation(&mut self, operation: &Operation) {
        let form = &self.spec[operation.operator].forms[operation.form];
        let last_piece = if form.operands() == 0 { "" } else { &form.pieces[form.operands()] };
        self.write(&form.pieces[0]);
        for (index, operand) in operation.operands.iter().enumerate() {
            self.write(if index == 0 { "" } else { form.piece_before(index) });
            let (is_first, is_last) = (index == 0, index + 1 == operation.operands.len());
            if is_first && form.starts_open() {
                let before_point =
                    form.pieces[1].starts_with('.') && !form.pieces[1].starts_with("..");
                if before_point { self.receiver(operand) } else { self.operand(operand) }
            } else if is_last && form.ends_open() {
                self.operand(operand);
            } else {
                self.expression(operand);
            }
        }
        self.write(last_piece);
    }

    fn declaration(&mut self, declaration: &Declaration) {
        let syntax = &self.spec.syntax;
        for keyword in
            syntax.declare.iter().chain(syntax.mutable.iter().filter(|_| declaration.mutable))
        {
            self.write(keyword);
            self.write(" ");
        }
        self.write(&declaration.name);
        if let Some(annotation) = &declaration.annotation {
            self.write(": ");
            self.grammar.front_end.print_annotation(self, annotation);
        }
        self.write(" = ");
        self.expression(&declaration.value);
    }

    fn literal(&mut self, literal: &Literal) {
        let syntax = &self.spec.syntax;
        match literal {
            Literal::Null => self.write(syntax.null.as_deref().unwrap_or("null")),
            Literal::Bool(true) => self.write(syntax.r#true.as_deref().unwrap_or("true")),
            Literal::Bool(false) => self.write(syntax.r#false.as_deref().unwrap_or("false")),
            Literal::Int(value) => self.int(*value),
            Literal::Float(value) => self.float(*value),
            Literal::String(bytes) => self.string(bytes),
            Literal::Char(character) => self.write(&format!("'{character}'")),
            Literal::Symbol(name) => self.write(&format!(":{name}")),
        }
    }

    /// A negative literal was written in hex, and has wrapped around.
    fn int(&mut self, value: i128) {
        let unused = i128::BITS - self.spec.settings.int_bits.value;
        match self.spec.syntax.int_prefixes.iter().rfind(|(_, base)| **base == 16) {
            Some((prefix, _)) if value < 0 => {
                self.write(&format!("{prefix}{:x}", (value.cast_unsigned() << unused) >> unused));
            }
            _ => self.write(&value.to_string()),
        }
    }

    fn float(&mut self, value: f64) {
        // The first power of ten that is too large for a double.
        const INFINITE_EXPONENT: usize = 309;
        let text = match (self.spec.syntax.exponents, value.is_finite()) {
            (Leniency::Allowed, true) => format!("{value:?}"),
            (Leniency::Allowed, false) => format!("1e{INFINITE_EXPONENT}"),
            (_, true) if value.fract() == 0.0 => format!("{value}.0"),
            (_, true) => value.to_string(),
            (_, false) => format!("1{}.0", "0".repeat(INFINITE_EXPONENT)),
        };
        self.write(&text);
    }

    fn string(&mut self, bytes: &[u8]) {
        let syntax = &self.spec.syntax;
        let can_hold = |&&quote: &&char| {
            syntax.escapes.values().any(|&c| c == quote)
                || !String::from_utf8_lossy(bytes).contains(quote)
        };
        let quote = *syntax.quotes.iter().find(can_hold).unwrap_or(&syntax.quotes[0]);
        self.text.push(quote);
        for chunk in bytes.utf8_chunks() {
            chunk.valid().chars().for_each(|character| self.character_in_string(character, quote));
            chunk.invalid().iter().for_each(|byte| self.write(&format!("\\{byte:03}")));
        }
        self.text.push(quote);
    }

    fn character_in_string(&mut self, character: char, quote: char) {
        let syntax = &self.spec.syntax;
        if !(character.is_ascii_control() || character == quote || character == '\\') {
            return self.text.push(character);
        }
        let letter = syntax.escapes.iter().find_map(|(letter, meant)| {
            (*meant == character && !letter.is_control()).then_some(letter)
        });
        // Writing to a string cannot fail.
        let _ = match letter {
            Some(letter) => write!(self.text, "\\{letter}"),
            None if syntax.byte_escapes => write!(self.text, "\\{:03}", u32::from(character)),
            None if syntax.unicode_escape_digits >= 2 => {
                write!(self.text, "{}", character.escape_unicode())
            }
            None => self.text.write_char(character),
        };
    }
}
