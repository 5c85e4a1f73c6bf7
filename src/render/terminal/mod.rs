//! The views as text for a terminal.

mod comparison;
mod errata;
mod listing;
mod page;
mod tables;

use anstyle::{AnsiColor, Style};

pub(crate) use self::page::Page;
use self::page::Text;
use super::view::{Identity, Mark};
use crate::report::style::{BAD, FAINT, HEADING, NOTABLE};

/// A view that can be drawn on a page.
pub(crate) trait Draw {
    fn draw(&self, page: &mut Page);
}

fn draw_identity(page: &mut Page, identity: &Identity) {
    let title = Text::new(&identity.heading(), HEADING);
    page.paragraph(0, title.then("  ", Style::new()).then(&identity.document, FAINT));
}

fn style_of(mark: Mark) -> Style {
    match mark {
        Mark::Error => BAD,
        Mark::Open | Mark::Unsupported => FAINT,
        Mark::PartlyOpen | Mark::Inferred => AnsiColor::Blue.on_default(),
        Mark::Erratum => NOTABLE.bold(),
        Mark::Profile => AnsiColor::Magenta.on_default().bold(),
    }
}

/// A word with the signs of its marks, so that nothing hangs on colour.
fn marked(word: &str, marks: &[Mark]) -> Text {
    let leading = marks.iter().find(|mark| matches!(mark, Mark::Erratum | Mark::Profile));
    let style = leading.or(marks.first()).map_or(Style::new(), |&mark| style_of(mark));
    let gap = if marks.is_empty() || word.ends_with(char::is_alphanumeric) { "" } else { " " };
    let word = Text::new(word, style).then(gap, Style::new());
    marks.iter().fold(word, |text, &mark| text.then(mark.sign(), style_of(mark)))
}

fn draw_key(page: &mut Page, marks: &[Mark]) {
    if !marks.is_empty() {
        let entry = |&mark: &Mark| {
            Text::new(mark.sign(), style_of(mark)).then(&format!(" {}", mark.meaning()), FAINT)
        };
        page.gap();
        page.flow(0, marks.iter().map(entry));
    }
}
