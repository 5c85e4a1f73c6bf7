//! The `[syntax]` table, the literals and the escapes, which configure the generic front end.

use serde::{Deserialize, Serialize};

use super::{CodeId, Kind, PatternId, RuleId, is_word};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Syntax {
    /// A built-in front end, for what the other keys cannot say.
    pub front_end: Option<String>,
    /// Switches of that front end.
    pub options: Vec<String>,
    pub null: Option<String>,
    pub r#true: Option<String>,
    pub r#false: Option<String>,
    /// Whether keywords may be written in either case.
    pub ignore_case: bool,
    /// The characters that are white space besides the usual ones.
    pub other_blanks: String,
    /// The characters that end a line besides the line feed.
    pub other_line_ends: String,
    /// The characters of a name besides ASCII letters, digits and `_`.
    pub other_letters: String,
    /// What joins its line to the next, if it stands last on it.
    pub line_continuation: Option<String>,
    /// Words that are neither names nor fields.
    pub reserved: Vec<String>,
    pub line_comments: Vec<String>,
    pub block_comments: Vec<[String; 2]>,
    /// What ends a statement, `"\n"` among the choices. The first is printed.
    pub separators: Vec<String>,
    pub separators_optional: bool,
    /// Whether a line break will do for a separator where the statement cannot go on.
    pub line_ends_separate: bool,
    /// Whether an assignment can only be a statement, and no other operation but a call can be one.
    pub strict_statements: bool,
    /// The usual keyword that declares a variable.
    pub declare: Option<String>,
    /// That keyword or others, each with what sets it apart.
    pub declarations: Vec<Declarator>,
    /// Whether one keyword may declare several variables, with commas between.
    pub declaration_lists: bool,
    /// The keyword, after the declaring one, that lets the variable change.
    pub mutable: Option<String>,
    /// A declaration with no value; if allowed, the variable is null.
    pub bare_declarations: Leniency,
    /// Whether `: TYPE` may follow a declared name.
    pub annotations: bool,
    /// The brackets of a list literal.
    pub list: Option<[String; 2]>,
    /// Whether `(a, b)` is a tuple.
    pub tuples: bool,
    /// A comma before a closing bracket.
    pub trailing_comma: Leniency,
    /// Whether `f(x)` calls any value. If not, only the operators' forms are calls.
    pub calls: bool,
    /// Keywords and operators that the language has and the document does not cover.
    pub unsupported: Vec<String>,
    /// Where one of these patterns occurs, what looks like a syntax error may be a missing feature.
    pub unsupported_patterns: Vec<String>,
    /// Whether the language has no operators besides the pack's and those of `unsupported`.
    pub complete_operators: bool,
    /// What the forms would read, and the language refuses.
    pub refused: Vec<Refused>,
    /// Whether a postfix form may follow a literal or a table in braces without parentheses.
    pub bare_receivers: bool,
    /// Each of `unsupported_patterns`, to be found anywhere in a text.
    #[serde(skip)]
    pub searches: Vec<PatternId>,
    /// Likewise the pattern of each of `refused`.
    #[serde(skip)]
    pub refusals: Vec<PatternId>,
    /// All of `refusals` in one, since nearly every program has none of them.
    #[serde(skip)]
    pub any_refusal: Option<PatternId>,
}

/// A pattern that makes a syntax error of a program whose outline has a match.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Refused {
    pub pattern: String,
    /// The error's message.
    pub says: String,
    /// The one part of a request in which it is looked for.
    pub only: Option<RequestPart>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum RequestPart {
    Setup,
    Expr,
}

/// A keyword that declares a variable.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Declarator {
    pub keyword: String,
    /// If set, the variable exists from the start of its function, and reading it early gives this.
    pub hoisted: Option<Hoisted>,
    /// Whether declaring its name again in the same function is a syntax error.
    #[serde(default)]
    pub unique: bool,
    /// Whether it needs a value, and assigning to it is a runtime error.
    #[serde(default)]
    pub constant: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Hoisted {
    Null,
    Error,
}

