//! Packs as the first release stored them keep their ids and their answers.

mod support;

use std::hash::Hasher;

use support::{LANGUAGES, in_repository, json_lines, opspec, stdout};

/// The kinds of derived case that the first release did not have, as their ids show them.
const LATER_KINDS: [&str; 4] = ["/precedence/", "/spelling/", "/place/", "/boundary/"];

fn stored(language: &str, arguments: &[&str]) -> assert_cmd::Command {
    let mut command = opspec(arguments);
    command.args(["--lang", language, "--pack"]);
    command.arg(in_repository("tests/fixtures/format-1/packs").join(language));
    command
}

/// How many cases a suite derives from its cells, and the sum of the hashes in their ids.
fn derived_ids(suite: &str) -> (usize, u64) {
    let hash = |id: &str| {
        let id = Some(id).filter(|id| !LATER_KINDS.iter().any(|kind| id.contains(kind)))?;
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

/// What a stored adapter says, with its list, on the kinds of case that the first release had.
fn run_stored_adapter(program: &str, mut run: assert_cmd::Command) -> Option<String> {
    let is_installed = which::which(program).is_ok();
    assert!(is_installed || std::env::var_os("CI").is_none(), "CI needs {program}");
    run.args(LATER_KINDS.map(|kind| format!("--exclude=*{kind}*/*")));
    is_installed.then(|| stdout(&mut run, 0))
}

#[test]
fn stored_adapters_run_with_their_known_failures() {
    let mut neko = stored("neko", &["run", "--profile=neko-2"]);
    neko.arg("--impl").arg(in_repository("tests/fixtures/format-1/adapters/neko"));
    let lua = stored("lua", &["run", "--impl=lua5.4"]);
    for report in [run_stored_adapter("neko", neko), run_stored_adapter("lua5.4", lua)] {
        assert!(report.as_ref().is_none_or(|it| it.contains(" known")), "{report:?}");
    }
}

/// `cargo test` builds and runs the example, so it holds the library's interface while it stays.
#[test]
fn the_example_is_still_the_first_release_s_program() {
    let mut hasher = fnv::FnvHasher::default();
    hasher.write(include_bytes!("../examples/in_process.rs"));
    assert_eq!(
        hasher.finish(),
        0x6eb36d8a88a0b8c1,
        "add another example, and leave this one as it is"
    );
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
