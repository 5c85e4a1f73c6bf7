//! `opspec fuzz` and `opspec reduce`. The faulty implementation is the oracle of an edited pack.

mod support;

use std::fs;
use std::path::Path;
use std::process::Stdio;
use std::time::{Duration, Instant};

use assert_cmd::Command;
use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value as Json;
use support::{copy_of, edit, opspec, stderr, stdout};
use tempfile::TempDir;

const OPSPEC: &str = env!("CARGO_BIN_EXE_opspec");

/// A file of Neko's pack, and the text to replace in it.
type Fault = [&'static str; 3];

const XOR_IS_OR: Fault = ["bitwise.toml", "int.xor(", "int.or("];
const MUL_ADDS: Fault =
    ["arithmetic.toml", "float.of(a) * float.of(b)", "float.of(a) + float.of(b)"];
const POST_GIVES_NEW: Fault =
    ["assignment.toml", "store(combine(old, b)); old", "store(combine(old, b))"];
const EAGER_AND: Fault =
    ["language.toml", r#"["_ && _"], eager = 1"#, r#"["_ && _"], eager = 2, dispatched = 1"#];
const IDIV_UNSUPPORTED: Fault = ["language.toml", "$idiv(_, _)", "$quotient(_, _)"];

/// Scripts that make a crash or an error of every answer that uses `^` on two ints.
const XOR_CRASHES: &str =
    r#"serve | sed -u '/bit-xor.int.int/s/"outcome":"[a-z]*"/"outcome":"crash"/'"#;
const XOR_RAISES: &str =
    r#"serve | sed -u '/bit-xor.int.int/s/"outcome":"value"/"outcome":"error","phase":"type"/'"#;

/// A faulty Neko, and a folder to work in.
struct Faulty {
    pack: TempDir,
    work: TempDir,
    /// A shell script around the implementation, which is `serve`.
    script: &'static str,
}

impl Faulty {
    fn new(faults: &[Fault]) -> Self {
        let pack = copy_of("spec/neko");
        faults.iter().for_each(|[file, old, new]| edit(&pack.path().join(file), old, new));
        Self { pack, work: TempDir::with_prefix("opspec é ").unwrap(), script: "serve" }
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = opspec(arguments);
        command
            .current_dir(&self.work)
            .args(["-l", "neko", "--", "sh", "-c"])
            .arg(format!(r#"serve() {{ "$0" serve --pack "$pack"; }}; pack=$1; {}"#, self.script))
            .arg(OPSPEC)
            .arg(self.pack.path());
        command
    }

    #[track_caller]
    fn report(&self, arguments: &[&str], status: i32) -> Json {
        let arguments = [arguments, &["--format", "json"]].concat();
        serde_json::from_str(&stdout(&mut self.command(&arguments), status)).unwrap()
    }

    #[track_caller]
    fn fuzz(&self, arguments: &[&str], status: i32) -> Json {
        self.report(&[&["fuzz", "--seed", "1", "--count", "800"], arguments].concat(), status)
    }

    #[track_caller]
    fn fuzz_operator(&self, operator: &str, arguments: &[&str], status: i32) -> Json {
        let aimed = ["fuzz", "--seed=1", "--count=100", "--operator", operator];
        self.report(&[&aimed, arguments].concat(), status)
    }

    /// The program that `program` is reduced to.
    #[track_caller]
    fn reduced(&self, program: &str) -> String {
        let case = &self.report(&["reduce", program], 1)["cases"][0];
        format!("{} {}", case["setup"].as_str().unwrap(), case["expr"].as_str().unwrap())
            .trim()
            .to_owned()
    }
}

fn column<'r>(report: &'r Json, key: &str) -> Vec<&'r str> {
    report["cases"].as_array().unwrap().iter().map(|case| case[key].as_str().unwrap()).collect()
}

#[test]
fn a_sound_implementation_gives_no_finding_and_no_file() {
    let sound = Faulty::new(&[]);
    let report = sound.fuzz(&[], 0);
    assert_eq!((&report["summary"]["pass"], column(&report, "id").len()), (&800.into(), 0));
    assert!(report["generated"]["rules_reached"].as_u64().unwrap() > 300);
    assert_eq!(fs::read_dir(&sound.work).unwrap().count(), 0);
}

#[test]
fn each_fault_is_one_finding_of_one_operator_whatever_the_jobs() {
    let faulty = Faulty::new(&[XOR_IS_OR, MUL_ADDS]);
    let report = faulty.fuzz(&["--jobs", "1"], 1);
    let mut causes = column(&report, "cause");
    causes.sort_unstable();
    assert_eq!(causes, ["neko/bit-xor:int", "neko/mul:float"]);
    assert_eq!(column(&report, "setup"), ["", ""]);
    assert!(column(&report, "expr").iter().all(|expr| expr.split(' ').count() == 3), "{report}");
    let count = |verdict: &str| report["summary"][verdict].as_u64().unwrap();
    assert!(count("fail") > 20 && count("fail") + count("pass") == 800);
    assert_eq!(faulty.fuzz(&["--jobs", "3"], 1), report);
}

#[test]
fn a_listed_cause_may_be_a_clause_or_one_of_its_cells() {
    let faulty = Faulty::new(&[XOR_IS_OR]);
    let causes = [("neko/bit-xor:int", 0), ("neko/bit-xor/int/int", 0), ("neko/bit-or/int/int", 1)];
    for (cause, status) in causes {
        let entry = format!("reason = 'listed'\ncauses = ['{cause}']\ncases = ['neko/saved/one']");
        let list = format!("format = 1\n[[known]]\n{entry}");
        fs::write(faulty.work.path().join("known.toml"), list).unwrap();
        let report = faulty.fuzz(&["--known", "known.toml"], status);
        assert_eq!(column(&report, "verdict"), [if status == 0 { "known" } else { "fail" }]);
    }
}

#[test]
fn a_saved_finding_runs_and_once_listed_hides_nothing_new() {
    let faulty = Faulty::new(&[XOR_IS_OR]);
    let report = faulty.fuzz(&[], 1);
    let file = report["findings"][0]["file"].as_str().unwrap();
    let rerun = faulty.report(&["run", "--cases", file], 1);
    assert_eq!(column(&rerun, "id"), column(&report, "id"));
    assert_eq!(rerun["cases"][0]["expected"], report["cases"][0]["expected"]);

    faulty.report(&["run", "--cases", file, "--known", "known.toml", "--bless"], 0);
    assert_eq!(column(&faulty.fuzz(&["--known", "known.toml"], 0), "verdict"), ["known"]);

    edit(&faulty.pack.path().join(MUL_ADDS[0]), MUL_ADDS[1], MUL_ADDS[2]);
    assert_eq!(column(&faulty.fuzz(&["--known", "known.toml"], 1), "verdict"), ["fail", "known"]);
}

#[test]
fn failures_listed_from_the_suite_excuse_generated_programs_like_them() {
    let faulty = Faulty::new(&[XOR_IS_OR]);
    faulty.report(&["run", "--filter", "bit-xor/int/int", "--known", "known.toml", "--bless"], 0);
    let report = faulty.fuzz(&["--known", "known.toml"], 0);
    assert_eq!(column(&report, "verdict"), ["known"]);
    assert!(report["summary"]["known"].as_u64().unwrap() > 5);
}

#[test]
fn shards_divide_the_programs() {
    let faulty = Faulty::new(&[XOR_IS_OR]);
    let counts =
        |report: Json| ["pass", "fail"].map(|verdict| report["summary"][verdict].as_u64().unwrap());
    let aimed = |more: &[&str]| counts(faulty.fuzz(&[&["--operator", "^"], more].concat(), 1));
    let [first, second] = ["1/2", "2/2"].map(|shard| aimed(&["--shard", shard]));
    assert_eq!([first[0] + second[0], first[1] + second[1]], aimed(&[]));
    let message = stderr(&mut faulty.command(&["fuzz", "--count", "1", "--shard", "2/2"]), 2);
    assert!(message.contains("shard 2/2 has no programs"), "{message}");
}

#[test]
fn it_stops_when_the_time_is_up() {
    let text = stdout(
        Faulty::new(&[]).command(&["fuzz", "--time", "300ms"]).timeout(Duration::from_secs(60)),
        0,
    );
    assert!(text.contains("specified rules reached") && text.contains("ok neko on"), "{text}");
}

#[test]
fn ctrl_c_loses_nothing() {
    let faulty = Faulty::new(&[XOR_IS_OR]);
    let seen = faulty.work.path().join("seen");
    let child = std::process::Command::new(OPSPEC)
        .args([
            "fuzz",
            "-l",
            "neko",
            "--operator",
            "^",
            "--time",
            "1h",
            "--jobs",
            "1",
            "--format",
            "json",
            "--",
        ])
        .args(["sh", "-c", r#"tee -a seen | "$0" serve --pack "$1""#, OPSPEC])
        .arg(faulty.pack.path())
        .current_dir(&faulty.work)
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let since = Instant::now();
    while fs::read_to_string(&seen).unwrap_or_default().lines().count() < 1500
        && since.elapsed().as_secs() < 60
    {
        std::thread::sleep(Duration::from_millis(20));
    }
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    let ended = child.wait_with_output().unwrap();
    let report: Json = serde_json::from_slice(&ended.stdout).unwrap();
    assert_eq!((ended.status.code(), &report["complete"]), (Some(1), &false.into()));
    assert!(faulty.work.path().join(report["findings"][0]["file"].as_str().unwrap()).is_file());
}

#[test]
fn a_finding_that_cannot_be_saved_is_still_shown() {
    let faulty = Faulty::new(&[XOR_IS_OR]);
    fs::write(faulty.work.path().join("file"), "").unwrap();
    let mut command =
        faulty.command(&["fuzz", "--seed", "1", "--count", "500", "--out", "file/below"]);
    let ended = command.assert().code(2).get_output().clone();
    assert!(String::from_utf8_lossy(&ended.stdout).contains("neko/bit-xor:int"));
    assert!(String::from_utf8_lossy(&ended.stderr).contains("cannot write file/below"));
}

#[test]
fn a_departure_that_a_fresh_process_does_not_repeat_is_flaky() {
    let faulty = Faulty::new(&[XOR_IS_OR]);
    // Only the first process to start has the fault.
    let script = r#"if mkdir started 2>/dev/null; then exec "$0" serve --pack "$1"
        else exec "$0" serve -l neko; fi"#;
    let mut command =
        opspec(&["fuzz", "-l", "neko", "--seed", "1", "--count", "600", "--jobs", "1"]);
    command
        .current_dir(&faulty.work)
        .args(["--", "sh", "-c", script, OPSPEC])
        .arg(faulty.pack.path());
    let said = stdout(&mut command, 1);
    assert!(said.starts_with("flaky ") && said.contains("in a fresh process, it passes"), "{said}");
}

#[test]
fn reducing_brings_a_fault_down_to_its_operator() {
    let faulty = Faulty::new(&[XOR_IS_OR, POST_GIVES_NEW, EAGER_AND]);
    assert_eq!(
        faulty.reduced("var a = 12; var b = $array(a, 5); b[0] ^= (a + 2); \"is \" + (b[0] * 2)"),
        "1 ^ 1"
    );
    assert_eq!(faulty.reduced("var n = 40; var m = n ++= 2; $string(m) + n"), "var n = 0; n ++= 1");
    // The operand is wrong, and the error only follows from that.
    assert_eq!(faulty.reduced("$idiv(7, 1 - (5 ^ 5) + 4)"), "1 ^ 1");
    let short_circuit = faulty.reduced("var n = 3; var f = (n > 4) && { n += 1; true }; n * 10");
    assert!(short_circuit.contains("false && ") && short_circuit.len() < 50, "{short_circuit}");
}

#[test]
fn reducing_keeps_the_kind_of_departure() {
    let faulty = Faulty::new(&[XOR_IS_OR, IDIV_UNSUPPORTED]);
    assert_eq!(faulty.reduced("(3 ^ 1) + $idiv(100, 7)"), "$idiv(0, 0)");
}

#[test]
fn a_long_program_in_a_file_is_reduced() {
    let faulty = Faulty::new(&[XOR_IS_OR]);
    let step = |index| if index == 211 { "a ^= 1023;\r\n" } else { "a = (a + 77) % 1000;\r\n" };
    let text = format!("\u{feff}var a = 1;\r\n{}a\r\n", (0..300).map(step).collect::<String>());
    fs::write(faulty.work.path().join("long é.neko"), text).unwrap();
    let report = faulty.report(&["reduce", "--file", "long é.neko", "--out", "small"], 1);
    assert_eq!((column(&report, "setup"), column(&report, "expr")), (vec![""], vec!["1 ^ 1"]));
    assert!(Path::new(report["findings"][0]["file"].as_str().unwrap()).starts_with("small"));
}

#[test]
fn what_cannot_be_reduced_is_refused_with_the_reason() {
    let faulty = Faulty::new(&[XOR_IS_OR]);
    for (program, reason) in
        [("1 + 2", "does not depart"), ("null - 1", "unspecified"), ("1 +", "<program>:1:")]
    {
        let message = stderr(&mut faulty.command(&["reduce", program]), 2);
        assert!(message.contains(reason), "{message}");
    }
    assert!(stderr(&mut opspec(&["fuzz", "-l", "neko"]), 2).contains("no implementation is named"));
}

#[test]
fn a_crash_that_needs_earlier_programs_is_saved_with_them_and_can_be_listed() {
    let script = r#"serve | sed -u '4s/"outcome":"[a-z]*"/"outcome":"crash"/'"#;
    let faulty = Faulty { script, ..Faulty::new(&[]) };
    let fuzz = |more: &[&str], status| {
        faulty.report(&[&["fuzz", "--seed=1", "--count=5", "--jobs=1"], more].concat(), status)
    };
    let report = fuzz(&[], 1);
    assert_eq!(
        (column(&report, "verdict"), &report["summary"]["pass"]),
        (vec!["flaky"], &4.into())
    );
    assert_eq!(report["cases"][0]["after"].as_array().unwrap().len(), 3);

    let rerun = ["run", "--jobs=1", "--cases", report["findings"][0]["file"].as_str().unwrap()];
    assert_eq!(column(&faulty.report(&rerun, 1), "verdict"), ["pass", "pass", "pass", "flaky"]);
    faulty.report(&[&rerun[..], &["--known=known.toml", "--bless"]].concat(), 0);
    assert_eq!(column(&fuzz(&["--known=known.toml"], 0), "verdict"), ["known"]);
}

#[test]
fn a_listed_wrong_value_excuses_no_crash_and_no_error_in_its_clause() {
    let mut faulty = Faulty::new(&[XOR_IS_OR]);
    faulty.report(&["run", "--filter=bit-xor/int/int", "--known=known.toml", "--bless"], 0);
    for (script, verdict) in [(XOR_CRASHES, "crash"), (XOR_RAISES, "fail")] {
        faulty.script = script;
        let report = faulty.fuzz_operator("^", &["--known=known.toml"], 1);
        assert_eq!(
            (column(&report, "verdict")[0], &report["summary"]["known"]),
            (verdict, &0.into())
        );
    }
}

#[test]
fn one_listed_case_excuses_its_own_cell_and_not_the_whole_clause() {
    let faulty = Faulty::new(&[MUL_ADDS]);
    faulty.report(
        &["run", "--filter=mul/float/float/*", "--exclude=mul/*int*", "--known=k", "--bless"],
        0,
    );
    let report = faulty.fuzz_operator("*", &["--known=k"], 1);
    assert_eq!(column(&report, "cause")[0], "neko/mul:float");
    assert!(!report["cases"][0]["rules"].to_string().contains("mul/float/float"), "{report}");

    faulty.report(&["run", "--filter=mul", "--known=k", "--bless"], 0);
    let report = faulty.fuzz_operator("*", &["--known=k"], 0);
    let taken = &report["findings"][0]["programs"];
    assert!(taken.as_u64() > Some(0) && *taken == report["summary"]["known"], "{report}");
}

#[test]
fn a_blessed_finding_outlasts_pruning_and_excuses_only_its_own_verdict() {
    let mut faulty = Faulty::new(&[XOR_IS_OR]);
    let found = faulty.fuzz(&[], 1);
    let file = found["findings"][0]["file"].as_str().unwrap();
    faulty.report(&["run", "--cases", file, "--known=known.toml", "--bless"], 0);
    fs::remove_file(faulty.work.path().join(file)).unwrap();

    let mut prune = opspec(&["run", "--lang=neko", "--known=known.toml", "--bless", "--prune"]);
    let said = stderr(prune.current_dir(&faulty.work), 0);
    assert!(said.contains("0 removed") && !said.contains("lacks"), "{said}");
    assert_eq!(column(&faulty.fuzz(&["--known=known.toml"], 0), "verdict"), ["known"]);

    faulty.script = XOR_CRASHES;
    let report = faulty.fuzz_operator("^", &["--known=known.toml"], 1);
    assert_eq!(column(&report, "verdict"), ["crash"]);
}

#[test]
fn excluded_programs_are_counted_and_never_run() {
    let faulty = Faulty { script: "tee -a seen | serve", ..Faulty::new(&[XOR_IS_OR, MUL_ADDS]) };
    let report = faulty.fuzz(&["--exclude=bit-xor"], 1);
    assert_eq!(column(&report, "cause"), ["neko/mul:float"]);
    assert!(report["excluded"].as_u64() > Some(5) && report["generated"]["programs"] == 800);
    let seen = fs::read_to_string(faulty.work.path().join("seen")).unwrap();
    let answers = stdout(opspec(&["serve", "--lang=neko"]).write_stdin(seen), 0);
    assert!(answers.contains("neko/mul/") && !answers.contains("neko/bit-xor/"));
}

#[test]
fn the_reports_of_shards_merge_and_diff_sees_a_new_finding() {
    let faulty = Faulty::new(&[XOR_IS_OR]);
    let save = |name: &str, report: &Json| {
        fs::write(faulty.work.path().join(name), report.to_string()).unwrap();
    };
    let on_files =
        |arguments: &[&str], status| stdout(opspec(arguments).current_dir(&faulty.work), status);
    save("1", &faulty.fuzz_operator("^", &["--shard=1/2"], 1));
    save("2", &faulty.fuzz_operator("^", &["--shard=2/2"], 1));
    let merged: Json =
        serde_json::from_str(&on_files(&["merge", "--format=json", "2", "1"], 1)).unwrap();
    let whole = faulty.fuzz_operator("^", &[], 1);
    for key in ["summary", "generated", "selected"] {
        assert_eq!(merged[key], whole[key]);
    }
    assert_eq!(merged["findings"][0]["programs"], whole["summary"]["fail"]);
    assert!(on_files(&["merge", "1", "2"], 1).contains("neko/bit-xor:int"));
    save(
        "2",
        &faulty.report(&["fuzz", "--seed=2", "--count=100", "--operator=^", "--shard=2/2"], 1),
    );
    on_files(&["merge", "1", "2"], 2);

    save("old", &whole);
    edit(&faulty.pack.path().join(MUL_ADDS[0]), MUL_ADDS[1], MUL_ADDS[2]);
    save("new", &faulty.fuzz(&[], 1));
    assert!(
        on_files(&["diff", "old", "new"], 1).starts_with("broke 1 case, now fail: neko/mul:float")
    );
    assert!(on_files(&["diff", "new", "old"], 0).contains("1 gone, 1 unchanged"));
}

#[test]
fn a_bad_exit_fails_a_run_that_ends_by_count_or_by_time() {
    let faulty = Faulty { script: "serve; exit 23", ..Faulty::new(&[]) };
    for limit in ["--count=50", "--time=1s"] {
        let report = faulty.report(&["fuzz", limit], 1);
        assert!(report["bad_exit"].as_str().unwrap().contains("status 23"));
    }
}
