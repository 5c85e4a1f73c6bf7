//! Markdown to HTML in which every block knows its line.

use std::fmt::Write;

use fnv::FnvHashSet;
use pulldown_cmark::{BrokenLink, CodeBlockKind, CowStr, Event, Options, Parser, Tag, html};

use super::html::{LINE, is_markup, mark_lines};
use super::table::{Entries, Entry};
use super::{drawn, pipes};

const OPTIONS: Options = Options::ENABLE_HEADING_ATTRIBUTES;

pub(super) fn to_html(text: &str) -> String {
    let text = prepare(text);
    let renderer = Renderer::new(&text);
    let lines: Vec<&str> = text.split('\n').collect();
    let verbatim = verbatim_lines(&text, lines.len());
    let (mut out, mut done, mut at) = (String::new(), 0, 0);
    while at < lines.len() {
        let table = if verbatim[at] { None } else { table(&lines[at..], at + 1) };
        let Some((entries, length)) = table else {
            at += 1;
            continue;
        };
        renderer.blocks(&lines[done..at].join("\n"), done + 1, &mut out);
        renderer.table(entries, at + 1, &mut out);
        at += length;
        done = at;
    }
    renderer.blocks(&lines[done..].join("\n"), done + 1, &mut out);
    out
}

/// The cells of the grid, simple or pipe table that `lines` begin with, and its length.
fn table(lines: &[&str], first_line: usize) -> Option<(Entries, usize)> {
    let length = drawn::grid_length(lines);
    // With no `+===+` under its header, it is a database's printout, which has a row on each line.
    if lines[..length].iter().any(|line| line.contains("==+"))
        && let Some(entries) = drawn::grid(&lines[..length], first_line)
    {
        return Some((entries, length));
    }
    if let Some(simple) = drawn::simple(lines, first_line) {
        return Some(simple);
    }
    let length = pipes::table_length(lines);
    let rows = pipes::rows(&lines[..length]).into_iter();
    let rows =
        rows.map(|(at, cells)| (first_line + at, cells.into_iter().map(Entry::new).collect()));
    (length > 0).then(|| (rows.collect(), length))
}

/// Evens out dialects, and keeps every line where it is.
fn prepare(text: &str) -> String {
    let front_matter = text.strip_prefix("---\n").and_then(|rest| rest.split_once("\n---\n"));
    let hidden = front_matter
        .filter(|(keys, _)| keys.lines().next().is_some_and(|first| first.contains(':')))
        .map_or(0, |(keys, _)| keys.lines().count() + 2);
    let mut open_tables = 0_usize;
    let prepare_line = |(index, line): (usize, &str)| {
        let lower = line.trim_start().to_lowercase();
        open_tables += usize::from(lower.starts_with("<table"));
        // After a blank line, the indented rows of an HTML table would count as code.
        let line = if open_tables > 0 { line.trim_start() } else { line };
        open_tables = open_tables.saturating_sub(lower.matches("</table").count());
        let title = line.trim_start_matches('#');
        match line.len() - title.len() {
            _ if index < hidden => String::new(),
            2..=6 if title.starts_with(char::is_alphabetic) => line.replacen(title, " ", 1) + title,
            _ => without_nowiki(line),
        }
    };
    text.split('\n').enumerate().map(prepare_line).collect::<Vec<_>>().join("\n")
}

/// Wikis shield text from markup as `%%text%%`, and converted pages keep that.
fn without_nowiki(line: &str) -> String {
    let (mut out, mut rest, mut in_code) = (String::new(), line, false);
    while let Some((before, after)) = rest.split_once("%%") {
        out += before;
        in_code ^= before.matches('`').count() % 2 == 1;
        let is_shielded = |text: &str| !text.is_empty() && !text.contains([' ', '`']);
        let Some((text, tail)) = after.split_once("%%").filter(|(text, _)| is_shielded(text))
        else {
            out += "%%";
            rest = after;
            continue;
        };
        for character in text.chars() {
            if character.is_ascii_punctuation() && !in_code {
                let _ = write!(out, "&#{};", u32::from(character));
            } else {
                out.push(character);
            }
        }
        rest = tail;
    }
    out + rest
}

