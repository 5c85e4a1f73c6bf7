//! `fuzz`.

use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;
use std::time::Duration;

use super::generating::FilterFlags;
use super::named_target;
use super::output::Output;
use crate::base::error::{Error, Result};
use crate::cli::validating::{FindingFormat, Format, ImplementationChoice, parse_time};
use crate::cli::{Context, Exclusion, LanguageChoice, Status, warn};
use crate::generate::campaign::{Campaign, Programs};
use crate::generate::stream::Stream;
use crate::harness::{Generated, Patterns, Report, Shard, interrupt};
use crate::report::progress::Progress;

const DEFAULT_COUNT: u64 = 20_000;

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    language: LanguageChoice,
    /// The same seed gives the same programs as in `gen`. The default is a new one, which is
    /// printed.
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Stops after so many programs. The default, without --time, is 20000.
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    count: Option<u64>,
    /// Stops after so long, in seconds or with a unit, such as 10m.
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    time: Option<Duration>,
    /// Only part K of N of the programs. Give every part the same --seed.
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    filter: FilterFlags,
    #[command(flatten)]
    exclusion: Exclusion,
    /// The folder in which each new finding is saved, as a file for `run --cases`.
    #[arg(long, value_name = "DIR", default_value = "opspec-findings")]
    out: PathBuf,
    /// How to print the findings.
    #[arg(long, value_enum, default_value_t)]
    format: FindingFormat,
    #[command(flatten)]
    implementation: ImplementationChoice,
}

impl Arguments {
    pub fn execute(self, context: &Context) -> Result<Status> {
        let target = named_target(context, &self.language, &self.implementation)?;
        Format::from(self.format).check(&target.language)?;
        let known = self.implementation.known_failures(&target, false)?;
        // Short enough to retype, and exact in any JSON reader.
        let seed = self.seed.unwrap_or_else(|| RandomState::new().hash_one(0) >> 32);
        let (spec, excludes) = (target.language.spec(), target.excludes(&self.exclusion));
        let stream = Stream { generator: &self.filter.generator(&target.language)?, seed };
        let excluded = Patterns::new(&excludes, &[])?;
        let excluded = &excluded.with_syntax_errors(target.takes_only_valid_syntax());
        let campaign = Campaign {
            language: &target.language,
            programs: Programs { spec, stream, excluded },
            runner: &target.runner,
            known: &known,
            count: self.count.or(self.time.is_none().then_some(DEFAULT_COUNT)),
            time: self.time,
            shard: self.shard,
        };
        let report = target.report();
        let mut progress = Progress::open_ended(&format!("{} seed {seed}", target.language.name()));
        let results = campaign.run(move |tally, departures| {
            progress.show(tally.programs, || format!("programs, {departures} depart; {tally}"));
        });
        if results.tally.programs == 0 {
            return Err(results.error.unwrap_or_else(|| self.nothing_ran()));
        }
        warn(&target.runner.lingering_warning());
        let mut selection = self.filter.flags();
        selection.extend(excludes.iter().map(|glob| format!("--exclude {glob}")));
        selection.extend(campaign.count.map(|count| format!("--count {count}")));
        let reached = self.shard.map(|_| hex::encode(results.reached));
        let report = Report {
            shard: self.shard,
            selected: campaign.count.unwrap_or(results.tally.programs),
            excluded: results.excluded,
            selection: Some(selection),
            known: Some(known.fingerprint()),
            bad_exit: target.runner.bad_exit(),
            complete: results.error.is_none() && !interrupt::is_interrupted(),
            summary: results.summary,
            generated: Some(Generated { seed, tally: results.tally, reached }),
            ..report
        };
        let output = Output { language: &target.language, report, findings: results.findings };
        let status = output.save_and_print(Some(&self.out), self.format)?;
        results.error.map_or(Ok(status), Err)
    }

    fn nothing_ran(&self) -> Error {
        match self.shard.filter(|_| !interrupt::is_interrupted()) {
            Some(shard) => Error::new(format!("shard {shard} has no programs"))
                .hint("raise --count, or use fewer shards"),
            None => Error::new("the run was interrupted before any program was judged"),
        }
    }
}
