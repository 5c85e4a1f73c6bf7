//! Cuts AsciiDoc into blocks.

use fnv::FnvHashMap;

use super::table::{Entries, Entry, require_few};
use super::{Block, Content, Table, inline, spreadsheet};
use crate::import::words::is_among;
use crate::import::{MOST_CELLS, Note};

const MOST_COLUMNS: usize = 1000;
/// An attribute that is longer stays a name, and a repeated cell that is longer becomes a span.
const LONGEST_COPIED: usize = 100;

pub(super) fn blocks(text: &str, notes: &mut Vec<Note>) -> Vec<Block> {
    let lines: Vec<_> = text.lines().map(str::trim_end).collect();
    let (blocks, attributes) = Default::default();
    let mut cutter = Cutter { blocks, attributes, options: String::new(), caption: None, notes };
    let mut at = 0;
    while at < lines.len() {
        at += cutter.cut(&lines[at..], at + 1);
    }
    cutter.blocks
}

struct Cutter<'t> {
    blocks: Vec<Block>,
    attributes: FnvHashMap<&'t str, &'t str>,
    /// What stands in square brackets above the next block.
    options: String,
    caption: Option<String>,
    notes: &'t mut Vec<Note>,
}

impl<'t> Cutter<'t> {
    /// Reads the block that `lines` begin with, and gives its length.
    fn cut(&mut self, lines: &[&'t str], line: usize) -> usize {
        let first = lines[0];
        let (mark, rest) = first.split_once(' ').unwrap_or((first, ""));
        let inside = || &lines[1..][..lines[1..].iter().take_while(|end| **end != first).count()];
        let is_run = |of: char| first.len() > 3 && first.chars().all(|c| c == of);
        if is_table_fence(first) {
            self.table(first, inside(), line);
            return inside().len() + 2;
        } else if is_run('-') || is_run('.') || first.starts_with("```") {
            let length = lines[1..].iter().take_while(|end| !closes_code(end, first)).count();
            self.push(line + 1, Content::Code(lines[1..=length].join("\n")));
            return length + 2;
        } else if is_run('/') {
            return inside().len() + 2;
        } else if first.starts_with("include::") {
            self.notes.push(Note::new(line, format!("left out: what `{first}` brings in")));
        } else if first.starts_with('[') && first.ends_with(']') {
            self.options += first;
        } else if let Some(name) = mark.strip_prefix(':').and_then(|name| name.strip_suffix(':')) {
            self.attributes.extend((rest.len() <= LONGEST_COPIED).then_some((name, rest)));
        } else if is_aside(first) || !first.contains(char::is_alphanumeric) && rest.is_empty() {
            // A comment, a blank line, or the fence of a block that holds ordinary blocks.
        } else if first.starts_with('.') && after_bullet(first).is_none() {
            self.caption = Some(self.inline(&first[1..]));
        } else if (1..=6).contains(&mark.len()) && mark.chars().all(|c| c == '=' || c == '#') {
            let title = self.inline(rest.trim_end_matches(&format!(" {mark}")));
            self.push(line, Content::Heading(mark.len() as u8, title));
        } else if let Some(level) = lines.get(1).and_then(|under| underline_level(first, under)) {
            self.push(line, Content::Heading(level, self.inline(first)));
            return 2;
        } else {
            return self.paragraph(lines, line);
        }
        1
    }

    fn paragraph(&mut self, lines: &[&str], line: usize) -> usize {
        let goes_on = |next: &&&str| {
            let opens_block = next.starts_with(['[', '.']) || next.starts_with("----");
            !(next.is_empty()
                || opens_block
                || is_table_fence(next)
                || after_bullet(next).is_some())
        };
        let length = 1 + lines[1..].iter().take_while(goes_on).count();
        let unbroken = lines[..length].iter().map(|line| line.trim_end_matches(" +"));
        let text = unbroken.collect::<Vec<_>>().join("\n");
        let content = match after_bullet(&text) {
            Some(item) => Content::Item(self.inline(item)),
            None if text.starts_with(' ') => Content::Code(text),
            None => Content::Prose(self.inline(&text)),
        };
        self.push(line, content);
        length
    }

    fn table(&mut self, fence: &str, lines: &[&str], line: usize) {
        let kept = lines.iter().map(|line| if is_aside(line) { "" } else { line });
        let text = kept.collect::<Vec<_>>().join("\n");
        let usual = match self.option("format") {
            Some("csv") => b',',
            Some("tsv") => b'\t',
            Some("dsv") => b':',
            _ => fence.as_bytes()[0],
        };
        let separator = self.option("separator").and_then(|given| given.chars().next());
        if let Err(why) = require_few(&text, separator.unwrap_or(char::from(usual))) {
            return self.blocks.extend(Block::table(line, Err(why), self.notes));
        }
        let mut rows = if usual == b'|' {
            let entries = entries(&text, separator.unwrap_or('|'), line + 1);
            into_rows(entries, self.option("cols").map(column_count))
        } else {
            let separator = separator.and_then(|given| u8::try_from(given).ok());
            spreadsheet::loose_rows(&text, separator.unwrap_or(usual), line + 1)
        };
        for entry in rows.iter_mut().flat_map(|(_, row)| row) {
            entry.text = self.inline(&unwrapped(&entry.text));
        }
        let table = Table::new(self.caption.take().into_iter().collect(), rows);
        self.blocks.extend(Block::table(line, table, self.notes));
        self.options.clear();
    }

    fn option(&self, name: &str) -> Option<&str> {
        let value = self.options.split_once(&format!("{name}="))?.1;
        match value.strip_prefix(['"', '\'']) {
            Some(quoted) => quoted.split(['"', '\'']).next(),
            None => value.split([',', ']']).next(),
        }
    }

    fn inline(&self, text: &str) -> String {
        inline::asciidoc(text, &self.attributes)
    }

    fn push(&mut self, line: usize, content: Content) {
        let caption = self.caption.take().map(Content::Prose);
        self.blocks
            .extend(caption.into_iter().chain([content]).map(|content| Block { line, content }));
        self.options.clear();
    }
}

/// Each cell of a table, with its line. What stands right before a separator may give spans.
fn entries(text: &str, separator: char, mut line: usize) -> Vec<(usize, Entry)> {
    let shielded = text.replace(&format!("\\{separator}"), "\0");
    let mut pieces = shielded.split(separator).peekable();
    let (mut entries, mut opened) = (Vec::new(), None);
    while let Some(piece) = pieces.next() {
        let last_word = piece.rsplit(char::is_whitespace).next().unwrap_or_default();
        let stands_apart = opened.is_none() || last_word.len() < piece.len();
        let next = specifier(last_word).filter(|_| stands_apart && pieces.peek().is_some());
        let text = &piece[..piece.len() - next.as_ref().map_or(0, |_| last_word.len())];
        if let Some((copies, entry)) = opened {
            let entry = Entry { text: text.trim().replace('\0', &separator.to_string()), ..entry };
            // A table with more than that is refused, so further copies would only take memory.
            let room = (MOST_CELLS + 1).saturating_sub(entries.len());
            let is_long = copies > 1 && entry.text.len() > LONGEST_COPIED;
            let (copies, columns) = if is_long { (1, copies) } else { (copies, entry.columns) };
            let entry = Entry { columns, ..entry };
            entries.extend(std::iter::repeat_n((line, entry), usize::min(copies, room)));
        }
        line += piece.matches('\n').count();
        opened = next.or(Some((1, Entry::new(""))));
    }
    entries
}

/// Reads `3*`, `2+`, `.2+`, `2.3+^.^a` and the like: how many copies, and their spans.
fn specifier(word: &str) -> Option<(usize, Entry)> {
    let unstyled = word.strip_suffix(['a', 'd', 'e', 'h', 'l', 'm', 's']).unwrap_or(word);
    let unaligned = [".<", ".^", ".>"].iter().find_map(|mark| unstyled.strip_suffix(mark));
    let unaligned = unaligned.unwrap_or(unstyled);
    let count = unaligned.strip_suffix(['<', '^', '>']).unwrap_or(unaligned);
    if let Some(copies) = count.strip_suffix('*') {
        return Some((copies.parse().ok()?, Entry::new("")));
    }
    if count.is_empty() {
        return Some((1, Entry::new("")));
    }
    let spans = count.strip_suffix('+').filter(|spans| spans.contains(char::is_numeric))?;
    let (columns, rows) = spans.split_once('.').unwrap_or((spans, ""));
    let span = |digits: &str| if digits.is_empty() { Some(1) } else { digits.parse().ok() };
    Some((1, Entry { columns: span(columns)?, rows: span(rows)?, ..Entry::new("") }))
}

/// Rows end when they are full. Without `cols`, the first line tells the width.
fn into_rows(entries: Vec<(usize, Entry)>, width: Option<usize>) -> Entries {
    let on_first_line = entries.iter().take_while(|(line, _)| *line == entries[0].0);
    let first_width = on_first_line.map(|(_, entry)| entry.columns.min(MOST_COLUMNS)).sum();
    let width = width.unwrap_or(first_width).clamp(1, MOST_COLUMNS);
    let mut rows: Entries = Vec::new();
    // For the cells that reach into the last row: their columns, and their rows from there on.
    let mut reaching: Vec<(usize, usize)> = Vec::new();
    for (line, entry) in entries {
        if rows.is_empty() || reaching.iter().map(|(columns, _)| columns).sum::<usize>() >= width {
            reaching.iter_mut().for_each(|(_, rows)| *rows -= 1);
            reaching.retain(|(_, rows)| *rows > 0);
            reaching.truncate(width);
            rows.push((line, Vec::new()));
        }
        reaching.push((entry.columns.clamp(1, width), entry.rows.max(1)));
        rows.last_mut().into_iter().for_each(|(_, row)| row.push(entry.clone()));
    }
    rows
}

/// `3`, `1,2,1` and `2*^,a` are three columns each.
fn column_count(cols: &str) -> usize {
    let repeats = |column: &str| column.split_once('*')?.0.trim().parse::<u16>().ok();
    let columns = cols.split([',', ';']).map(|column| usize::from(repeats(column).unwrap_or(1)));
    cols.trim().parse().unwrap_or_else(|_| columns.sum())
}

/// Joins the lines of a cell that only wrap. A ` +` at the end of a line keeps the break.
fn unwrapped(cell: &str) -> String {
    let lines =
        cell.lines().map(str::trim).filter(|line| !is_among("---- .... --", line) || cell == "--");
    let lines: Vec<_> = lines.filter(|line| !line.starts_with("[source")).collect();
    let unlisted =
        |line: &str| line.strip_prefix("* `").map_or(line.to_owned(), |item| format!("\0`{item}"));
    let text = lines.iter().map(|line| unlisted(line)).collect::<Vec<_>>().join("\n");
    text.replace(" +\n", "\0").replace("\n\n", "\0").replace('\n', " ").replace('\0', "\n")
}

fn is_table_fence(line: &str) -> bool {
    let rule = line.strip_prefix(['|', ',', ':']);
    rule.is_some_and(|rule| rule.len() > 2 && rule.chars().all(|c| c == '='))
}

/// Whether `line` closes the block of code that `opening` began.
fn closes_code(line: &str, opening: &str) -> bool {
    line == if opening.starts_with("```") { "```" } else { opening }
}

/// A comment or a line for the preprocessor.
fn is_aside(line: &str) -> bool {
    ["//", "ifdef::", "ifndef::", "ifeval::", "endif::"].iter().any(|start| line.starts_with(start))
}

/// The older kind of heading has a line of about its own length under it.
fn underline_level(title: &str, under: &str) -> Option<u8> {
    let level = "=-~^+".chars().position(|mark| under.chars().all(|c| c == mark))?;
    (under.len() > 2 && under.len().abs_diff(title.chars().count()) < 2).then_some(level as u8 + 1)
}

fn after_bullet(text: &str) -> Option<&str> {
    let (bullet, rest) = text.trim_start().split_once(' ')?;
    let is_number = bullet.strip_suffix('.').is_some_and(|number| number.parse::<u8>().is_ok());
    (is_number || is_among("- * ** *** . .. ...", bullet)).then_some(rest)
}
