//! The rules that are built in: the prelude, and those that give format 1 its meaning.

use std::sync::LazyLock;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::Space;
use crate::base::error::Result;
use crate::base::source::Source;
use crate::spec::load::file::{FunctionEntry, LexemeEntry};
use crate::spec::load::format1::{OldLexeme, PrimitiveEntry};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::spec::load) struct Library {
    #[serde(rename = "format")]
    _format: IgnoredAny,
    pub function: Vec<FunctionEntry>,
    pub literal: Vec<LexemeEntry>,
    pub escape: Vec<LexemeEntry>,
    pub primitive: Vec<PrimitiveEntry>,
    pub old_literal: Vec<OldLexeme>,
    pub old_escape: Vec<OldLexeme>,
}

type File = LazyLock<(Source, Result<Library>)>;

macro_rules! file {
    ($path:literal) => {
        LazyLock::new(|| {
            let text = include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", $path));
            let source = Source::new($path, text);
            let library = source.parse_toml();
            (source, library)
        })
    };
}

static PRELUDE: [File; 1] = [file!("spec/prelude.toml")];
static FORMAT_1: [File; 6] = [
    file!("compat/syntax.toml"),
    file!("compat/logic.toml"),
    file!("compat/numbers.toml"),
    file!("compat/text.toml"),
    file!("compat/collections.toml"),
    file!("compat/controllers.toml"),
];

/// The files of a built-in space, each parsed when it is first asked for.
pub(super) fn files(space: Space) -> impl Iterator<Item = &'static (Source, Result<Library>)> {
    let files: &[File] = if space == Space::Format1 { &FORMAT_1 } else { &PRELUDE };
    files.iter().map(|file| &**file)
}
