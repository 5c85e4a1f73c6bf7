//! How time and peak memory grow when the work is ten times as large.

use std::fmt::Write;
use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::{NEKO_2, Result, opspec};

const CASES: usize = 100_000;
const FUZZ_CASES: usize = 20_000;
const WRITTEN_CASES: usize = 10_000;
const OPERATORS: usize = 25;

pub fn measure(scratch: &Path) -> Result<()> {
    let generated = |count: usize| scratch.join(format!("{count}.jsonl"));
    let streaming = |subcommand, count: usize| {
        let mut command = opspec(subcommand, &NEKO_2);
        command.args(["--seed", "1", "--count", &count.to_string()]);
        command
    };
    compare("gen", CASES, |count| {
        observe(streaming("gen", count).stdout(File::create(generated(count))?))
    })?;
    compare("serve", CASES, |count| {
        observe(opspec("serve", &NEKO_2).stdin(File::open(generated(count))?).stdout(Stdio::null()))
    })?;
    compare("fuzz", FUZZ_CASES, |count| {
        observe(streaming("fuzz", count).args(["--impl", "neko"]))
    })?;

    let export =
        |pack: &Path| observe(opspec("export", &["--pack"]).arg(pack).stdout(Stdio::null()));
    compare("export, by written cases", WRITTEN_CASES, |count| {
        export(&write_pack(scratch, 1, count)?)
    })?;
    compare("export, by operators", OPERATORS, |count| export(&write_pack(scratch, count, 0)?))?;

    for arguments in [&["--impl", "node"][..], &["--impl", "python3"], &[]] {
        let (seconds, megabytes) = observe(opspec("run", arguments).stdout(Stdio::null()))?;
        println!("run {:<30}: {seconds:5.2} s, {megabytes:3.0} MB", arguments.join(" "));
    }
    Ok(())
}

fn compare(what: &str, size: usize, run: impl Fn(usize) -> Result<(f64, f64)>) -> Result<()> {
    let ((seconds, megabytes), (more_seconds, more_megabytes)) = (run(size)?, run(10 * size)?);
    print!("{what:<26} {size:>7}: {seconds:5.2} s, {megabytes:3.0} MB   ");
    println!("ten times that: {more_seconds:6.2} s, {more_megabytes:3.0} MB");
    Ok(())
}

/// A command's seconds, and the peak megabytes of its own process.
fn observe(command: &mut Command) -> Result<(f64, f64)> {
    let start = Instant::now();
    let mut child = command.stderr(Stdio::null()).spawn()?;
    let mut kilobytes = 0.0;
    loop {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id()))?;
        let peak = status.lines().find_map(|line| {
            line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok()
        });
        kilobytes = peak.unwrap_or(kilobytes);
        match child.try_wait()?.map(|status| status.code()) {
            None => std::thread::sleep(Duration::from_millis(5)),
            Some(Some(0 | 1)) => return Ok((start.elapsed().as_secs_f64(), kilobytes / 1024.0)),
            Some(_) => return Err(format!("{command:?} failed").into()),
        }
    }
}

/// A language of so many additions, with so many written cases in files of a thousand.
fn write_pack(scratch: &Path, operators: usize, cases: usize) -> Result<std::path::PathBuf> {
    let pack = scratch.join(format!("pack-{operators}-{cases}"));
    fs::create_dir_all(pack.join("cases"))?;
    let samples: Vec<_> = (0..20).map(|sample| sample.to_string()).collect();
    let mut language =
        format!("format = 1\nname = 'sums'\nsection = 'Sums'\ntypes.int.samples = {samples:?}\n");
    for index in 0..operators {
        writeln!(language, "[operators.sum{index}]\nforms = ['sum{index}(_, _)']")?;
        writeln!(
            language,
            "[[table]]\nid = 'sum{index}'\nrows = 'int int sum'\nlegend.sum.does = 'int.add'"
        )?;
    }
    fs::write(pack.join("language.toml"), language)?;
    for file in 0..cases / 1000 {
        let case = |index| {
            format!(
                "[[case]]\nid = '{index}'\nexpr = 'sum0({file}, {index})'\nvalue = '{}'\n",
                file + index
            )
        };
        let cases: String = (0..1000).map(case).collect();
        fs::write(pack.join(format!("cases/{file}.toml")), format!("format = 1\n{cases}"))?;
    }
    Ok(pack)
}
