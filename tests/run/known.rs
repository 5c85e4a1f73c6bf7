//! Known failures and `--bless`.

use std::fs;

use assert_cmd::Command;
use tempfile::TempDir;

use crate::support::{copy_of, edit, opspec, stderr, stdout};
use crate::{assert_has, blamed, report, run_faulty, run_numbers};

/// What a wrong answer to a plain number is blamed on.
const CAUSE: &str = "neko/literal/int";

const LIST: &str = r#"# Ours.
format = 1

# See the tracker.
[[known]]
reason = "Twelve is hard."
cases = [
    "neko/numbers/12",
    "neko/numbers/13",
    "neko/other/1",
]
"#;

struct List(TempDir);

impl List {
    fn new(text: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("known.toml"), text).unwrap();
        Self(folder)
    }

    fn run(&self, arguments: &[&str], wrong: &str) -> Command {
        self.run_with(arguments, "wrong", wrong)
    }

    fn run_with(&self, arguments: &[&str], fault: &str, numbers: &str) -> Command {
        let arguments = [&["--known=known.toml", "--format=json"], arguments].concat();
        let mut command = run_faulty(&arguments, &[fault, numbers]);
        command.current_dir(&self.0);
        command
    }

    fn text(&self) -> String {
        fs::read_to_string(self.0.path().join("known.toml")).unwrap()
    }
}

#[test]
fn only_the_listed_failures_are_excused() {
    let list = List::new(LIST);
    let as_listed = report(&mut list.run(&[], "1[23]"), 0);
    assert_eq!(blamed(&as_listed), ["12 known", "13 known"]);
    assert_eq!(as_listed["cases"][1]["reason"], "Twelve is hard.");
    assert_eq!(blamed(&report(&mut list.run(&[], "1[234]"), 1))[2], "14 fail");
    assert_eq!(blamed(&report(&mut list.run(&[], "12"), 1)), ["12 known", "13 fixed"]);
}

#[test]
fn blessing_keeps_reasons_comments_and_what_was_not_selected() {
    let list = List::new(LIST);
    stdout(&mut list.run(&["--bless", "--filter=*/11"], "none"), 0);
    assert_eq!(list.text(), LIST);
    assert_has(&stderr(&mut list.run(&["--bless"], "1[25]"), 0), &["1 added, 1 removed"]);
    let recorded = |number| {
        let answer = r#"{"outcome":"value","value":{"type":"int","value":"0"}}"#;
        format!("{{ id = \"neko/numbers/{number}\", fails = '{answer}', expr = \"{number}\" }}")
    };
    let kept = LIST.replace("format = 1", "format = 2").replace("    \"neko/numbers/13\",\n", "");
    let new = format!(
        "\n[[known]]\nreason = \"Not yet explained: {CAUSE}\"\ncauses = [\"{CAUSE}\"]\n\
         cases = [\n    {},\n]\n",
        recorded(15)
    );
    assert_eq!(list.text(), kept.replace("\"neko/numbers/12\"", &recorded(12)) + &new);
    stdout(&mut list.run(&[], "1[25]"), 0);
}

#[test]
fn a_run_that_cannot_be_done_leaves_the_list_alone() {
    let list = List::new(LIST);
    let mut run = run_numbers(&["--known=known.toml", "--bless", "--", "false"]);
    stderr(run.current_dir(&list.0), 2);
    assert_eq!(list.text(), LIST);
    assert_has(&stderr(&mut run_faulty(&["--bless"], &[]), 2), &["--known FILE"]);
}

#[test]
fn a_mistake_in_the_list_is_shown_in_its_place() {
    for (old, new, parts) in [
        ("Twelve is hard.", "", ["known.toml:6", "needs a reason"]),
        ("/13", "/12", ["known.toml:9", "listed twice"]),
        ("\"neko/other/1\"", "{ id = 'a', fails = 'carsh' }", ["known.toml:10", "`carsh`"]),
        ("\"neko/other/1\"", "{ id = 'a', fail = 'crash' }", ["known.toml:10", "`fails`"]),
        ("format = 1", "format = 3", ["known.toml:2", "a later release"]),
    ] {
        assert_has(&stderr(&mut List::new(&LIST.replace(old, new)).run(&[], "12"), 2), &parts);
    }
}

