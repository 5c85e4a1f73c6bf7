//! Slips on the command line.

use crate::support::{copy_of, opspec, stderr, stdout};
use crate::{assert_has, fixture, run_numbers};

#[test]
fn a_short_flag_may_touch_its_value_and_a_program_may_start_with_a_hyphen() {
    for (arguments, printed) in [
        (&["-lneko", "1+1"][..], "2\n"),
        (&["1+1", "-pneko-2"], "2\n"),
        (&["-lneko", "-1"], "-1\n"),
        (&["-l", "neko", "-(1 - 3)"], "2\n"),
    ] {
        assert_eq!(stdout(opspec(&["eval"]).args(arguments), 0), printed);
    }
}

#[test]
fn a_slip_is_named() {
    for (arguments, parts) in [
        (&["eval", "--explian", "1+1"][..], ["'--explian'", "'--explain'"]),
        (&["eval", "--lang=neko", "--explian"], ["'--explian'", "'--explain'"]),
        (&["eval", "--lang=neko", "--zzz", "1"], ["unexpected", "'--zzz'"]),
        (&["table", "neko", "--fromat", "json"], ["'--fromat'", "'--format'"]),
        (&["run", "neko"], ["--lang neko", "--impl neko"]),
        (&["eval", "mu", "1+1"], ["unexpected", "--lang mu"]),
    ] {
        assert_has(&stderr(&mut opspec(arguments), 2), &parts);
    }
}

#[test]
fn a_program_that_is_not_executable_is_called_that() {
    let said = stderr(&mut run_numbers(&["--", &fixture("numbers.toml")]), 2);
    assert_has(&said, &["numbers.toml is not executable", "chmod"]);
    let copy = copy_of("tests/fixtures/run");
    let keys = "format = 1\nlanguage = 'neko'\nrun = ['./numbers.toml']";
    std::fs::write(copy.path().join("adapter.toml"), keys).unwrap();
    let said = stderr(run_numbers(&["--impl"]).arg(copy.path()), 2);
    assert_has(&said, &["numbers.toml is not executable"]);
}
