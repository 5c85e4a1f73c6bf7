//! The one error type: a cause, a place and a hint.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::source::Source;
use super::text::{abridged, printable, printable_lines};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a job could not be done. It displays as the cause, the place with a snippet, and a hint.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    message: String,
    place: Option<Place>,
    hint: Option<String>,
    closed_pipe: bool,
}

#[derive(Clone)]
struct Place {
    path: String,
    line_number: usize,
    line: String,
    span_in_line: Range<usize>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            message: message.into(),
            place: None,
            hint: None,
            closed_pipe: false,
        }))
    }

    /// For example `Error::io("read", path, &cause)`.
    pub(crate) fn io(action: &str, path: &Path, cause: &std::io::Error) -> Self {
        Self::new(format!("cannot {action} {}: {cause}", path.display()))
    }

    /// Points at a range of bytes in `source`.
    pub(crate) fn at(self, source: &Source, span: Range<usize>) -> Self {
        let text = &source.text;
        let start = text.floor_char_boundary(span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
        let line = text[line_start..].split('\n').next().unwrap_or_default();
        let span_in_line = start - line_start..span.end.saturating_sub(line_start);
        self.at_line(&source.path, source.line_of(start), line, span_in_line)
    }

    /// Points at a range of bytes in one line, for input that is not held whole.
    pub(crate) fn at_line(
        mut self,
        path: &str,
        line_number: usize,
        line: &str,
        span: Range<usize>,
    ) -> Self {
        let start = line.floor_char_boundary(span.start);
        let end = line.ceil_char_boundary(span.end.max(start));
        // A tab is one column.
        let before = printable(&line[..start].replace('\t', " ")).into_owned();
        let marked = printable(&abridged(&line[start..end], 80)).into_owned();
        let after = printable(&abridged(&line[end..], 200)).into_owned();
        self.0.place = Some(Place {
            path: printable(path).into_owned(),
            line_number,
            line: format!("{before}{marked}{after}"),
            span_in_line: before.len()..before.len() + marked.len(),
        });
        self
    }

    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// The same place and hint, with another cause.
    #[cfg(feature = "cli")]
    pub(crate) fn saying(mut self, message: impl Into<String>) -> Self {
        self.0.message = message.into();
        self
    }

    /// `path:line`, if it has a place.
    pub(crate) fn location(&self) -> Option<String> {
        self.0.place.as_ref().map(|place| format!("{}:{}", place.path, place.line_number))
    }

    /// The cause alone, without place or hint.
    pub(crate) fn message(&self) -> &str {
        &self.0.message
    }

    /// Whether the reader of our output went away, as in `opspec gen | head`.
    #[cfg(feature = "cli")]
    pub(crate) fn is_closed_pipe(&self) -> bool {
        self.0.closed_pipe
    }

    pub(crate) fn render(&self, level: Level<'_>, renderer: &Renderer) -> String {
        let mut group = Group::with_title(level.primary_title(printable_lines(&self.0.message)));
        if let Some(place) = &self.0.place {
            let snippet = Snippet::source(&place.line)
                .path(&place.path)
                .line_start(place.line_number)
                .annotation(AnnotationKind::Primary.span(place.span_in_line.clone()));
            group = group.element(snippet);
        }
        if let Some(hint) = &self.0.hint {
            group = group.element(Level::HELP.message(printable_lines(hint)));
        }
        renderer.render(&[group])
    }
}

/// For `?` on writes to a stream. Files use `Error::io`, which names the path.
impl From<std::io::Error> for Error {
    fn from(cause: std::io::Error) -> Self {
        let mut error = Self::new(format!("cannot write the output: {cause}"));
        error.0.closed_pipe = cause.kind() == std::io::ErrorKind::BrokenPipe;
        error
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(Level::ERROR, &Renderer::plain()))
    }
}

/// The same as `Display`, so that `unwrap` and a failing `main` are readable.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}
