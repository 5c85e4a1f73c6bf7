//! `opspec lint`.

mod support;

use std::fs;

use support::{LANGUAGES, in_repository, opspec, stderr, stdout};
use tempfile::TempDir;

const PACK: &str = r#"
format = 1
name = "tiny"
section = "Numbers"

[types]
int.samples = ["1", "2"]
bool.samples = ["true"]

[operators]
add = { forms = ["_ + _"], commutative = true }
sub = { forms = ["_ - _"] }
lt = { forms = ["_ < _"] }
gt = { forms = ["_ > _"] }

[[table]]
id = "arithmetic"
operators = ["add", "sub"]
grid = '''
      int  bool
int   int  X
bool  X    X
'''
legend.X = { error = "runtime" }
legend.int = { gives = "int", per.add.does = "int.add", per.sub.does = "int.sub" }

[[table]]
id = "order"
operators = ["lt", "gt"]
rows = "int int test"
otherwise = "open"
legend.open.open = "only ints have an order"

[table.legend.test]
does = "compare.test"
gives = "bool"
per.lt.with.holds = ["less"]
per.gt.with.holds = ["greater"]
"#;

const CASES: &str = r#"
format = 1
case = [
    { id = "sum", expr = "1 + 2", value = "3" },
    { id = "difference", expr = "1 - 2", value = "-1" },
    { id = "bad-sum", expr = "true + true", error = "runtime" },
    { id = "bad-difference", expr = "true - true", error = "runtime" },
    { id = "less", expr = "1 < 2", value = "true" },
    { id = "greater", expr = "1 > 2", value = "false" },
]
"#;

