//! Imports point one way between sibling modules, at every depth of every crate. Between crates, Cargo sees to that.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// Modules that mirror the grammar's own recursion: a term may be a rule, whose sides and guard hold terms.
const RECURSIVE: [(&str, &[&str]); 1] = [(
    "semantics/kernel/src",
    &["term", "rule", "guard", "renaming"],
)];

/// A module or an item, from the root of its crate.
type Name = Vec<String>;

/// The source of each module of a crate, less its tests.
type Modules = BTreeMap<Name, String>;

/// Reads the module in `file`, whose children are in `folder`, and all below it.
fn read(file: &Path, folder: &Path, name: Name, modules: &mut Modules) {
    let text = fs::read_to_string(file).unwrap();
    let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    for child in text
        .lines()
        .filter_map(|line| line.split_once("mod ")?.1.strip_suffix(';'))
    {
        let below = folder.join(child);
        let places = [below.with_extension("rs"), below.join("mod.rs")];
        if let Some(file) = places.iter().find(|place| place.is_file()) {
            read(file, &below, [&name[..], &[child.into()]].concat(), modules);
        }
    }
    let code = text.lines().filter(|line| !line.trim().starts_with("//"));
    modules.insert(name, code.collect::<Vec<_>>().join("\n"));
}

/// The paths that the text starts with, as in `a::{b, c::d}`.
fn paths(text: &str) -> Vec<Name> {
    let (mut found, mut path, mut groups) = (Vec::new(), Name::new(), Vec::new());
    for piece in text.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_') {
        let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric() && c != '_');
        path.extend((!word.is_empty()).then(|| word.to_owned()));
        match &piece[word.len()..] {
            ":" => {}
            "{" => groups.push(path.len()),
            _ if groups.is_empty() => break,
            end @ ("," | "}") => {
                found.push(path.clone());
                let kept = if end == "}" {
                    groups.pop()
                } else {
                    groups.last().copied()
                };
                path.truncate(kept.unwrap());
            }
            _ => {}
        }
    }
    found.push(path);
    found
}

/// What the text of `module` names after `marker`, from the root.
fn named(module: &Name, text: &str, marker: &str) -> Vec<Name> {
    let starts = text.match_indices(marker).map(|(at, _)| at);
    let starts =
        starts.filter(|&at| !text[..at].ends_with(|c: char| c == ':' || c.is_alphanumeric()));
    let absolute = |path: Name| {
        path.into_iter().fold(module.clone(), |mut name, word| {
            match &*word {
                "crate" => name.clear(),
                "super" => _ = name.pop(),
                "self" | "use" => {}
                _ => name.push(word),
            }
            name
        })
    };
    let after = |at| text[at..].trim_start_matches("use ");
    starts
        .flat_map(|at| paths(after(at)))
        .map(absolute)
        .collect()
}

/// Where an item is defined, if a parent only hands it on.
fn home(item: Name, modules: &Modules) -> Name {
    let Some((last, parent)) = item.split_last().filter(|_| !modules.contains_key(&item)) else {
        return item;
    };
    let imports = modules
        .get(parent)
        .map(|text| named(&parent.to_vec(), text, "use "));
    let is_below = |name: &Name| name.len() > item.len() && name.starts_with(parent);
    let origin = imports
        .into_iter()
        .flatten()
        .find(|name| is_below(name) && name.last() == Some(last));
    origin.unwrap_or(item)
}

/// The imports between siblings that lie on a circle.
fn circles(modules: &Modules) -> Vec<String> {
    let mut arrows: BTreeSet<(Name, Name)> = BTreeSet::new();
    for (module, text) in modules {
        for item in ["crate::", "super::"]
            .iter()
            .flat_map(|marker| named(module, text, marker))
        {
            let item = home(item, modules);
            let fork = module.iter().zip(&item).position(|(a, b)| a != b);
            if let Some(fork) = fork.filter(|&fork| modules.contains_key(&item[..=fork])) {
                arrows.insert((module[..=fork].to_vec(), item[..=fork].to_vec()));
            }
        }
    }
    let leads = |from: &Name, to: &Name| {
        let mut reached = vec![from];
        while let Some((_, next)) = arrows
            .iter()
            .find(|(a, b)| reached.contains(&a) && !reached.contains(&b))
        {
            reached.push(next);
        }
        reached.contains(&to)
    };
    let circular = arrows.iter().filter(|(from, to)| leads(to, from));
    circular
        .map(|(from, to)| format!("{} → {}", from.join("::"), to.join("::")))
        .collect()
}

/// The `src` folders in and below `folder`.
fn sources(folder: &Path) -> Vec<PathBuf> {
    let below = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let own = Some(folder.join("src")).filter(|source| source.join("lib.rs").is_file());
    let crates =
        below.filter(|path| path.is_dir() && !path.ends_with("target") && !path.ends_with(".git"));
    own.into_iter()
        .chain(crates.flat_map(|path| sources(&path)))
        .collect()
}

#[test]
fn no_sibling_modules_import_each_other() {
    let sources = sources(Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap());
    assert!(sources.len() >= 8, "{sources:?}");
    let mut found = String::new();
    for source in sources {
        let mut modules = Modules::new();
        read(&source.join("lib.rs"), &source, Name::new(), &mut modules);
        for arrow in circles(&modules) {
            let excuses = |(place, names): &(&str, &[&str])| {
                source.ends_with(place) && arrow.split(" → ").all(|end| names.contains(&end))
            };
            if !RECURSIVE.iter().any(excuses) {
                found += &format!("{}: {arrow}\n", source.display());
            }
        }
    }
    assert!(found.is_empty(), "{found}");
}

#[test]
fn a_circle_is_seen_through_groups_children_and_parents() {
    let circles = |last: &str| {
        let texts = [
            ("", "pub use self::c::C;"),
            ("a", "use crate::{Other, b::{self, B}};"),
            ("b", ""),
            ("b inner", "fn f() -> crate::C {}"),
            ("c", last),
        ];
        let name = |words: &str| words.split_whitespace().map(String::from).collect();
        circles(&texts.map(|(words, text)| (name(words), text.into())).into())
    };
    assert_eq!(circles("use super::a::A;"), ["a → b", "b → c", "c → a"]);
    assert_eq!(circles("use super::Other;"), [""; 0]);
}
