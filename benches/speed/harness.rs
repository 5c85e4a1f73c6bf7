//! `run` and `fuzz` on real implementations, against other ways to run the same programs.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use opspec::Request;
use serde_json::Value as Json;

use crate::floor::{Floor, NEKO, NODE, Toolchain};
use crate::{NEKO_2, ROUNDS, Result, complete, opspec, report, side_by_side, succeeds};

/// A process a case is so slow that an even sample of the suite has to do.
const TURNT_SAMPLE: usize = 200;
const FUZZ_CASES: [&str; 4] = ["--seed", "1", "--count", "32000"];
const CRASHES: usize = 1000;

pub fn measure(scratch: &Path) -> Result<()> {
    suite(&scratch.join("node"), NODE, "node", &["--lang", "javascript"])?;
    suite(&scratch.join("neko"), NEKO, "neko", &NEKO_2)?;
    fuzz(scratch)?;
    crashes(scratch)
}

fn suite(folder: &Path, toolchain: Toolchain, adapter: &str, language: &[&str]) -> Result<()> {
    let (count, programs) = programs(opspec("export", language))?;
    let run = || complete(opspec("run", language).args(["--impl", adapter]));
    let floor = Floor::prepare(toolchain, folder, &programs)?;
    let [run, floor] = side_by_side(ROUNDS, [&run, &|| floor.run()])?;
    let turnt = turnt_rate(toolchain, &folder.join("turnt"), &programs)?;

    let what = format!("run --impl {adapter}, {count} cases");
    report(&format!("{what}: time against the floor"), run, floor, "s");
    report(&format!("{what}: rate against turnt -j"), count as f64 / run, turnt, "a second");
    Ok(())
}

fn fuzz(scratch: &Path) -> Result<()> {
    let neko = [&["--lang", "neko"], &FUZZ_CASES[..]].concat();
    let fuzz = || complete(opspec("fuzz", &neko).args(["--impl", "neko"]));
    let floor = Floor::prepare(NEKO, &scratch.join("fuzz"), &programs(opspec("gen", &neko))?.1)?;
    let [fuzz, floor] = side_by_side(ROUNDS, [&fuzz, &|| floor.run()])?;
    report("fuzz --impl neko: time against the floor", fuzz, floor, "s");
    Ok(())
}

/// An implementation that answers the first case, and is killed by each of the others.
fn crashes(scratch: &Path) -> Result<()> {
    const DRIVER: &str = r#"import json, os, sys
for request in map(json.loads, sys.stdin):
    if request["expr"] != "1":
        os.kill(os.getpid(), 9)
    one = {"type": "int", "value": "1"}
    print(json.dumps({"id": request["id"], "outcome": "value", "value": one}), flush=True)
"#;
    let case = |number| format!("[[case]]\nid = '{number}'\nexpr = '{number}'\nvalue = '1'\n");
    let cases: String = (1..=CRASHES + 1).map(case).collect();
    fs::write(scratch.join("crashes.toml"), format!("format = 1\n{cases}"))?;
    let driver = ["/usr/bin/python3", "-S", "-c", DRIVER];

    let arguments = ["--lang", "neko", "--cases", "crashes.toml", "--jobs", "1", "--"];
    let run = || complete(opspec("run", &arguments).args(driver));
    let start = || complete(Command::new(driver[0]).args(&driver[1..]).stdin(Stdio::null()));
    let [run, starts] = side_by_side(1, [&run, &|| (0..CRASHES).try_for_each(|_| start())])?;
    report("1,000 crashes, one job: time against 1,000 starts", run, starts, "s");
    Ok(())
}

/// How many cases a command prints, and the programs of those that are no syntax errors.
fn programs(mut command: Command) -> Result<(usize, Vec<Request>)> {
    let (lines, mut programs) = (String::from_utf8(command.output()?.stdout)?, Vec::new());
    for line in lines.lines() {
        let case: Json = serde_json::from_str(line)?;
        if case["expected"]["phase"] != "syntax" {
            programs.push(serde_json::from_value(case)?);
        }
    }
    Ok((lines.lines().count(), programs))
}

/// Cases a second when each is a file with a saved output.
fn turnt_rate(toolchain: Toolchain, folder: &Path, suite: &[Request]) -> Result<f64> {
    fs::create_dir_all(folder)?;
    fs::write(folder.join("turnt.toml"), format!("command = '{}'\n", toolchain.turnt_command))?;
    let mut files = Vec::new();
    for (index, program) in suite.iter().step_by(suite.len() / TURNT_SAMPLE).enumerate() {
        files.push(folder.join(format!("case{index}.{}", toolchain.extension)));
        fs::write(&files[index], (toolchain.statement)(program))?;
    }
    succeeds(Command::new("turnt").args(["-j", "--save"]).args(&files))?;
    let [seconds] = side_by_side(1, [&|| complete(Command::new("turnt").arg("-j").args(&files))])?;
    Ok(files.len() as f64 / seconds)
}
