//! Cuts reStructuredText into blocks. The crates for it do not read tables.

use super::table::{Entries, Entry};
use super::{Block, Content, Table, drawn, inline, spreadsheet};
use crate::import::Note;
use crate::import::words::is_among;

pub(super) fn blocks(text: &str, notes: &mut Vec<Note>) -> Vec<Block> {
    let lines: Vec<_> = text.lines().map(str::trim_end).collect();
    let mut cutter = Cutter { blocks: Vec::new(), adornments: Vec::new(), caption: None, notes };
    let mut at = 0;
    while at < lines.len() {
        at += cutter.cut(&lines[at..], at + 1).max(1);
    }
    cutter.blocks
}

struct Cutter<'n> {
    blocks: Vec<Block>,
    /// How headings are marked, the outermost first: the character, and whether it is also above.
    adornments: Vec<(char, bool)>,
    /// That of the next table.
    caption: Option<String>,
    notes: &'n mut Vec<Note>,
}

impl Cutter<'_> {
    /// Reads the block that `lines` begin with, and gives its length.
    fn cut(&mut self, lines: &[&str], line: usize) -> usize {
        let grid = drawn::grid_length(lines);
        if lines[0].is_empty() {
            1
        } else if grid > 0 {
            self.table(line, drawn::grid(&lines[..grid], line).ok_or("its borders do not meet"));
            grid
        } else if let Some((entries, length)) = drawn::simple(lines, line) {
            self.table(line, Ok(entries));
            length
        } else if let Some(directive) = lines[0].trim_start().strip_prefix(".. ") {
            self.directive(directive, &lines[1..=indented(lines, indent(lines[0]))], line)
        } else {
            self.heading(lines, line).unwrap_or_else(|| self.paragraph(lines, line))
        }
    }

    fn heading(&mut self, lines: &[&str], line: usize) -> Option<usize> {
        let has_overline = adornment(lines[0]).is_some();
        let [title, underline, ..] = &lines[usize::from(has_overline)..] else { return None };
        let style = (adornment(underline).filter(|_| !title.is_empty())?, has_overline);
        if !self.adornments.contains(&style) {
            self.adornments.push(style);
        }
        let level = self.adornments.iter().take_while(|outer| **outer != style).count() as u8 + 1;
        let content = Content::Heading(level, inline::rest(title.trim()));
        self.blocks.push(Block { line, content });
        Some(2 + usize::from(has_overline))
    }

    fn paragraph(&mut self, lines: &[&str], line: usize) -> usize {
        let item = after_bullet(lines[0]);
        let goes_on = |next: &&&str| {
            !next.is_empty()
                && (item.is_none() || after_bullet(next).is_none())
                && drawn::simple_columns(next).is_none()
                && !next.trim_start().starts_with("+--")
        };
        let length = 1 + lines[1..].iter().take_while(goes_on).count();
        let rest = lines[1..length].iter().map(|line| unbarred(line));
        let first = item.unwrap_or(unbarred(lines[0]));
        let text = inline::rest(&[first].into_iter().chain(rest).collect::<Vec<_>>().join("\n"));
        // A paragraph that ends in two colons leads to a block of code.
        let shown = text.strip_suffix("::").map(|lead| format!("{lead}:"));
        let code =
            shown.as_ref().map_or(0, |_| indented(&lines[length - 1..], indent(lines[length - 1])));
        let text = shown.unwrap_or(text);
        if text != ":" {
            let content = if item.is_some() { Content::Item(text) } else { Content::Prose(text) };
            self.blocks.push(Block { line, content });
        }
        self.code(&lines[length..length + code], line + length);
        length + code
    }

    /// `body` is all that is indented under the directive. Most directives hold ordinary blocks.
    fn directive(&mut self, head: &str, body: &[&str], line: usize) -> usize {
        let (name, argument) = head.split_once("::").unwrap_or_default();
        let (name, argument) = (name.trim(), inline::rest(argument.trim()));
        let count = body.iter().take_while(|line| line.trim_start().starts_with(':')).count();
        let (options, content) = body.split_at(count);
        let option = |name| options.iter().find_map(|line| line.trim_start().strip_prefix(name));
        let first_line = line + 1 + count;
        if name.ends_with("table") {
            self.caption = Some(argument.clone()).filter(|caption| !caption.is_empty());
        }
        match name {
            "table" => return 1 + count,
            "list-table" | "flat-table" => self.table(line, Ok(list_table(content, first_line))),
            "csv-table" if option(":file:").is_some() => {
                self.table(line, Err("it is in another file, which can be imported as CSV"));
            }
            "csv-table" => {
                let separator = match option(":delim:").map_or(",", str::trim) {
                    "tab" => b'\t',
                    "space" => b' ',
                    other => other.bytes().next().unwrap_or(b','),
                };
                let mut rows =
                    spreadsheet::loose_rows(option(":header:").unwrap_or(""), b',', line);
                rows.extend(spreadsheet::loose_rows(&content.join("\n"), separator, first_line));
                self.table(line, Ok(rows));
            }
            "include" | "raw" => {
                let message = format!("left out: what `{name}:: {argument}` brings in");
                self.notes.push(Note::new(line, message));
            }
            _ if is_among("code code-block sourcecode parsed-literal productionlist", name) => {
                self.code(content, first_line);
            }
            _ if is_among("index math image toctree highlight", name) || name.is_empty() => {}
            _ => {
                if !argument.is_empty() {
                    self.blocks.push(Block { line, content: Content::Prose(argument) });
                }
                return 1 + count;
            }
        }
        1 + body.len()
    }

    fn code(&mut self, lines: &[&str], line: usize) {
        if !lines.is_empty() {
            self.blocks.push(Block { line, content: Content::Code(lines.join("\n")) });
        }
    }

    fn table(&mut self, line: usize, entries: Result<Entries, &'static str>) {
        let titles = self.caption.take().into_iter().collect();
        let table = entries.and_then(|mut rows| {
            for entry in rows.iter_mut().flat_map(|(_, row)| row) {
                entry.text = cell_text(&entry.text);
            }
            Table::new(titles, rows)
        });
        self.blocks.extend(Block::table(line, table, self.notes));
    }
}

