//! Known failures and `--bless`.

use std::fs;

use assert_cmd::Command;
use tempfile::TempDir;

use crate::support::{copy_of, edit, opspec, stderr, stdout};
use crate::{assert_has, blamed, report, run_faulty, run_numbers};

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
        let arguments = [&["--known=known.toml", "--format=json"], arguments].concat();
        let mut command = run_faulty(&arguments, &["wrong", wrong]);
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
    let new =
        "\n[[known]]\nreason = \"Not yet explained\"\ncases = [\n    \"neko/numbers/15\",\n]\n";
    assert_eq!(list.text(), LIST.replace("    \"neko/numbers/13\",\n", "") + new);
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
    ] {
        assert_has(&stderr(&mut List::new(&LIST.replace(old, new)).run(&[], "12"), 2), &parts);
    }
}

#[test]
fn a_new_failure_with_a_listed_cause_fails_until_it_is_blessed_under_that_reason() {
    let pack = copy_of("spec/neko");
    edit(&pack.path().join("bitwise.toml"), "\"bits.xor\"", "\"bits.or\"");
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
