//! Packs as the first release stored them keep their ids and their answers.

mod support;

use support::{LANGUAGES, in_repository, json_lines, opspec, stdout};

fn stored(language: &str, arguments: &[&str]) -> assert_cmd::Command {
    let mut command = opspec(arguments);
    command.args(["--lang", language, "--pack"]);
    command.arg(in_repository("tests/fixtures/format-1/packs").join(language));
    command
}

/// How many cases a suite derives from its cells, and the sum of the hashes in their ids.
fn derived_ids(suite: &str) -> (usize, u64) {
    let later_kinds = ["/precedence/", "/spelling/", "/place/", "/boundary/"];
    let hash = |id: &str| {
        let id = Some(id).filter(|id| !later_kinds.iter().any(|kind| id.contains(kind)))?;
        let id = id.trim_end_matches("/variables").trim_end_matches("/afterwards");
        let digits = id.rsplit('/').next()?.split('-').next().filter(|it| it.len() == 8)?;
        u64::from_str_radix(digits, 16).ok()
    };
    let cases = json_lines(suite);
    let hashes: Vec<_> = cases.iter().filter_map(|case| hash(case["id"].as_str()?)).collect();
    (hashes.len(), hashes.iter().sum())
}

#[test]
fn derived_cases_have_the_ids_that_the_first_release_gave_them() {
    for (language, released) in [
        ("atom", (5605, 11995240833330)),
        ("mu", (10790, 23679296561541)),
        ("myst", (6112, 12972342813696)),
        ("n", (6240, 13494942965995)),
        ("neko", (16433, 35342224876839)),
        ("lua", (12285, 26777167108524)),
    ] {
        let suite = stdout(&mut stored(language, &["export"]), 0);
        assert_eq!(derived_ids(&suite), released, "{language}");
    }
}

#[test]
fn a_stored_pack_answers_the_suite_of_its_rewritten_self() {
    for language in LANGUAGES {
        let suite = stdout(&mut opspec(&["export", "--lang", language]), 0);
        let answers = stdout(stored(language, &["serve"]).write_stdin(suite), 0);
        stdout(opspec(&["run", "--lang", language, "--answers=-"]).write_stdin(answers), 0);
    }
}

#[test]
fn every_primitive_gives_what_it_gave() {
    for profile in [&[][..], &["--profile", "controllers"]] {
        let mut run = opspec(&["run", "--pack"]);
        run.arg(in_repository("tests/fixtures/format-1/primitives")).args(profile);
        let report = stdout(&mut run, 0);
        assert!(report.contains("ok "), "{report}");
    }
}

#[test]
fn a_sample_with_no_value_gets_a_warning_and_the_pack_still_opens() {
    let pack = support::copy_of("tests/fixtures/format-1/packs/neko");
    support::edit(&pack.path().join("language.toml"), "0.0 * (-1)", "0.0 * null");
    let said = support::stderr(opspec(&["export", "--pack"]).arg(pack.path()), 0);
    assert!(said.contains("this sample has no value") && said.contains("language.toml:"), "{said}");
}

#[test]
fn a_mistake_in_a_primitive_is_told_with_its_place() {
    for (right, wrong, cause) in [
        ("\"int.add\"", "\"int.plus\"", "no primitive `int.plus`"),
        ("{ text = \"string\" }", "{ txt = \"string\" }", "no parameter `txt`"),
    ] {
        let pack = support::copy_of("tests/fixtures/format-1/packs/neko");
        support::edit(&pack.path().join("arithmetic.toml"), right, wrong);
        let error = support::stderr(opspec(&["export", "--pack"]).arg(pack.path()), 2);
        assert!(error.contains(cause) && error.contains("arithmetic.toml:"), "{error}");
    }
}
