//! One implementation's results, laid over one language's tables.

use std::path::PathBuf;
use std::sync::Arc;

use fnv::{FnvHashMap, FnvHashSet};
use indexmap::IndexMap;
use serde::Serialize;

use super::Edition;
use super::details::shown;
use super::subjects::subjects;
use crate::base::error::{Error, Result};
use crate::base::text::{abridged, nearest, printable, quoted};
use crate::harness::causes::{Group, groups};
use crate::harness::{Judged, Report, Verdict};
use crate::language::Language;
use crate::render::view::{Grid, explanation, grouped};
use crate::spec::{RuleId, Spec};

const MOST_DEPARTURES: usize = 3;
const LONGEST_NAME: usize = 40;

/// A run, as the front page and the badge sum it up.
#[derive(Serialize)]
pub(super) struct Run {
    pub title: String,
    version: Option<String>,
    language: String,
    pub file: String,
    pub badge: String,
    total: Count,
    /// Whether it had fewer cases than the suite has, being a shard, filtered or cut short.
    partial: bool,
    suite_size: usize,
    pub sections: IndexMap<String, Count>,
    /// The cases that use no rule, such as those of bare syntax.
    unplaced: Count,
}

#[derive(Serialize)]
pub(super) struct Results {
    pub run: Run,
    verdicts: Vec<(Verdict, u64)>,
    causes: Vec<Cause>,
    /// By the id of a table, and by the first rule of a cell or a rule in prose.
    tables: FnvHashMap<String, Count>,
    cells: FnvHashMap<Arc<str>, Count>,
    #[serde(skip)]
    pub findings: IndexMap<Arc<str>, Finding>,
}

#[derive(Clone, Copy, Default, Serialize)]
pub(super) struct Count {
    pub cases: usize,
    pub departed: usize,
}

/// How the cases about one rule went.
#[derive(Serialize)]
pub(super) struct Finding {
    #[serde(flatten)]
    pub tally: Count,
    departures: Vec<Departure>,
}

#[derive(Serialize)]
struct Departure {
    verdict: Verdict,
    program: String,
    expected: String,
    actual: String,
    cause: Option<String>,
    reason: Option<String>,
}

/// Cases that went wrong for one reason.
#[derive(Serialize)]
struct Cause {
    cases: usize,
    says: Option<String>,
    /// The rule that the smallest of them is about.
    rule: Option<Arc<str>>,
    smallest: Departure,
}

/// The reports by language. One that covers several languages is split.
pub(super) fn read(
    paths: &[PathBuf],
    languages: &[Language],
) -> Result<IndexMap<String, Vec<Report>>> {
    let mut reports: IndexMap<_, Vec<_>> = IndexMap::new();
    for path in paths {
        let mut report = Report::read(path)?;
        let refusal = |fault: String| Error::new(format!("{} {fault}", path.display()));
        if report.cases.is_empty() {
            return Err(refusal("has no cases".into()).hint("leave it out, or run the suite again"));
        }
        let cases = std::mem::take(&mut report.cases);
        let language_of = |case: &Judged| {
            let from_id = || case.id.split('/').next().unwrap_or_default().to_owned();
            report.language.clone().unwrap_or_else(from_id)
        };
        for (name, cases) in grouped(cases, language_of) {
            let Some(language) = languages.iter().find(|language| language.name() == name) else {
                let names = quoted(languages.iter().map(Language::name));
                return Err(refusal(format!("has results for `{name}`, which is not on the site"))
                    .hint(format!(
                        "the site has {names}; add the language with --pack or --lang"
                    )));
            };
            let profiles = &language.spec().profiles;
            if let Some(profile) = report.profile.as_ref().filter(|own| !profiles.contains(own)) {
                return Err(refusal(format!("is for a profile `{profile}` that {name} lacks"))
                    .hint(nearest(profile, profiles)));
            }
            let mut part = report.clone();
            part.set_cases(cases);
            reports.entry(name).or_default().push(part);
        }
    }
    Ok(reports)
}

pub(super) fn title(report: &Report) -> String {
    let name = printable(&abridged(&report.implementation, LONGEST_NAME)).into_owned();
    report.profile.as_ref().map_or(name.clone(), |profile| format!("{name} ({profile})"))
}

/// A name for each report's files, made of its title and unlike the others.
pub(super) fn names(reports: &[Report]) -> Vec<String> {
    let mut taken = FnvHashSet::default();
    let name = |report| {
        let title = title(report).to_ascii_lowercase();
        let words =
            title.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        let stem = ["run"].into_iter().chain(words).collect::<Vec<_>>().join("-");
        let numbered = (2..).map(|number| format!("{stem}.{number}"));
        [stem.clone()].into_iter().chain(numbered).find(|name| taken.insert(name.clone()))
    };
    reports.iter().filter_map(name).collect()
}

pub(super) fn file(name: &str) -> String {
    format!("{name}.html")
}

