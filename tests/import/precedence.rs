//! Precedence tables, from the document to a test of a parser.

use super::*;

fn levels(document: &str) -> String {
    read_with(&[], document).levels
}

#[test]
fn the_text_or_else_custom_tells_the_tightest_end() {
    let table = "\n\n| Level | Operators |\n|-|-|\n| 1 | `<+>` |\n| 2 | `<*>` |\n";
    let (first, last) = ("<+> (open) > <*> (open)", "<*> (open) > <+> (open)");
    for (text, expected) in [
        ("From the highest precedence (most binding) to the lowest:", first),
        ("In order of increasing priority:", last),
        ("The weakest operators come first.", last),
        ("A row binds less tightly than the rows below it.", last),
        ("Level 1 binds most tightly.", first),
        ("A higher number binds more tightly.", last),
        ("Operators of higher precedence are evaluated first.", ""),
    ] {
        assert_eq!(levels(&format!("{text}{table}")), expected, "{text}");
    }
    assert_note(&import(table).1, 3, "`--tightest 3=first` or `=last`");
    assert_eq!(read_with(&["--tightest", "3=last"], table).levels, last);

    let usual = table.replace("<+>", "+").replace("<*>", "*");
    let reading = read_with(&[], usual.as_str());
    assert_eq!(reading.levels, "* (open) > + (open)");
    assert_note(&reading.notes, 3, "going by custom");
    let reading = read_with(&[], format!("Tightest first:{usual}"));
    assert_eq!(reading.levels, "+ (open) > * (open)");
    assert_note(&reading.notes, 3, "against custom");
}

#[test]
fn rows_share_a_level_by_number_or_by_span() {
    let expected = "* / (left) > + - (left) > = (right)";
    for table in [
        "| Prec | Op | Assoc |\n|-|-|-|\n| 1 | * | L |\n| | / | |\n| 2 | + and - | L |\n\
            | 3 | = | R |",
        "| Op | Priority | Binding |\n|-|-|-|\n| + | 20 | left |\n| * | 30 | left |\n\
            | = | 5 | right |\n\
         | - | 20 | left |\n| / | 30 | left |",
        "<table><tr><th>Kind<th>Syntax<th>Groups<tr><td rowspan=2>Products<td>x * y\
         <td rowspan=3>Left-to-right<tr><td>x / y<tr><td>Sums<td>a+b a-b<tr>\
             <td>Stores<td>=<td>RTL</table>",
        "|Op|Associativity|\n|-|-|\n|* /||\n|+ -||\n|=|right|\n\n\
         Otherwise they group left to right.",
        "Level | Op | Assoc\n-|-|-\n#1 | * | left\n   | / |\n#2 | + - | left\n#3 | = | right",
        "= Guide\n\n== Precedence\n\nHighest to lowest, left-to-right, except `=`, which groups \
         right to left.\n\n* `* /`\n\n* `+ -`\n\n* `=`",
        "Precedence:\n\n```\n3  * /  (left)\n2  + -  (left)\n1  =    (right)\n```",
        "# Precedence\n\n1. Products: `*`, `/`\n2. `+` and `-`\n3. `=` (assignment)\n\n\
         All are left-associative, except `=`, which groups from right to left.",
    ] {
        assert_eq!(levels(table), expected, "{table}");
    }
}

#[test]
fn blank_rows_divide_levels_or_get_a_note() {
    let table = |rows: &str| {
        let rows: String = rows.split(',').map(|row| format!("| {row} | |\n")).collect();
        read_with(&[], format!("# Precedence\n\n| Operator | Meaning |\n|-|-|\n{rows}"))
    };
    let reading = table("`*`,`/`,,`+`,`-`,,`<`");
    assert_eq!(reading.levels, "* / (open) > + - (open) > < (open)");
    assert_note(&reading.notes, 3, "between two blank rows are taken for one level");

    let reading = table("`*` `/`,`+` `-`,,`<`");
    assert_eq!(reading.levels, "* / (open) > + - (open) > < (open)");
    assert_note(&reading.notes, 3, "blank rows are passed over");
}

