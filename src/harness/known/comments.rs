//! The comments in a list, each tied to the thing that it is above or beside.

use std::fmt::{Display, Write};

use fnv::FnvHashMap;
use toml_parser::lexer::TokenKind;

/// A line of the file as it is written. A number is the index of an entry.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Line {
    Format,
    Suite,
    Header(usize),
    Reason(usize),
    Causes(usize),
    CasesStart(usize),
    Case(String),
    CasesEnd(usize),
    End,
}

#[derive(Clone, Default)]
pub(super) struct Comments(FnvHashMap<Line, Comment>);

#[derive(Clone, Default)]
struct Comment {
    above: Vec<String>,
    beside: String,
}

impl Comments {
    /// `lines` says where in `text` each thing starts.
    pub fn read(text: &str, mut lines: Vec<(usize, Line)>) -> Self {
        lines.sort_by_key(|(start, _)| *start);
        let mut comments = Self::default();
        let tokens = toml_parser::Source::new(text).lex();
        for span in tokens.filter(|it| it.kind() == TokenKind::Comment).map(|it| it.span()) {
            let (before, comment) = (&text[..span.start()], text[span.start()..span.end()].trim());
            let next = lines.partition_point(|(start, _)| *start < span.start());
            let follows_code = !before.rsplit('\n').next().unwrap_or_default().trim().is_empty();
            match next.checked_sub(1).filter(|_| follows_code) {
                Some(last) => comments.of(&lines[last].1).beside.extend([" ", comment]),
                None => {
                    let line = lines.get(next).map_or(&Line::End, |(_, line)| line);
                    comments.of(line).above.push(comment.to_owned());
                }
            }
        }
        comments
    }

    fn of(&mut self, line: &Line) -> &mut Comment {
        self.0.entry(line.clone()).or_default()
    }

    pub fn has(&self, line: &Line) -> bool {
        self.0.contains_key(line)
    }

    /// A comment beside a case goes with it. One above it may be about the next cases too.
    pub fn forget_case(&mut self, id: &str, heir: &Line) {
        let above = self.0.remove(&Line::Case(id.to_owned())).unwrap_or_default().above;
        if !above.is_empty() {
            self.of(heir).above.splice(0..0, above);
        }
    }

    /// Writes `code` with the comments of its line.
    pub fn write(&self, text: &mut String, line: &Line, code: impl Display) {
        let indent = if matches!(line, Line::Case(_) | Line::CasesEnd(_)) { "    " } else { "" };
        let comment = self.0.get(line).cloned().unwrap_or_default();
        // Writing to a string cannot fail.
        for above in comment.above {
            let _ = writeln!(text, "{indent}{above}");
        }
        if *line != Line::End {
            let _ = writeln!(text, "{code}{}", comment.beside);
        }
    }
}
