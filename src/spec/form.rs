//! How an operator is written: `_ + _`, `-_`, `_[_]`, `print(_, ...)`, `_.<name>`.

/// One spelling of an operator: fixed text with holes in it.
#[derive(Clone, Debug)]
pub(crate) struct Form {
    /// The text before, between and after the holes, with its blanks.
    pub pieces: Vec<String>,
    /// Each piece cut into the tokens that a program may put blanks between.
    pub tokens: Vec<Vec<String>>,
    pub holes: Vec<Hole>,
    /// The hole that may stand any number of times, and whether commas come between.
    pub repeated: Option<(usize, Commas)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Hole {
    /// `_`
    Expression,
    /// `<literal>`: one of the pack's literals, and no other expression.
    Literal,
    /// `<name>`: a word, which the rule gets as text.
    Name,
    /// `<parameter>`: a name that the form's body may use. It is no operand.
    Parameter,
    /// `<body>`: an expression, which the rule gets as a function.
    Body,
    /// `<block>`: statements, which the rule gets as a function.
    Block,
    /// `<entry>`: any form of the operators that have `part = "entry"`.
    Part(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Commas {
    Between,
    None,
}

impl Hole {
    /// The holes that have a name in every pack.
    pub const NAMED: [(&str, Self); 5] = [
        ("literal", Self::Literal),
        ("name", Self::Name),
        ("parameter", Self::Parameter),
        ("body", Self::Body),
        ("block", Self::Block),
    ];

    /// Whether its operand may be of any of the language's types.
    pub fn holds_a_value(&self) -> bool {
        matches!(self, Self::Expression | Self::Literal)
    }

    /// The hole that `text` starts with, and its length. `parts` is `None` in format 1.
    fn starting(text: &str, parts: Option<&[&str]>) -> Option<(Self, usize)> {
        if let Some(after) = text.strip_prefix('_') {
            return (!after.starts_with(is_word)).then_some((Self::Expression, 1));
        }
        let (name, _) = text.strip_prefix('<')?.split_once('>')?;
        let part = parts?.contains(&name).then(|| Self::Part(name.to_owned()));
        let named = Self::NAMED.into_iter().find(|(known, _)| *known == name);
        Some((named.map(|(_, hole)| hole).or(part)?, name.len() + 2))
    }
}

impl Form {
    /// `parts` are the names of the pack's parts, or `None` in format 1, whose only hole is `_`.
    pub fn parse(template: &str, parts: Option<&[&str]>) -> Result<Self, &'static str> {
        let (mut pieces, mut holes, mut repeated) = (vec![String::new()], Vec::new(), None);
        let mut rest = template;
        while let Some(next) = rest.chars().next() {
            let is_in_word =
                next == '_' && template[..template.len() - rest.len()].ends_with(is_word);
            let Some((hole, length)) = Hole::starting(rest, parts).filter(|_| !is_in_word) else {
                if parts.is_some() && looks_like_a_hole(rest) {
                    return Err(
                        "a word in `<` and `>` must be a hole, or the `part` of an operator",
                    );
                }
                pieces.last_mut().into_iter().for_each(|piece| piece.push(next));
                rest = &rest[next.len_utf8()..];
                continue;
            };
            rest = &rest[length..];
            let without_commas = rest.strip_prefix(" ... ").filter(|_| parts.is_some());
            let repeat = (rest.strip_prefix(", ...").map(|after| (after, Commas::Between)))
                .or(without_commas.map(|_| (&rest[" ...".len()..], Commas::None)));
            if let Some((after, commas)) = repeat {
                if repeated.replace((holes.len(), commas)).is_some() {
                    return Err("only one hole of a form can be repeated");
                }
                rest = after;
            }
            holes.push(hole);
            pieces.push(String::new());
        }
        let tokens = pieces.iter().map(|piece| cut(piece, parts.is_some())).collect();
        let form = Self { pieces, tokens, holes, repeated };
        form.fault().map_or(Ok(form), Err)
    }

    fn fault(&self) -> Option<&'static str> {
        let count =
            |wanted: &[Hole]| self.holes.iter().filter(|hole| wanted.contains(hole)).count();
        let body = self.holes.iter().position(|hole| matches!(hole, Hole::Body | Hole::Block));
        let last_parameter = self.holes.iter().rposition(|hole| *hole == Hole::Parameter);
        let needs_closer = |index: usize| {
            let is_open_list =
                self.starts_open() && self.ends_open() && self.separator_of(index) == Some(", ");
            self.holes[index] == Hole::Block
                || (self.separator_of(index).is_some() && !is_open_list)
        };
        let mut inner = self.tokens.iter().take(self.holes.len()).skip(1);
        if inner.any(Vec::is_empty) {
            Some("a form needs text between every two holes")
        } else if (0..self.holes.len()).any(|at| needs_closer(at) && self.tokens[at + 1].is_empty())
        {
            Some("a repeated hole or a `<block>` must be followed by a closing bracket or keyword")
        } else if count(&[Hole::Body, Hole::Block]) > 1 || last_parameter > body {
            Some("a form has one `<body>` or `<block>` at most, and any `<parameter>` before it")
        } else if self.is_variadic()
            && self.repeated.map(|(at, _)| at + 1) != Some(self.holes.len())
        {
            Some("only the last operand of a form can be repeated")
        } else if self.is_variadic() && body.is_some() {
            Some("a form with a `<body>` or a `<block>` can repeat only a `<parameter>`")
        } else {
            None
        }
    }

    /// How many operands it has; the repeated one counts once.
    pub fn operands(&self) -> usize {
        self.holes.iter().filter(|hole| **hole != Hole::Parameter).count()
    }

    /// Whether its last operand may stand any number of times.
    pub fn is_variadic(&self) -> bool {
        self.repeated.is_some_and(|(hole, _)| self.holes[hole] != Hole::Parameter)
    }

    /// Whether any expression can be any of its operands.
    pub fn is_plain(&self) -> bool {
        self.holes.iter().all(|hole| *hole == Hole::Expression)
    }

    /// The hole that an operand stands in, which may be one of the repeats.
    pub fn hole_of(&self, operand: usize) -> &Hole {
        let operands = self.holes.iter().filter(|hole| **hole != Hole::Parameter);
        operands.take(operand + 1).last().unwrap_or(&Hole::Expression)
    }

    /// Whether it is written like a call, as `len(_)` is.
    pub fn is_call(&self) -> bool {
        self.last_piece().ends_with(')') && self.pieces[0].trim() != "("
    }

    /// Whether it begins with an expression, as infix and postfix forms do.
    pub fn starts_open(&self) -> bool {
        self.tokens[0].is_empty() && self.holes.first() == Some(&Hole::Expression)
    }

    /// Whether it ends with an expression, as infix and prefix forms do.
    pub fn ends_open(&self) -> bool {
        self.last_piece().trim().is_empty()
            && matches!(self.holes.last(), Some(Hole::Expression | Hole::Body))
    }

    pub fn last_piece(&self) -> &str {
        &self.pieces[self.holes.len()]
    }

    /// The tokens by which a parser recognises it. There are none if it starts with a name.
    pub fn first_tokens(&self) -> &[String] {
        &self.tokens[usize::from(self.starts_open())]
    }

    /// Whether no parser could tell the two apart.
    pub fn reads_like(&self, other: &Self) -> bool {
        (&self.tokens, &self.holes, self.repeated) == (&other.tokens, &other.holes, other.repeated)
    }

    /// What people call it: `+`, `$compare`, `[]`, `.len()`.
    pub fn symbol(&self) -> String {
        match self.pieces[0].strip_suffix('(') {
            Some(function) if !function.is_empty() => function.to_owned(),
            _ => {
                let is_separator = |piece: &&str| *piece == "," && !self.ends_open();
                let pieces = self.pieces.iter().map(|piece| piece.trim());
                pieces.filter(|piece| !is_separator(piece)).collect()
            }
        }
    }

    /// The form with these texts for its operands.
    pub fn fill(&self, operands: &[impl AsRef<str>]) -> String {
        let mut operands = operands.iter().map(AsRef::as_ref);
        let mut text = self.pieces[0].clone();
        for (index, hole) in self.holes.iter().enumerate() {
            match (hole, self.separator_of(index)) {
                (Hole::Parameter, _) => text += "…",
                (_, Some(separator)) => text += &Vec::from_iter(&mut operands).join(separator),
                (_, None) => text += operands.next().unwrap_or_default(),
            }
            text += &self.pieces[index + 1];
        }
        text
    }

    /// What is written between the repeats of a hole, if it is the repeated one.
    pub fn separator_of(&self, hole: usize) -> Option<&'static str> {
        let (_, commas) = self.repeated.filter(|&(repeated, _)| repeated == hole)?;
        Some(if commas == Commas::Between { ", " } else { " " })
    }
}

