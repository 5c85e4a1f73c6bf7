//! `export`, run anywhere, `run --answers`.

use crate::support::{json_lines, opspec, stderr, stdout};
use crate::{assert_has, blamed, report, run_numbers};

fn answer(number: u32, value: u32) -> String {
    let value = format!(r#"{{"type": "int", "value": "{value}"}}"#);
    format!("{{\"id\": \"neko/numbers/{number}\", \"outcome\": \"value\", \"value\": {value}}}\n")
}

#[test]
fn the_oracles_answers_to_the_export_all_pass() {
    let requests = stdout(&mut opspec(&["export", "--lang=neko"]), 0);
    let answers = stdout(opspec(&["serve", "--lang=neko"]).write_stdin(requests.clone()), 0);
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, answers).unwrap();
    let mut run = opspec(&["run", "--lang=neko", "--format=json", "--answers"]);
    assert_eq!(report(run.arg(file.path()), 0)["summary"]["pass"], json_lines(&requests).len());
}

#[test]
fn a_missing_answer_is_no_pass_however_the_file_was_saved() {
    let lines = (11..=17).rev().map(|number| answer(number, number.max(12)));
    let text = format!("\u{feff}{}", String::from_iter(lines).replace('\n', "\r\n\r\n"));
    let utf16: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [text.into_bytes(), utf16] {
        let mut run = run_numbers(&["--format=json", "--answers", "-"]);
        assert_eq!(blamed(&report(run.write_stdin(saved), 1)), ["11 fail", "18 crash"]);
    }
}

#[test]
fn a_broken_file_is_told_from_a_broken_implementation() {
    for (answers, parts) in [
        (answer(11, 11) + "{\"id\": \"neko/", ["<stdin>:2", "not a response"]),
        (answer(11, 11) + &answer(11, 12), ["<stdin>:2", "two different answers"]),
        (String::new(), ["answers no case", "opspec export"]),
    ] {
        assert_has(&stderr(run_numbers(&["--answers", "-"]).write_stdin(answers), 2), &parts);
    }
}
