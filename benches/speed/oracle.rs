//! `serve` and `eval`, against another build of opspec: the one that `OPSPEC_BASELINE` names, or
//! else this one.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::path::Path;
use std::process::Command;

use crate::{OPSPEC, ROUNDS, Result, complete, report, side_by_side};

const PROGRAMS: usize = 100_000;
/// The first release has these, and not the others.
const OLD_LANGUAGES: [&str; 5] = ["neko", "myst", "n", "atom", "mu"];
const NEW_LANGUAGES: [&str; 4] = ["lox", "lua", "javascript", "python"];

pub fn measure(scratch: &Path) -> Result<()> {
    let own = OsString::from(OPSPEC);
    let baseline = std::env::var_os("OPSPEC_BASELINE").unwrap_or_else(|| own.clone());
    let programs_in = |language: &str| scratch.join(format!("{language}.jsonl"));
    for language in OLD_LANGUAGES.into_iter().chain(NEW_LANGUAGES) {
        let generator = if OLD_LANGUAGES.contains(&language) { &baseline } else { &own };
        let mut generate = Command::new(generator);
        generate.args(["gen", "--lang", language, "--seed", "1", "--count", &PROGRAMS.to_string()]);
        generate.stdout(File::create(programs_in(language))?).status()?;

        let yardstick = if OLD_LANGUAGES.contains(&language) { language } else { "neko" };
        let serve = |mut command: Command, language: &str| {
            let requests = File::open(programs_in(language))?;
            complete(command.args(["serve", "--lang", language]).stdin(requests))
        };
        let rates = side_by_side(
            ROUNDS,
            [
                &|| serve(Command::new(&own), language),
                &|| serve(on_one_core(&own), language),
                &|| serve(Command::new(&baseline), yardstick),
            ],
        )?
        .map(|seconds| PROGRAMS as f64 / seconds);
        for (cores, rate) in ["all cores", "one core"].into_iter().zip(rates) {
            let what = format!("serve {language}, {cores}: against the baseline on {yardstick}");
            report(&what, rate, rates[2], "a second");
        }
    }

    let eval = |program| complete(Command::new(program).args(["eval", "--lang", "neko", "1 + 2"]));
    let [own, baseline] = side_by_side(20 * ROUNDS, [&|| eval(&own), &|| eval(&baseline)])?;
    report("eval from a cold start: time against the baseline", own * 1e3, baseline * 1e3, "ms");
    Ok(())
}

fn on_one_core(program: &OsStr) -> Command {
    let mut command = Command::new("taskset");
    command.args(["--cpu-list", "0"]).arg(program);
    command
}
