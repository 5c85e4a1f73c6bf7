//! Keeps `docs/primitives.md` true by writing it. `OPSPEC_WRITE_DOCS=1 cargo test --lib` updates the page.

use std::fmt::Write;
use std::path::Path;

use crate::spec::Settings;

const OPENING: &str = "\
# Primitives and settings

A word of a [legend](pack-format.md#legends) names a primitive with `does`, and gives its parameters
with `with`. An edge case whose parameter is not given is open, so the oracle answers `unspecified`.
This page is written from the code by `OPSPEC_WRITE_DOCS=1 cargo test --lib`, and a test keeps it so.
";

fn page() -> Result<String, std::fmt::Error> {
    let cell = |text: &str| text.trim().replace('|', "\\|");
    let mut page = OPENING.to_owned();
    writeln!(
        page,
        "\n## Settings\n\nA [rule in prose](pack-format.md#rules-in-prose) gives these with `sets`.\n"
    )?;
    writeln!(page, "| setting | meaning |\n|---|---|")?;
    for (name, meaning) in Settings::REFERENCE {
        writeln!(page, "| `{name}` | {} |", cell(meaning))?;
    }
    writeln!(page, "\n## Primitives")?;
    let mut primitives: Vec<_> = super::all().collect();
    primitives.sort_by_key(|primitive| (primitive.name.contains('.'), primitive.name));
    for primitive in primitives {
        writeln!(page, "\n### `{}`\n\n{}", primitive.name, primitive.summary)?;
        for (index, (name, meaning)) in primitive.parameters.iter().enumerate() {
            writeln!(page, "{}- `{name}`: {meaning}", if index == 0 { "\n" } else { "" })?;
        }
    }
    Ok(page)
}

#[test]
fn the_page_lists_every_primitive_and_setting() {
    let (path, page) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/primitives.md"), page().unwrap());
    if std::env::var_os("OPSPEC_WRITE_DOCS").is_some() {
        std::fs::write(&path, &page).unwrap();
    }
    let written = std::fs::read_to_string(path).unwrap();
    let difference = similar::TextDiff::from_lines(&written, &page).unified_diff().to_string();
    assert!(written == page, "docs/primitives.md is out of date:\n{difference}");
}

#[test]
fn no_two_primitives_share_a_name() {
    let names: std::collections::HashSet<_> =
        super::all().map(|primitive| primitive.name).collect();
    assert_eq!(names.len(), super::all().count());
}
