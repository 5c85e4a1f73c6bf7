//! Past a limit, the answer is a quick and clear refusal, in bounded memory and on a small stack.

mod support;

use std::fs::{self, File};
use std::process::Stdio;
use std::time::Duration;

use assert_cmd::Command;
use serde_json::json;
use support::{LANGUAGES, json_lines, opspec, stderr, stdout};

/// The binary with 600 MB of address space, 1 MB of stack and a minute.
fn capped(arguments: &[&str]) -> Command {
    let mut command = Command::new("prlimit");
    command
        .args(["--as=600000000", "--stack=1000000", env!("CARGO_BIN_EXE_opspec")])
        .args(arguments);
    command.timeout(Duration::from_secs(60));
    command
}

#[track_caller]
fn assert_refused(language: &[&str], programs: &[(&str, &str, &str)]) {
    let requests: String = programs
        .iter()
        .map(|(setup, expr, _)| format!("{}\n", json!({"setup": setup, "expr": expr})))
        .collect();
    let replies =
        json_lines(&stdout(capped(&[&["serve"], language].concat()).write_stdin(requests), 0));
    assert_eq!(replies.len(), programs.len());
    for (reply, (.., limit)) in replies.iter().zip(programs) {
        assert!(
            reply["reason"].as_str().is_some_and(|reason| reason.contains(limit)),
            "{language:?}: {limit} is not in {reply}"
        );
    }
}

#[test]
fn huge_and_deep_programs_are_refused_in_every_language() {
    let nested = format!("{}1{}", "(".repeat(100_000), ")".repeat(100_000));
    let chain = format!("1{}", " + 1".repeat(100_000));
    let nested_chains =
        (0..400).fold("1".to_owned(), |inner, _| format!("({inner}){}", " + 1".repeat(400)));
    let huge = format!("\"{}\"", "a".repeat(2 << 20));
    let programs = [
        ("", &*nested, "limit of 500 levels"),
        ("", &chain, "limit of 500 levels"),
        ("", &nested_chains, "limit of 500 levels"),
        ("", &huge, "limit of 1048576 bytes"),
    ];
    LANGUAGES.iter().for_each(|language| assert_refused(&["--lang", language], &programs));
}

#[test]
fn a_program_just_within_the_limits_runs() {
    let chain = format!("1{}", " + 1".repeat(490));
    assert_eq!(stdout(&mut capped(&["eval", "--lang", "neko", &chain]), 0), "491\n");
}

#[test]
fn runaway_programs_stop() {
    let doubling = |step: &str| format!("f = function(x, n) if (n == 0) x else f({step}, n - 1);");
    assert_refused(
        &["--profile", "neko-2"],
        &[
            ("f = function() 1 + f();", "f()", "limit of 4000 levels"),
            ("f = function(n) if (n == 0) 0 else f(n - 1) | f(n - 1);", "f(60)", "over the limit"),
            (&doubling("x + x"), "f(\"a\", 60)", "limit of 16 MiB"),
            (&doubling("$array(x, x)"), "f(0, 35)", "limit of 16 MiB"),
            (&doubling("$array(x, x)"), "$string(f(0, 35))", "over the limit"),
            ("a = $array(0); a[0] = a;", "a", "cyclic"),
            ("o = { __string => function() $string(this) };", "$string(o)", "levels"),
        ],
    );
}

#[test]
fn an_endless_file_is_refused() {
    let error = stderr(&mut capped(&["eval", "--lang", "neko", "--file", "/dev/zero"]), 2);
    assert!(error.contains("over the limit of 64 MiB"), "{error}");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_opspec"));
    let mut child = command
        .args(["export", "--lang", "neko"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn a_full_disk_is_a_clear_error() {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_opspec"));
    let output = command
        .args(["eval", "--lang", "neko", "1"])
        .stdout(File::create("/dev/full").unwrap())
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("No space left"));
}

#[test]
fn a_missing_file_is_named() {
    assert!(
        stderr(&mut opspec(&["eval", "--lang", "neko", "--file", "absent.neko"]), 2)
            .contains("cannot read absent.neko")
    );
}

fn case_file(numbers: std::ops::Range<u32>) -> String {
    let case = |n| format!("[[case]]\nid = 'case-{n}'\nexpr = '{n} + 0'\nvalue = '{n}'\n");
    format!("format = 1\n{}", String::from_iter(numbers.map(case)))
}

#[test]
fn written_cases_run_up_to_their_limit_and_are_refused_past_it() {
    let folder = tempfile::tempdir().unwrap();
    let cases = folder.path().join("cases/neko");
    fs::create_dir_all(&cases).unwrap();
    fs::write(cases.join("most.toml"), case_file(0..100_000)).unwrap();
    fs::write(cases.join("one.toml"), case_file(0..1)).unwrap();
    fs::write(folder.path().join("many.toml"), case_file(0..200_000)).unwrap();
    let inline = "{ id = 'a', expr = '1', value = '1' },".repeat(200_000);
    fs::write(folder.path().join("inline.toml"), format!("format = 1\ncase = [{inline}]")).unwrap();
    let run = |arguments: &[&str]| {
        let mut run = capped(&["run", "--lang=neko", "--jobs=1"]);
        run.args(arguments).current_dir(&folder).timeout(Duration::from_secs(300));
        run
    };
    assert!(stdout(&mut run(&["--cases=cases/neko/most.toml"]), 0).contains("100000 pass"));
    for too_many in ["--cases=many.toml", "--cases=inline.toml", "--pack=."] {
        assert!(stderr(&mut run(&[too_many]), 2).contains("over the limit of 100000"));
    }
}

#[test]
fn a_huge_list_of_known_failures_is_refused() {
    let list = tempfile::NamedTempFile::new().unwrap();
    let ids = String::from_iter((0..600_000).map(|n| format!("{{ id = 'neko/case-{n}' }},")));
    fs::write(&list, format!("format = 2\n[[known]]\nreason = 'r'\ncases = [{ids}]")).unwrap();
    let error = stderr(capped(&["run", "--lang=neko", "--known"]).arg(list.path()), 2);
    assert!(error.contains("over the limit of 12 MiB"), "{error}");
}

#[test]
fn a_language_too_large_for_the_site_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let types = String::from_iter((1..128).map(|n| format!("t{n}.kind = 'opaque'\n")));
    let names: Vec<_> = (0..30).map(|n| format!("op{n}")).collect();
    let operators =
        String::from_iter(names.iter().map(|op| format!("{op}.forms = ['{op}(_, _)']\n")));
    let language = format!(
        "format = 1\nname = 'wide'\nsection = 'All'
        [types]\nint.samples = ['1']\n{types}
        [operators]\n{operators}
        [[table]]\nid = 'all'\noperators = {names:?}\nrows = 'int int int'\notherwise = 'X'
        legend.int = {{ does = 'int.add', says = 'A sum.' }}
        legend.X = {{ error = 'runtime', says = 'Refused.' }}"
    );
    fs::write(folder.path().join("language.toml"), language).unwrap();
    let mut site = capped(&["site", "--pack=.", "--lang=wide", "--out=site"]);
    let error = stderr(site.current_dir(&folder), 2);
    assert!(error.contains("over the limit of 100000 for the site"), "{error}");
}