/// What the language makes of a piece of syntax.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Leniency {
    #[default]
    Open,
    Allowed,
    Error,
}

/// A `[[literal]]` or an `[[escape]]`: a pattern, and the rule that gives the value of a match.
#[derive(Debug)]
pub(crate) struct Lexeme {
    pub pattern: PatternId,
    /// It does not match before this.
    pub not_before: Option<PatternId>,
    /// A match is a syntax error before this.
    pub error_before: Option<PatternId>,
    /// For an escape, the names by which `text.unescape` asks for it.
    pub sets: Vec<String>,
    /// For the type checker, the kind of a literal whose rule ends in `later`.
    pub gives: Option<Kind>,
    /// What a trace names. The built-in ones are not traced.
    pub rule: Option<RuleId>,
    /// Its parameters are the whole match, then each group.
    pub code: CodeId,
}

impl Default for Syntax {
    fn default() -> Self {
        Self {
            front_end: None,
            options: Vec::new(),
            null: None,
            r#true: Some("true".to_owned()),
            r#false: Some("false".to_owned()),
            ignore_case: false,
            other_blanks: String::new(),
            other_line_ends: String::new(),
            other_letters: String::new(),
            line_continuation: None,
            reserved: Vec::new(),
            line_comments: Vec::new(),
            block_comments: Vec::new(),
            separators: vec![";".to_owned()],
            separators_optional: false,
            line_ends_separate: false,
            strict_statements: false,
            declare: None,
            declarations: Vec::new(),
            declaration_lists: false,
            mutable: None,
            bare_declarations: Leniency::Error,
            annotations: false,
            list: None,
            tuples: false,
            trailing_comma: Leniency::Open,
            calls: false,
            unsupported: Vec::new(),
            unsupported_patterns: Vec::new(),
            complete_operators: false,
            bare_receivers: true,
            refused: Vec::new(),
            searches: Vec::new(),
            refusals: Vec::new(),
            any_refusal: None,
        }
    }
}

impl Syntax {
    pub fn has_option(&self, name: &str) -> bool {
        self.options.iter().any(|option| option == name)
    }

    pub fn is_line_end(&self, character: char) -> bool {
        character == '\n' || is_among(character, &self.other_line_ends)
    }

    /// Whether a character can be part of a name or a keyword.
    pub fn is_letter(&self, character: char) -> bool {
        is_word(character) || is_among(character, &self.other_letters)
    }

    /// Whether a line end outside brackets ends a statement.
    pub fn separates_lines(&self) -> bool {
        self.separators.iter().any(|separator| separator == "\n")
    }

    /// Makes the usual keyword the first of `declarations`.
    pub(super) fn list_usual_declarator(&mut self) {
        let first = self.declarations.first().map(|first| first.keyword.clone());
        let Some(keyword) = self.declare.clone().or(first) else { return };
        let given = self.declarations.iter().position(|it| it.keyword == keyword);
        let plain = || Declarator { keyword: keyword.clone(), ..Declarator::default() };
        let usual = given.map_or_else(plain, |index| self.declarations.remove(index));
        self.declarations.insert(0, usual);
        self.declare = Some(keyword);
    }

    /// What no parser could work with.
    pub(super) fn fault(&self) -> Option<&'static str> {
        let keywords = [&self.null, &self.r#true, &self.r#false, &self.declare, &self.mutable];
        let brackets = self.block_comments.iter().chain(&self.list).flatten();
        let lists = [&self.line_comments, &self.separators, &self.unsupported, &self.reserved];
        let mut words = (keywords.into_iter().flatten().chain(brackets))
            .chain(lists.into_iter().flatten())
            .chain(&self.line_continuation)
            .chain(self.declarations.iter().map(|it| &it.keyword));
        if words.any(String::is_empty) {
            Some("a keyword, bracket, separator or comment marker is empty")
        } else if self.separators.is_empty() {
            Some("`separators` needs at least one entry")
        } else {
            None
        }
    }
}

fn is_among(character: char, others: &str) -> bool {
    !others.is_empty() && others.contains(character)
}
