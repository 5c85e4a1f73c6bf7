//! The grids for a spreadsheet: one below the other, with an empty row between.

use std::io::{self, Write};

use super::view::Tables;
use crate::base::text::printable;

pub(crate) fn write(out: &mut dyn Write, view: &Tables) -> io::Result<()> {
    let grids = view.tables().flat_map(|table| &table.grids);
    let grids: Vec<_> =
        grids.map(|grid| grid.lines(inert, |cell| inert(&cell.look.word))).collect();
    let mut rows = grids.join(&Vec::new());
    // Many readers refuse rows of differing lengths.
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in &mut rows {
        row.resize(width, String::new());
        writer.write_record(row)?;
    }
    out.write_all(&writer.into_inner().map_err(csv::IntoInnerError::into_error)?)
}

/// A spreadsheet takes what starts with one of these for a formula, unless an apostrophe leads.
fn inert(field: &str) -> String {
    let field = printable(field);
    let is_formula = field.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula { format!("'{field}") } else { field.into_owned() }
}
