//! Times `lmno states` beside an installed SLIM, on the programs of a case file.

mod measure;

use std::path::{Path, PathBuf};
use std::process::Command;

use clap::{Parser, ValueEnum};
use serde::Deserialize;

use self::measure::{Measured, Result, count, lmno_states, mean, means};

/// Times `lmno states` beside `slim --nd`. The compiler `lmntal` and `slim` are
/// looked for in `$LMNTAL_HOME/bin`, then on the `PATH`.
#[derive(Parser)]
struct Arguments {
    /// A case file. A relative path starts from the repository's root.
    cases: Option<PathBuf>,
    /// What to time.
    #[arg(long, value_delimiter = ',', default_value = "fast,fast2")]
    time: Vec<Entrant>,
    /// Leave out the cases that expect no more states than this.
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

#[derive(Deserialize)]
struct Case {
    name: String,
    program: Option<String>,
    file: Option<PathBuf>,
    #[serde(default)]
    silent_connectors: bool,
    states: Option<u64>,
}

/// The runs of one case.
struct Row {
    name: String,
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
    for line in std::fs::read_to_string(&cases)?
        .lines()
        .filter(|line| !line.trim().is_empty())
    {
        let case: Case = serde_json::from_str(line)?;
        if case
            .states
            .is_some_and(|states| states <= arguments.over_states)
        {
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

fn installed(tool: &str) -> Command {
    let home = std::env::var_os("LMNTAL_HOME").map(|home| Path::new(&home).join("bin").join(tool));
    Command::new(home.filter(|path| path.exists()).unwrap_or(tool.into()))
}

/// Times one case. It counts only if every entrant finds as many states as SLIM.
fn row(case: &Case, program: &Path, arguments: &Arguments) -> Result<Row> {
    eprintln!("timing {}", case.name);
    let Arguments {
        runs,
        processor_time,
        ..
    } = *arguments;
    let compiled = program.with_extension("il");
    let code = mean(installed("lmntal").arg("--slimcode").arg(program), 1, false)?.output;
    std::fs::write(&compiled, code)?;
    let slim = mean(
        installed("slim").arg("--nd").arg(&compiled),
        runs / 5,
        processor_time,
    )?;
    let stored = slim.output.lines().find(|line| line.contains("(stored)"));
    let stored = stored
        .ok_or("SLIM gave no count")?
        .trim_matches(|c: char| !c.is_ascii_digit());
    let expected: u64 = stored.parse()?;

    let silent = case.silent_connectors.then_some("--silent-connectors");
    let mut commands: Vec<Command> = arguments
        .time
        .iter()
        .map(|_| lmno_states(program))
        .collect();
    for (command, entrant) in commands.iter_mut().zip(&arguments.time) {
        command.args(entrant.options()).args(silent);
    }
    let ours = means(&mut commands, runs, processor_time)?;
    for run in &ours {
        let found = count(run, "states")?;
        if found != expected {
            return Err(format!("SLIM finds {expected} states and lmno {found}").into());
        }
    }
    let name = case.name.clone();
    Ok(Row { name, slim, ours })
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
        "| Program | SLIM s | SLIM MB | lmno s | lmno MB | Speed ÷ SLIM's | Memory ÷ SLIM's |{last}"
    );
    println!("|---|{}", "--:|".repeat(6 + usize::from(plain.is_some())));
    for row in rows {
        let used = |run: &Measured| format!("{:.3} | {:.1}", run.seconds, run.megabytes);
        let (slim, ours) = (used(&row.slim), used(&row.ours[column]));
        println!("| {} | {slim} | {ours} |{}", row.name, cells(ratios(row)));
    }
    let mean = |at: usize| {
        let logarithms: f64 = rows.iter().map(|row| ratios(row)[at].ln()).sum();
        (logarithms / rows.len() as f64).exp()
    };
    let means = (0..ratios(&rows[0]).len()).map(mean).collect();
    println!("| Geometric mean | | | | |{}", cells(means));
}
