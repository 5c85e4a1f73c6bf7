//! Each way to misread a document gives the right cells instead, or a note.

use super::*;

const MATRIX: &str = "\n\n| | int | text |\n|-|-|-|\n| int | int | |\n| text | | |\n";

#[test]
fn small_manuals_give_their_results() {
    for expected in support::json_lines(&fixture("manuals/expected.jsonl")) {
        let name = expected["file"].as_str().unwrap();
        let path = in_repository("tests/import/manuals").join(name);
        let reading = read(opspec(&["import"]).arg(&path));
        assert_eq!(reading.cells.len(), expected["count"], "{name}: {reading:#?}");
        assert_eq!(reading.levels, expected["levels"], "{name}");
        for cell in expected["cells"].as_array().unwrap() {
            assert!(reading.cells.iter().any(|own| own == cell), "{name} lacks {cell}");
        }
        // With no name to go by, the text tells the format.
        let text = fs::read_to_string(path).unwrap();
        assert_eq!(import(text.as_str()).0, reading.cells, "{name}");
        if name != "grammar-table.md" {
            stdout(&mut Drafted::new(&text).check(), 0);
        }
    }
}

#[test]
fn an_operator_that_is_only_mentioned_gets_no_table() {
    for (above, expected) in [
        ("Unlike `+`, `&` takes any type:", "int & int: int"),
        ("`&` joins, and is not `+`. Its types:", "int & int: int"),
        ("# `&`\n\nThe result can be compared with `==`:", "int & int: int"),
        ("`&` joins two values.\n\nThe result can be compared with `==`:", ""),
        ("`&` joins.\n\n`+` adds.\n\nThe types:", ""),
        ("Values are printed after `+` has run. The types follow.", ""),
        ("See also `+`.", ""),
        ("The table gives the result; compare it with `+`.", ""),
        ("# Differences from `==`\n\n`===` compares strictly:", ""),
        ("# Concatenation\n\nUse `..` for it. Note that `+` does not join.", "int .. int: int"),
    ] {
        let (cells, notes) = import(format!("{above}{MATRIX}"));
        assert_eq!(cells.join("; "), expected, "{above}");
        let line = above.lines().count() + 2;
        assert_note(&notes, line, if cells.is_empty() { "`--operator" } else { "taken to be" });
    }
}

#[test]
fn the_user_names_the_operator() {
    let document = format!("# `*`{MATRIX}");
    let named = |flag| read_with(&["--operator", flag], document.as_str()).cells;
    assert_cells(&named("3==="), &["int == int: int"]);
    assert_cells(&named("3=+ -"), &["int + int: int; int - int: int"]);
    assert_cells(&named("3=max"), &["int max int: int"]);
    let refusal =
        |flag| stderr(opspec(&["import", "-", "--operator", flag]).write_stdin(&*document), 2);
    assert!(refusal("4=+").contains("no table that needs one begins on line 4"));
    assert!(refusal("+").contains("a line number"));
}

#[test]
fn columns_and_rows_are_not_taken_for_what_they_are_not() {
    let (cells, notes) =
        import("| Op | Left | Right | Effect |\n|-|-|-|-|\n| + | int | int | adds |\n");
    assert_cells(&cells, &["int + int: adds"]);
    assert_note(&notes, 1, "`Effect` is taken for the results");

    let parts = "| Operator | Operand | Result |\n|-|-|-|\n| - | int | int |\n| Unary |\n\
        | - | real | real |\n";
    assert_cells(&import(parts).0, &["int - int: int; - real: real"]);
    let counted = "| Operator | Arity | Operand | Result |\n|-|-|-|-|\n| - | 1 | int | int |\n";
    assert_cells(&import(counted).0, &["- int: int"]);
    let corner = "# `and`\n\n| p \\ q | T | F |\n|-|-|-|\n| T | | F |\n| F | | |\n";
    assert_cells(&import(corner).0, &["T and F: F"]);
    let escapes = "# Strings\n\n| `\\\"` | Double quote |\n|-|-|\n| `\\\\` | Backslash |\n\
        | `\\n` | Line |\n| `\\t` | Tab |\n";
    assert_cells(&import(escapes).0, &[]);
    assert_note(&import(fixture("manuals/grammar-table.md")).1, 5, "left out, as a grammar");
    let (cells, notes) = import("```\nsum ::= number\nnumber + number -> number\n```\n");
    assert_cells(&cells, &[]);
    assert_note(&notes, 3, "as a grammar");
}

