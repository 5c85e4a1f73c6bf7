//! A table with its spans laid out, so that every row and column has a text of its own.

use std::rc::Rc;

use scraper::ElementRef;

use super::html::{line_of, text_of};
use super::plain;
use crate::import::{MOST_CELLS, Note};

pub(in crate::import) struct Table {
    /// Its caption, and the rows at its top that span the whole width.
    pub titles: Vec<String>,
    /// None is empty, and the first is the header.
    pub rows: Vec<Row>,
}

pub(in crate::import) struct Row {
    pub line: usize,
    /// Plain text, with line breaks. The places that one cell spans share one allocation.
    slots: Vec<Rc<str>>,
}

impl Row {
    /// The text in a column; empty past the end of a short row.
    pub fn text(&self, column: usize) -> &str {
        self.slots.get(column).map_or("", |text| text)
    }

    pub fn width(&self) -> usize {
        self.slots.len()
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.slots.iter().map(|text| &**text)
    }

    /// The text of a row that is one cell across the table.
    pub fn banner(&self) -> Option<&str> {
        let first = self.slots.first()?;
        self.slots.iter().all(|slot| Rc::ptr_eq(slot, first)).then_some(first)
    }
}

impl Table {
    pub(super) fn read(table: ElementRef<'_>, line: usize) -> Result<Self, Note> {
        let named = |name| table.descendent_elements().filter(move |e| e.value().name() == name);
        let mut titles: Vec<_> = named("caption").map(text_of).collect();
        let mut rows = lay_out(named("tr"), line).ok_or_else(|| {
            Note::new(line, format!("this table is left out: it has over {MOST_CELLS} cells"))
        })?;
        rows.retain(|row| row.texts().any(|text| !text.is_empty()));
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

fn lay_out<'h>(elements: impl Iterator<Item = ElementRef<'h>>, line: usize) -> Option<Vec<Row>> {
    let mut rows = Vec::new();
    // For each column, the cell that hangs into it and for how many more rows.
    let mut hanging: Vec<(Rc<str>, usize)> = Vec::new();
    let mut room = MOST_CELLS;
    for element in elements {
        let mut column = 0;
        for cell in element.child_elements().filter(|e| matches!(e.value().name(), "td" | "th")) {
            let span = |name| cell.attr(name).and_then(|count| count.trim().parse::<usize>().ok());
            let height =
                span("rowspan").map_or(1, |rows| if rows == 0 { usize::MAX } else { rows });
            let text = cell_text(cell);
            while hanging.get(column).is_some_and(|(_, rows_left)| *rows_left > 0) {
                column += 1;
            }
            let end = column + span("colspan").unwrap_or(1).clamp(1, 1000);
            room.checked_sub(end)?;
            hanging.resize(hanging.len().max(end), (text.clone(), 0));
            hanging[column..end].fill((text, height));
            column = end;
        }
        room = room.checked_sub(hanging.len())?;
        let width =
            hanging.iter().rposition(|(_, rows_left)| *rows_left > 0).map_or(0, |at| at + 1);
        let slots = hanging[..width].iter_mut().map(|(text, rows_left)| match *rows_left {
            0 => Rc::from(""),
            _ => {
                *rows_left -= 1;
                text.clone()
            }
        });
        rows.push(Row { line: line_of(element).unwrap_or(line), slots: slots.collect() });
    }
    Some(rows)
}

fn cell_text(cell: ElementRef<'_>) -> Rc<str> {
    // Code beside code, as in `+` `-`, must not run together.
    let text = text_of(cell).replace("``", "` `");
    let lines: Vec<_> = text.lines().map(plain).filter(|line| !line.is_empty()).collect();
    lines.join("\n").into()
}

/// A header that is shorter than all the rows below it has left out the corner.
fn restore_corner(rows: &mut [Row]) {
    let Some((header, body)) = rows.split_first_mut() else { return };
    let filled =
        |row: &Row| row.slots.iter().rposition(|text| !text.is_empty()).map_or(0, |at| at + 1);
    let widest = body.iter().map(filled).max().unwrap_or(0);
    if body.iter().all(|row| row.banner().is_some() || row.width() > header.width()) {
        let missing = widest.saturating_sub(header.width());
        header.slots.splice(..0, (0..missing).map(|_| Rc::from("")));
    }
}
