//! A table with its spans laid out, so that every row and column has a text of its own.

use std::rc::Rc;

use super::plain;
use crate::import::{MOST_CELLS, MOST_TEXT};

/// HTML allows no more.
const WIDEST_SPAN: usize = 1000;

pub(in crate::import) struct Table {
    /// Its caption, and the rows at its top that span the whole width.
    pub titles: Vec<String>,
    /// None is empty, and the first is the header.
    pub rows: Vec<Row>,
}

pub(in crate::import) struct Row {
    pub line: usize,
    /// Whether a blank row, which the table does not keep, stood above it.
    pub follows_gap: bool,
    /// The places that one cell spans share one allocation.
    slots: Vec<Rc<Text>>,
}

/// Both have line breaks.
#[derive(Default)]
struct Text {
    plain: String,
    /// With backticks around code.
    marked: String,
}

/// A cell as any format writes it, before spans are laid out.
#[derive(Clone)]
pub(in crate::import) struct Entry {
    /// With backticks around code.
    pub text: String,
    pub columns: usize,
    pub rows: usize,
}

/// The cells that begin in each row, with the row's line.
pub(super) type Entries = Vec<(usize, Vec<Entry>)>;

const TOO_LARGE: &str = "it is over the limit of cells or of text";

/// Refuses a table by the count of its separators, before its cells take any memory.
pub(super) fn require_few(text: &str, separator: char) -> Result<(), &'static str> {
    if text.matches(separator).count() > MOST_CELLS { Err(TOO_LARGE) } else { Ok(()) }
}

impl Entry {
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), columns: 1, rows: 1 }
    }
}

impl Text {
    fn new(text: &str) -> Self {
        // Code beside code, as in `+` `-`, must not run together.
        let marked = text.replace("``", "` `");
        let lines: Vec<_> = marked.lines().map(plain).filter(|line| !line.is_empty()).collect();
        Self { plain: lines.join("\n"), marked }
    }
}

impl Row {
    /// The text in a column; empty past the end of a short row.
    pub fn text(&self, column: usize) -> &str {
        self.slots.get(column).map_or("", |text| &text.plain)
    }

    /// The same with backticks around code.
    pub fn marked(&self, column: usize) -> &str {
        self.slots.get(column).map_or("", |text| &text.marked)
    }

    pub fn width(&self) -> usize {
        self.slots.len()
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.slots.iter().map(|text| text.plain.as_str())
    }

    /// The text of a row that is one cell across the table.
    pub fn banner(&self) -> Option<&str> {
        let first = self.slots.first()?;
        self.slots.iter().all(|slot| Rc::ptr_eq(slot, first)).then_some(&first.plain)
    }

    /// Whether the cell in a column is blank, or hangs down from the row `above`.
    pub fn continues(&self, above: &Self, column: usize) -> bool {
        let slots = self.slots.get(column).zip(above.slots.get(column));
        self.text(column).is_empty() || slots.is_some_and(|(own, other)| Rc::ptr_eq(own, other))
    }
}

impl Table {
    /// The error says why the table is refused.
    pub fn new(mut titles: Vec<String>, entries: Entries) -> Result<Self, &'static str> {
        if entries.iter().flat_map(|(_, row)| row).any(|entry| entry.columns > WIDEST_SPAN) {
            return Err("a cell spans over 1000 columns");
        }
        let mut rows = lay_out(entries).ok_or(TOO_LARGE)?;
        let mut is_blank = false;
        rows.retain_mut(|row| {
            row.follows_gap = is_blank;
            is_blank = row.texts().all(str::is_empty);
            !is_blank
        });
        let banners = rows.iter().take_while(|row| row.banner().is_some()).count();
        if banners < rows.len() {
            titles.extend(rows.drain(..banners).map(|row| row.text(0).to_owned()));
        }
        restore_corner(&mut rows);
        Ok(Self { titles, rows })
    }

    pub fn width(&self) -> usize {
        self.rows.first().map_or(0, Row::width)
    }

    pub fn body(&self) -> &[Row] {
        self.rows.get(1..).unwrap_or_default()
    }
}

fn lay_out(entries: Entries) -> Option<Vec<Row>> {
    let mut rows = Vec::new();
    // For each column, the cell that hangs into it and for how many more rows.
    let mut hanging: Vec<(Rc<Text>, usize)> = Vec::new();
    let (mut cells_left, mut text_left) = (MOST_CELLS, MOST_TEXT);
    for (line, entries) in entries {
        let mut column = 0;
        for entry in entries {
            while hanging.get(column).is_some_and(|(_, rows_left)| *rows_left > 0) {
                column += 1;
            }
            let (text, end) = (Rc::new(Text::new(&entry.text)), column + entry.columns.max(1));
            cells_left.checked_sub(end)?;
            hanging.resize(hanging.len().max(end), (text.clone(), 0));
            hanging[column..end].fill((text, entry.rows.max(1)));
            column = end;
        }
        cells_left = cells_left.checked_sub(hanging.len())?;
        let width =
            hanging.iter().rposition(|(_, rows_left)| *rows_left > 0).map_or(0, |at| at + 1);
        let slots = hanging[..width].iter_mut().map(|(text, rows_left)| match *rows_left {
            0 => Rc::default(),
            _ => {
                *rows_left -= 1;
                text.clone()
            }
        });
        let row = Row { line, follows_gap: false, slots: slots.collect() };
        text_left = text_left.checked_sub(row.slots.iter().map(|text| text.marked.len()).sum())?;
        rows.push(row);
    }
    Some(rows)
}

/// A header that is shorter than all the rows below it has left out the corner.
fn restore_corner(rows: &mut [Row]) {
    let Some((header, body)) = rows.split_first_mut() else { return };
    let filled = |row: &Row| {
        row.slots.iter().rposition(|text| !text.plain.is_empty()).map_or(0, |at| at + 1)
    };
    let widest = body.iter().map(filled).max().unwrap_or(0);
    if body.iter().all(|row| row.banner().is_some() || row.width() > header.width()) {
        let missing = widest.saturating_sub(header.width());
        header.slots.splice(..0, (0..missing).map(|_| Rc::default()));
    }
}
