//! Precedence tables, and lists and blocks of code that stand for them.

mod columns;
mod fixity;
mod grouping;
mod order;

use self::columns::Columns;
pub(crate) use self::order::End;
use super::Reader;
use crate::base::text::{abridged, quoted};
use crate::import::document::{Entry, Row, Table, plain};
use crate::import::words::lexicon::Fixity;
use crate::import::words::uses::{self, told_fixity};
use crate::import::words::{has_any, words};
use crate::import::{Level, Use};
use crate::spec::Binding;

const TOPIC: &str = "precedence precedences priority priorities binds tightest tightly";
const MOST_ROWS: usize = 300;
const MOST_COLUMNS: usize = 20;

/// The rows of one level, as the document has them.
struct Tier {
    line: usize,
    /// What its cell in the column of levels says.
    label: String,
    operators: Vec<Listed>,
    groups: Vec<Binding>,
}

struct Listed {
    symbol: String,
    fixity: Option<Fixity>,
    /// The rest of its row.
    remarks: String,
}

/// How sure it is that a table is one of precedence.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Evidence {
    /// It is only a list or a block of code.
    Lines,
    /// The text around it speaks of precedence.
    Text,
    /// It has a column of levels or of associativity, or the user says so.
    Columns,
}

/// Reads the table if there is at least that much evidence, and tells whether it is dealt with.
pub(super) fn read(reader: &mut Reader<'_>, table: &Table, wanted: Evidence) -> bool {
    let is_small = table.rows.len() <= MOST_ROWS && table.width() <= MOST_COLUMNS;
    let Some(columns) = is_small.then(|| Columns::find(table)).flatten() else {
        return false;
    };
    let context = reader.context;
    let near = context.lead().into_iter().chain(context.headings.first().copied());
    let is_announced = near.chain(table.titles.iter().map(String::as_str)).any(is_topic)
        || context.texts_above().any(|text| is_topic(text) && order::is_stated_in(text));
    let evidence = match () {
        () if reader.told.tightest.is_some() => Evidence::Columns,
        () if wanted == Evidence::Lines => Evidence::Lines,
        () if columns.show_precedence => Evidence::Columns,
        () if is_announced => Evidence::Text,
        () => return false,
    };
    if evidence < wanted {
        return false;
    }
    match levels(reader, table, &columns, evidence) {
        Ok(levels) => keep_the_larger(reader, levels),
        Err(why) => reader.remark(format!("left out: a table of precedence {why}")),
    }
    true
}

/// Reads the items of a list or the lines of a block of code as rows, if the text above announces
/// precedence. `lines` have backticks around code.
pub(super) fn read_lines(reader: &mut Reader<'_>, lines: &[(usize, &str)]) -> bool {
    let (lead, heading) = (reader.context.lead(), reader.context.headings.first().copied());
    let is_announced = lead.is_some_and(is_topic)
        || heading.is_some_and(is_topic) && lead.is_none_or(order::is_stated_in);
    let is_grammar =
        lines.iter().any(|(_, text)| text.contains("::=") || text.trim_start().starts_with("| '"));
    if lines.len() < 3 || is_grammar || !(is_announced || reader.told.tightest.is_some()) {
        return false;
    }
    let row = |&(line, text): &(usize, &str)| {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let numbered = text.split_once(' ').filter(|(first, _)| order::number(first).is_some());
        let (number, rest) = numbered.unwrap_or(("", &text));
        let (operators, groups) = grouping::split_off(rest);
        (line, [number, &operators, groups, rest].map(Entry::new).to_vec())
    };
    let header =
        (reader.line, ["Level", "Operators", "Grouping", "Notes"].map(Entry::new).to_vec());
    let rows = [header].into_iter().chain(lines.iter().map(row)).collect();
    Table::new(Vec::new(), rows).is_ok_and(|table| read(reader, &table, Evidence::Lines))
}

fn is_topic(text: &str) -> bool {
    has_any(text, TOPIC) || words(text).join(" ").contains("order of operations")
}

/// The levels, tightest first. The error ends the sentence "a table of precedence…".
fn levels(
    reader: &mut Reader<'_>,
    table: &Table,
    columns: &Columns<'_>,
    evidence: Evidence,
) -> Result<Vec<Level>, String> {
    if columns.has_rival {
        return Err("with operators in several columns".to_owned());
    }
    let mut tiers = tiers(reader, columns);
    let is_stated = order::put_tightest_first(reader, table, &mut tiers)?;
    tiers.retain(|tier| !tier.operators.is_empty());
    let mut levels = fixity::resolve(reader, &tiers);

    let level_of = |symbol| levels.iter().position(|level: &Level| level.has_infix(symbol));
    let is_parted = |pair: &&[&'static str; 2]| {
        level_of(pair[0]).zip(level_of(pair[1])).is_some_and(|(one, other)| one != other)
    };
    if let Some(pair) = [["*", "/"], ["+", "-"], ["<", ">"], ["<<", ">>"]].iter().find(is_parted) {
        let oddity = format!("has {} on different levels", quoted(pair));
        if columns.level.is_none() && !is_stated && evidence < Evidence::Columns {
            return Err(format!(
                "that {oddity}, and may only list operators; {}",
                order::hint(reader)
            ));
        }
        reader.remark(format!("as it is read, the table {oddity}, which is unusual"));
    }
    if evidence == Evidence::Lines {
        reader.remark("these lines are taken for levels of precedence");
    }
    grouping::resolve(reader, &tiers, &mut levels);
    levels.retain(|level| !level.operators.is_empty());
    Ok(levels)
}

