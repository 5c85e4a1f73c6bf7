//! The tables as GitHub-flavoured Markdown, corrected, to paste into a document.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::view::{Erratum, Grid, Mark, Meaning, Table, Tables, pieces};
use crate::base::text::printable;

pub(crate) fn write(out: &mut dyn Write, view: &Tables) -> io::Result<()> {
    let mut blocks = Vec::new();
    for section in &view.sections {
        blocks.push(format!("## {}", prose(&section.title)));
        for table in &section.tables {
            blocks.extend(table_blocks(table));
        }
        for rule in &section.rules {
            blocks.push(format!("{}{}", prose(&rule.says), remarks(&rule.marks)));
            blocks.push(code_block(&rule.is, ""));
            blocks.extend(rule.errata.iter().map(erratum));
        }
    }
    if let Some(profile) = &view.identity.profile {
        blocks.push(format!("Cells in bold are set by the profile {}.", code(profile)));
    }
    blocks.retain(|block| !block.is_empty());
    writeln!(out, "{}", blocks.join("\n\n"))
}

fn table_blocks(table: &Table) -> Vec<String> {
    let title: Vec<_> = table.title().into_iter().map(code).collect();
    let mut blocks = vec![format!("### {}", title.join(" ")), prose(&table.says)];
    blocks.extend(table.grids.iter().map(grid));
    blocks.push(table.legend.iter().map(meaning).collect::<Vec<_>>().join("\n"));
    blocks.extend(table.notes().iter().map(|note| prose(note)));
    blocks.extend(table.errata.iter().map(erratum));
    blocks
}

fn grid(grid: &Grid) -> String {
    const SHORTEST_RULE: usize = 3;
    let lines = grid.lines(word, |cell| match word(&cell.look.word) {
        word if cell.look.marks.contains(&Mark::Profile) => format!("**{word}**"),
        word => word,
    });
    let mut lines: Vec<Vec<_>> = lines
        .iter()
        .map(|line| line.iter().map(|text| text.replace('|', "\\|")).collect())
        .collect();
    let width = |column: usize| lines.iter().map(|line| line[column].width()).max().unwrap_or(0);
    let widths: Vec<_> =
        (0..=grid.columns.len()).map(|column| width(column).max(SHORTEST_RULE)).collect();
    lines.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
    let row = |line: &Vec<String>| {
        let padded = |(text, width): (&String, &usize)| {
            format!("| {text}{} ", " ".repeat(width.saturating_sub(text.width())))
        };
        line.iter().zip(&widths).map(padded).collect::<String>() + "|"
    };
    lines.iter().map(row).collect::<Vec<_>>().join("\n")
}

fn meaning(meaning: &Meaning) -> String {
    let (word, says) = (code(&meaning.word), prose(&meaning.says));
    let item = format!("- {word}{}: {says}", remarks(meaning.mark.as_slice()));
    match meaning.is.is_empty() {
        true => item,
        false => format!("{item}\n{}", code_block(&meaning.is, "  ")),
    }
}

/// Empty for an empty text.
fn code_block(text: &str, indent: &str) -> String {
    if text.is_empty() {
        return String::new();
    }
    let fence = "`".repeat(longest_run_of_backticks(text).max(2) + 1);
    let lines = [fence.as_str()].into_iter().chain(text.lines()).chain([fence.as_str()]);
    lines.map(|line| format!("{indent}{}", printable(line))).collect::<Vec<_>>().join("\n")
}

fn longest_run_of_backticks(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}

fn erratum(erratum: &Erratum) -> String {
    let (printed, correction) = (code(&erratum.printed), code(&erratum.correction));
    format!("> Corrected from {printed} to {correction}. {}", prose(&erratum.reason))
}

fn remarks(marks: &[Mark]) -> String {
    let meanings: Vec<_> = marks.iter().map(|mark| mark.meaning()).collect();
    if marks.is_empty() { String::new() } else { format!(" ({})", meanings.join(", ")) }
}

/// Bare if that is safe, so that a table stays easy to edit.
fn word(text: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || " -()/,".contains(c);
    if text.chars().all(is_plain) { text.to_owned() } else { code(text) }
}

fn code(text: &str) -> String {
    let text = printable(text);
    let longest_run = longest_run_of_backticks(&text);
    let fence = "`".repeat(longest_run + 1);
    let pad = if longest_run > 0 || text.is_empty() { " " } else { "" };
    format!("{fence}{pad}{text}{pad}{fence}")
}

/// A pack's sentence: its code spans stay, and nothing else in it is markup.
fn prose(text: &str) -> String {
    let mut escaped = String::new();
    for (piece, is_code) in pieces(text) {
        if is_code {
            escaped += &code(piece);
            continue;
        }
        for character in printable(piece).chars() {
            let opens_block = escaped.trim().is_empty() && "#>-+=".contains(character);
            let opens_entity = character == '&' && text.contains(';');
            if opens_block || opens_entity || "\\`*_[]<~$".contains(character) {
                escaped.push('\\');
            }
            escaped.push(character);
        }
    }
    escaped
}
