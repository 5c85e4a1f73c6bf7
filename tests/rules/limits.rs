//! A rule that runs away is refused at once, in bounded memory and on a small stack.

use std::time::Duration;

use assert_cmd::Command;

use crate::support::{stderr, stdout};
use crate::{Toy, assert_has, assert_table, function, operator};

/// The binary with 400 MB of address space, 1 MB of stack and a minute.
fn capped(toy: &Toy, arguments: &[&str]) -> Command {
    let mut command = Command::new("prlimit");
    command.args(["--as=400000000", "--stack=1000000", env!("CARGO_BIN_EXE_opspec"), "--pack=."]);
    command.args(arguments).current_dir(&toy.0).env("NO_COLOR", "1");
    command.timeout(Duration::from_secs(60));
    command
}

/// A pack in which `run()` runs this rule.
fn toy(rule: &str) -> Toy {
    let pack = [
        function("deep(n)", "if n == 0 then 0 else 1 + deep(n - 1)"),
        function("flat(n)", "if n == 0 then 0 else flat(n - 1)"),
        function("itself", "[itself]"),
        operator("run", "forms = ['run()']", rule),
    ];
    Toy::new(&pack.concat())
}

#[test]
fn runaway_rules_are_unsupported() {
    let table = r#"
        [deep(1000), flat(30000)] ~> [1000, 0]
        deep(-1) ~> unsupported…limit…
        flat(-1) ~> unsupported…limit…
        try deep(-1) else 0 ~> unsupported…limit…
        1 + run() ~> unsupported…limit…
        itself ~> unsupported…
        any x in seq.range(0, 1000000000000) where false ~> unsupported…limit…
        let s = seq.range(0, 2000); any x in s where any y in s where false ~> unsupported…limit…
        int.bits(int.shift(1, 131071)) ~> 131072
        int.shift(1, 131072) ~> unsupported…limit…
        int.pow(10, int.pow(10, 10)) ~> unsupported…limit…
        int.shift(1, int.pow(10, 30)) ~> unsupported…limit…
        fold n = 3 for x in seq.range(0, 99) do n * n ~> unsupported…limit…
        int.read(seq.repeat("9", 1000000), 10) ~> unsupported…limit…
        format_fixed(0.1, 1000000000) ~> unsupported…limit…
        seq.repeat("ab", 9223372036854775807) ~> unsupported…limit…
        seq.repeat([1], int.pow(10, 30)) ~> unsupported…limit…
        fold s = "a" for x in seq.range(0, 99) do s + s ~> unsupported…limit…
        let s = seq.repeat("a", 1000000); seq.join(seq.repeat([s], 9999), s) ~> unsupported…limit…
        let s = seq.repeat("a", 1000000); seq.repeat([s], 9999) ~> unsupported…limit…
        let s = seq.repeat("a", 99999); [output.write(s) for x in s] ~> unsupported…limit…
        fold s = [] for x in seq.range(0, 50000) do [s] ~> unsupported…
        let x = []; append(x, x) ~> unsupported…cyclic…
    "#;
    assert_table(table, |_, rule| {
        stdout(&mut capped(&toy(rule), &["eval", "run()"]), 0).trim().to_owned()
    });
}

#[test]
fn a_rule_may_nest_up_to_its_limit() {
    let nestings = [
        ("(", ")"),
        ("- ", ""),
        ("", " * 1"),
        ("magnitude(", ")"),
        ("if false then 0 else ", ""),
        ("try ", " else 0"),
        ("[", "][0]"),
        ("", " as int"),
    ];
    for (before, after) in nestings {
        let run = |levels| {
            let toy = toy(&format!("{}1{}", before.repeat(levels), after.repeat(levels)));
            capped(&toy, &["eval", "run()"]).output().unwrap()
        };
        assert_eq!(run(200).stdout, b"1\n", "{before}1{after}");
        let error = String::from_utf8(run(20_000).stderr).unwrap();
        assert_has(&error, &["limit of 500 levels", "rules.toml:20:"]);
    }
}

#[test]
fn a_type_with_2000_samples_is_refused() {
    let samples: Vec<_> = (0..2000).map(|n| format!("u({n})")).collect();
    let pack = [
        format!("types.uint = {{ kind = 'int', samples = {samples:?} }}\n"),
        operator("make", "forms = ['u(_)']", "if a is int then a as uint else error"),
        operator("pair", "forms = ['_ + _']", "[a, b]"),
    ];
    let toy = Toy::new(&pack.concat());
    for command in ["export", "run", "lint"] {
        let output = capped(&toy, &[command, "--lang=toy"]).output().unwrap();
        assert!(matches!(output.status.code(), Some(1 | 2)), "{command}: {output:?}");
        assert_has(&String::from_utf8_lossy(&output.stderr), &["limit of 120000"]);
    }
    assert_has(&stderr(&mut capped(&toy, &["export", "--lang=toy"]), 2), &["samples"]);
}
