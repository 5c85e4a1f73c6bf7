//! `list`, `table`, `errata`, `compare` and `completions`.

mod support;

use assert_cmd::Command;
use insta::assert_snapshot;
use pulldown_cmark::{Event, Options, Parser, Tag};
use serde_json::{Value as Json, json};
use support::{copy_of, edit, in_repository, opspec, stderr, stdout};
use unicode_width::UnicodeWidthStr;

const PACK: &str = "tests/fixtures/reading";

/// The command with the made-up languages, in a terminal of 80 columns.
fn command(arguments: &[&str]) -> Command {
    let mut command = opspec(&["--pack", in_repository(PACK).to_str().unwrap()]);
    command.args(arguments).env("COLUMNS", "80");
    command
}

fn text(arguments: &[&str]) -> String {
    stdout(&mut command(arguments), 0)
}

fn data(arguments: &[&str]) -> Json {
    serde_json::from_str(&text(&[arguments, &["--format", "json"]].concat())).unwrap()
}

fn compare(arguments: &[&str]) -> String {
    text(&[&["compare", "--lang", "pebble", "--lang", "twig"], arguments].concat())
}

/// The built-in languages and the made-up ones.
fn languages() -> Vec<String> {
    all(&data(&["list"]), "language").iter().map(|name| name.as_str().unwrap().into()).collect()
}

/// Every value under `key`, at any depth.
fn all<'j>(json: &'j Json, key: &str) -> Vec<&'j Json> {
    match json {
        Json::Array(items) => items.iter().flat_map(|item| all(item, key)).collect(),
        Json::Object(fields) => {
            fields.get(key).into_iter().chain(fields.values().flat_map(|v| all(v, key))).collect()
        }
        _ => Vec::new(),
    }
}

#[test]
fn every_shape_of_table() {
    assert_snapshot!(text(&["table", "pebble"]));
}

#[test]
fn nekos_grids_are_as_the_document_has_them() {
    let grid = |operator| {
        let page = text(&["table", "neko", operator]);
        page.lines().filter(|line| line.contains(['│', '┼'])).collect::<Vec<_>>().join("\n")
    };
    assert_snapshot!(["+", "$compare", "comparison"].map(grid).join("\n\n"));
}

#[test]
fn a_profile_marks_what_it_changes() {
    assert_snapshot!(text(&["table", "pebble", "+", "--profile", "lax"]));
}

#[test]
fn a_narrow_terminal_gets_a_grid_in_parts() {
    assert_snapshot!(stdout(command(&["table", "pebble", "+"]).env("COLUMNS", "30"), 0));
}

#[test]
fn no_line_is_wider_than_the_terminal() {
    let languages = languages();
    for width in [24, 60] {
        let pages = languages.iter().flat_map(|name| [vec!["table", name], vec!["errata", name]]);
        for arguments in pages.chain([vec!["list"], vec!["compare", "+", "list", "string"]]) {
            let page = stdout(command(&arguments).env("COLUMNS", width.to_string()), 0);
            let widest = page.lines().max_by_key(|line| line.width()).unwrap();
            assert!(widest.width() <= width, "{arguments:?} at {width}: {widest}");
        }
    }
}

#[test]
fn a_pipe_gets_each_grid_whole() {
    let page = stdout(command(&["table", "neko", "+"]).env_remove("COLUMNS"), 0);
    assert_eq!(page.matches('┼').count(), 1);
}

#[test]
fn emoji_keep_the_columns_straight() {
    let page = text(&["table", "pebble", "texts"]);
    let column = |needle: &str| -> Vec<_> {
        let rows = page.lines().filter(|line| line.contains('│'));
        rows.filter_map(|row| Some(row.split_once(needle)?.0.width())).collect()
    };
    assert_eq!(column("│"), [12; 3]);
    assert_eq!([column("other"), column("X!")].concat(), [20; 3]);
}

