//! A seed's programs, without those that the user excludes.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::Path;

use crate::base::error::{Error, Result};
use crate::base::files::write_atomically;
use crate::base::parallel::Parallel;
use crate::generate::stream::Stream;
use crate::harness::Patterns;
use crate::spec::Spec;
use crate::suite::Case;
use crate::value::wire;

#[derive(Clone, Copy)]
pub(crate) struct Programs<'p> {
    pub spec: &'p Spec,
    pub stream: Stream<'p>,
    pub excluded: &'p Patterns,
}

impl Programs<'_> {
    /// One case, and how many were left out on the way to it. An excluded program is replaced by
    /// one from another seed, so that every other program stays as it is.
    pub fn case(self, index: u64) -> Result<(Case, u64)> {
        const TRIES: u64 = 1_000;
        // Odd and large, so that the seeds that people type do not lead to one another.
        const STEP: u64 = 0x9e37_79b9_7f4a_7c15;
        let mut case = self.stream.case(index)?;
        for left_out in 0..TRIES {
            if !self.is_excluded(&case) {
                return Ok((case, left_out));
            }
            let seed = self.stream.seed.wrapping_add(STEP.wrapping_mul(left_out + 1));
            let id = case.request.id;
            case = Stream { seed, ..self.stream }.case(index)?;
            case.request.id = id;
        }
        Err(Error::new(format!("{TRIES} programs in a row are excluded"))
            .hint("exclude less, or ask for other rules"))
    }

    pub fn is_excluded(self, case: &Case) -> bool {
        self.excluded.fit(self.spec, case)
    }

    /// Writes the first `count` cases as JSON Lines. Gives the number of programs left out.
    pub fn write_lines(self, count: u64, jobs: NonZeroUsize, out: &mut dyn Write) -> Result<u64> {
        let as_line = |_, case: Case, lines: &mut Vec<u8>| Ok(wire::write_line(lines, &case)?);
        self.for_each(count, jobs, as_line, out)
    }

    /// Writes each of the first `count` programs to a file, and its case to another. Gives the
    /// number of programs left out.
    pub fn write_files(
        self,
        count: u64,
        jobs: NonZeroUsize,
        folder: &Path,
        extension: &str,
    ) -> Result<u64> {
        let extension = extension.trim_start_matches('.');
        let is_taken = extension.eq_ignore_ascii_case("json");
        if is_taken || extension.is_empty() || extension.contains('/') {
            return Err(Error::new(format!("`{extension}` cannot be the programs' extension"))
                .hint("give --extension a plain word other than `json`, which the cases have"));
        }

        let notation = self.stream.generator.oracle.notation();
        let as_files = |index: u64, case: Case, _: &mut Vec<u8>| {
            let path = |ending| folder.join(format!("{}-{index:06}.{ending}", self.stream.seed));
            let mut line = Vec::new();
            wire::write_line(&mut line, &case)?;
            let program = notation.join(&case.request.setup, &case.request.expr);
            write_atomically(&path(extension), program + "\n")?;
            write_atomically(&path("json"), line)
        };
        self.for_each(count, jobs, as_files, &mut io::sink())
    }

    /// Makes the cases on several threads. What `handle` adds to its buffer goes to `out` in order.
    fn for_each(
        self,
        count: u64,
        jobs: NonZeroUsize,
        handle: impl Fn(u64, Case, &mut Vec<u8>) -> Result<()> + Sync,
        out: &mut dyn Write,
    ) -> Result<u64> {
        const CHUNK: u64 = 256;
        let make_chunk = |first: u64| {
            let (mut output, mut left_out) = (Vec::new(), 0);
            for index in first..count.min(first.saturating_add(CHUNK)) {
                let (case, others) = self.case(index)?;
                handle(index, case, &mut output)?;
                left_out += others;
            }
            Ok((output, left_out))
        };

        let (firsts, mut all_left_out) = ((0..count).step_by(CHUNK as usize), 0);
        Parallel::streaming(jobs).in_order(firsts, make_chunk, |(output, left_out)| {
            all_left_out += left_out;
            Ok(out.write_all(&output)?)
        })?;
        Ok(all_left_out)
    }
}
