//! Writes the levels of precedence.

use std::fmt::Write;

use super::string;
use super::vocabulary::Vocabulary;
use crate::base::text::quoted;
use crate::import::{Level, Note, grouping_name};

/// `levels` come tightest first. Each is named after its first operator.
pub(super) fn render(levels: &[Level], vocabulary: &Vocabulary, notes: &mut Vec<Note>) -> String {
    let mut named: Vec<(&Level, Vec<String>)> = Vec::new();
    for level in levels {
        let formless = level.operators.iter().filter(|one| vocabulary.name(one).is_none());
        let formless = quoted(formless.map(|one| &one.symbol));
        if !formless.is_empty() {
            let message = format!("left out of the draft, as punctuation: {formless}");
            notes.push(Note::new(level.line, message));
        }
        let names = level.operators.iter().filter_map(|one| vocabulary.name(one));
        named.push((level, names.map(string).collect()));
    }
    named.retain(|(_, names)| !names.is_empty());

    let mut text = String::new();
    for (index, (level, names)) in named.iter().enumerate() {
        let (id, operators, groups) = (&names[0], names.join(", "), grouping_name(level.groups));
        let _ = writeln!(text, "\n[[precedence]]\nid = {id}\noperators = [{operators}]");
        let _ = writeln!(text, "groups = \"{groups}\"");
        if let Some((_, looser)) = named.get(index + 1) {
            let _ = writeln!(text, "above = [{}]", looser[0]);
        }
        if !level.section.is_empty() {
            let _ = writeln!(text, "section = {}", string(&level.section));
        }
        text += "basis = \"stated\"\n";
    }
    text
}
