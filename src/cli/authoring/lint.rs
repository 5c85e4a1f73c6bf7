//! `lint`.

use annotate_snippets::Level;
use fnv::FnvHashSet;

use crate::base::error::{Error, Result};
use crate::base::text::{printable, quoted};
use crate::cli::{Context, Status, complain, write_styled};
use crate::lint::{Selection, check};
use crate::report::style::{BAD, GOOD};
use crate::spec::LoadOptions;

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    /// The language. Without it, all that --pack brings or else all built-in ones, with their
    /// profiles.
    #[arg(long, short, value_name = "L")]
    lang: Option<String>,
    /// Checks the language under this profile.
    #[arg(long, short, value_name = "P")]
    profile: Option<String>,
    /// Takes the document as printed, mistakes included.
    #[arg(long)]
    no_errata: bool,
}

impl Arguments {
    pub fn execute(self, context: &Context) -> Result<Status> {
        let selection =
            Selection { language: self.lang.as_deref(), profile: self.profile.as_deref() };
        let packs = selection.packs(&context.catalog)?;
        // A profile inherits its language's faults, which are shown once.
        let (mut shown, mut unloadable) = (FnvHashSet::default(), Vec::new());
        for (pack, profile) in &packs {
            let name = profile
                .as_ref()
                .map_or(pack.name.clone(), |profile| format!("{} under {profile}", pack.name));
            let options = LoadOptions {
                profile: profile.as_deref(),
                without_errata: self.no_errata,
                lenient: true,
            };
            let (level, mut findings) = match check(pack, options) {
                Ok(findings) => (Level::WARNING, findings),
                Err(error) if packs.len() == 1 => return Err(error),
                Err(error) => {
                    unloadable.push(name.clone());
                    (Level::ERROR, vec![error])
                }
            };
            let count = findings.len();
            findings.retain(|finding| shown.insert(finding.to_string()));
            findings.iter().for_each(|finding| complain(level.clone(), finding));
            summarize(&name, count)?;
        }
        if !unloadable.is_empty() {
            return Err(Error::new(format!("could not check {}", quoted(unloadable))));
        }
        Ok(if shown.is_empty() { Status::AllWell } else { Status::Findings })
    }
}

fn summarize(name: &str, count: usize) -> Result<()> {
    let (style, verdict) = match count {
        0 => (GOOD, "no findings".to_owned()),
        1 => (BAD, "1 finding".to_owned()),
        _ => (BAD, format!("{count} findings")),
    };
    write_styled(|out| Ok(writeln!(out, "{}: {style}{verdict}{style:#}", printable(name))?))
}
