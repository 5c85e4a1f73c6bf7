//! Rebuilds the crate when an embedded folder gains, loses or changes a file.

fn main() {
    for folder in ["spec", "cases", "adapters"] {
        println!("cargo::rerun-if-changed={folder}");
    }
}
