//! CSV as spreadsheets save it: any usual separator, titles above a table, and empty margins.

use super::table::{Entries, Entry, require_few};
use super::{Block, Content, Table};
use crate::import::Note;

const SEPARATORS: [u8; 4] = [b'|', b',', b';', b'\t'];

pub(super) fn blocks(text: &str, notes: &mut Vec<Note>) -> Vec<Block> {
    let declared = text.strip_prefix("sep=").and_then(|rest| rest.bytes().next());
    let separator = declared.unwrap_or_else(|| separator(text).0);
    if let Err(why) = require_few(text, char::from(separator)) {
        return Vec::from_iter(Block::table(1, Err(why), notes));
    }
    let mut rows = rows(text, separator, 1);
    rows.drain(..usize::from(declared.is_some()).min(rows.len()));
    rows.retain(|(_, row)| filled(row) > 0);
    let blanks = |row: &[Entry]| row.iter().take_while(|entry| entry.text.is_empty()).count();
    let margin = rows.iter().map(|(_, row)| blanks(row)).min().unwrap_or(0);
    rows.iter_mut().for_each(|(_, row)| drop(row.drain(..margin)));
    let width = rows.iter().map(|(_, row)| filled(row)).max().unwrap_or(0);

    let (mut blocks, mut rest) = (Vec::new(), &rows[..]);
    while let [(line, first), others @ ..] = rest {
        let line = *line;
        if !first[0].text.is_empty() && 2 * filled(first) <= width {
            let title = first.iter().map(|entry| entry.text.as_str()).collect::<Vec<_>>().join(" ");
            let title = title.trim().to_owned();
            let is_title = |block: &Block| !matches!(block.content, Content::Table(_));
            let content = match blocks.last().is_some_and(is_title) {
                true => Content::Prose(title),
                false => Content::Heading(1, title),
            };
            blocks.push(Block { line, content });
            rest = others;
            continue;
        }
        // The next table begins with a title below an empty row.
        let goes_on = |pair: &&[(usize, Vec<Entry>)]| {
            pair[1].0 == pair[0].0 + 1 || filled(&pair[1].1) > 1 || pair[1].1[0].text.is_empty()
        };
        let (table, after) = rest.split_at(1 + rest.windows(2).take_while(goes_on).count());
        blocks.extend(Block::table(line, Table::new(Vec::new(), table.to_vec()), notes));
        rest = after;
    }
    blocks
}

/// Whether a text with no telling name is CSV: nearly all its lines have as many fields.
pub(super) fn is_likely(text: &str) -> bool {
    let (separator, regular) = separator(text);
    let lines = text.lines().filter(|line| !line.is_empty()).take(SAMPLE).count();
    text.starts_with("sep=")
        || (separator != b'|' && !text.contains('`') && regular > 1 && 4 * regular >= 3 * lines)
}

/// How many rows tell the separator.
const SAMPLE: usize = 50;

/// The separator that gives the most rows of one width, and how many those are.
fn separator(text: &str) -> (u8, usize) {
    let regular_rows = |separator| {
        let records = reader(text, separator).into_records().take(SAMPLE).flatten();
        let widths: Vec<_> =
            records.map(|record| record.len()).filter(|&width| width > 1).collect();
        let count = |width| widths.iter().filter(|&other| other == width).count();
        widths.iter().map(|width| (count(width), *width)).max().unwrap_or_default()
    };
    let best = SEPARATORS.into_iter().max_by_key(|&separator| regular_rows(separator));
    best.map_or((b',', 0), |separator| (separator, regular_rows(separator).0))
}

/// The rows of CSV within a document, where blanks may stand before a quoted field.
pub(super) fn loose_rows(text: &str, separator: u8, first_line: usize) -> Entries {
    let mut tight = String::new();
    let mut is_quoted = false;
    for character in text.chars() {
        let opens_field = tight.is_empty() || tight.ends_with([char::from(separator), '\n']);
        is_quoted ^= character == '"';
        if is_quoted || !opens_field || character != ' ' {
            tight.push(character);
        }
    }
    rows(&tight, separator, first_line)
}

fn rows(text: &str, separator: u8, first_line: usize) -> Entries {
    let records = reader(text, separator).into_records().flatten();
    let row = |record: csv::StringRecord| {
        // A record's position is that of the empty lines before it.
        let (line, start) = record.position().map_or((1, 0), |at| (at.line(), at.byte()));
        let skipped = text.as_bytes()[start as usize..].iter().take_while(|&&c| c == b'\n').count();
        let entries = record.iter().map(|field| Entry::new(unguarded(field.trim())));
        (first_line + line as usize - 1 + skipped, entries.collect())
    };
    records.map(row).collect()
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

/// `'+` and `="+"` keep a spreadsheet from taking an operator for a formula.
fn unguarded(field: &str) -> &str {
    let marked = field.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@']));
    let formula = field.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    marked.filter(|rest| !rest.ends_with('\'')).or(formula).unwrap_or(field)
}

fn filled(row: &[Entry]) -> usize {
    row.iter().filter(|entry| !entry.text.is_empty()).count()
}
