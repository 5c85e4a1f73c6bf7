//! `site`: its files, and its pages in a browser.

mod browser;
mod support;

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
use browser::Browser;
use scraper::{Html, Selector};
use serde_json::{Value as Json, json};
use support::{in_repository, json_lines, opspec, stderr, stdout};
use tempfile::TempDir;
use walkdir::WalkDir;

const MARKUP: &str = "</script><img src=x onerror=alert(1)><!--";
const RUN: &str = "pebble/run-b-vm-b-co.html";

fn command(arguments: &[&str]) -> Command {
    let mut command =
        opspec(&["--pack", in_repository("tests/fixtures/reading").to_str().unwrap()]);
    command.args(arguments);
    command
}

/// A run that is right but for `*` on two ints, which fails with [`MARKUP`] for a message.
fn report() -> Json {
    let mut answers = String::new();
    for case in json_lines(&stdout(&mut command(&["export", "--lang", "pebble"]), 0)) {
        let mut answer = case["expected"].clone();
        if case["id"].as_str().unwrap().starts_with("pebble/mul/int/int/") {
            answer = json!({ "outcome": "error", "phase": "runtime", "message": MARKUP });
        }
        answer["id"] = case["id"].clone();
        answers += &format!("{answer}\n");
    }
    let mut run = command(&["run", "--lang", "pebble", "--answers", "-", "--format", "json"]);
    let mut report: Json = serde_json::from_str(&stdout(run.write_stdin(answers), 1)).unwrap();
    report["implementation"] = json!("<b>VM</b> & \"co\"");
    report
}

struct Site(TempDir);

impl Site {
    fn new(reports: &[Json]) -> Self {
        let site = Self(TempDir::new().unwrap());
        let front = stdout(&mut site.command(reports), 0);
        assert_eq!(Path::new(front.trim_end()), site.folder().join("index.html"));
        site
    }

    fn command(&self, reports: &[Json]) -> Command {
        let mut command = command(&["site", "--lang", "pebble", "--lang", "twig", "--out"]);
        command.arg(self.folder());
        for (index, report) in reports.iter().enumerate() {
            let path = self.0.path().join(format!("report-{index}.json"));
            fs::write(&path, report.to_string()).unwrap();
            command.arg(path);
        }
        command
    }

    fn folder(&self) -> PathBuf {
        self.0.path().join("site")
    }

    fn read(&self, file: &str) -> String {
        fs::read_to_string(self.folder().join(file)).unwrap()
    }

    /// Relative to the site's folder.
    fn pages(&self) -> Vec<String> {
        let files = WalkDir::new(self.folder()).into_iter().map(|entry| entry.unwrap().into_path());
        let pages = files.filter(|path| path.extension().is_some_and(|ending| ending == "html"));
        pages.map(|path| path.strip_prefix(self.folder()).unwrap().display().to_string()).collect()
    }

