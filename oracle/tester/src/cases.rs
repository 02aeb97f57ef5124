//! Case files: programs with the answers that they are expected to give.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lmno_space::{Calculus, Error, Options, files};
use lmno_syntax::source::Source;
use serde::Deserialize;
use serde_json::{Map, Value};

type Object = Map<String, Value>;

/// The keys of a [`Line`].
const KEYS: [&str; 15] = [
    "name",
    "program",
    "file",
    "calculus",
    "silent_connectors",
    "anchor_membranes",
    "builtin_rules",
    "states",
    "transitions",
    "finals",
    "final_count",
    "refused",
    "formula",
    "propositions",
    "holds",
];

/// One line of a `.jsonl` case file. Other keys are ignored.
#[derive(Deserialize)]
struct Line {
    name: String,
    program: Option<String>,
    file: Option<PathBuf>,
    calculus: Option<Calculus>,
    silent_connectors: Option<bool>,
    anchor_membranes: Option<bool>,
    builtin_rules: Option<bool>,
    #[serde(flatten)]
    expected: Expected,
}

/// What a case expects. Each part is optional.
#[derive(Clone, Debug, Default, Deserialize)]
pub struct Expected {
    pub states: Option<usize>,
    pub transitions: Option<usize>,
    pub final_count: Option<usize>,
    pub finals: Option<Vec<String>>,
    /// Why the program is ill-formed.
    pub refused: Option<String>,
    /// A formula of LTL, the patterns of its propositions by their names, and whether it holds.
    pub formula: Option<String>,
    pub propositions: Option<BTreeMap<String, String>>,
    pub holds: Option<bool>,
    /// From a `.lmntest`: a process, and whether some final state is congruent to it.
    #[serde(skip)]
    pub reaches: Option<(String, bool)>,
}

impl Expected {
    /// Whether it says anything of the state space.
    pub fn needs_states(&self) -> bool {
        let counts = self.states.or(self.transitions).or(self.final_count);
        counts.is_some() || self.finals.is_some() || self.reaches.is_some()
    }

    /// Why it checks less than its author may think.
    fn gap(&self) -> Option<&'static str> {
        match (&self.formula, self.holds) {
            (Some(_), None) => {
                Some("has a `formula` but no `holds`, so the formula is not checked")
            }
            (None, Some(_)) => Some("has `holds` but no `formula`, so that is not checked"),
            (None, None) if !self.needs_states() && self.refused.is_none() => {
                Some("has no expectation, so any answer passes")
            }
            _ => None,
        }
    }
}

/// The known key that an unknown one seems to be a slip for.
fn meant(key: &str) -> Option<&'static str> {
    let likeness = |known: &str| strsim::jaro_winkler(&key.to_lowercase(), known);
    let nearest = KEYS
        .into_iter()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    nearest.filter(|known| *known != key && likeness(known) >= 0.85)
}

/// A program, how to read it, and what to expect.
pub struct Case {
    pub name: String,
    /// A file that cannot be read fails its own case only.
    pub source: Result<Source, Error>,
    pub options: Options,
    pub expected: Expected,
    /// Why the expectations differ from those in the case's file, if they do.
    pub correction: Option<String>,
    /// Why it may test less than it seems to.
    pub warnings: Vec<String>,
}

/// Expectations that replace those of the cases with the same names, each with its `reason`.
#[derive(Default)]
pub struct Corrections(Vec<Object>);

impl Corrections {
    pub fn read(path: &Path) -> Result<Corrections, Error> {
        let check = |(number, line): (usize, Object)| {
            let has = |key: &str| line.get(key).is_some_and(Value::is_string);
            let why = match line.get("verdict") {
                _ if !has("name") || !has("reason") => "needs a name and a reason",
                Some(verdict) if verdict != "ok" && verdict != "ng" => {
                    "has a verdict that is neither `ok` nor `ng`"
                }
                _ => return Ok(line),
            };
            Err(Error::Input(format!(
                "{}:{number}: a known difference {why}",
                path.display()
            )))
        };
        let lines = objects(path)?.into_iter().map(check);
        lines.collect::<Result<_, _>>().map(Corrections)
    }

    /// The correction of a case. One with `in` applies only to the case file of that name.
    fn of(&self, name: &str, file: &Path) -> Option<&Object> {
        let within = |wanted: &Value| wanted.as_str().is_some_and(|wanted| file.ends_with(wanted));
        self.0
            .iter()
            .find(|line| line["name"] == name && line.get("in").is_none_or(within))
    }
}

fn reason(correction: Option<&Object>) -> Option<String> {
    correction?["reason"].as_str().map(String::from)
}

/// The JSON objects of a file, with their line numbers.
fn objects(path: &Path) -> Result<Vec<(usize, Object)>, Error> {
    let text = files::document(path)?.replace("\r\n", "\n");
    let lines = (1..)
        .zip(text.split(['\n', '\r']))
        .filter(|(_, line)| !line.trim().is_empty());
    let object = |(number, line): (usize, &str)| match serde_json::from_str(
        line.trim_start_matches('\u{feff}').trim(),
    ) {
        Ok(object) => Ok((number, object)),
        Err(error) => Err(Error::Input(format!(
            "{}:{number}:{}: not a JSON object: {error}",
            path.display(),
            error.column()
        ))),
    };
    lines.map(object).collect()
}