/// Tells the line of an offset, counted from 0.
struct LineEnds(Vec<usize>);

impl LineEnds {
    fn new(text: &str) -> Self {
        Self(text.match_indices('\n').map(|(at, _)| at).collect())
    }

    fn line_of(&self, offset: usize) -> usize {
        self.0.partition_point(|&end| end < offset)
    }
}

/// Which lines are in a fenced block or a comment.
fn verbatim_lines(text: &str, count: usize) -> Vec<bool> {
    let (ends, mut verbatim) = (LineEnds::new(text), vec![false; count]);
    for (event, range) in Parser::new_ext(text, OPTIONS).into_offset_iter() {
        let is_verbatim = match event {
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(_))) => true,
            Event::Start(Tag::HtmlBlock) => {
                ["<!--", "<pre", "<table"].iter().any(|tag| text[range.clone()].starts_with(tag))
            }
            _ => false,
        };
        if is_verbatim {
            verbatim[ends.line_of(range.start)..=ends.line_of(range.end - 1)].fill(true);
        }
    }
    verbatim
}

/// Renders the document piece by piece, with the link labels that the whole of it defines.
struct Renderer {
    labels: FnvHashSet<String>,
}

impl Renderer {
    fn new(text: &str) -> Self {
        let parser = Parser::new_ext(text, OPTIONS);
        let labels = parser.reference_definitions().iter().map(|(label, _)| label.to_lowercase());
        // `[1]` and `[^note]` are footnotes, which a cell keeps.
        let is_link = |label: &String| !label.starts_with('^') && label.parse::<u32>().is_err();
        Self { labels: labels.filter(is_link).collect() }
    }

    fn blocks(&self, text: &str, first_line: usize, out: &mut String) {
        let resolve = |link: BrokenLink<'_>| {
            let is_full = link.link_type == pulldown_cmark::LinkType::Reference;
            (is_full || self.labels.contains(&link.reference.to_lowercase()))
                .then_some((CowStr::Borrowed(""), CowStr::Borrowed("")))
        };
        let ends = LineEnds::new(text);
        let parser = Parser::new_with_broken_link_callback(text, OPTIONS, Some(resolve));
        let events = parser.into_offset_iter().map(|(event, range)| {
            let line = first_line + ends.line_of(range.start);
            let open = |tag: &str| Event::Html(format!("<{tag} {LINE}=\"{line}\">").into());
            match event {
                Event::Start(Tag::Paragraph) => open("p"),
                Event::Start(Tag::Item) => open("li"),
                Event::Start(Tag::Heading { level, .. }) => open(&level.to_string()),
                Event::Start(Tag::CodeBlock(kind)) => {
                    let line = line + usize::from(kind.is_fenced());
                    Event::Html(format!("<pre {LINE}=\"{line}\"><code>").into())
                }
                Event::HardBreak => Event::SoftBreak,
                Event::InlineHtml(tag) if !is_markup(&tag) => Event::Text(tag),
                Event::Html(html) | Event::InlineHtml(html) => {
                    Event::Html(mark_lines(&html, line).into())
                }
                other => other,
            }
        });
        html::push_html(out, events);
    }

    fn table(&self, entries: Entries, first_line: usize, out: &mut String) {
        let _ = write!(out, "<table {LINE}=\"{first_line}\">");
        for (line, cells) in entries {
            let _ = write!(out, "<tr {LINE}=\"{line}\">");
            for Entry { text, columns, rows } in cells {
                let _ = write!(out, "<td colspan={columns} rowspan={rows}>");
                // The blank in front keeps a `+` or a `>` from opening a list or a quotation.
                self.blocks(&format!("&#32; {text}"), line, out);
                *out += "</td>";
            }
        }
        *out += "</table>";
    }
}