/// Whether a character can be part of a name or a keyword.
pub(crate) fn is_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

fn looks_like_a_hole(text: &str) -> bool {
    let inside = text.strip_prefix('<').and_then(|rest| rest.split_once('>'));
    inside.is_some_and(|(name, _)| {
        name.starts_with(char::is_alphabetic) && name.chars().all(|c| is_word(c) || c == '-')
    })
}

/// With `at_points`, the point of `a.b` is a token too, but not one of `..` or `?.`.
fn cut(piece: &str, at_points: bool) -> Vec<String> {
    let is_bracket = |character| "()[]{},".contains(character);
    let is_sign = |character| !is_word(character) && !is_bracket(character);
    let mut tokens = Vec::new();
    for run in piece.split_whitespace() {
        let mut start = 0;
        for (at, character) in run.char_indices() {
            let is_lone_point = character == '.'
                && !run[..at].ends_with(is_sign)
                && !run[at + 1..].starts_with(is_sign);
            if is_bracket(character) || (at_points && is_lone_point) {
                tokens.extend([&run[start..at], &run[at..=at]]);
                start = at + 1;
            }
        }
        tokens.push(&run[start..]);
    }
    tokens.into_iter().filter(|token| !token.is_empty()).map(str::to_owned).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(template: &str) -> Result<Form, &'static str> {
        Form::parse(template, Some(&["entry"]))
    }

    #[test]
    fn an_underscore_inside_a_word_is_no_operand() {
        let form = parse("bit.shift_r(_, _)").unwrap();
        assert_eq!(form.tokens, [vec!["bit", ".", "shift_r", "("], vec![","], vec![")"]]);
        assert_eq!(form.symbol(), "bit.shift_r");
    }

    #[test]
    fn operands_fill_a_form() {
        let fill = |template, operands: &[&str]| parse(template).unwrap().fill(operands);
        assert_eq!(fill("_[_]", &["a", "0"]), "a[0]");
        assert_eq!(fill("f(_, ...)", &["1", "2", "3"]), "f(1, 2, 3)");
        assert_eq!(fill("f(_, ...)", &[]), "f()");
        assert_eq!(fill("none", &[]), "none");
        assert_eq!(fill("case <entry> ... end", &["x", "y"]), "case x y end");
    }

    #[test]
    fn format_1_has_no_named_holes() {
        assert_eq!(parse("cast<name>(_)").unwrap().operands(), 2);
        assert_eq!(Form::parse("cast<name>(_)", None).unwrap().operands(), 1);
    }

    #[test]
    fn a_form_that_cannot_be_parsed_is_refused() {
        for template in
            ["_ _", "f _, ...", "f <parameter>", "f(_, ...)(_)", "do <block>", "f(<entyr>)"]
        {
            assert!(parse(template).is_err(), "{template}");
        }
    }
}
