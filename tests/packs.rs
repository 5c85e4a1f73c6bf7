//! Packs on disk: the tables are the program, and a mistake in them is told well.

mod support;

use std::fs;
use std::path::Path;

use serde_json::Value as Json;
use support::{copy_of, edit, json_lines, opspec, stderr, stdout};

fn with_pack(pack: &Path, arguments: &[&str]) -> assert_cmd::Command {
    let mut command = opspec(arguments);
    command.arg("--pack").arg(pack);
    command
}

#[test]
fn editing_a_cell_changes_the_oracle_and_the_derived_cases() {
    let pack = copy_of("spec/neko");
    let answers = || {
        let cases =
            json_lines(&stdout(&mut with_pack(pack.path(), &["export", "--lang", "neko"]), 0));
        let derived = cases.into_iter().find(|case| case["expr"] == "7 + true").unwrap();
        (stdout(&mut with_pack(pack.path(), &["eval", "7 + true"]), 0), derived["expected"].clone())
    };
    let (evaluated, derived) = answers();
    assert!(evaluated.starts_with("runtime error"));
    assert_eq!(derived["outcome"], "error");

    let row = "int       X       int     float   concat  ";
    edit(&pack.path().join("arithmetic.toml"), &format!("{row}X "), &format!("{row}concat "));

    let (evaluated, derived): (String, Json) = answers();
    assert_eq!(evaluated, "\"7true\"\n");
    assert_eq!(derived["value"]["value"], "7true");
}

#[test]
fn functions_and_precedence_are_data_too() {
    let pack = copy_of("spec/neko");
    edit(&pack.path().join("bitwise.toml"), "is = '31'", "is = '8'");
    edit(
        &pack.path().join("language.toml"),
        "[\"add\", \"sub\"]\ngroups = \"left\"",
        "[\"add\", \"sub\"]\ngroups = \"right\"",
    );
    assert_eq!(
        stdout(&mut with_pack(pack.path(), &["eval", "$array(127 + 1, 10 - 3 - 2)"]), 0),
        "[-128, 9]\n"
    );
}

#[test]
fn a_mistake_in_a_pack_gets_its_path_line_and_a_hint() {
    let mistakes = [
        ("arithmetic.toml", "null      X ", "null      Y ", "has no word `Y`"),
        ("arithmetic.toml", "null      X ", "nul       X ", "did you mean `null`?"),
        ("arithmetic.toml", "null      X ", "null      X X ", "9 cells for 8 columns"),
        ("arithmetic.toml", "fit(a + b)", "fitt(a + b)", "the nearest are `fit`"),
        ("arithmetic.toml", "per.sub.is", "per.subtract.is", "no operator of the table"),
        ("arithmetic.toml", "format = 2", "format = 3", "a later release"),
        ("arithmetic.toml", "id = \"add\"", "id = add", "TOML"),
        ("bitwise.toml", "otherwise =", "otherwhise =", "unknown field `otherwhise`"),
        ("language.toml", "\"_ + _\"", "\"_ _\"", "text between every two holes"),
        ("language.toml", "\"0.0 * (-1)\"", "\"0.0 * (-1\"", "expected `)`"),
        ("errata.toml", "\"gt/0\"", "\"gt/2\"", "no rule matches `gt/2`"),
    ];
    for (file, right, wrong, cause) in mistakes {
        let pack = copy_of("spec/neko");
        let path = pack.path().join(file);
        let text = fs::read_to_string(&path).unwrap();
        let line = 1 + text[..text.find(right).unwrap()].matches('\n').count();
        edit(&path, right, wrong);
        let error = stderr(&mut with_pack(pack.path(), &["export"]), 2);
        for part in [cause, &format!("{}:{line}:", path.display()), "help:"] {
            assert!(error.contains(part), "{part} is not in {error}");
        }
    }
}

#[test]
fn a_mistake_in_a_case_gets_its_place() {
    let mistakes = [
        (r#"expr = "1 +", value = "1""#, "expected an operand"),
        (r#"expr = "1", value = "one""#, "`one` is not a value"),
        (r#"expr = "1""#, "must expect exactly one thing"),
    ];
    for (keys, cause) in mistakes {
        let pack = tempfile::tempdir().unwrap();
        fs::create_dir_all(pack.path().join("cases/neko")).unwrap();
        fs::write(
            pack.path().join("cases/neko/mine.toml"),
            format!("format = 1\ncase = [{{ id = \"a\", {keys} }}]"),
        )
        .unwrap();
        let error = stderr(&mut with_pack(pack.path(), &["export", "--lang", "neko"]), 2);
        assert!(error.contains(cause) && error.contains("mine.toml:2:"), "{error}");
    }
}

#[test]
fn a_pack_reads_the_same_however_its_files_were_saved() {
    let savings: [fn(&str) -> Vec<u8>; 2] = [
        |text| format!("\u{feff}\n{text}").replace('\n', "\r\n").into_bytes(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    let explain = ["eval", "--lang", "neko", "--explain", "(3 > 3) + \"é\""];
    let expected = stdout(&mut opspec(&explain), 0);
    for save in savings {
        let pack = copy_of("spec/neko");
        for path in fs::read_dir(pack.path())
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .filter(|path| path.is_file())
        {
            fs::write(&path, save(&fs::read_to_string(&path).unwrap())).unwrap();
        }
        assert_eq!(stdout(&mut with_pack(pack.path(), &explain), 0), expected);
    }
}

#[test]
fn a_folder_that_is_no_pack_is_refused() {
    let empty = tempfile::tempdir().unwrap();
    assert!(stderr(&mut with_pack(empty.path(), &["export"]), 2).contains("holds no language"));
    assert!(
        stderr(&mut with_pack(&empty.path().join("absent"), &["export"]), 2)
            .contains("cannot open the pack")
    );
}
