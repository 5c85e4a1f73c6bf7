//! Nothing in a user's pack or case file is skipped without a word.

use std::fs;

use crate::support::{in_repository, stderr, stdout};
use crate::{Files, assert_has, blamed, cases, report, text};

const WRONG: &str = "format = 1\n[[case]]\nid = 'sum'\nexpr = '1 + 1'\nvalue = '3'\n";

fn twig() -> String {
    fs::read_to_string(in_repository("tests/fixtures/reading/spec/twig/language.toml")).unwrap()
}

#[test]
fn cases_that_a_user_names_are_run_whatever_the_profile() {
    let mine = "format = 1
        [[case]]\nid = 'plain'\nexpr = '1'\nvalue = '1'
        [[case]]\nid = 'changed'\nexpr = '$string($new(null))'\nvalue = '\"#object\"'
        [[case]]\nid = 'open'\nexpr = 'null - 1'\nunspecified = true";
    let theirs = WRONG.replace("format = 1", "format = 1\nprofile = 'neko-2'");
    let files = Files::new(&[("mine.toml", mine), ("theirs.toml", &theirs)]);
    let mut run = files.command(&["run", "--profile=neko-2", "--cases=mine.toml", "--format=json"]);
    assert_eq!(blamed(&report(&mut run, 1)), ["$string($new(null)) fail"]);
    assert_has(&stderr(&mut run, 1), &["mine.toml: 1 of its cases", "not run"]);
    let said = stderr(&mut files.command(&["run", "--lang=neko", "--cases=theirs.toml"]), 1);
    assert_has(&said, &["theirs.toml is written for the profile `neko-2`"]);

    let pack = Files::new(&[("cases/neko/mine.toml", mine)]);
    let mut run = pack.command(&["run", "--pack=.", "--profile=neko-2", "--filter=mine"]);
    assert_has(&stderr(&mut run, 0), &["changes the answer of 1", "mine.toml:8"]);

    // Whoever brings a whole pack means its profiles to change answers.
    let (repository, filter) = (in_repository("").display().to_string(), "--filter=conversions");
    let mut run = pack.command(&["run", "--pack", &repository, "--profile=neko-2", filter]);
    assert_eq!(stderr(&mut run, 0), "");
}

#[test]
fn case_files_are_found_at_any_depth_and_in_any_case() {
    let twig = twig();
    for (language, cases_folder) in
        [("language.toml", "cases"), ("spec/twig/language.toml", "cases/twig")]
    {
        let [deep, loud] = ["sub/deep/x.toml", "X.TOML"].map(|it| format!("{cases_folder}/{it}"));
        let files = Files::new(&[(language, &twig), (&deep, WRONG), (&loud, WRONG)]);
        let report = report(&mut files.command(&["run", "--pack=.", "--format=json"]), 1);
        let failed = cases(&report).filter(|case| case["verdict"] == "fail");
        let ids: Vec<_> = failed.map(|case| text(&case["id"])).collect();
        assert_eq!(ids, ["twig/X/sum", "twig/sub/deep/x/sum"]);
    }
}

#[test]
fn a_file_that_is_not_read_is_named() {
    let twig = twig();
    for (paths, status, message) in [
        (["cases/twig/a.toml", "cases/b.toml"], 2, "cases/b.toml belongs to no language"),
        (["cases/twig/a.toml", "cases/twgi/b.toml"], 2, "did you mean `twig`"),
        (["cases/a.toml", "cases/a.TOML"], 2, "has both a.TOML and a.toml"),
        (["cases/a.toml.txt", "cases/README.md"], 0, "a.toml.txt is not read"),
        (["tables/a.toml", "README.md"], 0, "tables/a.toml is not read"),
    ] {
        let files = Files::new(&[("language.toml", &twig), (paths[0], WRONG), (paths[1], WRONG)]);
        assert_has(&stderr(&mut files.command(&["run", "--pack=."]), status), &[message]);
    }
    let files = Files::new(&[("language.toml", &twig), ("cases/a.toml", WRONG)]);
    std::os::unix::fs::symlink(".", files.0.path().join("cases/loop")).unwrap();
    assert_has(&stderr(&mut files.command(&["run", "--pack=."]), 2), &["loop links to a folder"]);
}

#[test]
fn a_pack_may_hold_only_a_profile_of_a_built_in_language() {
    let profile =
        "format = 1\nsection = 'Mine'\n[operators]\nidiv = { forms = ['$quotient(_, _)'] }";
    for (file, pack) in [
        ("neko/profiles/mine.toml", "."),
        ("neko/profiles/mine.TOML", "neko"),
        ("spec/neko/profiles/mine/syntax.toml", "."),
    ] {
        let files = Files::new(&[(file, profile)]);
        let eval = |profile, program| {
            stdout(&mut files.command(&["eval", "--pack", pack, "--profile", profile, program]), 0)
        };
        assert_eq!(
            [eval("mine", "$quotient(7, 2)"), eval("neko-2", "$idiv(7, 2)")],
            ["3\n", "3\n"]
        );
    }
    let files = Files::new(&[("profiles/mine.toml", profile)]);
    assert_has(&stderr(&mut files.command(&["list", "--pack=."]), 2), &["LANGUAGE/profiles/"]);
}

#[test]
fn a_mistake_far_down_a_long_file_is_shown_in_its_place() {
    // The header inside each string must not be taken for a place to cut the file.
    let case = |n| format!("[[case]]\nid = '{n}'\nexpr = '''/*\n[[case]]*/ 1'''\nvalue = '1'\n");
    let long = format!("format = 1\n{}", String::from_iter((0..8000).map(case)));
    for (last, part) in [("id = '7'\nexpr = '1'", "two cases"), ("di = 'x'", "unknown field")] {
        let files = Files::new(&[("long.toml", &format!("{long}[[case]]\n{last}"))]);
        let said = stderr(&mut files.command(&["run", "--lang=neko", "--cases=long.toml"]), 2);
        assert_has(&said, &[part, "long.toml:40003:"]);
    }
}
