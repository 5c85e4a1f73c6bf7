//! What the tests of the command line share.
// Each test binary uses only a part of it.
#![allow(dead_code)]

use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
use serde_json::Value as Json;
use tempfile::TempDir;
use walkdir::WalkDir;

pub const LANGUAGES: [&str; 5] = ["atom", "mu", "myst", "n", "neko"];

/// The built binary, with these arguments and no colour.
pub fn opspec(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_opspec"));
    command.args(arguments).env("NO_COLOR", "1");
    command
}

/// What a command prints on standard output, given that it ends with `status`.
#[track_caller]
pub fn stdout(command: &mut Command, status: i32) -> String {
    String::from_utf8(command.assert().code(status).get_output().stdout.clone()).unwrap()
}

/// What a command prints on standard error, given that it ends with `status`.
#[track_caller]
pub fn stderr(command: &mut Command, status: i32) -> String {
    String::from_utf8(command.assert().code(status).get_output().stderr.clone()).unwrap()
}

/// Checks that `eval`, with a flag that picks the language, prints each text for its program.
#[track_caller]
pub fn assert_eval_says([flag, name]: [&str; 2], programs: &[(&str, &str)]) {
    for (program, part) in programs {
        let output = opspec(&["eval", flag, name, "--", program]).output().unwrap();
        let answer = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(answer.contains(part), "{program}: {part} is not in {answer}");
    }
}

pub fn json_lines(text: &str) -> Vec<Json> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// A path in the repository.
pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A scratch copy of a folder of the repository, such as `spec/neko`.
pub fn copy_of(folder: &str) -> TempDir {
    let (original, copy) = (in_repository(folder), TempDir::with_prefix("opspec é ").unwrap());
    for entry in WalkDir::new(&original).min_depth(1).into_iter().map(Result::unwrap) {
        let target = copy.path().join(entry.path().strip_prefix(&original).unwrap());
        if entry.file_type().is_dir() {
            fs::create_dir(target).unwrap();
        } else {
            fs::copy(entry.path(), target).unwrap();
        }
    }
    copy
}

/// Replaces the first `old` in a file, which must have it.
#[track_caller]
pub fn edit(path: &Path, old: &str, new: &str) {
    let text = fs::read_to_string(path).unwrap();
    assert!(text.contains(old), "{} has no {old:?}", path.display());
    fs::write(path, text.replacen(old, new, 1)).unwrap();
}