#[test]
fn truth_tables_go_by_the_names_of_their_operands() {
    for (table, expected) in [
        ("| p | q | q => p | ¬q |\n|-|-|-|-|\n| T | U | T | U |", "U => T: T; ¬ U: U"),
        ("| x | y | AND | OR |\n|-|-|-|-|\n| 1 | 0 | 0 | 1 |", "1 AND 0: 0; 1 OR 0: 1"),
        ("| Value of A | NOT A |\n|-|-|\n| TRUE | FALSE |", "NOT TRUE: FALSE"),
        ("| not |\n|-|\n| true | false |\n| false | true |", "not true: false; not false: true"),
        ("| Test | Result |\n|-|-|\n| `null or true` | true |", "null or true: true"),
        (
            "<table><tr><td colspan=2 rowspan=2>implies<td colspan=2>a<tr><td>T<td>F\
             <tr><td rowspan=2>b<td>T<td><td><tr><td>F<td>F<td></table>",
            "T implies F: F",
        ),
    ] {
        assert_cells(&import(table).0, &[expected]);
    }
    let (_, notes) = import("| a | b | a & b | !(a & b) |\n|-|-|-|-|\n| 1 | 1 | 1 | 0 |");
    assert_note(&notes, 1, "the column `!(a & b)`");
}

#[test]
fn a_truth_table_runs_and_is_checked_cell_by_cell() {
    let drafted = Drafted::new(
        "| a | b | a xor b | not a |\n|-|-|-|-|\n| T | T | F | F |\n| T | F | T | F |\n\
         | F | T | T | T |\n| F | F | F | T |\n| null | T | null | null |\n\
             | null | F | null | null |\n",
    );
    assert_eq!(drafted.eval("true xor (not true)"), "true");
    assert_eq!(drafted.eval("null xor false"), "null");
    edit(&drafted.path().join("document"), "| F | F | F |", "| F | F | T |");
    assert!(stderr(&mut drafted.check(), 1).contains("`false/true/true/true` in the document"));
}

#[test]
fn a_signature_is_read_or_noted() {
    for (signature, expected) in [
        (
            "unsigned int operator<<(const unsigned int& a, int);",
            "unsigned int << int: unsigned int",
        ),
        ("public static bool operator ==(Money x, Money y);", "Money == Money: bool"),
        ("func + (lhs: Int, rhs: Int) -> Int", "Int + Int: Int"),
        ("function \"*\" (Left, Right : Float) return Float;", "Float * Float: Float"),
        ("map<K, V> - K -> map<K, V>", "map<K, V> - K: map<K, V>"),
        ("(+) :: Int -> Int -> Int", "Int + Int: Int"),
        ("x < y: Int x Float -> Bool", "Int < Float: Bool"),
        ("!(bool)->bool", "! bool: bool"),
        ("int operator -(const int& other) const;", ""),
        ("int operator *(int a, int b, int c);", ""),
        ("bool ? T : T -> T", ""),
    ] {
        let (cells, notes) = import(format!("```\n{signature}\n```\n"));
        assert_eq!(cells.join("; "), expected);
        if cells.is_empty() {
            assert_note(&notes, 2, "a signature that is not understood");
        }
    }
    assert_cells(&import("| Operator |\n|-|\n| host + port → url |").0, &["host + port: url"]);
    assert_cells(&import("So int + int is int, but null + int is null").0, &[]);
    assert_cells(&import("The operator `+` (int, float) adds.").0, &[]);
}

#[test]
fn short_circuit_operators_skip_their_right_operand() {
    let manual = fixture("manuals/short-circuit.md");
    let drafted = Drafted::new(&manual);
    assert_eq!(drafted.eval("false && ((1 / 0) == 0)"), "false");
    assert_eq!(drafted.eval("true || ((1 / 0) == 0)"), "true");
    assert_eq!(drafted.eval("true && false"), "false");

    let table = &manual[manual.find("| Left").unwrap()..];
    for (text, lazy) in [
        ("The logical operators are evaluated lazily.", "and or"),
        ("`&&` and `||` do not short-circuit.", ""),
        ("Unlike `||`, `&&` short-circuits.", "and"),
        ("`||` only evaluates its right side if needed, while `&&` evaluates both.", "or"),
        ("Nothing is said.", ""),
    ] {
        let output =
            opspec(&["import", "-"]).write_stdin(format!("{text}\n\n{table}")).output().unwrap();
        let [draft, notes] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        let found = draft.lines().filter(|line| line.contains("eager = 1"));
        let found: Vec<_> = found.filter_map(|line| line.split(' ').next()).collect();
        assert_eq!(found.join(" "), lazy, "{text}");
        assert_eq!(notes.matches("the draft evaluates both").count(), 2 - found.len(), "{text}");
    }
}
