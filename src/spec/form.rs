//! How an operator is written: `_ + _`, `-_`, `_[_]`, `$compare(_, _)`, `print(_, ...)`.

/// One spelling of an operator: fixed text with a `_` for each operand.
#[derive(Clone, Debug)]
pub(crate) struct Form {
    /// The text before, between and after the operands, with its blanks.
    pub pieces: Vec<String>,
    /// Each piece cut into the tokens that a program may put blanks between.
    pub tokens: Vec<Vec<String>>,
    /// Whether the last operand may stand any number of times, with commas between.
    pub variadic: bool,
}

impl Form {
    pub fn parse(template: &str) -> Result<Self, &'static str> {
        let variadic = template.contains("_, ...");
        let template = template.replacen("_, ...", "_", 1);
        let mut pieces = Vec::new();
        let mut piece_start = 0;
        for (at, _) in template.match_indices('_') {
            let neighbours =
                [template[..at].chars().next_back(), template[at + 1..].chars().next()];
            if !neighbours.into_iter().flatten().any(is_word) {
                pieces.push(template[piece_start..at].to_owned());
                piece_start = at + 1;
            }
        }
        pieces.push(template[piece_start..].to_owned());
        let tokens: Vec<_> = pieces.iter().map(|piece| cut(piece)).collect();
        let form = Self { pieces, tokens, variadic };
        let mut inner = form.tokens.iter().take(form.operands()).skip(1);
        if form.tokens.iter().all(Vec::is_empty) || inner.any(Vec::is_empty) {
            Err("a form needs some text, and text between every two operands")
        } else if variadic && form.ends_open() {
            Err("a form with `_, ...` must end in a closing bracket")
        } else {
            Ok(form)
        }
    }

    /// How many `_` it has; the repeated one counts once.
    pub fn operands(&self) -> usize {
        self.pieces.len() - 1
    }

    /// Whether it begins with an operand, as infix and postfix forms do.
    pub fn starts_open(&self) -> bool {
        self.tokens[0].is_empty()
    }

    /// Whether it ends with an operand, as infix and prefix forms do.
    pub fn ends_open(&self) -> bool {
        self.tokens[self.operands()].is_empty()
    }

    /// The tokens by which a parser recognises it.
    pub fn first_tokens(&self) -> &[String] {
        &self.tokens[usize::from(self.starts_open())]
    }

    /// What people call it: `+`, `$compare`, `[]`, `.len()`.
    pub fn symbol(&self) -> String {
        match self.pieces[0].strip_suffix('(') {
            Some(function) if !function.is_empty() => function.to_owned(),
            _ => {
                self.pieces.iter().map(|piece| piece.trim()).filter(|piece| *piece != ",").collect()
            }
        }
    }

    /// The form with these texts for its operands.
    pub fn fill(&self, operands: &[impl AsRef<str>]) -> String {
        let mut text = self.pieces[0].clone();
        for (index, operand) in operands.iter().enumerate() {
            text += if index == 0 { "" } else { self.piece_before(index) };
            text += operand.as_ref();
        }
        if self.operands() > 0 {
            text += &self.pieces[self.operands()];
        }
        text
    }

    /// The text in front of an operand, which may be one of the repeats.
    pub fn piece_before(&self, operand: usize) -> &str {
        if operand < self.operands() { &self.pieces[operand] } else { ", " }
    }
}

/// Whether a character can be part of a name or a keyword.
pub(crate) fn is_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

fn cut(piece: &str) -> Vec<String> {
    let stands_alone = |character| "()[]{},".contains(character);
    let mut tokens = Vec::new();
    for run in piece.split_whitespace().flat_map(|run| run.split_inclusive(stands_alone)) {
        let bracket = run.len() - usize::from(run.ends_with(stands_alone));
        tokens.extend(
            [&run[..bracket], &run[bracket..]]
                .into_iter()
                .filter(|t| !t.is_empty())
                .map(str::to_owned),
        );
    }
    tokens
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_underscore_inside_a_word_is_no_operand() {
        let form = Form::parse("bit.shift_r(_, _)").unwrap();
        assert_eq!(form.tokens, [vec!["bit.shift_r", "("], vec![","], vec![")"]]);
        assert_eq!(form.symbol(), "bit.shift_r");
    }

    #[test]
    fn operands_fill_a_form() {
        let fill = |template, operands: &[&str]| Form::parse(template).unwrap().fill(operands);
        assert_eq!(fill("_[_]", &["a", "0"]), "a[0]");
        assert_eq!(fill("f(_, ...)", &["1", "2", "3"]), "f(1, 2, 3)");
        assert_eq!(fill("f(_, ...)", &[]), "f()");
        assert_eq!(fill("none", &[]), "none");
    }

    #[test]
    fn a_form_that_cannot_be_parsed_is_refused() {
        for template in ["", "_", "_ _", "f _, ..."] {
            assert!(Form::parse(template).is_err(), "{template}");
        }
    }
}
