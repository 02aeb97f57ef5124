//! Times `lmno states` beside an installed SLIM, on the programs of a case file or a folder.

mod measure;
mod slim;

use std::path::{Path, PathBuf};
use std::process::Command;

use clap::{Parser, ValueEnum};
use serde::Deserialize;

use self::measure::{Measured, Result, count, lmno_states, mean, means};
use self::slim::Compiled;

/// Times `lmno states` beside `slim --nd`. The compiler `lmntal` and `slim` are
/// looked for in `$LMNTAL_HOME`, then on the `PATH`.
#[derive(Parser)]
struct Arguments {
    /// A case file, or a folder of `.lmn` models. A relative path starts from the repository's root.
    cases: Option<PathBuf>,
    /// What to time.
    #[arg(long, value_delimiter = ',', default_value = "fast,fast2")]
    time: Vec<Entrant>,
    /// Time only the programs with these names.
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
    /// Leave out the programs on which SLIM needs more processor time than this, or lmno more time.
    #[arg(long, default_value_t = 60)]
    seconds: u64,
    /// Leave out the programs with no more states than this.
    #[arg(long, default_value_t = 0)]
    over_states: u64,
    /// Take the mean of this many runs of lmno, and of a fifth as many of SLIM.
    #[arg(long, default_value_t = 25)]
    runs: usize,
    /// Measure processor time, not wall-clock time.
    #[arg(long)]
    processor_time: bool,
    /// Passed by Cargo.
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Entrant {
    /// The fast engine on one thread.
    Fast,
    /// The fast engine on two threads.
    Fast2,
    /// The oracle on one thread.
    Oracle,
    /// The oracle on one thread, certifying every transition.
    Certify,
}

impl Entrant {
    fn options(self) -> &'static [&'static str] {
        match self {
            Entrant::Fast => &["--engine", "fast", "--threads", "1"],
            Entrant::Fast2 => &["--engine", "fast", "--threads", "2"],
            Entrant::Oracle => &["--threads", "1"],
            Entrant::Certify => &["--threads", "1", "--certify"],
        }
    }

    /// The entrant that this one is a variant of.
    fn plain(self) -> Option<Entrant> {
        match self {
            Entrant::Fast2 => Some(Entrant::Fast),
            Entrant::Certify => Some(Entrant::Oracle),
            Entrant::Fast | Entrant::Oracle => None,
        }
    }
}

#[derive(Default, Deserialize)]
struct Case {
    name: String,
    program: Option<String>,
    file: Option<PathBuf>,
    #[serde(default)]
    silent_connectors: bool,
    #[serde(default)]
    builtin_rules: bool,
}

/// The runs of one case.
struct Row {
    name: String,
    states: u64,
    slim: Measured,
    /// In the order of [`Arguments::time`].
    ours: Vec<Measured>,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let Some(cases) = &arguments.cases else {
        println!("Nothing to time: name a case file, as in `cargo bench --bench engines -- FILE`.");
        return Ok(());
    };
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(cases);
    let scratch = tempfile::tempdir()?;
    let mut rows = Vec::new();
    for case in read(&cases)? {
        if !arguments.only.is_empty() && !arguments.only.contains(&case.name) {
            continue;
        }
        let program = scratch.path().join("program.lmn");
        let text = match (&case.program, &case.file) {
            (Some(text), _) => text.clone().into_bytes(),
            (None, Some(file)) => std::fs::read(cases.with_file_name("").join(file))?,
            (None, None) => return Err(format!("{} has no program", case.name).into()),
        };
        std::fs::write(&program, text)?;
        match row(&case, &program, &arguments) {
            Ok(row) => rows.push(row),
            Err(why) => println!("{} is left out: {why}", case.name),
        }
    }
    if rows.is_empty() {
        return Err("no case was timed".into());
    }
    (0..arguments.time.len()).for_each(|column| table(&rows, &arguments.time, column));
    Ok(())
}

/// The cases of a file, or one for each model of a folder.
fn read(path: &Path) -> Result<Vec<Case>> {
    if !path.is_dir() {
        let text = std::fs::read_to_string(path)?;
        let lines = text.lines().filter(|line| !line.trim().is_empty());
        return lines.map(|line| Ok(serde_json::from_str(line)?)).collect();
    }
    let mut cases = Vec::new();
    for entry in path.canonicalize()?.read_dir()? {
        let file = entry?.path();
        if let Some(name) = file
            .file_name()
            .and_then(|name| name.to_str()?.strip_suffix(".lmn"))
        {
            cases.push(Case {
                name: name.into(),
                silent_connectors: true,
                builtin_rules: String::from_utf8_lossy(&std::fs::read(&file)?).contains("nlmem."),
                file: Some(file),
                ..Case::default()
            });
        }
    }
    cases.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(cases)
}

