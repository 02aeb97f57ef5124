//! Generates the parsers of LMNtal and DHLMNtal.

/// Listed, so that a new grammar changes this script and Cargo runs it again.
const GRAMMARS: [&str; 2] = ["src/lmntal/grammar.lalrpop", "src/dhl/grammar.lalrpop"];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for grammar in GRAMMARS {
        println!("cargo::rerun-if-changed={grammar}");
    }
    lalrpop::Configuration::new()
        .use_cargo_dir_conventions()
        .process()
}
