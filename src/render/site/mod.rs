//! The views, and the results of runs, as static pages that need no server and no network.

mod across;
mod details;
mod pages;
mod run;
mod side_by_side;
mod subjects;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use minijinja::value::Serde;
use minijinja::{Value, context};
use serde::Serialize;

use self::details::Details;
use self::pages::Pages;
use self::run::{Results, Run};
use self::side_by_side::{Entrant, SideBySide};
use super::view::{Errata, Identity, Summary, Tables, distinct};
use crate::base::error::{Error, Result};
use crate::base::limits::SITE_RULES;
use crate::harness::Report;
use crate::language::Language;
use crate::spec::LoadOptions;

/// A link in a language's row of tabs.
#[derive(Serialize)]
struct Tab {
    kind: &'static str,
    label: String,
    file: String,
}

/// A language on the front page.
#[derive(Serialize)]
struct Card {
    summary: Summary,
    /// Those of its document's sections in which some run has cases.
    sections: Vec<String>,
    runs: Vec<Run>,
}

/// A language with a profile or without, as the pages of tables need it.
struct Edition {
    tables: Tables,
    details: Details,
}

/// Writes the site into `folder`, and returns its front page. Nothing is written if a page fails.
pub(crate) fn write(folder: &Path, languages: &[Language], reports: &[PathBuf]) -> Result<PathBuf> {
    if folder.exists() && !folder.is_dir() {
        return Err(Error::new(format!("{} is not a folder", folder.display()))
            .hint("--out takes the site's folder, and the reports follow it"));
    }
    languages.iter().try_for_each(check_size)?;
    let mut reports = run::read(reports, languages)?;
    let identities: Vec<_> =
        languages.iter().map(|language| Identity::new(language.spec())).collect();
    let mut pages = Pages::new(&identities)?;
    let mut cards = Vec::new();
    for language in languages {
        let reports = reports.shift_remove(language.name()).unwrap_or_default();
        cards.push(add_language(&mut pages, language, &reports)?);
    }
    let operations = across::operations(languages);
    pages.add("compare.html", "compare.html", context! { operations => Serde(operations) })?;
    pages.add(pages::FRONT, "index.html", context! { cards => Serde(cards) })?;
    pages.write(folder)
}

/// A page holds the details of every rule, and is made in memory.
fn check_size(language: &Language) -> Result<()> {
    let (name, count) = (language.name(), language.spec().rules.len());
    if count <= SITE_RULES {
        return Ok(());
    }
    let message = format!("{name} has {count} rules, over the limit of {SITE_RULES} for the site");
    Err(Error::new(message).hint("leave it out with --lang; `opspec table` draws one operator"))
}

fn add_language(pages: &mut Pages, language: &Language, reports: &[Report]) -> Result<Card> {
    let errata = Errata::new(language)?;
    let run_names = run::names(reports);
    let tabs = Value::from(Serde(tabs(language, reports, &run_names)));
    let mut add = |file: &str, template, content: Value| {
        let path = format!("{}/{file}", language.name());
        pages.add(&path, template, context! { tabs => tabs.clone(), file, ..content })
    };
    add("errata.html", "errata.html", context! { view => Serde(&errata) })?;

    let (mut runs, mut entrants, mut of_document) = (Vec::new(), Vec::new(), None);
    let profiles = language.spec().profiles.iter().map(|profile| Some(profile.as_str()));
    for profile in [None].into_iter().chain(profiles) {
        let options = LoadOptions { profile, ..LoadOptions::default() };
        let language = Language::open(&language.pack, options)?;
        check_size(&language)?;
        let edition = Edition::new(&language)?;
        add(&tables_file(profile), "tables.html", edition.context()?)?;
        let reports = reports.iter().zip(&run_names);
        for (report, name) in reports.filter(|(report, _)| report.profile.as_deref() == profile) {
            let results = Results::new(&language, &edition, report, name);
            let content = context! {
                results => Serde(&results),
                findings => pages::embedded(&results.findings)?,
                ..edition.context()?
            };
            add(&results.run.file, "run.html", content)?;
            add(&results.run.badge, "badge.svg", context! { run => Serde(&results.run) })?;
            entrants.push(Entrant::new(&results));
            runs.push(results.run);
        }
        of_document.get_or_insert(edition);
    }
    if let Some(edition) = of_document.filter(|_| reports.len() > 1) {
        let content = context! {
            results => Serde(SideBySide::new(&edition.tables, &entrants)),
            entrants => pages::embedded(&entrants)?,
            ..edition.context()?
        };
        add(side_by_side::FILE, "side-by-side.html", content)?;
    }
    let mut sections = distinct(runs.iter().flat_map(|run| run.sections.keys().cloned()));
    sections.retain(|title| {
        runs.iter().filter_map(|run| run.sections.get(title)).any(|tally| tally.cases > 0)
    });
    Ok(Card { summary: Summary::new(language, &errata), sections, runs })
}

fn tabs(language: &Language, reports: &[Report], run_names: &[String]) -> Vec<Tab> {
    let tab = |kind, label: &str, file| Tab { kind, label: label.to_owned(), file };
    let profiles = language.spec().profiles.iter();
    let runs = reports.iter().zip(run_names);
    let together = (reports.len() > 1).then(|| tab("", "Side by side", side_by_side::FILE.into()));
    [tab("", "Tables", tables_file(None)), tab("", "Errata and open points", "errata.html".into())]
        .into_iter()
        .chain(profiles.map(|profile| tab("profile", profile, tables_file(Some(profile)))))
        .chain(together)
        .chain(runs.map(|(report, name)| tab("run", &run::title(report), run::file(name))))
        .collect()
}

fn tables_file(profile: Option<&str>) -> String {
    profile.map_or_else(|| "index.html".to_owned(), |profile| format!("profile-{profile}.html"))
}

impl Edition {
    fn new(language: &Language) -> Result<Self> {
        Ok(Self { tables: Tables::new(language, None)?, details: Details::new(language)? })
    }

    fn context(&self) -> Result<Value> {
        let tables = self.tables.tables();
        let headings: BTreeMap<_, _> =
            tables.map(|table| (&table.id, (table.title(), table.notes()))).collect();
        Ok(context! {
            view => Serde(&self.tables),
            used_marks => Serde(self.tables.marks()),
            headings => Serde(headings),
            details => pages::embedded(&self.details)?,
        })
    }
}

fn broken(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot make the site: {cause:#}"))
}
