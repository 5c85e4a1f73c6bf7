//! Styled text, wrapped and aligned to the width of a terminal.

use std::io::{self, Write};

use anstyle::Style;
use textwrap::{Options, WordSeparator, WordSplitter};
use unicode_width::UnicodeWidthStr;

use crate::base::text::printable;
use crate::report::style::{FAINT, HEADING};

/// Longer lines of prose are hard to read, however wide the terminal.
const WIDEST_PROSE: usize = 100;
const NARROWEST: usize = 24;
/// A last column with less room than this, and less than the others take, goes below them.
const NARROWEST_COLUMN: usize = 28;
const GUTTER: usize = 2;

/// One line of printable text in several styles.
#[derive(Clone, Default)]
pub(super) struct Text(Vec<(String, Style)>);

impl Text {
    pub fn new(text: &str, style: Style) -> Self {
        Self::default().then(text, style)
    }

    pub fn plain(text: &str) -> Self {
        Self::new(text, Style::new())
    }

    pub fn then(mut self, text: &str, style: Style) -> Self {
        self.0.extend((!text.is_empty()).then(|| (printable(text).into_owned(), style)));
        self
    }

    pub fn and(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    /// In columns of a terminal: an emoji takes two.
    pub fn width(&self) -> usize {
        self.0.iter().map(|(text, _)| text.width()).sum()
    }

    pub fn padded(self, width: usize) -> Self {
        let blanks = " ".repeat(width.saturating_sub(self.width()));
        self.then(&blanks, Style::new())
    }

    /// Lines of at most `width`. Each ends its own styles, so that they can stand side by side.
    pub fn wrapped(&self, width: usize) -> Vec<Self> {
        if self.width() <= width {
            return vec![self.clone()];
        }
        let bare: String = self.0.iter().map(|(text, _)| text.as_str()).collect();
        let options = Options::new(width.max(1))
            .word_separator(WordSeparator::AsciiSpace)
            .word_splitter(WordSplitter::NoHyphenation)
            .wrap_algorithm(textwrap::WrapAlgorithm::FirstFit);
        let mut end = 0;
        let line = |line: std::borrow::Cow<'_, str>| {
            let start = end + bare[end..].find(&*line).unwrap_or(0);
            end = start + line.len();
            self.slice(start, end)
        };
        textwrap::wrap(&bare, options).into_iter().map(line).collect()
    }

    fn slice(&self, start: usize, end: usize) -> Self {
        let mut offset = 0;
        let part = |(text, style): &(String, Style)| {
            let inside = |at: usize| at.saturating_sub(offset).min(text.len());
            let part = text.get(inside(start)..inside(end));
            offset += text.len();
            part.filter(|part| !part.is_empty()).map(|part| (part.to_owned(), *style))
        };
        Self(self.0.iter().filter_map(part).collect())
    }
}

/// Lines for a terminal of some width.
pub(crate) struct Page {
    lines: Vec<String>,
    /// Unbounded in a pipe.
    width: usize,
}

impl Page {
    /// As wide as `COLUMNS` says, or else as the terminal of standard output.
    pub fn for_stdout() -> Self {
        let given = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
        let measured = || terminal_size::terminal_size_of(io::stdout()).map(|size| size.0.0.into());
        let width = given.filter(|&width| width > 0).or_else(measured).unwrap_or(usize::MAX);
        Self { lines: Vec::new(), width: width.max(NARROWEST) }
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.lines.iter().try_for_each(|line| writeln!(out, "{line}"))
    }

    /// An empty line, unless there is one already.
    pub(super) fn gap(&mut self) {
        if self.lines.last().is_some_and(|last| !last.is_empty()) {
            self.lines.push(String::new());
        }
    }

    pub(super) fn heading(&mut self, title: &str) {
        let title = Text::new(title, HEADING);
        let rule = "═".repeat(title.width().min(self.room(0)));
        self.gap();
        self.paragraph(0, title);
        self.line(0, Text::new(&rule, FAINT));
    }

    pub(super) fn paragraph(&mut self, indent: usize, text: Text) {
        if text.width() > 0 {
            text.wrapped(self.room(indent)).into_iter().for_each(|line| self.line(indent, line));
        }
    }

