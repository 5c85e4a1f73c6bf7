//! `errata`.

use anstyle::Style;

use super::{Draw, Page, Text, draw_identity};
use crate::render::view::{Errata, Erratum, OpenPoint, counted, grouped};
use crate::report::style::{BAD, FAINT, GOOD, HEADING, NAME};

const MOST_RULES: usize = 3;

impl Draw for Errata {
    fn draw(&self, page: &mut Page) {
        draw_identity(page, &self.identity);
        page.heading(&format!("Errata ({})", self.errata.len()));
        self.errata.iter().for_each(|erratum| draw_erratum(page, erratum));
        page.heading(&format!("Left open ({})", self.open_points.len()));
        for (section, points) in grouped(&self.open_points, |point| point.section.as_deref()) {
            page.gap();
            page.paragraph(0, Text::new(section.unwrap_or("Elsewhere"), HEADING));
            page.columns(2, points.into_iter().flat_map(point_rows).collect());
        }
    }
}

fn draw_erratum(page: &mut Page, erratum: &Erratum) {
    page.gap();
    let section = Text::new(&erratum.section, HEADING);
    page.paragraph(0, section.then("   ", Style::new()).then(&erratum.id, NAME));
    let mut rules = erratum.rules[..erratum.rules.len().min(MOST_RULES)].join(", ");
    if erratum.rules.len() > MOST_RULES {
        rules += &format!(" and {} more", erratum.rules.len() - MOST_RULES);
    }
    let fields = [
        ("printed", &erratum.printed, BAD),
        ("correct", &erratum.correction, GOOD),
        ("why", &erratum.reason, Style::new()),
        ("rules", &rules, NAME),
    ];
    let rows = fields.into_iter().flat_map(|(label, text, style)| {
        let labels = [label].into_iter().chain(std::iter::repeat(""));
        let row = move |(label, line)| vec![Text::new(label, FAINT), Text::new(line, style)];
        labels.zip(text.lines()).map(row)
    });
    page.columns(2, rows.collect());
}

fn point_rows(point: &OpenPoint) -> Vec<Vec<Text>> {
    let mut reason = Text::plain(&point.reason);
    if !point.operators.is_empty() {
        let (cells, symbols) = (counted(point.rules.len(), "cell"), point.operators.join(" "));
        reason = reason.then(&format!(" ({cells} of {symbols})"), FAINT);
    }
    let example = point.examples.iter().take(1).flat_map(|program| program.lines());
    let example = example.map(|line| vec![Text::default(), Text::new(line, NAME)]);
    [vec![Text::new("?", FAINT), reason]].into_iter().chain(example).collect()
}
