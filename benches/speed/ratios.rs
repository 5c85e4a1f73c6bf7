//! Each command against its yardstick.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use opspec::Request;

use crate::floor::{self, Floor};
use crate::{NEKO_2, Result, complete, opspec, side_by_side, succeeds};

const ROUNDS: usize = 3;
/// A file each is so slow that an even sample of the suite has to do.
const TURNT_SAMPLE: usize = 300;
const FUZZ_CASES: [&str; 4] = ["--seed", "1", "--count", "32000"];

pub fn measure(scratch: &Path) -> Result<()> {
    let cores = std::thread::available_parallelism()?.get();
    let suite_file = scratch.join("suite.jsonl");
    let suite = programs(opspec("export", &NEKO_2), &suite_file)?;
    let count = suite.len() as f64;
    println!("{} cases in the suite, {cores} cores, medians of {ROUNDS} rounds", suite.len());

    let run = || complete(opspec("run", &NEKO_2).args(["--impl", "neko"]));
    let floor = Floor::prepare(&scratch.join("suite"), &suite, cores)?;
    let [run, floor] = side_by_side(ROUNDS, [&run, &|| floor.run()])?;
    let turnt = turnt_rate(&scratch.join("turnt"), &suite)?;
    report("run, speed against turnt -j", count / run / turnt, "at least 80", count / run, turnt);
    report("run, time against the floor", run / floor, "at most 1.5", count / run, count / floor);

    let serve = || complete(opspec("serve", &NEKO_2).stdin(File::open(&suite_file)?));
    let floor = Floor::prepare(&scratch.join("one-core"), &suite, 1)?;
    let [serve, floor] = side_by_side(ROUNDS, [&serve, &|| floor.run()])?;
    report(
        "serve, speed against the floor on one core",
        floor / serve,
        "at least 20",
        count / serve,
        count / floor,
    );

    let neko = [&["--lang", "neko"], &FUZZ_CASES[..]].concat();
    let generated = programs(opspec("gen", &neko), &scratch.join("generated.jsonl"))?;
    let fuzz = || complete(opspec("fuzz", &neko).args(["--impl", "neko"]));
    let floor = Floor::prepare(&scratch.join("fuzz"), &generated, cores)?;
    let [fuzz, floor] = side_by_side(ROUNDS, [&fuzz, &|| floor.run()])?;
    let count = generated.len() as f64;
    report(
        "fuzz, time against the floor",
        fuzz / floor,
        "at most 1.5",
        count / fuzz,
        count / floor,
    );

    let source = scratch.join("sum.neko");
    fs::write(&source, "$print(1 + 2);")?;
    let eval = || complete(&mut opspec("eval", &["--lang", "neko", "1 + 2"]));
    let [eval, real] =
        side_by_side(20 * ROUNDS, [&eval, &|| floor::compile_and_run(&source).map(drop)])?;
    report("eval, time against nekoc and neko", eval / real, "at most 0.5", 1.0 / eval, 1.0 / real);
    Ok(())
}

fn report(what: &str, ratio: f64, goal: &str, our_rate: f64, their_rate: f64) {
    println!(
        "{what:<44} {ratio:>7.2}×  goal: {goal:<12} {our_rate:>8.0} against {their_rate:.0} a second"
    );
}

/// The programs that a command prints, which are also kept in `file`.
fn programs(mut command: Command, file: &Path) -> Result<Vec<Request>> {
    let lines = String::from_utf8(command.output()?.stdout)?;
    fs::write(file, &lines)?;
    Ok(lines.lines().map(serde_json::from_str).collect::<serde_json::Result<_>>()?)
}

/// Cases a second when each is a file with a saved output.
fn turnt_rate(folder: &Path, suite: &[Request]) -> Result<f64> {
    fs::create_dir_all(folder)?;
    fs::write(folder.join("turnt.toml"), "command = \"nekoc {filename} && neko {base}.n\"\n")?;
    let mut files = Vec::new();
    for (index, program) in suite.iter().step_by(suite.len() / TURNT_SAMPLE).enumerate() {
        files.push(folder.join(format!("case{index}.neko")));
        fs::write(&files[index], floor::statement(program))?;
    }
    succeeds(Command::new("turnt").args(["-j", "--save"]).args(&files))?;
    let [seconds] = side_by_side(1, [&|| complete(Command::new("turnt").arg("-j").args(&files))])?;
    Ok(files.len() as f64 / seconds)
}
