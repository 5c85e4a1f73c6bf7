//! Trimming and splitting.

use serde::Deserialize;

use super::decode;
use crate::oracle::heap::Val;
use crate::oracle::machine::{Flow, Machine};
use crate::oracle::primitives::{Edge, unsettled};

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Blanks {
    #[default]
    Open,
    UpToSpace,
}

pub(super) fn trim(machine: &mut Machine<'_>, string: Val, blanks: Blanks) -> Flow {
    machine.spend_on_bytes(machine.text(string)?.len())?;
    let bytes = machine.text(string)?;
    let trimmed = decode(&bytes)?.trim_matches(|character| match blanks {
        Blanks::Open => matches!(character, ' ' | '\t' | '\n' | '\r'),
        Blanks::UpToSpace => character <= ' ',
    });
    let may_be_blank = |c: char| c.is_whitespace() || c.is_control() || c == '\u{feff}';
    if blanks == Blanks::Open && trimmed.trim_matches(may_be_blank) != trimmed {
        return Err(unsettled("which characters are whitespace"));
    }
    let trimmed = trimmed.to_owned();
    machine.new_string(trimmed)
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum EmptyEnds {
    #[default]
    Open,
    Kept,
    DropTrailing,
}

pub(super) fn split(
    machine: &mut Machine<'_>,
    [string, separator]: [Val; 2],
    ends: EmptyEnds,
    no_separator: Edge,
) -> Flow {
    let (string, separator) =
        (machine.text(string)?.into_owned(), machine.text(separator)?.into_owned());
    machine.spend_on_bytes(string.len() + separator.len())?;
    let (string, separator) = (decode(&string)?, decode(&separator)?);
    machine.spend(string.matches(separator).count())?;
    let mut pieces: Vec<_> = if separator.is_empty() {
        no_separator.pass("splitting at an empty separator")?;
        characters(string)?
    } else {
        string.split(separator).collect()
    };
    match ends {
        EmptyEnds::Open if pieces.first() == Some(&"") || pieces.last() == Some(&"") => {
            return Err(unsettled("whether a split keeps an empty piece at either end"));
        }
        EmptyEnds::DropTrailing if !string.is_empty() => {
            pieces.truncate(
                pieces.iter().rposition(|piece| !piece.is_empty()).map_or(0, |last| last + 1),
            );
        }
        _ => {}
    }
    let pieces = pieces.into_iter().map(|piece| machine.new_string(piece)).collect::<Flow<_>>()?;
    machine.new_list(pieces)
}

/// An empty string stays one piece.
fn characters(string: &str) -> Flow<Vec<&str>> {
    if string.chars().any(|character| character.len_utf16() > 1) {
        return Err(unsettled("whether a character beyond 16 bits is split in two"));
    }
    Ok(if string.is_empty() { vec![string] } else { string.split_inclusive(|_| true).collect() })
}
