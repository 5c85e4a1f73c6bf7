//! Tells what the columns of a precedence table hold, and which rows share a level.

use super::{grouping, order};
use crate::import::document::{Row, Table};
use crate::import::words::labels::{Role, role};
use crate::import::words::lexicon::{Fixity, is_keyword};
use crate::import::words::{has_any, uses};

const LEVEL_TITLES: &str = "precedence prec priority level rank binding strength";

pub(super) struct Columns<'t> {
    rows: &'t [Row],
    pub operators: usize,
    /// The columns of operators whose titles tell a fixity, such as "Prefix" and "Binary".
    pub by_fixity: Vec<(usize, Fixity)>,
    /// Whether the column of operators sets its operators as code.
    pub has_code: bool,
    /// Whether another column has as good a claim to be it.
    pub has_rival: bool,
    /// The column that numbers the levels.
    pub level: Option<usize>,
    pub grouping: Option<usize>,
    /// The column that counts operands.
    arity: Option<usize>,
    /// Whether the columns alone show that the table is one of precedence.
    pub show_precedence: bool,
}

impl<'t> Columns<'t> {
    pub fn find(table: &'t Table) -> Option<Self> {
        let (header, body) = table.rows.split_first()?;
        let columns = || 0..table.width();
        let is_titled = |column, titles| has_any(header.text(column), titles);
        let is_mostly = |column, test: &dyn Fn(&str) -> bool| {
            let texts = body.iter().map(|row| row.text(column)).filter(|text| !text.is_empty());
            2 * texts.clone().filter(|text| test(text)).count() > texts.count()
        };
        let grouping = columns().find(|&column| {
            let is_named = header.text(column).to_lowercase().contains("assoc");
            let has_sides = body.iter().any(|row| grouping::is_direction(row.text(column)));
            is_named
                && is_mostly(column, &|text| grouping::in_cell(text).is_some() || text.len() < 8)
                || has_sides && is_mostly(column, &grouping::is_whole_cell)
        });
        let arity = columns().find(|&column| is_titled(column, "arity operands arguments"));
        let level = columns()
            .filter(|&column| {
                column == 0 || is_titled(column, LEVEL_TITLES) || is_titled(column, "order group")
            })
            .filter(|&column| {
                Some(column) != arity && !is_titled(column, "section subclause clause")
            })
            .filter(|&column| is_mostly(column, &|text| order::number(text).is_some()))
            .min_by_key(|&column| !is_titled(column, LEVEL_TITLES));

        let has_code = |column| {
            2 * body.iter().filter(|row| row.marked(column).contains('`')).count() > body.len()
        };
        let count = |column| {
            let has_code = has_code(column);
            body.iter().filter(|row| lists_operators(row.marked(column), has_code)).count()
        };
        let is_aside =
            |column| matches!(role(header.text(column)), Some(Role::Examples | Role::Remarks));
        let mut candidates: Vec<_> = columns()
            .filter(|&column| ![grouping, level].contains(&Some(column)))
            .map(|column| {
                (
                    is_titled(column, "op ops operator operators symbol symbols token tokens"),
                    !is_aside(column),
                    count(column),
                    column,
                )
            })
            .filter(|&(_, _, count, _)| count > 1 && 2 * count >= body.len())
            .collect();
        candidates.sort_by_key(|&(is_titled, is_main, count, _)| (is_titled, is_main, count));
        let (is_named, _, best, operators) = candidates.pop()?;
        let by_fixity = columns().filter(|&column| count(column) > 0);
        let by_fixity =
            by_fixity.filter_map(|column| Some((column, uses::told_fixity(header.text(column))?)));
        let by_fixity: Vec<_> = by_fixity.collect();
        let has_rival = by_fixity.len() < 2
            && candidates.last().is_some_and(|&(also_named, is_main, count, _)| {
                also_named == is_named && is_main && 3 * count > 2 * best
            });

        let first = header.marked(operators);
        let is_data = lists_operators(first, true) || first.starts_with('`') && first.contains(' ');
        let has_header = is_named || !is_data;
        Some(Self {
            rows: &table.rows[usize::from(has_header)..],
            operators,
            has_code: has_code(operators),
            has_rival,
            by_fixity,
            level,
            grouping,
            arity,
            show_precedence: grouping.is_some()
                || level.is_some_and(|column| is_titled(column, LEVEL_TITLES))
                || columns().any(|column| is_titled(column, "precedence priority")),
        })
    }

    /// The rows of each level. Rows share one where they share a number, a heading in the first
    /// column, or a row that divides the table; but `*` and `+` show a heading to be no level.
    pub fn levels(&self) -> Vec<Vec<&'t Row>> {
        let divides = |row: &Row| {
            self.rows[0].width() > 1
                && row.banner().is_some()
                && !lists_operators(row.marked(0), true)
        };
        let inner = self.rows.get(1..self.rows.len() - 1).unwrap_or_default();
        let is_divided = inner.iter().any(divides);
        let is_heading = ![Some(self.operators), self.grouping].contains(&Some(0))
            && self.rows.iter().filter(|row| !row.text(0).is_empty()).count() > 2;
        let goes_on = |above: &Row, row: &Row| match self.level {
            _ if divides(above) || divides(row) => false,
            Some(column) => row.continues(above, column),
            None => is_divided || is_heading && row.continues(above, 0),
        };
        let mut levels: Vec<_> = self.rows.chunk_by(goes_on).collect();
        if self.level.is_none() && levels.iter().any(|rows| self.mixes(rows)) {
            levels = self.rows.chunks(1).collect();
        }
        levels
            .into_iter()
            .filter(|rows| !divides(&rows[0]))
            .map(|rows| rows.iter().collect())
            .collect()
    }

    /// Whether blank rows stand between the rows, and no column numbers the levels.
    pub fn has_gaps(&self) -> bool {
        self.level.is_none() && self.rows.iter().skip(1).any(|row| row.follows_gap)
    }

    /// The rows between blank rows, if those can be levels: each row is about one operator.
    pub fn levels_between_gaps(&self) -> Option<Vec<Vec<&'t Row>>> {
        let levels = self.rows.chunk_by(|_, row| !row.follows_gap);
        let are_levels = self.rows.iter().all(|row| self.symbols(row).len() == 1)
            && !levels.clone().any(|rows| self.mixes(rows));
        are_levels.then(|| levels.map(|rows| rows.iter().collect()).collect())
    }

    /// Whether the rows have operators that are on one level in hardly any language.
    fn mixes(&self, rows: &[Row]) -> bool {
        let symbols: Vec<_> = rows.iter().flat_map(|row| self.symbols(row)).collect();
        rows.len() > 1 && ["/", "+"].iter().all(|symbol| symbols.iter().any(|own| own == symbol))
    }

    fn symbols(&self, row: &Row) -> Vec<String> {
        let listing = uses::in_cell(row.marked(self.operators), self.has_code);
        listing.uses.into_iter().map(|(symbol, _)| symbol).collect()
    }

    pub fn told_arity(&self, row: &Row) -> Option<Fixity> {
        match row.text(self.arity?) {
            "1" => Some(Fixity::Prefix),
            "2" => Some(Fixity::Infix),
            _ => None,
        }
    }
}

/// Whether a cell has a sign or a well-known keyword for an operator.
fn lists_operators(marked: &str, has_code: bool) -> bool {
    let is_plain =
        |symbol: &str| symbol.split(' ').any(is_keyword) || !symbol.contains(char::is_alphanumeric);
    let listing = uses::in_cell(marked, has_code);
    listing.uses.iter().any(|(symbol, _)| is_plain(symbol) && symbol != "#")
}
