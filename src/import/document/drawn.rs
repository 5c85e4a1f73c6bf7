//! Tables in which the position of a character tells its cell: grid tables and simple tables.
//!
//! A cell's text comes out as it is written, with its markup and its line breaks.

use std::collections::BTreeSet;
use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use super::table::{Entries, Entry};

/// Stands in the second column of a wide character.
const FILLER: char = '\0';

/// How many of `lines` make the grid table that begins with the first; 0 if none does.
pub(super) fn grid_length(lines: &[&str]) -> usize {
    let top = lines.first().map_or("", |line| line.trim());
    let begins = top.len() > 2 && top.starts_with('+') && top.ends_with('+');
    let has_a_row = lines.get(1).is_some_and(|line| line.contains('|'));
    if !begins || !has_a_row || !top.chars().all(|c| "+-=:".contains(c)) {
        return 0;
    }
    let length = lines.iter().take_while(|line| line.contains(['+', '|'])).count();
    if length > 2 { length } else { 0 }
}

/// The cells of a grid table, unless its borders do not meet.
pub(super) fn grid(lines: &[&str], first_line: usize) -> Option<Entries> {
    let picture: Vec<_> = lines.iter().map(|line| by_column(line.trim())).collect();
    let (height, width) = (picture.len() - 1, picture[0].len() - 1);
    let (mut corners, mut boxes) = (BTreeSet::from([(0, 0)]), Vec::new());
    // For each column of characters, how far down the cells that were found reach.
    let mut reached = vec![0; width];
    while let Some((top, left)) = corners.pop_first() {
        if top == height || left == width || reached[left] != top {
            continue;
        }
        let (bottom, right) = close_box(&picture, top, left)?;
        reached.get_mut(left..right)?.fill(bottom);
        corners.extend([(top, right), (bottom, left)]);
        boxes.push((top..bottom, left..right));
    }
    if reached.iter().any(|&bottom| bottom != height) {
        return None;
    }

    let tops: BTreeSet<_> = boxes.iter().map(|(down, _)| down.start).collect();
    let lefts: BTreeSet<_> = boxes.iter().map(|(_, across)| across.start).collect();
    let entry = |(down, across): &(Range<usize>, Range<usize>)| {
        let inside = picture[down.start + 1..down.end].iter();
        let text: Vec<_> = inside.map(|line| cut(line, across.start + 1..across.end)).collect();
        let (rows, columns) = (tops.range(down.clone()), lefts.range(across.clone()));
        Entry { text: text.join("\n"), rows: rows.count(), columns: columns.count() }
    };
    let rows = boxes.chunk_by(|one, next| one.0.start == next.0.start);
    Some(
        rows.map(|row| (first_line + row[0].0.start + 1, row.iter().map(entry).collect()))
            .collect(),
    )
}

/// The lower right corner of the smallest box that has this upper left corner.
fn close_box(picture: &[Vec<char>], top: usize, left: usize) -> Option<(usize, usize)> {
    let at = |y: usize, x: usize| picture.get(y).and_then(|line| line.get(x)).map_or(' ', |c| *c);
    let (is_level, is_upright) = (|c| "+-=:".contains(c), |c| "+|".contains(c));
    let along_top = (left + 1..).take_while(|&x| is_level(at(top, x)));
    along_top.filter(|&x| at(top, x) == '+').find_map(|right| {
        let mut down =
            (top + 1..).take_while(|&y| is_upright(at(y, left)) && is_upright(at(y, right)));
        let closes = |&y: &usize| (left..=right).all(|x| is_level(at(y, x)));
        Some((down.find(closes)?, right))
    })
}

/// Where the columns begin, if `line` is the border of a simple table: `=====  =====`.
pub(super) fn simple_columns(line: &str) -> Option<Vec<usize>> {
    let is_border = line.contains("===") && line.chars().all(|c| c == '=' || c == ' ');
    let starts = line.match_indices('=').map(|(at, _)| at);
    let starts = starts.filter(|&at| !line[..at].ends_with('='));
    is_border.then(|| starts.collect::<Vec<_>>()).filter(|starts| starts.len() > 1)
}

/// The cells of the simple table that begins with the first of `lines`, and its length.
pub(super) fn simple(lines: &[&str], first_line: usize) -> Option<(Entries, usize)> {
    let starts = simple_columns(lines.first()?)?;
    let is_border = |at: usize| simple_columns(lines[at]).is_some();
    let mut borders = (1..lines.len()).filter(|&at| is_border(at)).take(2);
    let first = borders.next()?;
    let has_header = lines.get(first + 1).is_some_and(|line| !line.trim().is_empty());
    let end = borders.next().filter(|_| has_header).unwrap_or(first);

    let mut rows: Entries = Vec::new();
    let mut may_continue = false;
    for (at, line) in lines[..end].iter().enumerate().skip(1) {
        let underlines = line.contains("---") && line.chars().all(|c| c == '-' || c == ' ');
        if is_border(at) || underlines {
            may_continue = false;
            continue;
        }
        let entries = simple_row(&by_column(line), &starts);
        match rows.last_mut() {
            Some((_, above)) if may_continue && entries[0].text.is_empty() => {
                for (above, entry) in above.iter_mut().zip(entries) {
                    above.text += &format!("\n{}", entry.text);
                }
            }
            _ if line.trim().is_empty() => continue,
            _ => rows.push((first_line + at, entries)),
        }
        may_continue = true;
    }
    Some((rows, end + 1))
}

/// Text that runs through the gap between two columns spans them.
fn simple_row(line: &[char], starts: &[usize]) -> Vec<Entry> {
    let is_gap = |&column: &usize| line.get(starts[column] - 1).is_none_or(|c| c.is_whitespace());
    let firsts: Vec<_> = [0].into_iter().chain((1..starts.len()).filter(is_gap)).collect();
    let nexts = firsts[1..].iter().copied().chain([starts.len()]);
    let entry = |(&first, next): (&usize, usize)| {
        let text = cut(line, starts[first]..starts.get(next).map_or(usize::MAX, |end| *end));
        Entry { columns: next - first, ..Entry::new(text) }
    };
    firsts.iter().zip(nexts).map(entry).collect()
}

fn by_column(line: &str) -> Vec<char> {
    let columns = line.chars().flat_map(|c| [c, FILLER].into_iter().take(c.width().unwrap_or(1)));
    columns.collect()
}

fn cut(line: &[char], columns: Range<usize>) -> String {
    let inside = line.iter().take(columns.end).skip(columns.start).filter(|&&c| c != FILLER);
    inside.collect::<String>().trim().to_owned()
}
