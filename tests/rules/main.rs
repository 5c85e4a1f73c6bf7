//! The rule language and the keys of format 2, on small packs that each test writes.
//!
//! A table has a line for each check: a rule or a program, ` ~> `, and its answer in the short
//! notation, where `…` stands for any text. Answers come from the docs, and numbers from CPython.

#[path = "../support/mod.rs"]
mod support;

mod answers;
mod constructs;
mod forms;
mod kernel;
mod limits;
mod mistakes;
mod operands;
mod prelude;
mod samples;
mod showing;
mod strength;
mod suite;

use std::fs;

use assert_cmd::Command;
use opspec::{Language, Request};
use tempfile::TempDir;

/// Its last table is `[syntax]`, so that a pack can go on with more of those keys.
const LANGUAGE: &str = r#"format = 2
name = "toy"
section = "All"
[types]
null.samples = ["null"]
bool.samples = ["true"]
int.samples = ["7", "0"]
float.samples = ["1.5"]
string.samples = ['"a"']
list.samples = ["[1]"]
map = {}
function = {}
[syntax]
null = "null"
list = ["[", "]"]
declare = "var"
"#;

const SETTINGS: &str = r#"format = 2
[[rule]]
id = "variables"
section = "All"
says = "Operands go from left to right, functions share variables, and a name must be declared."
sets = { operand_order = "left-to-right", closures = "share", unknown_name = "error" }
"#;

/// A pack named `toy` in a scratch folder.
struct Toy(TempDir);

impl Toy {
    /// `rules` is the file `rules.toml` from its third line on.
    fn new(rules: &str) -> Self {
        Self(TempDir::new().unwrap())
            .with("language.toml", LANGUAGE)
            .with("settings.toml", SETTINGS)
            .with("rules.toml", &format!("format = 2\nsection = 'All'\n{rules}"))
    }

    fn with(self, path: &str, text: &str) -> Self {
        let path = self.0.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
        self
    }

    /// Adds lines to `language.toml`, where they start inside `[syntax]`.
    fn with_language(self, lines: &str) -> Self {
        self.with("language.toml", &format!("{LANGUAGE}{lines}"))
    }

    fn load(&self) -> Language {
        let language = Language::builder("toy").pack(&self.0).load();
        language.unwrap_or_else(|error| panic!("{error}"))
    }

    /// The binary, with this pack, in its folder.
    fn opspec(&self, arguments: &[&str]) -> Command {
        let mut command = support::opspec(&["--pack=."]);
        command.args(arguments).current_dir(&self.0);
        command
    }

    /// What `export` prints.
    #[track_caller]
    fn export(&self) -> Vec<serde_json::Value> {
        support::json_lines(&support::stdout(&mut self.opspec(&["export", "--lang=toy"]), 0))
    }

    /// Checks a table of programs. In each, all up to the last `; ` is the setup.
    #[track_caller]
    fn assert_programs(&self, table: &str) {
        let language = self.load();
        assert_table(table, |_, program| {
            let (setup, expr) = program.split_at(program.rfind("; ").map_or(0, |at| at + 1));
            language.eval(&Request::new("test", setup, expr)).to_string()
        });
    }
}

/// An operator with these keys, whose every cell has this rule.
fn operator(name: &str, keys: &str, rule: &str) -> String {
    format!(
        "[operators.{name}]\n{keys}\n\
         [[table]]\nid = '{name}'\notherwise = 'word'\nlegend.word.is = '''{rule}'''\n"
    )
}

/// The same for each line of `name | keys | rule`, where `; ` stands between two keys.
fn operators(table: &str) -> String {
    let entry = |line: &str| {
        let columns: Vec<_> = line.split(" | ").map(str::trim).collect();
        operator(columns[0], &columns[1].replace("; ", "\n"), columns[2])
    };
    table.trim().lines().map(entry).collect()
}

fn function(head: &str, rule: &str) -> String {
    format!("[[function]]\nhead = '{head}'\nsays = 'A helper.'\nis = '''{rule}'''\n")
}

fn rows(table: &str) -> impl Iterator<Item = (&str, &str)> {
    let row = |line| str::split_once(line, " ~> ").unwrap_or_else(|| panic!("no answer: {line}"));
    table.trim().lines().map(row).map(|(input, answer)| (input.trim(), answer.trim()))
}

/// Checks a table of rules, each as the cell of an operator of its own, in a pack with `rest`.
#[track_caller]
fn assert_rules(rest: &str, table: &str) {
    let cell = |(n, (rule, _))| operator(&format!("r{n}"), &format!("forms = ['r{n}()']"), rule);
    let cells: String = rows(table).enumerate().map(cell).collect();
    let language = Toy::new(&format!("{rest}\n{cells}")).load();
    assert_table(table, |n, _| {
        language.eval(&Request::new("test", "", format!("r{n}()"))).to_string()
    });
}

/// Reports every row whose answer differs. `answer` gets the row's index and its input.
#[track_caller]
fn assert_table(table: &str, answer: impl Fn(usize, &str) -> String) {
    let difference = |(n, (input, wanted)): (usize, (&str, &str))| {
        let got = answer(n, input);
        (!fits(&got, wanted)).then(|| format!("{input}\n  wanted {wanted}\n  got    {got}\n"))
    };
    let differences: String = rows(table).enumerate().filter_map(difference).collect();
    assert!(differences.is_empty(), "\n{differences}");
}

/// Whether all of `text` fits `pattern`, in which `…` stands for any text.
fn fits(text: &str, pattern: &str) -> bool {
    let Some((start, later)) = pattern.split_once('…') else { return text == pattern };
    text.strip_prefix(start).is_some_and(|rest| {
        (0..=rest.len()).filter_map(|at| rest.get(at..)).any(|tail| fits(tail, later))
    })
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "there is no {part:?} in:\n{text}");
    }
}
