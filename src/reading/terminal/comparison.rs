//! `compare`.

use anstyle::Style;

use super::{Draw, Page, Text, draw_key, marked, style_of};
use crate::reading::view::{Comparison, Mark, Verdict, brief, distinct};
use crate::report::style::{FAINT, HEADING, NAME};

impl Draw for Comparison {
    fn draw(&self, page: &mut Page) {
        for operation in &self.operations {
            page.heading(&format!("{} on {}", operation.name, self.operands.join(" and ")));
            let rows = operation.languages.iter().map(|verdict| row(verdict, self.by_types));
            page.gap();
            page.columns(2, rows.collect());
            page.gap();
            page.columns(2, operation.languages.iter().filter_map(grounds).collect());
        }
        let verdicts = self.operations.iter().flat_map(|operation| &operation.languages);
        let cells = verdicts.filter_map(|verdict| verdict.cell.as_ref());
        let mut marks = distinct(cells.flat_map(|cell| cell.look.marks.clone()));
        marks.sort();
        draw_key(page, &marks);
    }
}

/// By types: the spelling, the cell and an example. By values: the program and its result.
fn row(verdict: &Verdict, by_types: bool) -> Vec<Text> {
    let title = Text::new(&verdict.title, HEADING);
    let program = verdict.program.as_deref().unwrap_or_default().replace('\n', "; ");
    let lacks = verdict.lacks.as_deref().map(|lacks| Text::new(&format!("has {lacks}"), FAINT));
    let result = verdict.result.as_ref().map(|result| {
        let style = Mark::of_outcome(&result.outcome).map_or(HEADING, style_of);
        Text::new("→ ", FAINT).then(&brief(result), style)
    });
    if !by_types {
        return vec![title, lacks.unwrap_or(Text::plain(&program)), result.unwrap_or_default()];
    }
    let spelling = verdict.spelling.as_deref().map(Text::plain);
    let cell = verdict.cell.as_ref().map(|cell| marked(&cell.look.word, &cell.look.marks));
    let example = result.map(|result| Text::plain(&program).then(" ", Style::new()).and(result));
    let columns = [Some(title), lacks.or(spelling), cell, example];
    columns.into_iter().map(Option::unwrap_or_default).collect()
}

fn grounds(verdict: &Verdict) -> Option<Vec<Text>> {
    let rule = Text::new(verdict.rule.as_ref()?, NAME);
    let marks = marked("", &verdict.cell.as_ref()?.look.marks);
    Some(vec![rule.and(marks), Text::plain(verdict.says.as_ref()?)])
}