/// The cases in a `.jsonl` or `.lmntest` file, or in all such files in and below a folder.
pub fn read(
    path: &Path,
    options: &Options,
    encoding: Option<&str>,
    corrections: &Corrections,
) -> Result<Vec<Case>, Error> {
    let is = |path: &Path, extension: &str| {
        path.extension()
            .is_some_and(|own| own.eq_ignore_ascii_case(extension))
    };
    if path.is_dir() {
        let mut cases = Vec::new();
        for entry in walkdir::WalkDir::new(path)
            .follow_links(true)
            .sort_by_file_name()
        {
            let entry = entry.map_err(|error| {
                Error::Input(format!("cannot read {}: {error}", path.display()))
            })?;
            if entry.file_type().is_file()
                && (is(entry.path(), "jsonl") || is(entry.path(), "lmntest"))
            {
                cases.extend(read(entry.path(), options, encoding, corrections)?);
            }
        }
        return Ok(cases);
    }
    if is(path, "lmntest") {
        return Ok(vec![slim_test(path, options, encoding, corrections)?]);
    }
    let case = |(number, mut object): (usize, Object)| {
        let malformed = |why: &dyn std::fmt::Display| {
            Error::Input(format!("{}:{number}: {why}", path.display()))
        };
        let correction = object
            .get("name")
            .and_then(Value::as_str)
            .and_then(|name| corrections.of(name, path));
        let slips = Vec::from_iter(object.keys().filter_map(|key| {
            let known = meant(key)?;
            Some(format!(
                "has the key `{key}`, which is ignored; is `{known}` meant?"
            ))
        }));
        object.extend(correction.cloned().unwrap_or_default());
        let line: Line =
            serde_json::from_value(object.into()).map_err(|error| malformed(&error))?;
        let source = match (line.program, line.file) {
            (Some(program), None) => Ok(Source::new("program", program)),
            (None, Some(file)) => {
                files::source(&path.parent().unwrap_or(Path::new("")).join(file), encoding)
            }
            _ => return Err(malformed(&"a case needs either `program` or `file`")),
        };
        let options = options.with(|options| {
            options.calculus = line.calculus.or(options.calculus);
            options.silent_connectors = line.silent_connectors.unwrap_or(options.silent_connectors);
            options.anchor_membranes = line.anchor_membranes.unwrap_or(options.anchor_membranes);
            options.builtin_rules = line.builtin_rules.unwrap_or(options.builtin_rules);
            // A case that expects a number of states sets its own limit, well above that.
            options.max_states = options.max_states.or(line
                .expected
                .states
                .map(|states| states.saturating_mul(2).saturating_add(1000)));
        });
        let warning = |why: String| {
            let (file, name) = (path.display(), &line.name);
            format!("warning: {file}:{number}: the case `{name}` {why}")
                .replace(char::is_control, " ")
        };
        let gap = line.expected.gap().map(String::from);
        Ok(Case {
            warnings: slips.into_iter().chain(gap).map(warning).collect(),
            name: line.name,
            source,
            options,
            expected: line.expected,
            correction: reason(correction),
        })
    };
    objects(path)?.into_iter().map(case).collect()
}

/// SLIM's format: a program, a process, and `ok` or `ng`, a line each.
fn slim_test(
    path: &Path,
    options: &Options,
    encoding: Option<&str>,
    corrections: &Corrections,
) -> Result<Case, Error> {
    let file = files::source(path, encoding)?;
    let malformed = || {
        Error::Input(format!(
            "{}: expected a program, a process, and `ok` or `ng`, a line each",
            path.display()
        ))
    };
    let lines: Vec<&str> = file.text().lines().collect();
    let verdict = (2..lines.len())
        .find(|index| matches!(lines[*index].trim(), "ok" | "ng"))
        .ok_or_else(malformed)?;
    // Blank lines are passed over, unless one stands for the null process.
    let (program, process) = match lines[..verdict]
        .iter()
        .filter(|line| !line.trim().is_empty())
        .collect::<Vec<_>>()[..]
    {
        [program] => (*program, ""),
        [program, process] => (*program, *process),
        _ => return Err(malformed()),
    };
    let name = path
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();
    let correction = corrections.of(&name, path);
    let stated = correction
        .and_then(|line| line.get("verdict")?.as_str())
        .unwrap_or(lines[verdict].trim());
    let refused = correction.and_then(|line| line.get("refused")?.as_str().map(String::from));
    let expected = Expected {
        reaches: Some((without_rule_contexts(process), stated == "ok")),
        refused,
        ..Expected::default()
    };
    Ok(Case {
        name,
        source: Ok(file.with_text(program)),
        options: options.clone(),
        expected,
        correction: reason(correction),
        warnings: Vec::new(),
    })
}

/// `@p` stands for a membrane's rules, and final states are compared without theirs.
fn without_rule_contexts(process: &str) -> String {
    let is_letter = |c: &char| c.is_alphanumeric() || *c == '_';
    let (mut text, mut quote) = (String::new(), None);
    let mut chars = process.chars().peekable();
    while let Some(c) = chars.next() {
        if c == '@'
            && quote.is_none()
            && !text.ends_with('@')
            && chars.peek().is_some_and(is_letter)
        {
            while chars.next_if(is_letter).is_some() {}
            text += "()";
            continue;
        }
        text.push(c);
        match (c, quote) {
            ('\\', Some('"')) => text.extend(chars.next()),
            ('\'' | '"', None) => quote = Some(c),
            _ if quote == Some(c) => quote = None,
            _ => {}
        }
    }
    text
}