#[test]
fn prefix_and_binary_uses_are_told_apart() {
    let table = |rows: &[&str]| {
        format!("# Precedence\n\n| Operators | Meaning |\n|-|-|\n{}\n", rows.join("\n"))
    };
    for tightest in
        ["| `-x` | |", "| `-` (unary) | |", "| unary `-` | |", "| `-` | Unary minus |", "| `-` | |"]
    {
        let found = levels(&table(&[tightest, "| `*` `/` | |", "| `+` `-` | |"]));
        assert_eq!(found, "-_ (open) > * / (open) > + - (open)", "{tightest}");
    }
    let apart = "|Level|Prefix|Binary|\n|-|-|-|\n|1|-||\n|2||* /|\n|3||+ -|";
    assert_eq!(levels(apart), "-_ (open) > * / (open) > + - (open)");
    let reading = read_with(
        &[],
        table(&[
            "| `a[i]` `x++` `(type) x` | |",
            "| `**` | tighter than unary minus |",
            "| `in`, `not in`, `IS [NOT] NULL` | |",
            "| `not` | |",
            "| `and` | |",
            "| `or` | |",
            "| `c ? a : b` | |",
        ]),
    );
    assert_eq!(
        reading.levels.replace(" (open)", ""),
        "[] _++ > ** > in not in _IS NULL _IS NOT NULL > not_ > and > or > ?:"
    );
    assert_note(&reading.notes, 5, "left out of its level: `(type) x`");
}

#[test]
fn a_list_of_operators_is_no_order() {
    let rows = "| Operator | Meaning |\n|-|-|\n| + | sum |\n| - | difference |\n\
        | * | product |\n| / | quotient |\n";
    for (above, note) in
        [("# Operators", "gives no results"), ("# Precedence", "may only list operators")]
    {
        let reading = read_with(&[], format!("{above}\n\n{rows}"));
        assert_eq!(reading.levels, "");
        assert_note(&reading.notes, 3, note);
    }
}

#[test]
fn the_check_compares_levels() {
    let manual = fixture("manuals/precedence-tightest-first.md");
    let drafted = Drafted::new(&manual);
    assert!(stdout(&mut drafted.check(), 0).contains("all 6 levels match quill"));
    for (old, new, expected) in [
        ("right to left", "left to right", "binary `^` groups `left` in the document, and `right`"),
        ("`*` `/` `%` ", "`*` `/` `%` `@`", "has binary `@` on no level"),
        ("`*` `/` `%` ", "`*` `/`", "the table of precedence lacks `%`"),
        ("| 3 ", "| 2 ", "binary `*` is on the level of binary `+` in the document"),
        (
            "`%`       | left to right |",
            "| left |\n| 2.5 | `%` | left |",
            "`*` binds more tightly than binary `%`",
        ),
    ] {
        fs::write(drafted.path().join("document"), manual.replace(old, new)).unwrap();
        let findings = stderr(&mut drafted.check(), 1);
        assert!(findings.contains(expected), "no {expected:?} in {findings}");
    }
}

/// The files of the walk-through in the docs each begin with their name, in a comment.
#[test]
fn the_docs_test_a_parser_with_only_a_table() {
    let page = fs::read_to_string(in_repository("docs/importing.md")).unwrap();
    let block = |start: &str| {
        let text = &page[page.find(start).unwrap()..];
        &text[..text.find("```").unwrap()]
    };
    let drafted = Drafted::new(block("<!-- precedence.md -->"));
    fs::write(drafted.path().join("quill/meanings.toml"), block("# quill/meanings.toml")).unwrap();
    assert_eq!(drafted.eval("10 - 4 - 3"), "3");

    // The implementation is an oracle, of the right table and then of one with a fault.
    let adapter = drafted.path().join("quill/adapters/mine");
    fs::create_dir_all(&adapter).unwrap();
    let implementation =
        Drafted::new(&block("<!-- precedence.md -->").replacen("left", "right", 2));
    fs::copy(
        drafted.path().join("quill/meanings.toml"),
        implementation.path().join("quill/meanings.toml"),
    )
    .unwrap();
    for (served, status) in [(&drafted, 0), (&implementation, 1)] {
        let pack = served.path().join("quill");
        let run = serde_json::json!([
            env!("CARGO_BIN_EXE_opspec"),
            "serve",
            "--lang",
            "quill",
            "--pack",
            pack
        ]);
        fs::write(
            adapter.join("adapter.toml"),
            format!("format = 1\nlanguage = \"quill\"\nrun = {run}\n"),
        )
        .unwrap();
        let report = stdout(&mut drafted.opspec(&["run", "--impl", "mine"]), status);
        assert_eq!(report.contains("quill/precedence/add"), status == 1, "{report}");
    }
}
