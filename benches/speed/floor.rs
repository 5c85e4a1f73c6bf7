//! The least that running programs on the Neko VM can cost: all in prebuilt files, with no
//! isolation.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use opspec::Request;

use crate::{Result, succeeds};

/// More cases than this in one file overflow the compiler's stack.
const MOST_IN_A_FILE: usize = 8000;

pub struct Floor {
    /// The files that each core runs, one after the other.
    lanes: Vec<Vec<PathBuf>>,
}

/// A program that prints its value, or a word if it raises an exception.
pub fn statement(program: &Request) -> String {
    format!(
        "try {{ {} $print({}, \"\\n\"); }} catch e $print(\"error\\n\");\n",
        program.setup, program.expr
    )
}

impl Floor {
    /// Leaves out the few programs that do not compile or that kill the VM, which would end a file
    /// early.
    pub fn prepare(folder: &Path, programs: &[Request], cores: usize) -> Result<Self> {
        fs::create_dir_all(folder)?;
        let statements: Vec<_> = programs.iter().map(statement).collect();
        let mut lanes = Vec::new();
        for (lane, share) in statements.chunks(statements.len().div_ceil(cores)).enumerate() {
            let per_file = share.len().div_ceil(share.len().div_ceil(MOST_IN_A_FILE));
            let write = |(index, statements): (usize, &[String])| {
                let path = folder.join(format!("lane{lane}part{index}.neko"));
                fs::write(&path, survivors(&path, statements)?)?;
                Ok(path)
            };
            lanes.push(share.chunks(per_file).enumerate().map(write).collect::<Result<_>>()?);
        }
        Ok(Self { lanes })
    }

    pub fn run(&self) -> Result<()> {
        let run_lane =
            |files: &[PathBuf]| files.iter().all(|file| compile_and_run(file).unwrap_or(false));
        let all_ran = std::thread::scope(|scope| {
            let lanes: Vec<_> =
                self.lanes.iter().map(|files| scope.spawn(|| run_lane(files))).collect();
            lanes.into_iter().all(|lane| lane.join().unwrap_or(false))
        });
        if all_ran { Ok(()) } else { Err("a file of the floor did not run to its end".into()) }
    }
}

fn survivors(scratch: &Path, statements: &[String]) -> Result<String> {
    let source = statements.concat();
    fs::write(scratch, &source)?;
    if compile_and_run(scratch)? {
        return Ok(source);
    }
    match statements.split_at(statements.len() / 2) {
        ([], _) => Ok(String::new()),
        (first, second) => Ok(survivors(scratch, first)? + &survivors(scratch, second)?),
    }
}

pub fn compile_and_run(source: &Path) -> Result<bool> {
    Ok(succeeds(Command::new("nekoc").arg(source))?
        && succeeds(Command::new("neko").arg(source.with_extension("n")))?)
}
