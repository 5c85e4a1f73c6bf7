//! `opspec import`, on documents in tests/import/.

#[path = "import/formats.rs"]
mod formats;
#[path = "import/misreads.rs"]
mod misreads;
#[path = "import/precedence.rs"]
mod precedence;
#[path = "import/rules.rs"]
mod rules;
mod support;

use std::fs;
use std::path::Path;

use assert_cmd::Command;
use serde_json::Value as Json;
use support::{edit, in_repository, opspec, stderr, stdout};
use tempfile::TempDir;

const FIXTURES: [&str; 3] = ["matrices.md", "signatures.md", "spans.html"];

fn fixture(name: &str) -> String {
    fs::read_to_string(in_repository("tests/import").join(name)).unwrap()
}

/// What the importer reads in a document.
#[derive(Debug, PartialEq)]
struct Reading {
    /// Each as `LEFT OPERATOR RIGHT: CELL`.
    cells: Vec<String>,
    /// As `-_ (open) > * / (left)`, with `_` for the operand of a prefix or postfix operator.
    levels: String,
    /// Each as `LINE: MESSAGE`.
    notes: Vec<String>,
}

fn read(command: &mut Command) -> Reading {
    let output = command.args(["--format", "json"]).output().unwrap();
    let report: Json = serde_json::from_slice(&output.stdout).unwrap();
    let cell = |cell: &Json| {
        let [left, operator, right, word] =
            ["left", "operator", "right", "cell"].map(|key| cell[key].as_str().unwrap());
        format!("{left} {operator} {right}: {word}").trim_start().to_owned()
    };
    let level = |level: &Json| {
        let operators = level["operators"].as_array().unwrap().iter().map(|operator| {
            let hole = |key: &str| {
                let is_listed = level[key].as_array().is_some_and(|all| all.contains(operator));
                if is_listed { "_" } else { "" }
            };
            format!("{}{}{} ", hole("postfix"), operator.as_str().unwrap(), hole("prefix"))
        });
        format!("{}({})", operators.collect::<String>(), level["groups"].as_str().unwrap())
    };
    let cells: Vec<_> = report["cells"].as_array().unwrap().iter().map(cell).collect();
    let levels: Vec<_> = report["precedence"].as_array().unwrap().iter().map(level).collect();
    assert_eq!(output.status.code(), Some(i32::from(cells.is_empty() && levels.is_empty())));
    let notes = String::from_utf8(output.stderr).unwrap();
    let notes = notes.lines().filter_map(|line| Some(line.strip_prefix("<stdin>:")?.to_owned()));
    Reading { cells, levels: levels.join(" > "), notes: notes.collect() }
}

fn read_with(flags: &[&str], document: impl Into<Vec<u8>>) -> Reading {
    read(opspec(&["import", "-"]).args(flags).write_stdin(document))
}

fn import(document: impl Into<Vec<u8>>) -> (Vec<String>, Vec<String>) {
    let Reading { cells, notes, .. } = read_with(&[], document);
    (cells, notes)
}

#[track_caller]
fn assert_cells(cells: &[String], expected: &[&str]) {
    assert_eq!(cells.join("; "), expected.join("; "));
}

#[track_caller]
fn assert_note(notes: &[String], line: usize, part: &str) {
    let is_it = |note: &String| note.starts_with(&format!("{line}: ")) && note.contains(part);
    assert!(notes.iter().any(is_it), "no {part:?} on line {line} in {notes:#?}");
}

/// A scratch folder with a document, and its draft in `quill/`.
struct Drafted(TempDir);

