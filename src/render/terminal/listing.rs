//! `list`.

use super::{Draw, Page, Text, draw_identity};
use crate::render::view::{Listing, Summary, Vocabulary};
use crate::report::style::{FAINT, HEADING, NAME};

impl Draw for Listing {
    fn draw(&self, page: &mut Page) {
        let labels = ["language", "types", "operators", "rules", "errata", "open", "profiles"];
        let row = |summary: &Summary| {
            let Summary { types, operators, rules, errata, open_points, .. } = summary;
            let counts =
                [types, operators, rules, errata, open_points].into_iter().zip(&labels[1..]);
            let counts =
                counts.map(|(count, label)| Text::plain(&format!("{count:>0$}", label.len())));
            let name = Text::new(&summary.identity.language, NAME);
            let profiles = Text::plain(&summary.profiles.join(", "));
            [name].into_iter().chain(counts).chain([profiles]).collect()
        };
        let mut rows = vec![labels.map(|label| Text::new(label, HEADING)).to_vec()];
        rows.extend(self.languages.iter().map(row));
        page.matrix(0, &rows);

        page.gap();
        page.paragraph(0, Text::new("Documents", HEADING));
        let credit = |Summary { identity, .. }: &Summary| {
            vec![Text::new(&identity.language, NAME), Text::plain(&identity.document)]
        };
        page.columns(2, self.languages.iter().map(credit).collect());
        draw_names(page, "Implementations", &self.implementations);
        page.gap();
        page.paragraph(
            0,
            Text::new("`opspec list LANGUAGE` shows its types and operators.", FAINT),
        );
    }
}

impl Draw for Vocabulary {
    fn draw(&self, page: &mut Page) {
        draw_identity(page, &self.identity);
        draw_names(page, "Profiles", &self.profiles);
        let types: Vec<_> = self.types.iter().map(|ty| ty.name.clone()).collect();
        draw_names(page, "Types", &types);
        page.gap();
        page.paragraph(0, Text::new("Operators", HEADING));
        let written = self.operators.iter().filter(|operator| !operator.internal);
        let rows = written
            .map(|op| vec![Text::new(&op.name, NAME), Text::plain(&op.spellings.join("   "))]);
        page.columns(2, rows.collect());
        let steps = self.operators.iter().filter(|operator| operator.internal);
        let steps: Vec<_> = steps.map(|operator| operator.name.clone()).collect();
        draw_names(page, "Steps of other rules", &steps);
    }
}

fn draw_names(page: &mut Page, title: &str, names: &[String]) {
    if !names.is_empty() {
        page.gap();
        page.paragraph(0, Text::new(title, HEADING));
        page.flow(2, names.iter().map(|name| Text::new(name, NAME)));
    }
}
