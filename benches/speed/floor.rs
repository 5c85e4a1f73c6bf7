//! The least that running programs on a real implementation can cost: all in prebuilt files, with
//! no isolation.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use opspec::Request;

use crate::{Result, succeeds};

/// How an implementation runs programs without opspec.
#[derive(Clone, Copy)]
pub struct Toolchain {
    pub extension: &'static str,
    /// Prints a program's value, or a word if it raises an exception.
    pub statement: fn(&Request) -> String,
    /// Says whether a file ran to its end.
    pub run: fn(&Path) -> Result<bool>,
    /// The same, as `turnt` wants it.
    pub turnt_command: &'static str,
    most_in_a_file: usize,
}

pub const NEKO: Toolchain = Toolchain {
    extension: "neko",
    statement: |Request { setup, expr, .. }| {
        format!("try {{ {setup} $print({expr}, \"\\n\"); }} catch e $print(\"error\\n\");\n")
    },
    run: |source| {
        Ok(succeeds(Command::new("nekoc").arg(source))?
            && succeeds(Command::new("neko").arg(source.with_extension("n")))?)
    },
    turnt_command: "nekoc {filename} && neko {base}.n",
    // More overflow the compiler's stack.
    most_in_a_file: 8000,
};

pub const NODE: Toolchain = Toolchain {
    extension: "js",
    statement: |Request { setup, expr, .. }| {
        let value = format!("(function () {{ {setup}\n;return ({expr}\n); }})()");
        format!("try {{ console.log({value}); }} catch {{ console.log('error'); }}\n")
    },
    run: |source| succeeds(Command::new("node").arg(source)),
    turnt_command: "node {filename}",
    most_in_a_file: usize::MAX,
};

pub struct Floor {
    toolchain: Toolchain,
    /// The files that each core runs, one after the other.
    lanes: Vec<Vec<PathBuf>>,
}

impl Floor {
    /// Leaves out the few programs that do not compile or that kill the process, which would end a
    /// file early.
    pub fn prepare(toolchain: Toolchain, folder: &Path, programs: &[Request]) -> Result<Self> {
        fs::create_dir_all(folder)?;
        let cores = std::thread::available_parallelism()?.get();
        let mut lanes = Vec::new();
        for lane in 0..cores {
            // Every so many, since a suite's long programs stand together.
            let own = programs.iter().skip(lane).step_by(cores);
            let share: Vec<_> = own.map(toolchain.statement).collect();
            let per_file = share.len().div_ceil(share.len().div_ceil(toolchain.most_in_a_file));
            let write = |(index, statements): (usize, &[String])| {
                let path = folder.join(format!("lane{lane}part{index}.{}", toolchain.extension));
                fs::write(&path, survivors(toolchain, &path, statements)?)?;
                Ok(path)
            };
            lanes.push(share.chunks(per_file).enumerate().map(write).collect::<Result<_>>()?);
        }
        Ok(Self { toolchain, lanes })
    }

    pub fn run(&self) -> Result<()> {
        let run_lane = |files: &[PathBuf]| {
            files.iter().all(|file| (self.toolchain.run)(file).unwrap_or(false))
        };
        let all_ran = std::thread::scope(|scope| {
            let lanes: Vec<_> =
                self.lanes.iter().map(|files| scope.spawn(|| run_lane(files))).collect();
            lanes.into_iter().all(|lane| lane.join().unwrap_or(false))
        });
        if all_ran { Ok(()) } else { Err("a file of the floor did not run to its end".into()) }
    }
}

fn survivors(toolchain: Toolchain, scratch: &Path, statements: &[String]) -> Result<String> {
    let source = statements.concat();
    fs::write(scratch, &source)?;
    if (toolchain.run)(scratch)? {
        return Ok(source);
    }
    match statements.split_at(statements.len() / 2) {
        ([], _) => Ok(String::new()),
        (first, second) => {
            Ok(survivors(toolchain, scratch, first)? + &survivors(toolchain, scratch, second)?)
        }
    }
}
