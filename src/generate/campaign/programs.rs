//! A seed's programs, without those that the user excludes.

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::Path;

use crate::base::error::{Error, Result};
use crate::base::files::write_atomically;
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

    /// As [`Stream::write_lines`]. Gives the number of programs left out.
    pub fn write_lines(self, count: u64, out: &mut dyn Write) -> Result<u64> {
        let write = |index| {
            let (case, left_out) = self.case(index)?;
            wire::write_line(out, &case)?;
            Ok(left_out)
        };
        (0..count).map(write).sum()
    }

    /// As [`Stream::write_files`]. Gives the number of programs left out.
    pub fn write_files(self, count: u64, folder: &Path, extension: &str) -> Result<u64> {
        // This writes nothing, and refuses an extension that will not do.
        self.stream.write_files(0, NonZeroUsize::MIN, folder, extension)?;
        let write = |index: u64| {
            let (case, left_out) = self.case(index)?;
            let path = |ending| folder.join(format!("{}-{index:06}.{ending}", self.stream.seed));
            let notation = self.stream.generator.oracle.notation();
            let program = notation.join(&case.request.setup, &case.request.expr);
            let mut line = Vec::new();
            wire::write_line(&mut line, &case)?;
            write_atomically(&path(extension.trim_start_matches('.')), program + "\n")?;
            write_atomically(&path("json"), line).map(|()| left_out)
        };
        (0..count).map(write).sum()
    }
}
