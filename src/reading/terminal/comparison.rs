//! `compare`.

use anstyle::Style;

use super::{Draw, Page, Text, draw_key, marked, style_of};
use crate::reading::view::{Comparison, Mark, Operation, Verdict, brief, distinct, grouped};
use crate::report::style::{FAINT, HEADING, NAME};

impl Draw for Comparison {
    fn draw(&self, page: &mut Page) {
        for operation in &self.operations {
            page.heading(&format!("{} on {}", operation.name, self.operands.join(" and ")));
            draw_operation(page, operation, self.by_types);
        }
        let verdicts = self.operations.iter().flat_map(|operation| &operation.languages);
        let mut marks = distinct(verdicts.flat_map(|verdict| verdict.marks.clone()));
        marks.sort();
        draw_key(page, &marks);
    }
}

fn draw_operation(page: &mut Page, operation: &Operation, by_types: bool) {
    let mut by_lack = grouped(&operation.languages, |verdict| verdict.lacks.as_deref());
    let answering = by_lack.shift_remove(&None).unwrap_or_default();
    page.gap();
    page.columns(2, answering.iter().map(|verdict| row(verdict, by_types)).collect());
    for (lacks, verdicts) in by_lack {
        let titles: Vec<_> = verdicts.iter().map(|verdict| verdict.title.as_str()).collect();
        let text = format!("{}: the tables lack {}", titles.join(", "), lacks.unwrap_or_default());
        page.paragraph(2, Text::new(&text, FAINT));
    }
    page.gap();
    page.columns(2, answering.into_iter().map(grounds).collect());
}

/// By types: the spelling, what it gives and an example. By values: the program and its result.
fn row(verdict: &Verdict, by_types: bool) -> Vec<Text> {
    let title = Text::new(&verdict.title, HEADING);
    let program = Text::plain(&verdict.program.as_deref().unwrap_or_default().replace('\n', "; "));
    let result = verdict.result.as_ref().map_or_else(Text::default, |result| {
        let style = Mark::of_outcome(&result.outcome).map_or(HEADING, style_of);
        Text::new("→ ", FAINT).then(&brief(result), style)
    });
    if !by_types {
        return vec![title, program, result];
    }
    let gives = match verdict.marks.first() {
        Some(Mark::Error) => "error".to_owned(),
        Some(Mark::Open) => "open".to_owned(),
        _ if verdict.gives.is_empty() => verdict.word.clone().unwrap_or_default(),
        _ => verdict.gives.join(" or "),
    };
    let spelling = Text::plain(verdict.spelling.as_deref().unwrap_or_default());
    let example = program.then(" ", Style::new()).and(result);
    vec![title, spelling, marked(&gives, &verdict.marks), example]
}

fn grounds(verdict: &Verdict) -> Vec<Text> {
    let rule = Text::new(verdict.rule.as_deref().unwrap_or(&verdict.language), NAME);
    vec![rule.and(marked("", &verdict.marks)), Text::plain(&verdict.says)]
}