#[test]
fn colour_is_only_for_a_terminal() {
    let table = || command(&["table", "pebble", "+"]);
    let forced = stdout(table().env_remove("NO_COLOR").env("CLICOLOR_FORCE", "1"), 0);
    assert!(forced.contains("\x1b[31mX"));
    assert!(
        !stdout(table().env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE"), 0).contains('\x1b')
    );
    assert!(!stdout(table().env("CLICOLOR_FORCE", "1"), 0).contains('\x1b'));
}

#[test]
fn a_pack_cannot_steer_the_terminal() {
    let pack = copy_of(PACK);
    edit(&pack.path().join("spec/pebble/tables.toml"), "do not mix", r"do\u001b[2J\r not mix");
    for format in ["text", "markdown"] {
        let mut table = opspec(&["table", "pebble", "+", "--format", format, "--pack"]);
        let page = stdout(table.arg(pack.path()), 0);
        assert!(page.contains("u{1b}") && !page.contains(['\x1b', '\r']), "{page}");
    }
}

#[test]
fn an_operator_is_found_by_any_spelling_or_name() {
    let found = |word| {
        let tables = data(&["table", "pebble", word]);
        let grids = all(&tables, "grids").into_iter().flat_map(|grids| all(grids, "operators"));
        json!(grids.collect::<Vec<_>>())
    };
    for word in ["🧵", "🧵\u{fe0f}", "LENGTH", "length", "Length", "🧵 a"] {
        assert_eq!(found(word), json!([["length"]]), "{word}");
    }
    assert_eq!(found("-"), json!([["neg"]]));
    assert_eq!(found("products"), json!([["mul", "pow"]]));
    assert!(text(&["table", "neko", "--="]).contains("a --= b"));
}

#[test]
fn an_unknown_name_gets_the_nearest() {
    let mistakes: [(&[&str], &str); 7] = [
        (&["table", "peble"], "did you mean `pebble`?"),
        (&["table", "pebble", "lenght"], "the nearest are `LENGTH`, `length`"),
        (&["errata", "pebble", "--profile", "lox"], "`lax`"),
        (&["compare", "poww", "1", "2"], "the nearest are `pow`"),
        (&["compare", "+", "flaot", "int"], "`float`"),
        (&["compare", "+", "[1,", "int"], "`[1,` is no value"),
        (&["compare", "pow", "1"], "`pow` does not take 1 operand"),
    ];
    for (arguments, help) in mistakes {
        let complaint = stderr(&mut command(arguments), 2);
        assert!(complaint.contains(help), "{complaint}");
    }
}

#[test]
fn markdown_is_corrected() {
    assert_snapshot!(text(&["table", "pebble", "+", "--profile", "lax", "--format", "markdown"]));
}

#[test]
fn markdown_renders_as_the_same_cells_and_no_markup() {
    for language in &languages() {
        let markdown = text(&["table", language, "--format", "markdown"]);
        let (mut rendered, mut in_cell) = (Vec::<String>::new(), false);
        for event in Parser::new_ext(&markdown, Options::ENABLE_TABLES) {
            match event {
                Event::Start(Tag::TableCell) => {
                    rendered.push(String::new());
                    in_cell = true;
                }
                Event::Text(text) | Event::Code(text) if in_cell => {
                    rendered.last_mut().unwrap().push_str(&text);
                }
                Event::Html(_)
                | Event::InlineHtml(_)
                | Event::Start(Tag::Emphasis | Tag::Strong) => {
                    panic!("{language} has markup: {event:?}")
                }
                _ => in_cell = false,
            }
        }
        let tables = data(&["table", language]);
        let mut expected = Vec::new();
        for grid in all(&tables, "grids").into_iter().flat_map(|grids| grids.as_array().unwrap()) {
            expected.push(&grid["corner"]);
            expected.extend(all(&grid["columns"], "label"));
            for row in grid["rows"].as_array().unwrap() {
                expected.push(&row["label"]);
                expected.extend(all(row, "word"));
            }
        }
        assert_eq!(json!(rendered), json!(expected), "{language}");
    }
}

#[test]
fn csv_has_no_formulas() {
    assert_snapshot!(text(&["table", "pebble", "--format", "csv"]));
    let neko = text(&["table", "neko", "--format", "csv"]);
    let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(neko.as_bytes());
    let rows: Vec<_> = reader.into_records().map(Result::unwrap).collect();
    assert!(rows.iter().flatten().any(|field| field == "'=="));
    assert!(!rows.iter().flatten().any(|field| field.starts_with(['=', '+', '-', '@'])));
}

#[test]
fn json_of_a_table() {
    assert_snapshot!(text(&["table", "pebble", "||", "--format", "json"]));
    let add = data(&["table", "pebble", "add", "--profile", "lax"]);
    let cells = &all(&add, "rows")[0][0]["cells"];
    assert_eq!((&cells[1]["word"], &cells[1]["printed"]), (&json!("float"), &json!("int")));
    assert_eq!((&cells[2]["word"], &cells[2]["was"]), (&json!("right"), &json!("X")));
}

#[test]
fn every_rule_is_drawn_exactly_once() {
    for language in data(&["list"])["languages"].as_array().unwrap() {
        let tables = data(&["table", language["language"].as_str().unwrap()]);
        let in_cells = all(&tables, "cells").into_iter().flat_map(|cells| all(cells, "rules"));
        let mut drawn: Vec<_> = in_cells.flat_map(|rules| rules.as_array().unwrap()).collect();
        for section in tables["sections"].as_array().unwrap() {
            drawn.extend(section["rules"].as_array().unwrap().iter().map(|rule| &rule["id"]));
        }
        let distinct: std::collections::HashSet<_> = drawn.iter().collect();
        assert_eq!(
            [drawn.len(); 2],
            [distinct.len(), language["rules"].as_u64().unwrap() as usize]
        );
    }
}

#[test]
fn errata_then_open_points() {
    assert_snapshot!(text(&["errata", "pebble"]));
    let errata = data(&["errata", "pebble"]);
    assert_eq!(errata["errata"][0]["rules"], json!(["pebble/add/int/float"]));
    assert_eq!(errata["open_points"][0]["examples"], json!(["nil + 1"]));
}

#[test]
fn list_counts_and_spells() {
    let languages = text(&["list"]);
    let own = languages
        .lines()
        .filter(|line| ["language", "pebble", "twig"].iter().any(|start| line.starts_with(start)));
    assert_snapshot!(own.collect::<Vec<_>>().join("\n") + "\n\n" + &text(&["list", "pebble"]));
    assert!(data(&["list"])["implementations"].as_array().unwrap().contains(&json!("neko")));
}

#[test]
fn compare_by_types_and_by_values() {
    let questions: [&[&str]; 5] = [
        &["+", "integer", "float"],
        &["**", "2", "3"],
        &["^", "6", "3"],
        &["+", "-7", "int"],
        &["+", r#""a""#, r#""b""#],
    ];
    assert_snapshot!(questions.map(compare).join("\n"));
}

#[test]
fn compare_writes_values_in_each_languages_way() {
    let answer = |arguments: &[&str], language: &str| {
        let comparison = data(&[&["compare", "--lang", language], arguments].concat());
        let verdict = &comparison["operations"][0]["languages"][0];
        (verdict["program"].clone(), verdict["rule"].clone())
    };
    let expect = |program: &str, rule: &str| (json!(program), json!(rule));
    assert_eq!(
        answer(&["+", "[1, -2]", r#""a""#], "neko"),
        expect(r#"$array(1, -2) + "a""#, "neko/add/array/string")
    );
    assert_eq!(answer(&["+=", "1", "2"], "neko"), expect("var a = 1; a += 2", "neko/add/int/int"));
    assert_eq!(answer(&["+", "null", "1"], "pebble"), expect("nil + 1", "pebble/add/nil/int"));
}

#[test]
fn completions_know_the_commands_and_their_values() {
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = stdout(&mut opspec(&["completions", shell]), 0);
        assert!(
            ["errata", "compare", "profile"].iter().all(|word| script.contains(word)),
            "{shell}"
        );
    }
    let ask = "COMP_WORDS=(opspec table neko --format ma); COMP_CWORD=4
               _opspec opspec ma --format; echo \"${COMPREPLY[*]}\"";
    let script = stdout(&mut opspec(&["completions", "bash"]), 0) + ask;
    assert_eq!(stdout(Command::new("bash").write_stdin(script), 0), "markdown\n");
}