impl Drafted {
    fn new(document: &str) -> Self {
        let drafted = Self(TempDir::new().unwrap());
        fs::write(drafted.path().join("document"), document).unwrap();
        stdout(&mut drafted.bare(&["import", "document", "--out", "quill"]), 0);
        drafted
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn bare(&self, arguments: &[&str]) -> Command {
        let mut command = opspec(arguments);
        command.current_dir(self.path());
        command
    }

    fn opspec(&self, arguments: &[&str]) -> Command {
        self.bare(&[&["--pack", "quill"], arguments].concat())
    }

    fn eval(&self, program: &str) -> String {
        stdout(&mut self.opspec(&["eval", "--", program]), 0).trim().to_owned()
    }

    fn check(&self) -> Command {
        self.opspec(&["import", "document", "--check", "quill"])
    }
}

#[test]
fn matrices_are_read_in_the_documents_words() {
    let (cells, notes) = import(fixture("matrices.md"));
    assert_cells(
        &cells,
        &[
            "int + int: int; int + float: float; int + string: X",
            "float + int: float; float + float: float; float + string: X",
            "string + int: __glue__; string + float: TypeError; string + string: string[^long]",
            "int * int: int; int % int: int; int * float: float; int % float: float",
            "float * float: float; float % float: float",
            "int < int: ✓; int < Date/time: ✗; Date/time < int: ✗; Date/time < Date/time: ✓",
            "int << int: int; list<int> << int: rotated – “cheap”",
            "int << list<int>: X; list<int> << list<int>: X",
            "bool || bool: bool; bool || int: n/a; bool && bool: bool; bool && int: n/a",
            "- int: int; - bool: X; ! int: X; ! bool: bool",
        ],
    );
    assert_note(&notes, 25, "blank triangle");
    assert_note(&notes, 32, "taken to be about `<`");
    assert_note(&notes, 35, "`since 2.0`");
    assert_note(&notes, 39, "columns are taken for the left operand");
    assert_note(&notes, 46, "`bool` is taken for the left operand");
    assert_note(&notes, 60, "Linux | macOS");
}

#[test]
fn signatures_are_read_from_rows_and_lists() {
    let (cells, notes) = import(fixture("signatures.md"));
    assert_cells(
        &cells,
        &[
            "Int + Int: Int; Int - Int: Int; Bool || Bool: Bool",
            "Text * Int: Text; Text * Byte: Text; Text * Text: error; ~ Int: Int; Int + Int: Byte",
            "stamp - stamp: span; - span: span",
            "Int % Int: Int; Real % Int: Real; Real ** Int: Real",
        ],
    );
    assert_note(&notes, 10, "`Byte` here and `Int` on line 5");
    assert_note(&notes, 16, "`now()`");
}

#[test]
fn spans_are_laid_out_in_html_and_within_markdown() {
    let page = fixture("spans.html");
    let (cells, notes) = import(page.as_str());
    assert_cells(
        &cells,
        &[
            "int + int: int[1]; int + text: text; text + int: error; text + text: text",
            "int < int: bool; int > int: bool; int < text: bool; int > text: bool",
            "text < int: -; text > int: -; text < text: bool; text > text: bool",
            "- int: int; - text: -; int / int: int; real / int: real; real / real: real",
        ],
    );
    assert_note(&notes, 18, "taken to be about `/`");
    let loose = page.replace("<!DOCTYPE html>", "Text.\n").replace("\n  <tr>", "\n\n    <tr>");
    assert_eq!(import(loose).0, cells);
}

#[test]
fn the_operator_is_found_wherever_it_is_named() {
    let table = "\n\n| | Ab | Cd |\n|-|-|-|\n| Ab | Ab | Cd |\n| Cd | Cd | Cd |\n";
    for (above, expected) in [
        ("# The *, – and | operators", "* - |"),
        ("# Modulo\n\nWrite `a mod b`.", "mod"),
        ("# Sums (+)\n\nIn the table, `-` means an error.", "+"),
        ("# Tests\n\nThey are `=` and `<>`.\n\nThe equals operator follows this table:", "="),
        ("# Tests\n\n| Sign | Meaning |\n|-|-|\n| <= | at most |\n\nTypes:", "<="),
        ("# Matching\n\n```\nMatch\n  : Term 'Like' Term\n```\n\nTypes:", "Like"),
        ("# Operator `&`\n\n## Types", "&"),
        ("# Shifts", "<< >>"),
        ("# Colours", ""),
    ] {
        let (cells, _) = import(format!("{above}{table}"));
        let operators =
            cells.iter().filter_map(|cell| cell.strip_prefix("Ab ")?.strip_suffix(" Ab: Ab"));
        assert_eq!(operators.collect::<Vec<_>>().join(" "), expected, "{above}");
    }
}

#[test]
fn a_sentence_may_turn_the_table_round() {
    let table = "\n\n| - | int | text |\n|-|-|-|\n| int | | text |\n";
    for (sentence, expected) in [
        ("The left operand picks the column, and the right one the row.", "text - int: text"),
        ("Rows are the right operand and columns the left.", "text - int: text"),
        (
            "The left operand is in the first column, the right in the first row.",
            "int - text: text",
        ),
        ("Rows are the left operand and columns the right.", "int - text: text"),
    ] {
        assert_cells(&import(format!("{sentence}{table}")).0, &[expected]);
    }
}

#[test]
fn every_way_of_saving_gives_the_same_cells() {
    let text =
        "# Maße\n\n| × | Größe | Zahl |\n|-|-|-|\n| Größe | Fläche | – |\n| Zahl | – | Zahl |\n";
    let expected = ["Größe × Größe: Fläche; Größe × Zahl: –; Zahl × Größe: –; Zahl × Zahl: Zahl"];
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect();
    for saved in [marked.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
        let (cells, notes) = import(saved);
        assert_cells(&cells, &expected);
        assert_eq!(notes, [""; 0]);
    }
    let (cells, notes) = import(encoding_rs::WINDOWS_1252.encode(text).0);
    assert_cells(&cells, &expected);
    assert_note(&notes, 1, "read as Windows-1252");

    let with_loss = format!("{text}\n🔍\n");
    let garbled = encoding_rs::WINDOWS_1252.decode(with_loss.as_bytes()).0.replace('\u{8d}', "");
    let (cells, notes) = import(garbled);
    assert_cells(&cells, &expected);
    assert_note(&notes, 1, "UTF-8 that was read as Windows-1252");
    assert_note(&notes, 8, "a byte is lost");
}

#[test]
fn a_draft_runs_what_is_plain_and_leaves_the_rest_to_do() {
    let drafted = Drafted::new(&fixture("matrices.md"));
    let eval = |program| stdout(&mut drafted.opspec(&["eval", program]), 0);
    assert_eq!(eval("1 + 2.5").trim(), "3.5");
    assert_eq!(eval("7 % 4").trim(), "3");
    assert!(eval("1 + \"a\"").contains("error"));
    assert!(eval("\"a\" + 1").contains("the pack is a draft here"));
    assert!(eval("2.5 * 2").contains("leaves these cells blank"));
    assert!(eval("1 << 2").contains("only the type of the result"));
    assert!(stdout(&mut drafted.opspec(&["table", "quill", "+"]), 0).contains("__glue__"));
    let findings = stderr(&mut drafted.opspec(&["lint"]), 1);
    assert!(findings.contains("to do") && findings.contains("legend.__glue__"), "{findings}");
    let sums = fs::read_to_string(drafted.path().join("quill/sums.toml")).unwrap();
    assert!(sums.contains("section = \"Sums\""), "{sums}");
}

#[test]
fn a_draft_matches_its_document_whatever_its_words() {
    let awkward =
        "| + | any | a\\|b |\n|-|-|-|\n| any | say \"hi\" | ''' \\\\ |\n| a\\|b | \x1b[2J | # |\n";
    let compared = "| op | -1 | 0 | 1 |\n|-|-|-|-|\n| < | true | false | false |\n\
        | == | false | true | false |\n";
    for document in [&FIXTURES[0], &FIXTURES[2]]
        .map(|name| fixture(name))
        .iter()
        .map(String::as_str)
        .chain([awkward, compared])
    {
        assert!(stdout(&mut Drafted::new(document).check(), 0).contains(" match quill"));
    }
}

#[test]
fn the_printed_draft_is_a_pack_too() {
    let folder = TempDir::new().unwrap();
    let text = stdout(opspec(&["import", "-"]).write_stdin(fixture(FIXTURES[1])), 0);
    fs::write(folder.path().join("language.toml"), text).unwrap();
    assert_eq!(stdout(opspec(&["eval", "5 - 3", "--pack"]).arg(folder.path()), 0).trim(), "2");
}

#[test]
fn nothing_is_overwritten() {
    let drafted = Drafted::new(&fixture("matrices.md"));
    let sums = drafted.path().join("quill/sums.toml");
    fs::write(&sums, "my work").unwrap();
    fs::remove_file(drafted.path().join("quill/language.toml")).unwrap();
    let refusal = stderr(&mut drafted.bare(&["import", "document", "--out", "quill"]), 2);
    assert!(refusal.contains("nothing was written"), "{refusal}");
    assert_eq!(fs::read_to_string(sums).unwrap(), "my work");
    assert!(!drafted.path().join("quill/language.toml").exists());
}

#[test]
fn drift_fails_the_check_in_either_direction() {
    let drafted = Drafted::new(&fixture("matrices.md"));
    let document = drafted.path().join("document");
    edit(&document, "TypeError", "float");
    edit(&document, "float | | float\n", "float | | float\nbyte | int | int\n");
    edit(&document, "| ! | X | bool |\n", "| ! | X | |\n");
    edit(&document, "| Date/time | ✗ | ✓ | since 2.0 |\n", "| Date/time | | ✓ |\n");
    let findings = stderr(&mut drafted.check(), 1);
    for expected in [
        "`+` on string and float is `float` in the document, and `TypeError` \
            in `quill/add/string/float`",
        "document:17:",
        "has no type `byte`",
        "lacks 1 of the 4 cells of the table `lt`: `quill/lt/Date/time/int`",
        "lacks 1 of the 2 cells of the table `not`",
    ] {
        assert!(findings.contains(expected), "no {expected:?} in {findings}");
    }
}

#[test]
fn the_check_takes_what_an_erratum_says_is_printed() {
    let table = |word| format!("| op | -1 | 0 | 1 |\n|-|-|-|-|\n| > | false | {word} | true |\n");
    let check =
        |word| stderr(opspec(&["import", "-", "--check", "neko"]).write_stdin(table(word)), 1);
    assert!(check("false").contains("`true` in `neko/gt/0`"));
    assert!(!check("true").contains("in the document, and"));
}

#[test]
fn bad_input_is_named() {
    let refusal =
        |bytes: &[u8], status| stderr(opspec(&["import", "-"]).write_stdin(bytes), status);
    assert!(refusal(b"Only prose.", 1).contains("no table or list of operand types"));
    assert!(refusal(b"PK\x03\x04\0\0", 2).contains("not a text file"));
    let huge = format!("<table>{}</table>", "<tr><td colspan=1000 rowspan=0>x".repeat(300));
    assert!(refusal(huge.as_bytes(), 1).contains(":1: this table is left out"));
    assert!(stderr(&mut opspec(&["import", "missing.md"]), 2).contains("cannot read missing.md"));
}
