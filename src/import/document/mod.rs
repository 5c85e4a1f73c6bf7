//! A document as a flat list of blocks, each with its line. Markdown goes by way of HTML.

mod asciidoc;
mod drawn;
mod format;
mod html;
mod inline;
mod markdown;
mod pipes;
mod rest;
mod spreadsheet;
mod table;

pub(crate) use self::format::Format;
pub(super) use self::format::refuse_binary;
pub(super) use self::pipes::is_rule;
pub(super) use self::table::{Entry, Row, Table};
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
    Prose(String),
    /// An item of a list.
    Item(String),
    Code(String),
    Table(Table),
}

impl Document {
    pub fn parse(source: &Source, format: Format, notes: &mut Vec<Note>) -> Self {
        let text = &source.text;
        let blocks = match format {
            Format::Markdown => html::blocks(&markdown::to_html(text), notes),
            Format::Html => html::blocks(&html::mark_lines(text, 1), notes),
            Format::Rst => rest::blocks(text, notes),
            Format::Asciidoc => asciidoc::blocks(text, notes),
            Format::Csv => spreadsheet::blocks(text, notes),
        };
        Self { blocks }
    }
}

impl Block {
    pub fn prose(&self) -> Option<&str> {
        match &self.content {
            Content::Prose(text) | Content::Item(text) => Some(text),
            _ => None,
        }
    }

    /// A table's block, unless the table is refused with a note.
    fn table(line: usize, table: Result<Table, &str>, notes: &mut Vec<Note>) -> Option<Self> {
        let refuse = |why| notes.push(Note::new(line, format!("this table is left out: {why}")));
        table.map(|table| Self { line, content: Content::Table(table) }).map_err(refuse).ok()
    }
}

/// `text` on one line, with single blanks and no backticks.
pub(super) fn plain(text: &str) -> String {
    text.replace('`', "").split_whitespace().collect::<Vec<_>>().join(" ")
}
