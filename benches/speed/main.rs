//! Measures opspec beside its yardsticks in one run, and prints the ratios.
//!
//! Needs `node`, `neko`, `turnt` and `taskset` on the path, and the system's Python.
//! `cargo bench -- harness`, `-- oracle` or `-- growth` runs one part.

mod floor;
mod growth;
mod harness;
mod oracle;

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
type Part = fn(&Path) -> Result<()>;

const OPSPEC: &str = env!("CARGO_BIN_EXE_opspec");
const ROUNDS: usize = 5;
const NEKO_2: [&str; 4] = ["--lang", "neko", "--profile", "neko-2"];

fn main() -> Result<()> {
    let wanted: Vec<_> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let scratch = tempfile::tempdir()?;
    std::env::set_current_dir(scratch.path())?;
    let parts: [(_, Part); 3] =
        [("harness", harness::measure), ("oracle", oracle::measure), ("growth", growth::measure)];
    for (name, measure) in parts {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            measure(scratch.path())?;
        }
    }
    Ok(())
}

fn opspec(subcommand: &str, arguments: &[&str]) -> Command {
    let mut command = Command::new(OPSPEC);
    command.arg(subcommand).args(arguments);
    command
}

fn report(what: &str, ours: f64, theirs: f64, unit: &str) {
    let digits = if theirs < 50.0 { 2 } else { 0 };
    println!(
        "{what:<66} {:>7.2}×  {ours:.digits$} against {theirs:.digits$} {unit}",
        ours / theirs
    );
}

/// Runs a command without its output, and says whether it ended with status 0.
fn succeeds(command: &mut Command) -> Result<bool> {
    let status = command.stdout(Stdio::null()).stderr(Stdio::null()).status();
    Ok(status
        .map_err(|cause| format!("cannot run {:?}: {cause}", command.get_program()))?
        .success())
}

/// Runs a command that must do its job. Status 1 is opspec's for findings, which is a job done.
fn complete(command: &mut Command) -> Result<()> {
    match command.stdout(Stdio::null()).stderr(Stdio::null()).status()?.code() {
        Some(0 | 1) => Ok(()),
        _ => Err(format!("{command:?} failed").into()),
    }
}

/// The median wall time of each job, in seconds. They take turns, so that a busy moment hits all
/// alike.
fn side_by_side<const N: usize>(
    rounds: usize,
    jobs: [&dyn Fn() -> Result<()>; N],
) -> Result<[f64; N]> {
    let mut seconds = [const { Vec::new() }; N];
    for _ in 0..rounds {
        for (job, times) in jobs.iter().zip(&mut seconds) {
            let start = Instant::now();
            job()?;
            times.push(start.elapsed().as_secs_f64());
        }
    }
    Ok(seconds.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    }))
}
