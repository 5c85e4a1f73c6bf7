//! Commands that a report suggests, written so that they can be pasted into a shell.

use std::borrow::Cow;
use std::fmt::Write;
use std::path::Path;

use crate::base::text::is_unprintable;

/// `opspec SUBCOMMAND ARGUMENTS… EXTRA…`, with `extra` before any `-- COMMAND` in `arguments`.
pub(crate) fn pasteable(subcommand: &str, arguments: &[String], extra: &[&str]) -> String {
    let options = arguments.iter().take_while(|word| *word != "--").count();
    let (options, command) = arguments.split_at(options);
    let program = own_name();
    let words = [&program, subcommand].into_iter().chain(options.iter().map(String::as_str));
    let words = words.chain(extra.iter().copied()).chain(command.iter().map(String::as_str));
    words.map(quoted).collect::<Vec<_>>().join(" ")
}

/// This program as it was called: under `cargo run`, a bare `opspec` would not be found.
fn own_name() -> String {
    let called = std::env::args_os().next().unwrap_or_else(|| "opspec".into());
    let (called, here) = (Path::new(&called), std::env::current_dir().unwrap_or_default());
    let nearer = called.strip_prefix(here).ok().filter(|path| path.components().count() > 1);
    nearer.unwrap_or(called).to_string_lossy().into_owned()
}

fn quoted(word: &str) -> Cow<'_, str> {
    let is_plain = |c: char| c.is_alphanumeric() || "-_./:,@%+=".contains(c);
    if !word.is_empty() && !word.starts_with('=') && word.chars().all(is_plain) {
        return Cow::Borrowed(word);
    } else if !word.chars().any(is_unprintable) {
        return Cow::Owned(format!("'{}'", word.replace('\'', r"'\''")));
    }
    let mut escaped = String::from("$'");
    for byte in word.bytes() {
        match byte {
            b' '..=b'~' if !br"'\".contains(&byte) => escaped.push(char::from(byte)),
            _ => drop(write!(escaped, "\\{byte:03o}")),
        }
    }
    Cow::Owned(escaped + "'")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_survive_a_shell() {
        let words = ["neko/add:int", "", "a b", "it's $x", "a\n'"].map(quoted);
        assert_eq!(words, ["neko/add:int", "''", "'a b'", r"'it'\''s $x'", r"$'a\012\047'"]);
    }
}