fn tiers(reader: &mut Reader<'_>, columns: &Columns<'_>) -> Vec<Tier> {
    let mut tiers: Vec<Tier> = Vec::new();
    let between_gaps = columns.has_gaps().then(|| columns.levels_between_gaps());
    match between_gaps {
        Some(Some(_)) => reader.remark("the rows between two blank rows are taken for one level"),
        Some(None) => reader.remark("blank rows are passed over, though they may divide levels"),
        None => {}
    }
    let between_gaps = between_gaps.flatten();
    let is_by_headings = between_gaps.is_none();
    for rows in between_gaps.unwrap_or_else(|| columns.levels()) {
        let label = columns.level.map_or("", |column| rows[0].text(column)).to_owned();
        let number = order::number(&label);
        let same =
            tiers.iter().position(|tier| number.is_some() && order::number(&tier.label) == number);
        let index = same.unwrap_or_else(|| {
            tiers.push(Tier {
                line: rows[0].line,
                label,
                operators: Vec::new(),
                groups: Vec::new(),
            });
            tiers.len() - 1
        });
        if is_by_headings && rows.len() > 1 && number.is_none() {
            reader.remark("the rows under one heading are taken for one level");
        }
        rows.iter().for_each(|row| read_row(reader, columns, row, &mut tiers[index]));
    }
    tiers
}

fn read_row(reader: &mut Reader<'_>, columns: &Columns<'_>, row: &Row, tier: &mut Tier) {
    for &(column, fixity) in &columns.by_fixity {
        tier.operators.extend(read_cell(reader, columns, row, column, Some(fixity)));
    }
    if columns.by_fixity.iter().all(|(column, _)| *column != columns.operators) {
        let told = columns.told_arity(row);
        tier.operators.extend(read_cell(reader, columns, row, columns.operators, told));
    }
    let groups = columns.grouping.map(|column| row.text(column)).filter(|text| !text.is_empty());
    tier.groups.extend(groups.map(|text| grouping::in_cell(text).unwrap_or(Binding::Open)));
}

fn read_cell(
    reader: &mut Reader<'_>,
    columns: &Columns<'_>,
    row: &Row,
    column: usize,
    told: Option<Fixity>,
) -> Vec<Listed> {
    let mut listing = uses::in_cell(row.marked(column), columns.has_code);
    // Three points at the end of a list stand for the rest of it.
    if listing.uses.len() > 1 && listing.uses.iter().all(|(symbol, _)| symbol != "..") {
        let points = listing.uses.extract_if(.., |(symbol, _)| symbol == "..." || symbol == "…");
        listing.unread.extend(points.map(|(symbol, _)| symbol));
    }
    if !listing.unread.is_empty() {
        let unread = quoted(listing.unread.iter().map(|text| plain(text)));
        reader.note(row.line, format!("left out of its level: {}", abridged(&unread, 120)));
    }
    let others =
        row.texts().enumerate().filter(|&(other, text)| other != column && text.len() < 200);
    let remarks = others.map(|(_, text)| text).collect::<Vec<_>>().join(" ");
    let told = told.or(told_fixity(&remarks));
    let listed = |(symbol, shown): (String, Option<Fixity>)| {
        let fixity = shown.or(told.filter(|told| told.suits(&symbol)));
        Listed { symbol, fixity, remarks: remarks.clone() }
    };
    listing.uses.into_iter().map(listed).collect()
}

/// The levels of two tables cannot be related to each other.
fn keep_the_larger(reader: &mut Reader<'_>, mut levels: Vec<Level>) {
    let size = |levels: &[Level]| levels.iter().map(|level| level.operators.len()).sum::<usize>();
    if size(&levels) > size(&reader.found.levels) {
        std::mem::swap(&mut levels, &mut reader.found.levels);
    }
    let first_line = |levels: &[Level]| levels.iter().map(|level| level.line).min();
    if let (Some(line), Some(kept)) = (first_line(&levels), first_line(&reader.found.levels)) {
        reader.note(line, format!("left out: a table of precedence beside that on line {kept}"));
    }
}

impl Level {
    fn has_infix(&self, symbol: &str) -> bool {
        let is_it =
            |one: &Use| one.fixity == Fixity::Infix && one.symbol.eq_ignore_ascii_case(symbol);
        self.operators.iter().any(is_it)
    }
}
