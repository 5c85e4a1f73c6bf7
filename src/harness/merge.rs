//! Joins the reports of a run's shards.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::Report;
use crate::base::error::{Error, Result};

/// The report of the whole run. Its cases keep the causes that their shards gave them.
pub(crate) fn merge(paths: &[PathBuf]) -> Result<Report> {
    let (mut whole, mut cases, mut path_of_shard) = (None, Vec::new(), BTreeMap::new());
    for path in paths {
        let mut report = Report::read(path)?;
        let index = report.shard.map_or(1, |shard| shard.index);
        cases.append(&mut report.cases);
        let (first_path, first) = whole.get_or_insert_with(|| (path, report.clone()));
        let (one, other) = (first_path.display(), path.display());
        if let Some((what, a, b)) = difference(first, &report) {
            return Err(Error::new(format!(
                "{one} and {other} are not of one run: {what} is {a} in one and {b} in the other"
            ))
            .hint("run every shard with the same arguments but for K in --shard K/N"));
        }
        first.complete &= report.complete;
        if let Some(earlier) = path_of_shard.insert(index, path) {
            let earlier = earlier.display();
            return Err(Error::new(format!("{earlier} and {other} are the same shard"))
                .hint("give each shard's report once"));
        }
    }
    let (_, mut whole) = whole.ok_or_else(|| Error::new("there is no report to merge"))?;
    let count = whole.shard.take().map_or(1, |shard| shard.count);
    whole.set_cases(cases);
    // A shard with no cases prints no report, and is not missed.
    let missing = (1..=count).find(|index| !path_of_shard.contains_key(index));
    match missing.filter(|_| whole.summary.total() != whole.selected) {
        Some(index) => Err(Error::new(format!("the report of shard {index}/{count} is missing"))
            .hint("give the reports of all the shards")),
        None => check_sum(&whole).map(|()| whole),
    }
}

fn difference(a: &Report, b: &Report) -> Option<(&'static str, String, String)> {
    let traits = |report: &Report| {
        let text =
            |text: &Option<String>| text.as_ref().map_or("none".into(), |t| format!("`{t}`"));
        [
            ("the language", text(&report.language)),
            ("the profile", text(&report.profile)),
            ("the implementation", format!("`{}`", report.implementation)),
            ("the version", text(&report.version)),
            ("the number of shards", report.shard.map_or(1, |shard| shard.count).to_string()),
            ("the number of selected cases", report.selected.to_string()),
        ]
    };
    let mut pairs = traits(a).into_iter().zip(traits(b));
    pairs.find(|(a, b)| a != b).map(|((what, a), (_, b))| (what, a, b))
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
