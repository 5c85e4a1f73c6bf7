//! `compare`.

use anstyle::Style;

use super::{Draw, Page, Text, draw_key, marked, style_of};
use crate::render::view::{Comparison, Mark, Operation, Treatment, brief, distinct, grouped};
use crate::report::style::{FAINT, HEADING, NAME};

impl Draw for Comparison {
    fn draw(&self, page: &mut Page) {
        for operation in &self.operations {
            page.heading(&format!("{} on {}", operation.name, self.operands.join(" and ")));
            draw_operation(page, operation, self.by_types);
        }
        let treatments = self.operations.iter().flat_map(|operation| &operation.languages);
        let mut marks = distinct(treatments.flat_map(|treatment| treatment.marks.clone()));
        marks.sort();
        draw_key(page, &marks);
    }
}

fn draw_operation(page: &mut Page, operation: &Operation, by_types: bool) {
    let mut by_lack = grouped(&operation.languages, |treatment| treatment.lacks.as_deref());
    let answering = by_lack.shift_remove(&None).unwrap_or_default();
    page.gap();
    page.columns(2, answering.iter().map(|treatment| row(treatment, by_types)).collect());
    for (lacks, treatments) in by_lack {
        let titles: Vec<_> = treatments.iter().map(|treatment| treatment.title.as_str()).collect();
        let text = format!("{}: the tables lack {}", titles.join(", "), lacks.unwrap_or_default());
        page.paragraph(2, Text::new(&text, FAINT));
    }
    page.gap();
    page.columns(2, answering.into_iter().map(grounds).collect());
}

/// By types: the spelling, what it gives and an example. By values: the program and its result.
fn row(treatment: &Treatment, by_types: bool) -> Vec<Text> {
    let title = Text::new(&treatment.title, HEADING);
    let program =
        Text::plain(&treatment.program.as_deref().unwrap_or_default().replace('\n', "; "));
    let result = treatment.result.as_ref().map_or_else(Text::default, |result| {
        let style = Mark::of_outcome(&result.outcome).map_or(HEADING, style_of);
        Text::new("→ ", FAINT).then(&brief(result), style)
    });
    if !by_types {
        return vec![title, program, result];
    }
    let gives = match treatment.marks.first() {
        Some(Mark::Error) => "error".to_owned(),
        Some(Mark::Open) => "open".to_owned(),
        _ if treatment.gives.is_empty() => treatment.word.clone().unwrap_or_default(),
        _ => treatment.gives.join(" or "),
    };
    let spelling = Text::plain(treatment.spelling.as_deref().unwrap_or_default());
    let example = program.then(" ", Style::new()).and(result);
    vec![title, spelling, marked(&gives, &treatment.marks), example]
}

fn grounds(treatment: &Treatment) -> Vec<Text> {
    let rule = Text::new(treatment.rule.as_deref().unwrap_or(&treatment.language), NAME);
    vec![rule.and(marked("", &treatment.marks)), Text::plain(&treatment.says)]
}
