//! `docs/pack-format.md` lists exactly the keys that the loader takes.

mod support;

use std::collections::BTreeSet;
use std::fs;

use support::{in_repository, opspec, stderr};

/// The keys in the first column of the table under a heading.
fn documented(heading: &str) -> BTreeSet<String> {
    let page = fs::read_to_string(in_repository("docs/pack-format.md")).unwrap();
    let section =
        page.split("\n## ").find(|section| section.starts_with(&format!("{heading}\n"))).unwrap();
    section
        .lines()
        .filter_map(|line| line.strip_prefix("| `")?.split('`').next())
        .map(str::to_owned)
        .collect()
}

/// The keys that the loader offers when `file` has the key `nonsense`.
fn accepted(file: &str, text: &str) -> BTreeSet<String> {
    let pack = tempfile::tempdir().unwrap();
    fs::create_dir(pack.path().join("cases")).unwrap();
    fs::write(pack.path().join("language.toml"), "format = 2\nname = 'probe'").unwrap();
    let format = if file.starts_with("cases") { 1 } else { 2 };
    fs::write(pack.path().join(file), format!("format = {format}\n{text}")).unwrap();
    let error = stderr(opspec(&["export", "--pack"]).arg(pack.path()), 2);
    let offered = error.lines().next().unwrap().split_once("unknown field `nonsense`").unwrap().1;
    offered.split('`').skip(1).step_by(2).map(str::to_owned).collect()
}

#[test]
fn every_key_is_documented_and_every_documented_key_exists() {
    let headers = [
        ("Files", ""),
        ("Types", "[types.int]"),
        ("Operators", "[operators.add]"),
        ("Precedence", "[[precedence]]"),
        ("Tables", "[[table]]"),
        ("Legends", "[[table]]\nid = 'add'\n[table.legend.word]"),
        ("Functions", "[[function]]"),
        ("Literals and escapes", "[[literal]]"),
        ("Rules in prose", "[[rule]]"),
        ("Errata", "[[erratum]]"),
        ("Syntax", "[syntax]"),
    ];
    for (heading, header) in headers {
        assert_eq!(
            documented(heading),
            accepted("rules.toml", &format!("{header}\nnonsense = 1")),
            "{heading}"
        );
    }
    assert_eq!(documented("Cases"), accepted("cases/some.toml", "[[case]]\nnonsense = 1"));
}
