//! Cuts HTML into blocks.

use std::fmt::Write;

use scraper::{ElementRef, Html};

use super::{Block, Content, Table, plain};
use crate::base::limits::recurse;
use crate::import::Note;
use crate::import::words::is_among;

/// The parser keeps no positions, so each block's tag is given its line beforehand.
pub(super) const LINE: &str = "data-opspec-line";

const BLOCKS: &str = "blockquote caption dd details div dl dt figcaption h1 h2 h3 h4 h5 h6 li ol p \
                      pre section summary table td th tr ul";
const OTHER_TAGS: &str = "a abbr b big body br center cite code col colgroup del em font hr i img \
                          ins kbd mark nobr s samp script small span strike strong style sub sup \
                          tbody tfoot thead tt u var wbr";

/// The name at the start of `text`, which follows a `<` or a `</`.
fn tag_name(text: &str) -> &str {
    text.split(|c: char| c.is_whitespace() || matches!(c, '>' | '/' | '<')).next().unwrap_or("")
}

/// Whether `<…>` is markup, and not a part of a type such as `list<int>`.
pub(super) fn is_markup(tag: &str) -> bool {
    let name = tag_name(tag.trim_start_matches(['<', '/']));
    let is_type_variable = name.len() == 1 && name != name.to_lowercase();
    tag.starts_with("<!")
        || tag.contains('=')
        || (!is_type_variable && (is_among(BLOCKS, name) || is_among(OTHER_TAGS, name)))
}

/// Gives the tag of each block its line. `html` begins on `line`.
pub(super) fn mark_lines(html: &str, mut line: usize) -> String {
    let mut marked = String::new();
    for (index, piece) in html.split('<').enumerate() {
        let name = tag_name(piece);
        let _ = match index {
            0 => write!(marked, "{piece}"),
            _ if is_among(BLOCKS, name) => {
                write!(marked, "<{name} {LINE}=\"{line}\"{}", &piece[name.len()..])
            }
            _ => write!(marked, "<{piece}"),
        };
        line += piece.matches('\n').count();
    }
    marked
}

pub(super) fn line_of(element: ElementRef<'_>) -> Option<usize> {
    element.attr(LINE)?.parse().ok()
}

pub(super) fn blocks(html: &str, notes: &mut Vec<Note>) -> Vec<Block> {
    let mut cutter = Cutter { blocks: Vec::new(), prose: String::new(), line: 1, notes };
    cutter.visit(Html::parse_document(html).root_element());
    cutter.end_prose();
    cutter.blocks
}

struct Cutter<'n> {
    blocks: Vec<Block>,
    prose: String,
    line: usize,
    notes: &'n mut Vec<Note>,
}

impl Cutter<'_> {
    fn visit(&mut self, element: ElementRef<'_>) {
        let name = element.value().name();
        if is_inline_leaf(name) {
            return write_text(element, '\n', &mut self.prose);
        }
        if !is_among(BLOCKS, name) {
            return self.visit_children(element);
        }
        self.end_prose();
        self.line = line_of(element).unwrap_or(self.line);
        let level = name.strip_prefix('h').and_then(|level| level.parse().ok());
        let content = match (name, level) {
            (_, Some(level)) => Content::Heading(level, text_of(element).trim().to_owned()),
            ("pre", _) => Content::Code(element.text().collect()),
            ("table", _) if !is_layout(element) => match Table::read(element, self.line) {
                Ok(table) => Content::Table(table),
                Err(note) => return self.notes.push(note),
            },
            _ => {
                self.visit_children(element);
                return self.end_prose();
            }
        };
        self.blocks.push(Block { line: self.line, content });
    }

    fn visit_children(&mut self, element: ElementRef<'_>) {
        for child in element.children() {
            if let Some(child) = ElementRef::wrap(child) {
                recurse(|| self.visit(child));
            } else if let Some(text) = child.value().as_text() {
                self.prose += text;
            }
        }
    }

    fn end_prose(&mut self) {
        let prose = std::mem::take(&mut self.prose);
        if !prose.trim().is_empty() {
            let line = self.line + prose.chars().take_while(|&c| c == '\n').count();
            self.blocks.push(Block { line, content: Content::Prose(prose.trim().to_owned()) });
        }
    }
}

/// A table with a table in it only arranges the page.
fn is_layout(table: ElementRef<'_>) -> bool {
    table.descendent_elements().skip(1).any(|inner| inner.value().name() == "table")
}

/// Elements whose text is not simply that of their children.
fn is_inline_leaf(name: &str) -> bool {
    is_among("br code head img kbd samp script style sup tt", name)
}

/// The text in an element. Only `<br>` and blocks break its lines.
pub(super) fn text_of(element: ElementRef<'_>) -> String {
    let mut text = String::new();
    write_children(element, ' ', &mut text);
    text.replace(['\u{200b}', '\u{ad}', '\u{feff}', '¶'], "")
}

/// `newline` is what a line break in the source becomes.
fn write_text(element: ElementRef<'_>, newline: char, out: &mut String) {
    match element.value().name() {
        "head" | "script" | "style" => {}
        "br" => out.push('\n'),
        "img" => *out += element.attr("alt").or(element.attr("title")).unwrap_or("(image)"),
        "code" | "kbd" | "samp" | "tt" => *out += &format!("`{}`", plain(&text_of(element))),
        "sup" => {
            let raised = plain(&text_of(element));
            *out += &format!("[{}]", raised.trim_matches(['[', ']', '(', ')']));
        }
        name if is_among(BLOCKS, name) => {
            write_children(element, newline, out);
            out.push('\n');
        }
        _ => write_children(element, newline, out),
    }
}

fn write_children(element: ElementRef<'_>, newline: char, out: &mut String) {
    for child in element.children() {
        if let Some(child) = ElementRef::wrap(child) {
            recurse(|| write_text(child, newline, out));
        } else if let Some(text) = child.value().as_text() {
            out.extend(text.chars().map(|c| if c == '\n' { newline } else { c }));
        }
    }
}
