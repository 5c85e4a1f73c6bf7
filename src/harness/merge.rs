//! Joins the reports of a run's shards.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::Report;
use crate::base::error::{Error, Result};
use crate::base::text::quoted;

/// The report of the whole run. Its cases keep the causes that their shards gave them.
pub(crate) fn merge(paths: &[PathBuf]) -> Result<Report> {
    let mut shards: Vec<(&PathBuf, Report)> = Vec::new();
    let mut path_of_shard = BTreeMap::new();
    for path in paths {
        let (report, other) = (Report::read(path)?, path.display());
        for (earlier_path, earlier) in &shards {
            if let Some((what, a, b)) = difference(earlier, &report) {
                let one = earlier_path.display();
                let cause = format!("{what} is {a} in one and {b} in the other");
                return Err(Error::new(format!("{one} and {other} are not of one run: {cause}"))
                    .hint("run every shard with the same arguments but for K in --shard K/N"));
            }
        }
        if let Some(earlier) = path_of_shard.insert(report.shard.map_or(1, |it| it.index), path) {
            let earlier = earlier.display();
            return Err(Error::new(format!("{earlier} and {other} are the same shard"))
                .hint("give each shard's report once"));
        }
        shards.push((path, report));
    }

    shards.sort_by_key(|(_, report)| report.shard.map(|shard| shard.index));
    let whole = shards.into_iter().map(|(_, report)| report).reduce(join);
    let mut whole = whole.ok_or_else(|| Error::new("there is no report to merge"))?;
    let count = whole.shard.take().map_or(1, |shard| shard.count);
    if let Some(generated) = &mut whole.generated {
        generated.reached = None;
    } else if whole.findings.is_none() {
        let cases = std::mem::take(&mut whole.cases);
        whole.set_cases(cases);
    }

    // A shard with no cases prints no report, and is not missed.
    let could_be_empty = |index: u64| match whole.generated {
        Some(_) => index > whole.selected,
        None => whole.summary.total() == whole.selected,
    };
    let missing = (1..=count).find(|index| !path_of_shard.contains_key(index));
    match missing.filter(|&index| !could_be_empty(index)) {
        Some(index) => Err(Error::new(format!("the report of shard {index}/{count} is missing"))
            .hint("give the reports of all the shards")),
        None if whole.findings.is_some() => Ok(whole),
        None => check_sum(&whole).map(|()| whole),
    }
}

fn join(mut whole: Report, mut shard: Report) -> Report {
    whole.complete &= shard.complete;
    whole.bad_exit = whole.bad_exit.or(shard.bad_exit.take());
    let (Some(generated), Some(more)) = (&mut whole.generated, &shard.generated) else {
        whole.cases.append(&mut shard.cases);
        return whole;
    };
    generated.absorb(more);
    // With --time alone, each shard selects as many programs as it gets through.
    whole.selected = whole.selected.max(generated.tally.programs);
    whole.excluded = whole.excluded.saturating_add(shard.excluded);
    whole.summary.absorb(&shard.summary);
    let findings = whole.findings().chain(shard.findings());
    whole.set_findings(findings.map(|(case, note)| (case.clone(), note.clone())).collect());
    whole
}

/// The first thing that both reports tell and in which they differ.
fn difference(a: &Report, b: &Report) -> Option<(&'static str, String, String)> {
    // Reports of the first release know a list only by its path, and so does one that was blessed.
    let by_path = a.known.is_none() || b.known.is_none();
    let traits = |report: &Report| {
        let text = |text: Option<&String>| Some(text.map_or("none".into(), |t| format!("`{t}`")));
        let generated = report.generated.as_ref();
        let command = generated.map_or("`run`", |_| "`fuzz`");
        let selection = report.selection.as_ref().map(|words| match words[..] {
            [] => "everything".to_owned(),
            _ => quoted(BTreeSet::from_iter(words)),
        });
        [
            ("the command", Some(command.to_owned())),
            ("the release of opspec", report.opspec.clone()),
            ("the language", text(report.language.as_ref())),
            ("the profile", text(report.profile.as_ref())),
            ("the implementation", text(Some(&report.implementation))),
            ("the version", text(report.version.as_ref())),
            ("the seed", generated.map(|it| it.seed.to_string())),
            ("the number of shards", Some(report.shard.map_or(1, |it| it.count).to_string())),
            ("the selection", selection),
            (
                "the number of selected cases",
                generated.is_none().then(|| report.selected.to_string()),
            ),
            ("the list of known failures", Some(list_of(report, by_path))),
        ]
    };
    let differing = |((what, a), (_, b)): ((_, Option<String>), (_, Option<String>))| {
        a.zip(b).filter(|(a, b)| a != b).map(|(a, b)| (what, a, b))
    };
    let (what, one, other) = traits(a).into_iter().zip(traits(b)).find_map(differing)?;
    if what != "the list of known failures" || by_path {
        return Some((what, one, other));
    }
    let [one, other] =
        [(a, one), (b, other)].map(|(it, hash)| format!("{} ({hash})", list_of(it, true)));
    Some((what, one, other))
}

fn list_of(report: &Report, by_path: bool) -> String {
    if let Some(fingerprint) = report.known.as_ref().filter(|_| !by_path) {
        return fingerprint.clone();
    }
    let options = report.arguments.iter().take_while(|word| *word != "--");
    let mut rest = options.skip_while(|word| !["--known", "--no-known"].contains(&word.as_str()));
    match (rest.next().map(String::as_str), rest.next()) {
        (Some("--known"), Some(path)) => format!("`--known {path}`"),
        (Some(_), _) => "`--no-known`".to_owned(),
        (None, _) => "the default".to_owned(),
    }
}

fn check_sum(whole: &Report) -> Result<()> {
    let (total, selected) = (whole.summary.total(), whole.selected);
    let cause = match whole.cases.windows(2).find(|pair| pair[0].id == pair[1].id) {
        Some(pair) => format!("the case `{}` is in the reports twice", pair[0].id),
        None if total == 0 => "the reports hold no cases".to_owned(),
        None if whole.complete && total != selected => {
            format!("the reports hold {total} cases, and {selected} were selected")
        }
        None => return Ok(()),
    };
    Err(Error::new(cause).hint("merge takes what `opspec run --shard K/N --format json` prints"))
}