impl Results {
    pub fn new(language: &Language, edition: &Edition, report: &Report, name: &str) -> Self {
        let spec = language.spec();
        let about = |case: &Judged| subjects(language, (&case.setup, &case.expr), &case.rules);
        let mut by_rule: IndexMap<Arc<str>, Vec<&Judged>> = IndexMap::new();
        let drawn_in = edition.tables.section_of_rules();
        let titles = edition.tables.sections.iter().map(|section| section.title.as_str());
        let mut sections: IndexMap<_, _> = titles.map(|title| (title, Count::default())).collect();
        let mut unplaced = Count::default();
        for case in &report.cases {
            let rules = about(case);
            let section = rules.first().and_then(|&rule| drawn_in.get(&spec[rule].id));
            section.and_then(|title| sections.get_mut(title)).unwrap_or(&mut unplaced).add(case);
            rules.iter().for_each(|&id| by_rule.entry(spec[id].id.clone()).or_default().push(case));
        }
        let (tables, cells) = tallies(edition, &by_rule);
        let cause = |group: Group<'_>| Cause::new(spec, &group, &about(group.smallest()));
        let verdicts = Verdict::ALL.map(|verdict| (verdict, report.summary.count(verdict)));
        let suite_size = edition.details.suite_size;
        Self {
            run: Run {
                title: title(report),
                version: report.version.as_deref().map(shown),
                language: printable(&spec.title).into_owned(),
                file: file(name),
                badge: format!("{name}.svg"),
                total: report.cases.iter().collect(),
                partial: !report.complete || report.cases.len() < suite_size,
                suite_size,
                sections: sections
                    .into_iter()
                    .map(|(title, tally)| (title.into(), tally))
                    .collect(),
                unplaced,
            },
            verdicts: verdicts.into_iter().filter(|&(_, count)| count > 0).collect(),
            causes: groups(&report.cases).into_iter().map(cause).collect(),
            tables,
            cells,
            findings: by_rule
                .into_iter()
                .map(|(rule, cases)| (rule, Finding::new(cases)))
                .collect(),
        }
    }
}

/// For each table, and for each cell and rule in prose. A case counts once in each.
fn tallies(
    edition: &Edition,
    by_rule: &IndexMap<Arc<str>, Vec<&Judged>>,
) -> (FnvHashMap<String, Count>, FnvHashMap<Arc<str>, Count>) {
    let tally = |rules: &mut dyn Iterator<Item = &Arc<str>>| -> Count {
        let cases = rules.filter_map(|rule| by_rule.get(rule)).flatten();
        let cases: FnvHashMap<_, _> = cases.map(|&case| (&case.id, case)).collect();
        cases.into_values().collect()
    };
    let (mut tables, mut cells) = (FnvHashMap::default(), FnvHashMap::default());
    for table in edition.tables.tables() {
        let own = || table.grids.iter().flat_map(Grid::cells);
        tables.insert(table.id.clone(), tally(&mut own().flat_map(|cell| &cell.rules)));
        cells.extend(
            own().filter_map(|cell| {
                Some((cell.rules.first()?.clone(), tally(&mut cell.rules.iter())))
            }),
        );
    }
    for rule in edition.tables.sections.iter().flat_map(|section| &section.rules) {
        cells.insert(rule.id.clone(), tally(&mut [&rule.id].into_iter()));
    }
    (tables, cells)
}

impl Count {
    fn add(&mut self, case: &Judged) {
        self.cases += 1;
        self.departed += usize::from(case.verdict.departs());
    }
}

impl<'c> FromIterator<&'c Judged> for Count {
    fn from_iter<I: IntoIterator<Item = &'c Judged>>(cases: I) -> Self {
        let mut tally = Self::default();
        cases.into_iter().for_each(|case| tally.add(case));
        tally
    }
}

impl Finding {
    /// Shows the smallest programs, one of each cause before a second of any.
    fn new(mut cases: Vec<&Judged>) -> Self {
        let tally = cases.iter().copied().collect();
        cases.retain(|case| case.verdict.departs());
        cases.sort_by_key(|case| case.setup.len() + case.expr.len());
        let by_cause = grouped(cases, |case| (case.verdict, &case.cause, &case.reason));
        let in_turn = (0..MOST_DEPARTURES)
            .flat_map(|n| by_cause.values().filter_map(move |cases| cases.get(n)));
        Self {
            tally,
            departures: in_turn.take(MOST_DEPARTURES).map(|case| Departure::new(case)).collect(),
        }
    }
}

impl Departure {
    fn new(case: &Judged) -> Self {
        let after =
            case.after_in_lines().map(|programs| format!("it comes back after\n{programs}"));
        let actual = [Some(case.actual_in_lines()), case.again_in_words(), after];
        let actual: Vec<_> = actual.into_iter().flatten().collect();
        Self {
            verdict: case.verdict,
            program: shown(&case.program()),
            expected: shown(&case.expected.to_string()),
            actual: shown(&actual.join("\n")),
            cause: case.cause.as_deref().map(shown),
            reason: case.reason.as_deref().map(shown),
        }
    }
}

impl Cause {
    fn new(spec: &Spec, group: &Group<'_>, about: &[RuleId]) -> Self {
        let case = group.smallest();
        let blamed = spec.clauses.iter().find(|clause| Some(&clause.id) == case.cause.as_ref());
        Self {
            cases: group.cases.len(),
            says: blamed.map(|clause| explanation(spec, clause)),
            rule: about.first().map(|&rule| spec[rule].id.clone()),
            smallest: Departure::new(case),
        }
    }
}
