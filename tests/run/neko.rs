//! The adapter for the real Neko. `tests/suites.rs` shows whether there is one on this machine.

use std::collections::BTreeSet;

use crate::support::{opspec, stderr, stdout};
use crate::{assert_has, blamed, cases, fixture, report, run_numbers, text};

fn is_installed() -> bool {
    let is_installed = which::which("nekoc").is_ok();
    assert!(is_installed || std::env::var_os("CI").is_none(), "CI needs Neko");
    is_installed
}

#[test]
fn each_departure_of_the_vm_is_one_group() {
    if !is_installed() {
        return;
    }
    let report = report(&mut opspec(&["run", "--impl=neko", "--no-known", "--format=json"]), 1);
    let causes = |is_sign: &dyn Fn(&str) -> bool| -> BTreeSet<_> {
        let failures = cases(&report).filter(|case| case["verdict"] == "fail");
        failures.filter(|case| is_sign(&case.to_string())).map(|c| text(&c["cause"])).collect()
    };
    let is_about_width = |case: &str| case.contains("/int-wrap") || case.contains("/int-width");
    assert_eq!(causes(&is_about_width), ["neko/int_bits"].into());
    assert_eq!(causes(&|case| case.contains(r#""-25""#)), ["neko/compare:strcmp"].into());
    assert_eq!(
        causes(&|case| case.contains("/default-string\"")),
        ["neko/default-string:#object"].into()
    );
}

#[test]
fn cases_share_nothing_and_a_bad_one_is_blamed_alone() {
    if !is_installed() {
        return;
    }
    let mut run = opspec(&["run", "--impl=neko", "--jobs=1", "--timeout=2", "--format=json"]);
    let report = report(run.args(["--cases", &fixture("hazards.toml")]), 1);
    let mut blamed = blamed(&report);
    // Only some processors trap on this remainder.
    let trap = blamed.iter().position(|case| case == "(1 << 31) % (-1) crash");
    assert!(trap.map(|at| blamed.remove(at)).is_some() || !cfg!(target_arch = "x86_64"));
    let caught = r#"$throw("Segmentation fault") crash"#;
    assert_eq!(blamed, ["$nonesuch(1) crash", "while (true) {} timeout", caught, "1 += 2 fail"]);
}

#[test]
fn a_folder_may_hold_only_the_users_own_vm() {
    if !is_installed() {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(which::which("neko").unwrap(), folder.path().join("neko")).unwrap();
    let mut run = run_numbers(&["--impl=neko", "--at"]);
    assert_has(&stdout(run.arg(folder.path()), 0), &["8 pass"]);
}

#[test]
fn an_installed_binary_blesses_into_the_current_folder() {
    if !is_installed() {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let case = "format = 1\n[[case]]\nid = 'sum'\nexpr = '1 + 1'\nvalue = '3'";
    std::fs::write(folder.path().join("own.toml"), case).unwrap();
    let run = |arguments: &[&str]| {
        let mut run = opspec(&["run", "--impl=neko", "--cases=own.toml"]);
        run.args(arguments).current_dir(&folder);
        run
    };
    stdout(&mut run(&[]), 1);
    assert_has(&stderr(&mut run(&["--bless"]), 0), &["known-failures/neko.toml: 1 added"]);
    assert_has(&stdout(&mut run(&[]), 0), &["1 known"]);
    stdout(&mut run(&["--no-known"]), 1);
    let list = std::fs::read_to_string(folder.path().join("known-failures/neko.toml")).unwrap();
    assert_has(&list, &["neko/own/sum", "neko/int-width"]);
}
