//! Fills the templates, and writes the files.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use minijinja::syntax::SyntaxConfig;
use minijinja::value::Serde;
use minijinja::{AutoEscape, Environment, Value, context};
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::broken;
use crate::base::error::{Error, Result};
use crate::base::files::{read_text, write_atomically};
use crate::base::text::printable_lines;
use crate::render::view::{Identity, Mark, counted, pieces};

pub(super) const FRONT: &str = "index.html";
/// In the head of every page; it tells an earlier site from somebody's own.
const SIGNATURE: &str = r#"<meta name="generator" content="opspec">"#;

macro_rules! embed {
    ($folder:literal: $($name:literal),*) => {
        [$(($name, include_str!(concat!($folder, "/", $name)))),*]
    };
}

const TEMPLATES: &[(&str, &str)] = &embed!("templates":
    "badge.svg", "base.html", "compare.html", "errata.html", "index.html", "language.html",
    "parts.html", "run.html", "side-by-side.html", "tables.html"
);
const ASSETS: &[(&str, &str)] =
    &embed!("assets": "page.css", "grid.css", "filter.js", "grid.js", "icon.svg");

pub(super) struct Pages {
    environment: Environment<'static>,
    files: BTreeMap<String, String>,
}

impl Pages {
    pub fn new(languages: &[Identity]) -> Result<Self> {
        let mut environment = Environment::new();
        let syntax = SyntaxConfig::builder().trim_blocks(true).lstrip_blocks(true).build();
        environment.set_syntax(syntax.map_err(broken)?);
        // By default the badge, being no `.html`, would not be escaped.
        environment.set_auto_escape_callback(|_| AutoEscape::Html);
        for (name, text) in TEMPLATES {
            environment.add_template(name, text).map_err(broken)?;
        }
        environment.add_global("signature", Value::from_safe_string(SIGNATURE.to_owned()));
        environment.add_global("languages", Serde(languages));
        environment.add_filter("pieces", |text: &str| Value::from(Serde(pieces(text))));
        environment.add_filter("sign", |mark: Serde<Mark>| mark.sign());
        environment.add_filter("meaning", |mark: Serde<Mark>| mark.meaning());
        environment.add_filter("counted", |count: usize, noun: &str| counted(count, noun));
        environment.add_filter("printable", |text: &str| printable_lines(text));
        environment.add_filter("columns", |text: &str| text.width());
        environment.add_filter("url", url);
        let assets =
            ASSETS.iter().map(|(name, text)| (format!("assets/{name}"), (*text).to_owned()));
        // Without it, GitHub Pages would drop a language whose name starts with `_`.
        let files = assets.chain([(".nojekyll".to_owned(), String::new())]).collect();
        Ok(Self { environment, files })
    }

    pub fn add(&mut self, path: &str, template: &str, content: Value) -> Result<()> {
        let root = "../".repeat(path.matches('/').count());
        let template = self.environment.get_template(template).map_err(broken)?;
        let page = template.render(context! { root => url(&root), path, ..content });
        self.files.insert(path.to_owned(), page.map_err(broken)? + "\n");
        Ok(())
    }

    /// Returns the front page. Files that are no part of the site stay as they are.
    pub fn write(&self, folder: &Path) -> Result<PathBuf> {
        let pages = self.files.keys().filter(|path| path.ends_with(".html"));
        let is_foreign = |path: &PathBuf| {
            path.exists() && !read_text(path).is_ok_and(|page| page.text.contains(SIGNATURE))
        };
        if let Some(foreign) = pages.map(|path| folder.join(path)).find(is_foreign) {
            return Err(Error::new(format!("{} was not written by opspec", foreign.display()))
                .hint("give the site a folder of its own, or move that file away"));
        }
        for (path, text) in &self.files {
            write_atomically(&folder.join(path), text)?;
        }
        Ok(folder.join(FRONT))
    }
}

/// JSON for a `<script>` element. With no `<` in it, nothing can end the element or open a comment.
pub(super) fn embedded(data: &impl Serialize) -> Result<Value> {
    let json = serde_json::to_string(data).map_err(broken)?;
    Ok(Value::from_safe_string(json.replace('<', "\\u003c")))
}

/// A path or a fragment, percent-encoded so that it is safe in an attribute too.
fn url(text: &str) -> Value {
    let mut encoded = String::new();
    for byte in text.bytes() {
        if byte.is_ascii_alphanumeric() || b"-._/".contains(&byte) {
            encoded.push(byte.into());
        } else {
            let _ = write!(encoded, "%{byte:02X}");
        }
    }
    Value::from_safe_string(encoded)
}
