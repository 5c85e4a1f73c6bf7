//! The list as TOML. In format 1 a case is a bare id; format 2 can also say how it fails.

use std::fmt;

use serde::de::value::MapAccessDeserializer;
use serde::de::{self, MapAccess};
use serde::{Deserialize, Deserializer};
use toml::Spanned;

use super::comments::{Comments, Line};
use super::{Entry, KnownFailures, Listed};
use crate::base::error::{Error, Result};
use crate::base::limits::LIST_BYTES;
use crate::base::source::Source;

const NEWEST_FORMAT: i64 = 2;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ListFile {
    format: Spanned<i64>,
    suite: Option<Spanned<i64>>,
    #[serde(default)]
    known: Vec<Spanned<EntryTable>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct EntryTable {
    reason: Spanned<String>,
    causes: Option<Spanned<Vec<String>>>,
    cases: Option<Spanned<Vec<Spanned<IdOrTable>>>>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct CaseTable {
    id: String,
    fails: Option<String>,
    #[serde(default)]
    setup: String,
    expr: Option<String>,
}

struct IdOrTable(CaseTable);

impl KnownFailures {
    pub(in crate::harness) fn parse(source: &Source) -> Result<Self> {
        check_size(&source.path, &source.text)?;
        let file: ListFile = source.parse_toml_up_to(NEWEST_FORMAT)?;
        let mut list = Self { origin: Some(source.path.clone()), ..Self::default() };
        let mut lines = vec![(file.format.span().start, Line::Format)];
        lines.extend(file.suite.as_ref().map(|suite| (suite.span().start, Line::Suite)));
        list.suite = file.suite.map(Spanned::into_inner);
        for (index, table) in file.known.into_iter().enumerate() {
            lines.push((table.span().start, Line::Header(index)));
            let EntryTable { reason, causes, cases } = table.into_inner();
            if reason.get_ref().trim().is_empty() {
                let error = source.error(reason.span(), "a known failure needs a reason");
                return Err(error.hint("say what the implementation does instead"));
            }
            lines.push((reason.span().start, Line::Reason(index)));
            lines.extend(causes.as_ref().map(|it| (it.span().start, Line::Causes(index))));
            let causes = causes.map(Spanned::into_inner).unwrap_or_default();
            list.entries.push(Entry { reason: reason.into_inner(), causes });

            let Some(cases) = cases else { continue };
            lines.push((cases.span().start, Line::CasesStart(index)));
            lines.push((cases.span().end - 1, Line::CasesEnd(index)));
            for case in cases.into_inner() {
                let (span, IdOrTable(case)) = (case.span(), case.into_inner());
                lines.push((span.start, Line::Case(case.id.clone())));
                list.add(index, case).map_err(|error| error.at(source, span))?;
            }
        }
        list.comments = Comments::read(&source.text, lines);
        Ok(list)
    }

    fn add(&mut self, entry: usize, CaseTable { id, fails, setup, expr }: CaseTable) -> Result<()> {
        if self.cases.contains_key(&id) {
            return Err(
                Error::new(format!("`{id}` is listed twice")).hint("keep it under one reason")
            );
        }
        let failure = fails.map(|text| text.parse()).transpose().map_err(|cause| {
            Error::new(format!("this does not say how `{id}` fails: {cause}"))
                .hint("give a verdict such as `crash` or `flaky crash`, or let --bless write it")
        })?;
        self.cases.insert(id, Listed { entry, failure, program: expr.map(|expr| (setup, expr)) });
        Ok(())
    }

    pub(super) fn to_toml(&self, comments: &Comments) -> String {
        let mut cases_of = vec![Vec::new(); self.entries.len()];
        self.cases.iter().for_each(|case| cases_of[case.1.entry].push(case));
        let mut text = String::new();
        let is_bare = |listed: &Listed| listed.failure.is_none() && listed.program.is_none();
        let format = if self.suite.is_none() && self.cases.values().all(is_bare) {
            1
        } else {
            NEWEST_FORMAT
        };
        comments.write(&mut text, &Line::Format, format_args!("format = {format}"));
        if let Some(suite) = self.suite {
            comments.write(&mut text, &Line::Suite, format_args!("suite = {suite}"));
        }
        for (index, (entry, cases)) in self.entries.iter().zip(cases_of).enumerate() {
            let lines =
                [Line::Header, Line::Reason, Line::Causes, Line::CasesStart, Line::CasesEnd];
            let lines = lines.map(|line| line(index));
            // What a person wrote stays, even with no case left under it.
            if cases.is_empty()
                && entry.is_unexplained()
                && !lines.iter().any(|it| comments.has(it))
            {
                continue;
            }
            let [header, reason, causes, start, end] = &lines;
            text.push('\n');
            let mut write = |line: &Line, code: String| comments.write(&mut text, line, code);
            write(header, "[[known]]".to_owned());
            write(reason, format!("reason = {}", toml::Value::from(entry.reason.as_str())));
            if !entry.causes.is_empty() || comments.has(causes) {
                write(causes, format!("causes = {}", toml::Value::from(entry.causes.clone())));
            }
            write(start, "cases = [".to_owned());
            for (id, listed) in cases {
                write(&Line::Case(id.clone()), format!("    {},", listed.to_toml(id)));
            }
            write(end, "]".to_owned());
        }
        if comments.has(&Line::End) {
            text.push('\n');
            comments.write(&mut text, &Line::End, "");
        }
        text
    }
}

impl Listed {
    fn to_toml(&self, id: &str) -> String {
        let (setup, expr) = self.program.clone().unzip();
        let fails = self.failure.as_ref().map(ToString::to_string);
        let keys = [("fails", fails), ("setup", setup.filter(|it| !it.is_empty())), ("expr", expr)];
        let pair = |(key, text): (_, Option<String>)| {
            Some(format!(", {key} = {}", toml::Value::from(text?)))
        };
        let (id, rest) =
            (toml::Value::from(id), String::from_iter(keys.into_iter().filter_map(pair)));
        if rest.is_empty() { id.to_string() } else { format!("{{ id = {id}{rest} }}") }
    }
}

pub(super) fn check_size(path: &str, text: &str) -> Result<()> {
    if text.len() <= LIST_BYTES {
        return Ok(());
    }
    let limit = LIST_BYTES >> 20;
    Err(Error::new(format!("{path} is over the limit of {limit} MiB for a list of known failures"))
        .hint("leave whole features out with --exclude, and list the failures that remain"))
}

impl<'de> Deserialize<'de> for IdOrTable {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor;
        impl<'de> de::Visitor<'de> for Visitor {
            type Value = CaseTable;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an id, or a table with `id` and `fails`")
            }

            fn visit_str<E>(self, id: &str) -> Result<CaseTable, E> {
                Ok(CaseTable { id: id.to_owned(), ..CaseTable::default() })
            }

            fn visit_map<M: MapAccess<'de>>(self, map: M) -> Result<CaseTable, M::Error> {
                CaseTable::deserialize(MapAccessDeserializer::new(map))
            }
        }
        deserializer.deserialize_any(Visitor).map(Self)
    }
}
