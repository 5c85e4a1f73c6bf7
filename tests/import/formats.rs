//! Every format gives the same table, and bad input a plain message.

use super::*;

const SUMS: &str = "int + int: int; int + text: error; text + int: text; text + text: text";

#[test]
fn restructured_text_has_spans_and_markup() {
    let grid = "\
.. table:: The ``+`` operator

   +----------+-----+------------------+
   |          | int | :class:`text`    |
   +==========+=====+==================+
   | **int**  | int | `error <e.htm>`_ |
   +----------+-----+------------------+
   | text [1]_| text                   |
   +----------+------------------------+
";
    let csv = ".. csv-table:: ``+``\n   :header: \"\", \"int\", \"text\"\n\
        \n   \"int\", \"int\", error\n   text, text, \"text\"\n";
    let simple = "``+``\n-----\n\n====  ====  =====\n..    int   text\n====  ====  =====\n\
        int   int   error\ntext  text  text\n====  ====  =====\n";
    for document in [grid, csv, simple] {
        assert_cells(&import(document).0, &[SUMS]);
    }
    assert_note(&import(grid.replace("| int | `", "| int  | `")).1, 3, "its borders do not meet");
    assert_note(&import(".. include:: more.rst\n").1, 1, "more.rst");
}

#[test]
fn markdown_may_have_a_grid_table() {
    let grid = "# Sums\n\n+-----+------+\n| `|` | int  |\n+=====+======+\n| int | a    |\n\
        |     | mask |\n+-----+------+\n";
    assert_cells(&import(grid).0, &["int | int: a mask"]);
}

#[test]
fn asciidoc_has_spans_attributes_and_escapes() {
    let document = "\
:bad: error

.The `{plus}` operator
[cols=\"3*\"]
|===
| ^|*int* |<<types,text>>
// |a |comment
h|int |`+int+` |{bad}
|text 2+|text
|===

[%header,format=csv]
|===
Left,Operator,Right,Result
int,pass:[<=],int,bool
|===

|===
|Operator |Left |Right |Result
.2+|`\\|\\|` |bool |bool |bool
|int |int |int
|===
";
    let more = "int <= int: bool; bool || bool: bool; int || int: int";
    assert_cells(&import(document).0, &[SUMS, more]);
}

#[test]
fn csv_is_read_as_spreadsheets_save_it() {
    let folder = TempDir::new().unwrap();
    let utf16 = "\u{feff}+\tint\ttext\r\nint\tint\terror\r\ntext\ttext\ttext\r\n".encode_utf16();
    for saved in [
        b"Addition;;\n;;\n;int;text\nint;int;error\n;;\ntext;text;text\n".to_vec(),
        b"sep=|\n|'+|int|text|\n|int|int|error|\n|text|text|text|\n".to_vec(),
        b"\"Op\xe9rateur +, by type\"\n\n\"\",\"int\",\"text\"\nint,int,error\ntext,text,text"
            .to_vec(),
        utf16.flat_map(u16::to_le_bytes).collect(),
    ] {
        let path = folder.path().join("table.csv");
        fs::write(&path, saved).unwrap();
        assert_cells(&read(opspec(&["import"]).arg(path)).cells, &[SUMS]);
    }
}

#[test]
fn the_user_names_a_legacy_encoding() {
    let saved = encoding_rs::WINDOWS_1251.encode("Left;Operator;Right;Result\nint;+;int;целое\n").0;
    assert_cells(&read_with(&["--encoding", "cp1251"], &*saved).cells, &["int + int: целое"]);
    assert_note(&import(saved).1, 2, "`--encoding`");
}

#[test]
fn another_format_is_named() {
    let docbook = fixture("manuals/docbook.xml");
    for (text, name) in
        [(&*docbook, "DocBook"), ("\\section{Sums}", "LaTeX"), ("%PDF-1.7\0", "PDF")]
    {
        let refusal = stderr(opspec(&["import", "-"]).write_stdin(text), 2);
        assert!(refusal.contains(&format!("is in {name}, which is not read")), "{refusal}");
    }
    let mixed = "\\section{Sums}\n\n- int + int -> int\n";
    assert_cells(&read_with(&["--from", "markdown"], mixed).cells, &["int + int: int"]);
}

#[test]
fn spans_cannot_exhaust_memory() {
    let page = fixture("manuals/huge-colspan.html");
    let folder = TempDir::new().unwrap();
    for (span, status, message) in
        [("1000000000", 1, "spans over 1000 columns"), ("1000", 2, "over the limit")]
    {
        let path = folder.path().join("page.html");
        fs::write(&path, page.replace("1000000000", span)).unwrap();
        let mut capped = Command::new("sh");
        capped.args([
            "-c",
            r#"ulimit -v 400000; exec "$0" import "$1""#,
            env!("CARGO_BIN_EXE_opspec"),
        ]);
        assert!(stderr(capped.arg(path), status).contains(message));
    }
}

#[test]
fn no_text_in_a_cell_breaks_the_draft() {
    let pieces = [
        "'",
        "''",
        "\"",
        "\\",
        "#",
        "|",
        "/",
        "_",
        "any",
        "int",
        "(blank)",
        "(unlisted)",
        " ",
        "é",
        "\u{1b}",
        "\u{7f}",
        "\u{2028}",
        "=",
        "<",
        ">",
        "[",
        "]",
        ".",
        "true",
        "null",
        ":",
        "*",
        "?",
    ];
    let mut seed = 1_usize;
    let mut text = || {
        let mut piece = || {
            seed = (seed * 1_103_515 + 12_347) % 2_147_483_647;
            pieces[seed % pieces.len()]
        };
        (0..3).map(|_| piece()).collect::<String>().replace('<', "&lt;")
    };
    for _ in 0..25 {
        let mut page = "<html><table><tr><td>Left<td>Operator<td>Right<td>Result".to_owned();
        for left in ["int", "bool", "text", "any", "list"] {
            page += &format!("<tr><td>{left}<td>+<td>int<td>{}", text());
            page += &format!("<tr><td>{left} {}<td>*<td>{left}<td>{left}", text());
        }
        let drafted = Drafted::new(&page);
        stdout(&mut drafted.check(), 0);
    }
}