#[test]
fn a_new_failure_with_a_listed_cause_fails_until_it_is_blessed_under_that_reason() {
    let pack = copy_of("spec/neko");
    edit(&pack.path().join("bitwise.toml"), "int.xor(", "int.or(");
    let entry =
        "reason = 'No xor.'\ncauses = ['neko/bit-xor/int/int']\ncases = ['neko/gone', 'mu/x']";
    let list = List::new(&format!("format = 1\n[[known]]\n{entry}"));
    let mut serve = opspec(&["serve", "--pack"]);
    let requests = stdout(&mut opspec(&["export", "--lang=neko"]), 0);
    let answers = stdout(serve.arg(pack.path()).write_stdin(requests), 0);
    let run = |arguments: &[&str]| {
        let mut run = opspec(&["run", "--lang=neko", "--known=known.toml", "--answers=-"]);
        run.args(arguments).current_dir(&list.0).write_stdin(answers.clone());
        run
    };
    assert_has(&stderr(&mut run(&[]), 1), &["`neko/gone`", "--prune"]);
    assert_has(&stdout(&mut run(&["--bless", "--prune"]), 0), &["cases: No xor.", "ok neko"]);
    assert_has(&list.text(), &["mu/x"]);
    assert!(!list.text().contains("neko/gone") && list.text().matches("reason").count() == 1);
}

#[test]
fn a_known_failure_that_turns_into_another_fails_the_run() {
    let list = List::new("format = 1");
    stdout(&mut list.run(&["--bless"], "12"), 0);
    for (fault, verdict) in
        [("other", "fail"), ("error", "fail"), ("crash", "crash"), ("hang", "timeout")]
    {
        let report = report(&mut list.run_with(&["--timeout=1"], fault, "12"), 1);
        assert_eq!(blamed(&report), [format!("12 {verdict}")]);
        let was = format!("0, listed under “Not yet explained: {CAUSE}”");
        assert_eq!(report["cases"][1]["listed_as"], was);
    }
    assert_has(&stderr(&mut list.run_with(&["--bless"], "crash", "12"), 0), &["1 updated"]);
    stdout(&mut list.run(&[], "12"), 1);
}

#[test]
fn an_answer_that_varies_is_recorded_by_its_verdict_and_an_error_without_its_message() {
    for (fault, record) in
        [("varying", r#""fail""#), ("error", r#"'{"outcome":"error","phase":"runtime"}'"#)]
    {
        let list = List::new("format = 1");
        stdout(&mut list.run_with(&["--bless"], fault, "12"), 0);
        assert_has(&list.text(), &[&format!("fails = {record}")]);
        stdout(&mut list.run_with(&[], fault, "12"), 0);
        stdout(&mut list.run_with(&[], "crash", "12"), 1);
    }
}

#[test]
fn a_long_answer_is_recorded_by_its_hash() {
    let list = List::new("format = 1");
    let run = |more: &[&str], digit: &str| {
        let value = serde_json::json!({"type": "int", "value": digit.repeat(5000)});
        let answer =
            serde_json::json!({"id": "neko/numbers/11", "outcome": "value", "value": value});
        let mut run = run_numbers(&["--known=known.toml", "--filter=*/11", "--answers=-"]);
        run.args(more).current_dir(&list.0).write_stdin(answer.to_string());
        run
    };
    stdout(&mut run(&["--bless"], "1"), 0);
    assert!(list.text().len() < 200);
    stdout(&mut run(&[], "1"), 0);
    stdout(&mut run(&[], "2"), 1);
}

#[test]
fn blessing_leaves_each_comment_where_it_is() {
    let commented = r#"format = 2 # a

[[known]] # b
reason = "Not # a comment." # c
causes = ["neko/int-width"] # d
cases = [ # e
    # f
    { id = "neko/numbers/12", fails = "fail", expr = "12" }, # g
    # h
    { id = "neko/numbers/13", fails = "fail", expr = "13" }, # i
    # j
] # k

# l
"#;
    let list = List::new(commented);
    stdout(&mut list.run(&["--bless"], "1[23]"), 0);
    assert_eq!(list.text(), commented);
    stdout(&mut list.run(&["--bless"], "13"), 0);
    let kept: Vec<_> =
        commented.split_inclusive('\n').filter(|line| !line.contains("/12")).collect();
    assert_eq!(list.text(), kept.concat());
}

#[test]
fn blessing_writes_through_a_link_even_to_a_file_that_is_not_there_yet() {
    let list = List::new("");
    let (link, target) = (list.0.path().join("known.toml"), list.0.path().join("lists/real.toml"));
    fs::remove_file(&link).unwrap();
    std::os::unix::fs::symlink("lists/real.toml", &link).unwrap();
    for number in ["12", "13"] {
        stdout(&mut list.run(&["--bless"], number), 0);
        assert!(link.is_symlink() && fs::read_to_string(&target).unwrap().contains(number));
    }
}