/// A list of rows, each a list of cells.
fn list_table(lines: &[&str], first_line: usize) -> Entries {
    let mut rows: Entries = Vec::new();
    let row_indent = lines.iter().find(|line| !line.is_empty()).map_or(0, |line| indent(line));
    let mut cell_indent = None;
    for (index, line) in lines.iter().enumerate() {
        let mut text = line.trim_start();
        if let Some(rest) = after_bullet(line).filter(|_| indent(line) == row_indent) {
            rows.push((first_line + index, Vec::new()));
            (text, cell_indent) = (rest, None);
        }
        let Some((_, cells)) = rows.last_mut() else { continue };
        let column = line.len() - text.len();
        match (after_bullet(text), cells.last_mut()) {
            (Some(rest), _) if column <= *cell_indent.get_or_insert(column) => {
                cells.push(Entry::new(rest));
            }
            (_, Some(cell)) => cell.text += &format!("\n{text}"),
            _ => {}
        }
    }
    rows
}

/// Lines that only wrap are joined. `..` and `\` are the ways to write an empty cell.
fn cell_text(written: &str) -> String {
    let mut text = String::new();
    for line in written.lines().map(str::trim).filter(|line| !is_among(".. \\", line)) {
        // In a cell, `* / %` and `- x` are likelier operators than items.
        let item = after_bullet(line).filter(|rest| rest.starts_with(['`', ':']));
        let own_line = item.or(line.strip_prefix("| ").filter(|rest| rest.len() > 2));
        text.push(if own_line.is_some() || line.is_empty() { '\n' } else { ' ' });
        text += own_line.unwrap_or(line);
    }
    inline::rest(text.trim())
}

fn adornment(line: &str) -> Option<char> {
    let first = line.chars().next().filter(char::is_ascii_punctuation)?;
    (line.len() > 2 && line.chars().all(|c| c == first)).then_some(first)
}

fn after_bullet(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let (bullet, rest) = line.split_once([' ', '\t']).unwrap_or((line, ""));
    let is_number = bullet.strip_suffix(['.', ')']).is_some_and(|n| n.parse::<u8>().is_ok());
    (is_number || is_among("- * + • #.", bullet)).then_some(rest.trim_start())
}

/// A line without its indentation, or the bar of a line block.
fn unbarred(line: &str) -> &str {
    line.trim_start().strip_prefix("| ").unwrap_or(line.trim_start())
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// How many lines after the first are blank or indented by more than `outer`.
fn indented(lines: &[&str], outer: usize) -> usize {
    lines[1..].iter().take_while(|line| line.is_empty() || indent(line) > outer).count()
}
