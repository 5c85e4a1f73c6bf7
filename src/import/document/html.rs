//! Cuts HTML into blocks.

use std::fmt::Write;

use scraper::{ElementRef, Html};

use super::{Block, Content, Entry, Table, plain};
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

fn line_of(element: ElementRef<'_>) -> Option<usize> {
    element.attr(LINE)?.parse().ok()
}

pub(super) fn blocks(html: &str, notes: &mut Vec<Note>) -> Vec<Block> {
    let (blocks, prose) = Default::default();
    let mut cutter = Cutter { blocks, prose, line: 1, is_item: false, notes };
    cutter.visit(Html::parse_document(html).root_element());
    cutter.end_prose();
    cutter.blocks
}

struct Cutter<'n> {
    blocks: Vec<Block>,
    prose: String,
    line: usize,
    /// Whether the next prose opens an item of a list.
    is_item: bool,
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
            ("table", _) if !is_layout(element) => {
                let table = Block::table(self.line, table(element, self.line), self.notes);
                return self.blocks.extend(table);
            }
            _ => {
                self.is_item |= name == "li";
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
            let kind =
                if std::mem::take(&mut self.is_item) { Content::Item } else { Content::Prose };
            self.blocks.push(Block { line, content: kind(prose.trim().to_owned()) });
        }
    }
}

fn table(table: ElementRef<'_>, line: usize) -> Result<Table, &'static str> {
    let named = |name| table.descendent_elements().filter(move |e| e.value().name() == name);
    let entry = |cell: ElementRef<'_>| {
        let span = |name| {
            let digits = cell.attr(name)?.trim();
            let is_number = !digits.is_empty() && digits.bytes().all(|c| c.is_ascii_digit());
            is_number.then(|| digits.parse().unwrap_or(usize::MAX))
        };
        let rows = span("rowspan").map_or(1, |rows| if rows == 0 { usize::MAX } else { rows });
        Entry { text: text_of(cell), columns: span("colspan").unwrap_or(1), rows }
    };
    let rows = named("tr").map(|row| {
        let cells = row.child_elements().filter(|e| matches!(e.value().name(), "td" | "th"));
        (line_of(row).unwrap_or(line), cells.map(entry).collect())
    });
    Table::new(named("caption").map(text_of).collect(), rows.collect())
}

/// The character of the entity that `text` begins with, and the entity's length.
pub(super) fn decode_entity(text: &str) -> Option<(String, usize)> {
    let (name, _) = text.strip_prefix('&')?.split_once(';')?;
    let is_name = name.len() < 12 && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '#');
    let entity = is_name.then(|| &text[..name.len() + 2])?;
    Some((Html::parse_fragment(entity).root_element().text().collect(), entity.len()))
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
fn text_of(element: ElementRef<'_>) -> String {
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
