//! Every built-in suite against the reference, and Neko's against the real VM.

use std::path::Path;
use std::process::ExitCode;

use opspec::{Error, Language, Suite};

fn main() -> Result<ExitCode, Error> {
    let spec = Path::new(env!("CARGO_MANIFEST_DIR")).join("spec");
    let mut suites = Vec::new();
    for name in names_in(&spec).into_iter().filter(|name| spec.join(name).is_dir()) {
        let document = Language::builder(&name);
        let profiles = names_in(&spec.join(&name).join("profiles"));
        let profiled = profiles.iter().map(|profile| document.clone().profile(profile));
        for language in profiled.chain([document.clone()]) {
            suites.push(Suite::new(language.load()?, language.load()?));
            if name == "neko" {
                suites.push(Suite::with_adapter(language.load()?, "neko"));
            }
        }
    }
    Suite::run_all(suites)
}

/// The names of the folders and TOML files in a folder, if there is one.
fn names_in(folder: &Path) -> Vec<String> {
    let entries = walkdir::WalkDir::new(folder).min_depth(1).max_depth(1).sort_by_file_name();
    let name = |entry: walkdir::DirEntry| {
        let name = entry.file_name().to_str()?;
        name.strip_suffix(".toml").or(entry.file_type().is_dir().then_some(name)).map(String::from)
    };
    entries.into_iter().flatten().filter_map(name).collect()
}
