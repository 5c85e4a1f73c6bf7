//! The endless, numbered sequence of cases that a seed stands for.

use std::io::Write;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::path::Path;
use std::sync::mpsc;
use std::thread;

use arbitrary::Unstructured;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::Generator;
use crate::base::error::{Error, Result};
use crate::base::files::write_atomically;
use crate::suite::Case;
use crate::value::wire;

#[derive(Clone, Copy)]
pub(crate) struct Stream<'g> {
    pub generator: &'g Generator<'g>,
    pub seed: u64,
}

impl Stream<'_> {
    /// One case. It depends on no other, so threads and shards can each make their own.
    pub fn case(self, index: u64) -> Result<Case> {
        const TRIES: usize = 2_000;
        const TRIES_AT_OWN_TURN: usize = 3;
        let spec = &self.generator.oracle.spec;
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        let mut turn = u64::from(random.next_u32()).wrapping_add(index);
        random.set_stream(index);
        let mut bytes = [0; 768];
        for tried in 1..=TRIES {
            random.fill_bytes(&mut bytes);
            if let Some(mut case) = self.generator.at_turn(turn, &mut Unstructured::new(&bytes))? {
                case.request.id = format!("{}/gen/{}-{index}", spec.name, self.seed);
                return Ok(case);
            }
            if tried >= TRIES_AT_OWN_TURN {
                turn = random.next_u64();
            }
        }
        Err(Error::new(format!("cannot make a program that the tables of {} specify", spec.title))
            .hint(
                "the operators need forms and cells that are not open, and the types need samples",
            ))
    }

    /// Writes the first `count` cases as JSON Lines.
    pub fn write_lines(self, count: u64, jobs: NonZeroUsize, out: &mut dyn Write) -> Result<()> {
        let prepare = |indexes: Range<u64>| {
            let mut lines = Vec::new();
            for index in indexes {
                wire::write_line(&mut lines, &self.case(index)?)?;
            }
            Ok(lines)
        };
        in_order(count, jobs, prepare, |lines| Ok(out.write_all(&lines)?))
    }

    /// Writes each of the first `count` programs to a file, and its case to another.
    pub fn write_files(
        self,
        count: u64,
        jobs: NonZeroUsize,
        folder: &Path,
        extension: &str,
    ) -> Result<()> {
        let extension = extension.trim_start_matches('.');
        if extension.is_empty() || extension.eq_ignore_ascii_case("json") || extension.contains('/')
        {
            return Err(Error::new(format!("`{extension}` cannot be the programs' extension"))
                .hint("give --extension a plain word other than `json`, which the cases have"));
        }
        let write = |index: u64| {
            let case = self.case(index)?;
            let path = |extension| folder.join(format!("{}-{index:06}.{extension}", self.seed));
            let program =
                self.generator.oracle.notation().join(&case.request.setup, &case.request.expr);
            let mut line = Vec::new();
            wire::write_line(&mut line, &case)?;
            write_atomically(&path(extension), program + "\n")?;
            write_atomically(&path("json"), line)
        };
        in_order(count, jobs, |indexes| indexes.into_iter().try_for_each(write), Ok)
    }
}

/// Has `jobs` threads `prepare` the cases below `count`, some at a time, and hands the results
/// to `consume` in order.
fn in_order<T: Send>(
    count: u64,
    jobs: NonZeroUsize,
    prepare: impl Fn(Range<u64>) -> Result<T> + Sync,
    mut consume: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    const CHUNK: u64 = 256;
    const MOST_JOBS: usize = 64;
    let jobs = jobs.get().min(MOST_JOBS);
    thread::scope(|scope| {
        let start = |job: usize| {
            let (sender, receiver) = mpsc::sync_channel(2);
            let chunks = (0..count).step_by(CHUNK as usize).skip(job).step_by(jobs);
            let mut results =
                chunks.map(|first| prepare(first..count.min(first.saturating_add(CHUNK))));
            scope.spawn(move || results.try_for_each(|result| sender.send(result).ok()));
            receiver
        };
        let receivers: Vec<_> = (0..jobs).map(start).collect();
        let mut results = receivers.iter().cycle().map_while(|receiver| receiver.recv().ok());
        results.try_for_each(|result| consume(result?))
    })
}