/// The pack above, with each `old` replaced in whichever of its two files has it.
fn tiny(edits: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::create_dir(folder.path().join("cases")).unwrap();
    assert!(edits.iter().all(|(old, _)| PACK.contains(old) || CASES.contains(old)));
    for (name, text) in [("language.toml", PACK), ("cases/basics.toml", CASES)] {
        let text = edits.iter().fold(text.to_owned(), |text, (old, new)| text.replace(old, new));
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

/// There is one finding for each of `expected`, and no other.
#[track_caller]
fn assert_findings(report: &str, expected: &[&str]) {
    let findings: Vec<_> = report.lines().filter(|line| line.starts_with("warning")).collect();
    for part in expected {
        assert!(findings.iter().any(|finding| finding.contains(part)), "no {part:?} in {report}");
    }
    assert_eq!(findings.len(), expected.len(), "{report}");
}

#[track_caller]
fn assert_lint(edits: &[(&str, &str)], expected: &[&str]) {
    let pack = tiny(edits);
    let status = i32::from(!expected.is_empty());
    assert_findings(&stderr(opspec(&["lint", "--pack"]).arg(pack.path()), status), expected);
}

#[test]
fn the_shipped_packs_and_profiles_have_no_findings() {
    let summary = stdout(&mut opspec(&["lint"]), 0);
    let profiles =
        ["neko under neko-2", "myst under myst-0.6", "n under n-python", "atom under atom-java"];
    for name in LANGUAGES.iter().chain(&profiles) {
        assert!(summary.lines().any(|line| line == format!("{name}: no findings")), "{summary}");
    }
}

#[test]
fn a_pack_in_a_folder_of_its_own_has_no_findings() {
    let summary = stdout(opspec(&["lint", "--pack"]).arg(in_repository("spec/lua")), 0);
    assert!(summary.starts_with("lua: no findings"), "{summary}");
}

#[test]
fn without_errata_the_documents_mistakes_are_found() {
    let lint = |language| stderr(&mut opspec(&["lint", "--no-errata", "--lang", language]), 1);
    let neko = lint("neko");
    assert!(neko.contains("`>=` and `>` have identical rows"), "{neko}");
    assert!(neko.contains("`<` and `>` do not mirror"), "{neko}");
    let n = lint("n");
    assert!(n.contains("expects 3 of `7 / 4`, and they give 1"), "{n}");
    let myst = lint("myst");
    assert!(myst.contains("expects false of `[] && true`, and they give true"), "{myst}");
}

#[test]
fn a_sound_pack_has_no_findings() {
    assert_lint(&[], &[]);
}

#[test]
fn holes_overlaps_and_to_dos_are_found() {
    assert_lint(
        &[("otherwise = \"open\"\n", "")],
        &["no table covers `lt` on `int bool`, `bool int`, `bool bool`", "no table covers `gt`"],
    );
    assert_lint(
        &[("\"int int test\"", "'''\nint int test\nint int open'''")],
        &["`tiny/lt/int/int` is given a second time", "`tiny/gt/int/int` is given a second time"],
    );
    assert_lint(&[("legend.open.open", "legend.open.todo")], &["to do: only ints have an order"]);
}

#[test]
fn every_faulty_primitive_is_reported_with_the_other_findings() {
    let edits = [("int.add", "int.plus"), ("lt.with.holds", "lt.with.hold"), ("\"-1\"", "\"1\"")];
    assert_lint(
        &edits,
        &[
            "there is no primitive `int.plus`",
            "has no parameter `hold`",
            "`tiny/basics/difference` contradicts the tables",
        ],
    );
}

#[test]
fn a_wrong_result_type_is_found_once() {
    assert_lint(
        &[("per.sub.does = \"int.sub\"", "per.sub = { does = \"int.sub\", gives = \"bool\" }")],
        &["`tiny/sub:int` is said to give `bool`, but `int.sub` gives int"],
    );
    let constant = "per.sub = { does = \"constant\", with.value = \"true\" }";
    assert_lint(
        &[("per.sub.does = \"int.sub\"", constant), ("\"-1\"", "\"true\"")],
        &["is said to give `int`, but `1 - 2` gives true"],
    );
}

#[test]
fn rules_that_no_case_reaches_are_found() {
    assert_lint(&[("1 > 2", "2 < 1")], &["no written case reaches `tiny/gt:test`"]);
    assert_lint(
        &[("[\"true\"]", "[]")],
        &[
            "no case reaches the specified cell `tiny/add/int/bool`, `tiny/add/bool/int`",
            "no case reaches the specified cell `tiny/sub/int/bool`",
        ],
    );
}

#[test]
fn suspicious_tables_are_found() {
    assert_lint(
        &[("[\"greater\"]", "[\"greater\", \"equal\"]")],
        &["`<` and `>` do not mirror: `1 > 1` gives true, and `1 < 1` gives false"],
    );
    assert_lint(
        &[("int.sub", "int.add"), ("\"-1\"", "\"3\"")],
        &["`+` and `-` have identical rows"],
    );
    assert_lint(
        &[("[\"_ - _\"]", "[\"_ - _\"], commutative = true")],
        &["`-` is declared commutative, but is not symmetric: `1 - 2` gives -1, \
             and `2 - 1` gives 1"],
    );
    let lopsided = [
        ("int   int  X", "int   int  left"),
        (
            "legend.X =",
            "legend.left = { does = \"unsettled\", with.reason = \"?\", gives = \"int\" }\n\
             legend.X =",
        ),
    ];
    assert_lint(
        &lopsided,
        &[
            "not symmetric: `tiny/add/int/bool` is `left`, and `tiny/add/bool/int` is `X`",
            "no written case reaches `tiny/add:left`",
            "no written case reaches `tiny/sub:left`",
        ],
    );
}

#[test]
fn a_misprinted_example_counts_only_without_errata() {
    let erratum = |case| {
        format!(
            "[[erratum]]\nid = 'sum'\nprinted = '4'\ncorrection = '3'\nreason = 'Arithmetic.'\n\
             example = {{ case = 'basics/{case}', printed = '4' }}\n[table.legend.test]"
        )
    };
    assert_lint(&[("[table.legend.test]", &erratum("sun"))], &["no written case `basics/sun`"]);
    let pack = tiny(&[("[table.legend.test]", &erratum("sum"))]);
    stdout(opspec(&["lint", "--pack"]).arg(pack.path()), 0);
    let report = stderr(opspec(&["lint", "--no-errata", "--pack"]).arg(pack.path()), 1);
    assert_findings(&report, &["it expects 4 of `1 + 2`, and they give 3"]);
}

#[test]
fn faulty_samples_and_case_files_are_findings() {
    assert_lint(
        &[("[\"1\", \"2\"]", "[\"1 +\", \"(\"]"), ("value = \"3\"", "valeu = \"3\"")],
        &["expected", "expected", "unknown field `valeu`"],
    );
}

#[test]
fn a_profile_is_linted_when_it_is_named_or_nothing_is() {
    let pack = tiny(&[]);
    fs::create_dir(pack.path().join("profiles")).unwrap();
    let profile = "format = 1\n[[table]]\nid = 'order'\nlegend.open.todo = 'try it'\n";
    fs::write(pack.path().join("profiles/real.toml"), profile).unwrap();
    let lint = |arguments: &[&str], status| {
        stdout(opspec(arguments).arg("--pack").arg(pack.path()), status)
    };
    assert_eq!(lint(&["lint", "--lang", "tiny"], 0), "tiny: no findings\n");
    assert_eq!(lint(&["lint", "--profile", "real"], 1), "tiny under real: 1 finding\n");
    assert_eq!(lint(&["lint"], 1), "tiny: no findings\ntiny under real: 1 finding\n");
}

#[test]
fn a_pack_that_does_not_load_is_an_error() {
    let pack = tiny(&[("bool  X    X", "bool  X")]);
    let report = stderr(opspec(&["lint", "--pack"]).arg(pack.path()), 2);
    assert!(report.contains("this row has 1 cells for 2 columns"), "{report}");
}
