//! `table`.

use std::collections::HashSet;

use anstyle::Style;

use super::{Draw, Page, Text, draw_identity, draw_key, marked, style_of};
use crate::render::view::{Erratum, Mark, Meaning, ProseRule, Table, Tables};
use crate::report::style::{FAINT, HEADING, NAME};

const INDENT: usize = 2;

impl Draw for Tables {
    fn draw(&self, page: &mut Page) {
        draw_identity(page, &self.identity);
        let mut axes_told = HashSet::new();
        for section in &self.sections {
            page.heading(&section.title);
            section.tables.iter().for_each(|table| draw_table(page, table, &mut axes_told));
            section.rules.iter().for_each(|rule| draw_rule(page, rule));
        }
        draw_key(page, &self.marks());
    }
}

fn draw_table<'t>(page: &mut Page, table: &'t Table, axes_told: &mut HashSet<&'t str>) {
    page.gap();
    let title = Text::new(&table.title().join("  "), HEADING);
    page.paragraph(0, title.then("   ", Style::new()).then(&table.id, NAME));
    page.paragraph(INDENT, Text::plain(&table.says));
    for grid in table.grids.iter().filter(|grid| axes_told.insert(&grid.axes)) {
        page.paragraph(INDENT, Text::new(&grid.axes, FAINT));
    }
    for grid in &table.grids {
        let label = |label: &str| Text::new(label, HEADING);
        page.matrix(INDENT, &grid.lines(label, |cell| marked(&cell.look.word, &cell.look.marks)));
    }
    page.gap();
    let senses = table.legend.chunk_by(|a, b| (&a.word, a.mark) == (&b.word, b.mark));
    page.columns(
        INDENT,
        senses.flat_map(|senses| senses.iter().enumerate().flat_map(legend_rows)).collect(),
    );
    let notes = table.notes();
    if !notes.is_empty() {
        page.gap();
    }
    notes.iter().for_each(|note| page.paragraph(INDENT, Text::plain(note)));
    for erratum in &table.errata {
        page.gap();
        draw_erratum(page, erratum);
    }
}

/// A word with several senses stands only before the first.
fn legend_rows((sense, meaning): (usize, &Meaning)) -> Vec<Vec<Text>> {
    let word = (sense == 0).then(|| marked(&meaning.word, meaning.mark.as_slice()));
    let says = vec![word.unwrap_or_default(), Text::plain(&meaning.says)];
    [says].into_iter().chain(code(&meaning.is).map(|line| vec![Text::default(), line])).collect()
}

/// A rule's lines, behind a bar that sets them off from the sentences.
fn code(rule: &str) -> impl Iterator<Item = Text> {
    rule.lines().map(|line| Text::new("│ ", FAINT).then(line, Style::new()))
}

fn draw_rule(page: &mut Page, rule: &ProseRule) {
    page.gap();
    page.paragraph(0, Text::new(&rule.id, NAME).and(marked("", &rule.marks)));
    page.paragraph(INDENT, Text::plain(&rule.says));
    code(&rule.is).for_each(|line| page.paragraph(INDENT, line));
    rule.errata.iter().for_each(|erratum| draw_erratum(page, erratum));
}

fn draw_erratum(page: &mut Page, Erratum { printed, correction, reason, .. }: &Erratum) {
    let sign = Text::new(Mark::Erratum.sign(), style_of(Mark::Erratum));
    let text = format!("Printed “{printed}”, read as “{correction}”. {reason}");
    page.columns(INDENT, vec![vec![sign, Text::plain(&text.replace('\n', " "))]]);
}
