//! Follows `docs/adding-a-language.md` from top to bottom, in an empty folder.

mod support;

use std::fs;
use std::path::Path;

use support::{in_repository, opspec, stdout};

#[test]
fn each_step_does_what_the_page_shows() {
    let page = fs::read_to_string(in_repository("docs/adding-a-language.md")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let mut commands = 0;
    for block in page.split("```").skip(1).step_by(2) {
        let (language, text) = block.split_once('\n').unwrap();
        if language == "console" {
            for example in text.split("$ opspec ").skip(1) {
                check(folder.path(), example);
                commands += 1;
            }
        } else {
            save(folder.path(), text);
        }
    }
    assert!(commands > 0);
    assert_eq!(commands, page.matches("$ opspec ").count());
}

/// Saves a file under the path in its first line.
fn save(folder: &Path, text: &str) {
    let name = text.lines().next().and_then(|line| line.strip_prefix("# "));
    let path = folder.join(name.expect("each file starts with its path"));
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

/// Runs the first line, and looks for the others in its output. The exit status must be 0, unless
/// `echo $?` shows another.
fn check(folder: &Path, example: &str) {
    let (command, shown) = example.split_once('\n').unwrap();
    let (shown, status) = shown.split_once("$ echo $?\n").unwrap_or((shown, "0"));
    let status = status.trim().parse().unwrap();
    let printed = stdout(opspec(&words(command)).current_dir(folder), status);

    if !shown.contains('…') {
        assert_eq!(printed, shown, "{command}");
    }
    let mut lines = printed.lines();
    for line in shown.lines().filter(|line| *line != "…") {
        assert!(lines.any(|actual| actual == line), "{command}: no {line:?} in\n{printed}");
    }
}

/// The words of a command, whose last may be a program in single quotes.
fn words(command: &str) -> Vec<&str> {
    let mut parts = command.split('\'');
    let plain = parts.next().unwrap().split_whitespace();
    plain.chain(parts.next()).collect()
}