/// The quicker of SLIM with `--delta-mem` and without, among those that find this many states.
fn best_of_slim(
    case: &Case,
    program: &Path,
    states: u64,
    arguments: &Arguments,
) -> Result<Measured> {
    let compiled = Compiled::new(program)?;
    let (mut best, mut why): (Option<Measured>, _) = (None, String::new());
    for mode in [None, Some("--delta-mem")] {
        let builtin = case.builtin_rules.then_some("--use-builtin-rule");
        let options: Vec<&str> = [Some("--nd"), mode, builtin]
            .into_iter()
            .flatten()
            .collect();
        let seconds = best
            .as_ref()
            .map_or(arguments.seconds, |best| best.seconds as u64 + 1);
        let mut command = compiled.command(&options, seconds);
        let run = mean(&mut command, arguments.runs / 5, arguments.processor_time);
        let stored = run.as_ref().ok().and_then(|run| {
            let line = run.output.lines().find(|line| line.contains("(stored)"))?;
            line.trim_matches(|c: char| !c.is_ascii_digit())
                .parse::<u64>()
                .ok()
        });
        match stored {
            Some(stored) if stored == states => {
                best = best
                    .into_iter()
                    .chain(run)
                    .min_by(|a, b| a.seconds.total_cmp(&b.seconds));
            }
            Some(stored) => why = format!("SLIM finds {stored} states and lmno {states}"),
            None if why.is_empty() => {
                why = format!("SLIM gives no count of its {states} states in {seconds} s")
            }
            None => {}
        }
    }
    Ok(best.ok_or(why)?)
}

/// Times one case. It counts only if every entrant finds as many states as SLIM.
fn row(case: &Case, program: &Path, arguments: &Arguments) -> Result<Row> {
    eprintln!("timing {}", case.name);
    let command = |entrant: &Entrant| {
        let mut command = lmno_states(program);
        command
            .args(entrant.options())
            .args(["--timeout", &arguments.seconds.to_string()]);
        command.args(case.silent_connectors.then_some("--silent-connectors"));
        command.args(case.builtin_rules.then_some("--builtin-rules"));
        command
    };
    let mut commands: Vec<Command> = arguments.time.iter().map(command).collect();
    let ours = means(&mut commands, arguments.runs, arguments.processor_time)?;
    let states = count(&ours[0], "states")?;
    if states <= arguments.over_states {
        return Err(format!("it has {states} states").into());
    }
    if !ours
        .iter()
        .all(|run| count(run, "states").is_ok_and(|found| found == states))
    {
        return Err("the entrants find different numbers of states".into());
    }
    let (name, slim) = (
        case.name.clone(),
        best_of_slim(case, program, states, arguments)?,
    );
    Ok(Row {
        name,
        states,
        slim,
        ours,
    })
}

/// Prints one entrant's figures in Markdown.
fn table(rows: &[Row], entrants: &[Entrant], column: usize) {
    let entrant = entrants[column];
    let plain = entrants
        .iter()
        .position(|other| Some(*other) == entrant.plain());
    let ratios = |row: &Row| {
        let ours = &row.ours[column];
        let mut ratios = vec![
            row.slim.seconds / ours.seconds,
            ours.megabytes / row.slim.megabytes,
        ];
        ratios.extend(plain.map(|plain| match entrant {
            Entrant::Fast2 => row.ours[plain].seconds / ours.seconds,
            _ => ours.seconds / row.ours[plain].seconds,
        }));
        ratios
    };
    let cells = |ratios: Vec<f64>| {
        ratios
            .iter()
            .map(|r| format!(" {r:.2} |"))
            .collect::<String>()
    };

    let last = plain.map_or("", |_| match entrant {
        Entrant::Fast2 => " Speed ÷ one thread's |",
        _ => " Time ÷ uncertified |",
    });
    println!("\nlmno states {}\n", entrant.options().join(" "));
    println!(
        "| Program | States | SLIM s | SLIM MB | lmno s | lmno MB | Speed ÷ SLIM's | Memory ÷ SLIM's |{last}"
    );
    println!("|---|{}", "--:|".repeat(7 + usize::from(plain.is_some())));
    for row in rows {
        let used = |run: &Measured| format!("{:.3} | {:.1}", run.seconds, run.megabytes);
        let (slim, ours) = (used(&row.slim), used(&row.ours[column]));
        println!(
            "| {} | {} | {slim} | {ours} |{}",
            row.name,
            row.states,
            cells(ratios(row))
        );
    }
    let mean = |at: usize| {
        let logarithms: f64 = rows.iter().map(|row| ratios(row)[at].ln()).sum();
        (logarithms / rows.len() as f64).exp()
    };
    let means = (0..ratios(&rows[0]).len()).map(mean).collect();
    println!("| Geometric mean | | | | | |{}", cells(means));
}
