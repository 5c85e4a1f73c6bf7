//! Runs each `$ opspec` command of the README, and looks for the output shown under it.

mod support;

use std::fs;

use support::{in_repository, opspec};

#[test]
fn the_commands_do_what_the_readme_shows() {
    let readme = fs::read_to_string(in_repository("README.md")).unwrap();
    let blocks = readme.split("```console").skip(1).map(|block| block.split("```").next().unwrap());
    let examples: Vec<_> = blocks.flat_map(|block| block.split("\n$ opspec ").skip(1)).collect();
    assert_eq!(examples.len(), readme.matches("$ opspec").count());
    let is_missing = |it: &&str| which::which(it).is_err() && std::env::var_os("CI").is_none();
    for example in examples {
        let (command, shown) = example.split_once('\n').unwrap();
        let implementation = command.split(' ').skip_while(|word| *word != "--impl").nth(1);
        if let Some(missing) = implementation.filter(is_missing) {
            eprintln!("SKIPPED, since {missing} is not installed: opspec {command}");
            continue;
        }
        let empty = tempfile::tempdir().unwrap();
        let output = opspec(&words(command)).current_dir(&empty).output().unwrap();
        let status = i32::from(command.contains("--no-known"));
        assert_eq!(output.status.code(), Some(status), "{command}: {output:?}");
        let printed = String::from_utf8(output.stdout).unwrap();
        let mut lines = printed.lines();
        for line in shown.lines().filter(|line| *line != "…") {
            assert!(lines.any(|actual| actual == line), "{command}: no {line:?} in\n{printed}");
        }
    }
}

/// The words of a command, in which single quotes hold one word.
fn words(command: &str) -> Vec<&str> {
    let parts = command.split('\'').enumerate();
    parts
        .flat_map(
            |(index, part)| {
                if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }
            },
        )
        .collect()
}
