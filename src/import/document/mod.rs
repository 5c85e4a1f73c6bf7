//! A document as a flat list of blocks, each with its line. Markdown goes by way of HTML.

mod html;
mod markdown;
mod pipes;
mod table;

pub(super) use self::pipes::is_rule;
pub(super) use self::table::{Row, Table};
use super::Note;
use crate::base::source::Source;

pub(super) struct Document {
    pub blocks: Vec<Block>,
}

pub(super) struct Block {
    pub line: usize,
    pub content: Content,
}

/// In headings and prose, code keeps a backtick on either side.
pub(super) enum Content {
    /// With its level, from 1.
    Heading(u8, String),
    /// A paragraph or an item of a list.
    Prose(String),
    Code(String),
    Table(Table),
}

impl Document {
    pub fn parse(source: &Source, notes: &mut Vec<Note>) -> Self {
        let marked = if is_html(source) {
            html::mark_lines(&source.text, 1)
        } else {
            markdown::to_html(&source.text)
        };
        Self { blocks: html::blocks(&marked, notes) }
    }
}

fn is_html(source: &Source) -> bool {
    let path = source.path.to_lowercase();
    let start = source.text.trim_start().chars().take(16).collect::<String>().to_lowercase();
    [".html", ".htm", ".xhtml"].iter().any(|extension| path.ends_with(extension))
        || ["<!doctype", "<html", "<?xml"].iter().any(|opening| start.starts_with(opening))
}

/// `text` on one line, with single blanks and no backticks.
pub(super) fn plain(text: &str) -> String {
    text.replace('`', "").split_whitespace().collect::<Vec<_>>().join(" ")
}