    /// Items side by side, with line breaks only between them.
    pub(super) fn flow(&mut self, indent: usize, items: impl IntoIterator<Item = Text>) {
        let mut line = Text::default();
        for item in items {
            let start = if line.width() == 0 { 0 } else { line.width() + GUTTER + 1 };
            line = if start + item.width() <= self.room(indent) {
                line.padded(start).and(item)
            } else {
                self.paragraph(indent, line);
                item
            };
        }
        self.paragraph(indent, line);
    }

    /// Aligned columns of which the last is prose. That wraps, or goes below if there is no room.
    pub(super) fn columns(&mut self, indent: usize, rows: Vec<Vec<Text>>) {
        let mut widths = widths(&rows);
        let wanted = widths.pop().unwrap_or(0).min(NARROWEST_COLUMN);
        let start = span(&widths);
        for mut row in rows {
            let last = row.pop().unwrap_or_default();
            let mut lead = side_by_side(row, &widths);
            match self
                .room(indent)
                .checked_sub(start)
                .filter(|&room| room >= wanted || room >= start)
            {
                Some(room) => {
                    for line in last.wrapped(room) {
                        self.line(indent, std::mem::take(&mut lead).padded(start).and(line));
                    }
                }
                None => {
                    self.paragraph(indent, lead);
                    self.paragraph(indent + GUTTER, last);
                }
            }
        }
    }

    /// A matrix whose first line and first column are labels. If it is too wide, its columns are
    /// drawn in several parts, each with the rows' labels.
    pub(super) fn matrix(&mut self, indent: usize, rows: &[Vec<Text>]) {
        const BAR: usize = 3;
        let room = self.width - indent - BAR;
        let mut widths = widths(rows);
        let widest_cell = widths.iter().skip(1).max().copied().unwrap_or(0);
        let Some((labels, cells)) = widths.split_first_mut() else { return };
        *labels = (*labels).min(room.saturating_sub(widest_cell).max(room / 2));
        cells.iter_mut().for_each(|width| *width = (*width).min(room - *labels));
        let mut first = 1;
        while first < widths.len() {
            let fits =
                |&end: &usize| widths[0] + span(&widths[first..end]).saturating_sub(GUTTER) <= room;
            let end = (first + 1..=widths.len()).take_while(fits).last().unwrap_or(first + 1);
            let part = &widths[first..end];
            self.gap();
            for (index, row) in rows.iter().enumerate() {
                self.matrix_row(indent, (&row[0], widths[0]), &row[first..end], part);
                if index == 0 {
                    let [left, right] =
                        [widths[0], span(part).saturating_sub(GUTTER)].map(|n| "─".repeat(n + 1));
                    self.line(indent, Text::new(&format!("{left}┼{right}"), FAINT));
                }
            }
            first = end;
        }
    }

    fn matrix_row(
        &mut self,
        indent: usize,
        label: (&Text, usize),
        cells: &[Text],
        widths: &[usize],
    ) {
        let labels = label.0.wrapped(label.1);
        let cells: Vec<_> = cells.iter().zip(widths).map(|(cell, &w)| cell.wrapped(w)).collect();
        for line in 0..cells.iter().map(Vec::len).fold(labels.len(), usize::max) {
            let part = |lines: &Vec<Text>| lines.get(line).cloned().unwrap_or_default();
            let right = side_by_side(cells.iter().map(part).collect(), widths);
            let left = part(&labels).padded(label.1 + 1).then("│", FAINT).padded(label.1 + 3);
            self.line(indent, left.and(right));
        }
    }

    fn line(&mut self, indent: usize, text: Text) {
        let styled = text.0.iter().map(|(text, style)| format!("{style}{text}{style:#}"));
        let line = " ".repeat(indent) + &styled.collect::<String>();
        self.lines.push(line.trim_end().to_owned());
    }

    fn room(&self, indent: usize) -> usize {
        self.width.min(WIDEST_PROSE) - indent
    }
}

fn widths(rows: &[Vec<Text>]) -> Vec<usize> {
    let widest = |column| rows.iter().filter_map(|row| row.get(column)).map(Text::width).max();
    (0..).map_while(widest).collect()
}

/// The width of columns with a gutter after each. An empty column takes no room.
fn span(widths: &[usize]) -> usize {
    widths.iter().filter(|&&width| width > 0).map(|width| width + GUTTER).sum()
}

fn side_by_side(cells: Vec<Text>, widths: &[usize]) -> Text {
    let cells = cells.into_iter().enumerate().filter(|(_, cell)| cell.width() > 0);
    cells.fold(Text::default(), |line, (index, cell)| line.padded(span(&widths[..index])).and(cell))
}
