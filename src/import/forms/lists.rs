//! Signatures that stand a line each in a list, a paragraph or a block of code.

use super::Reader;
use crate::base::text::abridged;
use crate::import::document::{is_rule, plain};
use crate::import::words::is_among;
use crate::import::words::labels::{is_label, outside_brackets};
use crate::import::words::lexicon::{Operator, is_keyword};
use crate::import::words::signature::{self, Signature, is_type_variable};

pub(super) fn read(reader: &mut Reader<'_>, text: &str, is_code: bool) {
    let is_table =
        |line: &str| is_rule(line) && line.contains("---") || line.trim_start().starts_with("* - ");
    if is_code && text.lines().any(is_table) {
        reader.remark("left out: a table in a block of code");
    }
    let is_grammar = text.contains("::=") || reader.context.says("grammar productions bnf ebnf");
    let (mut any, mut unread) = (false, Vec::new());
    for (line, text) in (reader.line..).zip(text.lines()) {
        if !is_grammar && read_line(reader, text, line, is_code) {
            any = true;
        } else if signature::is_alike(text, reader.context.types) {
            unread.push((line, text));
        }
    }
    // A signature in a paragraph may wrap.
    if any
        || is_code
        || is_grammar
        || !text.contains('\n')
        || !read_line(reader, text, reader.line, false)
    {
        let why = if is_grammar { "a grammar" } else { "a signature that is not understood" };
        for (line, text) in unread {
            reader.note(line, format!("left out, as {why}: `{}`", abridged(&plain(text), 60)));
        }
    }
}

fn read_line(reader: &mut Reader<'_>, text: &str, line: usize, is_code: bool) -> bool {
    let types = reader.context.types;
    let signature = Signature::parse(text, types);
    let Some(signature) = signature.filter(|found| found.operators.iter().all(may_be_listed))
    else {
        return false;
    };
    let operands = signature.operands();
    let length = |label: &String| outside_brackets(label, &[' ']).len();
    let is_one_word = |label: &String| length(label) == 1;
    let are_types = operands
        .iter()
        .all(|label| (types.knows(label) || is_type_variable(label)) && length(label) <= 2);
    // "`bool` - boolean: true or false" only defines a term.
    let is_punctuation =
        |operator: &Operator| is_among("- = / & and or is as in", &operator.symbol);
    let may_be_prose = !signature.is_explicit && signature.operators.iter().any(is_punctuation);
    let Some(result) = &signature.result else {
        let is_bare = signature.surplus.is_empty() && signature.left.is_some();
        if are_types && is_bare && !may_be_prose && !is_code {
            let shown = abridged(&plain(text), 60).into_owned();
            reader.note(line, format!("left out, as it has no result: `{shown}`"));
        }
        return false;
    };
    let gives_a_type = is_one_word(result) && (types.knows(result) || operands.contains(result));
    let is_plain = signature.is_explicit && operands.iter().all(is_one_word);
    let is_credible = match () {
        () if signature.is_declared => is_label(result),
        () if operands.iter().all(|label| is_type_variable(label)) => gives_a_type,
        () if is_code => {
            is_plain && (are_types && is_label(result) || gives_a_type && !text.contains(" = "))
        }
        // Words of the sentence have crept into a label.
        () if (!signature.is_explicit
            || signature.operators.iter().any(|one| is_keyword(&one.symbol)) && !is_code)
            && !operands
                .iter()
                .flat_map(|label| outside_brackets(label, &[' ']))
                .all(|word| types.knows(word)) =>
        {
            false
        }
        () if may_be_prose => are_types && gives_a_type && signature.left.is_some(),
        () if !signature.is_explicit && signature.left.is_none() => are_types && gives_a_type,
        () => are_types || (is_plain && gives_a_type),
    };
    is_credible && reader.signature(&signature, result, line)
}

/// Outside a table, an arrow leads to a result, and most signs in front of a word are markup.
fn may_be_listed(operator: &Operator) -> bool {
    !is_among("-> => -->", &operator.symbol)
        && (!operator.unary || is_among("- + ! ~ not ++ -- ^ ¬", &operator.symbol))
}

impl Reader<'_> {
    /// Adds the cells of a signature, unless nothing tells its operator.
    pub(super) fn signature(&mut self, signature: &Signature, result: &str, line: usize) -> bool {
        let mut operators = signature.operators.clone();
        if operators.is_empty() {
            operators = self.operators_around(&[]);
        }
        for operator in &operators {
            self.add(&operator.symbol, signature.left.as_deref(), &signature.right, result, line);
        }
        if operators.is_empty() {
            self.note(
                line,
                format!("left out: a signature that names no operator; {}", self.operator_hint()),
            );
        } else if !signature.surplus.is_empty() {
            self.note(line, format!("left out: `{}` after the operands", signature.surplus));
        }
        !operators.is_empty()
    }
}
