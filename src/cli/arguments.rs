//! Reads the command line, where a program or an operator may start with a hyphen as a flag does.

use std::ffi::OsString;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, FromArgMatches};

use super::Arguments;
use crate::base::catalog::Catalog;

/// Takes each word for a flag if it can be one, and otherwise for a program.
pub(super) fn parse(words: &[OsString]) -> Result<Arguments, clap::Error> {
    let flags_first = Arguments::command().mut_subcommands(|command| {
        command.mut_args(|it| if it.is_positional() { it.allow_hyphen_values(false) } else { it })
    });
    let strict = match read(flags_first, words) {
        Err(error) if !is_misspelt_flag(&error) => error,
        parsed => return parsed,
    };
    let lenient = read(Arguments::command(), words).or_else(|_| {
        let apart: Vec<_> = words.iter().flat_map(with_value_apart).collect();
        read(Arguments::command(), &apart)
    });
    lenient.map_err(|lenient| match unexpected_word(&strict) {
        Some(word) if word.starts_with("--") => strict,
        _ => with_advice(lenient, words),
    })
}

fn read(mut command: clap::Command, words: &[OsString]) -> Result<Arguments, clap::Error> {
    let matches = command.try_get_matches_from_mut(words)?;
    Arguments::from_arg_matches(&matches).map_err(|error| error.format(&mut command))
}

fn unexpected_word(error: &clap::Error) -> Option<&str> {
    match (error.kind(), error.get(ContextKind::InvalidArg)) {
        (ErrorKind::UnknownArgument, Some(ContextValue::String(word))) => Some(word),
        _ => None,
    }
}

/// `--explian` is one. `--a` is a program, however much it may look like `--at`.
fn is_misspelt_flag(error: &clap::Error) -> bool {
    let looks_like_one = |word: &str| {
        word.len() > 5 && word.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'-')
    };
    error.get(ContextKind::SuggestedArg).is_some()
        && unexpected_word(error).is_some_and(looks_like_one)
}

/// `-lneko` as `-l` and `neko`, for when a later word is a program with a hyphen.
fn with_value_apart(word: &OsString) -> Vec<OsString> {
    let is_name = |value: &str| {
        !value.is_empty() && value.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c))
    };
    match word.to_str().and_then(|word| word.split_at_checked(2)) {
        Some((flag @ ("-l" | "-p" | "-j"), value)) if is_name(value) => {
            vec![flag.into(), value.into()]
        }
        _ => vec![word.clone()],
    }
}

/// Adds the flag that a bare name lacks, as in `run neko` or `eval neko 1`.
fn with_advice(mut error: clap::Error, words: &[OsString]) -> clap::Error {
    let Some(unexpected) = unexpected_word(&error).filter(|word| !word.starts_with('-')) else {
        return error;
    };
    let words: Vec<_> = words.iter().filter_map(|word| word.to_str()).collect();
    let top = Arguments::command();
    let Some(command) = words.iter().skip(1).find_map(|word| top.find_subcommand(word)) else {
        return error;
    };
    let has = |flag| command.get_arguments().any(|argument| argument.get_long() == Some(flag));
    let packs = words.windows(2).filter(|pair| pair[0] == "--pack").map(|pair| pair[1]);
    let catalog = Catalog::new(&packs.collect::<Vec<_>>()).unwrap_or_default();
    let bare = words.windows(2).filter(|pair| !pair[0].starts_with('-')).map(|pair| pair[1]);

    let mut tips = Vec::new();
    for name in bare.take_while(|word| *word != unexpected).chain([unexpected]) {
        if has("lang") && catalog.packs.contains_key(name) {
            tips.push(format!("to choose the language, use '--lang {name}'").into());
        }
        if has("impl") && catalog.adapters.contains_key(name) {
            tips.push(format!("to choose the implementation, use '--impl {name}'").into());
        }
    }
    if tips.is_empty() && has("impl") {
        tips.push("a language follows '--lang', an adapter '--impl', and a command '--'".into());
    }
    if !tips.is_empty() {
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(tips));
    }
    error
}