    fn texts(&self, page: &str, selector: &str) -> Vec<String> {
        let (html, selector) =
            (Html::parse_document(&self.read(page)), Selector::parse(selector).unwrap());
        let texts = html.select(&selector).map(|element| element.text().collect::<String>());
        texts.map(|text| text.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
    }

    fn attributes(&self, page: &str, name: &str) -> Vec<String> {
        let (html, all) = (Html::parse_document(&self.read(page)), Selector::parse("*").unwrap());
        html.select(&all).filter_map(|element| Some(element.attr(name)?.to_owned())).collect()
    }
}

fn cell(rule: &str) -> String {
    format!("[data-rules~='pebble/{rule}']")
}

#[test]
fn every_link_leads_to_something_in_the_site() {
    let site = Site::new(&[report()]);
    let targets = |page: &String| {
        let rules = site.attributes(page, "data-rules").join(" ");
        let ids = site.attributes(page, "id").into_iter().map(|id| id.replace(' ', "%20"));
        let targets: Vec<_> = ids.chain(rules.split(' ').map(str::to_owned)).collect();
        (site.folder().join(page).canonicalize().unwrap(), targets)
    };
    let targets: HashMap<_, _> = site.pages().iter().map(targets).collect();
    assert_eq!(targets.len(), 8);
    for page in site.pages() {
        for link in [site.attributes(&page, "href"), site.attributes(&page, "src")].concat() {
            let (file, fragment) = link.split_once('#').unwrap_or((&link, ""));
            let here = site.folder().join(&page);
            let file = if file.is_empty() { here } else { here.with_file_name(file) };
            let file = file.canonicalize().unwrap_or_else(|_| panic!("{page} links to {link}"));
            let is_there = fragment.is_empty() || targets[&file].iter().any(|id| id == fragment);
            assert!(is_there, "{page} links to {link}");
        }
    }
}

#[test]
fn several_runs_stand_side_by_side_on_the_tables() {
    let mut run = command(&["run", "--lang", "pebble", "--format", "json"]);
    let right: Json = serde_json::from_str(&stdout(&mut run, 0)).unwrap();
    let site = Site::new(&[report(), right]);

    let page = "pebble/side-by-side.html";
    let [departing] = &site.texts(page, ".grid .departs")[..] else { panic!("not one cell") };
    assert!(departing.contains("✕ 1/2"), "{departing}");
    assert_eq!(site.texts(page, ".grid .entrant"), ["<b>VM</b> & \"co\""]);
    assert!(site.texts(page, ".grid .agrees").iter().all(|cell| cell.contains("✓ 2")));
    assert!(site.attributes(RUN, "href").contains(&"side-by-side.html".to_owned()));
}

#[test]
fn a_cell_that_converts_and_applies_its_operator_again_keeps_its_cases() {
    let site = Site(TempDir::new().unwrap());
    stdout(opspec(&["site", "--lang=javascript", "--out"]).arg(site.folder()), 0);
    let details = site.texts("javascript/index.html", "#details").remove(0);
    let details: Json = serde_json::from_str(&details).unwrap();
    let example = &details["rules"]["javascript/sub/number/string"]["examples"][0][0];
    assert!(example.as_str().is_some_and(|program| program.contains(" - \"")), "{example}");
}

#[test]
fn departures_are_counted_in_their_cell_their_section_and_the_badge() {
    let report = report();
    let (passed, failed) = (&report["summary"]["pass"], &report["summary"]["fail"]);
    let total = report["cases"].as_array().unwrap().len();
    let site = Site::new(std::slice::from_ref(&report));

    let [departing] = &site.texts(RUN, ".grid .departs")[..] else {
        panic!("not one cell departs")
    };
    assert!(departing.contains(&format!("✕ {failed}/")), "{departing}");
    let rows = site.texts("index.html", ".overview tr:has(.departs)");
    assert!(rows[0].starts_with(&format!("Arithmetic ✕ {failed}/")), "{rows:?}");
    assert_eq!(rows[1..], [format!("All ✕ {failed}/{total}")]);

    let rows = site.texts("index.html", ".overview tr");
    assert!(rows.iter().any(|row| row.starts_with("In no section ✓ ")), "{rows:?}");

    let badge = site.read(&RUN.replace(".html", ".svg"));
    let badge = roxmltree::Document::parse(&badge).unwrap();
    let texts = badge.descendants().filter(|node| node.has_tag_name("text"));
    let texts: Vec<_> = texts.filter_map(|node| node.text()).collect();
    assert_eq!(texts, ["Pebble: <b>VM</b> & \"co\"", &format!("{passed}/{total}")]);
}

#[test]
fn a_part_of_the_suite_never_passes_for_the_whole() {
    let (whole, mut part) = (report(), report());
    part["cases"].as_array_mut().unwrap().retain(|case| case["verdict"] == "pass");
    let site = Site::new(&[whole, part]);
    assert!(!site.read(&RUN.replace(".html", ".svg")).contains("partial"));
    assert!(site.read(&RUN.replace(".html", ".2.svg")).contains("(partial)"));
}

#[test]
fn a_run_is_drawn_on_the_tables_of_its_profile() {
    let run = stdout(&mut command(&["run", "--profile", "lax", "--format", "json"]), 0);
    let site = Site::new(&[serde_json::from_str(&run).unwrap()]);
    let changed = site.texts("pebble/run-reference-lax.html", ".grid .profile.agrees > span");
    assert_eq!(changed, ["right*"]);
}

#[test]
fn a_report_that_does_not_fit_is_refused_before_anything_is_written() {
    let (site, good) = (Site(TempDir::new().unwrap()), report());
    let faults = [
        ("cases", json!([]), "has no cases"),
        ("cases", json!("many"), "is not a report"),
        ("format", json!(2), "is in format 2"),
        ("language", json!("../elsewhere"), "has results for `../elsewhere`"),
        ("profile", json!("strict"), "is for a profile `strict`"),
    ];
    for (key, value, cause) in faults {
        let mut bad = good.clone();
        bad[key] = value;
        let complaint = stderr(&mut site.command(&[good.clone(), bad]), 2);
        assert!(complaint.contains(&format!("report-1.json {cause}")), "{complaint}");
        assert!(!site.folder().exists());
    }
}

#[test]
fn only_its_own_pages_are_overwritten() {
    let site = Site::new(&[]);
    let first = site.read("pebble/index.html");
    site.command(&[]).assert().success();
    assert_eq!(site.read("pebble/index.html"), first);

    fs::write(site.folder().join("index.html"), "mine").unwrap();
    assert!(stderr(&mut site.command(&[]), 2).contains("index.html was not written by opspec"));
    let mut onto_a_file = command(&["site", "--out"]);
    assert!(
        stderr(onto_a_file.arg(site.folder().join("index.html")), 2).contains("is not a folder")
    );
    assert_eq!(site.read("index.html"), "mine");
}

#[test]
fn a_reader_finds_their_way_in_a_browser() {
    let Some(mut browser) = Browser::start() else { return };
    let site = Site::new(&[report()]);
    let walks = [
        chooses_a_cell_and_follows_its_erratum,
        filters,
        uses_only_the_keyboard,
        reads_departures_as_text,
        follows_a_comparison,
        reads_on_a_phone_in_the_dark,
    ];
    for walk in walks {
        walk(&mut browser, &site);
    }
    assert_eq!(browser.complaints, [""; 0]);

    // A browser whose complaints went unheard would pass the check above.
    browser.eval("console.error('heard')");
    assert_eq!(browser.complaints.len(), 1);
}

#[test]
fn an_example_marks_the_branch_that_it_takes() {
    let Some(mut browser) = Browser::start() else { return };
    let folder = TempDir::new().unwrap();
    stdout(opspec(&["site", "--lang=lox", "--out"]).arg(folder.path()), 0);

    browser.open(folder.path(), "lox/index.html#lox/or/nil");
    browser.shows("#detail pre.code", "then a else b");
    browser.waits_for("$('#detail mark').innerText == 'b'");
    browser.open(folder.path(), "lox/index.html#lox/or/boolean");
    for (program, branch) in [("true or", "a"), ("false or", "b")] {
        let rows = "[...document.querySelectorAll('.example')]";
        browser.eval(&format!(
            "{rows}.find((it) => it.innerText.startsWith('{program}')).id = 'it{branch}'"
        ));
        browser.click(&format!("#it{branch}"));
        browser.waits_for(&format!("$('#detail mark').innerText == '{branch}'"));
    }
    assert_eq!(browser.complaints, [""; 0]);
}

fn chooses_a_cell_and_follows_its_erratum(browser: &mut Browser, site: &Site) {
    browser.open(&site.folder(), "index.html");
    browser.click(".languages a");
    browser.arrives_at("pebble/index.html");
    browser.click(&cell("add/int/float"));
    browser.arrives_at("pebble/index.html#pebble/add/int/float");
    for text in
        ["int + float", "makes the sum a float", "an erratum", "Arithmetic", "7 + 2.5", "9.5"]
    {
        browser.shows("#detail", text);
    }
    browser.click("#detail .note a");
    browser.arrives_at("errata.html#int-plus-float");
    browser.shows(":target", "The example below the table");

    // A rule that shares its cell has a link of its own too.
    browser.open(&site.folder(), "pebble/index.html#pebble/pow/nil/list");
    browser.shows("#detail h2", "nil ^ list");
    browser.shows(".cell[aria-current]", "error");
}

fn filters(browser: &mut Browser, site: &Site) {
    let visible = "[...document.querySelectorAll('article[id]')]
        .filter((it) => it.checkVisibility()).map((it) => it.id).join()";
    browser.open(&site.folder(), "pebble/index.html");
    browser.press(&["/", "*"]);
    assert_eq!(browser.eval(visible), "table-products");
    browser.eval("$('#filter').select()");
    browser.press(&["T", "r", "i", "m"]);
    assert_eq!(browser.eval(visible), "table-texts");
    browser.press(&["z"]);
    browser.shows("#no-match", "Nothing matches");
    browser.eval("location.hash = 'pebble/neg/int'");
    browser.shows("#table-neg", "An int changes its sign");

    browser.open(&site.folder(), RUN);
    browser.click("#only-notable");
    assert_eq!(browser.eval(visible), "table-products");
}

fn uses_only_the_keyboard(browser: &mut Browser, site: &Site) {
    browser.open(&site.folder(), "pebble/index.html");
    browser.press(&["/", "Tab", "Tab", "ArrowDown", "ArrowRight", "Enter"]);
    browser.shows("#detail h2", "float + float");
    browser.press(&["ArrowRight"]);
    browser.shows("#detail h2", "float + text");
    browser.press(&["Enter"]);
    browser.waits_for("document.activeElement.id === 'detail'");
    browser.press(&["Escape"]);
    browser.shows("#detail", "Choose a cell");
    browser.press(&["Tab"]);
    browser.waits_for("document.activeElement.textContent === 'Erratum'");
}

fn reads_departures_as_text(browser: &mut Browser, site: &Site) {
    browser.open(&site.folder(), "index.html");
    browser.click(".overview .departs");
    browser.arrives_at(&format!("{RUN}#section-Arithmetic"));
    browser.click(".grid .departs");
    browser.shows("#detail .departure", "7 * ");
    browser.shows("#detail .departure .actual", MARKUP);
    browser.shows("#causes", MARKUP);
    browser.click(&cell("add/text/text"));
    browser.shows("#detail", "even </script><i>these</i>");
    browser.shows("#detail", "a</script><!--<img src=x>\"");
    assert_eq!(browser.eval("document.querySelectorAll('i, b b, img[src=x]').length"), 0);
}

fn follows_a_comparison(browser: &mut Browser, site: &Site) {
    browser.open(&site.folder(), "compare.html");
    browser.shows("#pow thead", "a ** b");
    browser.click("#only-notable");
    browser.click("#add tbody tr:not([hidden]) .error");
    browser.arrives_at("twig/index.html#twig/add/integer/float");
    browser.shows("#detail", "Only integers will do.");
}

fn reads_on_a_phone_in_the_dark(browser: &mut Browser, site: &Site) {
    let background = "getComputedStyle(document.body).backgroundColor";
    let light = browser.eval(background);
    browser.emulate(360, "dark");
    for page in site.pages() {
        browser.open(&site.folder(), &page);
        assert_ne!(browser.eval(background), light);
        assert_eq!(
            browser.eval("document.documentElement.scrollWidth <= innerWidth"),
            true,
            "{page}"
        );
    }
    browser.open(&site.folder(), "pebble/index.html#pebble/assign");
    browser.shows("#detail", "stores a value");
    browser.waits_for(
        "$('.cell[aria-current]').getBoundingClientRect().bottom
            <= $('#detail').getBoundingClientRect().top",
    );
    browser.click("#detail button");
    browser.waits_for("!$('#detail').checkVisibility()");
}
